"""The two series for the density of Fisher's g.

Theorem. Between the knots, the density is the sum of `density_term()` over j >= 1 with j x < 1, and
the sum of `reflected_density_term()` over j >= 0 with (n - j) x > 1. Holds for all n >= 2. For
n >= 3 it holds at the knots too; for n = 2 the density jumps there.

Proof. Each range of j is fixed between the knots, so the series for the two tails may be
differentiated term by term. For n >= 3 a term is 0 at the knot where it comes in.
"""

from sympy import Expr, Symbol

from exactstats.symbolic import fisher_g
from exactstats.symbolic.fisher_g import j, n, x
from proofs._algebra import equal


def is_the_slope(density: Expr, cdf: Expr, knot: Expr) -> bool:
    at_least_3 = Symbol("excess", integer=True, nonnegative=True) + 3
    return equal(density, cdf.diff(x)) and density.subs(x, knot).subs(n, at_least_3) == 0


def test_the_direct_series() -> None:
    assert is_the_slope(fisher_g.density_term(), -fisher_g.tail_term(), 1 / j)


def test_the_reflected_series() -> None:
    assert is_the_slope(fisher_g.reflected_density_term(), fisher_g.reflected_term(), 1 / (n - j))


def test_control_without_the_inner_derivative() -> None:
    assert not is_the_slope(fisher_g.density_term() / j, -fisher_g.tail_term(), 1 / j)
