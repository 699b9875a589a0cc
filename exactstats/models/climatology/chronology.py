"""A record put in order of time, and cut into periods at known breaks."""

import datetime
from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeAlias

from exactstats.errors import DomainError

Placing: TypeAlias = Callable[[Sequence[Any]], tuple[list[Fraction], str | None]]
"""Puts times on one scale, as `series.positions` does."""

MOST_VALUES = 200_000


def written(time: Any) -> str:
    return str(time).removesuffix(" 00:00:00")[:40]


def _with_clock(time: Any) -> Any:
    return datetime.datetime.combine(time, datetime.time()) if type(time) is datetime.date else time


class Chronology:
    """`order` sorts the rows. `times` and `labels` are in that order, and `marks` on that scale.

    `marks` are further times, such as breaks. Without `given` times, the rows count from 1.
    """

    def __init__(
        self, given: Sequence[Any] | None, count: int, marks: Sequence[Any], place: Placing
    ) -> None:
        if not count:
            raise DomainError("y has no values")
        if count > MOST_VALUES:
            raise DomainError(f"{count:,} values are past the limit of {MOST_VALUES:,}")
        given = range(1, count + 1) if given is None else given
        self.dated = place([given[0]])[1] is not None
        for mark in marks:
            if (place([mark])[1] is not None) != self.dated:
                kind = "date" if self.dated else "number"
                raise DomainError(f"{written(mark)} must be a {kind}, as the times are")
        times = place([_with_clock(time) for time in (*given, *marks)])[0]
        self.order = sorted(range(count), key=times.__getitem__)
        self.times = [times[row] for row in self.order]
        self.labels = [written(given[row]) for row in self.order]
        self.marks, self._names = times[count:], [written(mark) for mark in marks]
        for label, (time, following) in zip(self.labels, pairwise(self.times), strict=False):
            if time == following:
                raise DomainError(f"the time {label} occurs twice; select one value for each time")

    def cut(self, breaks: int) -> list[range]:
        """Cut the sorted rows at the first `breaks` marks. A mark's own time begins a period."""
        starts: dict[int, str] = {}
        for mark, name in zip(self.marks[:breaks], self._names, strict=False):
            start = bisect_left(self.times, mark)
            if not 0 < start < len(self.times):
                raise DomainError(
                    f"the break at {name} must come after the first time, {self.labels[0]}, "
                    f"and not after the last, {self.labels[-1]}"
                )
            if start in starts:
                raise DomainError(f"no value lies between the breaks at {starts[start]} and {name}")
            starts[start] = name
        return [range(*ends) for ends in pairwise([0, *sorted(starts), len(self.times)])]
