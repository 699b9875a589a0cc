"""Observations at any times, as the three analyses of periods take them in both layers."""

from typing import Any, NamedTuple

from exactstats.errors import CallError, DomainError, PrecisionError, quoted, unknown
from exactstats.models.indexes import check_indexes
from exactstats.series import complete, is_date, positions, same_length
from exactstats.series.quantities import in_unit, is_astropy_time, unit_name, unit_of, unitless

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
    origin: Any = None
    symbol: str | None = None
    """The unit of the times, as astropy writes it."""

    def plain(self, value: Any, name: str) -> Any:
        """A period that may be a quantity, in the unit of the times."""
        return in_unit(value, self.symbol, name)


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
    check_indexes({"time": time, "y": y, "error": error})
    times, values = complete(unitless(time), "time"), complete(unitless(y), "y")
    errors = None if error is None else complete(unitless(_in_unit_of(y, error)), "error")
    count = same_length(time=times, y=values, error=errors)
    if count < fewest:
        raise DomainError(f"too few points: this needs at least {fewest}, not {count}")
    if count > most:
        advice = "; the float64 layer takes more" * (most < MOST_POINTS)
        raise PrecisionError(f"{count:,} points are past the limit of {most:,}{advice}")
    if not is_date(times[0]):
        if is_astropy_time(origin) and getattr(time, "scale", None) != origin.scale:
            raise DomainError("an origin that is a Time needs Times on the same scale")
        symbol = unit_of(time)
        start = in_unit(origin, symbol, "origin")
        return Timed(times, values, errors, unit_name(time), bool(magnitudes), start, symbol)
    refuse_origin(origin)
    places, unit = positions(times)
    first, symbol = min(places), "d" if unit == "day" else None
    elapsed = [place - first for place in places]
    return Timed(elapsed, values, errors, unit, bool(magnitudes), None, symbol)


def _in_unit_of(y: Any, error: Any) -> Any:
    """Errors in mmag for values in mag. Those of a logarithmic unit are taken as they are."""
    if unit_of(y) and unit_of(error) not in (None, unit_of(y)) and error.unit.is_equivalent(y.unit):
        return getattr(error, "quantity", error).to(y.unit)
    return error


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
