"""The data with their curve, the confidence region on a clock face, and the rankit plot."""

import datetime
import math
from typing import TYPE_CHECKING, Any

from exactstats.analyses.periodic.report.tables import response
from exactstats.analyses.periodic.result import (
    Curve,
    JointRegion,
    Normality,
    Periodic,
    PeriodicWave,
    Treatment,
)
from exactstats.analyses.periodic.times import MONTHS
from exactstats.analyses.report import BLUE, GREY, RED, label, labels, percent, plotted, tidy

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

_MOST_RANKS = 400
_MOST_CURVES = 40
_MOST_PANELS = 24
_COLOURS = (BLUE, "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#7f5539")


def draw(figure: "Figure", result: Periodic[Any], name: str) -> None:
    layout: Any = [["curve", "curve"], ["clock", "rankits"]]
    if result.normality and 0 < len(result.normality.times) <= _MOST_PANELS:
        height = 0.7 + 1.5 * math.ceil(result.intervals / 6)
        figure.set_size_inches(9, 8.5 + height)
        grid = figure.add_gridspec(2, height_ratios=[8.5, height])
        above, below = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
        panels = above.subplot_mosaic(layout)
        _rankits_by_time(below, result, result.normality)
    else:
        figure.set_size_inches(9, 8.5)
        panels = figure.subplot_mosaic(layout)
    _data(panels["curve"], result, response(result, label(name)))
    _clock(panels["clock"], result)
    _rankits(panels["rankits"], result)


def _pinned(figure: Any) -> float:
    """An undecided time or angle that could be anywhere is not drawn."""
    return math.nan if float(getattr(figure, "radius", 0)) > 1e-6 else plotted(figure)


def _angles(result: Periodic[Any], times: Any) -> Any:
    return math.tau * (times - plotted(result.origin.time)) / plotted(result.period)


def _waves(curve: Curve[Any], angles: Any) -> Any:
    import numpy as np

    return sum(
        plotted(wave.cosine) * np.cos(wave.harmonic * angles)
        + plotted(wave.sine) * np.sin(wave.harmonic * angles)
        for wave in curve.waves
    )


def _marks(result: Periodic[Any], first: float) -> dict[float, str]:
    """Round times in one cycle from `first`, with their names."""
    from matplotlib.ticker import MaxNLocator

    period, start = plotted(result.period), plotted(result.start)
    if result.unit == "month" and period == 12:
        months = range(math.ceil(first), math.ceil(first) + 12)
        return {month: MONTHS[(month - 1) % 12][:3] for month in months}
    if result.unit == "hour" and period == 24:
        hours = range(3 * math.ceil(first / 3), 3 * math.ceil(first / 3) + 24, 3)
        return {hour: f"{hour % 24:02}:00" for hour in hours}
    steps = MaxNLocator(9, steps=[1, 2, 3, 5, 10]).tick_values(start, start + period)
    inside = (time for time in steps if start <= time < start + 0.93 * period)
    return {first + (time - first) % period: _name(result, time) for time in inside}


def _name(result: Periodic[Any], time: float) -> str:
    origin = result.origin.label
    if result.unit != "day" or not origin or not 30 <= plotted(result.period) <= 366:
        return f"{time:.10g}"
    date = datetime.datetime.fromisoformat(origin).replace(year=2000 + int(origin[:4]) % 400)
    date += datetime.timedelta(days=time)
    return f"{MONTHS[date.month - 1][:3]} {date.day}"


def _treated(result: Periodic[Any]) -> list[tuple[Treatment[Any], str]]:
    """The treatments and their colours, if there are enough of those."""
    found = result.treatments.curves if result.treatments else ()
    return list(zip(found, _COLOURS, strict=False)) if len(found) <= len(_COLOURS) else []


def _data(panel: "Axes", result: Periodic[Any], name: str) -> None:
    import numpy as np

    period, first, curve = plotted(result.period), plotted(result.origin.time), result.curve

    def placed(time: Any) -> Any:  # Rounding must not send the origin to the far end.
        return first + ((time - first) / period + 1e-9) % 1 * period

    times = placed(np.array([plotted(point.time) for point in result.points]))
    values = np.array([plotted(point.value) for point in result.points])
    many = len(values) > 2000
    names = [each.name for each in result.replicates]
    colours = dict(zip(names, _COLOURS, strict=False)) if len(names) <= len(_COLOURS) else {}
    owners = np.array([point.replicate for point in result.points], dtype=object)
    if treated := _treated(result):
        of = {s: each.name for each, _ in treated for s in each.subjects or [each.name]}
        owners = np.array([of[owner] for owner in owners], dtype=object)
        colours = {each.name: colour for each, colour in treated}
    style: Any = {"ms": 2 if many else 5, "alpha": 0.6, "rasterized": many, "zorder": 3 - many}
    for (owner, colour), short in zip(colours.items(), labels(colours, 16), strict=True):
        its, text = owners == owner, short if treated else f"replicate {short}"
        panel.plot(times[its], values[its], ".", color=colour, label=text, **style)
    if not colours:
        panel.plot(times, values, ".", color=BLUE, **style)
    grid = np.linspace(first, first + period, 721)
    angles = _angles(result, grid)
    seen = np.unique(times)
    spans = np.diff(seen, append=seen[0] + period)
    # Where over a third of the cycle has no value, the curve is only extrapolated.
    since = (grid - seen[spans.argmax()]) % period
    unseen = (spans.max() > 0.334 * period) & (since > 0) & (since < spans.max())
    for each in result.replicates if len(names) <= _MOST_CURVES else ():
        if own := each.curve:
            heights = plotted(own.mean) + _waves(own, angles)
            # Through a gap in its times, a replicate's curve can swing far enough to hide the data.
            heights[unseen | (np.abs(heights - values.mean()) > 1.5 * np.ptp(values))] = np.nan
            panel.plot(grid, heights, color=colours.get(each.name, GREY), lw=0.6, alpha=0.5)
    for treatment, colour in treated:
        heights = plotted(treatment.curve.mean) + _waves(treatment.curve, angles)
        panel.plot(grid, np.where(unseen, np.nan, heights), color=colour, lw=2)
    fitted = plotted(curve.mean) + _waves(curve, angles)
    panel.plot(grid, np.where(unseen, np.nan, fitted), color=RED, label="fitted curve")
    if unseen.any():
        panel.plot(grid, np.where(unseen, fitted, np.nan), "--", color=RED, label="extrapolated")
    if result.last_harmonic and (whole := result.last_harmonic.curve):
        heights = plotted(whole.mean) + _waves(whole, angles)
        panel.plot(grid, heights, ":", color=RED, label="with the last harmonic")
    for which, mark, found in (("maximum", "^", curve.maximum), ("minimum", "v", curve.minimum)):
        if found:
            time, value = _pinned(found.time), plotted(found.value)
            text = f"{which} {value:.5g} at {found.label or f'{time:.5g}'}"
            panel.plot(placed(time), value, mark, color="black", label=text, zorder=4)
    marks = _marks(result, first)
    panel.set_xticks(list(marks), list(marks.values()))
    about = f"time in a cycle of {period:.8g}{f' {result.unit}s' if result.unit else ''}"
    about += f" from {result.origin.label}" if result.origin.label else ""
    tidy(panel, f"Periodic regression of {name}", about, name)
    panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=3, frameon=False)


def _centre(wave: PeriodicWave[Any]) -> complex:
    return complex(plotted(wave.cosine), plotted(wave.sine))


def _edge(wave: PeriodicWave[Any], angles: Any, joint: JointRegion[Any] | None = None) -> Any:
    """Points round its joint region, or round another, as complex numbers."""
    import numpy as np

    limits = wave.limits
    joint = joint or (limits.joint if limits else None)
    if not (limits and joint and math.isfinite(plotted(joint.semi_major))):
        return np.array([_centre(wave)])
    a, b = plotted(limits.cosine.standard_error), plotted(limits.sine.standard_error)
    tilt = math.atan2(2 * plotted(limits.covariance), a * a - b * b) / 2
    major, minor = plotted(joint.semi_major), plotted(joint.semi_minor)
    return _centre(wave) + (major * np.cos(angles) + 1j * minor * np.sin(angles)) * np.exp(
        1j * tilt
    )


def _clock(panel: "Axes", result: Periodic[Any]) -> None:
    """Time runs clockwise, with the start of the cycle at the top."""
    import numpy as np

    wave, start = result.curve.waves[0], plotted(result.start)
    circle = np.linspace(0, math.tau, 361)
    further = [region for region in result.regions if region.harmonic == 1]
    treated = [(each.curve.waves[0], colour) for each, colour in _treated(result)]
    centre, waves = _centre(wave), treated or [(wave, RED)]
    edges = [(_edge(each, circle), colour) for each, colour in waves]
    edges += [(_edge(wave, circle, region.joint), RED) for region in further if not treated]
    rim = 1.12 * max(float(np.abs(edge).max()) for edge, _ in edges)
    rim = rim if 0 < rim < math.inf else 1.0

    def shown(points: Any) -> tuple[Any, Any]:
        turned = np.asarray(points) * np.exp(-1j * _angles(result, start)) / rim
        return turned.imag, turned.real

    panel.plot(np.sin(circle), np.cos(circle), color=GREY, lw=1)
    for time, text in _marks(result, start).items():
        hand = rim * np.exp(1j * _angles(result, time))
        panel.plot(*shown([0.96 * hand, hand]), color=GREY, lw=1)
        panel.text(*shown(1.2 * hand), text, ha="center", va="center", fontsize=8)
    for edge, colour in edges:
        panel.fill(*shown(edge), color=colour, alpha=0.25, lw=0)
    for each, colour in waves:
        panel.plot(*shown([0, _centre(each)]), color=colour, marker=".")
    about = f"semi-amplitude {abs(centre):.4g}"
    if wave.limits and not treated:
        joint = wave.limits.joint
        for angle in (joint.phase_lower, joint.phase_upper):
            panel.plot(*shown([0, rim * np.exp(1j * _pinned(angle))]), ":", color=GREY)
        about += f" ({plotted(joint.amplitude_lower):.4g} to {plotted(joint.amplitude_upper):.4g})"
        about += "\nthe phase is undetermined" * (joint.earliest is None)
    panel.text(0, -1.35, "" if treated else about, ha="center", va="top", fontsize=9)
    levels = [result.confidence, *(region.confidence for region in further if not treated)]
    title = "First harmonic"
    if any(each.limits for each, _ in waves):
        title += f", with its {', '.join(map(percent, levels))} region{'s' * (len(edges) > 1)}"
    panel.set(title=title, aspect="equal", xlim=(-1.35, 1.35), ylim=(-1.55, 1.3))
    panel.set_axis_off()


def _residuals(result: Periodic[Any]) -> Any:
    """About each replicate's own curve in a complete table, and otherwise about the fit."""
    import numpy as np

    members: dict[str | None, list[int]] = {}
    for index, point in enumerate(result.points):
        members.setdefault(point.replicate, []).append(index)
    points = np.array([(plotted(point.time), plotted(point.value)) for point in result.points])
    fits: dict[str | None, tuple[Any, Curve[Any]]] = {None: (result.curve.mean, result.curve)}
    for each in result.replicates:
        fits[each.name] = each.level, each.curve if result.balanced and each.curve else result.curve
    found = np.empty(len(points))
    for name, rows in members.items():
        (times, values), (level, curve) = points[rows].T, fits[name]
        rest = values - plotted(level) - _waves(curve, _angles(result, times))
        found[rows] = np.where(np.abs(rest) < 1e-13 * np.abs(values).max(), 0, rest)
    return found


def _rankits(panel: "Axes", result: Periodic[Any]) -> None:
    import numpy as np

    from exactstats import numeric

    residuals = np.sort(_residuals(result))
    n, ranks = len(residuals), np.arange(len(residuals))
    if n > _MOST_RANKS:  # The middle is thinned, and the ends are kept whole.
        middle = np.linspace(0, n - 1, _MOST_RANKS).astype(int)
        ranks = np.unique([*ranks[:100], *middle, *ranks[-100:]])
    rankits = np.asarray(numeric.rankit(ranks + 1, n))
    ends = rankits[[0, -1]]
    panel.plot(ends * math.hypot(*residuals.tolist()) / math.sqrt(n - 1), ends, color=RED, lw=1)
    panel.plot(residuals[ranks], rankits, ".", color=BLUE, ms=4)
    about = "residual from its replicate's curve" if result.balanced else "residual"
    panel.locator_params(axis="x", nbins=5)
    tidy(panel, "Rankit plot", about, "rankit")


def _rankits_by_time(figure: "SubFigure", result: Periodic[Any], found: Normality[Any]) -> None:
    """Bliss's Figure 13. Each line passes through its time's mean, with the slope 1/SD."""
    import numpy as np

    from exactstats import numeric

    residuals, f = _residuals(result), len(result.replicates)
    times = np.array([plotted(point.time) for point in result.points])
    rankits = np.asarray(numeric.rankit(np.arange(1, f + 1), f))
    ends, columns = rankits[[0, -1]], min(6, result.intervals)
    reach = 1.1 * float(np.abs(residuals).max()) or 1.0
    for place, each in enumerate(found.times):
        panel = figure.add_subplot(math.ceil(result.intervals / columns), columns, place + 1)
        time = plotted(each.time)
        own = np.sort(residuals[np.argsort(np.abs(times - time))[:f]])
        panel.plot(own.mean() + ends * own.std(ddof=1), ends, color=RED, lw=1)
        panel.plot(own, rankits, ".", color=BLUE, ms=4)
        panel.set_xlim(-reach, reach)
        panel.set_title(each.label or f"{time:.6g}", fontsize=9)
        panel.locator_params(nbins=3)
        panel.tick_params(labelsize=8, labelleft=place % columns == 0)
        panel.spines[["top", "right"]].set_visible(False)
    figure.suptitle("Rankits against the residuals at each time")
