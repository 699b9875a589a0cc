"""The correlation r of n normal pairs, through Fisher's z = atanh r.

With ζ = atanh rho and N = n - 3/2, Hotelling's form of the density of z is

    C sqrt(cosh z / cosh ζ) sech(z - ζ)**N F((1 + rho tanh z)/2),  F(x) = 2F1(1/2, 1/2; N + 1; x),

whose shape hardly depends on rho. The smaller tail is integrated outwards from its point. That is
a half line, where the trapezoidal rule does not serve, so Arb's own integrator takes the part that
matters. F is between 1 and F(1) < 1.2 on 0..1, and under 1.2 in size where |x| <= 1.
"""

from collections.abc import Callable

from flint import acb, acb_poly, arb, ctx, fmpq

from exactstats.proved.kernels.quadrature import path_integral
from exactstats.proved.kernels.tails import Tails, from_lower, guard_bits, log, rough_deviate
from exactstats.proved.laws.base import Continuous
from exactstats.proved.laws.betas import Beta
from exactstats.proved.precision import afford, magnitude, power_of_two, raised, working
from exactstats.proved.quantity import HALF, ONE, ZERO, Enclosure
from exactstats.proved.rationals import Closed
from exactstats.proved.roots import Root

_MOST = 1.2


def _fisher(r: fmpq) -> arb:
    return log((1 + r) / (1 - r)) / 2


class _Hypergeometric:
    """F where |x| <= 1, to the working precision."""

    def __init__(self, order: fmpq) -> None:
        self._order, self._series = order, None
        if 2 * order > ctx.prec:  # Then the series is short, and Arb's function often fails.
            terms, small = [arb(1)], power_of_two(-ctx.prec)
            while not terms[-1] < small:
                j = len(terms) - 1
                terms.append(terms[-1] * (j + HALF) ** 2 / ((j + 1) * (j + 1 + order)))
            # The ratio after term j is under (j + 1)/(j + 1 + N), and those products add up so.
            rest = arb(0, terms[-1] * len(terms) / (order - 1))
            self._series = acb_poly(terms), acb(rest, rest)

    def __call__(self, x: acb) -> acb:
        if self._series:
            return self._series[0](x) + self._series[1]
        with raised(int(self._order) + 16):
            return x.hypgeom_2f1(0.5, 0.5, self._order + 1)


class Correlation(Continuous):
    low, high = -ONE, ONE

    def __init__(self, n: fmpq, rho: fmpq) -> None:
        self._n, self._rho, self._order = n, rho, n - 3 * HALF
        self._guard = guard_bits(n)

    def _log_constant(self, zeta: arb) -> arb:
        n = self._n
        ratio = arb(n - 1).lgamma() - arb(n - HALF).lgamma()
        return log(n - 2) + ratio - (2 * arb.pi() * zeta.cosh()).log() / 2

    def _log_weight(self, z: arb) -> arb:
        """The log of the density of z."""
        zeta = _fisher(self._rho)
        series = _Hypergeometric(self._order)(acb((1 + self._rho * z.tanh()) / 2)).real
        bell = z.cosh().log() / 2 - self._order * (z - zeta).cosh().log()
        return self._log_constant(zeta) + bell + series.log()

    def _tails(self, z: arb, bits: int) -> Tails:
        zeta, order = _fisher(self._rho), arb(self._order)
        way = 1 if z.mid() >= zeta.mid() else -1
        start, gap, rho = way * z, way * (z - zeta), way * self._rho
        unit = (1 / (order * abs(gap).tanh() + order.sqrt())).mid()
        series, slope = _Hypergeometric(self._order), gap.tanh()
        cost = 60 + (ctx.prec if 2 * order > ctx.prec else 4 * ctx.prec)

        def log_bell(t: acb) -> acb:
            # cosh(gap + t)/cosh(gap), in a form whose ball stays narrow under a high power.
            growth = 2 * (t / 2).sinh() * (t / 2).sinh() + slope * t.sinh()
            far = t.real.mid() > 1
            fall = ((t + gap).cosh() / gap.cosh()).log() if far else growth.log1p()
            return (t + start).cosh().log() / 2 - order * fall

        def density(s: acb, analytic: bool) -> acb:
            afford(30 if analytic else cost)
            t = s * unit
            if not abs(t.imag) < 0.78:  # Within π/4, |tanh| <= 1 and cosh has no cut to cross.
                return acb(arb.nan())
            if analytic or not t.rad() < 2**-20:
                return log_bell(t).exp() * acb(arb(0, _MOST), arb(0, _MOST))
            return log_bell(t).exp() * series((1 + rho * (t + start).tanh()) / 2)

        length, small = arb(4), start.cosh().sqrt() * power_of_two(-bits)
        while True:
            # Beyond this point, the log of the density without F falls at least at this rate.
            rate = order * (gap + length * unit).tanh() - 0.5
            rest = _MOST * log_bell(acb(length * unit)).real.exp() / (rate * unit)
            if rate > 0 and not rest.mid() > small.mid():
                break
            afford(30)
            length = (length * 1.25).mid()
        total = path_integral(density, length, bits, small) + arb(0).union(rest)
        tail = total * unit * (self._log_constant(zeta) - order * gap.cosh().log()).exp()
        return from_lower(tail) if way < 0 else from_lower(tail).swapped()

    def _room(self, z: arb) -> working:
        size = max(magnitude(z), magnitude(_fisher(self._rho)), 0)
        return raised(self._guard + size)

    def tails(self, x: fmpq) -> Tails:
        bits = ctx.prec
        with self._room(_fisher(x)):
            return self._tails(_fisher(x), bits)

    def log_density(self, x: fmpq) -> Enclosure:
        if abs(x) == 1:  # At n = 4 the density has a limit above 0.
            series = _Hypergeometric(self._order)(acb((1 + self._rho * x) / 2)).real
            rest = log(1 - self._rho**2) * 5 / 4 - self._order * log(1 - self._rho * x)
            return Enclosure(self._log_constant(_fisher(self._rho)) + rest + series.log())
        with self._room(_fisher(x)):
            return Enclosure(self._log_weight(_fisher(x)) - log(1 - x * x))

    def density_at_end(self, upper: bool) -> fmpq | float | None:
        return None if self._n == 4 else ZERO if self._n > 4 else float("inf")

    def exact_tail(self, x: fmpq, upper: bool) -> Closed | None:
        if self._rho and x:
            return None
        # The sign of r is that of a t on n - 1 degrees of freedom, less a constant.
        shape, share = ((self._n - 1) / 2, -self._rho) if self._rho else (self._n / 2 - 1, x)
        return Beta(shape, shape).exact_tail((1 + share) / 2, upper)

    def exact_density(self, x: fmpq) -> Closed | None:
        if self._rho or abs(x) == 1:
            return None if self._rho else Closed(HALF)
        density = Beta(self._n / 2 - 1, self._n / 2 - 1).exact_density((1 + x) / 2)
        return density and density.over(fmpq(2))

    def quantile(self, below: fmpq) -> Callable[[], Enclosure]:
        def residual(z: arb) -> tuple[arb, arb]:
            bits = ctx.prec
            with self._room(z):
                return self._tails(z, bits).residual(below, self._log_weight(z).exp())

        with working(64 + self._guard):
            start = _fisher(self._rho) + rough_deviate(below) / arb(self._n - 2).sqrt()
            root = Root(residual, arb(-(2**62)), arb(2**62), start, extra=self._guard // 2 - 16)

        def enclose() -> Enclosure:
            z = root.enclose()
            if abs(z) > 1:
                sign = 1 if z > 0 else -1
                return Enclosure(-2 * sign / (1 + (2 * abs(z)).exp()), fmpq(sign))
            return Enclosure(z.tanh())

        return enclose
