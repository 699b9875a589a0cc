"""A laid-out table as one HTML page, with no script and nothing to fetch."""

from collections.abc import Iterable, Iterator
from html import escape

from exactstats.reports.pages import fitting
from exactstats.reports.sheets import grouped, number_parts, printable
from exactstats.tables.layout import MAX_CELLS, Page, Panel

_ROOM = fitting.Room(104, MAX_CELLS)
_BLANKS = str.maketrans(".0", "\u2008\u2007")  # As wide as a point, and as a digit.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_STYLE = """
body { font: 17px/1.45 "Times New Roman", Times, "Liberation Serif", serif; color: #111;
       background: #fff; max-width: 96ch; margin: 2.5rem auto; padding: 0 1rem }
h1, h2, h3, .note, .panel { text-align: center; overflow-wrap: break-word }
h1 { font-size: 1.4rem; margin-bottom: .2rem }
.note { margin: 0 0 1rem; font-size: .9rem; color: #444 }
.panel { font-weight: bold; margin: 1.4rem 0 .3rem; break-after: avoid }
.band { display: flex; flex-wrap: wrap; justify-content: safe center; align-items: start;
        gap: 1rem 5ch; margin-bottom: 1.2rem; overflow-x: auto; break-inside: avoid }
table { border-collapse: collapse; border-block: 1.5px solid; font-size: 15px; line-height: 1.25;
        font-variant-numeric: lining-nums tabular-nums }
th, td { padding: 0 .75ch; text-align: right; vertical-align: top; white-space: nowrap }
.open th, .open td { padding-inline: 1.5ch }
th { font-weight: normal }
thead { border-bottom: 1px solid }
thead th { padding-block: .25em }
th[scope=colgroup] { text-align: center; background: linear-gradient(#111, #111) no-repeat
                     bottom / calc(100% - .8em) 1px; print-color-adjust: exact }
tbody th { font-weight: bold }
tbody tr:first-child > * { padding-top: .5em }
tbody:last-child tr:last-child > * { padding-bottom: .4em }
tbody tr:hover { background: #f3f0e6 }
.left { text-align: left }
.long { white-space: normal; overflow-wrap: anywhere }
sup { line-height: 0 }
@media print { body { font-size: 10pt; margin: 0; max-width: none; padding: 0 }
               table { font-size: 8.5pt; line-height: 1.2 } .band { overflow: visible } }
"""


def html(page: Page, group: int | None) -> Iterator[str]:
    top = [f"<h1>{styled(page.caption)}</h1>"] * bool(page.caption)
    return document(page.caption, [*top, note(page), *panels(page, group)])


def document(title: str, body: Iterable[str], style: str = "") -> Iterator[str]:
    yield '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f"<title>{escape(printable(title))}</title>"
    yield f"<style>{_STYLE}{style}</style>\n</head>\n<body>"
    yield from body
    yield "</body>\n</html>"


def styled(text: str) -> str:
    """Escape text, and set its symbols in italics."""
    parts = fitting.italics(fitting.unbroken(printable(text), "\xa0"))
    return "".join(f"<i>{part}</i>" if is_symbol else escape(part) for part, is_symbol in parts)


def note(page: Page) -> str:
    return f'<p class="note">{styled(page.note)}</p>'


def panels(page: Page, group: int | None) -> Iterator[str]:
    bands = [band for panel in page.panels for band in fitting.bands(panel, _ROOM, group)]
    is_open = fitting.widest_gap(bands, _ROOM.width, group) >= 2 * fitting.GAP
    for band in bands:
        if band[0].title:
            yield f'<p class="panel">{styled(band[0].title)}</p>'
        yield f'<div class="band{" open" * is_open}">'
        for piece in band:
            yield from _table(piece, group)
        yield "</div>"


def _table(panel: Panel, group: int | None) -> Iterator[str]:
    alignments = fitting.alignments(panel)
    yield "<table>\n<thead>"
    *above, last = fitting.tiers(panel)
    for tier in above:
        spans = (
            f'<th scope="colgroup" colspan="{count}">{styled(text)}</th>' if text else "<td></td>"
            for text, count in tier
        )
        yield f"<tr>{''.join(spans)}</tr>"
    names = (
        _cell("col", span.text, each._replace(places=0), None)
        for span, each in zip(last, alignments, strict=True)
    )
    yield f"<tr>{''.join(names)}</tr>\n</thead>\n<tbody>"
    scopes = ["row"] * len(panel.keys) + [""] * len(panel.columns)
    for is_spaced, row in fitting.body(panel):
        yield from ["</tbody>\n<tbody>"] * is_spaced
        cells = (_cell(*each, group) for each in zip(scopes, row, alignments, strict=True))
        yield f"<tr>{''.join(cells)}</tr>"
    yield "</tbody>\n</table>"


def _cell(scope: str, text: str, alignment: fitting.Alignment, group: int | None) -> str:
    classes = " ".join(
        ["left"] * alignment.is_left + ["long"] * (len(text) > fitting.LONGEST_LINE + 8)
    )
    attributes = f' scope="{scope}"' * bool(scope) + f' class="{classes}"' * bool(classes)
    tag = "th" if scope else "td"
    padding = alignment.padding(text).translate(_BLANKS)
    return f"<{tag}{attributes}>{_number(text, group)}{padding}</{tag}>"


def _number(text: str, group: int | None) -> str:
    if text.lstrip("-") in ("inf", "∞"):
        return "−" * text.startswith("-") + "∞"
    if not number_parts(text):
        return styled(text)
    figures, _, power = grouped(text, group).lower().replace(" ", "\u2009").partition("e")
    return (f"{figures}×10<sup>{power.lstrip('+')}</sup>" if power else figures).replace("-", "−")
