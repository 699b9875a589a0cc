"""What the results of all analyses share."""

from typing import TypeVar

Figure = TypeVar("Figure", covariant=True)
"""An `Exact` or an `Undecided` from the exact layer, and a float from the other."""


class Analysis:
    """The whole result of an analysis, which `exactstats.reports` can write and plot."""
