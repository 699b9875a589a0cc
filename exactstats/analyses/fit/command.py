"""The `fit` command."""

from typing import Annotated, Any

import typer

from exactstats.analyses.fit import NAMES, QUANTILES, RETURN_PERIODS, plan, subgroups
from exactstats.cli.analysis import Call, Column, Confidence, Request, analysis
from exactstats.cli.lists import Between, numbers
from exactstats.cli.options import File
from exactstats.cli.terminal import say
from exactstats.errors import CallError


def _option(metavar: str, about: str) -> Any:
    return typer.Option(metavar=metavar, help=about)


_METHODS = "ml, thom, lieblein or moments.  [default: ml, but moments for normal and Pearson's]"


@analysis(full="Print the frequency table too.", residuals=True)
def fit(
    file: File,
    y: Column,
    dist: Annotated[str, _option("NAME", f"{NAMES}.")] = "normal",
    method: Annotated[str | None, _option("NAME", _METHODS)] = None,
    minima: Annotated[
        bool, typer.Option("--minima", help="The rare values are the low ones.")
    ] = False,
    trials: Annotated[int | None, _option("N", "The trials behind each binomial count.")] = None,
    height: Annotated[str | None, _option("COLUMN", "The height of each wind.")] = None,
    standard_height: Annotated[str | None, _option("H", "Reduce the winds to this height.")] = None,
    exponent: Annotated[str | None, _option("E", "Of the power law.  [default: 1/7]")] = None,
    group_size: Annotated[int | None, _option("M", "The size of Lieblein's subgroups.")] = None,
    time: Annotated[str | None, _option("COLUMN", "Put the rows in order for Lieblein.")] = None,
    allow_sorted: Annotated[
        bool, typer.Option("--allow-sorted", help="Let Lieblein's method take sorted values.")
    ] = False,
    at: Annotated[
        list[str] | None, _option("X,...", "Give the probabilities at these values.")
    ] = None,
    between: Between = None,
    normal_gap: Annotated[
        list[str] | None, _option("N,...", "How far from normal a gamma total of N periods is.")
    ] = None,
    quantiles: Annotated[
        list[str] | None,
        _option("P,...", "Give the value at each probability.  [default: 0.02,0.1,0.5,0.9,0.98]"),
    ] = None,
    return_periods: Annotated[
        list[str] | None,
        _option("T,...", "Give the level passed once in each.  [default: 2,10,50,100]"),
    ] = None,
    confidence: Confidence = "0.95",
    cells: Annotated[int | None, _option("N", "Cells in the test of a continuous fit.")] = None,
    min_expected: Annotated[int, _option("N", "The least that a cell may expect.")] = 5,
    moments: Annotated[
        int | None, _option("R", "Give the fit's central moments up to this order.")
    ] = None,
    binomial_limits: Annotated[
        bool, typer.Option("--binomial-limits", help="Add Thom's limits to the quantiles.")
    ] = False,
    *,
    request: Request,
) -> None:
    """Fit a distribution, with limits, quantiles, return levels and a test of the fit."""
    from exactstats.reading.observations import column_name, observations
    from exactstats.reading.typed_times import moments as moments_of

    lists = numbers(
        at=at,
        between=between,
        normal_gap=normal_gap,
        quantiles=quantiles,
        return_periods=return_periods,
    )
    source = request.open(file)
    rows = observations(
        source,
        say,
        numbers=[y] if height is None else [y, height],
        times=[] if time is None else [time],
    )

    lost = "counts" in request.reading and method == "lieblein"
    if lost and len(subgroups(len(rows.numbers[0]), group_size)) > 1:
        raise CallError("lieblein needs the order of time, which --counts has lost; use ml")
    call = Call(
        plan,
        rows.numbers[0],
        dist=dist,
        method=method,
        minima=minima,
        trials=trials,
        height=None if height is None else rows.numbers[1],
        standard_height=standard_height,
        exponent=exponent,
        group_size=group_size,
        time=None if time is None else moments_of(rows.times[0]),
        allow_sorted=allow_sorted,
        residuals=request.residuals is not None,
        confidence=confidence,
        cells=cells,
        min_expected=min_expected,
        moments=moments,
        binomial_limits=binomial_limits,
        at=lists.get("at", ()),
        between=lists.get("between", ()),
        normal_gap=lists.get("normal_gap", ()),
        quantiles=lists.get("quantiles", QUANTILES),
        return_periods=lists.get("return_periods", RETURN_PERIODS),
    )
    with rows.naming_lines():
        request.answer(call, column_name(source, y), rows=rows)
