"""A quick way through a file that a program wrote: commas or tabs, and nothing but numbers."""

import re
from collections.abc import Iterator, Sequence

from exactstats.reading.source import Source
from exactstats.reading.table import FileTable

NUMBER = (
    r"-?+(?:0x[01](?:\.[0-9a-f]{1,13}+)?+p[-+][0-9]{1,4}+"
    r"|[0-9]{1,320}+(?:\.[0-9]{1,400}+)?+(?:[eE][-+]?+[0-9]{1,17}+)?+|inf|Infinity)"
)
"""Spellings that mean the same to Python as to the reader of data files."""

_CELL = rf"(?!(?:-99|9999)9*+(?:\.9*+0*+)?+(?![0-9.eE])){NUMBER}"  # Nines may be a code.
_BLOCK = 1 << 22

Batch = tuple[int, list[Sequence[str]]]
"""The number of a first line, and columns of text from that line on."""


def plain_batches(source: Source, table: FileTable) -> Iterator[Batch] | None:
    """None unless each line below the header is a row in which there is nothing to decide."""
    mark, width, first = table.layout.delimiter, len(table.names), table.layout.first_line
    if mark not in (",", "\t") or (table.layout.header_line, first) != (1, 2):
        return None
    rows = re.compile(rf"(?:{_CELL}(?:{mark}{_CELL}){{{width - 1}}}\n)++")
    if not all(map(rows.fullmatch, _blocks(source))):
        return None

    def batches(line: int) -> Iterator[Batch]:
        for block in _blocks(source):
            cells = block[:-1].replace("\n", mark).split(mark)
            yield line, [cells[index::width] for index in range(width)]
            line += len(cells) // width

    return batches(first)


def _blocks(source: Source) -> Iterator[str]:
    """Whole lines, from the second on. What cannot be had so is given as an empty block."""
    header, newline, _ = source.read(0).partition(b"\n")
    if not newline or b"\r" in header[:-1]:
        yield ""
    offset = len(header) + 1
    while block := source.read(offset, _BLOCK):
        is_last = not source.read(offset + len(block), 1)
        block = block if is_last else block[: block.rfind(b"\n") + 1]
        text = block.decode("latin-1").replace("\r\n", "\n")
        yield text.rstrip("\n") + "\n" if is_last else text
        offset += len(block)
