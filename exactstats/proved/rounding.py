"""Round to nearest, ties to even: to significant digits, to decimal places, or to a double.

Rounding never decreases, so when both ends of a ball round alike, all that lies between does too.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Protocol, TypeVar

from flint import arb, fmpq, fmpz

from exactstats.errors import PrecisionError
from exactstats.numerals import requested
from exactstats.proved.precision import MAX_DIGITS, magnitude, power_of_two
from exactstats.proved.rationals import MAX_HEIGHT

R = TypeVar("R")

_TEN, _HALF = fmpq(10), arb(0.5)
# 10**17 decimal places either side of 1, which is well inside what Decimal can read.
_LARGEST = power_of_two(332_192_809_488_736_235)
_SMALLEST = power_of_two(-332_192_809_488_736_235)


class TooLong(PrecisionError):
    """A value has too many digits before the point to be written with decimals."""


class Rounding(Protocol[R]):
    """A set of numbers to round to."""

    def bits(self, estimate: arb | None) -> int:
        """The relative precision that separates neighbours near `estimate`."""

    def nearest(self, value: fmpq) -> R: ...

    def ends(self, ball: arb) -> tuple[R, R] | None:
        """Round a point at or below the ball, and one at or above it. None if it is too wide."""

    def value(self, rounded: R) -> fmpq | None:
        """The rational that `rounded` stands for, unless it is too long to write out."""


class Rounded(NamedTuple):
    """The number mantissa * 10**exponent."""

    mantissa: fmpz
    exponent: int

    def rational(self) -> fmpq | None:
        if abs(self.exponent) * 10 > MAX_HEIGHT * 3:
            return None
        return self.mantissa * _TEN**self.exponent

    def positional(self) -> str:
        """Write a number whose exponent is at most 0 with a plain decimal point."""
        return _with_point(str(self.mantissa), -self.exponent)


def _with_point(integer: str, places: int) -> str:
    if integer[0] == "-":
        return "-" + _with_point(integer[1:], places)
    figures = integer.rjust(places + 1, "0")
    return f"{figures[:-places]}.{figures[-places:]}" if places else figures


def _decade(binary_exponent: int) -> int:
    return binary_exponent * 301029995663981195213738895 // 10**27


@lru_cache(maxsize=256)
def _power_of_ten(exponent: int) -> arb:
    return arb(fmpz(10) ** exponent)  # An integer makes an exact ball, at any precision.


def _bits(digits: int) -> int:
    return digits * 3322 // 1000 + 1


def _rational_ends(ball: arb) -> tuple[fmpq, fmpq]:
    """Bound a ball of moderate size by rationals, without writing out a vanishing end."""
    if abs(ball) < power_of_two(-2000):
        return -(fmpq(2) ** -2000), fmpq(2) ** -2000
    return ball.lower().fmpq(), ball.upper().fmpq()


@dataclass(frozen=True)
class Significant:
    """Numbers of so many significant digits.

    >>> five = Significant(5)
    >>> five.text(five.nearest(fmpq(27, 64))), five.text(five.nearest(fmpq(1, 3 * 10**9)))
    ('0.42188', '3.3333e-10')
    """

    digits: int

    def bits(self, estimate: arb | None) -> int:
        return _bits(self.digits)

    def nearest(self, value: fmpq, shift: int = 0) -> Rounded:
        """Round value * 10**shift."""
        if not value:
            return Rounded(fmpz(0), 0)
        ceiling = fmpz(10) ** self.digits
        # Start at or below the right exponent, and rise until the mantissa is short enough.
        exponent = _decade(magnitude(value) - 1) - self.digits
        scaled = value / _TEN**exponent
        while abs(scaled) >= ceiling:
            scaled, exponent = scaled / 10, exponent + 1
        mantissa = round(scaled)
        if abs(mantissa) == ceiling:
            mantissa, exponent = mantissa // 10, exponent + 1
        return Rounded(mantissa, exponent + shift)

    def _clear_of_ties(self, ball: arb) -> Rounded | None:
        """Round a ball that lies well inside one decade and between two ties, as most do."""
        size = abs(float(ball))
        if not 1e-300 < size < 1e300:
            return None
        places = self.digits - 1 - math.floor(math.log10(size))
        scaled = ball * _power_of_ten(places) if places >= 0 else ball / _power_of_ten(-places)
        whole = (scaled + _HALF).floor()
        mantissa = whole.unique_fmpz()
        if mantissa is None or not abs(scaled - whole) < _HALF:
            return None
        # Strictly between these, all within 1/2 of the mantissa has the same number of digits.
        inside = _power_of_ten(self.digits - 1) < abs(whole) < _power_of_ten(self.digits)
        return Rounded(mantissa, -places) if inside else None

    def ends(self, ball: arb) -> tuple[Rounded, Rounded] | None:
        if (rounded := self._clear_of_ties(ball)) is not None:
            return rounded, rounded
        size = abs(ball)
        if size > _LARGEST or size < _SMALLEST:
            raise PrecisionError(
                f"the value is too {'large' if size > _LARGEST else 'near 0'} to write: "
                "its exponent is past the limit of 10**17 in size"
            )
        if ball.rel_accuracy_bits() < 2:
            return None
        shift = _decade(magnitude(ball))
        low, high = _rational_ends(ball * arb(10) ** -shift)
        return self.nearest(low, shift), self.nearest(high, shift)

    def value(self, rounded: Rounded) -> fmpq | None:
        return rounded.rational()

    def text(self, rounded: Rounded) -> str:
        integer, exponent = str(rounded.mantissa), rounded.exponent
        places = len(integer.lstrip("-")) - 1
        if exponent <= 0 and exponent + places >= -6:
            return _with_point(integer, -exponent)
        return f"{_with_point(integer, places)}e{exponent + places:+d}"


@dataclass(frozen=True)
class Decimals:
    """Numbers of so many places after the decimal point."""

    places: int

    def bits(self, estimate: arb | None) -> int:
        whole = magnitude(estimate) if estimate is not None and abs(estimate) > 1 else 0
        return _bits(self.places) + whole

    def nearest(self, value: fmpq) -> Rounded:
        if magnitude(value) > _bits(MAX_DIGITS):
            raise self._too_long()
        return Rounded(round(value * _TEN**self.places), -self.places)

    def ends(self, ball: arb) -> tuple[Rounded, Rounded] | None:
        if abs(ball) > power_of_two(_bits(MAX_DIGITS)):
            raise self._too_long()
        if not ball.rad() < 1:
            return None
        low, high = _rational_ends(ball * fmpz(10) ** self.places)
        return Rounded(round(low), -self.places), Rounded(round(high), -self.places)

    def value(self, rounded: Rounded) -> fmpq | None:
        return rounded.rational()

    def text(self, rounded: Rounded) -> str:
        return rounded.positional()

    @staticmethod
    def _too_long() -> TooLong:
        return TooLong(
            f"the value has more than {MAX_DIGITS:,} digits before the point; "
            "ask for digits, not decimals"
        )


class Double:
    """The float64 numbers, subnormals and infinities included."""

    def bits(self, estimate: arb | None) -> int:
        return 53

    def nearest(self, value: fmpq) -> float:
        try:  # Python rounds the quotient of two integers once, and correctly.
            return int(value.p) / int(value.q)
        except OverflowError:
            return math.inf if value > 0 else -math.inf

    def ends(self, ball: arb) -> tuple[float, float] | None:
        if abs(ball) > power_of_two(1024):
            overflow = math.inf if ball > 0 else -math.inf
            return overflow, overflow
        if not abs(ball) < power_of_two(1026):
            return None
        low, high = _rational_ends(ball)
        return self.nearest(low), -0.0 if ball < 0 <= high else self.nearest(high)

    def value(self, rounded: float) -> fmpq:
        if math.isinf(rounded):  # IEEE 754 rounds as if 2**1024 stood in the place of infinity.
            return fmpq(2) ** 1024 * (1 if rounded > 0 else -1)
        return fmpq(*rounded.as_integer_ratio())


_significant = lru_cache(maxsize=64)(Significant)


def decimal_rounding(digits: int | None, decimals: int | None) -> Significant | Decimals:
    """Check a request for digits or for decimals."""
    if decimals is None and type(digits) is int and 0 < digits <= MAX_DIGITS:
        return _significant(digits)
    request = requested(digits, decimals)
    return Decimals(request.count) if request.decimals else Significant(request.count)
