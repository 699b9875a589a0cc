"""Benjamini and Hochberg's q-values, proved.

Of m p-values, that at p has q = the least m t / #{p-values ≤ t} over those t ≥ p among them. No q
falls when any p-value rises. So the q-values of the lower ends of the p-values' enclosures, and
those of the upper ends, enclose the true ones, and p-values that tie or nearly tie need no order.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from flint import arb, fmpq

from exactstats.errors import PrecisionError
from exactstats.proved.figures import Figure, Rounder
from exactstats.proved.precision import working
from exactstats.proved.quantity import Enclosure, Quantity, Value

_SPARE_BITS = 128


class Binary(NamedTuple):
    """mantissa × 2**exponent, with the mantissa in [1, 2), so that these compare as the numbers do.

    A p-value may be far too small to write out as a fraction.
    """

    exponent: int | float
    mantissa: Fraction

    @classmethod
    def of(cls, top: int, bottom: int = 1, exponent: int = 0) -> "Binary":
        if top <= 0:
            return _ZERO
        shift = top.bit_length() - bottom.bit_length()
        top, bottom = top << max(-shift, 0), bottom << max(shift, 0)
        short = top < bottom
        return cls(exponent + shift - short, Fraction(top << short, bottom))

    def times(self, top: int, bottom: int) -> "Binary":
        own, under = self.mantissa.as_integer_ratio()
        return Binary.of(own * top, under * bottom, int(self.exponent)) if own else self

    def ball(self) -> arb:
        if not self.mantissa:
            return arb(0)
        return arb(fmpq(*self.mantissa.as_integer_ratio())) * arb((1, int(self.exponent)))


_ZERO, _ONE = Binary(-math.inf, Fraction(0)), Binary(0, Fraction(1))


def bracket(p_value: Figure, digits: int) -> tuple[Binary, Binary]:
    """The ends of an enclosure that is much closer than the digits need. A rational is both."""
    value = p_value._true
    assert not isinstance(value, float)
    if (known := value.rational() if isinstance(value, Quantity) else value) is not None:
        return (Binary.of(int(known.p), int(known.q)),) * 2
    assert isinstance(value, Quantity)
    low, high, wanted = _ZERO, _ONE, math.ceil(digits * math.log2(10)) + _SPARE_BITS
    for bits in (wanted + 32, 4 * wanted, 16 * wanted):
        with working(bits), suppress(PrecisionError):
            if (ball := value.enclose().total()).is_finite():
                low, high = max(low, _end(ball.lower())), min(high, _end(ball.upper()))
                if ball.rel_accuracy_bits() >= wanted:
                    break
    return low, high


def _end(point: arb) -> Binary:
    mantissa, exponent = point.man_exp()
    return Binary.of(int(mantissa), 1, int(exponent))


def q_values(brackets: Sequence[tuple[Binary, Binary]], rounded: Rounder) -> list[Figure]:
    lows, highs = (_adjusted(ends) for ends in zip(*brackets, strict=True))
    pairs = list(zip(lows, highs, strict=True))
    figures = {pair: rounded(_between(*pair)) for pair in set(pairs)}
    return [figures[pair] for pair in pairs]


def _adjusted(p_values: Sequence[Binary]) -> list[Binary]:
    count, least = len(p_values), _ONE
    adjusted = [least] * count
    for above, place in enumerate(sorted(range(count), key=p_values.__getitem__, reverse=True)):
        adjusted[place] = least = min(least, p_values[place].times(count, count - above))
    return adjusted


def _between(low: Binary, high: Binary) -> Value:
    if low == high and low.exponent > -(2**24):
        return fmpq(*low.mantissa.as_integer_ratio()) * fmpq(2) ** int(low.exponent)
    if high == _ZERO:
        return fmpq(0)
    value = Quantity(lambda: Enclosure(low.ball().union(high.ball())))
    value.stored = value.metered = True
    return value
