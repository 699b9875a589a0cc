"""What a distribution must supply. `exactstats.proved.methods` builds the eight methods from it."""

from abc import abstractmethod
from collections.abc import Callable

from flint import fmpq

from exactstats.proved.kernels.tails import Tails
from exactstats.proved.quantity import ZERO, Enclosure
from exactstats.proved.rationals import Closed


class Law:  # With ABC as a base, each `isinstance` would take several times as long.
    """A distribution on `low`..`high`, where None is no bound.

    Tails are asked for only where both are above 0, and densities only where they are finite and
    above 0. Balls are computed at the working precision.
    """

    low: fmpq | None = None
    high: fmpq | None = None

    @abstractmethod
    def tails(self, x: fmpq) -> Tails: ...

    @abstractmethod
    def log_density(self, x: fmpq) -> Enclosure: ...

    def mean(self) -> fmpq | None:
        """The mean, where it is rational. Implementations often change their method there."""
        return None

    def log_tail(self, x: fmpq, upper: bool) -> Enclosure:
        return Enclosure(self.tails(x).log_tail(upper))

    def exact_tail(self, x: fmpq, upper: bool) -> Closed | None:
        """The tail, where it or its logarithm is known to be rational."""
        return None

    def exact_density(self, x: fmpq) -> Closed | None:
        """The density, where it or its logarithm is known to be rational."""
        return None


class Continuous(Law):
    median: fmpq | None = None
    """The median, for a law whose `quantile` does not take 1/2."""

    @abstractmethod
    def quantile(self, below: fmpq) -> Callable[[], Enclosure]:
        """Prepare to enclose the x with cdf = `below`, for 0 < below < 1."""

    def exact_quantile(self, below: fmpq) -> fmpq | None:
        """The quantile, where a closed form shows it to be rational."""
        return None

    def density_at_end(self, upper: bool) -> fmpq | float | Closed | None:
        """The limit of the density at a finite end. None leaves it to `log_density`."""
        return ZERO


class Discrete(Law):
    """A distribution on the integers. The density is the probability of each."""

    low: fmpq = ZERO

    @abstractmethod
    def cumulants(self) -> tuple[fmpq, fmpq, fmpq]:
        """The mean, variance and third cumulant, from which the search for a quantile starts."""

    def mean(self) -> fmpq:
        return self.cumulants()[0]


def exact_tails(lower: fmpq | None, upper: bool) -> Closed | None:
    """Give one tail, from the lower tail where that is rational."""
    return None if lower is None else Closed(1 - lower if upper else lower)


def power_at_zero(shape: fmpq, constant: fmpq) -> fmpq | float:
    """The limit at 0 of a density that goes as x**(shape - 1), and is `constant` at shape 1."""
    return constant if shape == 1 else ZERO if shape > 1 else float("inf")
