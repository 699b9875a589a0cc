"""A laid-out table in LaTeX that needs no package."""

from collections.abc import Iterator

from exactstats.reports.latex import cell_lines, document, escaped
from exactstats.reports.pages import fitting
from exactstats.reports.pages.fitting import Room, Span
from exactstats.reports.sheets import number_parts
from exactstats.tables.layout import Page, Panel

_ARTICLE = 345  # The width of its text, in points.
_ARTICLE_ROWS = 40
_DIGITS = {r"\small": 4.625, r"\footnotesize": 4.25}  # The width of a digit, in points.
_WIDEST_GAP = 4
BREAK = r"\par\vfil\penalty-200\vfilneg"
"""A place at which a page may end early, rather than part a table from its heading."""
KEEP = r"\par\penalty9999"


def latex(page: Page, group: int | None) -> Iterator[str]:
    def body() -> Iterator[str]:
        yield r"\par\bigskip"
        for text, font in ((page.caption, r"\bfseries\boldmath"), (page.note, r"\small")):
            yield from [rf"\par{{\centering{font} {styled(text)}\par}}\nopagebreak"] * bool(text)
        yield from panels(page, _ARTICLE, _ARTICLE_ROWS, group)

    return document(body())


def styled(text: str) -> str:
    """Escape text, and set its symbols as mathematics."""
    parts = (
        f"${part}$" if is_symbol else escaped(part) for part, is_symbol in fitting.italics(text)
    )
    return fitting.unbroken("".join(parts), "~")


def panels(
    page: Page, points: float, rows: int, group: int | None, mark: str = ""
) -> Iterator[str]:
    """Set the panels on pages so many `points` wide, in the smaller type if that saves a cut.

    The `mark` for a running head goes with each part.
    """

    def cut(size: str) -> list[list[Panel]]:
        room = Room(points / _DIGITS[size], rows)
        return [band for panel in page.panels for band in fitting.bands(panel, room, group)]

    size, bands = min(((size, cut(size)) for size in _DIGITS), key=lambda pair: len(pair[1]))
    gap = min(_WIDEST_GAP, fitting.widest_gap(bands, points / _DIGITS[size], group))
    for place, band in enumerate(bands):
        yield rf"{BREAK}\bigskip" if place else rf"{KEEP}\medskip"
        yield rf"\noindent{mark}\begin{{minipage}}{{\linewidth}}\centering{size}"
        yield r"\def\arraystretch{0.95}"
        if band[0].title:
            yield rf"{{\bfseries\boldmath {styled(band[0].title)}\par}}\smallskip"
        yield rf"\setlength\tabcolsep{{{int(gap * _DIGITS[size] * 5) / 10}pt}}%"
        for number, piece in enumerate(band):
            yield from [rf"\hspace{{{fitting.GUTTER * _DIGITS[size]}pt}}%"] * bool(number)
            yield from _tabular(piece, group)
        yield r"\end{minipage}\par\medskip"


def _tabular(panel: Panel, group: int | None) -> Iterator[str]:
    alignments = fitting.alignments(panel)
    sides = "".join("l" if each.is_left else "r" for each in alignments)
    strut = r"\rule{0pt}{2.6ex}"
    yield rf"\begin{{tabular}}[t]{{{sides}}}"
    yield r"\noalign{\hrule height 0.8pt}"
    *above, last = fitting.tiers(panel)
    for tier in above:
        yield " & ".join(_spanning(span, strut) for span in tier) + r" \\[-1.6ex]"
        rules = (
            _spanning(span._replace(text=""), r"\hrulefill" * bool(span.text)) for span in tier
        )
        yield " & ".join(rules) + r" \\[-0.4ex]"
    names = (
        _lines(span.text, None)[0] if number_parts(span.text) else styled(span.text)
        for span in last
    )
    yield strut + " & ".join(names) + r" \\[0.4ex]"
    yield r"\hline\noalign{\vskip 0.7ex}"
    for is_spaced, row in fitting.body(panel):
        yield from [r"\noalign{\vskip 0.9ex}"] * is_spaced
        cells = [_lines(cell, group) for cell in row]
        for lines, cell, alignment in zip(cells, row, alignments, strict=True):
            if padding := alignment.padding(cell):
                lines[-1] += rf"\phantom{{{padding}}}"
        for line in range(max(map(len, cells))):
            yield " & ".join(cell[line] if line < len(cell) else "" for cell in cells) + r" \\"
    yield r"\noalign{\vskip 0.4ex\hrule height 0.8pt}"
    yield r"\end{tabular}%"


def _spanning(span: Span, more: str) -> str:
    return rf"\multicolumn{{{span.columns}}}{{c}}{{{more}{styled(span.text)}}}"


def _lines(cell: str, group: int | None) -> list[str]:
    return cell_lines(cell.replace("∞", "inf") if cell in ("∞", "-∞") else cell, group, len(cell))
