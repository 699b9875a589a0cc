"""Every function of the catalog in float64, broadcasting like NumPy.

This layer shares no code with `exact` or `symbolic`, so that the two can check each other. The
families named below have our own kernels. The rest are borrowed from SciPy.

>>> from exactstats import numeric
>>> numeric.fisher_g.sf([0.1, 0.2], n=50).round(5)
array([0.26497, 0.00089])
>>> print(f"{numeric.chi2.logsf(5000, df=3):.10f}")
-2495.9669948169
>>> numeric.binom.ppf(0.5, 25, 0.5)
np.float64(12.0)
"""

from typing import TYPE_CHECKING, Any

from exactstats import analyses as _analyses
from exactstats.catalog import designs as _designs
from exactstats.catalog import faces as _faces
from exactstats.catalog.factors import Factors as _Factors
from exactstats.numeric import (
    counts,
    extremes,
    infinite_freedom,
    integrals,
    limits,
    noncentral,
    order_statistics,
    periodogram,
    ranks,
    run_counts,
    sampling,
)
from exactstats.numeric.borrowed import Borrowed as _Borrowed
from exactstats.numeric.designs import expected_mean_squares as expected_mean_squares
from exactstats.numeric.designs import orthogonality as orthogonality
from exactstats.numeric.serial_bounds import DurbinWatson as _DurbinWatson
from exactstats.numeric.two_by_two import FisherExact as _FisherExact

if TYPE_CHECKING:
    from exactstats.analyses.adjust.numeric import adjust as adjust
    from exactstats.analyses.anova.numeric import anova as anova
    from exactstats.analyses.bands.numeric import bands as bands
    from exactstats.analyses.correlate.numeric import correlate as correlate
    from exactstats.analyses.coverage.numeric import coverage as coverage
    from exactstats.analyses.describe.numeric import describe as describe
    from exactstats.analyses.fit.numeric import fit as fit
    from exactstats.analyses.gtest.numeric import gtest as gtest
    from exactstats.analyses.harmonic_fit.numeric import harmonic_fit as harmonic_fit
    from exactstats.analyses.homogeneity.numeric import homogeneity as homogeneity
    from exactstats.analyses.many.numeric import many as many
    from exactstats.analyses.period.numeric import period as period
    from exactstats.analyses.period.numeric.scans import anova_scan as anova_scan
    from exactstats.analyses.period.numeric.scans import harmonic_scan as harmonic_scan
    from exactstats.analyses.periodic.numeric import periodic as periodic
    from exactstats.analyses.phase_groups.numeric import phase_groups as phase_groups
    from exactstats.analyses.probit.numeric import probit as probit
    from exactstats.analyses.regress.numeric import regress as regress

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
ncbeta = noncentral.Beta("ncbeta")
nct = noncentral.Student("nct")
signrank = ranks.Ranks("signrank", _Factors.of_signed_ranks)
mannwhitney = ranks.Ranks("mannwhitney", _Factors.of_two_samples)
kendall = ranks.Ranks("kendall", _Factors.of_inversions)
fisher_exact = _FisherExact("fisher_exact")
durbin_watson = _DurbinWatson("durbin_watson")
runs = run_counts.Runs("runs")
runs_limit = run_counts.RunsLimit("runs_limit")
rankit = order_statistics.rankit
lieblein = order_statistics.Lieblein("lieblein")
studentized_range = integrals.Studentized("studentized_range")
dunnett = integrals.Studentized("dunnett")
dunnett_one_sided = integrals.Studentized("dunnett_one_sided")
correlation = integrals.Correlation("correlation")
bivariate_normal = integrals.BivariateNormal("bivariate_normal")
tolerance = integrals.Tolerance("tolerance")
control = integrals.Control("control")


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return [
            "anova_scan",
            "harmonic_scan",
            "many",
            *_designs.NAMES,
            *_faces.attributes(),
            *_analyses.NAMES,
        ]
    if name in (*_analyses.NAMES, "many"):
        return getattr(_analyses.part(name, "numeric"), name)
    if name in ("anova_scan", "harmonic_scan"):
        from exactstats.analyses.period.numeric import scans

        return getattr(scans, name)
    return _faces.attribute(globals(), name, _Borrowed)


def __dir__() -> list[str]:
    return sorted({*globals(), *__getattr__("__all__")})
