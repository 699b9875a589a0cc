"""The description of one series, with every figure proved."""

from fractions import Fraction
from itertools import pairwise

from flint import fmpq

from exactstats.analyses import describe as front
from exactstats.analyses.describe import (
    ESTIMATORS,
    Plan,
    class_edges,
    fullest,
    reasons,
)
from exactstats.analyses.describe.result import (
    CentralMoment,
    Description,
    Efficiency,
    EmpiricalPoint,
    FrequencyClass,
    IntervalProbability,
    RankedValue,
    SampleShape,
    SkewEffect,
)
from exactstats.analyses.exact import DATA_LENGTH, afford_figures, proved
from exactstats.analyses.inputs.chronology import is_sorted
from exactstats.analyses.inputs.exact import rationals
from exactstats.analyses.inputs.exact.empirical import OrderedSample
from exactstats.analyses.inputs.options import spread
from exactstats.analyses.linear.exact import critical, over_root, student_multiplier
from exactstats.proved.elementary import PI, exp, sqrt
from exactstats.proved.figures import Figure, Rounder
from exactstats.proved.reals import Scalar, sign


@proved(front.plan, DATA_LENGTH)
def describe(plan: Plan[fmpq], rounded: Rounder) -> Description[Figure]:
    """Every figure is proved, to `digits` significant digits.

    >>> result = describe([10000001, 10000003, 10000002])
    >>> print(result.mean, result.standard_deviation, result.autocorrelation)
    10000002 1 -0.50000000
    """
    level, heights, points, ordered = plan.confidence, plan.quantiles, plan.at, plan.ordered
    sample = OrderedSample(rationals(plan.y, "y"))
    n = sample.count
    afford_figures(3 * (min(n, plan.ranks) + len(heights) + len(points)), rounded)
    edges = _edges(sample, plan.width, plan.start)
    classes = _classes(sample, edges, rounded)

    total, unit = sum(sample.as_given), fmpq(1, n * sample.denominator)
    deviations = [n * value - total for value in sample.as_given]  # Each counts units.
    squares, distances = sum(d * d for d in deviations), sum(map(abs, deviations))
    mean = total * unit
    variance = deviation = error = None
    limits: list[Scalar | None] = [None] * 4
    if n > 1:
        variance = squares * unit**2 / (n - 1)
        deviation, error = sqrt(variance), sqrt(variance / n)
        multipliers = student_multiplier(n - 1, level), critical("norm", (), (1 + level) / 2)
        limits = [mean + side * error * m for m in multipliers for side in (-1, 1)]

    def point(value: Scalar | None, height: fmpq | None) -> EmpiricalPoint[Figure]:
        return EmpiricalPoint(
            value=rounded(value),
            probability=rounded(height),
            return_period=None if height is None else rounded(1 / (1 - height)),
        )

    levels = tuple(point(sample.quantile(height), height) for height in heights)
    chances = tuple(point(x, sample.probability(x)) for x in points)
    beyond = any(p.value is None or p.probability is None for p in levels + chances)

    def between(low: fmpq, high: fmpq) -> IntervalProbability[Figure]:
        first, second = sample.probability(low), sample.probability(high)
        chance = None if first is None or second is None else rounded(second - first)
        return IntervalProbability(lower=rounded(low), upper=rounded(high), probability=chance)

    intervals = tuple(between(*pair) for pair in plan.between)
    beyond |= any(each.probability is None for each in intervals)
    efficiencies: tuple[Efficiency[Figure], ...] = ()
    if plan.efficiency and deviation is not None:
        estimates = [mean, sample.median(), deviation, distances * unit / n * sqrt(PI / 2)]
        efficiencies = _efficiencies(estimates, n, rounded)
    effect = None
    if plan.skew_effect and (plan.supposed or squares):
        g1, g2 = plan.supposed or _thom_shape(deviations, squares)
        effect = _skew_effect(g1, g2, n, level, rounded)
    return Description(
        count=n,
        mean=rounded(mean),
        median=rounded(sample.median()),
        minimum=rounded(sample.value(1)),
        maximum=rounded(sample.value(n)),
        range=rounded(sample.value(n) - sample.value(1)),
        variance=rounded(variance),
        standard_deviation=rounded(deviation),
        mean_deviation=rounded(distances * unit / n),
        coefficient_of_variation=rounded(deviation / mean)
        if deviation is not None and mean
        else None,
        autocorrelation=rounded(fmpq(sum(a * b for a, b in pairwise(deviations)), squares))
        if squares and ordered
        else None,
        shape=_shape(deviations, squares, distances, rounded) if squares else None,
        standard_error=rounded(error),
        confidence=rounded(level),
        lower=rounded(limits[0]),
        upper=rounded(limits[1]),
        normal_lower=rounded(limits[2]),
        normal_upper=rounded(limits[3]),
        quantiles=levels,
        probabilities=chances,
        between=intervals,
        efficiencies=efficiencies,
        skew_effect=effect,
        modes=tuple(rounded((edges[i] + edges[i + 1]) / 2) for i in fullest(classes)),
        central_moments=tuple(
            CentralMoment(order=r, value=rounded(sum(d**r for d in deviations) * unit**r / n))
            for r in plan.orders
        ),
        notes=reasons(
            n,
            constant=not squares,
            zero_mean=not mean,
            ordered=ordered,
            beyond=beyond,
            by_size=is_sorted(sample.as_given),
        ),
        classes=classes,
        empirical=tuple(
            RankedValue(
                rank=place + 1,
                value=rounded(sample.value(place + 1)),
                probability=rounded(fmpq(place + 1, n + 1)),
                return_period=rounded(fmpq(n + 1, n - place)),
            )
            for place in spread(n, plan.ranks)
        ),
    )


def _efficiencies(
    estimates: list[Scalar], n: int, rounded: Rounder
) -> tuple[Efficiency[Figure], ...]:
    excesses: list[Scalar] = [fmpq(1), PI / 2, fmpq(1), PI - 2]  # Over the least variance.
    return tuple(
        Efficiency(
            estimator=name,
            estimate=rounded(estimate),
            standard_error=rounded(estimates[2] * sqrt(excess / size)),
            efficiency=rounded(1 / excess),
            count=rounded(n * excess),
        )
        for name, estimate, excess, size in zip(
            ESTIMATORS, estimates, excesses, (n, n, 2 * n, 2 * n), strict=True
        )
    )


def _skew_effect(
    skewness: Scalar, kurtosis: Scalar, n: int, level: fmpq, rounded: Rounder
) -> SkewEffect[Figure]:
    z, square = critical("norm", (), (1 + level) / 2), skewness * skewness
    w, weight = z * z, 2 * z * exp(-z * z / 2) / sqrt(2 * PI) / n

    def confidence(change: Scalar) -> Figure | None:
        found = level + weight * change
        return rounded(found) if n > 1 and sign(found) > 0 > sign(found - 1) else None

    flatness = kurtosis * (w - 3) / 24
    return SkewEffect(
        skewness=rounded(skewness),
        kurtosis=rounded(kurtosis),
        skewness_of_mean=rounded(skewness / sqrt(n)),
        kurtosis_of_mean=rounded(kurtosis / n),
        at_centre=rounded(skewness / sqrt(72 * n * PI)),
        thom=confidence(-flatness),
        known_sd=confidence(-flatness - square * (w * w - 10 * w + 15) / 72),
        student=confidence(2 * flatness - square * (w * w + 2 * w - 3) / 18),
    )


def _thom_shape(deviations: list[int], squares: int) -> tuple[Scalar, fmpq]:
    n = len(deviations)
    third, fourth = (fmpq(sum(d**power for d in deviations), n) for power in (3, 4))
    variance = fmpq(squares, n - 1)
    return over_root(third, variance**3), fourth / variance**2 - 3


def _shape(
    deviations: list[int], squares: int, distances: int, rounded: Rounder
) -> SampleShape[Figure]:
    n = len(deviations)
    second, variance = fmpq(squares, n), fmpq(squares, n - 1)
    third, (skewness, kurtosis) = (
        fmpq(sum(d**3 for d in deviations), n),
        _thom_shape(deviations, squares),
    )
    moment_kurtosis = (kurtosis + 3) * (variance / second) ** 2 - 3
    return SampleShape(
        skewness=rounded(skewness),
        kurtosis=rounded(kurtosis),
        moment_skewness=rounded(over_root(third, second**3)),
        moment_kurtosis=rounded(moment_kurtosis),
        adjusted_skewness=rounded(skewness * fmpq(n * n, (n - 1) * (n - 2))) if n > 2 else None,
        adjusted_kurtosis=rounded(((n + 1) * moment_kurtosis + 6) * (n - 1) / ((n - 2) * (n - 3)))
        if n > 3
        else None,
        mean_deviation_ratio=rounded(over_root(fmpq(distances, n), variance)),
        skewness_of_mean=rounded(over_root(third, n * variance**3)),
        kurtosis_of_mean=rounded(kurtosis / n),
    )


def _edges(sample: OrderedSample, width: fmpq | None, start: fmpq | None) -> list[fmpq]:
    def fraction(number: fmpq) -> Fraction:
        return Fraction(int(number.p), int(number.q))

    edges = class_edges(
        fraction(sample.value(1)),
        fraction(sample.value(sample.count)),
        None if width is None else fraction(width),
        None if start is None else fraction(start),
        whole=sample.denominator == 1,
    )
    return [fmpq(edge.numerator, edge.denominator) for edge in edges]


def _classes(
    sample: OrderedSample, points: list[fmpq], rounded: Rounder
) -> tuple[FrequencyClass[Figure], ...]:
    afford_figures(2 * len(points), rounded)
    return tuple(
        FrequencyClass(
            lower=lower,
            upper=upper,
            frequency=through - below,
            relative_frequency=rounded(fmpq(through - below, sample.count)),
        )
        for (lower, below), (upper, through) in pairwise(
            (rounded(point), sample.below(point)) for point in points
        )
    )
