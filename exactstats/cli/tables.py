"""`table`, `check` and `book`."""

import os
import re
import sys
from typing import Annotated, Any

import typer

from exactstats import catalog
from exactstats.cli.files import reads_a_file
from exactstats.cli.options import (
    Columns,
    Decimals,
    Digits,
    Engine,
    Format,
    FunctionName,
    Output,
    assignments,
    call,
    takes_definitions,
)
from exactstats.cli.terminal import progress_bar, say
from exactstats.errors import CallError, quoted
from exactstats.reports.output import chosen_format, deliver, regular_path

_Rounding = Annotated[str, typer.Option(metavar="WAY", help="nearest, up or down.")]
_Jobs = Annotated[int, typer.Option(metavar="N", help="Processes to compute in.")]
_Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Compute on this Dask cluster.")
]
_Resume = Annotated[bool, typer.Option("--resume", help="Finish an interrupted --output.")]


@takes_definitions
@reads_a_file
def table(
    function: FunctionName,
    grid: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="NAME=GRID...",
            help="A grid is a,b,c or a..b or a..b:step, and may use the others: q=0.05/n, k=0..n. "
            "Further functions, to stand beside the first, go before the grids.",
        ),
    ] = None,
    points: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Rows of arguments, in columns of their names."),
    ] = None,
    columns: Columns = None,
    digits: Digits = None,
    decimals: Decimals = None,
    rounding: _Rounding = "nearest",
    enclosure: Annotated[
        bool, typer.Option("--enclosure", help="Give each value rounded down, and rounded up.")
    ] = False,
    engine: Engine = "proved",
    rows: Annotated[
        list[str] | None, typer.Option(metavar="NAME,...", help="What varies down the page.")
    ] = None,
    across: Annotated[
        list[str] | None, typer.Option("--columns", metavar="NAME,...", help="What varies across.")
    ] = None,
    panels: Annotated[
        list[str] | None, typer.Option(metavar="NAME,...", help="Make a panel for each value.")
    ] = None,
    fold: Annotated[
        str | None,
        typer.Option(metavar="[NAME]", help="Run an argument's last digit across, as z tables do."),
    ] = None,
    caption: Annotated[str | None, typer.Option(metavar="TEXT", help="The table's title.")] = None,
    symbols: Annotated[
        bool | None,
        typer.Option(
            "--symbols/--no-symbols",
            help="Head with symbols, or with names.  [default: symbols, in a layout]",
        ),
    ] = None,
    symbol: Annotated[
        list[str] | None, typer.Option(metavar="NAME=TEXT", help="Your own symbol for an argument.")
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="text, json, csv, markdown, latex, html or xlsx.  "
            "[default: by the name of --output, else text]",
        ),
    ] = None,
    output: Output = None,
    group: Annotated[
        int | None, typer.Option(metavar="N", help="Space the decimals in groups of N.")
    ] = None,
    jobs: _Jobs = 1,
    scheduler: _Scheduler = None,
    resume: _Resume = False,
    *,
    reading: dict[str, Any],
) -> int:
    """Tabulate a function, with every digit proved."""
    from exactstats import reports, tables
    from exactstats.papers import resolved
    from exactstats.reading import ReadOptions

    if symbol and symbols is False:
        raise CallError("give --symbol or --no-symbols, not both")
    layout = tables.Layout(
        rows=",".join(rows or ()),
        columns=",".join(across or ()),
        panels=",".join(panels or ()),
        fold=fold is not None and (fold or True),
        caption=caption,
        symbols=symbols is not False and assignments(symbol),
    )
    asked = (rows, across, panels, fold, caption, symbols, symbol)
    further, grids = call(grid)
    for word in further:
        if not re.search("[a-zA-Z]", word) or (
            word.isidentifier() and not catalog.find_family(word)
        ):
            assignments([word])  # It is an argument that lacks its name, or its values.
    wanted = tables.table(
        [function, *further],
        grids,
        points=None if points is None else resolved(points),
        digits=digits,
        decimals=decimals,
        engine=engine,
        rounding=rounding,
        enclosure=enclosure,
        layout=layout if any(flag is not None for flag in asked) else None,
        columns=assignments(columns),
        options=ReadOptions(**reading),
        notify=say,
    )
    streams_to_screen = output is None and sys.stdout.isatty()
    with progress_bar(function, wanted=not streams_to_screen) as progress:
        missing = reports.write_table(
            wanted,
            output,
            format=format,
            group=group,
            jobs=jobs,
            scheduler=scheduler,
            resume=resume,
            progress=progress,
            notify=say,
        )
    return 2 if missing else 0


@takes_definitions
@reads_a_file
def check(
    function: FunctionName,
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="FILE",
            help="A file, or - for standard input. A workbook from `vectors` needs no FUNCTION.",
        ),
    ] = None,
    arguments: Annotated[
        list[str] | None,
        typer.Argument(metavar="NAME=VALUE...", help="Arguments that have no column."),
    ] = None,
    value: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The entries.  [default: value]")
    ] = None,
    columns: Columns = None,
    rows: Annotated[
        str | None, typer.Option(metavar="NAME", help="The argument in the first column.")
    ] = None,
    across: Annotated[
        str | None,
        typer.Option(
            "--columns", metavar="NAME", help="The argument whose values head the columns."
        ),
    ] = None,
    rounding: Annotated[
        str | None,
        typer.Option(metavar="WAY", help="nearest, up or down.  [default: as the table says]"),
    ] = None,
    doubles: Annotated[
        bool, typer.Option("--doubles", help="The numbers stand for the nearest doubles.")
    ] = False,
    max_ulps: Annotated[
        float | None, typer.Option(metavar="U", help="With --doubles, the error allowed.")
    ] = None,
    by: Annotated[
        str | None,
        typer.Option(
            metavar="COLUMN,...",
            help='Labels that choose each row\'s function from "LABEL: FORMULA, ...", '
            "or from @FILE with one on each line.",
        ),
    ] = None,
    fix: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write a copy, with wrong entries corrected.")
    ] = None,
    format: Format = None,
    output: Output = None,
    *,
    reading: dict[str, Any],
) -> int:
    """Audit a printed table or test vectors, each entry to the digits it shows."""
    from exactstats import tables
    from exactstats.papers import resolved
    from exactstats.reading import ReadOptions
    from exactstats.reading.source import open_source
    from exactstats.reading.workbook import PROVED_CASES, sheet_names
    from exactstats.reports.audit import reasons, write_audit

    format = chosen_format(format, output)
    regular_path(output)
    if file is None and function != "-" and not os.path.exists(function):
        raise CallError(f"give a FUNCTION and a FILE; there is no workbook {quoted(function)}")
    if file and os.path.isfile(function) and not os.path.exists(file) and catalog.find(file):
        raise CallError("give the FUNCTION first, and then the FILE")
    is_workbook = file and file.lower().endswith(".xlsx") and os.path.isfile(file)
    if file is None or (is_workbook and PROVED_CASES in sheet_names(open_source(file))):
        flags = (arguments, value, columns, rows, across, rounding, doubles, by, fix, reading)
        if any(flags) or max_ulps is not None:
            raise CallError("a workbook from `vectors` takes no options but --format and --output")
        return _score(file or function, file and function, format, output)
    if fix and output and os.path.realpath(fix) == os.path.realpath(output):
        raise CallError("--fix and --output need different files")
    audit = tables.check(
        _listed_in(function[1:]) if function.startswith("@") else function,
        resolved(file),
        assignments(arguments),
        value=value,
        columns=({rows: "1"} if rows else {}) | assignments(columns),
        across=across,
        rounding=rounding,
        doubles=doubles,
        max_ulps=max_ulps,
        by=by or (),
        fix=fix,
        options=ReadOptions(**reading),
        notify=say,
    )
    write_audit(audit, output, format=format)
    for reason in reasons(audit):
        say(reason)
    return 1 if audit.wrong else 2 if audit.unchecked else 0


def _listed_in(path: str) -> list[str]:
    """Read functions from a file, with one on each line and comments after #."""
    from exactstats.reading.encodings import choose_encoding, numbered_lines
    from exactstats.reading.source import open_source

    source = open_source(path)
    lines = numbered_lines(source, choose_encoding(source, None, say))
    return [text for _, line in lines if (text := line.partition("#")[0].strip().rstrip(","))]


def _score(file: str, functions: str | None, format: str, output: str | None) -> int:
    from exactstats import reports, validate

    card = validate.check_workbook(file, functions)
    reports.write_scorecard(card, output, format=format)
    counts = card.counts()
    return 1 if counts["wrong"] else 2 if counts["right"] < counts.total() else 0


@takes_definitions
def book(
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="FILE", help="A TOML file of tables.  [default: the standard appendix]"
        ),
    ] = None,
    output: Output = None,
    format: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="html or latex.  [default: by the name of --output]"),
    ] = None,
    engine: Engine = "proved",
    jobs: _Jobs = 1,
    scheduler: _Scheduler = None,
    resume: _Resume = False,
    template: Annotated[
        bool, typer.Option("--template", help="Only write the standard appendix's TOML, to edit.")
    ] = False,
) -> int:
    """Set many tables as one document, with contents, definitions and worked examples."""
    from exactstats import reports, tables
    from exactstats.tables.books import STANDARD

    if template:
        if file is not None:
            raise CallError("--template reads no file; give --output FILE to write one")
        deliver(STANDARD.read_text(encoding="utf-8").splitlines(), output)
        return 0
    if file and file.lower().endswith((".html", ".tex", ".pdf")):
        raise CallError(f"FILE is a TOML file of tables; to write {quoted(file)}, give --output")
    wanted = tables.book(file, engine=engine)
    with progress_bar(wanted.title) as progress:
        missing = reports.write_book(
            wanted,
            output,
            format=format,
            jobs=jobs,
            scheduler=scheduler,
            resume=resume,
            progress=progress,
            notify=say,
        )
    return 2 if missing else 0
