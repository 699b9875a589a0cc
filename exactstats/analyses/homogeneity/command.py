"""The `homogeneity` command."""

from typing import Annotated, Any

import typer

from exactstats.analyses.homogeneity import plan
from exactstats.cli.analysis import Call, Column, Confidence, Request, analysis
from exactstats.cli.files import summed_time
from exactstats.cli.lists import Breaks, words
from exactstats.cli.options import File
from exactstats.cli.terminal import say
from exactstats.errors import CallError


@analysis(full="Print the side of each value.")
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
    *,
    request: Request,
) -> None:
    """The run test about the median, and the t test for a known break."""
    from exactstats.reading.observations import column_name, observations
    from exactstats.reading.typed_times import is_seasonal, moment, moments

    if "counts" in request.reading:
        raise CallError("--counts loses the order of the values, which these tests need")
    time = time or summed_time(request.reading)
    data = request.open(file)
    left_out: list[str] = []
    rows = observations(data, left_out.append, numbers=[y], times=[] if time is None else [time])
    for note in left_out:
        if breaks and time is None:
            raise CallError(f"--breaks needs --time where rows are missing ({note})")
        say(note)
    times, caution, marks = None, None, list[Any](words(breaks))
    if time is not None:
        times = moments(rows.times[0])
        if is_seasonal(rows.times[0], rows.scales[0]):
            caution = "Each year has several values, so the seasons make runs; see --yearly."
        marks = [moment(text, rows.times[0], rows.scales[0]) for text in marks]

    call = Call(
        plan,
        rows.numbers[0],
        time=times,
        breaks=marks,
        threshold=threshold,
        ties=ties,
        level=level,
        confidence=confidence,
    )
    with rows.naming_lines():
        request.answer(call, column_name(data, y), caution)
