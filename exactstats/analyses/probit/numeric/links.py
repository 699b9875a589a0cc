"""The normal and the logistic curve in float64, in forms that hold far out in their tails."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from exactstats.analyses.inputs.numeric import Floats


class Link(NamedTuple):
    cdf: Callable[[Any], Any]
    log_cdf: Callable[[Any], Any]
    quantile: Callable[[Any], Any]
    log_ratio: Callable[[Floats], Floats]
    """The logarithm of the density over the cdf."""
    fall: Callable[[Floats], Floats]
    """How fast that logarithm falls."""


def _log_ratio(eta: Floats) -> Floats:
    left = -np.log(special.erfcx(-np.minimum(eta, 0) / math.sqrt(2))) + math.log(2 / math.pi) / 2
    right = -eta * eta / 2 - math.log(2 * math.pi) / 2 - special.log_ndtr(eta)
    return np.where(eta < 0, left, right)


def _fall(eta: Floats) -> Floats:
    return np.where(eta < -1e5, -1 / eta, eta + np.exp(_log_ratio(eta)))


LINKS = {
    "probit": Link(special.ndtr, special.log_ndtr, special.ndtri, _log_ratio, _fall),
    "logit": Link(
        special.expit,
        special.log_expit,
        special.logit,
        lambda eta: special.log_expit(-eta),
        special.expit,
    ),
}
