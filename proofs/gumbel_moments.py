"""The three integrals from which the moments of Gumbel's order statistics are summed.

Theorem. Over a > 0, the integrals of -log(a) exp(-t a) and log(a)² exp(-t a) are `first_integral()`
and `second_integral()`. Over a > b > 0, that of log(a) log(b) exp(-t a - u b) is
`product_integral()`. Holds for all t > 0 and u > 0.

Assumed. The integral of a**z exp(-t a) is Γ(z + 1) / t**(z + 1), and may be differentiated in z.

Proof. The first two are derivatives of that at z = 0. In the third put b = a w / u, and integrate
over a by derivatives at z = 1. Then u times the result is the integral over 0 < w < u of
S(w) + log(w / u) F(w), where F and S are the first and second derivatives at the rate t + w. Its
derivative in u is S(u) - (the integral of F) / u, and it is 0 at u = 0. So is u times the claim.
"""

from sympy import Expr, Symbol, expand_func, gamma, simplify

from exactstats.symbolic.order_statistics import (
    first_integral,
    product_integral,
    second_integral,
    t,
    u,
)

z = Symbol("z")


def derivative(order: int, at: int, rate: Expr) -> Expr:
    return (gamma(z + 1) / rate ** (z + 1)).diff(z, order).subs(z, at)


def is_the_product_integral(claim: Expr) -> bool:
    area = first_integral().subs(t, t + u) - first_integral()
    assert simplify(area.diff(u) - derivative(1, 1, t + u)) == 0
    scaled = (u * claim).expand(deep=False)
    gap = expand_func(scaled.diff(u)) - (derivative(2, 1, t + u) - area / u)
    gap = gap.replace(lambda part: part.is_Add and part == 1 + u / t, lambda _: (t + u) / t)
    return bool(scaled.subs(u, 0) == 0 and gap.expand(log=True).simplify() == 0)


def test_the_single_integrals_for_all_t() -> None:
    assert simplify(first_integral() + derivative(1, 0, t)) == 0
    assert simplify(second_integral() - derivative(2, 0, t)) == 0


def test_the_double_integral_for_all_t_and_u() -> None:
    assert is_the_product_integral(product_integral())


def test_control_the_dilogarithm_of_the_other_sign() -> None:
    assert not is_the_product_integral(product_integral().subs(-u / t, u / t))
