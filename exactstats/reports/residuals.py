"""Write each observation's fit and residual, for any model."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from typing import Any

from exactstats.errors import CallError
from exactstats.reports.analysis import as_data, shown
from exactstats.reports.output import Destination, chosen_format, deliver, rendered
from exactstats.reports.sheets import Sheet

FORMATS = ("csv", "json", "markdown", "latex", "text")


def write_residuals(
    result: Any,
    output: Destination = None,
    *,
    format: str | None = None,
    beside: Mapping[str, Iterable[Any]] | None = None,
    digits: int = 8,
) -> None:
    """Write the `residuals` of a result, as CSV unless the file's name implies another format.

    `beside` names columns to put first, each with an item for every row of the data; by default,
    the rows' numbers from 1. `digits` says how to print floats.
    """
    residuals = getattr(result, "residuals", None)
    if not residuals:
        raise CallError("this result has no residuals; fit a model with residuals=True")
    format = chosen_format(format, output, FORMATS)
    count = 1 + max(row.index for row in residuals)
    given = {"row": range(1, count + 1)} if beside is None else beside
    columns = [list(column) for column in given.values()]
    if any(len(column) < count for column in columns):
        raise CallError("a column to put beside the residuals has fewer items than the data")
    own = [field.name for field in fields(residuals[0]) if field.name != "index"]
    header = [*_distinct(map(str, given), own), *own]
    rows = [
        [*(column[row.index] for column in columns), *(getattr(row, name) for name in own)]
        for row in residuals
    ]
    sheet = Sheet(header, lambda: ([shown(cell, digits) for cell in row] for row in rows))
    data = [dict(zip(header, map(as_data, r), strict=True)) for r in rows if format == "json"]
    deliver(rendered(format, [sheet], sheet, data), output)


def _distinct(names: Iterable[str], taken: Sequence[str]) -> list[str]:
    """A user's column that is called `fitted`, say, becomes `fitted_`."""
    found: list[str] = []
    for name in names:
        while name in taken or name in found:
            name += "_"
        found.append(name)
    return found
