"""The `harmonic-fit` command."""

from typing import Annotated

import typer

from exactstats.analyses.harmonic_fit import plan
from exactstats.analyses.inputs.timed import refuse_origin
from exactstats.cli.analysis import Call, Column, Request, analysis
from exactstats.cli.lists import numbers, whole_numbers
from exactstats.cli.options import File
from exactstats.cli.timed import Error, Magnitudes, Origin, Time, timed_columns


@analysis(residuals=True)
def harmonic_fit(
    file: File,
    time: Time,
    y: Column,
    period: Annotated[
        list[str] | None,
        typer.Option(metavar="P,...", help="Starting values of the periods to refine."),
    ] = None,
    fixed: Annotated[
        list[str] | None, typer.Option(metavar="P,...", help="Periods that are known.")
    ] = None,
    error: Error = None,
    harmonics: Annotated[
        list[str] | None,
        typer.Option(metavar="N,...", help="For all periods, or each.  [default: by the F test]"),
    ] = None,
    max_harmonics: Annotated[int, typer.Option(metavar="N", help="For the F test.")] = 10,
    level: Annotated[str, typer.Option(metavar="P", help="Of the F test.")] = "0.05",
    patience: Annotated[
        int, typer.Option(metavar="N", help="Stop when so many running fail the F test.")
    ] = 1,
    refinement: Annotated[
        str, typer.Option(metavar="NAME", help="correction or parabola.")
    ] = "correction",
    origin: Origin = None,
    covariances: Annotated[
        bool, typer.Option("--covariances", help="Add those of the coefficients and periods.")
    ] = False,
    magnitudes: Magnitudes = False,
    *,
    request: Request,
) -> None:
    """Fit Fourier series, and refine their periods from starting values."""
    lists = numbers(period=period, fixed=fixed)

    data = timed_columns(request, file, time, y, error)
    if data.unit:
        refuse_origin(origin)
    call = Call(
        plan,
        data.time,
        data.y,
        error=data.error,
        periods=lists.get("period"),
        fixed=lists.get("fixed"),
        harmonics=whole_numbers(harmonics) or None,
        max_harmonics=max_harmonics,
        level=level,
        patience=patience,
        refinement=refinement,
        origin=origin,
        covariances=covariances,
        magnitudes=magnitudes,
        residuals=request.residuals is not None,
    )
    with data.rows.naming_lines():
        request.answer(call, data.name, rows=data.rows, unit=data.unit)
