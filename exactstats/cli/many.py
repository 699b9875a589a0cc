"""Run the command of any analysis on many series.

The command is run once for each part of the file, only as far as the call that it would make. So a
row has what the command gives for that series alone.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from typing import Any

from exactstats.analyses.inputs import BadValue
from exactstats.analyses.many import JOINT, Plan, Task
from exactstats.analyses.many.result import ManySeries
from exactstats.analyses.result import Caution
from exactstats.cli.analysis import UNSET, Call, Request, Several
from exactstats.cli.lists import numbers
from exactstats.cli.signatures import Command
from exactstats.cli.terminal import listening, say
from exactstats.errors import CallError, ExactstatsError
from exactstats.papers import resolved
from exactstats.processes import check_jobs
from exactstats.reading.datafile import DataFile
from exactstats.reading.notes import Notify, once
from exactstats.reading.options import ReadOptions
from exactstats.reading.parts import Division, Part, column_range, in_columns, in_rows, read_in_rows

_TIMED = ("gtest", "harmonic_fit", "homogeneity", "period", "periodic", "phase_groups")
"""With --series-in-rows, these take the headings as their times."""

_OWN_LISTS = (*JOINT, "periodic")
"""These have a meaning of their own for several columns in --y."""

_MOST_NOTES = 5


class _Asked(Exception):
    """Ends a command at its call."""


@dataclass(frozen=True)
class _Asking(Request):
    """Keeps the call in `asked`, or raises the `fault` that it met, for the command to place."""

    asked: list[Task] = field(default_factory=list)
    fault: ExactstatsError | None = None

    def __post_init__(self) -> None:
        """The options have been checked."""

    def answer(
        self,
        call: Call,
        name: str,
        caution: str | None = None,
        rows: object = None,
        **labels: str | None,
    ) -> None:
        if self.fault:
            raise self.fault
        self.asked.append(Task((), call.keywords(), labels, (Caution(caution),) if caution else ()))
        raise _Asked


def run(command: Command, arguments: dict[str, Any], request: Request, several: Several) -> None:
    """Run the command as it is, if its options prove to name only one series."""
    check_jobs(several.jobs)
    name, path, y = command.__name__, arguments["file"], arguments["y"] or UNSET
    if name in JOINT and (several.series_in_rows or several.series_in_columns):
        raise CallError(f"{name} takes its series together; only --by can divide them")
    if several.series_in_rows and several.series_in_columns:
        raise CallError("give --series-in-rows or --series-in-columns, not both")
    if several.series_in_rows:
        request.files[path] = read_in_rows(resolved(path), ReadOptions(**request.reading), say)
    file = request.open(path)
    by = [] if several.by is None else column_range(file, several.by)
    columns = [] if y == UNSET else _listed(file, y, name, several)
    if not (by or columns or several.series_in_rows):
        if several.jobs > 1:
            raise CallError("--jobs needs many series: give --by, or several columns in --y")
        command(**arguments, request=request)
        return
    if request.residuals is not None:
        raise CallError("--residuals takes one series; choose it with --where, or one --y")
    times = None
    if arguments.get("time") == UNSET:
        arguments["time"] = None
    if several.series_in_rows and arguments.get("time") not in (None, "time"):
        times = numbers(time=[arguments["time"]])["time"]

    def divided() -> Division:
        if not several.series_in_rows:
            return in_columns(file, by, columns or arguments["y"])
        timed = name in _TIMED or any(arguments.get(key) == "time" for key in ("time", "x", "dose"))
        division = in_rows(file, by, columns, times, timed)
        if "time" in arguments and (name in _TIMED or times):
            arguments["time"] = division.time
        return division

    note = once(say)

    def solve(digits: int | None) -> ManySeries[Any]:
        series = _Series(command, arguments, request, divided())
        return series.noted(series.solved(digits, several.jobs), note)

    request.report(solve, "the series")


def _listed(file: DataFile, y: str, name: str, several: Several) -> list[int]:
    """The columns in --y, if they are series or parts of one. A formula is neither."""
    if several.series_in_rows or several.series_in_columns:
        return column_range(file, y)
    if name in _OWN_LISTS or not ("," in y or ".." in y) or file.find(y) is not None:
        return []
    is_formula = "(" in y and any(
        word and file.find(word) is None for word in y.replace("..", ",").split(",")
    )
    return [] if is_formula else column_range(file, y)


class _Series:
    def __init__(
        self, command: Command, arguments: dict[str, Any], request: Request, division: Division
    ) -> None:
        self._command, self._arguments, self._division = command, arguments, division
        self._request = {each.name: getattr(request, each.name) for each in fields(request)}
        self._parts: dict[int, Part] = {}
        self._read: set[str] = set()  # The notes that came from reading, and not from a result.
        self._model: tuple[object, Task] | None = None
        self._places: dict[str, int | None] = {}

    def solved(self, digits: int | None, jobs: int) -> ManySeries[Any]:
        plan = Plan(
            analysis=self._command.__name__,
            by=self._division.by,
            count=self._division.size,
            tasks=self._tasks(),
            jobs=jobs,
            progress=True,
        )
        if digits is None:
            from exactstats.analyses.many import numeric

            return numeric.solved(plan, self._placed)
        from exactstats.analyses.many import exact
        from exactstats.proved.figures import Rounder

        return exact.solved(plan, Rounder(digits), self._placed)

    def _tasks(self) -> Iterator[Task]:
        for place, part in enumerate(self._division.parts):
            if (task := self._like_the_last(part)) is None:
                self._parts[place], task = part, self._asked(part)
            self._read.update(task.notes)
            yield task

    def _asked(self, part: Part, fault: ExactstatsError | None = None) -> Task:
        notes: list[str] = []
        files = self._request["files"]
        request = _Asking(**self._request, fault=fault)
        path = self._arguments["file"]
        whole, files[path] = files[path], part.opened(notes.append)
        try:
            with listening(notes.append):
                self._command(**self._arguments | {"y": part.y}, request=request)
        except _Asked:
            task = request.asked[0]
            return task._replace(name=part.name, notes=(*task.notes, *notes))
        except ExactstatsError as error:
            return Task(part.name, error.with_traceback(None), notes=tuple(notes))
        finally:
            files[path] = whole
        raise AssertionError("the command made no call")

    def _like_the_last(self, part: Part) -> Task | None:
        """A short cut for genes: `gtest` needs nothing of a complete series but its numbers."""
        if self._command.__name__ != "gtest":
            return None
        y, time = (self._place(part, column) for column in (part.y, self._arguments["time"]))
        if y is None or (time is None) != (self._arguments["time"] is None):
            return None
        notes: list[str] = []
        values = part.numbers(y, notes.append)
        if values is None:
            return None
        times = None if time is None else part.cells(time)
        if self._model is None or self._model[0] != times:
            task = self._asked(part)
            if not isinstance(task.arguments, dict):
                return None
            self._model = times, task._replace(notes=tuple(n for n in task.notes if n not in notes))
        model = self._model[1]
        assert isinstance(model.arguments, dict)
        return Task(
            part.name, model.arguments | {"y": values}, model.labels, (*notes, *model.notes)
        )

    def _place(self, part: Part, column: str | None) -> int | None:
        if column is not None and column not in self._places:
            self._places[column] = None
            self._places[column] = part.whole.find(column)
        return None if column is None else self._places[column]

    def _placed(self, place: int, error: ExactstatsError) -> str:
        """Let the command turn the place of a bad value into its line."""
        if isinstance(error, BadValue) and place in self._parts:
            return str(self._asked(self._parts[place], error).arguments)
        return str(error)

    def noted(self, result: ManySeries[Any], tell: Notify) -> ManySeries[Any]:
        """A note on the reading of every series is said once. Others stay with their series."""
        rows = result.series
        counts = Counter(note for row in rows for note in row.notes if note in self._read)
        common = {n for n, count in counts.items() if count >= len(rows) - result.failed}
        for note in filter(common.__contains__, counts):
            tell(note)
        own = [(row, n) for row in rows for n in row.notes if n in self._read and n not in common]
        for row, note in own[:_MOST_NOTES]:
            tell(f"{' '.join(row.name)}: {note}")
        if len(own) > _MOST_NOTES:
            tell(
                f"and {len(own) - _MOST_NOTES:,} more such notes, which JSON has with their series"
            )
        if common:
            rows = tuple(
                replace(r, notes=tuple(n for n in r.notes if n not in common)) for r in rows
            )
        return replace(result, series=rows)
