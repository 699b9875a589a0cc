"""Least squares in float64, and the rows of its analysis of variance.

The columns are centred, scaled and orthogonalised in turn.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular

from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.linear.result import Source
from exactstats.numeric.sampling import VarianceRatio

_DEPENDENT = 1e-12
"""A column is left out if no more than this share of its length is new."""

NOISE = 8 * np.finfo(np.float64).eps
"""A part of the response that is no longer than this share of it is taken to be 0."""


class Fit(NamedTuple):
    coefficients: Floats
    effects: Floats
    """The square of each is the sum of squares that its column adds to those before it."""
    residuals: Floats
    residual_sum: float
    noise: float
    """The length of the rounding error that the response may carry."""


def length(vector: Floats) -> float:
    """The Euclidean length, without overflow or underflow on the way."""
    largest = float(np.abs(vector).max(initial=0))
    return largest and largest * float(np.linalg.norm(vector / largest))


def within_groups(
    values: Floats, codes: NDArray[np.intp], weights: Floats
) -> tuple[Floats, Floats]:
    """The mean of each group, and each value less its own. Equal values leave exactly 0."""
    anchors = np.zeros(codes.max() + 1)
    anchors[codes] = values
    rest, masses = values - anchors[codes], np.bincount(codes, weights)
    shifts = np.zeros_like(anchors)
    for _ in range(2):
        shifts += np.bincount(codes, weights * (rest - shifts[codes])) / masses
    return anchors + shifts, rest - shifts[codes]


class LeastSquares:
    """The fits of any response on the columns of `design`.

    `kept` lists the columns that add to those before them; the others get the coefficient 0. If the
    first column is all ones, the others and the response are centred before anything else.

    >>> LeastSquares(np.array([[1.0, 0], [1, 1], [1, 2]])).fit(np.array([1.0, 3, 5])).residual_sum
    0.0
    """

    def __init__(self, design: Floats, weights: Floats | None = None) -> None:
        rows, size = design.shape
        self._weights = np.ones(rows) if weights is None else weights
        self._roots = np.sqrt(self._weights)
        self._centred = bool(size and (design[:, 0] == 1).all())
        self._means, self._scales = np.zeros(size), np.ones(size)
        basis, triangle = np.empty((min(rows, size), rows)), np.zeros((min(rows, size), size))
        self.kept: list[int] = []
        for j in range(size):
            self._means[j], column = self._centre(design[:, j]) if j else (0, design[:, j])
            column = column * self._roots
            self._scales[j] = length(column) or 1
            rank = len(self.kept)
            triangle[:rank, j], rest = _projected(basis[:rank], column / self._scales[j])
            # A difference of large columns carries their rounding errors, however small it is.
            parts = solve_triangular(
                triangle[:rank, self.kept], triangle[:rank, j], check_finite=False
            )
            if rank < rows and (new := length(rest)) > max(_DEPENDENT, NOISE * np.abs(parts).sum()):
                basis[rank], triangle[rank, j] = rest / new, new
                self.kept.append(j)
        self.rank = len(self.kept)
        self._basis, self._triangle = basis[: self.rank], triangle[: self.rank]
        self._square = np.asfortranarray(self._triangle[:, self.kept])

    def _centre(self, column: Floats) -> tuple[float, Floats]:
        if not self._centred:
            return 0.0, column
        if (column == column[0]).all():
            return float(column[0]), np.zeros_like(column)
        mean = float(np.average(column, weights=self._weights))
        remainder = float(np.average(column - mean, weights=self._weights))
        return mean + remainder, column - mean - remainder

    def fit(self, response: Floats) -> Fit:
        mean, centred = self._centre(response)
        centred = centred * self._roots
        parts, rest = _projected(self._basis, centred)
        noise = NOISE * length(centred)
        parts[np.abs(parts) <= noise] = 0
        if length(rest) <= noise:
            rest = np.zeros_like(rest)
        coefficients, effects = np.zeros_like(self._means), np.zeros_like(self._means)
        coefficients[self.kept] = self._solved(parts) / self._scales[self.kept]
        effects[self.kept] = parts
        if self._centred:
            coefficients[0] += mean - self._means @ coefficients
            effects[0] += mean * self._scales[0]
        return Fit(coefficients, effects, rest / self._roots, length(rest) * length(rest), noise)

    def _solved(self, right: Floats, transposed: bool = False) -> Floats:
        return solve_triangular(self._square, right, 1 if transposed else 0, check_finite=False)

    def _standardised(self, rows: Floats) -> Floats:
        rows = np.atleast_2d(rows)
        return (rows - rows[:, :1] * self._means) / self._scales

    def whitened(self, rows: Floats) -> Floats:
        """For each row of multipliers of the coefficients, a row whose squared length is the
        variance of that sum if the error variance is 1. Their products are the covariances."""
        return self._solved(self._standardised(rows)[:, self.kept].T, transposed=True).T

    def multiplier(self, row: Floats) -> float:
        """The variance of the sum of `row` times the coefficients, for an error variance of 1."""
        return float(np.sum(self.whitened(row) ** 2))

    def inverse(self) -> Floats:
        """The Gaussian multipliers."""
        white = self.whitened(np.eye(len(self._means)))
        return white @ white.T

    def estimable(self, row: Floats) -> bool:
        """Whether that sum is the same whichever of the dependent columns are left out."""
        wanted, white = self._standardised(row)[0], self.whitened(row)[0]
        if wanted[~self._triangle.any(axis=0)].any():  # A column that never varies has no scale.
            return False
        return length(white @ self._triangle - wanted) <= 1e-8 * max(length(wanted), length(white))


def _projected(basis: Floats, vector: Floats) -> tuple[Floats, Floats]:
    """Split a vector into parts along orthonormal rows, and the rest. Twice is enough (Kahan)."""
    first = basis @ vector
    rest = vector - first @ basis
    second = basis @ rest
    return first + second, rest - second @ basis


_F = VarianceRatio("f")


def ratio(dividend: float, divisor: float) -> float | None:
    """A test statistic. Over a divisor of 0 it is infinite, or None if both are 0."""
    if divisor:
        return dividend / divisor
    return math.copysign(math.inf, dividend) if dividend else None


class Squares(NamedTuple):
    """A sum of squares, kept as its root so that ratios hold where the sum would overflow."""

    df: int
    length: float

    @property
    def sd(self) -> float | None:
        return self.length / math.sqrt(self.df) if self.df else None

    def standard_error(self, spread: float) -> float | None:
        """As an error, give its standard deviation times `spread`."""
        return self.length / math.sqrt(self.df) * spread if self.df else None

    def interval(self, centre: float, spread: float, reach: float) -> list[float | None]:
        """As an error, give a standard error, and the limits `reach` of them from `centre`."""
        error = self.standard_error(spread)
        if error is None:
            return [None] * 3
        return [error, centre - reach * error, centre + reach * error]

    def row(self, name: str, error: "Squares | None" = None) -> Source[float]:
        """The row of the table, with an F test if an `error` is given."""
        sd, f, p_value = self.sd, None, None
        if error is not None and sd is not None and error.sd is not None:
            root = ratio(sd, error.sd)
            if root is not None:
                f = root * root
                p_value = float(_F.sf(f, self.df, error.df))
        return Source(
            source=name,
            df=self.df,
            sum_of_squares=self.length * self.length,
            mean_square=None if sd is None else sd * sd,
            f=f,
            p_value=p_value,
        )
