"""The greatest of several differences between standard normal variables, W.

Given one pivot z, each of m others either lies in a window that depends on z and w, or escapes it.
So the two tails and the density are integrals over z of positive terms. Each term is a normal
probability in which m + 1 variables are moved by z, as `quadrature.shift_rule` needs.

Those of the density and the lower tail are log-concave in z and w together, by Prékopa's theorem.
Hence the density of W is log-concave, and so are both its tails.

Inside, variables are divided by √2, so that a normal tail is erfc(y)/2.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import count

from flint import arb, ctx

from exactstats.proved.kernels.owens_t import scaled_tail
from exactstats.proved.kernels.quadrature import Rule, shift_rule
from exactstats.proved.kernels.tails import Tails, from_lower
from exactstats.proved.precision import magnitude, power_of_two, working

CENTRAL = 0.25
_ONE = arb(1)


@dataclass(frozen=True)
class Contrasts:
    """The range of `others` + 1 variables, or their standardised differences from a control."""

    others: int
    control: bool = False
    sides: int = 1
    """2 if a difference from the control is taken without its sign."""

    @property
    def signed(self) -> bool:
        return self.control and self.sides == 1

    @property
    def middle(self) -> float:
        """About the median. Neither tail is small there."""
        extreme = math.sqrt(2 * math.log(self.others + 1)) - 0.65
        return (
            extreme * 2 if not self.control else 0.2 + extreme if self.sides == 2 else extreme / 2
        )

    def variance(self, sign: int) -> float:
        """That of the normal tail which the far tail resembles."""
        return (0.5 + 0.5 / self.others) if sign < 0 else 1 if self.control else 2

    def steps(self, w: arb, bits: int) -> int:
        """About how many multiplications one integral takes."""
        nodes = int(bits * (0.3 + 0.2 * math.sqrt(self.others))) + 10
        return nodes * (30 + _precision(self, w, bits) // 4)

    def tails(self, w: arb, bits: int) -> Tails:
        with working(_precision(self, w, bits)):
            if w.mid() > self.middle:
                return from_lower(self._upper(self._width(w), bits)).swapped()
            return from_lower(self._lower(self._width(w), bits))

    def density(self, w: arb, bits: int) -> arb:
        with working(_precision(self, w, bits)):
            c = self._width(w)

            def term(y: arb) -> arb:
                return (-y * y - (y + c) * (y + c)).exp() * self._inside(y, c) ** (self.others - 1)

            total = self._rule(bits).peaked(term, self._centre(c))
            return total * self._width(_ONE) * self._ways * self.others / arb.pi()

    @property
    def _ways(self) -> int:
        """Any of the variables of a range may be the least, which is the pivot."""
        return self.sides if self.control else self.others + 1

    def _rule(self, bits: int) -> Rule:
        return shift_rule(2 * self.others + 2, bits)

    def _width(self, w: arb) -> arb:
        return w if self.control else w / arb(2).sqrt()

    def _centre(self, c: arb) -> arb:
        return -c / 2 if c.mid() > 0 else -c * self.others / (self.others + 1)

    def _inside(self, y: arb, c: arb) -> arb:
        if self.signed:
            return _normal(y + c).lower
        low = y - c if self.control else y
        if c < power_of_two(-ctx.prec // 2):
            # The mean value theorem serves where a difference of tails would cancel.
            between = low.union(y + c)
            return (-between * between).exp() * c * self.sides / arb.const_sqrt_pi()
        return _difference(_normal(low), _normal(y + c))

    def _lower(self, c: arb, bits: int) -> arb:
        def term(y: arb) -> arb:
            return (-y * y).exp() * self._inside(y, c) ** self.others

        total = self._rule(bits).peaked(term, arb(0) if self.sides == 2 else self._centre(c))
        return total * (1 if self.control else self._ways) / arb.const_sqrt_pi()

    def _upper(self, c: arb, bits: int) -> arb:
        """Sum over which of the others is the first to escape, and by symmetry let it be upwards.

        With B the chance of being allowed at all and s the share of that which escapes, those
        before it are inside and those after it are free: B**(m - 1) (1 - (1 - s)**m)/s in all.
        The last factor is between 1 and m, and the others are log-concave.
        """
        m = self.others

        def term(y: arb) -> arb:
            escape = share = _normal(y + c).upper
            weight = (-y * y).exp()
            if not self.control:
                allowed = _normal(y).upper
                share, weight = escape / allowed, weight * allowed ** (m - 1)
            elif self.sides == 2:
                share = escape + _normal(y - c).lower
            lost = -((-share).log1p() * m).expm1() if share < 0.5 else 1 - _power(1 - share, m)
            return weight * escape * lost / share

        total = self._rule(bits).peaked(term, self._centre(c), slack=m)
        return total * self._ways / arb.const_sqrt_pi()


def interpolated(shape: Contrasts, density: bool, w: arb, bits: int) -> arb:
    """Enclose a signed W's cdf or density near 0, where a long tail of S needs it very often.

    Moving w by iy moves only the control, so either is at most exp(y²) in size. By Cauchy's
    estimate on a circle of radius R, its nth derivative over n! is at most exp(R²)/R**n.
    """
    nodes, weights = _chebyshev(shape, density, bits)
    gaps, n = [w - node for node in nodes], len(nodes)
    total = sum((weight / gap for weight, gap in zip(weights, gaps, strict=True)), arb(0))
    rest = arb(0, (2 * arb.const_e() / n) ** (n / 2))  # At R² = n/2.
    return (total + rest) * math.prod(gaps, start=_ONE)


@lru_cache(maxsize=256)
def _chebyshev(shape: Contrasts, density: bool, bits: int) -> tuple[list[arb], list[arb]]:
    """The nodes, and the weights of Lagrange's formula with the values there."""
    n = next(n for n in count(2, 2) if n * (2.27 + math.log2(n / 2) / 2) > bits + 16)
    with working(bits + 32):
        nodes = [arb(CENTRAL * math.cos(math.pi * (j + 0.5) / n)) for j in range(n)]
        return nodes, [
            (shape.density(a, bits + 8) if density else shape.tails(a, bits + 8).lower)
            / math.prod((a - b for b in nodes if b is not a), start=_ONE)
            for a in nodes
        ]


def _precision(shape: Contrasts, w: arb, bits: int) -> int:
    """A narrow window loses bits to cancellation, and a wide one to its square."""
    size, base = magnitude(w), bits + shape.others.bit_length() + 20
    return base + (2 * size if size > 0 else 0 if shape.signed else min(-size, base))


def _normal(y: arb) -> Tails:
    size = abs(y)
    # Far out, Arb's erfc of a ball that is not a point loses bits.
    outer = size.erfc() / 2 if not size > 256 else scaled_tail(y * y) * (-y * y).exp()
    return Tails(outer, 1 - outer) if y < 0 else Tails(1 - outer, outer) if y > 0 else _central(y)


def _central(y: arb) -> Tails:
    return from_lower((-y).erfc() / 2)


def _difference(low: Tails, high: Tails) -> arb:
    return low.upper - high.upper if low.upper < 0.5 else high.lower - low.lower


def _power(base: arb, order: int) -> arb:
    """Arb has no power of a ball that holds 0."""
    return base**order if base > 0 else arb(0).union(base.abs_upper() ** order)
