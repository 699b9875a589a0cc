"""Options of an analysis that take several numbers, written as the arguments of a table are."""

import re
from typing import Annotated, Any

import typer

from exactstats.cli.terminal import say
from exactstats.errors import CallError, quoted

At = Annotated[
    list[str] | None,
    typer.Option(metavar="X,...", help="Give the probability of a value below each."),
]
Between = Annotated[
    list[str] | None,
    typer.Option(metavar="A,B", help="Give the probability between two values. May be repeated."),
]
Quantiles = Annotated[
    list[str] | None,
    typer.Option(metavar="P,...", help="Give the value at each of these probabilities."),
]
ReturnPeriods = Annotated[
    list[str] | None, typer.Option(metavar="T,...", help="Give the value exceeded once in each.")
]
Breaks = Annotated[
    list[str] | None, typer.Option(metavar="TIME,...", help="The times at which new periods begin.")
]


def words(given: list[str] | None) -> list[str]:
    """An option may be repeated, as well as hold several values."""
    return [part.strip() for text in given or () for part in text.split(",")]


def whole_numbers(given: list[str] | None) -> list[Any]:
    """A word that is not one stays text, for the analysis to refuse by name."""
    return [int(word) if word.isdecimal() and len(word) < 9 else word for word in words(given)]


def numbers(**options: list[str] | None) -> dict[str, list[str]]:
    """Write out a,b,c and a..b:step. Options that were not given are left to their defaults."""
    for name, given in options.items():
        for text in given or ():
            _check_commas(text, f"--{name.replace('_', '-')}")
    return {name: _written_out(words(given), name) for name, given in options.items() if given}


def _check_commas(text: str, flag: str) -> None:
    """A comma always parts two numbers, even beside a file that has decimal commas."""
    if re.search(r"[0-9],0[0-9]", text):
        raise CallError(
            f"in {flag} {quoted(text)} a comma parts two numbers; "
            "write a decimal point, and no thousands mark"
        )
    if flag != "--between" and re.fullmatch(r"-?(0,[0-9]+|[0-9]+,[1-9])", text):
        say(f"took {flag} {text} as two numbers; a decimal needs a point")


def _written_out(parts: list[str], name: str) -> list[str]:
    if not any(".." in part for part in parts):
        return parts
    from exactstats.analyses.inputs.options import listed
    from exactstats.catalog import REAL, Argument
    from exactstats.tables.grid import Axis

    return listed((value for (value,) in Axis(Argument(name, REAL), ",".join(parts))), name)
