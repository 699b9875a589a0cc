"""The probit assay in float64."""

from exactstats.numeric.analyses.probit.assaying import probit

__all__ = ["probit"]
