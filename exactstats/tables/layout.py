"""Arrange the cells of a table in rows, columns and panels, as a book would."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from math import gcd
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from exactstats.errors import CallError, DomainError, PrecisionError, counted, quoted, unknown
from exactstats.numerals import scan
from exactstats.tables.grid import decimal_text
from exactstats.tables.measures import ROUNDED, functions_of
from exactstats.tables.symbols import caption_of, plain, symbols_for

if TYPE_CHECKING:
    from exactstats.tables.tabulating import Table

MAX_CELLS = 1_000_000
MAX_COLUMNS = 1000
LAST_DIGITS = "last digits"
"""The heading over a part of a fold, whose columns alone would not show what they are."""

_MOST_FOLDED = 20
_LONGEST_FOLDED = 30

Labels: TypeAlias = tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Layout:
    """How a table is set on the page. Each field is the flag of the same name.

    `rows`, `columns` and `panels` name arguments, in a list or with commas between. `fold` names
    one whose last digit runs across the page, or is True for the one with the most values.
    `symbols` gives some arguments other headings than the usual ones, or is False for their names.
    """

    rows: str | Sequence[str] = ()
    columns: str | Sequence[str] = ()
    panels: str | Sequence[str] = ()
    fold: str | bool = False
    caption: str | None = None
    symbols: Mapping[str, str] | bool = field(default_factory=dict)


class Panel(NamedTuple):
    """Each row has a label for each of `keys`, and then its entries. One that is absent is "".

    Each of `columns` is a heading in tiers. `across` is the symbol whose values they are, where
    they are bare numbers. `title` gives the arguments that are constant within the panel.
    """

    title: str
    keys: Labels
    across: str
    columns: list[Labels]
    rows: list[list[str]]
    is_folded: bool


class Page(NamedTuple):
    """`note` says how the entries are rounded."""

    caption: str
    note: str
    panels: list[Panel]


class Place(NamedTuple):
    """The labels that lead to an entry."""

    panel: Labels
    row: Labels
    column: Labels


class Arrangement:
    """Where each point of a table goes. Making one checks the layout, and computes nothing."""

    def __init__(self, table: "Table", layout: Layout) -> None:
        if len(table) > MAX_CELLS:
            raise PrecisionError(
                f"a table of {len(table):,} cells is past the limit of {MAX_CELLS:,} "
                "for a layout, HTML or a workbook; write it as plain text or CSV"
            )
        self._table, self._layout = table, layout
        self.points = [dict(zip(table.arguments, p, strict=True)) for p in table._points()]
        names = [name for name in table.arguments if name not in table._ties]
        self._ranks = {name: self._ranked(name) for name in names}
        self.symbols = self._symbols()
        self.fold = ""
        self.panels, self.rows, self.columns = self._axes(names)
        self._folded = _folded(self.fold, self._ranks[self.fold]) if self.fold else {}
        across = {(place.panel, place.column) for place in map(self.place, self.points)}
        if len({column for _, column in across}) * len(table._measures) > MAX_COLUMNS:
            raise PrecisionError(f"the layout is past the limit of {MAX_COLUMNS:,} columns")

    def _ranked(self, name: str) -> dict[str, int]:
        """Labels keep their order, but those of a range that depends on another are sorted."""
        labels = [*dict.fromkeys(point[name] for point in self.points)]
        if name in self._table._dependent and all(map(_is_decimal, labels)):
            labels.sort(key=Decimal, reverse=Decimal(labels[0]) > Decimal(labels[:2][-1]))
        return {label: rank for rank, label in enumerate(labels)}

    def _symbols(self) -> dict[str, str]:
        table, wanted = self._table, self._layout.symbols
        chosen = (
            {self._known(n): s for n, s in wanted.items()} if isinstance(wanted, Mapping) else {}
        )
        symbols = symbols_for(table.arguments, functions_of(table._measures), chosen)
        if wanted is False:
            symbols = {name: name for name in symbols}
        headings = [plain(h) for h in (*symbols.values(), *{m.name for m in table._measures})]
        for name, symbol in chosen.items():
            if not symbol.strip() or scan(symbol) or headings.count(plain(symbol)) > 1:
                raise CallError(f"{quoted(symbol)} would not tell {name} from the rest of the page")
        return {
            name: name if headings.count(plain(symbol)) > 1 else " ".join(symbol.split())
            for name, symbol in symbols.items()
        }

    def _known(self, name: str) -> str:
        if name not in self._table.arguments:
            raise CallError(unknown("argument", name, self._table.arguments))
        return name

    def _named(self, names: str | Sequence[str]) -> list[str]:
        given = names.split(",") if isinstance(names, str) else names
        known = (self._known(name.strip()) for name in given if name.strip())
        return [*dict.fromkeys(self._table._ties.get(name, name) for name in known)]

    def _axes(self, names: list[str]) -> tuple[list[str], list[str], list[str]]:
        layout = self._layout
        panels, rows, columns = map(self._named, (layout.panels, layout.rows, layout.columns))
        placed = [*panels, *rows, *columns]
        if twice := [name for name in placed if placed.count(name) > 1]:
            raise CallError(f"{twice[0]} is given two places in the layout")
        rest = [name for name in names if name not in placed and self.varies(name)]
        if layout.fold:
            choices = rows or rest if layout.fold is True else self._named(layout.fold)
            if columns or not choices or set(choices) & set(panels):
                raise CallError("fold needs an argument that varies down the page, and no columns")
            self.fold = max(choices, key=lambda name: len(self._ranks[name]))
            rows = [*(name for name in rows if name != self.fold), self.fold]
            rest = [name for name in rest if name != self.fold]
        elif rest and not columns and (rows or self._crosses(rest)):
            columns = [rest.pop()]
        rows, panels = (rows, [*panels, *rest]) if rows else (rest, panels)
        fixed = [name for name in names if name not in (*panels, *rows, *columns)]
        spare = fixed or [name for name in columns if not self.varies(name)]
        if not rows and spare:
            rows = [spare.pop()]
            columns = [name for name in columns if name not in rows]
        return [*panels, *fixed], rows, columns

    def _crosses(self, names: list[str]) -> bool:
        """Two arguments make rows and columns, unless the columns have another use."""
        table = self._table
        are_axes = len(names) == 2 and not table._listed.intersection(names)
        return are_axes and len(table._measures) == 1 and len(self._ranks[names[1]]) <= MAX_COLUMNS

    def varies(self, name: str) -> bool:
        return len(self._ranks[name]) > 1

    def place(self, point: Mapping[str, str]) -> Place:
        panel, row, column = (
            tuple(point[name] for name in names) for names in (self.panels, self.rows, self.columns)
        )
        if self.fold:
            stem, offset = self._folded[row[-1]]
            row, column = (*row[:-1], stem), (offset,)
        return Place(panel, row, column)

    def heading(self, name: str) -> str:
        tied = (each for each, leader in self._table._ties.items() if leader == name)
        return " = ".join(self.symbols[each] for each in (name, *tied))

    def assigned(self, names: Sequence[str], labels: Labels) -> list[str]:
        return [f"{self.heading(n)} = {self.shown(t)}" for n, t in zip(names, labels, strict=True)]

    def shown(self, label: str) -> str:
        is_infinite = label.lstrip("-") == "inf" and self._layout.symbols is not False
        return label.replace("inf", "∞") if is_infinite else label

    def page(self, entries: Sequence[str]) -> Page:
        """Set the entries, which come in the order of the table's cells."""
        table, values = self._table, iter(self._evened(entries))
        found: dict[Labels, dict[Labels, dict[Labels, list[str]]]] = {}
        for point in self.points:
            panel, row, column = self.place(point)
            cells = [next(values) for _ in table._measures]
            found.setdefault(panel, {}).setdefault(row, {})[column] = cells
        caption = self._layout.caption
        if caption is None:
            caption = caption_of(functions_of(table._measures))
        panels = [self._panel(key, found[key]) for key in self._sorted(self.panels, found)]
        return Page(caption, self._note(), panels)

    def _evened(self, entries: Sequence[str]) -> Iterable[str]:
        """Write an odd value that is exactly 19 as 19.00, among others of four digits."""
        digits = self._table.digits
        wholes = {entry for entry in entries if entry.lstrip("-").isdigit()} - {"0"}
        has_counts = any(measure.function.is_integer for measure in self._table._measures)
        if not digits or has_counts or 4 * sum(e in wholes for e in entries) > len(entries):
            return entries
        longer = {e: f"{e}.{'0' * (digits - len(e.lstrip('-')))}".rstrip(".") for e in wholes}
        return (longer.get(entry, entry) for entry in entries)

    def _note(self) -> str:
        table = self._table
        if all(m.function.is_integer for m in table._measures) and "loc" not in table.arguments:
            return "Every entry is exact."
        count, unit = (table.digits, "digit") if table.digits else (table.decimals or 0, "decimal")
        rounded = ROUNDED.get(self._direction())
        accuracy = f"To {counted(count, unit)}" if count else "In whole numbers"
        return f"{accuracy}, {rounded}." if rounded else f"{accuracy}."

    def _direction(self) -> int:
        """The direction of rounding that all the entries share, if they do."""
        direction, *others = {measure.direction for measure in self._table._measures}
        return 0 if others else direction

    def _sorted(self, names: Sequence[str], keys: Iterable[Labels]) -> list[Labels]:
        if self._table._listed.intersection(names):
            return [*keys]
        stems: dict[str, int] = {}
        for stem, _ in self._folded.values():
            stems.setdefault(stem, len(stems))
        ranks = [stems if name == self.fold else self._ranks[name] for name in names]
        return sorted(keys, key=lambda key: [r[t] for r, t in zip(ranks, key, strict=True)])

    def _panel(self, key: Labels, rows: dict[Labels, dict[Labels, list[str]]]) -> Panel:
        measures = self._table._measures
        if self.fold:
            columns: list[Labels] = [(text,) for text in _offsets(self._ranks[self.fold])]
            for labels, cells in rows.items():  # Zero belongs to the rows of -0.0 and of 0.0.
                zero = rows.get((*labels[:-1], labels[-1].lstrip("-")), {}).get(columns[0])
                if zero and not Decimal(labels[-1]):
                    cells.setdefault(columns[0], zero)
        else:
            present = dict.fromkeys(column for cells in rows.values() for column in cells)
            columns = self._sorted(self.columns, present)
        is_bare = len(self.columns) == len(measures) == 1 and bool(self.rows)
        names = [(m._replace(direction=0) if self._direction() else m).heading for m in measures]
        below = [(name,) for name in names] if len(names) > 1 or not columns[0] else [()]
        headings = [
            (*(map(self.shown, c) if is_bare or self.fold else self.assigned(self.columns, c)), *b)
            for c in columns
            for b in below
        ]
        absent = [""] * len(measures)
        return Panel(
            ", ".join(self.assigned(self.panels, key)),
            tuple(map(self.heading, self.rows)),
            self.heading(self.columns[0]) if is_bare else "",
            headings,
            [
                [*map(self.shown, row), *(e for c in columns for e in rows[row].get(c, absent))]
                for row in self._sorted(self.rows, rows)
            ],
            bool(self.fold),
        )


def _is_decimal(label: str) -> bool:
    numeral = scan(label)
    return numeral is not None and numeral.kind == "decimal" and numeral.exponent is None


def _in_steps(labels: Iterable[str]) -> tuple[list[int], int, int, int]:
    """Give the values, the step between columns and that between rows, in units of 10**-places."""
    parts = [label.partition(".") for label in labels]
    places = max(len(fraction.rstrip("0")) for _, _, fraction in parts)
    values = [int(w + fraction.ljust(places, "0")[:places] + "0") // 10 for w, _, fraction in parts]
    step, unit = gcd(*values, 10**_LONGEST_FOLDED), 10
    while unit % step or unit == step:
        unit *= 10
    if unit > _MOST_FOLDED * step:
        step = 10 ** (len(str(step)) - len(str(step).rstrip("0")))
        unit = 10 * step
    return values, step, unit, places


def _offsets(labels: Iterable[str]) -> list[str]:
    _, step, unit, places = _in_steps(labels)
    return [decimal_text(offset, places) for offset in range(0, unit, step)]


def _folded(name: str, labels: Mapping[str, int]) -> dict[str, tuple[str, str]]:
    """Split each value into the label of its row and that of its column: -1.23 is -1.2 and 0.03."""
    for label in labels:
        if not _is_decimal(label) or len(label) > _LONGEST_FOLDED:
            raise DomainError(f"only plain decimals can be folded, not {name}={quoted(label)}")
    values, _, unit, places = _in_steps(labels)
    dropped = min(places, len(str(unit)) - 1)
    folded = {}
    for label, value in zip(labels, values, strict=True):
        offset = abs(value) % unit
        stem = decimal_text((abs(value) - offset) // 10**dropped, places - dropped)
        folded[label] = "-" * (value < 0) + stem, decimal_text(offset, places)
    return folded
