"""Each binomial tail is strictly monotonic in p, so each limit is a single root.

Theorem. As p goes from 0 to 1, the left side of `lower()` rises strictly from 0 to 1 if
1 <= k <= n, and that of `upper()` falls strictly from 1 to 0 if 0 <= k < n. Holds for all n and k.

Proof. Write p by its odds, and n as successes plus failures. Each factor of the derivative is then
positive.
"""

from sympy import Expr, Symbol, symbols

from exactstats.symbolic.binomial_limits import k, lower, n, p, upper
from proofs._algebra import positive, value_at

successes, failures = symbols("successes failures", integer=True, nonnegative=True)
odds = Symbol("odds", positive=True)
SOME_SUCCESS = {k: successes + 1, n: successes + failures + 1}
SOME_FAILURE = {k: successes, n: successes + failures + 1}


def rises_from_0_to_1(tail: Expr, counts: dict[Symbol, Expr]) -> bool:
    slope = tail.diff(p).subs(counts).subs(p, odds / (1 + odds))
    return positive(slope) and [value_at(tail, p, end) for end in (0, 1)] == [0, 1]


def test_both_tails_for_all_n_and_k() -> None:
    assert rises_from_0_to_1(lower().lhs, SOME_SUCCESS)
    assert rises_from_0_to_1(1 - upper().lhs, SOME_FAILURE)


def test_control_a_range_that_takes_in_k_equal_to_0() -> None:
    assert not rises_from_0_to_1(lower().lhs, SOME_FAILURE)
