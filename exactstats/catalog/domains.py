"""Where an argument may lie, alone and beside the others."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from exactstats.errors import DomainError, quoted, unknown
from exactstats.numerals import parse_rational

Bound = int | Fraction | None


@dataclass(frozen=True)
class Domain:
    """An interval of reals or of integers. A bound of None is no bound."""

    description: str
    low: Bound = None
    high: Bound = None
    includes_low: bool = True
    includes_high: bool = True
    integer: bool = False
    infinite: bool = False
    limit: bool = False
    """Whether a parameter may be inf, for the distribution that it tends to."""

    @property
    def is_unit(self) -> bool:
        """Whether it is a probability, with or without its ends."""
        return self.low == 0 and self.high == 1 and not self.integer

    def admits(self, side: float) -> bool:
        """Whether it holds the infinity of this sign."""
        if self.infinite:
            return (self.high if side > 0 else self.low) is None
        return self.limit and side > 0

    def surrounds(self, top: int, bottom: int) -> bool:
        """Whether it holds top / bottom, where bottom > 0, other than as an end."""
        return (
            (self.low is None or top > self.low * bottom)
            and (self.high is None or top < self.high * bottom)
            and not (self.integer and top % bottom)
        )

    def bounds_hold(self, value: Any) -> Any:
        """Test a number, or each element of an array, against the two bounds alone."""
        inside: Any = True
        if self.low is not None:
            left, right = _whole(value, self.low)
            inside = inside & (left >= right if self.includes_low else left > right)
        if self.high is not None:
            left, right = _whole(value, self.high)
            inside = inside & (left <= right if self.includes_high else left < right)
        return inside


def _whole(value: Any, bound: int | Fraction) -> tuple[Any, Any]:
    """Clear a denominator, since FLINT, mpmath and NumPy do not all compare with a `Fraction`."""
    if isinstance(bound, int) or type(value) is float:
        return value, bound
    return value * bound.denominator, bound.numerator


EXTENDED = Domain("a number", infinite=True)
REAL = Domain("a finite number")
POSITIVE = Domain("positive and finite", low=0, includes_low=False)
NONNEGATIVE = Domain("finite and at least 0", low=0)
PROBABILITY = Domain("between 0 and 1", low=0, high=1)
LOG_PROBABILITY = Domain("at most 0", high=0, infinite=True)
LEVEL = Domain("strictly between 0 and 1", low=0, high=1, includes_low=False, includes_high=False)

_NAMED = {
    "real": REAL,
    "positive": POSITIVE,
    "nonnegative": NONNEGATIVE,
    "probability": PROBABILITY,
    "count": Domain("an integer of at least 0", low=0, integer=True),
    "integer": Domain("an integer", integer=True),
}
_INTERVAL = r"\s*(integer\s*)?([\[(])([^,]+),([^,]+)([\])])\s*"


def parse_domain(written: object, name: str) -> Domain:
    """Read a domain's name, an interval such as "(0, 1]" or "integer [2, inf)", or a pair of ends.

    >>> parse_domain("(0, 1]", "p").description, parse_domain([1, 2.5], "a").description
    ('above 0 and at most 1', 'between 1 and 5/2')
    """
    if isinstance(written, str) and written in _NAMED:
        return _NAMED[written]
    ends = written.split("..") if isinstance(written, str) else written
    if isinstance(written, str) and (match := re.fullmatch(_INTERVAL, written)):
        low, high = (parse_rational(match[place].strip(), f"an end of {name}") for place in (3, 4))
        closed, integer = (match[2] == "[", match[5] == "]"), bool(match[1])
    elif isinstance(ends, Sequence) and len(ends) == 2:
        low, high = (parse_rational(str(end).strip(), f"an end of {name}") for end in ends)
        closed, integer = (low != -math.inf, high != math.inf), False
    else:
        advice = f'use {", ".join(_NAMED)}, or an interval such as "(0, 1]"'
        raise DomainError(f"for {name}, {unknown('domain', str(written), _NAMED, advice)}")
    if not low < high:
        raise DomainError(f"the domain of {name} must run from low to high, not {quoted(written)}")
    return _interval(low, high, *closed, integer)


def _interval(
    start: Fraction | float, stop: Fraction | float, has_low: bool, has_high: bool, integer: bool
) -> Domain:
    low, high = _bound(start), _bound(stop)
    limit = high is None and has_high and not integer
    if limit and low is None and has_low:
        return EXTENDED
    parts = []
    if low is not None:
        parts.append(f"{'at least' if has_low else 'above'} {low}")
    if high is not None:
        parts.append(f"{'at most' if has_high else 'below'} {high}")
    words = " and ".join(parts)
    if len(parts) == 2 and has_low == has_high:
        words = f"{'' if has_low else 'strictly '}between {low} and {high}"
    if integer:
        words = f"an integer {'of ' * words.startswith('at')}{words}".rstrip()
    elif words == "above 0":
        words = "positive" if limit else POSITIVE.description
    elif len(parts) < 2 and not limit:
        words = f"finite and {words}" if words else REAL.description
    includes = has_low or low is None, has_high or high is None
    return Domain(words or "a number", low, high, *includes, integer, limit=limit)


def _bound(end: Fraction | float) -> Bound:
    return None if isinstance(end, float) else int(end) if end.denominator == 1 else end


@dataclass(frozen=True)
class Argument:
    """One argument. `at_most` names another that it may not exceed. `also` is its other name."""

    name: str
    domain: Domain
    default: int | None = None
    at_most: str | None = None
    also: str | None = None

    def outside(self, shown: str) -> DomainError:
        return DomainError(f"{self.name} must be {self.domain.description}, not {shown}")


class Constraint(NamedTuple):
    """One parameter may not exceed another, nor equal it if the constraint is `strict`."""

    lesser: str
    greater: str
    strict: bool

    def __str__(self) -> str:
        return f"{self.lesser} {'<' if self.strict else '<='} {self.greater}"

    def holds(self, lesser: Any, greater: Any) -> Any:
        if (type(lesser) is float and math.isinf(lesser)) or (
            type(greater) is float and math.isinf(greater)
        ):
            # FLINT does not compare its numbers with a float, and any finite one serves as well.
            lesser, greater = (value if type(value) is float else 0 for value in (lesser, greater))
        return lesser < greater if self.strict else lesser <= greater

    def broken(self, shown: str) -> DomainError:
        relation = "below" if self.strict else "at most"
        return DomainError(f"{self.lesser} must be {relation} {self.greater}, not {shown}")


def parse_constraint(written: object, names: Sequence[str]) -> Constraint:
    match = re.fullmatch(r"\s*(\w+)\s*([<>])(=?)\s*(\w+)\s*", str(written))
    if not match or match[1] == match[4] or not {match[1], match[4]} <= set(names):
        raise DomainError(
            f'a constraint compares two parameters, as "n <= M" does, not {quoted(written)}'
        )
    lesser, greater = (match[1], match[4]) if match[2] == "<" else (match[4], match[1])
    return Constraint(lesser, greater, strict=not match[3])
