"""The parts of a fit, as this layer fills them."""

from typing import TypeAlias

from exactstats.exact.analyses.periodic.waves import Series
from exactstats.exact.reals import Scalar
from exactstats.results import periodic_fit

Coefficient: TypeAlias = periodic_fit.Coefficient[Scalar]
Error: TypeAlias = periodic_fit.Error[Scalar]
Fitted: TypeAlias = periodic_fit.Fitted[Scalar, Series]
Spread: TypeAlias = periodic_fit.Spread[Scalar]
Squares: TypeAlias = periodic_fit.Squares[Scalar]
