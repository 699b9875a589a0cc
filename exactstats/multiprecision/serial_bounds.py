"""Durbin and Watson's bounds, by inverting the moment generating function through its saddle."""

import math
from bisect import bisect_left
from itertools import count
from typing import Any

import gmpy2
from gmpy2 import mpc, mpfr

from exactstats.catalog.factors import durbin_watson_orders
from exactstats.multiprecision import values as v
from exactstats.multiprecision.context import Unsettled, mp, spend
from exactstats.multiprecision.roots import solve
from exactstats.multiprecision.values import ONE, ZERO, Value


def bound(part: str, q: Value, n: Value, k: Value) -> Value:
    size = int(v.floor(n))
    orders = durbin_watson_orders(part, size, int(v.floor(k)))
    if v.near(q).value > 0.5:
        orders, q = orders[::-1], v.subtract(ONE, q)

    def chance(place: Value) -> Value:
        """That the mean lies within this share of the way from the first eigenvalue to the last."""
        point = v.near(place)
        with gmpy2.context(precision=mp.prec + 32):
            first, *others = (gmpy2.cos(gmpy2.const_pi() * i / size) for i in orders)
            _, mantissa, exponent, _ = point.value._mpf_
            share = mantissa * mpfr(2) ** int(exponent)
            ratios = [1 - (x - first) / (others[-1] - first) / share for x in (first, *others)]
            value = v.from_gmpy(_positive(ratios))
        return v.rounded(value, int(mp.mag(value)) - point.accuracy + size.bit_length() + 4)

    first, last = (4 * mp.sinpi(mp.mpf(i) / (2 * size)) ** 2 for i in (orders[0], orders[-1]))
    ends = [v.rounded(end, int(mp.mag(end)) - mp.prec + 4) for end in (first, last)]
    if len(orders) == 1:
        return ends[0]
    return v.add(ends[0], v.multiply(v.subtract(*ends[::-1]), solve(chance, q, True, ZERO, ONE)))


def _positive(weights: list[Any]) -> Any:
    """The chance that the sum of weight z**2 is positive, where the greatest weight is 1.

    The trapezoidal rule runs in u along the line c (1 + i r sinh u), for a c near the saddle.
    """
    if not all(map(gmpy2.is_finite, weights)):
        raise Unsettled("a tail cannot be told from 0")
    rough = [max(-1e300, float(weight)) for weight in weights]

    def is_past(share: int) -> bool:
        return sum(1 / (1 - weight * share / 2**20) - 1 for weight in rough) > 2

    c = mpfr(bisect_left(range(2**20 - 1), True, 1, key=is_past)) / 2**20
    slopes = [1 / (1 - c * weight) for weight in weights]
    turned, rough = [mpc(0, 1 - slope) for slope in slopes], [float(s - 1) for s in slopes]
    r, step = mpfr(1 / max(1.0, *rough)), mpfr(4 / (0.7 * mp.prec + len(weights) / 5 + 10))
    total = r / 2
    for node in count(1):
        spend(10 + len(weights), 4 * len(weights))
        y, stretch = (r * part for part in gmpy2.sinh_cosh(node * step))
        root, height = gmpy2.sqrt(math.prod([1 + w * y for w in turned])), min(float(y), 1e300)
        # Floats are enough to tell which square root is the continuous one.
        angle = sum([math.atan(w * height) for w in rough]) / 2
        term = stretch / (root * mpc(1, y))
        total += term.real if math.cos(angle + float(gmpy2.phase(root))) > 0 else -term.real
        if abs(term) < mpfr(2) ** (-mp.prec - 16):
            break
    return total * step * gmpy2.sqrt(math.prod(slopes)) / gmpy2.const_pi()
