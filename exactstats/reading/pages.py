"""A file as the lines of a printed page, which may hold several tables with text between."""

import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

from exactstats.reading.encodings import choose_encoding, numbered_lines
from exactstats.reading.limits import FileError
from exactstats.reading.markup import html_records, latex_records
from exactstats.reading.notes import Notify
from exactstats.reading.options import GAPS, SPACES, ReadOptions
from exactstats.reading.records import Record, split
from exactstats.reading.source import Source
from exactstats.reading.workbook import sheet_records

_LARGEST_MARKUP = 100_000_000
_HTML = re.compile(rb"<(?:!doctype html|html|table)\b", re.IGNORECASE)
_LATEX = re.compile(rb"\\begin\{(?:tabular|longtable|array|document)")
# A space does not divide `n = 5`, nor the corner `n \ k`, nor `0.15865 52539` where gaps do.
_CELLS = {
    SPACES: re.compile(r"[^\s=\\]+(?: ?[=\\] ?[^\s=\\]+)*"),
    GAPS: re.compile(r"\S+(?:[ \u2009\u202f]\S+)*"),
}


class Line(NamedTuple):
    """A paragraph has only `text`. In aligned text, `spans` says where each cell stands.

    A line `is_tabular` if markup says so. Otherwise a lone cell is most likely a title.
    """

    number: int
    cells: list[str]
    text: str
    spans: list[tuple[int, int]] | None = None
    is_tabular: bool = False


class Reading(NamedTuple):
    """One way to divide the file into cells. `lines(most)` need give only the `most` first."""

    lines: Callable[[int | None], Iterator[Line]]
    kind: str


def readings(source: Source, options: ReadOptions, note: Notify) -> list[Reading]:
    """The ways in which the file might be divided, with the most telling first."""

    def chosen(lines: Iterator[Line]) -> Iterator[Line]:
        last = options.last_line
        return (each for each in lines if options.skip < each.number <= (last or each.number))

    def given(records: Iterator[Record], is_markup: bool = False) -> Iterator[Line]:
        return chosen(
            Line(n, c, text or _joined(c), None, is_markup and bool(c)) for n, c, text in records
        )

    head = source.read(0)
    if head.startswith(b"PK\x03\x04"):
        rows = cache(partial(sheet_records, source, options.sheet, note))
        return [Reading(lambda most: given(rows(most)()), "workbook")]
    is_html = head.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<") and _HTML.search(head)
    if is_html or _LATEX.search(head):
        if source.read(_LARGEST_MARKUP, 1):
            raise FileError("the file is past the limit of 100 MB for HTML and LaTeX; use CSV")
        encoding = options.encoding and choose_encoding(source, options.encoding, note)
        text = "\n".join(line for _, line in numbered_lines(source, encoding or "utf-8"))
        records = [*(html_records if is_html else latex_records)(text)]
        return [Reading(lambda most: given(iter(records), True), "markup")]
    encoding = choose_encoding(source, options.encoding, note)

    def divided(delimiter: str, most: int | None) -> Iterator[Line]:
        return chosen(_line(*each, delimiter) for each in numbered_lines(source, encoding))

    marks = [mark for mark in "\t|;," if mark.encode() in head] + [GAPS, SPACES]
    delimiters = marks if options.delimiter is None else [options.delimiter]
    return [Reading(partial(divided, delimiter), "text") for delimiter in delimiters]


def _joined(cells: list[str]) -> str:
    return " ".join(filter(None, cells))


def _line(number: int, text: str, delimiter: str) -> Line:
    if delimiter in _CELLS:
        words = [*_CELLS[delimiter].finditer(text.expandtabs())]
        cells, spans = [word[0] for word in words], [word.span() for word in words]
        return Line(number, cells, _unescaped(text.strip()), spans)
    if delimiter == "|":
        inner = text.strip().removeprefix("|").removesuffix("|")
        cells = [_unescaped(cell.strip()).strip("*") for cell in re.split(r"(?<!\\)\|", inner)]
    else:
        cells = [cell.removeprefix("'") for cell in split(text, delimiter)]
    # A title may have the delimiter in it, or be padded with it.
    is_one = sum(map(bool, cells)) == 1 or delimiter == "|"
    return Line(number, cells, _joined(cells) if is_one else text.strip(f" {delimiter}"))


def _unescaped(text: str) -> str:
    """Undo Markdown's escapes."""
    return re.sub(r"\\([^\w\s])", r"\1", text)
