"""Thom's estimator of the gamma shape, from the expansion of the digamma function.

Theorem. Let h(a) = log a - digamma(a), and S(a) = 1/(2a) + 1/(12a²), the first two terms of its
expansion. Then 0 < S(a) - h(a) < 1/(120a⁴). The one positive root of S(a) = A is Thom's
(1 + sqrt(1 + 4A/3)) / (4A), and it exceeds the likeliest shape, the root of h(a) = A. Holds for all
a > 0 and A > 0.

Assumed. h tends to 0 as a grows.

Proof. The bounds say that h lies between the expansions to three terms and to two. Each difference
tends to 0, so it is the sum of its steps from a to a + 1. These tend to 0 and have a negative
derivative, so they are positive. S falls strictly, so it takes the value A once. There h is below
A, and as h falls (gamma_likelihood.py), its own root lies further down.
"""

from sympy import Expr, Rational, expand_func, factor, limit, oo, simplify, sqrt

from exactstats.symbolic.estimators import (
    A,
    digamma_expansion,
    gamma_likelihood_equation,
    shape,
    thom_shape,
)
from proofs._algebra import equal, positive

H = gamma_likelihood_equation().lhs
S = digamma_expansion(2)


def exceeds(larger: Expr, smaller: Expr) -> bool:
    difference = larger - smaller
    step = expand_func(difference - difference.subs(shape, shape + 1))
    return limit(step, shape, oo) == 0 and positive(factor(-step.diff(shape)))


def solves_the_expansion(estimate: Expr) -> bool:
    return positive(estimate) and simplify((S.subs(shape, estimate) - A).together().expand()) == 0


def test_the_expansion_and_its_error() -> None:
    assert equal(S, 1 / (2 * shape) + 1 / (12 * shape**2))
    assert equal(S - digamma_expansion(3), 1 / (120 * shape**4))
    assert exceeds(S, H)
    assert exceeds(H, digamma_expansion(3))


def test_the_root_is_thoms_formula() -> None:
    assert positive(-S.diff(shape))
    assert solves_the_expansion(thom_shape())
    assert simplify(thom_shape() - (1 + sqrt(1 + 4 * A / 3)) / (4 * A)) == 0


def test_control_a_wrong_coefficient() -> None:
    assert not exceeds(1 / (2 * shape) + Rational(1, 13) / shape**2, H)
    assert not solves_the_expansion((1 + sqrt(1 + A / 3)) / (4 * A))
