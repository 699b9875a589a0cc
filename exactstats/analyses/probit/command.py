"""The `probit` command."""

from typing import TYPE_CHECKING, Annotated

import typer

from exactstats.analyses.periodic.cycles import period_length
from exactstats.analyses.probit import Timed, check_cycle, plan
from exactstats.cli.analysis import Call, Confidence, Request, analysis
from exactstats.cli.lists import numbers
from exactstats.cli.options import File
from exactstats.cli.terminal import say

if TYPE_CHECKING:
    from exactstats.reading.datafile import DataFile
    from exactstats.reading.observations import Observations


@analysis(full="Print every line and dose group.", residuals=True)
def probit(
    file: File,
    y: Annotated[str, typer.Option(metavar="COLUMN", help="How many subjects responded.")],
    dose: Annotated[
        str, typer.Option(metavar="COLUMN", help="The dose. Controls have the dose 0.")
    ],
    trials: Annotated[
        str | None,
        typer.Option(metavar="COLUMN|N", help="How many were dosed. Without it, one in each row."),
    ] = None,
    group: Annotated[
        str | None, typer.Option(metavar="COLUMNS", help="Fit a parallel line to each, as in a,b.")
    ] = None,
    time: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Fit a sine curve to the log ED50s.")
    ] = None,
    period: Annotated[
        str | None,
        typer.Option(metavar="LENGTH", help="In the times' unit, or such as 24h or year."),
    ] = None,
    logged: Annotated[
        bool, typer.Option("--logged", help="The doses are already common logarithms.")
    ] = False,
    heterogeneity: Annotated[
        bool, typer.Option("--heterogeneity", help="Scale the variances by chi-squared / df.")
    ] = False,
    min_expected: Annotated[
        str | None,
        typer.Option(
            metavar="E", help="Take off a df for each dose group expecting fewer, as 0.5."
        ),
    ] = None,
    steps: Annotated[
        int | None,
        typer.Option(metavar="N", help="Stop after N steps from provisional lines, as Bliss did."),
    ] = None,
    first_slope: Annotated[
        str | None, typer.Option(metavar="B", help="Start the steps from a slope drawn by eye.")
    ] = None,
    link: Annotated[str, typer.Option(metavar="NAME", help="probit or logit.")] = "probit",
    natural: Annotated[
        bool, typer.Option("--natural", help="Estimate the response that controls also have.")
    ] = False,
    ed: Annotated[
        list[str] | None,
        typer.Option(metavar="P,...", help="Add the doses at which these percentages respond."),
    ] = None,
    standard: Annotated[
        str | None,
        typer.Option(metavar="GROUP", help="Potencies are relative to it.  [default: the first]"),
    ] = None,
    anova: Annotated[
        bool, typer.Option("--anova", help="Analyse the variance of the log ED50s in the cycle.")
    ] = False,
    confidence: Confidence = "0.95",
    *,
    request: Request,
) -> None:
    """Probit assay: parallel log-dose lines and their ED50s."""
    from exactstats.reading.observations import column_list, column_name, observations

    check_cycle(time, period)
    percents = numbers(ed=[text.replace("%", "") for text in ed or ()]).get("ed")
    if percents and all(percent.startswith(("0.", ".")) for percent in percents):
        say("took --ed as percentages; for the ED90, write 90")
    source = request.open(file)
    counted = [trials] if trials is not None and _is_column(source, trials) else []
    rows = observations(
        source,
        say,
        numbers=[y, dose, *counted],
        times=[] if time is None else [time],
        labels=[] if group is None else column_list(source, group),
    )
    times = rows.times[0] if rows.times else None
    dated = period is not None and rows.scales[0].kind != "number"
    length = period_length(period, rows.scales[0].kind) if dated else period

    spelled = {"origin": times[0].text, "unit": rows.scales[0].unit} if times else {}
    call = Call(
        plan,
        rows.numbers[0],
        dose=rows.numbers[1],
        trials=rows.numbers[2] if counted else trials or 1,
        group=_groups(rows),
        time=[moment.value for moment in times] if times else None,
        period=length,
        logged=logged,
        heterogeneity=heterogeneity,
        min_expected=min_expected,
        steps=steps,
        first_slope=first_slope,
        confidence=confidence,
        link=link,
        natural=natural,
        ed=percents,
        standard=standard,
        anova=anova,
        residuals=request.residuals is not None,
    )
    with rows.naming_lines():
        request.answer(call, column_name(source, y), rows=rows, **spelled)


def _is_column(source: "DataFile", trials: str) -> bool:
    from exactstats.reading.spellings import is_number

    if not is_number(trials, "."):
        return True
    # A number counts subjects, unless it names a column, as it does in a file with no header.
    named = trials in source.columns
    if named:
        say(f"took --trials {trials} as a column; for that many in each row, write {trials}.0")
    elif source.find(trials) is not None:
        say(f"took --trials {trials} as the number in each row, not as a column")
    return named


def _groups(rows: "Observations") -> list[tuple[str, ...]] | None:
    """Label each row's group, with its time as the file spells it if that tells groups apart."""
    labels = list(zip(*rows.labels, strict=True))
    if not rows.times:
        return labels or None
    spelled = {moment.value: moment.text for moment in reversed(rows.times[0])}
    timed: list[tuple[str, ...]] = [
        Timed((*label, spelled[moment.value]))
        for label, moment in zip(labels or [()] * len(rows.lines), rows.times[0], strict=True)
    ]
    return labels if len(set(labels)) == len(set(timed)) else timed
