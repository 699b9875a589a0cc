"""What the results of all analyses share."""

import io
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from exactstats.display import Displayed

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Picture

    from exactstats.reports.sheets import Block, Sheet

Figure = TypeVar("Figure", covariant=True)
"""An `Exact` or an `Undecided` from the exact layer, and a float from the other."""

_Result = TypeVar("_Result", contravariant=True)

Show = Callable[[Any], str]
"""Prints a figure of either layer, an integer or text. None gives an empty cell."""

UNLESS_EMPTY = {"unless_empty": True}
"""The metadata of a field that JSON leaves out while it has nothing in it."""


class Caution(str):
    """A note that can void a result. A report starts with it, and a command also says it."""

    __slots__ = ()


class Layout(Protocol[_Result]):
    """The module `report` of an analysis."""

    def blocks(self, result: _Result, name: str, show: Show, full: bool, /) -> "Sequence[Block]":
        """The report for reading. `name` says what the data are."""

    def sheet(self, result: _Result, show: Show, /) -> "Sheet":
        """The one table that CSV holds."""

    def draw(self, figure: "Picture", result: _Result, name: str, /) -> None:
        """The plot."""


class Analysis(Displayed):
    """The whole result of an analysis, which `exactstats.reports` can write and plot.

    It prints as its report, and shows as one in IPython and notebooks.
    """

    _writer = "analysis"

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        # IPython would take a dataclass's own `__repr__` before an inherited method.
        setattr(cls, "_repr_pretty_", Analysis._repr_pretty_)  # noqa: B010

    def _layout(self) -> Layout[Any]:
        raise NotImplementedError

    def plot(
        self, path: str | os.PathLike[str] | None = None, *, name: str = "the series"
    ) -> "Picture":
        """Give the plot as a Matplotlib figure. With a `path`, save it as PNG, SVG or PDF."""
        from exactstats.reports.analysis import plot_analysis

        return plot_analysis(self, path, name=name)

    def _report(self, format: str) -> str:
        from exactstats.reports.analysis import write_analysis

        page = io.StringIO()
        write_analysis(self, page, format=format)
        return page.getvalue().rstrip()

    def __str__(self) -> str:
        return self._report("text")

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_markdown_(self) -> str:
        return self._report("markdown")


def values_of(item: object) -> Iterator[object]:
    """The values in a result, but of a long table only about a hundred rows, evenly spread."""
    if isinstance(item, tuple):
        for row in item[:: 1 + len(item) // 100]:
            yield from values_of(row)
    elif is_dataclass(item) and type(item).__module__.startswith("exactstats.analyses"):
        for field in fields(item):
            yield from values_of(getattr(item, field.name))
    else:
        yield item
