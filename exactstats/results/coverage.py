"""The chance that limits for a binomial proportion hold the true p."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

from exactstats.errors import CallError, DomainError, unknown
from exactstats.results.base import Analysis, Figure

METHODS = ("clopper-pearson", "wald", "wilson", "agresti-coull", "jeffreys")
POINTS = ("0.01", "0.05", "0.1", "0.2", "0.3", "0.4", "0.5")
MOST_TRIALS = 2000

BROKEN = (
    "The least coverage is not given: at some p the counts whose limits hold it are not "
    "consecutive, so the least need not lie beside a limit."
)


@dataclass(frozen=True, kw_only=True)
class Interval(Generic[Figure]):
    """The limits from `k` successes, held within 0 and 1. Both ends belong to the interval."""

    k: int
    lower: Figure
    upper: Figure


@dataclass(frozen=True, kw_only=True)
class CoveredPoint(Generic[Figure]):
    p: Figure
    coverage: Figure


@dataclass(frozen=True, kw_only=True)
class LeastCoverage(Generic[Figure]):
    """The greatest lower bound of the coverage over 0 < p < 1.

    It is approached from the `side`, "below" or "above", of `p`: the lowest such point, or None if
    two could not be told apart. `meets_confidence` says whether it is at least the nominal level,
    and is None if that could not be decided.
    """

    coverage: Figure
    p: Figure | None
    side: str | None
    meets_confidence: bool | None


@dataclass(frozen=True, kw_only=True)
class Coverage(Analysis, Generic[Figure]):
    """The coverage of a method, or of limits that were "given", in `n` trials.

    `notes` gives the reason for each figure that is None.
    """

    n: int
    method: str
    confidence: Figure
    least: LeastCoverage[Figure] | None
    points: tuple[CoveredPoint[Figure], ...]
    notes: tuple[str, ...]
    limits: tuple[Interval[Figure], ...] = field(repr=False)


def chosen_method(method: str | None, lower: Any, upper: Any) -> str:
    if lower is None and upper is None:
        name = METHODS[0] if method is None else str(method).lower().replace("_", "-")
        if name not in METHODS:
            raise DomainError(unknown("method", str(method), METHODS))
        return name
    if lower is None or upper is None or method is not None:
        raise CallError("give either a method, or both the lower and the upper limits")
    return "given"


def trials(n: Any, lower: Sequence[Any], upper: Sequence[Any]) -> int:
    """Count the trials from the limits for k = 0 to n."""
    if len(lower) != len(upper) or not 1 < len(lower) <= MOST_TRIALS + 1:
        raise DomainError(
            f"give both limits for each k from 0 to n, with n from 1 to {MOST_TRIALS:,}, "
            f"not {len(lower):,} lower and {len(upper):,} upper"
        )
    if n is not None and n != len(lower) - 1:
        raise DomainError(f"there are limits for k from 0 to {len(lower) - 1}, but n is {n}")
    return len(lower) - 1
