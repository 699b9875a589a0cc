"""The dispersion statistic is Pearson's chi-squared for equal cells.

Theorem. For n counts with a total T > 0 and mean m, Thom's n sum(x²)/T - T is sum((x - m)²)/m. If
the counts are independent and Poisson with one mean, then given T they are multinomial with equal
chances, whatever that mean is, and the statistic has the mean n - 1 exactly. Holds for all n and T.

Not shown. That Pearson's statistic tends to chi-squared on n - 1 degrees of freedom as T grows.

Proof. Each (x - m)²/m is a quadratic in x, whose powers add to n, T and the sum of squares. The
total of the other n - 1 counts is Poisson, so dividing the joint chance by that of T leaves a
binomial with the chance 1/n. The same holds in turn for each further count, given what is left,
which is the multinomial. The binomial's generating function gives the mean of x².
"""

from sympy import Expr, Poly, Symbol, binomial

from exactstats.symbolic.definitions import definition
from exactstats.symbolic.estimators import dispersion_statistic, mean, n, squares, total, x, z
from proofs._algebra import equal

STATISTIC = dispersion_statistic()


def is_pearsons(statistic: Expr) -> bool:
    second, first, constant = Poly((x - total / n) ** 2 / (total / n), x).all_coeffs()
    return equal(statistic, second * squares + first * total + constant * n)


def conditional_mean(statistic: Expr) -> Expr:
    generator = (1 + (z - 1) / n) ** total
    square = (z * generator.diff(z)).diff(z).subs(z, 1)
    assert statistic.diff(squares, 2) == 0
    return statistic.subs(squares, n * square)


def test_the_two_forms() -> None:
    assert is_pearsons(STATISTIC)


def test_a_count_is_binomial_given_the_total() -> None:
    law = definition("poisson")
    rest, others = Symbol("rest", integer=True, nonnegative=True), Symbol("others", positive=True)

    def chance(count: Expr, years: Expr | int) -> Expr:
        return law.density.subs({law.variable: count, law.parameters[0]: years * mean})

    share = 1 / (others + 1)
    assert equal(
        chance(x, 1) * chance(rest, others) / chance(x + rest, others + 1),
        binomial(x + rest, x) * share**x * (1 - share) ** rest,
    )


def test_the_mean_is_the_degrees_of_freedom() -> None:
    assert equal(conditional_mean(STATISTIC), n - 1)


def test_control_a_factor_of_n_less_1() -> None:
    assert not is_pearsons(STATISTIC.subs(n, n - 1))
    assert not equal(conditional_mean(STATISTIC.subs(n, n - 1)), n - 1)
