"""Timed observations as rationals."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import arb, fmpq, fmpz

from exactstats.catalog import POSITIVE
from exactstats.exact.columns import rational, rationals
from exactstats.exact.forms import Form
from exactstats.exact.quantity import ONE, ZERO
from exactstats.exact.reals import Real, Scalar
from exactstats.numeric.periods.timed import Timed

MOST_POINTS = 100_000
_SHORT_BITS = 20_000
_LONGEST_BITS = 400_000


class Record(NamedTuple):
    """`elapsed` counts from the first time, which is `lead` after the origin."""

    elapsed: list[fmpq]
    span: fmpq
    lead: fmpq
    y: list[fmpq]
    roots: list[fmpq]
    """The square roots of the weights."""

    @classmethod
    def of(cls, data: Timed, origin: Any) -> "Record":
        times, y = rationals(data.time, "time"), rationals(data.y, "y")
        errors = [ONE] * len(y) if data.error is None else rationals(data.error, "error", POSITIVE)
        first = min(times)
        lead = ZERO if origin is None else first - rational(origin, "origin")
        return cls([t - first for t in times], max(times) - first, lead, y, [1 / e for e in errors])


def is_short(numbers: Sequence[fmpq], bits: int = _SHORT_BITS) -> bool:
    """Whether the common denominator has at most `bits`."""
    denominator = fmpz(1)
    for number in numbers:
        denominator = denominator.lcm(number.q)
        if denominator.bit_length() > bits:
            return False
    return True


def summed(numbers: Sequence[fmpq]) -> Scalar:
    """Add rationals. Weights from many different errors have a sum too long to write out freely."""
    if is_short(numbers):
        return sum(numbers, ZERO)

    def form() -> Form | None:
        return Form.constant(sum(numbers, ZERO)) if is_short(numbers, _LONGEST_BITS) else None

    return Real(lambda: sum(map(arb, numbers), arb(0)), (), form)
