"""The step of the successive parabolas (Jurkevich's Eq. 2-12).

Theorem. For three distinct periods, `parabola` passes through their residual sums, and if C is not
0 it equals C (T - `vertex`)² plus its value at `vertex` = -B/2C. So that is its one minimum if C >
0, and a maximum if C < 0. If the middle sum is below both others, then C > 0 and the vertex lies
between the midpoints of the two gaps, so the step cannot run away. Holds for all periods and sums.

Proof. By expansion. For the last part, write the outer periods and sums as the middle ones with
positive differences; then C and the two distances are ratios of sums of positive terms.
"""

from sympy import symbols

from exactstats.symbolic.periods import parabola, vertex
from proofs._algebra import equal, positive

periods, sums, x = symbols("T1:4", real=True), symbols("v1:4", real=True), symbols("T", real=True)
constant, linear, square = parabola(periods, sums)
curve = constant + linear * x + square * x**2


def is_the_vertex(point):
    return equal(curve, square * (x - point) ** 2 + curve.subs(x, point))


def test_the_parabola_and_its_vertex():
    assert all(equal(curve.subs(x, at), value) for at, value in zip(periods, sums, strict=True))
    assert equal(vertex(periods, sums), -linear / (2 * square))
    assert is_the_vertex(-linear / (2 * square))


def test_a_bracket_holds_the_vertex():
    left, right, rise, other = symbols("h1 h2 r1 r2", positive=True)
    bracket = [x - left, x, x + right], [sums[0] + rise, sums[0], sums[0] + other]
    assert positive(parabola(*bracket)[2].factor())
    assert positive((vertex(*bracket) - (x - left / 2)).factor())
    assert positive((x + right / 2 - vertex(*bracket)).factor())


def test_control_without_the_half():
    assert not is_the_vertex(-linear / square)
