"""Audit a printed table, or a file of test vectors."""

import math
import numbers
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import islice, repeat, zip_longest
from pathlib import Path

from exactstats.errors import CallError, DomainError, quoted
from exactstats.formulas.arguments import Formula, names_used
from exactstats.overwriting import replacing
from exactstats.proved.arguments import Number, read_argument
from exactstats.reading import FileError, ReadOptions
from exactstats.reading.limits import CellError
from exactstats.reading.notes import once
from exactstats.reading.plain_numbers import Batch
from exactstats.reading.source import Source as OpenFile
from exactstats.reading.source import spool
from exactstats.reading.spellings import parse_number
from exactstats.tables.audit import Audit, Tally, plain_cell, read_entry
from exactstats.tables.audit import UncheckedEntry as UncheckedEntry  # Old pickles look here.
from exactstats.tables.audit import WrongEntry as WrongEntry
from exactstats.tables.columns import Columns, Source, argument_columns, open_columns, opened
from exactstats.tables.corrections import Correction, check_fixable, corrected
from exactstats.tables.entry_columns import (
    Chooser,
    EntryColumn,
    entry_column,
    formulas_in,
    headed_columns,
    of_measures,
)
from exactstats.tables.grid import check_by_name, label, typed_formula, typed_label
from exactstats.tables.measures import (
    Functions,
    Measure,
    arguments_of,
    check_names,
    direction_of,
    measures_of,
)
from exactstats.tables.printed import Entry, Request, printed_entries

_MOST_IN_BULK = 100_000
# A label may be "mean", and a function may have no use for a column.
_USUAL_WITH_LABELS = re.compile(r"summary row.*read as data|[0-9] missing \(")


def check(
    function: Functions,
    source: Source,
    arguments: Mapping[str, Number] | None = None,
    *,
    value: str | None = None,
    columns: Mapping[str, str] | None = None,
    across: str | None = None,
    rounding: str | None = None,
    doubles: bool = False,
    max_ulps: float | None = None,
    by: str | Sequence[str] = (),
    fix: str | os.PathLike[str] | None = None,
    options: ReadOptions | None = None,
    notify: Callable[[str], None] = lambda note: None,
) -> Audit:
    """Judge each entry in the column `value` to the digits that it shows.

    Arguments come from `arguments`, from the columns of their names, or from the `columns` named
    for them. One of `arguments` may be a formula in the others. With `doubles`, each number
    among them stands for its nearest double, and the correctly rounded double is a right entry too.
    So is any double within `max_ulps` of that one.

    A file may be laid out in any way that `table` writes. `across` is the argument whose values
    head the columns, where the table does not say, and `rounding` likewise "up" or "down".

    Where rows differ in their function, the cells in the columns `by`, with spaces between, are the
    name of each row's. `fix` is the path for a copy of the file with its wrong entries corrected.

    >>> check("fisher_g.isf", {"n": [5, 6], "value": [".78874", ".72179"]}, {"q": "0.01"}).wrong[0]
    WrongEntry(line=1, args={'n': '5', 'q': '0.01'}, given='0.78874', correct='0.78853', units=21)
    """
    check_by_name(arguments=arguments, columns=columns)
    if max_ulps is not None and not doubles:
        raise CallError("a tolerance in ulps is for doubles; add --doubles")
    if not (max_ulps is None or (isinstance(max_ulps, numbers.Real) and 0 <= max_ulps < math.inf)):
        raise DomainError(f"max_ulps must be finite and at least 0, not {quoted(max_ulps)}")
    measures, notify = measures_of(function), once(notify)
    direction = None if rounding is None else direction_of(rounding)
    if direction and doubles:
        raise CallError("doubles are rounded to the nearest; give doubles or a rounding, not both")
    formulas: list[Formula] = []
    fixed = {name: _labelled(number, name, formulas) for name, number in (arguments or {}).items()}
    for argument in arguments_of(measures):
        if argument.name in fixed and argument.name not in dict(formulas):
            read_argument(argument, fixed[argument.name])
    said = columns or {}, value, across, direction, options or ReadOptions()
    by = [name.strip() for name in by.split(",")] if isinstance(by, str) else by
    request, file = Request(measures, fixed, formulas, *said, by, fix is not None), opened(source)
    if fix is not None:
        check_fixable(source, file, fix, request.options)
    tally = Tally(measures, max_ulps, request.is_copied)
    rows = _entries(file, request, doubles, notify, tally if doubles and fix is None else None)
    while batch := [*islice(rows, _MOST_IN_BULK if doubles else 1)]:
        for row in tally.left_by_bulk(batch):
            tally.add(row, doubles)
    audit = tally.audit()
    if fix is not None:
        assert isinstance(file, OpenFile)
        _write_copy(file, request, doubles, tally.corrections, Path(fix))
        notify(f"wrote {os.fspath(fix)}, with {len(audit.wrong):,} of the entries corrected")
        if 2 * sum(map(_is_far_out, tally.corrections)) > audit.checked:
            notify("most entries changed in their first digits; is the function the right one?")
    return replace(audit, function=f"by {', '.join(by)}") if by else audit


def _entries(
    source: Source,
    request: Request,
    doubles: bool,
    notify: Callable[[str], None],
    tally: "Tally | None" = None,
) -> Iterator[Entry]:
    """Given a `tally`, entries that are plainly right may be counted there instead."""

    def note(text: str) -> None:
        if not (request.by and _USUAL_WITH_LABELS.search(text)):
            notify(text)

    rows = None
    if isinstance(source, OpenFile) and not request.by:
        rows = printed_entries(source, request, notify)
    if rows is None:
        return _in_columns(
            open_columns(source, request.options, note), request, doubles, notify, tally
        )
    return (row._replace(is_double=not row.measure.direction) for row in rows) if doubles else rows


def _write_copy(
    source: OpenFile, request: Request, doubles: bool, corrections: Sequence[Correction], path: Path
) -> None:
    """Read the copy back, and keep it only if it differs in just the entries that were meant."""
    data = corrected(source, request.options, corrections)
    meant = {(entry.line, len(entry.written)): correct for entry, _, correct in corrections}
    files = (source, spool(iter([data])))
    before, after = (_entries(file, request, doubles, lambda note: None) for file in files)
    for old, new in zip_longest(before, after):
        is_sound = old and new and (old.line, old.args) == (new.line, new.args)
        if is_sound and (correct := meant.get((old.line, len(old.written)))):
            is_sound = read_entry(new.cell).compare_total(read_entry(correct)) == 0
        elif is_sound:
            is_sound = str(old.cell) == str(new.cell)
        if not is_sound:
            line = (old or new).line
            raise FileError(f"line {line} would be misread once corrected; wrote no copy")
    with replacing(path.resolve()) as draft:
        draft.write_bytes(data)


def _is_far_out(correction: Correction) -> bool:
    return not math.isclose(correction.given, read_entry(correction.correct), rel_tol=0.01)


def _labelled(number: Number, name: str, formulas: list[Formula]) -> str:
    formula = typed_formula(number, name)
    formulas.extend([] if formula is None else [(name, formula)])
    return typed_label(number, name) if formula is None else formula.name


def _in_columns(
    table: Columns,
    request: Request,
    doubles: bool,
    notify: Callable[[str], None],
    tally: "Tally | None",
) -> Iterator[Entry]:
    """Read a table that has one row of names, and a column for each argument that varies down."""
    measures, fixed, value, formulas = (
        request.measures,
        request.fixed,
        request.value,
        [*request.formulas],
    )
    names = [*(argument.name for argument in arguments_of(measures)), *names_used(formulas)]
    keys = [table.index(name) for name in request.by]
    headed = (
        []
        if keys
        else of_measures(table, request)
        or headed_columns(names, table, value, doubles, partial(_labelled, formulas=formulas))
    )
    given = [*fixed, *(headed[0].arguments if headed else ())]
    found = argument_columns(measures, table, request.named, given, names_used(formulas))
    is_simple = not (formulas or keys or measures[1:] or request.direction)
    plain = table.plain() if tally and is_simple else None
    in_cells = {} if plain else formulas_in(table, found, [*given, *table.names])
    formulas += (("", formula) for formula in in_cells.values())
    if used := names_used(formulas):
        found = argument_columns(measures, table, request.named, given, used)
    check_names(measures, [*given, *found], formulas)
    entries = headed or [entry_column(table, value, [*found.values(), *keys], doubles, notify)]
    if any(column.place in found.values() or fixed.keys() & column.arguments for column in entries):
        raise CallError("an argument is given twice, or by the column of entries")
    places = [column.place for column in entries]
    if headed and value is None:
        taken = {*places, *found.values()}
        if rest := [name for place, name in enumerate(table.names) if place not in taken]:
            notify(f"did not check the columns {', '.join(rest[:20])}")
    texts = {*in_cells, *(formula.name for _, formula in formulas)}
    sole = measures[0]._replace(direction=request.direction or 0)
    if tally and plain and not any(each.measure for each in entries):
        yield from _screened(plain, tally, sole, found, fixed, entries)
        return
    records = table.records([*found.values(), *places], places, in_cells)
    rows = zip(records, table.written() if keys or request.is_copied else repeat(()), strict=False)
    marks = [table.mark(place) if request.is_copied else "." for place in places]
    chooser = Chooser(request, keys, names_used(formulas))
    for (line, cells), written in rows:
        for each, cell, mark in zip(entries, cells[len(found) :], marks, strict=True):
            args = dict(zip(found, cells, strict=False)) | each.arguments | dict(fixed)
            measure, before = each.measure or sole, written[: each.place + 1]
            entry = Entry(line, args, cell, measure, each.doubles, texts, before, mark)
            yield from chooser.chosen(entry, written) if keys else [entry]
    chooser.finish(notify)


def _screened(
    batches: Iterator[Batch],
    tally: "Tally",
    measure: Measure,
    found: Mapping[str, int],
    fixed: Mapping[str, str],
    entries: Sequence[EntryColumn],
) -> Iterator[Entry]:
    """Work a column at a time, and make entries of only the rows that are left."""
    for first, columns in batches:
        left: list[tuple[int, int]] = []
        for order, each in enumerate(entries):
            args = {name: columns[place] for name, place in found.items()}
            args |= {
                n: [plain_cell(text, label)] for n, text in (each.arguments | dict(fixed)).items()
            }
            left += (
                (row, order) for row in tally.screen(measure.function, columns[each.place], args)
            )
        for row, order in sorted(left):
            each = entries[order]
            cells = {name: _cell(columns[place][row]) for name, place in found.items()}
            cell = _cell(columns[each.place][row])
            yield Entry(first + row, cells | each.arguments | dict(fixed), cell, measure, True)


def _cell(text: str) -> Decimal | str:
    """A number past the limits stays text, and is refused when it is judged."""
    try:
        number = parse_number(text, ".", tiny=True)
    except CellError:
        return text
    return text if number is None else number
