"""Garwood's upper limit for a count of 0.

Theorem. `upper_at_zero()` solves `upper()` at k = 0. Holds for all 0 < confidence < 1.

Proof. Substitute it. The incomplete gamma function is an exponential there.
"""

from sympy import Expr, log

from exactstats.symbolic.poisson_limits import confidence, k, mu, upper, upper_at_zero
from proofs._algebra import equal


def solves(root: Expr) -> bool:
    return equal(upper().lhs.subs(k, 0).subs(mu, root), upper().rhs)


def test_the_limit() -> None:
    assert solves(upper_at_zero())


def test_control_the_one_sided_limit() -> None:
    assert not solves(-log(1 - confidence))
