"""How a fitted distribution is shown."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from exactstats.analyses.fit import FAMILIES
from exactstats.analyses.fit.report.probability_paper import draw
from exactstats.analyses.fit.result import (
    DistributionFit,
    FittedParameter,
    FittedQuantile,
    GoodnessOfFit,
)
from exactstats.analyses.report import Show, summary, table
from exactstats.reports.sheets import Block, Sheet

__all__ = ["blocks", "draw", "sheet"]

_METHODS = {
    "ml": "maximum likelihood",
    "thom": "Thom's approximation",
    "lieblein": "Lieblein's method",
    "moments": "moments",
}
_PARAMETERS = {
    "mean": "mean",
    "location": "location",
    "shape": "shape",
    "scale": "scale",
    "log_location": "log location",
    "log_scale": "log scale",
    "skew": "skew",
    "size": "size",
    "p": "p",
    "thom_p": "Thom's p",
    "zero_probability": "P(0)",
}
_LIMITING = {
    "poisson": "the Poisson distribution",
    "point mass": "a point mass",
    "two point masses": "two point masses",
}
_LIMITS = ["standard error", "lower", "upper"]


def _parameters(result: DistributionFit[Any]) -> Iterator[tuple[str, FittedParameter[Any]]]:
    return ((key, found) for key in _PARAMETERS if (found := getattr(result, key)))


def _limits(item: FittedParameter[Any] | FittedQuantile[Any]) -> list[Any]:
    return [item.standard_error, item.lower, item.upper]


def _filled(header: Sequence[str], rows: Sequence[Sequence[Any]], show: Show) -> Sheet:
    """A table without the columns that are empty."""
    kept = [i for i in range(len(header)) if any(row[i] is not None for row in rows)]
    return table([header[i] for i in kept], ([row[i] for i in kept] for row in rows), show)


def blocks(result: DistributionFit[Any], name: str, show: Show, full: bool) -> list[Block]:
    parts: list[Block] = [" ".join(_heading(result, name, show))]
    if rows := [[_PARAMETERS[key], p.estimate, *_limits(p)] for key, p in _parameters(result)]:
        parts.append(_filled(["parameter", "estimate", *_LIMITS], rows, show))
    if result.limits:
        level = _short(result.confidence, show)
        parts.append(f"The limits, at a confidence of {level}, are {result.limits}.")
    if result.thom_p:
        parts.append("SciPy's n is the size, and its p is 1 / (1 + Thom's p).")
    if rows := [
        [_short(p.x, show), p.mass, p.below, p.above, p.return_period] for p in result.probabilities
    ]:
        parts.append(
            _filled(["x", "P(X = x)", "P(X <= x)", "P(X > x)", "return period"], rows, show)
        )
    if rows := [
        [_short(p.lower, show), _short(p.upper, show), p.probability] for p in result.between
    ]:
        parts.append(table(["a", "b", "P(a < X <= b)"], rows, show))
    if rows := [[_short(g.periods, show), g.mean, g.gap, g.at] for g in result.normal_gaps]:
        parts.append("The gamma's probability less the normal's, where they differ most:")
        parts.append(table(["periods", "mean total", "gap", "at"], rows, show))
    if rows := [[_short(q.probability, show), q.value, *_limits(q)] for q in result.quantiles]:
        parts.append(_filled(["probability", "quantile", *_LIMITS], rows, show))
    if rows := [[_short(q.period, show), q.value, *_limits(q)] for q in result.return_levels]:
        level = "low level" if result.minima else "level"
        parts.append(_filled(["return period", level, *_LIMITS], rows, show))
    parts += _binomial_limits(result, show)
    if rows := [[label, value] for _, label, value in _population(result) if value is not None]:
        parts.append(table(["fitted distribution", "value"], rows, show))
    if rows := _moments(result):
        parts.append(table(["order", "fitted central moment"], rows, show))
    if figures := [(label, value) for _, label, value in _figures(result)]:
        parts.append(summary(figures, show))
    if result.efficiency and result.dist == "nbinom":
        parts.append(
            "Fisher's criterion exceeds 20, so moments are efficient enough."
            if result.efficiency.adequate
            else "Fisher's criterion does not exceed 20, so maximum likelihood is to be preferred."
        )
    if result.goodness:
        parts += _cells(result.goodness, show)
    parts += result.notes
    if full:
        rows = [[row.value, row.observed, row.expected] for row in result.frequencies]
        parts += ["The frequencies:", _filled(["value", "observed", "expected"], rows, show)]
    return parts


def _short(given: Any, show: Show) -> str:
    """A number that the user gave, without the zeros that pad it to the digits asked for."""
    text = show(given)
    if getattr(given, "rational", None) is None or "." not in text or "e" in text:
        return text
    return text.rstrip("0").rstrip(".") if given.rational == type(given.rational)(text) else text


def _heading(result: DistributionFit[Any], name: str, show: Show) -> Iterator[str]:
    values = "1 value" if result.n == 1 else f"{result.n:,} values"
    title = FAMILIES[result.dist].title
    yield f"{title}, fitted to {values} of {name} by {_METHODS[result.method]}."
    if result.trials:
        yield f"Each counts the successes in {result.trials:,} trial{'s' * (result.trials > 1)}."
    if result.standard_height is not None:
        yield f"They are reduced to a height of {_short(result.standard_height, show)}"
        yield f"with the exponent {_short(result.exponent, show)}."
    if result.subgroups:
        runs = (f"{len(list(same)):,} of {size}" for size, same in groupby(result.subgroups))
        yield f"The subgroups, in order, are {' and '.join(runs)}."
    if result.zero_probability and result.shape:
        yield "The gamma is fitted to the values above 0, and mixed with a mass at 0."
    if result.dist == "genextreme" and result.shape:
        yield "The shape has SciPy's sign: it is minus the usual xi, and negative for a heavy tail."
        yield from ["The distribution is mirrored, for minima."] * result.minima
    if result.dist == "logpearson3" and result.skew:
        yield "The moments are those of the logarithms to base 10."
    if result.reason:
        yield f"The fit does not exist: {result.reason}."
    if result.limiting_model:
        yield f"The results are those of its limit, {_LIMITING[result.limiting_model]}."


def _binomial_limits(result: DistributionFit[Any], show: Show) -> Iterator[Block]:
    lead = [f"Thom's binomial limits, at a confidence of {_short(result.confidence, show)}:"]
    for header, points in (
        (["probability", "quantile"], result.quantiles),
        (["return period", "low level" if result.minima else "level"], result.return_levels),
    ):
        if any(q.binomial_lower is not None or q.binomial_upper is not None for q in points):
            yield from lead
            lead = []
            rows = (
                [_short(_place(q), show), q.value, q.binomial_lower, q.binomial_upper]
                for q in points
            )
            yield table([*header, "lower", "upper"], rows, show)


def _place(point: FittedQuantile[Any]) -> Any:
    return point.probability if point.period is None else point.period


def _moments(result: DistributionFit[Any]) -> list[list[Any]]:
    moments = result.population.central_moments if result.population else ()
    return [[moment.order, moment.value] for moment in moments if moment.value is not None]


def _population(result: DistributionFit[Any]) -> Iterator[tuple[str, str, Any]]:
    if law := result.population:
        for key in ("mean", "variance", "standard_deviation", "coefficient_of_variation"):
            yield f"fitted_{key}", key.replace("_", " "), getattr(law, key)
        apart = ", zeros apart" if result.zero_probability else ", tied" * (len(law.modes) > 1)
        for mode in law.modes:
            yield "fitted_mode", f"mode{apart}", mode


def _figures(result: DistributionFit[Any]) -> Iterator[tuple[str, str, Any]]:
    """The single figures, each with its name in CSV and in text."""
    if result.log_likelihood is not None:
        yield "log_likelihood", "log-likelihood", result.log_likelihood
    if result.dispersion:
        yield "variance", "variance", result.dispersion.variance
    for key, test in (("dispersion", result.dispersion), ("fit", result.goodness)):
        if test:
            yield f"{key}_statistic", f"{key}: chi-squared", test.statistic
            yield f"{key}_df", f"{key}: degrees of freedom", test.df
            yield f"{key}_p_value", f"{key}: p-value", test.p_value
    if result.efficiency:
        yield "criterion", "Fisher's criterion", result.efficiency.criterion


def _cells(test: GoodnessOfFit[Any], show: Show) -> list[Block]:
    rows = (
        ["the rest" if cell.up_to is None else cell.up_to, cell.observed, cell.expected]
        for cell in test.cells
    )
    return [
        f"The test of fit: {test.pooling}.",
        table(["up to", "observed", "expected"], rows, show),
    ]


def sheet(result: DistributionFit[Any], show: Show) -> Sheet:
    """One figure a row. `at` is the value, probability, period or end of a cell that it is for."""
    rows: list[list[Any]] = [[key, None, p.estimate, *_limits(p)] for key, p in _parameters(result)]
    rows += [[key, None, getattr(result, key)] for key in ("reason", "limiting_model")]
    for p in result.probabilities:
        rows += [[key, p.x, getattr(p, key)] for key in ("mass", "below", "above", "return_period")]
    rows += [["between", None, p.probability, None, p.lower, p.upper] for p in result.between]
    for g in result.normal_gaps:
        rows += [["normal_gap", g.periods, g.gap], ["normal_gap_at", g.periods, g.at]]
    rows += [["quantile", q.probability, q.value, *_limits(q)] for q in result.quantiles]
    rows += [["return_level", q.period, q.value, *_limits(q)] for q in result.return_levels]
    for kind, points in (("quantile", result.quantiles), ("return_level", result.return_levels)):
        for key in ("binomial_lower", "binomial_upper"):
            rows += [[f"{kind}_{key}", _place(q), getattr(q, key)] for q in points]
    rows += [[key, None, value] for key, _, value in (*_figures(result), *_population(result))]
    rows += [["fitted_central_moment", *row] for row in _moments(result)]
    for cell in result.goodness.cells if result.goodness else ():
        rows += [[key, cell.up_to, getattr(cell, key)] for key in ("observed", "expected")]
    rows += [["note", None, note] for note in result.notes]
    header = ["figure", "at", "value", "standard_error", "lower", "upper"]
    return table(
        header, ([*row, *[None] * (6 - len(row))] for row in rows if row[2] is not None), show
    )
