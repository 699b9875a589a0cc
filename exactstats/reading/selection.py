"""What --where asks of one column."""

from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from exactstats.errors import quoted
from exactstats.reading.limits import FileError
from exactstats.reading.names import MONTH_HEADINGS, folded, month_number, stem
from exactstats.reading.number_column import Codes
from exactstats.reading.numerals import value_of

ADVICE = "write a range as 1961..1990 or 1961.., and repeat --where for other values"
_FAR = Decimal("inf")


class Condition:
    """Matches a cell as text, as a number, as a month's name or number, or within a range.

    `first_month` is that of a range of months which runs into the next year, and otherwise 1.
    """

    def __init__(
        self, heading: str, values: Sequence[str], mark: str, missing: Sequence[str]
    ) -> None:
        self._mark, self._missing = mark, Codes(missing, mark).values
        self._of_months = stem(heading) in MONTH_HEADINGS
        self._texts = set(map(folded, values))
        self._numbers = set(map(self._number, values)) - {None}
        self._ranges: list[tuple[Decimal, Decimal]] = []
        self.first_month = 1
        for value in values:
            self._add_range(value)
        self.matches = lru_cache(maxsize=256, typed=True)(self._matches)

    def _number(self, text: str) -> Decimal | None:
        month = month_number(text)
        return value_of(text, self._mark) if month is None else Decimal(month)

    def _add_range(self, value: str) -> None:
        first, dots, last = map(str.strip, value.partition(".."))
        if not dots or not (first or last) or "..." in value:
            return
        low, high = self._number(first) if first else -_FAR, self._number(last) if last else _FAR
        if low is None or high is None:
            return
        if low <= high:
            self._ranges.append((low, high))
        elif (self._of_months or month_number(first)) and {low, high} <= set(range(1, 13)):
            self._ranges += [(low, Decimal(12)), (Decimal(1), high)]
            self.first_month = int(low)
        else:
            raise FileError(f"the range {quoted(value)} of --where runs backwards")

    def _matches(self, cell: str) -> bool:
        number = self._number(cell)
        if folded(cell) in self._texts or number in self._numbers:
            return True
        if number is None or number in self._missing:
            return False
        return any(low <= number <= high for low, high in self._ranges)
