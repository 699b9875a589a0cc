"""The distribution of the number of runs, with its mean and variance.

Theorem. Put n1 >= 1 things of one kind and n2 >= 1 of another in random order. The number of runs
has the chances `mass()`, the mean `mean()` and the variance `variance()`. Holds for all n1 and n2.
That it runs from 2 to `most()`, and has the tails of `definition("runs")`, was checked exactly for
n1 + n2 <= 10, by listing every order.

Proof. Cutting n things into r runs is choosing r - 1 of their n - 1 gaps, and the two kinds of run
alternate. That counts the orders with 2j and with 2j + 1 runs, so the chances add to 1. Take those
two together as the jth pair. Its share of the sum of k - mean, or of (k - mean)² - variance, is
G(j + 1) - G(j), where G(j) is j (j - 1) times the pair times a polynomial. G is 0 at j = 1 and past
the last pair, so both sums are 0.
"""

from collections import Counter
from itertools import combinations, pairwise

import pytest
from sympy import Expr, Poly, Rational, S, binomial, solve, symbols, together

from exactstats.symbolic.definitions import definition
from exactstats.symbolic.runs import even_count, j, k, mass, mean, most, n1, n2, odd_count, variance
from proofs._algebra import equal

n = n1 + n2
PAIR = even_count() * n / (2 * j)
RISE = (n1 - j) * (n2 - j) / (j * (j + 1))


def cuts(first: Expr, second: Expr) -> Expr:
    return binomial(n1 - 1, first - 1) * binomial(n2 - 1, second - 1)


def has_mean_0(figure: Expr) -> bool:
    """Whether the sum of `figure` times the chance of k telescopes."""
    a, b = symbols("a b")
    share = (2 * j * figure.subs(k, 2 * j) + (n - 2 * j) * figure.subs(k, 2 * j + 1)) / n
    certificate = j * (j - 1) * (a + b * j)
    gap = RISE * certificate.subs(j, j + 1) - certificate - share
    found = solve(Poly(together(gap).as_numer_denom()[0], j).coeffs(), (a, b), dict=True)
    return bool(found) and equal(gap.subs(found[0]), 0)


def test_the_counts_for_all_n() -> None:
    assert equal(even_count(), 2 * cuts(j, j))
    assert equal(odd_count(), cuts(j + 1, j) + cuts(j, j + 1))
    assert equal(mass().subs(k, 2 * j) * binomial(n, n1), even_count())
    assert equal(mass().subs(k, 2 * j + 1) * binomial(n, n1), odd_count())


def test_the_pairs_for_all_n() -> None:
    assert equal(even_count() + odd_count(), PAIR)
    assert equal(PAIR.subs(j, j + 1), RISE * PAIR)


def test_the_mean_and_variance_for_all_n() -> None:
    assert has_mean_0(k - mean())
    assert has_mean_0((k - mean()) ** 2 - variance())


@pytest.mark.parametrize("size", range(2, 11))
def test_every_order(size: int) -> None:
    law = definition("runs")
    assert (law.variable, law.parameters, law.support) == (k, (n1, n2), (2, most()))
    for first in range(1, size):
        orders = [[i in kind for i in range(size)] for kind in combinations(range(size), first)]
        seen = Counter(1 + sum(a != b for a, b in pairwise(order)) for order in orders)
        sizes = {n1: S(first), n2: S(size - first)}
        assert sorted(seen) == list(range(2, most().subs(sizes) + 1))
        for runs, count in seen.items():
            up_to = sum(times for fewer, times in seen.items() if fewer <= runs)
            parts = (mass(), law.density, law.cdf, law.sf)
            found = [part.xreplace({k: S(runs), **sizes}).doit(deep=False) for part in parts]
            counts = (count, count, up_to, len(orders) - up_to)
            assert found == [Rational(each, len(orders)) for each in counts]


def test_control_a_variance_with_n_for_n_less_1() -> None:
    assert not has_mean_0((k - mean()) ** 2 - variance() * (n - 1) / n)
