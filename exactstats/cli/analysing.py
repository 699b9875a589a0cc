"""What the commands of all analyses share: their options, and running either layer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from exactstats.cli.terminal import say
from exactstats.errors import CallError
from exactstats.reports.output import chosen_format, regular_path

if TYPE_CHECKING:
    from exactstats.reading.datafile import DataFile

Column = Annotated[str, typer.Option(metavar="COLUMN", help="The values, by name or number.")]
Confidence = Annotated[str, typer.Option(metavar="LEVEL", help="The level of all limits.")]
AnalysisDigits = Annotated[int, typer.Option(metavar="N", help="Significant digits.")]
Numeric = Annotated[bool, typer.Option("--numeric", help="Run the float64 layer instead.")]
Compare = Annotated[bool, typer.Option("--compare", help="Run both layers, and compare them.")]
Plot = Annotated[str | None, typer.Option(metavar="FILE", help="Draw it as PNG, SVG or PDF.")]


def opened(file: str, reading: Mapping[str, Any]) -> "DataFile":
    """Open the FILE of a command, which may be a paper's data, as in paper:thom_hotel."""
    from exactstats.papers import resolved
    from exactstats.reading import ReadOptions, read

    return read(resolved(file), ReadOptions(**reading), notify=say)


@dataclass(frozen=True)
class Request:
    """The options that every analysis has. Bad ones are refused here, before the work."""

    digits: int
    numeric: bool
    compare: bool
    plot: str | None
    format: str | None
    output: str | None
    full: bool = False

    def __post_init__(self) -> None:
        from exactstats.exact.rounding import decimal_rounding
        from exactstats.reports.analysis import picture_format

        if self.numeric and self.compare:
            raise CallError("give --numeric or --compare, not both")
        decimal_rounding(self.digits, None)
        if self.plot is not None:
            picture_format(self.plot)
        for destination in (self.plot, self.output):
            regular_path(destination)
        chosen_format(self.format, self.output)

    def answer(self, run: Callable[..., Any], name: str) -> None:
        """Call `run(layer)`, with `digits` if the layer is the exact one, and report the result."""
        import exactstats
        from exactstats.reports.analysis import plot_analysis, write_analysis

        if self.numeric:
            result = run(exactstats.numeric)
        else:
            result = run(exactstats.exact, digits=self.digits)
        write_analysis(
            result,
            self.output,
            format=self.format,
            name=name,
            compare=run(exactstats.numeric) if self.compare else None,
            digits=self.digits,
            full=self.full,
        )
        if self.plot is not None:
            plot_analysis(result, self.plot, name=name)
