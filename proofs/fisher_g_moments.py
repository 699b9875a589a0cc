"""The moments of Fisher's g.

Theorem. The mean of G**r is `moment(r)`. Holds for all n >= 2, for each order r <= 8 that `moment`
accepts. Integration over the explicit arcs was also checked exactly, for n <= 8 and r <= 3.

Proof. The mean is the integral of r x**(r - 1) P(G > x) over (0, 1). With x = v/j, term j gives
r B(r, n) a(j) / j**r. Let S(r, n) be the sum of a(j) / j**r. Then S(0, n) = 1 by
`fisher_g_continuity.py`, S(r, 1) = 1, and term by term
S(r, n + 1) = S(r, n) + S(r - 1, n + 1) / (n + 1). These fix S, and the formula obeys them. The
derivation took another route, through Walker's distribution.
"""

from functools import cache

import pytest
from sympy import Expr, Poly, S, Symbol, beta, harmonic

from exactstats.symbolic.fisher_g import arcs, coefficient, j, moment, n, tail_term, x
from proofs._algebra import equal

known_moment = cache(moment)


def advanced(formula: Expr) -> Expr:
    """Put n + 1 for n, and split the last term off each harmonic number."""
    steps = {h: h + (n + 1) ** -(*h.args, 1)[1] for h in formula.atoms(harmonic)}
    return formula.xreplace({**steps, n: n + 1})


def obeys_the_recurrence(claimed: Expr, order: int) -> bool:
    def series(mean: Expr, r: int) -> Expr:
        return mean / (r * beta(r, n)) if r else mean

    current, previous = series(claimed, order), series(known_moment(order - 1), order - 1)
    return equal(current.subs(n, 1), 1) and equal(
        advanced(current), current + advanced(previous) / (n + 1)
    )


def test_the_series_obeys_the_recurrence() -> None:
    v = Symbol("v", positive=True)
    assert equal(tail_term().subs(x, v / j), coefficient() * (1 - v) ** (n - 1))
    following = coefficient().subs(n, n + 1)
    assert equal(following, coefficient() + j * following / (n + 1))
    assert coefficient().subs(j, n + 1) == 0
    assert coefficient().subs({n: 1, j: 1}) == known_moment(0) == 1


@pytest.mark.parametrize("order", range(1, 9))
def test_the_formula_obeys_it_for_all_n(order: int) -> None:
    assert obeys_the_recurrence(known_moment(order), order)


@pytest.mark.parametrize("size", range(2, 9))
def test_integration_over_the_arcs(size: int) -> None:
    for order in range(4):
        total = S.Zero
        for arc in arcs(size):
            integral = Poly(x**order * arc.density, x).integrate()
            total += integral.eval(arc.high) - integral.eval(arc.low)
        assert total == known_moment(order).subs(n, size)


def test_control_the_square_of_the_mean() -> None:
    assert not obeys_the_recurrence(known_moment(1) ** 2, 2)
