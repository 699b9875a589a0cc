"""Pearson's Type III by moments, and the distributions whose logarithms are that or normal."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import special

from exactstats import numeric
from exactstats.analyses.fit import Plan
from exactstats.analyses.fit.model import (
    LOGNORMAL_LIMITS,
    NO_SKEW,
    Estimate,
    Model,
    approximate_limits,
    beyond_the_bound,
)
from exactstats.analyses.fit.numeric import normal
from exactstats.analyses.fit.numeric.goodness import continuous_test
from exactstats.analyses.fit.numeric.limits import around, mapped, point, positive
from exactstats.analyses.fit.numeric.population import of_log_pearson, of_pearson
from exactstats.analyses.fit.numeric.sample import Sample

_STENCIL = np.array([3, -32, 168, -672, 0, 672, -168, 32, -3]) / 840
"""A central difference of order 8."""


def fitted(plan: Plan[Fraction], sample: Sample) -> Model:
    if plan.dist == "pearson3":
        return _by_moments(plan, sample)
    unit, base = (1.0 if plan.dist == "lognorm" else np.log(10)), sample.values[0]

    def forward(value: Any, offset: Any) -> Any:
        """From the least value, so that close values keep their digits."""
        growth = (offset - sample.offsets[0]) / base
        near = (growth > -0.5) & (growth < 1e300)
        return np.where(near, np.log1p(growth), np.log(value) - np.log(base)) / unit

    origin, offsets = Fraction(np.log(base) / unit), forward(sample.values, sample.offsets)
    logs = Sample(float(origin) + offsets, origin, offsets, sample.counts)
    inner = _normal(plan, logs) if plan.dist == "lognorm" else _by_moments(plan, logs)
    tails, quantile, found = inner.tails, inner.quantile, inner.estimates
    if tails is None or quantile is None:
        return inner

    def raised(source: Estimate) -> Estimate:
        return mapped(source, lambda u: np.exp(unit * u), unit * np.exp(unit * source.estimate))

    def chances(x: Fraction) -> tuple[Any, Any]:
        if x <= 0:
            return 0.0, 1.0
        return tails(origin + Fraction(float(forward(float(x), sample.offset_of(x)))))

    def test() -> Any:
        assert inner.test
        found = inner.test()
        ends = (c.up_to if c.up_to is None else np.exp(unit * c.up_to) for c in found.cells)
        cells = (replace(c, up_to=end) for c, end in zip(found.cells, ends, strict=True))
        return replace(found, cells=tuple(cells))

    centre, width = found["location"], found["scale"]
    skew = found["skew"].estimate if "skew" in found else 0.0
    own = {"skew": found["skew"]} if "skew" in found else {"shape": width, "scale": raised(centre)}
    slope = sample.n * (unit * logs.mean + np.log(unit))
    return replace(
        inner,
        estimates={"log_location": centre, "log_scale": width, **own},
        tails=chances,
        quantile=lambda below: raised(quantile(below)),
        test=test,
        population=of_log_pearson(unit * centre.estimate, unit * width.estimate, skew),
        log_likelihood=None if inner.log_likelihood is None else inner.log_likelihood - slope,
    )


def _normal(plan: Plan[Fraction], sample: Sample) -> Model:
    """The normal fit, with limits for its quantiles."""
    model = normal.fitted(plan, sample)
    mean: Any = model.estimates["location"]
    scale: Any = model.estimates["scale"]

    def quantile(below: Fraction) -> Estimate:
        z = point(numeric.norm, below)
        error = np.hypot(mean.standard_error, z * scale.standard_error)
        return around(mean.estimate + z * scale.estimate, error, plan.confidence)

    return replace(model, quantile=quantile, limits=LOGNORMAL_LIMITS)


def _factor(below: Fraction, skew: Any) -> Any:
    """The quantile in standard deviations. Near the normal, by Cornish and Fisher's series."""
    if abs(skew) > 5e-4:
        shape = 4 / (skew * skew)
        return (point(numeric.gamma, below if skew > 0 else 1 - below, shape) - shape) * skew / 2
    z = point(numeric.norm, below)
    terms = [z, (z * z - 1) / 6, (z**3 - 7 * z) / 144, (16 - 7 * z * z - 3 * z**4) / 6480]
    return np.polyval(terms[::-1], skew)


def _standard_tails(z: Any, skew: Any) -> tuple[Any, Any]:
    if abs(skew) < 1e-6:
        z = z - skew * np.minimum(z * z - 1, 1e4) / 6
        return numeric.norm.cdf(z), numeric.norm.sf(z)
    shape = 4 / (skew * skew)
    u = np.maximum(shape + 2 * z / skew, 0)
    below, above = numeric.gamma.cdf(u, shape), numeric.gamma.sf(u, shape)
    return (below, above) if skew > 0 else (above, below)


def _log_density(z: Any, skew: Any) -> Any:
    """Stirling's formula is taken out, and its large terms cancelled beforehand."""
    t, inverse = z * skew / 2, skew * skew / 4
    if inverse < 0.01:
        stirling = inverse * (1 / 12 - inverse**2 * (1 / 360 - inverse**2 / 1260))
    else:
        a = 1 / inverse
        stirling = special.gammaln(a) - (a - 0.5) * np.log(a) + a - np.log(2 * np.pi) / 2
    series = np.polyval([1 / 7, -1 / 6, 1 / 5, -1 / 4, 1 / 3, -1 / 2], t)
    bend = np.where(np.abs(t) < 0.003, series, (np.log1p(t) - t) / (t * t))
    return z * z * bend - np.log1p(t) - stirling - np.log(2 * np.pi) / 2


def _by_moments(plan: Plan[Fraction], sample: Sample) -> Model:
    n, mean, level = sample.n, sample.mean, plan.confidence
    if n < 3:
        return Model(reason=NO_SKEW)
    scale = sample.deviation(n - 1)
    scores = (sample.offsets - sample.centre) / scale
    skew = sample.average(scores**3) * n * n / ((n - 1) * (n - 2))
    skew = skew if abs(skew) > 1e-14 else np.float64(0)
    # Of the mean and the standard deviation, in units of the latter, and of the skew.
    joint = 3 * skew / 2 + 3 * skew**3 / 8
    covariance = (
        np.array(
            [
                [1, skew / 2, 0],
                [skew / 2, 1 / 2 + 3 * skew**2 / 8, joint],
                [0, joint, 6 + 9 * skew**2 + 15 * skew**4 / 8],
            ]
        )
        / n
    )

    def quantile(below: Fraction) -> Estimate:
        step = 0.02 * max(1, abs(skew) / 4)
        factors = [_factor(below, skew + j * step) for j in range(-4, 5)]
        slopes = np.array([1, factors[4], _STENCIL @ factors / step])
        return around(
            mean + scale * factors[4], scale * np.sqrt(slopes @ covariance @ slopes), level
        )

    outside = int(sample.counts[2 + skew * scores <= 1e-14].sum())
    each = sample.average(_log_density(scores, skew)) - np.log(scale)
    return Model(
        estimates={
            "location": around(mean, scale / np.sqrt(n), level),
            "scale": positive(scale, covariance[1, 1], level),
            "skew": around(skew, np.sqrt(covariance[2, 2]), level),
        },
        limits=approximate_limits(plan.method),
        tails=lambda x: _standard_tails((sample.offset_of(x) - sample.centre) / scale, skew),
        quantile=quantile,
        test=lambda: continuous_test(
            plan,
            sample,
            _standard_tails(scores, skew)[0],
            lambda p: mean + scale * _factor(p, skew),
        ),
        population=of_pearson(mean, scale, skew),
        log_likelihood=None if outside else n * each,
        notes=beyond_the_bound(outside),
    )
