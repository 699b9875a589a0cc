"""The description of one series, in float64."""

import math
import sys
from fractions import Fraction
from itertools import pairwise

import numpy as np
from numpy.polynomial.hermite_e import hermeval

from exactstats import numeric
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
from exactstats.analyses.inputs.chronology import is_sorted
from exactstats.analyses.inputs.numeric.empirical import Centred, OrderedSample, as_double, moderate
from exactstats.analyses.inputs.options import (
    PAST_DOUBLES,
    spread,
)
from exactstats.analyses.numeric import AS_PRINTED, in_float64


@in_float64(front.plan, AS_PRINTED)
def describe(plan: Plan[Fraction]) -> Description[float]:
    """This is the float64 layer, which proves nothing.

    >>> result = describe([10000001, 10000003, 10000002])
    >>> result.mean, result.standard_deviation, result.autocorrelation
    (10000002.0, 1.0, -0.5)
    """
    level, heights, ordered, items = plan.confidence, plan.quantiles, plan.ordered, plan.y
    sample = OrderedSample(moderate(items, "y"))
    n, centred = sample.count, Centred(items, "y")
    mean, deviations, varies = centred.mean, centred.deviations, centred.squares > 0
    deviation = error = None
    limits: list[float | None] = [None] * 4
    if n > 1:
        deviation = centred.norm / math.sqrt(n - 1)
        error, tail = deviation / math.sqrt(n), float((1 - level) / 2)
        multipliers = float(numeric.t.isf(tail, n - 1)), float(numeric.norm.isf(tail))
        limits = [mean + side * error * m for m in multipliers for side in (-1, 1)]

    def chance(x: float) -> EmpiricalPoint[float]:
        rank = sample.position(x)
        return EmpiricalPoint(
            value=x,
            probability=rank and rank / (n + 1),
            return_period=rank and (n + 1) / (n + 1 - rank),
        )

    levels = tuple(
        EmpiricalPoint(
            value=sample.quantile(q), probability=float(q), return_period=float(1 / (1 - q))
        )
        for q in heights
    )
    chances = tuple(chance(float(x)) for x in plan.at)
    beyond = any(p.value is None or p.probability is None for p in levels + chances)

    def between(low: float, high: float) -> IntervalProbability[float]:
        first, second = sample.position(low), sample.position(high)
        share = None if first is None or second is None else (second - first) / (n + 1)
        return IntervalProbability(lower=low, upper=high, probability=share)

    intervals = tuple(between(float(low), float(high)) for low, high in plan.between)
    beyond |= any(each.probability is None for each in intervals)
    shape, distance = (
        _shape(centred) if varies else None,
        float(np.abs(deviations).mean()) * centred.unit,
    )
    efficiencies: tuple[Efficiency[float], ...] = ()
    if plan.efficiency and deviation is not None:
        estimates = [mean, sample.median(), deviation, distance * math.sqrt(math.pi / 2)]
        efficiencies = tuple(_efficiency(place, estimates, n) for place in range(4))
    effect, moments = None, plan.supposed or (shape and (shape.skewness, shape.kurtosis))
    if plan.skew_effect and moments:
        effect = _skew_effect(float(moments[0]), float(moments[1]), n, level)
    classes, central = (
        _classes(sample, plan.width, plan.start),
        tuple(_moment(centred, r) for r in plan.orders),
    )
    notes = reasons(
        n,
        constant=not varies,
        zero_mean=not mean,
        ordered=ordered,
        beyond=beyond,
        by_size=is_sorted(deviations.tolist()),
    )
    return Description(
        count=n,
        mean=mean,
        median=sample.median(),
        minimum=sample.value(1),
        maximum=sample.value(n),
        range=float(np.ptp(deviations)) * centred.unit,
        variance=centred.squares / (n - 1) * centred.unit * centred.unit if n > 1 else None,
        standard_deviation=deviation,
        mean_deviation=distance,
        coefficient_of_variation=deviation / mean if deviation is not None and mean else None,
        autocorrelation=float(np.sum(deviations[1:] * deviations[:-1])) / centred.squares
        if varies and ordered
        else None,
        shape=shape,
        standard_error=error,
        confidence=float(level),
        lower=limits[0],
        upper=limits[1],
        normal_lower=limits[2],
        normal_upper=limits[3],
        quantiles=levels,
        probabilities=chances,
        between=intervals,
        efficiencies=efficiencies,
        skew_effect=effect,
        modes=tuple(classes[i].lower / 2 + classes[i].upper / 2 for i in fullest(classes)),
        central_moments=central,
        notes=notes + (PAST_DOUBLES,) * any(moment.value is None for moment in central),
        classes=classes,
        empirical=tuple(
            RankedValue(
                rank=place + 1,
                value=sample.value(place + 1),
                probability=(place + 1) / (n + 1),
                return_period=(n + 1) / (n - place),
            )
            for place in spread(n, plan.ranks)
        ),
    )


def _efficiency(place: int, estimates: list[float], n: int) -> Efficiency[float]:
    variances = [1, math.pi / 2, 1 / 2, math.pi / 2 - 1]  # Times n, for a standard normal.
    efficiency = variances[place - place % 2] / variances[place]
    return Efficiency(
        estimator=ESTIMATORS[place],
        estimate=estimates[place],
        standard_error=estimates[2] * math.sqrt(variances[place] / n),
        efficiency=efficiency,
        count=n / efficiency,
    )


def _skew_effect(skewness: float, kurtosis: float, n: int, level: Fraction) -> SkewEffect[float]:
    z, g1, g2 = (
        float(numeric.norm.isf(float((1 - level) / 2))),
        skewness / math.sqrt(n),
        kurtosis / n,
    )

    def confidence(first: float, third: float, fifth: float) -> float | None:
        """From the coefficients of the odd Hermite polynomials."""
        change = 2 * numeric.norm.pdf(z) * hermeval(z, [0, first, 0, third, 0, fifth])
        found = float(level) - float(change)
        return found if n > 1 and 0 < found < 1 else None

    return SkewEffect(
        skewness=skewness,
        kurtosis=kurtosis,
        skewness_of_mean=g1,
        kurtosis_of_mean=g2,
        at_centre=g1 / 6 * float(numeric.norm.pdf(0)),
        thom=confidence(0, g2 / 24, 0),
        known_sd=confidence(0, g2 / 24, g1 * g1 / 72),
        student=confidence(g1 * g1, 2 * g1 * g1 / 3 - g2 / 12, g1 * g1 / 18),
    )


def _moment(centred: Centred, order: int) -> CentralMoment[float]:
    mean = Fraction(math.fsum(centred.deviations**order) / centred.count)
    return CentralMoment(order=order, value=as_double(mean * Fraction(centred.unit) ** order))


def _shape(centred: Centred) -> SampleShape[float]:
    n = centred.count
    scores = centred.deviations / math.sqrt(centred.squares / (n - 1))
    squared = scores * scores
    cubes, fourths = float(np.sum(squared * scores)), float(np.sum(squared * squared))
    inflation = n / (n - 1)
    return SampleShape(
        skewness=cubes / n,
        kurtosis=fourths / n - 3,
        moment_skewness=cubes / n * inflation * math.sqrt(inflation),
        moment_kurtosis=fourths / n * inflation**2 - 3,
        adjusted_skewness=cubes * inflation / (n - 2) if n > 2 else None,
        adjusted_kurtosis=((n + 1) * inflation * fourths - 3 * (n - 1) ** 2) / ((n - 2) * (n - 3))
        if n > 3
        else None,
        mean_deviation_ratio=float(np.abs(scores).mean()),
        skewness_of_mean=cubes / n / math.sqrt(n),
        kurtosis_of_mean=(fourths / n - 3) / n,
    )


def _classes(
    sample: OrderedSample, width: Fraction | None, start: Fraction | None
) -> tuple[FrequencyClass[float], ...]:
    edges = class_edges(
        Fraction(repr(sample.value(1))),
        Fraction(repr(sample.value(sample.count))),
        width,
        start,
        whole=bool((sample.ordered == np.floor(sample.ordered)).all()),
    )
    points = [float(min(edge, Fraction(sys.float_info.max))) for edge in edges]
    # The last edge is above every value, even if it rounds to the largest.
    counts = [*map(sample.below, points[:-1]), sample.count]
    return tuple(
        FrequencyClass(
            lower=lower,
            upper=upper,
            frequency=through - below,
            relative_frequency=(through - below) / sample.count,
        )
        for (lower, below), (upper, through) in pairwise(zip(points, counts, strict=True))
    )
