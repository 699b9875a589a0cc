"""A scoreboard as a static site, with no script and nothing to fetch."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from zlib import crc32

from exactstats.errors import counted
from exactstats.overwriting import writing
from exactstats.reports.output import deliver
from exactstats.reports.validation_page import escaped, facts_list, opening
from exactstats.survey import summary
from exactstats.survey.results import ZONES, Entry, Fault, Library, Score, Scoreboard

DATA = "survey.json"

_CELLS = "cells"
_STYLE = """
body { max-width: 76rem }
p, ul, article, pre { max-width: 58rem; box-sizing: border-box }
.board { font-size: .85rem; border-collapse: separate; border-spacing: 2px }
.board th, .board td { padding: 0; border: 0; text-align: center; min-width: 3.3rem }
.board thead th { width: 3.9rem; font-size: .75rem; overflow-wrap: normal }
.board thead th { vertical-align: bottom; line-height: 1.2; padding: .2rem .1rem }
.board small { display: block; font-weight: 400; color: #56606b }
.board tbody th { position: sticky; left: 0; background: #fff; padding-right: .6rem;
                  text-align: left; font-weight: 400; white-space: nowrap }
.board a { display: block; padding: .15rem 0; color: inherit; text-decoration: none }
.board a:hover, .board a:focus { outline: 2px solid #1c2127 }
.totals th:last-child, .totals td:last-child { text-align: right }
.key { list-style: none; padding: 0 }
.key li { display: grid; grid-template-columns: 5.2rem 1fr }
.mark { padding: .1rem .6rem; margin-left: .5rem; font-size: .8em }
article.declared { border-color: #56606b }
article.declared h3 { color: #1c2127 }
code, pre { overflow-wrap: anywhere }
pre { white-space: pre-wrap; user-select: all; font-size: .85rem; padding: .7rem 1rem;
      background: #f7f8fa }
summary { cursor: pointer; color: #1f5fa8 }
"""


def write_site(
    board: Scoreboard, cells: Iterable[tuple[Entry, Mapping[str, str]]], folder: Path
) -> None:
    """`cells` gives each entry with its plots. Pages left by an earlier survey are removed."""
    with writing(folder):
        (folder / _CELLS).mkdir(exist_ok=True)
        stale = {*(folder / _CELLS).glob("*--*.html")}
    for entry, plots in cells:
        deliver(_cell_page(board, entry, plots), path := folder / _CELLS / _file(entry))
        stale.discard(path)
    deliver(_index(board), folder / "index.html")
    deliver([json.dumps({"format": 1, **asdict(board)}, indent=1)], folder / DATA)
    with writing(folder):
        for path in stale:
            path.unlink()


def _file(entry: Entry) -> str:
    def safe(name: str) -> str:
        plain = re.sub(r"[^a-z0-9_.-]+", "-", name.lower()).strip("-.")[-60:]
        return name if plain == name else f"{plain.strip('-.')}-{crc32(name.encode()):08x}"

    library = entry.library
    return f"{safe(library.target)}-{library.precision.split()[0]}--{safe(entry.function)}.html"


def _painted(score: Score, library: Library) -> str:
    return 'style="background: {}; color: {}"'.format(*summary.colours(score, library))


def _index(board: Scoreboard) -> Iterator[str]:
    yield from opening("Accuracy of statistical libraries", _STYLE)
    yield f"<p><strong>{summary.verdict(board)}</strong> {summary.CAUTION}</p>"
    yield "<p>Each failure that is shown has been confirmed twice: mpmath agrees with the proved"
    yield "value, and the code that reproduces it was run. Each cell leads to its evidence.</p>"
    yield '<ul class="key">'
    yield from (f"<li><b>{sign}</b> {words}</li>" for sign, words in summary.KEY.items())
    yield "<li><b>blank</b> the library's target file has no such function</li>\n</ul>"
    for zone in ZONES:
        yield f'<h2 id="{zone}">{zone.capitalize()} arguments</h2>\n<p>{summary.MEANINGS[zone]}</p>'
        yield from _board(board, zone)
    yield "<h2>Functions with a fault</h2>"
    yield "<p>Libraries have different functions, so these counts are no ranking.</p>"
    sheet = summary.totals(board)
    yield '<div class="scroll"><table class="totals">'
    for tag, row in (("th", sheet.header), *(("td", row) for row in sheet.rows())):
        yield "<tr>" + "".join(f"<{tag}>{escaped(cell)}</{tag}>" for cell in row) + "</tr>"
    yield "</table></div>\n<h2>To repeat it</h2>"
    yield f"<p>exactstats {escaped(board.version)} made this site and its"
    yield f'<a href="{DATA}">data</a> with</p>\n<pre>{escaped(board.command)}</pre>'
    if board.missing:
        yield f"<p>Not installed, and so left out: {escaped(', '.join(board.missing))}.</p>"
    yield "</body>\n</html>"


def _board(board: Scoreboard, zone: str) -> Iterator[str]:
    entries, libraries = {(e.function, e.library): e for e in board.entries}, board.libraries
    yield '<div class="scroll"><table class="board">\n<thead><tr><td></td>'
    for library in libraries:
        notes = (library.version, library.precision * (library.precision != "float64"))
        small = "".join(f"<small>{escaped(note)}</small>" for note in notes if note)
        name = escaped(library.name).replace(".", ".<wbr>")
        yield f'<th scope="col">{name}{small}</th>'
    yield "</tr></thead>\n<tbody>"
    for function in board.functions:
        yield f'<tr><th scope="row">{escaped(function)}</th>'
        for library in libraries:
            if (entry := entries.get((function, library))) is None:
                yield "<td></td>"
                continue
            score, about = entry.scores[zone], escaped(f"{function} in {library.label}")
            link = f'<a href="{_CELLS}/{_file(entry)}#{zone}" title="{about}">'
            yield f"<td {_painted(score, library)}>{link}{summary.mark(score)}</a></td>"
        yield "</tr>"
    yield "</tbody></table></div>"


def _cell_page(board: Scoreboard, entry: Entry, plots: Mapping[str, str]) -> Iterator[str]:
    yield from opening(f"{entry.function} in {entry.library.label}", _STYLE)
    yield f'<p><a href="../index.html">The scoreboard</a>. {summary.CAUTION}</p>'
    for zone, score in entry.scores.items():
        mark = f'<span class="mark" {_painted(score, entry.library)}>{summary.mark(score)}</span>'
        yield f'<h2 id="{zone}">{zone.capitalize()} arguments {mark}</h2>'
        yield f"<p>{summary.MEANINGS[zone]}</p>\n<p>{' '.join(_outcome(score))}</p>"
        if plots[zone]:
            about = escaped(f"The error of {entry.function} in ulps, at {zone} arguments")
            yield f'<img alt="{about}" src="data:image/png;base64,{escaped(plots[zone])}">'
        for fault in sorted(score.faults, key=lambda fault: bool(fault.declared)):
            yield from _fault(fault)
        if score.faults:
            lines = summary.tracker_report(entry, zone, board.version).split("\n")
            yield "<details><summary>A report to paste into the library's tracker</summary>"
            yield "<p>First try the latest release, and search the tracker for the same fault.</p>"
            yield "<pre>" + "\n".join(map(escaped, lines)) + "</pre></details>"
    yield "</body>\n</html>"


def _outcome(score: Score) -> Iterator[str]:
    clean = ", and no fault was found" * score.is_clean
    yield f"<strong>{counted(score.tried, 'case')} judged{clean}.</strong>"
    if score.digits is not None:
        yield f"The worst confirmed silent error leaves {counted(score.digits, 'correct digit')}."
    if score.faults or score.unconfirmed:
        yield "The plot shows the whole search. Only the cases written out have been confirmed."
    if score.unconfirmed:
        yield f"Failures that could not be confirmed, and are left out: {score.unconfirmed:,}."
    if score.unanswered:
        yield f"Cases with no answer in time, which are not judged: {score.unanswered:,}."
    if score.undecided:
        yield f"Cases with no proved value, which are not judged: {score.undecided:,}."


def _fault(fault: Fault) -> Iterator[str]:
    sort = "declared" if fault.declared else "silent"
    which = "the worst case" if fault.is_worst else "the simplest case"
    yield f'<article class="{sort}"><h3>{sort.capitalize()}: {summary.title(fault)}, {which}</h3>'
    yield from facts_list([*summary.details(fault), ("repeat", fault.reproduce)])
    yield "</article>"
