"""Compute a table and write it, with flat memory and without losing finished work."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from exactstats.engines import Cell
from exactstats.errors import CallError, DomainError, quoted
from exactstats.reports import plain
from exactstats.reports.notebook import as_number
from exactstats.reports.output import (
    FORMATS,
    PAGE_RENDERERS,
    Destination,
    chosen_format,
    deliver,
    regular_path,
)
from exactstats.reports.pages import flat, tex, web, workbook
from exactstats.reports.runs import Run
from exactstats.reports.sheets import Block, Records, Sheet
from exactstats.tables import Table
from exactstats.tables.grid import is_axis
from exactstats.tables.layout import MAX_COLUMNS, Page

MISSING = "NA"
_FORMATS = (*FORMATS, "html", "xlsx")
_LABELS_AHEAD = 10_000
_MOST_UNASKED = 10_000
"""A longer table is laid out only on request, since it cannot then be written as it is computed."""


def write_table(
    table: Table,
    output: Destination = None,
    *,
    format: str | None = None,
    group: int | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    resume: bool = False,
    progress: Callable[[int, int], None] = lambda done, total: None,
    notify: Callable[[str], None] = lambda note: None,
) -> int:
    """Write `table`, and return the number of cells that could not be computed.

    A file appears only once it is complete. Until then the finished cells are kept beside it in
    `NAME.partial`, from which `resume` goes on. `progress` is told how many cells are done, and
    `notify` why a cell is missing.

    With the engine "both", `notify` is also told what mpmath made of the cells. If any differs,
    the whole table is written, and then `tables.Disagreement` is raised.

    >>> from exactstats.tables import table
    >>> write_table(table("t.isf", {"df": "1..2", "q": "0.05,0.01"}, decimals=3))
    t.isf, to 3 decimals
    <BLANKLINE>
    df  q=0.05  q=0.01
    1   6.314   31.821
    2   2.920    6.965
    0
    """
    format, path = chosen_format(format, output, _FORMATS), regular_path(output)
    _check_options(format, group, resume, path)
    arrangement = table._arrangement if _is_laid_out(table, format) else None
    run = Run([table], jobs, scheduler, progress, notify)
    with run.cells(path, f"{table._fingerprint()} {format} {group or 0}", resume) as cells:
        if arrangement is None:
            deliver(_lines(table, lambda: cells, format, group, streamed=path is None), output)
        else:
            page = arrangement.page([cell.value or MISSING for cell in cells])
            if path and format == "xlsx":
                workbook.write_workbook(page, path)
            else:
                deliver(_page_lines(page, format, group), output)
    return run.outcome()


def _is_laid_out(table: Table, format: str) -> bool:
    if format in ("html", "xlsx") or (table.layout is not None and format != "json"):
        return True
    for_reading = format == "latex" or (format in PAGE_RENDERERS and not table._is_simple)
    return for_reading and len(table) <= _MOST_UNASKED


def _page_lines(page: Page, format: str, group: int | None) -> Iterable[str]:
    if format == "csv":
        return flat.comma_separated(page)
    if format in ("html", "latex"):
        return (web.html if format == "html" else tex.latex)(page, group)
    return PAGE_RENDERERS[format](flat.blocks(page, absent="-" * (format == "text")), group)


def _check_options(format: str, group: int | None, resume: bool, path: Path | None) -> None:
    if group is not None and (not isinstance(group, int) or group < 1):
        raise DomainError(f"group must be an integer of at least 1, not {quoted(group)}")
    if group and format not in (*PAGE_RENDERERS, "html"):
        raise CallError(
            f"group would spoil the numbers in {format}; use text, markdown, latex or html"
        )
    if format == "xlsx":
        if path is None:
            raise CallError("a workbook needs an output file")
        workbook.require_openpyxl()
    if resume and path is None:
        raise CallError("resume needs the output file of the interrupted run")


def _lines(
    table: Table,
    cells: Callable[[], Iterable[Cell]],
    format: str,
    group: int | None,
    streamed: bool = False,
) -> Iterable[str]:
    """Render a table. Text calls `cells` again to line its columns up, unless it is `streamed`."""
    if format == "json":
        return _json(table, cells())
    if format == "csv":
        return plain.comma_separated(_long(table, cells, table.arguments))
    return PAGE_RENDERERS[format](_blocks(table, cells, streamed), group)


def page(table: Table) -> Iterator[Block]:
    """Only the cells that are shown are computed. Their notes follow them."""
    notes: list[str] = []
    with Run([table], notify=notes.append).cells(None) as cells:
        if _is_laid_out(table, "text"):
            yield from flat.blocks(table._arrangement.page([c.value or MISSING for c in cells]))
        else:
            yield from _blocks(table, lambda: cells, False)
    yield from notes


def records(table: Table) -> Records:
    rows = list(table)
    keys = "column", "error", "check", "mpmath"
    more = [key for key in keys if any(getattr(row, key) for row in rows)]
    return [*table.arguments, "value", *more], (
        [*map(as_number, (*row.args.values(), row.value)), *(getattr(row, key) for key in more)]
        for row in rows
    )


def _blocks(table: Table, cells: Callable[[], Iterable[Cell]], streamed: bool) -> list[Block]:
    varying = [factor for factor in table._factors if factor.count > 1 or not is_axis(factor)]
    names = [name for factor in varying for name in factor.names]
    first = zip(table.arguments, next(table._points()), strict=True)
    fixed = ", ".join(f"{name}={value}" for name, value in first if name not in names)
    accuracy = f"{table.digits} digits" if table.digits else f"{table.decimals} decimals"
    title = f"{table.function}{' at ' + fixed if fixed else ''}"
    if not all(m.function.is_integer for m in table._measures) or "loc" in table.arguments:
        title += f", to {accuracy}"
    are_axes = table._is_simple and len(varying) == 2 and all(map(is_axis, varying))
    if are_axes and varying[1].count <= MAX_COLUMNS:
        down, across = varying
        header = [*down.names, *("=".join([*across.names, labels[0]]) for labels in across)]
        sheet = Sheet(header, lambda: _crossed(down, across.count, cells()), keys=len(down.names))
    else:
        sheet = _long(table, cells, names)
    if streamed:
        # The arguments are known ahead, so their columns need not widen on the way.
        keyed = varying[:1] if sheet.keys < len(names) else varying
        labels = (zip(*islice(factor, _LABELS_AHEAD), strict=True) for factor in keyed)
        sheet = replace(sheet, ahead=[*chain.from_iterable(labels)])
    return [title, sheet]


def _long(table: Table, cells: Callable[[], Iterable[Cell]], names: Sequence[str]) -> Sheet:
    places = [table.arguments.index(name) for name in names]
    headings = [measure.heading for measure in table._measures]

    def rows() -> Iterator[list[str]]:
        values = (cell.value or MISSING for cell in cells())
        for point in table._points():
            yield [*(point[place] for place in places), *islice(values, len(headings))]

    return Sheet([*names, *headings], rows, keys=len(names))


def _crossed(
    down: Iterable[tuple[str, ...]], across: int, cells: Iterable[Cell]
) -> Iterator[list[str]]:
    values = (cell.value or MISSING for cell in cells)
    for labels in down:
        yield [*labels, *islice(values, across)]


def _json(table: Table, cells: Iterable[Cell]) -> Iterator[str]:
    accuracy = {"digits": table.digits} if table.digits else {"decimals": table.decimals}
    engine = {} if table.engine == "proved" else {"engine": table.engine}
    caption = {"caption": table.layout.caption} if table.layout and table.layout.caption else {}
    head = {"function": table.function, **accuracy, **engine, **caption}
    yield json.dumps(head)[:-1] + ', "rows": ['
    pairs = zip(table._places(), cells, strict=True)
    for number, ((point, place), cell) in enumerate(pairs, start=1):
        row: dict[str, object] = {"args": dict(zip(table.arguments, point, strict=True))}
        row |= {} if table._is_simple else {"column": table._column(place)}
        row["value"] = cell.value
        if cell.value is None:
            row["error"] = cell.error
        yield "  " + json.dumps(row | cell.checked()) + ("," if number < len(table) else "")
    yield "]}"
