"""The `periodic` command."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from exactstats.cli.analysing import Column, Confidence, Request, analysis
from exactstats.cli.options import File
from exactstats.cli.terminal import say
from exactstats.errors import CallError

if TYPE_CHECKING:
    from exactstats.models.periodic.times import Times

_NAMED_UNITS = {"hour": (0, 24), "month": (1, 12)}


def _option(metavar: str, about: str) -> Any:
    return typer.Option(metavar=metavar, help=about)


def _flag(name: str, about: str) -> Any:
    return typer.Option(name, help=about)


@analysis(full="Add components, separate limits and each replicate's curve.")
def periodic(
    file: File,
    y: Column,
    time: Annotated[
        str | None, _option("COLUMN", "Numbers, months, clock times, dates, or year,month.")
    ] = None,
    replicate: Annotated[str | None, _option("COLUMN", "The year, subject or place.")] = None,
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
        bool, _flag("--last-harmonic", "Test harmonic k/2 of k times, a cosine alone.")
    ] = False,
    trend: Annotated[int, _option("DEGREE", "A trend over the replicates: 1 or 2.")] = 0,
    positions: Annotated[
        str | None, _option("A,B,...", "Where each replicate lies, for the trend.")
    ] = None,
    level_at: Annotated[
        str | None, _option("A,B,...", "Give the mean at these positions along the trend.")
    ] = None,
    error: Annotated[
        str,
        _option("TERM", "auto, combined, interaction, scatter or residual; or one a harmonic."),
    ] = "auto",
    pool: Annotated[
        str | None, _option("J,...", "Harmonics whose interaction joins the residual.")
    ] = None,
    transform: Annotated[str | None, _option("NAME", "log, log10 or sqrt.")] = None,
    variance: Annotated[
        str | None, _option("V", "The theoretical variance: adds chi-square tests.")
    ] = None,
    covariate: Annotated[str | None, _option("COLUMN", "Adjust for this by covariance.")] = None,
    confidence: Confidence = "0.95",
    month_lengths: Annotated[
        bool, _flag("--month-lengths", "Add the curve corrected for the months' lengths.")
    ] = False,
    variances: Annotated[
        bool, _flag("--variances", "Add the variances by time, and the weighted fit.")
    ] = False,
    normality: Annotated[bool, _flag("--normality", "Add rankits, skewness and kurtosis.")] = False,
    predict: Annotated[
        str | None, _option("TIME,...", "Predict quantiles at these times, or all.")
    ] = None,
    quantiles: Annotated[str, _option("P,...", "The quantiles to predict.")] = "0.05,0.5,0.95",
    *,
    request: Request,
) -> None:
    """Fit harmonics of a known period, with Bliss's analysis of variance or by least squares."""
    from exactstats.models.periodic.times import Times
    from exactstats.reading.observations import column_name, observations

    source, notes = request.open(file), list[str]()
    columns = observations(
        source,
        notes.append,
        numbers=[y] if covariate is None else [y, covariate],
        times=[] if time is None else [time],
        labels=[] if replicate is None else [replicate],
    )
    if time is None and notes:
        raise CallError("with values missing, the rows do not show the times; give --time")
    for note in notes:
        say(note)
    times = None
    if time is None:
        say("took the rows as evenly spaced, one step apart; --time gives their times")
    else:
        times = Times(columns.scales[0].kind, [moment.value for moment in columns.times[0]])
        if unit is None and times.kind == "number":
            unit = _named_unit(column_name(source, time), times)
        if times.kind in ("date", "datetime") and period in ("12", "24"):
            say(f"took the period as {period} days; for hours, give {period}h")
    options = {
        "time": times,
        "replicate": columns.labels[0] if columns.labels else None,
        "by_cycle": by_cycle,
        "period": period,
        "origin": origin,
        "unit": None if unit == "none" else unit,
        "harmonics": harmonics,
        "last_harmonic": last_harmonic,
        "trend": trend,
        "positions": _items(positions),
        "level_at": _items(level_at),
        "error": _items(error),
        "pool": [int(j) if j.isdecimal() and len(j) < 9 else j for j in _items(pool) or []],
        "transform": transform,
        "variance": variance,
        "covariate": None if covariate is None else columns.numbers[1],
        "confidence": confidence,
        "month_lengths": month_lengths,
        "variances": variances,
        "normality": normality,
        "predict": _items(predict),
        "quantiles": _items(quantiles),
    }

    def run(layer: Any, **digits: int) -> Any:
        with columns.naming_lines():
            return layer.periodic(columns.numbers[0], **options, **digits)

    request.answer(run, column_name(source, y))


def _items(text: str | None) -> list[str] | None:
    return None if text is None else [item.strip() for item in text.split(",")]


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
