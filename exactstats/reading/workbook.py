"""A sheet of an xlsx workbook, as records of text."""

import datetime
import html
import pickle
import re
import struct
import warnings
import zipfile
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import Any

from exactstats.errors import quoted, unknown
from exactstats.reading import limits
from exactstats.reading.cell_kinds import is_value
from exactstats.reading.limits import FileError
from exactstats.reading.names import folded
from exactstats.reading.notes import Notify, Tally
from exactstats.reading.records import Record
from exactstats.reading.source import Source, spool
from exactstats.reading.spellings import Stored

PROVED_CASES = "Proved cases"
"""The sheet by which a workbook from `vectors` is known."""

_LENGTH = struct.Struct("<Q")
_LARGEST_INDEX = 1_000_000
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')


def sheet_records(
    source: Source, name: str | None, note: Notify, most: int | None = None
) -> Callable[[], Iterator[Record]]:
    """Parse the sheet, or its `most` first rows. That is slow, so its text is kept on disk."""
    try:
        import openpyxl
    except ImportError:
        raise FileError(
            "reading xlsx needs openpyxl: pip install 'exactstats[xlsx]', or save the sheet as CSV"
        ) from None
    try:
        _check_archive(source)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            book = openpyxl.load_workbook(
                source.file, read_only=True, data_only=True, keep_links=False
            )
            try:
                records = _records(_choose_sheet(book.worksheets, name, note), note)
                kept = spool(_packed(islice(records, most)))
            finally:
                book.close()
    except FileError:
        raise
    except Exception as error:  # Damage surfaces as almost any error of zipfile, zlib or XML.
        raise FileError(f"the workbook is damaged: {quoted(str(error))}") from None
    return lambda: _unpacked(kept)


def sheet_names(source: Source) -> list[str]:
    """Look without openpyxl. What is no workbook, or a damaged one, has none."""
    if source.read(0, 4) != b"PK\x03\x04":
        return []
    try:
        with zipfile.ZipFile(source.file) as archive, archive.open("xl/workbook.xml") as part:
            text = part.read(_LARGEST_INDEX).decode("utf-8", "replace")
    except Exception:  # Reading a sheet will say what the damage is.
        return []
    return [*map(html.unescape, re.findall(r'<(?:\w+:)?sheet\s[^<>]*?\bname="([^"]*)"', text))]


def _check_archive(source: Source) -> None:
    # zipfile never unpacks more than the size that a member declares.
    with zipfile.ZipFile(source.file) as archive:
        members = archive.infolist()
    if not any(member.filename.endswith("workbook.xml") for member in members):
        raise FileError(
            "the file is a zip archive but no xlsx workbook; unpack it, or save it as CSV"
        )
    size = sum(member.file_size for member in members)
    packed = source.file.seek(0, 2)
    if size > min(limits.MAX_WORKBOOK_BYTES, max(10_000_000, limits.MAX_PACKING_RATIO * packed)):
        raise FileError(
            f"the workbook unpacks to {size:,} bytes, past the limit of "
            f"{limits.MAX_WORKBOOK_BYTES:,} or {limits.MAX_PACKING_RATIO} times its size"
        )


def _choose_sheet(sheets: list[Any], name: str | None, note: Notify) -> Any:
    for sheet in sheets:
        sheet.reset_dimensions()  # Some programs declare too small an extent.
    if name is not None:
        named = [sheet for sheet in sheets if sheet.title == name]
        named += [sheet for sheet in sheets if folded(sheet.title) == folded(name)]
        named += [sheet for number, sheet in enumerate(sheets, 1) if str(number) == name]
        if not named:
            raise FileError(unknown("--sheet", name, [sheet.title for sheet in sheets]))
        return named[0]
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    tables = [sheet for sheet in visible if len(visible) > 1 and _has_numbers(sheet)] or visible[:1]
    if len(tables) > 1:
        titles = ", ".join(quoted(sheet.title) for sheet in tables[:8])
        raise FileError(f"several sheets hold numbers ({titles}); choose one with --sheet")
    if len(sheets) > 1:
        note(f"read the sheet {quoted(tables[0].title)} of {len(sheets)} (--sheet overrules)")
    return tables[0]


def _has_numbers(sheet: Any) -> bool:
    rows = islice(sheet.iter_rows(values_only=True), 100)
    return sum(any(cell is not None and is_value(str(cell)) for cell in row) for row in rows) > 1


def _records(sheet: Any, note: Notify) -> Iterator[Record]:
    rounded, percentages = Tally(), Tally()
    count = 0
    for line, row in enumerate(sheet.iter_rows(), 1):
        count += len(row)
        if line > limits.MAX_SHEET_ROWS or count > limits.MAX_SHEET_CELLS:
            raise FileError(
                f"the sheet is past the limit of {limits.MAX_SHEET_ROWS:,} rows "
                f"or {limits.MAX_SHEET_CELLS:,} cells"
            )
        if len(row) > limits.MAX_COLUMNS:
            raise FileError(f"row {line} is past the limit of {limits.MAX_COLUMNS:,} columns")
        cells = []
        for cell in row:
            value = cell.value
            if isinstance(value, bool) or not isinstance(value, int | float):
                cells.append(_text(value))
                continue
            text, hides_digits = _number(value, cell.number_format)
            cells.append(text)
            if "%" in _format_code(cell.number_format) and percentages.last != line:
                percentages.add(line)
            if hides_digits and rounded.last != line:
                rounded.add(line)
        while cells and not cells[-1]:
            cells.pop()
        yield line, cells, ""
    if rounded.count:
        note(f"the sheet shows fewer digits than it stores on {rounded}; read the stored digits")
    if percentages.count:
        note(f"read percentages on {percentages} as stored: 5% is 0.05")


@lru_cache(maxsize=256)
def _format_code(number_format: str | None) -> str:
    return _LITERALS.sub("", number_format or "").partition(";")[0].upper()


def _number(value: float, number_format: str | None) -> tuple[Stored, bool]:
    """Write the shortest text that gives the stored double, with the zeros that the cell shows."""
    text = repr(value).removesuffix(".0")
    code = _format_code(number_format)
    sign, digits, exponent = Decimal(text).as_tuple()
    if "0" not in code or "/" in code or not isinstance(exponent, int):
        return Stored(text), False
    decimals = code.partition("E")[0].partition(".")[2]
    shift = -2 * code.count("%")
    if "E" in code:
        shift = len(digits) + exponent - 1
    zeros = exponent - (shift - decimals.count("0"))
    if 0 < zeros < 400 and "0" in decimals:
        text = str(Decimal((sign, digits + (0,) * zeros, exponent - zeros)))
    return Stored(text), zeros + decimals.count("#") + decimals.count("?") < 0


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime.timedelta):
        minutes, rest = divmod(abs(value), datetime.timedelta(minutes=1))
        sign = "-" if value.days < 0 else ""
        return f"{sign}{minutes // 60}:{minutes % 60:02}:{rest.seconds:02}.{rest.microseconds:06}"
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value).upper() if isinstance(value, bool) else str(value).strip()


def _packed(records: Iterator[Record]) -> Iterator[bytes]:
    while batch := list(islice(records, 64)):
        data = pickle.dumps(batch)
        yield _LENGTH.pack(len(data)) + data


def _unpacked(kept: Source) -> Iterator[Record]:
    offset = 0
    while prefix := kept.read(offset, _LENGTH.size):
        (size,) = _LENGTH.unpack(prefix)
        yield from pickle.loads(kept.read(offset + _LENGTH.size, size))  # our own bytes
        offset += _LENGTH.size + size
