"""One value for each year, from monthly or daily rows: a climatological series."""

from calendar import monthrange
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from functools import reduce
from itertools import pairwise

from exactstats.errors import quoted
from exactstats.reading.body import Cells
from exactstats.reading.calendars import Calendar
from exactstats.reading.limits import FileError
from exactstats.reading.notes import Notify
from exactstats.reading.number_column import NumberColumn
from exactstats.reading.options import ReadOptions
from exactstats.reading.rows import Rows
from exactstats.reading.selection import Condition
from exactstats.reading.spellings import Ratio, Stored

_EXACTLY = Context(prec=MAX_PREC, Emin=MIN_EMIN, Emax=MAX_EMAX)


class _Summary(Stored):
    number: Decimal


class SummaryColumn(NumberColumn):
    """A column of the records that `Yearly` gives, in which a mean is more than its text."""

    def settle(self, note: Notify) -> None:
        """The file's own cells have had their notes."""

    def convert(self, cells: Sequence[str]) -> Iterable[Decimal | None]:
        pairs = zip(cells, super().convert(cells), strict=True)
        return (cell.number if isinstance(cell, _Summary) else number for cell, number in pairs)


@dataclass
class _Year:
    """The first row of a year, and the numbers of each of its months or days."""

    line: int
    cells: list[str]
    numbers: dict[tuple[int, ...], Sequence[Decimal | None]] = field(default_factory=dict)


class Yearly:
    """Takes the `statistic` over the months or days that `conditions` leave in a year."""

    def __init__(self, statistic: str, calendar: Calendar, conditions: Mapping[int, Condition]):
        self._statistic, self._calendar = statistic, calendar
        self._tests = [
            [conditions[index] for index in columns if index in conditions]
            for columns in calendar.holding
        ]
        self.first_month = max((test.first_month for test in self._tests[1]), default=1)
        self._months = self._passing(1, range(1, 13))

    def within(self, fixed: Sequence[tuple[int, str]]) -> "Yearly":
        """The same for the rows that have these cells, which may leave only one month or day."""
        part = copy(self)
        part._tests = [
            [*tests, *(Condition(field, [c], ".", ReadOptions()) for i, c in fixed if i in columns)]
            for tests, columns, field in zip(
                self._tests, self._calendar.holding, ("year", "month", "day"), strict=False
            )
        ]
        part._months = part._passing(1, range(1, 13))
        return part

    def records(
        self,
        selected: Iterator[Cells],
        rows: Rows,
        summed: Sequence[int],
        constant: Sequence[int],
        note: Notify,
    ) -> list[Cells]:
        """Give a record for each year. `rows` has the numbers of the columns `summed`.

        The cell of a year that lacks a value is blank. The columns `constant` may not vary in it.
        """
        years, records = self._gathered(selected, rows, constant), []
        self._add_absent(years)
        short: dict[int, list[int]] = {index: [] for index in summed}
        for number, year in sorted(years.items()):
            wanted = self._wanted(number)
            for place, index in enumerate(summed):
                values = [v for cells in year.numbers.values() if (v := cells[place]) is not None]
                if len(values) == wanted:
                    summary = self._summary(values)
                    year.cells[index] = cell = _Summary(summary)
                    cell.number = summary
                else:
                    year.cells[index] = ""
                    short[index].append(number)
            records.append((year.line, year.cells))
        self._report(len(years), short, note)
        return records

    def _gathered(
        self, selected: Iterator[Cells], rows: Rows, constant: Sequence[int]
    ) -> dict[int, _Year]:
        names, holding = self._calendar.names, self._calendar.holding
        years: dict[int, _Year] = {}
        for (line, cells), row in zip(selected, rows, strict=True):
            if not all(cells[columns[0]] for columns in holding):
                raise FileError(f"line {line}: --yearly needs the whole date")
            number, *within = (int(cells[columns[0]]) for columns in holding)
            year = years.setdefault(number, _Year(line, cells))
            if tuple(within) in year.numbers:
                unit = "day" if self._calendar.daily else "month"
                raise FileError(f"line {line}: the {unit} occurs twice, and --yearly needs it once")
            if not all(value is None or value.is_finite() for value in row.numbers):
                raise FileError(f"line {line}: --yearly needs finite values")
            for index in constant:
                if cells[index] != year.cells[index]:
                    raise FileError(
                        f"line {line}: column {quoted(names[index])} varies within a year; "
                        "with --yearly, the time is the column year"
                    )
            year.numbers[tuple(within)] = row.numbers
        return years

    def _add_absent(self, years: dict[int, _Year]) -> None:
        """A year with no rows is a gap, so that those on either side are not made neighbours."""
        for before, after in pairwise(sorted(years)):
            for number in filter(self._wanted, self._passing(0, range(before + 1, after))):
                cells = [""] * len(self._calendar.names)
                for index in self._calendar.holding[0]:
                    cells[index] = str(number)
                years[number] = _Year(years[after].line, cells)

    def _passing(self, field: int, numbers: range) -> list[int]:
        """The years, months or days that the conditions leave."""
        return [n for n in numbers if all(test.matches(str(n)) for test in self._tests[field])]

    def _wanted(self, year: int) -> int:
        """Count the rows that a complete year has."""
        if not self._calendar.daily:
            return len(self._months)
        lengths = (monthrange(year - (1 < self.first_month <= m), m)[1] for m in self._months)
        return sum(len(self._passing(2, range(1, length + 1))) for length in lengths)

    def _summary(self, values: Sequence[Decimal]) -> Decimal:
        extremes: dict[str, Callable[[Sequence[Decimal]], Decimal]] = {"max": max, "min": min}
        if self._statistic in extremes:
            return extremes[self._statistic](values)
        total = reduce(_EXACTLY.add, values)
        if self._statistic == "total":
            return total
        return Ratio.of(total, Decimal(len(values)))

    def _report(self, count: int, short: Mapping[int, list[int]], note: Notify) -> None:
        unit = "day" if self._calendar.daily else "month"
        note(f"took each year's {self._statistic} of the {unit}s selected")
        if self.first_month > 1:
            note(f"began each year in month {self.first_month}, and named it for its end")
        elif {1, 12} <= set(self._months) and len(self._months) < 12:
            note("took December with the January before it; for a winter, give a range: Dec..Feb")
        for index, years in short.items():
            name = quoted(self._calendar.names[index])
            if len(years) == count:
                raise FileError(
                    f"no year has {name} for every {unit}; "
                    "select part of the year as in --where month=6..8"
                )
            if years:
                listed = ", ".join(map(str, years[:6])) + ", ..." * (len(years) > 6)
                note(f"{len(years):,} of {count:,} years lack a {unit} of {name}: {listed}")
