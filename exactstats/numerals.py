"""The one grammar of numbers in text: decimals, hexadecimal floats, ratios and infinities.

It needs only the standard library, so that every face reads the same text as the same number.
"""

import math
import numbers
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeVar

from exactstats.errors import CallError, DomainError, PrecisionError, quoted

DEFAULT_DIGITS = 30
MAX_DIGITS = 10_000
MAX_LENGTH = 100_000
MAX_EXPONENT = 1_000_000
MAX_BINARY_EXPONENT = MAX_EXPONENT * 10 // 3
_MAX_HEIGHT = (MAX_EXPONENT + MAX_LENGTH) * 10 // 3

PLAIN = re.compile(
    r"[-+]?(?:[0-9]{1,999}(?:\.[0-9]{0,999})?|\.[0-9]{1,999})(?:[eE][-+]?[0-9]{1,5})?"
)
"""A short cut: the decimals that `Decimal` and `float` read as they stand, within the limits."""

_DECIMAL = re.compile(r"(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:([ed])([+-]?[0-9]+))?")
_HEXADECIMAL = re.compile(r"0x(?=\.?[0-9a-f])([0-9a-f]*)(?:\.([0-9a-f]*))?(?:p([+-]?[0-9]+))?")
_RATIO = re.compile(r"([0-9]+)/(0*[1-9][0-9]*)")
_NAN = re.compile(r"\s*[+-]?nan\s*", re.IGNORECASE)

_Rational = TypeVar("_Rational")


class Numeral(NamedTuple):
    """A number as it was written. A part that was left out is None.

    In a ratio, `whole` is the numerator and `fraction` the denominator.
    """

    kind: Literal["decimal", "hexadecimal", "ratio", "infinity"]
    negative: bool
    whole: str = ""
    fraction: str | None = None
    exponent: str | None = None

    def power(self, limit: int) -> int | None:
        """The exponent, or None if it is past `limit` in size."""
        text = self.exponent or ""
        size = text.lstrip("+-").lstrip("0") or "0"
        if len(size) > 18 or int(size) > limit:
            return None
        return -int(size) if text.startswith("-") else int(size)


def scan(text: str, *, fortran: bool = False) -> Numeral | None:
    """Split a number into its parts, whatever its size. With `fortran`, 1D-3 is 1e-3.

    >>> scan("-1.50E+3")
    Numeral(kind='decimal', negative=True, whole='1', fraction='50', exponent='+3')
    """
    text = text.strip().lower().replace("\N{MINUS SIGN}", "-")
    negative = text.startswith("-")
    text = text[1:] if text.startswith(("+", "-")) else text
    if (match := _DECIMAL.fullmatch(text)) and (fortran or match[3] != "d"):
        return Numeral("decimal", negative, match[1], match[2], match[4])
    if match := _HEXADECIMAL.fullmatch(text):
        return Numeral("hexadecimal", negative, match[1], match[2], match[3])
    if match := _RATIO.fullmatch(text):
        return Numeral("ratio", negative, match[1], match[2])
    return Numeral("infinity", negative) if text in ("inf", "infinity", "\N{INFINITY}") else None


def parse_rational(text: str, name: str = "the value") -> Fraction | float:
    """Give the exact value of `text`. Only the two infinities are floats.

    >>> parse_rational("0.1"), parse_rational("-0x1.8p-3"), parse_rational("-inf")
    (Fraction(1, 10), Fraction(-3, 16), -inf)
    """
    return parse_with(text, name, _integer, Fraction)


def short_ratio(value: object) -> tuple[int, int] | None:
    """A short cut for most arguments: a short, unsigned integer or decimal, as two integers.

    >>> short_ratio("2.50"), short_ratio(7), short_ratio("1e-3")
    ((250, 100), (7, 1), None)
    """
    if type(value) is str and len(value) <= 100:
        whole, _, fraction = value.partition(".")
        digits = whole + fraction
        if digits.isdigit() and digits.isascii():
            return int(digits), 10 ** len(fraction)
    elif type(value) is int and 0 <= value < 2**64:
        return value, 1
    return None


def parse_with(
    text: str, name: str, integer: Callable[[str], Any], rational: Callable[..., _Rational]
) -> _Rational | float:
    """`parse_rational` in faster arithmetic, such as FLINT's `fmpz` and `fmpq`.

    `integer` reads decimal digits, and `rational` takes a numerator and a denominator.
    """
    negative = text.startswith("-")
    if short := short_ratio(text[1:] if negative else str(text)):
        return rational(-short[0] if negative else short[0], short[1])
    if len(text) > MAX_LENGTH:
        raise PrecisionError(f"{name} is longer than the limit of {MAX_LENGTH:,} characters")
    numeral = scan(text)
    if numeral is None:
        raise not_a_number(text, name)
    sign, fraction = -1 if numeral.negative else 1, numeral.fraction or ""
    if numeral.kind == "infinity":
        return sign * math.inf
    if numeral.kind == "ratio":
        return rational(sign * integer(numeral.whole), integer(fraction))
    decimal = numeral.kind == "decimal"
    power = numeral.power(MAX_EXPONENT if decimal else MAX_BINARY_EXPONENT)
    if power is None:
        raise too_large(name)
    digits = numeral.whole + fraction
    mantissa = sign * (integer(digits) if decimal else int(digits, 16))
    power -= len(fraction) * (1 if decimal else 4)
    scale = integer("10" if decimal else "2") ** abs(power)
    return rational(mantissa, scale) if power < 0 else rational(mantissa * scale, 1)


def read_with(
    value: Any, name: str, integer: Callable[[str], Any], rational: Callable[..., _Rational]
) -> _Rational | float:
    """`parse_with` for a number of any type: text as it is written, a float as it is stored."""
    if type(value) is int and value.bit_length() <= _MAX_HEIGHT:
        return rational(value)
    if isinstance(value, float):
        if math.isnan(value):
            raise not_a_number(value, name)
        return float(value) if math.isinf(value) else rational(*value.as_integer_ratio())
    if isinstance(value, (str, Decimal)) and not hasattr(value, "rational"):
        return parse_with(str(value), name, integer, rational)
    if isinstance(value, bool | type) or hasattr(value, "rad"):  # A ball would lose its radius.
        raise not_a_number(value, name)
    if is_numpy_time(value):
        raise not_a_number(value, name)
    if isinstance(value, numbers.Rational) or type(value).__name__ in ("fmpq", "fmpz"):
        top, bottom = int(value.numerator), int(value.denominator)
        if max(top.bit_length(), bottom.bit_length()) > _MAX_HEIGHT:
            raise too_large(name)
        return rational(top, bottom)
    return read_with(_plain(value, name), name, integer, rational)


def is_numpy_time(value: object) -> bool:
    """NumPy counts a duration among its integers, and `float` takes its nanoseconds as a number."""
    return type(value).__name__ in ("datetime64", "timedelta64")


def is_mpmath_constant(value: object) -> bool:
    """Such a thing has as many digits as mpmath's precision happens to ask of it."""
    return hasattr(value, "_mpf_") and callable(value)


def _plain(value: Any, name: str) -> Any:
    """Turn another library's number into one of Python's."""
    if is_mpmath_constant(value):
        raise DomainError(
            f"{name} is one of mpmath's constants, which would be cut to mpmath's precision; "
            "pass its digits as text, or +constant for that rounding"
        )
    if hasattr(value, "_mpf_"):
        negative, mantissa, exponent, _ = value._mpf_
        if not mantissa:  # Zero, an infinity or NaN.
            return float(value)
        if abs(exponent) > _MAX_HEIGHT:
            raise too_large(name)
        return int(-mantissa if negative else mantissa) * Fraction(2) ** int(exponent)
    if hasattr(value, "rational"):  # One of our own results, or a mean that the reader took.
        if str(value) in ("inf", "-inf"):
            return float(value)
        if value.rational is None:
            raise DomainError(
                f"{name} is an Exact with no known rational value; pass its str() or its .mpf"
            )
        return value.rational
    if hasattr(value, "as_integer_ratio"):  # NumPy's other widths of float.
        try:
            top, bottom = value.as_integer_ratio()
        except (OverflowError, ValueError):
            return float(value)
        return Fraction(int(top), int(bottom))
    if isinstance(value, numbers.Number) and str(value) in ("oo", "-oo"):  # SymPy's infinities.
        return -math.inf if str(value) == "-oo" else math.inf
    raise not_a_number(value, name)


def parse_float(text: str, *, fortran: bool = False) -> float:
    """Give the double nearest to `text`, which may also be NaN. Other text is a `DomainError`.

    >>> parse_float("1/4"), parse_float("0x1p-2"), parse_float("-1e999")
    (0.25, 0.25, -inf)
    """
    if PLAIN.fullmatch(text) or _NAN.fullmatch(text):
        return float(text)
    numeral = scan(text, fortran=fortran)
    if numeral is None:
        raise not_a_number(text, "the value")
    kind, negative, whole, fraction, exponent = numeral
    size = math.inf
    try:
        if kind == "decimal":
            size = float(f"{whole}.{fraction or 0}e{exponent or 0}")
        elif kind == "hexadecimal":
            size = float.fromhex(f"{whole}.{fraction or 0}p{exponent or 0}")
        elif kind == "ratio":
            size = _integer(whole) / _integer(fraction or "")
    except OverflowError:
        size = math.inf
    return -size if negative else size


@dataclass(frozen=True)
class Request:
    """So many significant digits, or with `decimals` so many places after the point."""

    count: int
    decimals: bool


def requested(digits: int | None, decimals: int | None) -> Request:
    """Check a request for digits or for decimals."""
    if digits is not None and decimals is not None:
        raise CallError("give digits or decimals, not both")
    if decimals is not None:
        return Request(_count(decimals, "decimals", least=0), True)
    return Request(DEFAULT_DIGITS if digits is None else _count(digits, "digits", least=1), False)


def _count(count: object, name: str, least: int) -> int:
    if isinstance(count, bool) or not isinstance(count, numbers.Integral) or int(count) < least:
        raise DomainError(f"{name} must be an integer of at least {least}, not {quoted(count)}")
    if int(count) > MAX_DIGITS:
        raise PrecisionError(f"{name} is past the limit of {MAX_DIGITS:,}")
    return int(count)


def _integer(digits: str) -> int:
    """`int`, without Python's limit on the length of the text."""
    if len(digits) <= 600:
        return int(digits)
    half = len(digits) // 2
    return int(_integer(digits[:-half]) * 10**half + _integer(digits[-half:]))


def not_a_number(value: object, name: str) -> DomainError:
    advice = "; write a percentage as a fraction, such as 0.95" * is_percentage(value)
    return DomainError(f"{name} must be a number, not {quoted(value)}{advice}")


def is_percentage(value: object) -> bool:
    return isinstance(value, str) and value.rstrip().endswith("%")


def too_large(name: str) -> PrecisionError:
    return PrecisionError(f"{name} has an exponent past the limit of {MAX_EXPONENT:,} in size")
