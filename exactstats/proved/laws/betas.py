"""The beta distribution, and those that are a function of a beta variable."""

from collections.abc import Callable

from flint import arb, fmpq

from exactstats.proved.kernels import rational_beta
from exactstats.proved.kernels.incomplete_beta import IncompleteBeta
from exactstats.proved.kernels.tails import Tails, from_lower, log
from exactstats.proved.laws.base import Continuous, exact_tails, power_at_zero
from exactstats.proved.quantity import HALF, ONE, ZERO, Enclosure
from exactstats.proved.rationals import Closed, closed, power, product


class Beta(Continuous):
    low = ZERO
    high: fmpq | None = ONE

    def __init__(self, a: fmpq, b: fmpq) -> None:
        self._a, self._b, self._kernel = a, b, IncompleteBeta(a, b)

    def _share(self, x: fmpq) -> fmpq:
        """The beta variable that x stands for."""
        return x

    def _stretch(self, x: fmpq) -> fmpq:
        """The derivative of x with respect to the log odds of the share."""
        return x * (1 - x)

    def mean(self) -> fmpq | None:
        return self._a / (self._a + self._b)

    def tails(self, x: fmpq) -> Tails:
        share = self._share(x)
        return self._kernel.tails(share, 1 - share)

    def log_density(self, x: fmpq) -> Enclosure:
        share = self._share(x)
        return Enclosure(self._kernel.log_weight(share, 1 - share) - log(self._stretch(x)))

    def exact_tail(self, x: fmpq, upper: bool) -> Closed | None:
        return exact_tails(rational_beta.lower_tail(self._a, self._b, self._share(x)), upper)

    def exact_density(self, x: fmpq) -> Closed | None:
        weight = rational_beta.weight(self._a, self._b, self._share(x))
        return closed(product(weight, 1 / self._stretch(x)))

    def exact_quantile(self, below: fmpq) -> fmpq | None:
        return rational_beta.quantile(self._a, self._b, below)

    def density_at_end(self, upper: bool) -> fmpq | float:
        return power_at_zero(self._b, self._a) if upper else power_at_zero(self._a, self._b)

    def quantile(self, below: fmpq) -> Callable[[], Enclosure]:
        root = self._kernel.odds_quantile(below)

        def enclose() -> Enclosure:
            odds = root.enclose()
            total = odds + 1
            return Enclosure(-1 / total, ONE) if float(odds) > 1 else Enclosure(odds / total)

        return enclose


class VarianceRatio(Beta):
    """F is dfd / dfn times the odds of a beta variable."""

    high = None

    def __init__(self, dfn: fmpq, dfd: fmpq) -> None:
        super().__init__(dfn / 2, dfd / 2)
        self._unit = dfd / dfn

    def mean(self) -> fmpq | None:
        return self._b / (self._b - 1) if self._b > 1 else None

    def _share(self, x: fmpq) -> fmpq:
        return x / (x + self._unit)

    def _stretch(self, x: fmpq) -> fmpq:
        return x

    def exact_quantile(self, below: fmpq) -> fmpq | None:
        share = super().exact_quantile(below)
        return None if share is None else self._unit * share / (1 - share)

    def density_at_end(self, upper: bool) -> fmpq | float:
        return power_at_zero(self._a, ONE)

    def quantile(self, below: fmpq) -> Callable[[], Enclosure]:
        root = self._kernel.odds_quantile(below)
        return lambda: Enclosure(root.enclose() * self._unit)


class Student(Continuous):
    """t is symmetric, and its square is F on 1 and df degrees of freedom."""

    median = ZERO

    def __init__(self, df: fmpq) -> None:
        self._df, self._square = df, VarianceRatio(ONE, df)

    def tails(self, x: fmpq) -> Tails:
        if not x:
            return from_lower(arb(HALF))
        tails = from_lower(self._square.tails(x * x).upper / 2)
        return tails if x < 0 else tails.swapped()

    def log_density(self, x: fmpq) -> Enclosure:
        if not x:
            return Enclosure(-IncompleteBeta(HALF, self._df / 2).log_beta() - log(self._df) / 2)
        return Enclosure(self._square.log_density(x * x).total() + log(abs(x)))

    def exact_tail(self, x: fmpq, upper: bool) -> Closed | None:
        outside = self._square.exact_tail(x * x, upper=True) if x else Closed(ONE)
        return outside and exact_tails(outside.factor / 2, upper != (x > 0))

    def exact_density(self, x: fmpq) -> Closed | None:
        if not x:
            constant = rational_beta.reciprocal_beta(HALF, self._df / 2)
            return closed(product(constant, power(self._df, -HALF)))
        density = self._square.exact_density(x * x)
        return density and density.over(1 / abs(x))

    def quantile(self, below: fmpq) -> Callable[[], Enclosure]:
        square, sign = self._square.quantile(abs(2 * below - 1)), -1 if below < HALF else 1
        return lambda: Enclosure(sign * square().total().sqrt())


def harmonic_share(n: fmpq) -> Beta:
    """One harmonic's share of n exceeds x with chance (1 - x)**(n - 1) (Fisher 1929, Eq. 3)."""
    return Beta(ONE, n - 1)
