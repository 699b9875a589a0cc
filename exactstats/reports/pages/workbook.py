"""A laid-out table as an xlsx workbook, in which no digit is lost and no text is run."""

import sys
from pathlib import Path
from typing import Any

from exactstats.errors import PrecisionError, RunError
from exactstats.overwriting import replacing
from exactstats.reading.limits import MAX_SHEET_ROWS
from exactstats.reports.pages.flat import header
from exactstats.reports.sheets import number_parts, printable
from exactstats.tables.layout import Page

_LONGEST_TEXT = 32_767
_MOST_PLACES = 20  # that every spreadsheet will show
_LEAST_EXPONENT = -300
_WIDEST = 60


def require_openpyxl() -> None:
    try:
        import openpyxl  # noqa: F401
    except ImportError:
        raise RunError("writing xlsx needs openpyxl: pip install 'exactstats[xlsx]'") from None


def number_format(text: str) -> str | None:
    """The format in which a double shows as just these digits. None if there is none.

    >>> [number_format(text) for text in ("-0.500", "1.20e-9", "1.234567890123456", "1e-400")]
    ['0.000', '0.00E+00', None, None]
    """
    parts = number_parts(text)
    if parts is None:
        return None
    sign, whole, fraction, exponent = parts
    places, figures = len(fraction or ""), (whole + (fraction or "")).lstrip("0")
    if len(figures) > sys.float_info.dig or places > _MOST_PLACES or (sign and not figures):
        return None
    code = f"0.{'0' * places}".rstrip(".")
    if exponent is None:
        return code
    # A large number would be stored with zeros in the places that were rounded away.
    is_small = len(exponent) < 6 and _LEAST_EXPONENT < int(exponent) < 0
    return f"{code}E+00" if is_small and len(figures) == places + 1 else None


def write_workbook(page: Page, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Border, Font, Side
    from openpyxl.utils import get_column_letter

    rows = [(page.caption, "title")] * bool(page.caption) + [(page.note, "text")]
    lines: list[tuple[list[str], str]] = [([text], role) for text, role in rows]
    for panel in page.panels:
        lines += [([], "text"), *[([panel.title], "title")] * bool(panel.title)]
        lines += [(header(panel), "header"), *((row, "row") for row in panel.rows)]
    lines = [([*map(printable, cells)], role) for cells, role in lines]
    if len(lines) > MAX_SHEET_ROWS or any(len(c) > _LONGEST_TEXT for cs, _ in lines for c in cs):
        raise PrecisionError(
            f"a sheet is limited to {MAX_SHEET_ROWS:,} rows, and a cell to "
            f"{_LONGEST_TEXT:,} characters; write CSV"
        )
    book = Workbook(write_only=True)
    sheet: Any = book.create_sheet("Table")
    widths: dict[int, int] = {}
    for cells, role in lines:
        for column, text in enumerate(cells if role in ("header", "row") else (), start=1):
            widths[column] = max(widths.get(column, 0), len(text))
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = min(width + 3, _WIDEST)
    if len(page.panels) == 1:
        top = [role for _, role in lines].index("header") + 2
        sheet.freeze_panes = f"{get_column_letter(len(page.panels[0].keys) + 1)}{top}"
    bold = Font("Calibri", 11, bold=True)
    right, ruled = Alignment("right"), Border(bottom=Side("thin"))

    def cell(text: str, role: str) -> Any:
        code = number_format(text) if role == "row" else None
        made: Any = WriteOnlyCell(sheet, float(text) if code else text)
        made.number_format = code or "@"
        if not code:  # Or text that starts with = would be a formula, and #N/A an error.
            made.data_type, made.quotePrefix = "s", True
        if role in ("header", "row"):
            made.alignment = right
        if role in ("header", "title"):
            made.font = bold
        if role == "header":
            made.border = ruled
        return made

    for cells, role in lines:
        sheet.append([cell(text, role) if text else None for text in cells])
    with replacing(path) as draft:
        book.save(draft)
