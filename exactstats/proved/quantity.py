"""A real number that has been defined but not yet rounded."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from flint import arb, fmpq

ZERO, HALF, ONE = fmpq(0), fmpq(1, 2), fmpq(1)


class Enclosure(NamedTuple):
    """The true value lies in `offset` + `ball`.

    The rational offset tells 1 - 1e-30000 from 1 without 100,000 bits of precision.
    """

    ball: arb
    offset: fmpq = ZERO

    def total(self) -> arb:
        return self.ball + self.offset if self.offset else self.ball

    def minus(self, point: fmpq) -> arb:
        return self.ball + (self.offset - point)

    def affine(self, loc: fmpq, scale: fmpq) -> "Enclosure":
        return Enclosure(self.ball * scale, loc + scale * self.offset)


class Quantity:
    """A real number, known by its enclosures and by what exact arithmetic can say of it.

    `enclose()` works at the current precision and tightens as that rises. `rational()` gives the
    number itself, or None if it is not known to be rational. `equals(r)` is True only with proof.
    The rounding of a `metered` quantity is held to the limit on work for one value. A `stored` one
    stands on an unpickled value, so its enclosures tighten only so far.
    """

    __slots__ = ("_equals", "_find_rational", "_rational", "enclose", "metered", "stored")

    def __init__(
        self,
        enclose: Callable[[], Enclosure],
        rational: Callable[[], fmpq | None] = lambda: None,
        equals: Callable[[fmpq], bool] | None = None,
    ) -> None:
        self.enclose, self.metered, self.stored = enclose, False, False
        self._find_rational, self._equals = rational, equals
        self._rational: tuple[fmpq | None] | None = None

    def rational(self) -> fmpq | None:
        if self._rational is None:
            self._rational = (self._find_rational(),)
        return self._rational[0]

    def equals(self, point: fmpq) -> bool:
        return self._equals(point) if self._equals else self.rational() == point

    def plainly_equals(self, point: fmpq) -> bool:
        """As `equals`, where only the way of printing turns on it, so no long proof is due."""
        return self.equals(point)


Value: TypeAlias = Quantity | fmpq | float
"""What a function comes to. A float is one of the two infinities."""


def one_call(value: Value) -> Value:
    """Mark the value of a catalog function, so that the work of rounding it is limited."""
    if isinstance(value, Quantity):
        value.metered = True
    return value


def enclosed(value: Value) -> Enclosure:
    return value.enclose() if isinstance(value, Quantity) else Enclosure(arb(value))


def affine(value: Value, loc: fmpq, scale: fmpq) -> Value:
    """Give loc + scale * value, for a scale above 0."""
    if isinstance(value, float) or (not loc and scale == ONE):
        return value
    if isinstance(value, fmpq):
        return loc + scale * value
    return scaled(value, scale, loc)


def scaled(value: Quantity, scale: fmpq, loc: fmpq = ZERO) -> Quantity:
    def rational() -> fmpq | None:
        inner = value.rational()
        return None if inner is None else loc + scale * inner

    return Quantity(
        lambda: value.enclose().affine(loc, scale),
        rational,
        lambda point: value.equals((point - loc) / scale),
    )
