"""The gamma distribution, mixed with a mass at 0 where there are zeros (Thom 1966, 3.1.2)."""

from collections.abc import Callable
from functools import cache

from flint import arb, fmpq

from exactstats.analyses.fit import Plan
from exactstats.analyses.fit.exact.goodness import continuous_test
from exactstats.analyses.fit.exact.limits import logarithmic, proportion
from exactstats.analyses.fit.exact.population import of_gamma
from exactstats.analyses.fit.exact.sample import Sample
from exactstats.analyses.fit.exact.special import monotone, trigamma
from exactstats.analyses.fit.model import Estimate, Model, approximate_limits, point_mass
from exactstats.analyses.fit.result import FittedParameter
from exactstats.analyses.linear.exact import finite, probability
from exactstats.errors import PrecisionError
from exactstats.proved.elementary import log, sqrt
from exactstats.proved.laws.gammas import Gamma
from exactstats.proved.methods import quantile, tail
from exactstats.proved.precision import SPARE_BITS, magnitude, working
from exactstats.proved.quantity import ONE, ZERO
from exactstats.proved.reals import Real, Scalar, ball, sign
from exactstats.proved.roots import Root


def fitted(plan: Plan[fmpq], whole: Sample) -> Model:
    zeros = 0 if sign(whole.values[0]) else whole.counts[0]
    sample = Sample(whole.values[1:], whole.counts[1:]) if zeros else whole
    dry = proportion(zeros, whole.n, plan.confidence) if zeros else None
    n, mean, share = sample.n, sample.mean, fmpq(zeros, whole.n)
    if len(sample.values) == 1:
        return point_mass(mean, lambda x: sign(x - mean) >= 0, ZERO, dry)
    # Thom's A. It is above 0, since the values differ and the logarithm is strictly concave.
    gap = Real(lambda: -sum((c * ball(x / mean).log() for x, c in sample.pairs()), arb(0)) / n)
    shape, shape_variance, scale_variance = _shape(plan.method, sample, gap)
    scale = mean / shape

    def tails(x: fmpq) -> tuple[Scalar, Scalar]:
        if x <= 0:
            return (ZERO, ONE) if x else (share, 1 - share)
        below, above = (_tail(shape, x / scale, upper) for upper in (False, True))
        return share + (1 - share) * below, (1 - share) * above

    @cache
    def positive_quantile(below: fmpq) -> Scalar:
        return scale * monotone(lambda a: quantile(Gamma(a), below), [shape], [1])

    def mixed_quantile(below: fmpq) -> Estimate:
        rest = (below - share) / (1 - share)
        return FittedParameter(estimate=positive_quantile(rest) if rest > 0 else ZERO)

    each = shape * (log(shape) - 1 - gap) - Real(arb.lgamma, [shape]) - log(mean) + gap
    mixing = zeros * log(share) + n * log(1 - share) if zeros else ZERO
    return Model(
        estimates={
            "shape": logarithmic(shape, shape_variance / n, plan.confidence),
            "scale": logarithmic(scale, scale_variance / n, plan.confidence),
            **({"zero_probability": dry} if dry else {}),
        },
        limits=approximate_limits(plan.method, zeros),
        tails=tails,
        quantile=mixed_quantile,
        test=lambda: continuous_test(plan, sample, positive_quantile),
        normal_gap=lambda periods: normal_gap(shape * periods),
        population=of_gamma(mean, shape, share),
        log_likelihood=n * each + mixing,
    )


def _tail(shape: Scalar, x: Scalar, upper: bool) -> Scalar:
    # A larger shape adds an independent positive variable, so the cdf falls as the shape rises.
    return monotone(lambda a, t: tail(Gamma(a), t, upper, in_logs=False), [shape, x], [-1, 1])


def _shape(method: str, sample: Sample, gap: Real) -> tuple[Scalar, Scalar, Scalar]:
    """The shape, and n times the variances of the logarithms of the shape and of the scale."""
    if method == "moments":
        shape = sample.mean**2 * (sample.n - 1) / sample.sum_of_squares
        return shape, 2 + 2 / shape, 2 + 3 / shape
    shape = _thom_shape()(gap) if method == "thom" else _likeliest_shape(gap)
    curvature = Real(trigamma, [shape])
    excess = shape * curvature - 1
    return shape, 1 / (shape * excess), curvature / excess


@cache
def _thom_shape() -> Callable[[Scalar], Scalar]:
    from sympy import Function, S

    from exactstats.proved.compiling import compiled
    from exactstats.symbolic import estimators

    formula = estimators.thom_shape().replace(
        lambda part: part.is_Pow and part.exp == S.Half, lambda part: Function("root")(part.base)
    )
    return compiled([estimators.A], formula, root=sqrt)


def _likeliest_shape(gap: Real) -> Real:
    """Solve log a - digamma(a) = A.

    With the best scale for each shape, the slope of the log-likelihood is n times the left side
    less the right. The left side falls strictly, as trigamma(a) > 1/a, and lies between 1/(2a) and
    1/a. So there is one root, between 1/(2A) and 1/A, and it is the maximum.
    """

    def residual(log_shape: arb) -> tuple[arb, arb]:
        shape = log_shape.exp()
        left = log_shape - shape.digamma()
        return (gap.ball() / left).log(), (shape * trigamma(shape) - 1) / left

    bits = 64
    while True:
        with working(bits):
            if (rough := gap.ball()).rel_accuracy_bits() > 16:
                high = -rough.log()
                root = Root(residual, high - 1, high, high - 0.6, max(0, -magnitude(rough)))
                break
        if bits >= SPARE_BITS:
            raise PrecisionError(
                "the values are too nearly equal for the shape to be enclosed; "
                "fit the normal distribution, which is its limit"
            )
        bits *= 4
    return Real(lambda: root.enclose().exp())


def normal_gap(shape: Scalar) -> tuple[Scalar, Scalar]:
    """Where the standard gamma's cdf is furthest from that of the normal with its two moments.

    That is where the densities cross, or at 0. The logarithm h of their ratio has the slope
    ((x - a)**2 - a) / (a x), so it falls between a - √a and a + √a and rises elsewhere. Equal means
    and variances force three crossings: one in each stretch, or the first at 0 if a <= 1.
    """
    deviation = sqrt(shape)

    def crossing(low: Scalar, high: Scalar, way: int) -> Scalar:
        def excess(u: arb) -> tuple[arb, arb]:
            a, x = ball(shape), u.exp()
            square = (x - a) * (x - a) / a
            h = (a - 1) * u - x + square / 2 + (2 * arb.pi() * a).log() / 2 - a.lgamma()
            return way * h, abs(square - 1)

        with working(64):
            size = max(0, magnitude(ball(shape)))
        with working(128 + 2 * size):
            ends = ball(low), ball(high)
            root = Root(excess, *ends, (ends[0] + ends[1]) / 2, 2 * size)
        return Real(lambda: root.enclose().exp())

    def gap(x: Scalar) -> Scalar:
        normal = finite(probability("norm", [], (x - shape) / deviation, upper=False))
        return (_tail(shape, x, False) if isinstance(x, Real) else ZERO) - normal

    turn, humped = log(shape + deviation), sign(shape - 1) > 0
    if humped:
        # Below the first turn, h < (a - 1) log x + a/2 + log(2 pi a)/2 + 1/8.
        first_turn, floor = log(shape - deviation), -(shape + log(7 * shape) + 1) / (shape - 1)
        first = crossing(floor, first_turn, 1)
    else:
        first, first_turn = ZERO, 2 * log(shape) - 10
    places = [
        first,
        crossing(first_turn, turn, -1),
        crossing(turn, log(shape + 9 * deviation + 9), 1),
    ]
    best = gap(first), first
    for place in places[1:]:
        if sign(gap(place) ** 2 - best[0] ** 2) > 0:
            best = gap(place), place
    return best
