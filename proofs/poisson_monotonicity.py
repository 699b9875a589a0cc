"""Each Poisson tail is strictly monotonic in the mean, so each limit is a single root.

Theorem. As mu goes from 0 to infinity, the left side of `lower()` rises strictly from 0 to 1 if
k >= 1, and that of `upper()` falls strictly from 1 to 0. Holds for all k.

Proof. Each factor of the derivative is positive.
"""

from sympy import Expr, oo

from exactstats.symbolic.poisson_limits import k, lower, mu, upper
from proofs._algebra import positive, value_at


def rises_from_0_to_1(tail: Expr) -> bool:
    return positive(tail.diff(mu)) and [value_at(tail, mu, end) for end in (0, oo)] == [0, 1]


def test_both_tails_for_all_k() -> None:
    assert rises_from_0_to_1(lower().lhs.subs(k, k + 1))
    assert rises_from_0_to_1(1 - upper().lhs)


def test_control_a_range_that_takes_in_k_equal_to_0() -> None:
    assert not rises_from_0_to_1(lower().lhs)
