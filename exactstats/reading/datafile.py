"""A file that has been opened: finding its columns and selecting its rows."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from difflib import get_close_matches
from functools import lru_cache

from exactstats.errors import quoted
from exactstats.reading.body import Body, Cells
from exactstats.reading.grid import find_grid
from exactstats.reading.label_column import LabelColumn
from exactstats.reading.limits import FileError
from exactstats.reading.names import folded, month_number, stem
from exactstats.reading.notes import Notify, once
from exactstats.reading.number_column import NumberColumn
from exactstats.reading.numerals import value_of
from exactstats.reading.options import ReadOptions
from exactstats.reading.rows import Rows
from exactstats.reading.source import open_source
from exactstats.reading.table import Table, open_table
from exactstats.reading.time_column import TimeColumn

_DEFAULTS = ReadOptions()


def read(
    source: str | os.PathLike[str],
    options: ReadOptions = _DEFAULTS,
    *,
    notify: Callable[[str], object] | None = None,
) -> "DataFile":
    """Open a file, or standard input for "-", and find its table.

    `notify` is given each one-line note of what was skipped or assumed, once.
    """
    note = once(notify)
    return DataFile(open_table(open_source(source), options, note), options, note)


class DataFile:
    """A table in a file, as `read` returns it. The file stays open while this is in use."""

    columns: tuple[str, ...]
    """The names in order. A column that has none goes by its number, counting from 1."""

    def __init__(self, table: Table, options: ReadOptions, note: Notify) -> None:
        self._table, self._options, self._note = table, options, note
        self._grid = find_grid(table.names)
        self.columns = table.names
        if options.long:
            if self._grid is None:
                raise FileError("--long needs a column of years, then columns January to December")
            self.columns = self._grid.long_names
        self._conditions: dict[int, list[str]] = {}
        for condition in options.where:
            name, _, value = condition.partition("=")
            self._conditions.setdefault(self.index(name), []).append(value.strip())

    def find(self, name: str) -> int | None:
        """The index in `columns` of a name, or of a number from 1; None if there is none.

        Case and spacing count only where they tell two columns apart. A name that fits several
        different columns is refused.
        """
        name = name.strip()
        number = int(name) if re.fullmatch("[0-9]{1,9}", name) else 0
        numbered = number - 1 if 1 <= number <= len(self.columns) else None
        for key, wanted in ((str, name), (folded, folded(name)), (stem, folded(name).lstrip("#%"))):
            found = [i for i, column in enumerate(self.columns) if wanted and key(column) == wanted]
            if len(found) > 1 and not self._are_copies(found):
                numbers = " or ".join(str(index + 1) for index in found[:8])
                raise FileError(f"several columns are named {quoted(name)}; give {numbers}")
            if found:
                if numbered not in (None, found[0]):
                    self._note(f"took {name} as the name of column {found[0] + 1}, not as a number")
                return found[0]
        return numbered

    def index(self, name: str) -> int:
        """As `find`, but a name that fits no column is refused, with the nearest that does."""
        found = self.find(name)
        if found is not None:
            return found
        spellings = {folded(column): column for column in self.columns}
        near = get_close_matches(folded(name)[:100], spellings, n=1)
        if self._grid and not self._options.long and folded(name) in ("month", "date", "value"):
            advice = "give --long to read this grid as the columns year, month, date and value"
        elif lines := [
            line for line, cells, _ in self._table.other_names if folded(name) in map(folded, cells)
        ]:
            advice = f"if line {lines[-1]} holds the names, give --header {lines[-1]}"
        elif near and not near[0].isdigit():
            advice = f"did you mean {quoted(spellings[near[0]])}?"
        else:
            listed = ", ".join(map(_shown, self.columns[:20]))
            advice = f"the columns are {listed}{', ...' if len(self.columns) > 20 else ''}"
        raise FileError(f"there is no column {quoted(name)}; {advice}")

    def rows(
        self,
        *,
        numbers: Sequence[str | int] = (),
        times: Sequence[str | int] = (),
        labels: Sequence[str | int] = (),
        tiny: Sequence[str | int] = (),
    ) -> Rows:
        """Check every cell of these columns, and return their rows for streaming.

        A column is a string as `index` takes it, or an int as `index` returns it. A time may be
        several columns, as in "year,month". Every refusal and every note comes before this returns.
        Those of `numbers` that are also in `tiny` may have negative exponents past the usual limit.
        """
        table, options, far = self._table, self._options, set(map(self._resolve, _listed(tiny)))

        def number(column: str | int) -> tuple[int, NumberColumn]:
            index = self._resolve(column)
            return index, NumberColumn(self._name(index), table, options, index in far)

        return Rows(
            self._selected,
            [number(column) for column in _listed(numbers)],
            [
                (parts, TimeColumn([self._name(index) for index in parts], table, options))
                for parts in map(self._parts, _listed(times))
            ],
            [(i, LabelColumn(self._name(i), options)) for i in map(self._resolve, _listed(labels))],
            None if options.counts is None else number(options.counts),
            self._note,
        )

    def _name(self, index: int) -> str:
        return _shown(self.columns[index])

    def _resolve(self, column: str | int) -> int:
        if isinstance(column, str):
            return self.index(column)
        if not 0 <= column < len(self.columns):
            raise FileError(f"there is no column at index {column}")
        return column

    def _parts(self, time: str | int) -> list[int]:
        if isinstance(time, str) and "," in time and self.find(time) is None:
            return [self.index(part) for part in time.split(",")]
        return [self._resolve(time)]

    def _are_copies(self, indices: list[int]) -> bool:
        return all(len({cells[index] for index in indices}) == 1 for _, cells in self._all())

    def _all(self) -> Iterator[Cells]:
        rows = iter(Body(self._table, self._options, self._note))
        return self._grid.unrolled(rows) if self._grid and self._options.long else rows

    def _selected(self) -> Iterator[Cells]:
        return self._matching() if self._conditions else self._all()

    def _matching(self) -> Iterator[Cells]:
        mark = self._options.decimal or ("," if self._table.decimal_marks == {","} else ".")
        tests = [(index, _matcher(values, mark)) for index, values in self._conditions.items()]
        matched = False
        for line, cells in self._all():
            if all(matches(cells[index]) for index, matches in tests):
                matched = True
                yield line, cells
        if not matched:
            wanted = " and ".join(map(quoted, self._options.where))
            raise FileError(f"no row has {wanted}; check --where")


def _matcher(values: list[str], mark: str) -> Callable[[str], bool]:
    """Match a cell as text, as a number, or as a month's name or number."""

    def meanings(text: str) -> set[str | int | Decimal | None]:
        number = value_of(text, mark)
        return {folded(text), month_number(text) if number is None else number} - {None}

    wanted = set().union(*map(meanings, values))

    @lru_cache(maxsize=256, typed=True)
    def matches(cell: str) -> bool:
        return not wanted.isdisjoint(meanings(cell))

    return matches


def _listed(columns: Sequence[str | int]) -> Sequence[str | int]:
    return [columns] if isinstance(columns, str) else columns


def _shown(name: str) -> str:
    return name if name.isprintable() and len(name) <= 40 else quoted(name)
