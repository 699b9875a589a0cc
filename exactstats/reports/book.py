"""Compute a book of tables, and set it as HTML or as LaTeX."""

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, groupby, islice
from pathlib import Path
from typing import NamedTuple

from exactstats.engines import Cell
from exactstats.errors import CallError, DomainError, ExactstatsError
from exactstats.reports.output import Destination, chosen_format, deliver, regular_path
from exactstats.reports.pages import tex, web
from exactstats.reports.runs import Run
from exactstats.reports.table import MISSING
from exactstats.tables.books import Book, paragraphs
from exactstats.tables.layout import Page

_SUFFIXES = (".html", ".htm", ".tex")
_POINTS, _ROWS = 483, 51  # The width of the text, and the rows that fit under a heading.
_STYLE = """
header h1 { font-size: 2.2rem; font-weight: normal; margin: 3rem 0 1.5rem }
header p, nav, section > p:not([class]) { max-width: 40rem; margin-inline: auto }
nav h2 { font-size: 1.3rem; font-weight: normal; margin-top: 2.5rem }
nav h3 { font-size: 1rem; text-align: left; margin: 1rem 0 .2rem }
nav ol { margin: 0 }
a { color: inherit; text-decoration: none }
a:hover, a:focus { text-decoration: underline }
section { margin-top: 3.5rem; border-top: 1px solid #bbb }
section h2 { font-size: 1.25rem; margin-top: 1.6rem }
section > p:not([class]) { margin-block: .5rem; break-after: avoid }
section .note { margin-top: 1rem; break-after: avoid }
.back { text-align: right; font-size: .85rem; color: #555 }
@media print { .back { display: none } h2, h3 { break-after: avoid }
               section { border: 0; margin-top: 0; break-before: page }
               section > p { font-size: 9pt; line-height: 1.25; max-width: none }
               section > p:not([class]) { break-after: auto } section h2 { font-size: 13pt } }
"""


class _Set(NamedTuple):
    """A table with its entries, and all that is said of it."""

    number: int
    part: str
    page: Page
    definition: list[str]
    example: str
    group: int | None

    @property
    def title(self) -> str:
        return f"Table {self.number}. {self.page.caption}".strip()


def write_book(
    book: Book,
    output: Destination = None,
    *,
    format: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    resume: bool = False,
    progress: Callable[[int, int], None] = lambda done, total: None,
    notify: Callable[[str], None] = lambda note: None,
) -> int:
    """Write `book` as "html" or "latex", and return the number of cells that have no value.

    It is computed, kept and resumed as `write_table` does one table, and `notify` is also told as
    each table is finished. The texts and the layouts may change before a run is resumed.
    """
    suffix = Path(output).suffix.lower() if isinstance(output, str | os.PathLike) else ""
    if format is None and suffix not in _SUFFIXES:
        raise DomainError("a book needs an output file named .html or .tex, or else a format")
    format, path = chosen_format(format, output, ("html", "latex")), regular_path(output)
    if resume and path is None:
        raise CallError("resume needs the output file of the interrupted run")
    tables = book.tables
    ends = {end: number for number, end in enumerate(accumulate(map(len, tables)), start=1)}

    def advance(done: int, total: int) -> None:
        if done in ends:
            notify(f"finished table {ends[done]} of {len(tables)}")
        progress(done, total)

    request = hashlib.sha256(" ".join(table._fingerprint() for table in tables).encode())
    run = Run(tables, jobs, scheduler, advance, notify)
    with run.cells(path, f"{request.hexdigest()} book", resume) as cells:
        sections = [*_set(book, cells)]
        deliver((_html if format == "html" else _latex)(book, sections), output)
    return run.outcome()


def _set(book: Book, cells: Iterable[Cell]) -> Iterator[_Set]:
    values = (cell.value or MISSING for cell in cells)
    for number, section in enumerate(book.sections, start=1):
        entries = [*islice(values, len(section.table))]
        try:
            example = section.worked(entries)
        except ExactstatsError as error:
            raise type(error)(f"table {number}: in the reading, {error}") from None
        texts = paragraphs(section.definition), example
        yield _Set(number, section.part, section.page(entries), *texts, section.group)


def _parts(sections: Sequence[_Set]) -> Iterator[tuple[str, list[_Set]]]:
    return ((part, [*same]) for part, same in groupby(sections, lambda section: section.part))


def _html(book: Book, sections: Sequence[_Set]) -> Iterator[str]:
    def body() -> Iterator[str]:
        yield f"<header>\n<h1>{web.styled(book.title)}</h1>"
        yield from (f"<p>{web.styled(text)}</p>" for text in paragraphs(book.preface))
        yield '</header>\n<nav id="contents">\n<h2>Contents</h2>'
        for part, members in _parts(sections):
            yield from [f"<h3>{web.styled(part)}</h3>"] * bool(part)
            yield f'<ol start="{members[0].number}">'
            for each in members:
                caption = web.styled(each.page.caption or each.title)
                yield f'<li><a href="#table-{each.number}">{caption}</a></li>'
            yield "</ol>"
        yield "</nav>"
        for each in sections:
            yield f'<section id="table-{each.number}">\n<h2>{web.styled(each.title)}</h2>'
            yield from (f"<p>{web.styled(text)}</p>" for text in each.definition)
            yield f"<p><b>Example.</b> {web.styled(each.example)}</p>"
            yield web.note(each.page)
            yield from web.panels(each.page, each.group)
            yield '<p class="back"><a href="#contents">Contents</a></p>\n</section>'

    return web.document(book.title, body(), _STYLE)


def _latex(book: Book, sections: Sequence[_Set]) -> Iterator[str]:
    yield "% Compile this file twice, so that the contents get their page numbers."
    yield r"\documentclass[a4paper]{article}"
    yield r"\usepackage[margin=20mm,top=23mm,bottom=15mm,headsep=6mm]{geometry}"
    yield r"\usepackage[hidelinks,bookmarks=false]{hyperref}"
    yield r"\pagestyle{myheadings}\setlength\parindent{0pt}\setlength\emergencystretch{3em}"
    yield r"\begin{document}\thispagestyle{empty}"
    yield rf"{{\centering\Huge {tex.styled(book.title)}\par}}\bigskip\bigskip"
    yield from (rf"{tex.styled(text)}\par\smallskip" for text in paragraphs(book.preface))
    yield r"\bigskip{\centering\Large Contents\par}"
    for part, members in _parts(sections):
        yield rf"\medskip{{\bfseries\boldmath {tex.styled(part)}\par}}\nopagebreak"
        for each in members:
            entry = rf"\makebox[2em][r]{{{each.number}}}\quad {tex.styled(each.page.caption)}"
            yield rf"\hangindent3em {entry}\dotfill\pageref{{table{each.number}}}\par"
    yield r"\clearpage"
    for each in sections:
        title = tex.styled(each.title)
        mark = rf"\markright{{{title}}}"
        yield rf"{tex.BREAK}\bigskip\medskip"
        yield rf"{{\centering\large\bfseries\boldmath\phantomsection {title}{mark}%"
        yield rf"\label{{table{each.number}}}\par}}{tex.KEEP}\medskip"
        texts = [
            *map(tex.styled, each.definition),
            rf"\emph{{Example.}} {tex.styled(each.example)}",
        ]
        yield from (rf"{{\interlinepenalty9999 {text}\par}}{tex.KEEP}\smallskip" for text in texts)
        yield rf"\medskip{{\centering\small {tex.styled(each.page.note)}\par}}"
        yield from tex.panels(each.page, _POINTS, _ROWS, each.group, mark)
    yield r"\end{document}"
