"""Reports as aligned text, with wide tables fitted to a terminal."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from exactstats.reports.sheets import Block, Sheet, grouped, number_parts, panels, printable

_WIDTH = 79
_GAP = "  "
_NARROWEST_LABEL = 16


@dataclass(frozen=True)
class Text:
    """The lines of a report. Each row of a table is one line, unless a width is asked for."""

    blocks: Sequence[Block]
    group: int | None = None

    def __iter__(self) -> Iterator[str]:
        return self.within(None)

    def within(self, width: int | None) -> Iterator[str]:
        for place, block in enumerate(self.blocks):
            if place:
                yield ""
            if isinstance(block, Sheet):
                yield from _Aligned(block, self.group).within(width)
            else:
                yield from wrapped(block)


def wrapped(paragraph: str, indent: str = "") -> list[str]:
    return textwrap.wrap(
        printable(paragraph),
        _WIDTH,
        initial_indent=indent,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


class _Aligned:
    """Line numbers up on their decimal points, under headings set to the left."""

    def __init__(self, sheet: Sheet, group: int | None) -> None:
        self._sheet, self._group = sheet, group
        self._header = [printable(name) for name in sheet.header]
        before, after = [0] * len(sheet.header), [0] * len(sheet.header)
        widths = [len(name) for name in self._header]
        for row in sheet.rows():
            for column, cell in enumerate(row):
                left, right = self._at_point(cell)
                if left:
                    before[column] = max(before[column], len(left))
                    after[column] = max(after[column], len(right))
                widths[column] = max(widths[column], before[column] + after[column], len(right))
        self._before, self._widths = before, widths

    def _at_point(self, cell: str) -> tuple[str, str]:
        """Split a number at its decimal point. Text all goes on the right."""
        parts = number_parts(cell)
        if parts is None:
            return "", printable(cell)
        cell = grouped(cell, self._group)
        point = len(cell) if self._sheet.rough else len(parts[0]) + len(parts[1])
        return cell[:point], cell[point:]

    def within(self, width: int | None) -> Iterator[str]:
        """Too wide a table gives its long labels lines of their own, or else is cut into parts."""
        widths = self._widths
        excess = 0 if width is None else sum(widths) + len(_GAP) * (len(widths) - 1) - width
        if width is None or excess <= 0:
            yield from self._lines(range(len(widths)), widths)
        elif not self._before[0] and len(widths) > 1 and widths[0] - excess >= _NARROWEST_LABEL:
            yield from self._lines(range(len(widths)), [widths[0] - excess, *widths[1:]])
        else:
            spaced = [each + len(_GAP) for each in widths]
            for place, panel in enumerate(panels(self._sheet.keys, spaced, width + len(_GAP))):
                if place:
                    yield ""
                yield from self._lines(panel, widths)

    def _lines(self, columns: Sequence[int], widths: Sequence[int]) -> Iterator[str]:
        kept = [widths[column] for column in columns]
        yield from _row([self._header[column] for column in columns], kept)
        for row in self._sheet.rows():
            yield from _row([self._cell(row[column], column) for column in columns], kept)

    def _cell(self, cell: str, column: int) -> str:
        left, right = self._at_point(cell)
        return (left and left.rjust(self._before[column])) + right


def _row(cells: Sequence[str], widths: Sequence[int]) -> Iterator[str]:
    if cells and len(cells[0]) > widths[0]:
        yield cells[0]
        cells = ["", *cells[1:]]
    yield _GAP.join(cell.ljust(width) for cell, width in zip(cells, widths, strict=True)).rstrip()
