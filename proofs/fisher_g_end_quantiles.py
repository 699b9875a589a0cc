"""The quantiles of Fisher's g have closed forms on the two end arcs.

Theorem. If P(G > x) = q with 1/2 <= x < 1, then x is `last_arc_quantile()`. If P(G <= x) = q with
1/n < x <= 1/(n - 1), then x is `first_arc_quantile()`. Holds for all n >= 2.

Proof. On the last arc only j = 1 has j x < 1, and on the first only j = 0 has (n - j) x > 1. Put
that one term for q in the formula, and x comes back.
"""

from sympy import Expr, Symbol, powdenest

from exactstats.symbolic import fisher_g
from exactstats.symbolic.fisher_g import j, n, q, x
from proofs._algebra import equal

gap = Symbol("gap", positive=True)
LAST_ARC = fisher_g.tail_term().subs(j, 1), 1 - gap
FIRST_ARC = fisher_g.reflected_term().subs(j, 0), (1 + gap) / n


def inverts(quantile: Expr, tail: Expr, point: Expr) -> bool:
    return equal(powdenest(quantile.subs(q, tail.subs(x, point))), point)


def test_the_last_arc() -> None:
    assert inverts(fisher_g.last_arc_quantile(), *LAST_ARC)


def test_the_first_arc() -> None:
    assert inverts(fisher_g.first_arc_quantile(), *FIRST_ARC)


def test_control_the_nth_root() -> None:
    assert not inverts(1 - (q / n) ** (1 / n), *LAST_ARC)
    assert not inverts((1 + q ** (1 / n)) / n, *FIRST_ARC)
