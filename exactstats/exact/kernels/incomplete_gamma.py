"""The regularised incomplete gamma function, and its inverse."""

from flint import arb, ctx, fmpq

from exactstats.exact import rationals
from exactstats.exact.kernels.outward_mass import SHAPE_PER_BIT, outward_mass, working_bits
from exactstats.exact.kernels.series import ratio_series
from exactstats.exact.kernels.tails import (
    UNKNOWN,
    Tails,
    from_lower,
    guard_bits,
    log,
    rough_deviate,
)
from exactstats.exact.precision import magnitude, raised, working
from exactstats.exact.quantity import ONE, ZERO
from exactstats.exact.roots import Root


class IncompleteGamma:
    """P(a, x) and Q(a, x) for x > 0. The *weight* is x**a exp(-x) / Γ(a), the density of log x."""

    def __init__(self, a: fmpq) -> None:
        self.a = a
        self.guard = guard_bits(a)

    def log_weight(self, x: arb | fmpq) -> arb:
        with raised(self.guard):
            return self._log_weight(arb(x))

    def _log_weight(self, x: arb) -> arb:
        return self.a * x.log() - x - arb(self.a).lgamma()

    def exact_weight(self, x: fmpq) -> rationals.Closed | None:
        factorial = rationals.factorial(self.a - 1)
        if factorial is None:
            return None
        return rationals.closed(rationals.product(rationals.power(x, self.a), 1 / factorial), -x)

    def exact_upper(self, x: fmpq) -> rationals.Closed | None:
        """Q(a, x), in the one case where its logarithm is rational."""
        return rationals.Closed(ONE, -x) if self.a == 1 else None

    def tails(self, x: arb | fmpq) -> Tails:
        with raised(self.guard):
            x = arb(x)
            weight = self._log_weight(x).exp()
            if not (x > 0 and weight.is_finite()):
                return UNKNOWN
            # Methods that cancel would magnify the radius of x. So take the tail at its midpoint,
            # and widen that by the most probability that can lie within the radius.
            point, spread = x.mid(), arb(0, x.rad() * weight / x)
            if point < self.a:
                return from_lower(self._lower(point, weight) + spread)
            return from_lower(self._upper(point, weight) + spread).swapped()

    def _is_peaked(self, x: arb) -> bool:
        return self.a > SHAPE_PER_BIT * ctx.prec and 0.9375 < x / self.a < 1.0625

    def _lower(self, x: arb, weight: arb) -> arb:
        if self._is_peaked(x):
            return weight / x * self._outward(x, -1)
        return self._rising(x, weight)

    def _rising(self, x: arb, weight: arb) -> arb:
        """P = weight / a * sum of x**n / (a + 1)_n, whose term ratios are positive and fall."""
        series = ratio_series(x, ONE, 0, self.a + 1, 1)
        return arb.nan() if series is None else weight / self.a * series

    def _upper(self, x: arb, weight: arb) -> arb:
        if self._is_peaked(x):
            return weight / x * self._outward(x, 1)
        # By parts, Γ(a, x) = x**(a-1) exp(-x) + (a - 1) Γ(a - 1, x). The term ratios fall, and once
        # a <= 1, Γ(a, x) lies between 0 and its own first term because t**(a-1) <= x**(a-1).
        series = ratio_series(1 / x, self.a - 1, -1, ONE, 0)
        if series is not None:
            return weight / x * series
        # That series fails only where Q is not far below 2**-precision, so 1 - P is affordable.
        with raised(8 + max(0, -magnitude(weight / (x + 1)))):
            return 1 - self._rising(x, self._log_weight(x).exp())

    def _outward(self, x: arb, direction: int) -> arb:
        bits = ctx.prec
        with working(working_bits(bits)):
            return outward_mass(self.a - 1, direction / x, ZERO, arb(0), -direction, bits)

    def log_bounds(self, below: fmpq) -> tuple[arb, arb]:
        """Bound the log of the quantile, from P <= x**a / Γ(a + 1) and Q <= 2**a exp(-x / 2)."""
        low = (log(below) + arb(self.a + 1).lgamma()) / self.a
        return low - 1, (2 * (self.a - log(1 - below)) + 2).log()

    def log_quantile(self, below: fmpq) -> Root:
        """The log of the x at which P(a, x) = `below`."""

        def residual(log_x: arb) -> tuple[arb, arb]:
            x = log_x.exp()
            return self.tails(x).residual(below, self.log_weight(x).exp())

        with working(64 + self.guard):
            low, high = self.log_bounds(below)
            # Wilson and Hilferty: the cube root of a gamma variable is nearly normal.
            cube_root = 1 - 1 / (9 * self.a) + rough_deviate(below) / arb(9 * self.a).sqrt()
            start = (self.a * cube_root**3).log() if cube_root > 0.4 else low + 1
            return Root(residual, low, high, start, self.guard // 2)
