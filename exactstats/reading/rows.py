"""The cells asked for, checked once and then streamed any number of times."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import islice, repeat
from typing import NamedTuple, TypeVar

from exactstats.reading.body import Cells
from exactstats.reading.label_column import LabelColumn
from exactstats.reading.limits import MAX_OBSERVATIONS, FileError, bad_cell
from exactstats.reading.notes import Notify
from exactstats.reading.number_column import NumberColumn
from exactstats.reading.time_column import Batch, TimeColumn
from exactstats.reading.times import Time, TimeScale

_T = TypeVar("_T")

# Cells are handled a column at a time, which is several times as fast as a row at a time.
_BATCH_ROWS = 128


class Row(NamedTuple):
    """The cells of one row, in the order asked for. None stands for a missing one."""

    line: int
    numbers: tuple[Decimal | None, ...]
    texts: tuple[str, ...]
    """The cells of `numbers` as typed."""
    times: tuple[Time | None, ...]
    labels: tuple[str | None, ...]


class Rows:
    """The rows that `DataFile.rows` selected. Each iteration reads the file again."""

    scales: tuple[TimeScale, ...]
    """The scale of each time asked for."""

    def __init__(
        self,
        records: Callable[[], Iterator[Cells]],
        numbers: Sequence[tuple[int, NumberColumn]],
        times: Sequence[tuple[Sequence[int], TimeColumn]],
        labels: Sequence[tuple[int, LabelColumn]],
        counts: tuple[int, NumberColumn] | None,
        note: Notify,
    ) -> None:
        self._records, self._counts = records, counts
        self._numbers, self._times, self._labels = numbers, times, labels
        self._length = 0
        surveyed: list[tuple[int, NumberColumn | LabelColumn]] = [*numbers, *labels]
        surveyed += [counts] if counts else []
        for lines, columns in self._batches([index for index, _ in surveyed]):
            self._length += len(lines)
            for (_, column), cells in zip(surveyed, columns, strict=True):
                column.survey(lines, cells)
        if not self._length:
            raise FileError("the file has no rows of data")
        for _, column in surveyed:
            column.settle(note)
        for index, number in numbers:
            if number.suspects():
                values = (
                    n for _, (cells,) in self._batches([index]) for n in number.convert(cells)
                )
                number.judge_suspects(values, note)
        for indices, time in times:
            time.settle(partial(self._batches, indices), note)
        self.scales = tuple(time.scale for _, time in times)
        if counts:
            self._length = self._total_count(*counts)

    def _batches(self, indices: Sequence[int]) -> Iterator[Batch]:
        records = self._records()
        while batch := list(islice(records, _BATCH_ROWS)):
            lines, rows = zip(*batch, strict=True)
            yield lines, [[cells[index] for cells in rows] for index in indices]

    def _total_count(self, index: int, column: NumberColumn) -> int:
        total = 0
        for lines, (cells,) in self._batches([index]):
            for line, cell, count in zip(lines, cells, column.convert(cells), strict=True):
                if count is None or count < 0 or count != count.to_integral_value():
                    raise bad_cell(line, column.name, cell, "is not a count (0, 1, 2, ...)")
                if count > MAX_OBSERVATIONS - total:
                    fault = f"takes the counts past the limit of {MAX_OBSERVATIONS:,} in all"
                    raise bad_cell(line, column.name, cell, fault)
                total += int(count)
        if not total:
            raise FileError(f"the counts in column {column.name} are all 0")
        return total

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[Row]:
        indices = [index for index, _ in self._numbers]
        indices += [index for parts, _ in self._times for index in parts]
        indices += [index for index, _ in self._labels]
        indices += [self._counts[0]] if self._counts else []
        for lines, columns in self._batches(indices):
            cells = iter(columns)
            texts = list(islice(cells, len(self._numbers)))
            numbers = [c.convert(t) for (_, c), t in zip(self._numbers, texts, strict=True)]
            times = [time.convert(list(islice(cells, len(parts)))) for parts, time in self._times]
            labels = [label.convert(next(cells)) for _, label in self._labels]
            rows = map(
                Row, lines, _across(numbers), _across(texts), _across(times), _across(labels)
            )
            if self._counts is None:
                yield from rows
            else:
                for row, count in zip(rows, self._counts[1].convert(next(cells)), strict=True):
                    yield from repeat(row, int(count or 0))


def _across(columns: Sequence[Iterable[_T]]) -> Iterator[tuple[_T, ...]]:
    return zip(*columns, strict=True) if columns else repeat(())
