"""Exact arithmetic for the cases that no precision decides.

Each function gives None where the result is irrational, is not known to be rational, or would be
longer than `MAX_HEIGHT` bits.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from flint import arb, fmpq, fmpz

from exactstats.proved.precision import magnitude
from exactstats.proved.quantity import ONE, ZERO

MAX_HEIGHT = 8_000_000


class Closed(NamedTuple):
    """The number factor * exp(exponent), with factor > 0.

    The exponential of a rational other than 0 is irrational, so no rational case is missed.
    """

    factor: fmpq
    exponent: fmpq = ZERO

    def over(self, divisor: fmpq) -> "Closed":
        return Closed(self.factor / divisor, self.exponent)

    def rational(self) -> fmpq | None:
        return None if self.exponent else self.factor

    def rational_log(self) -> fmpq | None:
        return self.exponent if self.factor == 1 else None


def closed(factor: fmpq | None, exponent: fmpq = ZERO) -> Closed | None:
    return None if factor is None else Closed(factor, exponent)


def product(*factors: fmpq | None) -> fmpq | None:
    result = ONE
    for factor in factors:
        if factor is None:
            return None
        result *= factor
    return result


def power(base: fmpq, exponent: fmpq) -> fmpq | None:
    """Give base ** exponent, for base > 0.

    >>> power(fmpq(4, 9), fmpq(-3, 2)), power(fmpq(2), fmpq(1, 2))
    (27/8, None)
    """
    if base == 1:
        return ONE
    height, degree = base.height_bits(), exponent.q
    if degree > height or abs(exponent) * height > MAX_HEIGHT:
        return None
    root = fmpq(base.p.root(int(degree)), base.q.root(int(degree)))
    return root**exponent.p if root**degree == base else None


def factorial(n: fmpq) -> fmpq | None:
    if n.q != 1 or n * n.height_bits() > MAX_HEIGHT:
        return None
    return fmpq(fmpz.fac_ui(n.p))


def split_series(
    ratio: Callable[[int], tuple[Any, Any]], start: int, stop: int
) -> tuple[fmpz, fmpz, fmpz]:
    """Add a series by binary splitting. `ratio(j)` is term j + 1 over term j, as two integers.

    With the term at `start` as unit, give the term at `stop`, the denominator, and the sum between.
    """
    if stop - start == 1:
        top, bottom = map(fmpz, ratio(start))
        return top, bottom, bottom
    top, bottom, total = split_series(ratio, start, (start + stop) // 2)
    next_top, next_bottom, next_total = split_series(ratio, (start + stop) // 2, stop)
    return top * next_top, bottom * next_bottom, total * next_bottom + top * next_total


def rising_series(a: fmpq, y: fmpq, count: int) -> tuple[fmpq, fmpq] | None:
    """Give the sum of (a)_j y**j / j! over j < count, and the term at j = count."""
    if count * (y.height_bits() + a.height_bits() + count.bit_length()) > MAX_HEIGHT:
        return None

    if not count:
        return ZERO, ONE
    top, bottom, total = split_series(
        lambda j: ((a.p + j * a.q) * y.p, a.q * y.q * (j + 1)), 0, count
    )
    return fmpq(total, bottom), fmpq(top, bottom)


def short_fraction(ball: arb) -> fmpq | None:
    """Find a fraction in the ball that is too short to be there by chance. It is only a guess."""
    ball = +ball  # One that is tighter than the working precision would seem to hold any guess.
    if ball.contains(0):
        return ZERO
    accuracy = ball.rel_accuracy_bits()
    if accuracy < 64 or abs(magnitude(ball)) > 100_000:
        return None
    rest = ball.mid().fmpq()
    top, bottom, last_top, last_bottom = fmpz(1), fmpz(0), fmpz(0), fmpz(1)
    while top.bit_length() + bottom.bit_length() < accuracy - 32:
        whole = rest.floor()
        top, last_top = whole * top + last_top, top
        bottom, last_bottom = whole * bottom + last_bottom, bottom
        if rest == whole or ball.overlaps(arb(fmpq(top, bottom))):
            short = top.bit_length() + bottom.bit_length() < accuracy - 32
            return fmpq(top, bottom) if short else None
        rest = 1 / (rest - whole)
    return None
