"""The GEV, the lognormal and Pearson's Type III, against SciPy, mpmath and R."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import differentiate, optimize, special, stats

from exactstats import DomainError, exact, numeric
from exactstats.analyses.fit.exact import generalised

LAYERS = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])
FLOODS = [41, 52, 44, 47, 39, 58, 45, 43, 71, 49, 36, 55, 46, 63, 42, 50, 88, 48, 40, 53, 34, 57]
FLOODS += [44, 61, 38]
Y = np.array(FLOODS, float)
FEW = {"quantiles": (), "return_periods": 100}


def estimates(fit, *names):
    return [float(getattr(fit, name).estimate) for name in names]


def assert_is(fit, law, back=lambda x: x, forward=lambda x: x):
    """Probabilities, levels and the test of fit are those of SciPy's `law`."""
    (level,), (chance,) = fit.return_levels, fit.probabilities
    found = [level.value, chance.below, chance.above]
    expected = [back(law.ppf(0.99)), law.cdf(forward(60)), law.sf(forward(60))]
    assert list(map(float, found)) == pytest.approx(expected, rel=1e-6)
    counts = np.histogram(law.cdf(forward(Y)), np.linspace(0, 1, 6))[0]
    assert [cell.observed for cell in fit.goodness.cells] == counts.tolist()


def moments(fit):
    law = fit.population
    third = float(law.central_moments[1].value) / float(law.variance) ** 1.5
    return [float(law.mean), float(law.variance), third]


def mode(density, near):
    return optimize.minimize_scalar(lambda x: -density(x), (near - 1, near)).x


@LAYERS
def test_the_gev_agrees_with_scipy(layer):
    fit = layer.fit(FLOODS, dist="genextreme", at=60, moments=3, **FEW)
    tight = {"xtol": 1e-10, "ftol": 1e-13}
    best = optimize.fmin(stats.genextreme.nnlf, [0, 45, 8], (Y,), disp=0, **tight)
    law = stats.genextreme(*best)
    assert estimates(fit, "shape", "location", "scale") == pytest.approx(best, rel=1e-6)
    assert_is(fit, law)
    assert (fit.goodness.df, float(fit.log_likelihood)) == (1, pytest.approx(law.logpdf(Y).sum()))
    assert moments(fit) == pytest.approx(law.stats("mvs"), rel=1e-6)
    assert float(fit.population.modes[0]) == pytest.approx(mode(law.pdf, 44), rel=1e-6)
    mirrored = layer.fit(-Y, dist="gev", minima=True, at=-60, **FEW)
    assert float(mirrored.return_levels[0].upper) == pytest.approx(
        -float(fit.return_levels[0].lower)
    )
    assert float(mirrored.probabilities[0].below) == pytest.approx(law.sf(60), rel=1e-6)
    assert float(mirrored.population.mean) == pytest.approx(-law.mean(), rel=1e-6)


def test_the_gev_and_its_errors_to_thirty_digits():
    def height(c, m, s):
        rests = [1 - c * (x - m) / s for x in FLOODS]
        return sum((1 / c - 1) * mpmath.log(r) - r ** (1 / c) - mpmath.log(s) for r in rests)

    def level(c, m, s):
        return m + s * (1 - (-mpmath.log(mpmath.mpf(99) / 100)) ** c) / c

    units = np.eye(3, dtype=int)
    with mpmath.workdps(45):
        score = [lambda *p, u=u: mpmath.diff(height, p, u.tolist()) for u in units]
        best = tuple(mpmath.findroot(score, (-0.17, 44, 7.5)))
        bends = [[-mpmath.diff(height, best, (u + v).tolist()) for u in units] for v in units]
        slopes = mpmath.matrix([mpmath.diff(level, best, u.tolist()) for u in units])
        error = mpmath.sqrt((slopes.T * mpmath.matrix(bends) ** -1 * slopes)[0])
    fit = exact.fit(FLOODS, dist="genextreme", digits=30, **FEW)
    found = fit.shape.estimate, fit.return_levels[0].standard_error
    assert [str(x) for x in found] == [
        mpmath.nstr(x, 30, strip_zeros=False) for x in (best[0], error)
    ]
    rough = numeric.fit(FLOODS, dist="genextreme", **FEW).return_levels[0].standard_error
    assert rough == pytest.approx(float(error), rel=1e-11)


def test_fort_collins(reference, answer):
    """R's extRemes gives 5.10."""
    path = reference / "series" / "fort_collins_daily.csv"
    fit = answer(f"fit {path} --y Prec --yearly max --dist genextreme --digits 3")
    assert fit["return_levels"][-1]["value"] == "5.10"


@LAYERS
def test_a_gev_near_gumbel_or_with_no_maximum(layer):
    y = stats.gumbel_r.ppf(np.arange(0.5, 80) / 80).round(3)
    best = optimize.fmin(stats.genextreme.nnlf, [0.1, 0, 1], (y,), disp=0, xtol=1e-10, ftol=1e-13)
    assert abs(best[0]) < 0.01
    assert estimates(layer.fit(y, dist="gev", **FEW), "shape") == pytest.approx(best[:1], abs=1e-7)
    fit = layer.fit([1, 7, 9, 9.6, 9.8, 9.9, 10], dist="genextreme")
    assert (fit.shape, fit.return_levels) == (None, ())
    assert "no local maximum" in fit.reason
    bounded = stats.genextreme.ppf(np.arange(0.5, 40) / 40, 0.6).round(3)
    fit = layer.fit(bounded, dist="genextreme", at=9, **FEW)
    assert "usual errors and limits do not hold" in fit.notes[0]
    assert fit.probabilities[0].above == 0


def test_a_start_outside_the_support_proves_nothing(monkeypatch):
    """It is the maximum for all the values but the least, which lies beyond its bound."""
    search = generalised.searched
    monkeypatch.setattr(generalised, "searched", lambda x, counts: search(x[1:], counts[1:]))
    with pytest.raises(ArithmeticError, match="no maximum could be proved"):
        exact.fit([-50, *FLOODS], dist="genextreme")


@LAYERS
def test_the_lognormal(layer):
    fit = layer.fit(FLOODS, dist="lognorm", at=60, moments=3, **FEW)
    shape, _, scale = stats.lognorm.fit(Y, floc=0)
    law = stats.lognorm(shape, 0, scale)
    assert estimates(fit, "shape", "scale") == pytest.approx([shape, scale])
    assert_is(fit, law)
    assert moments(fit) == pytest.approx(law.stats("mvs"), rel=1e-6)
    assert float(fit.log_likelihood) == pytest.approx(law.logpdf(Y).sum())
    reach = stats.norm.ppf(0.975) * shape * math.sqrt((1 + stats.norm.ppf(0.99) ** 2 / 2) / 25)
    assert float(fit.return_levels[0].upper) == pytest.approx(law.ppf(0.99) * math.exp(reach))


@LAYERS
@pytest.mark.parametrize("side", [1, -1])
def test_pearson_by_moments_and_its_errors_by_the_delta_method(layer, side):
    y = Y if side > 0 else 110 - Y
    fit = layer.fit(y, dist="pearson3", at=60, moments=3, **FEW)
    skew, mean, scale = stats.skew(y, bias=False), y.mean(), y.std(ddof=1)
    law = stats.pearson3(skew, mean, scale)
    assert estimates(fit, "skew", "location", "scale") == pytest.approx([skew, mean, scale])
    assert moments(fit) == pytest.approx([mean, scale**2, skew])
    assert float(fit.probabilities[0].below) == pytest.approx(law.cdf(60))
    assert float(fit.return_levels[0].value) == pytest.approx(law.ppf(0.99))
    assert float(fit.population.modes[0]) == pytest.approx(mean - scale * skew / 2)
    assert float(fit.log_likelihood) == pytest.approx(law.logpdf(y).sum())
    wide = layer.fit([*y, 55 + side * 90], dist="pearson3", **FEW)
    outside = np.isinf(stats.pearson3.logpdf(y, *estimates(wide, "skew", "location", "scale")))
    assert wide.log_likelihood is None
    assert f"{outside.sum()} values lie beyond the bound" in wide.notes[0]

    def level(raw):
        variance, third = raw[1] - raw[0] ** 2, raw[2] - 3 * raw[0] * raw[1] + 2 * raw[0] ** 3
        return stats.pearson3.ppf(0.99, third / variance**1.5, raw[0], np.sqrt(variance))

    shape, standard = 4 / skew**2, np.polynomial.Polynomial([-2 / skew, skew / 2])
    raw = [(standard**r).coef @ special.poch(shape, np.arange(r + 1)) for r in range(7)]
    covariance = [[raw[i + j] - raw[i] * raw[j] for i in (1, 2, 3)] for j in (1, 2, 3)]
    slopes = differentiate.jacobian(level, np.array(raw[1:4]), initial_step=0.02).df
    error = scale * math.sqrt(slopes @ covariance @ slopes / len(y))
    assert float(fit.return_levels[0].standard_error) == pytest.approx(error, rel=1e-5)


@LAYERS
def test_log_pearson(layer):
    fit, logs = layer.fit(FLOODS, dist="logpearson3", at=60, **FEW), np.log10(Y)
    parameters = stats.skew(logs, bias=False), logs.mean(), logs.std(ddof=1)
    law = stats.pearson3(*parameters)
    assert estimates(fit, "skew", "log_location", "log_scale") == pytest.approx(parameters)
    assert_is(fit, law, lambda u: 10**u, np.log10)

    def density(x):
        return law.pdf(np.log10(x)) / (x * math.log(10))

    mean, square = (law.expect(lambda u, r=r: 10 ** (r * u), lb=law.ppf(0), ub=6) for r in (1, 2))
    found = [fit.log_likelihood, fit.population.variance, fit.population.modes[0]]
    expected = [np.log(density(Y)).sum(), square - mean**2, mode(density, 44)]
    assert list(map(float, found)) == pytest.approx(expected, rel=1e-6)


@LAYERS
@pytest.mark.parametrize("nudge", [0, Fraction(1, 10**9)])
def test_pearson_with_no_skew_is_normal(layer, nudge):
    fit = layer.fit([1, 2, 3 + nudge], dist="pearson3", at=3, **FEW)
    (level,), z = fit.return_levels, stats.norm.ppf(0.99)
    error = math.sqrt((1 + z * z / 2 + (z * z - 1) ** 2 / 6) / 3)
    found = [level.value, level.standard_error, fit.probabilities[0].below, fit.log_likelihood]
    expected = [2 + z, error, stats.norm.cdf(1), stats.norm.logpdf([-1, 0, 1]).sum()]
    assert list(map(float, found)) == pytest.approx(expected)
    assert float(layer.fit([1, 10, 100], dist="logpearson3", **FEW).skew.estimate) == 0


@LAYERS
def test_what_cannot_be_fitted(layer):
    assert "three values" in layer.fit([1, 2], dist="logpearson3").reason
    assert layer.fit([2, 2, 2], dist="genextreme").limiting_model == "point mass"
    with pytest.raises(DomainError, match="its likelihood is unbounded"):
        layer.fit(FLOODS, dist="pearson3", method="ml")
    with pytest.raises(DomainError, match="value 1"):
        layer.fit([0, 1, 2], dist="lognorm")


@pytest.mark.parametrize("dist", ["gev --minima --numeric", "logpearson3 --numeric"])
def test_plots(answer, tmp_path, dist):
    answer(f"fit paper:thom_reykjavik --y precipitation --dist {dist} --plot {tmp_path}/p.svg")
    assert "<svg" in (tmp_path / "p.svg").read_text()
