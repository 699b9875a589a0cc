"""One value by the proved arithmetic, by mpmath, or by both. Each is imported when used."""

from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import (
    MAX_EMAX,
    MIN_EMIN,
    ROUND_CEILING,
    ROUND_FLOOR,
    ROUND_HALF_EVEN,
    Context,
    Decimal,
)
from typing import Any, Literal, NamedTuple, TypeAlias

from exactstats.catalog import Function
from exactstats.errors import DomainError, ExactstatsError, counted, unknown
from exactstats.numerals import Request, requested

ENGINES = ("proved", "mpmath", "both")

Check: TypeAlias = Literal["confirmed", "unreached", "differs"]

_SECOND_LOOK = 15
"""Before it is said to differ, mpmath's value is found again to so many more digits."""


class Disagreement(ExactstatsError):
    """mpmath's value rounds to other digits than the proved ones. One of the two has a fault."""


class Cell(NamedTuple):
    """The fields are those of `tables.Row`."""

    value: str | None
    error: str | None = None
    check: Check | None = None
    mpmath: str | None = None

    def checked(self) -> dict[str, str]:
        """The keys that the engine "both" adds to JSON."""
        pairs = ("check", self.check), ("mpmath", self.mpmath)
        return {key: text for key, text in pairs if text is not None}

    def remark(self, where: str) -> str:
        """Say what mpmath made of a value that it did not confirm."""
        at = f" at {where[:200]}" if where else ""
        if self.check == "differs":
            return f"the engines differ{at}: proved {self.value}, mpmath {self.mpmath}"
        return f"not reached by mpmath{at}: {self.mpmath}"


def check_engine(engine: str) -> str:
    if engine not in ENGINES:
        raise DomainError(unknown("engine", str(engine), ENGINES))
    return engine


def summary(checks: Counter[Check], noun: str) -> str:
    """Count what mpmath made of some values."""
    confirmed, unreached, differ = checks["confirmed"], checks["unreached"], checks["differs"]
    total = counted(confirmed + unreached + differ, noun)
    words = f"mpmath confirmed {confirmed:,} of {total}, and could not reach {unreached:,}"
    return f"{words}; {differ:,} differ{'s' * (differ == 1)}" if differ else words


def computed(
    engine: str,
    function: Function,
    positional: Sequence[Any],
    named: Mapping[str, Any],
    digits: int | None,
    decimals: int | None,
    direction: int = 0,
) -> Cell:
    """Raise where there is no value. With "both", that is where there is no proved one.

    A `direction` of 1 rounds up, and -1 down.
    """
    if direction:
        return _directed(engine, function, positional, named, digits, decimals, direction)
    if engine == "mpmath":
        return Cell(_by_mpmath(function, positional, named, requested(digits, decimals)))
    from exactstats.proved.evaluation import proved

    value = str(proved(function, positional, named, digits, decimals))
    if engine == "proved":
        return Cell(value)
    request = requested(digits, decimals)
    try:
        others = []
        for further in (0, _SECOND_LOOK):
            others.append(_by_mpmath(function, positional, named, request, further))
            if _same(value, others[-1], request):
                return Cell(value, check="confirmed")
    except ExactstatsError as error:
        return Cell(value, check="unreached", mpmath=" ".join(str(error).split()))
    if Decimal(others[0]) != Decimal(others[1]):
        return Cell(value, check="unreached", mpmath="the digits do not hold still")
    return Cell(value, check="differs", mpmath=others[1])


def _directed(
    engine: str,
    function: Function,
    positional: Sequence[Any],
    named: Mapping[str, Any],
    digits: int | None,
    decimals: int | None,
    direction: int,
) -> Cell:
    from exactstats.proved.directed import directed
    from exactstats.proved.evaluation import value_at
    from exactstats.proved.rounding import decimal_rounding

    rounding = decimal_rounding(digits, decimals)
    value = directed(
        value_at(function, positional, named), rounding, function.is_integer, direction
    )
    if engine == "proved":
        return Cell(value)
    request = requested(digits, decimals)
    longer = Request(request.count + _SECOND_LOOK, request.decimals)
    try:
        text = _by_mpmath(function, positional, named, longer)
    except ExactstatsError as error:
        return Cell(value, check="unreached", mpmath=" ".join(str(error).split()))
    other = rounded = Decimal(text)
    way = ROUND_CEILING if direction > 0 else ROUND_FLOOR
    context = Context(len(text) if request.decimals else request.count, way, MIN_EMIN, MAX_EMAX)
    if not request.decimals:
        rounded = context.plus(other)
    elif other.is_finite() and "." in text:
        rounded = other.quantize(Decimal(f"1e-{request.count}"), context=context)
    if Decimal(value) in (rounded, other):
        return Cell(value, check="confirmed")
    if rounded == other and (Decimal(value) > other) == (direction > 0):
        return Cell(
            value, check="unreached", mpmath="the value is too near a step to tell its side"
        )
    return Cell(value, check="differs", mpmath=text)


def _by_mpmath(
    function: Function,
    positional: Sequence[Any],
    named: Mapping[str, Any],
    request: Request,
    further: int = 0,
) -> str:
    from exactstats.multiprecision.evaluation import defined
    from exactstats.multiprecision.rounding import decided

    return decided(defined(function, positional, named), request, function.is_integer, further)[1]


def _same(first: str, second: str, request: Request) -> bool:
    """An engine that knows a value to be an integer writes 1 for 1.000, and a count whole."""
    if Decimal(first) == Decimal(second):
        return True
    wholes = [text for text in (first, second) if text.lstrip("-").isdigit()]
    if request.decimals or len(wholes) != 1 or len(wholes[0].lstrip("-")) <= request.count:
        return False
    rounding = Context(request.count, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, traps=[])
    return rounding.create_decimal(first) == rounding.create_decimal(second)
