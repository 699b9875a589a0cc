"""One value for each year or each month, from finer rows: a climatological series."""

from calendar import monthrange
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from functools import reduce
from itertools import pairwise, product

from exactstats.errors import counted, quoted
from exactstats.reading.body import Cells
from exactstats.reading.calendars import Calendar
from exactstats.reading.limits import FileError
from exactstats.reading.notes import Notify
from exactstats.reading.number_column import NumberColumn
from exactstats.reading.options import ReadOptions
from exactstats.reading.rows import Rows
from exactstats.reading.selection import Condition
from exactstats.reading.spellings import Ratio, Stored

_Key = tuple[int, ...]
"""A year, and perhaps a month and a day."""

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
class _Span:
    """The first row of a year or a month, and the numbers of each of its months or days."""

    line: int
    cells: list[str]
    numbers: dict[_Key, Sequence[Decimal | None]] = field(default_factory=dict)


class Yearly:
    """Takes a statistic over the months or days that `conditions` leave in a year, or in a month.

    The first `depth` fields of the calendar name such a span.
    """

    def __init__(
        self, options: ReadOptions, calendar: Calendar, conditions: Mapping[int, Condition]
    ):
        self._statistic, self._calendar = options.yearly or options.monthly or "", calendar
        self.depth, self._max_gaps = 1 + bool(options.monthly), options.max_gaps
        self._span, self._unit = ("year", "month")[self.depth - 1], ("month", "day")[calendar.daily]
        self._flag = f"--{self._span}ly"
        if self._span == self._unit:
            raise FileError("--monthly needs daily rows, and these are monthly already")
        self._tests = [
            [conditions[index] for index in columns if index in conditions]
            for columns in calendar.holding
        ]
        firsts = (test.first_month for test in self._tests[1] if options.yearly)
        self.first_month = max(firsts, default=1)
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
        """Give a record for each span. `rows` has the numbers of the columns `summed`.

        The cell of a span with too many gaps is blank. The columns `constant` may not vary in it.
        """
        spans, records = self._gathered(selected, rows, constant), []
        self._add_absent(spans)
        gaps: dict[int, dict[_Key, bool]] = {index: {} for index in summed}  # Whether it is kept.
        for key, span in sorted(spans.items()):
            wanted = self._wanted(key)
            for place, index in enumerate(summed):
                values = [v for cells in span.numbers.values() if (v := cells[place]) is not None]
                kept = len(values) >= max(1, wanted - self._max_gaps)
                if len(values) < wanted:
                    gaps[index][key] = kept
                span.cells[index] = ""
                if kept:
                    summary = self._summary(values)
                    span.cells[index] = cell = _Summary(summary)
                    cell.number = summary
            records.append((span.line, span.cells))
        self._report(len(spans), gaps, note)
        return records

    def _gathered(
        self, selected: Iterator[Cells], rows: Rows, constant: Sequence[int]
    ) -> dict[_Key, _Span]:
        names, holding, flag = self._calendar.names, self._calendar.holding, self._flag
        spans: dict[_Key, _Span] = {}
        for (line, cells), row in zip(selected, rows, strict=True):
            if not all(cells[columns[0]] for columns in holding):
                raise FileError(f"line {line}: {flag} needs the whole date")
            date = tuple(int(cells[columns[0]]) for columns in holding)
            span = spans.setdefault(date[: self.depth], _Span(line, cells))
            if date in span.numbers:
                raise FileError(
                    f"line {line}: the {self._unit} occurs twice, and {flag} needs it once"
                )
            if not all(value is None or value.is_finite() for value in row.numbers):
                raise FileError(f"line {line}: {flag} needs finite values")
            for index in constant:
                if cells[index] != span.cells[index]:
                    time = ("the column year", "the columns year,month")[self.depth - 1]
                    raise FileError(
                        f"line {line}: column {quoted(names[index])} varies within a {self._span}; "
                        f"with {flag}, the time is {time}"
                    )
            span.numbers[date] = row.numbers
        return spans

    def _add_absent(self, spans: dict[_Key, _Span]) -> None:
        """A span with no rows is a gap, so that those on either side are not made neighbours."""
        for before, after in pairwise(sorted(spans)):
            years = self._passing(0, range(before[0], after[0] + 1))
            for key in product(*[years, self._months][: self.depth]):
                if before < key < after and self._wanted(key):
                    cells = [""] * len(self._calendar.names)
                    for number, columns in zip(key, self._calendar.holding, strict=False):
                        for index in columns:
                            cells[index] = str(number)
                    spans[key] = _Span(spans[after].line, cells)

    def _passing(self, field: int, numbers: range) -> list[int]:
        """The years, months or days that the conditions leave."""
        return [n for n in numbers if all(test.matches(str(n)) for test in self._tests[field])]

    def _wanted(self, key: _Key) -> int:
        """Count the rows that a complete span has."""
        year, months = key[0], key[1:] or self._months
        if not self._calendar.daily:
            return len(months)
        lengths = (monthrange(year - (1 < self.first_month <= m), m)[1] for m in months)
        return sum(len(self._passing(2, range(1, length + 1))) for length in lengths)

    def _summary(self, values: Sequence[Decimal]) -> Decimal:
        extremes: dict[str, Callable[[Sequence[Decimal]], Decimal]] = {"max": max, "min": min}
        if self._statistic in extremes:
            return extremes[self._statistic](values)
        total = reduce(_EXACTLY.add, values)
        if self._statistic == "total":
            return total
        return Ratio.of(total, Decimal(len(values)))

    def _report(self, count: int, gaps: Mapping[int, Mapping[_Key, bool]], note: Notify) -> None:
        span, unit, allowed = self._span, self._unit, self._max_gaps
        note(f"took each {span}'s {self._statistic} of the {unit}s selected")
        if self.first_month > 1:
            note(f"began each year in month {self.first_month}, and named it for its end")
        elif span == "year" and {1, 12} <= set(self._months) and len(self._months) < 12:
            note("took December with the January before it; for a winter, give a range: Dec..Feb")
        lack = f"over {counted(allowed, unit)}" if allowed else f"a {unit}"
        for index, found in gaps.items():
            name = quoted(self._calendar.names[index])
            kept, short = ([key for key in found if found[key] is way] for way in (True, False))
            if len(short) == count:
                raise FileError(
                    f"no {span} has {name} for every {unit}{f' but {allowed}' * bool(allowed)}; "
                    "select part of the year as in --where month=6..8, or raise --max-gaps"
                )
            if short:
                note(f"{len(short):,} of {count:,} {span}s lack {lack} of {name}: {_listed(short)}")
            if kept:
                low = ", so their totals may be low" * (self._statistic == "total")
                note(f"kept {counted(len(kept), span)} with gaps in {name}{low}: {_listed(kept)}")


def _listed(keys: Sequence[_Key]) -> str:
    dates = ("-".join(f"{number:02}" for number in key) for key in keys[:6])
    return ", ".join(dates) + ", ..." * (len(keys) > 6)
