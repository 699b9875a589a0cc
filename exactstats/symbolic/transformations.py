"""The scales on which the likelihood equations have constant weights (Cochran 1940).

A family is "poisson" or "binomial". A plot has the expected rate `m`, which is a count or a
proportion, and the observed rate `x`. Its transformed expected rate is `alpha`.

>>> transformation("poisson"), working_value("poisson")
(sqrt(m), (alpha**2 + x)/(2*alpha))
"""

from functools import cache

from sympy import Expr, Symbol, expand, factor, integrate, log, sin, sqrt

from exactstats.errors import DomainError, unknown

__all__ = [
    "alpha",
    "expected",
    "log_likelihood",
    "m",
    "transformation",
    "variance",
    "working_value",
    "x",
]

m = Symbol("m", positive=True)
x = Symbol("x", nonnegative=True)
alpha = Symbol("alpha", positive=True)

_FAMILIES = ("poisson", "binomial")


def _is_poisson(family: str) -> bool:
    if family not in _FAMILIES:
        raise DomainError(unknown("family", family, _FAMILIES))
    return family == "poisson"


def log_likelihood(family: str) -> Expr:
    """The terms that hold `m`, for one plot or one trial (Eqs. 3 and 15)."""
    return x * log(m) + (-m if _is_poisson(family) else (1 - x) * log(1 - m))


def variance(family: str) -> Expr:
    """The reciprocal of the information about `m`."""
    return factor(-1 / log_likelihood(family).diff(m, 2).subs(x, m))


@cache
def transformation(family: str) -> Expr:
    """Solve (dm/dalpha)² = 4 variance, with alpha = 0 at m = 0 and rising."""
    root = Symbol("root", positive=True)
    # In the root of m the equation has no singular point at the start, and it separates.
    slope = 1 / sqrt(expand(variance(family) / m).subs(m, root**2))
    return integrate(slope, root).subs(root, sqrt(m))


def expected(family: str) -> Expr:
    """The rate whose transformation is `alpha`."""
    return alpha**2 if _is_poisson(family) else sin(alpha) ** 2


def working_value(family: str) -> Expr:
    """Where the tangent to `expected` at `alpha` reaches the observed rate (Eqs. 10 and 19)."""
    return factor(alpha + (x - expected(family)) / expected(family).diff(alpha))
