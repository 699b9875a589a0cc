"""The arcs of Fisher's g have contact of order n - 2, and no higher.

Theorem. At each knot 1/j with 1 <= j <= n, the derivatives of P(G > x) up to order n - 2 are
continuous and the next one jumps. Holds for all n >= 2. The orders and jumps that `knots(n)` gives
were checked exactly for n <= 10.

Proof. The arcs on the two sides of 1/j differ by term j of the series (at 1/n, by
`fisher_g_continuity.py`). That is a constant other than 0 times (1/j - x)**(n - 1).
"""

import pytest
from sympy import Expr, Rational, S, factorial, symbols

from exactstats.symbolic.fisher_g import arcs, j, knots, n, tail_term, x
from proofs._algebra import equal, positive

below, above = symbols("below above", integer=True, nonnegative=True)
CONSTANT = tail_term().subs(x, 0) * j ** (n - 1)


def has_contact(order: Expr) -> bool:
    size = (CONSTANT / (-1) ** (j + 1)).powsimp().subs(n, j + above).subs(j, 1 + below)
    return equal(tail_term(), CONSTANT * (1 / j - x) ** (order + 1)) and positive(size)


def test_the_order_for_all_n() -> None:
    assert has_contact(n - 2)


@pytest.mark.parametrize("size", range(2, 11))
def test_the_explicit_knots(size: int) -> None:
    tails = [S.One, *(arc.tail for arc in arcs(size)), S.Zero]
    assert [knot.x for knot in knots(size)] == [Rational(1, i) for i in range(size, 0, -1)]
    for knot, left, right in zip(knots(size), tails[:-1], tails[1:], strict=True):
        assert knot.contact == size - 2
        taylor = knot.jump * (x - knot.x) ** (size - 1) / factorial(size - 1)
        assert right - left == taylor.expand() != 0


def test_control_one_order_more() -> None:
    assert not has_contact(n - 1)
