"""At the fixed point, Cochran's chi-squared is Pearson's.

Theorem. 4 (working value - alpha)² is (x - m)²/m for a count. For n trials, n times it is the sum
of (observed - expected)²/expected over the successes and the failures. Holds for all alpha inside
the range, and all n.

At the fixed point the fit to the working values is alpha, so these terms add up to the error sum of
squares over the theoretical variance.
"""

from sympy import Expr, Symbol

from exactstats.symbolic.transformations import alpha, expected, working_value, x
from proofs._algebra import equal

n = Symbol("n", positive=True)


def cochran(family: str) -> Expr:
    return 4 * (working_value(family) - alpha) ** 2


def pearson(observed: Expr, mean: Expr) -> Expr:
    return (observed - mean) ** 2 / mean


def test_both_families() -> None:
    assert equal(cochran("poisson"), pearson(x, expected("poisson")))
    rate = expected("binomial")
    both = pearson(n * x, n * rate) + pearson(n * (1 - x), n * (1 - rate))
    assert equal(n * cochran("binomial"), both)


def test_control_dividing_by_the_observed_or_leaving_out_the_failures() -> None:
    assert not equal(cochran("poisson"), pearson(expected("poisson"), x))
    assert not equal(n * cochran("binomial"), pearson(n * x, n * expected("binomial")))
