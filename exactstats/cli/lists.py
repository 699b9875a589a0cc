"""Options of an analysis that take several numbers, written as the arguments of a table are."""

from typing import Annotated

import typer

At = Annotated[
    str | None, typer.Option(metavar="X,...", help="Give the probability of a value below each.")
]
Quantiles = Annotated[
    str | None, typer.Option(metavar="Q,...", help="Give the value at each of these probabilities.")
]
Breaks = Annotated[
    str | None, typer.Option(metavar="TIME,...", help="The times at which new periods begin.")
]


def words(text: str | None) -> list[str]:
    return [] if text is None else [part.strip() for part in text.split(",")]


def numbers(**options: str | None) -> dict[str, list[str]]:
    """Write out a,b,c and a..b:step. Options that were not given are left to their defaults."""
    return {name: _written_out(text, name) for name, text in options.items() if text is not None}


def _written_out(text: str, name: str) -> list[str]:
    from exactstats.results.listed import listed

    if ".." not in text:
        return words(text)
    from exactstats.catalog import REAL, Argument
    from exactstats.tables.grid import Axis

    return listed((value for (value,) in Axis(Argument(name, REAL), text)), name)
