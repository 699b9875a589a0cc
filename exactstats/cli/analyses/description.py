"""The `describe` command."""

from typing import Annotated, Any

import typer

from exactstats.cli.analysing import (
    AnalysisDigits,
    Column,
    Compare,
    Confidence,
    Numeric,
    Plot,
    Request,
    opened,
)
from exactstats.cli.files import reads_a_file
from exactstats.cli.lists import At, Quantiles, ReturnPeriods, numbers
from exactstats.cli.options import File, Format, Output
from exactstats.cli.terminal import say


@reads_a_file
def describe(
    file: File,
    y: Column,
    quantiles: Quantiles = None,
    return_periods: ReturnPeriods = None,
    at: At = None,
    width: Annotated[str | None, typer.Option(metavar="W", help="The width of a class.")] = None,
    start: Annotated[
        str | None, typer.Option(metavar="X", help="Where the first class begins.")
    ] = None,
    ranks: Annotated[
        int, typer.Option(metavar="N", help="The most rows of the empirical distribution.")
    ] = 10_000,
    moments: Annotated[
        int | None, typer.Option(metavar="R", help="Give the central moments up to this order.")
    ] = None,
    confidence: Confidence = "0.95",
    full: Annotated[bool, typer.Option("--full", help="Print the empirical distribution.")] = False,
    digits: AnalysisDigits = 8,
    numeric: Numeric = False,
    compare: Compare = False,
    plot: Plot = None,
    format: Format = None,
    output: Output = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Moments, frequencies, quantiles and return periods of one series."""
    from exactstats.reading.observations import column_name, observations

    request = Request(digits, numeric, compare, plot, format, output, full)
    lists = numbers(quantiles=quantiles, return_periods=return_periods, at=at)
    data = opened(file, reading)
    rows = observations(
        data, lambda note: say(f"{note}; the autocorrelation closes up any gap"), numbers=[y]
    )

    def run(layer: Any, **digits: int) -> Any:
        return layer.describe(
            rows.numbers[0],
            width=width,
            start=start,
            ranks=ranks,
            ordered="counts" not in reading,
            moments=moments,
            confidence=confidence,
            **lists,
            **digits,
        )

    with rows.naming_lines():
        request.answer(run, column_name(data, y))
