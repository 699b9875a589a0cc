"""Fisher's exact test, from the chances of all the tables that a double can tell from 0.

They are multiplied out from the likeliest in `decimal`, since no rounding of a count excuses an
error in a far tail.
"""

from collections.abc import Iterator
from decimal import ROUND_HALF_EVEN, Context, Decimal, localcontext
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from exactstats.errors import PrecisionError
from exactstats.numeric.arguments import Front, Result

_MOST = 10**9
_CONTEXT = Context(45, ROUND_HALF_EVEN, -999_999, 999_999, traps=[])
_NEGLIGIBLE = Decimal("1e-350")
_TIE = Decimal("1e-30")


class FisherExact(Front):
    """Fisher's exact test of the table with the rows a, b and c, d: (a, b, c, d)."""

    def pvalue(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The chance of all the tables that are no more likely than this one."""
        return self._call("pvalue", _each("pvalue"), args, kwargs)

    def less(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The chance of a or fewer in the first cell."""
        return self._call("less", _each("less"), args, kwargs)

    def greater(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The chance of a or more in the first cell."""
        return self._call("greater", _each("greater"), args, kwargs)


def _each(part: str) -> np.vectorize:
    return np.vectorize(partial(_chance, part), otypes=[float])


def _after(a: int, b: int, c: int, d: int) -> Iterator[Decimal]:
    """The chances of the tables with more in the first cell, over that of this one."""
    chance = Decimal(1)
    for step in range(min(b, c)):
        chance = chance * ((b - step) * (c - step)) / ((a + step + 1) * (d + step + 1))
        if chance < _NEGLIGIBLE:
            return
        yield chance


def _chance(part: str, *cells: float) -> float:
    a, b, c, d = map(int, cells)
    if a + b + c + d > _MOST:
        raise PrecisionError("the total of the table is past the limit of 1e9; use exact")
    shift = (a + b + 1) * (a + c + 1) // (a + b + c + d + 2) - a
    a, b, c, d = a + shift, b - shift, c - shift, d + shift
    with localcontext(_CONTEXT):
        before = [*_after(b, a, d, c)]
        chances, place = [*before[::-1], Decimal(1), *_after(a, b, c, d)], len(before) - shift
        if part == "pvalue":
            own = chances[place] * (1 + _TIE) if 0 <= place < len(chances) else 0
            counted = [chance for chance in chances if chance <= own]
        else:
            counted = chances[: max(0, place + 1)] if part == "less" else chances[max(0, place) :]
        return float(sum(counted, Decimal(0)) / sum(chances))
