"""The reflected series is the lower tail of Fisher's g.

Theorem. For x > 0, P(G <= x) is the sum of `reflected_term()` over j >= 0 with (n - j) x > 1. Holds
for all n >= 2.

Proof. The terms j = 1, ..., n of the upper tail add to 1 (`fisher_g_continuity.py`), and those with
j x < 1 add to P(G > x) (`fisher_g_volume.py`). A term with j x = 1 is 0. So those with j x > 1 add
to P(G <= x), and it remains to put n - j for j.
"""

from sympy import Expr, Symbol

from exactstats.symbolic.fisher_g import j, n, reflected_term, tail_term, x
from proofs._algebra import equal


def is_the_omitted_term(term: Expr) -> bool:
    return equal(term, tail_term().subs(j, n - j))


def test_the_reflection_for_all_n() -> None:
    at_least_2 = Symbol("excess", integer=True, nonnegative=True) + 2
    assert tail_term().subs(x, 1 / j).subs(n, at_least_2) == 0
    assert is_the_omitted_term(reflected_term())


def test_control_a_sign_that_is_right_only_for_even_n() -> None:
    assert not is_the_omitted_term((-1) ** n * reflected_term())
