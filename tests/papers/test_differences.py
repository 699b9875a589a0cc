"""Every figure said to differ is computed again here, with NumPy, SciPy and statsmodels alone."""

from decimal import Decimal
from math import comb

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import integrate, stats

from exactstats.papers import dataset

MONTHS = ["Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb", "Mar", "Apr", "May", "Jun"]


def read(name):
    return pd.read_csv(dataset(name))


def grid(name, k, column=-1):
    return read(f"bliss_{name}").iloc[:, column].to_numpy().reshape(-1, k)


def waves(k, harmonics):
    angle = 2 * np.pi * np.arange(k) / k
    parts = [f(j * angle) for j in range(1, harmonics + 1) for f in (np.cos, np.sin)]
    return np.column_stack([np.ones(k), *parts])


def fisher():
    return {"Full table, n = 5, 1%": 1 - 0.002**0.25}


def balanced(values, factors):
    """The fitted values and the sums of squares of an orthogonal design."""
    effects = {
        name: values.groupby(f).transform("mean") - values.mean() for name, f in factors.items()
    }
    fitted = values.mean() + sum(effects.values())
    return fitted, {n: (e**2).sum() for n, e in (effects | {"error": values - fitted}).items()}


def cochran():
    worms, corn = read("cochran_wireworms"), read("cochran_corn")
    counts = worms.pop("count")
    means = sum(np.sqrt(counts.groupby(worms[name]).transform("mean")) for name in worms)
    roots = np.sqrt(counts).where(counts > 0, (means - 2 * np.sqrt(counts.mean())) / 2)
    for _ in range(2):
        fitted = balanced(roots, worms)[0]
        roots = (fitted + counts / fitted) / 2
    share = corn.pop("percent") / 100
    fitted = balanced(np.arcsin(np.sqrt(share)), corn)[0]
    angles = np.degrees(fitted + (share - np.sin(fitted) ** 2) / np.sin(2 * fitted))
    two, four = balanced(roots, worms)[1], balanced(angles, corn)[1]
    return {
        "Table I, third, row 1 column 4": roots[3],
        "Table I, third, mean of row 1": roots[:5].mean(),
        "Table I, third, mean of column 4": roots[3::5].mean(),
        "Table I, third, mean of treatment K": roots[worms.treatment == "K"].mean(),
        **{f"Table II, {name}, SS": value for name, value in two.items()},
        "Table II, treatment, MS": two["treatment"] / 4,
        "Table II, error, MS": two["error"] / 12,
        "Section 3, chi-squared": 4 * two["error"],
        "Section 3, standard error of a mean": np.sqrt(two["error"] / 60),
        "Table III, second, treatment 1 block 5": angles[4],
        "Table III, second, mean of treatment 1": angles[:6].mean(),
        **{f"Table IV, {name}, SS": value for name, value in four.items()},
        "Table IV, treatment, MS": four["treatment"] / 6,
        "Table IV, error, MS": four["error"] / 30,
        "Section 5, chi-squared": four["error"] * 4 * 36.5 * (np.pi / 180) ** 2,
    }


def lieblein(values):
    """The best linear unbiased estimates, from moments of order statistics found on a grid."""
    m, x = len(values), np.linspace(-4, 26, 3001)
    cdf, pdf = stats.gumbel_r.cdf(x), stats.gumbel_r.pdf(x)

    def density(i):
        return m * comb(m - 1, i) * cdf**i * (1 - cdf) ** (m - 1 - i) * pdf

    means = np.array([integrate.simpson(x * density(i), x=x) for i in range(m)])
    moments = np.diag([integrate.simpson(x * x * density(i), x=x) for i in range(m)])
    for j in range(m):
        for i in range(j):
            gap = j - i - 1
            inner = sum(
                comb(gap, r)
                * (-1) ** r
                * cdf ** (gap - r)
                * integrate.cumulative_simpson(x * pdf * cdf ** (i + r), x=x, initial=0)
                for r in range(gap + 1)
            )
            ways = m * comb(m - 1, j) * j * comb(j - 1, i)
            outer = x * pdf * (1 - cdf) ** (m - 1 - j)
            moments[i, j] = moments[j, i] = ways * integrate.simpson(inner * outer, x=x)
    covariance = moments - np.outer(means, means)
    return sm.GLS(np.sort(values), sm.add_constant(means), sigma=covariance).fit().params


def nearest_runs(n, chance):
    ways = [2 * comb(n - 1, (u - 1) // 2) * comb(n - 1, (u - 2) // 2) for u in range(2, 2 * n + 1)]
    return 2 + np.argmin(abs(np.cumsum(np.array(ways, float)) / comb(2 * n, n) - chance))


def thom():
    rain, wind, hail = (
        read("thom_reykjavik").precipitation,
        read("thom_birmingham"),
        read("thom_abilene"),
    )
    spread = np.log(rain.mean()) - np.log(rain).mean()
    shape = (1 + np.sqrt(1 + 4 * spread / 3)) / (4 * spread)
    logs = np.log(wind.speed * (30 / wind.height) ** (1 / 7)).to_numpy()
    last = lieblein(logs[18:])
    location, scale = (6 * sum(lieblein(logs[i : i + 6]) for i in (0, 6, 12)) + 3 * last) / 21
    days = np.repeat(hail.days, hail.years)
    law = stats.nbinom(days.mean() ** 2 / (days.var() - days.mean()), days.mean() / days.var())
    expected = 65 * np.diff([0, *law.cdf(range(1, 7)), 1])
    hotel = read("thom_hotel")
    line = sm.OLS(hotel.kwh, sm.add_constant(hotel.degree_days)).fit().get_prediction([1, 15])
    (low, high), error = line.conf_int(obs=True, alpha=0.1)[0], line.se_obs[0]
    limits = [(25, "0.10"), (30, "0.90"), (35, "0.10"), (40, "0.90"), (45, "0.10"), (50, "0.10")]
    return {
        "Section 2.1, extra record for the median": 1 / (2 * stats.norm.pdf(0)) ** 2 - 1,
        "Table 10, undisturbed mean": read("thom_geneva").precipitation.mean(),
        "Example 1, variance": read("thom_akureyri").temperature.var(),
        "Example 2, P(x < 50)": stats.gamma.cdf(50, shape, scale=rain.mean() / shape),
        "Example 3, group 4, value 2": np.median(logs[18:]),
        "Example 3, group 4, location": last[0],
        "Example 3, group 4, scale": last[1],
        "Example 3, location": location,
        "Example 3, scale": scale,
        "Example 3, Type II scale": np.exp(location),
        "Example 3, Type II shape": 1 / scale,
        "Example 3, ln of Type II scale, as used": location,
        "Example 5, DF of fit": len(expected) - 3,
        "Example 5, P of fit": stats.chisquare([14, 11, 8, 10, 9, 7, 6], expected, ddof=2).pvalue,
        "Example 6, (15 - mean) squared": (15 - hotel.degree_days.mean()) ** 2,
        "Example 6, forecast variance": error**2,
        "Example 6, forecast standard error": error,
        "Example 6, half-width": (high - low) / 2,
        "Example 6, forecast": (high + low) / 2,
        "Example 6, lower limit": low,
        "Example 6, upper limit": high,
        **{f"Table 6, N = {n}, P = {p}": nearest_runs(n, float(p)) for n, p in limits},
    }


def products(x, y, harmonics):
    """By Fourier transform: each harmonic, the scatter, each interaction, and the residual."""
    f, k = y.shape
    first, second = np.fft.fft(x), np.fft.fft(y)
    shared = (first.mean(0) * second.mean(0).conj()).real * f / k
    own = (first * second.conj()).real.sum(0) / k - shared
    kept, rest = slice(1, harmonics + 1), slice(harmonics + 1, k - harmonics)
    return 2 * shared[kept], shared[rest].sum(), 2 * own[kept], own[rest].sum()


def combined(squares, degrees):
    means = np.array(squares) / degrees
    error = means @ [1, 1, -1]
    return error, error**2 / (means**2 / degrees).sum()


def polio():
    y = grid("polio", 12)
    squares = 12 * (np.linalg.qr(np.vander(np.arange(15.0), 3, True))[0].T @ y.mean(1))[1:] ** 2
    rest = 180 * y.mean(1).var() - squares.sum()
    shared, scatter, own, residual = products(y, y, 2)
    error, df = combined([scatter, own[1], residual], [7, 28, 98])
    found = {"row 3, error": error, "row 3, error DF": df, "row 3, F": shared[1] / 2 / error}
    for row, value in zip(("row 1", "row 1'"), squares, strict=True):
        found |= {f"{row}, SS": value, f"{row}, MS": value, f"{row}, F": value / (rest / 12)}
    found |= {
        "row 1'', SS": rest,
        "row 1'', MS": rest / 12,
        "row 1'', F": rest / 12 / (residual / 98),
    }
    return {f"Table 9, {where}": value for where, value in found.items()}


def births():
    y = grid("births", 24)
    first = np.fft.fft(y)[:, 1] / 12
    amplitude = 12 * ((abs(first) - abs(first.mean())) ** 2).sum()
    phase = products(y, y, 1)[2][0] - amplitude
    found = {"Births, fewest": y.min() ** 2, "Table 10, row 11, P": stats.chi2.sf(4 * phase, 3)}
    for row, value in (("Table 10, row 10", amplitude), ("Table 10, row 11", phase)):
        found |= {f"{row}, SS": value, f"{row}, MS": value / 3, f"{row}, chi-squared": 4 * value}
    return found


def toads(places=15):
    """One step from the first slope of 5.27, with the log doses kept to so many places."""
    data = read("bliss_toads")
    x, seen = np.log10(data.dose.to_numpy()).round(places), data.positive.to_numpy() / 10
    groups, inside = np.repeat(np.eye(24), 4, axis=0), (seen > 0) & (seen < 1)
    year, empirical = np.tile(waves(12, 1), (2, 1)), stats.norm.ppf(seen)

    def working(eta):
        chance, height = stats.norm.cdf(eta), stats.norm.pdf(eta)
        return eta + (seen - chance) / height, 10 * height**2 / chance / (1 - chance)

    first = 5.27 * x + sm.OLS((empirical - 5.27 * x)[inside], groups[inside]).fit().predict(groups)
    probits = np.where(inside, empirical, working(first)[0])
    provisional = sm.OLS(probits, np.column_stack([groups @ year, x - x.mean()])).fit()
    y, weights = working(provisional.fittedvalues)
    fit = sm.WLS(y, np.column_stack([groups, x]), weights).fit()
    lines = sm.WLS(y, np.column_stack([groups, groups * x[:, None]]), weights).fit()
    slope, logs = fit.params[-1], -fit.params[:-1] / fit.params[-1]
    gradients = np.column_stack([np.eye(24), logs]) / slope
    variance = np.diag(gradients @ fit.normalized_cov_params @ gradients.T).mean()
    curve = sm.OLS(logs, year).fit()
    whole = fit.ssr + curve.ssr / variance
    names = (data.year + " " + data.month)[::4]
    return {
        **{f"Table 11, log ED50, {name}": value for name, value in zip(names, logs, strict=True)},
        **{f"Toads, {n}": v for n, v in zip(("a0", "a1", "b1"), curve.params, strict=True)},
        "provisional": provisional.params + np.array([5, 0, 0, 0]),
        "Toads, slope": slope,
        "Toads, variance of a log ED50": variance,
        "Toads, SS about the curve": curve.ssr,
        "Toads, chi-squared about the curve": curve.ssr / variance,
        "Toads, chi-squared for parallelism": fit.ssr - lines.ssr,
        "Toads, total chi-squared": whole,
        "Toads, lower tail of the total": stats.chi2.cdf(whole, 82),
    }


def cows():
    x, y = grid("cows", 24, -2), grid("cows", 24)
    xx, xy, yy = (np.hstack(products(a, b, 1)) for a, b in ((x, x), (x, y), (y, y)))
    left = yy[3] - xy[3] ** 2 / xx[3]
    reduced = yy + yy[3] - (xy + xy[3]) ** 2 / (xx + xx[3]) - left
    return {
        "Table 12, row 2, error DF": combined([reduced[1], reduced[2], left], [21, 4, 41])[1],
        "Cows, F of y, rows 2 and 4": yy[0] / 2 / (yy[1] / 21),
        "Appendix Table 6, x, total of hour 19": x[:, 4].sum(),
    }


def new_haven():
    y, design = grid("new_haven", 12), waves(12, 2)
    own = y @ design @ np.linalg.pinv(design)
    variances = {
        "y": 14 * y.var(0) / 13,
        "fit": 168 * own.var(0) / 65,
        "d": 168 * (y - own).var(0) / 91,
    }
    curves = {name: sm.OLS(np.log10(v), waves(12, 1)).fit() for name, v in variances.items()}
    weighted = sm.WLS(y.mean(0), design, 10 ** -curves["d"].fittedvalues).fit()
    shifts, gaps = weighted.fittedvalues - own.mean(0), (y - own).mean(0)
    amplitude = np.hypot(*curves["d"].params[1:])
    found = {
        "Table 5, row 3, MS in text": products(y, y, 2)[0][1] / 2,
        **{
            f"Table 13, Yw - Y, {month}": shift for month, shift in zip(MONTHS, shifts, strict=True)
        },
        "Table 13, SS of Yw - Y": shifts @ shifts,
        "Table 13, Yw - Y, % of mean - Y": 100 * (shifts @ shifts) / (gaps @ gaps),
        "Table 14, V(fit), Sep": variances["fit"][2],
        **{f"Log V({name}), SE": curve.bse[1] for name, curve in curves.items()},
        "Log V(d), semi-amplitude": amplitude,
        "Log V(d), ratio": 100**amplitude,
        "Weighted curve, a0": weighted.params[0],
    }
    for name, statistic in (("g1", stats.skew), ("g2", stats.kurtosis)):
        curve = sm.OLS(statistic(y, bias=False), waves(12, 1)).fit()
        found[f"Normality, {name}, range"] = 2 * np.hypot(*curve.params[1:])
        found[f"Normality, {name}, SE of range"] = 2 * curve.bse[1]
    return found


def bliss():
    return polio() | births() | toads() | cows() | new_haven()


@pytest.mark.parametrize("paper", [fisher, cochran, bliss, thom])
def test_each_difference_is_confirmed(paper, comparison):
    values = paper()
    differing = [
        f for f in comparison.figures if (f.paper, f.verdict) == (paper.__name__, "differs")
    ]
    assert differing
    for figure in differing:
        shown = Decimal(figure.recomputed)
        half = 0.5 * 10.0 ** shown.as_tuple().exponent
        assert abs(values[figure.where] - float(shown)) <= half, figure
