"""The square root and the angle are the scales with constant likelihood weights.

Theorem. On a scale alpha = T(m), the weight of a Poisson plot or a binomial trial is
1 / (T'(m)² variance). `transformation()` makes it 4; it is the square root or the angle, and
`expected()` is its inverse. Any rising scale with a constant weight is a + c T(m). Holds for all
m > 0, and m < 1 for the binomial.

Proof. A constant weight fixes T' up to a positive factor, and so T up to that and a constant.
"""

import pytest
from sympy import Expr, asin, log, simplify, sqrt

from exactstats.symbolic.transformations import alpha, expected, m, transformation, variance

FAMILIES = {"poisson": (m, sqrt(m)), "binomial": (m * (1 - m), asin(sqrt(m)))}


def weight(family: str, scale: Expr) -> Expr:
    return simplify(1 / (scale.diff(m) ** 2 * variance(family)))


@pytest.mark.parametrize("family", FAMILIES)
def test_the_solution_of_the_differential_equation(family: str) -> None:
    known_variance, known_scale = FAMILIES[family]
    assert simplify(variance(family) - known_variance) == 0
    assert transformation(family) == known_scale
    assert weight(family, transformation(family)) == 4
    assert simplify(expected(family).subs(alpha, transformation(family))) == m


def test_control_the_logarithm_and_the_root_of_a_proportion() -> None:
    assert weight("poisson", log(m)).has(m)
    assert weight("binomial", sqrt(m)).has(m)
