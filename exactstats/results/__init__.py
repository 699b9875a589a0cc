"""The results of analyses, from both layers: numbers are `Exact` in one, and float in the other.

Every field of these is public, down to the fields of their parts, unless its name starts with an
underscore.
"""

from exactstats import analyses as _analyses
from exactstats.analyses.adjust.result import Adjustment
from exactstats.analyses.anova.result import Anova, CountAnova
from exactstats.analyses.bands.result import Bands
from exactstats.analyses.correlate.result import SequenceCorrelation
from exactstats.analyses.coverage.result import Coverage
from exactstats.analyses.describe.result import Description
from exactstats.analyses.fit.result import DistributionFit
from exactstats.analyses.gtest.result import GTest, Harmonic, KnownVariance
from exactstats.analyses.harmonic_fit.result import HarmonicFit
from exactstats.analyses.homogeneity.result import Homogeneity
from exactstats.analyses.many.result import ManySeries
from exactstats.analyses.period.result import PeriodSearch
from exactstats.analyses.periodic.result import Periodic
from exactstats.analyses.phase_groups.result import PhaseGroups
from exactstats.analyses.probit.result import Probit
from exactstats.analyses.regress.result import Regression
from exactstats.analyses.result import Analysis as _Analysis

__all__ = [
    "Adjustment",
    "Anova",
    "Bands",
    "CountAnova",
    "Coverage",
    "Description",
    "DistributionFit",
    "GTest",
    "Harmonic",
    "HarmonicFit",
    "Homogeneity",
    "KnownVariance",
    "ManySeries",
    "PeriodSearch",
    "Periodic",
    "PhaseGroups",
    "Probit",
    "Regression",
    "SequenceCorrelation",
]


def __getattr__(name: str) -> type[_Analysis]:
    """Find the result of an analysis that is not named above."""
    for analysis in _analyses.NAMES:
        found = getattr(_analyses.part(analysis, "result"), name, None)
        if isinstance(found, type) and issubclass(found, _Analysis) and found is not _Analysis:
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
