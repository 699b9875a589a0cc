"""The description of one series (Thom 1966, sections 1.1, 1.2, 2.2 and 2.3)."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Generic

from exactstats.errors import DomainError
from exactstats.results.base import Analysis, Figure

QUANTILES = ("0.1", "0.25", "0.5", "0.75", "0.9")
MOST_RANKS = 200_000

_USUAL_CLASSES = 20
_MOST_CLASSES = 10_000


@dataclass(frozen=True, kw_only=True)
class FrequencyClass(Generic[Figure]):
    """The values from `lower` up to, but not including, `upper`."""

    lower: Figure
    upper: Figure
    frequency: int
    relative_frequency: Figure


@dataclass(frozen=True, kw_only=True)
class EmpiricalPoint(Generic[Figure]):
    """A point on the line that joins the ordered values. None is beyond its ends.

    `probability` is that of a smaller value, and `return_period` is 1 / (1 - probability).
    """

    value: Figure | None
    probability: Figure | None
    return_period: Figure | None


@dataclass(frozen=True, kw_only=True)
class RankedValue(Generic[Figure]):
    """The value of a `rank` m from the smallest, with the probability m / (n + 1)."""

    rank: int
    value: Figure
    probability: Figure
    return_period: Figure


@dataclass(frozen=True, kw_only=True)
class Shape(Generic[Figure]):
    """Measures that do not depend on the origin or the unit. Each kurtosis is an excess over 3.

    With m_r the mean r-th power of the deviations, and s the standard deviation on n - 1:
    `skewness` and `kurtosis` are Thom's m_3 / s**3 and m_4 / s**4 - 3. The `moment` forms have m_2
    for s**2, as SciPy's do. The `adjusted` forms are Fisher's, as spreadsheets give them.
    """

    skewness: Figure
    kurtosis: Figure
    moment_skewness: Figure
    moment_kurtosis: Figure
    adjusted_skewness: Figure | None
    adjusted_kurtosis: Figure | None
    mean_deviation_ratio: Figure
    skewness_of_mean: Figure
    kurtosis_of_mean: Figure


@dataclass(frozen=True, kw_only=True)
class Description(Analysis, Generic[Figure]):
    """A series described. `notes` gives the reason for each figure that is None.

    `lower` and `upper` are limits of the mean by Student's t, and the `normal` pair those by the
    normal distribution. `autocorrelation` is at lag 1.
    """

    count: int
    mean: Figure
    median: Figure
    minimum: Figure
    maximum: Figure
    range: Figure
    variance: Figure | None
    standard_deviation: Figure | None
    mean_deviation: Figure
    coefficient_of_variation: Figure | None
    autocorrelation: Figure | None
    shape: Shape[Figure] | None
    standard_error: Figure | None
    confidence: Figure
    lower: Figure | None
    upper: Figure | None
    normal_lower: Figure | None
    normal_upper: Figure | None
    quantiles: tuple[EmpiricalPoint[Figure], ...]
    probabilities: tuple[EmpiricalPoint[Figure], ...]
    notes: tuple[str, ...]
    classes: tuple[FrequencyClass[Figure], ...] = field(repr=False)
    empirical: tuple[RankedValue[Figure], ...] = field(repr=False)


def class_edges(
    low: Fraction, high: Fraction, width: Fraction | None, start: Fraction | None, whole: bool
) -> list[Fraction]:
    """Divide the values from `low` to `high` into classes. `whole` says that all are integers.

    >>> [int(edge) for edge in class_edges(Fraction(18), Fraction(250), None, None, True)]
    [0, 20, 40, 60, 80, 100, 120, 140, 160, 180, 200, 220, 240, 260]
    """
    if start is not None and start > low:
        raise DomainError("start must not be above the smallest value")

    def first(step: Fraction) -> Fraction:
        return low // step * step if start is None else start

    def count(step: Fraction) -> int:
        return (high - first(step)) // step + 1

    if width is None:
        span = high - (low if start is None else start)
        decade = math.floor(math.log10(span.numerator or 100) - math.log10(span.denominator)) - 2
        decade = max(decade, 0) if whole else decade
        steps = (m * Fraction(10) ** e for e in range(decade, decade + 4) for m in (1, 2, 5))
        width = next(step for step in steps if count(step) <= _USUAL_CLASSES)
    if count(width) > _MOST_CLASSES:
        raise DomainError(f"that width gives more than the limit of {_MOST_CLASSES:,} classes")
    edge = first(width)
    return [edge + place * width for place in range(count(width) + 1)]


def reasons(
    count: int, *, constant: bool, zero_mean: bool, ordered: bool, beyond: bool
) -> tuple[str, ...]:
    """Say why the figures that are None do not exist."""
    varies = not constant
    found = {
        "One value has no variance, and so no shape and no limits.": count == 1,
        "The values are all equal, so they have no shape and no autocorrelation.": constant
        and count > 1,
        "The adjusted skewness needs 3 values, and the adjusted kurtosis 4.": varies and count < 4,
        "The mean is 0, so there is no coefficient of variation.": zero_mean and count > 1,
        "The values are not in their order, so they have no autocorrelation.": varies
        and not ordered,
        "The record gives no estimate beyond its extremes, whose probabilities are "
        f"1/{count + 1} and {count}/{count + 1}.": beyond,
    }
    return tuple(note for note, applies in found.items() if applies)
