"""The number of runs among n1 things of one kind and n2 of another.

Every argument is a count, so no rounding of theirs excuses an error in a far tail. Each element is
therefore summed by itself in `decimal`, and rounded to a double last.
"""

import math
from collections.abc import Callable
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal, localcontext
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from exactstats.errors import PrecisionError
from exactstats.numeric.arguments import Front, Result
from exactstats.numeric.branching import Floats, anywhere
from exactstats.numeric.discrete import Discrete
from exactstats.numeric.tail import Tail
from exactstats.numeric.wide import Wide

_MOST_OF_FEWER, _MOST = 1e10, 2.0**53
_CONTEXT = Context(57, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, traps=[])
_NEGLIGIBLE = Decimal("1e-36")
_TIE = Fraction(1, 10**30)
"""Probabilities that agree to this share of the smaller tail are taken to be equal."""

# From here on, these terms of Stirling's series leave less than 1e-36.
_STIRLING_FROM = 200
_STIRLING = ((1, 12), (-1, 360), (1, 1260), (-1, 1680), (1, 1188), (-691, 360360), (1, 156))


class Runs(Discrete):
    """The number of runs in a random order of two kinds of thing: (k, n1, n2, loc=0)."""

    def _ends(self, n1: Floats, n2: Floats) -> tuple[Floats, Floats]:
        fewer = np.minimum(n1, n2)
        if anywhere((fewer > _MOST_OF_FEWER) | (np.maximum(n1, n2) > _MOST)):
            raise PrecisionError("n1 and n2 must be at most 2**53, and one at most 1e10; use exact")
        return 2 + 0 * fewer, 2 * fewer + (n1 != n2)

    def _mass(self, k: Floats, n1: Floats, n2: Floats) -> Wide:
        return _wide(_log_mass, k, n1, n2)

    def _tail(self, k: Floats, n1: Floats, n2: Floats) -> Tail:
        upper = k + 0.5 > self._cumulants(n1, n2)[0]
        return Tail(_wide(_log_tail, k, n1, n2, upper), upper)

    def _cumulants(self, n1: Floats, n2: Floats) -> tuple[Floats, Floats, Floats]:
        changes = 2 * n1 * n2 / (n1 + n2)
        return changes + 1, np.sqrt(changes * (changes - 1) / (n1 + n2 - 1)), 0.0

    def _size(self, k: Floats, n1: Floats, n2: Floats) -> Floats:
        return np.ones_like(k)[()]

    def _reaches(self, q: float, upper: bool, k: float, n1: float, n2: float) -> bool:
        level = 1 - Fraction(q) if upper else Fraction(q)
        return _cdf(int(k), int(n1), int(n2)) >= level - _TIE * min(level, 1 - level)


class RunsLimit(Front):
    """The possible number of runs whose cdf is nearest to q, and of two the lesser: (q, n1, n2)."""

    def __call__(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        def kernel(q: Floats, n1: Floats, n2: Floats) -> Floats:
            return np.vectorize(_nearest, otypes=[float])(Runs("runs").ppf(q, n1, n2), q, n1, n2)

        return self._call("", kernel, args, kwargs)


def _nearest(above: float, q: float, n1: float, n2: float) -> float:
    if above == 2:
        return above
    level, steps = Fraction(q), (_cdf(int(k), int(n1), int(n2)) for k in (above - 1, above))
    return above - (sum(steps) >= 2 * level - _TIE * min(level, 1 - level))


def _wide(logarithm: Callable[..., Decimal], *counts: Floats) -> Wide:
    """Take a logarithm for each element, and keep what its rounding to a double leaves out."""

    def parts(*row: float) -> tuple[float, float]:
        with localcontext(_CONTEXT):
            value = logarithm(*map(int, row))
            head = float(value)
            # Next to 1 the remainder is below an ulp, and would spoil the logarithm.
            return head, float(value - Decimal(head)) if head < -1 else 0.0

    head, rest = np.vectorize(parts, otypes=[float, float])(*counts)
    return Wide.of(np.exp(rest[()])).times(Wide.exp(head[()]))


def _cdf(k: int, n1: int, n2: int) -> Fraction:
    if k >= 2 * min(n1, n2) + (n1 != n2):
        return Fraction(1)
    upper = (2 * k - 1) * (n1 + n2) > 4 * n1 * n2
    with localcontext(_CONTEXT):
        # Nothing below this can matter beside a double, and its fraction would be long.
        size = Fraction(max(_log_tail(k, n1, n2, upper), Decimal(-900)).exp())
    return 1 - size if upper else size


def _log_tail(k: int, n1: int, n2: int, upper: int) -> Decimal:
    """Add the masses outwards from k, each from the one before."""
    n, last = n1 + n2, 2 * min(n1, n2) + (n1 != n2)

    def rise(runs: int) -> tuple[int, int]:
        j = runs // 2
        return (2 * (n1 - j) * (n2 - j), j * (n - 2 * j)) if runs % 2 else (n - runs, runs)

    total = term = Decimal(1)
    for runs in range(k + 1, last) if upper else range(k - 1, 1, -1):
        top, bottom = rise(runs) if upper else rise(runs)[::-1]
        before, term = term, term * top / bottom
        total += term
        if before + term < _NEGLIGIBLE * total:  # Odd and even counts may differ greatly.
            break
    return _log_mass(k + upper, n1, n2) + total.ln()


def _log_mass(k: int, n1: int, n2: int) -> Decimal:
    j, n = k // 2, n1 + n2
    if min(n1, n2) < _STIRLING_FROM:
        ways = Decimal(math.comb(n1 - 1, j - 1) * math.comb(n2 - 1, j - 1))
        return (ways * (n - 2 * j if k % 2 else 2 * j) / (j * math.comb(n, n1))).ln()
    log_ways = _log_choose(n1 - 1, j - 1) + _log_choose(n2 - 1, j - 1) - _log_choose(n, n1)
    return log_ways + (Decimal(n - 2 * j if k % 2 else 2 * j) / j).ln()


def _log_choose(n: int, k: int) -> Decimal:
    return _stirling(n) - _stirling(k) - _stirling(n - k) + _stirling(0)


def _stirling(n: int) -> Decimal:
    """Return log n! − log √(2π)."""
    z = Decimal(max(n, _STIRLING_FROM))
    series = sum(top / (bottom * z ** (2 * r + 1)) for r, (top, bottom) in enumerate(_STIRLING))
    raised = Decimal(math.perm(_STIRLING_FROM, max(0, _STIRLING_FROM - n)))
    return (z + Decimal("0.5")) * z.ln() - z + series - raised.ln()
