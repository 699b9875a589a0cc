"""Lieblein's weights, from moments found by quadrature of positive terms.

A Gumbel maximum is −log of an exponential variable. The kth least of m exponentials is a sum of
independent ones with rates m, m − 1, ..., so its Laplace transform L is a product. Frullani's
log x = ∫ (exp(−s) − exp(−s x)) ds / s turns each moment into an integral of such products.

Solving for the weights magnifies rounding by about m², so the work is in NumPy's long doubles.
"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from exactstats.errors import DomainError, PrecisionError
from exactstats.numeric.arguments import Front, Result
from exactstats.numeric.branching import Floats

MAX_GROUP = 100
# In log s the integrands have a strip of π/2, and fall at least like exp(−|log s|).
_STEP, _NODES = 0.1875, 270


class Lieblein(Front):
    """The weight of the jth least of m Gumbel maxima in the best linear estimates: (j, m)."""

    def location(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The weight in the estimate of the mode."""
        return self._call("location", lambda j, m: _weight(0, j, m), args, kwargs)

    def scale(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The weight in the estimate of the scale."""
        return self._call("scale", lambda j, m: _weight(1, j, m), args, kwargs)


def lieblein_weights(m: int) -> tuple[list[float], list[float]]:
    """Return the weights for the location and the scale, from the least of m to the greatest."""
    location, scale = _fit(m)[0].tolist()
    return location, scale


def lieblein_covariance(m: int) -> tuple[float, float, float]:
    """Return the location's variance, the covariance and the scale's variance, at a scale of 1."""
    (location, between), (_, scale) = _fit(m)[1].tolist()
    return location, between, scale


def _weight(row: int, j: Floats, m: Floats) -> Floats:
    return np.vectorize(lambda j, m: _fit(int(m))[0][row, int(j) - 1], otypes=[float])(j, m)


@cache
def _fit(m: int) -> tuple[Floats, Floats]:
    if m < 2:
        raise DomainError(f"m must be an integer of at least 2, not {m}")
    if m > MAX_GROUP:
        raise PrecisionError(f"m is past the limit of {MAX_GROUP}")
    means, covariance = _moments(m)
    design = np.column_stack([np.ones_like(means), means])
    weighted = _solve(covariance, design).T
    inverse = _solve(weighted @ design, np.eye(2, dtype=np.longdouble))
    return (inverse @ weighted).astype(float), inverse.astype(float)


def _solve(matrix: Floats, right: Floats) -> Floats:
    """Solve in doubles, which is all that LAPACK has, and correct by the long residual."""
    solution = np.zeros_like(right)
    for _ in range(3):
        solution += np.linalg.solve(matrix.astype(float), (right - matrix @ solution).astype(float))
    return solution


def _moments(m: int) -> tuple[Floats, Floats]:
    s = np.exp(_STEP * np.arange(-_NODES, _NODES + 1, dtype=np.longdouble))
    rates = np.arange(m, 0, -1, dtype=np.longdouble)
    transforms = np.cumprod(rates[:, None] / (rates[:, None] + s), axis=0)
    means = _STEP * (transforms - np.exp(-s)).sum(axis=1)
    covariance = np.empty((m, m), dtype=np.longdouble)
    # For k ≤ l the joint transform is L_k(s) L_l(t) (1 + excess), from the k terms in common.
    products, sums = np.outer(s, s), np.add.outer(s, s)
    excess = np.zeros_like(sums)
    for k, rate in enumerate(rates):
        gain = products / (rate * (rate + sums))
        excess += gain * (1 + excess)
        inner = (excess * transforms[k]).sum(axis=1)
        covariance[k, k:] = covariance[k:, k] = _STEP**2 * (transforms[k:] * inner).sum(axis=1)
    return means[::-1], covariance[::-1, ::-1]
