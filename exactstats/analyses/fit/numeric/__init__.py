"""Fit a distribution to a series, in float64."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from exactstats.analyses import fit as front
from exactstats.analyses.fit import Plan
from exactstats.analyses.fit.model import Model, assembled, converted, point_mass, residuals
from exactstats.analyses.fit.numeric import counts, extremes, gamma, generalised, normal, pearson
from exactstats.analyses.fit.numeric.limits import binomial_limit
from exactstats.analyses.fit.numeric.population import summarised
from exactstats.analyses.fit.numeric.sample import Sample, sample_of
from exactstats.analyses.fit.result import DistributionFit, FitFrequency
from exactstats.analyses.numeric import AS_WRITTEN, in_float64
from exactstats.catalog import REAL


@in_float64(front.plan, AS_WRITTEN)
def fit(plan: Plan[Fraction]) -> DistributionFit[float]:
    """This is the float64 layer, which proves nothing.

    >>> round(fit([1, 2, 4, 8], dist="gamma").shape.estimate, 6)
    1.922771
    """
    sample = sample_of(plan)
    if plan.support.integer:
        model, frequencies = counts.fitted(plan, sample)
    else:
        model = continuous(plan, sample)
        pairs = zip(sample.values.tolist(), sample.counts.tolist(), strict=True)
        frequencies = [FitFrequency(value=x, observed=count) for x, count in pairs]
    summary = partial(summarised, signed=plan.support is REAL)
    result: DistributionFit[float] = converted(
        assembled(plan, model, (), sample.counts.tolist(), summary, binomial_limit), _double
    )
    left = converted(residuals(plan, model, sample.values.tolist(), sample.ranks.tolist()), _double)
    return replace(
        result, frequencies=tuple(frequencies), residuals=left
    )  # Frequencies are floats.


def _double(value: Any, name: str) -> float:
    return float(value)


def continuous(plan: Plan[Fraction], sample: Sample) -> Model:
    if len(sample.counts) == 1:
        # A value reduced to another height is known only as a double.
        seen = Fraction if plan.heights is None else float
        return point_mass(sample.least, lambda x: seen(x) >= sample.least, Fraction(0))
    if plan.dist == "genextreme":
        return generalised.fitted(plan, sample)
    if plan.dist in ("lognorm", "pearson3", "logpearson3"):
        return pearson.fitted(plan, sample)
    if plan.family.extreme:
        return extremes.fitted(plan, sample, plan.family.extreme)
    return gamma.fitted(plan, sample) if plan.dist == "gamma" else normal.fitted(plan, sample)
