"""The report of a validation as one HTML page, with no script and nothing to fetch."""

import math
import re
from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator, Sequence
from html import escape

from matplotlib.axes import Axes

from exactstats.reports.output import Destination, deliver
from exactstats.reports.picture import Picture
from exactstats.reports.sheets import printable
from exactstats.reports.validation import EXTREME, accuracy_sheet, cautions, heading, verdict
from exactstats.validate import FunctionReport, Report, wording

_TOP = 18  # Errors of 10**18 ulps and more, and replies that are no number, are drawn here.
_COLOURS = {False: "#3b76af", True: "#c7362b"}
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2127; background: #fff;
       max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccd2d9 }
h3 { margin: 0 0 .4rem; color: #b3261e }
a { color: #1f5fa8 }
img { max-width: 100% }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .15rem .8rem; border-bottom: 1px solid #e3e7eb; text-align: right }
th:first-child, td:first-child, th:last-child, td:last-child { text-align: left }
.failed td:last-child { color: #b3261e; font-weight: 600 }
article { margin: 1rem 0; padding: .7rem 1rem; background: #f7f8fa; border-left: 3px solid #b3261e }
dl { display: grid; grid-template-columns: 5.5rem minmax(0, 1fr); margin: 0 }
dt { color: #56606b }
dd { margin: 0 }
code { font-size: .9em; user-select: all }
"""


def write_validation_page(report: Report, output: Destination) -> None:
    """Write the accuracy table, every finding, and plots of the error against each argument."""
    deliver(_page(report), output)


def escaped(text: str) -> str:
    return escape(printable(text))


def opening(title: str, style: str = "") -> Iterator[str]:
    """A page as far as its heading, with further rules of `style`."""
    title = escaped(title)
    yield '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f"<title>{title}</title>\n<style>{_STYLE}{style}</style>\n</head>"
    yield f"<body>\n<h1>{title}</h1>"


def facts_list(facts: Iterable[tuple[str, str]]) -> Iterator[str]:
    yield "<dl>"
    for label, text in facts:
        shown = f"<code>{escaped(text)}</code>" if label == "repeat" else escaped(text)
        yield f"<dt>{label}</dt><dd>{shown}</dd>"
    yield "</dl>"


def _page(report: Report) -> Iterator[str]:
    yield from opening(f"Accuracy of {report.target}")
    yield f"<p><strong>{escaped(verdict(report.functions))}</strong> {escaped(heading(report))}</p>"
    yield from (f"<p>{escaped(caution)}</p>" for caution in cautions(report))
    sheet = accuracy_sheet(report)
    yield '<div class="scroll"><table>'
    yield "<tr>" + "".join(f"<th>{escaped(name)}</th>" for name in sheet.header) + "</tr>"
    for function, (name, *cells) in zip(report.functions, sheet.rows(), strict=True):
        yield '<tr class="failed">' if function.faults else "<tr>"
        yield f'<td><a href="#{escaped(name)}">{escaped(name)}</a></td>'
        yield "".join(f"<td>{escaped(cell)}</td>" for cell in cells) + "</tr>"
    yield "</table></div>"
    for function in report.functions:
        yield from _section(function)
    yield "</body>\n</html>"


def _section(function: FunctionReport) -> Iterator[str]:
    name = escaped(function.function)
    yield f'<h2 id="{name}">{name}</h2>'
    if function.samples:
        picture = b64encode(error_plot(function)._repr_png_()).decode()
        about = f"The error of {name} in ulps, against {', '.join(function.arguments)}"
        yield f'<img alt="{about}" src="data:image/png;base64,{picture}">'
    findings = sorted(function.findings, key=lambda finding: finding.extreme)
    for place, finding in enumerate(findings):
        if finding.extreme and not (place and findings[place - 1].extreme):
            yield f"<p>{EXTREME}</p>"
        yield f"<article><h3>{escaped(wording.title(finding))}</h3>"
        yield from facts_list(wording.details(finding))
        yield "</article>"


def error_plot(report: FunctionReport) -> Picture:
    """Draw one panel for each argument."""
    count = len(report.arguments)
    figure = Picture(figsize=(min(9.6, 2.4 + 3.6 * count), 3.1), dpi=100)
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
    return figure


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
