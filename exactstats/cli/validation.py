"""`validate` and `vectors`."""

from typing import Annotated

import typer

from exactstats.cli.options import Format, FunctionName, Output, assignments
from exactstats.cli.terminal import progress_bar, say
from exactstats.reports.output import chosen_format, regular_path

Seed = Annotated[int, typer.Option(metavar="N", help="Chooses the cases.")]
Ranges = Annotated[
    list[str] | None,
    typer.Option("--range", metavar="NAME=LOW..HIGH", help="Try an argument over this range."),
]


def validate(
    functions: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="FUNCTION...",
            help="Such as t.sf. With --target, also a family, or none for all.",
        ),
    ] = None,
    target: Annotated[str | None, typer.Option(metavar="NAME", help="scipy, r or numeric.")] = None,
    python: Annotated[
        str | None,
        typer.Option(
            metavar="MODULE:CALLABLE", help="A function that takes the arguments in order."
        ),
    ] = None,
    command: Annotated[
        str | None,
        typer.Option(
            metavar="PROGRAM", help="Reads a comma-separated case a line; prints a number."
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
        float, typer.Option(metavar="U", help="The error allowed, times max(1, condition number).")
    ] = 1000,
    strict: Annotated[
        bool, typer.Option("--strict", help="Make no allowance for the condition number.")
    ] = False,
    timeout: Annotated[
        float | None,
        typer.Option(
            metavar="S", help="Silence after which the target has hung.  [default: 1 to 2]"
        ),
    ] = None,
    html: Annotated[
        str | None, typer.Option(metavar="FILE", help="Also write a page with plots.")
    ] = None,
    format: Format = None,
    output: Output = None,
) -> int:
    """Search another implementation for faults."""
    from exactstats import reports
    from exactstats.validate import validate

    format = chosen_format(format, output)
    for destination in (output, html):  # Refuse a bad path before the work, not after it.
        regular_path(destination)
    with progress_bar("validating") as progress:
        report = validate(
            functions or (),
            target=target,
            python=python,
            command=command,
            seconds=seconds,
            cases=cases,
            seed=seed,
            ranges=assignments(ranges),
            max_ulps=max_ulps,
            strict=strict,
            timeout=timeout,
            progress=progress,
        )
    reports.write_validation(report, output, format=format)
    if html is not None:
        reports.write_validation_page(report, html)
    if any(function.findings for function in report.functions):
        return 1
    if not report.passed:
        say(next(function.shortfall for function in report.functions if function.shortfall))
    return 0 if report.passed else 2


def vectors(
    function: FunctionName,
    cases: Annotated[int, typer.Option(metavar="N", help="How many vectors.")] = 200,
    seed: Seed = 0,
    ranges: Ranges = None,
    digits: Annotated[int, typer.Option(metavar="N", help="Digits in the value column.")] = 30,
    format: Annotated[str | None, typer.Option(metavar="NAME", help="csv or json.")] = None,
    output: Output = None,
) -> None:
    """Write test vectors for a project in any language."""
    from exactstats import reports
    from exactstats.validate import vectors

    made = vectors(function, cases=cases, seed=seed, ranges=assignments(ranges), digits=digits)
    reports.write_vectors(function, made, output, format=format)
