"""Against R's `lm` on real series, and against mpmath and SciPy where R has nothing to compare."""

import csv
import math
import random
import shutil
import subprocess

import mpmath
import numpy as np
import pytest
from scipy import stats

from exactstats import exact, numeric

# The columns of time, response and replicate; the period; the transform.
SERIES = {
    "nottem": ("month", "temp_f", "year", 12, "identity"),
    "ldeaths": ("month", "deaths", "year", 12, "log"),
    "ibex_rumen_temp": ("hours", "temp_c", None, 24, "identity"),
    "mood_extraverts": ("hour", "positive_affect", "subject", 24, "identity"),
}

SCRIPT = """
d <- read.csv("{path}"); x <- 2 * pi * d${time} / {period}; y <- {transform}(d${y})
h1 <- cbind(cos(x), sin(x)); h2 <- cbind(cos(2 * x), sin(2 * x))
out <- function(...) cat(sprintf("%.17g", c(...)), "\\n")
{body}
"""
COMPLETE = """
r <- factor(d$year); t <- factor(d$month)
out(coef(lm(y ~ h1 + h2)), anova(lm(y ~ r + h1 + h2 + t + r:h1 + r:h2))[, "Sum Sq"])
"""
GENERAL = """
{replicate}
fit <- lm(y ~ h1 + h2 {levels}); s <- coef(summary(fit))[1:5, ]; lost <- drop1(fit, test = "F")
out(s[, 1], s[, 2], confint(fit)[1:5, 1], deviance(fit), lost[-1, "Sum of Sq"], lost[-1, "Pr(>F)"])
"""


def coefficients(curve):
    return [curve.mean, *(part for wave in curve.waves for part in (wave.cosine, wave.sine))]


@pytest.mark.parametrize("name", SERIES)
def test_r(name, reference):
    if not shutil.which("Rscript"):
        pytest.skip("R is not installed")
    (time, y, replicate, period, transform), path = SERIES[name], reference / f"series/{name}.csv"
    body = COMPLETE
    if replicate != "year":
        factor = f"r <- C(factor(d${replicate}), contr.sum)" if replicate else ""
        body = GENERAL.format(replicate=factor, levels="+ r" if replicate else "")
    script = SCRIPT.format(path=path, time=time, period=period, transform=transform, y=y, body=body)
    printed = subprocess.run(["Rscript", "-"], input=script, text=True, capture_output=True)
    assert not printed.returncode, printed.stderr
    rows = list(csv.DictReader(path.read_text().splitlines()))
    for layer in (exact, numeric):
        result = layer.periodic(
            [row[y] for row in rows],
            time=[row[time] for row in rows],
            replicate=replicate and [row[replicate] for row in rows],
            period=period,
            origin=0,
            harmonics=2,
            transform=None if transform == "identity" else transform,
        )
        found, curve = coefficients(result.curve), result.curve
        if result.balanced:
            found += [row.sum_of_squares for row in result.rows[:7]]
        else:
            limits = [curve.mean_limits]
            limits += [each for w in curve.waves for each in (w.limits.cosine, w.limits.sine)]
            found += [each.standard_error for each in limits] + [each.lower for each in limits]
            terms = [
                result.row(s)
                for s in ["harmonic_1", "harmonic_2"] + ["replicates"] * bool(replicate)
            ]
            found += [row.sum_of_squares for row in (result.row("residual"), *terms)]
            found += [row.p_value for row in terms]
        expected = list(map(float, printed.stdout.split()))
        assert list(map(float, found)) == pytest.approx(expected, rel=1e-9, abs=0)


def sample(n, seed):
    rng = random.Random(seed)
    times = [rng.randrange(1600) / 128 for _ in range(n)]
    return times, [round(3 * math.cos(t / 4 - 1) + rng.gauss(0, 0.5), 2) for t in times]


def test_a_fit_with_missing_cells_a_trend_and_a_covariate():
    (times, y), (x, _) = sample(30, 1), sample(30, 2)
    years = np.arange(30) % 4
    result = exact.periodic(
        y, time=times, period=24, origin=0, replicate=years, trend=1, covariate=x
    )
    angles, levels = np.array(times) * math.tau / 24, np.eye(4)[years]
    waves = np.column_stack([np.cos(angles), np.sin(angles)])

    def left(*columns):
        return np.linalg.lstsq(np.column_stack(columns), y)[1][0]

    full, line = left(levels, waves, x), left(np.ones(30), years, waves, x)
    separate = left(levels, levels * waves[:, :1], levels * waves[:, 1:], x)
    expected = {
        "trend_1": left(np.ones(30), waves, x) - line,
        "replicates": line - full,
        "harmonic_1": left(levels, x) - full,
        "covariate": left(levels, waves) - full,
        "residual": full,
        "interaction": full - separate,
        "remainder": separate,
    }
    assert {r.source: float(r.sum_of_squares) for r in result.rows} == pytest.approx(expected)
    assert [row.df for row in result.rows] == [1, 2, 2, 1, 23, 6, 17]


def test_the_limits_that_follow_from_an_ellipse_by_walking_round_it():
    times, y = sample(15, 3)
    angles = np.array(times) * math.tau / 24
    design = np.column_stack([np.ones(15), np.cos(angles), np.sin(angles)])
    fitted, (squares,), *_ = np.linalg.lstsq(design, y)
    spread = np.linalg.inv(design.T @ design)[1:, 1:] * squares / 12 * 2 * stats.f.ppf(0.95, 2, 12)
    walk = np.linspace(0, math.tau, 200_001)
    a, b = fitted[1:, None] + np.linalg.cholesky(spread) @ [np.cos(walk), np.sin(walk)]
    expected = [
        pick(each) for each in (np.hypot(a, b), np.arctan2(b, a)) for pick in (np.min, np.max)
    ]
    joint = exact.periodic(y, time=times, period=24, origin=0).curve.waves[0].limits.joint
    found = [joint.amplitude_lower, joint.amplitude_upper, joint.phase_lower, joint.phase_upper]
    assert list(map(float, found)) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_the_maximum_is_global(seed):
    rng = random.Random(seed)
    y = [rng.randrange(100) for _ in range(17)]
    curve = exact.periodic(y, period=17, harmonics=7).curve
    dense = np.fft.irfft(np.fft.rfft(y)[:8], 170_000) * 10_000
    for found, place in ((curve.maximum, dense.argmax()), (curve.minimum, dense.argmin())):
        assert float(found.time) == pytest.approx(place / 10_000, abs=1e-4)
        assert float(found.value) == pytest.approx(dense[place], abs=1e-5)


def test_f_and_t_on_irrational_degrees_of_freedom():
    y = [3, 9, 14, 8, 1, 5, 13, 25, 11, 2, 1, 6, 9, 8, 4]
    result = exact.periodic(y, replicate=[i // 5 for i in range(15)], error="combined", digits=40)
    row, limits = result.row("harmonic_1"), result.curve.waves[0].limits.cosine
    assert row.error_df.rational is None
    with mpmath.workdps(60):
        n, f = row.error_df.mpf, row.f.mpf
        t = (limits.upper.mpf - limits.lower.mpf) / 2 / limits.standard_error.mpf
        tail = mpmath.betainc(n / 2, 1, 0, n / (n + 2 * f), regularized=True)
        outside = mpmath.betainc(n / 2, 0.5, 0, n / (n + t * t), regularized=True)
        assert abs(tail / row.p_value.mpf - 1) < 1e-37
        assert abs(20 * outside - 1) < 1e-37


def test_shapes_and_ranks():
    y = np.random.default_rng(0).integers(0, 50, (6, 5))
    found = exact.periodic(y.ravel(), replicate=np.arange(30) // 5, normality=True).normality
    shapes = [[float(t.shape.skewness), float(t.shape.kurtosis)] for t in found.times]
    expected = np.transpose([stats.skew(y, bias=False), stats.kurtosis(y, bias=False)])
    assert np.array(shapes) == pytest.approx(expected)
    residuals = y - np.fft.irfft(np.fft.rfft(y)[:, :2], 5)
    ranked = np.sort(residuals, axis=0).mean(axis=1)
    assert [float(rank.residual) for rank in found.ranks] == pytest.approx(ranked)
    assert float(found.shape.skewness) == pytest.approx(stats.skew(residuals.ravel(), bias=False))
