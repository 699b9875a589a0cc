"""Plain rules of integration on logarithms, and a distribution that is built on them."""

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from exactstats.errors import PrecisionError
from exactstats.numeric.branching import Floats
from exactstats.numeric.continuous import Continuous
from exactstats.numeric.point import Point
from exactstats.numeric.tail import Tail
from exactstats.numeric.wide import Wide

LOG_ROOT = math.log(2 * math.pi) / 2
_DROP, _MOST_NODES = 40, 20_000


def log_integral(log_f: Callable[[Floats], Floats], centre: float, step: float) -> float:
    """The trapezoidal rule over the whole line, for one peak that is at or near `centre`."""
    block = np.arange(1, 25)
    logs = [log_f(centre + step * np.arange(-24, 25))]
    for way, edge in ((-1, logs[0][0]), (1, logs[0][-1])):
        done = 24
        while edge > max(part.max() for part in logs) - _DROP:
            if done > _MOST_NODES:
                raise PrecisionError("the integral does not settle in float64; use exact")
            logs.append(log_f(centre + way * step * (done + block)))
            done, edge = done + 24, logs[-1][-1]
    return float(special.logsumexp(np.concatenate(logs)) + math.log(step))


def log_beyond(log_f: Callable[[Floats], Floats], width: float) -> float:
    """Integrate over t > 0 a function that starts to fall within about `width`."""

    def mapped(s: Floats) -> Floats:
        log_t = s - np.exp(-s) + math.log(width)
        return log_f(np.exp(log_t)) + log_t + np.logaddexp(0, -s)

    return log_integral(mapped, 0, 0.08)


def rising_root(f: Callable[[float], float], start: float) -> float:
    from scipy.optimize import brentq

    stride = -0.25 if f(start) > 0 else 0.25
    while (f(start + stride) > 0) == (stride < 0):
        start, stride = start + stride, 2 * stride
        if abs(start) > 1500:
            return math.copysign(math.inf, start)
    return float(brentq(f, start, start + stride, xtol=1e-16, rtol=1e-15))


def mean_of_s(df: Floats) -> Floats:
    """The mean of a root mean square. SciPy's `poch` loses three digits near df = 200."""
    a = np.float64(df) / 2
    series = np.polyval([-31 / 18432, 17 / 14336, -1 / 640, 1 / 192, -1 / 8], 1 / (a * a)) / a
    return np.where(a > 25, np.exp(series), special.gamma(a + 0.5) / special.gamma(a) / np.sqrt(a))


def each(one: Callable[..., float], *arguments: Floats) -> Floats:
    return np.vectorize(one, otypes=[float])(*arguments)[()]


class Integrated(Continuous):
    """A distribution whose density and tails come as logarithms, at one point at a time."""

    @abstractmethod
    def _log(self, part: str, x: float, *shapes: float) -> float: ...

    @abstractmethod
    def _middle(self, *shapes: float) -> float:
        """A point at which neither tail is small."""

    @abstractmethod
    def _solve(self, miss: Callable[[float], float], *shapes: float) -> float: ...

    def _density(self, point: Point, *shapes: Floats) -> Wide:
        return Wide.exp(each(partial(self._log, "pdf"), point.value, *shapes))

    def _smaller(self, x: float, *shapes: float) -> tuple[float, bool]:
        upper = x > self._middle(*shapes)
        found = self._log("sf" if upper else "cdf", x, *shapes)
        if found < -0.11:
            return found, upper
        return self._log("cdf" if upper else "sf", x, *shapes), not upper

    def _tail(self, point: Point, *shapes: Floats) -> Tail:
        size, upper = np.vectorize(self._smaller, otypes=[float, bool])(point.value, *shapes)
        return Tail(Wide.exp(size[()]), upper[()])

    def _quantile(self, target: Tail, *shapes: Floats) -> Wide:
        def one(level: float, upper: bool, *shapes: float) -> float:
            def miss(x: float) -> float:
                found, side = self._smaller(x, *shapes)
                found = found if side == upper else math.log1p(-math.exp(found))
                return float(np.clip(level - found if upper else found - level, -1e300, 1e300))

            return self._solve(miss, *shapes)

        return Wide.of(each(one, target.size.log(), target.upper, *shapes))


def log_between(low: Floats, width: Floats) -> Floats:
    """The log of the normal mass from low to low + width."""
    middle, half = -abs(low + width / 2), width / 2
    high = special.log_ndtr(middle + half)
    wide = high + np.log(-np.expm1(special.log_ndtr(middle - half) - high))
    if not (narrow := half * (1 - middle) < 0.25).any():
        return wide
    nodes, weights = np.polynomial.legendre.leggauss(7)
    near = sum(
        w * np.exp(-half * t * (middle + half * t / 2)) for t, w in zip(nodes, weights, strict=True)
    )
    return np.where(narrow, np.log(half * near) - middle**2 / 2 - LOG_ROOT, wide)
