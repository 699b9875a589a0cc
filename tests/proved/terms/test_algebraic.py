"""A sum of surds is 0 only by Liouville's bound, and SymPy's digits decide nothing."""

import pytest
from mpmath import mp
from sympy import Rational, cos, minimal_polynomial, pi, root, sin, sqrt

from exactstats import exact
from exactstats.formulas.algebra import bounded
from exactstats.proved.terms import algebraic, audit
from tests.formulas.oracle import is_rounding_of


@pytest.mark.parametrize(
    "formula",
    [
        "sqrt(2) + sqrt(3) - sqrt(5 + 2*sqrt(6))",
        "cbrt(20 + 14*sqrt(2)) + cbrt(20 - 14*sqrt(2)) - 4",
        "cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) - 1/2",
        "sin(sum(cos(2*pi*j/13), j, 1, 13))",
    ],
)
def test_an_algebraic_zero_is_settled(formula):
    assert str(exact.evaluate(formula)) == "0"


@pytest.mark.parametrize(
    "number",
    [
        root(2, 1000) - 1,
        sin(pi / 10**6),
        (sqrt(2) - 1) ** 100,
        1 - cos(pi / 1001),
        sqrt(2) / 10**50,
    ],
    ids=str,
)
def test_a_number_is_no_smaller_than_its_bound(number):
    bits = algebraic.separation(number)
    assert bits is None or number.evalf(30) * 2**bits > 1


def test_a_tiny_sum_of_surds_is_not_zero():
    assert not algebraic.is_zero(sqrt(2 + Rational(1, 10**200)) - sqrt(2))
    assert algebraic.separation(pi - 3) is None


@pytest.mark.parametrize("places", [800, 2000])
def test_a_tiny_number_with_a_conjugate_of_zero_is_not_zero(places):
    """SymPy takes its minimal polynomial to be that of 0. Balls tell the first from 0 in time."""
    x = Rational(1, 10**places)
    twice = sqrt(2 + x) - sqrt(2) + sqrt(4 + x - 2 * sqrt(4 + 2 * x))
    assert bounded(lambda: minimal_polynomial(twice).is_Symbol) is not True
    found = exact.evaluate("sqrt(2 + x) - sqrt(2) + sqrt(4 + x - 2*sqrt(4 + 2*x))", x, digits=9)
    assert is_rounding_of(found, mp.mpf(10) ** -places / mp.sqrt(2), 9)


def test_the_sign_of_a_root_of_a_cancellation_is_audited():
    """SymPy finds 6e-11 for this, which is -1e-80."""
    x = Rational(1, 10**80)
    assert audit.bounded(lambda: (sqrt(sqrt(3 + x**4) - sqrt(3)) - x).evalf(2)) is None


def test_the_bound_is_the_degree_times_the_height():
    """The height of a sum of n numbers is at most n times the product of theirs."""
    assert algebraic.separation(sqrt(2) + sqrt(3) - 7) == 4 * (2 + 2 + 3 + 2)
