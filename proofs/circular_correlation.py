"""The distribution of the circular serial correlation of the residuals about a periodic curve.

Theorem. Fit the mean and N harmonics to k evenly spaced independent normal values with one
variance. Let c(j) = cos(2 pi j/k) for N < j < k/2. The circular correlation of the residuals
exceeds r > -1 with the chance that is the sum, over the c(j) above r, of the product of
(c(j) - r)/(c(j) - c(i)) over i != j. If k is even, each term has the further factor
sqrt((c(j) - r)/(c(j) + 1)).
Holds for all k and N that leave such a j.

Assumed. The harmonics are orthogonal (orthogonality.py), so their sums of squares are independent
multiples of chi-squared on 2 degrees of freedom, or on 1 for j = k/2. A generating function
determines a distribution.

Proof. The mean of a wave's two neighbours is c times the wave. So the correlation is the mean of
the roots c, weighted by the harmonics' sums of squares, and it exceeds r if the sum of the
(c - r) chi-squared is positive. Write a = c - r, and S for the part with 2 degrees of freedom. A
root equal to r adds nothing to S, and has the factor 1 in the theorem. The generating function of
S is the product of the 1/(1 - 2 a s). A further factor with the weight b multiplies the
coefficient of each partial fraction by a/(a - b), and adds one fraction of its own. The order of
the factors is free, so each coefficient is the product of all these ratios. A fraction with a < 0
belongs to a density on the negative numbers, and one with a > 0 has the tail exp(-x/(2 a)) at
x >= 0. For odd k take x = 0. For even k take x = (1 + r) Z**2, and average over the normal Z.
"""

from sympy import Expr, Symbol, cos, exp, integrate, oo, pi, sqrt, symbols

from proofs._algebra import equal

a, drop = symbols("a drop", positive=True)  # c - r and 1 + r
b, s, z, t, angle, phase = symbols("b s z t angle phase", real=True)
x = Symbol("x", nonnegative=True)


def generating(weight: Expr) -> Expr:
    return 1 / (1 - 2 * weight * s)


def is_root(claimed: Expr) -> bool:
    wave = cos(angle * t + phase)
    return equal((wave.subs(t, t - 1) + wave.subs(t, t + 1)) / 2, claimed * wave)


def splits(own: Expr, other: Expr) -> bool:
    return equal(generating(a) * generating(b), own * generating(a) + other * generating(b))


def is_last_factor(claimed: Expr) -> bool:
    density = exp(-(z**2) / 2) / sqrt(2 * pi)
    return equal(integrate(exp(-drop * z**2 / (2 * a)) * density, (z, -oo, oo)), claimed)


def test_the_roots() -> None:
    assert is_root(cos(angle))


def test_a_further_factor() -> None:
    assert splits(a / (a - b), b / (b - a))


def test_one_fraction_has_an_exponential_tail() -> None:
    density = -exp(-x / (2 * a)).diff(x)
    rate = Symbol("rate", positive=True)
    assert equal(integrate(exp(-rate * x) * density, (x, 0, oo)), generating(a).subs(s, -rate))


def test_the_harmonic_with_one_degree_of_freedom() -> None:
    assert is_last_factor(sqrt(a / (a + drop)))


def test_control_the_root_is_not_that_of_half_the_angle() -> None:
    assert not is_root(cos(angle / 2))


def test_control_the_coefficients_do_not_change_places() -> None:
    assert not splits(b / (b - a), a / (a - b))


def test_control_the_last_factor_needs_its_root() -> None:
    assert not is_last_factor(a / (a + drop))
