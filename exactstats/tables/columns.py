"""Named columns of numbers, from a file or from lists, arrays and data frames."""

import json
import os
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, Protocol, TypeAlias

from exactstats.analyses.inputs import as_list, is_missing
from exactstats.errors import CallError, DomainError, quoted, unknown
from exactstats.overwriting import mark_read
from exactstats.reading import DataFile, FileError, ReadOptions
from exactstats.reading.notes import once
from exactstats.reading.plain_numbers import Batch, plain_batches
from exactstats.reading.source import Source as OpenFile
from exactstats.reading.source import open_source
from exactstats.reading.spellings import Ratio, evident_mark
from exactstats.reading.table import open_table
from exactstats.tables.measures import Measure, arguments_of

Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Any
"""A file, `-` for standard input, a mapping of names to columns, or a pandas DataFrame."""

Record: TypeAlias = tuple[int, Sequence[Any]]
"""A line or row number, counting from 1, and its cells. None is a missing cell."""

_LARGEST_JSON = 200_000_000


class Columns(Protocol):
    names: Sequence[str]
    counted_in: str
    """What the numbers of the records count: "line" or "row"."""

    def find(self, name: str) -> int | None: ...

    def index(self, name: str) -> int: ...

    def texts(self, indices: Sequence[int]) -> Iterator[str]:
        """The cells of these columns that are text, as they are written."""

    def written(self) -> Iterator[Sequence[str]]:
        """The text of every cell, a record at a time."""

    def plain(self) -> Iterator[Batch] | None:
        """The text of every column, if the source is a file of nothing but plain numbers."""

    def mark(self, index: int) -> str:
        """The decimal mark of a column of numbers."""

    def records(
        self, indices: Sequence[int], entries: Sequence[int] = (), formulas: Collection[str] = ()
    ) -> Iterator[Record]:
        """Those of `indices` that are `entries` to be checked may be NaN, or extremely small.

        A cell that is one of the `formulas` stays as it is.
        """


class _InFile:
    counted_in = "line"

    def __init__(self, file: OpenFile, options: ReadOptions, notify: Callable[[str], None]) -> None:
        # Here 5% is not 5, and a value far from the others is no surprise.
        idle = re.compile("percent|far from the other")
        note = once(lambda text: None if idle.search(text) else notify(text))
        self._file = DataFile(open_table(file, options, note), options, note)
        self._notify, self._source, self._options = notify, file, options
        self.names: Sequence[str] = self._file.columns

    def find(self, name: str) -> int | None:
        return self._file.find(name)

    def index(self, name: str) -> int:
        return self._file.index(name)

    def texts(self, indices: Sequence[int]) -> Iterator[str]:
        return self._file._texts(indices)

    def written(self) -> Iterator[Sequence[str]]:
        return (cells for _, cells in self._file._selected())

    def plain(self) -> Iterator[Batch] | None:
        if self._options != ReadOptions():
            return None
        return plain_batches(self._source, self._file._table)

    def mark(self, index: int) -> str:
        own = filter(None, map(evident_mark, self.texts([index])))
        usual = min(self._file._table.decimal_marks, default=".")
        return self._options.decimal or next(own, usual)

    def records(
        self, indices: Sequence[int], entries: Sequence[int] = (), formulas: Collection[str] = ()
    ) -> Iterator[Record]:
        told = False
        for row in self._file.rows(numbers=indices, tiny=entries, ratios=True, verbatim=formulas):
            cells = list[Any](row.numbers)
            for place, (cell, text) in enumerate(zip(cells, row.texts, strict=True)):
                if (
                    cell is None
                    and indices[place] in entries
                    and text.lower().lstrip("+-") == "nan"
                ):
                    cells[place] = Decimal("nan")
                elif isinstance(cell, Ratio) or text in formulas:
                    cells[place] = text
                elif cell is not None and cell.is_finite() and text.rstrip().endswith("%"):
                    sign, figures, exponent = cell.as_tuple()
                    cells[place] = Decimal((sign, figures, int(exponent) - 2))
                    if not told:
                        self._notify(f"took {text} as {cells[place]}, and other percentages alike")
                        told = True
            yield row.line, cells


class _InMemory:
    counted_in = "row"

    def __init__(self, columns: Any) -> None:
        if not hasattr(columns, "keys"):
            raise DomainError(f"give a file, or columns by name, not {quoted(columns)}")
        self._columns = [columns[key] for key in columns.keys()]  # noqa: SIM118
        self.names: Sequence[str] = [str(key) for key in columns.keys()]  # noqa: SIM118

    def find(self, name: str) -> int | None:
        return self.names.index(name) if name in self.names else None

    def index(self, name: str) -> int:
        found = self.find(name)
        if found is None:
            raise DomainError(unknown("column", name, self.names))
        return found

    def texts(self, indices: Sequence[int]) -> Iterator[str]:
        cells = (cell for index in indices for cell in self._cells(index, False))
        return (cell for cell in cells if isinstance(cell, str))

    def written(self) -> Iterator[Sequence[str]]:
        return zip(*([*map(str, column)] for column in self._columns), strict=False)

    def plain(self) -> None:
        return None

    def mark(self, index: int) -> str:
        return "."

    def records(
        self, indices: Sequence[int], entries: Sequence[int] = (), formulas: Collection[str] = ()
    ) -> Iterator[Record]:
        columns = [self._cells(index, index in entries) for index in indices]
        if len({len(column) for column in columns}) > 1:
            raise DomainError(f"{', '.join(self.names[i] for i in indices)} differ in length")
        return enumerate(zip(*columns, strict=True), start=1)

    def _cells(self, index: int, are_entries: bool) -> list[Any]:
        column = self._columns[index]
        cells = as_list(column, self.names[index])
        if not are_entries:
            return [None if is_missing(cell) else cell for cell in cells]
        # A narrow float shows its own shortest decimal, not that of the double which holds it.
        dtype = getattr(column, "dtype", None)
        kind = dtype.type if dtype is not None and dtype.kind == "f" else float
        return [
            kind(cell) if isinstance(cell, float) else None if is_missing(cell) else cell
            for cell in cells
        ]


def opened(source: Source) -> Source:
    """Open a file that is not JSON, so that even a pipe can be read more than once."""
    is_file = isinstance(source, str | os.PathLike) and Path(source).suffix.lower() != ".json"
    return open_source(source) if is_file else source  # type: ignore[arg-type]


def open_columns(
    source: Source, options: ReadOptions | None, notify: Callable[[str], None]
) -> Columns:
    if isinstance(source := opened(source), OpenFile):
        return _InFile(source, options or ReadOptions(), notify)
    if options not in (None, ReadOptions()):
        raise CallError("the options for reading apply only to a text file or a workbook")
    return _InMemory(_from_json(Path(source)) if isinstance(source, str | os.PathLike) else source)


def _from_json(path: Path) -> dict[str, list[Any]]:
    """Read what `table` or `vectors` wrote as JSON, keeping each number as it is written."""
    mark_read(path)
    try:
        if path.stat().st_size > _LARGEST_JSON:
            raise FileError(f"{path} is past the limit of 200 MB for JSON; use CSV")
        data = json.loads(path.read_bytes(), parse_float=str, parse_int=str)
        rows = [
            {**row["args"], **{f"{n}_hex": v for n, v in row.get("args_hex", {}).items()}}
            | {key: row[key] for key in ("expected", "expected_hex", "value") if key in row}
            for row in data["rows" if "rows" in data else "vectors"]
        ]
        if "column" in data.get("rows", [{}])[0]:
            rows = _side_by_side(data["rows"])
        return {name: [row[name] for row in rows] for name in rows[0]}
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise FileError(f"{path} is not the JSON that `table` or `vectors` writes") from None


def _side_by_side(cells: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Make one row of the cells that have the same arguments, as CSV has."""
    rows: list[dict[str, Any]] = []
    for cell in cells:
        if not rows or cell["column"] in rows[-1]:
            rows.append(dict(cell["args"]))
        rows[-1][cell["column"]] = cell["value"]
    return rows


def argument_columns(
    measures: Sequence[Measure],
    columns: Columns,
    named: Mapping[str, str],
    given: Sequence[str],
    used: Sequence[str] = (),
) -> dict[str, int]:
    """Find the column of each argument, and each name that formulas have `used`, if not `given`.

    A column such as `x_hex` is taken in place of `x`, since it holds the very double.
    """
    defaults = dict.fromkeys(used) | {a.name: a.default for a in arguments_of(measures)}
    measures[0].function.check_names(name for name in (*named, *given) if name not in defaults)

    def column(name: str, suffix: str) -> int | None:
        """Case is passed over, unless it tells two arguments apart, as it does n and N."""
        index = columns.find(name + suffix)
        alike = sum(other.casefold() == name.casefold() for other in defaults) > 1
        return (
            None
            if index is None or (alike and not columns.names[index].startswith(name))
            else index
        )

    found = {}
    for name, default in defaults.items():
        index = columns.index(named[name]) if name in named else column(name, "_hex")
        index = column(name, "") if index is None else index
        if index is not None and name in given:
            raise CallError(f"{name} is both a column and a value; to select rows use --where")
        if index is not None:
            found[name] = index
        elif name not in given and default is None:
            raise CallError(
                f"there is no column {name}; give {name}=VALUE, or --column {name}=COLUMN"
            )
    return dict(sorted(found.items(), key=lambda item: item[1]))
