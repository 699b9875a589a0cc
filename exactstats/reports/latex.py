"""Reports as LaTeX that needs no package, and compiles alone or when `\\input` into a document."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from exactstats.reports.sheets import Block, Sheet, in_groups, number_parts, panels, printable

_LINE = 60  # Characters that fit across a page of the article class.
_PAGE = 40  # Lines that fit down it.
_SIGNS = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*-`"},
    **{sign: f"${sign}$" for sign in "<>|"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "∞": r"$\infty$",
    "±": r"$\pm$",
    "°": r"$^\circ$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "æ": r"\ae{}",
    "Æ": r"\AE{}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


def document(body: Iterable[str], packages: Sequence[str] = ()) -> Iterator[str]:
    """Open and close a document around `body`, unless one is open already."""
    preamble = "".join(rf"\usepackage{{{package}}}" for package in packages)
    needs = f" that loads {', '.join(packages)}" if packages else ""
    yield rf"% Compile this file alone, or \input it into a document{needs}."
    # Once a document has begun, LaTeX makes \documentclass the same as \@notprerr.
    yield r"\expandafter\ifx\csname @notprerr\endcsname\documentclass\def\exactstatsend{}\else"
    yield rf"\documentclass{{article}}{preamble}\begin{{document}}"
    yield r"\def\exactstatsend{\end{document}}\fi"
    yield from body
    yield r"\exactstatsend"


def latex(blocks: Iterable[Block], group: int | None = None) -> Iterator[str]:
    def body() -> Iterator[str]:
        for block in blocks:
            if isinstance(block, Sheet):
                yield from _tables(block, group)
            else:
                yield rf"\par\noindent {escaped(block)}\par\nopagebreak"

    return document(body())


def escaped(text: str) -> str:
    r"""Make text safe. A character that plain LaTeX lacks is shown by its code point.

    >>> print(escaped("a_b & 5% é χ"))
    a\_b \& 5\% \'{e} {[}U+03C7{]}
    """
    return "".join(map(_character, printable(text)))


def _character(character: str) -> str:
    if character in _SIGNS or character.isascii():
        return _SIGNS.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _lines(cell: str, group: int | None) -> list[str]:
    """Set a cell, breaking one that would run off the page."""
    if cell in ("inf", "-inf"):
        return ["$" + cell.replace("inf", r"\infty") + "$"]
    parts = number_parts(cell)
    if parts is None:
        return [escaped(line) for line in in_groups(cell, _LINE)] or [""]
    sign, whole, fraction, exponent = parts
    length = 50 if not group or group > 50 else 50 - 50 % group
    lines = list(in_groups(whole, 50)) or [""]
    lines[0] = sign + lines[0]
    if fraction:
        pieces = [r"\,".join(in_groups(p, group or length)) for p in in_groups(fraction, length)]
        lines[-1:] = [f"{lines[-1]}.{pieces[0]}", *pieces[1:]]
    if exponent is not None:
        if len(cell) > _LINE and (len(fraction or "") - 1) % length + len(exponent) > 50:
            lines.append("{}")
        lines[-1] += rf"\times 10^{{{exponent.removeprefix('+')}}}"
    return [f"${line}$" for line in lines]


def _tables(sheet: Sheet, group: int | None) -> Iterator[str]:
    """Set a page at a time, since a tabular cannot break across pages and TeX's memory is fixed."""
    page: list[Sequence[str]] = []
    height = 0
    for row in sheet.rows():
        lines = 1 + max(len(cell) for cell in row) // _LINE
        if page and height + lines > _PAGE:
            yield from _page(sheet, page, group)
            page, height = [], 0
        page.append(row)
        height += lines
    yield from _page(sheet, page, group)


def _page(sheet: Sheet, rows: Sequence[Sequence[str]], group: int | None) -> Iterator[str]:
    columns = list(zip(sheet.header, *rows, strict=True))
    widths = [min(_LINE, max(_width(cell, group) for cell in column)) for column in columns]
    # Numbers with as many places each line up on the right; all else reads better from the left.
    aligned = ["r" if _same_places(column[1:]) else "l" for column in columns]
    for panel in panels(sheet.keys, [width + 3 for width in widths], _LINE + 9):
        yield r"\begin{center}"
        yield rf"\begin{{tabular}}{{{''.join(aligned[column] for column in panel)}}}"
        yield r"\hline"
        yield " & ".join(_heading(sheet.header[column]) for column in panel) + r" \\"
        yield r"\hline"
        for row in rows:
            cells = [_lines(row[column], group) for column in panel]
            for line in range(max(map(len, cells))):
                yield " & ".join(cell[line] if line < len(cell) else "" for cell in cells) + r" \\"
        yield r"\hline"
        yield r"\end{tabular}"
        yield r"\end{center}"


def _heading(name: str) -> str:
    return escaped(name.removesuffix("inf") + "∞" if name.endswith("=inf") else name)


def _width(cell: str, group: int | None) -> int:
    """Estimate the width in digits, with room for a power of ten and for spaces between groups."""
    return len(cell) + 3 * ("e" in cell) + (len(cell) // (3 * group) if group else 0)


def _same_places(cells: Sequence[str]) -> bool:
    numbers = [parts for cell in cells if len(cell) <= 50 and (parts := number_parts(cell))]
    return len({(len(parts[2] or ""), parts[3]) for parts in numbers}) == 1
