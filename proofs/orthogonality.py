"""Cosines and sines at k equally spaced points are orthogonal.

Theorem. Over t = 0, ..., k - 1, the sums of the waves and of their products are `root_sum()`,
`wave_sum` and `inner_product`. Holds for all k >= 1 and all integers r and s. The products were
also checked exactly, in the cyclotomic field, for k <= 13.

Proof. If k divides r, each cosine of harmonic r is 1 and each sine 0. If not, sin(pi r/k) is not 0
and both sums telescope to 0. A product of two waves is a combination of waves, so its sum is found
by dropping the sines and putting k [k divides m] for the cosine of harmonic m.
"""

from itertools import product

import pytest
from sympy import Expr, I, KroneckerDelta, Poly, Symbol, cos, cyclotomic_poly, exp, pi, sin

from exactstats.symbolic.orthogonality import inner_product, k, r, root_sum, s, t, wave_sum
from proofs._algebra import equal

ANGLE = 2 * pi * t / k
PAIRS = list(product((cos, sin), repeat=2))


def is_the_sum(claimed: Expr, term: Expr) -> bool:
    """Compare the cosines of a trigonometric polynomial in ANGLE, which are its even part."""

    def cosine(*arguments: Expr) -> Expr:
        multiple, divisor = sum(arguments).args
        assert divisor == k
        assert multiple.is_integer
        return cos(multiple * ANGLE) / k

    return equal(claimed.replace(KroneckerDelta, cosine), (term + term.subs(t, -t)) / 2)


@pytest.mark.parametrize("wave", [cos, sin])
def test_a_wave_sums_to_0_unless_k_divides_r(wave: type) -> None:
    half_step = pi * r / k
    partial_sum = wave(r * ANGLE - half_step - pi / 2) / (2 * sin(half_step))
    assert equal(partial_sum.subs(t, t + 1) - partial_sum, wave(r * ANGLE))
    assert equal(partial_sum.subs(t, k), partial_sum.subs(t, 0))
    assert wave(r * ANGLE).subs(r, k * s) == wave(0)


def test_the_sums_for_all_k() -> None:
    assert is_the_sum(root_sum(), exp(I * r * ANGLE))
    for wave in (cos, sin):
        assert is_the_sum(wave_sum(wave), wave(r * ANGLE))
    for first, second in PAIRS:
        assert is_the_sum(inner_product(first, second), first(r * ANGLE) * second(s * ANGLE))


@pytest.mark.parametrize("size", range(1, 14))
def test_the_products_in_the_cyclotomic_field(size: int) -> None:
    # With z a primitive root of unity of order 4k, an angle is a power of z, and a sine is the
    # cosine of three quarter turns more.
    z, order = Symbol("z"), 4 * size
    modulus = cyclotomic_poly(order, z, polys=True)
    doubled = [Poly(z**m + z ** (order - m), z).rem(modulus) for m in range(order)]
    phase = {cos: 0, sin: 3 * size}
    for first, second in PAIRS[:2] + PAIRS[3:]:
        claimed = inner_product(first, second).subs(k, size)
        for a, b in product(range(size // 2 + 2), repeat=2):
            total = sum(
                doubled[(4 * a * i + phase[first]) % order]
                * doubled[(4 * b * i + phase[second]) % order]
                for i in range(size)
            )
            assert total.rem(modulus).as_expr() == 4 * claimed.xreplace({r: a, s: b})


def test_control_sines_given_the_formula_for_cosines() -> None:
    assert not is_the_sum(inner_product(cos, cos), sin(r * ANGLE) * sin(s * ANGLE))
