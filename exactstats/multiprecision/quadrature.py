"""Integrals by the double exponential rule.

This is the rule of mpmath's `quad`, which however stops at an absolute error, and places its nodes
no nearer to an end than the precision. A far tail or an infinite density needs both to be relative.
The nodes are also centred on the mass, and spaced by its width, wherever that is.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from itertools import count

from mpmath.calculus.quadrature import GaussLegendre

from exactstats.errors import PrecisionError
from exactstats.multiprecision import values as v
from exactstats.multiprecision.context import Real, Unsettled, mp, spend
from exactstats.multiprecision.values import ZERO, Near, Value, near

Density = Callable[[Value], Value]

MAX_LOG = 2**62
_GAUSS = GaussLegendre(mp)


def _offset(low: Value, high: Value, u: Real) -> Value:
    spend(25, 80)
    if isinstance(low, float) or isinstance(high, float):
        return v.chosen(mp.exp(u if isinstance(high, float) else -u))
    return v.chosen(1 / (1 + mp.exp(abs(u))))


def placed(low: Value, high: Value, u: Real, offset: Value | None = None) -> Value:
    """Map the whole line onto an interval with a finite end. Near an end, u is a log distance."""
    offset = offset or _offset(low, high, u)
    if isinstance(high, float):
        return v.add(low, offset)
    if isinstance(low, float):
        return v.subtract(high, offset)
    distance = v.multiply(v.subtract(high, low), offset)
    return v.add(low, distance) if u < 0 else v.subtract(high, distance)


@lru_cache(maxsize=8192)
def _node(t: float, bits: int) -> tuple[Real, Near]:
    spend(40, 160)
    with mp.extraprec(80):
        distance, weight = mp.sinh(t), mp.cosh(t)
    return distance, v.rounded(+weight)


def short_integral(density: Density, start: Value, stop: Value, known: Near) -> Near | None:
    """Try Gauss's rule over a step that changes a `known` integral, and the density, by little."""
    half, before = v.multiply(v.subtract(stop, start), v.HALF), None
    ends = [v.multiply(half, density(end)) for end in (start, stop)]
    if not all(v.is_clear(end) and v.sign(end) for end in ends):
        return None
    small, large = sorted(near(end).size for end in ends)
    if large > min(small + 1, known.size - 4):
        return None
    for degree in range(1, 5):
        terms = (
            v.multiply(density(v.add(start, v.multiply(half, v.chosen(t + 1)))), v.rounded(weight))
            for t, weight in _GAUSS.get_nodes(-1, 1, degree, mp.prec)
        )
        now = near(v.multiply(half, v.add(*terms)))
        if before and near(v.subtract(now, before)).size <= known.error + 4:
            return Near(now.value, max(now.error, known.error))
        before = now
    return None


class Integrand:
    """A smooth function that is not negative, on an interval with a finite end.

    As a function of the u that `placed` takes, it has a peak of about `width` at `centre`.
    """

    def __init__(self, density: Density, low: Value, high: Value) -> None:
        self._density, self._low, self._high = density, low, high
        self._finite = not (isinstance(low, float) or isinstance(high, float))
        self._at = cache(self._value)
        self.centre, self.width = self._peak()

    def _value(self, u: Real) -> Near | None:
        """The density times dx/du, but for the length of a finite interval. None stands for 0."""
        if abs(u) > MAX_LOG:
            raise PrecisionError("the density falls too slowly to integrate; give a cdf")
        with mp.workprec(max(mp.prec, u._mpf_[3])):  # Or a narrow peak would feel the rounding.
            offset = _offset(self._low, self._high, u)
        density = self._density(placed(self._low, self._high, u, offset))
        if isinstance(density, float):
            raise Unsettled("the density is infinite inside its support")
        rest = [v.subtract(v.ONE, offset)] if self._finite else []
        return near(v.multiply(density, offset, *rest)) if density != 0 else None

    def _height(self, u: Real) -> Real:
        value = self._at(u)
        return value.value if value and v.is_clear(value) else mp.zero

    def _peak(self) -> tuple[Real, Real]:
        """Climb in steps that double, and then narrow the bracket until its ends are high."""
        height = self._height
        left, middle, right = mp.mpf(-1), mp.zero, mp.one
        # The place for the nodes is the edge of a plateau, not some far and faint summit on it.
        while max(height(left), height(right)) > height(middle) * 1.1:
            if height(right) > height(left):
                left, middle, right = middle, right, right + 2 * (right - middle)
            else:
                left, middle, right = left - 2 * (middle - left), left, middle
        while 4 * min(height(left), height(right)) < height(middle):
            on_right = right - middle > middle - left
            trial = (middle + (right if on_right else left)) / 2
            if not left < trial < right or trial == middle:
                raise Unsettled("the density is too narrow for the precision")
            if height(trial) > height(middle):
                left, right = (middle, right) if on_right else (left, middle)
                middle = trial
            else:
                left, right = (left, trial) if on_right else (trial, right)
        return middle, min(mp.ldexp(1, mp.mag(right - left)), mp.mpf(2))

    def integral(self) -> Value:
        @cache
        def node(t: float) -> Near | None:
            distance, weight = _node(t, mp.prec)
            with mp.extraprec(max(mp.mag(self.centre), 0) - mp.mag(self.width) + 80):
                u = self.centre + self.width * distance
            value = self._value(u)
            return value and near(v.multiply(value, weight))

        step, before, reach = 0.25, None, {-1: 1.0, 1: 1.0}
        while True:
            terms = [first] if (first := node(0.0)) else []
            top = first.size if first else None
            for side in reach:
                for t in count(step, step):
                    if term := node(side * t):
                        terms.append(term)
                        top = term.size if top is None else max(top, term.size)
                    # A term that is lost in its own rounding error is as small as can be seen.
                    small = not term or top is None or term.size < top - mp.prec
                    if t >= reach[side] and (small or (term and not v.is_clear(term))):
                        reach[side] = t - step
                        break
            if not terms and step < 1 / 32:
                return ZERO
            now = near(v.multiply(v.add(*terms), v.chosen(step * self.width))) if terms else None
            if now and before:
                # Each halving about doubles the digits, unless the density has a corner.
                change = near(v.subtract(now, before)).size
                if change <= now.error + max(4, now.accuracy // 3):
                    length = v.subtract(self._high, self._low) if self._finite else v.ONE
                    return v.multiply(length, Near(now.value, now.error + 4))
            before, step = now, step / 2


def trapezoidal(f: Callable[[Real], Real], centre: Real, width: Real, bits: int) -> Real:
    """Integrate a smooth function with one peak, and quickly falling tails, over the whole line.

    The nodes are multiples of a power of two, so that integrals can share them.
    """
    at, step, before = cache(f), mp.ldexp(1, mp.mag(width) - 1), mp.inf
    while True:
        start = mp.nint(centre / step) * step
        total = at(start)
        for stride in (-step, step):
            t = start
            while abs(last := at(t := t + stride)) > mp.ldexp(abs(total), -bits):
                spend(12)
                total += last
        # Each halving about doubles the bits.
        if abs(total * step - before) <= mp.ldexp(abs(total * step), -bits * 5 // 8):
            return total * step
        before, step = total * step, step / 2


def over_logs(f: Callable[[Real], Real], least: int, peak: Real, width: Real, bits: int) -> Real:
    """Integrate over u. Below `least`, where only a power of exp(u) is left, the nodes thin out."""

    def mapped(t: Real) -> Real:
        stretch = mp.exp(least - t)
        return f(t - stretch) * (1 + stretch)

    return trapezoidal(mapped, peak + mp.exp(least - peak), width, bits)
