"""What the results of all analyses share."""

import io
from typing import Any, TypeVar

Figure = TypeVar("Figure", covariant=True)
"""An `Exact` or an `Undecided` from the exact layer, and a float from the other."""


class Analysis:
    """The whole result of an analysis, which `exactstats.reports` can write and plot.

    It prints as its report, and shows as one in IPython and notebooks.
    """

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
