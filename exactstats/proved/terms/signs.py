"""Decide signs, comparisons and whole parts: by balls where they differ, and else by algebra."""

from flint import fmpq

from exactstats.errors import PrecisionError
from exactstats.proved.precision import SPARE_BITS, magnitude, working
from exactstats.proved.quantity import HALF, ZERO
from exactstats.proved.terms import settling
from exactstats.proved.terms.kinds import (
    FIRST_BITS,
    Finite,
    Number,
    ball,
    evident_sign,
    finite_sum,
    subtract,
)

_BITS_BEFORE_ALGEBRA = 2560


def known_sign(value: Finite, most: int = SPARE_BITS) -> int | None:
    """Give -1, 0 or 1, or None if that cannot be proved with up to `most` bits."""
    if isinstance(value, fmpq):
        return (value > 0) - (value < 0)
    if value.known is not None:
        return value.known
    bits, last = FIRST_BITS, FIRST_BITS if value.costly else _BITS_BEFORE_ALGEBRA
    while True:
        with working(bits):
            if evident_sign(value) is not None:
                return value.known
        if bits == _BITS_BEFORE_ALGEBRA == last and settling.is_elementary(value.form):
            last *= 4  # That is still cheap, and tells what cancels near the least double from 0.
        if bits == FIRST_BITS and value.exact is not None:
            value.known = evident_sign(value.exact)
        elif (bits == FIRST_BITS and settling.is_plainly_zero(value.form)) or (
            bits == last and settling.is_zero(value.form)
        ):
            value.known = 0
        if value.known is not None or bits >= most or (bits >= last and most < SPARE_BITS):
            return value.known
        bits = min(4 * bits, SPARE_BITS)


def is_zero(value: Finite) -> bool:
    """True only with proof, and without the long search that the sign of a non-zero may take."""
    return known_sign(value, 4 * _BITS_BEFORE_ALGEBRA) == 0


def sign(value: Number) -> int:
    if isinstance(value, float):
        return 1 if value > 0 else -1
    found = known_sign(value)
    if found is None:
        raise PrecisionError(
            "the formula turns on a comparison that cannot be decided: two numbers are equal, or "
            "extremely near, and SymPy cannot show which"
        )
    return found


def compare(left: Number, right: Number) -> int:
    if isinstance(left, float) or isinstance(right, float):
        first, second = (side if isinstance(side, float) else 0.0 for side in (left, right))
        return (first > second) - (first < second)
    if isinstance(right, fmpq):
        if isinstance(left, fmpq):
            return (left > right) - (left < right)
        return sign(finite_sum([left, -right]) if right else left)
    return sign(subtract(left, right))


def floor(value: Finite) -> fmpq:
    if isinstance(value, fmpq):
        return fmpq(value.floor())
    bits = FIRST_BITS
    while bits <= 4 * SPARE_BITS:
        with working(bits):
            total = ball(value)
            if total.is_finite() and magnitude(total.abs_upper()) > 4 * SPARE_BITS:
                break
            if total.is_finite() and total.rad() < 0.25:
                nearest = ZERO if abs(total) < 0.5 else fmpq((total.mid().fmpq() + HALF).floor())
                return nearest - (compare(value, nearest) < 0)
        bits *= 4
    raise PrecisionError("the whole part of a number in the formula cannot be decided")
