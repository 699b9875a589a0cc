"""The Clopper-Pearson limits when every trial fails, or every trial succeeds.

Theorem. `upper_at_zero()` solves `upper()` at k = 0, and `lower_at_n()` solves `lower()` at k = n.
Holds for all n >= 1 and 0 < confidence < 1.

Proof. There the incomplete beta function is a power, since the two have one derivative and one
zero. Substitute the formula in that power.
"""

from sympy import Eq, Expr, Symbol

from exactstats.symbolic import binomial_limits
from exactstats.symbolic.binomial_limits import confidence, k, lower, n, p, upper
from proofs._algebra import equal, value_at

level = Symbol("level", positive=True)


def solves(root: Expr, equation: Eq, count: Expr | int, power: Expr, zero: int) -> bool:
    integral = equation.lhs.subs(k, count)
    residual = (power - equation.rhs).subs(p, root).subs(confidence, 1 - 2 * level)
    return (
        equal(integral.diff(p), power.diff(p))
        and value_at(integral, p, zero) == power.subs(p, zero) == 0
        and equal(residual, 0)
    )


def test_both_ends_for_all_n() -> None:
    assert solves(binomial_limits.upper_at_zero(), upper(), 0, (1 - p) ** n, 1)
    assert solves(binomial_limits.lower_at_n(), lower(), n, p**n, 0)


def test_control_the_one_sided_limit() -> None:
    assert not solves(1 - (1 - confidence) ** (1 / n), upper(), 0, (1 - p) ** n, 1)
