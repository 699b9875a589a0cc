"""What HTML and LaTeX share: cutting a panel to fit the page, its headings, and its italics."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from math import ceil
from typing import NamedTuple

from exactstats.reports.sheets import number_parts
from exactstats.tables.layout import LAST_DIGITS, Panel

LONGEST_LINE = 50
"""The digits of a number after which it goes on in the next line."""

GAP = 1.5
"""The least space between columns. Every width is in digits."""

GUTTER = 6
_FEWEST_ROWS = 10
_BLOCK = 5
_LETTER = re.compile(
    r"(^[aAI]$|(?<![^\W\d_])(?<!['’.])(?:[B-HJ-Zb-z]|[aA](?=[₀-₉]| [=/]))(?![A-Za-z'’]|\.[a-z]))"
)


class Room(NamedTuple):
    """The width of a page in digits, and its height in rows."""

    width: float
    height: int


class Span(NamedTuple):
    text: str
    columns: int


class Alignment(NamedTuple):
    """A column is set to the left, or else to the right with room for so many decimal `places`."""

    is_left: bool
    places: int

    def padding(self, cell: str) -> str:
        """What must follow a number, unseen, to put its point under the others."""
        parts = number_parts(cell) if self.places else None
        if parts is None:
            return ""
        return "." * ("." not in cell) + "0" * (self.places - len(parts[2] or ""))


def unbroken(text: str, space: str) -> str:
    """Keep a short formula in one line."""
    return re.sub(r" ([=+−×]|\$-\$|\$\\times\$) ", rf"{space}\1{space}", text)


def italics(text: str) -> Iterator[tuple[str, bool]]:
    """Divide text, and say which parts are lone letters, and so symbols.

    >>> [part for part, is_symbol in italics("Student's t is a ratio, i.e. z/s") if is_symbol]
    ['t', 'z', 's']
    """
    return ((part, bool(place % 2)) for place, part in enumerate(_LETTER.split(text)) if part)


def _width(cell: str, group: int | None) -> float:
    parts = number_parts(cell)
    if parts is None:
        narrow, wide = (
            sum(c in " ,.il₁₂" for c in cell),
            sum(c.isupper() or c in "=∞m" for c in cell),
        )
        return 1.1 * len(cell) - 0.45 * narrow + 0.6 * wide
    sign, whole, fraction, exponent = parts
    places = min(len(fraction or ""), LONGEST_LINE)
    spaces = (places - 1) // group / 3 if group and places else 0
    power = 0 if exponent is None else 5 + len(exponent)
    return 1.6 * len(sign) + min(len(whole), LONGEST_LINE) + 0.56 + places + spaces + power


def widths(panel: Panel, group: int | None) -> list[float]:
    """The width of each column, with its share of the headings above it."""
    columns = zip(zip(*panel.rows, strict=True), alignments(panel), strict=True)
    found = [max(_width(c + each.padding(c), group) for c in cells) for cells, each in columns]
    for tier in reversed(tiers(panel)):
        start = 0
        for text, count in tier:
            lack = _width(text, None) - sum(found[start : start + count]) - GAP * (count - 1)
            found[start + count - 1] += max(lack, 0)
            start += count
    return found


def tiers(panel: Panel) -> list[list[Span]]:
    """The rows of headings. Neighbours with the same heading above share it."""
    columns = [(panel.across, *c) if panel.across else c for c in panel.columns]
    depth = len(columns[0])
    above = [
        [
            *[Span("", 1)] * len(panel.keys),
            *(Span(top[-1], len([*same])) for top, same in groupby(c[:tier] for c in columns)),
        ]
        for tier in range(1, depth)
    ]
    return [*above, [Span(text, 1) for text in (*panel.keys, *(c[-1] for c in columns))]]


def body(panel: Panel) -> Iterator[tuple[bool, list[str]]]:
    """Give each row, and whether a space goes above it. An outer label stands only once."""
    outer, before = max(len(panel.keys) - 1, 0), None
    first = panel.rows[0][0]
    # Blocks of whole numbers end at multiples of five, unless they begin at one.
    skipped = max(int(first[-1]) % _BLOCK - 1, 0) if panel.keys and first.isdigit() else 0
    for place, row in enumerate(panel.rows):
        same = next((i for i in range(outer) if before is None or row[i] != before[i]), outer)
        spaced = same < outer if outer else (place + skipped) % _BLOCK == 0
        is_lone = not outer and place in (1, len(panel.rows) - 1)
        yield spaced and place > 0 and not is_lone, [*[""] * same, *row[same:]]
        before = row


def alignments(panel: Panel) -> list[Alignment]:
    def aligned(cells: Sequence[str], is_key: bool) -> Alignment:
        numbers = {cell: parts for cell in cells if (parts := number_parts(cell))}
        if any(p[3] is not None or len(cell) > LONGEST_LINE for cell, p in numbers.items()):
            return Alignment(True, 0)
        lengths = [len(cell.lstrip("-")) for cell in numbers]
        is_flush = not is_key and max(lengths, default=0) - min(lengths, default=0) < 2
        places = [len(parts[2] or "") for parts in numbers.values()]
        return Alignment(
            False,
            0
            if is_flush and len({len(p[1]) for p in numbers.values()}) > 1
            else max(places, default=0),
        )

    columns = zip(*panel.rows, strict=True)
    return [aligned(cells, place < len(panel.keys)) for place, cells in enumerate(columns)]


def bands(panel: Panel, room: Room, group: int | None) -> list[list[Panel]]:
    """Cut a panel into pieces that fit. Those of one band stand side by side."""
    found = []
    for part in _by_width(panel, room.width, group):
        width = sum(each + 2 * GAP for each in widths(part, group)) + GUTTER
        lines = 1 + max(len(cell) for row in part.rows for cell in row) // (LONGEST_LINE + 8)
        rows, height = len(part.rows), max(1, room.height // lines)
        abreast = max(1, min(int((room.width + GUTTER) / width), rows // _FEWEST_ROWS))
        pieces = _by_height(part, abreast * ceil(rows / (height * abreast)), height)
        found += [pieces[start : start + abreast] for start in range(0, len(pieces), abreast)]
    return found


def widest_gap(cut: Sequence[Sequence[Panel]], room: float, group: int | None) -> float:
    """The most space between columns at which all the bands still fit."""

    def gap(band: Sequence[Panel]) -> float:
        each = [width for piece in band for width in widths(piece, group)]
        return (room - GUTTER * (len(band) - 1) - sum(each)) / len(each)

    return max(GAP, min(map(gap, cut)))


def _by_width(panel: Panel, room: float, group: int | None) -> Iterator[Panel]:
    """Make as few parts as may be, of like widths. Columns under one heading stay together."""
    keys, spaced = len(panel.keys), [each + GAP for each in widths(panel, group)]
    room -= sum(spaced[:keys])
    sets = [
        [*same]
        for _, same in groupby(range(keys, len(spaced)), lambda c: panel.columns[c - keys][0])
    ]
    if any(sum(spaced[c] for c in each) > room for each in sets):
        sets = [[c] for each in sets for c in each]

    def filled(most: int) -> list[list[int]]:
        parts: list[list[int]] = []
        for each in sets:
            joined = [*parts[-1], *each] if parts else []
            if joined and len(joined) <= most and sum(spaced[c] for c in joined) <= room:
                parts[-1] = joined
            else:
                parts.append(each)
        return parts

    fewest = len(filled(len(spaced)))
    choices = map(filled, range(ceil(len(panel.columns) / fewest), len(spaced) + 1))
    for part in next(parts for parts in choices if len(parts) == fewest):
        yield _cut(panel, panel.rows, part)


def _by_height(panel: Panel, count: int, most: int) -> list[Panel]:
    """Make about `count` pieces. Each begins at a space, if that costs no further piece."""
    starts = [place for place, (spaced, _) in enumerate(body(panel)) if spaced]
    total = len(panel.rows)
    even = ceil(total / count)
    cuts = [*range(0, total, even)]
    for height in range(even, min(most, even + even // 2) + 1):
        tried = [0]
        while total - tried[-1] > height and len(tried) <= count:
            reach = tried[-1] + height
            tried.append(max((s for s in starts if tried[-1] < s <= reach), default=reach))
        if len(tried) <= count:
            cuts = tried
            break
    columns = range(len(panel.keys), len(panel.rows[0]))
    return [
        _cut(panel, panel.rows[a:b], columns) for a, b in zip(cuts, [*cuts[1:], total], strict=True)
    ]


def _cut(panel: Panel, rows: Sequence[list[str]], columns: Sequence[int]) -> Panel:
    """Take some rows and columns, without those that are then empty."""
    keys = len(panel.keys)
    kept = [c for c in columns if any(row[c] for row in rows)] or columns
    cells = [[*row[:keys], *(row[c] for c in kept)] for row in rows]
    is_part = panel.is_folded and len(kept) < len(panel.columns)
    return panel._replace(
        across=LAST_DIGITS if is_part else panel.across,
        columns=[panel.columns[c - keys] for c in kept],
        rows=[row for row in cells if any(row[keys:])] or cells,
    )
