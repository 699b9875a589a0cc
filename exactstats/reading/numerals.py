"""The spellings of one number, and the marks for a missing one."""

import re
from decimal import Decimal

from exactstats.reading.limits import (
    MAX_BINARY_EXPONENT,
    MAX_DIGITS,
    MAX_EXPONENT,
    MAX_TINY_EXPONENT,
    CellError,
)


class HexFloat(Decimal):
    """The exact value of a hexadecimal float such as 0x1.8p-3. Its digits were never printed."""

    __slots__ = ()


class Stored(str):
    """A workbook's numeric cell, which has a decimal point whatever the text cells have."""

    __slots__ = ()


# What Decimal() reads as it stands, and is well within the limits.
PLAIN = re.compile(
    r"[-+]?(?:[0-9]{1,999}(?:\.[0-9]{0,999})?|\.[0-9]{1,999})(?:[eE][-+]?[0-9]{1,5})?"
)
# Agencies mark an estimate, or another instrument, with one of these after the number.
FLAGS = ("*", "#", "†", "‡")

_MISSING = re.compile(
    r"|NA|na|(?i:n/a|n\.a\.|#n/a|#nv|<na>|[-+]?nan|nat|null|none|missing|\\n)"
    r"|[-–—−]+|\*+|\.{1,3}|…|\?"
)
_LOOKALIKES = str.maketrans(
    "−–‐‑０１２３４５６７８９．·，＋－\xa0\u202f\u2009’", "----0123456789..,+-   '"
)
_HEXADECIMAL = re.compile(
    r"([-+]?)0x(?=\.?[0-9a-f])([0-9a-f]*)(?:\.([0-9a-f]*))?(?:p([-+]?[0-9]+))?"
)
_INFINITY = re.compile(r"([-+]?)(?:inf|infinity|∞)")


def _decimal_pattern(mark: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<by>[{thousands} '])[0-9]{{3}}(?:(?P=by)[0-9]{{3}})*"
    # Printed tables space their decimals in groups of one size.
    spaced = "|".join(rf"(?:[0-9]{{{size}}} )+[0-9]{{1,{size}}}" for size in (3, 4, 5, 10))
    point = r"\." if mark == "." else ",(?=[0-9])"  # "3." is a number, but "3," is prose.
    return re.compile(
        rf"(?P<sign>[-+]?)(?=[{mark}]?[0-9])(?P<whole>[0-9]*|{grouped})"
        rf"(?:{point}(?P<part>[0-9]*|{spaced}))?(?(by)|(?:[ed](?P<power>[-+]?[0-9]+))?)"
    )


_DECIMAL = {".": _decimal_pattern(".", ","), ",": _decimal_pattern(",", ".")}


def is_missing(text: str) -> bool:
    return _MISSING.fullmatch(text) is not None


def _bare(text: str) -> str:
    if not text.isascii():
        text = text.translate(_LOOKALIKES)
    if text.endswith((*FLAGS, "%")):
        text = text[:-1].rstrip()
    return text.lower()


def is_number(text: str, mark: str) -> bool:
    """Say whether `text` is spelled as a number, within the limits or not."""
    text = _bare(text)
    patterns = (_DECIMAL[mark], _INFINITY, _HEXADECIMAL)
    return any(pattern.fullmatch(text) for pattern in patterns)


def parse_number(text: str, mark: str, tiny: bool = False) -> Decimal | None:
    """Read `text` with the decimal mark `mark`, keeping its digits. None if it is no number.

    >>> parse_number("1.234,50", ","), parse_number("1.20D-5", "."), parse_number("1,5", ".")
    (Decimal('1234.50'), Decimal('0.0000120'), None)
    """
    if isinstance(text, Stored):
        mark = "."
    text = _bare(text)
    if match := _DECIMAL[mark].fullmatch(text):
        sign, whole, by, part, power = match.groups("")
        whole, part = whole.replace(by, ""), part.replace(" ", "")
        _check_digits(whole + part)
        limit = MAX_TINY_EXPONENT if tiny and power.startswith("-") else MAX_EXPONENT
        # The constructor, unlike arithmetic, takes no precision from the context.
        return Decimal(f"{sign}{whole}.{part}e{_exponent(power, limit)}")
    if match := _INFINITY.fullmatch(text):
        return Decimal(f"{match[1]}inf")
    if match := _HEXADECIMAL.fullmatch(text):
        return _hexadecimal(*match.groups(""))
    return None


def _hexadecimal(sign: str, whole: str, part: str, power: str) -> HexFloat:
    if 4 * len(whole + part) > MAX_BINARY_EXPONENT:
        raise CellError(f"has more than the limit of {MAX_BINARY_EXPONENT // 4:,} digits")
    mantissa = int(whole + part, 16)
    exponent = _exponent(power, MAX_BINARY_EXPONENT) - 4 * len(part) if mantissa else 0
    zeros = max((mantissa & -mantissa).bit_length() - 1, 0)
    mantissa, exponent = mantissa >> zeros, exponent + zeros
    # m / 2^k = m 5^k / 10^k
    scaled = mantissa << exponent if exponent >= 0 else mantissa * 5**-exponent
    return HexFloat((int(sign == "-"), Decimal(scaled).as_tuple().digits, min(exponent, 0)))


def _check_digits(digits: str) -> None:
    if len(digits) > MAX_DIGITS:
        raise CellError(f"has more than the limit of {MAX_DIGITS:,} digits")


def _exponent(text: str, limit: int) -> int:
    size = text.lstrip("+-").lstrip("0") or "0"
    if len(size) > 18 or int(size) > limit:
        raise CellError(f"has an exponent past the limit of {limit:,} in size")
    return -int(size) if text.startswith("-") else int(size)


def value_of(text: str, mark: str) -> Decimal | None:
    """Read a flag's value or a label as a number, if it is one."""
    try:
        number = parse_number(text, mark)
        return parse_number(text, "," if mark == "." else ".") if number is None else number
    except CellError:
        return None


def evident_mark(text: str) -> str | None:
    """The decimal mark that `text` must have, or None if it fits both or neither."""
    if isinstance(text, Stored):
        return None
    point, comma = is_number(text, "."), is_number(text, ",")
    return None if point == comma else "." if point else ","
