"""The data that an analysis of periods keeps for its plot."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Points:
    """The data in order of time, rounded to doubles for plotting. `elapsed` is from the origin.

    `magnitudes` are drawn with the smallest, which is the brightest, at the top.
    """

    elapsed: tuple[float, ...]
    y: tuple[float, ...]
    magnitudes: bool = False
