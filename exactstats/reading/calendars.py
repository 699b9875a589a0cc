"""The year, month and day of each row, as columns of their own."""

import datetime
from array import array
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import lru_cache

from exactstats.errors import quoted
from exactstats.reading.body import Cells
from exactstats.reading.limits import FileError
from exactstats.reading.names import MONTH_HEADINGS, YEAR_NAMES, folded, month_number
from exactstats.reading.notes import Notify
from exactstats.reading.rows import Rows
from exactstats.reading.spellings import value_of
from exactstats.reading.time_column import DayColumn

_FIELDS = ("year", "month", "day")
_USUAL_NAMES = (YEAR_NAMES, MONTH_HEADINGS, ("day", "dy", "dd"))


def is_part_of_date(name: str) -> bool:
    return any(folded(name) in usual for usual in _USUAL_NAMES)


def usual_parts(names: Sequence[str]) -> list[int]:
    """Find a column of years, one of months and perhaps one of days, by their names."""
    parts: list[int] = []
    for usual in _USUAL_NAMES:
        found = [index for index, name in enumerate(names) if folded(name) in usual]
        if len(found) != 1:
            break
        parts += found
    if len(parts) < 2:
        raise FileError(
            "--yearly or --monthly needs --calendar to name the date's column or columns, "
            "as in --calendar date or --calendar year,month"
        )
    return parts


class Calendar:
    """Adds the columns year, month and, unless the rows are monthly, day.

    A column that has one of those names is replaced. `holding[i]` lists the columns that hold
    field i: the calendar's own, and then those of the file that repeat it.
    """

    def __init__(
        self,
        names: Sequence[str],
        records: Callable[[], Iterator[Cells]],
        parts: Sequence[int],
        column: DayColumn,
        note: Notify,
    ) -> None:
        self._records, self._width = records, len(names)
        rows = Rows(records, [], [(parts, column)], [], None, note)
        kind = column.scale.kind
        if kind not in ("year-month", "date"):
            raise FileError(f"--calendar needs dates, or years and months; {column.name} is not")
        self.daily = kind != "year-month"
        self._positions = array("i")  # Dates are slow to parse, and the rows are read many times.
        self._vague: dict[int, int] = {}  # how many parts the date on a line has, if not all
        for row in rows:
            if (time := row.times[0]) is None:
                raise FileError(f"line {row.line}: the date is missing")
            self._positions.append(int(time.value))
            if (known := column.known_parts("-".join(time.text.split()))) < 2 + self.daily:
                self._vague[row.line] = known
        self.holding: list[list[int]] = []
        self.names = tuple(names)
        for place, copies in enumerate(self._copies(names, parts)):
            field = _FIELDS[place]
            if field not in map(folded, self.names):
                self.names += (field,)
            own = list(map(folded, self.names)).index(field)
            if own < len(names) and own not in (*copies, *parts):
                note(f"--calendar replaced the column {quoted(names[own])}, which differs from it")
            self.holding.append([own, *sorted(copies - {own})])

    def _copies(self, names: Sequence[str], parts: Sequence[int]) -> list[set[int]]:
        """For each field, the file's columns that may be meant for it, and agree in every row."""
        found = [
            {index for index, name in enumerate(names) if folded(name) in usual}
            | set(parts[place : place + 1])
            for place, usual in enumerate(_USUAL_NAMES[: 2 + self.daily])
        ]
        for (_, cells), position in zip(self._records(), self._positions, strict=True):
            found = [
                {index for index in indices if _meaning(cells[index]) == number}
                for indices, number in zip(found, self._date(position), strict=False)
            ]
            if not any(found):
                break
        return found

    def dated(self, first_month: int = 1) -> Iterator[Cells]:
        """A year that begins in a later month than January is named for that in which it ends."""
        for (line, cells), position in zip(self._records(), self._positions, strict=True):
            cells = [*cells[: self._width], *[""] * (len(self.names) - self._width)]
            year, month, day = self._date(position)
            for columns, number in zip(self.holding[1:], (month, day), strict=False):
                cells[columns[0]] = str(number)
            for index in self.holding[0]:
                cells[index] = str(year + (1 < first_month <= month))
            for columns in self.holding[self._vague.get(line, 3) :]:
                cells[columns[0]] = ""
            yield line, cells

    def _date(self, position: int) -> tuple[int, int, int]:
        if not self.daily:
            year, month = divmod(position, 12)
            return year, month + 1, 1
        date = datetime.date.fromordinal(min(position, datetime.date.max.toordinal()))
        return date.year, date.month, date.day


@lru_cache(maxsize=256)
def _meaning(cell: str) -> Decimal | int | None:
    return month_number(cell) or value_of(cell, ".")
