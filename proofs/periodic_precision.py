"""The precision of a sine curve (Bliss's Eqs. 14 to 18).

Theorem. For uncorrelated errors of variance s2, the mean and the coefficients of a complete
harmonic have `mean_variance` and `coefficient_variance`. To first order in the errors, the
semi-amplitude and the phase have `amplitude_variance` and `phase_variance`. The coefficients that
an F test does not reject fill a circle of `squared_radius`, whose tangents from the origin lie
`phase_limit` on each side of the phase. Under the whole of Eq. 10, the two coefficients' variances
have for their mean Eq. 15 with the harmonic's error term for s2; but Eq. 14 with the mean square of
the replicates leaves out sigma_t^2 / k. Holds for all k and f.

Proof. An estimate is sum(w y) / sum(w^2), so its variance is s2 / sum(w^2). The two waves are
orthogonal, so the coefficients are uncorrelated. The covariance matrix of (A, phase) is then their
variance times the inverse of J'J, where J is the Jacobian of (A cos, A sin). Data less a supposed
curve have a harmonic sum of squares of f k/2 times the squared distance between the coefficients.
"""

from sympy import Expr, Matrix, Symbol, cos, diag, sin

from exactstats.symbolic import mean_squares, orthogonality
from exactstats.symbolic.orthogonality import norm, r, s
from exactstats.symbolic.periodic import (
    A,
    F,
    amplitude_variance,
    coefficient_variance,
    f,
    k,
    mean_variance,
    phase_limit,
    phase_variance,
    radius,
    s2,
    squared_radius,
)
from exactstats.symbolic.quadratic_forms import Fixed, by
from proofs._algebra import equal

phase = Symbol("phase", real=True)


def test_equations_14_and_15() -> None:
    constant = orthogonality.inner_product(cos, cos).subs({r: 0, s: 0})
    assert equal(mean_variance(), s2 / (f * constant))
    assert orthogonality.inner_product(cos, sin) == 0
    for wave in (cos, sin):
        assert equal(coefficient_variance(), s2 / (f * norm(wave)))


def are_the_polar_variances(of_amplitude: Expr, of_phase: Expr) -> bool:
    jacobian = Matrix([A * cos(phase), A * sin(phase)]).jacobian([A, phase])
    product = jacobian.T * jacobian * diag(of_amplitude, of_phase) / coefficient_variance()
    return all(equal(entry, one) for entry, one in zip(product, Matrix.eye(2), strict=True))


def test_equations_16_and_17() -> None:
    assert are_the_polar_variances(amplitude_variance(), phase_variance())
    assert equal(phase_variance(), 2 * s2 / (f * k * A**2))


def test_equation_18() -> None:
    df = mean_squares.periodic(1)["harmonic_1"].df
    assert equal(f * norm(cos) * squared_radius() / df / s2, F)


def is_a_tangent(angle: Expr) -> bool:
    """A ray meets the circle where a quadratic in its length is 0. A tangent has a double root."""
    length = Symbol("length")
    gap = (length * cos(angle) - A) ** 2 + (length * sin(angle)) ** 2 - radius**2
    return gap.expand().as_poly(length).discriminant().simplify() == 0


def test_the_limits_of_the_phase() -> None:
    assert is_a_tangent(phase_limit())


def test_the_error_terms_under_the_whole_model() -> None:
    table = mean_squares.periodic(2)
    expectations = {row.mean_square: row.expectation for row in table.values()}
    centred = {term.coefficient: 0 for term in table.model.terms if isinstance(term, Fixed)}
    squares = table.model.expectation(table["harmonic_1"].form).xreplace(centred) / (f * norm(cos))
    error = table.error("harmonic_1").xreplace(expectations)
    assert equal(squares / 2, coefficient_variance().subs(s2, error))
    of_mean = table.model.expectation({by(): 1}).xreplace(centred) / (f * k)
    (scatter,) = table["scatter"].terms
    printed = mean_variance().subs(s2, table["replicates"].expectation)
    assert equal(of_mean - printed, scatter.variance / k)


def test_control_the_phase_as_precise_as_the_amplitude_and_the_small_angle() -> None:
    assert not are_the_polar_variances(amplitude_variance(), amplitude_variance())
    assert not is_a_tangent(radius / A)
