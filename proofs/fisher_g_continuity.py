"""Fisher's coefficients are the one solution of his continuity conditions.

Theorem. With a(j) = `coefficient()`, the sum of a(j) (1 - j x)**(n - 1) over j = 1, ..., n is 1 for
every x, and no other coefficients make it so. Holds for all n >= 2. That `coefficients(n)` lists
them was checked exactly for n <= 12.

Proof. With a(0) = -1, the claim is that the sum of a(j) Q(j) over j = 0, ..., n is 0 for each
polynomial Q of degree below n. The binomials C(j, m) with m < n span those, and for each of them
the sum telescopes from j = m to n. The conditions are a Vandermonde system on the distinct points
1, ..., n, so the solution is unique.
"""

import pytest
from sympy import Expr, Symbol, binomial

from exactstats.symbolic.fisher_g import coefficient, coefficients, j, n, tail_term, x
from proofs._algebra import equal

m = Symbol("m", integer=True, nonnegative=True)


def meets_the_conditions(weight: Expr) -> bool:
    term = weight * binomial(j, m)
    partial_sum = (m - j) / (n - m) * term
    return (
        weight.subs(j, 0) == -1
        and equal(partial_sum.subs(j, j + 1) - partial_sum, term)
        and partial_sum.subs(j, m) == 0
        and partial_sum.subs(j, n + 1) == 0
    )


def test_the_conditions_hold_for_all_n() -> None:
    assert meets_the_conditions(coefficient())
    assert equal(tail_term(), coefficient() * (1 - j * x) ** (n - 1))


@pytest.mark.parametrize("size", range(2, 13))
def test_the_linear_system_has_that_solution(size: int) -> None:
    general = [coefficient().subs({n: size, j: i}) for i in range(1, size + 1)]
    assert list(coefficients(size)) == general


def test_control_the_binomials_of_n_plus_1() -> None:
    assert not meets_the_conditions(coefficient().subs(n, n + 1))
