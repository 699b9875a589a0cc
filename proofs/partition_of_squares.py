"""The partition of a sum of squares.

Theorem. Let the columns of X be independent, and let a smaller model have the fit X c, for any c.
Its residual sum of squares is that of the whole model plus the squared length of the change in the
fit. Holds for all n and p.

With c = 0 this splits the sum of squares about the origin, and with the mean alone that about the
mean. Applied to each model and the one before it, it gives the sequential sums of squares, and
the test of a regression against class means.
"""

from sympy import MatrixExpr

from exactstats.symbolic.least_squares import X, b, estimates, residual_squares, y
from proofs._matrices import vanishes


def is_the_difference(added: MatrixExpr) -> bool:
    return vanishes(residual_squares() - residual_squares().subs(b, estimates()) - added)


def test_the_partition() -> None:
    change = X * (estimates() - b)
    assert is_the_difference(change.T * change)


def test_the_residual_is_the_total_less_the_estimates_times_the_products() -> None:
    assert vanishes(residual_squares().subs(b, estimates()) - y.T * y + estimates().T * X.T * y)


def test_control_the_difference_of_the_squared_fits() -> None:
    whole, part = X * estimates(), X * b
    assert not is_the_difference(whole.T * whole - part.T * part)
