"""Observations at any times, as the three analyses of periods take them in both layers."""

import datetime
from typing import Any, NamedTuple

from exactstats.errors import CallError, DomainError, PrecisionError, quoted, unknown
from exactstats.series import complete, positions, same_length

MOST_POINTS = 2_000_000
MOST_HARMONICS = 24
MOST_GROUPS = 1000

_YEAR = 365.2422
DAYS = {
    "second": 1 / 86_400,
    "minute": 1 / 1440,
    "hour": 1 / 24,
    "day": 1.0,
    "month": _YEAR / 12,
    "year": _YEAR,
}
"""The length of each unit of time, in days."""


class Timed(NamedTuple):
    """Columns of one length without gaps. Dates have become numbers of `unit` from the first."""

    time: list[Any]
    y: list[Any]
    error: list[Any] | None
    unit: str | None
    magnitudes: bool


def timed(
    time: Any,
    y: Any,
    error: Any,
    *,
    fewest: int,
    most: int = MOST_POINTS,
    origin: Any = None,
    magnitudes: bool = False,
) -> Timed:
    times, values = complete(time, "time"), complete(y, "y")
    errors = None if error is None else complete(error, "error")
    count = same_length(time=times, y=values, error=errors)
    if count < fewest:
        raise DomainError(f"too few points: this needs at least {fewest}, not {count}")
    if count > most:
        advice = "; the float64 layer takes more" * (most < MOST_POINTS)
        raise PrecisionError(f"{count:,} points are past the limit of {most:,}{advice}")
    if not _is_date(times[0]):
        return Timed(times, values, errors, None, bool(magnitudes))
    refuse_origin(origin)
    places, unit = positions(times)
    first = min(places)
    return Timed([place - first for place in places], values, errors, unit, bool(magnitudes))


def _is_date(item: Any) -> bool:
    if isinstance(item, str):
        return item[4:5] == item[7:8] == "-"
    return isinstance(item, datetime.date | datetime.timedelta) or hasattr(item, "to_timestamp")


def refuse_origin(origin: Any) -> None:
    """For times that are dates."""
    if origin is not None:
        raise CallError("an origin needs times that are numbers; dates count from the first")


def agreed_unit(given: str | None, of_dates: str | None) -> str | None:
    if given is not None and one_of(given, "unit", tuple(DAYS)) != (of_dates or given):
        raise CallError(f"these times count in {of_dates}s, not in {given}s")
    return given or of_dates


def one_of(value: Any, name: str, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str):
        raise DomainError(f"{name} must be one of {', '.join(choices)}, not {quoted(value)}")
    if value not in choices:
        raise DomainError(unknown(name, value, choices))
    return value


def constant_data() -> DomainError:
    return DomainError("the data are constant, so every period fits them equally")


def one_time() -> DomainError:
    return DomainError("the times are all the same, so they hold no period")
