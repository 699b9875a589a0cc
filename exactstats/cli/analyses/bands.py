"""The `bands` command."""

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
from exactstats.cli.lists import At, Quantiles, numbers
from exactstats.cli.options import File, Format, Output
from exactstats.cli.terminal import say


@reads_a_file
def bands(
    file: File,
    y: Column,
    at: At = None,
    quantiles: Quantiles = None,
    confidence: Confidence = "0.95",
    full: Annotated[bool, typer.Option("--full", help="Print the band at each value.")] = False,
    digits: AnalysisDigits = 8,
    numeric: Numeric = False,
    compare: Compare = False,
    plot: Plot = None,
    format: Format = None,
    output: Output = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Limits for probabilities and quantiles that hold for any distribution."""
    from exactstats.reading.observations import column_name, observations

    request = Request(digits, numeric, compare, plot, format, output, full)
    lists = numbers(at=at, quantiles=quantiles)
    data = opened(file, reading)
    rows = observations(data, say, numbers=[y])

    def run(layer: Any, **digits: int) -> Any:
        return layer.bands(rows.numbers[0], confidence=confidence, **lists, **digits)

    with rows.naming_lines():
        request.answer(run, column_name(data, y))
