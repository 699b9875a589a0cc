"""Both tails of a distribution at a point, held as the one that is not close to 1."""

from typing import NamedTuple

import numpy as np
from scipy import special

from exactstats.numeric.branching import Flags, Floats, branch, where
from exactstats.numeric.wide import LOG_2, ZERO, Wide

LOWER, UPPER = np.False_, np.True_


class Tail(NamedTuple):
    """A tail probability of at most 0.9, and whether it is the upper one.

    The other tail follows from it without loss, and so does either logarithm.
    """

    size: Wide
    upper: Flags

    @staticmethod
    def of(probability: Floats, upper: Flags) -> "Tail":
        large = probability > 0.5
        return Tail(Wide.of(where(large, 1 - probability, probability)), large ^ upper)

    @staticmethod
    def empty(upper: Flags) -> "Tail":
        return Tail(ZERO, upper)

    @staticmethod
    def from_hazard(hazard: Wide, upper: Flags) -> "Tail":
        """Build the tails from the fact that the one named is exp(−hazard)."""
        value = hazard.value()
        return branch(
            value > LOG_2,
            lambda _, value, upper: Tail(Wide.exp(-value), upper),
            lambda hazard, value, upper: Tail(hazard.times(special.exprel(-value)), ~upper),
            hazard,
            value,
            upper,
        )

    def mirrored(self) -> "Tail":
        return Tail(self.size, ~self.upper)

    def probability(self, upper: Flags) -> Floats:
        size = self.size.value()
        return where(self.upper == upper, size, 1 - size)

    def log(self, upper: Flags) -> Floats:
        return self.side(upper).log()

    def side(self, upper: Flags) -> Wide:
        return branch(
            self.upper == upper,
            lambda size: size,
            lambda size: Wide.exp(np.log1p(-size.value())),
            self.size,
        )

    def hazard(self, upper: Flags) -> Wide:
        """Minus the logarithm of the tail named: the inverse of `from_hazard`."""
        return branch(
            self.upper == upper, lambda size: Wide.of(-size.log()), _complement_hazard, self.size
        )

    def raised(self, power: Floats, upper: Flags) -> "Tail":
        """Raise the tail named to a power of at least 1, as the extreme of a sample does."""
        return branch(
            self.upper == upper,
            lambda tail, power: Tail(tail.size.power(power), tail.upper),
            lambda tail, power: Tail.from_hazard(
                _complement_hazard(tail.size).times(power), ~tail.upper
            ),
            self,
            power,
        )

    def beyond(self, target: "Tail") -> Floats:
        """Return the log ratio to the target's tail, signed to be positive to the right of it."""
        ratio = self.side(target.upper).over(target.size).log()
        return where(target.upper, -ratio, ratio)

    def deviate(self) -> Floats:
        """Return the normal deviate that has these tails."""
        deviate = special.ndtri(self.size.value())
        return where(self.upper, -deviate, deviate)


def _complement_hazard(size: Wide) -> Wide:
    value = size.value()
    return size.times(where(value > 0, -np.log1p(-value) / value, 1.0))
