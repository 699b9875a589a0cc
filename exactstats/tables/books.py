"""Many tables as one document, from a TOML file, each with its definition and a worked example."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from decimal import Decimal
from pathlib import Path
from typing import Any

from exactstats import catalog
from exactstats.catalog.description import meaning_of
from exactstats.definitions import read_toml
from exactstats.errors import CallError, DomainError, ExactstatsError, quoted, unknown
from exactstats.formulas.arguments import without_idle
from exactstats.numerals import scan
from exactstats.proved.arguments import read_number
from exactstats.proved.evaluation import proved
from exactstats.tables.grid import label, typed_label
from exactstats.tables.layout import Layout, Page
from exactstats.tables.measures import functions_of
from exactstats.tables.tabulating import Table, table

STANDARD = Path(__file__).with_name("appendix.toml")
DASH = "—"

_TEXT, _NAMES, _NUMBER = (str,), (str, list), (str, int, Decimal)
_BOOK_KEYS: dict[str, tuple[type, ...]] = {"title": _TEXT, "preface": _TEXT, "table": (list,)}
_TABLE_KEYS: dict[str, tuple[type, ...]] = {
    **{"function": (str, list, dict), "grid": (dict,), "digits": (int,), "decimals": (int,)},
    **{"rounding": _TEXT, "enclosure": (bool,), "group": (int,), "dash": _NUMBER},
    **{"rows": _NAMES, "columns": _NAMES, "panels": _NAMES, "fold": (str, bool)},
    **{"caption": _TEXT, "symbols": (dict, bool), "part": _TEXT, "definition": _TEXT},
    **{"example": (dict,), "reading": _TEXT},
}
_KINDS = {str: "text", int: "an integer", bool: "true or false", list: "a list", dict: "a table"}
_FIELD = re.compile(r"\{\{|\}\}|\{([^{}:]+)(?::([0-9]{1,3}))?\}")
_WORKED_DIGITS = 4
_GRID_ADVICE = '; write the arguments as in grid = { df = "1..30", q = 0.05 }'
_LONGEST_EXACT = 12


@dataclass(frozen=True)
class Section:
    """One table of a book. `example` is the index of the point that the worked example reads."""

    table: Table
    part: str
    definition: str
    example: int
    reading: str
    dash: str | None
    group: int | None

    def page(self, entries: Sequence[str]) -> Page:
        """Set the entries. A row of nothing but dashes is left out."""
        page = self.table._arrangement.page([DASH if self._is_dash(e) else e for e in entries])
        for panel in page.panels:
            rows = [row for row in panel.rows if set(row[len(panel.keys) :]) - {DASH, ""}]
            panel.rows[:] = rows or panel.rows
        return page

    def _is_dash(self, entry: str) -> bool:
        return self.dash is not None and bool(scan(entry)) and Decimal(entry) == Decimal(self.dash)

    def worked(self, entries: Sequence[str]) -> str:
        """Say how one entry is found, and then what the book's author makes of it."""
        plan, measures = self.table._arrangement, self.table._measures
        point = plan.points[self.example]
        values = entries[self.example * len(measures) :][: len(measures)]
        _, row, column = plan.place(point)
        varying = [name for name in plan.panels if plan.varies(name)]
        titles = plan.assigned(varying, tuple(point[name] for name in varying))
        opening = f"In the panel {', '.join(titles)}, " * bool(titles)
        down, across = (
            plan.assigned(plan.rows, row),
            plan.assigned(plan.columns, column[: len(plan.columns)]),
        )
        if plan.fold:
            opening += f"for {plan.assigned([plan.fold], (point[plan.fold],))[0]}, "
            down[-1], across = row[-1], [*column]
        columns = "column" if len(measures) == 1 else "columns under"
        places = [f"the row {', '.join(down)}"] * bool(down)
        places += [f"the {columns} {', '.join(across)}"] * bool(across)
        shown = ["a dash" if self._is_dash(value) else value for value in values]
        if measures[1:]:
            shown = [f"{v} ({m.heading})" for v, m in zip(shown, measures, strict=True)]
        verb = "give" if places[1:] else "gives"
        sentence = f"{opening}{' and '.join(places) or 'the table'} {verb} {_in_words(shown)}."
        is_usable = all(scan(value) and not self._is_dash(value) for value in values)
        reading = _filled(self.reading, point | _named(self.table, values)) if is_usable else ""
        text = f"{sentence[0].upper()}{sentence[1:]} {reading}".strip()
        return re.sub(r"(?<= )-(?=[0-9])", "−", text)


@dataclass(frozen=True)
class Book:
    """Tables that are yet to be computed, with their texts. `book` makes one."""

    title: str
    preface: str
    sections: tuple[Section, ...]

    @property
    def tables(self) -> list[Table]:
        return [section.table for section in self.sections]


def book(
    source: str | os.PathLike[str] | Mapping[str, Any] | None = None, *, engine: str = "proved"
) -> Book:
    """Read a TOML file of tables, or a mapping with the same keys. None is the standard appendix.

    Every table is checked, and none is computed. `reports.write_book` does that.

    >>> wanted = {"function": "t.isf", "grid": {"df": "1..30", "q": "0.05,0.01"}, "decimals": 3}
    >>> book({"title": "Critical values", "table": [wanted]}).tables
    [<Table of t.isf: 60 rows>]
    """
    keys = (
        source
        if isinstance(source, Mapping)
        else read_toml(STANDARD if source is None else source, "a book")
    )
    if engine == "mpmath":
        raise CallError("a book holds proved digits; the engine both checks them by mpmath")
    _check_keys(keys, _BOOK_KEYS)
    if not keys.get("table"):
        raise DomainError("a book needs at least one [[table]]")
    sections: list[Section] = []
    for number, each in enumerate(keys["table"], start=1):
        try:
            sections.append(_section(each, sections[-1].part if sections else "", engine))
        except ExactstatsError as error:
            raise type(error)(f"table {number}: {error}") from None
    return Book(
        _prose(keys.get("title", "Statistical tables")), keys.get("preface", ""), (*sections,)
    )


def _check_keys(given: object, allowed: Mapping[str, tuple[type, ...]]) -> None:
    if not isinstance(given, Mapping):
        raise DomainError(f"write a table's keys under [[table]], not as {quoted(given)}")
    for key, value in given.items():
        if key not in allowed:
            advice = f"use {', '.join(allowed)}{_GRID_ADVICE * ('grid' in allowed)}"
            raise DomainError(unknown("key", str(key), allowed, advice))
        if type(value) not in allowed[key]:
            kinds = " or ".join(_KINDS[kind] for kind in allowed[key] if kind in _KINDS)
            hint = "; write [[table]], with two brackets" * (key == "table")
            hint += _GRID_ADVICE * (key == "grid")
            raise DomainError(f"{key} must be {kinds}, not {quoted(value)}{hint}")
        texts = value.values() if isinstance(value, dict) else value
        is_of_texts = key in ("rows", "columns", "panels", "symbols") and isinstance(
            value, list | dict
        )
        if is_of_texts and not all(isinstance(text, str) for text in texts):
            raise DomainError(f"{key} must hold only text, not {quoted(value)}")


def _section(keys: Mapping[str, Any], part: str, engine: str) -> Section:
    _check_keys(keys, _TABLE_KEYS)
    if "function" not in keys:
        raise CallError("the key function is missing")
    if keys.get("group", 1) < 1:
        raise DomainError(f"group must be an integer of at least 1, not {keys['group']}")
    layout = Layout(**{each.name: keys[each.name] for each in fields(Layout) if each.name in keys})
    options = {
        key: keys[key] for key in ("digits", "decimals", "rounding", "enclosure") if key in keys
    }
    wanted = table(keys["function"], keys.get("grid"), engine=engine, layout=layout, **options)
    dash = label(keys["dash"], "dash") if "dash" in keys else None
    if dash is not None and "/" in dash:
        raise DomainError(f"dash must be a decimal number, not {dash}")
    reading = _prose(keys.get("reading", ""))
    _check_reading(reading, [*wanted.arguments, *_named(wanted, [""] * len(wanted._measures))])
    return Section(
        wanted,
        _prose(keys.get("part", part)),
        keys.get("definition") or " ".join(_defined(wanted)),
        _example(wanted, keys.get("example", {})),
        reading,
        dash,
        keys.get("group"),
    )


def _defined(wanted: Table) -> Iterator[str]:
    """Define a table in the catalog's words."""
    functions = functions_of(wanted._measures)
    for function in functions:
        yield f"{function.name}: {meaning_of(function)}" if meaning_of(function) else ""
        if function.is_bare_formula:
            heading = next(m.name for m in wanted._measures if m.function is function)
            subject = heading if heading not in ("", function.name) else "The entry"
            yield f"{subject} is {function.name}."
    yield from dict.fromkeys((each.family.origin or each.family).about for each in functions)
    symbols = wanted._arrangement.symbols
    if renamed := [f"{symbol} is {name}" for name, symbol in symbols.items() if symbol != name]:
        yield f"Here {_in_words(renamed)}."


def _example(wanted: Table, chosen: Mapping[str, Any]) -> int:
    """Find the middle one of the points that have the `chosen` values."""

    def key(text: str) -> object:
        return str(read_number(text, "a value")) if scan(text) else text

    for name in chosen:
        if name not in wanted.arguments:
            raise CallError(unknown("argument in the example", name, wanted.arguments))
    labels = {
        n: v if isinstance(v, str) and not v.endswith("%") else typed_label(v, n)
        for n, v in chosen.items()
    }
    points = enumerate(wanted._arrangement.points)
    found = [i for i, point in points if all(key(point[n]) == key(v) for n, v in labels.items())]
    if not found:
        where = " ".join(map("=".join, labels.items()))
        raise DomainError(f"the example at {where} is not in the table")
    return found[len(found) // 2]


def _named(wanted: Table, values: Sequence[str]) -> dict[str, str]:
    """The names by which a reading calls the entries of its point."""
    pairs = [*zip(wanted._measures, values, strict=True)]
    named = {"value": values[0]} | {f"value{i}": value for i, value in enumerate(values, start=1)}
    named |= {measure.heading: value for measure, value in pairs}
    return {name: value for name, value in named.items() if name not in wanted.arguments}


def _check_reading(reading: str, names: Sequence[str]) -> None:
    for match in _FIELD.finditer(reading):
        text = (match[1] or "").strip()
        for argument in catalog.lookup(f"({text})").arguments if text and text not in names else ():
            if argument.name not in names:
                raise CallError(unknown("name in the reading", argument.name, names))


def _filled(reading: str, named: Mapping[str, str]) -> str:
    """Work out each `{formula}` or `{formula:decimals}`, from the entries as they are printed."""

    def worked(match: re.Match[str]) -> str:
        text = (match[1] or "").strip()
        if not text or (text in named and not match[2]):
            return named[text].replace("inf", "∞") if text else match[0][0]
        formula = catalog.lookup(f"({text})")
        accuracy = (None, int(match[2])) if match[2] else (_WORKED_DIGITS, None)
        value = proved(formula, (), without_idle(formula, named), *accuracy)
        whole = "" if match[2] or value.rational is None else label(value.rational, "a value")
        return whole if 0 < len(whole) <= _LONGEST_EXACT and "/" not in whole else str(value)

    return _FIELD.sub(worked, reading)


def _in_words(items: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))


def _prose(text: str) -> str:
    return " ".join(text.split())


def paragraphs(text: str) -> list[str]:
    return [*filter(None, map(_prose, re.split(r"\n\s*\n", text)))]
