"""The degrees of freedom that lots with small expectations take off."""

import csv

import numpy as np
import pytest
from scipy import stats

from exactstats import DomainError, exact, numeric
from exactstats.papers import dataset
from exactstats.papers.ledger import columns

both_layers = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])


def expected_counts(y, dose, group):
    """For lots of 10, by scoring; then Pearson's chi-squared, the slope and its variance."""
    x = np.column_stack([np.equal.outer(group, np.unique(group)), np.log10(dose)])
    beta = np.zeros(x.shape[1])
    for _ in range(40):
        p, density = stats.norm.cdf(x @ beta), stats.norm.pdf(x @ beta)
        rate = density / (p * (1 - p))
        inverse = np.linalg.inv(x.T * (10 * density * rate) @ x)
        beta += inverse @ x.T @ ((y - 10 * p) * rate)
    return 10 * p, np.sum((y - 10 * p) ** 2 / (10 * p * (1 - p))), beta[-1], inverse[-1, -1]


@both_layers
def test_the_toads(layer):
    data = columns(dataset("bliss_toads"))
    y, dose = (np.array(data[name], dtype=float) for name in ("positive", "dose"))
    month = np.array([list(dict.fromkeys(data["month"])).index(m) for m in data["month"]])
    expected, pearson, _, _ = expected_counts(
        y, dose, month + 12 * (np.array(data["year"]) > "1952")
    )
    rarer = np.minimum(expected, 10 - expected)
    assert (sum(rarer < 0.5), sum(rarer < 0.54)) == (6, 10)
    # His own ten are those below 0.5 on his provisional curve.
    angle, x = month * np.pi / 6, np.log10(dose) - np.log10(dose).mean()
    provisional = 4.9751 + 0.5327 * np.cos(angle) - 0.2693 * np.sin(angle) + 5.704 * x
    assert sum(10 * stats.norm.sf(abs(provisional - 5)) < 0.5) == 10
    result = layer.probit(
        y, dose=dose, trials=10, group=data["year"], time=month, period=12, min_expected="0.54"
    )
    # With ten lots taken off, these are the paper's.
    tests = result.linearity, result.parallelism, result.curve, result.total
    assert (result.sparse_lots, *(test.df for test in tests)) == (10, 38, 23, 21, 82)
    assert float(result.fit.p_value) == pytest.approx(stats.chi2.sf(pearson, 61), abs=1e-8)
    for test in tests:
        tail = stats.chi2.sf(float(test.chi_squared), test.df)
        assert float(test.p_value) == pytest.approx(tail, abs=1e-7)


@both_layers
def test_heterogeneity_uses_what_is_left(layer):
    y, dose = np.array([0, 2, 1, 8, 7, 10]), [1, 4, 6, 10, 16, 60]
    expected, pearson, slope, variance = expected_counts(y, dose, [0] * 6)
    assert (sum(expected < 0.5), sum(expected > 9.5)) == (1, 1)
    result = layer.probit(y, dose=dose, trials=10, min_expected=0.5, heterogeneity=True)
    g = stats.t.isf(0.025, 2) ** 2 * variance * pearson / 2 / slope**2
    found = float(result.heterogeneity), float(result.fieller_g)
    assert found == pytest.approx((pearson / 2, g), rel=1e-7)
    with pytest.raises(DomainError, match="leave no degrees of freedom"):
        layer.probit(y, dose=dose, trials=10, min_expected=6, heterogeneity=True)
    spent = layer.probit(y, dose=dose, trials=10, min_expected=6).fit
    assert (spent.df, spent.p_value, spent.deviance_p_value) == (0, None, None)
    assert float(spent.chi_squared) == pytest.approx(pearson, rel=1e-7)


@both_layers
def test_a_tie_is_not_below(layer):
    def count(y, least):
        dose = [2**n for n in range(len(y))]
        return layer.probit(y, dose=dose, trials=10, min_expected=least).sparse_lots

    # The first line meets every proportion. The second is symmetric, so its middle lot expects 5.
    assert (count([1, 5, 9], 1), count([1, 5, 9], "1.000001")) == (0, 2)
    assert (count([1, 4, 5, 6, 9], 5), count([1, 4, 5, 6, 9], "5.000001")) == (4, 5)
    assert (count([1, 5, 9], None), count([0, 0, 10], 1)) == (None, None)
    if layer is exact:
        assert count([1, 5, 9], f"1.{'0' * 60}1") == 2
    with pytest.raises(DomainError, match="min_expected"):
        count([1, 5, 9], 0)


def test_the_command(cli, tmp_path):
    (tmp_path / "a.csv").write_text("dose,y\n1,0\n4,2\n6,1\n10,8\n16,7\n60,10\n")
    line = "probit --y y --dose dose --trials 10 --min-expected 0.5 --format csv"
    (row,) = csv.DictReader(cli(line, tmp_path / "a.csv").out.splitlines())
    assert row["fit_df"] == "2"
