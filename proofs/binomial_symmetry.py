"""The Clopper-Pearson limits are symmetric between successes and failures.

Theorem. The lower limit for k successes is 1 less the upper limit for n - k. Holds for all n and
1 <= k <= n. (At k = 0 they are 0 and 1 by definition.)

Proof. With n - k for k and 1 - p for p, `upper()` is the same equation as `lower()`: the right
sides are equal, and the left sides have one derivative and are both 0 at p = 0. The root is unique
by `binomial_monotonicity.py`.
"""

from sympy import Expr

from exactstats.symbolic.binomial_limits import k, lower, n, p, upper
from proofs._algebra import equal, value_at


def mirrors_the_lower_limit(count: Expr) -> bool:
    difference = upper().lhs.subs({k: count, p: 1 - p}, simultaneous=True) - lower().lhs
    return (
        upper().rhs == lower().rhs
        and equal(difference.diff(p), 0)
        and value_at(difference, p, 0) == 0
    )


def test_the_symmetry_for_all_n_and_k() -> None:
    assert mirrors_the_lower_limit(n - k)


def test_control_one_failure_more() -> None:
    assert not mirrors_the_lower_limit(n - k + 1)
