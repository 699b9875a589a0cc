"""The Clopper-Pearson limits for a binomial p, from k successes in n trials.

The lower limit is the p at which P(X >= k) is (1 - confidence)/2, and the upper limit the p at
which P(X <= k) is. Each tail sum is turned into an incomplete beta function by differentiating it.

>>> lower()
Eq(betainc_regularized(k, -k + n + 1, 0, p), 1/2 - confidence/2)

SymPy 1.14 lambdifies `betainc_regularized` to mpmath's *unregularised* integral. Give `lambdify`
your own function of that name, or use `evalf`.
"""

from functools import cache

from sympy import Eq, Expr, S, Symbol, betainc_regularized, binomial

from exactstats.symbolic._telescoping import exponent, flux

__all__ = [
    "confidence",
    "k",
    "lower",
    "n",
    "p",
    "tail_derivative",
    "upper",
]

k = Symbol("k", integer=True, nonnegative=True)
n = Symbol("n", integer=True, positive=True)
p = Symbol("p", positive=True)
confidence = Symbol("confidence", positive=True)


def _mass() -> Expr:
    return binomial(n, k) * p**k * (1 - p) ** (n - k)


@cache
def tail_derivative() -> Expr:
    """Differentiate P(X >= k) in p, for 1 <= k <= n. The sum telescopes to one positive term.

    >>> tail_derivative()
    k*p**(k - 1)*(1 - p)**(-k + n)*binomial(n, k)
    """
    return flux(_mass(), k, p)


def _limit(slope: Expr, start: Expr, stop: Expr) -> Eq:
    # A tail runs between 0 and 1 as p does, so the constant in its slope is 1/B(a, b).
    a, b = exponent(slope, p) + 1, exponent(slope, 1 - p) + 1
    return Eq(betainc_regularized(a, b, start, stop), (1 - confidence) / 2, evaluate=False)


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
