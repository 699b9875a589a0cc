"""A fixed point of Cochran's iteration is the maximum of the likelihood.

Theorem. For each plot or trial, the derivative of the log-likelihood in alpha is
4 (working value - alpha), and the second derivative is negative. Holds for all alpha inside the
range, and so for every design.

Let alpha = X b. The least-squares fit to the working values, weighted by the trials, is alpha again
just when X'W (working values - alpha) = 0. By the theorem those are the likelihood equations, and
their solution is the one maximum.
"""

import pytest
from sympy import Expr, Symbol, cos, sin, sqrt

from exactstats.symbolic.transformations import alpha, expected, log_likelihood, m, working_value, x
from proofs._algebra import equal, positive

CURVATURES = {
    "poisson": 2 + 2 * x / alpha**2,
    "binomial": 2 * x / sin(alpha) ** 2 + 2 * (1 - x) / cos(alpha) ** 2,
}


def score(family: str) -> Expr:
    return log_likelihood(family).subs(m, expected(family)).diff(alpha)


@pytest.mark.parametrize("family", CURVATURES)
def test_the_score_and_the_curvature(family: str) -> None:
    assert equal(score(family), 4 * (working_value(family) - alpha))
    assert equal(-score(family).diff(alpha), CURVATURES[family])


def test_the_curvatures_are_positive() -> None:
    assert positive(CURVATURES["poisson"])
    # That of the binomial is linear in x, so it lies between its values at 0 and at 1.
    waves = {wave(alpha): Symbol(wave.__name__, positive=True) for wave in (cos, sin)}
    assert CURVATURES["binomial"].diff(x, 2) == 0
    assert all(positive(CURVATURES["binomial"].subs(waves).subs(x, end)) for end in (0, 1))


def test_control_the_plain_square_root() -> None:
    assert not equal(score("poisson"), 4 * (sqrt(x) - alpha))
