"""Benjamini and Hochberg's q-values in both layers."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, fmpq
from scipy.stats import false_discovery_control

from exactstats import exact, numeric
from exactstats.analyses.many.exact.q_values import Binary, bracket, q_values
from exactstats.analyses.many.numeric import q_values as rough_q_values
from exactstats.proved.figures import Rounder, Undecided


def by_definition(p_values):
    def term(t):
        return len(p_values) * t / sum(p <= t for p in p_values)

    return [min(term(t) for t in p_values if t >= p) for p in p_values]


def proved(p_values, digits=8):
    return q_values([bracket(p, digits) for p in p_values], Rounder(digits))


@pytest.mark.parametrize("seed", range(5))
def test_rational_p_values_give_rational_q_values(seed):
    random = np.random.default_rng(seed)
    p_values = [Fraction(int(k), 60) ** 2 for k in random.integers(0, 61, 40)]
    found = proved([Rounder(8)(fmpq(*p.as_integer_ratio())) for p in p_values])
    assert [q.rational for q in found] == by_definition(p_values)
    floats = list(map(float, p_values))
    assert rough_q_values(floats) == pytest.approx(false_discovery_control(floats), rel=1e-14)


def test_q_values_come_from_the_true_p_values_and_not_the_printed_ones():
    points = ["3", "1.5", "2", "2", "0.1"]
    long = [Fraction(exact.norm.sf(x, digits=80).decimal) for x in points]
    for digits in (1, 2, 50):
        found = proved([exact.norm.sf(x, digits=digits) for x in points], digits)
        wanted = [Rounder(digits)(fmpq(*q.as_integer_ratio())) for q in by_definition(long)]
        assert list(map(str, found)) == list(map(str, wanted))
        assert list(map(float, found)) == list(map(float, wanted))


def test_a_q_value_spans_both_ends_of_its_p_value():
    # Twice 0.0625 is a tie at two digits, and this p-value may lie on either side of it.
    doubtful, other = Undecided("0.0625", "1e-20"), Rounder(2)(fmpq(9, 10))
    first, second = proved([doubtful, other], 2)
    assert isinstance(first, Undecided)
    assert abs(Decimal(first.middle) - Decimal("0.125")) + Decimal("2e-20") <= Decimal(first.radius)
    assert str(second) == "0.90"


def test_an_unknown_p_value_leaves_open_only_the_q_values_that_it_can_change():
    known = [Rounder(3)(fmpq(1, 100)), Rounder(3)(fmpq(1))]
    low, last, unknown = proved([*known, Undecided("0", "inf")], 3)
    assert isinstance(low, Undecided)  # It is 0.015 if the other is below it, and at most 0.03.
    assert arb(low.middle, low.radius).contains(arb("0.0225 +/- 0.00749"))
    assert isinstance(unknown, Undecided)
    assert str(last) == "1"


def test_p_values_far_below_the_doubles():
    found = proved([exact.norm.sf(x) for x in ("1e5", "0", "2e5")])
    assert str(found[0]) == str(exact.norm.sf("1e5", digits=8) * Fraction(3, 2))
    assert str(found[2]) == str(exact.norm.sf("2e5", digits=8) * 3)


def test_binary_numbers_compare_as_their_values():
    pairs = [(top, bottom) for top in range(18) for bottom in range(1, 18)]
    values = [Fraction(*pair) for pair in sorted(pairs, key=lambda pair: Binary.of(*pair))]
    assert values == sorted(values)


def test_the_layers_agree_with_scipy_on_genes():
    genes = np.random.default_rng(1).normal(size=(12, 9)).round(2)
    genes[:4] += 2 * np.cos(np.arange(9) * 2 * np.pi / 3)
    wanted = false_discovery_control([numeric.gtest(gene).p_value for gene in genes])
    for layer in (exact, numeric):
        found = layer.many("gtest", genes, series_in_rows=True).series
        assert [float(row.values["q_value"]) for row in found] == pytest.approx(wanted, rel=1e-11)
