"""Fisher's exact test.

The tables with given margins form a row, along which a and d rise as b and c fall. Each is
bc/((a + 1)(d + 1)) times as likely as the one before, a ratio that falls along the row.
"""

from bisect import bisect_left
from math import isqrt
from typing import NamedTuple

from flint import arb, ctx, fmpq, fmpz

from exactstats.errors import PrecisionError
from exactstats.proved.precision import afford, power_of_two, raised, working
from exactstats.proved.quantity import ONE, ZERO, Enclosure, Quantity, Value, one_call
from exactstats.proved.rationals import MAX_HEIGHT, split_series

MAX_TOTAL = 10**15
_GUARD = 80  # What the logarithms of the factorials cancel, and a long sum loses.
_COMPARING_BITS = 256


class _Table(NamedTuple):
    a: int
    b: int
    c: int
    d: int

    def moved(self, steps: int) -> "_Table":
        return _Table(self.a + steps, self.b - steps, self.c - steps, self.d + steps)

    def mirrored(self) -> "_Table":
        """Exchange the columns, which reverses the row."""
        return _Table(self.b, self.a, self.d, self.c)

    def ratio(self, steps: int = 0) -> tuple[int, int]:
        a, b, c, d = self
        return (b - steps) * (c - steps), (a + steps + 1) * (d + steps + 1)

    def rises(self) -> bool:
        top, bottom = self.ratio()
        return top > bottom

    def log_chance(self) -> arb:
        a, b, c, d = self
        margins = _log_factorials(a + b, c + d, a + c, b + d)
        return margins - _log_factorials(*self, sum(self))

    def onwards(self) -> arb:
        """Enclose the chance of this table and of all after it, where the chances do not rise."""
        top, bottom = self.ratio()
        # The terms fall at least as fast as the first does, and about as a normal density does.
        reach = isqrt(min(self) * ctx.prec) + ctx.prec
        afford(4 * min(self.b, self.c, 2 * reach, ctx.prec * bottom // max(1, bottom - top)))
        negligible = power_of_two(-ctx.prec - 4)
        with raised(_GUARD):
            total, term, steps = arb(0), arb(1), 0
            while True:
                top, bottom = self.ratio(steps)
                total += term
                term = term * top / bottom
                if not top or (top < bottom and term < negligible):
                    # The ratios only fall from here, so a geometric series bounds the rest.
                    left = arb(0).union(term / (1 - fmpq(top, bottom)))
                    return self.log_chance().exp() * (total + left)
                steps += 1

    def exactly_onwards(self) -> fmpq | None:
        a, b, c, d = self
        total, terms = sum(self), min(b, c) + 1
        ways_bits = min(total, min(a + b, c + d, a + c, b + d) * total.bit_length())
        if ways_bits + terms * total.bit_length() > MAX_HEIGHT:
            return None
        if min(a + b, c + d) < min(a + c, b + d):
            b, c = c, b
        ways = fmpq(_choose(a + b, a) * _choose(c + d, c), _choose(total, a + c))
        _, bottom, series = split_series(self.ratio, 0, terms)
        return ways * fmpq(series, bottom)

    def is_no_likelier_after(self, steps: int) -> bool:
        other = self.moved(steps)
        if sorted(other) == sorted(self):
            return True
        with working(_COMPARING_BITS):
            gap = _log_factorials(*other) - _log_factorials(*self)
        if gap > 0 or gap < 0:
            return gap > 0
        if steps * sum(self).bit_length() > 4 * MAX_HEIGHT:
            raise PrecisionError(
                "two tables are too nearly equally likely to tell which is more so"
            )
        gained = fmpz(self.a + 1).rising(steps) * fmpz(self.d + 1).rising(steps)
        return fmpz(other.b + 1).rising(steps) * fmpz(other.c + 1).rising(steps) <= gained


def _log_factorials(*counts: int) -> arb:
    return sum((arb(count + 1).lgamma() for count in counts), arb(0))


def _choose(n: int, k: int) -> fmpz:
    return fmpz.bin_uiui(n, min(k, n - k))


def fisher_exact(part: str, *cells: int) -> Value:
    if sum(cells) > MAX_TOTAL:
        raise PrecisionError("the total of the table is past the limit of 1e15")
    table = _Table(*cells)
    if part == "pvalue":
        return _two_sided(table if table.rises() else table.mirrored())
    if part == "less":
        table = table.mirrored()
    if not min(table.a, table.d):
        return ONE
    if table.rises():
        return _chance([table.moved(-1).mirrored()], complement=True)
    return _chance([table])


def _two_sided(table: _Table) -> Value:
    """The chances rise from this table, unless it is a likeliest one."""
    if not table.rises():
        return ONE
    last = min(table.b, table.c)
    steps = bisect_left(range(last + 1), True, 1, key=table.is_no_likelier_after)
    return _chance([table.mirrored(), *([table.moved(steps)] if steps <= last else [])])


def _chance(tails: list[_Table], complement: bool = False) -> Value:
    def enclose() -> Enclosure:
        total = sum((tail.onwards() for tail in tails), arb(0))
        return Enclosure(-total, ONE) if complement else Enclosure(total)

    def rational() -> fmpq | None:
        total = ZERO
        for tail in tails:
            if (part := tail.exactly_onwards()) is None:
                return None
            total += part
        return 1 - total if complement else total

    return one_call(Quantity(enclose, rational))
