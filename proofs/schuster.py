"""Schuster's distribution of one squared amplitude.

Theorem. If A and B are independent and normal with mean 0 and variance 1/2, then P(A**2 + B**2 > x)
is `schuster_tail()`, which is the `sf` of `definition("schuster")`. Holds for all x > 0.

Proof. Convolve the densities of the two squares. (The derivation used polar coordinates.)
"""

from sympy import Expr, exp, factor, integrate, oo, pi, simplify, sqrt, symbols

from exactstats.symbolic.definitions import definition
from exactstats.symbolic.fisher_g import schuster_tail, x
from proofs._algebra import equal

y, w = symbols("y w", positive=True)


def is_the_tail_of_two_squares(tail: Expr) -> bool:
    square = exp(-y) / sqrt(pi * y)
    part = x * w**2 / (1 + w**2)  # Runs from 0 to x as w runs over the positive numbers.
    integrand = square.subs(y, part) * square.subs(y, factor(x - part)) * factor(part.diff(w))
    density = integrate(simplify(integrand), (w, 0, oo))
    return tail.subs(x, 0) == 1 and equal(-tail.diff(x), density)


def test_the_tail() -> None:
    assert is_the_tail_of_two_squares(schuster_tail())
    assert equal(definition("schuster").sf, schuster_tail())


def test_control_the_variance_taken_for_the_mean() -> None:
    assert not is_the_tail_of_two_squares(schuster_tail().subs(x, x / 2))
