"""The count of runs, and the notes of `homogeneity`."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from exactstats.errors import DomainError, unknown
from exactstats.results.homogeneity import (
    MeanShift,
)

_TIES = {"drop": 0, "above": 1, "below": -1}
_SIDES = {1: "above", -1: "below", 0: None}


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


def reasons(counts: Tally, breaks: Sequence[MeanShift[Any]]) -> tuple[str, ...]:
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
