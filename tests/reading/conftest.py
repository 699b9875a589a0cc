from dataclasses import dataclass, field
from itertools import count

import pytest

from exactstats.reading import DataFile, ReadOptions, read


@dataclass
class Opened:
    """A file under test, with its notes and its columns as plain lists."""

    file: DataFile
    notes: list[str] = field(default_factory=list)

    def numbers(self, name):
        rows = self.file.rows(numbers=[name])
        return [None if row.numbers[0] is None else str(row.numbers[0]) for row in rows]

    def labels(self, name):
        return [row.labels[0] for row in self.file.rows(labels=[name])]

    def times(self, name):
        rows = self.file.rows(times=[name])
        return [row.times[0] and rows.scales[0].format(row.times[0].value) for row in rows]

    def noted(self, words):
        return any(words in note for note in self.notes)


@pytest.fixture
def opened(tmp_path):
    """Write text or bytes to a file, and read it with these options."""
    numbers = count()

    def write_and_read(content, **options):
        path = tmp_path / f"data{next(numbers)}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        notes = []
        return Opened(read(path, ReadOptions(**options), notify=notes.append), notes)

    return write_and_read
