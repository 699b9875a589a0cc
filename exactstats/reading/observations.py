"""The rows of a file as the columns that an analysis takes, with the line of each value."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from exactstats.analyses.inputs import BadValue, even_spacing
from exactstats.errors import quoted
from exactstats.reading.datafile import DataFile
from exactstats.reading.limits import FileError, check_rows
from exactstats.reading.times import Time, TimeScale


@dataclass(frozen=True)
class Observations:
    """The columns in the order asked for, with the line of each row."""

    lines: Sequence[int]
    numbers: Sequence[Sequence[Decimal]]
    times: Sequence[Sequence[Time]]
    labels: Sequence[Sequence[str]]
    scales: Sequence[TimeScale]
    heading: str | None = None
    """That of the first column of numbers, which is the analysis's y."""
    names: Sequence[str] = ()
    """Those of the numbers, the times and the labels."""
    has_y: bool = True

    def beside_y(self) -> dict[str, Sequence[object]]:
        """Each row's line, and its other cells, with times and labels as the file has them."""
        times = ([moment.text for moment in column] for column in self.times)
        cells = list(zip(self.names, [*self.numbers, *times, *self.labels], strict=False))
        del cells[: self.has_y]
        return {"line": self.lines, **{name + "_" * (name == "line"): c for name, c in cells}}

    def naming_lines(self) -> AbstractContextManager[None]:
        """Where an analysis of these columns refuses a value, name its line instead."""
        column = "" if self.heading is None else f", column {self.heading}"
        return placing_faults(lambda name, row: f"line {self.lines[row]}{column * (name == 'y')}")


def column_name(file: DataFile, column: str) -> str:
    return file.columns[file.index(column)]


def column_list(file: DataFile, columns: str) -> list[str]:
    """Split a,b,c into columns, unless it is the name of one."""
    return [columns] if file.find(columns) is not None else [c.strip() for c in columns.split(",")]


def observations(
    file: DataFile,
    notify: Callable[[str], None],
    *,
    numbers: Sequence[str] = (),
    times: Sequence[str] = (),
    labels: Sequence[str] = (),
) -> Observations:
    """Read the rows that have all these columns. A note counts those that are left out."""
    source = file.rows(numbers=numbers, times=times, labels=labels)
    check_rows(len(source))
    lines: list[int] = []
    columns: list[list[Any]] = [[] for _ in (*numbers, *times, *labels)]
    first_gap = None
    for row in source:
        cells = (*row.numbers, *row.times, *row.labels)
        if any(cell is None for cell in cells):
            first_gap = first_gap or row.line
            continue
        lines.append(row.line)
        for column, cell in zip(columns, cells, strict=True):
            column.append(cell)
    if not lines:
        raise FileError(f"no row has a value in each of {', '.join([*numbers, *times, *labels])}")
    if left := len(source) - len(lines):
        rows = (
            "1 row with a missing value, on"
            if left == 1
            else f"{left:,} rows with missing values, from"
        )
        notify(f"left out {rows} line {first_gap}")
    after = len(numbers) + len(times)
    return Observations(
        lines,
        columns[: len(numbers)],
        columns[len(numbers) : after],
        columns[after:],
        source.scales,
        column_name(file, numbers[0]) if numbers else None,
        [c if file.find(c) is None else column_name(file, c) for c in (*numbers, *times, *labels)],
    )


@contextmanager
def placing_faults(place: Callable[[str, int], str | None]) -> Iterator[None]:
    """`place(name, index)` gives the line of a value, or None if it is not from the file."""
    try:
        yield
    except BadValue as error:
        if (where := place(error.name, error.index)) is None:
            raise
        raise FileError(f"{where}: {error.name} {error.fault}") from None


def intervals(file: DataFile, lower: str, upper: str, successes: str | None) -> Observations:
    """Give the lower and the upper limits, sorted by the successes if a column has them."""

    def refuse(note: str) -> None:
        raise FileError(f"every k needs both its limits: found {note.removeprefix('left out ')}")

    if successes is None and file.find("k") is not None:
        successes = "k"
    if successes is None:
        return observations(file, refuse, numbers=[lower, upper])
    rows = observations(file, refuse, numbers=[lower, upper, successes])
    counts = rows.numbers[2]
    order = sorted(range(len(counts)), key=counts.__getitem__)
    for k, row in enumerate(order):
        if counts[row] != k:
            raise FileError(
                f"line {rows.lines[row]}: k is {counts[row]:.6g} where {k} is wanted; "
                "each k from 0 to n needs one row"
            )
    limits = [[column[row] for row in order] for column in rows.numbers[:2]]
    return Observations([rows.lines[row] for row in order], limits, (), (), ())


class EvenSeries(NamedTuple):
    name: str
    y: list[Decimal]
    time: list[Fraction] | None
    unit: str | None


def even_series(
    file: DataFile, y: str, time: str | None, notify: Callable[[str], None]
) -> EvenSeries:
    """Missing values at either end are dropped, with a note. One in between is a gap."""
    name = file.columns[file.index(y)]
    source = file.rows(numbers=[y], times=[] if time is None else [time])
    check_rows(len(source))
    rows = list(source)
    present = [place for place, row in enumerate(rows) if row.numbers[0] is not None]
    if not present:
        raise FileError(f"column {name} has no values")
    values, times = [], []
    kept = rows[present[0] : present[-1] + 1]
    for row in kept:
        (value,) = row.numbers
        if value is None:
            raise FileError(f"line {row.line}, column {name}: a gap; the test needs every value")
        if not value.is_finite():
            raise FileError(f"line {row.line}, column {name}: the value must be finite")
        if None in row.times:
            raise FileError(f"line {row.line}: the time is missing")
        values.append(value)
        times += [moment for moment in row.times if moment is not None]
    if len(kept) < len(rows):
        notify(f"left out {len(rows) - len(kept):,} missing values at the ends of the series")
    if time is None:
        if len(file.columns) > 1:
            notify("took the rows as evenly spaced, one step apart; --time checks that")
        return EvenSeries(name, values, None, None)
    positions = [moment.value for moment in times]
    if len(positions) > 1:
        even_spacing(positions, len(kept), lambda i: f"{times[i].text} (line {kept[i].line})")
    return EvenSeries(name, values, positions, source.scales[0].unit)


@dataclass(frozen=True)
class SideBySide:
    values: dict[str, Sequence[Decimal]]
    lines: dict[str, Sequence[int]]

    def naming_lines(self) -> AbstractContextManager[None]:
        return placing_faults(
            lambda name, row: f"line {self.lines[name][row]}" if name in self.lines else None
        )


def from_columns(
    file: DataFile, columns: Sequence[str], notify: Callable[[str], None]
) -> SideBySide:
    names = [column_name(file, column) for column in columns]
    if len(set(names)) < len(names):
        raise FileError("two of the columns given have the same name")
    rows = observations(file, notify, numbers=columns)
    return SideBySide(dict(zip(names, rows.numbers, strict=True)), dict.fromkeys(names, rows.lines))


def from_labels(
    file: DataFile, y: str, series: str, replicate: str, notify: Callable[[str], None]
) -> SideBySide:
    """Keep the years that have every series, in the order of the rows of the first such year."""
    rows = observations(file, notify, numbers=[y], labels=[series, replicate])
    years: dict[str, dict[str, int]] = {}
    for row, (name, year) in enumerate(zip(*rows.labels, strict=True)):
        if years.setdefault(year, {}).setdefault(name, row) != row:
            raise FileError(
                f"line {rows.lines[row]}: {quoted(name)} occurs twice in {quoted(year)}; "
                "select one value for each"
            )
    count = len(set(rows.labels[0]))
    whole = [cells for cells in years.values() if len(cells) == count]
    if not whole:
        raise FileError(f"no {column_name(file, replicate)} has a value for all {count:,} series")
    if short := [year for year, cells in years.items() if len(cells) < count]:
        notify(
            f"left out {len(short):,} of {len(years):,} replicates for lack of a series, "
            f"from {quoted(short[0])}"
        )
    return SideBySide(
        {name: [rows.numbers[0][cells[name]] for cells in whole] for name in whole[0]},
        {name: [rows.lines[cells[name]] for cells in whole] for name in whole[0]},
    )
