"""The `describe` command."""

from typing import Annotated

import typer

from exactstats.analyses.describe import QUANTILES, plan
from exactstats.cli.analysis import Call, Column, Confidence, Request, analysis
from exactstats.cli.lists import At, Between, Quantiles, ReturnPeriods, numbers
from exactstats.cli.options import File
from exactstats.cli.terminal import say


@analysis(full="Print the empirical distribution.")
def describe(
    file: File,
    y: Column,
    quantiles: Quantiles = None,
    return_periods: ReturnPeriods = None,
    at: At = None,
    between: Between = None,
    efficiency: Annotated[
        bool, typer.Option("--efficiency", help="Of the median and of the mean deviation.")
    ] = False,
    skew_effect: Annotated[
        bool, typer.Option("--skew-effect", help="Give the true confidence of the mean's limits.")
    ] = False,
    skewness: Annotated[
        str | None, typer.Option(metavar="G1", help="For --skew-effect.  [default: the sample's]")
    ] = None,
    kurtosis: Annotated[
        str | None, typer.Option(metavar="G2", help="The excess kurtosis that goes with it.")
    ] = None,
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
    *,
    request: Request,
) -> None:
    """Moments, frequencies, quantiles and return periods of one series."""
    from exactstats.reading.observations import column_name, observations

    lists = numbers(quantiles=quantiles, return_periods=return_periods, at=at, between=between)
    data = request.open(file)
    rows = observations(
        data, lambda note: say(f"{note}; the autocorrelation closes up any gap"), numbers=[y]
    )

    call = Call(
        plan,
        rows.numbers[0],
        width=width,
        start=start,
        ranks=ranks,
        ordered="counts" not in request.reading,
        moments=moments,
        confidence=confidence,
        at=lists.get("at", ()),
        between=lists.get("between", ()),
        efficiency=efficiency,
        skew_effect=skew_effect,
        skewness=skewness,
        kurtosis=kurtosis,
        quantiles=lists.get("quantiles", QUANTILES),
        return_periods=lists.get("return_periods", ()),
    )
    with rows.naming_lines():
        request.answer(call, column_name(data, y))
