"""Judge each entry to the digits that it shows, and keep the count."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from exactstats import catalog
from exactstats.analyses.inputs import is_missing
from exactstats.display import Displayed
from exactstats.errors import DomainError, ExactstatsError, PrecisionError, quoted
from exactstats.formulas.arguments import without_idle
from exactstats.proved.arguments import Number, read_number
from exactstats.proved.evaluation import value_at
from exactstats.proved.quantity import Value
from exactstats.proved.rounding_loop import nearest_double
from exactstats.reading import HexFloat
from exactstats.reading.limits import CellError
from exactstats.reading.plain_numbers import NUMBER
from exactstats.reading.spellings import Ratio, parse_number, parse_ratio
from exactstats.tables.corrections import Correction
from exactstats.tables.entries import (
    LONGEST_DOUBLE,
    Verdict,
    judge_digits,
    judge_double,
    judge_ratio,
)
from exactstats.tables.grid import label
from exactstats.tables.measures import (
    Measure,
    functions_of,
)
from exactstats.tables.printed import Entry

_DOUBLE_DIGITS = 17
_ROUNDED_DIGITS = 6
_FEWEST_IN_BULK = 500
_PLAIN = re.compile(NUMBER)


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


class Tally:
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
        args = {name: [plain_cell(row.args[name], label) for row in rows] for name in rows[0].args}
        entries = [plain_cell(row.cell, lambda cell, _: _written(read_entry(cell))) for row in rows]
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
            entry = read_entry(cell)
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


def plain_cell(cell: Any, write: Callable[[Any, str], str]) -> str:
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


def read_entry(cell: Any) -> Decimal:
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
