"""Least squares on a large design of indicator columns, from its normal equations.

The design is never written out. Its cross products are whole numbers, and far from singular once
the dependent columns are gone, so a few rounds of refinement recover what squaring loses.
"""

import numpy as np
from scipy.linalg import LinAlgError, cho_solve, cholesky, solve_triangular
from scipy.sparse import csr_array

from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.linear.numeric import Fit, length
from exactstats.errors import PrecisionError

_BLOCK = 128
_DEPENDENT, _INDEPENDENT = 1e-7, 1e-5
"""What is new in a column of 0s and 1s has a squared length of 0, or seldom less than 1/columns."""
_NOISE = 1e-12
_ROUNDS = 3


class SparseLeastSquares:
    """As `LeastSquares`, for indicator columns of which the first is all ones."""

    def __init__(self, design: csr_array, weights: Floats) -> None:
        self._size, self._weights = design.shape[1], weights
        self.kept = _independent(design)
        self.rank = len(self.kept)
        self._design = design[:, self.kept]
        self._triangle = triangle(self._design, weights)
        self._left = np.setdiff1d(np.arange(self._size), self.kept)
        products = self._design.T @ design[:, self._left].multiply(weights[:, None])
        self._relations = self._solved(products.toarray())

    def _solved(self, products: Floats) -> Floats:
        return cho_solve((self._triangle, False), products, check_finite=False)

    def fit(self, response: Floats) -> Fit:
        mean = response[0] + np.average(response - response[0], weights=self._weights)
        found, rest = np.zeros(self.rank), response - mean
        noise = _NOISE * length(rest * np.sqrt(self._weights))
        for _ in range(_ROUNDS):
            step = self._solved(self._design.T @ (self._weights * rest))
            found += step
            rest = response - mean - self._design @ found
        left = length(rest * np.sqrt(self._weights))
        if left <= noise:
            rest, left = np.zeros_like(rest), 0.0
        found[0] += mean
        coefficients, effects = np.zeros(self._size), np.zeros(self._size)
        coefficients[self.kept], effects[self.kept] = found, self._triangle @ found
        return Fit(coefficients, effects, rest, left * left, noise)

    def whitened(self, rows: Floats) -> Floats:
        return solve_triangular(self._triangle, rows[:, self.kept].T, 1, check_finite=False).T

    def estimable(self, row: Floats) -> bool:
        used = np.flatnonzero(kept := row[self.kept])
        misses = row[self._left] - kept[used] @ self._relations[used]
        return bool(np.abs(misses).max(initial=0) <= 1e-8)


def triangle(design: csr_array, weights: Floats) -> Floats:
    """The upper Cholesky factor of the weighted cross products of independent columns."""
    gram = (design.T @ design.multiply(weights[:, None])).toarray(order="F")
    roots = np.sqrt(gram.diagonal())
    try:
        found: Floats = cholesky(gram, overwrite_a=True, check_finite=False)
    except LinAlgError:
        raise _too_uneven() from None
    if not (found.diagonal() > 1e-5 * roots).all():
        raise _too_uneven()
    return found


def _independent(design: csr_array) -> list[int]:
    """The columns that add to those before them, by Cholesky's method a block at a time."""
    gram, size = (design.T @ design).tocsr(), design.shape[1]
    factor, kept = np.zeros((min(design.shape), size)), list[int]()
    for start in range(0, size, _BLOCK):
        end, rank = min(start + _BLOCK, size), len(kept)
        rest = (
            gram[start:end, start:].toarray() - factor[:rank, start:end].T @ factor[:rank, start:]
        )
        for j in range(start, end):
            recent = factor[rank : len(kept)]
            row = rest[j - start, j - start :] - recent[:, j] @ recent[:, j:]
            if row[0] > _INDEPENDENT:
                factor[len(kept), j:] = row / np.sqrt(row[0])
                kept.append(j)
            elif abs(row[0]) > _DEPENDENT:
                raise _too_uneven()
    return kept


def _too_uneven() -> PrecisionError:
    return PrecisionError(
        "so large a design is too uneven, or too nearly confounded, for float64; fit fewer terms"
    )
