"""The `adjust` command."""

from pathlib import PurePath
from typing import Annotated, Any

import typer

from exactstats.analyses.adjust import plan
from exactstats.cli.analysis import Call, Column, Request, analysis, opened
from exactstats.cli.files import summed_time
from exactstats.cli.lists import Breaks, words
from exactstats.cli.options import File
from exactstats.cli.terminal import say
from exactstats.errors import CallError

_OF_PERIODS = ("missing", "keep", "decimal", "encoding")
"""The flags that hold for a table of periods. A second series is read with all of them."""


def _column(about: str) -> Any:
    return typer.Option(metavar="COLUMN", help=about)


def _titled(paths: list[str]) -> dict[str, str]:
    """Name each file by its stem, unless two share one."""
    if len(set(paths)) < len(paths):
        raise CallError("a --reference-file is given twice")
    by_stem = {PurePath(path).stem: path for path in paths}
    return by_stem if len(by_stem) == len(paths) else dict(zip(paths, paths, strict=True))


@analysis()
def adjust(
    file: File,
    y: Column,
    method: Annotated[str, typer.Option(metavar="NAME", help="difference or ratio.")],
    time: Annotated[str | None, _column("The year. Without it, rows count from 1.")] = None,
    reference: Annotated[
        str | None, _column("The second station's series, or several, as in a,b.")
    ] = None,
    breaks: Breaks = None,
    reference_file: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="Where the second station is. Repeat it for several."),
    ] = None,
    means: Annotated[str | None, _column("Its mean for each period, instead of a series.")] = None,
    totals: Annotated[str | None, _column("Or its total for each period.")] = None,
    periods: Annotated[
        str | None,
        typer.Option(
            metavar="FIRST,LAST", help="The columns of each period's years.  [default: 1,2]"
        ),
    ] = None,
    base: Annotated[
        str | None,
        typer.Option(
            metavar="TIME", help="A time in the period to adjust to.  [default: the last]"
        ),
    ] = None,
    *,
    request: Request,
) -> None:
    """Adjust a mean for known breaks or gaps, by a second station."""
    from exactstats.reading import stations
    from exactstats.reading.observations import column_name
    from exactstats.reading.typed_times import moment, moments

    forms = {"reference": reference, "means": means, "totals": totals}
    given = [(form, column) for form, column in forms.items() if column is not None]
    if len(given) != 1:
        raise CallError("give the second station by one of --reference, --means and --totals")
    ((form, column),) = given
    if periods is not None and form == "reference":
        raise CallError("--periods is for --means and --totals; a series is cut by --breaks")
    if "counts" in request.reading:
        raise CallError("--counts loses the times of the values, which an adjustment needs")
    time = time or summed_time(request.reading)
    data = request.open(file)
    both = stations.station(data, y, time)
    if not reference_file:
        if form != "reference":
            raise CallError(f"--{form} needs --reference-file, with a row for each period")
        both = stations.with_series(both, data, column)
    elif time is None:
        raise CallError("--reference-file needs --time, by which to match it")
    elif form == "reference":
        files = {title: request.open(path) for title, path in _titled(reference_file).items()}
        both = stations.with_joined_series(both, files, column, time, say)
    elif len(reference_file) > 1:
        raise CallError(f"--{form} takes one --reference-file; several stations need --reference")
    else:
        second = opened(
            reference_file[0], {k: v for k, v in request.reading.items() if k in _OF_PERIODS}
        )
        both = stations.with_periods(both, second, form, column, periods or "1,2")

    def placed(text: str) -> Any:
        return moment(text, both.times, both.scale) if both.times and both.scale else text

    call = Call(
        plan,
        both.y,
        method=method,
        time=both.times and moments(both.times),
        breaks=[placed(text) for text in words(breaks)],
        base=None if base is None else placed(base),
        reference=both.second.get("reference"),
        periods=both.second.get("periods"),
        means=both.second.get("means"),
        totals=both.second.get("totals"),
    )
    with both.naming_lines():
        request.answer(call, column_name(data, y))
