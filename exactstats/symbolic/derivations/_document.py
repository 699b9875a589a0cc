"""A derivation as numbered steps, and its layout on the page."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from sympy import Basic, Eq, Tuple

from exactstats.symbolic.derivations._notation import latex_pieces, latex_terms, plain, text

_COLUMNS = 79
_INDENT = " " * 8
# Where a line of text may break, weakest first: at =, after a comma, at a sign, at a division.
_JOINTS = (r"(?<!, \w) = ", r"(?<=,) ", r" [-+] ", r"(?<=.)/")
# This many digits fit the line of LaTeX's article class, inside a list.
_LATEX_COLUMNS = 58
_UNBROKEN_ROWS = 12  # A longer table may run over to the next page.


@dataclass(frozen=True)
class Step:
    """A statement in words, and its formula: a SymPy equation, or a `Tuple` of several.

    With a `header`, the formula is a table: a `Tuple` of rows, each a `Tuple` of expressions.
    """

    statement: str
    formula: Basic
    header: tuple[str, ...] = ()


@dataclass(frozen=True)
class Derivation:
    """A titled sequence of steps."""

    title: str
    steps: tuple[Step, ...]

    def text(self) -> str:
        """Lay the steps out in ASCII, for a terminal of 80 columns."""
        blocks = [f"{self.title}\n{'=' * len(self.title)}"]
        for number, step in enumerate(self.steps, start=1):
            blocks.append(_paragraph(f"{number:2}. {step.statement}"))
            lines = _text_table(step) if step.header else map(_text_equation, _equations(step))
            blocks.append("\n".join(lines))
        return "\n\n".join(blocks)

    def latex(self) -> str:
        """Lay the steps out as a LaTeX fragment, which needs only the package amsmath."""
        lines = [rf"\subsection*{{{_latex_words(self.title)}}}"]
        lines += [r"\begin{enumerate}", r"\allowdisplaybreaks"]
        for step in self.steps:
            lines.append(rf"\item {_latex_words(step.statement)}")
            if step.header:
                lines += _latex_table(step)
            else:
                rows = " \\\\\n".join(map(_latex_equation, _equations(step)))
                lines += [r"\begin{align*}", rows, r"\end{align*}"]
        return "\n".join([*lines, r"\end{enumerate}"])


def step(statement: str, *sides: tuple[Any, Any]) -> Step:
    """Make a step from the two sides of each of its equations."""
    equations = [Eq(left, right, evaluate=False) for left, right in sides]
    return Step(statement, equations[0] if len(equations) == 1 else Tuple(*equations))


def _equations(step: Step) -> tuple[Eq, ...]:
    return tuple(step.formula) if isinstance(step.formula, Tuple) else (step.formula,)


def _paragraph(words: str) -> str:
    # Spaces round a sign are hidden from the wrapper, to keep a short formula on one line.
    tied = re.sub(r" (<=|>=|[-+=<>]) ", "\0\\1\0", words)
    lines = textwrap.fill(tied, _COLUMNS, subsequent_indent="    ", break_on_hyphens=False)
    return lines.replace("\0", " ")


def _text_equation(equation: Eq) -> str:
    further = _INDENT + "    "
    return _INDENT + f"\n{further}".join(_broken(text(equation), _COLUMNS - len(further)))


def _text_table(step: Step) -> Iterator[str]:
    """Align the columns, and break the last one, which holds the long formulas."""
    rows = [list(step.header), *([plain(cell) for cell in row] for row in step.formula)]
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)][:-1]
    for *cells, last in rows:
        start = "    " + "".join(map(str.ljust, cells, widths))
        first, *rest = _broken(last, _COLUMNS - len(start))
        yield start + first
        yield from (" " * len(start) + line for line in rest)


def _latex_table(step: Step) -> list[str]:
    rows = [[rf"\text{{{name}}}" for name in step.header]]
    for *cells, last in step.formula:
        first, *rest = _filled(latex_terms(last), _LATEX_COLUMNS * 2 // 3)
        rows.append([*(" ".join(latex_terms(cell)) for cell in cells), first])
        rows += ([*[""] * len(cells), rf"\quad {line}"] for line in rest)
    joint = " \\\\*\n" if len(rows) <= _UNBROKEN_ROWS else " \\\\\n"
    body = joint.join("& " + r" \quad && ".join(row) for row in rows)
    return [rf"\begin{{alignat*}}{{{len(step.header)}}}", body, r"\end{alignat*}"]


def _broken(formula: str, width: int) -> list[str]:
    """Break a formula into lines at its weakest joints, and go inside a part only if need be."""
    if len(formula) <= width:
        return [formula]
    joints: dict[tuple[int, int], list[int]] = {}
    for strength, pattern in enumerate(_JOINTS):
        for found in re.finditer(pattern, formula):
            before = formula[: found.start()]
            depth = sum(map(before.count, "([")) - sum(map(before.count, ")]"))
            joints.setdefault((depth, strength), []).append(found.start())
    if not joints:
        return textwrap.wrap(formula, width)
    cuts = [0, *joints[min(joints)], len(formula)]
    lines = [""]
    for start, stop in pairwise(cuts):
        if lines[-1] and len((lines[-1] + formula[start:stop]).strip()) > width:
            lines.append("")
        lines[-1] += formula[start:stop]
    return [part for line in lines for part in _broken(line.strip(), width)]


def _latex_equation(equation: Eq) -> str:
    left, *right = latex_pieces(equation)
    whole = " ".join(right)
    # A right side that fits on a row of its own is kept together.
    pieces = [left, *([whole] if _latex_width(whole) <= _LATEX_COLUMNS else right)]
    return "&" + " \\\\\n& \\quad".join(_filled(pieces, _LATEX_COLUMNS))


def _filled(pieces: list[str], width: int) -> list[str]:
    rows = [""]
    for piece in pieces:
        if rows[-1] and _latex_width(rows[-1] + piece) > width:
            rows.append("")
        rows[-1] += f" {piece}"
    return rows


def _latex_width(formula: str) -> int:
    """Overestimate the width of a formula, in digits."""
    unlimited = re.sub(r"\\sum_\{.*?\}\^\{.*?\} ", "SUM", formula)
    bare = re.sub(r"\\(left|right|frac|mathrm|operatorname)|[{}^_ ]", "", unlimited)
    return len(re.sub(r"\\[a-z]+", "xx", bare)) + sum(map(bare.count, "+-="))


# A number or a one-letter name (but not the article, nor a possessive), and a run of them.
_ATOM = r"(?<![\w'])(?:\d*[b-zB-HJ-Z]|mu|\d+)(?:/\w+)?(?![\w'])"
_FORMULA = re.compile(rf"{_ATOM}(?: (?:<=|>=|[-+=<>]) {_ATOM})*")


def _latex_words(words: str) -> str:
    def in_math(found: re.Match[str]) -> str:
        signs = found[0].replace("<=", r"\le").replace(">=", r"\ge").replace("mu", r"\mu")
        return f"${signs}$"

    return _FORMULA.sub(in_math, words)
