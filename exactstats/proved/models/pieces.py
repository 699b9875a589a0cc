"""Choose the pieces that are worth proving, and prove them.

Work is counted in the microseconds of `spend`. A point's weight is the number of slow evaluations
that it stands for.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np
from flint import arb, fmpq

from exactstats.catalog import Function
from exactstats.errors import DomainError, PrecisionError
from exactstats.formulas.compiler import Arithmetic, Unordered
from exactstats.proved.calculus.spans import Span, as_span
from exactstats.proved.models.cells import CELLS, TERMS, Doubles, constant_row, cut
from exactstats.proved.models.scope import BOUNDS
from exactstats.proved.models.series import CURVES, Curve, length, line
from exactstats.proved.models.table import Piece, Table
from exactstats.proved.precision import Budget, power_of_two, spend, working
from exactstats.proved.rounding import Double
from exactstats.proved.terms import arithmetic

T = TypeVar("T")

MOST_PIECES = 3000
_MOST_WAITING = 20_000
_MOST_WORK = 3e5

_POINT = 8
"""The least that a point costs on the slow path."""

_NEGLIGIBLE = 2.0**-13
"""A narrower piece would hardly lessen this share of undecided points."""


def _bits(x: float) -> int:
    return int(np.float64(x).view(np.uint64))


def _exact(x: float) -> fmpq:
    return fmpq(*float(x).as_integer_ratio())


class Model:
    """A function of one argument, and what has been proved of it so far."""

    def __init__(
        self, function: Function, fixed: Mapping[str, fmpq | float], name: str, dtype: Any
    ) -> None:
        self._function, self._fixed, self._name, self._dtype = function, dict(fixed), name, dtype
        self.table: Table | None = None
        self._pieces: list[Piece] = []
        self._tried: dict[tuple[float, int, int], int] = {}
        self._waiting = np.empty(0)
        self._budget, self._smooth, self._binades = Budget(0), True, True
        self._point, self._price = float(_POINT), 600.0

    def _in(self, numbers: Arithmetic[Any], x: Any) -> Any:
        values = {**self._fixed, self._name: x}
        return numbers.call(self._function, [values[a.name] for a in self._function.arguments])

    def _attempt(self, work: Callable[[], T]) -> T | None:
        try:
            return self._budget.run(min(self._budget.left, _MOST_WORK), work)
        except NotImplementedError:
            self._smooth = False
        except (Unordered, DomainError, PrecisionError, RecursionError):
            pass
        return None

    def learn(self, points: Doubles, weight: int) -> Table | None:
        """Prove pieces for undecided points, or for a sample of all. Give any new table."""
        points = points[np.isfinite(points)]
        # Attempts that come to nothing may take a tenth of what the slow path will.
        self._budget.left += len(self._open(points, weight)) * weight * self._point / 10
        if weight == 1:  # What earlier calls left counts too, as this may be one of many.
            points = np.concatenate([self._waiting, points])
            self._waiting = points[-_MOST_WAITING:].copy()
        points = self._open(points, weight)
        if len(self._pieces) >= MOST_PIECES or len(self._tried) > 10 * MOST_PIECES:
            self._pieces, self._tried = [], {}
        negative = np.signbit(points)
        for sign, side in ((1.0, points[~negative]), (-1.0, -points[negative])):
            side.sort()
            side = self._trimmed(sign, self._trimmed(sign, side, weight)[::-1], weight)[::-1]
            self._cover(sign, side, weight)
        if len(self._pieces) == (len(self.table.pieces) if self.table else 0):
            return None
        self.table = Table(self._pieces)
        self._pieces = list(self.table.pieces)
        self._budget.left -= 500 + 10 * len(self._pieces)
        return self.table

    def _open(self, points: Doubles, weight: int) -> Doubles:
        """The points that a new piece would help."""
        if self.table is None:
            return points
        return points[self.table.undecided(points) > (_NEGLIGIBLE if weight == 1 else 0.5)]

    def _constant(self, low: float, high: float) -> float | None:
        """The number to which all the values between two points are proved to round."""
        ends = sorted([_exact(low), _exact(high)])
        if low == high:
            span = as_span(self._in(arithmetic.TERMS, ends[0]))
        else:
            span = as_span(self._in(BOUNDS, Span(ends[0], ends[1], trend=1)))
        least, most = (
            x if isinstance(x, float) else Double().nearest(x) for x in (span.low, span.high)
        )
        if span.sign < 0:  # Its upper end may be a 0 that it never reaches.
            most = -abs(most)
        if self._dtype != np.float64:  # These are rounded again, so must lie outside the true ends.
            least, most = (
                least and math.nextafter(least, -math.inf),
                most and math.nextafter(most, math.inf),
            )
        least, most = np.array([least, most]).astype(self._dtype).tolist()
        return most if _bits(least) == _bits(most) else None

    def _add_constant(self, one: float, other: float, weight: float) -> bool:
        if (found := self._attempt(partial(self._constant, one, other))) is not None:
            first, last = sorted([_bits(one), _bits(other)])
            self._pieces.append(Piece(first, last + 1, constant_row(found)))
            self._budget.left += weight * self._point / 2
        return found is not None

    def _trimmed(self, sign: float, sizes: Doubles, weight: int) -> Doubles:
        """Take off the first points, as far as they round to one number."""

        @cache
        def value(place: int) -> float | None:
            return self._attempt(partial(self._constant, sign * sizes[place], sign * sizes[place]))

        run = 200 // weight
        if len(sizes) <= run or self._budget.left < 2 * self._price:
            return sizes
        start = self._budget.left
        found = value(0)
        self._point = _POINT * (5 if self._function.is_quantile else 1)
        self._point += max(0, start - self._budget.left - 400) / 4
        if found is None or value(run) != found:
            return sizes
        while 2 * run < len(sizes) and value(2 * run) == found:
            run *= 2
        further = range(run + 1, min(2 * run, len(sizes)))
        run += bisect_left(further, True, key=lambda place: value(place) != found)
        for last in (run, run - run // 16, run // 2):
            if self._add_constant(sign * sizes[0], sign * sizes[last], last * weight):
                return sizes[last + 1 :]
        return sizes

    def _cover(self, sign: float, sizes: Doubles, weight: int) -> None:
        """Halve intervals [k, k + 1] 2**e until each has a good model, or too few points."""
        stack = [(sizes, np.full(len(sizes), float(weight)), 1023)]
        while stack and len(self._pieces) < MOST_PIECES and self._budget.left > self._price:
            sizes, weights, widest = stack.pop()
            if (total := weights.sum()) * self._point < self._price:
                continue
            self._budget.left -= 20
            low, high = float(sizes[0]), float(sizes[-1])
            if low == high and len(sizes) > 1:
                self._add_constant(sign * low, sign * high, total)
                continue
            if not (self._smooth or (sizes[4:] == sizes[:-4]).any()):
                continue
            e = math.frexp(max(high - low, high * 2.0**-40, 2.0**-1001))[1]
            while (k := int(math.ldexp(low, -e))) != int(math.ldexp(high, -e)):
                e += 1
            usable = e <= widest and high < 2.0**1023 and (k != 1 or self._binades)
            if usable and self._smooth and (piece := self._tried_once(sign, k, e)):
                cells = np.rint(sizes * abs(piece.stretch)).astype(int) - piece.origin
                shares = piece.undecided[cells]
                left = np.minimum(weights, shares * weight * (shares > _NEGLIGIBLE))
                if (saved := (total - left.sum()) * self._point) > self._price / 2:
                    self._pieces.append(piece)
                    self._budget.left += saved / 2
                    sizes, weights = sizes[left > 0], left[left > 0]
            middle = sizes.searchsorted(math.ldexp(2 * k + 1, e - 1))
            if e > -1000 and k < 2**38:
                widest = min(widest, self._tried.get((sign, k, e), widest))
                halves = [(sizes[part], weights[part], widest) for part in np.s_[:middle, middle:]]
                stack += sorted(halves, key=lambda half: len(half[0]))

    def _tried_once(self, sign: float, k: int, e: int) -> Piece | None:
        if (sign, k, e) in self._tried:
            return None
        start = self._budget.left
        piece, halvings = self._attempt(partial(self._piece, sign, k, e)) or (None, 1)
        if piece is None and self._budget.left <= 0:  # It is tried again when more has been saved.
            self._price = min(2 * start, _MOST_WORK)
            return None
        self._tried[sign, k, e] = e - halvings
        if piece:
            self._price = start - self._budget.left
        elif k == 1:  # A whole binade is too wide where the function is singular at 0.
            self._binades = False
        return piece

    def _piece(self, sign: float, k: int, e: int) -> tuple[Piece | None, int]:
        """Give the model of an interval, or else how many times to halve it before the next try."""
        first, stop = (_bits(sign * math.ldexp(end, e)) for end in (k, k + 1))
        for bits in (128, 384, 1280):
            with working(bits), length(TERMS + 1):
                radius = power_of_two(e - 1) * sign
                curve = self._in(CURVES, line(radius * (2 * k + 1), radius))
                if not isinstance(curve, Curve):
                    value = self._constant(*[sign * math.ldexp(k + 0.5, e)] * 2)
                    return (None if value is None else Piece(first, stop, constant_row(value))), 1
                if min(curve.at.prec, curve.over.prec) <= TERMS:
                    raise NotImplementedError
                terms = curve.at.coeffs()[:TERMS]
                remainder = curve.over[TERMS].abs_upper()  # Lagrange's form.
                size = sum(map(abs, terms), arb(0))
                if not (size + remainder).is_finite():
                    break
                if not size.rad() * 2**75 <= size.mid():
                    continue
                wanted = size * power_of_two(-np.finfo(self._dtype).nmant - 10)
                if not remainder <= wanted:
                    return None, 1 if remainder < wanted * 2**TERMS else 2
                spend(200)
                cells = cut(terms, remainder, self._dtype)
                stretch = sign * math.ldexp(CELLS, -e)
                return cells and Piece(first, stop, *cells, stretch, k * CELLS), 1
        return None, 1
