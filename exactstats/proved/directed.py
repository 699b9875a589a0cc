"""Round up or down: to the nearest, and then one step on if that lies on the wrong side."""

from dataclasses import dataclass
from decimal import Decimal

from flint import arb, fmpq, fmpz

from exactstats.numerals import MAX_EXPONENT
from exactstats.proved.number import Exact
from exactstats.proved.precision import working
from exactstats.proved.quantity import ONE, ZERO, Enclosure, Quantity, Value, affine, enclosed
from exactstats.proved.rounding import Decimals, Rounded, Significant
from exactstats.proved.rounding_loop import nearest


@dataclass(frozen=True)
class _Sign:
    """Round to -1, 0 or 1. The precision loop gives 0 only where that is proved exactly."""

    least_bits: int

    def bits(self, estimate: arb | None) -> int:
        return self.least_bits

    def nearest(self, value: fmpq) -> int:
        return (value > 0) - (value < 0)

    def ends(self, ball: arb) -> tuple[int, int] | None:
        return (1, 1) if ball > 0 else (-1, -1) if ball < 0 else None

    def value(self, rounded: int) -> fmpq:
        return fmpq(rounded)


def in_units(value: Quantity | fmpq, place: int) -> Value:
    """Divide by 10**place. Only a power short enough to write out can settle a tie."""
    if abs(place) <= MAX_EXPONENT:
        return affine(value, ZERO, fmpq(10) ** -place)
    return Quantity(lambda: Enclosure(enclosed(value).total() * arb(10) ** -place))


def side_of(value: Quantity | fmpq, number: Rounded) -> int:
    """Prove the sign of `value` less `number`."""
    excess = affine(in_units(value, number.exponent), -fmpq(number.mantissa), ONE)
    assert not isinstance(excess, float)
    if isinstance(excess, Quantity) and isinstance(value, Quantity):
        excess.metered = value.metered
    return nearest(excess, _Sign(number.mantissa.bit_length()))


def directed(value: Value, rounding: Significant | Decimals, count: bool, direction: int) -> str:
    """Write the least number at or above the value (1), or the greatest at or below it (-1).

    >>> [directed(fmpq(9999, 10000), Significant(3), False, way) for way in (-1, 1)]
    ['0.999', '1.00']
    """
    closest = Exact(value, rounding, count)
    if isinstance(value, float):
        return str(closest)
    negative, figures, exponent = Decimal(str(closest)).as_tuple()
    shown = Rounded(fmpz("".join(map(str, figures))) * (-1) ** negative, int(exponent))
    if (_evident_side(closest, shown) or side_of(value, shown)) != direction:
        return str(closest)
    mantissa, exponent = shown.mantissa + direction, shown.exponent
    if isinstance(rounding, Significant):  # The step is ten times shorter below a power of ten.
        if abs(mantissa) == fmpz(10) ** rounding.digits:
            mantissa, exponent = mantissa // 10, exponent + 1
        elif abs(mantissa) < fmpz(10) ** (rounding.digits - 1):
            mantissa, exponent = 10 * shown.mantissa + direction, exponent - 1
    return rounding.text(Rounded(mantissa, exponent))


def _evident_side(closest: Exact, shown: Rounded) -> int:
    """The enclosure that gave the digits mostly shows the side too. 0 where it does not."""
    point = shown.rational()
    if closest._enclosure is None or point is None:
        return 0
    enclosure, bits = closest._enclosure
    with working(bits):
        excess = enclosure.minus(point)
        return (excess > 0) - (excess < 0)
