"""The proofs keep their form, and the algebra under them refuses well-known fallacies."""

import ast
import re
from pathlib import Path

import pytest
from sympy import I, Symbol, exp, log, pi, sqrt, symbols

from proofs._algebra import equal, positive

PROOFS = Path(__file__).parents[2] / "proofs"

a, b, c = symbols("a b c", real=True)
z = Symbol("z")
m = Symbol("m", integer=True)


@pytest.mark.parametrize("path", sorted(PROOFS.glob("[a-z]*.py")), ids=lambda path: path.stem)
def test_a_proof_has_a_range_a_control_and_a_row_in_the_index(path):
    source = path.read_text(encoding="utf-8")
    statement = " ".join(ast.get_docstring(ast.parse(source)).split())
    assert re.search(r"Theorem\..*(Holds for all|Checked exactly for)", statement)
    assert "def test_control_" in source
    assert f"({path.name})" in (PROOFS / "README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (sqrt(z**2), z),
        ((a * b) ** c, a**c * b**c),
        ((a**2) ** c, a ** (2 * c)),
        ((1 - a) ** c, (-1) ** c * (a - 1) ** c),
        ((1 - a) ** m, (a - 1) ** m),
        ((-1) ** m, 1),
        ((-1) ** (2 * c), 1),
        (exp(2 * pi * I * c), 1),
        (exp(c * log(a * b)), a**c * b**c),
    ],
)
def test_a_fallacy_is_not_accepted(left, right):
    assert not equal(left, right)


@pytest.mark.parametrize("formula", [a**2, (-1) ** m, 2**z, 1 - exp(a)])
def test_what_may_fail_to_be_positive_is_not_accepted(formula):
    assert not positive(formula)
