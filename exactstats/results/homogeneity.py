"""Tests of whether a series comes from one population (Thom 1966, section 1.3)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Generic, NamedTuple

from exactstats.errors import DomainError, unknown
from exactstats.results.base import Analysis, Figure

_TIES = {"drop": 0, "above": 1, "below": -1}
_SIDES = {1: "above", -1: "below", 0: None}


@dataclass(frozen=True, kw_only=True)
class RunTest(Generic[Figure]):
    """The number of runs, against all orders of the same values.

    `p_few` is the chance of no more runs than were seen, and `p_many` of no fewer. `p_value` is
    twice the smaller, and at most 1. `finding` is "few" or "many" if that one is at most `level`.
    """

    runs: int
    expected: Figure
    standard_deviation: Figure
    p_few: Figure
    p_many: Figure
    p_value: Figure
    level: Figure
    finding: str | None


@dataclass(frozen=True, kw_only=True)
class Stretch(Generic[Figure]):
    """A period between breaks, with its `first` and `last` times as they were given."""

    first: str
    last: str
    count: int
    mean: Figure
    standard_deviation: Figure | None


@dataclass(frozen=True, kw_only=True)
class ShiftTest(Generic[Figure]):
    """A two-sided t test, with limits for the difference. `t` is None where it is 0 / 0."""

    standard_error: Figure
    df: Figure
    t: Figure | None
    p_value: Figure | None
    lower: Figure
    upper: Figure


@dataclass(frozen=True, kw_only=True)
class Break(Generic[Figure]):
    """The mean of the period that begins at `time`, less that of the one before.

    Student's test pools the variances of those two periods, and Welch's does not.
    """

    time: str
    difference: Figure
    student: ShiftTest[Figure] | None
    welch: ShiftTest[Figure] | None


@dataclass(frozen=True, kw_only=True)
class MarkedValue(Generic[Figure]):
    """`side` is "above" or "below", or None for a tie that was dropped."""

    time: str
    value: Figure
    side: str | None


@dataclass(frozen=True, kw_only=True)
class Homogeneity(Analysis, Generic[Figure]):
    """The run test about `threshold`, and the t tests of any breaks.

    `threshold_rule` is "median", "given", or "midpoint" for data with only two values. The `tied`
    values equal the threshold, and are among `above` or `below` unless `ties` is "drop". `notes`
    gives the reason for each test that is None.
    """

    count: int
    threshold: Figure
    threshold_rule: str
    ties: str
    above: int
    below: int
    tied: int
    run_test: RunTest[Figure] | None
    confidence: Figure
    periods: tuple[Stretch[Figure], ...]
    breaks: tuple[Break[Figure], ...]
    notes: tuple[str, ...]
    series: tuple[MarkedValue[Figure], ...] = field(repr=False)


class Tally(NamedTuple):
    sides: list[str | None]
    above: int
    below: int
    tied: int
    runs: int


def tally(signs: Sequence[int], ties: str) -> Tally:
    """Count the runs, from the sign of each value's distance from the threshold.

    >>> tally([1, 0, 1, -1], "drop").runs, tally([1, 0, 1, -1], "below").runs
    (2, 4)
    """
    if not isinstance(ties, str) or ties not in _TIES:
        raise DomainError(unknown("rule for ties", str(ties), _TIES))
    marks = [sign or _TIES[ties] for sign in signs]
    kept = [mark for mark in marks if mark]
    runs = bool(kept) + sum(a != b for a, b in pairwise(kept))
    return Tally([_SIDES[m] for m in marks], kept.count(1), kept.count(-1), signs.count(0), runs)


def reasons(counts: Tally, breaks: Sequence[Break[Any]]) -> tuple[str, ...]:
    notes = []
    if not (counts.above and counts.below):
        advice = "; try another threshold or rule for ties" * (counts.tied < len(counts.sides))
        notes.append(f"There is no run test without values on both sides of the threshold{advice}.")
    for shift in breaks:
        if shift.student is None:
            notes.append(f"At {shift.time}, one value on each side gives no variance and no test.")
        elif shift.student.t is None:
            notes.append(f"At {shift.time}, the values on both sides are all equal: t is 0 / 0.")
        elif shift.welch is None:
            notes.append(
                f"At {shift.time}, Welch's test needs two values on each side, and some variance."
            )
    return tuple(notes)
