"""Arbitrary rows of arguments, as a factor of a table."""

import hashlib
import weakref
from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from exactstats.errors import DomainError, RunError
from exactstats.tables.columns import Columns
from exactstats.tables.grid import check_size, label


class Points:
    """The rows are copied to a temporary file, so the source may change, or be a pipe."""

    def __init__(self, columns: Columns, indices: Mapping[str, int]) -> None:
        if not indices:
            raise DomainError("no column of the points is named after an argument")
        self.names = tuple(indices)
        self.count = 0
        digest = hashlib.sha256()
        try:
            folder = TemporaryDirectory(prefix="exactstats-")
            weakref.finalize(self, folder.cleanup)
            self._path = Path(folder.name, "points")
            with self._path.open("wb") as copy:
                for number, cells in columns.records(list(indices.values())):
                    place = f"{columns.counted_in} {number}"
                    pairs = zip(self.names, cells, strict=True)
                    line = (",".join(_label(*pair, place) for pair in pairs) + "\n").encode()
                    copy.write(line)
                    digest.update(line)
                    self.count += 1
                    check_size(self.count)
        except OSError as error:
            raise RunError(f"cannot keep a copy of the points: {error.strerror}") from None
        if not self.count:
            raise DomainError("there are no points")
        self.identity = [*self.names, digest.hexdigest()]

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        with self._path.open(encoding="utf-8") as copy:
            for line in copy:
                yield tuple(line[:-1].split(","))


def _label(name: str, cell: object, place: str) -> str:
    if cell is None:
        raise DomainError(f"{place}: {name} is missing")
    try:
        return label(cell, name)
    except DomainError as error:
        raise DomainError(f"{place}: {error}") from None
