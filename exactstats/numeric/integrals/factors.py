"""Normal tolerance factors, and the constants of control charts."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from exactstats.errors import PrecisionError
from exactstats.numeric import noncentral, order_statistics
from exactstats.numeric.arguments import Front, Result
from exactstats.numeric.branching import Floats
from exactstats.numeric.integrals.rules import (
    LOG_ROOT,
    each,
    log_between,
    mean_of_s,
    rising_root,
)
from exactstats.numeric.integrals.studentized import Studentized


class Tolerance(Front):
    """Factors of normal tolerance intervals: (n, coverage, confidence)."""

    def one_sided(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The k for which the mean plus k s is above that share of the population."""

        def factor(n: Floats, coverage: Floats, confidence: Floats) -> Floats:
            nc = special.ndtri(coverage) * np.sqrt(n)
            return noncentral.Student("nct").ppf(confidence, n - 1, nc) / np.sqrt(n)

        return self._call("one_sided", factor, args, kwargs)

    def two_sided(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The k for which that share of the population is within k s of the mean."""
        return self._call("two_sided", partial(each, _two_sided), args, kwargs)


def _two_sided(n: float, coverage: float, confidence: float) -> float:
    central, covers = math.sqrt(2) * special.erfinv(coverage), confidence < 0.5
    step = max(min(0.3, 0.08 * math.sqrt(n) * min(central, 1 / central)), 1e-3)
    z = np.arange(0, 9 + math.sqrt(-2 * math.log(min(confidence, 1 - confidence))), step)
    x, weights = z / math.sqrt(n), np.exp(-z * z / 2 - LOG_ROOT) * step * np.where(z, 2, 1)
    low, high = np.full_like(x, central), central + x
    for _ in range(62):
        r = np.sqrt(low * high)
        short = special.ndtr(x - r) + special.ndtr(-x - r) > 1 - coverage
        short = short if coverage > 0.5 else log_between(x - r, 2 * r) < math.log(coverage)
        low, high = np.where(short, r, low), np.where(short, high, r)

    def miss(u: float) -> float:
        point = (n - 1) / 2 * (low * np.exp(-u)) ** 2
        chance = weights @ (special.gammaincc if covers else special.gammainc)((n - 1) / 2, point)
        return float(chance / confidence - 1 if covers else 1 - chance / (1 - confidence))

    return math.exp(rising_root(miss, math.log(central)))


class Control(Front):
    """The constants of control charts, for samples of n."""

    def d2(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The mean of the range."""
        return self._call("d2", lambda n: 2 * order_statistics.rankit(n, n), args, kwargs)

    def d3(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The standard deviation of the range."""
        return self._call("d3", partial(each, _deviation_of_range), args, kwargs)

    def c4(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The mean of the standard deviation."""
        return self._call("c4", lambda n: mean_of_s(n - 1)[()], args, kwargs)


def _deviation_of_range(n: float) -> float:
    law, mean = Studentized("studentized_range"), 2 * order_statistics.rankit(n, n)
    if n > 10_000:
        raise PrecisionError("the number of groups is past the limit of 10,000")
    t = np.arange(-3.6, 3.3, step := 0.4 / math.sqrt(n + 200))
    w = np.exp(t - np.exp(-t))
    density = np.exp(law.known_variance("pdf", w, n))
    return math.sqrt(step * np.sum((w - mean) ** 2 * density * w * (1 + np.exp(-t))))
