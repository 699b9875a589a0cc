"""The description of one series: its moments, classes and empirical distribution."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic

from exactstats.analyses.describe.result import FrequencyClass
from exactstats.analyses.front import Layer, Number, Numbers, Rational, Values
from exactstats.analyses.inputs import (
    complete,
    whole_number,
)
from exactstats.analyses.inputs.chronology import LONG
from exactstats.analyses.inputs.missing import CompleteRows
from exactstats.analyses.inputs.options import RETURN_PERIOD, orders, truth
from exactstats.analyses.result import Caution
from exactstats.catalog import LEVEL, POSITIVE
from exactstats.errors import CallError, DomainError

QUANTILES = ("0.1", "0.25", "0.5", "0.75", "0.9")
MOST_RANKS = 200_000

_SORTED = Caution(
    "The values are in order of size. Unless that is also the order of time, their "
    "autocorrelation says nothing."
)
ESTIMATORS = ("mean", "median", "standard deviation", "mean deviation x sqrt(pi/2)")
_USUAL_CLASSES = 20
_MOST_CLASSES = 10_000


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
        raise DomainError(
            f"that width gives more than the limit of {_MOST_CLASSES:,} classes; widen it"
        )
    edge = first(width)
    return [edge + place * width for place in range(count(width) + 1)]


def fullest(classes: Sequence[FrequencyClass[Any]]) -> list[int]:
    """The places of the classes with the highest frequency."""
    most = max(each.frequency for each in classes)
    return [place for place, each in enumerate(classes) if each.frequency == most]


def reasons(
    count: int, *, constant: bool, zero_mean: bool, ordered: bool, beyond: bool, by_size: bool
) -> tuple[str, ...]:
    """Say why the figures that are None do not exist, and warn of a sorted series."""
    varies = not constant
    found = {
        _SORTED: ordered and by_size and count >= LONG,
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


@dataclass(frozen=True, kw_only=True)
class Plan(Generic[Rational]):
    """The checked arguments. `quantiles` include those of the return periods."""

    y: list[Any]
    confidence: Rational
    quantiles: list[Rational]
    at: list[Rational]
    between: list[tuple[Rational, Rational]]
    efficiency: bool
    skew_effect: bool
    supposed: tuple[Rational, Rational] | None
    """A skewness and a kurtosis to take in the place of the sample's."""
    width: Rational | None
    start: Rational | None
    ranks: int
    ordered: bool
    orders: range


@CompleteRows(("y",), remark="The autocorrelation closes up any gap.")
def plan(
    layer: Layer[Rational],
    /,
    y: Values,
    *,
    quantiles: Numbers = QUANTILES,
    return_periods: Numbers = (),
    at: Numbers = (),
    between: Any = (),
    efficiency: bool = False,
    skew_effect: bool = False,
    skewness: Number | None = None,
    kurtosis: Number | None = None,
    width: Number | None = None,
    start: Number | None = None,
    ranks: int = 10000,
    ordered: bool = True,
    moments: int | None = None,
    confidence: Number = "0.95",
) -> Plan[Rational]:
    """Give the moments, frequency table and empirical distribution of `y`.

    `quantiles` and `return_periods` ask for values, and `at` for probabilities. The classes have
    the `width` given and begin at `start`. The empirical distribution lists at most `ranks` values.
    If `y` is not `ordered` as it was observed, it has no autocorrelation. `moments` is the
    highest order of the central moments to give.

    `between` is a pair of values or several, for the probability between them. `efficiency`
    compares the median with the mean, and the mean deviation with s. `skew_effect` gives the true
    confidence of the mean's limits, at the sample's shape or at a `skewness` and excess `kurtosis`.
    """
    supposed = None
    if skewness is not None or kurtosis is not None:
        if skewness is None or kurtosis is None:
            raise CallError("give both skewness and kurtosis, or neither")
        supposed = layer.number(skewness, "skewness"), layer.number(kurtosis, "kurtosis")
        if supposed[1] < supposed[0] ** 2 - 2:
            raise DomainError("no distribution has an excess kurtosis below skewness**2 - 2")
    periods = layer.several(return_periods, "return_periods", "a return period", RETURN_PERIOD)
    return Plan(
        confidence=layer.number(confidence, "confidence", LEVEL),
        quantiles=layer.several(quantiles, "quantiles", "a quantile", LEVEL)
        + [1 - 1 / period for period in periods],
        at=layer.several(at, "at", "at"),
        between=layer.intervals(between, "between"),
        efficiency=truth(efficiency, "efficiency"),
        skew_effect=truth(skew_effect, "skew_effect") or supposed is not None,
        supposed=supposed,
        ordered=truth(ordered, "ordered"),
        orders=orders(moments),
        ranks=whole_number(ranks, "ranks", 2, MOST_RANKS),
        y=complete(y, "y"),
        width=layer.optional(width, "width", POSITIVE),
        start=layer.optional(start, "start"),
    )
