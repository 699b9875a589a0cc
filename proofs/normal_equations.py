"""The normal equations give the least sum of squares.

Theorem. If the columns of X are independent, `estimates()` solves `normal_equations()`, and any
other coefficients b leave a residual sum of squares that is greater by the squared length of
X (b - estimates). The left side of the equations is X'X (b - estimates), which is half the gradient
of that. Holds for all n and p.
"""

from sympy import MatrixExpr, MatrixSymbol

from exactstats.symbolic.least_squares import X, b, estimates, normal_equations, p, residual_squares
from proofs._matrices import vanishes

change = MatrixSymbol("d", p, 1)


def is_least(solution: MatrixExpr) -> bool:
    least = residual_squares().subs(b, solution)
    other = residual_squares().subs(b, solution + change)
    return vanishes(other - least - (X * change).T * (X * change))


def test_the_estimates_solve_the_equations_and_are_least() -> None:
    assert vanishes(normal_equations().lhs.subs(b, estimates()) - normal_equations().rhs)
    assert vanishes(normal_equations().lhs - X.T * X * (b - estimates()))
    assert is_least(estimates())


def test_control_shrunken_estimates() -> None:
    assert not vanishes(normal_equations().lhs.subs(b, estimates() / 2))
    assert not is_least(estimates() / 2)
