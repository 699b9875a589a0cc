"""Extreme-value distributions. In each, one tail is exp(−hazard) for an elementary hazard."""

import numpy as np

from exactstats.numeric.branching import Flags, Floats, branch, where
from exactstats.numeric.continuous import Continuous, OnHalfLine
from exactstats.numeric.point import Point
from exactstats.numeric.tail import LOWER, UPPER, Tail
from exactstats.numeric.wide import ZERO, Wide

# 1/e in two parts.
_MODAL_TAIL = float.fromhex("0x1.78b56362cef38p-2")
_MODAL_TAIL_REST = float.fromhex("-0x1.ca8a4270fadf5p-57")


class GumbelMaxima(Continuous):
    """Type I for maxima, with cdf exp(−exp(−x)): (x, loc=0, scale=1)."""

    def _density(self, point: Point) -> Wide:
        return _log_hazard_density(Wide.exp(-point.value))

    def _tail(self, point: Point) -> Tail:
        return Tail.from_hazard(Wide.exp(-point.value), LOWER)

    def _quantile(self, target: Tail) -> Wide:
        return Wide.of(-_log_hazard(target, LOWER))


class GumbelMinima(Continuous):
    """Type I for minima, with sf exp(−exp(x)): (x, loc=0, scale=1)."""

    def _density(self, point: Point) -> Wide:
        return _log_hazard_density(Wide.exp(point.value))

    def _tail(self, point: Point) -> Tail:
        return Tail.from_hazard(Wide.exp(point.value), UPPER)

    def _quantile(self, target: Tail) -> Wide:
        return Wide.of(_log_hazard(target, UPPER))


class Frechet(OnHalfLine):
    """Type II, with cdf exp(−x^−c): (x, c, loc=0, scale=1)."""

    def _density(self, point: Point, c: Floats) -> Wide:
        return branch(
            point.wide.mantissa == 0,
            lambda *_: ZERO,
            lambda x, c: _log_hazard_density(x.power(-c)).times(c).over(x),
            point.wide,
            c,
        )

    def _tail(self, point: Point, c: Floats) -> Tail:
        return Tail.from_hazard(point.wide.power(-c), LOWER)

    def _quantile(self, target: Tail, c: Floats) -> Wide:
        return target.hazard(LOWER).root(-c)


def _log_hazard_density(hazard: Wide) -> Wide:
    value = hazard.value()
    return branch(
        value < np.inf, lambda h, value: h.times(Wide.exp(-value)), lambda *_: ZERO, hazard, value
    )


def _log_hazard(target: Tail, upper: Flags) -> Floats:
    """Return log(−log tail), keeping its relative accuracy as it passes through 0 at 1/e."""
    gap = (target.probability(upper) - _MODAL_TAIL) - _MODAL_TAIL_REST
    near = np.log1p(-np.log1p(gap / _MODAL_TAIL))
    return where(abs(gap) < 0.125, near, target.hazard(upper).log())
