"""The series that `correlate` takes, its limits and its notes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from exactstats.errors import DomainError, quoted

MOST_SERIES = 400
MOST_TESTED = 50
"""With more series than this, the correlations have no p-values or limits."""


def named(series: Any) -> dict[str, Any]:
    """Take a mapping, a data frame, an array with a column for each series, or a list of series."""
    if isinstance(series, Mapping) or hasattr(series, "columns"):
        pairs = [(str(name), series[name]) for name in getattr(series, "columns", series)]
    elif isinstance(series, str | bytes) or not isinstance(series, Iterable):
        raise DomainError(f"y must be several series, not {quoted(series)}")
    elif getattr(series, "ndim", 2) != 2:
        raise DomainError("y must have two dimensions, with a column for each series")
    else:
        columns = getattr(series, "T", series)
        pairs = [(f"series {place}", column) for place, column in enumerate(columns, start=1)]
    if not 2 <= len(pairs) <= MOST_SERIES:
        raise DomainError(f"give from 2 to {MOST_SERIES} series, not {len(pairs):,}")
    if len(dict(pairs)) < len(pairs):
        raise DomainError("two of the series have the same name")
    return dict(pairs)


def checked_length(columns: Mapping[str, Sequence[Any]], weights: Sequence[Any]) -> int:
    (first, count), *others = ((name, len(column)) for name, column in columns.items())
    for name, other in others:
        if other != count:
            raise DomainError(f"{name} has {other:,} values, but {first} has {count:,}")
    if count < 2:
        raise DomainError(f"a variance needs at least 2 values in each series, not {count}")
    if len(weights) != len(columns):
        raise DomainError(
            f"give one weight for each of the {len(columns)} series, not {len(weights)}"
        )
    return count


def reasons(count: int, varies: Mapping[str, bool], degenerate: bool) -> tuple[str, ...]:
    constant = [name for name, flag in varies.items() if not flag]
    names = ", ".join(constant[:5]) + ", ..." * (len(constant) > 5)
    found = {
        f"A constant series has no correlation: {names}.": bool(constant),
        "The p-value of a correlation needs 3 years, and its limits 4.": count < 4,
        f"P-values and limits are given for up to {MOST_TESTED} series.": len(varies) > MOST_TESTED,
        "The linear function is constant, so all its probability is at its mean.": degenerate,
    }
    return tuple(note for note, applies in found.items() if applies)
