"""A derivation as numbered steps, and its layout on the page."""

import re
import textwrap
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from sympy import Basic, Eq, Tuple

from exactstats.symbolic.derivations._notation import latex_pieces, text

_COLUMNS = 79
_INDENT = " " * 8
# Where a line of text may break, weakest first: at =, after a comma, at a sign, at a division.
_JOINTS = (r"(?<!, \w) = ", r"(?<=,) ", r" [-+] ", r"(?<=.)/")
# This many digits fit the line of LaTeX's article class, inside a list.
_LATEX_COLUMNS = 58


@dataclass(frozen=True)
class Step:
    """A statement in words, and its formula: a SymPy equation, or a `Tuple` of several."""

    statement: str
    formula: Basic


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
            blocks.append("\n".join(map(_text_equation, _equations(step))))
        return "\n\n".join(blocks)

    def latex(self) -> str:
        """Lay the steps out as a LaTeX fragment, which needs only the package amsmath."""
        lines = [rf"\subsection*{{{_latex_words(self.title)}}}"]
        lines += [r"\begin{enumerate}", r"\allowdisplaybreaks"]
        for step in self.steps:
            rows = " \\\\\n".join(map(_latex_equation, _equations(step)))
            lines.append(rf"\item {_latex_words(step.statement)}")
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
    rows = [""]
    # A right side that fits on a row of its own is kept together.
    for piece in (left, *([whole] if _latex_width(whole) <= _LATEX_COLUMNS else right)):
        if rows[-1] and _latex_width(rows[-1] + piece) > _LATEX_COLUMNS:
            rows.append("")
        rows[-1] += f" {piece}"
    return "&" + " \\\\\n& \\quad".join(rows)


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
