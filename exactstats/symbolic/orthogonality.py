"""Sums of cosines and sines over k equally spaced points, and Parseval's identity.

The points are t = 0, ..., k - 1, and harmonic r is cos or sin of 2 pi r t / k. The formulas hold
for every k >= 1 and all integers r and s.

>>> from sympy import cos, sin
>>> inner_product(cos, sin)
0
>>> inner_product(sin, sin).subs({k: 12, r: 5, s: 5})
6
"""

from collections.abc import Callable
from functools import cache

import sympy
from sympy import Add, Dummy, Eq, Expr, I, IndexedBase, KroneckerDelta, Mod, Sum, Symbol, exp, pi

from exactstats.errors import DomainError, quoted

__all__ = [
    "alternating_norm",
    "inner_product",
    "k",
    "norm",
    "parseval",
    "r",
    "root_sum",
    "s",
    "t",
    "u",
    "wave_sum",
]

k = Symbol("k", integer=True, positive=True)
r = Symbol("r", integer=True)
s = Symbol("s", integer=True)
t = Symbol("t", integer=True, nonnegative=True)
u = IndexedBase("u", real=True)

Wave = Callable[[Expr], Expr]


@cache
def root_sum() -> Expr:
    """Sum exp(2 pi i r t / k) over the points: k if k divides r, and otherwise 0.

    >>> root_sum()
    k*KroneckerDelta(0, Mod(r, k))
    """
    ratio = Dummy("ratio")
    (at_one, _), (elsewhere, _) = sympy.summation(ratio**t, (t, 0, k - 1)).args
    # The ratio of this geometric series is 1 just where k divides r.
    divides = KroneckerDelta(Mod(r, k), 0)
    return at_one * divides + elsewhere.subs(ratio, exp(2 * pi * I * r / k)) * (1 - divides)


def wave_sum(wave: Wave) -> Expr:
    """Sum harmonic r over the points. The wave is `sympy.cos` or `sympy.sin`."""
    return _summed(_harmonic(wave, r))


def inner_product(first: Wave, second: Wave) -> Expr:
    """Sum the product of harmonic r of the first wave and harmonic s of the second."""
    return _summed(_harmonic(first, r) * _harmonic(second, s))


def norm(wave: Wave) -> Expr:
    """Sum the square of a complete harmonic, one with 0 < r < k/2.

    >>> norm(sympy.cos)
    k/2
    """
    # 2r lies strictly between 0 and k, and so is its own remainder.
    return inner_product(wave, wave).subs(s, r).subs(Mod(2 * r, k), Dummy(positive=True))


def alternating_norm(wave: Wave) -> Expr:
    """Sum the square of the last harmonic r = k/2 of an even k.

    >>> alternating_norm(sympy.cos), alternating_norm(sympy.sin)
    (k, 0)
    """
    return inner_product(wave, wave).subs(s, r).subs(r, k / 2)


def parseval(*, even: bool) -> Eq:
    """Equate Fisher's denominator, the total over the complete harmonics, to sums of the data u.

    The waves are orthogonal and there are k of them, so the squared projections of the data on them
    add to the sum of the squares. The constant and, for even k, the alternating wave are moved to
    the right side.
    """

    def projection(values: Expr, square: Expr) -> Expr:
        return Sum(u[t] * values, (t, 0, k - 1)) ** 2 / square

    cos, sin = sympy.cos, sympy.sin
    harmonic = Add(*(projection(_harmonic(wave, r), norm(wave)) for wave in (cos, sin)))
    rest = projection(_harmonic(cos, 0), inner_product(cos, cos).subs({r: 0, s: 0}))
    if even:
        rest += projection(_harmonic(cos, k / 2), alternating_norm(cos))
    complete = k / 2 - 1 if even else sympy.factor((k - 1) / 2)
    total = Sum(u[t] ** 2, (t, 0, k - 1))
    return Eq(Sum(harmonic, (r, 1, complete)), total - rest, evaluate=False)


def _harmonic(wave: Wave, frequency: Expr) -> Expr:
    if wave not in (sympy.cos, sympy.sin):
        raise DomainError(f"a wave must be sympy.cos or sympy.sin, not {quoted(wave)}")
    return wave(2 * pi * frequency * t / k)


def _summed(product: Expr) -> Expr:
    """Write a product of waves as exponentials, and sum each as a geometric series."""
    total = sympy.S.Zero
    for term in Add.make_args(product.rewrite(exp).expand()):
        weight, power = sympy.powsimp(term).as_independent(t)
        frequency = (power.exp * k / (2 * pi * I * t)).expand()
        # k divides a number just when it divides its negative, so one sign serves for both.
        if frequency.could_extract_minus_sign():
            frequency = -frequency
        total += weight * root_sum().subs(r, frequency)
    return total
