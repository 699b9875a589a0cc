"""`validate`, `targets`, `survey` and `vectors`."""

import os
from dataclasses import asdict
from typing import Annotated, Any

import typer

from exactstats.cli.options import Format, Output, assignments, takes_definitions
from exactstats.cli.terminal import progress_bar, say
from exactstats.errors import CallError
from exactstats.reports.output import chosen_format, deliver, regular_path, rendered
from exactstats.reports.sheets import Sheet

_ANALYSES = "anova, regress, nonlinear, periodic, gtest, fit-gamma or fit-gumbel"

Seed = Annotated[int, typer.Option(metavar="N", help="Chooses the cases.")]
Ranges = Annotated[
    list[str] | None,
    typer.Option(
        "--range",
        metavar="NAME=LOW..HIGH",
        help="Try an argument, or an analysis's grade, over this range.",
    ),
]


def targets(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="NAME...", help="Look for only these.")
    ] = None,
    format: Format = None,
    output: Output = None,
) -> None:
    """List the libraries that `validate --target` knows.

    Each has its version, or if it is missing, the command that installs it.
    """
    from exactstats.validate import built_in_targets

    format, found = chosen_format(format, output), built_in_targets(names or ())
    rows = [
        [each.name, each.title, each.version or "missing", "" if each.version else each.install]
        for each in found
    ]
    shown = 3 if format != "csv" and all(each.version for each in found) else 4
    heads = ["target", "library", "version", "to install"][:shown]
    sheet = Sheet(heads, lambda: (row[:shown] for row in rows))
    deliver(rendered(format, [sheet], sheet, {"targets": [*map(asdict, found)]}), output)


@takes_definitions
def validate(
    functions: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="FUNCTION...",
            help="Such as t.sf, or a formula. With --target, also a family, or none for all. "
            f"Or an analysis: {_ANALYSES}.",
        ),
    ] = None,
    target: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="A library that `exactstats targets` lists, or your own library's TOML file.",
        ),
    ] = None,
    python: Annotated[
        str | None,
        typer.Option(
            metavar="MODULE:CALLABLE", help="A function that takes the arguments in order."
        ),
    ] = None,
    command: Annotated[
        str | None,
        typer.Option(
            metavar="PROGRAM",
            help="Reads a comma-separated case a line; prints a number. For an analysis, JSON.",
        ),
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(metavar="S", help="Time for each function.  [default: 5]")
    ] = None,
    cases: Annotated[
        int | None, typer.Option(metavar="N", help="Cases for each function, for a repeatable run.")
    ] = None,
    seed: Seed = 0,
    ranges: Ranges = None,
    max_ulps: Annotated[
        float | None,
        typer.Option(
            metavar="U",
            help="The error allowed, times max(1, condition number).  [default: 1000 for doubles]",
        ),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Make no allowance for the condition number.")
    ] = False,
    tolerance: Annotated[
        float | None,
        typer.Option(metavar="R", help="The relative error at which an analysis stops iterating."),
    ] = None,
    timeout: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            help="Silence after which the target has hung.  [default: 1 to 2; analyses, 10]",
        ),
    ] = None,
    precision: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="float64, float32, float16, bfloat16, or a number of decimal digits.",
        ),
    ] = None,
    inside: Annotated[
        bool, typer.Option("--inside", help="Keep to the support, finite points and whole counts.")
    ] = False,
    integer: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Keep this argument whole.")
    ] = None,
    vectorised: Annotated[
        bool, typer.Option("--vectorised", help="Give the Python function NumPy arrays.")
    ] = False,
    exhaustive: Annotated[
        bool,
        typer.Option(
            "--exhaustive", help="Try every value of the one free argument, in float32 or less."
        ),
    ] = False,
    jobs: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="Processes that prove an exhaustive run's values.  [default: up to 4]"
        ),
    ] = None,
    baseline: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Fail only for a fault that is new or worse than here."),
    ] = None,
    save_baseline: Annotated[
        str | None, typer.Option(metavar="FILE", help="Record the faults here, and accept them.")
    ] = None,
    html: Annotated[
        str | None, typer.Option(metavar="FILE", help="Also write a page with plots.")
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="text, json, csv, markdown, latex or junit.  "
            "[default: by the name of --output, else text]",
        ),
    ] = None,
    output: Output = None,
) -> int:
    """Search another implementation for faults."""
    from exactstats import reports
    from exactstats.reports.validation import VALIDATION_FORMATS
    from exactstats.validate import Report, validate
    from exactstats.validate.entry import asks_for_analyses, refuse_for_analyses
    from exactstats.validate.settings import USUAL_ULPS

    format = chosen_format(format, output, VALIDATION_FORMATS)
    # Refuse a bad path before the work, not after it.
    paths = [path.resolve() for path in map(regular_path, (output, html, save_baseline)) if path]
    if len(set(paths)) < len(paths):
        raise CallError("--output, --html and --save-baseline each need a file of their own")
    if [target, python, command].count(None) != 2:
        raise CallError("name what to test with exactly one of --target, --python and --command")
    names = functions or []
    if asks_for_analyses(names, target):
        refuse_for_analyses(
            **{
                "--precision": precision,
                "--inside": inside,
                "--integer": integer,
                "--vectorised": vectorised,
                "--exhaustive": exhaustive,
                "--baseline": baseline,
                "--save-baseline": save_baseline,
            }
        )
        if html is not None:
            raise CallError("--html is for functions; an analysis can give --format markdown")
    elif tolerance is not None:
        raise CallError("--tolerance is for analyses; for a function, give --max-ulps")
    with progress_bar("validating") as progress:
        report = validate(
            names,
            target=target,
            python=python,
            command=command,
            seconds=seconds,
            cases=cases,
            seed=seed,
            ranges=assignments(ranges),
            max_ulps=USUAL_ULPS if max_ulps is None else max_ulps,
            strict=strict,
            tolerance=tolerance,
            timeout=timeout,
            precision=precision,
            inside=inside,
            integer=integer or (),
            vectorised=vectorised,
            baseline=baseline,
            save_baseline=save_baseline,
            exhaustive=exhaustive,
            jobs=(min(os.cpu_count() or 1, 4) if exhaustive else 1) if jobs is None else jobs,
            progress=progress,
        )
    reports.write_validation(report, output, format=format)
    if html is not None and isinstance(report, Report):
        reports.write_validation_page(report, html)
    if save_baseline:
        say(f"saved the baseline {save_baseline}")
    parts = report.functions if isinstance(report, Report) else report.routines
    if any(getattr(part, "faults", part.findings) for part in parts):
        return 1
    for part in parts:
        if part.shortfall:
            say(part.shortfall)
            return 2
    return 0


def survey(
    output: Annotated[str, typer.Option(metavar="DIR", help="The folder for the site.")],
    functions: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="FUNCTION...",
            help="Such as t.sf, a family, special or all.  [default: 24 common ones]",
        ),
    ] = None,
    target: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="A library or a TOML file; repeat it.  [default: all installed]"
        ),
    ] = None,
    cases: Annotated[
        int, typer.Option(metavar="N", help="Ordinary cases for each function; as many extreme.")
    ] = 200,
    seed: Seed = 0,
    timeout: Annotated[
        float, typer.Option(metavar="S", help="Silence after which a case is not judged.")
    ] = 5,
    jobs: Annotated[int, typer.Option(metavar="N", help="Work in this many processes.")] = 1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Work on this Dask cluster.")
    ] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Finish an interrupted survey.")] = False,
) -> int:
    """Score every installed library, and write the scoreboard as a site."""
    from exactstats.reports.text import Text
    from exactstats.survey import summary, survey

    with progress_bar("surveying") as progress:
        board = survey(
            output,
            functions or (),
            targets=target or (),
            cases=cases,
            seed=seed,
            timeout=timeout,
            jobs=jobs,
            scheduler=scheduler,
            resume=resume,
            progress=progress,
            notify=say,
        )
    deliver(Text(summary.page(board)), None)
    say(f"wrote {os.path.join(output, 'index.html')}")
    return 1 if board.faults else 0


@takes_definitions
def vectors(
    function: Annotated[
        str | None,
        typer.Argument(
            metavar="FUNCTION",
            help=f"A name from `exactstats list`, or a formula. Or an analysis: {_ANALYSES}. "
            "A workbook takes several names or families, and by default all that Excel has.",
        ),
    ] = None,
    cases: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="How many, for each function.  [default: 200, or 50 in a workbook]"
        ),
    ] = None,
    seed: Seed = 0,
    ranges: Ranges = None,
    digits: Annotated[int, typer.Option(metavar="N", help="Digits in the value column.")] = 30,
    format: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="csv, json, or xlsx for a workbook that scores itself."),
    ] = None,
    output: Output = None,
) -> None:
    """Write test vectors for a project in any language."""
    from exactstats import reports
    from exactstats.validate import vectors, workbook_cases

    asked: dict[str, Any] = {"seed": seed, "ranges": assignments(ranges), "digits": digits}
    asked |= {} if cases is None else {"cases": cases}
    if chosen_format(format, output, ("csv", "json", "xlsx")) == "xlsx":
        reports.write_workbook_cases(workbook_cases(function, **asked), output)
    elif function is None:
        raise CallError("give a FUNCTION, or --format xlsx for all that Excel has")
    else:
        reports.write_vectors(function, vectors(function, **asked), output, format=format)
