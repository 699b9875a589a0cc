"""The regularised incomplete beta function, and its inverse."""

from typing import Any

from flint import arb, ctx, fmpq

from exactstats.proved.kernels.incomplete_gamma import MODERATE_GUARD, IncompleteGamma
from exactstats.proved.kernels.inversion import Bends, Inverse
from exactstats.proved.kernels.outward_mass import SHAPE_PER_BIT, outward_mass, working_bits
from exactstats.proved.kernels.series import SHORT, ratio_series
from exactstats.proved.kernels.starts import beta_start
from exactstats.proved.kernels.tails import UNKNOWN, Tails, rough_deviate, shape_bits
from exactstats.proved.precision import magnitude, raised, working
from exactstats.proved.quantity import ONE
from exactstats.proved.roots import Root

_NOTHING = arb(0)
_SLACK = 24  # A complement may cancel so many bits before the weight must be found again.


class IncompleteBeta:
    """I_x(a, b) for 0 < x < 1.

    Methods take both x and y = 1 - x, so that either may be tiny. The *weight* is
    x**a y**b / B(a, b), the density of log(x / y).
    """

    def __init__(self, a: fmpq, b: fmpq) -> None:
        self.a, self.b = a, b
        self.guard, self.lost = shape_bits(a, b)

    def log_beta(self) -> arb:
        with raised(self.guard):
            return _log_beta(self.a, self.b)

    def log_weight(self, x: arb | fmpq, y: arb | fmpq) -> arb:
        with raised(self.guard):
            return _log_weight(self.a, self.b, arb(x), arb(y))

    def tails(self, x: arb | fmpq, y: arb | fmpq) -> Tails:
        return self._weighed(x, y)[0]

    def _weighed(self, x: Any, y: Any) -> tuple[Tails, arb, arb, arb, arb]:
        """The tails, the weight, x and y as balls, and b x - a y, which is 0 at the mean.

        In the series rationals stay rationals, which are quicker.
        """
        a, b, bits = self.a, self.b, ctx.prec
        with working(bits + self.guard + _SLACK):
            near, far, left, right = arb(x), arb(y), arb(a), arb(b)
            drift = near * right - far * left
            if self.guard < MODERATE_GUARD:
                gamma = arb.gamma_fmpq
                weight = near**left * far**right * gamma(a + b) / (gamma(a) * gamma(b))
            else:
                weight = _log_weight(a, b, near, far).exp()
            if not (near > _NOTHING and far > _NOTHING and weight.is_finite()):
                return UNKNOWN, weight, near, far, drift
            if not (isinstance(x, fmpq) and isinstance(y, fmpq) and x.height_bits() < SHORT):
                x, y = near, far
            bits += 12 + self.lost
            if drift.mid() < _NOTHING:
                lower = _below_mean(a, b, x, y, weight, bits)
                return Tails(lower, 1 - lower), weight, near, far, drift
            upper = _below_mean(b, a, y, x, weight, bits)
            return Tails(1 - upper, upper), weight, near, far, drift

    def around(self, odds: arb | fmpq) -> tuple[Tails, arb, Bends]:
        """What `inversion` needs. A = (a + b) x - a, and the derivative of x is x y."""
        if isinstance(odds, fmpq):
            rest: Any = ONE / (ONE + odds)
            share = ONE - rest
        else:
            with raised(self.guard):
                share, rest = odds / (1 + odds), 1 / (1 + odds)
        tails, weight, x, y, drift = self._weighed(share, rest)
        product = x * y
        first = product * (self.a + self.b)
        # The next derivative is first * (y - x) (1 - 12 x y), also at most `first` in size.
        bends = drift, first, first * (y - x), first * (1 - 6 * product)
        return tails, weight, bends

    def odds_quantile(self, below: fmpq) -> Inverse:
        """The x / y at which I_x(a, b) = `below`."""
        start = beta_start(self.a, self.b, below)
        return Inverse(self, below, start, lambda: self.log_odds_quantile(below))

    def log_odds_quantile(self, below: fmpq) -> Root:
        """The log(x / y) at which I_x(a, b) = `below`."""

        def residual(log_odds: arb) -> tuple[arb, arb]:
            tails, weight, *_ = self._weighed(logistic(log_odds), logistic(-log_odds))
            return tails.residual(below, weight)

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


def _below_mean(a: fmpq, b: fmpq, x: Any, y: Any, weight: arb, bits: int) -> arb:
    """Enclose I_x(a, b) to about `bits`. It is quick where x is at most about the mean."""
    peaked = SHAPE_PER_BIT * bits
    # The numerator comes first only because it is quicker to compare.
    if b.p > peaked and b > peaked and a > peaked and 16 * b * x > 15 * a * y:
        with raised(working_bits(bits) - bits):
            x, y, weight, spread = _centre(a, b, x, y)
            mass = outward_mass(a - 1, arb(-1 / x), b - 1, arb(1 / y), 0, bits, working_bits(bits))
        return weight / arb(x * y) * mass + spread
    if b.q != 1 and b < 2 * bits:
        share = float(x)
        # Rising series gain -log2(x) bits a term. A sum for the other tail may be shorter.
        if share > 0.5 or a.q == 1:
            loss = _loss(a, y, weight)
            if 4 * loss < bits and (share > 0.5 or a < bits // 4):
                return _by_complement(a, b, x, y, weight, bits, loss)
        if share < 0.75:
            return _rising(a, b, x, weight, bits)
    lower = _by_parts(a, b, x, y, weight, bits)
    if lower is not None:
        return lower
    # That series fails only where I is not far below 2**-bits, so 1 - I_y(b, a) is affordable.
    return _by_complement(a, b, x, y, weight, bits, _loss(a, y, weight))


def _loss(a: fmpq, y: Any, weight: arb) -> int:
    """About the bits that cancel when I_x(a, b) is taken as a complement."""
    return 4 + max(0, -magnitude(weight / (a * y + 1)))


def _by_complement(a: fmpq, b: fmpq, x: Any, y: Any, weight: arb, bits: int, loss: int) -> arb:
    def complement(x: Any, y: Any, weight: arb) -> arb:
        finite = a.q == 1 and a < bits
        upper = _by_parts(b, a, y, x, weight, bits + loss) if finite else None
        return 1 - (_rising(b, a, y, weight, bits + loss) if upper is None else upper)

    if loss <= _SLACK and isinstance(x, fmpq):
        return complement(x, y, weight)
    with raised(loss):
        x, y, weight, spread = _centre(a, b, x, y)
        return complement(x, y, weight) + spread


def _by_parts(a: fmpq, b: fmpq, x: Any, y: Any, weight: arb, bits: int) -> arb | None:
    """B_x(a, b) = x**a y**(b-1) / a + (b - 1) / a B_x(a + 1, b - 1): the binomial sum."""
    # The term ratios fall, and once b <= 1, B_x(a, b) lies between 0 and its own first term
    # because (1 - t)**(b-1) <= y**(b-1).
    series = ratio_series(x / y, b - ONE, -1, a + ONE, 1, bits=bits)
    return None if series is None else weight / (a * y) * series


def _rising(a: fmpq, b: fmpq, x: Any, weight: arb, bits: int) -> arb:
    """I = weight / a * sum of (a + b)_n x**n / (a + 1)_n. The term ratios move steadily to x."""
    series = ratio_series(x, a + b, 1, a + 1, 1, limit=x, bits=bits)
    return arb.nan() if series is None else weight / a * series


def _centre(a: fmpq, b: fmpq, x: Any, y: Any) -> tuple[Any, Any, arb, arb]:
    """Replace the balls by one point, for a method that would magnify their radii.

    Give its x, y and weight, and a bound on how far a tail can differ between it and the true one.
    """
    if isinstance(x, fmpq):
        return x, y, _log_weight(a, b, arb(x), arb(y)).exp(), arb(0)
    if y < x:
        y, x, weight, spread = _centre(b, a, y, x)
        return x, y, weight, spread
    point, y = x.mid(), 1 - x
    density = _log_weight(a, b, x, y).exp() / (x * y)  # This holds all through the ball x.
    weight = _log_weight(a, b, point, 1 - point).exp()
    return point, 1 - point, weight, arb(0, x.rad() * density)
