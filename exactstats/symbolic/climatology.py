"""The formulas behind the empirical distribution, linear functions and binomial coverage.

>>> plotting_position()
m/(n + 1)
>>> linear_variance(2)
k1**2*s1**2 + 2*k1*k2*r1_2*s1*s2 + k2**2*s2**2
"""

from functools import cache
from itertools import combinations

from sympy import Add, Expr, Mul, Symbol, beta, binomial, gamma, gammasimp, symbols

from exactstats.symbolic import binomial_limits
from exactstats.symbolic._count_tails import exponent
from exactstats.symbolic._sizes import checked
from exactstats.symbolic.binomial_limits import k, n, p

__all__ = [
    "coverage_slope",
    "first",
    "last",
    "linear_variance",
    "m",
    "n",
    "p",
    "plotting_position",
    "rank_density",
]

m = Symbol("m", integer=True, positive=True)
first, last = symbols("first last", integer=True, nonnegative=True)

_MOST_SERIES = 100


def rank_density() -> Expr:
    """The density in p of F(X_(m)), for the mth smallest of n values from a continuous F.

    It is at most p just when m or more of the values have F(X) <= p, which is a binomial tail.
    """
    return binomial_limits.tail_derivative().subs(k, m)


@cache
def plotting_position() -> Expr:
    """The mean of F(X_(m)): the integral of p times its density, which is a beta function."""
    integrand = p * rank_density()
    powers = [sum(exponent(f, base) for f in Mul.make_args(integrand)) for base in (p, 1 - p)]
    constant, _ = integrand.as_independent(p, as_Add=False)
    integral = constant * beta(powers[0] + 1, powers[1] + 1)
    return gammasimp(integral.rewrite([beta, binomial], gamma))


def linear_variance(size: int) -> Expr:
    """The variance of k1 x1 + k2 x2 + ..., for `size` series (Thom 1966, section 3.2.1).

    Series i has the standard deviation si, and the correlation ri_j with a later series j.
    """
    places = range(1, checked("size", size, 1, _MOST_SERIES) + 1)
    terms = {i: Symbol(f"k{i}", real=True) * Symbol(f"s{i}", positive=True) for i in places}
    return Add(
        *(term**2 for term in terms.values()),
        *(
            2 * terms[i] * terms[j] * Symbol(f"r{i}_{j}", real=True)
            for i, j in combinations(places, 2)
        ),
    )


def coverage_slope() -> Expr:
    """The derivative in p of the chance of `first` to `last` successes in n trials."""
    slope = binomial_limits.tail_derivative()
    return slope.subs(k, first) - slope.subs(k, last + 1)
