"""Fisher's (1929) four problems: one harmonic or the largest of n, variance known or estimated."""

import numpy as np

from exactstats.errors import PrecisionError
from exactstats.numeric import largest_share, roots
from exactstats.numeric.branching import Flags, Floats, anywhere, branch, where
from exactstats.numeric.continuous import Continuous, OnHalfLine, OnUnitInterval
from exactstats.numeric.incomplete_beta import Split
from exactstats.numeric.point import Point
from exactstats.numeric.tail import LOWER, UPPER, Tail
from exactstats.numeric.wide import Wide

_MOST_HARMONICS = 1e15


class Schuster(OnHalfLine):
    """One harmonic with the variance known, sf = exp(−x): (x, loc=0, scale=1)."""

    def _density(self, point: Point) -> Wide:
        return Wide.exp(-point.value)

    def _tail(self, point: Point) -> Tail:
        return Tail.from_hazard(point.wide, UPPER)

    def _quantile(self, target: Tail) -> Wide:
        return target.hazard(UPPER)


class Walker(OnHalfLine):
    """The largest of n with the variance known, cdf = (1 − exp(−x))^n: (x, n, loc=0, scale=1)."""

    def _density(self, point: Point, n: Floats) -> Wide:
        others = Tail.from_hazard(point.wide, UPPER).side(LOWER).power(n - 1)
        return others.times(n).times(Wide.exp(-point.value))

    def _tail(self, point: Point, n: Floats) -> Tail:
        return Tail.from_hazard(point.wide, UPPER).raised(n, LOWER)

    def _quantile(self, target: Tail, n: Floats) -> Wide:
        return _root(target, n, LOWER).hazard(UPPER)


class HarmonicShare(OnUnitInterval):
    """One harmonic's share of n, sf = (1 − x)^(n−1): (x, n, loc=0, scale=1)."""

    def _density(self, point: Point, n: Floats) -> Wide:
        return _uniform(point).side(UPPER).power(n - 2).times(n - 1)

    def _tail(self, point: Point, n: Floats) -> Tail:
        return _uniform(point).raised(n - 1, UPPER)

    def _quantile(self, target: Tail, n: Floats) -> Wide:
        return _root(target, n - 1, UPPER).side(LOWER)


def _uniform(point: Point) -> Tail:
    return branch(
        point.value > 0.5,
        lambda point: Tail(point.complement(), UPPER),
        lambda point: Tail(point.wide, LOWER),
        point,
    )


def _root(target: Tail, n: Floats, upper: Flags) -> Tail:
    """Undo `Tail.raised`."""
    hazard = target.hazard(upper).over(n)
    return branch(
        hazard.value() > 1,
        lambda target, n, _: Tail(target.size.root(n), upper),
        lambda _, __, hazard: Tail.from_hazard(hazard, upper),
        target,
        n,
        hazard,
    )


class FisherG(Continuous):
    """The largest share among n harmonics, between 1/n and 1: (x, n, loc=0, scale=1)."""

    def _ends(self, *shapes: Floats) -> tuple[Floats, Floats]:
        return 1 / shapes[0], 1.0

    def _margins(self, point: Point, *shapes: Floats) -> tuple[Floats, Floats]:
        _check_limit(shapes[0])
        return point.excess(shapes[0]).mantissa, point.complement().mantissa

    def _density(self, point: Point, n: Floats) -> Wide:
        return _g_density(*_distances_at(point, n), n)

    def _tail(self, point: Point, n: Floats) -> Tail:
        return largest_share.tail(*_distances_at(point, n), n)

    def _quantile(self, target: Tail, n: Floats) -> Wide:
        """Solve for the odds (n g − 1) / (1 − g), of which either tail ends as a power."""
        _check_limit(n)
        # Start from a Poisson number of shares above g, or from the first arc if that is higher.
        rest = target.hazard(LOWER).over(n).power(1 / (n - 1)).value()
        poisson, arc = (n * (1 - rest) - 1) / rest, np.exp(target.log(LOWER) / (n - 1))
        start = Wide.of(where(poisson > arc, poisson, arc))
        odds = roots.solve(_tail_at_odds, _log_odds_density, target, start, n).value()
        return Wide.of(where(odds < n, (1 + odds) / (n + odds), 1 - (n - 1) / (n + odds)))


def _check_limit(n: Floats) -> None:
    if anywhere(n > _MOST_HARMONICS):
        raise PrecisionError(f"n must be at most {_MOST_HARMONICS:.0e} for fisher_g in float64")


def _g_density(past: Wide, short: Wide, n: Floats) -> Wide:
    """Any one of n shares is at g, and the other n − 1 divide the rest with none above g."""
    one = largest_share.remainder(past).power(n - 2).times(n * (n - 1))
    others = largest_share.tail(Wide.of(where(n == 2, 0.0, past.value() - 1)), short, n - 1)
    return one.times(others.side(LOWER))


def _distances_at(point: Point, n: Floats) -> tuple[Wide, Wide]:
    """Return 1/g − 1 and n − 1/g."""
    return point.complement().over(point.wide), point.excess(n).over(point.wide)


def _distances(odds: Wide, n: Floats) -> tuple[Wide, Wide]:
    """Return the same at given odds."""
    split = Split.from_odds(odds)
    return split.y.times(n - 1), split.x.times(n - 1)


def _tail_at_odds(odds: Wide, n: Floats) -> Tail:
    return largest_share.tail(*_distances(odds, n), n)


def _log_odds_density(odds: Wide, n: Floats) -> Wide:
    past, short = _distances(odds, n)
    return (
        _g_density(past, short, n).times(past.times(short)).over((n - 1) * (1 + past.value()) ** 2)
    )
