"""Judge one printed entry against the true value, to the digits that the entry shows."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpz

from exactstats.errors import PrecisionError
from exactstats.proved.directed import directed, in_units, side_of
from exactstats.proved.number import Exact
from exactstats.proved.precision import MAX_DIGITS, working
from exactstats.proved.quantity import Quantity, Value, affine
from exactstats.proved.rounding import Decimals, Rounded, Significant, TooLong
from exactstats.proved.rounding_loop import decide, nearest_double

LONGEST_DOUBLE = 21
"""An entry that shows more digits is held to them, unless a tolerance in ulps is given."""

_MOST_UNITS = 10**15


class Verdict(NamedTuple):
    """`correct` is None for a right entry. `units` is given less correct, None if beyond counting.

    `truncated` is True if the entry is the value cut short and not the value rounded, False if it
    is the other way round, and None if it is both or neither.
    """

    correct: str | None = None
    units: int | None = None
    truncated: bool | None = None


def judge_digits(entry: Decimal, value: Value, count: bool, direction: int = 0) -> Verdict:
    """An entry is right within half a unit in its last place, so a tie may go either way.

    With a `direction`, it must be the value rounded up (1) or down (-1).
    """
    if isinstance(value, float) or not entry.is_finite():
        right = isinstance(value, float) and not entry.is_finite() and float(entry) == value
        return Verdict() if right else Verdict(str(Exact(value, Significant(6), count)))
    negative, figures, place = entry.as_tuple()
    assert isinstance(place, int)
    if len(figures) > MAX_DIGITS:
        raise PrecisionError(f"the entry is past the limit of {MAX_DIGITS:,} digits")
    given = fmpz("".join(map(str, figures))) * (-1 if negative else 1)
    try:
        nearest, side, is_tie = _nearest_integer(in_units(value, place))
    except TooLong:
        return Verdict(str(Exact(value, Significant(len(figures)), count)))
    if direction:
        if (side or side_of(value, Rounded(nearest, place))) == direction:
            nearest += direction
        side, is_tie = 0, False
    cut = nearest + side if nearest * side < 0 else nearest
    truncated = None if cut == nearest or is_tie else {cut: True, nearest: False}.get(given)
    if given == nearest or (is_tie and given == nearest + side):
        return Verdict(truncated=truncated)
    units = int(given - nearest) if nearest or place <= 0 else _MOST_UNITS
    if (
        -MAX_DIGITS <= place <= 0
        and (entry.adjusted() >= -6 or not entry)
        and not (count and place)
    ):
        correct = Rounded(nearest, place).positional()
    elif direction:
        correct = directed(value, Significant(len(figures)), count, direction)
    else:
        correct = str(Exact(value, Significant(len(figures)), count))
    return Verdict(correct, units if abs(units) < _MOST_UNITS else None, truncated)


def _nearest_integer(value: Value) -> tuple[fmpz, int, bool]:
    """Give it, the side of it on which the value lies (0 if unclear), and whether that is a tie."""
    outcome = decide(value, Decimals(0)) if isinstance(value, Quantity) else value
    assert not isinstance(outcome, float)
    if isinstance(outcome, fmpq):
        nearest = Decimals(0).nearest(outcome).mantissa
        return nearest, (outcome > nearest) - (outcome < nearest), outcome.q == 2
    nearest = outcome.rounded.mantissa
    with working(outcome.bits):
        rest = outcome.enclosure.minus(fmpq(nearest))
        side = (rest > 0) - (rest < 0)
        # An enclosure that is a single point can be decided although it is a tie.
        touches = side and outcome.enclosure.minus(nearest + fmpq(side, 2)).contains(0)
    assert isinstance(value, Quantity)
    return nearest, side, bool(touches and value.equals(nearest + fmpq(side, 2)))


def judge_ratio(entry: Fraction, value: Value) -> Verdict:
    """An entry such as 1/3 shows no last digit, so it must be the value itself."""
    given = fmpq(entry.numerator, entry.denominator)
    rational = value.rational() if isinstance(value, Quantity) else value
    if rational is not None:
        return Verdict() if rational == given else Verdict(str(rational))
    if isinstance(value, Quantity) and value.equals(given):
        return Verdict()
    Exact(affine(value, -given, fmpq(1)), Significant(1), False)  # Refused unless they differ.
    return Verdict(str(Exact(value, Significant(20), False)))


def is_within(entry: float, expected: float, max_ulps: float) -> bool:
    """Compare with the correctly rounded double, in its ulps. An infinity is near nothing else."""
    return entry == expected or abs(entry - expected) / math.ulp(expected) <= max_ulps


def judge_double(entry: float, value: Value, hexadecimal: bool, max_ulps: float = 0) -> Verdict:
    """An entry that stands for a double is right if it is the nearest one. Its units are ulps."""
    expected = nearest_double(value)
    if is_within(entry, expected, max_ulps):
        return Verdict()
    units = (entry - expected) / math.ulp(expected)
    counted = (
        int(math.copysign(max(1, abs(round(units))), units)) if abs(units) < _MOST_UNITS else None
    )
    return Verdict(expected.hex() if hexadecimal else repr(expected), counted)
