"""Statistical functions with proved digits.

`exact` gives proved values, `numeric` the same functions in float64, `symbolic` the algebra behind
them, and `multiprecision` that algebra's values by mpmath. Each is imported on first use.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from exactstats._moved import Aliases
from exactstats.errors import DomainError, ExactstatsError, PrecisionError

if TYPE_CHECKING:
    from exactstats import exact, multiprecision, numeric, symbolic
    from exactstats.definitions import define, load_definitions

__version__ = "0.1.0"
__all__ = [
    "DomainError",
    "ExactstatsError",
    "PrecisionError",
    "define",
    "exact",
    "load_definitions",
    "multiprecision",
    "numeric",
    "symbolic",
]

_PUBLIC_MODULES = (
    "catalog",
    "exact",
    "multiprecision",
    "numeric",
    "papers",
    "reading",
    "reports",
    "results",
    "strategies",
    "survey",
    "symbolic",
    "tables",
    "validate",
)

sys.meta_path.insert(0, Aliases())


def __getattr__(name: str) -> Any:
    if name in ("define", "load_definitions"):
        return getattr(import_module("exactstats.definitions"), name)
    if name in _PUBLIC_MODULES:
        return import_module(f"exactstats.{name}")
    raise AttributeError(f"module 'exactstats' has no attribute {name!r}")
