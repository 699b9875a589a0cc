"""Score some functions of one library. This module runs as a program, in a process of its own.

So no library meets another's threads or settings, and no result depends on what ran before it.
"""

import json
import math
import sys
from base64 import b64encode
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from exactstats import catalog
from exactstats.errors import DomainError, ExactstatsError, PrecisionError
from exactstats.reports.validation_page import error_plot
from exactstats.sampling.space import Case
from exactstats.survey.confirmation import Examiner
from exactstats.survey.reproducers import Reproducer, reproducing
from exactstats.survey.results import ZONES, Entry, Fault, Library, Score
from exactstats.survey.zones import Zone
from exactstats.validate import FunctionReport, wording
from exactstats.validate.functions.errors import Judge
from exactstats.validate.functions.findings import examine
from exactstats.validate.functions.probes import Unanswered
from exactstats.validate.runners.replies import Arguments, Failure, Reply
from exactstats.validate.settings import USUAL_ULPS, Settings, checked_settings
from exactstats.validate.targets import Routine, libraries

_MOST_SILENCES = 3


@dataclass(frozen=True)
class _Recorded(Routine[float]):
    """Keeps each reply. It never cuts a wait short, which would let the clock choose the cases."""

    timeout: float = 0.0
    replies: dict[Case, Reply] = field(default_factory=dict)
    silences: set[Case] = field(default_factory=set)

    def ask(self, arguments: Arguments, wait: float) -> Reply:
        case = tuple(arguments.values())
        reply = self.replies[case] = super().ask(arguments, max(wait, self.timeout))
        if not (isinstance(reply, Failure) and reply.kind == "hung"):
            self.silences.discard(case)
            return reply
        self.silences.add(case)
        if len(self.silences) >= _MOST_SILENCES:
            raise Unanswered
        return reply


def entries(
    target: str, precision: str, names: Sequence[str], cases: int, seed: int, timeout: float
) -> Iterator[dict[str, Any]]:
    """Give the data of each `Entry`, with a plot for each zone."""
    settings = checked_settings(None, cases, seed, USUAL_ULPS, False, timeout, 0, precision, True)
    format, functions = settings.precision, [*map(catalog.lookup, names)]
    with (
        libraries.library(target, "functions", format) as opened,
        reproducing(libraries.description(target), target) as run,
    ):
        library = Library(
            target=target,
            title=opened.title,
            precision=format.name,
            digits=format.digits or math.floor(-math.log10(format.epsilon)),
            max_ulps=settings.max_ulps,
        )
        opened.functions(functions)  # A compiled library builds them all at once.
        for name, function in zip(names, functions, strict=True):
            if routine := opened.function(function):
                (ordinary, first), (extreme, second) = (
                    _scored(function, routine, zone == "ordinary", settings, run) for zone in ZONES
                )
                entry = Entry(library=library, function=name, ordinary=ordinary, extreme=extreme)
                yield asdict(entry) | {"plots": dict(zip(ZONES, (first, second), strict=True))}


def _scored(
    function: catalog.Function,
    routine: Routine[float],
    ordinary: bool,
    settings: Settings,
    run: Reproducer,
) -> tuple[Score, str]:
    """The score, and the plot as a PNG in base 64."""
    own = {each.name: getattr(routine, each.name) for each in fields(routine)}
    own["code"] = replace(routine.code, takes_arrays=False)
    recorded = _Recorded(**own, timeout=settings.timeout)
    try:
        zone = Zone(function, routine, settings.precision, ordinary)
        report = examine(recorded, zone, settings)
    except (DomainError, PrecisionError):  # The library's domain has no such case to prove.
        return Score(), ""
    examiner = Examiner(Judge(zone, settings.max_ulps, False), routine, run)
    checked = [*_checked(report, recorded.replies, examiner)]
    samples = tuple(each for each in report.samples if each.args not in recorded.silences)
    silent = sum(finding.count for finding in report.findings if finding.kind == "hung")
    score = Score(
        tried=report.tried - silent,
        faults=tuple(filter(None, checked)),
        unconfirmed=checked.count(None),
        undecided=report.undecided,
        unanswered=len(recorded.silences),
    )
    plot = error_plot(replace(report, samples=samples))._repr_png_() if samples else b""
    return score, b64encode(plot).decode()


def _checked(
    report: FunctionReport, replies: dict[Case, Reply], examiner: Examiner
) -> Iterator[Fault | None]:
    """Check the simplest case of each finding, and then the worst silent error."""
    # Two values in the wrong order are already a finding of another kind.
    findings = [each for each in report.findings if each.kind not in ("hung", "not monotone")]
    shown, fewest = set(), math.inf
    for finding in findings:
        shown.add(case := tuple(finding.args.values()))
        if fault := examiner.confirmed(case, replies[case]):
            region = ", ".join(wording.span(name, *ends) for name, ends in finding.region.items())
            fault = replace(fault, count=finding.count, region=region, cause=finding.cause)
            fewest = fewest if fault.declared else min(fewest, fault.digits)
        yield fault
    failures = (sample for finding in findings for sample in finding.samples)
    silent = [each for each in failures if not examiner.declaration(replies[each.args])]
    worst = max(silent, key=lambda sample: sample.scaled or 0, default=None)
    if worst and fewest and worst.args not in shown:
        fault = examiner.confirmed(worst.args, replies[worst.args])
        if fault is None or fault.declared or fault.digits < fewest:
            yield fault and replace(fault, is_worst=True)


def _main(request: str, path: str) -> None:
    try:
        answer: dict[str, Any] = {"entries": [*entries(**json.loads(request))]}
    except ExactstatsError as error:
        answer = {"error": str(error)}
    Path(path).write_text(json.dumps(answer), encoding="utf-8")


if __name__ == "__main__":
    _main(*sys.argv[1:])
