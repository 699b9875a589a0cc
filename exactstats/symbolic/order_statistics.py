"""Order statistics: the moments of Gumbel's, and the best linear estimates made from them.

A standard Gumbel maximum is −log of an exponential variable. In those terms every moment of its
order statistics is an alternating sum of the three integrals here (Lieblein 1954).

>>> first_integral()
(log(t) + EulerGamma)/t
"""

from sympy import EulerGamma, Expr, Inverse, MatrixSymbol, Symbol, log, pi, polylog, symbols

__all__ = [
    "best_covariance",
    "best_weights",
    "covariance",
    "design",
    "first_integral",
    "m",
    "product_integral",
    "second_integral",
    "t",
    "u",
]

t, u = symbols("t u", positive=True)
m = Symbol("m", integer=True, positive=True)
design = MatrixSymbol("A", m, 2)
"""A column of ones, and a column of the standard order statistics' means."""
covariance = MatrixSymbol("V", m, m)
"""The covariance matrix of the standard order statistics."""


def first_integral() -> Expr:
    """The integral of −log(a) exp(−t a) over a > 0."""
    return (EulerGamma + log(t)) / t


def second_integral() -> Expr:
    """The integral of log(a)² exp(−t a) over a > 0."""
    return ((EulerGamma + log(t)) ** 2 + pi**2 / 6) / t


def product_integral() -> Expr:
    """The integral of log(a) log(b) exp(−t a − u b) over a > b > 0."""
    fall = second_integral() - second_integral().subs(t, t + u)
    rise = (EulerGamma + log(t + u)) ** 2 - (EulerGamma + log(t)) ** 2
    return fall / u + (polylog(2, -u / t) + rise / 2) / (t * u)


def best_covariance() -> Expr:
    """The covariance matrix of the best estimates of location and scale, over the scale squared."""
    return Inverse(design.T * Inverse(covariance) * design)


def best_weights() -> Expr:
    """The weights of those estimates: one row for the location and one for the scale."""
    return best_covariance() * design.T * Inverse(covariance)
