"""The rows of an analysis of variance."""

from dataclasses import dataclass, field
from typing import Generic

from exactstats.analyses.result import UNLESS_EMPTY, Figure


@dataclass(frozen=True, kw_only=True)
class Source(Generic[Figure]):
    """One source of variation. `f` is infinite over an error of 0, and None if both are 0.

    Where there is a choice, `error` names the source that it is tested against.
    """

    source: str
    df: int
    sum_of_squares: Figure
    mean_square: Figure | None = None
    f: Figure | None = None
    p_value: Figure | None = None
    error: str | None = field(default=None, metadata=UNLESS_EMPTY)
