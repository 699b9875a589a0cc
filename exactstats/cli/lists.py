"""Options of an analysis that take several numbers, written as the arguments of a table are."""

from typing import Annotated

import typer

At = Annotated[
    list[str] | None,
    typer.Option(metavar="X,...", help="Give the probability of a value below each."),
]
Quantiles = Annotated[
    list[str] | None,
    typer.Option(metavar="Q,...", help="Give the value at each of these probabilities."),
]
Breaks = Annotated[
    list[str] | None, typer.Option(metavar="TIME,...", help="The times at which new periods begin.")
]


def words(given: list[str] | None) -> list[str]:
    """An option may be repeated, as well as hold several values."""
    return [part.strip() for text in given or () for part in text.split(",")]


def numbers(**options: list[str] | None) -> dict[str, list[str]]:
    """Write out a,b,c and a..b:step. Options that were not given are left to their defaults."""
    return {name: _written_out(words(given), name) for name, given in options.items() if given}


def _written_out(parts: list[str], name: str) -> list[str]:
    if not any(".." in part for part in parts):
        return parts
    from exactstats.catalog import REAL, Argument
    from exactstats.models.listed import listed
    from exactstats.tables.grid import Axis

    return listed((value for (value,) in Axis(Argument(name, REAL), ",".join(parts))), name)
