"""The columns of a polynomial regression, in powers of each predictor about its middle."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from exactstats.analyses.inputs.numeric import (
    Floats,
    as_written,
    finite,
    floats,
    offset_floats,
)
from exactstats.analyses.regress import RegressionModel
from exactstats.errors import PrecisionError


class Powers:
    """Powers about the middle span the same fits as plain ones, and are far better conditioned.

    With an intercept a predictor x gives u, u², ..., where u = x - middle. Without one it gives
    x, xu, xu², .... In both, the first few columns span what the first few plain powers do.
    """

    def __init__(self, model: RegressionModel) -> None:
        self._intercept, self._degrees = model.intercept, model.degrees
        self.plain = [floats(column, name) for name, column in model.x.items()]
        self.middles: list[Fraction] = []
        self.centred: list[Floats] = []
        for name, column in model.x.items():
            origin, distances = offset_floats(column, name)
            middle = float(np.median(distances))
            self.middles.append(origin + Fraction(middle))
            self.centred.append(distances - middle)
        self.design = self._columns(self.plain, self.centred)

    def _columns(self, plain: Sequence[Floats], centred: Sequence[Floats]) -> Floats:
        columns = [np.ones_like(plain[0])] if self._intercept else []
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            for x, u, degree in zip(plain, centred, self._degrees, strict=True):
                columns += [(u if self._intercept else x) * u**k for k in range(degree)]
        design = np.array(columns).T
        if not (np.abs(design) < 1e300).all():
            raise PrecisionError("a term is too large for the float64 layer; rescale it")
        return design

    def row(self, point: Sequence[Any]) -> Floats:
        plain = [np.array([finite(value, "predict")]) for value in point]
        pairs = zip(point, self.middles, strict=True)
        centred = [np.array([float(as_written(value) - middle)]) for value, middle in pairs]
        return self._columns(plain, centred).ravel()

    def conversion(self) -> Floats:
        """Row j gives the coefficient of plain term j from the coefficients of these columns."""
        size, first = self.design.shape[1], int(self._intercept)
        matrix = np.eye(size)
        for block, middle in enumerate(self.middles):
            start, shift = first + sum(self._degrees[:block]), np.float64(-middle)
            for k in range(first, self._degrees[block] + first):
                for j in range(k):
                    row = start + j - first if j >= first else 0
                    matrix[row, start + k - first] = math.comb(k, j) * shift ** (k - j)
        return matrix

    def spread(self) -> list[Floats]:
        """Each plain term, less a constant if there is an intercept."""
        straight = max(self._degrees) == 1
        matrix = np.eye(len(self.design.T)) if straight else np.linalg.inv(self.conversion())
        first = int(self._intercept)
        return list((self.design[:, first:] @ matrix[first:, first:]).T)
