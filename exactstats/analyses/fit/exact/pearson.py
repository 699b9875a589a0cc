"""Pearson's Type III by moments, and the distributions whose logarithms are that or normal."""

from dataclasses import replace
from functools import cache
from typing import Any, cast

from flint import arb, fmpq

from exactstats.analyses.fit import Plan
from exactstats.analyses.fit.exact import normal
from exactstats.analyses.fit.exact.formulas import value_of
from exactstats.analyses.fit.exact.goodness import continuous_test
from exactstats.analyses.fit.exact.limits import carried, logarithmic, symmetric
from exactstats.analyses.fit.exact.population import of_log_pearson, of_pearson
from exactstats.analyses.fit.exact.sample import Sample
from exactstats.analyses.fit.model import (
    LOGNORMAL_LIMITS,
    NO_SKEW,
    Estimate,
    Model,
    approximate_limits,
    beyond_the_bound,
)
from exactstats.analyses.linear.exact import critical
from exactstats.proved.elementary import PI, exp, log, sqrt
from exactstats.proved.quantity import ONE, ZERO
from exactstats.proved.reals import Real, Scalar, dot, sign


def fitted(plan: Plan[fmpq], sample: Sample) -> Model:
    if plan.dist == "pearson3":
        return _by_moments(plan, sample)
    unit = ONE if plan.dist == "lognorm" else log(10)
    logs = Sample([log(x) / unit for x in sample.values], sample.counts)
    inner = _normal(plan, logs) if plan.dist == "lognorm" else _by_moments(plan, logs)
    tails, quantile, found = inner.tails, inner.quantile, inner.estimates
    if tails is None or quantile is None:
        return inner

    def raised(source: Estimate) -> Estimate:
        return carried(source, lambda u: exp(unit * u), unit * exp(unit * source.estimate), True)

    centre, width = found["location"], found["scale"]
    skew = found["skew"].estimate if "skew" in found else ZERO
    own = {"skew": found["skew"]} if "skew" in found else {"shape": width, "scale": raised(centre)}
    slope = sample.n * (unit * logs.mean + log(unit))
    return replace(
        inner,
        estimates={"log_location": centre, "log_scale": width, **own},
        tails=lambda x: tails(log(x) / unit) if x > 0 else (ZERO, ONE),
        quantile=lambda below: raised(quantile(below)),
        test=lambda: continuous_test(plan, sample, lambda p: exp(unit * quantile(p).estimate)),
        population=of_log_pearson(unit * centre.estimate, unit * width.estimate, skew),
        log_likelihood=None if inner.log_likelihood is None else inner.log_likelihood - slope,
    )


def _normal(plan: Plan[fmpq], sample: Sample) -> Model:
    """The normal fit, with limits for its quantiles."""
    model = normal.fitted(plan, sample)
    mean, scale = model.estimates["location"], model.estimates["scale"]

    def quantile(below: fmpq) -> Estimate:
        z = critical("norm", [], below)
        errors: list[Any] = [mean.standard_error, dot([z], [cast(Scalar, scale.standard_error)])]
        return symmetric(
            mean.estimate + z * scale.estimate, sqrt(dot(errors, errors)), plan.confidence
        )

    return replace(model, quantile=quantile, limits=LOGNORMAL_LIMITS)


def _by_moments(plan: Plan[fmpq], sample: Sample) -> Model:
    n, mean, level = sample.n, sample.mean, plan.confidence
    if n < 3:
        return Model(reason=NO_SKEW)
    variance = sample.sum_of_squares / (n - 1)
    third = dot(((x - mean) ** 3 for x in sample.values), sample.counts) * n / ((n - 1) * (n - 2))
    scale, side = sqrt(variance), sign(third)
    square = third * third / variance**3 if side else ZERO
    skew = side * sqrt(square)
    # Each is n times a variance in large samples, by the delta method.
    of_log_scale, of_skew = fmpq(1, 2) + 3 * square / 8, 6 + 9 * square + 15 * square**2 / 8

    @cache
    def factor(below: fmpq) -> Scalar:
        return value_of("pearson3.ppf(q, g)", q=below, g=skew)

    def quantile(below: fmpq) -> Estimate:
        k = factor(below)
        slope = (
            value_of("diff(pearson3.ppf(q, g), g)", q=below, g=skew) if side else (k * k - 1) / 6
        )
        spread = 1 + k * skew + k * k * of_log_scale + slope * slope * of_skew
        spread += 3 * k * slope * skew * (1 + square / 4)
        return symmetric(mean + k * scale, sqrt(variance * spread / n), level)

    def tails(x: Scalar) -> tuple[Scalar, Scalar]:
        z = (x - mean) / scale
        if sign(2 + skew * z) <= 0:
            return (ZERO, ONE) if side > 0 else (ONE, ZERO)
        below, above = (value_of(f"pearson3.{tail}(z, g)", z=z, g=skew) for tail in ("cdf", "sf"))
        return below, above

    shares = [1 + (x - mean) * third / (2 * variance**2) if side else ONE for x in sample.values]
    outside = sum(c for share, c in zip(shares, sample.counts, strict=True) if sign(share) <= 0)
    log_likelihood: Scalar | None = None
    if not side:
        log_likelihood = -(n * log(2 * PI * variance) + n - 1) / 2
    elif not outside:
        # The gamma variable is its shape times the share, and the shares have the mean 1.
        shape = 4 / square
        each = shape * (log(shape) - 1) - Real(arb.lgamma, [shape]) - log(shape * variance) / 2
        log_likelihood = n * each + (shape - 1) * dot(map(log, shares), sample.counts)
    return Model(
        estimates={
            "location": symmetric(mean, sqrt(variance / n), level),
            "scale": logarithmic(scale, of_log_scale / n, level),
            "skew": symmetric(skew, sqrt(of_skew / n), level),
        },
        limits=approximate_limits(plan.method),
        tails=tails,
        quantile=quantile,
        test=lambda: continuous_test(plan, sample, lambda below: mean + factor(below) * scale),
        population=of_pearson(mean, variance, third / (2 * variance) if side else ZERO),
        log_likelihood=log_likelihood,
        notes=beyond_the_bound(outside),
    )
