"""The gamma distribution, mixed with a mass at 0 where there are zeros."""

from fractions import Fraction
from typing import Any

import numpy as np
from scipy import optimize

from exactstats import numeric
from exactstats.analyses import advice
from exactstats.analyses.fit import Plan
from exactstats.analyses.fit.model import Estimate, Model, approximate_limits, point_mass
from exactstats.analyses.fit.numeric.goodness import continuous_test
from exactstats.analyses.fit.numeric.limits import point, positive, share
from exactstats.analyses.fit.numeric.population import of_gamma
from exactstats.analyses.fit.numeric.sample import Sample
from exactstats.analyses.fit.numeric.special import digamma_gap, log_shortfall
from exactstats.analyses.fit.result import FittedParameter
from exactstats.errors import PrecisionError

_LEAST_GAP = 1e-24  # A shape past 1e24 leaves a double few digits for the distance from the mean.
_NEWTON_STEPS = 12


def fitted(plan: Plan[Fraction], whole: Sample) -> Model:
    zeros = 0 if whole.values[0] else int(whole.counts[0])
    wet = slice(1 if zeros else 0, None)
    sample = Sample(whole.values[wet], whole.origin, whole.offsets[wet], whole.counts[wet])
    dry = share(zeros, whole.n, plan.confidence) if zeros else None
    if len(sample.counts) == 1:
        return point_mass(sample.least, lambda x: x >= sample.least, Fraction(0), dry)
    n, mean, none = sample.n, sample.mean, Fraction(zeros, whole.n)
    # The relative distances from the mean add to 0, so Thom's A is a mean of positive terms.
    ratios = sample.values / mean
    logs = np.where(ratios > 1e-300, np.log(ratios), np.log(sample.values) - np.log(mean))
    gap = sample.average(log_shortfall((sample.offsets - sample.centre) / mean, logs))
    if gap < _LEAST_GAP:
        raise PrecisionError(
            f"the values are too nearly equal for a gamma fit in float64; {advice.EXACT}"
        )
    shape, of_shape, of_scale = _shape(plan.method, sample, gap)
    scale = mean / shape

    def tails(x: Fraction) -> tuple[Any, Any]:
        below, above = (f(float(x), shape, 0, scale) for f in (numeric.gamma.cdf, numeric.gamma.sf))
        return (0.0, 1.0) if x < 0 else (float(none) + n / whole.n * below, n / whole.n * above)

    def wet_quantile(below: Fraction) -> Any:
        return point(numeric.gamma, below, shape, 0, scale)

    def quantile(below: Fraction) -> Estimate:
        value = wet_quantile((below - none) / (1 - none)) if below > none else 0.0
        return FittedParameter(estimate=value)

    peak = numeric.gamma.logpdf(shape, shape) + np.log(shape / mean)
    mixing = zeros * np.log(zeros / whole.n) + n * np.log1p(-zeros / whole.n) if zeros else 0
    estimates = {
        "shape": positive(shape, of_shape / n, plan.confidence),
        "scale": positive(scale, of_scale / n, plan.confidence),
    }
    return Model(
        estimates=estimates | ({"zero_probability": dry} if dry else {}),
        limits=approximate_limits(plan.method, zeros),
        tails=tails,
        quantile=quantile,
        test=lambda: continuous_test(
            plan, sample, numeric.gamma.cdf(sample.values, shape, 0, scale), wet_quantile
        ),
        normal_gap=lambda periods: normal_gap(shape * float(periods)),
        population=of_gamma(mean, shape, none),
        log_likelihood=n * (peak - (shape - 1) * gap) + mixing,
    )


def _shape(method: str, sample: Sample, gap: Any) -> tuple[Any, Any, Any]:
    """The shape, and n times the variances of the logarithms of the shape and of the scale."""
    if method == "moments":
        shape = (sample.mean / sample.deviation(sample.n - 1)) ** 2
        return shape, 2 * (shape + 1) / shape, (2 * shape + 3) / shape
    shape = (1 + np.sqrt(1 + 4 * gap / 3)) / (4 * gap)
    # Against 1 / shape the equation is nearly straight, so Newton's method needs about five steps.
    for _ in range(_NEWTON_STEPS if method == "ml" else 0):
        value, fall = digamma_gap(shape)
        shape = 1 / (1 / shape - (value - gap) / (fall * shape * shape))
    of_shape = 1 / (digamma_gap(shape)[1] * shape * shape)
    return shape, of_shape, of_shape + 1 / shape


def normal_gap(shape: Any) -> tuple[Any, Any]:
    """Where the standard gamma's cdf is furthest from that of the normal with its two moments."""
    deviation = np.sqrt(shape)

    def gap(z: Any) -> Any:
        return numeric.gamma.cdf(deviation * (deviation + z), shape) - numeric.norm.cdf(z)

    def excess(z: float) -> Any:
        density = numeric.gamma.pdf(deviation * (deviation + z), shape) * deviation
        return min(density, 1e300) - numeric.norm.pdf(z)

    scores = np.maximum(np.linspace(-4, 4, 161), -deviation * (1 - 1e-15))
    sides = np.sign([excess(z) for z in scores])
    changes = np.flatnonzero(sides[1:] != sides[:-1])
    crossings = (optimize.brentq(excess, scores[i], scores[i + 1], xtol=1e-15) for i in changes)
    best = max([-deviation, *crossings], key=lambda z: abs(float(gap(z))))
    return gap(best), deviation * (deviation + best)
