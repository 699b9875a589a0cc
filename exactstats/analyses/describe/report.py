"""How the description of a series is shown."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from exactstats.analyses.describe.result import Description, EmpiricalPoint
from exactstats.analyses.report import BLUE, RED, Show, label, plotted, summary, table, tidy
from exactstats.reports.sheets import Block, Sheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_MARKERS = 200
_EFFECTS = {
    "skewness_of_mean": "skewness of the mean",
    "kurtosis_of_mean": "kurtosis of the mean",
    "at_centre": "P(mean below the true one) - 1/2",
    "thom": "confidence with a known SD, by Thom's terms",
    "known_sd": "confidence with a known SD",
    "student": "confidence of Student's limits",
}


def blocks(result: Description[Any], name: str, show: Show, full: bool) -> list[Block]:
    values = "1 value" if result.count == 1 else f"{result.count:,} values"
    parts: list[Block] = [f"Description of {name}: {values}.", summary(_figures(result), show)]
    if shape := result.shape:
        conventions = [
            ("Thom: g1, g2, with s on n - 1", shape.skewness, shape.kurtosis),
            ("moments on n (SciPy)", shape.moment_skewness, shape.moment_kurtosis),
            ("adjusted (spreadsheets)", shape.adjusted_skewness, shape.adjusted_kurtosis),
            ("of the mean, from g1, g2", shape.skewness_of_mean, shape.kurtosis_of_mean),
        ]
        parts.append(table(["convention", "skewness", "excess kurtosis"], conventions, show))
    if moments := [(m.order, m.value) for m in result.central_moments]:
        parts.append(table(["order", "central moment, on n"], moments, show))
    if result.standard_error is not None:
        limits = [
            ("Student's t", result.confidence, result.lower, result.upper),
            ("normal", result.confidence, result.normal_lower, result.normal_upper),
        ]
        parts.append(table(["limits of the mean", "confidence", "lower", "upper"], limits, show))
    if effect := result.skew_effect:
        parts += [
            f"With skewness {show(effect.skewness)} and kurtosis {show(effect.kurtosis)}:",
            table(
                ["by Edgeworth's series", "value"],
                ((text, getattr(effect, key)) for key, text in _EFFECTS.items()),
                show,
            ),
        ]
    if efficiencies := [[*vars(each).values()] for each in result.efficiencies]:
        header = ["estimator", "estimate", "standard error", "efficiency", "values needed"]
        parts += [
            "For a long record from a normal distribution:",
            table(header, efficiencies, show),
        ]
    if result.quantiles:
        parts += ["Quantiles, on the line through m/(n + 1):", _points(result.quantiles, show)]
    if result.probabilities:
        parts += ["Probabilities of a smaller value:", _points(result.probabilities, show)]
    if intervals := [(p.lower, p.upper, p.probability) for p in result.between]:
        parts.append(table(["a", "b", "P(a < X <= b)"], intervals, show))
    classes = ((c.lower, c.upper, c.frequency, c.relative_frequency) for c in result.classes)
    parts += ["Frequencies:", table(["from", "to below", "frequency", "share"], classes, show)]
    if len(result.modes) > 1:
        parts.append(f"There is no one mode: {len(result.modes):,} classes tie as the fullest.")
    if full:
        listed = len(result.empirical)
        some = f", at {listed:,} evenly spaced ranks" * (listed < result.count)
        rows = ((r.rank, r.value, r.probability, r.return_period) for r in result.empirical)
        parts += [
            f"The empirical distribution{some}:",
            table(["m", "value", "m/(n + 1)", "return period"], rows, show),
        ]
    return [*parts, *result.notes]


def _figures(result: Description[Any]) -> Iterator[tuple[str, Any]]:
    yield "mean", result.mean
    yield "standard error of the mean", result.standard_error
    yield "median", result.median
    yield "mode, by class", result.modes[0] if len(result.modes) == 1 else None
    yield "minimum", result.minimum
    yield "maximum", result.maximum
    yield "range", result.range
    yield "variance, on n - 1", result.variance
    yield "standard deviation, s", result.standard_deviation
    yield "coefficient of variation", result.coefficient_of_variation
    yield "mean deviation", result.mean_deviation
    yield "mean deviation / s", result.shape and result.shape.mean_deviation_ratio
    yield "lag-1 autocorrelation", result.autocorrelation


def _points(points: Sequence[EmpiricalPoint[Any]], show: Show) -> Sheet:
    # A return period may ask again for one of the quantiles.
    rows = dict.fromkeys(
        tuple(map(show, (p.probability, p.value, p.return_period))) for p in points
    )
    return table(["probability", "value", "return period"], rows, show)


def sheet(result: Description[Any], show: Show) -> Sheet:
    """Every figure in one long table. `at` is the argument of those that have one."""

    def rows() -> Iterator[tuple[str, Any, Any]]:
        for part in (result, result.shape):
            for field in fields(part) if part else ():
                value = getattr(part, field.name)
                if field.name not in ("shape", "skew_effect") and not isinstance(value, tuple):
                    yield field.name, None, value
        yield from (("mode", None, mode) for mode in result.modes)
        yield from (("central_moment", m.order, m.value) for m in result.central_moments)
        yield from (("quantile", p.probability, p.value) for p in result.quantiles)
        yield from (("probability", p.value, p.probability) for p in result.probabilities)
        yield from (
            ("between", f"{show(p.lower)}..{show(p.upper)}", p.probability) for p in result.between
        )
        yield from (("efficiency", e.estimator, e.efficiency) for e in result.efficiencies)
        for key in _EFFECTS if result.skew_effect else ():
            yield "skew_effect", key, getattr(result.skew_effect, key)
        yield from (("frequency", c.lower, c.frequency) for c in result.classes)
        yield from (("empirical", r.value, r.probability) for r in result.empirical)

    return table(["figure", "at", "value"], rows(), show)


def draw(figure: "Figure", result: Description[Any], name: str) -> None:
    from matplotlib.ticker import MaxNLocator

    histogram, cumulative = figure.subplots(1, 2)
    edges = [*(plotted(c.lower) for c in result.classes), plotted(result.classes[-1].upper)]
    histogram.stairs([c.frequency for c in result.classes], edges, fill=True, color=BLUE)
    histogram.axvline(plotted(result.mean), color=RED, linestyle="--", label="mean")
    histogram.yaxis.set_major_locator(MaxNLocator(integer=True))
    histogram.legend(frameon=False)
    tidy(histogram, "Frequency distribution", label(name), "frequency")
    cumulative.plot(
        [plotted(row.value) for row in result.empirical],
        [row.rank / (result.count + 1) for row in result.empirical],
        "o-" if len(result.empirical) <= _MOST_MARKERS else "-",
        color=BLUE,
        markersize=3,
    )
    cumulative.set_ylim(0, 1)
    cumulative.grid(alpha=0.3)
    tidy(cumulative, "Cumulative distribution", label(name), "m/(n + 1)")
