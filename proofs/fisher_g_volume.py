"""Fisher's series is the distribution of the largest share.

Theorem. Let G be the largest of n independent exponential variables of one mean, divided by their
total. For x > 0, P(G > x) is the sum of `tail_term()` over j >= 1 with j x < 1. Holds for all
n >= 2.

Assumed. The shares are uniform on the simplex. So P(G <= x) is the volume of a slice through a cube
of side x over that of the simplex, which is (n - 1)! x**(n - 1) M(n, 1/x), where M(n, s) is the
density of a sum of n uniforms.

Proof. The term at j = 0 is -1, so the theorem says that M(n, s) is the sum over 0 <= j < s of
`spline_term` below. Induction on n: for n = 1 that is 1 on (0, 1) and 0 beyond, and M(n + 1, s) is
the integral of M(n, .) from s - 1 to s, which we take term by term. This does not use Fisher's
argument from continuity.
"""

from sympy import Expr, Symbol, factorial

from exactstats.symbolic.fisher_g import j, n, tail_term, x
from proofs._algebra import equal

s = Symbol("s", positive=True)


def spline_term(term: Expr) -> Expr:
    return -term.subs(x, 1 / s) * s ** (n - 1) / factorial(n - 1)


def is_the_density_of_a_sum_of_uniforms(term: Expr) -> bool:
    later = Symbol("later", integer=True, nonnegative=True) + 2
    starts = [term.subs(n, 1).subs(j, i) for i in (0, 1, later)] == [1, -1, 0]
    # The integral from s = j, where the term comes in: it has the factor s - j.
    integral = term * (s - j) / n
    # Term j - 1, taken at s - 1, comes in at s = j as well. At j = 0 there is none.
    shifted = integral.subs({j: j - 1, s: s - 1}, simultaneous=True)
    return (
        starts
        and equal(integral.diff(s), term)
        and shifted.subs(j, 0) == 0
        and equal(integral - shifted, term.subs(n, n + 1))
    )


def test_the_series_is_the_volume_for_all_n() -> None:
    assert tail_term().subs(j, 0) == -1
    assert is_the_density_of_a_sum_of_uniforms(spline_term(tail_term()))


def test_control_a_series_with_its_knots_moved() -> None:
    moved = tail_term().subs(j * x, (j + 1) * x)
    assert not is_the_density_of_a_sum_of_uniforms(spline_term(moved))
