"""The rank statistics, from their generating polynomials in integers.

1 - z**a is, up to sign, the product of the cyclotomic polynomials whose orders divide a. So the
divisions cancel, and only a product of short polynomials is left.
"""

from collections import Counter, deque
from functools import lru_cache
from itertools import accumulate
from math import isqrt, prod
from typing import NamedTuple

from flint import arb, fmpq, fmpz, fmpz_poly

from exactstats.catalog.factors import Factors
from exactstats.proved.kernels.tails import Tails, log
from exactstats.proved.laws.base import Discrete, exact_tails
from exactstats.proved.quantity import ZERO, Enclosure
from exactstats.proved.rationals import Closed


class _Counts(NamedTuple):
    below: list[fmpz]
    """The arrangements with a statistic below 0, 1, ..., to just past the middle."""
    total: fmpz
    variance: fmpq


class Ranks(Discrete):
    high: fmpq

    def __init__(self, factors: Factors) -> None:
        self._factors, self._degree = factors, factors.degree
        self.high = fmpq(self._degree)

    def mean(self) -> fmpq:
        return self.high / 2

    def cumulants(self) -> tuple[fmpq, fmpq, fmpq]:
        return self.mean(), _counts(self._factors).variance, ZERO

    def _cdf(self, k: int) -> fmpq:
        below, total, _ = _counts(self._factors)
        return fmpq(
            below[k + 1] if 2 * k <= self._degree else total - below[self._degree - k], total
        )

    def _mass(self, k: int) -> fmpq:
        below, total, _ = _counts(self._factors)
        k = min(k, self._degree - k)
        return fmpq(below[k + 1] - below[k], total)

    def tails(self, x: fmpq) -> Tails:
        lower = self._cdf(int(x))
        return Tails(arb(lower), arb(1 - lower))

    def log_density(self, x: fmpq) -> Enclosure:
        return Enclosure(log(self._mass(int(x))))

    def exact_tail(self, x: fmpq, upper: bool) -> Closed | None:
        return exact_tails(self._cdf(int(x)), upper)

    def exact_density(self, x: fmpq) -> Closed:
        return Closed(self._mass(int(x)))


def _divisors(n: int) -> set[int]:
    return {each for d in range(1, isqrt(n) + 1) if not n % d for each in (d, n // d)}


@lru_cache(maxsize=8)
def _counts(factors: Factors) -> _Counts:
    exponents, length = factors.exponents(), factors.degree // 2 + 1
    orders = Counter[int]()
    for a, b in exponents:
        orders.update(_divisors(a))
        orders.subtract(_divisors(b))
    assert min(orders.values()) >= 0
    parts = deque([fmpz_poly([1]), *map(fmpz_poly.cyclotomic, orders.elements())])
    while len(parts) > 1:  # In pairs, so that the operands are of one size.
        parts.append(parts.popleft().mul_low(parts.popleft(), length))
    total = prod(a for a, _ in exponents) // prod(b for _, b in exponents)
    variance = fmpq(sum(a * a - b * b for a, b in exponents), 12)
    return _Counts([*accumulate(parts[0].coeffs(), initial=fmpz(0))], fmpz(total), variance)
