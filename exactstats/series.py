"""Take columns of data from lists, NumPy arrays and pandas, in the same way for both layers."""

import datetime
from collections.abc import Callable, Iterable, Mapping, Sequence, Set, Sized
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from itertools import pairwise
from numbers import Integral
from typing import Any, NamedTuple

from exactstats.errors import DomainError, quoted

_DAY = datetime.timedelta(days=1)
_MICROSECOND = datetime.timedelta(microseconds=1)
_LONGEST_TIME = 400


class BadValue(DomainError):
    """One value of a column is refused. A command turns `index` into the line of its file."""

    def __init__(self, name: str, index: int, fault: str) -> None:
        super().__init__(name, index, fault)
        self.name, self.index, self.fault = name, index, fault

    def __str__(self) -> str:
        return f"{self.name} {self.fault} (value {self.index + 1})"


def same_length(**columns: Sized | None) -> int:
    """Check that the columns given have one length, and give it."""
    (first, count), *others = ((n, len(c)) for n, c in columns.items() if c is not None)
    for name, other in others:
        if other != count:
            raise DomainError(f"{name} has {other:,} values, but {first} has {count:,}")
    return count


def whole_number(value: object, name: str, low: int, high: int) -> int:
    """Check an option that counts something."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise DomainError(f"{name} must be an integer from {low} to {high:,}, not {quoted(value)}")
    return int(value)


def as_list(values: Any, name: str) -> list[Any]:
    """Give the items of one column as plain Python objects."""
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise DomainError(f"{name} must be a sequence of values, not {quoted(values)}")
    array: Any = values
    if getattr(array, "ndim", 1) != 1:
        raise DomainError(f"{name} must have one dimension, not {array.ndim}")
    kind = getattr(getattr(array, "dtype", None), "kind", "")
    if kind in ("M", "m") and not hasattr(array, "iloc") and hasattr(array, "flat"):
        array = array.astype(f"{kind}8[us]")  # NumPy would list nanoseconds as bare integers.
        if (array != values)[array == array].any():
            raise _too_fine()
    return list(array.tolist() if hasattr(array, "tolist") else array)


def is_missing(value: object) -> bool:
    """None, any kind of NaN, or one of pandas's marks."""
    if type(value) in (int, float, str):
        return value != value
    if isinstance(value, Decimal):
        return value.is_nan()
    if value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return True
    return (value != value) is True or (hasattr(value, "dtype") and bool(value != value))


def complete(values: Any, name: str) -> list[Any]:
    """As `as_list`, but refuse a gap."""
    items = as_list(values, name)
    for position, item in enumerate(items, start=1):
        if is_missing(item):
            raise DomainError(f"{name} has a gap: value {position} of {len(items)} is missing")
    return items


class Spacing(NamedTuple):
    """The order that sorts the observations by time, and the step between them."""

    order: Sequence[int]
    step: Fraction
    unit: str | None


def even_spacing(time: Any, count: int, show: Callable[[int], str] | None = None) -> Spacing:
    """Check that `count` times are evenly spaced. `show(i)` names time i in a message.

    Floats may be off by their rounding. Dates count in days, or in months if they fall monthly.

    >>> even_spacing(["0.3", "0.1", "0.2"], 3)
    Spacing(order=[1, 2, 0], step=Fraction(1, 10), unit=None)
    """
    if time is None:
        return Spacing(range(count), Fraction(1), None)
    given = complete(time, "time")
    if len(given) != count:
        raise DomainError(f"there are {len(given)} times for {count} values")
    show = show or (lambda index: str(given[index]))
    times, unit = positions(given)
    order = sorted(range(count), key=times.__getitem__)
    first, last = times[order[0]], times[order[-1]]
    inexact = any(isinstance(item, float) for item in given)
    bits = 21 if getattr(getattr(time, "dtype", None), "itemsize", 8) < 8 else 50
    slack = max(abs(first), abs(last)) / 2**bits if inexact else 0
    steps = [times[b] - times[a] for a, b in pairwise(order)]
    usual = sorted(steps)[(len(steps) - 1) // 2]
    for (a, b), step in zip(pairwise(order), steps, strict=True):
        if not step:
            raise DomainError(f"the time {show(a)} occurs twice")
        if usual and abs(step - usual) > min(slack, usual / 100):
            multiple = round(step / usual)
            is_gap = multiple > 1 and abs(step - multiple * usual) <= multiple * slack
            fault = "have a gap" if is_gap else "are not evenly spaced"
            hint = "; if they are only rounded, leave them out" * (abs(step / usual - 1) < 0.02)
            raise DomainError(f"the times {fault} between {show(a)} and {show(b)}{hint}")
    return Spacing(order, (last - first) / (count - 1), unit)


def positions(given: Sequence[Any]) -> tuple[list[Fraction], str | None]:
    """Place numbers, dates or durations on one exact scale, and name its unit."""
    given = [_as_date(item) for item in given]
    if any(getattr(item, "nanosecond", 0) or getattr(item, "nanoseconds", 0) for item in given):
        raise _too_fine()
    if all(isinstance(item, datetime.timedelta) for item in given):
        return [_in_days(item) for item in given], "day"
    if not all(isinstance(item, datetime.date) for item in given):
        return [_position(item) for item in given], None
    clocks = {item.time() if isinstance(item, datetime.datetime) else None for item in given}
    same_day = len({item.day for item in given}) == 1
    if len(clocks) == 1 and (same_day or all((item + _DAY).day == 1 for item in given)):
        return [Fraction(12 * item.year + item.month) for item in given], "month"
    # Daily times follow the wall clock across a change of offset; all others follow UTC.
    if all(getattr(item, "tzinfo", None) for item in given):
        daily = len(clocks) == 1
        given = [t.replace(tzinfo=None) if daily else t.astimezone(datetime.UTC) for t in given]
    try:
        return [_in_days(item - given[0]) for item in given], "day"
    except TypeError:
        raise DomainError("time mixes dates with and without a clock or a time zone") from None


def _as_date(item: Any) -> Any:
    """Read a pandas period, or text such as 2024-01-31. Leave all else as it is."""
    if isinstance(item, str) and item[4:5] == item[7:8] == "-":
        with suppress(ValueError):
            return datetime.datetime.fromisoformat(item)
    return item.to_timestamp() if hasattr(item, "to_timestamp") else item


def _too_fine() -> DomainError:
    return DomainError("times finer than a microsecond must be given as numbers")


def _in_days(span: datetime.timedelta) -> Fraction:
    return Fraction(span // _MICROSECOND, _DAY // _MICROSECOND)


def _position(item: Any) -> Fraction:
    try:
        number = Decimal(item) if isinstance(item, str) else item
        if isinstance(number, Decimal) and abs(number.as_tuple().exponent) > _LONGEST_TIME:  # type: ignore[arg-type]
            raise OverflowError
        return Fraction(number)
    except (InvalidOperation, TypeError, ValueError, OverflowError):
        raise DomainError(f"a time must be a finite number or a date, not {quoted(item)}") from None
