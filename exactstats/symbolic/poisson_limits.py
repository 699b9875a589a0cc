"""Garwood's limits for a Poisson mean mu, from a count k.

The lower limit is the mu at which P(X >= k) is (1 - confidence)/2, and the upper limit the mu at
which P(X <= k) is. Each tail sum is turned into an incomplete gamma function by differentiating it.

>>> lower()
Eq(lowergamma(k, mu)/gamma(k), 1/2 - confidence/2)
"""

from dataclasses import dataclass
from functools import cache

from sympy import Dummy, Eq, Expr, Symbol, gamma, lowergamma, solve, uppergamma

from exactstats.symbolic._count_tails import confidence, exponent, flux, k, limit_equation, mass
from exactstats.symbolic.definitions import definition

__all__ = [
    "Chi2Form",
    "chi2",
    "chi2_forms",
    "confidence",
    "k",
    "lower",
    "mu",
    "tail_derivative",
    "upper",
    "upper_at_zero",
]

mu = Symbol("mu", positive=True)
chi2 = Symbol("chi2", positive=True)

_MASS = mass("poisson", k, mu)


@dataclass(frozen=True)
class Chi2Form:
    """A limit in terms of the symbol `chi2`, which stands for `chi2.ppf(q, df)`."""

    limit: Expr
    q: Expr
    df: Expr


@cache
def tail_derivative() -> Expr:
    """Differentiate P(X >= k) in mu, for k >= 1. The sum telescopes to one positive term.

    >>> tail_derivative()
    k*mu**(k - 1)*exp(-mu)/factorial(k)
    """
    return flux(_MASS, mu)


@cache
def lower() -> Eq:
    """Give the equation whose root in mu is the lower limit, for k >= 1. At k = 0 it is 0."""
    # P(X >= k) is the integral of its slope from mu = 0, and tends to 1, which fixes the constant.
    shape = exponent(tail_derivative(), mu) + 1
    return limit_equation(lowergamma(shape, mu) / gamma(shape))


@cache
def upper() -> Eq:
    """Give the equation whose root in mu is the upper limit.

    >>> upper().lhs
    uppergamma(k + 1, mu)/gamma(k + 1)
    """
    # P(X <= k) tends to 0 as mu grows, and falls as fast as P(X >= k + 1) rises.
    shape = exponent(tail_derivative().subs(k, k + 1), mu) + 1
    return limit_equation(uppergamma(shape, mu) / gamma(shape))


@cache
def chi2_forms() -> tuple[Chi2Form, Chi2Form]:
    """Write the lower and the upper limit in terms of a quantile of chi-squared.

    >>> chi2_forms()[1]
    Chi2Form(limit=chi2/2, q=confidence/2 + 1/2, df=2*k + 2)
    """
    return _chi2_form(lower()), _chi2_form(upper())


def _chi2_form(equation: Eq) -> Chi2Form:
    (tail,) = equation.lhs.atoms(lowergamma, uppergamma)
    law = definition("chi2")
    (integral,) = law.cdf.atoms(lowergamma)
    shape, stop = integral.args
    (df,) = solve(shape - tail.args[0], *law.parameters)
    q = equation.rhs if isinstance(tail, lowergamma) else 1 - equation.rhs
    return Chi2Form(stop.subs(law.variable, chi2), q, df)


def upper_at_zero() -> Expr:
    """Solve for the upper limit when the count is 0, and the tail sum has one term.

    >>> upper_at_zero()
    -log(1/2 - confidence/2)
    """
    level = Dummy("level", positive=True)
    (solution,) = solve(_MASS.subs(k, 0) - level, mu)
    return solution.subs(level, upper().rhs)
