"""The factors of the generating functions of the rank statistics and of Durbin and Watson's d.

Every face expands them in its own way, within the same limits.
"""

from typing import NamedTuple

from exactstats.errors import DomainError, PrecisionError

MAX_DEGREE = 250_000
MAX_FACTORS = 500
MAX_OBSERVATIONS = 1000


class Factors(NamedTuple):
    """The product of (1 - z**a)/(1 - z**b) over i = 1, ..., `size`.

    a is top[0] + top[1]*i, and b likewise. The coefficient of z**k is the number of arrangements
    for which the statistic is k. The coefficients read the same in both directions.

    >>> factors = Factors.of_two_samples(5, 2)
    >>> factors.exponents(), factors.degree
    ([(6, 1), (7, 2)], 10)
    """

    size: int
    top: tuple[int, int]
    bottom: tuple[int, int]

    @staticmethod
    def of_signed_ranks(n: int) -> "Factors":
        return Factors(n, (0, 2), (0, 1))

    @staticmethod
    def of_two_samples(n1: int, n2: int) -> "Factors":
        return Factors(min(n1, n2), (max(n1, n2), 1), (0, 1))

    @staticmethod
    def of_inversions(n: int) -> "Factors":
        return Factors(n, (0, 1), (1, 0))

    @property
    def degree(self) -> int:
        start, step = (a - b for a, b in zip(self.top, self.bottom, strict=True))
        return start * self.size + step * self.size * (self.size + 1) // 2

    def at(self, i: int) -> tuple[int, int]:
        return self.top[0] + self.top[1] * i, self.bottom[0] + self.bottom[1] * i

    def exponents(self) -> list[tuple[int, int]]:
        """Each a with its b, unless the polynomial is too large to expand."""
        if self.size > MAX_FACTORS:
            raise PrecisionError(f"a sample is past the limit of {MAX_FACTORS} values")
        if self.degree > MAX_DEGREE:
            raise PrecisionError(f"n1*n2 is past the limit of {MAX_DEGREE:,}")
        return [self.at(i) for i in range(1, self.size + 1)]


def durbin_watson_orders(part: str, n: int, k: int) -> range:
    """The i whose eigenvalues 2 - 2 cos(pi i/n) make up one of Durbin and Watson's bounds."""
    if n < k + 2:
        raise DomainError(f"n must be at least k + 2, to leave a residual, not {n}")
    if n > MAX_OBSERVATIONS:
        raise PrecisionError(f"n is past the limit of {MAX_OBSERVATIONS:,} observations")
    return range(1, n - k) if part == "lower" else range(k + 1, n)
