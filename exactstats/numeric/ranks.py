"""The rank statistics, by multiplying in one factor of the generating polynomial at a time.

The subtractions would cancel in floats, so the counts are Python's integers, and are rounded last.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from math import ldexp, prod
from typing import Any

import numpy as np

from exactstats.catalog.factors import Factors
from exactstats.numeric.branching import Floats
from exactstats.numeric.discrete import Discrete
from exactstats.numeric.tail import Tail
from exactstats.numeric.wide import Wide


class Ranks(Discrete):
    """A statistic of ranks without ties: (k, the sizes of the samples, loc=0)."""

    def __init__(self, name: str, factors: Callable[..., Factors]) -> None:
        super().__init__(name)
        self._factors = factors

    def _each(self, one: Callable[..., Any], outputs: int, k: Floats, *sizes: Floats) -> Any:
        def element(k: float, *sizes: float) -> Any:
            return one(int(k), self._factors(*map(int, sizes)))

        found = np.vectorize(element, otypes=[float] * outputs)(k, *sizes)
        return found[()] if outputs == 1 else [part[()] for part in found]

    def _ends(self, *sizes: Floats) -> tuple[Floats, Floats]:
        last = self._each(lambda _, factors: min(factors.degree, 2**1000), 1, 0, *sizes)
        return 0 * last, last

    def _wide(self, share: Callable[[int, Factors], Fraction], *arguments: Floats) -> Wide:
        mantissa, shift = self._each(lambda *row: _split(share(*row)), 2, *arguments)
        return Wide(mantissa, shift.astype(np.intc), 0 * mantissa)

    def _mass(self, k: Floats, *sizes: Floats) -> Wide:
        return self._wide(lambda k, factors: _cdf(k, factors) - _cdf(k - 1, factors), k, *sizes)

    def _tail(self, k: Floats, *sizes: Floats) -> Tail:
        last = self._ends(*sizes)[1]
        return Tail(self._wide(_cdf, np.minimum(k, last - 1 - k), *sizes), 2 * k >= last)

    def _cumulants(self, *sizes: Floats) -> tuple[Floats, Floats, Floats]:
        squares = self._each(
            lambda _, f: sum(a * a - b * b for a, b in f.exponents()), 1, 0, *sizes
        )
        return self._ends(*sizes)[1] / 2, np.sqrt(squares / 12), 0.0

    def _size(self, k: Floats, *sizes: Floats) -> Floats:
        return np.ones_like(k)[()]

    def _reaches(self, q: float, upper: bool, k: float, *sizes: float) -> bool:
        level = 1 - Fraction(q) if upper else Fraction(q)
        return _cdf(int(k), self._factors(*map(int, sizes))) >= level


def _split(share: Fraction) -> tuple[float, int]:
    shift = share.numerator.bit_length() - share.denominator.bit_length()
    return ldexp(share * 2**-shift, -1), shift + 1


def _cdf(k: int, factors: Factors) -> Fraction:
    below, total = _counts(factors)
    mirrored = factors.degree - k
    return Fraction(below[k + 1] if k <= mirrored else total - below[mirrored], total)


@lru_cache(maxsize=8)
def _counts(factors: Factors) -> tuple[list[int], int]:
    """The arrangements below each value as far as the middle, and their total."""
    exponents, length = factors.exponents(), factors.degree // 2 + 1
    counts, degree = np.ones(1, dtype=object), 0
    for a, b in exponents:
        degree += a - b
        size = min(length, degree + 1)
        padded = np.zeros(size + -size % b, dtype=object)
        padded[: len(counts)] = counts
        padded[a:] = padded[a:] - padded[:-a]
        counts = padded.reshape(-1, b).cumsum(axis=0).ravel()[:size]
    return [0, *counts.cumsum()], prod(a for a, _ in exponents) // prod(b for _, b in exponents)
