"""Write the report of a validation of functions."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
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
from exactstats.validate import (
    AnalysisReport,
    Example,
    Finding,
    FunctionReport,
    Report,
    RoutineReport,
    wording,
)
from exactstats.validate.wording import number

VALIDATION_FORMATS = (*FORMATS, "junit")
EXTREME = "These were seen only at extreme shapes, beyond the usual ranges."


def write_validation(
    report: Report | AnalysisReport, output: Destination = None, *, format: str | None = None
) -> None:
    """Write a summary and every finding. CSV has the summary alone, and "junit" a test a function.

    The report of an analysis is written as by `write_analysis_validation`.
    """
    if isinstance(report, AnalysisReport):
        from exactstats.reports.analysis_validation import write_analysis_validation

        write_analysis_validation(report, output, format=format)
        return
    format = chosen_format(format, output, VALIDATION_FORMATS)
    if format == "junit":
        deliver(junit(report.target, heading(report), [*map(_test, report.functions)]), output)
    elif format == "text":
        deliver(_text(report, [heading(report), accuracy_sheet(report), *cautions(report)]), output)
    else:
        deliver(rendered(format, page(report), _csv_sheet(report), _data(report)), output)


def page(report: Report) -> list[Block]:
    blocks: list[Block] = [heading(report), accuracy_sheet(report), *cautions(report)]
    for part in _in_order(report):
        if isinstance(part, str):
            blocks.append(part)
        else:
            title = [part[0], wording.title(part[1])]
            blocks.append(Sheet(title, list(wording.details(part[1])).copy))
    return [*blocks, verdict(report.functions)]


def records(report: Report) -> Records:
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


def run_data(report: Report | AnalysisReport) -> dict[str, Any]:
    return {
        "target": report.target,
        "seed": report.seed,
        "threshold_ulps": report.max_ulps,
        "strict": report.strict,
    }


def _doubles(args: Mapping[str, float]) -> dict[str, Any]:
    return {name: json_float(value) for name, value in args.items()}


def _data(report: Report) -> dict[str, Any]:
    return run_data(report) | {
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
