"""The classical tables that are integrals, one value at a time."""

from exactstats.numeric.integrals.correlated import BivariateNormal, Correlation
from exactstats.numeric.integrals.factors import Control, Tolerance
from exactstats.numeric.integrals.studentized import Studentized

__all__ = ["BivariateNormal", "Control", "Correlation", "Studentized", "Tolerance"]
