"""The arguments and options that several commands share."""

from typing import Annotated

import typer

from exactstats.errors import CallError, quoted

FunctionName = Annotated[
    str, typer.Argument(metavar="FUNCTION", help="A name from `exactstats list`, such as t.sf.")
]
File = Annotated[str, typer.Argument(metavar="FILE", help="A file, or - for standard input.")]
Columns = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="NAME=COLUMN", help="The column that holds an argument."),
]
Digits = Annotated[int | None, typer.Option(metavar="N", help="Significant digits.  [default: 30]")]
Decimals = Annotated[
    int | None, typer.Option(metavar="N", help="Places after the point, instead of --digits.")
]
Format = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="text, json, csv, markdown or latex.  [default: by the name of --output, else text]",
    ),
]
Output = Annotated[
    str | None, typer.Option(metavar="FILE", help="Write here instead of to standard output.")
]


def assignments(words: list[str] | None) -> dict[str, str]:
    """Read words of the form name=value."""
    named: dict[str, str] = {}
    for word in words or []:
        name, equals, value = word.partition("=")
        if not (name and equals):
            raise CallError(f"write each argument as name=value, not {quoted(word)}")
        if name in named:
            raise CallError(f"{name} is given twice")
        named[name] = value
    return named
