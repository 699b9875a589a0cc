"""The mth smallest of n values has, on average, the probability m/(n + 1) below it.

Theorem. For n independent values from a continuous distribution F, and 1 <= m <= n, F(X_(m)) has
the density `rank_density()`, and the mean `plotting_position()` = m/(n + 1). Holds for all n and m.

Proof. Each F(X) is uniform, so F(X_(m)) <= p just when a binomial count in n trials of chance p is
m or more. By binomial_tail.py that is the left side of `lower()` at k = m, which runs from 0 to 1
and has the density for its slope. Then p times the density is m/(n + 1) times the density for rank
m + 1 of n + 1, whose integral is 1.
"""

from sympy import Expr, Rational

from exactstats.symbolic.binomial_limits import k, lower
from exactstats.symbolic.climatology import m, n, p, plotting_position, rank_density
from proofs._algebra import equal, value_at


def is_the_mean(claimed: Expr) -> bool:
    following = rank_density().subs({m: m + 1, n: n + 1}, simultaneous=True)
    return equal(p * rank_density(), claimed * following)


def test_the_density_for_all_n_and_m() -> None:
    distribution = lower().lhs.subs(k, m)
    assert equal(distribution.diff(p), rank_density())
    assert [value_at(distribution, p, end) for end in (0, 1)] == [0, 1]


def test_the_mean_for_all_n_and_m() -> None:
    assert is_the_mean(plotting_position())
    assert plotting_position() == m / (n + 1)


def test_control_other_plotting_positions() -> None:
    assert not is_the_mean(m / n)
    assert not is_the_mean((m - Rational(1, 2)) / n)
