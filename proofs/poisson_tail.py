"""A Poisson tail sum is an incomplete gamma function.

Theorem. For mu > 0, the left side of `lower()` is P(X >= k) if k >= 1, and that of `upper()` is
P(X <= k). Both are set equal to (1 - confidence)/2, so their roots are Garwood's limits. Holds for
all k.

Proof. With D = `tail_derivative()`, the chance of the count k has the derivative D(k) - D(k + 1),
and D(0) = 0. So the finite sum P(X <= k) has the derivative -D(k + 1), and P(X >= k), which is
1 - P(X <= k - 1), has D(k). The incomplete gamma functions have the same, and agree with the tails
at mu = 0, where the count is 0.
"""

from sympy import Expr, Symbol, exp, factorial

from exactstats.symbolic.poisson_limits import confidence, k, lower, mu, tail_derivative, upper
from proofs._algebra import equal, value_at

MASS = mu**k * exp(-mu) / factorial(k)
SLOPE = tail_derivative()


def is_the_tail(claimed: Expr, slope: Expr, at_zero: int) -> bool:
    return equal(claimed.diff(mu), slope) and value_at(claimed, mu, 0) == at_zero


def test_the_derivative_telescopes() -> None:
    assert equal(MASS.diff(mu), SLOPE - SLOPE.subs(k, k + 1))
    assert SLOPE.subs(k, 0) == 0


def test_a_mean_of_0_gives_a_count_of_0() -> None:
    some = Symbol("some", integer=True, positive=True)
    assert [MASS.subs(k, count).subs(mu, 0) for count in (0, some)] == [1, 0]


def test_both_tails_for_all_k() -> None:
    assert is_the_tail(lower().lhs, SLOPE, 0)
    assert is_the_tail(upper().lhs, -SLOPE.subs(k, k + 1), 1)
    assert lower().rhs == upper().rhs == (1 - confidence) / 2


def test_control_a_tail_that_leaves_out_k_itself() -> None:
    assert not is_the_tail(lower().lhs.subs(k, k + 1), SLOPE, 0)
