"""The rank statistics. At a large power of 2, a generating polynomial's digits are its counts."""

from collections import Counter
from functools import lru_cache
from itertools import accumulate
from math import prod
from typing import Any

import gmpy2
from gmpy2 import mpq, mpz

from exactstats.catalog.factors import Factors
from exactstats.multiprecision import values as v
from exactstats.multiprecision.laws import Discrete
from exactstats.multiprecision.values import ONE, ZERO, Value


class Ranks(Discrete):
    def __init__(self, factors: Factors) -> None:
        self._factors, self.low, self.high = factors, ZERO, mpq(factors.degree)

    def _lower(self, k: int) -> Any:
        below, total = _counts(self._factors)
        mirrored = self._factors.degree - k
        return mpq(below[k + 1], total) if k <= mirrored else ONE - mpq(below[mirrored], total)

    def _at(self, key: str, x: Value) -> Value:
        k = int(v.floor(x))
        return self._lower(k) - self._lower(k - 1)

    def _inner_tail(self, x: Value, upper: bool) -> Value:
        lower = self._lower(int(v.floor(x)))
        return ONE - lower if upper else lower


@lru_cache(maxsize=4)
def _counts(factors: Factors) -> tuple[list[Any], int]:
    """The arrangements below each value as far as the middle, and their total."""
    tops, bottoms = map(Counter[int], zip(*factors.exponents(), strict=True))
    tops, bottoms = tops - bottoms, bottoms - tops
    total = prod(tops.elements()) // prod(bottoms.elements())
    width, length = total.bit_length(), factors.degree // 2 + 1
    top, bottom = (_product([*side.elements()], width) for side in (tops, bottoms))
    digits = gmpy2.unpack(gmpy2.f_mod_2exp(gmpy2.divexact(top, bottom), width * length), width)
    return [*accumulate(digits, initial=0)], total


def _product(exponents: list[int], width: int) -> Any:
    if len(exponents) > 1:
        return _product(exponents[::2], width) * _product(exponents[1::2], width)
    return (mpz(1) << width * exponents[0]) - 1 if exponents else mpz(1)
