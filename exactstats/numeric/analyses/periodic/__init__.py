"""Periodic regression (Bliss 1958) in float64."""

from exactstats.numeric.analyses.periodic.analysis import periodic

__all__ = ["periodic"]
