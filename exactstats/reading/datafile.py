"""A file that has been opened: finding its columns and selecting its rows."""

import os
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from difflib import get_close_matches
from functools import cached_property, partial
from itertools import chain
from typing import Literal

from exactstats.errors import quoted
from exactstats.reading.body import Body, Cells
from exactstats.reading.calendars import Calendar, is_part_of_date, usual_parts
from exactstats.reading.cell_kinds import is_value, split_unit
from exactstats.reading.label_column import LabelColumn
from exactstats.reading.limits import FileError
from exactstats.reading.month_grid import find_grid
from exactstats.reading.names import folded, stem
from exactstats.reading.notes import Notify, once
from exactstats.reading.number_column import NumberColumn
from exactstats.reading.options import ReadOptions, is_code
from exactstats.reading.rows import Rows
from exactstats.reading.selection import ADVICE, Condition, surveyed_condition
from exactstats.reading.source import open_source
from exactstats.reading.spellings import is_missing, is_number
from exactstats.reading.summaries import Summaries
from exactstats.reading.table import FileTable, open_table
from exactstats.reading.time_column import DayColumn, TimeColumn
from exactstats.reading.yearly import SummaryColumn, Yearly

_DEFAULTS = ReadOptions()


def read(
    source: str | os.PathLike[str],
    options: ReadOptions = _DEFAULTS,
    *,
    notify: Callable[[str], object] | None = None,
) -> "DataFile":
    """Open a file, or standard input for "-", and find its table.

    `notify` is given each one-line note of what was skipped or assumed, once.
    """
    note = once(notify)
    return DataFile(open_table(open_source(source), options, note), options, note)


class DataFile:
    """A table in a file, as `read` returns it. The file stays open while this is in use."""

    columns: tuple[str, ...]
    """The names in order. A column that has none goes by its number, counting from 1."""

    def __init__(self, table: FileTable, options: ReadOptions, note: Notify) -> None:
        self._table, self._options, self._note = table, options, note
        self._rows: Sequence[Cells] | None = None  # In a part of a file, those selected.
        self._grid = find_grid(table.names)
        self.columns = table.names
        if options.long:
            if self._grid is None:
                raise FileError("--long needs a column of years, then columns January to December")
            self.columns = self._grid.long_names
        self._calendar: Calendar | None = None
        self._yearly: Yearly | None = None
        if options.calendar is not None or options.yearly or options.monthly:
            given = options.calendar
            parts = usual_parts(self.columns) if given is None else self._parts(given)
            days = DayColumn(list(map(self._name, parts)), table, options)
            rows = partial(self._matching, self._all, self._conditions_before(parts))
            self._calendar = Calendar(self.columns, rows, parts, days, note)
            self.columns = self._calendar.names
        holding = self._calendar.holding if self._calendar else []
        self._conditions = self._conditions_of(options.where, holding)
        if self._calendar and (options.yearly or options.monthly):
            self._yearly = Yearly(options, self._calendar, self._conditions)

    def find(self, name: str) -> int | None:
        """The index in `columns` of a name, or of a number from 1; None if there is none.

        Case and spacing count only where they tell two columns apart. A name that fits several
        different columns is refused.
        """
        name = name.strip()
        number = int(name) if re.fullmatch("[0-9]{1,9}", name) else 0
        numbered = number - 1 if 1 <= number <= len(self.columns) else None
        for key, wanted in ((str, name), (folded, folded(name)), (stem, folded(name).lstrip("#%"))):
            found = [i for i, column in enumerate(self.columns) if wanted and key(column) == wanted]
            if len(found) > 1 and not self._are_copies(found):
                numbers = " or ".join(str(index + 1) for index in found[:8])
                raise FileError(f"several columns are named {quoted(name)}; give {numbers}")
            if found:
                if numbered not in (None, found[0]):
                    self._note(f"took {name} as the name of column {found[0] + 1}, not as a number")
                return found[0]
        return numbered

    def index(self, name: str) -> int:
        """As `find`, but a name that fits no column is refused, with the nearest that does."""
        found = self.find(name)
        if found is not None:
            return found
        spellings = {folded(column): column for column in self.columns}
        near = get_close_matches(folded(name)[:100], spellings, n=1)
        if self._grid and not self._options.long and folded(name) in ("month", "date", "value"):
            advice = "give --long to read this grid as the columns year, month, date and value"
        elif rows := [r for r in self._table.other_names if folded(name) in map(folded, r[1])]:
            (line, cells, _), layout = rows[-1], self._table.layout
            advice = f"if line {line} holds the names, give --header {line}"
            if len(cells) == layout.width - 1:
                advice += ", and --row-names if the first column has none"
            elif line + 1 == layout.header_line and len(cells) == len(layout.header):
                cell = layout.header[list(map(folded, cells)).index(folded(name))]
                advice += (
                    f", and if {quoted(cell)} on line {line + 1} stands for no data, --missing"
                )
        elif folded(name) in ("year", "month", "day") and not self._calendar:
            advice = f"--calendar COLUMN adds it from a date, and {self._listing()}"
        elif "+" in name and all(folded(part) in spellings for part in name.split("+")):
            advice = "where a flag takes several columns, put commas between them"
        elif near and not near[0].isdigit():
            advice = f"did you mean {quoted(spellings[near[0]])}?"
        else:
            advice = self._listing()
        raise FileError(f"there is no column {quoted(name)}; {advice}")

    def kind(self, column: str) -> Literal["numbers", "times", "labels"]:
        """How `rows` should read a column. One number among words makes the words faults."""
        words = False
        for cell in self._texts([self.index(column)]):
            if is_missing(cell) or is_code(cell, self._options):
                continue
            bare = split_unit(cell)[0]
            if is_number(bare, ".") or is_number(bare, ","):
                return "numbers"
            if is_value(cell):
                return "times"
            words = True
        return "labels" if words else "numbers"

    def rows(
        self,
        *,
        numbers: Sequence[str | int] = (),
        times: Sequence[str | int] = (),
        labels: Sequence[str | int] = (),
        tiny: Sequence[str | int] = (),
        ratios: bool = False,
        verbatim: Collection[str] = (),
    ) -> Rows:
        """Check every cell of these columns, and return their rows for streaming.

        A column is a string as `index` takes it, or an int as `index` returns it. A time may be
        several columns, as in "year,month". Every refusal and every note comes before this returns.
        Those of `numbers` that are also in `tiny` may have negative exponents past the usual limit.
        With `ratios`, a cell such as 1/3 is a `Decimal` whose `rational` is its exact value.
        A cell that is one of `verbatim` is NaN, and the caller reads its text.
        """
        far = set(map(self._resolve, _listed(tiny)))
        wanted = [self._resolve(column) for column in _listed(numbers)]
        timed = [self._parts(time) for time in _listed(times)]
        labelled = [self._resolve(column) for column in _listed(labels)]
        records, options, note = self._selected, self._options, self._note
        kind, codes = NumberColumn, options
        self._summaries.question(records)

        def number(index: int) -> tuple[int, NumberColumn]:
            return index, kind(
                self._name(index), self._table, codes, index in far, ratios, verbatim
            )

        if self._calendar and self._yearly:
            summed = sorted(set(wanted) - set(chain(*self._calendar.holding[: self._yearly.depth])))
            rows = Rows(records, list(map(number, summed)), [], [], None, note)
            constant = [*chain(*timed), *labelled]
            years = self._yearly.records(records(), rows, summed, constant, note)
            # The file's codes have been read, and a total that happens to equal one is data.
            kept = tuple(cells[index] for _, cells in years for index in summed)
            records, kind, codes = years.__iter__, SummaryColumn, ReadOptions(keep=kept)
        return Rows(
            records,
            list(map(number, wanted)),
            [(p, TimeColumn(list(map(self._name, p)), self._table, options)) for p in timed],
            [(index, LabelColumn(self._name(index), options)) for index in labelled],
            None if options.counts is None else number(self._resolve(options.counts)),
            note,
        )

    def _texts(self, indices: Sequence[int]) -> Iterator[str]:
        return (cells[index] for _, cells in self._selected() for index in indices)

    def _listing(self) -> str:
        listed = ", ".join(map(_shown, self.columns[:20]))
        return f"the columns are {listed}{', ...' if len(self.columns) > 20 else ''}"

    def _conditions_of(
        self, where: Sequence[str], holding: Sequence[Sequence[int]]
    ) -> dict[int, Condition]:
        """`holding` lists the columns of years, of months and of days."""
        values: dict[int, list[str]] = {}
        for condition in where:
            name, _, value = condition.partition("=")
            if name.endswith(("<", ">", "!")) and self.find(name) is None:
                raise FileError(f"--where has no {name[-1]}=; {ADVICE}")
            values.setdefault(self.index(name), []).append(value.strip())
        return {i: self._condition(i, given, holding) for i, given in values.items()}

    def _conditions_before(self, parts: Sequence[int]) -> dict[int, Condition]:
        """Those that need no calendar, so that it need not read the dates of rows left out."""
        holding = [[index] for index in parts[:3]] if len(parts) > 1 else []
        later = {i for i, name in enumerate(self.columns) if is_part_of_date(name)} - set(parts[1:])
        if holding:  # A year that is summed up may begin in the one before.
            later = later | {parts[0]} if self._options.yearly else later - {parts[0]}
        found = {where: self.find(where.partition("=")[0]) for where in self._options.where}
        early = [where for where, index in found.items() if index not in (None, *later)]
        return self._conditions_of(early, holding)

    def _condition(
        self, index: int, values: Sequence[str], holding: Sequence[Sequence[int]]
    ) -> Condition:
        options, heading = self._options, self.columns[index]
        mark = options.decimal or ("," if self._table.decimal_marks == {","} else ".")
        if index in chain(*holding):
            return Condition("month" if index in holding[1] else heading, values, mark, _DEFAULTS)

        def cells() -> Iterator[tuple[int, str]]:
            return ((line, row[index]) for line, row in self._all())

        column = NumberColumn(self._name(index), self._table, options)
        return surveyed_condition(heading, values, mark, options, column, cells, self._note)

    def _name(self, index: int) -> str:
        return _shown(self.columns[index])

    def _resolve(self, column: str | int) -> int:
        if isinstance(column, str):
            return self.index(column)
        if not 0 <= column < len(self.columns):
            raise FileError(f"there is no column at index {column}")
        return column

    def _parts(self, time: str | int) -> list[int]:
        if isinstance(time, str) and "," in time and self.find(time) is None:
            return [self.index(part) for part in time.split(",")]
        return [self._resolve(time)]

    def _are_copies(self, indices: list[int]) -> bool:
        return all(len({cells[index] for index in indices}) == 1 for _, cells in self._all())

    def _body(self) -> Iterator[Cells]:
        return iter(Body(self._table, self._options, self._note))

    @cached_property
    def _summaries(self) -> Summaries:
        return Summaries(self._body, self._table, self._options, self._note)

    def _all(self) -> Iterator[Cells]:
        out = self._summaries.lines
        rows = (row for row in self._body() if row[0] not in out) if out else self._body()
        return self._grid.unrolled(rows) if self._grid and self._options.long else rows

    def _dated(self) -> Iterator[Cells]:
        if self._calendar is None:
            return self._all()
        return self._calendar.dated(self._yearly.first_month if self._yearly else 1)

    def _selected(self) -> Iterator[Cells]:
        if self._rows is not None:
            return iter(self._rows)
        return self._matching(self._dated, self._conditions) if self._conditions else self._dated()

    def _matching(
        self, rows: Callable[[], Iterator[Cells]], conditions: dict[int, Condition]
    ) -> Iterator[Cells]:
        matched = not conditions
        for line, cells in rows():
            if all(test.matches(cells[index]) for index, test in conditions.items()):
                matched = True
                yield line, cells
        if not matched:
            wanted = " and ".join(map(quoted, self._options.where))
            advice = ADVICE if re.search("[0-9][-,:][0-9]", wanted) else "check --where"
            raise FileError(f"no row has {wanted}; {advice}")


def _listed(columns: Sequence[str | int]) -> Sequence[str | int]:
    return [columns] if isinstance(columns, str) else columns


def _shown(name: str) -> str:
    return name if name.isprintable() and len(name) <= 40 else quoted(name)
