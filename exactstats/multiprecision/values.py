"""Numbers that know how much of their precision they have lost.

Two precisions can agree and both be wrong, as when each rounds 1 + 1e-300 to 1. So a value is an
exact rational for as long as that is short, and after that an mpf with an estimate of its error.
The estimates are of first order, and trust mpmath's functions to their last few bits.
"""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

from gmpy2 import iroot, mpq
from mpmath.libmp import from_rational, to_rational

from exactstats.errors import DomainError, PrecisionError
from exactstats.multiprecision.context import Real, Unsettled, mp, spend

Rational: TypeAlias = Any
"""One of gmpy2's."""

ZERO, ONE, HALF, MINUS_ONE = mpq(0), mpq(1), mpq(1, 2), mpq(-1)
MAX_MAGNITUDE = 20_000
"""A function's argument may be up to 2 to this power. Reducing it takes as many more bits."""


@dataclass(slots=True, eq=False)
class Near:
    """A number within about 2**error of `value`."""

    value: Real
    error: int

    @property
    def size(self) -> int:
        """About log2 of the greatest that it may be."""
        _, mantissa, exponent, length = self.value._mpf_
        return max(int(exponent + length), self.error) if mantissa else self.error

    @property
    def accuracy(self) -> int:
        """The number of its bits that are right."""
        return self.size - self.error


@dataclass(slots=True, eq=False)
class Vanishing(Near):
    """A positive number too small to have a digit at this precision, though its logarithm has."""

    logarithm: Near


Value: TypeAlias = Rational | Near | float
"""Only the two infinities are floats."""


def is_exact(x: Value) -> bool:
    return type(x) is mpq


def is_whole(x: Value) -> bool:
    """Whether it is known to be an integer."""
    return is_exact(x) and x.denominator == 1  # type: ignore[union-attr]


def height(x: Rational) -> int:
    return int(max(x.numerator.bit_length(), x.denominator.bit_length()))


def max_height() -> int:
    """Rationals may grow with the precision, so that raising it settles a tie in the end."""
    return 32 * int(mp.prec)


def kept(x: Rational) -> Value:
    """Keep a rational if it is short enough."""
    bits = height(x)
    spend(4 + (bits / 1500) ** 1.5)
    return x if bits <= max_height() else near(x)


def rounded(value: Real, error: int | None = None) -> Near:
    """Add the rounding of a result to the error that it has from its arguments."""
    if not value:
        return Near(value, -mp.prec if error is None else error)
    own = int(mp.mag(value)) - mp.prec + 1
    return Near(value, own if error is None else max(own, error))


def near(x: Value) -> Near:
    if isinstance(x, Near):
        return x
    assert not isinstance(x, float)
    return rounded(mp.make_mpf(from_rational(x.numerator, x.denominator, mp.prec, "n")))


def chosen(point: Real) -> Value:
    """Take a point that a search has chosen, which has no error."""
    if point and abs(mp.mag(point)) > max_height():
        return rounded(point)
    return mpq(*to_rational(point._mpf_))


def from_gmpy(x: Any) -> Real:
    """Round one of gmpy2's finite floats to the working precision."""
    mantissa, exponent = x.as_mantissa_exp()
    return mp.mpf((int(mantissa), int(exponent)))


def between(first: Value, second: Value) -> Near:
    """Cover two values and all that lies between them."""
    width, middle = near(subtract(first, second)), near(multiply(add(first, second), HALF))
    return Near(middle.value, max(width.size, middle.error))


def show(x: Value) -> str:
    if isinstance(x, float) or (is_exact(x) and height(x) < 40):
        return str(x)
    value = near(x).value
    return str(mp.nstr(value, 10)) if not value or abs(mp.mag(value)) < 2**60 else "a vast number"


def is_clear(x: Value) -> bool:
    """Whether its sign can be told."""
    return not isinstance(x, Near) or x.accuracy > 3


def sign(x: Value) -> int:
    if isinstance(x, Vanishing):
        return 1
    if not is_clear(x):
        raise Unsettled("a value cannot be told from 0, or two values from each other")
    value = x.value if isinstance(x, Near) else x
    return int(value > 0) - int(value < 0)


def compare(left: Value, right: Value) -> int:
    if left is right:
        return 0
    if isinstance(left, float) or isinstance(right, float):
        left, right = (x if isinstance(x, float) else 0 for x in (left, right))
    elif isinstance(left, Near) or isinstance(right, Near):
        return sign(subtract(left, right))
    spend(4)
    return int(left > right) - int(left < right)


def negative(x: Value) -> Value:
    return Near(-x.value, x.error) if isinstance(x, Near) else -x


def add(*terms: Value) -> Value:
    exact, rough, infinite = ZERO, [], set()
    for term in terms:
        if isinstance(term, Near):
            rough.append(term)
        elif isinstance(term, float):
            infinite.add(term)
        elif term and isinstance(exact := kept(exact + term), Near):
            rough.append(exact)
            exact = ZERO
    if len(infinite) > 1:
        raise DomainError("inf - inf has no value")
    if infinite or not rough:
        return infinite.pop() if infinite else exact
    if exact:
        rough.append(near(exact))
    if len(rough) == 1:
        return rough[0]
    spend(8 + len(rough))
    error = max(term.error for term in rough) + (len(rough) - 1).bit_length()
    return rounded(mp.fsum(term.value for term in rough), error)


def subtract(left: Value, right: Value) -> Value:
    return add(left, negative(right))


def multiply(*factors: Value) -> Value:
    exact, rough = ONE, []
    for factor in factors:
        if isinstance(factor, float):
            if side := math.prod(map(sign, factors)):
                return side * math.inf
            raise DomainError("0*inf has no value")
        if isinstance(factor, Near):
            rough.append(factor)
        elif isinstance(exact := kept(exact * factor), Near):
            rough.append(exact)
            exact = ONE
    if not (rough and exact):
        return exact
    if exact != 1:
        rough.append(near(exact))
    if len(rough) == 1:
        return rough[0]
    spend(6 * len(rough), len(rough))
    faint = [factor for factor in rough if isinstance(factor, Vanishing)]
    if faint and all(x in faint or (is_clear(x) and x.value > 0) for x in rough):
        return exp(add(*map(log, rough)))
    lost = (len(rough) - 1).bit_length() - min(factor.accuracy for factor in rough)
    product = math.prod((factor.value for factor in rough[1:]), start=rough[0].value)
    if lost < -3:
        return rounded(product, int(mp.mag(product)) + lost + 1)
    return Near(product, sum(factor.size + 1 for factor in rough))


def divide(top: Value, bottom: Value) -> Value:
    return multiply(top, power(bottom, MINUS_ONE))


def floor(x: Value) -> Rational:
    if not isinstance(x, Near):
        return mpq(math.floor(x))
    if x.error > -4:
        raise Unsettled("a value is too large for its whole part to be told")
    nearest = mpq(int(mp.nint(x.value)))
    return nearest - (compare(x, nearest) < 0)


def exp(x: Value) -> Value:
    if isinstance(x, float):
        return x if x > 0 else ZERO
    if is_exact(x) and not x:
        return ONE
    x = near(x)
    spend(20, 80)
    if x.size > MAX_MAGNITUDE:
        if sign(x) > 0:
            raise PrecisionError("a value is too large: its exponent is past the limit")
        return Vanishing(mp.zero, -(1 << MAX_MAGNITUDE - 2), x)
    if x.error <= -3:
        spend(0, 80 * (max(x.size, 0) / mp.prec) ** 1.5)
        value = mp.exp(x.value)
        return rounded(value, int(mp.mag(value)) + x.error + 1)
    if sign(x) > 0:
        raise Unsettled("an exponent is too large for the precision")
    return Vanishing(mp.zero, int(x.value) + 2, x)


def log(x: Value) -> Value:
    """The logarithm of a number that is not negative."""
    if isinstance(x, float):
        return x
    if isinstance(x, Vanishing):
        return x.logarithm
    if not sign(x):
        return -math.inf
    spend(20, 80)
    if is_exact(x) and abs(x - 1) < HALF:  # type: ignore[operator]
        return rounded(mp.log1p(near(subtract(x, ONE)).value)) if x != 1 else ZERO
    x = near(x)
    return rounded(mp.ln(x.value), 2 - x.accuracy)


def power(base: Value, exponent: Value) -> Value:
    if is_exact(exponent) and not exponent:
        return ONE
    if isinstance(exponent, float):
        if sign(base) < 0 or (is_exact(base) and base == 1):
            raise _no_power(base, exponent)
        return exp(multiply(exponent, log(base)))
    if isinstance(base, Vanishing):
        return exp(multiply(exponent, base.logarithm))
    if not is_clear(base) and is_whole(exponent) and sign(exponent) > 0:
        return Near(mp.zero, (near(base).size + 1) * int(exponent))  # type: ignore[arg-type]
    side = sign(base)
    if side < 0:
        if compare(exponent, floor(exponent)):
            raise _no_power(base, exponent)
        size = power(negative(base), exponent)
        return negative(size) if floor(exponent) % 2 else size
    if not side and sign(exponent) < 0:
        raise DomainError("there is a division by 0")
    if not side or (is_exact(base) and base == 1):
        return base
    if is_exact(base) and is_exact(exponent) and (exact := rational_power(base, exponent)):
        return exact
    if is_whole(exponent) and not isinstance(base, float):
        base, length = near(base), height(exponent)
        if length < min(64, base.accuracy - 4):
            spend(12, 2 * length)
            value = base.value ** int(exponent)  # type: ignore[arg-type]
            return rounded(value, int(mp.mag(value)) + length - base.accuracy + 1)
    return exp(multiply(exponent, log(base)))


def rational_power(base: Rational, exponent: Rational) -> Rational | None:
    """Raise a positive rational to a power, if the result is rational and short enough."""
    degree = exponent.denominator
    if height(base) * abs(exponent) > max_height() or degree > height(base):
        return None
    if degree > 1:
        roots = [iroot(part, degree) for part in (base.numerator, base.denominator)]
        if not all(whole for _, whole in roots):
            return None
        base = mpq(roots[0][0], roots[1][0])
    spend(6)
    return base**exponent.numerator


def _no_power(base: Value, exponent: Value) -> DomainError:
    return DomainError(f"({show(base)})**({show(exponent)}) has no real value")
