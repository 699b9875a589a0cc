"""A column of numbers. Its decimal mark and its codes for missing data are settled as a whole."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import islice
from math import isfinite
from typing import Literal

from exactstats.errors import quoted
from exactstats.numerals import PLAIN
from exactstats.reading.cell_kinds import is_currency, split_unit
from exactstats.reading.limits import CellError, FileError, bad_cell
from exactstats.reading.notes import Notify, Tally
from exactstats.reading.options import ReadOptions
from exactstats.reading.spellings import (
    FLAGS,
    Stored,
    is_missing,
    parse_number,
    parse_ratio,
    value_of,
)
from exactstats.reading.table import FileTable

_NINES = re.compile(r"(?:[-−]9{2,9}|9{3,9})(?:[.,]9{0,9}0{0,9})?")
_DATE = re.compile(r"(?:1[6-9]|20)[0-9]{2}(?:0[1-9]|1[0-2])[0-3][0-9]")
_ROUGH = re.compile(r"[-+]?[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?")
_AMOUNT = re.compile(r"[1-9][0-9]")
_PLAIN_COMMA = re.compile(PLAIN.pattern.replace(r"\.", ",(?=[0-9])"))
_TELLS_NOTHING = re.compile(r"[-+]?(?:[0-9]{1,99}|[1-9][0-9]{0,2}\.[0-9]{3})")


class Codes:
    """The values given to a flag. A number matches by value, anything else as text."""

    def __init__(self, given: Sequence[str], mark: str) -> None:
        self.texts = frozenset(given)
        self.values = frozenset(value_of(code, mark) for code in given) - {None}


class NumberColumn:
    """Is shown every cell by `survey`, then decides in `settle`, and can then `convert`."""

    def __init__(
        self,
        name: str,
        table: FileTable,
        options: ReadOptions,
        tiny: bool = False,
        ratios: bool = False,
        verbatim: Collection[str] = (),
    ) -> None:
        self._verbatim = verbatim
        self._tiny, self._may_be_dates = tiny, options.dates != "numbers"
        self.name, self._table, self._given = name, table, options.decimal
        self.mark = options.decimal or "."
        self._missing = Codes(options.missing, self.mark)
        self._trace = Codes(options.trace, self.mark)
        self._kept = Codes(options.keep, self.mark)
        self._explained = {*options.missing, *options.keep, *options.trace}
        self._evidence: dict[str, tuple[int, str]] = {}  # a cell that needs each decimal mark
        self._doubtful: dict[str, tuple[int, str]] = {}  # one like 1,234 and one like 1.234
        self._nines: dict[str, Tally] = {}
        self._signs: Counter[str] | None = Counter()  # of -1, while nothing else is negative
        self._absent: Counter[str] = Counter()
        self._ratios, self._flagged = ratios, Tally()
        self._units: defaultdict[str, Tally] = defaultdict(Tally)
        self._seen: Counter[str] = Counter()  # of a long column, only the cells near its extremes
        self._below_zero = {code for code in options.trace if re.match("-[0-9.,]", code)}
        self._traced = ""  # one of those codes that occurs
        self._count = self._coded = 0
        self._has_whole = self._has_amounts = False
        self._all_plain = self._all_dates = True

    def survey(self, lines: Sequence[int], cells: Sequence[str]) -> None:
        self._count += len(cells)
        self._all_dates = self._all_dates and all(map(_DATE.fullmatch, cells))
        self._seen.update(cells)
        if len(self._seen) > 5000:
            ranked = sorted(filter(_ROUGH.fullmatch, self._seen), key=_rough)
            self._seen = Counter({c: self._seen[c] for c in (*ranked[:20], *ranked[-20:])})
        joined = "\n".join(cells)
        if "99" in joined and any(map(_NINES.fullmatch, cells)):
            for line, cell in zip(lines, cells, strict=True):
                if _NINES.fullmatch(cell):
                    self._nines.setdefault(cell, Tally()).add(line)
        if self._signs is not None and "-" in joined:
            self._signs.update(
                cell for cell in cells if cell[:1] == "-" and not self._is_code(cell)
            )
            self._signs = self._signs if set(self._signs) <= {"-1"} else None
        if self._below_zero and not self._traced:
            self._traced = next(filter(self._below_zero.__contains__, cells), "")
        if self._signs and not self._has_amounts:
            self._has_amounts = any(map(_AMOUNT.match, cells))
        if codes := self._missing.texts | self._trace.texts:
            self._coded += sum(map(codes.__contains__, cells))
        decided = "." in self._evidence
        self._has_whole = self._has_whole or (not decided and any(map(str.isdigit, cells)))
        if (decided or "." not in joined) and all(map(PLAIN.fullmatch, cells)):
            return
        if "," in self._evidence and "." not in joined and all(map(_PLAIN_COMMA.fullmatch, cells)):
            return
        if "." in self._doubtful and all(map(_TELLS_NOTHING.fullmatch, cells)):
            return
        plain = all(map(PLAIN.fullmatch, cells))
        for line, cell in zip(lines, cells, strict=True):
            try:
                self._survey_cell(line, cell)
            except CellError as fault:
                raise bad_cell(line, self.name, cell, fault) from None
            if plain and "." in self._evidence:
                return

    def _is_code(self, cell: str) -> bool:
        return is_missing(cell) or cell in self._explained or bool(_NINES.fullmatch(cell))

    def _survey_cell(self, line: int, cell: str) -> None:
        if PLAIN.fullmatch(cell):
            if "." not in cell or "." in self._evidence or isinstance(cell, Stored):
                return
        else:
            self._all_plain = False
            if cell in self._trace.texts or cell in self._verbatim:
                return
            if is_missing(cell) and cell not in self._missing.texts:
                self._absent[cell[:10]] += 1
                return
        if cell in self._missing.texts:
            return
        if self._ratios and parse_ratio(cell) is not None:
            return
        marks = [self._given] if self._given else [".", ","]
        bare, unit = split_unit(cell)
        readings = {m: n for m in marks if (n := parse_number(bare, m, self._tiny)) is not None}
        if not readings:
            if self._given and value_of(bare, ".") is not None:
                raise CellError(f"is not a number with --decimal {self._given}")
            raise CellError(f"is not a number; {_advice(cell)}")
        if isinstance(cell, Stored):
            return
        if len(readings) == 1:
            self._evidence.setdefault(next(iter(readings)), (line, cell))
        elif readings["."] != readings[","]:
            self._doubtful.setdefault("," if "," in cell or "，" in cell else ".", (line, cell))
        if cell.endswith(FLAGS):
            self._flagged.add(line)
        elif unit or cell.endswith("%"):
            self._units[unit or "%"].add(line)

    @property
    def shows_mark(self) -> bool:
        return bool(self._evidence or self._doubtful)

    def settle_values(self, note: Notify) -> None:
        """The part of `settle` that decides what a cell is worth."""
        self.mark = self._given or self._decimal_mark(note)
        if self._traced and (self._signs is None or self._signs):
            note(
                f"column {self.name}: read {self._traced} as a trace, so as 0, "
                "although other values are negative"
            )

    def settle(self, note: Notify) -> None:
        self.settle_values(note)
        where = f"column {self.name}"
        if self._absent:
            marks = ", ".join(quoted(mark) if mark else "blank" for mark in list(self._absent)[:5])
            note(f"{where}: {self._absent.total():,} of {self._count:,} missing ({marks})")
        if self._all_dates and self._count > 2 and self._may_be_dates:
            note(f"{where}: read what look like dates as plain numbers (--calendar gives the year)")
        if self._signs and self._signs["-1"] > 2 and self._has_amounts:
            note(f"{where}: read -1, its only negative value, as data (see --trace, --missing)")
        if self._flagged.count:
            note(f"{where}: ignored a mark such as * after the number on {self._flagged}")
        for unit, lines in self._units.items():
            if lines.count < self._count - self._absent.total() - self._coded:
                what = "a percentage" if unit == "%" else f"a value in {quoted(unit)}"
                others = "other units" if len(self._units) > 1 else "plain numbers"
                raise FileError(
                    f"line {lines.first}, {where}: {what} stands among {others}; "
                    "write them all in one way"
                )
            what = "percent signs, so that 5% is 5" if unit == "%" else f"unit {quoted(unit)}"
            note(f"{where}: dropped the {what}")
        self._note_far_values(note)

    def _note_far_values(self, note: Notify) -> None:
        """Point out what may be a code for missing data, such as -999 after a change of unit."""
        counts: Counter[float] = Counter()
        texts: dict[float, str] = {}
        cells = [cell for cell in self._seen if "99" not in cell or not _NINES.fullmatch(cell)]
        as_written = self._all_plain and self.mark == "." and not self._explained
        # A value that is not far if it is repeated is not far at all.
        if as_written and not _far_values(dict.fromkeys(filter(isfinite, map(float, cells)), 2)):
            return
        for cell, number in zip(cells, self.convert(cells), strict=True):
            if number is not None and number.is_finite() and number not in self._kept.values:
                counts[float(number)] += self._seen[cell]
                texts[float(number)] = cell
        for value in _far_values(counts):
            times = "once" if counts[value] == 1 else f"{counts[value]:,} times"
            note(
                f"column {self.name}: read {texts[value]} as data, though it is far from the other "
                f"values ({times}); if it is a code, give --missing={texts[value]}"
            )

    def _decimal_mark(self, note: Notify) -> str:
        if len(self._evidence) == 2:
            (first, one), (line, other) = sorted(self._evidence.values())
            raise bad_cell(
                line, self.name, other, f"and {quoted(one)} on line {first} differ in decimal mark"
            )
        marks = set(self._evidence)
        if self._doubtful and not marks:
            marks = set(self._table.decimal_marks)
            # 1.234 is taken at face value unless something in the file points to decimal commas.
            delimiter = self._table.layout.delimiter
            if "," not in self._doubtful and not marks and delimiter != ";":
                marks = {"."}
                if self._has_whole and delimiter != ",":
                    cell = self._doubtful["."][1]
                    note(f"column {self.name}: read {cell} with a decimal point (see --decimal)")
            if len(marks) != 1:
                line, cell = self._doubtful.get(",") or self._doubtful["."]
                fault = (
                    "may have a decimal mark or a thousands mark; give --decimal . or --decimal ,"
                )
                raise bad_cell(line, self.name, cell, fault)
        mark = marks.pop() if marks else "."
        if mark == ",":
            note("read commas in numbers as decimal marks (--decimal overrules)")
        if grouped := self._doubtful.get("," if mark == "." else "."):
            number = parse_number(grouped[1], mark)
            note(f"column {self.name}: read {quoted(grouped[1])} as {number} (--decimal overrules)")
        return mark

    def convert(self, cells: Sequence[str]) -> Iterable[Decimal | None]:
        numbers: Iterable[Decimal | None]
        if self._all_plain and self.mark == ".":
            numbers = map(Decimal, cells)
        else:
            numbers = map(self._number, cells)
        if traces := self._trace.values:
            numbers = (Decimal(0) if number in traces else number for number in numbers)
        if codes := self._missing.values:
            return (None if number in codes else number for number in numbers)
        return numbers

    def _number(self, cell: str) -> Decimal | None:
        if cell in self._missing.texts:
            return None
        if cell in self._trace.texts:
            return Decimal(0)
        if cell in self._verbatim:
            return Decimal("nan")
        if (PLAIN if self.mark == "." else _PLAIN_COMMA).fullmatch(cell):
            return Decimal(cell.replace(",", "."))
        if self._ratios and (ratio := parse_ratio(cell)) is not None:
            return ratio
        return parse_number(split_unit(cell)[0] if self._units else cell, self.mark, self._tiny)

    def suspects(self) -> dict[Decimal, tuple[str, Tally]]:
        """The runs of nines, such as -999, that no flag has explained."""
        found: dict[Decimal, tuple[str, Tally]] = {}
        explained = self._missing.values | self._kept.values | self._trace.values
        for text, lines in self._nines.items():
            value = self._number(text)
            if value and value not in explained:
                found.setdefault(value, (text, Tally()))[1].absorb(lines)
        return found

    def judge_suspects(self, numbers: Iterable[Decimal | None], note: Notify) -> None:
        """Refuse a run of nines that stands apart from the other numbers."""
        suspects = self.suspects()
        # Floats serve here, since they only choose between going on and asking.
        others = (
            float(n) for n in numbers if n is not None and n.is_finite() and n not in suspects
        )
        low, high = float("inf"), float("-inf")
        verdicts = {
            value: _verdict(*found, float(value), low, high) for value, found in suspects.items()
        }
        # A wider range can only clear a suspect.
        while any(verdicts.values()) and (some := list(islice(others, 1000))):
            low, high = min(low, *some), max(high, *some)
            verdicts = {
                value: _verdict(*suspects[value], float(value), low, high) for value in suspects
            }
        for value, (text, lines) in suspects.items():
            text = text.replace("−", "-")
            if verdicts[value] == "ask":
                raise FileError(
                    f"column {self.name}: {text} on {lines} looks like a code for missing data; "
                    f"give --missing={text}, or --keep={text} if it is data"
                )
            if verdicts[value] == "note":
                note(f"column {self.name}: read {text} on {lines} as data (see --missing, --keep)")


def _rough(cell: str) -> float:
    return float(cell.replace(",", "."))


def _advice(cell: str) -> str:
    """--missing is no answer to a cell that holds a measurement."""
    if cell.startswith(("<", "≤")):
        return "give it to --trace to read it as 0, or write the value to use"
    if cell.startswith((">", "≥")) or parse_ratio(cell) is not None:
        return "write the value to use, as a decimal"
    if re.fullmatch(r"\(\W?[0-9.,]+\)|[0-9.,]+ ?[-−]", cell):
        return "if it is negative, write it with a minus sign in front"
    if (re.search("[0-9]", cell) and not cell.startswith("#")) or is_currency(cell):
        return "leave only the number in the cell, and put any unit in the header"
    return "if it stands for no data, give it to --missing"


def _far_values(counts: Mapping[float, int]) -> list[float]:
    """Find up to two values at each end that a wide gap parts from the rest."""
    values = sorted(counts)
    for low, high in ((1, 0), (0, 1), (1, 1), (2, 0), (0, 2)):
        rest, ends = values[low : len(values) - high], values[:low] + values[len(values) - high :]
        if len(rest) < 3 or not rest[-1] > rest[0]:
            continue
        for value in ends:
            gap = max(rest[0] - value, value - rest[-1]) / (rest[-1] - rest[0])
            lone_sign = value < 0 <= rest[0]
            if gap < (2 if lone_sign else 10) * (1 if counts[value] > 1 and len(rest) > 3 else 10):
                break
        else:
            return ends
    return []


def _verdict(
    text: str, lines: Tally, code: float, low: float, high: float
) -> Literal["ask", "note"] | None:
    """Judge a run of nines against the range of the other numbers."""
    nines, spread = text.count("9"), high - low
    if code > 0:
        if code - high <= spread:
            return None
        return "ask" if nines > 3 and lines.count > 1 else "note"
    habitual = nines > 2 and lines.count > 1
    return "ask" if code < low and (low >= 0 or habitual or low - code > spread) else None
