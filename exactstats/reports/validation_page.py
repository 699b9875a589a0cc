"""The report of a validation as one HTML page, with no script and nothing to fetch."""

from base64 import b64encode
from collections.abc import Iterator
from html import escape

from exactstats.reports.error_plots import error_plot
from exactstats.reports.output import Destination, deliver
from exactstats.reports.sheets import printable
from exactstats.reports.validation import accuracy_sheet, cautions, heading, verdict
from exactstats.validate import FunctionReport, Report, describing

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


def _text(text: str) -> str:
    return escape(printable(text))


def _page(report: Report) -> Iterator[str]:
    title = _text(f"Accuracy of {report.target}")
    yield '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>"
    yield f"<p><strong>{_text(verdict(report.functions))}</strong> {_text(heading(report))}</p>"
    yield from (f"<p>{_text(caution)}</p>" for caution in cautions(report))
    sheet = accuracy_sheet(report)
    yield '<div class="scroll"><table>'
    yield "<tr>" + "".join(f"<th>{_text(name)}</th>" for name in sheet.header) + "</tr>"
    for function, (name, *cells) in zip(report.functions, sheet.rows(), strict=True):
        yield '<tr class="failed">' if function.findings else "<tr>"
        yield f'<td><a href="#{_text(name)}">{_text(name)}</a></td>'
        yield "".join(f"<td>{_text(cell)}</td>" for cell in cells) + "</tr>"
    yield "</table></div>"
    for function in report.functions:
        yield from _section(function)
    yield "</body>\n</html>"


def _section(function: FunctionReport) -> Iterator[str]:
    name = _text(function.function)
    yield f'<h2 id="{name}">{name}</h2>'
    if function.samples:
        picture = b64encode(error_plot(function)).decode()
        about = f"The error of {name} in ulps, against {', '.join(function.arguments)}"
        yield f'<img alt="{about}" src="data:image/png;base64,{picture}">'
    for finding in function.findings:
        yield f"<article><h3>{_text(finding.kind)}</h3><dl>"
        for label, text in describing.details(finding):
            shown = f"<code>{_text(text)}</code>" if label == "repeat" else _text(text)
            yield f"<dt>{label}</dt><dd>{shown}</dd>"
        yield "</dl></article>"
