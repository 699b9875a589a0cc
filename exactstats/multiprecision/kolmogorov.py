"""The statistics of Kolmogorov and Smirnov, by the formulas of `functions.kolmogorov`.

With t = n x, the two-sided recurrence says that the cdf is n!/n**n times the coefficient of z**n in
W(t)**2 / W(2t), where W(s) is the sum of (j - s)**j z**j / j! over j < s. The long sums run in
gmpy2's floats and integers, which are many times as fast as mpmath's.
"""

import math
from collections.abc import Callable
from itertools import count
from typing import Any

import gmpy2
from gmpy2 import mpfr, mpq, mpz

from exactstats.catalog import FAMILIES
from exactstats.multiprecision import values as v
from exactstats.multiprecision.arithmetic import MPMATH
from exactstats.multiprecision.context import foresee, mp, spend
from exactstats.multiprecision.laws import Continuous
from exactstats.multiprecision.values import HALF, ONE, ZERO, Near, Rational, Value


class _Statistic(Continuous):
    def _part(self, key: str, x: Value) -> Value:
        """The "pdf", "cdf" or "sf", inside the support."""
        raise NotImplementedError

    def _at_end(self, upper: bool) -> Value:
        return ZERO

    def density(self, x: Value) -> Value:
        if isinstance(x, float):
            return ZERO
        below, above = v.compare(x, self.low), v.compare(x, self.high)
        if below < 0 or above > 0:
            return ZERO
        return self._part("pdf", x) if below and above else self._at_end(upper=not above)

    def _inner_tail(self, x: Value, upper: bool) -> Value:
        return self._part("sf" if upper else "cdf", x)


def _either(key: str, known: str, tail: Value) -> Value:
    return tail if key == known else v.subtract(ONE, tail)


def _at_rational(function: Callable[[Rational], Any], x: Value) -> Value:
    """Apply a function that gives one of gmpy2's floats, and see what it makes of x's error."""
    point = v.chosen(x.value) if isinstance(x, Near) else x
    value = v.from_gmpy(function(point))
    if not isinstance(x, Near):
        return v.rounded(value)
    moved = v.from_gmpy(function(point + mpq(2) ** (x.error + 2))) - value
    return v.rounded(value, int(mp.mag(moved)) if moved else None)


class OneSided(_Statistic):
    def __init__(self, n: Value) -> None:
        super().__init__(FAMILIES["ksone"], {"n": n})
        self._n = v.floor(n)

    def _at_end(self, upper: bool) -> Value:
        return mpq(not upper or self._n == 1)

    def _part(self, key: str, x: Value) -> Value:
        n, t = self._n, v.multiply(self._n, x)
        if (side := v.compare(t, ONE)) <= 0:
            power = v.power(v.add(ONE, x), n - 2)
            if key == "pdf":
                return v.subtract(v.multiply(power, v.add(ONE, t)), ZERO if side else HALF)
            return _either(key, "cdf", v.multiply(power, x, v.add(ONE, x)))
        if v.compare(t, n - 1) >= 0:
            power = v.power(rest := v.subtract(ONE, x), n - 1)
            if key == "pdf":
                return v.multiply(n, power)
            return _either(key, "sf", v.multiply(power, rest))
        found = _at_rational(lambda t: _smirnov(int(n), t, key == "pdf"), t)
        return found if key == "pdf" else _either(key, "sf", found)


def _smirnov(n: int, t: Rational, density: bool) -> Any:
    terms = int(-((t - n) // 1))
    foresee(5 * min(terms, 10**9))
    spend(5 * terms, 2 * terms * n.bit_length())
    with gmpy2.context(precision=mp.prec + 3 * n.bit_length() + 16):
        start, margin, total = mpfr(t), mpfr(n - t - terms + 1), mpfr(0)
        ways = mpfr(n) ** -n
        for j in range(terms):
            before, after = start + j, margin + (terms - 1 - j)
            term = ways * start * before ** (j - 1) * after ** (n - j)
            total += (
                term * n * ((n - j) / after - 1 / start - (j - 1) / before) if density else term
            )
            ways = ways * (n - j) / (j + 1)
        return total


class TwoSided(_Statistic):
    def __init__(self, n: Value) -> None:
        super().__init__(FAMILIES["kstwo"], {"n": n})
        self._n, self._one_sided = v.floor(n), OneSided(n)

    def _at_end(self, upper: bool) -> Value:
        return mpq(2 * (self._n == 1))

    def _part(self, key: str, x: Value) -> Value:
        n, t = self._n, v.multiply(self._n, x)
        if v.compare(t, ONE) <= 0:
            base = v.subtract(v.add(t, t), ONE)
            power = v.multiply(MPMATH.word("factorial")(n), v.power(n, -n), v.power(base, n - 1))
            if key == "pdf":
                return v.multiply(2 * n * n, power)
            return _either(key, "cdf", v.multiply(power, base))
        # Both sides pass x with about exp(-6 t x) times the chance that one does.
        lost = v.near(v.multiply(t, x)).value
        if v.near(x).value > 0.5 or 8 * lost > mp.prec + 2 * v.height(n):
            twice = v.multiply(mpq(2), self._one_sided._part("sf" if key == "cdf" else key, x))
            return twice if key == "pdf" else _either(key, "sf", twice)
        bits = mp.prec + int(3 * lost)
        return _at_rational(lambda t: _two_sided(key, int(n), t, bits), t)


def _two_sided(key: str, n: int, t: Rational, bits: int) -> Any:
    """The density is a difference quotient, at twice the precision."""
    step = mpq(1, 2 ** (bits + n.bit_length() + 16))
    bits = (bits + 3 * n.bit_length() + 32) * (1 + (key == "pdf")) + int(4 * t)
    work = int(t + 8) * bits * max(1, bits / 4000) * (1 + (key == "pdf"))
    spend(min(work, 1e15) / 2)
    with gmpy2.context(precision=bits, emin=gmpy2.get_emin_min(), emax=gmpy2.get_emax_max()):
        lower = _inside(n, t, bits)
        if key == "pdf":
            return (_inside(n, t + step, bits) - lower) * n / step
        return lower if key == "cdf" else 1 - lower


def _inside(n: int, t: Rational, bits: int) -> Any:
    """Halve n again and again, in fixed point, by making the denominator an even function."""

    def terms(s: Rational) -> list[Any]:
        return [mpfr(j - s) ** j / gmpy2.fac(j) for j in range(math.ceil(s))]

    single, double, root = terms(t), terms(2 * t), gmpy2.exp(mpfr(-1))
    for _ in range(12):  # With its least root as the unit of z, the coefficient is of a fair size.
        value = slope = mpfr(0)
        for term in reversed(double):
            value, slope = value * root + term, slope * root + value
        root -= value / slope
    top, bottom = (
        [mpz(gmpy2.mul_2exp(term * root**j, bits)) for j, term in enumerate(side)]
        for side in (single, double)
    )
    top, rest = _product(top, top, bits), n
    while rest:
        mirrored = [-term if j % 2 else term for j, term in enumerate(bottom)]
        top = _product(top, mirrored, bits)[rest % 2 : rest + 1 : 2]
        bottom = _product(bottom, mirrored, bits)[: rest + 1 : 2]
        rest //= 2
    return gmpy2.exp(gmpy2.lngamma(n + 1) - n * gmpy2.log(n * root)) * top[0] / 2**bits


def _product(first: list[Any], second: list[Any], bits: int) -> list[Any]:
    """Multiply polynomials in fixed point, as long integers. Vanishing last terms are dropped."""
    length = len(first) + len(second) - 1
    width = sum(max(map(gmpy2.bit_length, side)) for side in (first, second)) + length.bit_length()
    half = mpz(1) << width

    def packed(terms: list[Any]) -> Any:
        return gmpy2.pack([term + half for term in terms], width + 1) - offset(len(terms))

    def offset(size: int) -> Any:
        return gmpy2.pack([half] * size, width + 1)

    digits = gmpy2.unpack(packed(first) * packed(second) + offset(length), width + 1)
    terms = [gmpy2.t_div_2exp(digit - half, bits) for digit in digits]
    while len(terms) > 2 and not terms[-1]:
        terms.pop()
    return terms


class Limiting(_Statistic):
    def __init__(self) -> None:
        super().__init__(FAMILIES["kstwobign"], {})

    def _part(self, key: str, x: Value) -> Value:
        square, pi, terms = v.multiply(x, x), v.rounded(+mp.pi), []
        large = v.near(x).value >= 1
        rate = v.add(square, square) if large else v.divide(v.multiply(pi, pi, mpq(1, 8)), square)
        for j in count(1, 1 if large else 2):
            if v.near(rate).value * (j * j - 1) > mp.prec:
                break
            power = v.multiply(rate, mpq(j * j - 1))
            weight: Value = mpq((-1) ** (j - 1))
            if key == "pdf":  # Twice j*j times the rate, and the derivative of the 1/x in front.
                weight = v.multiply(weight, v.add(power, power, rate, rate, mpq(large - 1)))
            terms.append(v.multiply(weight, v.exp(v.negative(power))))
        front = mpq(2) if large else v.divide(v.power(v.add(pi, pi), HALF), x)
        total = v.multiply(front, v.add(*terms), v.exp(v.negative(rate)))
        return v.divide(total, x) if key == "pdf" else _either(key, "sf" if large else "cdf", total)
