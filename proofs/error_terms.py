"""The error terms, Satterthwaite's degrees of freedom and the variance components.

Theorem. In each table of `mean_squares`, a row's `error` is a linear combination of other rows, and
has the expectation that the row has when its own terms are 0. A `component` has the variances of
the row's terms for its expectation. If the mean squares are independent multiples of chi-squared,
the multiple of a chi-squared with `effective_df` has the error's mean and variance. For a harmonic
these are Bliss's Eqs. 12 and 13. Holds for all k and f; checked exactly for up to 3 harmonics.

Proof. Expectation is linear, so put each row's expectation for its mean square. A mean square of
expectation V on n degrees of freedom has the variance 2 V^2 / n, and independent variances add.
"""

from itertools import accumulate

import pytest
from sympy import Expr, Poly, Symbol

from exactstats.symbolic.mean_squares import Table, blocks, latin_square, one_way, periodic
from proofs._algebra import equal

TABLES = {
    "one harmonic": lambda: periodic(1),
    "two": lambda: periodic(2),
    "one, pooled": lambda: periodic(1, pooled=[1]),
    "three, with trends and pooling": lambda: periodic(3, pooled=[3], trends=2),
    "one-way": lambda: one_way(random=["treatments"]),
    "blocks": blocks,
    "Latin square": latin_square,
}


def expected(combination: Expr, table: Table) -> Expr:
    assert Poly(combination, *(row.mean_square for row in table.values())).is_linear
    return combination.xreplace({row.mean_square: row.expectation for row in table.values()})


def is_the_error(claimed: Expr, table: Table, name: str) -> bool:
    row = table[name]
    null = row.expectation.xreplace({term[0]: 0 for term in row.terms})
    return not claimed.has(row.mean_square) and equal(expected(claimed, table), null)


def has_the_variance(df: Expr, error: Expr, table: Table) -> bool:
    parts = ((error.expand().coeff(r.mean_square) * r.mean_square, r.df) for r in table.values())
    return equal(2 * error**2 / df, sum(2 * part**2 / n for part, n in parts))


@pytest.mark.parametrize("design", TABLES)
def test_every_row_for_all_k_and_f(design: str) -> None:
    table = TABLES[design]()
    for name, row in table.items():
        error = table.error(name)
        if name == "residual":
            assert error is None
        else:
            assert is_the_error(error, table, name)
            assert has_the_variance(table.effective_df(error), error, table)
        if variances := [term.variance for term in row.terms if hasattr(term, "variance")]:
            assert equal(expected(table.component(name), table), sum(variances))


def test_the_degrees_of_freedom_of_any_combination() -> None:
    table = periodic(2)
    parts = [Symbol(f"weight_{name}") * row.mean_square for name, row in table.items()]
    for error in accumulate(parts[-4:]):
        assert has_the_variance(table.effective_df(error), error, table)


def test_equations_12_and_13() -> None:
    table = periodic(2)
    v4, v5, v7 = (table[name] for name in ("scatter", "interaction_1", "residual"))
    error = v4.mean_square + v5.mean_square - v7.mean_square
    df = error**2 / sum(row.mean_square**2 / row.df for row in (v4, v5, v7))
    assert equal(table.error("harmonic_1"), error)
    assert equal(table.effective_df(error), df)


def test_control_the_interaction_alone_and_degrees_of_freedom_that_add() -> None:
    table = periodic(2)
    assert not is_the_error(table["interaction_1"].mean_square, table, "harmonic_1")
    added = table["scatter"].df + table["interaction_1"].df
    assert not has_the_variance(added, table.error("harmonic_1"), table)
