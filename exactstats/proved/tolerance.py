"""The exact factor k of a two-sided normal tolerance interval, mean ± k s.

Let r(x) be the half-width at which an interval about x holds the coverage. The confidence is the
integral over z of φ(z) P(χ² > df r(z/√n)²/k²), on df = n - 1.

The trapezoidal rule needs r off the real line. It obeys r' = tanh(x r), and r0 <= r <= r0 + x for
x >= 0. Go up from such an x by y <= a = 0.88/(4.2/r0 + 1.32 r0), so that a <= 0.21 r0, a² < 0.04.
While |r'| <= 1.25, write (x + iy) r = ξ + iη. If x r0 >= 1.83 then ξ > 1.29, and |tanh| <= coth ξ
< 1.17. If not, |η| <= a (2.25 x + r0 + 1.25 a) < 0.88, and |tanh| <= max(1, tan η) < 1.21. So
|r'| never reaches 1.25: r is holomorphic in the strip, and stays within 1.25 a of its value at x.
With t the tangent of its greatest angle, either tail of χ² is then at most ((1 + t²)/(1 - t²)) to
the power df/2 in size.
"""

from functools import lru_cache

from flint import arb, ctx, fmpq

from exactstats.proved.kernels.incomplete_gamma import IncompleteGamma
from exactstats.proved.kernels.quadrature import Rule, geometric_rest
from exactstats.proved.kernels.tails import guard_bits
from exactstats.proved.laws.gammas import Gamma
from exactstats.proved.laws.normal import Normal
from exactstats.proved.precision import (
    afford,
    check_affordable,
    magnitude,
    power_of_two,
    raised,
    working,
)
from exactstats.proved.quantity import HALF, Enclosure, Quantity, Value, one_call
from exactstats.proved.roots import Root


def _half_width(x: arb, coverage: fmpq, guess: arb) -> arb:
    root, near = arb(2).sqrt(), power_of_two(-ctx.prec // 2)

    def excess(r: arb) -> arb:
        return (1 - coverage) - (((r - x) / root).erfc() + ((r + x) / root).erfc()) / 2

    def slope(r: arb) -> arb:
        heights = (-(r - x) * (r - x) / 2).exp() + (-(r + x) * (r + x) / 2).exp()
        return heights / (root * arb.const_sqrt_pi())

    for _ in range(40):
        miss = excess(guess)
        ball = guess + arb(0, guess * near)
        # By the mean value theorem, the root is here if this lies within the ball.
        if ball.contains(nearer := guess - miss / slope(ball)):
            return nearer
        guess = nearer.mid()
    return arb.nan()


class _Widths:
    """The rule for one n and coverage, and r² at its nodes."""

    def __init__(self, n: fmpq, coverage: fmpq, bits: int) -> None:
        self._n, self._coverage = n, coverage
        self._found = [least := Normal().quantile((1 + coverage) / 2)().total()]
        strip = 0.88 / (4.2 / least + 1.32 * least)
        best = (1.4 * bits / (1 + 3 / (least * least))).sqrt()
        reach = (strip * arb(n).sqrt()).min(best).lower()
        moved = 1.25 * reach / arb(n).sqrt()
        square = (moved / (least - moved)) ** 2
        self.rule = Rule(reach, reach * reach / 2 + (n - 1) * square.atanh(), bits)

    def square(self, place: int) -> arb:
        found = self._found
        while len(found) <= place:
            x = len(found) * self.rule.step / arb(self._n).sqrt()
            guess = 2 * found[-1] - found[-2] if len(found) > 1 else found[0]
            found.append(_half_width(x, self._coverage, guess.mid()))
        return found[place] * found[place]


@lru_cache(maxsize=16)
def _widths(n: fmpq, coverage: fmpq, bits: int, precision: int) -> _Widths:
    return _Widths(n, coverage, bits)


def chance(n: fmpq, coverage: fmpq, u: arb, covers: bool, bits: int) -> tuple[arb, arb]:
    """Enclose the chance that the factor exp(u) `covers`, or fails to, to within about 2**-bits.

    An estimate of the size of its slope in u comes with it.
    """
    shape, size = (n - 1) / 2, guard_bits(n, coverage) + bits
    with working(size):
        widths, gamma = _widths(n, coverage, bits, size), IncompleteGamma(shape)
        rule, scale, unit = widths.rule, shape * (-2 * u).exp(), 1 / (2 * arb.pi()).sqrt()
        check_affordable(int(float((2 * bits / rule.step**2).sqrt().min(arb(1e30)))) * 4 * size)
        constant, terms, slopes = arb(shape).lgamma(), dict[int, arb](), list[arb]()

        def weight(place: int) -> arb:
            return (-((place * rule.step) ** 2) / 2).exp() * unit

        def term(place: int) -> arb:
            if (place := abs(place)) not in terms:
                afford(2 * size + 6 * min(int(n.floor().isqrt()), 500))
                point = scale * widths.square(place)
                terms[place] = weight(place) * gamma.tails(point)[covers]
                density = (shape * point.log() - point - constant).exp()
                slopes.append(weight(place) * density * (4 if place else 2))
            return terms[place]

        def rest(place: int, way: int, last: arb, small: arb) -> arb | None:
            return geometric_rest(weight(place), (-abs(place) * rule.step**2).exp())

        return rule.total(term, 0, rest) + rule.error, (sum(slopes, arb(0)) * rule.step).mid()


def two_sided(n: fmpq, coverage: fmpq, confidence: fmpq) -> Value:
    covers = confidence < HALF
    level = confidence if covers else 1 - confidence

    def residual(u: arb) -> tuple[arb, arb]:
        found, slope = chance(n, coverage, u, covers, (ctx.prec - magnitude(level)) // 16 * 16)
        with raised(16):
            miss = (found / level).log()
            return miss if covers else -miss, (slope / found).mid()

    def start() -> arb:
        """Howe's approximation."""
        width = Normal().quantile((1 + coverage) / 2)().total()
        spread = Gamma((n - 1) / 2, unit=2 / (n - 1)).quantile(1 - confidence)().total()
        return (width * ((1 + 1 / n) / spread).sqrt()).log()

    with working(64 + guard_bits(n)):
        root = Root(residual, arb(-(2**20)), arb(2**20), start(), extra=guard_bits(n) // 2)
    return one_call(Quantity(lambda: Enclosure(root.enclose().exp())))
