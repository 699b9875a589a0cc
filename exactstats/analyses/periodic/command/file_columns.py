"""The columns of `periodic`, as a logger or a spreadsheet lays them out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from exactstats.analyses.periodic.times import ZEITGEBER, Times, read_times
from exactstats.cli.terminal import say
from exactstats.errors import CallError
from exactstats.reading.datafile import DataFile
from exactstats.reading.observations import Observations, column_list, column_name, observations

_MOST_NAMED = 3


@dataclass(frozen=True)
class Rhythm:
    """The numbers of `columns` are y and any covariate. `zeitgeber` times are in hours."""

    name: str
    columns: Observations
    replicates: Sequence[str] | None
    times: Times | None
    time_name: str
    zeitgeber: bool


def read_rhythm(
    source: DataFile,
    y: str,
    time: str | None,
    replicate: str | None,
    covariate: str | None,
    treatment: str | None,
) -> Rhythm:
    """If `y` names several columns, each is a replicate."""
    names = [column_name(source, column) for column in column_list(source, y)]
    if len(names) > 1 and replicate is not None:
        raise CallError("give --replicate, or a column of --y for each replicate, not both")
    if len(set(names)) < len(names):
        raise CallError("--y names a column twice")
    clock, notes = [] if time is None else [time], list[str]()
    written = time is not None and _is_zeitgeber(source, time)

    def noted(column: str, note: str) -> None:
        notes.append(f"for {column_name(source, column)}, {note}" if len(names) > 1 else note)

    parts = [
        observations(
            source,
            partial(noted, column),
            numbers=[column] if covariate is None else [column, covariate],
            times=[] if written else clock,
            labels=[name for name in (replicate, treatment) if name is not None] + clock * written,
        )
        for column in column_list(source, y)
    ]
    if time is None and notes:
        raise CallError("with values missing, the rows do not show the times; give --time")
    for note in notes:
        say(note)
    columns, times = _stacked(parts), None
    if time is None:
        say("took the rows as evenly spaced, one step apart; --time gives their times")
    elif written:
        times = read_times(columns.labels[-1])
    else:
        times = Times(columns.scales[0].kind, [moment.value for moment in columns.times[0]])
    replicates = None if replicate is None else columns.labels[0]
    if len(parts) > 1:
        replicates = [name for name, part in zip(names, parts, strict=True) for _ in part.lines]
        columns = replace(
            columns, labels=[*columns.labels, replicates], names=[*columns.names, "replicate"]
        )
    heading = "" if time is None or source.find(time) is None else column_name(source, time)
    headed = heading.upper() in ("ZT", "CT") and times is not None and times.kind == "number"
    name = ", ".join(names) if len(names) <= _MOST_NAMED else f"{names[0]}, ..., {names[-1]}"
    return Rhythm(name, columns, replicates, times, heading, written or headed)


def _is_zeitgeber(source: DataFile, column: str) -> bool:
    """Whether all its times are written as ZT4 or CT16."""
    if source.find(column) is None:
        return False
    labels = (row.labels[0] for row in source.rows(labels=[column]))
    first = next(filter(None, labels), "")
    return bool(ZEITGEBER.fullmatch(first)) and all(map(ZEITGEBER.fullmatch, filter(None, labels)))


def _stacked(parts: Sequence[Observations]) -> Observations:
    if len(parts) == 1:
        return parts[0]
    joined = {
        field: [
            [cell for column in alike for cell in column]
            for alike in zip(*(getattr(part, field) for part in parts), strict=True)
        ]
        for field in ("numbers", "times", "labels")
    }
    lines = [line for part in parts for line in part.lines]
    return replace(parts[0], lines=lines, heading=None, **joined)  # type: ignore[arg-type]
