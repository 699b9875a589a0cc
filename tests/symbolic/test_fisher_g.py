"""The form and the limits of Fisher's formulas. Their truth is the business of `proofs/`."""

from fractions import Fraction
from math import comb

import numpy as np
import pytest
import sympy

from exactstats import DomainError, PrecisionError
from exactstats.symbolic import fisher_g
from exactstats.symbolic.fisher_g import j, n, x

TERMS = ["tail_term", "density_term", "reflected_term", "reflected_density_term"]
EXPLICIT = [fisher_g.arcs, fisher_g.coefficients, fisher_g.density, fisher_g.knots]


@pytest.mark.parametrize("name", TERMS)
@pytest.mark.parametrize("size", [2, 3, 6])
def test_terms_compile_to_rational_arithmetic_even_at_a_knot(name, size):
    term = sympy.lambdify((x, n, j), getattr(fisher_g, name)(), [{"binomial": comb}])
    for index in range(size):
        assert isinstance(term(Fraction(1, 2), size, index), Fraction)


@pytest.mark.parametrize("function", EXPLICIT)
@pytest.mark.parametrize("size", [1, -3, 2.5, "5", True, None, n])
def test_a_bad_n_is_named(function, size):
    with pytest.raises(DomainError, match=r"^n must be an integer of at least 2"):
        function(size)


@pytest.mark.parametrize("function", EXPLICIT)
@pytest.mark.parametrize("exponent", [0, 5000])
def test_a_large_n_is_refused(function, exponent):
    with pytest.raises(PrecisionError, match=r"^n must be at most 100"):
        function(101 * 10**exponent)


@pytest.mark.parametrize("size", [np.int64(4), sympy.Integer(4)])
def test_any_integer_type_will_do(size):
    assert fisher_g.arcs(size) == fisher_g.arcs(4)


def test_the_order_of_a_moment_is_checked():
    with pytest.raises(DomainError, match=r"^order must be"):
        fisher_g.moment(-1)
    with pytest.raises(PrecisionError, match=r"^order must be at most 8"):
        fisher_g.moment(9)
