"""Write the accuracy report and the README's picture, from the site that a survey has made.

exactstats survey --output scoreboard
python -m tests.benchmarks.scoreboard scoreboard docs
"""

import json
import platform
import sys
from pathlib import Path

from matplotlib.patches import Rectangle
from PIL import Image

from exactstats.reports.output import deliver
from exactstats.reports.picture import Picture
from exactstats.reports.plain import markdown
from exactstats.reports.sheets import Sheet
from exactstats.survey import Entry, Scoreboard, summary

OPENING = """\
# Accuracy of statistical libraries

This page is generated, on {machine}, by

```sh
{command}
python -m tests.benchmarks.scoreboard scoreboard docs
```

The first line writes [the scoreboard](../methods/survey.md), a site with plots, reproducers and a
report for each cell. Each function gets {cases} ordinary cases and as many extreme ones. A failure
is shown only if mpmath agrees with the proved value, and its reproducer was run and did the same.

{verdict}

{caution}

![Correct digits of each function in each library](../pictures/scoreboard.png)
"""
COUNTS = """
## Functions with a fault

Libraries have different functions, so these counts are no ranking. `exactstats.numeric` is our own
float64 layer. It was developed against this same search, and borrows special functions from SciPy.
Boost works in long doubles by default, as Gnumeric does in Debian's build, so they may do less well
elsewhere. [Targets](../methods/targets.md#built-in-targets) gives each library's settings.
"""
WORST = """
## The worst silent errors at ordinary arguments

One case is shown for each function of a library. Names and conventions are SciPy's.
"""


def read(site):
    data = json.loads((site / "survey.json").read_text(encoding="utf-8"))
    del data["format"]
    return Scoreboard(**data | {"entries": tuple(map(Entry.from_dict, data["entries"]))})


def worst(board):
    for entry in board.entries:
        if silent := [fault for fault in entry.ordinary.faults if not fault.declared]:
            fault = min(silent, key=lambda fault: fault.digits)
            numbers = [fault.got, fault.expected, str(fault.digits)]
            yield [entry.library.label, entry.function, summary.at(fault), *numbers]


def page(board):
    yield OPENING.format(
        machine=f"{platform.machine()} {platform.system()}",
        command=board.command,
        cases=board.cases,
        verdict=summary.verdict(board),
        caution=summary.CAUTION,
    )
    yield from markdown([Sheet(["Mark", "Meaning"], summary.KEY.items)])
    for zone, meaning in summary.MEANINGS.items():
        yield f"\n**{zone.capitalize()} arguments.** {meaning}"
    yield COUNTS
    yield from markdown([summary.totals(board)])
    yield WORST
    header = ["Library", "Function", "At", "Got", "Expected", "Correct digits"]
    yield from markdown([Sheet(header, lambda: worst(board))])


def draw(board, path):
    libraries, functions = board.libraries, board.functions
    figure = Picture(figsize=(3 + 0.45 * len(functions), 1.9 + 0.4 * len(libraries)), dpi=90)
    figure.set_layout_engine("constrained")
    for zone, panel in zip(summary.MEANINGS, figure.subplots(2, sharex=True), strict=True):
        for entry in board.entries:
            score = entry.scores[zone]
            x, y = functions.index(entry.function), libraries.index(entry.library)
            paper, ink = summary.colours(score, entry.library)
            panel.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, fc=paper, ec="white"))
            panel.text(x, y, summary.mark(score), c=ink, size=8, ha="center", va="center_baseline")
        names = [name.removeprefix("special.") for name in functions]
        panel.set_xticks(range(len(names)), names, rotation=45, ha="right", rotation_mode="anchor")
        panel.set_yticks(range(len(libraries)), [library.label for library in libraries])
        panel.set(xlim=(-0.5, len(names) - 0.5), ylim=(len(libraries) - 0.5, -0.5), frame_on=False)
        panel.tick_params(length=0, labelsize=8)
        panel.set_title(f"{zone.capitalize()} arguments", loc="left", size=10, weight="bold")
    figure.supxlabel(
        "number: correct digits in the worst silent error     ✓ no fault found     "
        "† declared failure     ? unconfirmed or unanswered",
        size=8,
    )
    figure.savefig(path)
    Image.open(path).convert("RGB").quantize(128).save(path, optimize=True)


if __name__ == "__main__":
    site, docs = map(Path, sys.argv[1:])
    scoreboard = read(site)
    draw(scoreboard, docs / "pictures/scoreboard.png")
    deliver(page(scoreboard), docs / "reports/accuracy.md")
