"""How each library is called. The text that is run is also the text of the reproducer.

A routine's code finds the data in variables, and leaves its statistics in `answer`.
"""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

from exactstats import exact
from exactstats.validate.procedures.results import Data

Tolerance: TypeAlias = Callable[[Data, Mapping[str, float]], Mapping[str, float]]
"""From the data and the right values, how far from each the routine is meant to stop."""


class Routine(NamedTuple):
    """`cut_off` and `stopping` say in words what its rank cut-off and its `tolerance` are."""

    analysis: str
    name: str
    code: str
    takes: Callable[[Data], bool] = lambda data: True
    cut_off: str = "it reports a rank below the number of coefficients"
    stopping: str = ""
    tolerance: Tolerance = lambda data, expected: {}


def _brentq_default(data: Data, expected: Mapping[str, float]) -> dict[str, float]:
    reach = 2e-12 + 8.9e-16 * expected["shape"]
    return {"shape": reach, "scale": expected["scale"] * reach / (expected["shape"] - reach)}


def _linregress_floor(data: Data, expected: Mapping[str, float]) -> dict[str, float]:
    df = len(data["y"]) - 2  # At r = 1 its t² is df / 2e-20. Half of that leaves room to round.
    return {"p_value": float(exact.f.sf(df / 4e-20, 1, df, digits=5))}


def _gumbel_root(data: Data, expected: Mapping[str, float]) -> dict[str, float]:
    reach = 1e-14 * (1 + expected["scale"])
    # The location is found from the scale, and its derivative lies between 0 and log n.
    return {"scale": reach, "location": reach * math.log(len(data["y"]))}


_STATS = "from scipy import stats; "
_LINE = "X = np.column_stack([np.ones(len(y)), x]); "
_WAVES = (
    "a = 2 * np.pi * time / period; X = np.column_stack([np.ones(len(y))] + "
    "[f(j * a) for j in range(1, harmonics + 1) for f in (np.cos, np.sin)]); "
)
_LSTSQ = (
    "from scipy import linalg; b, squares, rank, _ = linalg.lstsq(X, y); "
    "answer = dict(coefficients=b, residual_sum_of_squares=squares, rank=rank)"
)
_LSTSQ_CUT = "lstsq takes the smallest singular values for 0 (its argument cond)"
_SCIPY = (
    Routine(
        "anova",
        "stats.f_oneway",
        _STATS + "r = stats.f_oneway(*(y[groups == g] for g in np.unique(groups))); "
        "answer = dict(f=r.statistic, p_value=r.pvalue)",
    ),
    Routine(
        "regress",
        "stats.linregress",
        _STATS + "r = stats.linregress(x[:, 0], y); "
        "answer = dict(coefficients=[r.intercept, r.slope], "
        "standard_errors=[r.intercept_stderr, r.stderr], r_squared=r.rvalue**2, p_value=r.pvalue)",
        takes=lambda data: len(data["x"][0]) == 1,
        stopping="its source adds 1e-20 to 1 - r, which puts a floor under the p-value",
        tolerance=_linregress_floor,
    ),
    Routine("regress", "linalg.lstsq", _LINE + _LSTSQ, cut_off=_LSTSQ_CUT),
    Routine("periodic", "linalg.lstsq", _WAVES + _LSTSQ, cut_off=_LSTSQ_CUT),
    Routine(
        "gtest",
        "signal.periodogram",
        # Each term of the one-sided power spectrum is half a squared semi-amplitude.
        "from scipy import signal; "
        "p = signal.periodogram(y, scaling='spectrum')[1][1 : (len(y) + 1) // 2]; answer = "
        "dict(semi_amplitude=(2 * p.max()) ** 0.5, total=len(y) * p.sum(), g=p.max() / p.sum())",
    ),
    Routine(
        "fit-gamma",
        "stats.gamma.fit",
        _STATS + "r = stats.gamma.fit(y, floc=0); answer = dict(shape=r[0], scale=r[2])",
        stopping="it finds the shape by brentq, whose default xtol is 2e-12",
        tolerance=_brentq_default,
    ),
    Routine(
        "fit-gumbel",
        "stats.gumbel_r.fit",
        _STATS + "r = stats.gumbel_r.fit(y); answer = dict(location=r[0], scale=r[1])",
        stopping="its source sets xtol=1e-14 for the scale, whatever the units of the data",
        tolerance=_gumbel_root,
    ),
)

# The rank that statsmodels reports has a slightly lower cut-off than its pseudoinverse has.
_OLS = (
    "from statsmodels.regression.linear_model import OLS; m = OLS(y, X); r = m.fit({}); "
    "s = m.wexog_singular_values; answer = dict(rank=min(m.rank, sum(s > 1e-15 * s.max())), "
    "coefficients=r.params, residual_sum_of_squares=r.ssr{})"
)
_OLS_TESTS = ", standard_errors=r.bse, r_squared=r.rsquared, f=r.fvalue, p_value=r.f_pvalue"
_OLS_CUT = "singular values below 1e-15 of the largest do not count towards the rank"
_STATSMODELS = (
    Routine(
        "anova",
        "anova_oneway",
        "from statsmodels.stats.oneway import anova_oneway; "
        "r = anova_oneway(y, groups, use_var='equal'); "
        "answer = dict(f=r.statistic, p_value=r.pvalue)",
    ),
    Routine("regress", "OLS.fit", _LINE + _OLS.format("", _OLS_TESTS), cut_off=_OLS_CUT),
    Routine(
        "regress", "OLS.fit, qr", _LINE + _OLS.format("method='qr'", _OLS_TESTS), cut_off=_OLS_CUT
    ),
    Routine("periodic", "OLS.fit", _WAVES + _OLS.format("", ""), cut_off=_OLS_CUT),
)

_LM_CUT = "lm drops a column that is within tol = 1e-7 of the others, and gives NA for it"
_R = (
    Routine(
        "anova",
        "anova(lm)",
        "r <- anova(lm(y ~ factor(groups))); answer <- list(between_sum_of_squares = r[1, 2], "
        "residual_sum_of_squares = r[2, 2], f = r[1, 4], p_value = r[1, 5])",
    ),
    Routine(
        "anova",
        "oneway.test",
        "r <- oneway.test(y ~ factor(groups), var.equal = TRUE); "
        "answer <- list(f = r$statistic, p_value = r$p.value)",
    ),
    Routine(
        "regress",
        "lm",
        "m <- lm(y ~ x); r <- summary(m); answer <- list(rank = m$rank, coefficients = coef(m), "
        "standard_errors = sqrt(diag(vcov(m))), residual_sum_of_squares = deviance(m), "
        "residual_sd = r$sigma, r_squared = r$r.squared, f = r$fstatistic[1])",
        cut_off=_LM_CUT,
    ),
    Routine(
        "periodic",
        "lm",
        "a <- 2 * pi * time / period; "
        "X <- do.call(cbind, lapply(1:harmonics, function(j) cbind(cos(j * a), sin(j * a)))); "
        "m <- lm(y ~ X); answer <- "
        "list(rank = m$rank, coefficients = coef(m), residual_sum_of_squares = deviance(m))",
        cut_off=_LM_CUT,
    ),
    Routine(
        "gtest",
        "spec.pgram",
        # Its defaults taper, detrend and pad. Each term is half a sum of squares.
        "p <- spec.pgram(y, taper = 0, detrend = FALSE, demean = TRUE, fast = FALSE, "
        "plot = FALSE)$spec[1:((length(y) - 1) %/% 2)]; answer <- list(semi_amplitude = "
        "2 * sqrt(max(p) / length(y)), total = 2 * sum(p), g = max(p) / sum(p))",
    ),
)


def _ours(analysis: str, call: str, statistics: str) -> Routine:
    code = f"from exactstats import numeric; r = numeric.{call}; answer = dict({statistics})"
    return Routine(analysis, call.partition("(")[0], code)


_OUR_TEST = (
    "residual_sum_of_squares=r.residual.sum_of_squares, residual_sd=r.residual_sd, "
    "r_squared=r.r_squared, f={0}.f, p_value={0}.p_value"
)
_NUMERIC = (
    _ours(
        "anova",
        "anova(y, groups)",
        "between_sum_of_squares=r.terms[0].sum_of_squares, " + _OUR_TEST.format("r.terms[0]"),
    ),
    _ours(
        "regress",
        "regress(y, x)",
        "rank=r.regression.df + 1, coefficients=[c.estimate for c in r.coefficients], "
        "standard_errors=[c.standard_error for c in r.coefficients], "
        + _OUR_TEST.format("r.regression"),
    ),
    _ours(
        "periodic",
        "periodic(y, time=time, period=period, origin=0, harmonics=harmonics); w = r.curve.waves",
        "coefficients=[r.curve.mean, *(b for v in w for b in (v.cosine, v.sine))], "
        "semi_amplitudes=[v.semi_amplitude for v in w], phases=[v.phase for v in w], "
        "residual_sum_of_squares=r.row('residual').sum_of_squares",
    ),
    _ours(
        "gtest",
        "gtest(y)",
        "semi_amplitude=r.semi_amplitude, total=r.total, g=r.g, p_value=r.p_value",
    ),
    _ours("fit-gamma", "fit(y, dist='gamma')", "shape=r.shape.estimate, scale=r.scale.estimate"),
    _ours(
        "fit-gumbel",
        "fit(y, dist='gumbel')",
        "location=r.location.estimate, scale=r.scale.estimate",
    ),
)

ROUTINES = {"scipy": _SCIPY, "statsmodels": _STATSMODELS, "r": _R, "numeric": _NUMERIC}
