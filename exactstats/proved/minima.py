"""A strict local minimum of a smooth function of several unknowns.

Krawczyk's test encloses the one point near the start at which the gradient is 0, and the Hessian is
shown to be positive definite over that enclosure. Nothing is claimed of points further off.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache

from flint import arb, arb_mat, ctx, fmpq

from exactstats.errors import PrecisionError
from exactstats.proved.precision import working
from exactstats.proved.rationals import short_fraction
from exactstats.proved.reals import Real, together
from exactstats.proved.systems import Equations, SystemRoot

_FIRST_BITS = 256
_SPARE_BITS = 1200
_MOST_EVALUATIONS = 30


class NoMinimum(PrecisionError):
    """None is proved near the start."""


def is_positive_definite(matrix: arb_mat) -> bool:
    """True only if every symmetric matrix in the balls is so: all the pivots are positive."""
    rows = matrix.tolist()
    while rows:
        (pivot, *top), *rest = rows
        if not pivot > 0:
            return False
        rows = [[x - row[0] * t / pivot for x, t in zip(row[1:], top, strict=True)] for row in rest]
    return True


class Minimum:
    """`slopes` encloses the gradient and the Hessian, and `bits` is the accuracy of the figures.

    An unknown that is exactly 0 would draw the precision up to its limit, for nothing. So the
    enclosure stops narrowing some way past `bits`.
    """

    def __init__(self, slopes: Equations, start: Sequence[float | arb], bits: int) -> None:
        self._slopes, self._most_bits, self._left = slopes, bits + _SPARE_BITS, 0
        self._root = SystemRoot(self._counted, start)
        self._box: list[arb] = []
        self._bits = 0
        try:
            with working(_FIRST_BITS):
                proved = is_positive_definite(slopes(self.enclose())[1])
        except PrecisionError:
            proved = False
        if not proved:
            raise NoMinimum

    def _counted(self, box: Sequence[arb]) -> tuple[Sequence[arb], arb_mat]:
        self._left -= 1
        if self._left < 0:  # From a start that is any good, Newton's method takes a few steps.
            raise PrecisionError("the minimum could not be enclosed")
        return self._slopes(box)

    def enclose(self) -> list[arb]:
        bits = min(max(ctx.prec, _FIRST_BITS), self._most_bits)
        if self._bits < bits:
            self._left = _MOST_EVALUATIONS
            with working(bits):
                self._box, self._bits = self._root.enclose(), bits
        return self._box

    def reals(self, figures: Callable[[Sequence[arb]], Sequence[arb]], count: int) -> list[Real]:
        """Make reals of `count` figures, which are computed once for each enclosure."""

        @lru_cache(maxsize=1)
        def at(bits: int) -> Sequence[arb]:
            with working(bits):
                return figures(self._box)

        def latest() -> Sequence[arb]:
            self.enclose()
            return at(self._bits)

        return together(latest, count)

    def fractions(self) -> list[fmpq] | None:
        """A point of short fractions in the enclosure. It is the minimum if the gradient is 0."""
        with working(_FIRST_BITS):
            pairs = [(short_fraction(ball), ball) for ball in self.enclose()]
        inside = [
            guess
            for guess, ball in pairs
            if guess is not None and abs(guess - ball.mid().fmpq()) <= ball.rad().fmpq()
        ]
        return inside if len(inside) == len(pairs) else None
