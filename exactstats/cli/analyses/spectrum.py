"""The `gtest` command."""

from dataclasses import replace
from typing import Annotated, Any

import typer

from exactstats.cli.analysing import AnalysisDigits, Column, Compare, Numeric, Plot, Request, opened
from exactstats.cli.files import reads_a_file
from exactstats.cli.options import File, Format, Output
from exactstats.cli.terminal import say


@reads_a_file
def gtest(
    file: File,
    y: Column,
    time: Annotated[
        str | None,
        typer.Option(metavar="COLUMN", help="Check the spacing, and give periods in these units."),
    ] = None,
    variance: Annotated[
        str | None, typer.Option(metavar="V", help="If known: adds Schuster's and Walker's tests.")
    ] = None,
    peaks: Annotated[int, typer.Option(metavar="N", help="How many further terms to list.")] = 5,
    full: Annotated[bool, typer.Option("--full", help="Print the whole periodogram.")] = False,
    digits: AnalysisDigits = 8,
    numeric: Numeric = False,
    compare: Compare = False,
    plot: Plot = None,
    format: Format = None,
    output: Output = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Fisher's test for a hidden period in an evenly spaced series."""
    from exactstats.reading.even_series import even_series

    request = Request(digits, numeric, compare, plot, format, output, full)
    series = even_series(opened(file, reading), y, time, say)

    def run(layer: Any, **digits: int) -> Any:
        result = layer.gtest(series.y, time=series.time, variance=variance, peaks=peaks, **digits)
        return replace(result, unit=series.unit)

    request.answer(run, series.name)
