"""The noncentral chi-squared, F and t distributions."""

from exactstats.numeric.noncentral.squares import ChiSquared, VarianceRatio
from exactstats.numeric.noncentral.student import Student

__all__ = ["ChiSquared", "Student", "VarianceRatio"]
