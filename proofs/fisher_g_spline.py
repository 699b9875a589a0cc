"""The distribution and the density of Fisher's g are each one B-spline.

Theorem. With M(m, t) the density of a sum of m uniforms, P(G <= x) = (n - 1)! x**(n - 1) M(n, 1/x),
and the density of G is n! x**(n - 2) M(n - 1, 1/x - 1).
Holds for all n >= 3.

Assumed. Irwin and Hall's formula: (m - 1)! M(m, t) is the sum of (-1)**i C(m, i) (t - i)**(m - 1)
over 0 <= i < t.

Proof. Term by term, with i = j in the first and i = j - 1 in the second. Either way i < t just when
j x < 1, which is the range of the derived sums. The term j = 0 of the first is the 1 in 1 - tail.
"""

from sympy import Dummy, Expr, binomial, combsimp, factorial, powsimp

from exactstats.symbolic.fisher_g import density_term, j, n, tail_term, x

rest = Dummy("rest", positive=True)  # 1 - j x


def spline_term(order: Expr, i: Expr, t: Expr) -> Expr:
    base = ((t - i) * x).expand().subs(j * x, 1 - rest) / x
    return (-1) ** i * binomial(order, i) * base ** (order - 1) / factorial(order - 1)


def same(claimed: Expr, derived: Expr) -> bool:
    return bool(combsimp(powsimp((claimed / derived.subs(j * x, 1 - rest)).expand())) == 1)


def test_the_distribution() -> None:
    assert same(factorial(n - 1) * x ** (n - 1) * spline_term(n, j, 1 / x), -tail_term())
    assert -tail_term().subs(j, 0) == 1


def test_the_density() -> None:
    assert same(factorial(n) * x ** (n - 2) * spline_term(n - 1, j - 1, 1 / x - 1), density_term())


def test_control_the_density_needs_the_whole_factorial() -> None:
    claimed = factorial(n - 1) * x ** (n - 2) * spline_term(n - 1, j - 1, 1 / x - 1)
    assert not same(claimed, density_term())
