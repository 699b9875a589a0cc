"""The mean of a normal order statistic, as an integral over the log odds of a beta variable.

The normal deviate is an odd function of the log odds t. Folding the integral at t = 0 leaves only
positive terms, so that a rankit near the middle keeps its relative accuracy.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from exactstats.errors import PrecisionError
from exactstats.numeric.arguments import Front, Result
from exactstats.numeric.branching import Floats, anywhere

_LARGEST = 1e15
# The extremes need the most: their density has a strip of π/2, and one tail like exp(−t).
_STEP, _BEFORE, _AFTER = 0.2, 55, 215
_BLOCK = 256


class Rankit(Front):
    """The mean of the ith least of n standard normal variables: (i, n)."""

    def __call__(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        return self._call("", _rankits, args, kwargs)


def _rankits(i: Floats, n: Floats) -> Floats:
    if anywhere(n > _LARGEST):
        raise PrecisionError("n is past the limit of 1e15")
    ranks, others = np.reshape(i, (-1, 1)), np.reshape(n + 1 - i, (-1, 1))
    a, b = np.maximum(ranks, others), np.minimum(ranks, others)
    sizes = [_upper(a[k : k + _BLOCK], b[k : k + _BLOCK]) for k in range(0, len(a), _BLOCK)]
    return np.sign(2 * i - n - 1) * np.concatenate(sizes).reshape(np.shape(i))


def _upper(a: Floats, b: Floats) -> Floats:
    """Return the mean deviate of a beta(a, b) variable, for columns with a ≥ b."""
    mode, step = np.log1p((a - b) / b), _STEP * np.sqrt(1 / a + 1 / b)
    t = step * (np.maximum(np.floor(mode / step) - _BEFORE, 0) + np.arange(_BEFORE + _AFTER))
    shrink = np.expm1(mode - t)
    excess = shrink / (a + b * (1 + shrink))  # The two shares move by −b and a times this.
    weight = np.exp(-a * _deficit(-b * excess) - b * _deficit(a * excess, mode - t, b / a))
    weight = np.where(t == 0, weight / 2, weight)
    near, far = np.sqrt(2) * special.erfinv(np.tanh(t / 2)), -special.ndtri(special.expit(-t))
    lack = -np.expm1((b - a) * t)  # The density at −t is 1 − lack times that at t.
    moment = np.where(weight > 0, np.where(t < 1, near, far) * weight * lack, 0)
    return moment.sum(axis=1) / (weight * (2 - lack)).sum(axis=1)


def _deficit(u: Floats, log_odds: Floats = None, odds: Floats = None) -> Floats:
    """Return u − log(1 + u). Next to u = −1, the logarithm needs the odds that u came from."""
    v = u / (2 + u)
    series = np.polyval(1 / np.arange(27, 1, -2), v * v) * v * v
    logarithm = np.log1p(u)
    if odds is not None:
        direct = log_odds + np.log1p(odds) - np.log1p(odds * np.exp(log_odds))
        logarithm = np.where(u < -0.4, direct, logarithm)
    return np.where(abs(u) < 0.4, v * (u - 2 * series), u - logarithm)
