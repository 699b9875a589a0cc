"""The `periodic` command."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from exactstats.analyses.periodic import plan
from exactstats.cli.analysis import Call, Request, analysis
from exactstats.cli.lists import whole_numbers, words
from exactstats.cli.options import File
from exactstats.cli.terminal import say
from exactstats.errors import CallError

if TYPE_CHECKING:
    from exactstats.analyses.periodic.times import Times

_QUANTILES = "0.05,0.5,0.95"
_NAMED_UNITS = {"hour": (0, 24), "month": (1, 12)}


def _option(metavar: str, about: str) -> Any:
    return typer.Option(metavar=metavar, help=about)


def _flag(name: str, about: str) -> Any:
    return typer.Option(name, help=about)


@analysis(full="Add components, separate limits and each replicate's curve.", residuals=True)
def periodic(
    file: File,
    y: Annotated[str, _option("COLUMN", "The values; or a,b,c for a column of each replicate.")],
    time: Annotated[
        str | None, _option("COLUMN", "Numbers, months, clock times, dates, or year,month.")
    ] = None,
    replicate: Annotated[str | None, _option("COLUMN", "The year, subject or place.")] = None,
    treatment: Annotated[
        str | None, _option("COLUMN", "Compare its curves. Any replicates are subjects within it.")
    ] = None,
    by_cycle: Annotated[bool, _flag("--by-cycle", "Make each cycle a replicate.")] = False,
    period: Annotated[
        str | None, _option("LENGTH", "In the times' unit, or such as 24h, day or year.")
    ] = None,
    origin: Annotated[
        str | None, _option("TIME", "Where phases count from.  [default: the first row's]")
    ] = None,
    unit: Annotated[
        str | None, _option("NAME", "Read numbers as the hour or the month, or none.")
    ] = None,
    harmonics: Annotated[int, _option("N", "How many harmonics to fit.")] = 1,
    last_harmonic: Annotated[
        bool, _flag("--last-harmonic", "Add harmonic k/2 of k times, a cosine alone.")
    ] = False,
    trend: Annotated[int, _option("DEGREE", "A trend over the replicates: 1 or 2.")] = 0,
    positions: Annotated[
        list[str] | None, _option("A,B,...", "Where each replicate lies, for the trend.")
    ] = None,
    level_at: Annotated[
        list[str] | None, _option("A,B,...", "Give the mean at these positions along the trend.")
    ] = None,
    error: Annotated[
        list[str] | None,
        _option(
            "TERM",
            "auto (the default), combined, interaction, scatter or residual; or one a harmonic.",
        ),
    ] = None,
    pool: Annotated[
        list[str] | None, _option("J,...", "Harmonics whose interaction joins the residual.")
    ] = None,
    transform: Annotated[str | None, _option("NAME", "log, log10 or sqrt.")] = None,
    variance: Annotated[
        str | None, _option("V", "The theoretical variance: adds chi-square tests.")
    ] = None,
    covariate: Annotated[str | None, _option("COLUMN", "Adjust for this by covariance.")] = None,
    confidence: Annotated[
        str, _option("LEVEL,...", "The level of all limits. Others add joint regions.")
    ] = "0.95",
    month_lengths: Annotated[
        bool, _flag("--month-lengths", "Add the curve corrected for the months' lengths.")
    ] = False,
    variances: Annotated[
        bool, _flag("--variances", "Add the variances by time, and the weighted fit.")
    ] = False,
    normality: Annotated[bool, _flag("--normality", "Add rankits, skewness and kurtosis.")] = False,
    serial: Annotated[
        bool, _flag("--serial", "Add the serial correlation of the residuals.")
    ] = False,
    predict: Annotated[
        list[str] | None, _option("TIME,...", "Predict quantiles at these times, or all.")
    ] = None,
    quantiles: Annotated[
        list[str] | None, _option("P,...", f"The quantiles to predict.  [default: {_QUANTILES}]")
    ] = None,
    *,
    request: Request,
) -> None:
    """Fit harmonics of a known period, with Bliss's analysis of variance or by least squares."""
    from exactstats.analyses.periodic.command.file_columns import read_rhythm

    data = read_rhythm(request.open(file), y, time, replicate, covariate, treatment)
    columns, times = data.columns, data.times
    if times and times.kind == "number" and unit is None:
        unit = _named_unit(data.time_name, times)
        if unit is None and (data.zeitgeber or data.time_name.lower() in ("hour", "hours")):
            period = _in_hours(period, times)
    call = Call(
        plan,
        columns.numbers[0],
        time=times,
        replicate=data.replicates,
        by_cycle=by_cycle,
        period=period,
        origin=origin,
        unit=None if unit == "none" else unit,
        harmonics=harmonics,
        last_harmonic=last_harmonic,
        trend=trend,
        positions=words(positions) or None,
        level_at=words(level_at),
        error=words(error) or "auto",
        pool=whole_numbers(pool),
        transform=transform,
        variance=variance,
        covariate=None if covariate is None else columns.numbers[1],
        confidence=words([confidence]),
        treatment=None if treatment is None else columns.labels[replicate is not None],
        residuals=request.residuals is not None,
        month_lengths=month_lengths,
        variances=variances,
        normality=normality,
        serial=serial,
        predict=words(predict),
        quantiles=words(quantiles or [_QUANTILES]),
    )
    with columns.naming_lines():
        request.answer(call, data.name, rows=columns)


def _in_hours(period: str | None, times: "Times") -> str:
    """The period, for numbers that are hours but not the clock's."""
    from exactstats.analyses.periodic.cycles import period_length

    if period is None:
        # Hours that run on past 100 seldom miss every one of 60 to 99, as clock times must.
        if 100 <= max(times.values) <= 2400 and all(t >= 0 and t % 100 < 60 for t in times.values):
            raise CallError(
                "the hours look like clock times; write 930 as 09:30, or else give --period"
            )
        say("took the times as hours, and the period as 24 (--period overrules)")
    return str(period_length("24" if period is None else period, "clock"))


def _named_unit(column: str, times: "Times") -> str | None:
    """A column named hour or month is the clock's or the calendar's, if its numbers can be."""
    name = column.lower()
    if name not in _NAMED_UNITS:
        return None
    low, high = _NAMED_UNITS[name]
    if not all(low <= value <= high for value in times.values):
        return None
    whole = "day" if name == "hour" else "year"
    say(f"column {column}: read as the {name} of the {whole} (--unit none overrules)")
    return name
