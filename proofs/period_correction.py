"""The differential correction of a period (Jurkevich's Eq. 2-16, corrected).

Theorem. The derivative of the wave a cos(p omega d) + b sin(p omega d) by omega is d times the wave
whose coefficients are `differentiated_wave`, which has the harmonic p as a factor. Doing that twice
gives the second derivative. A correction delta to omega changes the period P by `period_correction`
= -P² delta/2π to first order. Holds for all harmonics, and so for all series.

Proof. Differentiate. The change in the period, less the claim, is delta² times a finite factor.
"""

from sympy import cancel, pi

from exactstats.symbolic.periods import (
    a,
    b,
    d,
    delta,
    differentiated_wave,
    omega,
    period,
    period_correction,
    wave,
)
from proofs._algebra import equal


def with_coefficients(formula, cosine, sine):
    return formula.subs({a: cosine, b: sine}, simultaneous=True)


def is_first_order(claim):
    change = 2 * pi / (2 * pi / period + delta) - period
    return cancel((change - claim) / delta).subs(delta, 0) == 0


def test_the_first_and_second_derivatives():
    once = differentiated_wave()
    twice = [with_coefficients(each, *once) for each in once]
    assert equal(wave().diff(omega), d * with_coefficients(wave(), *once))
    assert equal(wave().diff(omega, 2), d**2 * with_coefficients(wave(), *twice))


def test_the_change_in_the_period():
    assert equal(period_correction(), -(period**2) * delta / (2 * pi))
    assert is_first_order(period_correction())


def test_control_the_derivative_as_printed():
    assert not equal(wave().diff(omega), d * with_coefficients(wave(), b, -a))


def test_control_the_change_without_its_sign():
    assert not is_first_order(-period_correction())
