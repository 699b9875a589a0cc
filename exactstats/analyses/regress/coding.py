"""Predictors that are not numbers, coded as R codes them.

A date counts the days since 1970-01-01. A factor has a column of 0 and 1 for each level after its
first, in sorted order.
"""

import datetime
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from exactstats.analyses.inputs import BadValue, positions
from exactstats.analyses.inputs.chronology import first_day
from exactstats.analyses.inputs.nanoseconds import nanoseconds
from exactstats.analyses.inputs.times import as_date
from exactstats.errors import DomainError, quoted, unknown
from exactstats.numerals import parse_float

EPOCH = datetime.datetime(1970, 1, 1)


class Days(Fraction):
    """A date that has been counted from the epoch already."""


class Coding(NamedTuple):
    """`levels` are a factor's, of which the first `omitted` have no column."""

    name: str
    is_date: bool = False
    levels: tuple[str, ...] = ()
    omitted: int = 1

    @property
    def is_plain(self) -> bool:
        return not (self.is_date or self.levels)

    @property
    def columns(self) -> list[str]:
        return [f"{self.name}[{level}]" for level in self.levels[self.omitted :]] or [self.name]

    @property
    def note(self) -> str:
        if self.is_date:
            return f"{self.name} counts the days since {EPOCH:%Y-%m-%d}."
        against = f", each measured from {quoted(self.levels[0])}" * self.omitted
        return f"{self.name} is a factor of {len(self.levels)} levels{against}."

    def coded(self, values: list[Any]) -> dict[str, list[Any]]:
        if self.is_date:
            return {self.name: [_days(value, self.name, row) for row, value in enumerate(values)]}
        if not self.levels:
            return {self.name: values}
        labels = list(map(str, values))
        pairs = zip(self.columns, self.levels[self.omitted :], strict=True)
        return {column: [int(label == level) for label in labels] for column, level in pairs}

    def point(self, value: Any) -> list[Any]:
        """Code one value to predict at."""
        if self.levels and (value := str(value).strip()) not in self.levels:
            raise DomainError(unknown(f"level of {self.name}", value, self.levels))
        try:
            return [column[0] for column in self.coded([value]).values()]
        except BadValue as error:
            raise DomainError(f"to predict, {self.name} {error.fault}") from None


def _days(value: Any, name: str, row: int) -> Fraction:
    if isinstance(value, Days):
        return Fraction(value)
    date = (isinstance(value, str) and first_day(value.strip())) or as_date(value)
    if not isinstance(date, datetime.date):
        raise BadValue(name, row, f"must be a date such as 2024-01-31, not {quoted(value)}")
    if not isinstance(date, datetime.datetime):
        return Fraction((date - EPOCH.date()).days)
    span = date.replace(tzinfo=None) - (date.utcoffset() or datetime.timedelta())
    whole = datetime.datetime.combine(span.date(), span.time()) - EPOCH
    return positions([whole])[0][0] + Fraction(nanoseconds(date), 86_400 * 10**9)


def categories(table: Any) -> dict[str, list[str]]:
    """The levels of those columns that pandas holds as categorical, in their own order."""
    single = [(getattr(table, "name", None) or "x", table)]
    many = isinstance(table, Mapping) or hasattr(table, "columns")
    found = (
        (key, getattr(getattr(c, "dtype", None), "categories", None))
        for key, c in (table.items() if many else single)
    )
    return {str(key): list(map(str, levels)) for key, levels in found if levels is not None}


def codings(
    columns: Mapping[str, list[Any]],
    factors: Collection[str],
    orders: Mapping[str, Sequence[str]],
    intercept: bool,
) -> tuple[Coding, ...]:
    """A column is a factor if it is among `factors`, or is text of which none is a number.

    Without an intercept, the first factor keeps all its levels.
    """
    for name in factors:
        if name not in columns:
            raise DomainError(unknown("predictor", str(name), columns))
    found: list[Coding] = []
    for name, values in columns.items():
        first = as_date(values[0]) if values else 0
        if name not in factors and isinstance(first, datetime.date | Days):
            found.append(Coding(name, is_date=True))
        elif name in factors or (values and all(map(_is_word, values))):
            levels = _levels(values, orders.get(name))
            if len(levels) < 2:
                raise DomainError(f"{name} has only the level {quoted(levels[0])}")
            constant = intercept or any(each.levels for each in found)
            found.append(Coding(name, levels=levels, omitted=int(constant)))
        else:
            found.append(Coding(name))
    return tuple(found)


def _is_word(value: Any) -> bool:
    return isinstance(value, bool) or (isinstance(value, str) and _number(value) is None)


def _number(text: str) -> float | None:
    try:
        return parse_float(text)
    except (ValueError, ArithmeticError):
        return None


def _levels(values: list[Any], order: Sequence[str] | None) -> tuple[str, ...]:
    present = set(map(str, values))
    if order is not None:
        return tuple(level for level in order if level in present)
    return tuple(sorted(present, key=lambda text: (_number(text) or 0, text.casefold(), text)))
