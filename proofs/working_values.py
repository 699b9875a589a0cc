"""Cochran's working values.

Theorem. `working_value()` is (alpha + x/alpha)/2 for counts (Eq. 14). For proportions, with
q = 1 - x, it is alpha + cot(alpha)/2 - q cosec(2 alpha) (Eq. 22). If angles are in degrees, the
last two terms are multiplied by 180/pi (Eq. 24). Holds for all alpha inside the range.
"""

from sympy import Expr, Symbol, cos, pi, sin

from exactstats.symbolic.transformations import alpha, expected, working_value, x
from proofs._algebra import equal

degrees = Symbol("degrees", positive=True)
in_degrees = alpha * 180 / pi


def correction(angle: Expr, fraction: Expr) -> Expr:
    return cos(angle) / sin(angle) / 2 - fraction / sin(2 * angle)


def working_value_in_degrees() -> Expr:
    rate = expected("binomial").subs(alpha, degrees * pi / 180)
    return (degrees + (x - rate) / rate.diff(degrees)).subs(degrees, in_degrees)


def test_the_three_equations() -> None:
    assert equal(working_value("poisson"), (alpha + x / alpha) / 2)
    assert equal(working_value("binomial"), alpha + correction(alpha, 1 - x))
    assert equal(working_value_in_degrees(), in_degrees + 180 / pi * correction(alpha, 1 - x))


def test_control_the_other_fraction_and_no_factor_for_degrees() -> None:
    assert not equal(working_value("binomial"), alpha + correction(alpha, x))
    assert not equal(working_value_in_degrees(), in_degrees + correction(alpha, 1 - x))
