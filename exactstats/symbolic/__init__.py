"""Definitions, and the algebra that SymPy derives from them.

Each module is imported on first use. The theorems in `proofs/` check what these modules return.
"""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from exactstats.symbolic import (
        binomial_limits,
        climatology,
        definitions,
        derivations,
        estimators,
        fisher_g,
        least_squares,
        mean_squares,
        order_statistics,
        orthogonality,
        periodic,
        periods,
        poisson_limits,
        quadratic_forms,
        runs,
        transformations,
    )

__all__ = [
    "binomial_limits",
    "climatology",
    "definitions",
    "derivations",
    "estimators",
    "fisher_g",
    "least_squares",
    "mean_squares",
    "order_statistics",
    "orthogonality",
    "periodic",
    "periods",
    "poisson_limits",
    "quadratic_forms",
    "runs",
    "transformations",
]


def __getattr__(name: str) -> ModuleType:
    if name in __all__:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
