"""Designs past the exact layer's limits, and the sparse method that float64 then uses."""

import numpy as np
import pytest
from scipy import stats

from exactstats import PrecisionError, exact, numeric
from exactstats.analyses.anova.numeric import factorial
from exactstats.analyses.result import values_of


def test_two_thousand_levels_agree_with_scipy():
    y = np.random.default_rng(0).normal(size=(2000, 3))
    result = numeric.anova(y.ravel(), np.repeat(range(2000), 3))
    assert result.terms[0].f == pytest.approx(stats.f_oneway(*y).statistic, rel=1e-11)
    assert [mean.adjusted_mean for mean in result.means] == pytest.approx(y.mean(axis=1))


def test_each_layer_has_its_limits():
    with pytest.raises(PrecisionError, match=r"limit of 500 levels.*--numeric"):
        exact.anova(range(600), range(600))
    with pytest.raises(PrecisionError, match=r"20,000 rows and 150 levels.*--numeric"):
        exact.anova(range(151), range(151), family="poisson")
    with pytest.raises(PrecisionError, match="limit of 5,000 levels"):
        numeric.anova(range(5001), range(5001))
    with pytest.raises(PrecisionError, match="200,000 rows and 1,500 levels"):
        numeric.anova(range(1501), range(1501), family="poisson")


@pytest.mark.parametrize(
    ("terms", "options"),
    [
        ("a*b,c", {"contrasts": "c"}),
        ("a,a:b,c", {"error": "a:b", "contrasts": "a"}),
        ("a,b,c", {"family": "poisson"}),
        ("a,b,c", {"family": "binomial", "trials": [9, 12] * 30}),
    ],
)
@pytest.mark.parametrize("zeros", [False, True], ids=["inside", "on the boundary"])
def test_the_sparse_method_agrees_with_the_exact_layer(monkeypatch, terms, options, zeros):
    monkeypatch.setattr(factorial, "_DENSE_WORK", 0)
    rng = np.random.default_rng(2)
    factors = {name: rng.integers(size, size=60) for name, size in {"a": 4, "b": 7, "c": 3}.items()}
    y = rng.integers(1, 9, size=60) * ((factors["a"] > 0) | (not zeros))
    results = [layer.anova(y, factors, terms=terms, **options) for layer in (exact, numeric)]
    for proved, rough in zip(*map(values_of, results), strict=True):
        if isinstance(rough, float):
            assert rough == pytest.approx(float(proved), rel=1e-9, abs=1e-11)
        else:
            assert rough == proved
