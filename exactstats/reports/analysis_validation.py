"""Write the report of a validation of analyses."""

import math
from collections.abc import Iterator
from dataclasses import asdict, astuple
from itertools import groupby
from typing import Any

from exactstats import __version__
from exactstats.errors import counted
from exactstats.reports.junit import Test, junit
from exactstats.reports.output import (
    Destination,
    chosen_format,
    deliver,
    json_float,
    rendered,
)
from exactstats.reports.sheets import Block, Records, Sheet, printable
from exactstats.reports.text import Text, wrapped
from exactstats.reports.validation import VALIDATION_FORMATS, run_data, verdict
from exactstats.reports.vectors import certified_data
from exactstats.validate import (
    AnalysisFinding,
    AnalysisReport,
    RoutineReport,
)
from exactstats.validate.wording import NOT_REPEATED, labelled, number


def write_analysis_validation(
    report: AnalysisReport, output: Destination = None, *, format: str | None = None
) -> None:
    """Write each routine's correct digits, findings and limits. CSV has the digits alone."""
    format = chosen_format(format, output, VALIDATION_FORMATS)
    if format == "junit":
        tests = [*map(_test, report.routines)]
        deliver(junit(report.target, _heading(report), tests), output)
        return
    if format == "text":
        deliver(_text(report), output)
    else:
        deliver(rendered(format, page(report), _scores(report), _data(report)), output)


def page(report: AnalysisReport) -> list[Block]:
    blocks: list[Block] = [_heading(report)]
    for routine in report.routines:
        blocks += _summary(routine)
        for title, finding in _titled(routine):
            blocks.append(Sheet([routine.analysis, title], list(_details(finding)).copy))
    return [*blocks, verdict(report.routines)]


def records(report: AnalysisReport) -> Records:
    scores = ([r.analysis, r.routine, *astuple(s)] for r in report.routines for s in r.scores)
    return _scores(report).header, scores


def _text(report: AnalysisReport) -> Iterator[str]:
    yield from wrapped(_heading(report))
    for routine in report.routines:
        yield from ("", *Text(list(_summary(routine))))
        for title, finding in _titled(routine):
            yield from ("", printable(f"{routine.analysis}: {title}"))
            yield from labelled((label, printable(text)) for label, text in _details(finding))
    yield from ("", verdict(report.routines))


def _test(routine: RoutineReport) -> Test:
    return Test(
        f"{routine.analysis} by {routine.routine}",
        [finding.kind for finding in routine.findings],
        [line for each in routine.findings for line in (each.kind, *labelled(_details(each)))],
        routine.shortfall,
        [*Text(_summary(routine))],
    )


def _heading(report: AnalysisReport) -> str:
    ulps = number(report.max_ulps)
    rule = (
        f"above {ulps} ulps"
        if report.strict
        else f"that no move of the data by {ulps} ulps explains"
    )
    return (
        f"{report.target} against exactstats {__version__}, seed {report.seed}. The tables give "
        "the fewest correct digits at each grade of difficulty. "
        f"A finding (*) is an error {rule}."
    )


def _summary(routine: RoutineReport) -> list[Block]:
    declined = f"; it takes none of {routine.declined:,} more" if routine.declined else ""
    tried = counted(routine.tried, "data set")
    blocks: list[Block] = [f"{routine.analysis} by {routine.routine}, on {tried}{declined}."]
    if routine.scores:
        blocks.append(_digits(routine))
    return [*blocks, f"{routine.shortfall}."] if routine.shortfall else blocks


def _digits(routine: RoutineReport) -> Sheet:
    grades = sorted({score.grade for score in routine.scores})
    # Thirteen columns would not fit, so neighbouring grades share one.
    shared = groupby(grades, lambda grade: (grade + 1) // 2 if len(grades) > 7 else grade)
    bands = [list(band) for _, band in shared]

    def cell(statistic: str, band: list[int]) -> str:
        scores = [s for s in routine.scores if s.statistic == statistic and s.grade in band]
        if not scores:
            return ""
        mark = "*" * any(score.failed for score in scores)
        return f"{math.floor(min(score.digits for score in scores))}{mark}"

    statistics = dict.fromkeys(score.statistic for score in routine.scores)
    rows = [[name, *(cell(name, band) for band in bands)] for name in statistics]
    return Sheet(["grade", *("-".join(map(str, band)) for band in bands)], rows.copy, rough=True)


def _titled(routine: RoutineReport) -> Iterator[tuple[str, AnalysisFinding]]:
    yield from ((finding.kind, finding) for finding in routine.findings)
    yield from ((f"{limit.kind} (a limit, and not a finding)", limit) for limit in routine.limits)


def _value(value: Any) -> str:
    if isinstance(value, str):
        return value
    return f"[{', '.join(map(_value, value))}]" if isinstance(value, list) else number(value)


def _details(finding: AnalysisFinding) -> Iterator[tuple[str, str]]:
    if finding.message:
        yield "target", finding.message
    yield "at", "; ".join(f"{name} = {_value(value)}" for name, value in finding.args.items())
    if finding.got is not None and (certified := finding.certified):
        yield "got", f"{finding.statistic} = {number(finding.got)}"
        yield "expected", number(certified.expected)
        yield "allowed", f"{number(certified.low)} to {number(certified.high)}"
    families = ", ".join(f"{name} from grade {grade}" for name, grade in finding.families.items())
    yield "seen", f"in {counted(finding.count, 'data set')}: {families}"
    if finding.statistics:
        yield "affects", ", ".join(finding.statistics)
    if finding.cause:
        yield "clue", finding.cause
    if not finding.repeats:
        yield "note", NOT_REPEATED
    yield "repeat", finding.reproduce


def _scores(report: AnalysisReport) -> Sheet:
    rows = [
        [
            r.analysis,
            r.routine,
            s.statistic,
            s.family,
            str(s.grade),
            str(s.digits),
            str(s.failed).lower(),
        ]
        for r in report.routines
        for s in r.scores
    ]
    header = ["analysis", "routine", "statistic", "family", "grade", "digits", "failed"]
    return Sheet(header, rows.copy)


def _data(report: AnalysisReport) -> dict[str, Any]:
    return run_data(report) | {
        "routines": [
            asdict(routine)
            | {
                "findings": [*map(_finding_data, routine.findings)],
                "limits": [*map(_finding_data, routine.limits)],
            }
            for routine in report.routines
        ],
    }


def _finding_data(finding: AnalysisFinding) -> dict[str, Any]:
    certified = finding.certified and certified_data(finding.certified)
    return asdict(finding) | {"got": json_float(finding.got), "certified": certified}
