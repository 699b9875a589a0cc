"""Adjustment by covariance (Bliss's Table 12).

Theorem. Let the data be y = terms + slope * x + error, and let xx > 0. The least-squares slope is
`covariance_slope`, and it leaves `reduced_error`. Dropping the term of another row raises that by
`reduced_row`, which is Bliss's [y^2] - (B_s^2 - B_e^2) and is not negative. Holds for all k and f.

Proof. At a given slope, fitting the terms to y - slope * x leaves its projection on the error row.
Without one term, it leaves the projections on that row too, and by `periodic_partition.py` their
squared lengths add. Each is a quadratic in the slope, whose square is completed here. The rise is
the row's own sum of squares about its own slope, plus a square that compares the two slopes.
"""

from sympy import Expr, Symbol

from exactstats.symbolic.periodic import (
    covariance_slope,
    reduced_error,
    reduced_row,
    xx,
    xx_row,
    xy,
    xy_row,
    yy,
    yy_row,
)
from proofs._algebra import equal, positive

slope = Symbol("slope", real=True)
ERROR = yy - 2 * slope * xy + slope**2 * xx
ROW = yy_row - 2 * slope * xy_row + slope**2 * xx_row


def is_the_least(claimed: Expr, quadratic: Expr) -> bool:
    curvature = quadratic.diff(slope, 2)
    completed = claimed + quadratic.diff(slope) ** 2 / (2 * curvature)
    return positive(curvature) and equal(quadratic, completed)


def test_the_slope_and_the_reduced_error() -> None:
    assert is_the_least(reduced_error(), ERROR)
    assert equal(ERROR.subs(slope, covariance_slope()), reduced_error())


def test_a_reduced_row() -> None:
    assert is_the_least(reduced_error() + reduced_row(), ERROR + ROW)
    assert equal(reduced_row(), yy_row - ((xy + xy_row) ** 2 / (xx + xx_row) - xy**2 / xx))
    between = (xy_row / xx_row - covariance_slope()) ** 2 / (1 / xx + 1 / xx_row)
    assert equal(reduced_row(), ROW.subs(slope, xy_row / xx_row) + between)


def test_control_a_row_adjusted_with_the_slope_of_the_error() -> None:
    assert not is_the_least(reduced_error() + ROW.subs(slope, covariance_slope()), ERROR + ROW)
