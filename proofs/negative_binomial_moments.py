"""The moments of the negative binomial, and the estimates that they give.

Theorem. Thom's mass function, which is SciPy's with 1/(1 + p) for p, has the generating function
G(z) = (1 + p - pz)^-k. Its mean is kp, its variance kp(1 + p) and its third cumulant
kp(1 + p)(1 + 2p). So k = mean² / (variance - mean) and p = (variance - mean) / mean. Holds for all
k > 0 and p > 0.

Proof. G satisfies (1 + p - pz) G' = kp G. For its Taylor coefficients that says
(1 + p)(x + 1) f(x + 1) = p(k + x) f(x). The mass function obeys this too, and f(0) = G(0). The
series converges for |z| < 1 + 1/p, so log G(exp t) may be differentiated at 0 for the cumulants.
"""

from sympy import Expr, gamma

from exactstats.symbolic import estimators
from exactstats.symbolic.estimators import k, mean, p, variance, x, z
from proofs._algebra import equal

MASS = estimators.negative_binomial_mass()


def generates_the_mass(generator: Expr) -> bool:
    return (
        equal((1 + p - p * z) * generator.diff(z), k * p * generator)
        and equal((1 + p) * (x + 1) * MASS.subs(x, x + 1), p * (k + x) * MASS)
        and equal(generator.subs(z, 0), MASS.subs(x, 0))
    )


def has_the_moments(size: Expr, odds: Expr) -> bool:
    first, second = (estimators.negative_binomial_cumulant(order) for order in (1, 2))
    at = {k: size, p: odds}
    return equal(first.subs(at), mean) and equal(second.subs(at), variance)


def test_the_mass_is_thoms() -> None:
    assert equal(MASS, gamma(x + k) / (gamma(x + 1) * gamma(k)) * p**x / (1 + p) ** (k + x))


def test_the_generating_function() -> None:
    assert generates_the_mass(estimators.negative_binomial_generator())
    assert estimators.negative_binomial_generator().subs(z, 1) == 1


def test_the_cumulants() -> None:
    for order, claimed in enumerate([k * p, k * p * (1 + p), k * p * (1 + p) * (1 + 2 * p)], 1):
        assert equal(estimators.negative_binomial_cumulant(order), claimed)


def test_the_estimates() -> None:
    size, odds = estimators.moment_estimates()
    assert has_the_moments(size, odds)
    assert equal(size, mean**2 / (variance - mean))
    assert equal(odds, (variance - mean) / mean)


def test_control_a_size_divided_by_the_variance() -> None:
    size, odds = estimators.moment_estimates()
    assert not has_the_moments(size / variance, odds)
    assert not generates_the_mass((1 + p - p * z) ** -(k + 1))
