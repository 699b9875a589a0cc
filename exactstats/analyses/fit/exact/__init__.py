"""Fit a distribution to a series, with every figure proved (Thom 1966, section 3.1)."""

from dataclasses import replace
from typing import Any

from flint import fmpq

from exactstats.analyses import fit as front
from exactstats.analyses.exact import DATA_LENGTH, afford_rows, proved
from exactstats.analyses.fit import Plan
from exactstats.analyses.fit.exact import counts, extremes, gamma, normal
from exactstats.analyses.fit.exact.limits import binomial_limit
from exactstats.analyses.fit.exact.population import summarised
from exactstats.analyses.fit.exact.sample import Sample, sample_of
from exactstats.analyses.fit.model import Model, assembled, converted, point_mass, residuals
from exactstats.analyses.fit.result import DistributionFit, FitFrequency
from exactstats.proved.figures import Figure, Rounder
from exactstats.proved.quantity import ZERO
from exactstats.proved.reals import sign

_afford_residuals = afford_rows(2_000, "residuals")
_PROBABILITIES = ("below", "above", "mass", "p_value", "probability")


@proved(front.plan, DATA_LENGTH)
def fit(plan: Plan[fmpq], rounded: Rounder) -> DistributionFit[Figure]:
    """Every figure is proved, to `digits` significant digits.

    >>> result = fit([2, 3, 3, 4, 4, 4, 5, 7], dist="nbinom")
    >>> print(result.size, result.limiting_model, result.mean.estimate)
    None poisson 4
    """
    if plan.residuals:
        _afford_residuals(len(plan.values))
    sample = sample_of(plan)
    if plan.support.integer:
        model, frequencies = counts.fitted(plan, sample)
    else:
        model = continuous(plan, sample, rounded)
        frequencies = [FitFrequency(value=x, observed=count) for x, count in sample.pairs()]

    def figure(value: Any, name: str) -> Figure:
        return rounded.probability(value) if name in _PROBABILITIES else rounded(value)

    result: DistributionFit[Figure] = converted(
        assembled(plan, model, frequencies, sample.counts, summarised, binomial_limit), figure
    )
    return replace(
        result, residuals=converted(residuals(plan, model, sample.values, sample.ranks), figure)
    )


def continuous(plan: Plan[fmpq], sample: Sample, rounded: Rounder) -> Model:
    if len(sample.values) == 1:
        (point,) = sample.values
        return point_mass(point, lambda x: sign(x - point) >= 0, ZERO)
    if plan.dist == "genextreme":  # These two import SymPy.
        from exactstats.analyses.fit.exact import generalised

        return generalised.fitted(plan, sample, rounded.rounding.bits(None))
    if plan.dist in ("lognorm", "pearson3", "logpearson3"):
        from exactstats.analyses.fit.exact import pearson

        return pearson.fitted(plan, sample)
    if plan.family.extreme:
        return extremes.fitted(plan, sample, plan.family.extreme)
    return gamma.fitted(plan, sample) if plan.dist == "gamma" else normal.fitted(plan, sample)
