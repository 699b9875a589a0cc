"""What Thom says in passing in his sections 2.1, 2.3 and 3.1.1, and at the head of chapter 3."""

import math

import numpy as np
import pytest
from scipy import stats

from exactstats import DomainError, exact, numeric
from exactstats.errors import CallError

LAYERS = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])
Y = [41, 52, 44, 47, 39, 58, 45, 43, 71, 49]


@LAYERS
def test_the_probability_between_two_values(layer):
    pairs = [(40, 50), (300, 310), (-210, -200)]
    law = stats.norm(np.mean(Y), np.std(Y, ddof=1))
    expected = [law.cdf(50) - law.cdf(40), law.sf(300) - law.sf(310), law.cdf(-200) - law.cdf(-210)]
    found = [float(p.probability) for p in layer.fit(Y, between=pairs).between]
    assert found == pytest.approx(expected, rel=1e-7, abs=0)
    (counts,) = layer.fit(Y, dist="poisson", between=(44, 46)).between
    assert float(counts.probability) == pytest.approx(stats.poisson.pmf([45, 46], 48.9).sum())
    inside, beyond = layer.describe(Y, between=[41, 46, 50, 99]).between
    assert (float(inside.probability), beyond.probability) == (pytest.approx(3.5 / 11), None)
    for bad in ([1], [2, 1]):
        with pytest.raises(DomainError, match="in pairs"):
            layer.fit(Y, between=bad)


@LAYERS
def test_the_gap_between_the_gamma_and_the_normal(layer):
    fit = layer.fit(Y, dist="gamma", normal_gap=["0.002", "0.02", "0.04", 1, 12], quantiles=())
    shape, _, scale = stats.gamma.fit(Y, floc=0)
    for row in fit.normal_gaps:
        law = stats.gamma(shape * float(row.periods), 0, scale)
        x = np.append(law.ppf(np.linspace(0, 1, 20001)[1:-1]), 0)
        gaps = law.cdf(x) - stats.norm.cdf(x, law.mean(), law.std())
        place = np.abs(gaps).argmax()
        assert float(row.gap) == pytest.approx(gaps[place], rel=1e-6)
        assert float(row.at) == pytest.approx(x[place], abs=law.std() / 1000)
    with pytest.raises(DomainError, match="no zeros"):
        layer.fit([0, *Y], dist="gamma", normal_gap=1)


@LAYERS
def test_efficiencies_agree_with_simulation(layer):
    draws = np.random.default_rng(0).normal(size=(4000, 201))
    distances = np.abs(draws - draws.mean(1, keepdims=True)).mean(1) * math.sqrt(math.pi / 2)
    spreads = np.std([draws.mean(1), np.median(draws, 1), draws.std(1), distances], axis=1)
    y = (draws[0] / draws[0].std(ddof=1)).round(6)
    rows = layer.describe(y, efficiency=True, ranks=2).efficiencies
    assert [float(row.standard_error) for row in rows] == pytest.approx(spreads, rel=0.03)
    efficiencies = [1, 2 / math.pi, 1, 1 / (math.pi - 2)]
    assert [float(row.efficiency) for row in rows] == pytest.approx(efficiencies)
    assert [201 / float(row.count) for row in rows] == pytest.approx(efficiencies)
    assert float(rows[3].estimate) == pytest.approx(distances[0] / draws[0].std(ddof=1), rel=1e-5)


@LAYERS
def test_the_confidence_of_the_mean_of_exponential_values(layer):
    """Their total is a gamma variable. The series errs by a term in 1/n**2."""
    n, z = 300, stats.norm.ppf(0.95)
    effect = layer.describe(range(n), skewness=2, kurtosis=6, confidence="0.9", ranks=2).skew_effect
    true = np.diff(stats.gamma.cdf([n - z * n**0.5, n + z * n**0.5], n))[0]
    assert float(effect.known_sd) - 0.9 == pytest.approx(true - 0.9, rel=0.01)
    assert float(effect.at_centre) == pytest.approx(stats.gamma.cdf(n, n) - 0.5, rel=1e-3)
    effect = layer.describe(range(30), skewness=2, kurtosis=6, confidence="0.9").skew_effect
    assert f"{float(effect.thom):.3f}" == "0.901"
    draws = np.random.default_rng(0).exponential(size=(100_000, 100))
    covered = np.mean(abs(draws.mean(1) - 1) < stats.t.isf(0.05, 99) * draws.std(1, ddof=1) / 10)
    effect = layer.describe(range(100), skewness=2, kurtosis=6, confidence="0.9").skew_effect
    assert float(effect.student) == pytest.approx(covered, abs=0.003)
    own = layer.describe(Y, skew_effect=True)
    assert float(own.skew_effect.kurtosis) == float(own.shape.kurtosis)
    assert layer.describe([1, 2], skewness=9, kurtosis=99).skew_effect.student is None


@LAYERS
@pytest.mark.parametrize("side", [1, -1])
def test_a_distribution_carried_through_a_line(layer, side):
    x, y = Y[:5], side * np.array([10, 14, 11, 13, 9])
    found = layer.regress(y, x, dist="gamma", record=[*Y, None], quantiles="0.9").carried
    line, law = stats.linregress(x, y), stats.gamma(*stats.gamma.fit(Y, floc=0))
    scatter = np.sum((y - line.intercept - line.slope * np.array(x)) ** 2) / 3
    level = line.intercept + line.slope * law.ppf(0.9 if side > 0 else 0.1)
    sd = abs(line.slope) * law.std()
    expected = [level, line.intercept + line.slope * law.mean(), sd, math.sqrt(sd**2 + scatter)]
    ours = [found.quantiles[0].y, found.mean, found.standard_deviation, found.total_sd]
    assert (found.n, list(map(float, ours))) == (10, pytest.approx(expected))
    with pytest.raises(CallError, match="straight line"):
        layer.regress(y, x, dist="gamma", degree=2)
    with pytest.raises(DomainError, match="for this distribution, x must be"):
        layer.regress(y, x, dist="gamma", record=[-1, 2])


def test_the_commands(answer, cli, file):
    path = file("x,y\n1,3\n2,5\n3,7\n6,\n")
    found = answer(f"regress {path} --y y --x x --dist normal --quantiles 0.5")["carried"]
    assert (found["n"], found["quantiles"][0]["y"]) == (4, "7")
    for line in (
        "describe --efficiency --skew-effect --between 62,125",
        "fit --dist gamma --normal-gap 1,12 --between 62,125",
    ):
        out = cli(f"{line} paper:thom_geneva --y precipitation --format csv").out
        assert "\nbetween," in out
    path = file("s,x,y\n" + "".join(f"{s},{x},{x * x}\n" for s in "ab" for x in (1, 2, 3)))
    for line, heading in (
        ("describe --efficiency", "median_standard_error"),
        ("fit --dist gamma --normal-gap 2", "periods_2_gap"),
        ("regress --x x --dist normal --quantiles 0.5", "quantile_0.5_y"),
    ):
        assert heading in cli(f"{line} {path} --y y --by s --numeric --format csv").out
