"""The mean of a normal order statistic, by the trapezoidal rule with a proved error.

The density of the ith least of n is p = C φ Φ**(i-1) (1 - Φ)**(n-i), which is entire. Integrating φ
along a horizontal line gives |Φ(x + iy)| <= exp(y²/2) Φ(x), and the same holds for 1 - Φ and for φ.
So |p(x + iy)| <= exp(n y²/2) p(x), and on every line with |y| <= a the integral of |z p(z)| is at
most M = exp(n a²/2) (E|X| + a), where E|X| <= sqrt(n) because the n mean squares add up to n. That
is what `quadrature.shift_rule` needs.

The step depends only on n and the precision, so all the ranks of a sample share their nodes.
"""

import math
from functools import lru_cache
from statistics import NormalDist

from flint import arb, ctx

from exactstats.errors import DomainError, PrecisionError
from exactstats.proved.kernels.quadrature import shift_rule
from exactstats.proved.precision import afford, power_of_two, working
from exactstats.proved.quantity import ZERO, Enclosure, Quantity, Value

MAX_SAMPLE = 10**15
_KEPT_NODES = 20_000


@lru_cache(maxsize=2**15)
def rankit(i: int, n: int) -> Value:
    """Define the mean of the ith least of n standard normal variables."""
    if not 1 <= i <= n:
        raise DomainError(f"i must be from 1 to n, not {i}")
    if 2 * i == n + 1:
        return ZERO
    if n > MAX_SAMPLE:
        raise PrecisionError("n is past the limit of 1e15")
    if 2 * i > n:
        mirror = rankit(n + 1 - i, n)
        assert isinstance(mirror, Quantity)
        return Quantity(lambda: Enclosure(-mirror.enclose().ball))
    known_bits, known = 0, arb.nan()

    def enclose() -> Enclosure:
        nonlocal known_bits, known
        if ctx.prec > known_bits:
            known, known_bits = _mean(i, n, ctx.prec), ctx.prec
        return Enclosure(known)

    return Quantity(enclose)


class _Rule:
    """The trapezoidal rule for samples of n, in error by about 2**-bits."""

    def __init__(self, n: int, bits: int) -> None:
        rule = shift_rule(n, bits + n.bit_length() + 2)
        self.step, self.spacing = rule.step, float(rule.step)
        self.error = rule.error * (arb(n).sqrt() + rule.reach)
        self._nodes: dict[int, tuple[arb, arb, arb]] = {}

    def logs(self, place: int) -> tuple[arb, arb, arb]:
        """Give log Φ, log(1 - Φ) and -x²/2 at the node x = place × step."""
        node = self._nodes.get(abs(place))
        if node is None:
            scaled = abs(place) * self.step / arb(2).sqrt()
            beyond = scaled.erfc() / 2
            node = (-beyond).log1p(), beyond.log(), -scaled * scaled
            if len(self._nodes) < _KEPT_NODES:
                self._nodes[abs(place)] = node
        return node if place >= 0 else (node[1], node[0], node[2])


_rule = lru_cache(maxsize=4)(_Rule)


def _mean(i: int, n: int, wanted: int) -> arb:
    # The least rankit is about 1 / n, and the logarithms that cancel are about n log n.
    bits = wanted + n.bit_length() + 2
    with working(bits + n.bit_length() + 16):
        rule, below, above = _rule(n, bits), i - 1, n - i
        centre = NormalDist().inv_cdf((i - 0.375) / (n + 0.25))
        afford(int(_span(i, n, centre, bits) / rule.spacing) * (40 + bits // 4))
        constant = arb(n + 1).lgamma() - arb(i).lgamma() - arb(above + 1).lgamma()
        constant += (rule.step / (2 * arb.pi()).sqrt()).log()

        def mass(place: int) -> arb:
            lower, upper, square = rule.logs(place)
            return (constant + square + lower * below + upper * above).exp()

        start, negligible = round(centre / rule.spacing), power_of_two(-bits - 4)
        first = mass(start)
        total = first * start
        for direction in (-1, 1):
            place, last = start + direction, first
            while not (term := mass(place)).mid() < negligible:
                total += term * place
                place, last = place + direction, term
            # p is log-concave, so from here on each term is at most this share of the one before.
            ratio = term / last
            if not ratio < 1:
                return arb.nan()
            total += arb(0, (term * (abs(place) + ratio / (1 - ratio)) / (1 - ratio)).upper())
        return total * rule.step + rule.error


def _span(i: int, n: int, centre: float, bits: int) -> float:
    """Estimate the width over which the density is above 2**-bits, to foresee the work."""
    spread = math.sqrt(i) / (n * NormalDist().pdf(centre))
    return 2 * math.sqrt(1.4 * bits) * min(1.0, 1.5 * spread)
