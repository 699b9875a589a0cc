"""Times as exact positions on a scale."""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from exactstats.reading.names import MONTH_NAMES

Kind = Literal["number", "month-name", "year-month", "date", "datetime", "clock"]

_UNITS = {
    "month-name": "month",
    "year-month": "month",
    "date": "day",
    "datetime": "day",
    "clock": "hour",
}


class Time(NamedTuple):
    """A time cell. Times are evenly spaced if the differences of their values are equal."""

    value: Fraction
    """The position on the column's `TimeScale`."""
    text: str
    """The cell as typed; the cells joined by spaces, for a time in several columns."""
    day: Fraction | None = None
    """Days as `date.toordinal` counts them, for a cell that has a full date, on any scale."""


@dataclass(frozen=True)
class TimeScale:
    """What the values of a column of times count.

    ==========  =====  ============================================
    kind        unit   value
    ==========  =====  ============================================
    number      None   the number itself
    month-name  month  1 for January to 12
    year-month  month  12 × year + month - 1
    date        day    `date.toordinal`
    datetime    day    the same, with the fraction of the day
    clock       hour   hours since midnight
    ==========  =====  ============================================

    Dates that all fall on one day of the month, or all on the last, are year-months.
    """

    kind: Kind

    @property
    def unit(self) -> str | None:
        return _UNITS.get(self.kind)

    def format(self, value: Fraction | Decimal | float) -> str:
        """Write any position in the column's terms, rounded to a second or 0.01 month.

        >>> TimeScale("clock").format(Fraction(29, 2)), TimeScale("year-month").format(24001.25)
        ('14:30', '2000-02 + 0.25 month')
        """
        value = Fraction(value)
        if self.kind == "number":
            return str(value) if value.denominator == 1 else f"{float(value):.15g}"
        if self.kind == "clock":
            return ("-" if value < 0 else "") + _clock(round(abs(value) * 3600))
        if self.unit == "month":
            month, part = divmod(round(value * 100), 100)
            name = f"{month // 12:04}-{month % 12 + 1:02}"
            if self.kind == "month-name":
                name = MONTH_NAMES[(month - 1) % 12]
            return f"{name} + 0.{part:02} month" if part else name
        day, seconds = divmod(round(value * 86400), 86400)
        if not 1 <= day <= datetime.date.max.toordinal():
            return f"day {day}"
        date = datetime.date.fromordinal(day).isoformat()
        return f"{date} {_clock(seconds)}" if seconds or self.kind == "datetime" else date


def _clock(seconds: int) -> str:
    text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}"
    return f"{text}:{seconds % 60:02}" if seconds % 60 else text
