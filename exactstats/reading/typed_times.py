"""Times from a file that print as they were typed, and times typed beside them in a command."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from exactstats.analyses.inputs.chronology import first_day
from exactstats.errors import quoted
from exactstats.reading.limits import FileError
from exactstats.reading.times import Time, TimeScale


class TypedTime(Fraction):
    """A position on the scale of a column, which prints as its cell does."""

    text: str

    @classmethod
    def of(cls, value: Fraction, text: str) -> "TypedTime":
        moment = cls(value)
        moment.text = text
        return moment

    def __reduce__(self) -> tuple[Any, ...]:
        return self.of, (Fraction(self), self.text)

    def __str__(self) -> str:
        return self.text


def moments(times: Sequence[Time]) -> list[TypedTime]:
    return [TypedTime.of(time.value, time.text) for time in times]


def is_seasonal(times: Sequence[Time], scale: TimeScale) -> bool:
    """Say whether a dated record of a year or more has well over one value a year."""
    if scale.kind not in ("year-month", "date", "datetime"):
        return False
    span = max(time.value for time in times) - min(time.value for time in times)
    years = span / (12 if scale.kind == "year-month" else 365)
    return years >= 1 and 2 * len(times) > 3 * (years + 1)


def moment(text: str, times: Sequence[Time], scale: TimeScale) -> TypedTime | str:
    """Place a time that is typed as a cell is, or as a number, 1947, 1947-08 or 1947-08-01."""
    for time in times:
        if time.text == text:
            return TypedTime.of(time.value, text)
    if scale.kind == "number":
        return text
    day = first_day(text)
    if day is not None and scale.kind in ("date", "datetime"):
        return TypedTime.of(Fraction(day.toordinal()), text)
    if day is not None and scale.kind == "year-month":
        month = Fraction(12 * day.year + day.month - 1)
        # Monthly cells may be dates. A day after the cell's own lies between it and the next.
        own = next((time.day for time in times if time.value == month), None)
        late = day.toordinal() > (own or day.replace(day=1).toordinal())
        return TypedTime.of(month + Fraction(late, 2), text)
    raise FileError(f"write the time {quoted(text)} as the file does, such as {times[0].text}")
