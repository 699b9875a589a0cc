"""The sums of squares of the harmonics: k/2, except for the last term of an even k.

Theorem. Over t = 0, ..., k - 1, the squares of the cosine and of the sine of 2 pi r t/k add to
`norm` if 0 < r < k/2, and to `alternating_norm` if r = k/2. Holds for all k.

Proof. For 0 < r < k/2 the sine of 2 pi r/k is not 0, and each square, less its claimed mean,
telescopes to 0. For r = k/2 each square is the same at every point.
"""

import pytest
from sympy import Expr, cos, pi, sin

from exactstats.symbolic.orthogonality import alternating_norm, k, norm, r, t
from proofs._algebra import equal

STEP = 2 * pi * r / k


def is_the_norm(claimed: Expr, wave: type) -> bool:
    partial_sum = (1 if wave is cos else -1) * sin((2 * t - 1) * STEP) / (4 * sin(STEP))
    return equal(
        partial_sum.subs(t, t + 1) - partial_sum, wave(STEP * t) ** 2 - claimed / k
    ) and equal(partial_sum.subs(t, k), partial_sum.subs(t, 0))


def is_the_last_norm(claimed: Expr, wave: type) -> bool:
    return equal(wave(STEP * t).subs(r, k / 2) ** 2, claimed / k)


@pytest.mark.parametrize("wave", [cos, sin])
def test_the_norms_for_all_k(wave: type) -> None:
    assert is_the_norm(norm(wave), wave)
    assert is_the_last_norm(alternating_norm(wave), wave)


@pytest.mark.parametrize("wave", [cos, sin])
def test_control_the_two_norms_exchanged(wave: type) -> None:
    assert not is_the_norm(alternating_norm(wave), wave)
    assert not is_the_last_norm(norm(wave), wave)
