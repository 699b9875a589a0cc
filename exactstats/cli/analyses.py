"""The analyses. Each reads its columns, and `_analyse` does the rest."""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any

import typer

from exactstats.cli.files import reads_a_file
from exactstats.cli.options import File, Format, Output
from exactstats.cli.terminal import say
from exactstats.errors import CallError
from exactstats.reports.output import chosen_format, regular_path

Column = Annotated[str, typer.Option(metavar="COLUMN", help="The values, by name or number.")]
AnalysisDigits = Annotated[int, typer.Option(metavar="N", help="Significant digits.")]
Numeric = Annotated[bool, typer.Option("--numeric", help="Run the float64 layer instead.")]
Compare = Annotated[bool, typer.Option("--compare", help="Run both layers, and compare them.")]
Plot = Annotated[str | None, typer.Option(metavar="FILE", help="Draw it as PNG, SVG or PDF.")]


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
    from exactstats.reading import ReadOptions, read
    from exactstats.reading.even_series import even_series

    format = _check_options(digits, numeric, compare, plot, format, output)
    series = even_series(read(file, ReadOptions(**reading), notify=say), y, time, say)

    def run(layer: Any, **digits: int) -> Any:
        result = layer.gtest(series.y, time=series.time, variance=variance, peaks=peaks, **digits)
        return replace(result, unit=series.unit)

    _analyse(run, series.name, digits, numeric, compare, plot, format, output, full)


def _check_options(
    digits: int, numeric: bool, compare: bool, plot: str | None, format: str | None, output: Output
) -> str:
    """Refuse bad options before the work, and give the format."""
    from exactstats.exact.rounding import decimal_rounding
    from exactstats.reports.analysis import picture_format

    if numeric and compare:
        raise CallError("give --numeric or --compare, not both")
    decimal_rounding(digits, None)
    if plot is not None:
        picture_format(plot)
    for destination in (plot, output):
        regular_path(destination)
    return chosen_format(format, output)


def _analyse(
    run: Callable[..., Any],
    name: str,
    digits: int,
    numeric: bool,
    compare: bool,
    plot: str | None,
    format: str,
    output: str | None,
    full: bool,
) -> None:
    import exactstats
    from exactstats.reports.analysis import plot_analysis, write_analysis

    result = run(exactstats.numeric) if numeric else run(exactstats.exact, digits=digits)
    other = run(exactstats.numeric) if compare else None
    write_analysis(
        result, output, format=format, name=name, compare=other, digits=digits, full=full
    )
    if plot is not None:
        plot_analysis(result, plot, name=name)
