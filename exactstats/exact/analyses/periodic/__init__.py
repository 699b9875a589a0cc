"""Periodic regression (Bliss 1958), with every figure proved."""

from exactstats.exact.analyses.periodic.analysis import periodic

__all__ = ["periodic"]
