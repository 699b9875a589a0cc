"""Reports as aligned text, Markdown and CSV. Each renderer yields lines."""

import csv
import io
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from exactstats.reports.sheets import Block, Sheet, grouped, number_parts, printable

_WIDTH = 79
_MARKDOWN_SIGNS = re.compile(r"[\\`*\[\]<>|~&$#!@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")
_MARKDOWN_LIST = re.compile(r"^(\d*)([-+=]|(?<=\d)[.)](?= ))")


def text(blocks: Iterable[Block], group: int | None = None) -> Iterator[str]:
    for place, block in enumerate(blocks):
        if place:
            yield ""
        if isinstance(block, Sheet):
            yield from _aligned(block, group)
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


def _at_point(cell: str, group: int | None, rough: bool) -> tuple[str, str]:
    """Split a number at its decimal point. Text all goes on the right."""
    parts = number_parts(cell)
    if parts is None:
        return "", printable(cell)
    cell, point = grouped(cell, group), len(cell) if rough else len(parts[0]) + len(parts[1])
    return cell[:point], cell[point:]


def _aligned(sheet: Sheet, group: int | None) -> Iterator[str]:
    """Line numbers up on their decimal points, under headings set to the left."""
    header = [printable(name) for name in sheet.header]
    before, after, widths = [0] * len(header), [0] * len(header), [len(name) for name in header]
    for row in sheet.rows():
        for column, cell in enumerate(row):
            left, right = _at_point(cell, group, sheet.rough)
            if left:
                before[column] = max(before[column], len(left))
                after[column] = max(after[column], len(right))
            widths[column] = max(widths[column], before[column] + after[column], len(right))
    yield "  ".join(name.ljust(width) for name, width in zip(header, widths, strict=True)).rstrip()
    for row in sheet.rows():
        split = (_at_point(cell, group, sheet.rough) for cell in row)
        yield "  ".join(
            ((left and left.rjust(lead)) + right).ljust(width)
            for (left, right), lead, width in zip(split, before, widths, strict=True)
        ).rstrip()


def markdown(blocks: Iterable[Block], group: int | None = None) -> Iterator[str]:
    for place, block in enumerate(blocks):
        if place:
            yield ""
        if not isinstance(block, Sheet):
            yield _MARKDOWN_LIST.sub(r"\1\\\2", _markdown_text(block.strip()))
            continue
        rows = iter(block.rows())
        first = next(rows, None)
        yield _markdown_row(block.header, None)
        sample = first or block.header
        yield "|" + "|".join(" ---: " if number_parts(c) else " --- " for c in sample) + "|"
        for row in chain([first] if first else [], rows):
            yield _markdown_row(row, group)


def _markdown_text(cell: str) -> str:
    return _MARKDOWN_SIGNS.sub(r"\\\g<0>", printable(cell))


def _markdown_row(row: Sequence[str], group: int | None) -> str:
    return "| " + " | ".join(_markdown_text(grouped(cell, group)) for cell in row) + " |"


def comma_separated(sheet: Sheet) -> Iterator[str]:
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="")
    for row in chain([sheet.header], sheet.rows()):
        buffer.seek(0)
        buffer.truncate()
        writer.writerow([_never_a_formula(printable(cell)) for cell in row])
        yield buffer.getvalue()


_SIGNED_NUMBER = re.compile(r"-(inf(inity)?|[0-9]+/[0-9]+|0x[0-9a-f.]+(p[+-]?[0-9]+)?)", re.I)


def _never_a_formula(cell: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run."""
    if not cell.lstrip().startswith(("=", "+", "-", "@")):
        return cell
    return cell if number_parts(cell) or _SIGNED_NUMBER.fullmatch(cell) else "'" + cell
