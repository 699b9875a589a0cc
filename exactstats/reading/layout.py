"""Finding the table in the first lines of a file: its header, its first row and its shape."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from exactstats.reading.alignment import Alignment, find_alignment
from exactstats.reading.likeness import is_rule, is_unit, is_value, resembles_value
from exactstats.reading.limits import MAX_COLUMNS
from exactstats.reading.numerals import is_missing
from exactstats.reading.options import GAPS, SPACES, ReadOptions
from exactstats.reading.records import Record, comment_marks, is_comment, split, uncommented

_MAX_HEADER_LINES = 3
_MAX_METADATA_LINES = 40


@dataclass
class Layout:
    """One way to see a table in a sample of records."""

    delimiter: str | None
    """None for a workbook."""
    width: int
    valued: list[int]
    """The columns that hold numbers or times."""
    worded: list[int]
    """The columns that hold text. One with nothing but missing values is in neither list."""
    rows: list[Record]
    """The sample's rows of `width` cells; once the first is known, those from it on."""
    reach: int
    """How many of the sample's rows speak for this delimiter."""
    alignment: Alignment | None = None
    first_line: int = 0
    header_line: int = 0
    header: list[str] = field(default_factory=list)
    units: list[Record] = field(default_factory=list)
    misfit: Record | None = None
    """A line in the header's place that has the wrong number of cells."""

    @property
    def spaced(self) -> bool:
        return self.delimiter in (SPACES, GAPS)


def find_layout(
    sample: list[Record], delimiter: str | None, options: ReadOptions, width: int | None = None
) -> Layout | None:
    """Find the table, or return None if no row holds a number or a time."""
    below = [record for record in sample if record[0] > (options.header or 0)]
    rows = [
        record
        for record in below
        if (len(record[1]) > 1 or not delimiter or options.delimiter is not None)
        and any(map(is_value, record[1]))
    ]
    widths = Counter(len(cells) for _, cells, _ in reversed(rows))
    if not rows or (width is not None and width not in widths):
        return None
    layout = _shape(rows, delimiter, width or widths.most_common(1)[0][0])
    if layout.width > MAX_COLUMNS:
        return layout
    _find_first_row(layout, [record for record in below if any(record[1])], options)
    layout.rows = [record for record in layout.rows if record[0] >= layout.first_line]
    if delimiter == SPACES:
        layout.alignment = find_alignment((text for _, _, text in layout.rows), layout.width)
    above = [record for record in sample if record[0] < layout.first_line]
    if options.header != 0:
        _find_header(layout, above, options)
    if layout.misfit and width is None:
        # Most rows may lack a cell, or have one too many.
        other = find_layout(sample, delimiter, options, len(layout.misfit[1]))
        if other and other.header_line == layout.misfit[0]:
            return other
    return layout


def _shape(rows: list[Record], delimiter: str | None, width: int) -> Layout:
    reach = len(rows)
    rows = [record for record in rows if len(record[1]) == width]
    if delimiter in (SPACES, GAPS):  # Prose has spaces too.
        reach = len(rows)
    valued: list[int] = []
    worded: list[int] = []
    for index, column in enumerate(zip(*(cells for _, cells, _ in rows), strict=True)):
        present = [cell for cell in column if not is_missing(cell)]
        if present:
            (valued if 2 * sum(map(is_value, present)) >= len(present) else worded).append(index)
    return Layout(delimiter, width, valued, worded, rows, reach)


def _valued_cells(layout: Layout, cells: list[str]) -> list[str]:
    return [cells[index] for index in layout.valued if index < len(cells)]


def _is_sound(layout: Layout, cells: list[str], options: ReadOptions) -> bool:
    """Say whether a row has a value or a mark for none wherever a value belongs."""
    return len(cells) == layout.width and all(
        is_value(cell) or is_missing(cell) or cell in options.missing
        for cell in _valued_cells(layout, cells)
    )


def _may_be_data(layout: Layout, cells: list[str], options: ReadOptions) -> bool:
    """Say whether a row could be data with a fault or a gap. It must not be lost as a title."""
    filled = [cell for cell in cells if cell]
    if is_rule(cells) and (layout.spaced or layout.delimiter == "|"):
        return False
    if _is_sound(layout, cells, options):
        return True
    if len(cells) != layout.width and layout.spaced:
        values = sum(is_value(cell) or is_missing(cell) for cell in filled)
        return 2 * values > len(filled) or (values >= len(layout.valued) and is_value(filled[0]))
    if len(filled) == 1 < layout.width:
        return is_value(filled[0])
    return any(map(resembles_value, _valued_cells(layout, cells)))


def _find_first_row(layout: Layout, records: list[Record], options: ReadOptions) -> None:
    sound = (record for record in layout.rows if _is_sound(layout, record[1], options))
    anchor = records.index(next(sound, layout.rows[0]))
    if options.header is None:
        anchor = _past_metadata(layout, records, anchor)
    first = anchor
    while first and _may_be_data(layout, records[first - 1][1], options):
        first -= 1
    if options.header is None and not (first and _could_name(layout, records[first - 1][1])):
        # With no header higher up, an odd row on top is a title, or a header such as n,0.05,0.01.
        while first < anchor and _starts_as_text(layout, records[first][1], options):
            first += 1
    layout.first_line = records[first][0]


def _starts_as_text(layout: Layout, cells: list[str], options: ReadOptions) -> bool:
    start = next(cell for cell in cells if cell)
    if resembles_value(start) or is_missing(start) or start in options.missing:
        return False
    return not _is_sound(layout, cells, options) or not any(_valued_cells(layout, cells))


def _could_name(layout: Layout, cells: list[str]) -> bool:
    return len(cells) == layout.width and _names_enough(layout, cells)


def _names_enough(layout: Layout, names: list[str]) -> bool:
    used = [i for i in range(layout.width) if any(cells[i] for _, cells, _ in layout.rows)]
    named = sum(1 for i in used if i < len(names) and names[i])
    return 2 * named > len(used) or (2 * named == len(used) and not names[used[0]])


def _past_metadata(layout: Layout, records: list[Record], anchor: int) -> int:
    """Pass over pairs such as "Station,260", which look like rows, if a header follows them."""
    if any(_could_name(layout, cells) for _, cells, _ in records[max(anchor - 1, 0) : anchor]):
        return anchor
    for index in range(anchor, min(anchor + _MAX_METADATA_LINES, len(records) - 1)):
        line, cells, _ = records[index]
        if is_value(cells[0]) or (sum(map(bool, cells)) > 2 and any(map(is_value, cells))):
            break
        wordy = all(cell and not is_missing(cell) for cell in _valued_cells(layout, cells))
        apart = index > anchor and (line > records[index - 1][0] + 1 or all(cells[2:] or [""]))
        if wordy and apart and _could_name(layout, cells) and not any(map(resembles_value, cells)):
            return index + 1
    return anchor


def _names(layout: Layout, record: Record, options: ReadOptions) -> list[str] | None:
    """Give a line's text to the columns, or return None if it does not fit them."""
    _, cells, text = record
    if is_comment(record):
        text = uncommented(text, comment_marks(options.comment))
        cells = split(text, layout.delimiter or "")
    if len(cells) == layout.width:
        return cells
    if len(cells) == layout.width - 1 and _has_row_names(layout):
        return ["", *cells]
    if layout.spaced:
        phrases = split(text, GAPS)
        if len(phrases) == layout.width:
            return phrases
        return layout.alignment.names(text) if layout.alignment else None
    if len(cells) > layout.width:
        return cells if layout.delimiter and not is_comment(record) else None
    return None if any(any(row[len(cells) :]) for _, row, _ in layout.rows) else cells


def _has_row_names(layout: Layout) -> bool:
    """Recognize R's write.table, whose header leaves out the quoted row names."""
    return all(
        text.startswith(f'"{cells[0]}"') and cells[0].isdigit() for _, cells, text in layout.rows
    )


def _upward(above: list[Record], options: ReadOptions) -> Iterator[Record]:
    """Go up from the data, past blank lines, rules and empty comments."""
    for record in reversed(above):
        cells = record[1]
        if is_comment(record):
            cells = uncommented(record[2], comment_marks(options.comment)).split()
        if any(cells) and not is_rule(cells) and not record[2].startswith("```"):
            yield record


def _find_header(layout: Layout, above: list[Record], options: ReadOptions) -> None:
    lines = list(_upward(above, options))
    plain = [record for record in lines if not is_comment(record)]
    if options.header:
        for record in lines:
            if record[0] == options.header:
                layout.header = _names(layout, record, options) or []
                layout.header_line = record[0] if layout.header else 0
                layout.misfit = None if layout.header else record
    else:
        _choose_header(layout, plain, options)
        if not layout.header and lines and is_comment(lines[0]):
            _choose_header(layout, lines, options)
        if not layout.header and plain and sum(map(bool, plain[0][1])) > 1:
            layout.misfit = plain[0]
    if layout.header:
        layout.units = [record for record in reversed(plain) if record[0] > layout.header_line]


def _choose_header(layout: Layout, lines: list[Record], options: ReadOptions) -> None:
    """Take the fullest of the lines just above the data; of equals, the lowest but for units."""
    best, previous = (False, 0), 0
    for record in lines[:_MAX_HEADER_LINES]:
        names = _names(layout, record, options)
        if layout.header and (names is None or record[0] + 1 < previous):
            break
        previous = record[0]
        if names is None:
            if not all(map(is_unit, record[1] or record[2].split()[1:])):
                break
            continue
        filled = [name for name in names[: layout.width] if name]
        if not _names_enough(layout, names) or (is_comment(record) and all(map(is_value, filled))):
            continue
        merit = (not all(map(is_unit, filled)), len(filled))
        if merit > best:
            best, layout.header, layout.header_line = merit, names, record[0]
