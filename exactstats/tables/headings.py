"""What the headings and the titles of a printed table say of its entries."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from exactstats.errors import ExactstatsError
from exactstats.numerals import scan
from exactstats.reading.spellings import value_of
from exactstats.tables.grid import typed_formula
from exactstats.tables.layout import LAST_DIGITS
from exactstats.tables.measures import ROUNDED, Measure, arguments_of, functions_of
from exactstats.tables.symbols import plain, readings

_NAME = r"[^\W\d][\w.]*"
_MENTION = re.compile(
    rf"(?<![\w.])({_NAME}) ?= ?(-?(?:∞|inf|[0-9]*[.,·]?[0-9]+(?:e-?[0-9]+)?%?))"
    r"(?=[,.;:)]*(?:$| [^-+*/^]))"
)
_NOTE = re.compile(
    r"(?:To [0-9,]+ (?:decimal|digit)s?|In whole numbers|Every entry is exact)"
    r"(?:, (rounded \w+))?\."
)
_CONSTANTS = ("pi", "E", "inf")
_DIRECTIONS = {words: direction for direction, words in ROUNDED.items()}


class Heading(NamedTuple):
    """The heading of a column of entries. `bare` is a value whose argument it does not name."""

    measure: Measure | None
    direction: int
    assigned: dict[str, str]
    bare: str | None
    is_folded: bool = False


class Header(NamedTuple):
    """`keys` has the names that each column of labels gives values to, by its place.

    `guessed` is a heading that was taken for the entries' only because no other was left.
    """

    keys: dict[int, tuple[str, ...]]
    entries: dict[int, Heading]
    across: tuple[str, ...]
    guessed: str


def is_figure(text: str) -> bool:
    return value_of(text, ".") is not None or scan(text) is not None or text.lstrip("+-−") == "∞"


def stated_direction(text: str) -> int | None:
    """Read the note under the caption of one of our tables."""
    note = _NOTE.fullmatch(text)
    return None if note is None else _DIRECTIONS.get(note[1], 0)


def fold_unit(offsets: Sequence[str]) -> Decimal | None:
    """If the headings run evenly from 0 to just short of a power of ten, give that power."""
    values = [value_of(text, ".") if len(text) < 40 else None for text in offsets]
    numbers = sorted(value for value in values if value is not None and value.is_finite())
    if len(numbers) < max(2, len(values)) or not 1e-40 < numbers[1] < 1e40:
        return None
    unit = numbers[1] * len(numbers)
    is_even = numbers == [numbers[1] * i for i in range(len(numbers))]
    return unit.normalize() if is_even and unit.normalize().as_tuple().digits == (1,) else None


class Vocabulary:
    """The names, the symbols and the functions that may stand on the page.

    `named` has the user's own headings for arguments, and `value` that for the entries. `further`
    are names that formulas use, and so no symbols.
    """

    def __init__(
        self,
        measures: Sequence[Measure],
        named: Mapping[str, str],
        value: str | None,
        further: Sequence[str],
    ) -> None:
        self._measures, self._value = measures, value
        self.names = [argument.name for argument in arguments_of(measures)]
        self.further = set(further)
        self._named = {plain(heading): name for name, heading in named.items()}
        self.first = self._named.pop("1", None)
        self._symbols = readings(self.names, functions_of(measures))
        self._titles: dict[str, Measure] = {}
        for measure in measures:
            function = measure.function
            titles = (measure.name, function.name, function.method, "value", value or "")
            for title in titles[: 3 if measures[1:] else 5]:
                self._titles.setdefault(plain(title).casefold(), measure)
        self._titles.pop("", None)

    def name_of(self, text: str) -> str | None:
        """The argument that a heading stands for, or else the further name that it might be."""
        key, known = plain(text).strip("$*"), [*self.names, *self.further]
        alike = [name for name in known if plain(name).casefold() == key.casefold()]
        exact = [name for name in alike if plain(name) == key]
        found = self._named.get(key) or next(iter(exact), None) or self._symbols.get(key)
        return found or (alike[0] if len(alike) == 1 else text if text.isidentifier() else None)

    def is_known(self, names: Sequence[str]) -> bool:
        return any(name in self.names or name in self.further for name in names)

    def is_symbol(self, text: str) -> bool:
        key = plain(text)
        return key in self._symbols and key not in self._named and self.name_of(text) != text

    def names_of(self, text: str) -> tuple[str, ...]:
        """Read `n` or `n₁ = n₂`."""
        parts = [part.strip() for part in text.split("=")]
        names = [part not in _CONSTANTS and self.name_of(part) for part in parts]
        return tuple(name for name in names if name) if all(names) else ()

    def assignments(self, text: str) -> dict[str, str]:
        """Read text that is nothing but `α = 0.05, n₁ = n₂ = 10`, or give nothing."""
        found: dict[str, str] = {}
        for part in _parts(text):
            before, _, label = (each.strip() for each in part.rpartition("="))
            names = self.names_of(before) if before else ()
            if not names or not self._is_label(label):
                return {}
            found |= dict.fromkeys(names, label)
        return found

    def _is_label(self, text: str) -> bool:
        if is_figure(text):
            return True
        try:
            formula = typed_formula(text, "a label")
        except ExactstatsError:
            return False
        self.further.update(a.name for a in (formula.arguments if formula else ()))
        return formula is not None

    def mentions(self, text: str) -> list[tuple[str, str]]:
        """Find the likes of `α = 0.05` in a sentence."""
        for measure in self._measures:
            text = text.replace(f"{measure.function.name} at ", "")
        pairs = ((self.name_of(match[1]), match[2]) for match in _MENTION.finditer(text))
        return [(name, label) for name, label in pairs if name and self.is_known([name])]

    def header(self, cells: Sequence[str]) -> Header | None:
        """Read a row as headings, if some argument is named in it and some column holds entries."""
        keys: dict[int, tuple[str, ...]] = {}
        entries: dict[int, Heading] = {}
        across: tuple[str, ...] = ()
        others: dict[int, Heading] = {}
        for place, cell in enumerate(cells):
            down, corner, top = cell.partition("\\")
            names = self.names_of(down.strip())
            if place == 0 and self.first and not is_figure(cell):
                names = (self.first,)
            if names and (corner or self.is_known(names)):
                keys[place] = names
                across = self.names_of(top.strip()) if corner else across
            elif heading := self._heading(cell, bool(across)):
                entries[place] = heading
            elif cell:
                others[place] = Heading(None, 0, {}, None)
                keys |= {place: names} if names else {}
        if self._value is not None:
            wanted = {p: h for p, h in entries.items() if plain(cells[p]) == plain(self._value)}
            entries = wanted or entries
        is_named = any(map(self.is_known, keys.values()))
        guessed = ""
        if is_named and not (entries or self._value) and len(others) == len(self._measures) == 1:
            entries, guessed = others, cells[min(others)]
        keys = {place: names for place, names in keys.items() if place not in entries}
        says = any(h.assigned or h.measure or h.direction for h in entries.values())
        is_whole = bool(keys) or not others
        if entries and is_whole and (is_named or across or says):
            return Header(keys, entries, across, guessed)
        return None

    def _heading(self, text: str, is_across: bool) -> Heading | None:
        """Read `n = 5, lower, rounded down`, of which any part may be lacking."""
        parts = _parts(text)
        direction = _DIRECTIONS[parts.pop()] if parts[-1] in _DIRECTIONS else 0
        measure = None
        for start in range(len(parts)):
            if measure := self._titles.get(plain(", ".join(parts[start:])).casefold()):
                parts = parts[:start]
                break
        if measure is None and self._measures[1:]:
            return None
        bare = None
        if len(parts) == 2 and parts[0] == LAST_DIGITS and is_figure(parts[1]):
            return Heading(measure, direction, {}, parts[1], is_folded=True)
        if len(parts) > 1 and "=" not in parts[-1] and self.names_of(parts[-2]):
            parts[-2:] = [f"{parts[-2]} = {parts[-1]}"]  # The name stood above its values.
        elif len(parts) == 1 and (is_figure(parts[0]) or (is_across and self._is_label(parts[0]))):
            bare = parts.pop()
        assigned = self.assignments(", ".join(parts)) if parts else {}
        return None if parts and not assigned else Heading(measure, direction, assigned, bare)


def _parts(text: str) -> list[str]:
    """Divide at the commas that are outside brackets and are no decimal marks."""
    parts, depth = [""], 0
    for piece in text.split(", "):
        parts[-1] += piece
        depth += piece.count("(") - piece.count(")")
        parts[-1:] = [parts[-1] + ", "] if depth > 0 else [parts[-1].strip(), ""]
    return parts[:-1] or parts
