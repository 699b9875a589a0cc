"""Where each analysis lives, so that it is imported only when it is used.

An analysis has one name as a command and in both layers, and one module name in the `analyses`
package of each.
"""

from importlib import import_module
from typing import Any

ANALYSES = {
    "gtest": "spectrum",
    "regress": "regression",
    "anova": "variance",
    "periodic": "periodic",
    "probit": "probit",
    "describe": "description",
    "homogeneity": "homogeneity",
    "adjust": "adjustment",
    "correlate": "correlation",
    "bands": "bands",
    "coverage": "coverage",
    "fit": "fitting",
    "period": "period",
    "harmonic_fit": "harmonics",
    "phase_groups": "grouping",
}

SCANS = {"harmonic_scan": "scans", "anova_scan": "scans"}
"""Parts of the period search that only the float64 layer has."""


def load(package: str, name: str, homes: dict[str, str] = ANALYSES) -> Any:
    if name not in homes:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return getattr(import_module(f"{package}.analyses.{homes[name]}"), name)
