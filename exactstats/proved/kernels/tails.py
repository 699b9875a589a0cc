"""The two tails of a distribution, and logarithms of probabilities that lose no digits."""

from typing import NamedTuple

from flint import arb, fmpq

from exactstats.errors import PrecisionError
from exactstats.proved.quantity import HALF, ONE, Enclosure

_LEAST_SHAPE, _MOST_SHAPE = fmpq(10) ** -1000, fmpq(10) ** 1000


class Tails(NamedTuple):
    """P(X <= x) and P(X > x), each with its own relative accuracy."""

    lower: arb
    upper: arb

    def swapped(self) -> "Tails":
        return Tails(self.upper, self.lower)

    def tail(self, upper: bool) -> Enclosure:
        wanted, other = self[::-1] if upper else self
        return Enclosure(-other, ONE) if other < 0.25 else Enclosure(wanted)

    def log_tail(self, upper: bool) -> arb:
        wanted, other = self[::-1] if upper else self
        return (-other).log1p() if other < 0.25 else wanted.log()

    def log_odds(self) -> arb:
        return (self.lower / self.upper).log()

    def residual(self, below: fmpq, density: arb) -> tuple[arb, arb]:
        """The distance from cdf = `below` in log odds, and its slope, for the root finder."""
        return self.log_odds() - log_odds(below), density / (self.lower * self.upper)


UNKNOWN = Tails(arb.nan(), arb.nan())


def from_lower(lower: arb) -> Tails:
    return Tails(lower, 1 - lower)


def log(x: fmpq) -> arb:
    """Enclose log x with full relative accuracy, next to 1 as well."""
    return arb(x - 1).log1p() if x > HALF else arb(x).log()


def log_odds(p: fmpq) -> arb:
    return arb(p / (1 - p)).log()


def log_one_minus_exp(x: arb) -> arb:
    """Enclose log(1 - exp(x)) for x < 0."""
    return (-x.exp()).log1p() if x < -1 else (-x.expm1()).log()


def rough_deviate(below: fmpq) -> arb:
    """The normal quantile to about a tenth, for starting values."""
    odds = log_odds(below)
    return odds / (2.55 + abs(odds) / 2).sqrt()


def guard_bits(*shapes: fmpq) -> int:
    """The bits that log-gammas cancel for a large shape, and that 1 - cdf loses for a small one."""
    return shape_bits(*shapes)[0]


def shape_bits(*shapes: fmpq) -> tuple[int, int]:
    """The guard bits, and the part of them that is owed to a small shape."""
    largest = smallest = 0
    for shape in shapes:
        top = shape.p
        size = top.bit_length() - shape.q.bit_length()
        if not (-3000 <= size <= 3000 and top > 0) and not _LEAST_SHAPE <= shape <= _MOST_SHAPE:
            raise PrecisionError("a shape or count is outside the limits of 1e-1000 and 1e1000")
        if size > largest:
            largest = size
        elif size < smallest:
            smallest = size
    return 16 + largest - smallest, -smallest
