"""Write the report of a validation, of functions or of analyses."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, astuple
from itertools import groupby
from typing import Any

from exactstats import __version__
from exactstats.errors import counted
from exactstats.reports.junit import Test, junit
from exactstats.reports.output import (
    FORMATS,
    Destination,
    chosen_format,
    deliver,
    json_float,
    rendered,
)
from exactstats.reports.sheets import Block, Records, Sheet, printable
from exactstats.reports.text import Text, wrapped
from exactstats.reports.vectors import certified_data
from exactstats.validate import (
    AnalysisFinding,
    AnalysisReport,
    Example,
    Finding,
    FunctionReport,
    Report,
    RoutineReport,
    wording,
)
from exactstats.validate.wording import NOT_REPEATED, labelled, number

VALIDATION_FORMATS = (*FORMATS, "junit")
EXTREME = "These were seen only at extreme shapes, beyond the usual ranges."


def write_validation(
    report: Report | AnalysisReport, output: Destination = None, *, format: str | None = None
) -> None:
    """Write a summary and every finding. CSV has the summary alone, and "junit" a test a function.

    The report of an analysis is written as by `write_analysis_validation`.
    """
    if isinstance(report, AnalysisReport):
        write_analysis_validation(report, output, format=format)
        return
    format = chosen_format(format, output, VALIDATION_FORMATS)
    if format == "junit":
        deliver(junit(report.target, heading(report), [*map(_test, report.functions)]), output)
    elif format == "text":
        deliver(_text(report, [heading(report), accuracy_sheet(report), *cautions(report)]), output)
    else:
        deliver(rendered(format, page(report), _csv_sheet(report), _data(report)), output)


def page(report: Report | AnalysisReport) -> list[Block]:
    if isinstance(report, AnalysisReport):
        return _analysis_page(report)
    blocks: list[Block] = [heading(report), accuracy_sheet(report), *cautions(report)]
    for part in _in_order(report):
        if isinstance(part, str):
            blocks.append(part)
        else:
            title = [part[0], wording.title(part[1])]
            blocks.append(Sheet(title, list(wording.details(part[1])).copy))
    return [*blocks, verdict(report.functions)]


def records(report: Report | AnalysisReport) -> Records:
    if isinstance(report, AnalysisReport):
        scores = ([r.analysis, r.routine, *astuple(s)] for r in report.routines for s in r.scores)
        return _scores(report).header, scores
    names = ["function", "tried", "median_ulps", "p99_ulps", "max_ulps", "max_scaled_ulps"]
    names += ["undecided", "skipped"]
    return [*names, "findings"], (
        [*(getattr(part, name) for name in names), ", ".join(f.kind for f in part.findings)]
        for part in report.functions
    )


def _in_order(report: Report) -> list[str | tuple[str, Finding]]:
    """Each finding with its function, and the extreme ones last, under a line of their own."""
    found = [(each.function, finding) for each in report.functions for finding in each.findings]
    extreme = [pair for pair in found if pair[1].extreme]
    return [*(pair for pair in found if not pair[1].extreme), *[EXTREME] * bool(extreme), *extreme]


def _text(report: Report, blocks: list[Block]) -> Iterator[str]:
    yield from Text(blocks)
    for part in _in_order(report):
        yield ""
        yield from [part] if isinstance(part, str) else map(printable, wording.finding_lines(*part))
    yield from ("", *wrapped(verdict(report.functions)))


def _test(function: FunctionReport) -> Test:
    def lines(findings: Iterable[Finding]) -> list[str]:
        return [
            line for each in findings for line in wording.finding_lines(function.function, each)
        ]

    figures = ", ".join(f"{name} {cell}" for name, cell in _figures(function).items())
    known = (finding for finding in function.findings if finding.status == "known")
    return Test(
        function.function,
        [*map(wording.title, function.faults)],
        lines(function.faults),
        function.shortfall,
        [figures, *_notes(function), *lines(known)],
    )


def heading(report: Report) -> str:
    scale = "" if report.strict else " x max(1, condition number)"
    unit = "" if report.precision == "float64" else f" of {report.precision}"
    return (
        f"{report.target} against exactstats {__version__}, seed {report.seed}. "
        f"A finding is an error above {number(report.max_ulps)}{scale} ulps{unit}. "
        "The scaled error is divided by max(1, condition number)."
    )


def _figures(function: FunctionReport) -> dict[str, str]:
    """A failure that gave no finite number is an infinite error."""
    lost = any(not math.isfinite(finding.ulps or math.inf) for finding in function.findings)
    errors = {
        "median": function.median_ulps,
        "99%": function.p99_ulps,
        "max ulps": math.inf if lost else function.max_ulps,
        "max scaled": math.inf if lost else function.max_scaled_ulps,
    }
    sizes = {name: wording.size(e) if function.tried else "" for name, e in errors.items()}
    return {"tried": str(function.tried)} | sizes


def _kinds(function: FunctionReport) -> str:
    usual = Counter(finding.kind for finding in function.findings if not finding.extreme)
    kinds = [kind if count == 1 else f"{kind} ({count})" for kind, count in usual.items()]
    if extreme := len(function.findings) - usual.total():
        kinds.append(f"{extreme} extreme")
    return ", ".join(kinds) or ("none" if function.tried else "not tested")


def accuracy_sheet(report: Report) -> Sheet:
    rows = [[f.function, *_figures(f).values(), _kinds(f)] for f in report.functions]
    header = ["function", "tried", "median", "99%", "max ulps", "scaled", "findings"]
    return Sheet(header, rows.copy, rough=True)


def _csv_sheet(report: Report) -> Sheet:
    """Programs read these columns by position, so new ones go last."""
    header = ["function", "tried", "max ulps", "max scaled", "findings", "median ulps", "p99 ulps"]
    rows = [
        [name, tried, *rest, median, p99, report.precision, *map(str, _counts(function).values())]
        for function, (name, tried, median, p99, *rest) in zip(
            report.functions, accuracy_sheet(report).rows(), strict=True
        )
    ]
    return Sheet([*header, "precision", "silent", "declared"], rows.copy, rough=True)


def _counts(function: FunctionReport) -> dict[str, int]:
    """How many cases failed with no warning from the target, and with one."""
    declared = sum(finding.declared for finding in function.findings)
    return {"silent": sum(f.count for f in function.findings) - declared, "declared": declared}


def cautions(report: Report) -> Iterator[str]:
    """Say which cases have no verdict, what was not blamed, and what has been fixed."""
    for function in report.functions:
        if function.shortfall:
            yield f"{function.shortfall}."
        yield from (f"{function.function}: {note}." for note in _notes(function))


def _notes(function: FunctionReport) -> Iterator[str]:
    if function.swept:
        worst = f"; the worst is {wording.example(function.worst)}" if function.worst else ""
        yield f"tried {function.swept}{worst}"
    if function.undecided and not function.shortfall:
        yield f"{counted(function.undecided, 'case')} had no proved value"
    if function.skipped:
        yield f"{function.skipped:,} cases were skipped where it hangs or dies"
    yield from (f"by convention, {note.removesuffix('.')}" for note in function.conventions)
    if function.stale:
        yield (
            f"this exactstats cannot draw {function.stale:,} of the baseline's cases again, so the "
            "comparison is rougher; save the baseline again"
        )
    for fixed in function.fixed:
        yield f"fixed since the baseline: {fixed.kind} at {wording.arguments(fixed.args)}"


def verdict(parts: Sequence[FunctionReport] | Sequence[RoutineReport]) -> str:
    count = sum(len(part.findings) for part in parts)
    found = counted(count, "finding") if count else "No findings"
    sentences = [f"{found} in {counted(sum(part.tried for part in parts), 'case')}."]
    functions = [part for part in parts if isinstance(part, FunctionReport)]
    findings = [finding for function in functions for finding in function.findings]
    if extreme := sum(finding.extreme for finding in findings):
        sentences.append(f"Only at extreme shapes: {extreme:,}.")
    if any(finding.declared for finding in findings):
        declared = sum(finding.declared == finding.count for finding in findings)
        sentences.append(f"Silent: {count - declared:,}; declared by a warning: {declared:,}.")
    if any(function.replayed for function in functions):
        states = Counter(finding.status for finding in findings)
        sentences.append(
            f"Against the baseline: {states['new']} new, {states['worse']} worse, "
            f"{states['known']} known, {sum(len(f.fixed) for f in functions)} fixed."
        )
    return " ".join(sentences)


def _run_data(report: Report | AnalysisReport) -> dict[str, Any]:
    return {
        "target": report.target,
        "seed": report.seed,
        "threshold_ulps": report.max_ulps,
        "strict": report.strict,
    }


def _doubles(args: Mapping[str, float]) -> dict[str, Any]:
    return {name: json_float(value) for name, value in args.items()}


def _data(report: Report) -> dict[str, Any]:
    return _run_data(report) | {
        "precision": report.precision,
        "passed": report.passed,
        "functions": [*map(_function_data, report.functions)],
    }


def _function_data(function: FunctionReport) -> dict[str, Any]:
    example, none = function.undecided_example, math.inf if function.findings else 0.0
    return {
        "function": function.function,
        "tried": function.tried,
        "max_ulps": json_float(function.max_ulps or none),
        "max_scaled_ulps": json_float(function.max_scaled_ulps or none),
        "median_ulps": json_float(function.median_ulps),
        "p99_ulps": json_float(function.p99_ulps),
        **_counts(function),
        "undecided": function.undecided,
        "undecided_example": example and _doubles(example),
        "skipped": function.skipped,
        "unanswered": function.unanswered,
        "findings": [_finding_data(finding) for finding in function.findings],
        "conventions": function.conventions,
        "replayed": function.replayed,
        "stale": function.stale,
        "fixed": [{"kind": each.kind, "args": _doubles(each.args)} for each in function.fixed],
        "swept": function.swept,
        "worst": _example_data(function.worst),
    }


def _example_data(case: Example | None) -> dict[str, Any] | None:
    return (
        None
        if case is None
        else {
            "args": _doubles(case.args),
            "got": json_float(case.got),
            "expected": json_float(case.expected),
        }
    )


def _finding_data(finding: Finding) -> dict[str, Any]:
    return {
        "kind": finding.kind,
        "args": _doubles(finding.args),
        "got": json_float(finding.got),
        "expected": json_float(finding.expected),
        "exact": finding.exact,
        "ulps": json_float(finding.ulps),
        "condition": json_float(finding.condition),
        "count": finding.count,
        "region": {name: [*map(json_float, ends)] for name, ends in finding.region.items()},
        "worst": _example_data(finding.worst),
        "cause": finding.cause,
        "message": finding.message,
        "repeats": finding.repeats,
        "reproduce": finding.reproduce,
        "extreme": finding.extreme,
        "declared": finding.declared,
        "warning": finding.warning,
        "status": finding.status,
        "grounds": finding.grounds,
    }


def write_analysis_validation(
    report: AnalysisReport, output: Destination = None, *, format: str | None = None
) -> None:
    """Write each routine's correct digits, findings and limits. CSV has the digits alone."""
    format = chosen_format(format, output, VALIDATION_FORMATS)
    if format == "junit":
        tests = [*map(_analysis_test, report.routines)]
        deliver(junit(report.target, _analysis_heading(report), tests), output)
        return
    if format == "text":
        deliver(_analysis_text(report), output)
    else:
        deliver(rendered(format, page(report), _scores(report), _analysis_data(report)), output)


def _analysis_page(report: AnalysisReport) -> list[Block]:
    blocks: list[Block] = [_analysis_heading(report)]
    for routine in report.routines:
        blocks += _summary(routine)
        for title, finding in _titled(routine):
            blocks.append(Sheet([routine.analysis, title], list(_details(finding)).copy))
    return [*blocks, verdict(report.routines)]


def _analysis_text(report: AnalysisReport) -> Iterator[str]:
    yield from wrapped(_analysis_heading(report))
    for routine in report.routines:
        yield from ("", *Text(list(_summary(routine))))
        for title, finding in _titled(routine):
            yield from ("", printable(f"{routine.analysis}: {title}"))
            yield from labelled((label, printable(text)) for label, text in _details(finding))
    yield from ("", verdict(report.routines))


def _analysis_test(routine: RoutineReport) -> Test:
    return Test(
        f"{routine.analysis} by {routine.routine}",
        [finding.kind for finding in routine.findings],
        [line for each in routine.findings for line in (each.kind, *labelled(_details(each)))],
        routine.shortfall,
        [*Text(_summary(routine))],
    )


def _analysis_heading(report: AnalysisReport) -> str:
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


def _analysis_data(report: AnalysisReport) -> dict[str, Any]:
    return _run_data(report) | {
        "routines": [
            asdict(routine)
            | {
                "findings": [*map(_analysis_finding_data, routine.findings)],
                "limits": [*map(_analysis_finding_data, routine.limits)],
            }
            for routine in report.routines
        ],
    }


def _analysis_finding_data(finding: AnalysisFinding) -> dict[str, Any]:
    certified = finding.certified and certified_data(finding.certified)
    return asdict(finding) | {"got": json_float(finding.got), "certified": certified}
