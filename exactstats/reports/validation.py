"""Write the report of a validation."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from exactstats import __version__
from exactstats.errors import counted
from exactstats.reports.output import Destination, chosen_format, deliver, json_float, rendered
from exactstats.reports.sheets import Block, Sheet, printable
from exactstats.reports.text import Text
from exactstats.validate import (
    AnalysisReport,
    Finding,
    FunctionReport,
    Report,
    RoutineReport,
    describing,
)


def write_validation(
    report: Report, output: Destination = None, *, format: str | None = None
) -> None:
    """Write a summary and every finding. CSV has the summary alone."""
    format = chosen_format(format, output)
    sheet = accuracy_sheet(report)
    blocks: list[Block] = [heading(report), sheet, *cautions(report)]
    if format == "text":
        deliver(_text(report, blocks), output)
        return
    for function in report.functions:
        for finding in function.findings:
            title = [function.function, finding.kind]
            blocks.append(Sheet(title, list(describing.details(finding)).copy))
    deliver(rendered(format, [*blocks, verdict(report.functions)], sheet, _data(report)), output)


def _text(report: Report, blocks: list[Block]) -> Iterator[str]:
    yield from Text(blocks)
    for function in report.functions:
        for finding in function.findings:
            yield ""
            yield from map(printable, describing.finding_lines(function.function, finding))
    yield from ("", verdict(report.functions))


def heading(report: Report) -> str:
    scale = "" if report.strict else " x max(1, condition number)"
    return (
        f"{report.target} against exactstats {__version__}, seed {report.seed}. "
        f"A finding is an error above {describing.number(report.max_ulps)}{scale} ulps. "
        "The scaled error is divided by max(1, condition number)."
    )


def accuracy_sheet(report: Report) -> Sheet:
    rows = [
        [
            function.function,
            str(function.tried),
            describing.size(function.max_ulps),
            describing.size(function.max_scaled_ulps),
            ", ".join(finding.kind for finding in function.findings)
            or ("none" if function.tried else "not tested"),
        ]
        for function in report.functions
    ]
    return Sheet(["function", "tried", "max ulps", "max scaled", "findings"], rows.copy, rough=True)


def cautions(report: Report) -> Iterator[str]:
    """Say which cases have no verdict."""
    for function in report.functions:
        name = function.function
        if function.shortfall:
            yield f"{function.shortfall}."
        if function.skipped:
            yield f"{name}: {function.skipped:,} cases were skipped where it hangs or dies."


def verdict(parts: Sequence[FunctionReport] | Sequence[RoutineReport]) -> str:
    findings = sum(len(part.findings) for part in parts)
    found = counted(findings, "finding") if findings else "No findings"
    return f"{found} in {counted(sum(part.tried for part in parts), 'case')}."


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
    return run_data(report) | {"functions": [*map(_function_data, report.functions)]}


def _function_data(function: FunctionReport) -> dict[str, Any]:
    example = function.undecided_example
    return {
        "function": function.function,
        "tried": function.tried,
        "max_ulps": function.max_ulps,
        "max_scaled_ulps": function.max_scaled_ulps,
        "undecided": function.undecided,
        "undecided_example": example and _doubles(example),
        "skipped": function.skipped,
        "unanswered": function.unanswered,
        "findings": [_finding_data(finding) for finding in function.findings],
    }


def _finding_data(finding: Finding) -> dict[str, Any]:
    worst = finding.worst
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
        "worst": worst
        and {
            "args": _doubles(worst.args),
            "got": json_float(worst.got),
            "expected": json_float(worst.expected),
        },
        "cause": finding.cause,
        "message": finding.message,
        "repeats": finding.repeats,
        "reproduce": finding.reproduce,
    }
