"""The results of analyses, from both layers: figures are `Exact` in one, and float in the other.

Every field of these is public, down to the fields of their parts, unless its name starts with an
underscore. Each class is imported on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from exactstats.results.adjustment import Adjustment
    from exactstats.results.bands import Bands
    from exactstats.results.correlation import SequenceCorrelation
    from exactstats.results.counts import CountAnova
    from exactstats.results.coverage import Coverage
    from exactstats.results.description import Description
    from exactstats.results.fitting import DistributionFit
    from exactstats.results.grouping import PhaseGroups
    from exactstats.results.harmonics import HarmonicFit
    from exactstats.results.homogeneity import Homogeneity
    from exactstats.results.period import PeriodSearch
    from exactstats.results.periodic import Periodic
    from exactstats.results.probit import Probit
    from exactstats.results.regression import Regression
    from exactstats.results.spectrum import GTest, Harmonic, KnownVariance
    from exactstats.results.variance import Anova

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
    "PeriodSearch",
    "Periodic",
    "PhaseGroups",
    "Probit",
    "Regression",
    "SequenceCorrelation",
]

_HOMES = {
    "Adjustment": "adjustment",
    "Anova": "variance",
    "Bands": "bands",
    "CountAnova": "counts",
    "Coverage": "coverage",
    "Description": "description",
    "DistributionFit": "fitting",
    "GTest": "spectrum",
    "Harmonic": "spectrum",
    "HarmonicFit": "harmonics",
    "Homogeneity": "homogeneity",
    "KnownVariance": "spectrum",
    "PeriodSearch": "period",
    "Periodic": "periodic",
    "PhaseGroups": "grouping",
    "Probit": "probit",
    "Regression": "regression",
    "SequenceCorrelation": "correlation",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
