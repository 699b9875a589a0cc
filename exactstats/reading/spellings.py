"""How files spell a number, beyond `exactstats.numerals`, and their marks for a missing one."""

import re
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import Any

from exactstats.numerals import MAX_EXPONENT, MAX_LENGTH, Numeral, scan
from exactstats.reading.limits import MAX_BINARY_EXPONENT, MAX_TINY_EXPONENT, CellError


class HexFloat(Decimal):
    """The exact value of a hexadecimal float such as 0x1.8p-3. Its digits were never printed."""

    __slots__ = ()


class Ratio(Decimal):
    """A quotient to 40 digits. The exact layer reads its `rational` instead."""

    rational: Fraction

    @classmethod
    def of(cls, top: Decimal, bottom: Decimal) -> "Ratio":
        ratio = cls(Context(prec=40, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(top, bottom))
        ratio.rational = Fraction(top) / Fraction(bottom)
        return ratio

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker process needs the `rational` too, which `Decimal` would drop."""
        return type(self), (str(self),), vars(self)


class Stored(str):
    """A workbook's numeric cell, which has a decimal point whatever the text cells have."""

    __slots__ = ()


# Agencies mark an estimate, or another instrument, with one of these after the number.
FLAGS = ("*", "#", "†", "‡")

_MISSING = re.compile(
    r"|NA|na|(?i:n/a|n\.a\.|#n/a|#nv|<na>|[-+]?nan|nat|null|none|missing|\\n)"
    r"|[-–—−]+|\*+|\.{1,3}|…|\?"
)
_LOOKALIKES = str.maketrans(
    "−–‐‑０１２３４５６７８９．·，＋－\xa0\u202f\u2009’", "----0123456789..,+-   '"
)


def _grouped_pattern(mark: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<by>[{thousands} '])[0-9]{{3}}(?:(?P=by)[0-9]{{3}})*"
    # Printed tables space their decimals in groups of one size.
    spaced = "|".join(rf"(?:[0-9]{{{size}}} )+[0-9]{{1,{size}}}" for size in (3, 4, 5, 10))
    point = r"\." if mark == "." else ",(?=[0-9])"  # "3." is a number, but "3," is prose.
    return re.compile(
        rf"(?P<whole>[-+]?(?:[0-9]*|{grouped}))"
        rf"(?:{point}(?P<part>[0-9]*|{spaced}))?(?(by)|(?P<power>[ed]\S+)?)"
    )


_USUAL = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]{1,30})?")  # A short cut for most cells.
_GROUPED = {".": _grouped_pattern(".", ","), ",": _grouped_pattern(",", ".")}


def is_missing(text: str) -> bool:
    return _MISSING.fullmatch(text) is not None


def _numeral(text: str, mark: str) -> Numeral | None:
    """Take away what is only a way of writing, and scan the rest."""
    if not text.isascii():
        text = text.translate(_LOOKALIKES)
    if text.endswith((*FLAGS, "%")):
        text = text[:-1].rstrip()
    if match := _GROUPED[mark].fullmatch(text.lower()):
        whole, by, part, power = match.groups("")
        return scan(f"{whole.replace(by, '')}.{part.replace(' ', '')}{power}", fortran=True)
    numeral = scan(text)
    return numeral if numeral and numeral.kind in ("hexadecimal", "infinity") else None


def is_number(text: str, mark: str) -> bool:
    """Say whether `text` is spelled as a number, within the limits or not."""
    return bool(mark == "." and _USUAL.fullmatch(text)) or _numeral(text, mark) is not None


def parse_number(text: str, mark: str, tiny: bool = False) -> Decimal | None:
    """Read `text` with the decimal mark `mark`, keeping its digits. None if it is no number.

    >>> parse_number("1.234,50", ","), parse_number("1.20D-5", "."), parse_number("1,5", ".")
    (Decimal('1234.50'), Decimal('0.0000120'), None)
    """
    if mark == "." and _USUAL.fullmatch(text):
        return Decimal(text)
    numeral = _numeral(text, "." if isinstance(text, Stored) else mark)
    if numeral is None:
        return None
    kind, negative, whole, part, power = numeral
    sign, part = "-" * negative, part or ""
    if kind == "infinity":
        return Decimal(f"{sign}inf")
    most = MAX_LENGTH if kind == "decimal" else MAX_BINARY_EXPONENT // 4
    if len(whole + part) > most:
        raise CellError(f"has more than the limit of {most:,} digits")
    if kind == "hexadecimal":
        return _hexadecimal(numeral)
    limit = MAX_TINY_EXPONENT if tiny and power and power.startswith("-") else MAX_EXPONENT
    # The constructor, unlike arithmetic, takes no precision from the context.
    return Decimal(f"{sign}{whole}.{part}e{_exponent(numeral, limit)}")


def parse_ratio(text: str) -> Ratio | None:
    numeral = scan(text) if "/" in text and len(text) <= MAX_LENGTH else None
    if numeral is None or numeral.fraction is None or numeral.kind != "ratio":
        return None
    return Ratio.of(Decimal("-" * numeral.negative + numeral.whole), Decimal(numeral.fraction))


def _hexadecimal(numeral: Numeral) -> HexFloat:
    part = numeral.fraction or ""
    mantissa = int(numeral.whole + part, 16)
    exponent = _exponent(numeral, MAX_BINARY_EXPONENT) - 4 * len(part) if mantissa else 0
    zeros = max((mantissa & -mantissa).bit_length() - 1, 0)
    mantissa, exponent = mantissa >> zeros, exponent + zeros
    # m / 2^k = m 5^k / 10^k
    scaled = mantissa << exponent if exponent >= 0 else mantissa * 5**-exponent
    return HexFloat((int(numeral.negative), Decimal(scaled).as_tuple().digits, min(exponent, 0)))


def _exponent(numeral: Numeral, limit: int) -> int:
    if (power := numeral.power(limit)) is None:
        raise CellError(f"has an exponent past the limit of {limit:,} in size")
    return power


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
