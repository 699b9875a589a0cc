"""The statistics of Kolmogorov and Smirnov. Throughout, t = n x.

The one-sided tail is Smirnov's sum of positive terms. For the two-sided cdf, let W(s) be the sum
of (j - s)**j z**j / j! over j < s. It is the scale function of a Poisson process less its mean, so
the chance that the process ends at 0 without having left -t..t gives

    cdf = n!/n**n times the coefficient of z**n in W(t)**2 / W(2t).
"""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz

from exactstats.proved.kernels.tails import Tails, from_lower, guard_bits, log, log_odds
from exactstats.proved.laws.base import Continuous, exact_tails
from exactstats.proved.precision import (
    afford,
    magnitude,
    multiplication_cost,
    power_of_two,
    raised,
    working,
)
from exactstats.proved.quantity import HALF, ONE, ZERO, Enclosure
from exactstats.proved.rationals import MAX_HEIGHT, Closed, closed
from exactstats.proved.roots import Root

_TRIMMED_FROM = 32
"""From this t on, the least root of W(2t) is known well enough to tell which terms are small."""


class _Statistic(Continuous):
    @abstractmethod
    def _at(self, x: fmpq, density: bool) -> tuple[Tails, arb]:
        """The tails and, at least if it is asked for, the density."""

    def tails(self, x: fmpq) -> Tails:
        return self._at(x, density=False)[0]

    def log_density(self, x: fmpq) -> Enclosure:
        return Enclosure(self._at(x, density=True)[1].log())

    def _search(self, below: fmpq, unit: fmpq, *bracket: arb) -> Callable[[], Enclosure]:
        """Find x/unit, which is not small. The bracket is its two ends, and a start."""
        known = ZERO, 0, arb(0)  # Where, and at what precision, the slope was last taken.

        def residual(u: arb) -> tuple[arb, arb]:
            nonlocal known
            point, step = u.fmpq(), HALF ** (ctx.prec // 2)
            odds = self.tails(point * unit).log_odds()
            if abs(point - known[0]) > step or ctx.prec > known[1] + 8:
                # A difference quotient costs far less than the density, and only guides the search.
                slope = (self.tails((point + step) * unit).log_odds() - odds) / step
                known = point, ctx.prec, slope
            return odds - log_odds(below), known[2]

        low, high, start = bracket
        root = Root(residual, low, high, start)
        return lambda: Enclosure(root.enclose() * unit)


def _last_arc(above: fmpq, n: int) -> Enclosure:
    """The x at which (1 - x)**n is `above`."""
    power = log(above) / n
    return Enclosure(-power.exp(), ONE) if power < -1 else Enclosure(-power.expm1())


class OneSided(_Statistic):
    low, high = ZERO, ONE

    def __init__(self, n: fmpq) -> None:
        self._n, self._guard = int(n), guard_bits(n) + 2 * n.height_bits()

    def _sums(self, x: fmpq, number: Callable[[Any], Any]) -> tuple[Any, Any, Any]:
        """The two tails and the density, in balls or in rationals."""
        n, t = self._n, self._n * x
        if t <= 1:
            power = number(1 + x) ** (n - 1)
            lower = power * x
            upper = 1 - lower if n > 1 else number(1 - x)
            return lower, upper, power * ((1 + t) / (1 + x)) - (HALF if t == 1 else ZERO)
        last = int((n - t).ceil()) - 1
        afford(last * (2 + n.bit_length()))
        start, margin = number(t), number(n - t - last)
        ways, tail, fall = number(1), number(0), number(0)
        for j in range(last + 1):
            before, after = start + j, margin + (last - j)
            term = ways * before ** (j - 1) * after ** (n - j)
            tail += term
            fall += term * ((n - j) / after - (j - 1) / before)
            ways = ways * (n - j) / (j + 1)
        scale = number(n) ** n
        return 1 - tail * t / scale, tail * t / scale, (fall * t - tail) * n / scale

    def _at(self, x: fmpq, density: bool) -> tuple[Tails, arb]:
        with raised(self._guard):
            lower, upper, slope = self._sums(x, arb)
        return Tails(lower, upper), slope

    def _exactly(self, x: fmpq, part: int) -> fmpq | None:
        n = self._n
        terms = 1 if n * x <= 1 else (n - n * x).ceil()
        short = (terms + 3) * n * (x.height_bits() + n.bit_length()) <= 4 * MAX_HEIGHT
        return self._sums(x, fmpq)[part] if short else None

    def exact_tail(self, x: fmpq, upper: bool) -> Closed | None:
        return closed(self._exactly(x, upper))

    def exact_density(self, x: fmpq) -> Closed | None:
        return closed(self._exactly(x, 2))

    def density_at_end(self, upper: bool) -> fmpq:
        return ZERO if upper and self._n > 1 else ONE

    def quantile(self, below: fmpq) -> Callable[[], Enclosure]:
        n = self._n
        with working(64):
            if n == 1 or log(1 - below) < -n * arb(n).log():
                return lambda: _last_arc(1 - below, n)
            if n * below < 1:  # On the first arc the cdf lies between x and e x.
                return self._search(below, below, arb(0.25), arb(1.5), arb(1))
            start = (-n * log(1 - below) / 2).sqrt() - 1 / 6
            return self._search(below, fmpq(1, n), arb(0.25), arb(n - HALF), start)


class TwoSided(_Statistic):
    high = ONE

    def __init__(self, n: fmpq) -> None:
        self._n, self.low, self._one_sided = int(n), 1 / (2 * n), OneSided(n)

    def _at(self, x: fmpq, density: bool) -> tuple[Tails, arb]:
        n, t = self._n, self._n * x
        guard = 24 + 3 * n.bit_length()
        if t > 1 and (x >= HALF or 8 * t * x > ctx.prec + 2 * n.bit_length()):
            return self._from_one_side(x)
        if t <= 1:
            with raised(guard):
                power = arb(n + 1).gamma() / arb(n) ** n * arb(2 * t - 1) ** (n - 1)
                lower = power * (2 * t - 1)
                upper = 1 - lower if n > 1 else arb(2 - 2 * t)
                return Tails(lower, upper), 2 * n * n * power
        # The alternating coefficients lose about 3.7 t bits, and a small upper tail loses more.
        with raised(guard + int(t * fmpq(15, 4) + 3 * t * x)):
            microseconds = int(t + 8) * ctx.prec * (1 + 3 * density) * max(1, ctx.prec / 4000) / 3
            afford(int(microseconds / multiplication_cost()))
            # Any unit for z is right. This one puts the least root of W(2t) near 1.
            unit = (arb.pi() ** 2 / (8 * t * t) - 1).exp().mid()
            polynomial = _trimmed if t >= _TRIMMED_FROM else arb_poly
            found = _coefficients(n, t, arb, unit, polynomial, density)
            scale = arb(n + 1).gamma() / (n * unit) ** n
            return from_lower(scale * found[0]), scale * found[1] * n

    def _from_one_side(self, x: fmpq) -> tuple[Tails, arb]:
        """Twice the one-sided tail, less the chance that both sides pass x.

        Then their sum, Kuiper's V, is at least 2x. It is below 1. It is the excess of some arc
        that starts at one of the n values, so the other n - 1 have a one-sided statistic of at
        least 2x - 1/n, and the inequality of Dvoretzky, Kiefer, Wolfowitz and Massart applies.
        Turning the circle keeps V and moves each side's statistic along n lines of slope 1. So
        given V, its density is at most n.
        """
        n, (tails, density) = self._n, self._one_sided._at(x, density=True)
        both = arb(0)
        if x < HALF:
            both = both.union(2 * n * arb(-2 * (n - 1) * (2 * x - fmpq(1, n)) ** 2).exp())
        return from_lower(2 * tails.upper - both).swapped(), 2 * (density - n * both)

    def _exactly(self, x: fmpq, density: bool) -> fmpq | None:
        n, t = self._n, self._n * x
        if t > 1 and x >= HALF:
            side = self._one_sided._exactly(x, 1 + density)
            return None if side is None else 2 * side if density else 1 - 2 * side
        if t.ceil() * n * (x.height_bits() + 2 * n.bit_length()) > MAX_HEIGHT // 4:
            return None
        found = _coefficients(n, t, fmpq, ONE, fmpq_poly, density)[density]
        return fmpq(found * fmpz.fac_ui(fmpz(n))) / fmpz(n) ** (n - density)

    def exact_tail(self, x: fmpq, upper: bool) -> Closed | None:
        return exact_tails(self._exactly(x, density=False), upper)

    def exact_density(self, x: fmpq) -> Closed | None:
        return closed(self._exactly(x, density=True))

    def density_at_end(self, upper: bool) -> fmpq:
        return fmpq(2 * (self._n == 1))

    def quantile(self, below: fmpq) -> Callable[[], Enclosure]:
        n = self._n

        def first_arc() -> arb:
            """2t - 1, if t is at most 1."""
            with raised(8 + 2 * n.bit_length()):
                return ((log(below) - arb(n + 1).lgamma()) / n).exp() * n

        with working(64):
            if n == 1 or log((1 - below) / 2) < -n * arb(n).log():
                return lambda: _last_arc((1 - below) / 2, n)
            if first_arc() < 1:
                return lambda: Enclosure(first_arc() / (2 * n), fmpq(1, 2 * n))
            start = arb(n).sqrt() * _limiting_guess(below) - 1 / 6
            return self._search(below, fmpq(1, n), arb(0.75), arb(n - HALF), start)


def _trimmed(coefficients: list[arb]) -> arb_poly:
    """Widen each negligible coefficient to a ball about 0, which costs a product far less."""
    small = power_of_two(-ctx.prec)
    return arb_poly([arb(0, c.abs_upper()) if abs(c) < small else c for c in coefficients])


def _coefficients(
    n: int, t: fmpq, number: Callable[[Any], Any], unit: Any, polynomial: Any, slope: bool
) -> tuple[Any, Any]:
    """The coefficient of (z/unit)**n in W(t)**2 / W(2t) and, if asked for, its derivative in t.

    Multiplying above and below by the denominator at -z leaves only even powers below. So half
    of the numerator's terms drop out, and n is halved (Bostan and Mori's method).
    """

    def scale_function(s: fmpq) -> Any:
        terms, factor, start = [], number(1), number(s)
        for j in range(min(int(s.ceil()), n + 1)):
            terms.append(factor * (j - start) ** j if j else factor)
            factor = factor * unit / (j + 1)
        return polynomial(terms)

    single, bottom = scale_function(t), scale_function(2 * t)
    top, derivative = single * single, polynomial([])
    if slope:  # Over the square of the denominator. The derivative of W(s) is -z W(s - 1).
        cross = single * scale_function(2 * t - 1) - scale_function(t - 1) * bottom
        derivative = polynomial([number(0), 2 * unit]) * single * cross
    rest = n
    while rest:
        mirrored = polynomial([-c if j % 2 else c for j, c in enumerate(bottom.coeffs())])
        kept = slice(rest % 2, rest + 1, 2)
        top = polynomial((top * mirrored).coeffs()[kept])
        derivative = polynomial((derivative * mirrored * mirrored).coeffs()[kept])
        bottom = polynomial((bottom * mirrored).coeffs()[: rest + 1 : 2])
        rest //= 2
    return top[0], derivative[0]  # The denominator's constant term is 1 throughout.


def _limiting_guess(below: fmpq) -> arb:
    if below > HALF:
        return (-log((1 - below) / 2) / 2).sqrt()
    return arb.pi() / (8 * ((6 - 4 * log(below)).log() / 2 + 0.1 - log(below))).sqrt()


class Limiting(_Statistic):
    """Kolmogorov's series from x = 1 on, and its transform by Jacobi's identity below."""

    low = ZERO

    def _at(self, x: fmpq, density: bool) -> tuple[Tails, arb]:
        bits = ctx.prec
        with raised(16 + 2 * abs(magnitude(x))):
            if x >= 1:
                rate = arb(2 * x * x)
                tail = 2 * _theta(rate, 1, bits, lambda j: arb((-1) ** (j - 1)))
                slope = 8 * x * _theta(rate, 1, bits, lambda j: arb((-1) ** (j - 1) * j * j))
                return from_lower(tail).swapped(), slope
            rate, front = arb.pi() ** 2 / (8 * x * x), (2 * arb.pi()).sqrt() / x
            slope = front / x * _theta(rate, 2, bits, lambda j: 2 * j * j * rate - 1)
            return from_lower(front * _theta(rate, 2, bits, lambda j: arb(1))), slope

    def quantile(self, below: fmpq) -> Callable[[], Enclosure]:
        with working(64):
            guess = _limiting_guess(below)
            unit = guess.mid().fmpq()
        return self._search(below, unit, arb(0.5), arb(2), arb(1))


def _theta(rate: arb, step: int, bits: int, weight: Callable[[int], arb]) -> arb:
    """Enclose the sum of weight(j) exp(-rate j**2) over j = 1, 1 + step, ...

    In each of its uses, every term is less than half of the one before in size.
    """
    total, j = arb(0), 1
    while True:
        afford(ctx.prec // 16)
        term = weight(j) * (-rate * j * j).exp()
        if not rate * (j * j - 1) < 0.7 * bits:
            return total + arb(0, (2 * term).abs_upper())
        total, j = total + term, j + step
