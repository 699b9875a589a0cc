"""The studentized range and Dunnett's t, as double integrals by the trapezoidal rule.

The outer step is halved until the sum holds still. The inner integral takes thousands of error
functions, so it is done in gmpy2's floats, and they come from stored Taylor series.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import gmpy2
from gmpy2 import mpfr, mpq

from exactstats.catalog import Family
from exactstats.errors import PrecisionError
from exactstats.multiprecision import values as v
from exactstats.multiprecision.context import Real, mp, spend
from exactstats.multiprecision.laws import Continuous
from exactstats.multiprecision.quadrature import over_logs
from exactstats.multiprecision.values import ZERO, Near, Value, near

_SLACK = 30
"""The bits of the working precision that the integrals do not try for."""


def _aim() -> int:
    return max(int(mp.prec) - _SLACK, 36)


def _middle(name: str, k: int) -> float:
    extreme = math.sqrt(2 * math.log(k + 1))
    return 2 * extreme - 1.5 if name == "studentized_range" else extreme - 0.8


@lru_cache(maxsize=4096)
def _scaled_tail(place: int, bits: int) -> list[Any]:
    """The Taylor series of exp(y²) erfc(y)/2 over a 32nd of a unit, highest power first."""
    spend(60 + bits**1.5 / 10)
    with gmpy2.context(precision=bits + 32):
        y = mpfr(place + 0.5) / 32
        terms = [gmpy2.exp(y * y) * gmpy2.erfc(y) / 2]
        terms.append(2 * y * terms[0] - gmpy2.rec_sqrt(gmpy2.const_pi()))
        while abs(terms[-1]) > terms[0] * mpfr(2) ** (6 * len(terms) - 6 - bits):
            terms.append(2 * (y * terms[-1] + terms[-2]) / len(terms))
        return terms[::-1]


def _integrand(name: str, k: int, part: str, c: Any) -> Callable[[Any], Any]:
    """At y = z/√2 for the pivot z, and without its density. The window's width is c in y."""

    bits = gmpy2.get_context().precision

    def above(y: Any) -> Any:
        if not 0 <= y < 64:
            return 1 - above(-y) if y < 0 else gmpy2.erfc(y) / 2
        place = int(y * 32)
        offset, total = y - (place + 0.5) / 32, 0
        for coefficient in _scaled_tail(place, bits // 32 * 32 + 32):
            total = total * offset + coefficient
        return total * gmpy2.exp(-y * y)

    def term(y: Any) -> Any:
        # `count` variables are drawn from a mass of `whole`, of which `out` is outside the window.
        if name == "studentized_range":
            count, ways, whole, out = k - 1, k, above(y), above(y + c)
            inside = whole - out if y + c > -1 else above(-y - c) - above(-y)
        elif name == "dunnett":
            count, ways, whole, far, close = k, 1, 1, above(c + abs(y)), above(c - abs(y))
            out, inside = far + close, (1 - close if close < 0.5 else above(abs(y) - c)) - far
        else:
            count, ways, whole, out = k, 1, 1, above(y + c)
            inside = 1 - out if out < 0.5 else above(-y - c)
        if part == "pdf":
            edges = 2 if name == "dunnett" else 1
            return ways * edges * count * gmpy2.exp(-((y + c) ** 2)) * inside ** (count - 1)
        if part == "cdf":
            return ways * inside**count
        return -ways * whole**count * gmpy2.expm1(count * gmpy2.log1p(-min(out / whole, 1)))

    return term


@lru_cache(maxsize=2**14)
def _unstudentized(name: str, k: int, part: str, w: Real, bits: int) -> Real:
    """The density or a tail on infinite degrees of freedom."""
    if part != "pdf" and (part == "sf") != (w > _middle(name, k)):
        return 1 - _unstudentized(name, k, "cdf" if part == "sf" else "sf", w, bits)
    if abs(w) > 2e4:
        raise PrecisionError("the tail is past the limit of MPFR's exponents")
    size = int(mp.mag(w)) if w else 0
    extra = 20 + (2 * size if size > 0 else 0 if name == "dunnett_one_sided" else -size)
    with gmpy2.context(precision=bits + extra):
        c = mpfr(w._mpf_[1]) * mpfr(2) ** int(w._mpf_[2]) * (-1) ** (w < 0)
        unit = gmpy2.rec_sqrt(2) if name == "studentized_range" else mpfr(1)
        term, step = _integrand(name, k, part, c * unit), math.pi / math.sqrt(0.7 * bits * (k + 1))
        centre = -c * unit * (0.5 if c > 0 else k / (k + 1))
        folded = name == "dunnett" and part != "pdf"  # Then the integrand is even.
        centre = mpfr(0) if folded and part == "cdf" else centre
        start, total, small = int(centre / step), mpfr(0), mpfr(2) ** -bits
        for way, place in ((-1, start), (1, start + 1)):
            while not (folded and place > 0):
                spend(8 + (bits + extra) ** 1.5 / 100)
                y = place * mpfr(step)
                total += (last := gmpy2.exp(-y * y) * term(y) * (2 if folded and place else 1))
                if not last > total * small:
                    break
                place += way
        total *= step / gmpy2.sqrt(gmpy2.const_pi())
        total *= unit / gmpy2.sqrt(gmpy2.const_pi()) if part == "pdf" else 1
        return mp.mpf(tuple(map(int, total.as_mantissa_exp())))


def deviation_of_range(k: int) -> Value:
    bits = _aim()

    def moment(order: int) -> Real:
        def f(u: Real) -> Real:
            if u < -bits:
                return mp.zero
            density = _unstudentized("studentized_range", k, "pdf", mp.exp(u), bits)
            return density * mp.exp(u * (order + 1))

        return over_logs(f, -3, mp.one, mp.mpf(0.25), bits)

    return v.rounded(mp.sqrt(moment(2) - moment(1) ** 2), 8 - bits)


class Studentized(Continuous):
    def __init__(self, family: Family, k: Value, df: Value) -> None:
        super().__init__(family, {"k": k, "df": df})
        self._k, self._df = int(v.floor(k)), df
        self._name, self._signed = family.name, family.name == "dunnett_one_sided"
        self._others = self._k - (family.name == "studentized_range")

    def density(self, x: Value) -> Value:
        if isinstance(x, float) or (not self._signed and v.sign(x) < (self._others > 1)):
            return ZERO
        return self._value("pdf", x)

    def _inner_tail(self, x: Value, upper: bool) -> Value:
        if x == 0:
            return mpq(self._k if upper else 1, self._k + 1)
        return self._value("sf" if upper else "cdf", x)

    def _value(self, part: str, x: Value) -> Near:
        bits, point = _aim(), near(x)
        size = max(point.size, 0) if x != 0 else 0
        freedom = 0 if isinstance(self._df, float) else max(near(self._df).size, 0)
        with mp.extraprec(freedom + 2 * min(size, 16) + 16):
            w = near(x).value
            if isinstance(self._df, float):
                value = _unstudentized(self._name, self._k, part, w, bits)
            else:
                value = self._mixed(part, w, near(self._df).value, bits)
        # A tail is at most as sensitive to its arguments as its logarithm is large, or as k is.
        steep = abs(int(mp.mag(value))).bit_length() + self._k.bit_length()
        known = (each.accuracy - steep for each in (x, self._df) if isinstance(each, Near))
        return v.rounded(+value, int(mp.mag(value)) - min([bits - 4, *known]))

    def _mixed(self, part: str, x: Real, df: Real, bits: int) -> Real:
        name, k, power = self._name, self._k, df + (part == "pdf")
        constant = mp.log(2) + df / 2 * mp.log(df / 2) - mp.loggamma(df / 2)
        if not x:
            mean = mp.exp(mp.loggamma((df + 1) / 2) - mp.loggamma(df / 2)) / mp.sqrt(df / 2)
            return _unstudentized(name, k, part, x, bits) * mean
        scale, sign, middle = mp.log(abs(x)), mp.sign(x), _middle(name, k)
        least, at_zero = int(min(scale, 0)) - 4, mp.mpf(self._signed) / (k + 1)

        def f(u: Real) -> Real:
            spend(60)
            weight = mp.exp(constant + power * (u - scale) - df / 2 * mp.exp(2 * (u - scale)))
            if u < least - bits:
                return weight * {"pdf": 0, "cdf": at_zero, "sf": 1 - at_zero}[part]
            return weight * _unstudentized(name, k, part, sign * mp.exp(u), bits)

        falls = (part != "cdf" and x > middle) or (part != "sf" and x < 0)
        spread = 2 if name == "studentized_range" else 1 if x > 0 else (k + 1) / (2 * k)
        peak = -mp.log(1 / x**2 + 1 / (spread * max(df, 1))) / 2 if falls else scale
        return over_logs(f, least, peak, 1 / mp.sqrt(2 * df + k + 8), bits)
