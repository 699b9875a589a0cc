"""Read the entries of a table that is laid out as in a book, with the arguments of each.

A wrong argument would accuse a right entry, so what is unclear is refused.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Context, Decimal
from itertools import islice
from typing import Any, NamedTuple

from exactstats.errors import CallError, ExactstatsError, quoted, unknown
from exactstats.formulas.arguments import Formula, names_used
from exactstats.numerals import scan
from exactstats.reading import FileError, ReadOptions
from exactstats.reading.cell_kinds import is_rule
from exactstats.reading.limits import CellError
from exactstats.reading.pages import Line, Reading, readings
from exactstats.reading.selection import Condition
from exactstats.reading.source import Source
from exactstats.reading.spellings import evident_mark, is_missing, parse_number, value_of
from exactstats.tables.grid import label, typed_formula
from exactstats.tables.headings import (
    Header,
    Heading,
    Vocabulary,
    fold_unit,
    is_figure,
    stated_direction,
)
from exactstats.tables.measures import Measure, arguments_of

_SURVEYED, _SURVEYED_ENTRIES = 400, 2000
_REMEMBERED = 200_000
_FEWEST_FOLDED = 4
_OPTIONS = ("missing", "where", "skip", "last_line", "sheet", "delimiter", "decimal", "encoding")
_ASIDE = re.compile(r"page\b|#|%", re.IGNORECASE)
_EXACT = Context(prec=200)  # Far more digits than a folded label may have.
_TITLE = re.compile(r"[#* ]*Table ([A-Z]?[0-9][0-9.]*?|[IVX]+|[A-Z])\b(?!\.[0-9])")


class Entry(NamedTuple):
    """`formulas` are those of the labels in `args` that are no plain numbers.

    `written` has the text of the row's cells as far as the entry, and `mark` its decimal mark.
    """

    line: int
    args: Mapping[str, Any]
    cell: Any
    measure: Measure
    is_double: bool = False
    formulas: Collection[str] = ()
    written: Sequence[str] = ()
    mark: str = "."


@dataclass(frozen=True)
class Request:
    """What the user has said of the table. The fields are the arguments of `check`."""

    measures: Sequence[Measure]
    fixed: Mapping[str, str]
    formulas: Sequence[Formula]
    named: Mapping[str, str]
    value: str | None
    across: str | None
    direction: int | None
    options: ReadOptions
    by: Sequence[str] = ()
    is_copied: bool = False
    """Whether each entry needs its `written`."""


def printed_entries(
    source: Source, request: Request, notify: Callable[[str], None]
) -> Iterator[Entry] | None:
    """Give the entries, or None if the file is plain columns, for the reader of data files."""
    options = request.options
    has_others = options != ReadOptions(**{name: getattr(options, name) for name in _OPTIONS})
    faulty: list[Reading] = []
    for reading in readings(source, options, lambda note: None):
        if reading.kind == "markup":
            if has_others:
                raise CallError("those options for reading apply only to plain columns")
            return _entries(reading, request, notify)
        if has_others:
            break
        sample = [*islice(reading.lines(_SURVEYED), _SURVEYED)]
        survey = _Page(request, _mark(sample, options) or ".", lambda note: None)
        try:
            found = [*islice(survey.entries(sample), _SURVEYED_ENTRIES)]
        except ExactstatsError:  # Another delimiter may do better.
            faulty += [reading] * survey.is_laid_out
            continue
        if found and survey.is_laid_out:
            return _entries(reading, request, notify)
        if found:
            break
    if faulty:
        return _entries(faulty[0], request, notify)
    if request.across is not None:
        raise FileError("found no row of headings that are numbers, under which to read entries")
    return None


def _entries(reading: Reading, request: Request, notify: Callable[[str], None]) -> Iterator[Entry]:
    def lines() -> Iterator[Line]:
        numbered = _numbered(reading.lines(None))
        return (line for number, line in numbered if sheet in (None, number))

    sheet = None if reading.kind == "workbook" else request.options.sheet
    _check_choice(reading.lines(None), sheet)
    mark = _mark(islice(lines(), _SURVEYED), request.options)
    if mark is None:
        raise FileError("a comma may be the decimal mark or part thousands; give --decimal")
    page = _Page(request, mark, notify)
    yield from page.entries(lines())
    if not page.has_rows:
        names = ", ".join(a.name for a in arguments_of(request.measures) if a.default is None)
        raise FileError(
            f"found no table with headings for {names}; say what they are with --rows NAME, "
            "--columns NAME, --column NAME=HEADING or --value HEADING"
        )


def _numbered(lines: Iterable[Line]) -> Iterator[tuple[str | None, Line]]:
    """Give each line the number of the last title such as `Table 4`."""
    number = None
    for line in lines:
        title = _TITLE.match(line.text)
        number = title[1] if title else number
        yield number, line


def _check_choice(lines: Iterable[Line], sheet: str | None) -> None:
    rows = (n for n, line in _numbered(lines) if sum(map(is_figure, line.cells[:50])) > 1)
    numbers = [number for number in dict.fromkeys(rows) if number is not None]
    if sheet is not None and sheet not in numbers:
        raise FileError(unknown("--sheet", sheet, numbers, "give the number of a table"))
    if sheet is None and len(numbers) > 1:
        listed = ", ".join(numbers[:8]) + ", ..." * (len(numbers) > 8)
        raise FileError(f"the file holds the tables {listed}; choose one with --sheet")


def _mark(lines: Iterable[Line], options: ReadOptions) -> str | None:
    """The decimal mark. None if the numbers have commas that could be either."""
    cells = [c for line in lines for c in line.cells[:50] if len(c) < 100 and is_figure(c)]
    marks = Counter(filter(None, map(evident_mark, cells)))
    if options.decimal or marks:
        return options.decimal or marks.most_common(1)[0][0]
    return None if any("," in cell for cell in cells) else "."


@dataclass
class _Block:
    """A row of headings. `columns` is filled at the first row below, once all titles are known."""

    line: Line
    header: Header
    spans: list[tuple[int, int]]
    columns: dict[int, tuple[dict[int, tuple[str, ...]], Heading]] = field(default_factory=dict)
    unit: Decimal | None = None
    above: list[str] = field(default_factory=list)

    def misfit(self, line: Line) -> FileError:
        return FileError(f"line {line.number} does not fit the headings on line {self.line.number}")


class _Page:
    """`is_laid_out` is set by anything that the reader of plain columns would not understand."""

    def __init__(self, request: Request, mark: str, notify: Callable[[str], None]) -> None:
        self._request, self._mark, self._notify = request, mark, notify
        further = [*names_used(request.formulas), *request.fixed]
        self._words = Vocabulary(request.measures, request.named, request.value, further)
        self.is_laid_out = self.has_rows = False
        self._block: _Block | None = None
        self._context: dict[str, str] = {}
        self._titled: set[str] = set()
        self._guessed: set[str] = set()
        self._mentioned: dict[str, dict[str, int]] = {}
        self._spanner: tuple[str, ...] = ()
        self._direction = 0
        self._overruled: dict[str, str] = {}
        self._seen: dict[object, tuple[int, int, Any]] = {}
        self._section = self._clashes = 0
        self._labels: dict[str, tuple[str, list[str] | None]] = {}
        self._where: dict[str, Condition] = {}

    def entries(self, lines: Iterable[Line]) -> Iterator[Entry]:
        wanted: dict[str, list[str]] = {}
        for name, _, text in (each.partition("=") for each in self._request.options.where):
            wanted.setdefault(self._words.name_of(name.strip()) or name, []).append(text.strip())
        self._where = {n: Condition(n, v, ".", ReadOptions()) for n, v in wanted.items()}
        for line in lines:
            if not line.text or is_rule(line.cells or [line.text]):
                continue
            if any(cell.endswith("_hex") for cell in line.cells) and not self.has_rows:
                return
            if block := self._as_header(line):
                if self._block and not self._block.columns:  # It had no rows, so it was a title.
                    self._paragraph(self._block.line)
                self._block, self._section = block, self._section + 1
            elif self._block and self._is_row(line, self._block):
                yield from self._row(line, self._block)
            elif self._block and len(words := line.text.split()) > 1 and all(map(is_figure, words)):
                raise self._block.misfit(line)
            else:
                if self._block and self._block.columns and self._heads_another(line):
                    self._notify(f"did not check the table under line {line.number}")
                    self._block = None
                self._paragraph(line)

    def _heads_another(self, line: Line) -> bool:
        """Whether it is a row of headings, but none of them is for the function."""
        assert self._block is not None
        return len(line.cells) > 1 and line.cells[0] == self._block.line.cells[0] != ""

    def _as_header(self, line: Line) -> _Block | None:
        cells, spans, before = line.cells, line.spans or [], self._block
        is_lone = line.text == "value" or (line.is_tabular and not (before and before.header.keys))
        if sum(map(bool, cells)) < 2 and not is_lone:
            return None
        if spans and "  " not in line.text and self._words.assignments(line.text):
            return None  # It is a title, though spaces divide it.
        may_fold = before is None or not before.columns or cells == before.line.cells[1:]
        if may_fold and spans and len(cells) > _FEWEST_FOLDED and fold_unit(cells):
            cells, spans = ["", *cells], [(0, min(1, spans[0][0])), *spans]
        if is_figure(cells[0]):
            return None
        header = self._words.header(cells)
        offsets = [cell for cell in cells[1:] if cell]
        if header is None and len(offsets) > _FEWEST_FOLDED and fold_unit(offsets):
            # Whatever stands in the corner, only one argument is left for the rows.
            lacking = self._lacking([])
            header = self._words.header([*lacking, *cells[1:]]) if len(lacking) == 1 else None
        if header is None:
            return None
        is_bare = not header.across and all(each.bare for each in header.entries.values())
        if is_bare and before and before.columns and cells[0] != before.line.cells[0]:
            return None  # It is a row whose label is a lone name, which is a formula.
        return _Block(line._replace(cells=cells), header, [*spans], above=[""] * len(cells))

    def _is_row(self, line: Line, block: _Block) -> bool:
        filled = [cell for cell in line.cells if cell]
        figures = sum(is_figure(cell) or cell == "NA" for cell in filled)
        if not block.header.keys:
            return 2 * figures > len(filled)
        if len(filled) < 2 or _TITLE.match(line.text) or _ASIDE.match(line.text):
            return False
        if is_figure(filled[0]):
            return figures > 1 or len(filled) == len(block.above)
        return 2 * figures >= len(filled)

    def _paragraph(self, line: Line) -> None:
        text = re.sub(r"(?i)^[#*_ ]+|[*_:.]*(?: ?\(cont\w*\.?\))?[*_]*$", "", line.text)
        if (direction := stated_direction(line.text)) is not None:
            self._direction, self._mentioned = direction, {}  # What came before was a caption.
            self._context, self._titled, self._block = {}, set(), None
            self.is_laid_out = True
        elif assigned := self._words.assignments(text):
            self._context |= assigned
            self._titled |= assigned.keys()
            self._section += 1
        elif self._words.is_known(names := self._words.names_of(text)):
            self._spanner = names
        else:
            for name, text in self._words.mentions(line.text):
                self._mentioned.setdefault(name, {})[text] = line.number

    def _lacking(self, supplied: Collection[str]) -> list[str]:
        arguments = arguments_of(self._request.measures)
        needed = [a.name for a in arguments if a.default is None]
        needed += sorted(self._words.further - {a.name for a in arguments})
        have = {*supplied, *self._context, *self._mentioned, *self._request.fixed}
        return [name for name in needed if name not in have]

    def _settle(self, block: _Block) -> None:
        """Find the labels that go with each column of entries, and what bare headings mean."""
        header, number = block.header, block.line.number
        self.is_laid_out |= self._is_unusual(block)
        self._guessed.add(header.guessed)
        if len(self._guessed) > 1:
            raise CallError(
                "say which columns hold the entries with --value, or name each function"
            )
        keyed = [name for names in header.keys.values() for name in names]
        headed = [name for heading in header.entries.values() for name in heading.assigned]
        across = self._bare_names(block, [*keyed, *headed])
        self._take_mentions([*keyed, *headed, *across])
        keys: dict[int, tuple[str, ...]] = {}
        for place in sorted({*header.keys, *header.entries}):
            if names := header.keys.get(place):
                if names in keys.values() and self._words.is_known(names):
                    if not any(each is keys for each, _ in block.columns.values()):
                        raise FileError(f"line {number} has two columns for {names[0]}")
                    keys, self.is_laid_out = {}, True  # The table goes on alongside.
                keys[place] = names
                continue
            heading = header.entries[place]
            if heading.bare and across:
                heading = heading._replace(assigned=dict.fromkeys(across, heading.bare), bare=None)
            elif len({*heading.assigned.values()}) == 1:  # Bare numbers may follow `q = 0.05`.
                across = (*heading.assigned,)
            block.columns[place] = keys, heading
        own = [*headed, *across]
        if twice := [name for name in (*keyed, *own) if name in self._request.fixed]:
            raise CallError(f"{twice[0]} is both in the table and a value; to select use --where")
        if twice := [name for name in own if name in keyed]:
            raise FileError(f"line {number} has {twice[0]} both down and across")
        if rest := self._unread(block):
            self._notify(f"did not check the columns {'; '.join([*dict.fromkeys(rest)][:20])}")

    def _take_mentions(self, supplied: Sequence[str]) -> None:
        """Take values from the sentences above a table, where nothing clearer gives them."""
        for name, labels in self._mentioned.items():
            if name not in (*self._titled, *supplied):
                self._context.pop(name, None)
                if len(labels) == 1:
                    ((self._context[name], number),) = labels.items()
                    if name not in self._request.fixed:
                        self._notify(f"took {name}={self._context[name]} from line {number}")
        self._mentioned, self._spanner = {}, ()

    def _is_unusual(self, block: _Block) -> bool:
        request, headings = self._request, block.header.entries.values()
        words = [cell.partition("=")[0].strip() for cell in block.line.cells]
        symbols = [self._words.name_of(word) for word in words if self._words.is_symbol(word)]
        is_chosen = request.value is not None or "value" in words
        has_rivals = not is_chosen and len(headings) + len(self._unread(block)) > 1
        return bool(
            block.header.across
            or any(name not in request.fixed and name not in words for name in symbols)
            or any(each.direction or len({*each.assigned.values()}) > 1 for each in headings)
            or any(each.measure and (each.assigned or each.bare or has_rivals) for each in headings)
        )

    def _unread(self, block: _Block) -> list[str]:
        """The headings of the columns that hold neither arguments nor the entries asked for."""
        keys, entries = block.header.keys, block.header.entries
        read = {*entries, *(place for place in keys if self._words.is_known(keys[place]))}
        return [cell for place, cell in enumerate(block.line.cells) if cell and place not in read]

    def _bare_names(self, block: _Block, supplied: Sequence[str]) -> tuple[str, ...]:
        """Say of which argument the bare headings are values, or find that they fold the rows'."""
        header, request, number = block.header, self._request, block.line.number
        bare = [*dict.fromkeys(h.bare for h in header.entries.values() if h.bare)]
        first = next(iter(header.entries.values()))
        if not bare or (first.assigned and not request.across):
            return ()
        if first.is_folded:
            greatest = max(value_of(text, ".") or Decimal("1e-30") for text in bare)
            block.unit = Decimal(1).scaleb(max(-60, min(greatest.adjusted() + 1, 60)))
            return ()
        names = (request.across,) if request.across else header.across or self._spanner
        if not set(names) <= set(supplied):
            self.is_laid_out = True
            return names
        lacking, unit = self._lacking(supplied), fold_unit(bare)
        is_labelled = any(map(self._words.is_known, header.keys.values()))
        if unit and not lacking and is_labelled:
            block.unit, self.is_laid_out = unit, True
            return ()
        if len(lacking) == 1 and is_labelled and not unit and request.value is None:
            self._notify(f"took the headings on line {number} as values of {lacking[0]}")
            self.is_laid_out = True
            return (lacking[0],)
        given = {
            self._number(text, value_of) for text in (self._context | {**request.fixed}).values()
        }
        if len(bare) == 1 and not lacking and self._number(bare[0], value_of) in given:
            return ()
        self.is_laid_out |= bool(unit)
        raise FileError(
            f"line {number} does not say what its numbers are; give --columns NAME"
            + f", or a value of {' and of '.join(lacking)}" * bool(lacking)
        )

    def _cells(self, line: Line, block: _Block) -> list[str]:
        """Put each cell under its heading. In aligned text, a short row has gaps somewhere."""
        width, cells = len(block.above), line.cells
        if line.spans is None and not any(cells[width:]):
            return [*cells, *[""] * width][:width]
        if line.spans and len(cells) == width:
            pairs = zip(block.spans, line.spans, strict=True)
            block.spans = [(min(a, c), max(b, d)) for (a, b), (c, d) in pairs]
            return cells
        placed = [""] * width
        for cell, (start, end) in zip(cells, line.spans or [(0, 0)] * len(cells), strict=True):
            under = [i for i, (a, b) in enumerate(block.spans) if a < end and start < b]
            if len(under) != 1 or placed[under[0]]:
                raise block.misfit(line)
            placed[under[0]] = cell
        return placed

    def _row(self, line: Line, block: _Block) -> Iterator[Entry]:
        if not block.columns:
            self._settle(block)
        cells, request = self._cells(line, block), self._request
        self.has_rows, written = True, (*cells,)
        for place, (keys, heading) in block.columns.items():
            inner = max((p for p, n in keys.items() if self._words.is_known(n)), default=None)
            if not cells[place] and (inner is None or not cells[inner]):
                continue
            labels = self._context | heading.assigned
            for key, names in keys.items():
                cells[key] = cells[key] or ("" if key == inner else block.above[key])
                labels |= dict.fromkeys(names, cells[key])
            if block.unit and heading.bare and inner is not None:
                folded = self._unfolded(cells[inner], heading.bare, block.unit, line.number)
                labels |= dict.fromkeys(keys[inner], folded)
            measure = heading.measure or request.measures[0]
            stated = heading.direction or self._direction
            direction = (
                stated if request.direction is None or heading.direction else request.direction
            )
            args, formulas = self._arguments(labels, line.number)
            self.is_laid_out |= any(
                name in self._context and name not in request.fixed for name in args
            )
            if all(test.matches(self._selected(n, args)) for n, test in self._where.items()):
                cell = self._entry(cells[place], cells, block)
                entry = Entry(line.number, args, cell, measure._replace(direction=direction))
                self._check_once(entry)
                yield entry._replace(
                    formulas=formulas, written=written[: place + 1], mark=self._mark
                )
        block.above = [cell or before for cell, before in zip(cells, block.above, strict=True)]

    def _selected(self, name: str, args: Mapping[str, str]) -> str:
        if name not in args:
            raise CallError(unknown("argument for --where", name, args))
        return args[name]

    def _arguments(self, labels: Mapping[str, str], line: int) -> tuple[dict[str, str], list[str]]:
        """Read the labels that the functions need, and those that their formulas need in turn."""
        fixed = self._request.fixed
        for name in fixed.keys() & labels.keys():
            if self._overruled.setdefault(name, labels[name]) != labels[name]:
                self.is_laid_out = True
                raise CallError(f"{name} differs between the panels; select one with --where")
        arguments = arguments_of(self._request.measures)
        names = [a.name for a in arguments if a.default is None or a.name in (*labels, *fixed)]
        args, formulas = {}, []
        for name in names:
            if name not in fixed and name not in labels:
                raise CallError(
                    f"nothing gives {name} on line {line}; "
                    f"give {name}=VALUE, or --column {name}=HEADING"
                )
            text = fixed[name] if name in fixed else labels[name]
            args[name], needs = self._label(text, name, line, name in fixed)
            if needs is not None:
                if name not in fixed and not {*needs} <= {*labels, *fixed}:
                    lacking = min({*needs} - {*labels, *fixed})
                    raise FileError(
                        f"line {line}: {quoted(text)} is no value of {name}"
                        + f", since nothing gives {lacking}" * (lacking != text)
                    )
                formulas.append(args[name])
                names += [each for each in needs if each not in names]
        order = [*labels, *fixed]
        return dict(sorted(args.items(), key=lambda item: order.index(item[0]))), formulas

    def _label(
        self, text: str, name: str, line: int, is_typed: bool
    ) -> tuple[str, list[str] | None]:
        """Give the label, and the names that it needs if it is a formula."""
        number = None if is_typed else self._number(text, value_of)
        if number is not None or scan(text):
            return label(text if number is None else number, name), None
        if text not in self._labels:
            try:
                formula = (
                    None
                    if re.fullmatch(r"[0-9.]+ ?[-–] ?[0-9.]+", text)
                    else typed_formula(text, name)
                )
            except ExactstatsError:
                formula = None
            if formula is None:
                raise FileError(f"line {line}: {quoted(text)} is no value of {name}")
            self._labels[text] = formula.name, [a.name for a in formula.arguments]
        return self._labels[text]

    def _number(self, text: str, parse: Callable[[str, str], Decimal | None]) -> Decimal | None:
        number = parse(text.replace("∞", "inf") if "∞" in text else text, self._mark)
        if number is None or not number.is_finite() or not text.endswith("%"):
            return number
        sign, figures, exponent = number.as_tuple()
        return Decimal((sign, figures, int(exponent) - 2))

    def _entry(self, text: str, row: Sequence[str], block: _Block) -> Any:
        if text in self._request.options.missing or (
            is_missing(text) and "nan" not in text.lower()
        ):
            return None
        try:
            number = self._number(text, lambda text, mark: parse_number(text, mark, tiny=True))
        except CellError:
            return text
        if (
            block.unit
            and text.isdigit()
            and any(len(cell.partition(self._mark)[2]) == len(text) > 2 for cell in row[1:])
        ):
            return f"...{text}"  # Print often leaves out what an entry shares with the one before.
        return text if number is None else number

    def _unfolded(self, stem: str, offset: str, unit: Decimal, line: int) -> str:
        start, more = value_of(stem, self._mark), value_of(offset, self._mark)
        if start is not None and more is not None and start.is_finite() and len(stem) < 25:
            place = int(start.as_tuple().exponent)
            if unit == 10 and place < 0:  # The headings are the next digit.
                more, unit = more.scaleb(place - 1), unit.scaleb(place - 1)
            if abs(place) < 25 and not _EXACT.remainder(start, unit):
                return format(_EXACT.plus(_EXACT.add(start, more.copy_sign(start))), "f").replace(
                    ".", self._mark
                )
        raise FileError(f"line {line}: cannot join the heading {offset} to {quoted(stem)}")

    def _check_once(self, entry: Entry) -> None:
        """Other entries for the same arguments show that some title has not been understood."""
        key = tuple(sorted(entry.args.items())), entry.measure.name, entry.measure.direction
        if entry.cell is None or (key not in self._seen and len(self._seen) >= _REMEMBERED):
            return
        section, line, cell = self._seen.setdefault(key, (self._section, entry.line, entry.cell))
        self._clashes += cell != entry.cell and entry.line != line
        if self._clashes > 1 + 2 * (section == self._section):
            where = " ".join(map("=".join, entry.args.items()))
            raise FileError(
                f"lines {line} and {entry.line} both seem to be for {where[:200]}; give each panel "
                "a title such as 'q = 0.05', or read one with --skip and --last-line"
            )
