"""Several series of the same years, from columns of their own or from one long column."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from decimal import Decimal

from exactstats.errors import quoted
from exactstats.reading.datafile import DataFile
from exactstats.reading.limits import FileError
from exactstats.reading.observations import column_name, observations
from exactstats.reading.placing import placing_faults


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
