"""The `phase-groups` command."""

from dataclasses import replace
from typing import Annotated, Any

import typer

from exactstats.cli.analysing import AnalysisDigits, Column, Compare, Numeric, Plot, Request
from exactstats.cli.files import reads_a_file
from exactstats.cli.options import File, Format, Output
from exactstats.cli.timed import Error, Magnitudes, Origin, Time, answer_timed


@reads_a_file
def phase_groups(
    file: File,
    time: Time,
    y: Column,
    period: Annotated[str, typer.Option(metavar="P", help="The period to fold at.")],
    groups: Annotated[int, typer.Option(metavar="N", help="Equal parts of the cycle.")] = 10,
    error: Error = None,
    origin: Origin = None,
    digits: AnalysisDigits = 8,
    numeric: Numeric = False,
    compare: Compare = False,
    plot: Plot = None,
    magnitudes: Magnitudes = False,
    format: Format = None,
    output: Output = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Analyse the variance between groups of phase at one period."""
    from exactstats.numeric.periods.timed import refuse_origin

    def analyse(layer: Any, unit: str | None, **data: Any) -> Any:
        if unit:
            refuse_origin(origin)
        result = layer.phase_groups(
            **data, period=period, groups=groups, origin=origin, magnitudes=magnitudes
        )
        return replace(result, unit=unit)

    request = Request(digits, numeric, compare, plot, format, output)
    answer_timed(request, file, reading, (time, y, error), analyse)
