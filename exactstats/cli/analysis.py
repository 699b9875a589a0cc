"""What the commands of all analyses share: their options, and running either layer."""

import functools
import inspect
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated, Any, Concatenate, Literal, NamedTuple, ParamSpec, cast

import typer

from exactstats import analyses
from exactstats.analyses.result import Analysis, Caution
from exactstats.cli.files import reads_a_file
from exactstats.cli.options import Format, Output
from exactstats.cli.signatures import Command, gathering, option, parameter
from exactstats.cli.terminal import say
from exactstats.errors import CallError
from exactstats.reports.output import chosen_format, regular_path

if TYPE_CHECKING:
    from pathlib import Path

    from exactstats.analyses.front import Layer
    from exactstats.reading.datafile import DataFile
    from exactstats.reading.observations import Observations

_Arguments = ParamSpec("_Arguments")

Column = Annotated[str, typer.Option(metavar="COLUMN", help="The values, by name or number.")]
Confidence = Annotated[str, typer.Option(metavar="LEVEL", help="The level of all limits.")]

_OPTIONS = [
    option("digits", int, 8, "N", "Significant digits."),
    option("numeric", bool, False, "", "Run the float64 layer instead."),
    option("compare", bool, False, "", "Run both layers, and compare them."),
    option("plot", str | None, None, "FILE", "Draw it as PNG, SVG or PDF."),
    parameter("format", Format, None),
    parameter("output", Output, None),
    parameter("reading", dict[str, Any], None),
]


_RESIDUALS = option("residuals", str | None, None, "FILE", "Write each row's fit and residual.")


def analysis(full: str | None = None, residuals: bool = False) -> Callable[[Command], Command]:
    """Give a command the options of every analysis, which it gets as its argument `request`.

    `full` is the help of --full, for a report that has a longer form. A model has `residuals`.
    """
    options = _OPTIONS if full is None else [option("full", bool, False, "", full), *_OPTIONS]
    options = [_RESIDUALS] * residuals + options
    return lambda command: reads_a_file(gathering(_of_many(command), options, "request", Request))


class Several(NamedTuple):
    """The options that divide a file into many series."""

    by: str | None
    series_in_columns: bool
    series_in_rows: bool
    jobs: int


UNSET = "\0"
"""Stands for --y or --time where --series-in-rows makes them needless."""


def _without_columns(context: typer.Context, given: bool) -> bool:
    if given:
        context.default_map = {"y": UNSET, "time": UNSET}
    return given


_IN_ROWS = typer.Option(
    "--series-in-rows",
    help="Each row is a series. --by names it, --y gives its columns and --time their times.",
    is_eager=True,
    callback=_without_columns,
)
_SEVERAL = [
    option("by", str | None, None, "COLUMNS", "Give a row of results for each group of rows."),
    option("series_in_columns", bool, False, "", "Each column of --y a,b or a..z is a series."),
    parameter("series_in_rows", Annotated[bool, _IN_ROWS], False),
    option("jobs", int, 1, "N", "Processes that share many series."),
]


def _of_many(command: Command) -> Command:
    """Let a command that has --y run on many series."""
    signature = inspect.signature(command)
    if not {"file", "y"} <= signature.parameters.keys():
        return command

    @functools.wraps(command)
    def run(*, request: Request, several: Several, **arguments: Any) -> Any:
        y = arguments["y"] or ""
        if several == (None, False, False, 1) and "," not in y and ".." not in y:
            return command(**arguments, request=request)
        from exactstats.cli import many

        return many.run(command, arguments, request, several)

    return gathering(run, _SEVERAL, "several", Several)


def opened(file: str, reading: Mapping[str, Any]) -> "DataFile":
    """Open the FILE of a command, which may be a paper's data, as in paper:thom_hotel."""
    from exactstats.papers import resolved
    from exactstats.reading import ReadOptions, read

    return read(resolved(file), ReadOptions(**reading), notify=say)


class Call:
    """The arguments for an analysis, which is named by its front. Either layer can take them."""

    def __init__(
        self,
        plan: "Callable[Concatenate[Layer[Fraction], _Arguments], object]",
        /,
        *arguments: _Arguments.args,
        **options: _Arguments.kwargs,
    ) -> None:
        self._name = plan.__module__.rpartition(".")[2]
        self._plan, self._arguments, self._options = plan, arguments, options

    def keywords(self) -> dict[str, Any]:
        _, *names = inspect.signature(self._plan).parameters
        return dict(zip(names, self._arguments, strict=False), **self._options)

    def exact(self, digits: int) -> Analysis:
        return self._run("exact", digits=digits)

    def numeric(self) -> Analysis:
        return self._run("numeric")

    def _run(self, layer: Literal["exact", "numeric"], **digits: int) -> Analysis:
        solve: Callable[..., Analysis] = getattr(analyses.part(self._name, layer), self._name)
        return solve(*self._arguments, **self._options, **digits)


def _check_residuals(file: str, others: "Sequence[Path | None]", output: str | None) -> None:
    from exactstats.reports.residuals import FORMATS

    if not file:
        raise CallError("--residuals needs the name of a file")
    path = regular_path(file)
    if path and path.resolve() in [other.resolve() for other in others if other]:
        raise CallError("--residuals names the same file as --output or --plot")
    if file == "-" and output in (None, "-"):
        raise CallError("with --residuals on standard output, give the report a file by --output")
    chosen_format(None, file, FORMATS)


@dataclass(frozen=True)
class Request:
    """The options that every analysis has. Bad ones are refused here, before the work."""

    digits: int
    numeric: bool
    compare: bool
    plot: str | None
    format: str | None
    output: str | None
    reading: Mapping[str, Any]
    full: bool = False
    residuals: str | None = None
    files: "dict[str, DataFile]" = field(default_factory=dict)
    """Those that have been opened. Standard input can be read only once."""

    def __post_init__(self) -> None:
        from exactstats.proved.rounding import decimal_rounding
        from exactstats.reports.analysis import picture_format

        if self.numeric and self.compare:
            raise CallError("give --numeric or --compare, not both")
        decimal_rounding(self.digits, None)
        if self.plot is not None:
            picture_format(self.plot)
        plot, report = map(regular_path, (self.plot, self.output))
        if plot and report and plot.resolve() == report.resolve():
            raise CallError("--plot and --output name the same file")
        chosen_format(self.format, self.output)
        if self.residuals is not None:
            _check_residuals(self.residuals, [plot, report], self.output)

    def open(self, file: str) -> "DataFile":
        if file not in self.files:
            self.files[file] = opened(file, self.reading)
        return self.files[file]

    def answer(
        self,
        call: Call,
        name: str,
        caution: str | None = None,
        rows: "Observations | None" = None,
        **labels: str | None,
    ) -> None:
        """Run the layers asked for, and report.

        Only the file can give the `caution`, which is a further note, and the fields in `labels`.
        Its `rows` are written beside any residuals.
        """

        def run(digits: int | None) -> Analysis:
            found: Any = call.numeric() if digits is None else call.exact(digits)
            notes = {"notes": (*found.notes, Caution(caution))} if caution else {}
            return cast(Analysis, replace(found, **labels, **notes))

        self.report(run, name, rows)

    def report(
        self, run: Callable[[int | None], Analysis], name: str, rows: "Observations | None" = None
    ) -> None:
        """`run` takes the digits of the exact layer, or None for the other."""
        from exactstats.reports.analysis import plot_analysis, write_analysis

        result = run(None if self.numeric else self.digits)
        if self.residuals is not None and rows is not None:
            from exactstats.reports.residuals import write_residuals

            write_residuals(result, self.residuals, beside=rows.beside_y(), digits=self.digits)
        try:
            write_analysis(
                result,
                self.output,
                format=self.format,
                name=name,
                compare=run(None) if self.compare else None,
                digits=self.digits,
                full=self.full,
                notify=say,
            )
        finally:  # A reader that has seen enough, such as `head`, must not cost the plot.
            if self.plot is not None and isinstance(sys.exception(), BrokenPipeError | None):
                plot_analysis(result, self.plot, name=name)
