"""A station's record, which may have gaps, and the second station that is to adjust it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from exactstats.models.climatology.chronology import MOST_VALUES
from exactstats.reading.datafile import DataFile
from exactstats.reading.limits import FileError
from exactstats.reading.observations import column_list, column_name
from exactstats.reading.rows import Row
from exactstats.reading.times import Time, TimeScale
from exactstats.series import BadValue


@dataclass
class Stations:
    """`second` holds the other station, as the arguments of `adjust`."""

    y: list[Decimal | None]
    times: list[Time] | None
    scale: TimeScale | None
    lines: list[int]
    second: dict[str, list[Any]] = field(default_factory=dict)
    second_lines: list[int] = field(default_factory=list)
    second_file: str = ""

    @contextmanager
    def naming_lines(self) -> Iterator[None]:
        try:
            yield
        except BadValue as error:
            lines, file = (
                (self.lines, "") if error.name == "y" else (self.second_lines, self.second_file)
            )
            raise FileError(
                f"line {lines[error.index]}{file}: {error.name} {error.fault}"
            ) from None


def _rows(
    file: DataFile, numbers: Sequence[str], times: Sequence[str], where: str = ""
) -> tuple[list[Row], TimeScale | None]:
    source = file.rows(numbers=numbers, times=times)
    if len(source) > MOST_VALUES:
        raise FileError(f"{len(source):,} rows are past the limit of {MOST_VALUES:,}")
    rows = list(source)
    for row in rows:
        if None in row.times:
            raise FileError(f"line {row.line}{where}: the time is missing")
    return rows, source.scales[0] if times else None


def _times(rows: Sequence[Row], column: int = 0) -> list[Time]:
    return [time for row in rows if (time := row.times[column]) is not None]


def station(file: DataFile, y: str, time: str | None) -> Stations:
    rows, scale = _rows(file, [y], [] if time is None else [time])
    values, lines = [row.numbers[0] for row in rows], [row.line for row in rows]
    return Stations(values, None if time is None else _times(rows), scale, lines)


def _second(rows: Sequence[Row], name: str, where: str) -> list[Decimal]:
    for row in rows:
        if row.numbers[0] is None:
            raise FileError(
                f"line {row.line}{where}, column {name}: a gap; the second station must be complete"
            )
    return [value for row in rows if (value := row.numbers[0]) is not None]


def with_series(own: Stations, file: DataFile, column: str) -> Stations:
    """Add a reference that stands in the same rows."""
    rows, _ = _rows(file, [column], [])
    own.second = {"reference": _second(rows, column_name(file, column), "")}
    own.second_lines = own.lines
    return own


def with_joined_series(
    own: Stations, file: DataFile, column: str, time: str, notify: Callable[[str], None]
) -> Stations:
    """Match a reference in another file by time. Where only it has a row, the station has a gap."""
    where = " of the reference file"
    rows, scale = _rows(file, [column], [time], where)
    if scale != own.scale:
        raise FileError("the times of the two files are of different kinds")
    times = _times(rows)
    known = {time.value for time in times}
    found: dict[Fraction, tuple[Decimal | None, int]] = {}
    for moment, value, line in zip(own.times or (), own.y, own.lines, strict=True):
        if moment.value in found:
            raise FileError(f"line {line}: the time {moment.text} occurs twice")
        if moment.value not in known:
            raise FileError(f"line {line}: the reference file has no row for {moment.text}")
        found[moment.value] = value, line
    if extra := len(known) - len(found):
        notify(f"took {extra:,} times that only the reference file has as gaps in the record")
    matched = [found.get(time.value, (None, 0)) for time in times]
    return Stations(
        [value for value, _ in matched],
        times,
        scale,
        [line for _, line in matched],
        {"reference": _second(rows, column_name(file, column), where)},
        [row.line for row in rows],
        where,
    )


def with_periods(own: Stations, file: DataFile, form: str, column: str, ends: str) -> Stations:
    """Add the means or the totals of a reference, one row for each period."""
    where, columns = " of the reference file", column_list(file, ends)
    if len(columns) != 2:
        raise FileError("--periods names two columns, those of the first and the last year")
    rows, scale = _rows(file, [column], columns, where)
    if not scale == own.scale == TimeScale("number"):
        raise FileError(f"with --{form}, the times in both files must be years")
    pairs = zip(_times(rows), _times(rows, 1), strict=True)
    own.second = {
        form: _second(rows, column_name(file, column), where),
        "periods": [(first.value, last.value) for first, last in pairs],
    }
    own.second_lines, own.second_file = [row.line for row in rows], where
    return own
