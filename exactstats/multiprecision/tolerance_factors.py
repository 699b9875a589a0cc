"""Normal tolerance factors, each the root of an integral that gives the confidence."""

import math
from functools import cache

from gmpy2 import mpq

from exactstats.multiprecision import values as v
from exactstats.multiprecision.arithmetic import MPMATH
from exactstats.multiprecision.context import Real, mp, spend
from exactstats.multiprecision.quadrature import over_logs, trapezoidal
from exactstats.multiprecision.roots import solve
from exactstats.multiprecision.values import HALF, ONE, ZERO, Near, Value, near


def one_sided(n: Value, coverage: Value, confidence: Value) -> Value:
    """Integrate over the log of s. This is far quicker than the series for a noncentral t."""
    covers = near(confidence).value < 0.5
    level = confidence if covers else v.subtract(ONE, confidence)

    def chance(k: Value) -> Value:
        if k == 0 and coverage == HALF:
            return HALF
        bits, deviate = max(mp.prec - 30, 36), near(MPMATH.word("ndtri")(coverage))
        with mp.extraprec(v.height(n)):
            half, root, factor = (near(n).value - 1) / 2, mp.sqrt(near(n).value), near(k).value
            constant = mp.log(2) + half * mp.log(half) - mp.loggamma(half)

            def term(u: Real) -> Real:
                spend(150)
                margin = root * (factor * mp.exp(u) - deviate.value) * (1 if covers else -1)
                return mp.exp(constant + half * (2 * u - mp.exp(2 * u))) * mp.ncdf(margin)

            least = -3 - max(int(mp.mag(factor or 1)), 0)
            value = over_logs(term, least, mp.zero, 1 / root, bits)
        return _rounded(value, bits, n, k, coverage)

    return solve(chance, level, covers, -math.inf, math.inf)


def _rounded(value: Real, bits: int, n: Value, *given: Value) -> Near:
    known = (each.accuracy - v.height(n) - 6 for each in given if isinstance(each, Near))
    return v.rounded(+value, int(mp.mag(value)) - min([bits, *known]) + 4)


def two_sided(n: Value, coverage: Value, confidence: Value) -> Value:
    covers = near(confidence).value < 0.5
    level = confidence if covers else v.subtract(ONE, confidence)
    shape = v.multiply(v.subtract(n, ONE), HALF)
    tail = MPMATH.word("gammaincc" if covers else "gammainc")
    widths: dict[Real, Real] = {}

    @cache
    def half_width(z: Real, bits: int) -> Real:
        """Of the interval about z/√n that holds the coverage. Newton's steps come from below."""
        x, missed = z / mp.sqrt(near(n).value), near(v.subtract(ONE, coverage))
        r = widths.get(z) or max(central(bits), x - near(MPMATH.word("ndtri")(missed)).value)
        while True:
            spend(120)
            step = (mp.ncdf(x - r) + mp.ncdf(-x - r) - missed.value) / (
                mp.npdf(x - r) + mp.npdf(x + r)
            )
            widths[z] = r = r + step
            if abs(step) < mp.ldexp(r, -bits // 2):
                return r

    @cache
    def central(bits: int) -> Real:
        return mp.sqrt(2) * near(MPMATH.word("erfinv")(coverage)).value

    def chance(k: Value) -> Value:
        bits, scale = max(mp.prec - 30, 36), near(v.divide(shape, v.multiply(k, k))).value

        @cache
        def term(z: Real) -> Real:
            point = v.chosen(scale * half_width(z, mp.prec) ** 2)
            return mp.npdf(z) * near(tail(shape, point)).value

        value = trapezoidal(lambda z: term(abs(z)), mp.zero, mp.mpf(0.5), bits)
        return _rounded(value, bits, n, k, coverage)

    def factor(t: Value) -> Value:
        """The search starts near t = 1, where the chance is far from 0 and 1 at any n."""
        spread = v.power(t, mpq(1, math.isqrt(int(v.floor(n)))))
        return v.multiply(v.chosen(mp.mpf(float(central(53)))), spread)

    return factor(solve(lambda t: chance(factor(t)), level, covers, ZERO, math.inf))
