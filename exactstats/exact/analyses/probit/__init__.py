"""The probit assay, with every figure proved."""

from exactstats.exact.analyses.probit.assaying import probit

__all__ = ["probit"]
