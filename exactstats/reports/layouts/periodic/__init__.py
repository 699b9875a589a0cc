"""How a periodic regression is shown."""

from exactstats.reports.layouts.periodic.plots import draw
from exactstats.reports.layouts.periodic.report import blocks, sheet

__all__ = ["blocks", "draw", "sheet"]
