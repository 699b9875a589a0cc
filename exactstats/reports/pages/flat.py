"""Text, Markdown and CSV, in which a heading has one line and spans nothing."""

from collections.abc import Iterator

from exactstats.reports import plain
from exactstats.reports.sheets import Block, Sheet
from exactstats.tables.layout import Page, Panel


def header(panel: Panel) -> list[str]:
    r"""The corner names the rows and then the columns, as in `ν₂ \ ν₁`."""
    keys = [*panel.keys]
    if panel.across:
        keys[-1] += f" \\ {panel.across}"
    return [*keys, *(", ".join(tiers) for tiers in panel.columns)]


def blocks(page: Page, absent: str = "") -> list[Block]:
    def sheet(panel: Panel) -> Sheet:
        rows = [[cell or absent for cell in row] for row in panel.rows]
        return Sheet(header(panel), rows.copy, keys=len(panel.keys))

    panels = (block for panel in page.panels for block in (panel.title, sheet(panel)))
    return [block for block in (page.caption, page.note, *panels) if block]


def comma_separated(page: Page) -> Iterator[str]:
    for block in blocks(page):
        yield from plain.comma_separated(
            block if isinstance(block, Sheet) else Sheet([block], list)
        )
