"""The terms of Fisher's four series alternate in sign, and their sizes are log-concave in j.

Theorem. In each series, over its own range of j, the term is (-1)**(j - first) m(j) with m(j) > 0,
and m(j)**2 >= m(j - 1) m(j + 1) whenever all three are in the range. Holds for all n >= 2 and all x
with 1/n < x < 1. The ranges are j >= 1 with j x < 1 (so j < n), and j >= 0 with (n - j) x > 1.

So once a term is no larger than the one before, none after it grows, and the rest of the series
lies between 0 and its own first term.

Proof. A product of positive log-concave sequences is log-concave. Each factor of m is free of j, or
is C(n, j), or is a fixed power >= 0 of a positive linear function of j.
"""

import pytest
from sympy import Expr, Mul, Symbol, binomial, combsimp, expand, factorial, powsimp, symbols

from exactstats.symbolic import fisher_g
from exactstats.symbolic.fisher_g import j, n, x
from proofs._algebra import equal, positive

before, after = symbols("before after", integer=True, nonnegative=True)
slack = Symbol("slack", positive=True)

# Every (n, j, x) in the range of a series has one of these forms.
DIRECT = {j: 1 + before, n: 2 + before + after, x: 1 / (1 + before + slack)}
REFLECTED = {j: before, n: 2 + before + after, x: (1 + slack) / (2 + after)}
INTERIOR = {j: 1 + before, n: 2 + before + after}

Range = dict[Symbol, Expr]


def is_log_concave(factor: Expr) -> bool:
    if not factor.has(j):
        return True
    base, power = factor.as_base_exp()
    if power.has(j) or not power.subs(INTERIOR).is_nonnegative:
        return False
    neighbours = base.subs(j, j - 1) * base.subs(j, j + 1)
    if base.is_polynomial(j):
        return bool(expand(base**2 - neighbours).is_nonnegative)
    return positive((combsimp(base**2 / neighbours) - 1).subs(INTERIOR).factor())


def alternates_log_concavely(term: Expr, first: int, inside: Range) -> bool:
    size = powsimp(term * (-1) ** j * (-1) ** first).subs((-1) ** (2 * j), 1)
    return (
        equal(term, (-1) ** (j - first) * size)
        and positive(size.subs(inside))
        and all(is_log_concave(factor) for factor in Mul.make_args(size))
    )


@pytest.mark.parametrize(
    ("term", "first", "inside"),
    [
        (fisher_g.tail_term(), 1, DIRECT),
        (fisher_g.density_term(), 1, DIRECT),
        (fisher_g.reflected_term(), 0, REFLECTED),
        (fisher_g.reflected_density_term(), 0, REFLECTED),
    ],
    ids=["tail", "density", "reflected", "reflected density"],
)
def test_each_series_for_all_n(term: Expr, first: int, inside: Range) -> None:
    assert alternates_log_concavely(term, first, inside)


@pytest.mark.parametrize("spoiler", [1 / j, factorial(j), binomial(2 * j, j), -1])
def test_control_one_factor_more(spoiler: Expr) -> None:
    assert not alternates_log_concavely(fisher_g.tail_term() * spoiler, 1, DIRECT)
