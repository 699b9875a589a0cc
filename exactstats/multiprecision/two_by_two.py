"""Fisher's exact test, by sums outwards from the table and from its match in the other tail."""

from bisect import bisect_left
from typing import Any

from gmpy2 import comb

from exactstats.errors import PrecisionError
from exactstats.multiprecision import values as v
from exactstats.multiprecision.context import Real, foresee, mp, spend
from exactstats.multiprecision.values import ONE, Value


def fisher_exact(part: str, *cells: Value) -> Value:
    a, b, c, d = (int(v.floor(cell)) for cell in cells)
    if a + b + c + d > 10**15:
        raise PrecisionError("the total of the table is past the limit of 1e15")
    if part == "less" or (part == "pvalue" and not _rises(a, b, c, d)):
        a, b, c, d = b, a, d, c
    if part != "pvalue":
        return _greater(a, b, c, d)
    if not _rises(a, b, c, d):
        return ONE

    def is_no_likelier(t: int) -> bool:
        with mp.extraprec(200):
            gap = _log_factorials(a + t, b - t, c - t, d + t) - _log_factorials(a, b, c, d)
        if abs(gap) > 1e-40:
            return bool(gap > 0)
        foresee(2 * t)
        return bool(comb(b, t) * comb(c, t) <= comb(a + t, t) * comb(d + t, t))

    t = bisect_left(range(min(b, c) + 1), True, 1, key=is_no_likelier)
    own = _greater(b, a, d, c)
    return v.add(own, _greater(a + t, b - t, c - t, d + t)) if t <= min(b, c) else own


def _rises(a: int, b: int, c: int, d: int) -> bool:
    """Whether the table with one more in its first cell is the likelier."""
    return b * c > (a + 1) * (d + 1)


def _log_factorials(*counts: int) -> Real:
    spend(100 * len(counts), mp.prec * len(counts))
    return mp.fsum(mp.loggamma(count + 1) for count in counts)


def _greater(a: int, b: int, c: int, d: int) -> Value:
    if not min(a, d):
        return ONE
    if _rises(a, b, c, d):
        return v.subtract(ONE, _greater(b + 1, a - 1, d - 1, c + 1))
    with mp.extraprec(80):
        margins = _log_factorials(a + b, c + d, a + c, b + d)
        first = mp.exp(margins - _log_factorials(a, b, c, d, a + b + c + d))
        total: Any = 0
        term = 1 << mp.prec  # In fixed point, with the first term as unit.
        while term:
            spend(1.5 + mp.prec / 2000)
            total += term
            a, d = a + 1, d + 1
            term, b, c = term * b * c // (a * d), b - 1, c - 1
        tail = mp.ldexp(first * total, -mp.prec)
    return v.rounded(+tail)
