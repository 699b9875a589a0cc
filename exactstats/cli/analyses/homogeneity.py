"""The `homogeneity` command."""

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
from exactstats.cli.lists import Breaks, words
from exactstats.cli.options import File, Format, Output
from exactstats.cli.terminal import say
from exactstats.errors import CallError


@reads_a_file
def homogeneity(
    file: File,
    y: Column,
    time: Annotated[
        str | None,
        typer.Option(metavar="COLUMN", help="Sort by it. Without it, rows count from 1."),
    ] = None,
    breaks: Breaks = None,
    threshold: Annotated[
        str | None, typer.Option(metavar="X", help="Count runs about this, not the median.")
    ] = None,
    ties: Annotated[
        str, typer.Option(metavar="RULE", help="Values on the threshold: drop, above or below.")
    ] = "drop",
    level: Annotated[
        str, typer.Option(metavar="P", help="Of each tail of the run test, up to 0.5.")
    ] = "0.10",
    confidence: Confidence = "0.95",
    full: Annotated[bool, typer.Option("--full", help="Print the side of each value.")] = False,
    digits: AnalysisDigits = 8,
    numeric: Numeric = False,
    compare: Compare = False,
    plot: Plot = None,
    format: Format = None,
    output: Output = None,
    *,
    reading: dict[str, Any],
) -> None:
    """The run test about the median, and the t test for a known break."""
    from exactstats.reading.moments import moment, moments
    from exactstats.reading.observations import column_name, observations

    request = Request(digits, numeric, compare, plot, format, output, full)
    if "counts" in reading:
        raise CallError("--counts loses the order of the values, which these tests need")
    data = opened(file, reading)
    left_out: list[str] = []
    rows = observations(data, left_out.append, numbers=[y], times=[] if time is None else [time])
    for note in left_out:
        if breaks and time is None:
            raise CallError(f"--breaks needs --time where rows are missing ({note})")
        say(note)
    times, marks = None, list[Any](words(breaks))
    if time is not None:
        times = moments(rows.times[0])
        marks = [moment(text, rows.times[0], rows.scales[0]) for text in marks]

    def run(layer: Any, **digits: int) -> Any:
        return layer.homogeneity(
            rows.numbers[0],
            time=times,
            breaks=marks,
            threshold=threshold,
            ties=ties,
            level=level,
            confidence=confidence,
            **digits,
        )

    with rows.naming_lines():
        request.answer(run, column_name(data, y))
