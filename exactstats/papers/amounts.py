"""Enclosed numbers that remember which rounded figures they were worked from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from flint import arb, fmpq

DIGITS = 16
"""Every result is asked for to at least this many digits."""

Operand: TypeAlias = "Amount | int | str"


@dataclass(frozen=True)
class Amount:
    """A ball. `sources` names the printed figures in it, and describes any other rounding."""

    ball: arb
    sources: tuple[str, ...] = ()

    def _with(self, other: Operand, operation: Callable[[arb, arb], arb]) -> "Amount":
        other = amount(other)
        return Amount(operation(self.ball, other.ball), sources_of([self, other]))

    def __add__(self, other: Operand) -> "Amount":
        return self._with(other, lambda a, b: a + b)

    def __sub__(self, other: Operand) -> "Amount":
        return self._with(other, lambda a, b: a - b)

    def __mul__(self, other: Operand) -> "Amount":
        return self._with(other, lambda a, b: a * b)

    def __truediv__(self, other: Operand) -> "Amount":
        return self._with(other, lambda a, b: a / b)

    def __rsub__(self, other: Operand) -> "Amount":
        return amount(other) - self

    def __rtruediv__(self, other: Operand) -> "Amount":
        return amount(other) / self

    def through(self, function: Callable[[arb], arb]) -> "Amount":
        return Amount(function(self.ball), self.sources)

    def monotone(self, function: Callable[[Fraction], Any]) -> "Amount":
        """Apply a function of `exact` that only rises, or only falls."""
        ends = (end.fmpq() for end in (self.ball.lower(), self.ball.upper()))
        low, high = (amount(function(Fraction(int(end.p), int(end.q)))).ball for end in ends)
        return Amount(low.union(high), self.sources)

    def squared(self) -> "Amount":
        return self * self

    def sqrt(self) -> "Amount":
        return self.through(arb.sqrt)

    def log10(self) -> "Amount":
        return self.through(lambda x: x.log() / arb(10).log())

    def antilog(self) -> "Amount":
        return self.through(lambda x: 10**x)

    def rounded(self, places: int, source: str) -> "Amount":
        """The middle of the ball, rounded as the paper rounds it."""
        return Amount(amount(decimal(self.ball.mid(), places)).ball, (*self.sources, source))

    def carried(self, places: int, source: str) -> "Amount":
        """Allow for a step that was kept to so many places, but not printed."""
        return Amount(self.ball + arb(0, fmpq(1, 2 * 10**places)), (*self.sources, source))


def amount(value: Any) -> Amount:
    """Take an integer or a decimal string as it stands, and enclose a result of `exact`."""
    if isinstance(value, Amount):
        return value
    ball = arb(fmpq(*Decimal(str(value)).as_integer_ratio()))
    if isinstance(value, int | str):
        return Amount(ball)
    return Amount(ball * arb(1, fmpq(1, 10 ** (DIGITS - 1))))


def pi() -> Amount:
    return Amount(arb.pi())


def sources_of(parts: Iterable[Amount]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(source for part in parts for source in part.sources))


def total(values: Iterable[Any]) -> Amount:
    parts = [amount(value) for value in values]
    return Amount(sum((part.ball for part in parts), arb(0)), sources_of(parts))


def average(values: Iterable[Any]) -> Amount:
    parts = list(values)
    return total(parts) / len(parts)


def dot(first: Iterable[Any], second: Iterable[Any]) -> Amount:
    return total(amount(a) * amount(b) for a, b in zip(first, second, strict=True))


def decimal(ball: arb, places: int) -> str:
    """Round to so many places, or to more where the ball lies across a tie.

    >>> decimal(arb(2).sqrt(), 3), decimal(-arb("0.35"), 1), decimal(arb("1e-9"), 2)
    ('1.414', '-0.35', '0.00')
    """
    for shown in range(places, places + DIGITS):
        units = (ball * 10**shown + arb("0.5")).floor().unique_fmpz()
        if units is not None:
            return format(Decimal(f"{units}e-{shown}"), "f")
    raise ArithmeticError(f"{ball} is too wide to round to {places} places")
