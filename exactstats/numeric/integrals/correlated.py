"""The sample correlation, and the bivariate normal."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from exactstats.numeric.arguments import Front, Result
from exactstats.numeric.branching import Floats
from exactstats.numeric.integrals.rules import (
    LOG_ROOT,
    Integrated,
    each,
    log_between,
    log_beyond,
    mean_of_s,
    rising_root,
)
from exactstats.numeric.point import Point


def _log_cosh(z: Floats) -> Floats:
    return np.where(
        abs(z) < 1, np.log1p(2 * np.sinh(z / 2) ** 2), np.logaddexp(z, -z) - math.log(2)
    )


class Correlation(Integrated):
    """The sample correlation: (n, rho). The tails are integrals over Fisher's z."""

    def _ends(self, *shapes: Floats) -> tuple[Floats, Floats]:
        return -1.0, 1.0

    def _margins(self, point: Point, *shapes: Floats) -> tuple[Floats, Floats]:
        return 1 + point.value, point.complement().mantissa

    def _middle(self, *shapes: float) -> float:
        return shapes[1]

    def _log(self, part: str, x: float, *shapes: float) -> float:
        n, rho = shapes
        zeta, order = math.atanh(rho), n - 1.5
        constant = math.log((n - 2) / (math.sqrt(n - 1) * mean_of_s(2 * n - 2))) - LOG_ROOT

        def log_series(r: Floats) -> Floats:
            share, j = np.asarray((1 + rho * r) / 2), np.arange(40)
            if n < 40:
                return np.log(special.hyp2f1(0.5, 0.5, n - 0.5, share))
            ratios = share[..., None] * (j + 0.5) ** 2 / ((j + 1) * (j + n - 0.5))
            return np.log1p(np.cumprod(ratios, axis=-1).sum(axis=-1))

        def log_density(z: Floats, gap: Floats) -> Floats:
            bell = (_log_cosh(z) - _log_cosh(zeta)) / 2 - order * _log_cosh(gap)
            return constant + bell + log_series(np.tanh(z))

        if abs(x) >= 1:
            if part != "pdf":
                return 0.0 if (part == "cdf") == (x > 0) else -math.inf
            limit = constant + 1.5 * math.log1p(-rho * rho) - 2.5 * math.log1p(-rho * x)
            return float(limit + log_series(x)) if n == 4 else math.copysign(math.inf, 4 - n)
        z = math.atanh(x)
        gap = (
            math.atanh((x - rho) / (1 - x * rho))
            if x * rho < 0.5 and abs(z - zeta) < 1
            else z - zeta
        )
        if part == "pdf":
            return float(log_density(z, gap) + 2 * _log_cosh(z))
        way, width = (1 if part == "sf" else -1), 1 / (order * abs(math.tanh(gap)) + order**0.5)
        return log_beyond(lambda t: log_density(z + way * t, gap + way * t), width)

    def _solve(self, miss: Callable[[float], float], *shapes: float) -> float:
        return math.tanh(rising_root(lambda z: miss(math.tanh(z)), math.atanh(shapes[1])))


class BivariateNormal(Front):
    """Two standard normal variables with the correlation rho."""

    def cdf(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """P(X ≤ x and Y ≤ y), from (x, y, rho)."""
        return self._call("cdf", partial(each, _bivariate), args, kwargs)


def _bivariate(x: float, y: float, rho: float) -> float:
    """The slope in rho is the density (Plackett 1954), which is integrated up from -1."""
    from scipy.integrate import quad

    x, y = sorted((x, y))
    if rho == 1 or x < -39 or y > 39:
        return float(special.ndtr(x))
    least = float(np.exp(log_between(np.float64(-y), np.float64(x + y)))) if x > -y else 0.0
    if rho == -1:
        return least

    def log_f(t: float) -> float:
        """At rho = tanh t."""
        square = (x + y) ** 2 * (1 + np.exp(-2 * t)) + (x - y) ** 2 * (1 + np.exp(2 * t))
        return float(-square / 8 - _log_cosh(t))

    end = math.atanh(rho)
    peak = min(end, float(np.clip(np.log((abs(x + y) + 1e-9) / (abs(x - y) + 1e-9)) / 2, -25, 25)))
    top = max(log_f(peak), log_f(min(end, 0)))
    cuts = sorted({t for way in (-1, 1) for j in range(-24, 4) if (t := peak + way * 4.0**j) < end})
    ends = zip(cuts, [*cuts[1:], end], strict=True)
    pieces = (
        quad(lambda t: np.exp(log_f(t) - top), *e, epsabs=0, epsrel=1e-13, full_output=1)
        for e in ends
    )
    return least + math.fsum(piece[0] for piece in pieces) * math.exp(top) / (2 * math.pi)
