"""The arguments and options that several commands share."""

import re
from itertools import takewhile
from typing import Annotated

import typer

from exactstats.cli.signatures import Command, gathering, option
from exactstats.cli.terminal import say
from exactstats.errors import CallError, quoted

FunctionName = Annotated[
    str,
    typer.Argument(
        metavar="FUNCTION", help='A name from `exactstats list`, or a formula such as "t.sf(x, 3)".'
    ),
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
Engine = Annotated[
    str,
    typer.Option(
        metavar="NAME",
        help="proved; mpmath, which proves nothing; or both, to check the proved digits by mpmath.",
    ),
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


def _load(define: list[str] | None) -> None:
    if define:
        from exactstats.definitions import load_definitions

        for path in define:
            load_definitions(path, notify=say)


def takes_definitions(command: Command) -> Command:
    """Give a command `--define`. It need do no more than look its function up."""
    about = "A TOML file of your own distributions and functions."
    return gathering(
        command, [option("define", list[str] | None, None, "FILE", about)], None, _load
    )


def call(words: list[str] | None) -> tuple[list[str], dict[str, str]]:
    """Read values by position, and then words of the form name=value."""
    words = words or []
    positional = [*takewhile(lambda word: not re.match(r"\s*\w*\s*=(?!=)", word), words)]
    return [word.strip() for word in positional], assignments(words[len(positional) :])


def assignments(words: list[str] | None) -> dict[str, str]:
    """Read words of the form name=value."""
    named: dict[str, str] = {}
    for word in words or []:
        name, equals, value = word.partition("=")
        if not (name and equals):
            advice = "; a list or a range has no spaces, as in x=1,2,5 or x=0..1:0.1" * bool(named)
            raise CallError(f"write each argument as name=value, not {quoted(word)}{advice}")
        if name in named:
            raise CallError(f"{name} is given twice")
        named[name] = value
    return named
