"""Invert a beta or gamma cdf from one evaluation of it, by the Taylor series of the inverse.

In u, the log of the odds or of the gamma variable, the density is w(u). Write A = -w'/w. Then the
nth derivative of u with respect to the cdf is P(n) / w**n, with P(1) = 1 and
P(n + 1) = P(n)' + n A P(n). Five terms and Lagrange's remainder take a point with c correct bits to
an enclosure with 6c, so a float64 start is proved to 60 digits at the cost of a single tail.

Both distributions have A' > 0, and no later derivative of A, up to the fourth, exceeds A' in size.
"""

import math
from collections.abc import Callable
from typing import Any, Protocol

from flint import arb, ctx, fmpq

from exactstats.proved.kernels.tails import Tails
from exactstats.proved.precision import magnitude, working
from exactstats.proved.roots import Root

_ORDER = 6
_MAX_MISSES = 4
_ROUNDED_AWAY = 4  # The bits of the working precision that a step may lose.
_ONE, _SHORT_STEP = arb(1), arb(1 / 64)

Bends = tuple[Any, Any, Any, Any]
"""A and its first three derivatives, as balls or as floats."""

Start = tuple[Any, int, int]
"""A ball or a float near exp(u), the bits of it that are right, and about log2 of `steepness`."""


class Invertible(Protocol):
    guard: int
    lost: int

    def around(self, point: arb | fmpq) -> tuple[Tails, arb, Bends]:
        """The tails, w and the bends where exp(u) = `point`."""


def taylor_step(t: Any, bends: Bends) -> Any:
    """The change in u that changes the cdf by t w, to the fifth power of t."""
    a, first, second, third = bends
    square = a * a
    twice, six, seven = square + square, square * 6, first * 7
    p3 = first + twice
    p4 = second + a * (seven + six)
    p5 = third + a * second * 11 + (seven + twice + twice) * (first + six)
    return t * (1 + t * (a + t * (p3 + t * (p4 + t * p5 / 5) / 4) / 3) / 2)


def steepness(bends: Bends) -> arb:
    """Bound 1, |A| and the root of A' from above."""
    steep: arb = max(bends[0].abs_upper(), _ONE)  # Exact balls compare as numbers do.
    if bends[1] < steep * steep:
        return steep
    return max(bends[1].abs_upper().sqrt().upper(), steep)


def proved_step(t: arb, bends: Bends, steep: arb) -> arb | None:
    """Enclose that change, or give None if it is too long. `steep` is the `steepness`, K."""
    reach = steep * t.abs_upper()
    if not reach < _SHORT_STEP:
        return None
    # Go up to 2|t| <= 1/32 either way. As |A''| <= A', there A' < 1.04 K², so |A| < 1.04 K, and
    # w is within a factor 1.04 of its value here: the cdf moves by more than |t| w, and the root is
    # inside. The coefficients of P(6) add to 716, so |P(6)| < 716 (1.04 K)**5, and Lagrange's
    # remainder is under 716 (1.04 K)**5 (1.04 |t|)**6 / 720 < 2 K**5 t**6.
    step: arb = taylor_step(t, bends)
    return step + arb(0, 2 * reach**_ORDER / steep)


class Inverse:
    """The exp(u) at which the cdf is `below`, to any relative accuracy.

    `search()` makes a bracketed search for u. It stands in where there is no `start`, or where the
    steps fail, so a poor start costs only time.
    """

    def __init__(
        self, kernel: Invertible, below: fmpq, start: Start | None, search: Callable[[], Root]
    ) -> None:
        self._kernel, self._search = kernel, search
        self._upper = float(below) > 0.5
        self._level = 1 - below if self._upper else below
        self._best, self._extra = start, kernel.lost
        self._proved = False
        self._root: Root | None = None

    def enclose(self) -> arb:
        bits = max(ctx.prec - _ROUNDED_AWAY, 32)
        if (ball := self._polished(bits)) is not None:
            return ball
        root = self._root = self._root or self._search()
        # The steepness is about the root of the shapes, or in a far tail the shapes themselves.
        rough = self._kernel.guard + 24
        if 2 * rough < bits:
            with working(rough):
                u = root.enclose()
            with working(rough + 8 + max(0, magnitude(u))):
                self._best, self._proved = (u.exp(), rough - 2, rough - 40), False
            if (ball := self._polished(bits)) is not None:
                return ball
        return root.enclose().exp()

    def _polished(self, bits: int) -> arb | None:
        misses = 0
        while self._best is not None and misses < _MAX_MISSES:
            point, correct, steep = self._best
            if self._proved and correct >= bits:
                return point  # type: ignore[no-any-return]
            # Work back from the goal, so that all but the last evaluation are cheap.
            goal, needed = bits, _needed(bits, steep)
            while correct < needed < goal - 8:
                goal, needed = needed, _needed(needed, steep)
            short, precision = _shortened(point, needed + 4), goal + self._extra + _ROUNDED_AWAY
            if precision == ctx.prec:
                self._best = self._step(short)
            else:
                with working(precision):
                    self._best = self._step(short)
            self._proved = True
            if self._best is not None and self._best[1] < goal:
                misses += 1
                self._extra += min(goal - self._best[1] + 8, 64)
        self._best = None
        return None

    def _step(self, point: arb | fmpq) -> Start | None:
        (lower, upper), weight, bends = self._kernel.around(point)
        short = upper - self._level if self._upper else self._level - lower
        steep = steepness(bends)
        step = proved_step(short / weight, bends, steep)
        if step is None:
            return None
        ball = step.exp() * point
        return ball, ball.rel_accuracy_bits(), math.frexp(steep)[1] or magnitude(steep)


def _needed(goal: int, steep: int) -> int:
    """The correct bits from which one step reaches `goal`."""
    return max((goal + (_ORDER - 1) * steep) // _ORDER + 2, steep + 8)


def _shortened(guess: arb | float, bits: int) -> arb | fmpq:
    """A point near the guess. A series is quickest at a short fraction."""
    if isinstance(guess, float):
        mantissa, bottom = guess.as_integer_ratio()
        exponent = 1 - bottom.bit_length()
    else:
        mantissa, exponent = map(int, guess.mid().man_exp())
    cut = max(0, mantissa.bit_length() - bits)
    mantissa, exponent = mantissa >> cut, exponent + cut
    if abs(exponent) > 2 * bits + 200:
        return arb((mantissa, exponent))
    return fmpq(mantissa << exponent) if exponent >= 0 else fmpq(mantissa, 1 << -exponent)
