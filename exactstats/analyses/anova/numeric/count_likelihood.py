"""The maximum of the likelihood for effects that are additive in square roots or angles.

Cochran's iteration converges slowly, and can step out of the range. This is Newton's method on the
same equations, each step being the best that keeps the cells of zeros, or of 100%, in the range.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular
from scipy.optimize import lsq_linear, nnls
from scipy.sparse import csr_array

from exactstats.analyses.anova.numeric import sparse
from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.linear.numeric import length
from exactstats.errors import PrecisionError

_MAX_STEPS = 300
_ON_BOUNDARY = 1e-11
_MOST_ADDED = 200

Cells: TypeAlias = NDArray[np.intp]


class Maximum(NamedTuple):
    coefficients: Floats
    held: list[int]
    """The cells on the boundary."""


def transformed(rates: Floats, angles: bool) -> Floats:
    return np.arctan2(np.sqrt(rates), np.sqrt(1 - rates)) if angles else np.sqrt(rates)


def maximum(design: Floats | csr_array, rates: Floats, exposures: Floats, angles: bool) -> Maximum:
    """The columns of `design` are independent, and the first is all ones."""
    cells = _Cells(rates, exposures / exposures.mean(), angles)
    edges = np.flatnonzero((rates == 0) | ((rates == 1) & angles))
    inwards = np.where(rates[edges] == 0, 1.0, -1.0)
    bounds = transformed(rates[edges], angles)
    coefficients = np.zeros(design.shape[1])
    overall = np.average(rates, weights=exposures, keepdims=True)
    coefficients[0] = transformed(overall, angles)[0]
    last = np.inf
    for _ in range(_MAX_STEPS):
        fitted = design @ coefficients
        score, information = cells.derivatives(fitted)
        room = np.maximum(inwards * (fitted[edges] - bounds), 0)
        if isinstance(design, csr_array):
            step = _sparse_step(design, score, information, edges, inwards, room)
        else:
            step = _step(design, score, information, edges, inwards, room)
        move = design @ step
        coefficients += cells.fraction(fitted, move) * step
        size = cells.relative(fitted, move)
        # Steps stop shrinking at the rounding error of the largest fitted value.
        tiny = size < 1e-8 or (size < 0.05 and np.abs(move).max() < 1e-13 * np.abs(fitted).max())
        if size < 1e-15 or (tiny and size > last / 2):
            fitted = design @ coefficients
            near = inwards * (fitted[edges] - bounds) <= _ON_BOUNDARY * np.abs(fitted).max()
            return Maximum(coefficients, edges[near].tolist())
        last = size
    raise PrecisionError(f"the maximum of the likelihood was not found in {_MAX_STEPS} steps")


def _step(
    design: Floats, score: Floats, information: Floats, edges: Cells, inwards: Floats, room: Floats
) -> Floats:
    """Newton's step, such that no cell of the `edges` moves outwards by more than its `room`."""
    roots = np.sqrt(information)
    basis, triangle = np.linalg.qr(design * roots[:, None])
    # In these coordinates the best step is the point of a polyhedron nearest to `free`.
    free = basis.T @ (score / roots)
    normals = basis[edges] * inwards[:, None]
    return solve_triangular(
        triangle, free + _nearest(normals, -room * roots[edges] - normals @ free)
    )


def _sparse_step(
    design: csr_array,
    score: Floats,
    information: Floats,
    edges: Cells,
    inwards: Floats,
    room: Floats,
) -> Floats:
    """The same for a large design. A cell's bound is imposed only once a step would break it."""
    triangle, limited = sparse.triangle(design, information), design[edges]
    free = solve_triangular(triangle, design.T @ score, 1)
    bound, normals = np.zeros(0, dtype=np.intp), np.zeros((0, len(free)))
    while True:
        change = _nearest(normals, -room[bound] - normals @ free)
        step: Floats = solve_triangular(triangle, free + change)
        excess = -room - inwards * (limited @ step)
        excess[bound] = 0
        broken = np.flatnonzero(excess > _ON_BOUNDARY / 100 * np.abs(step).max())
        if not len(broken):
            return step
        broken = broken[np.argsort(-excess[broken])[:_MOST_ADDED]]
        added = solve_triangular(triangle, limited[broken].toarray().T, 1) * inwards[broken]
        bound, normals = np.concatenate([bound, broken]), np.vstack([normals, added.T])


def _nearest(normals: Floats, least: Floats) -> Floats:
    """The shortest z with normals @ z >= least (Lawson and Hanson's LDP)."""
    if not (least > 0).any():
        return np.zeros(normals.shape[1])
    unit = least.max()
    system = np.vstack([normals.T, least / unit])
    target = np.zeros(len(system))
    target[-1] = 1
    left = system @ nonnegative_fit(system, target) - target
    return np.asarray(-unit * left[:-1] / left[-1])


def nonnegative_fit(design: Floats, response: Floats) -> Floats:
    """Least squares with no coefficient below 0."""
    found, claimed = nnls(design, response, maxiter=100 + 30 * design.shape[1])
    # On dependent columns `nnls` can go wrong, and its residual is then not the one it reports.
    if abs(length(design @ found - response) - claimed) > 1e-9 * length(response):
        found = lsq_linear(design, response, (0, np.inf), method="bvls", tol=1e-14).x
    return np.asarray(found)


class _Cells:
    def __init__(self, rates: Floats, weights: Floats, angles: bool) -> None:
        self._angles, self._weights = angles, weights
        self._successes, self._failures = rates * weights, (1 - rates) * weights

    def derivatives(self, fitted: Floats) -> tuple[Floats, Floats]:
        """Half the slope of the log-likelihood, and minus half its curvature."""
        base = np.tan(fitted) if self._angles else fitted
        inverse = np.divide(1, base, out=np.zeros_like(base), where=self._successes > 0)
        score, information = self._successes * inverse, self._successes * inverse**2 + self._weights
        if self._angles:
            return score - self._failures * base, information + self._failures * base**2
        return score - self._weights * fitted, information

    def relative(self, fitted: Floats, move: Floats) -> float:
        """The largest move, as a share of the way to a rate that the cell's own data rule out."""
        room = np.where(self._successes > 0, fitted, np.abs(fitted).max() or 1)
        if self._angles:
            room = np.where(self._failures > 0, np.minimum(room, np.pi / 2 - fitted), room)
        return float(np.max(np.abs(move) / room))

    def fraction(self, fitted: Floats, move: Floats) -> float:
        """How much of a step to take: it must stay possible, and not go far past the top."""
        if self.relative(fitted, move) < 0.05:
            return 1.0
        fraction = 1.0
        while fraction > 1e-30:
            trial = fitted + fraction * move
            possible = (trial > fitted / 16) | (self._successes == 0)
            if self._angles:
                possible &= (np.pi / 2 - trial > (np.pi / 2 - fitted) / 16) | (self._failures == 0)
            if possible.all() and self.derivatives(trial)[0] @ move >= 0:
                break
            fraction *= 0.7
        return fraction
