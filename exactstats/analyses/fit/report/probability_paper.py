"""A fit on probability paper: the axes on which its distribution function is a straight line."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from exactstats.analyses.fit import FAMILIES
from exactstats.analyses.fit.result import DistributionFit
from exactstats.analyses.report import BLUE, GREY, RED, label, percent, plotted, tidy

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LOGARITHMS = {"lognorm": math.e, "logpearson3": 10.0}
_MOST_POINTS = 4000
_TICKS = (0.5, 0.9, 0.1, 0.99, 0.01, 0.999, 0.001, 0.98, 0.02, 0.8, 0.2, 0.95, 0.05, 0.7, 0.3)
_FAR_TICKS = (0.9999, 0.0001, 0.99999, 0.00001, 0.999999, 0.000001)
_PERIODS = (2, 10, 100, 1000, 10_000, 100_000, 1_000_000, 50, 5, 20, 500, 200)


class _Paper(NamedTuple):
    """`variate` places a probability, and `line` gives the fitted value at a place."""

    name: str
    variate: Callable[[Any], Any]
    line: Callable[[Any], Any] | None


def _paper(result: DistributionFit[Any]) -> _Paper:
    import numpy as np

    from exactstats import numeric

    def estimate(name: str) -> float:
        found = getattr(result, name)
        return plotted(found.estimate) if found else 0.0

    location, scale, shape = map(estimate, ("location", "scale", "shape"))
    kind, exists = FAMILIES[result.dist].extreme, result.scale is not None
    if result.dist == "gamma" and 0 < shape < np.inf:
        dry = estimate("zero_probability")
        return _Paper(
            f"gamma paper, shape {shape:.4g}",
            lambda p: numeric.gamma.ppf(np.maximum((p - dry) / (1 - dry), 0), shape),
            lambda t: scale * t,
        )

    if result.dist == "genextreme":
        side = -1 if result.minima else 1
        return _Paper(
            "Gumbel paper",
            numeric.gumbel_l.ppf if result.minima else numeric.gumbel_r.ppf,
            (lambda t: location - side * scale * np.expm1(-side * shape * t) / shape)
            if exists
            else None,
        )
    if result.dist in _LOGARITHMS or result.skew:
        base, skew = _LOGARITHMS.get(result.dist), estimate("skew")
        if base:
            location, scale = map(estimate, ("log_location", "log_scale"))

        def curve(t: Any) -> Any:
            value = location + scale * numeric.pearson3.ppf(numeric.norm.cdf(t), skew)
            return base**value if base else value

        name = "logarithmic " * bool(base) + "normal paper"
        return _Paper(name, numeric.norm.ppf, curve if scale else None)

    def line(t: Any) -> Any:
        if kind and kind.log_of:
            return kind.log_of * scale * np.exp(kind.log_of * t / shape)
        return location + scale * t

    if kind is None:
        return _Paper("normal paper", numeric.norm.ppf, line if exists else None)
    law = numeric.gumbel_r if kind.rising else numeric.gumbel_l
    return _Paper(
        "logarithmic " * bool(kind.log_of) + "Gumbel paper", law.ppf, line if exists else None
    )


def draw(figure: "Figure", result: DistributionFit[Any], name: str) -> None:
    import numpy as np

    family, paper = FAMILIES[result.dist], _paper(result)
    beside = family.support.integer and result.goodness is not None
    panel = figure.add_subplot(1, 2 if beside else 1, 1)
    values = np.array([plotted(row.value) for row in result.frequencies])
    reached = np.cumsum([row.observed for row in result.frequencies])
    if not family.support.integer:  # Tied measurements each have a rank. Counts have one step.
        values = np.repeat(values, np.diff(reached, prepend=0))
        reached = np.arange(1, result.n + 1)
    shown = _thinned(len(values))
    values, places = values[shown], paper.variate(reached[shown] / (result.n + 1))
    with np.errstate(all="ignore"):
        panel.plot(places, values, "o", color=BLUE, markersize=4, label="observed, at m/(n + 1)")
        if family.support.integer:
            about = "Poisson limit" if result.reason else family.title.removesuffix(" distribution")
            fitted = paper.variate(_count_cdf(result, values))
            panel.plot(fitted, values, "-+", color=RED, label=about)
        elif paper.line:
            _draw_line(panel, result, paper, places)
    if paper.name.startswith("logarithmic"):
        _logarithmic(panel, values)
    _rule(panel, paper, result.minima, 6 if beside else 14)
    title = f"{label(name)} on {paper.name}" + " (no fit exists)" * (result.reason is not None)
    height = result.standard_height
    reduced = "" if height is None else f" at a height of {plotted(height):g}"
    tidy(panel, "", "cumulative probability", label(name) + reduced)
    figure.suptitle(title)
    panel.legend(frameon=False, loc="upper left")
    if beside:
        _draw_cells(figure.add_subplot(1, 2, 2), result, name)


def _thinned(count: int) -> Any:
    """Of very many points, keep both tails whole and a selection between."""
    import numpy as np

    ends = np.arange(min(count, _MOST_POINTS // 4))
    spread = np.linspace(0, count - 1, _MOST_POINTS // 2).astype(int)
    return np.unique([*ends, *spread, *(count - 1 - ends)])


def _count_cdf(result: DistributionFit[Any], counts: Any) -> Any:
    from exactstats import numeric

    if result.p is None:
        assert result.mean
        return numeric.poisson.cdf(counts, plotted(result.mean.estimate))
    if result.size is None:
        return numeric.binom.cdf(counts, result.trials or 0, plotted(result.p.estimate))
    return numeric.nbinom.cdf(counts, plotted(result.size.estimate), plotted(result.p.estimate))


def _draw_line(panel: "Axes", result: DistributionFit[Any], paper: _Paper, places: Any) -> None:
    import numpy as np

    assert paper.line
    levels = [level for level in result.return_levels if 0 < plotted(level.probability) < 1]
    at = paper.variate(np.array([plotted(level.probability) for level in levels]))
    span = np.linspace(min([*places, *at]), max([*places, *at]), 100)
    panel.plot(span, paper.line(span), color=RED, label="fitted")
    if levels and levels[0].lower is not None:
        lower = [plotted(level.lower) for level in levels]
        upper = [plotted(level.upper) for level in levels]
        about = f"{percent(result.confidence)} limits of the return levels"
        panel.vlines(at, lower, upper, color=GREY, label=about)


def _logarithmic(panel: "Axes", values: Any) -> None:
    import numpy as np
    from matplotlib.ticker import LogFormatter

    if values[0] > 0:
        panel.set_yscale("log")
        panel.yaxis.set_major_formatter(LogFormatter())
        panel.yaxis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 0.5)))
    elif values[-1] < 0:
        panel.set_yscale(
            "function", functions=(lambda x: -np.log(np.maximum(-x, 1e-300)), lambda t: -np.exp(-t))
        )


def _rule(panel: "Axes", paper: _Paper, minima: bool, most: int) -> None:
    """Mark probabilities below and return periods above, as many as have room."""
    low, high = panel.get_xlim()

    def ticks(marks: list[tuple[float, str]]) -> tuple[list[float], list[str]]:
        kept: dict[float, str] = {}
        for probability, text in marks:
            place = float(paper.variate(probability))
            on_the_mass = place == 0 and paper.name.startswith("gamma")
            crowded = any(abs(place - other) < (high - low) / most for other in kept)
            if low <= place <= high and not (crowded or on_the_mass):
                kept[place] = text
        return list(kept), list(kept.values())

    panel.set_xticks(*ticks([(p, f"{p:g}") for p in (*_TICKS[:7], *_FAR_TICKS, *_TICKS[7:])]))
    panel.grid(axis="x", color="#dddddd")
    top = panel.secondary_xaxis("top")
    top.set_xticks(*ticks([(1 / t if minima else 1 - 1 / t, f"{t:,}") for t in _PERIODS]))
    top.set_xlabel("return period")


def _draw_cells(panel: "Axes", result: DistributionFit[Any], name: str) -> None:
    assert result.goodness
    cells = result.goodness.cells
    starts = [0, *(int(cell.up_to or 0) + 1 for cell in cells[:-1])]
    names = [
        f"{start}+" if cell.up_to is None else f"{start}" + f"–{cell.up_to}" * (cell.up_to > start)
        for start, cell in zip(starts, cells, strict=True)
    ]
    places = range(len(cells))
    panel.bar(places, [cell.observed for cell in cells], color=BLUE, alpha=0.6, label="observed")
    panel.plot(
        places, [plotted(cell.expected) for cell in cells], "-+", color=RED, label="expected"
    )
    panel.legend(frameon=False, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))
    every = 1 + len(cells) * (max(map(len, names)) + 1) // 30
    panel.set_xticks(places[::every], names[::every])
    tidy(panel, "", f"{label(name)}, in the cells of the test", "frequency")
