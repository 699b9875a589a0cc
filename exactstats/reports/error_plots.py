"""Plots of the error against each argument."""

import io
import math
import re
from collections.abc import Callable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from exactstats.validate import FunctionReport

_TOP = 18  # Errors of 10**18 ulps and more, and replies that are no number, are drawn here.
_COLOURS = {False: "#3b76af", True: "#c7362b"}


def error_plot(report: FunctionReport) -> bytes:
    """Draw one panel for each argument, as a PNG."""
    count = len(report.arguments)
    figure = Figure(figsize=(min(9.6, 2.4 + 3.6 * count), 3.1), dpi=100)
    figure.subplots_adjust(left=0.85 / figure.get_figwidth(), right=0.98, bottom=0.17, top=0.88)
    figure.subplots_adjust(wspace=0.08)
    panels = list(figure.subplots(1, count, sharey=True, squeeze=False)[0])
    for place, (name, panel) in enumerate(zip(report.arguments, panels, strict=True)):
        position = _scale(panel, [sample.args[place] for sample in report.samples])
        for failed, label in ((False, "passed"), (True, "finding")):
            samples = [s for s in report.samples if s.failed == failed]
            x, y = [position(s.args[place]) for s in samples], [_height(s.ulps) for s in samples]
            panel.plot(x, y, ".", markersize=3, alpha=0.5, color=_COLOURS[failed], label=label)
        panel.set_xlabel(f"{name}, by rank")
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    ticks = ["0", "1", "1e3", "1e6", "1e9", "1e12", "1e15", "more"]
    panels[0].set_yticks([-2, *range(0, _TOP + 1, 3)], ticks)
    panels[0].set(ylabel="error in ulps", ylim=(-3, _TOP + 1))
    figure.legend(
        *panels[0].get_legend_handles_labels(),
        loc="upper right",
        ncols=2,
        frameon=False,
        markerscale=4,
    )
    picture = io.BytesIO()
    figure.savefig(picture, format="png", metadata={"Software": None})
    return picture.getvalue()


def _height(ulps: float) -> float:
    return min(math.log10(max(ulps, 0.1)), _TOP) if ulps else -2


def _scale(panel: Axes, values: Sequence[float]) -> Callable[[float], float]:
    """Place values by their rank among those tried.

    No one scale would show both the centre of a distribution and tails that reach 1e300.
    """
    distinct = sorted(set(values))
    ranks = {value: rank for rank, value in enumerate(distinct)}
    marked = sorted({round(share * (len(distinct) - 1)) for share in (0.04, 0.27, 0.5, 0.73, 0.96)})
    panel.set_xticks(marked, [_label(distinct[rank]) for rank in marked], fontsize=8)
    return ranks.__getitem__


def _label(value: float) -> str:
    text = f"1−{1 - value:.0e}" if 0.99 < value < 1 else f"{float(f'{value:.2g}'):.4g}"
    return re.sub(r"e\+?(-?)0*", r"e\1", text)
