"""Reports as LaTeX that needs no package, and compiles alone or when `\\input` into a document."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from textwrap import wrap

from exactstats.reports.sheets import Block, Sheet, in_groups, number_parts, panels, printable

_LINE = 60  # Characters that fit across a page of the article class.
_NARROWEST_LABEL = 20
_PAGE = 40  # Lines that fit down it.
_SIGNS = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*-`"},
    **{sign: f"${sign}$" for sign in "<>|"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    **dict(
        zip(
            "–—‘’“”„‐‑",
            ["{--}", "{---}", "{`}", "{'}", "{``}", "{''}", ",,", *["{-}"] * 2],
            strict=True,
        )
    ),
    "−": "$-$",
    "°": r"$^\circ$",
    "′": "$'$",
    "√": r"$\surd$",
    "‰": r"$^0\!/_{00}$",
    "⁄": "/",
    "ο": "o",
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)),
}
_MATHEMATICS = (
    "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi "
    "ρrho σsigma ςvarsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ∆Delta ΘTheta "
    "ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ∞infty ±pm ∓mp ×times ÷div ·cdot ⋅cdot ≤leq "
    "≥geq ⩽leq ⩾geq ≠neq ≈approx ∼sim ≡equiv ≪ll ≫gg ∝propto →rightarrow ←leftarrow ↑uparrow "
    "↓downarrow ↔leftrightarrow ∑sum ∫int ∂partial ∈in •bullet ¬neg"
)
_TEXT = "ßss øo ØO æae ÆAE œoe ŒOE łl ŁL ıi £pounds €texteuro ¥textyen §S ¶P †dag ‡ddag ©copyright"
_SIGNS |= {entry[0]: f"$\\{entry[1:]}$" for entry in _MATHEMATICS.split()}
_SIGNS |= {entry[0]: f"\\{entry[1:]}{{}}" for entry in _TEXT.split()}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)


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

    >>> print(escaped("a_b & 5% é χ² 水"))
    a\_b \& 5\% \'{e} $\chi$\textsuperscript{2} {[}U+6C34{]}
    """
    text = re.sub("[\xa0\u2009\u202f]", " ", unicodedata.normalize("NFC", text))
    return "".join(map(_character, printable(text)))


def _character(character: str) -> str:
    if character in _SIGNS or character.isascii():
        return _SIGNS.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    plainer = unicodedata.normalize("NFKC", character)  # as for ², ½, ℃ and the micro sign
    if plainer != character:
        tag = unicodedata.decomposition(character).partition(">")[0]
        command = {"<super": r"\textsuperscript", "<sub": r"\textsubscript"}.get(tag, "")
        text = "".join(map(_character, plainer))
        return f"{command}{{{text}}}" if command else f" {text}" if tag == "<fraction" else text
    return f"{{[}}U+{ord(character):04X}{{]}}"


def cell_lines(cell: str, group: int | None, room: int) -> list[str]:
    """Set a cell, breaking one that would run off the page."""
    if cell in ("inf", "-inf"):
        return ["$" + cell.replace("inf", r"\infty") + "$"]
    parts = number_parts(cell)
    if parts is None:
        lines = wrap(printable(cell), room) if len(cell) > room else [cell]
        return [escaped(line) for line in lines] or [""]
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
        labels = [len(c) // _NARROWEST_LABEL for c in row[: sheet.keys] if not number_parts(c)]
        words = [len(c) // (2 * _NARROWEST_LABEL) for c in row[sheet.keys :] if not number_parts(c)]
        lines = 1 + max([*labels, *words, *(len(cell) // _LINE for cell in row)])
        if page and height + lines > _PAGE:
            yield from _page(sheet, page, group)
            page, height = [], 0
        page.append(row)
        height += lines
    yield from _page(sheet, page, group)


def _page(sheet: Sheet, rows: Sequence[Sequence[str]], group: int | None) -> Iterator[str]:
    columns = list(zip(sheet.header, *rows, strict=True))
    widths = [min(_LINE, max(_width(cell, group) for cell in column)) for column in columns]
    # Long labels wrap, so that every part has room for them and for a column of numbers.
    labels = [key for key in range(sheet.keys) if not any(map(number_parts, columns[key][1:]))]
    room = _LINE + 6 - max(widths[sheet.keys :], default=0) - 3 * sheet.keys
    while labels and sum(widths[: sheet.keys]) > room:
        widest = max(labels, key=widths.__getitem__)
        if widths[widest] <= _NARROWEST_LABEL:
            break
        widths[widest] -= 1
    left = max(_NARROWEST_LABEL, _LINE + 6 - sum(widths[: sheet.keys]) - 3 * sheet.keys)
    for place in range(sheet.keys, len(columns)):  # Words beside the labels wrap too.
        if not any(map(number_parts, columns[place][1:])):
            widths[place] = min(widths[place], left)
    # Numbers with as many places each line up on the right; all else reads better from the left.
    aligned = ["r" if _same_places(column[1:]) else "l" for column in columns]
    for panel in panels(sheet.keys, [width + 3 for width in widths], _LINE + 9):
        yield r"\begin{center}"
        yield rf"\begin{{tabular}}{{{''.join(aligned[column] for column in panel)}}}"
        yield r"\hline"
        yield " & ".join(_heading(sheet.header[column]) for column in panel) + r" \\"
        yield r"\hline"
        for row in rows:
            cells = [cell_lines(row[column], group, widths[column]) for column in panel]
            for line in range(max(map(len, cells))):
                yield " & ".join(cell[line] if line < len(cell) else "" for cell in cells) + r" \\"
        yield r"\hline"
        yield r"\end{tabular}"
        yield r"\end{center}"


def _heading(name: str) -> str:
    return escaped(name.removesuffix("inf") + "∞" if name.endswith("=inf") else name)


def _width(cell: str, group: int | None) -> int:
    """Estimate the width in digits, with room for a power of ten and for spaces between groups."""
    parts = number_parts(cell)
    return len(cell) + 3 * bool(parts and parts[3]) + (len(cell) // (3 * group) if group else 0)


def _same_places(cells: Sequence[str]) -> bool:
    numbers = [parts for cell in cells if len(cell) <= 50 and (parts := number_parts(cell))]
    return len({(len(parts[2] or ""), parts[3]) for parts in numbers}) == 1
