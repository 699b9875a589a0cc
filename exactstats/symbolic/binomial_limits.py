"""The Clopper-Pearson limits for a binomial p, from k successes in n trials.

The lower limit is the p at which P(X >= k) is (1 - confidence)/2, and the upper limit the p at
which P(X <= k) is. Each tail sum is turned into an incomplete beta function by differentiating it.

>>> lower()
Eq(betainc_regularized(k, -k + n + 1, 0, p), 1/2 - confidence/2)

SymPy 1.14 lambdifies `betainc_regularized` to mpmath's *unregularised* integral. Give `lambdify`
your own function of that name, or use `evalf`.
"""

from dataclasses import dataclass
from functools import cache

from sympy import Dummy, Eq, Expr, S, Symbol, betainc, betainc_regularized, factor, solve

from exactstats.symbolic._count_tails import confidence, exponent, flux, k, limit_equation, mass
from exactstats.symbolic.definitions import definition

__all__ = [
    "F",
    "FForm",
    "confidence",
    "f_forms",
    "k",
    "lower",
    "lower_at_n",
    "n",
    "p",
    "tail_derivative",
    "upper",
    "upper_at_zero",
]

n = Symbol("n", integer=True, positive=True)
p = Symbol("p", positive=True)
F = Symbol("F", positive=True)

_MASS = mass("binom", k, n, p)


@dataclass(frozen=True)
class FForm:
    """A limit in terms of the symbol `F`, which stands for `f.ppf(q, dfn, dfd)`."""

    limit: Expr
    q: Expr
    dfn: Expr
    dfd: Expr


@cache
def tail_derivative() -> Expr:
    """Differentiate P(X >= k) in p, for 1 <= k <= n. The sum telescopes to one positive term.

    >>> tail_derivative()
    k*p**(k - 1)*(1 - p)**(-k + n)*binomial(n, k)
    """
    return flux(_MASS, p)


def _limit(slope: Expr, start: Expr, stop: Expr) -> Eq:
    # A tail runs between 0 and 1 as p does, so the constant in its slope is 1/B(a, b).
    a, b = exponent(slope, p) + 1, exponent(slope, 1 - p) + 1
    return limit_equation(betainc_regularized(a, b, start, stop))


@cache
def lower() -> Eq:
    """Give the equation whose root in p is the lower limit, for k >= 1. At k = 0 the limit is 0."""
    # P(X >= k) is 0 at p = 0, so it is the integral of its slope from there.
    return _limit(tail_derivative(), S.Zero, p)


@cache
def upper() -> Eq:
    """Give the equation whose root in p is the upper limit, for k < n. At k = n the limit is 1.

    >>> upper().lhs
    betainc_regularized(k + 1, -k + n, p, 1)
    """
    # P(X <= k) is 0 at p = 1, and falls as fast as P(X >= k + 1) rises.
    return _limit(tail_derivative().subs(k, k + 1), p, S.One)


@cache
def f_forms() -> tuple[FForm, FForm]:
    """Write the lower and the upper limit in terms of a quantile of the variance ratio.

    >>> f_forms()[0]
    FForm(limit=F*k/(F*k - k + n + 1), q=1/2 - confidence/2, dfn=2*k, dfd=-2*k + 2*n + 2)
    """
    return _f_form(lower()), _f_form(upper())


def _f_form(equation: Eq) -> FForm:
    a, b, start, _ = equation.lhs.args
    law = definition("f")
    (integral,) = law.cdf.atoms(betainc)
    first, second, _, stop = integral.args
    shapes = Dummy("a", positive=True), Dummy("b", positive=True)
    (degrees,) = solve([first - shapes[0], second - shapes[1]], law.parameters, dict=True)
    values = dict(zip(shapes, (a, b), strict=True))
    limit = factor(stop.subs(degrees).subs(law.variable, F))
    dfn, dfd = (degrees[parameter].subs(values) for parameter in law.parameters)
    q = equation.rhs if start == 0 else 1 - equation.rhs
    return FForm(limit.subs(values), q, dfn, dfd)


def upper_at_zero() -> Expr:
    """Solve for the upper limit when there is no success, and the tail sum has one term.

    >>> upper_at_zero()
    1 - (1/2 - confidence/2)**(1/n)
    """
    return _root(_MASS.subs(k, 0), upper().rhs)


def lower_at_n() -> Expr:
    """Solve for the lower limit when every trial succeeds.

    >>> lower_at_n()
    (1/2 - confidence/2)**(1/n)
    """
    return _root(_MASS.subs(k, n), lower().rhs)


def _root(power: Expr, level: Expr) -> Expr:
    base, degree = power.as_base_exp()
    root = Dummy("root")
    (solution,) = solve(base - root, p)
    return solution.subs(root, level ** (1 / degree))
