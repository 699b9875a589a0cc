"""Find which columns of a file hold entries, and the function and arguments of each."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from exactstats import catalog
from exactstats.analyses.inputs import is_missing
from exactstats.errors import CallError, ExactstatsError, quoted
from exactstats.numerals import scan
from exactstats.reading.spellings import is_number
from exactstats.tables.columns import Columns
from exactstats.tables.grid import typed_formula
from exactstats.tables.headings import Vocabulary
from exactstats.tables.measures import (
    Measure,
)
from exactstats.tables.printed import Entry, Request

_OPERATION = re.compile(r"^-?[^\W\d]|[^\s]\s*[*^/(]|[\w)]\s*[-+](?<![0-9.][eE][-+])")
_RANGE = re.compile(r"[0-9.]+\s*-\s*[0-9.]+|[0-9]+(?:[-/][0-9]+){2}")


class EntryColumn(NamedTuple):
    place: int
    arguments: dict[str, str]
    doubles: bool
    measure: Measure | None = None


class Chooser:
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


def of_measures(table: Columns, request: Request) -> list[EntryColumn]:
    """Find the columns that are headed by a function's name, or by a direction of rounding."""
    measures = request.measures
    header = Vocabulary(measures, request.named, request.value, ()).header(table.names)
    found = [
        EntryColumn(place, {}, False, (h.measure or measures[0])._replace(direction=way))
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


def formulas_in(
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


def headed_columns(
    names: Sequence[str],
    table: Columns,
    value: str | None,
    doubles: bool,
    labelled: Callable[[str, str], str],
) -> list[EntryColumn]:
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
            headed.append(EntryColumn(place, dict.fromkeys(tied, level), doubles))
    if len({tuple(column.arguments) for column in headed}) > 1:
        raise CallError("the headings name different arguments; choose a column with --value")
    return headed


def entry_column(
    table: Columns,
    value: str | None,
    used: Sequence[int],
    doubles: bool,
    notify: Callable[[str], None],
) -> EntryColumn:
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
    return EntryColumn(place, {}, doubles or table.find(f"{table.names[place]}_hex") is not None)
