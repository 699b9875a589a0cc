"""The `anova` command."""

from typing import Annotated

import typer

from exactstats.analyses.anova import plan
from exactstats.analyses.anova.design import factors_of
from exactstats.cli.analysis import Call, Column, Confidence, Request, analysis
from exactstats.cli.options import File
from exactstats.cli.terminal import say
from exactstats.errors import CallError
from exactstats.numerals import scan


@analysis(full="Print the working values, however many.", residuals=True)
def anova(
    file: File,
    y: Column,
    factors: Annotated[
        str, typer.Option(metavar="TERMS", help="In order, as in block,a,b,a:b or block,a*b.")
    ],
    family: Annotated[
        str, typer.Option(metavar="NAME", help="normal, poisson or binomial.")
    ] = "normal",
    trials: Annotated[
        str | None,
        typer.Option(metavar="N", help="For the binomial: a number, or a column's name."),
    ] = None,
    percent: Annotated[
        bool, typer.Option("--percent", help="The values are percentages, not successes.")
    ] = False,
    steps: Annotated[
        int | None, typer.Option(metavar="N", help="Stop Cochran's iteration after N steps.")
    ] = None,
    error: Annotated[
        list[str] | None,
        typer.Option(metavar="TERM", help="Test the terms listed before it against this one."),
    ] = None,
    contrasts: Annotated[
        list[str] | None, typer.Option(metavar="TERM", help="Compare the levels of this term.")
    ] = None,
    adjust: Annotated[
        str, typer.Option(metavar="NAME", help="For many contrasts: none, tukey or dunnett.")
    ] = "none",
    control: Annotated[
        str | None, typer.Option(metavar="LEVEL", help="Compare each level with this one only.")
    ] = None,
    confidence: Confidence = "0.95",
    *,
    request: Request,
) -> None:
    """The analysis of variance of measurements, counts or proportions."""
    from exactstats.reading.observations import column_list, column_name, observations

    source = request.open(file)

    def parsed(lists: list[str] | None) -> list[tuple[str, ...]]:
        return [
            term
            for text in lists or ()
            for written in column_list(source, text)
            for term in factors_of(written, lambda name: source.find(name) is not None)
        ]

    def named(terms: list[tuple[str, ...]]) -> list[list[str]]:
        return [[column_name(source, column) for column in term] for term in terms]

    terms = parsed([factors])
    columns = {source.index(column): column for term in terms for column in term}
    names = [source.columns[index] for index in columns]
    if len(set(names)) < len(names):
        raise CallError("two of the factors have the same name")
    # A number is the number of trials, never the number of a column.
    by_row = [] if trials is None or scan(trials) else [trials]
    data = observations(source, say, numbers=[y, *by_row], labels=list(columns.values()))

    call = Call(
        plan,
        data.numbers[0],
        dict(zip(names, data.labels, strict=True)),
        terms=named(terms),
        family=family,
        trials=data.numbers[1] if by_row else trials,
        percent=percent,
        steps=steps,
        error=named(parsed(error)),
        contrasts=named(parsed(contrasts)),
        adjust=adjust,
        control=control,
        confidence=confidence,
        residuals=request.residuals is not None,
    )
    with data.naming_lines():
        request.answer(call, column_name(source, y), rows=data)
