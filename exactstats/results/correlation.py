"""Correlations between series, and the variance of linear functions of them (Thom 1966, 3.2.1)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

from exactstats.errors import DomainError, quoted
from exactstats.results.base import Analysis, Figure

MOST_SERIES = 400
MOST_TESTED = 50
"""With more series than this, the correlations have no p-values or limits."""


@dataclass(frozen=True, kw_only=True)
class Component(Generic[Figure]):
    """One series, and its weight in the linear function."""

    name: str
    weight: Figure
    mean: Figure
    variance: Figure
    standard_deviation: Figure


@dataclass(frozen=True, kw_only=True)
class CorrelatedPair(Generic[Figure]):
    """Two series that stand `lag` places apart.

    The two-sided p-value is from Student's t, and the limits are from Fisher's z.
    """

    first: str
    second: str
    lag: int
    covariance: Figure
    correlation: Figure | None
    p_value: Figure | None
    lower: Figure | None
    upper: Figure | None


@dataclass(frozen=True, kw_only=True)
class Combination(Generic[Figure]):
    """A linear function of the series, formed for each year.

    `uncorrelated_variance` leaves the covariances out. `variance_of_mean` is that of a mean over
    `Correlation.years` independent years, and `standard_error` its root.
    """

    mean: Figure
    variance: Figure
    standard_deviation: Figure
    uncorrelated_variance: Figure
    variance_of_mean: Figure
    standard_error: Figure


@dataclass(frozen=True, kw_only=True)
class NormalPoint(Generic[Figure]):
    """A value, and the chance of a smaller one if the linear function is normal."""

    value: Figure
    probability: Figure


@dataclass(frozen=True, kw_only=True)
class Correlation(Analysis, Generic[Figure]):
    """`count` years of several series. Variances and covariances are on `count` - 1.

    `linear` is the weighted sum plus `constant`, to which `probabilities` and `quantiles` refer.
    `notes` gives the reason for each figure that is None.
    """

    count: int
    years: int
    confidence: Figure
    constant: Figure
    series: tuple[Component[Figure], ...]
    sum: Combination[Figure]
    average: Combination[Figure]
    linear: Combination[Figure]
    probabilities: tuple[NormalPoint[Figure], ...]
    quantiles: tuple[NormalPoint[Figure], ...]
    notes: tuple[str, ...]
    pairs: tuple[CorrelatedPair[Figure], ...] = field(repr=False)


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
