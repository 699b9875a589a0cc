"""The regularised incomplete beta function, and its inverse."""

from flint import arb, ctx, fmpq

from exactstats.exact.kernels.incomplete_gamma import IncompleteGamma
from exactstats.exact.kernels.outward_mass import SHAPE_PER_BIT, outward_mass, working_bits
from exactstats.exact.kernels.series import ratio_series
from exactstats.exact.kernels.tails import UNKNOWN, Tails, from_lower, guard_bits, rough_deviate
from exactstats.exact.precision import magnitude, raised, working
from exactstats.exact.roots import Root


class IncompleteBeta:
    """I_x(a, b) for 0 < x < 1.

    Methods take both x and y = 1 - x, so that either may be tiny. The *weight* is
    x**a y**b / B(a, b), the density of log(x / y).
    """

    def __init__(self, a: fmpq, b: fmpq) -> None:
        self.a, self.b = a, b
        self.guard = guard_bits(a, b)

    def log_beta(self) -> arb:
        with raised(self.guard):
            return _log_beta(self.a, self.b)

    def log_weight(self, x: arb | fmpq, y: arb | fmpq) -> arb:
        with raised(self.guard):
            return _log_weight(self.a, self.b, arb(x), arb(y))

    def tails(self, x: arb | fmpq, y: arb | fmpq) -> Tails:
        a, b = self.a, self.b
        with raised(self.guard):
            x, y = arb(x), arb(y)
            weight = _log_weight(a, b, x, y).exp()
            if not (x > 0 and y > 0 and weight.is_finite()):
                return UNKNOWN
            if (b * x).mid() < (a * y).mid():
                return from_lower(_below_mean(a, b, x, y, weight))
            return from_lower(_below_mean(b, a, y, x, weight)).swapped()

    def log_odds_quantile(self, below: fmpq) -> Root:
        """The log(x / y) at which I_x(a, b) = `below`."""

        def residual(log_odds: arb) -> tuple[arb, arb]:
            x, y = logistic(log_odds), logistic(-log_odds)
            return self.tails(x, y).residual(below, self.log_weight(x, y).exp())

        a, b = self.a, self.b
        with working(64 + self.guard):
            # x / y is a ratio of gamma variables. It is extreme only if one of those is.
            top, bottom = IncompleteGamma(a), IncompleteGamma(b)
            low = top.log_bounds(below / 2)[0] - bottom.log_bounds(1 - below / 2)[1]
            high = top.log_bounds((1 + below) / 2)[1] - bottom.log_bounds((1 - below) / 2)[0]
            start = arb(a / b).log() + rough_deviate(below) * arb(1 / a + 1 / b).sqrt()
            return Root(residual, low, high, start, self.guard // 2)


def logistic(log_odds: arb) -> arb:
    return 1 / (1 + (-log_odds).exp())


def _log_beta(a: fmpq, b: fmpq) -> arb:
    return arb(a).lgamma() + arb(b).lgamma() - arb(a + b).lgamma()


def _log_weight(a: fmpq, b: fmpq, x: arb, y: arb) -> arb:
    return a * x.log() + b * y.log() - _log_beta(a, b)


def _below_mean(a: fmpq, b: fmpq, x: arb, y: arb, weight: arb) -> arb:
    """Enclose I_x(a, b). It is quick where x is at most about the mean."""
    bits = ctx.prec
    if min(a, b) > SHAPE_PER_BIT * bits and b * x > 0.9375 * (a * y):
        with working(working_bits(bits)):
            x, y, weight, spread = _centre(a, b, x, y)
            mass = outward_mass(a - 1, -1 / x, b - 1, 1 / y, 0, bits)
        return weight / (x * y) * mass + spread
    if x < 0.75 and b.q != 1 and b < 2 * bits:
        return _rising(a, b, x, weight)
    # By parts, B_x(a, b) = x**a y**(b-1) / a + (b - 1) / a B_x(a + 1, b - 1): the binomial sum.
    # The term ratios fall, and once b <= 1, B_x(a, b) lies between 0 and its own first term
    # because (1 - t)**(b-1) <= y**(b-1).
    series = ratio_series(x / y, b - 1, -1, a + 1, 1)
    if series is not None:
        return weight / (a * y) * series
    # That series fails only where I is not far below 2**-precision, so 1 - I_y(b, a) is affordable.
    with raised(8 + max(0, -magnitude(weight / (a * y + 1)))):
        x, y, weight, spread = _centre(a, b, x, y)
        return 1 - _rising(b, a, y, weight) + spread


def _rising(a: fmpq, b: fmpq, x: arb, weight: arb) -> arb:
    """I = weight / a * sum of (a + b)_n x**n / (a + 1)_n. The term ratios move steadily to x."""
    series = ratio_series(x, a + b, 1, a + 1, 1, limit=x)
    return arb.nan() if series is None else weight / a * series


def _centre(a: fmpq, b: fmpq, x: arb, y: arb) -> tuple[arb, arb, arb, arb]:
    """Replace the balls by one point, for a method that would magnify their radii.

    Give its x, y and weight, and a bound on how far a tail can differ between it and the true one.
    """
    if y < x:
        y, x, weight, spread = _centre(b, a, y, x)
        return x, y, weight, spread
    point, y = x.mid(), 1 - x
    density = _log_weight(a, b, x, y).exp() / (x * y)  # This holds all through the ball x.
    weight = _log_weight(a, b, point, 1 - point).exp()
    return point, 1 - point, weight, arb(0, x.rad() * density)
