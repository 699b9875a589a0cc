"""Durbin and Watson's bounds, by Imhof's integral for the exponentially tilted quadratic form."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from exactstats.catalog.factors import durbin_watson_orders
from exactstats.numeric.arguments import Front, Result
from exactstats.numeric.branching import Floats


class DurbinWatson(Front):
    """The bounds of the lower q point of d, with k regressors besides the constant: (q, n, k)."""

    def lower(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """dL: below it, d is significant whatever the regressors."""
        return self._call("lower", _each("lower"), args, kwargs)

    def upper(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """dU: above it, d is significant for no regressors."""
        return self._call("upper", _each("upper"), args, kwargs)


def _each(part: str) -> np.vectorize:
    return np.vectorize(partial(_bound, part), otypes=[float])


def _bound(part: str, q: float, n: float, k: float) -> float:
    from scipy.optimize import brentq

    orders = np.array(durbin_watson_orders(part, int(n), int(k)))
    if q > 0.5:
        orders, q = orders[::-1], 1 - q
    half = np.pi / (2 * n)
    first = 4 * np.sin(half * orders[0]) ** 2
    gaps = 4 * np.sin(half * (orders + orders[0])) * np.sin(half * (orders - orders[0]))

    def miss(log_share: float) -> float:
        return _log_positive(1 - gaps / (gaps[-1] * np.exp(log_share))) - float(np.log(q))

    if len(orders) == 1 or miss(-55) > 0:  # The bound is the first eigenvalue to the last bit.
        return float(first)
    return float(first + gaps[-1] * np.exp(brentq(miss, -55, -0.05, xtol=1e-16, rtol=1e-15)))


def _log_positive(weights: Floats) -> float:
    """The log of the chance that the sum of weight z**2 is positive. The greatest weight is 1."""
    from scipy.optimize import brentq

    tilt = brentq(lambda c: np.sum(1 / (1 - c * weights) - 1) - 2, 0, 1 - 1e-9, rtol=1e-6)
    # The trapezoidal rule in the logarithm. More factors turn faster, and fall faster.
    step = 1 / (7 + 1.2 * np.sqrt(len(weights)))
    nodes = np.exp(step * np.arange(-45 // step, min(40, 7 + 160 / len(weights)) // step))
    products = np.outer(nodes, tilt * weights / (1 - tilt * weights))
    angle = np.arctan(products).sum(axis=1) / 2 - np.arctan(nodes)
    size = np.exp(-np.log1p(products**2).sum(axis=1) / 4) / np.hypot(1, nodes)
    integral = step * np.sum(nodes * size * np.cos(angle)) / np.pi
    return float(np.log(integral) - np.log1p(-tilt * weights).sum() / 2)
