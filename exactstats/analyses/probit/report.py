"""How a probit assay is shown."""

import math
from collections.abc import Iterator
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from exactstats.analyses.probit.result import DoseLine, ED50Curve, EffectiveDose, Probit
from exactstats.analyses.report import (
    BLUE,
    GREY,
    RED,
    Show,
    label,
    labels,
    percent,
    plotted,
    summary,
    table,
    tidy,
)
from exactstats.reports.sheets import Block, Sheet

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_IN_LEGEND = 10
_CURVES = {"probit": "normal", "logit": "logistic"}
_SPARED = ", among the subjects that would not respond naturally"
_DEPARTURES = ("parallelism", "linearity", "fit")


def blocks(result: Probit[Any], name: str, show: Show, full: bool) -> list[Block]:
    groups, lots = len(result.lines), len(result.lots)
    title = f"{result.link.capitalize()} assay of {name}: {lots:,} dose group{'s' * (lots > 1)}"
    title += f" on {groups:,} lines." if groups > 1 else "."
    if result.slope is None:
        return [title, *result.notes, *([_lots(result, show)] if full else [])]
    parts: list[Block] = [
        f"{title} The chance of a response is the {_CURVES[result.link]} cdf of intercept + slope "
        f"x log10 dose{_SPARED * _has_natural(result)}."
        + f" The iteration is stopped after step {result.steps}."
        * bool(result.steps),
        *result.notes,
        summary(_figures(result), show),
        _departures(result, show),
    ]
    if result.sparse_lots is not None:
        parts.append(
            f"Dose groups that expect fewer than {show(result.min_expected)} responses or "
            f"failures: {result.sparse_lots:,}. Each takes a degree of freedom from every test but "
            "those of parallelism and of a sine curve."
        )
    if result.fieller_g is not None:
        logs = {"standard_error": "standard error", "curve_log_ed50": "sine curve"}
        limits = f", with Fieller's {percent(result.confidence)} limits"
        bounded = any(line.lower is not None for line in result.lines)
        parts += [
            f"The dose at which half respond{limits * bounded}:",
            _lines(result, show, ed50="ED50", lower="lower", upper="upper"),
            _lines(result, show, log_ed50="log10 ED50", **logs),
        ]
    parts += _further_doses(result, show)
    if result.curve:
        parts += _curve(result, result.curve, show)
    parts += _anova(result, show)
    if full:
        own = {"intercept_standard_error": "standard error", "own_slope": "own slope"}
        parts += [
            "The lines, and the slope that each group has alone:",
            _lines(result, show, intercept="intercept", **own),
            "The dose groups:",
            _lots(result, show),
        ]
    return parts


def _has_natural(result: Probit[Any]) -> bool:
    return result.natural_standard_error is not None


def _further_doses(result: Probit[Any], show: Show) -> Iterator[Block]:
    bounded = any(line.lower is not None for line in result.lines)
    limits = f", with Fieller's {percent(result.confidence)} limits" * bounded
    header = [*["lower", "upper"] * bounded, "SE of its log10"]

    def precision(row: Any) -> list[Any]:
        return [*[row.lower, row.upper] * bounded, row.standard_error]

    if doses := result.effective_doses:
        skipped = doses[0].group is None
        rows = ([d.group, _ed(d), d.dose, *precision(d)][skipped:] for d in doses)
        yield f"The doses at which other percentages respond{limits}:"
        yield table(["group", "level", "dose", *header][skipped:], rows, show)
    if potencies := result.potencies:
        test = result.parallelism
        doubt = test and test.p_value is not None and plotted(test.p_value) < 0.05
        yield (
            f"Potency, which is the ED50 of {potencies[0].standard} over each group's{limits}."
            + " The lines are not parallel (P < 0.05), so no one ratio holds at all doses."
            * bool(doubt)
        )
        ratios = ([row.group, row.potency, *precision(row)] for row in potencies)
        yield table(["group", "potency", *header], ratios, show)


def _ed(dose: EffectiveDose[Any]) -> str:
    return f"ED{plotted(dose.percent):.15g}"


def _anova(result: Probit[Any], show: Show) -> Iterator[Block]:
    if rows := result.anova:
        yield "Analysis of variance of the log10 ED50s, as a periodic regression:"
        header = ["source", "df", "sum of squares", "F", "p-value", "against"]
        cells = ([r.source, r.df, r.sum_of_squares, r.f, r.p_value, r.error] for r in rows)
        yield table(header, cells, show)
    if tested := [row for row in result.anova if row.chi_square is not None]:
        yield "Against the mean variance of a log10 ED50:"
        tests = ([r.source, r.df, r.chi_square, r.chi_square_p_value] for r in tested)
        yield table(["source", "df", "chi-squared", "p-value"], tests, show)


def _figures(result: Probit[Any]) -> Iterator[tuple[str, Any]]:
    if len(result.lines) == 1:
        yield "intercept", result.lines[0].intercept
        yield "its standard error", result.lines[0].intercept_standard_error
    yield "slope", result.slope
    yield "its standard error", result.slope_standard_error
    yield "natural response", result.natural
    yield "its standard error", result.natural_standard_error
    yield "Fieller's g", result.fieller_g
    yield "heterogeneity factor", result.heterogeneity


def _departures(result: Probit[Any], show: Show) -> Sheet:
    rows = (
        [name, test.df, test.chi_squared, test.p_value, test.deviance, test.deviance_p_value]
        for name in _DEPARTURES
        if (test := getattr(result, name))
    )
    header = ["test of", "df", "chi-squared", "p-value", "deviance", "p-value"]
    width = 4 if result.steps else 6
    return table(header[:width], (row[:width] for row in rows), show)


def _lines(result: Probit[Any], show: Show, **headings: str) -> Sheet:
    """Tabulate those of the named fields that some line has."""
    kept = {
        name: heading
        for name, heading in {"group": "group", **headings}.items()
        if any(getattr(line, name) is not None for line in result.lines)
    }
    rows = ([getattr(line, name) for name in kept] for line in result.lines)
    return table(list(kept.values()), rows, show)


def _lots(result: Probit[Any], show: Show) -> Sheet:
    skipped = result.lines[0].group is None
    header = ["group", "log10 dose", "trials", "responses", "expected"]
    rows = (
        [result.lines[lot.line].group, lot.log_dose, lot.trials, lot.responses, lot.expected]
        for lot in result.lots
    )
    return table(header[skipped:], (row[skipped:] for row in rows), show)


def _curve(result: Probit[Any], curve: ED50Curve[Any], show: Show) -> list[Block]:
    rows = [
        ("period", curve.period),
        ("mean", curve.mean),
        ("cosine", curve.cosine),
        ("sine", curve.sine),
        ("semi-amplitude", curve.semi_amplitude),
        ("t at the maximum", curve.time_of_maximum),
        ("residual sum of squares", curve.residual_sum_of_squares),
        ("mean variance of a log10 ED50", curve.mean_variance),
        ("chi-squared about the curve", curve.chi_squared),
        ("its df", curve.df),
        ("its approximate p-value", curve.p_value),
    ]
    if total := result.total:
        rows += [
            ("total chi-squared, with fit", total.chi_squared),
            ("its df", total.df),
            ("its approximate p-value", total.p_value),
        ]
    return [
        "The curve is mean + cosine x cos(2 pi t / period) + sine x sin(2 pi t / period), where t "
        f"is the {_time_label(result)}:",
        summary(rows, show),
    ]


def _time_label(result: Probit[Any]) -> str:
    return f"time{f' in {result.unit}s' if result.unit else ''} after {result.origin}"


def sheet(result: Probit[Any], show: Show) -> Sheet:
    """One row for each group. What all groups share is repeated in each."""
    names = [field.name for field in fields(DoseLine)]
    shared = {"slope": result.slope, "slope_standard_error": result.slope_standard_error}
    for name in _DEPARTURES:
        for part in ("chi_squared", "df", "p_value"):
            shared[f"{name}_{part}"] = getattr(getattr(result, name), part, None)
    if result.natural is not None:
        shared |= {
            "natural": result.natural,
            "natural_standard_error": result.natural_standard_error,
        }
    further: dict[str, dict[str | None, Any]] = {}
    named: list[tuple[Any, str, Any]] = [
        (d, _ed(d).lower(), d.dose) for d in result.effective_doses
    ]
    for row, name, value in named + [(row, "potency", row.potency) for row in result.potencies]:
        for suffix, figure in (("", value), ("_lower", row.lower), ("_upper", row.upper)):
            further.setdefault(name + suffix, {})[row.group] = figure
    rows = (
        [
            *(getattr(line, name) for name in names),
            *shared.values(),
            *(column.get(line.group) for column in further.values()),
        ]
        for line in result.lines
    )
    return table([*names, *shared, *further], rows, show)


def draw(figure: "Figure", result: Probit[Any], name: str) -> None:
    if result.curve is None:
        _draw_lines(figure.subplots(), result, name)
    else:
        figure.set_figwidth(11)
        left, right = figure.subplots(1, 2)
        _draw_lines(left, result, name)
        _draw_curve(right, result, result.curve)


def _draw_lines(panel: "Axes", result: Probit[Any], name: str) -> None:
    import numpy as np
    from scipy.special import expit, ndtr

    points: list[list[tuple[float, float]]] = [[] for _ in result.lines]
    for lot in result.lots:
        points[lot.line].append((plotted(lot.log_dose), lot.responses / lot.trials))
    doses = [x for own in points for x, _ in own]
    margin = (max(doses) - min(doses)) / 10
    grid = np.linspace(min(doses) - margin, max(doses) + margin, 300)
    cdf = expit if result.link == "logit" else ndtr
    floor = plotted(result.natural) if _has_natural(result) else 0.0
    half = (1 + floor) / 2
    few, marks = len(result.lines) <= _MOST_IN_LEGEND, []
    for number, (line, own) in enumerate(zip(result.lines, points, strict=True)):
        style: Any = {"color": f"C{number}"} if few else {"color": BLUE, "alpha": 0.35}
        marks += panel.plot(*zip(*own, strict=True), "o", markersize=5, **style)
        with np.errstate(all="ignore"):
            heights = cdf(plotted(line.intercept) + plotted(result.slope) * grid)
        panel.plot(grid, floor + (1 - floor) * heights, **style)
        if few and line.log_ed50 is not None:
            ends = [plotted(line.log_lower), plotted(line.log_upper)]
            panel.plot(ends, [half, half], "|-", linewidth=2, markersize=8, **style)
    if margin:
        panel.set_xlim(grid[0], grid[-1])
    about = "log10 dose"
    if len(ticks := sorted(set(doses))) <= _MOST_IN_LEGEND and max(map(abs, ticks)) < 300:
        apart = [
            x
            for x, last in zip(ticks, [-math.inf, *ticks], strict=False)
            if x - last > 0.6 * margin
        ]
        panel.set_xticks(apart, [f"{10**x:.4g}" for x in apart])
        about = "dose, on a log scale"
    panel.axhline(half, color=GREY, linestyle=":", linewidth=1)
    if floor:
        panel.axhline(floor, color=GREY, linestyle="--", linewidth=1)
    panel.set_ylim(-0.04, 1.04)
    if few and len(result.lines) > 1:
        names = labels((line.group or "" for line in result.lines), 24)
        panel.legend(marks, names, frameon=False, fontsize="small")
    separated = f": {result.separation} separation" if result.separation else ""
    tidy(
        panel,
        f"{result.link.capitalize()} assay of {label(name)}{separated}",
        about,
        "proportion responding",
    )


def _draw_curve(panel: "Axes", result: Probit[Any], curve: ED50Curve[Any]) -> None:
    import numpy as np

    period = plotted(curve.period)
    times = [plotted(line.time) % period for line in result.lines]
    low, middle, high = (
        [plotted(getattr(line, name)) for line in result.lines]
        for name in ("log_lower", "log_ed50", "log_upper")
    )
    panel.vlines(times, low, high, color=BLUE, alpha=0.35)
    panel.plot(times, middle, "o", color=BLUE, markersize=5)
    angles = np.linspace(0, math.tau, 300)
    waves = plotted(curve.cosine) * np.cos(angles) + plotted(curve.sine) * np.sin(angles)
    panel.plot(angles * period / math.tau, plotted(curve.mean) + waves, color=RED)
    tidy(panel, "Through the cycle, with limits", label(_time_label(result)), "log10 ED50")
