"""W / S, where W is one of `Contrasts` and S is an independent root mean square on df.

A tail at x is the integral over u = log w of W's tail at w, times the density of log S at
log(w / x). W is a chi variable on m degrees of freedom times an independent factor, so
`quadrature.scale_rule` applies with m + df. The nodes do not move with x: a search for a quantile,
or a table, computes each inner integral once.
"""

from collections.abc import Callable
from functools import lru_cache

from flint import arb, ctx, fmpq

from exactstats.errors import PrecisionError
from exactstats.proved.kernels.contrasts import CENTRAL, Contrasts, interpolated
from exactstats.proved.kernels.quadrature import Rule, geometric_rest, scale_rule
from exactstats.proved.kernels.tails import Tails, from_lower, guard_bits, log_odds
from exactstats.proved.laws.base import Continuous
from exactstats.proved.laws.infinite_freedom import student, variance_ratio
from exactstats.proved.order_statistics import rankit
from exactstats.proved.precision import afford, magnitude, power_of_two, raised, working
from exactstats.proved.quantity import ONE, ZERO, Enclosure, Quantity, Value, enclosed, one_call
from exactstats.proved.rationals import Closed
from exactstats.proved.roots import Root

MAX_GROUPS = 10_000
_LOWER, _UPPER, _DENSITY = range(3)


@lru_cache(maxsize=2**16)
def _at_node(shape: Contrasts, density: bool, sign: int, u: tuple[int, int], bits: int) -> Tails:
    with working(bits + 32 + 3 * int(max(0.0, float(arb(u))))):
        w = sign * arb(u).exp()
        if shape.signed and abs(w) < CENTRAL:
            return from_lower(interpolated(shape, density, w, bits))
    return Tails(shape.density(w, bits), arb(0)) if density else shape.tails(w, bits)


class _Mixture:
    """Integrals over u of a tail or the density of W at `sign` exp(u), times weights."""

    def __init__(self, shape: Contrasts, sign: int) -> None:
        self._shape, self._sign = shape, sign
        self._paid: set[object] = set()

    def _value(self, part: int, rule: Rule, place: int, w: arb) -> arb:
        key = part == _DENSITY, self._sign, (place * rule.name[0], rule.name[1]), rule.bits
        if key not in self._paid:  # Paid for whether cached or not, so that refusals repeat.
            central = self._shape.signed and w < CENTRAL
            afford(rule.bits if central else self._shape.steps(w, rule.bits))
            self._paid.add(key)
        return _at_node(self._shape, *key)[part % 2]

    def _limits(self, part: int) -> tuple[fmpq, fmpq]:
        """A tail's limits at w = 0 and at infinity."""
        below = fmpq(self._shape.signed, self._shape.others + 1), fmpq(self._sign > 0)
        return below if part == _LOWER else (1 - below[0], 1 - below[1])

    def integral(
        self, part: int, rule: Rule, power: fmpq, fall: arb, constant: arb, start: arb
    ) -> arb:
        """The weight is exp(constant - fall w²) w**power."""
        found: dict[int, tuple[arb, arb, arb]] = {}
        sure = [way for way, limit in zip((-1, 1), self._limits(part), strict=True) if limit == 1]
        first, flat = rule.nearest(start.log()), 1 - power_of_two(4 - rule.bits)

        def term(place: int) -> arb:
            afford(30)
            u, way = place * rule.step, 1 if place > first else -1
            w, before = u.exp(), found.get(place - way)
            if part != _DENSITY and way in sure and before and before[0] > flat:
                value = before[0].union(1)  # A tail that rises towards 1.
            else:
                value = self._value(part, rule, place, w)
            square = fall * w * w
            found[place] = value, square, (constant + power * u - square).exp()
            return value * found[place][2]

        def rest(place: int, way: int, last: arb, small: arb) -> arb | None:
            (value, square, weight), stride = found[place], way * rule.step
            if way < 0 and part != _DENSITY and square < 0.5:
                # The weights go on as a power of w, but for a factor between 1 and exp(square).
                weights = weight / (power * rule.step).expm1() * square.exp().union(1)
                if (beyond := weights * value.union(self._limits(part)[0])).rad() <= small:
                    return beyond
            if not last.mid() < small:
                return None
            # The value is log-concave in w, so it stays under exp(s w) for the slope s of its last
            # chord. `pull` is s w. Leftwards a positive s is replaced by 0, and rightwards the
            # product has begun to fall. Either way the bound is log-concave in u from here on.
            pull = (value / found[place - way][0]).log() / -(-stride).expm1()
            pull = pull.min(arb(0)) if way < 0 else pull
            return geometric_rest(last, (stride * (pull + power - 2 * square)).exp())

        return rule.relative(rule.total(term, first, rest))


def deviation_of_range(k: int) -> Value:
    """Define the standard deviation of the range of k standard normal variables."""
    shape = contrasts(k - 1)

    def enclose() -> Enclosure:
        # The factor w² counts as two more degrees of freedom.
        rule, zero = scale_rule(fmpq(k + 1), ctx.prec), arb(0)
        with raised(16):
            mixture = _Mixture(shape, 1)
            square = mixture.integral(_DENSITY, rule, fmpq(3), zero, zero, arb(shape.middle))
            return Enclosure((square - 4 * enclosed(rankit(k, k)).total() ** 2).sqrt())

    return one_call(Quantity(enclose))


def contrasts(others: int, control: bool = False, sides: int = 1) -> Contrasts:
    if others + (not control) > MAX_GROUPS:
        raise PrecisionError(f"the number of groups is past the limit of {MAX_GROUPS:,}")
    return Contrasts(others, control, sides)


def _bits() -> int:
    """The accuracy to aim for. Few values are used, so that the inner integrals are shared."""
    return max(ctx.prec - 9, 0) // 8 * 8 + 2


class Studentized(Continuous):
    def __init__(self, shape: Contrasts, df: fmpq | float) -> None:
        self._shape, self._df = shape, df
        self._guard = 0 if isinstance(df, float) else guard_bits(df)
        self._mixtures = {sign: _Mixture(shape, sign) for sign in (-1, 1)}
        self._at_zero = fmpq(shape.signed, shape.others + 1)
        self.low = None if shape.signed else ZERO

    def _room(self, x: arb | fmpq) -> working:
        size = magnitude(x)
        return raised(self._guard + 8 + (2 * size if size > 0 else size.bit_length()))

    def _mixed(self, part: int, x: arb, bits: int) -> arb:
        shape, df, sign, size = self._shape, self._df, 1 if x > 0 else -1, abs(x)
        assert isinstance(df, fmpq)
        power, half = df + (part == _DENSITY), arb(df / 2)
        constant = arb.const_log2() + half * half.log() - half.lgamma() - power * size.log()
        if sign > 0 and (part == _LOWER or (part == _DENSITY and x.mid() < shape.middle)):
            start = (size * arb(1 + shape.others / df).sqrt()).min(arb(shape.middle))
            start = start.max(size) if df > 1 else start
        else:
            falls = 1 / shape.variance(sign) if sign > 0 or part != _UPPER else 0
            start = (max(power, ONE) / (max(df, ONE) / size**2 + falls)).sqrt()
        rule = scale_rule(df + shape.others, bits)
        return self._mixtures[sign].integral(part, rule, power, half / size**2, constant, start)

    def _tails(self, x: arb, bits: int) -> Tails:
        if isinstance(self._df, float):
            afford(self._shape.steps(x, bits))
            return self._shape.tails(x, bits)
        part = _UPPER if x.mid() > self._shape.middle else _LOWER
        tail = self._mixed(part, x, bits)
        other = 1 - tail if not tail > 0.99 else self._mixed(1 - part, x, bits)
        return Tails(other, tail) if part == _UPPER else Tails(tail, other)

    def _density(self, x: arb, bits: int) -> arb:
        if not (isinstance(self._df, float) or x.is_zero()):
            return self._mixed(_DENSITY, x, bits)
        afford(self._shape.steps(x, bits))
        return self._shape.density(x, bits) * self._mean_of_s()

    def _mean_of_s(self) -> arb:
        if isinstance(self._df, float):
            return arb(1)
        half = arb(self._df / 2)
        return ((half + 0.5).lgamma() - half.lgamma()).exp() / half.sqrt()

    def tails(self, x: fmpq) -> Tails:
        if not x:
            return from_lower(arb(self._at_zero))
        bits = _bits()
        with self._room(x):
            return self._tails(arb(x), bits)

    def log_density(self, x: fmpq) -> Enclosure:
        bits = _bits()
        with self._room(x):
            return Enclosure(self._density(arb(x), bits).log())

    def density_at_end(self, upper: bool) -> fmpq | None:
        return ZERO if self._shape.others > 1 else None

    def exact_tail(self, x: fmpq, upper: bool) -> Closed | None:
        shape = self._shape
        if not x:
            return Closed(1 - self._at_zero if upper else self._at_zero)
        if shape.others > 1:
            return None
        if shape.signed:
            return student(self._df).exact_tail(x, upper)
        return variance_ratio(ONE, self._df).exact_tail(x * x / (2 - shape.control), upper)

    def exact_quantile(self, below: fmpq) -> fmpq | None:
        return ZERO if below == self._at_zero else None

    def quantile(self, below: fmpq) -> Callable[[], Enclosure]:
        if below == self._at_zero:
            return lambda: Enclosure(arb(0))
        sign = 1 if below > self._at_zero else -1

        def residual(u: arb) -> tuple[arb, arb]:
            bits = _bits()
            with self._room(u.exp()):
                size = u.exp()
                density = self._density(sign * size, max(bits // 16 * 8 + 2, 34))
                miss, slope = self._tails(sign * size, bits).residual(below, density * size)
            return sign * miss, slope.mid()

        with working(64):
            reach = arb(2**62)
            root = Root(residual, -reach, reach, self._start(below, sign).log(), extra=-8)
        return lambda: Enclosure(sign * root.enclose().exp())

    def _start(self, below: fmpq, sign: int) -> arb:
        """A guess at the size of a quantile, from how its tail falls."""
        shape, df = self._shape, self._df
        odds = log_odds(below) if sign > 0 else -log_odds(below) - arb(shape.others).log()
        if sign > 0 and not odds > 0:
            return shape.middle * (odds / shape.others).exp().max(arb(0.1 * shape.signed))
        square = 2 * abs(odds)
        if not isinstance(df, float):
            square = df * (square / df).expm1()
        return (shape.middle**2 * (sign > 0) + 0.01 + shape.variance(sign) * square).sqrt()
