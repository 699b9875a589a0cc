"""A file of many series, divided into parts that each read as a file of one."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from exactstats.errors import counted, quoted
from exactstats.reading.body import Cells
from exactstats.reading.cell_kinds import is_value
from exactstats.reading.datafile import DataFile
from exactstats.reading.limits import FileError, check_rows
from exactstats.reading.names import month_number
from exactstats.reading.notes import Notify, once
from exactstats.reading.number_column import Codes, NumberColumn
from exactstats.reading.options import ReadOptions
from exactstats.reading.source import open_source
from exactstats.reading.spellings import Stored, is_missing, value_of
from exactstats.reading.table import FileTable, open_table

_NUMBERED = re.compile(r"((?:[^\W\d]+[ .=]?)?)(-?[0-9]+(?:[.,][0-9]+)?)( ?[^\W\d_]*)")
_VALUE, _TIME = "value", "time"


@dataclass(frozen=True)
class Part:
    """Some rows of `whole`, in which the series is the column `y`. `fixed` are cells they share."""

    name: tuple[str, ...]
    whole: DataFile
    records: Sequence[Cells]
    y: str
    fixed: Sequence[tuple[int, str]] = ()

    def opened(self, notify: Notify) -> DataFile:
        part, records = copy(self.whole), self.records
        part._note = once(notify)
        # Summing a year writes in its first row.
        own = ((line, list(cells)) for line, cells in records) if part._yearly else None
        part._rows = records if own is None else list(own)
        if part._yearly:
            part._yearly = part._yearly.within(self.fixed)
        return part

    def cells(self, index: int) -> list[str]:
        return [cells[index] for _, cells in self.records]

    def numbers(self, index: int, notify: Notify) -> list[Decimal] | None:
        """A quick reading of one column. None if it has a gap, or may have anything to refuse."""
        file, cells = self.whole, self.cells(index)
        if file._yearly or file._options.counts:
            return None
        column = NumberColumn(file._name(index), file._table, file._options)
        try:
            column.survey([line for line, _ in self.records], cells)
            column.settle(notify)
        except FileError:
            return None
        numbers = [number for number in column.convert(cells) if number is not None]
        plain = len(numbers) == len(cells) and all(map(Decimal.is_finite, numbers))
        if plain and column.suspects():
            with suppress(FileError):
                column.judge_suspects(numbers, notify)
                return numbers
            return None
        return numbers if plain else None


class Division(NamedTuple):
    """`size` parts, with a name under each of `by`. `time` is a column that the division made."""

    by: tuple[str, ...]
    size: int
    parts: Iterator[Part]
    time: str | None = None


def column_range(file: DataFile, columns: str) -> list[int]:
    """Read a,b,c, in which a..c is those two and all between. Either end may be left out."""
    if (found := file.find(columns)) is not None:
        return [found]
    indices: list[int] = []
    for word in columns.split(","):
        first, dots, last = map(str.strip, word.partition(".."))
        if not dots or file.find(word) is not None:
            indices.append(file.index(word))
            continue
        low = file.index(first) if first else 0
        high = file.index(last) if last else len(file.columns) - 1
        if low > high:
            raise FileError(f"the columns {quoted(word)} run backwards")
        indices += range(low, high + 1)
    if len(set(indices)) < len(indices):
        raise FileError(f"{quoted(columns)} names a column twice")
    return indices


def in_columns(file: DataFile, by: Sequence[int], y: str | Sequence[int]) -> Division:
    """A part for each group of rows, and if `y` lists columns, for each of those within it."""
    groups: dict[tuple[str, ...], list[Cells]] = {}
    left = []
    for record, label in _labelled(file, by):
        if all(label):
            groups.setdefault(label, []).append(record)
        else:
            left.append(record[0])
    if not groups:
        raise FileError("no row has a label in each column of --by")
    if left:
        file._note(f"left out {counted(len(left), 'row')} with no label, from line {left[0]}")
    if isinstance(y, str):
        series: list[tuple[tuple[str, ...], str]] = [((), y)]
    else:
        series = [((file.columns[index],), file.columns[index]) for index in y]
    parts = (
        Part((*label, *name), file, records, column, [(i, records[0][1][i]) for i in by])
        for label, records in groups.items()
        for name, column in series
    )
    headings = (*(file.columns[index] for index in by), *["series"] * (not isinstance(y, str)))
    return Division(headings, len(groups) * len(series), parts)


def _labelled(file: DataFile, by: Sequence[int]) -> Iterator[tuple[Cells, tuple[str, ...]]]:
    """Read the rows once, and hold them. A label that is missing is empty."""
    file._summaries.question(file._selected)
    records: list[Cells] = []
    for record in file._selected():
        records.append(record)
        check_rows(len(records))
    if not records:
        raise FileError("the file has no rows of data")
    held = copy(file)
    held._rows, held._yearly, held._options = records, None, replace(file._options, counts=None)
    if not by:
        return ((record, ()) for record in records)
    labels = (tuple(label or "" for label in row.labels) for row in held.rows(labels=by))
    return zip(records, labels, strict=True)


def read_in_rows(path: str | os.PathLike[str], options: ReadOptions, notify: Notify) -> DataFile:
    """As `read`, for a file whose headings may be times, and so look like a row of data."""
    source, note, notes = open_source(path), once(notify), list[str]()
    pending: Notify = notes.append
    table = open_table(source, options, lambda text: pending(text))
    if options.header is None and not table.layout.header and _has_times_on_top(table):
        options = replace(options, header=table.layout.first_line)
        return DataFile(open_table(source, options, note), options, note)
    pending = note  # The notes of this reading stand, and so do those of its later passes.
    for text in notes:
        note(text)
    return DataFile(table, options, note)


def _has_times_on_top(table: FileTable) -> bool:
    line, (first, *cells), _ = table.layout.rows[0]
    cells = list(filter(is_value, cells))
    found = [value_of(cell.replace(",", "."), ".") for cell in cells]
    numbers = [number for number in found if number is not None and number.is_finite()]
    if not numbers:
        return bool(cells)  # Dates, or times of day.
    steps = {after - before for before, after in pairwise(numbers)}
    if not any(steps) or min(steps) < 0:
        return False
    if not first or (len(steps - {0}) == 1 and len(numbers) > 3 and not is_value(first)):
        return True
    raise FileError(
        f"line {line} may hold the times or a series; give --header {line} if it has the times, "
        "or else --header 0"
    )


def in_rows(
    file: DataFile, by: Sequence[int], y: Sequence[int], times: Sequence[str] | None, timed: bool
) -> Division:
    """A part for each row, with the columns value and time. An empty `by` or `y` is found here.

    The times are those given, or else the headings, which must be times if the analysis is `timed`.
    """
    options = file._options
    for flag in ("long", "calendar", "yearly", "monthly", "counts"):
        if getattr(options, flag):
            raise FileError(f"--series-in-rows does not go with --{flag}")
    by, y = _roles(file, by, y)
    headings = [file.columns[index] for index in y]
    if times is not None and len(times) != len(y):
        raise FileError(f"--time lists {counted(len(times), 'time')} for {len(y):,} columns")
    header = file._table.layout.header
    if header and timed and times is None and (blank := [i for i in y if not header[i].strip()]):
        raise FileError(f"column {blank[0] + 1} has no heading to give its time; see --time, --y")
    cells: Sequence[str]
    if times is not None:
        cells, alias = (
            [Stored(time) if value_of(time, ".") is not None else time for time in times],
            "",
        )
    else:
        cells, alias = _times(file, headings) if timed else (headings, "")
    rows, turned = list(_labelled(file, by)), copy(file)
    # A code for missing values, such as 0, says nothing of the times.
    turned._options = replace(options, missing=(), where=())
    turned.columns = (_VALUE, _TIME, *[alias] * bool(alias))
    codes = Codes(options.missing, options.decimal or ".")
    mark = options.decimal or ("," if file._table.decimal_marks == {","} else ".")

    def part(line: int, row: list[str], label: tuple[str, ...]) -> Part:
        values = [row[index] for index in y]
        if codes.texts:
            values = [
                "" if v in codes.texts or value_of(v, mark) in codes.values else v for v in values
            ]
        records = [(line, [value, time, time]) for value, time in zip(values, cells, strict=True)]
        return Part(label if any(label) else (f"line {line}", *label[1:]), turned, records, _VALUE)

    parts = (part(*record, label) for record, label in rows)
    return Division(
        tuple(file.columns[i] for i in by) or ("series",), len(rows), parts, alias or _TIME
    )


def _roles(
    file: DataFile, by: Sequence[int], y: Sequence[int]
) -> tuple[Sequence[int], Sequence[int]]:
    """The columns that name a series, and those that hold it."""
    layout, width = file._table.layout, len(file.columns)

    def is_text(index: int) -> bool:
        cells = [cells[index] for _, cells, _ in layout.rows if index < len(cells)]
        cells = [c for c in cells if not is_missing(c) and c not in file._options.missing]
        return 2 * sum(value_of(c, ".") is None and not is_value(c) for c in cells) > len(cells)

    if not by and 0 not in y:
        if not (y or is_text(0)) and (not layout.header or _is_like(*file.columns[:3])):
            raise FileError(
                "the first column may hold names or values; give --by 1 if it names the series, "
                "or --y 1.. if it is part of them"
            )
        by = [0]
    if not y:
        others = [index for index in range(width) if index not in by]
        y = [index for index in others if not is_text(index)]
        if text := [file._name(index) for index in others if index not in y]:
            file._note(f"left out the text in {', '.join(text[:5])}{', ...' * (len(text) > 5)}")
        if not y:
            raise FileError("--series-in-rows found no columns of numbers")
        first, last = file._name(y[0]), file._name(y[-1])
        file._note(f"took each series from {len(y):,} columns, {first} to {last} (--y overrules)")
    if both := set(by) & set(y):
        raise FileError(f"column {file._name(min(both))} is in both --by and --y")
    return by, y


def _is_like(first: str, *others: str) -> bool:
    """Whether the first heading has the form of the next, as t0 has that of t1."""
    forms = {re.sub("[0-9.]+", "0", heading) for heading in (first, *others)}
    return len(forms) == 1 or all(map(month_number, (first, *others)))


def _times(file: DataFile, headings: Sequence[str]) -> tuple[Sequence[str], str]:
    """The time of each column, and ZT or CT if the headings have that."""
    plain = (
        h if (n := value_of(h, ".")) is None or abs(n.adjusted()) > 99 else f"{n:f}"
        for h in headings
    )
    found = [match for heading in plain if (match := _NUMBERED.fullmatch(heading))]
    header = file._table.layout.header
    if header and len(found) == len(headings) and len({(m[1], m[3]) for m in found}) == 1:
        hyphens = found[0][1] and all(match[2].startswith("-") for match in found)  # As in day-1.
        times = [Stored(match[2][bool(hyphens) :].replace(",", ".")) for match in found]
        # R and pandas tell a repeated heading from its first by adding .1.
        numbers = sorted(map(Decimal, times))
        uneven = len({after - before for before, after in pairwise(numbers)}) > 1
        if not (uneven and {f"{heading}.1" for heading in headings} & set(headings)):
            shown = ", ".join(times if len(times) < 5 else [*times[:3], "...", times[-1]])
            file._note(f"took the times from the headings: {shown} (--time overrules)")
            prefix = found[0][1].strip(" _.=").upper()
            return times, prefix if prefix in ("ZT", "CT") else ""
    elif header and all(
        month_number(h) or (is_value(h) and not _NUMBERED.fullmatch(h)) for h in headings
    ):
        return headings, ""
    elif not header or not any(re.search("[0-9]", heading) for heading in headings):
        file._note("took the columns as evenly spaced, one step apart; --time lists their times")
        return [str(step) for step in range(len(headings))], ""
    raise FileError(
        f"the headings {quoted(headings[0])} to {quoted(headings[-1])} are not all times; choose "
        "the columns as in --y first..last, or list their times as in --time 0,0,4,4 or 0..44:4"
    )
