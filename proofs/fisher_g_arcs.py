"""The explicit arcs of Fisher's g are those of a B-spline.

Theorem. On each of `arcs(n)`, 1 - tail = (n - 1)! x**(n - 1) M(1/x), where M is the B-spline on the
knots 0, ..., n, and the density is its derivative. `density(n)` and the sums in
`definition("fisher_g")` are the same polynomials, and `density(n)` is 0 outside them. Checked
exactly for n <= 8.

Assumed. That this expression is P(G <= x), as in `fisher_g_volume.py`.

Proof. SymPy builds M by the Cox-de Boor recursion, which has no alternating sum in it. The
polynomials are compared coefficient by coefficient.
"""

from functools import cache

import pytest
from sympy import Expr, Piecewise, Rational, Symbol, bspline_basis, factorial

from exactstats.symbolic.definitions import definition
from exactstats.symbolic.fisher_g import arcs, density, n, x

s = Symbol("s", real=True)


def branch(formula: Expr, variable: Symbol, inside: Rational) -> Expr:
    """Choose the branches that hold on an arc. Their conditions change only at the knots."""

    def chosen(*pairs: tuple[Expr, Expr]) -> Expr:
        return next(value for value, condition in pairs if condition.subs(variable, inside))

    return formula.replace(Piecewise, chosen)


@cache
def spline(size: int) -> Expr:
    return bspline_basis(size - 1, tuple(range(size + 1)), 0, s)


def is_the_volume(cdf: Expr, size: int, inside: Rational) -> bool:
    piece = branch(spline(size), s, 1 / inside).subs(s, 1 / x)
    return bool((factorial(size - 1) * x ** (size - 1) * piece - cdf).expand() == 0)


@pytest.mark.parametrize("size", range(2, 9))
def test_each_arc_is_a_piece_of_the_spline(size: int) -> None:
    ends = [(Rational(1, i), Rational(1, i - 1)) for i in range(size, 1, -1)]
    assert [(arc.low, arc.high) for arc in arcs(size)] == ends
    assert [branch(density(size), x, beyond) for beyond in (ends[0][0] / 2, 2)] == [0, 0]
    law = definition("fisher_g")
    assert [end.subs(n, size) for end in law.support] == [ends[0][0], 1]
    sums = [formula.subs(n, size).doit() for formula in (law.cdf, law.sf, law.density)]
    for arc in arcs(size):
        inside = (arc.low + arc.high) / 2
        assert is_the_volume(1 - arc.tail, size, inside)
        assert arc.density == -arc.tail.diff(x) == branch(density(size), x, inside)
        defined = [branch(formula, x, inside).expand() for formula in sums]
        assert defined == [1 - arc.tail, arc.tail, arc.density]


def test_control_the_last_arc_carried_past_its_knot() -> None:
    assert not is_the_volume(1 - arcs(5)[-1].tail, 5, Rational(2, 5))
