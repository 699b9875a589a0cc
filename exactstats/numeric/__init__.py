"""Every function of the catalog in float64, broadcasting like NumPy.

This layer shares no code with `exact` or `symbolic`, so that the two can check each other.

>>> from exactstats import numeric
>>> numeric.fisher_g.sf([0.1, 0.2], n=50).round(5)
array([0.26497, 0.00089])
>>> print(f"{numeric.chi2.logsf(5000, df=3):.10f}")
-2495.9669948169
>>> numeric.binom.ppf(0.5, 25, 0.5)
np.float64(12.0)
"""

from typing import TYPE_CHECKING, Any

from exactstats import registry as _registry
from exactstats.numeric import (
    counts,
    extremes,
    infinite_freedom,
    limits,
    noncentral,
    order_statistics,
    periodogram,
    run_counts,
    sampling,
)

if TYPE_CHECKING:
    from exactstats.numeric.analyses.adjustment import adjust
    from exactstats.numeric.analyses.bands import bands
    from exactstats.numeric.analyses.correlation import correlate
    from exactstats.numeric.analyses.coverage import coverage
    from exactstats.numeric.analyses.description import describe
    from exactstats.numeric.analyses.fitting import fit
    from exactstats.numeric.analyses.grouping import phase_groups
    from exactstats.numeric.analyses.harmonics import harmonic_fit
    from exactstats.numeric.analyses.homogeneity import homogeneity
    from exactstats.numeric.analyses.period import period
    from exactstats.numeric.analyses.periodic import periodic
    from exactstats.numeric.analyses.probit import probit
    from exactstats.numeric.analyses.regression import regress
    from exactstats.numeric.analyses.scans import anova_scan, harmonic_scan
    from exactstats.numeric.analyses.spectrum import gtest
    from exactstats.numeric.analyses.variance import anova

__all__ = [
    "adjust",
    "anova",
    "anova_scan",
    "bands",
    "beta",
    "binom",
    "chi2",
    "clopper_pearson",
    "correlate",
    "coverage",
    "describe",
    "f",
    "fisher_g",
    "fit",
    "gamma",
    "garwood",
    "gtest",
    "gumbel_l",
    "gumbel_r",
    "harmonic_fit",
    "harmonic_scan",
    "harmonic_share",
    "homogeneity",
    "invweibull",
    "lieblein",
    "nbinom",
    "ncf",
    "nct",
    "ncx2",
    "norm",
    "period",
    "periodic",
    "phase_groups",
    "poisson",
    "probit",
    "rankit",
    "regress",
    "runs",
    "runs_limit",
    "schuster",
    "t",
    "walker",
]

norm = sampling.Normal("norm")
t = infinite_freedom.StudentToInfinity("t")
chi2 = sampling.ChiSquared("chi2")
f = infinite_freedom.VarianceRatioToInfinity("f")
beta = sampling.Beta("beta")
gamma = sampling.Gamma("gamma")
binom = counts.Binomial("binom")
poisson = counts.Poisson("poisson")
nbinom = counts.NegativeBinomial("nbinom")
gumbel_r = extremes.GumbelMaxima("gumbel_r")
gumbel_l = extremes.GumbelMinima("gumbel_l")
invweibull = extremes.Frechet("invweibull")
schuster = periodogram.Schuster("schuster")
walker = periodogram.Walker("walker")
harmonic_share = periodogram.HarmonicShare("harmonic_share")
fisher_g = periodogram.FisherG("fisher_g")
clopper_pearson = limits.ClopperPearson("clopper_pearson")
garwood = limits.Garwood("garwood")
ncx2 = noncentral.ChiSquared("ncx2")
ncf = noncentral.VarianceRatio("ncf")
nct = noncentral.Student("nct")
runs = run_counts.Runs("runs")
runs_limit = run_counts.RunsLimit("runs_limit")
rankit = order_statistics.rankit
lieblein = order_statistics.Lieblein("lieblein")


def __getattr__(name: str) -> Any:
    return _registry.load(__name__, name, _registry.ANALYSES | _registry.SCANS)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
