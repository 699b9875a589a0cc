"""The variance of a linear function of correlated series.

Theorem. The variance of k1 x1 + ... + km xm + c is the sum of (ki si)**2, plus twice the sum of
ki kj si sj rij over i < j. This is so for a population, and for a sample of any length if variances
and covariances have one divisor. Holds for all m; `linear_variance(m)` is checked for m <= 8.

Proof. Let di be the deviation of xi from its mean. The function's deviation is the sum of ki di,
and a variance is a linear functional E of the squared deviation, with E di**2 = si**2 and
E di dj = si sj rij. If S is the sum over the first m series, the next adds 2 k S d + (k d)**2 to
the square. E S d is linear in the terms of S, so that adds just the terms with j = m + 1.
"""

from sympy import Add, Expr, Poly, Symbol, symbols

from exactstats.symbolic.climatology import linear_variance
from proofs._algebra import equal


def weight(i: int) -> Symbol:
    return Symbol(f"k{i}", real=True)


def covariance(i: int, j: int) -> Expr:
    product = Symbol(f"s{i}", positive=True) * Symbol(f"s{j}", positive=True)
    return product if i == j else product * Symbol(f"r{i}_{j}", real=True)


def expectation(square: Expr, deviations: list[Symbol]) -> Expr:
    """Replace each product of two deviations by their covariance."""
    return Add(
        *(
            factor * covariance(*(i for i, power in enumerate(powers, 1) for _ in range(power)))
            for powers, factor in Poly(square, *deviations).terms()
        )
    )


def is_the_variance(claimed: Expr, size: int) -> bool:
    deviations = list(symbols(f"d1:{size + 1}"))
    function = Add(*(weight(i) * d for i, d in enumerate(deviations, 1)))
    return bool((claimed - expectation(function**2, deviations)).expand() == 0)


def test_the_step_for_all_m() -> None:
    # The first of two series stands for the sum so far, with the weight 1.
    so_far, following = symbols("so_far following")
    added = (so_far + weight(2) * following) ** 2 - so_far**2
    step = (linear_variance(2) - linear_variance(1)).subs(weight(1), 1)
    assert equal(expectation(added, [so_far, following]), step)


def test_the_explicit_forms() -> None:
    assert all(is_the_variance(linear_variance(size), size) for size in range(1, 9))


def test_control_a_cross_term_without_its_standard_deviations() -> None:
    r = Symbol("r1_2", real=True)
    assert not is_the_variance(linear_variance(2).subs(r, r * r / covariance(1, 2)), 2)
