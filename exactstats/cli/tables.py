"""`table`."""

import sys
from typing import Annotated

import typer

from exactstats.cli.options import Decimals, Digits, Format, FunctionName, Output, assignments
from exactstats.cli.terminal import progress_bar, say


def table(
    function: FunctionName,
    grid: Annotated[
        list[str] | None,
        typer.Argument(metavar="NAME=GRID...", help="A grid is a,b,c or a..b or a..b:step."),
    ] = None,
    digits: Digits = None,
    decimals: Decimals = None,
    format: Format = None,
    output: Output = None,
    group: Annotated[
        int | None, typer.Option(metavar="N", help="Space the decimals in groups of N.")
    ] = None,
    jobs: Annotated[int, typer.Option(metavar="N", help="Processes to compute in.")] = 1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Compute on this Dask cluster.")
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Finish an interrupted --output.")
    ] = False,
) -> int:
    """Tabulate a function, with every digit proved."""
    from exactstats import reports, tables

    wanted = tables.table(function, assignments(grid), digits=digits, decimals=decimals)
    streams_to_screen = output is None and format in ("csv", "json") and sys.stdout.isatty()
    with progress_bar(function, wanted=not streams_to_screen) as progress:
        missing = reports.write_table(
            wanted,
            output,
            format=format,
            group=group,
            jobs=jobs,
            scheduler=scheduler,
            resume=resume,
            progress=progress,
            notify=say,
        )
    return 2 if missing else 0
