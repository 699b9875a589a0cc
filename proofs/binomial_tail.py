"""A binomial tail sum is an incomplete beta function.

Theorem. For 0 < p < 1, the left side of `lower()` is P(X >= k) if 1 <= k <= n, and that of
`upper()` is P(X <= k) if 0 <= k < n. Both are set equal to (1 - confidence)/2, so their roots are
the Clopper-Pearson limits. Holds for all n and k.

Proof. With D = `tail_derivative()`, the chance of k successes has the derivative D(k) - D(k + 1),
and D(0) = D(n + 1) = 0. So the tails have the derivatives D(k) and -D(k + 1). The incomplete beta
functions have the same, and they vanish with the tails at p = 0 and at p = 1.
"""

from sympy import Expr, Symbol, binomial

from exactstats.symbolic.binomial_limits import confidence, k, lower, n, p, tail_derivative, upper
from proofs._algebra import equal, value_at

MASS = binomial(n, k) * p**k * (1 - p) ** (n - k)
SLOPE = tail_derivative()


def is_the_tail(claimed: Expr, slope: Expr, zero: int) -> bool:
    return equal(claimed.diff(p), slope) and value_at(claimed, p, zero) == 0


def test_the_derivative_telescopes() -> None:
    assert equal(MASS.diff(p), SLOPE - SLOPE.subs(k, k + 1))
    assert SLOPE.subs(k, 0) == SLOPE.subs(k, n + 1) == 0


def test_each_term_vanishes_at_one_end() -> None:
    some = Symbol("some", integer=True, positive=True)
    assert MASS.subs(k, some).subs(p, 0) == MASS.subs(n, k + some).subs(p, 1) == 0


def test_both_tails_for_all_n_and_k() -> None:
    assert is_the_tail(lower().lhs, SLOPE, 0)
    assert is_the_tail(upper().lhs, -SLOPE.subs(k, k + 1), 1)
    assert lower().rhs == upper().rhs == (1 - confidence) / 2


def test_control_a_tail_that_leaves_out_k_itself() -> None:
    assert not is_the_tail(lower().lhs.subs(k, k + 1), SLOPE, 0)
