"""The complete rows of a file, as columns for an analysis."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from exactstats.reading.datafile import DataFile
from exactstats.reading.limits import FileError, check_rows
from exactstats.reading.placing import placing_faults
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
    )
