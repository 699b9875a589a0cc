"""One analysis of many series, with a row for each. This front divides the data into series."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, NamedTuple

from exactstats import analyses
from exactstats.analyses.front import Layer, Rational, Values
from exactstats.analyses.inputs.columns import as_list, check_pairing, is_missing, is_single
from exactstats.analyses.inputs.missing import lasting, taken
from exactstats.errors import CallError, DomainError, ExactstatsError, counted, unknown
from exactstats.processes import check_jobs

JOINT = ("correlate",)
"""These take several series together, so only groups of rows can divide their data."""

_BY_ROW = {
    "adjust": ("y", "time", "reference"),
    "periodic": ("y", "time", "replicate", "covariate", "treatment"),
}
"""The arguments with a value for each row, where the front has no `CompleteRows` to name them."""


class Task(NamedTuple):
    """The keyword `arguments` of one series, or why it has none.

    `labels` replace fields of its result, and `notes` join those of the result.
    """

    name: tuple[str, ...]
    arguments: Mapping[str, Any] | ExactstatsError
    labels: Mapping[str, Any] = {}
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Plan:
    """`count` series, whose names have a part for each of `by`."""

    analysis: str
    by: tuple[str, ...]
    count: int
    tasks: Iterator[Task]
    jobs: int = 1
    progress: bool = False
    notes: list[str] = field(default_factory=list)


def plan(
    layer: Layer[Rational],
    /,
    analysis: str,
    y: Values,
    *,
    by: Values | None = None,
    series_in_rows: bool = False,
    jobs: int = 1,
    progress: bool = False,
    **options: Any,
) -> Plan:
    """Run the `analysis` of this name on many series, and give a row for each.

    `y` is a mapping, a data frame or a two-dimensional array, with a series in each column, or with
    `series_in_rows` in each row. `by` is a column of labels, or a table of them, which divides the
    observations into groups; `y` may then be one column. All other keywords go to the analysis.
    Each p-value gets a Benjamini-Hochberg q-value. A series that is refused has its `error`.
    `jobs` processes share the work, and `progress` draws a bar on a terminal.
    """
    check_jobs(jobs)
    name = str(getattr(analysis, "__name__", analysis)).replace("-", "_")
    by_row = _arguments_by_row(name)
    if name in JOINT and (by is None or series_in_rows):
        raise CallError(f"{name} takes its series together; only `by` can divide them")
    options |= {key: lasting(value) for key, value in options.items()}
    y, by = lasting(y), lasting(by)
    table = None if name in JOINT else _table(y, "y", series_in_rows)
    if table is None and (by is None or series_in_rows):
        raise CallError("y is one series; give a table of several, or `by` to divide it")
    series: list[tuple[tuple[str, ...], Any]]
    series = [((), y)] if table is None else [((key,), column) for key, column in table]
    if not series:
        raise DomainError("y has no series")
    headings: tuple[str, ...] = ("series",) * (table is not None)
    notes: list[str] = []
    tasks: Iterator[Task]
    if by is None:
        tasks = (Task(key, {"y": column, **options}) for key, column in series)
        count = len(series)
    else:
        labelled: list[str]
        columns = {k: options[k] for k in by_row if k != "y" and not is_single(options.get(k))}
        labelled, groups, left = _groups(by, series, columns)
        notes += [f"Left out {counted(left, 'row')} with no label."] * (left > 0)
        tasks = _grouped_tasks(groups, series, columns, options)
        headings, count = (*labelled, *headings), len(groups) * len(series)
    return Plan(
        analysis=name,
        by=headings,
        count=count,
        tasks=tasks,
        jobs=jobs,
        progress=progress,
        notes=notes,
    )


def _grouped_tasks(
    groups: Mapping[tuple[str, ...], list[int]],
    series: Sequence[tuple[tuple[str, ...], Any]],
    columns: Mapping[str, Any],
    options: dict[str, Any],
) -> Iterator[Task]:
    for label, rows in groups.items():
        shared = options | {key: taken(column, rows) for key, column in columns.items()}
        for name, column in series:
            yield Task((*label, *name), {"y": taken(column, rows), **shared})


def _arguments_by_row(name: str) -> Sequence[str]:
    if name not in analyses.NAMES:
        raise DomainError(unknown("analysis", name, analyses.NAMES))
    rows = getattr(import_module(f"{analyses.__name__}.{name}").plan, "rows", None)
    names: Sequence[str] = _BY_ROW.get(name, ()) if rows is None else rows.names
    if "y" not in names:
        raise CallError(f"{name} takes no series")
    return names


def _table(table: Any, name: str, in_rows: bool = False) -> list[tuple[str, Any]] | None:
    """The named columns, or rows, of a table. One column gives None. Arrays count from 1."""
    if in_rows and hasattr(table, "iloc") and hasattr(table, "index"):
        rows = table.to_numpy().tolist() if table.ndim == 2 else None
        return rows and list(zip(map(str, table.index), rows, strict=True))
    if isinstance(table, Mapping) or hasattr(table, "columns"):
        if in_rows and not isinstance(table, Mapping):
            raise CallError("for series_in_rows, give a pandas frame, an array or a list of rows")
        return [(str(key), column) for key, column in table.items()]
    if getattr(table, "ndim", 1) == 2:
        table = table.A if type(table).__name__ == "matrix" else table
        return [(str(place), each) for place, each in enumerate(table if in_rows else table.T, 1)]
    if hasattr(table, "dtype") and table.dtype.kind != "O":
        return None
    rows = as_list(table, name)
    if not rows or is_single(rows[0]):
        return None
    if not in_rows and any(is_single(row) or len(row) != len(rows[0]) for row in rows):
        raise DomainError(f"the rows of {name} are not all of one length")
    return [
        (str(i), each) for i, each in enumerate(rows if in_rows else zip(*rows, strict=True), 1)
    ]


def _groups(
    by: Any, series: Sequence[tuple[object, Any]], columns: Mapping[str, Any]
) -> tuple[list[str], dict[tuple[str, ...], list[int]], int]:
    """The headings of `by`, the rows of each group, and how many rows lack a label."""
    own = getattr(by, "name", None)
    table = _table(by, "by") or [(own if isinstance(own, str) else "group", by)]
    labels = [as_list(column, "by") for _, column in table]
    others = [*(("y", column) for _, column in series), *columns.items()]
    for name, values in [*others, *(("by", column) for _, column in table)]:
        check_pairing(values, name, labels=table[0][1])
        for column in values.values() if isinstance(values, Mapping) else [values]:
            if len(column) != len(labels[0]):
                raise DomainError(
                    f"{name} has {len(column):,} values, but by has {len(labels[0]):,}"
                )
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, cells in enumerate(zip(*labels, strict=True)):
        if not any(map(is_missing, cells)):
            groups.setdefault(tuple(map(str, cells)), []).append(row)
    if not groups:
        raise DomainError("no row has a label in by")
    return [name for name, _ in table], groups, len(labels[0]) - sum(map(len, groups.values()))
