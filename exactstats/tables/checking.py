"""Audit a printed table, or a file of test vectors."""

import math
import numbers
import os
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from itertools import islice, repeat, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from exactstats import catalog
from exactstats.analyses.inputs import is_missing
from exactstats.display import Displayed
from exactstats.errors import CallError, DomainError, ExactstatsError, PrecisionError, quoted
from exactstats.formulas.arguments import Formula, names_used, without_idle
from exactstats.numerals import scan
from exactstats.overwriting import replacing
from exactstats.proved.arguments import Number, read_argument, read_number
from exactstats.proved.evaluation import value_at
from exactstats.proved.quantity import Value
from exactstats.proved.rounding_loop import nearest_double
from exactstats.reading import FileError, HexFloat, ReadOptions
from exactstats.reading.limits import CellError
from exactstats.reading.notes import once
from exactstats.reading.plain_numbers import NUMBER, Batch
from exactstats.reading.source import Source as OpenFile
from exactstats.reading.source import spool
from exactstats.reading.spellings import Ratio, is_number, parse_number, parse_ratio
from exactstats.tables.columns import Columns, Source, argument_columns, open_columns, opened
from exactstats.tables.corrections import Correction, check_fixable, corrected
from exactstats.tables.entries import (
    LONGEST_DOUBLE,
    Verdict,
    judge_digits,
    judge_double,
    judge_ratio,
)
from exactstats.tables.grid import label, typed_formula, typed_label
from exactstats.tables.headings import Vocabulary
from exactstats.tables.measures import (
    Functions,
    Measure,
    arguments_of,
    check_names,
    direction_of,
    functions_of,
    measures_of,
)
from exactstats.tables.printed import Entry, Request, printed_entries

_DOUBLE_DIGITS = 17
_ROUNDED_DIGITS = 6
_FEWEST_IN_BULK, _MOST_IN_BULK = 500, 100_000
_PLAIN = re.compile(NUMBER)
_OPERATION = re.compile(r"^-?[^\W\d]|[^\s]\s*[*^/(]|[\w)]\s*[-+](?<![0-9.][eE][-+])")
# A label may be "mean", and a function may have no use for a column.
_USUAL_WITH_LABELS = re.compile(r"summary row.*read as data|[0-9] missing \(")
_RANGE = re.compile(r"[0-9.]+\s*-\s*[0-9.]+|[0-9]+(?:[-/][0-9]+){2}")


@dataclass(frozen=True)
class WrongEntry:
    """`units` is given less correct, in units of the last place; None if beyond counting.

    Where several columns share their arguments, `args` has the heading too, as "column".
    """

    line: int
    args: dict[str, str]
    given: str
    correct: str
    units: int | None


@dataclass(frozen=True)
class UncheckedEntry:
    """An entry that could not be judged, and why."""

    line: int
    args: dict[str, str]
    reason: str


@dataclass(frozen=True, kw_only=True)
class Audit(Displayed):
    """What `check` found. `blank` entries and `unchecked` ones are not counted in `checked`.

    `truncated` says that the table looks cut short instead of rounded. `doubles` counts the wrong
    entries that would be right if the numbers stood for doubles.
    """

    _writer = "audit"

    function: str
    checked: int
    wrong: tuple[WrongEntry, ...]
    unchecked: tuple[UncheckedEntry, ...]
    blank: int
    truncated: bool
    doubles: int


class _EntryColumn(NamedTuple):
    place: int
    arguments: dict[str, str]
    doubles: bool
    measure: Measure | None = None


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
    tally = _Tally(measures, max_ulps, request.is_copied)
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
    tally: "_Tally | None" = None,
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
            is_sound = _entry(new.cell).compare_total(_entry(correct)) == 0
        elif is_sound:
            is_sound = str(old.cell) == str(new.cell)
        if not is_sound:
            line = (old or new).line
            raise FileError(f"line {line} would be misread once corrected; wrote no copy")
    with replacing(path.resolve()) as draft:
        draft.write_bytes(data)


def _is_far_out(correction: Correction) -> bool:
    return not math.isclose(correction.given, _entry(correction.correct), rel_tol=0.01)


def _labelled(number: Number, name: str, formulas: list[Formula]) -> str:
    formula = typed_formula(number, name)
    formulas.extend([] if formula is None else [(name, formula)])
    return typed_label(number, name) if formula is None else formula.name


def _in_columns(
    table: Columns,
    request: Request,
    doubles: bool,
    notify: Callable[[str], None],
    tally: "_Tally | None",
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
        else _of_measures(table, request)
        or _headed(names, table, value, doubles, partial(_labelled, formulas=formulas))
    )
    given = [*fixed, *(headed[0].arguments if headed else ())]
    found = argument_columns(measures, table, request.named, given, names_used(formulas))
    is_simple = not (formulas or keys or measures[1:] or request.direction)
    plain = table.plain() if tally and is_simple else None
    in_cells = {} if plain else _formulas_in(table, found, [*given, *table.names])
    formulas += (("", formula) for formula in in_cells.values())
    if used := names_used(formulas):
        found = argument_columns(measures, table, request.named, given, used)
    check_names(measures, [*given, *found], formulas)
    entries = headed or [_entry_column(table, value, [*found.values(), *keys], doubles, notify)]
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
    chooser = _Chooser(request, keys, names_used(formulas))
    for (line, cells), written in rows:
        for each, cell, mark in zip(entries, cells[len(found) :], marks, strict=True):
            args = dict(zip(found, cells, strict=False)) | each.arguments | dict(fixed)
            measure, before = each.measure or sole, written[: each.place + 1]
            entry = Entry(line, args, cell, measure, each.doubles, texts, before, mark)
            yield from chooser.chosen(entry, written) if keys else [entry]
    chooser.finish(notify)


def _screened(
    batches: Iterator[Batch],
    tally: "_Tally",
    measure: Measure,
    found: Mapping[str, int],
    fixed: Mapping[str, str],
    entries: Sequence[_EntryColumn],
) -> Iterator[Entry]:
    """Work a column at a time, and make entries of only the rows that are left."""
    for first, columns in batches:
        left: list[tuple[int, int]] = []
        for order, each in enumerate(entries):
            args = {name: columns[place] for name, place in found.items()}
            args |= {n: [_plain(text, label)] for n, text in (each.arguments | dict(fixed)).items()}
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


class _Chooser:
    """Give each row the function that its labels name, and only that function's arguments."""

    def __init__(self, request: Request, keys: Sequence[int], further: Collection[str]) -> None:
        self._keys, self._further = keys, further
        self._measures = {
            (measure.name or measure.function.name).casefold(): measure._replace(direction=way)
            for measure in request.measures
            for way in [request.direction or 0]
        }
        self._passed, self._found = Counter[str](), False

    def chosen(self, entry: Entry, written: Sequence[str]) -> Iterator[Entry]:
        name = " ".join(word for key in self._keys for word in written[key].split())
        if (measure := self._measures.get(name.casefold())) is None:
            self._passed[name] += 1
            return
        self._found, own = True, {argument.name for argument in measure.function.arguments}
        args = {n: v for n, v in entry.args.items() if n in own or n in self._further}
        yield entry._replace(args=args, measure=measure)

    def finish(self, notify: Callable[[str], None]) -> None:
        names = ", ".join(map(quoted, islice(self._passed, 20)))
        if self._passed and not self._found:
            raise CallError(f"the rows are labelled {names}; name functions as 'LABEL: FORMULA'")
        if self._passed:
            rows = f"{self._passed.total():,} row" + "s" * (self._passed.total() > 1)
            notify(f"did not check {rows}, with no function for {names}")


def _of_measures(table: Columns, request: Request) -> list[_EntryColumn]:
    """Find the columns that are headed by a function's name, or by a direction of rounding."""
    measures = request.measures
    header = Vocabulary(measures, request.named, request.value, ()).header(table.names)
    found = [
        _EntryColumn(place, {}, False, (h.measure or measures[0])._replace(direction=way))
        for place, h in (header.entries if header else {}).items()
        if not h.assigned and not h.bare and (h.measure or h.direction)
        for way in [h.direction or request.direction or 0]
    ]
    if measures[1:] and not found:
        raise CallError(f"no column is headed {' or '.join(m.name for m in measures)}")
    is_chosen = request.value is not None or "value" in table.names or table.counted_in == "line"
    is_plain = is_chosen and not measures[1:]
    return [
        column for column in found if not is_plain or (column.measure and column.measure.direction)
    ]


def _formulas_in(
    table: Columns, found: Mapping[str, int], names: Collection[str]
) -> dict[str, catalog.Function]:
    """Find the labels such as sqrt(2) or 0.05/n, which `table` writes as they were given.

    What might be a range, such as 10-20, a word, or a number with a unit is no formula.
    """
    formulas = {}
    for text in filter(_OPERATION.search, table.texts([*found.values()])):
        if text in formulas or _RANGE.fullmatch(text) or is_missing(text):
            continue
        try:
            formula = typed_formula(text, "a label")
        except ExactstatsError:
            formula = None
        if formula and all(argument.name in names for argument in formula.arguments):
            formulas[text] = formula
    return formulas


def _headed(
    names: Sequence[str],
    table: Columns,
    value: str | None,
    doubles: bool,
    labelled: Callable[[str, str], str],
) -> list[_EntryColumn]:
    """Find columns headed like `q=0.05` or `n1=n2=10`, as in a table of rows by columns."""
    spellings = {name.lower(): name for name in names} | {name: name for name in names}
    headed, name = [], ""
    for place, heading in enumerate(table.names):
        before, equals, number = (part.strip() for part in heading.rpartition("="))
        # In print, the argument is often named in the first heading alone. A column with no
        # heading goes by its own number.
        goes_on = is_number(number, ".") or is_number(number, ",") or scan(number)
        name = before if equals else name if goes_on and number != str(place + 1) else ""
        parts = [part.strip() for part in name.split("=")]
        tied = [spellings.get(part) or spellings.get(part.lower(), "") for part in parts]
        if all(tied) and (value is None or place == table.index(value)):
            level = labelled(number if "(" in number else number.replace(",", "."), tied[0])
            headed.append(_EntryColumn(place, dict.fromkeys(tied, level), doubles))
    if len({tuple(column.arguments) for column in headed}) > 1:
        raise CallError("the headings name different arguments; choose a column with --value")
    return headed


def _entry_column(
    table: Columns,
    value: str | None,
    used: Sequence[int],
    doubles: bool,
    notify: Callable[[str], None],
) -> _EntryColumn:
    place = table.find("value") if value is None else table.index(value)
    if place is None:
        rest = [index for index in range(len(table.names)) if index not in used]
        if len(rest) != 1:
            choices = ", ".join(table.names[index] for index in rest[:20])
            if not choices:
                raise CallError("every column is an argument, so none holds entries to check")
            raise CallError(f"say which column holds the entries with --value: {choices}")
        (place,) = rest
        notify(f"took the entries from column {table.names[place]}")
    # A column with a hexadecimal twin holds the shortest decimals of doubles.
    return _EntryColumn(place, {}, doubles or table.find(f"{table.names[place]}_hex") is not None)


class _Tally:
    def __init__(self, measures: Sequence[Measure], max_ulps: float | None, corrects: bool) -> None:
        self.corrections: list[Correction] = []
        self._corrects = corrects
        self._functions = functions_of(measures)
        self._headings: set[str] = set()
        self._columns: list[str] = []
        self._max_ulps, self._in_ulps = max_ulps or 0, max_ulps is not None
        self._wrong: list[WrongEntry] = []
        self._unchecked: list[UncheckedEntry] = []
        self._truncated: Counter[bool | None] = Counter()
        self._blank = self._doubles = 0

    def screen(
        self, function: catalog.Function, entries: Sequence[str], args: Mapping[str, Sequence[str]]
    ) -> Sequence[int]:
        """Count the entries that one array shows to be right, and give the places of the rest."""
        if len(entries) < _FEWEST_IN_BULK:
            return range(len(entries))
        from exactstats.tables.screening import screen

        left, passed = screen(function, entries, args, self._max_ulps if self._in_ulps else None)
        self._truncated += passed
        return left

    def left_by_bulk(self, rows: list[Entry]) -> list[Entry]:
        shapes = {(row.measure, *row.args) for row in rows}
        if len(rows) < _FEWEST_IN_BULK or len(shapes) > 1 or any(row.formulas for row in rows):
            return rows
        if self._functions[1:] or rows[0].measure.direction:
            return rows
        args = {name: [_plain(row.args[name], label) for row in rows] for name in rows[0].args}
        entries = [_plain(row.cell, lambda cell, _: _written(_entry(cell))) for row in rows]
        return [rows[place] for place in self.screen(self._functions[0], entries, args)]

    def _may_be_double(self, entry: Decimal) -> bool:
        """With no tolerance, an entry that shows many more digits than a double is held to them."""
        if isinstance(entry, Ratio):
            return False
        is_short = len(entry.as_tuple().digits) <= LONGEST_DOUBLE
        return is_short or isinstance(entry, HexFloat) or self._in_ulps

    def add(self, row: Entry, double_args: bool) -> None:
        line, cells, cell, measure, double_entry, formulas, _, _ = row
        self._headings.add(measure.heading)
        if cell is None or (is_missing(cell) and not double_entry):
            self._blank += 1
            return
        args: dict[str, str] = {}
        try:
            args.update(_labels(cells, formulas))
            entry = _entry(cell)
            verdict = self._judge(row, args, entry, double_args, double_entry)
        except ExactstatsError as error:
            self._unchecked.append(UncheckedEntry(line, args, str(error)))
            return
        self._truncated[verdict.truncated] += 1
        if verdict.correct is not None:
            self._wrong.append(
                WrongEntry(line, args, _written(entry), verdict.correct, verdict.units)
            )
            self._columns.append(measure.heading)
            if self._corrects:
                correct = self._as_double(row, args, entry, double_args, verdict.correct)
                self.corrections.append(Correction(row, entry, correct))
            if not double_args and 14 <= len(entry.as_tuple().digits) <= LONGEST_DOUBLE:
                self._doubles += self._is_right_as_doubles(row, args, entry)

    def _as_double(
        self, row: Entry, args: Mapping[str, str], entry: Decimal, double_args: bool, correct: str
    ) -> str:
        """Even the right 16 or 17 digits may read as the double next to the right one."""
        is_long = len(entry.as_tuple().digits) >= _DOUBLE_DIGITS - 2
        if not (row.is_double and is_long and self._may_be_double(entry)) or "x" in correct:
            return correct
        double = nearest_double(_value(row, args, double_args))
        return correct if float(correct) == double else repr(double)

    def _is_right_as_doubles(self, row: Entry, args: Mapping[str, str], entry: Decimal) -> bool:
        try:
            return self._judge(row, args, entry, True, True).correct is None
        except ExactstatsError:
            return False

    def _judge(
        self,
        row: Entry,
        args: Mapping[str, str],
        entry: Decimal,
        double_args: bool,
        double_entry: bool,
    ) -> Verdict:
        function, value = row.measure.function, _value(row, args, double_args)
        if isinstance(entry, Ratio):
            return judge_ratio(entry.rational, value)
        if isinstance(entry, HexFloat):
            return judge_double(float(entry), value, hexadecimal=True, max_ulps=self._max_ulps)
        shown = len(entry.as_tuple().digits)
        if double_entry and self._may_be_double(entry):
            verdict = judge_double(float(entry), value, hexadecimal=False, max_ulps=self._max_ulps)
            # A short entry such as 0.0 is that very double. A longer one may have been rounded.
            is_whole = shown < _ROUNDED_DIGITS or (self._in_ulps and shown >= _DOUBLE_DIGITS - 2)
            if verdict.correct is None or is_whole:
                return verdict
        return judge_digits(entry, value, function.is_integer, row.measure.direction)

    def audit(self) -> Audit:
        if not self._truncated and not self._unchecked:
            raise DomainError("there are no entries to check")
        cut, raised = self._truncated[True], self._truncated[False]
        wrong = self._wrong
        if len(self._headings) > 1:
            pairs = zip(wrong, self._columns, strict=True)
            wrong = [replace(each, args=each.args | {"column": name}) for each, name in pairs]
        return Audit(
            function=", ".join(function.name for function in self._functions),
            checked=self._truncated.total(),
            wrong=tuple(wrong),
            unchecked=tuple(self._unchecked),
            blank=self._blank,
            truncated=cut >= 3 and cut > 9 * raised and 4 * cut >= 3 * len(self._wrong),
            doubles=self._doubles,
        )


def _plain(cell: Any, write: Callable[[Any, str], str]) -> str:
    """The text of a plain number, or else "nan"."""
    try:
        text = str(cell) if type(cell) is Decimal else write(cell, "")
    except ExactstatsError:
        return "nan"
    return text if _PLAIN.fullmatch(text) and not isinstance(cell, Ratio) else "nan"


def _value(row: Entry, args: Mapping[str, str], double_args: bool) -> Value:
    function, named = row.measure.function, dict[str, Number](args)
    if double_args:
        plain = ((name, text) for name, text in args.items() if text not in row.formulas)
        named |= {name: nearest_double(read_number(text, name)) for name, text in plain}
    return value_at(function, (), without_idle(function, named))


def _labels(cells: Mapping[str, Any], formulas: Collection[str]) -> Iterator[tuple[str, str]]:
    for name, cell in cells.items():
        if cell is None:
            raise DomainError(f"{name} is missing")
        yield name, cell if isinstance(cell, str) and cell in formulas else label(cell, name)


def _entry(cell: Any) -> Decimal:
    """Keep the digits that an entry shows. A float shows its shortest decimal."""
    if isinstance(cell, Decimal):
        return cell
    if is_missing(cell):
        return Decimal("nan")
    text = str(cell).strip()
    if (ratio := parse_ratio(text)) is not None:
        return ratio
    try:
        number = parse_number(text, ".", tiny=True)
    except CellError as fault:
        raise PrecisionError(f"the entry {fault}") from None
    if number is None or not (text[-1].isalnum() or text[-1] == "."):
        raise DomainError(f"the entry must be a decimal number, not {quoted(cell)}")
    return number


def _written(entry: Decimal) -> str:
    if isinstance(entry, Ratio):
        return str(read_number(entry.rational, "the entry"))
    if entry.is_infinite() or isinstance(entry, HexFloat):
        return label(entry, "the entry")
    return str(entry).lower()
