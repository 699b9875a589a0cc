"""Garwood's limits for a Poisson mean mu, from a count k.

The lower limit is the mu at which P(X >= k) is (1 - confidence)/2, and the upper limit the mu at
which P(X <= k) is. Each tail sum is turned into an incomplete gamma function by differentiating it.

>>> lower()
Eq(lowergamma(k, mu)/gamma(k), 1/2 - confidence/2)
"""

from functools import cache

from sympy import Eq, Expr, Symbol, exp, factorial, gamma, lowergamma, uppergamma

from exactstats.symbolic._telescoping import exponent, flux

__all__ = ["confidence", "k", "lower", "mu", "tail_derivative", "upper"]

k = Symbol("k", integer=True, nonnegative=True)
mu = Symbol("mu", positive=True)
confidence = Symbol("confidence", positive=True)


def _mass() -> Expr:
    return mu**k * exp(-mu) / factorial(k)


@cache
def tail_derivative() -> Expr:
    """Differentiate P(X >= k) in mu, for k >= 1. The sum telescopes to one positive term.

    >>> tail_derivative()
    k*mu**(k - 1)*exp(-mu)/factorial(k)
    """
    return flux(_mass(), k, mu)


@cache
def lower() -> Eq:
    """Give the equation whose root in mu is the lower limit, for k >= 1. At k = 0 it is 0."""
    # P(X >= k) is the integral of its slope from mu = 0, and tends to 1, which fixes the constant.
    shape = exponent(tail_derivative(), mu) + 1
    return Eq(lowergamma(shape, mu) / gamma(shape), (1 - confidence) / 2, evaluate=False)


@cache
def upper() -> Eq:
    """Give the equation whose root in mu is the upper limit.

    >>> upper().lhs
    uppergamma(k + 1, mu)/gamma(k + 1)
    """
    # P(X <= k) tends to 0 as mu grows, and falls as fast as P(X >= k + 1) rises.
    shape = exponent(tail_derivative().subs(k, k + 1), mu) + 1
    return Eq(uppergamma(shape, mu) / gamma(shape), (1 - confidence) / 2, evaluate=False)
