"""The data that an analysis of periods keeps for its plot."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Points:
    """The data in order of time, rounded to doubles for plotting. `elapsed` is from the origin."""

    elapsed: tuple[float, ...]
    y: tuple[float, ...]
