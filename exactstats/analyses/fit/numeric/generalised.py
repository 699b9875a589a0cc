"""The generalised extreme-value distribution, by maximum likelihood. Minima are mirrored."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from exactstats import numeric
from exactstats.analyses.fit import Plan
from exactstats.analyses.fit.model import (
    IRREGULAR,
    NO_MAXIMUM,
    Estimate,
    Model,
    approximate_limits,
)
from exactstats.analyses.fit.numeric.goodness import continuous_test
from exactstats.analyses.fit.numeric.limits import around, point, positive
from exactstats.analyses.fit.numeric.population import of_type_two
from exactstats.analyses.fit.numeric.sample import Integers, Sample
from exactstats.analyses.inputs.numeric import Floats
from exactstats.numeric.duals import Column, apply, bend, gradient, plain, where

_STEPS = 60
_NEAR_GUMBEL = 0.02


class Summit(NamedTuple):
    """A local maximum of the likelihood, and the inverse of the observed information there."""

    point: list[float]
    covariance: Floats
    log_likelihood: float


def climbed(log_density: Column, counts: Integers, start: Floats) -> Summit | None:
    """Newton's method, turned uphill where the surface is not concave, with steps halved."""
    here = start
    for _ in range(_STEPS):
        values, slopes = gradient(log_density, here)
        height, score = float(counts @ values), counts @ slopes
        information = -np.array([counts @ bend(log_density, here, a) for a in np.eye(len(here))])
        sizes = np.sqrt(np.abs(np.diag(information)))
        scaled = information / np.outer(sizes, sizes)
        if not (np.isfinite(scaled).all() and np.isfinite(height)):
            return None
        roots, axes = np.linalg.eigh(scaled)
        inverse = (axes / np.maximum(np.abs(roots), 1e-12)) @ axes.T / np.outer(sizes, sizes)
        step = inverse @ score
        gain = score @ step
        if gain < 1e-20 * counts.sum():
            return Summit((here + step).tolist(), inverse, height) if roots[0] > 1e-10 else None
        # Near the summit the rise is lost in rounding, and the whole step is safe.
        floor = height - 1e-12 * (counts @ np.abs(values))
        trials = (here + step / 2**halvings for halvings in range(30))
        better = next((t for t in trials if counts @ log_density(list(t)) >= floor), None)
        if better is None:
            return None
        here = better
    return None


def _variate(shape: Any, z: Any) -> Any:
    """The Type I variable that has the same probability: -log(1 - shape z) / shape."""
    u = shape * z
    if abs(plain(shape)) > _NEAR_GUMBEL:
        return -apply("log1p", -u) / shape
    series: Any = 0.0
    for k in range(13, 0, -1):
        series = series * u + 1 / k
    return where(np.abs(plain(u)) < _NEAR_GUMBEL, z * series, -apply("log1p", -u) / shape)


def searched(x: Floats, counts: Integers) -> Summit | None:
    """The shape, the location and the logarithm of the scale, for values with a range of 1."""

    def log_density(parameters: Sequence[Any]) -> Any:
        shape, location, log_scale = parameters
        if plain(shape) >= 1:
            return np.full(len(x), -np.inf)
        variate = _variate(shape, (x - location) * apply("exp", -log_scale))
        return (shape - 1) * variate - apply("exp", -variate) - log_scale

    with np.errstate(all="ignore"):
        return next(
            filter(None, (climbed(log_density, counts, s) for s in _starts(x, counts))), None
        )


def _starts(x: Floats, counts: Integers) -> Iterator[Floats]:
    """For several shapes, the median and the mean deviation, widened to hold every value."""
    middle = np.median(np.repeat(x, counts))
    width = np.average(np.abs(x - middle), weights=counts)
    for shape in (-0.1, 0.3, -0.7, 0.7):
        yield np.array([shape, middle, np.log(max(width, 1.2 * (shape * (x - middle)).max()))])


def fitted(plan: Plan[Fraction], sample: Sample) -> Model:
    side, origin = (-1 if plan.minima else 1), sample.offsets[len(sample.offsets) // 2]
    unit = sample.offsets[-1] - sample.offsets[0]
    found = searched(side * (sample.offsets - origin) / unit, sample.counts)
    if found is None:
        return Model(reason=NO_MAXIMUM)
    shape, centre, log_width = map(np.float64, found.point)
    offset, scale = origin + side * unit * centre, unit * np.exp(log_width)
    location = float(sample.origin) + offset

    def limits(estimate: Any, size: Any, slopes: list[Any]) -> Estimate:
        error = size * np.sqrt(slopes @ found.covariance @ slopes)
        return around(estimate, error, plan.confidence)

    def tails(at: Any) -> tuple[Any, Any]:
        z = side * (at - offset) / scale
        power = np.exp(-np.where(shape * z < 1, _variate(shape, z), np.copysign(np.inf, shape)))
        below, above = np.exp(-power), -np.expm1(-power)
        return (below, above) if side > 0 else (above, below)

    def quantile(below: Fraction) -> Estimate:
        v = point(numeric.gumbel_r, below if side > 0 else 1 - below)
        rise, turn = v * special.exprel(-shape * v), special.hyp1f1(2, 3, -shape * v)
        slopes = [-v * v * turn / 2, np.exp(-log_width), rise]
        return limits(location + side * scale * rise, scale, slopes)

    reach = side * scale / shape
    population = of_type_two(-reach, -float(shape)).shifted(Fraction(location) + Fraction(reach))
    return Model(
        estimates={
            "location": limits(location, unit, [0, 1, 0]),
            "shape": limits(shape, 1, [1, 0, 0]),
            "scale": positive(scale, found.covariance[2, 2], plan.confidence),
        },
        limits=approximate_limits(plan.method),
        tails=lambda x: tails(sample.offset_of(x)),
        quantile=quantile,
        test=lambda: continuous_test(
            plan, sample, tails(sample.offsets)[0], lambda below: quantile(below).estimate
        ),
        population=population,
        log_likelihood=found.log_likelihood - sample.n * np.log(unit),
        notes=(IRREGULAR,) * bool(shape > 0.5),
    )
