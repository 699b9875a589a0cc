"""The `regress` command."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated

import typer

from exactstats.analyses.regress import plan
from exactstats.analyses.regress.coding import EPOCH, Days
from exactstats.analyses.regress.formula import formula
from exactstats.cli.analysis import Call, Column, Confidence, Request, analysis
from exactstats.cli.lists import Quantiles, numbers, words
from exactstats.cli.options import File
from exactstats.cli.terminal import say
from exactstats.errors import CallError, quoted

if TYPE_CHECKING:
    from exactstats.reading.datafile import DataFile
    from exactstats.reading.observations import Observations
    from exactstats.reading.times import Time


@analysis(full="Add limits, multipliers and simple correlations.", residuals=True)
def regress(
    file: File,
    y: Column,
    x: Annotated[
        str | None, typer.Option(metavar="COLUMNS", help="The predictors, as in a,b.")
    ] = None,
    model: Annotated[
        str | None,
        typer.Option(
            metavar="FORMULA", help="A nonlinear model, of columns and parameters. --y may be one."
        ),
    ] = None,
    start: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE,...", help="Where to start each parameter of --model."),
    ] = None,
    factors: Annotated[
        str | None,
        typer.Option(metavar="COLUMNS", help="Predictors whose numbers are only labels."),
    ] = None,
    degree: Annotated[int, typer.Option(metavar="N", help="Fit powers up to this one.")] = 1,
    no_intercept: Annotated[
        bool, typer.Option("--no-intercept", help="Pass through the origin.")
    ] = False,
    weights: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Inversely as the variances.")
    ] = None,
    classes: Annotated[
        str | None,
        typer.Option(metavar="COLUMN", help="For the test of linearity.  [default: equal x]"),
    ] = None,
    predict: Annotated[
        list[str] | None,
        typer.Option(
            metavar="X", help="A point, with a value for each predictor. May be repeated."
        ),
    ] = None,
    dist: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Fit this to x, and carry it through the line."),
    ] = None,
    quantiles: Quantiles = None,
    confidence: Confidence = "0.95",
    *,
    request: Request,
) -> None:
    """Simple, multiple, polynomial, weighted and nonlinear regression."""
    from exactstats.reading.observations import column_list, column_name, observations

    if x is None and model is None and factors is None:
        raise CallError("give the predictors as --x, or a --model")
    starts = _starts(start) if start or model is not None else None
    source = request.open(file)
    response = y if source.find(y) is None and re.search(r"\w\(|[-+*/^]", y) else None
    labelled = [column_name(source, c) for c in column_list(source, factors)] if factors else []
    if model is None:
        terms = x.split(",") if x and source.find(x) is None else []
        for term in (y, *terms):
            if re.match(r"\s*\w+(\(.*\)|\^|\*)", term) and source.find(term) is None:
                raise CallError(
                    f'there is no column {quoted(term)}; a formula needs --model, as in "a + b*x"'
                )
        response, predictors = None, [] if x is None else column_list(source, x)
        names = [column_name(source, column) for column in predictors]
        if len(set(names)) < len(names):
            raise CallError("--x names a column twice, or two columns of one name")
        predictors += [name for name in labelled if name not in names]
        names += predictors[len(names) :]
    else:
        named = _columns(source, [model, *filter(None, [response])], starts or {}, x)
        names, predictors = list(named), list(named.values())
    wanted: dict[str, list[str]] = {"numbers": [] if response else [y], "times": [], "labels": []}
    places = []
    for name, column in zip(names, predictors, strict=True):
        kind = "labels" if name in labelled else source.kind(column)
        places.append((kind, len(wanted[kind])))
        wanted[kind].append(column)
    wanted["numbers"] += [weights] if weights else []
    wanted["labels"] += [classes] if classes else []
    data = observations(source, say, **wanted)
    columns = {
        name: _days(data, j, name) if kind == "times" else getattr(data, kind)[j]
        for name, (kind, j) in zip(names, places, strict=True)
    }
    record = None
    if dist and [kind for kind, _ in places] == ["numbers"]:  # Rows that lack y count too.
        record = observations(source, lambda note: None, numbers=predictors).numbers[0]
    points = [point.split(",") for point in predict or []]

    call = Call(
        plan,
        response or data.numbers[0],
        columns,
        factors=labelled,
        model=model,
        start=starts,
        degree=degree,
        intercept=not no_intercept,
        weights=data.numbers[-1] if weights else None,
        classes=data.labels[-1] if classes else None,
        predict=points,
        dist=dist,
        record=record,
        quantiles=numbers(quantiles=quantiles).get("quantiles"),
        confidence=confidence,
        residuals=request.residuals is not None,
    )
    with data.naming_lines():
        request.answer(
            call, response or column_name(source, y), rows=replace(data, has_y=not response)
        )


def _days(data: "Observations", place: int, name: str) -> list[Days]:
    """A month stands for its first day."""
    kind, times = data.scales[place].kind, data.times[place]
    if kind not in ("year-month", "date", "datetime"):
        raise CallError(f"{name} holds times without dates; write them as numbers")

    def ordinal(time: "Time") -> Fraction | int:
        if kind != "year-month" or time.day is not None:
            return time.day or time.value
        year, month = divmod(int(time.value), 12)
        return datetime.date(year, month + 1, 1).toordinal()

    return [Days(ordinal(time) - EPOCH.toordinal()) for time in times]


def _starts(given: list[str] | None) -> dict[str, str]:
    if not given:
        raise CallError("--model needs --start, with each parameter as in b1=500,b2=0.0001")
    starts: dict[str, str] = {}
    for word in words(given):
        name, _, value = map(str.strip, word.partition("="))
        if not (name and value):
            raise CallError(f"--start takes NAME=VALUE, as in b1=500,b2=0.0001, not {quoted(word)}")
        if name in starts:
            raise CallError(f"--start gives {name} twice")
        starts[name] = value
    return starts


def _columns(
    source: "DataFile", formulas: list[str], starts: Mapping[str, str], x: str | None
) -> dict[str, str]:
    """The column for each name of data. --x gives those that are called x, or x1, x2 and so on."""
    from exactstats.reading.observations import column_list

    given = [] if x is None else column_list(source, x)
    aliases = {f"x{j}": column for j, column in enumerate(given, start=1)}
    aliases |= {"x": given[0]} if len(given) == 1 else {}
    columns = {}
    for name in (n for text in formulas for n in formula(text, [*source.columns, *starts]).names):
        if name in starts and name not in source.columns:
            continue
        if name not in aliases and source.find(name) is None:
            raise CallError(
                f"{name} has no --start, and is not among the columns: "
                + ", ".join(map(quoted, source.columns[:20]))
                + "; a power of e is written exp(...)" * (name == "e")
            )
        columns[name] = aliases.get(name, name)
    used = set(map(source.index, columns.values()))
    for column in given:
        if source.index(column) not in used:
            raise CallError(f"the model does not use {quoted(column)}, which --x names")
    return columns
