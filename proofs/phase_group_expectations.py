"""Without a period, each mean square estimates the variance (Jurkevich's Eqs. 3-4 and 3-7).

Theorem. Let N observations be uncorrelated, with one mean and the variances sigma²/w, and let them
fall in m groups that are not empty and are chosen without regard to the values. Then the sums of
`sums_of_squares` have the expectations `expected_sums`. No distribution is assumed. Holds for all
N, m, weights and sizes of groups.

Proof. The sum S of w y over any set of mass W has the mean W mu and the variance W sigma², by
induction on the set. So S²/W has the expectation W mu² + sigma²; his Eq. 3-7 divides by N where it
should divide by the size of the group. The sum of w y² is N such terms, one for each observation,
the groups give m, and the correction for the mean is one. In each of the three the masses add to
the same.
"""

from sympy import Poly, symbols

from exactstats.symbolic.periods import expected_sums, m, sigma, sums_of_squares
from proofs._algebra import equal

mu, count = symbols("mu N", real=True)
masses = symbols("W1:4", positive=True)
errors = symbols("e1:4", real=True)


def expectation(form, variances):
    """Of a quadratic in uncorrelated errors whose means are 0."""
    polynomial = Poly(form, *errors[: len(variances)])
    assert polynomial.total_degree() <= 2
    pairs = zip(errors, variances, strict=False)
    return polynomial.coeff_monomial(1) + sum(polynomial.coeff_monomial(e**2) * v for e, v in pairs)


def test_an_observation_joins_a_set():
    mass, weight = masses[:2]
    total = (mass * mu + errors[0]) + weight * (mu + errors[1])
    variances = [mass * sigma**2, sigma**2 / weight]
    assert equal(expectation(total, variances), (mass + weight) * mu)
    term = expectation(total**2 / (mass + weight), variances)
    assert equal(term, (mass + weight) * mu**2 + sigma**2)


def test_counting_the_terms_for_all_sizes():
    squares, groups, correction = (masses[0] * mu**2 + k * sigma**2 for k in (count, m, 1))
    found = groups - correction, squares - groups, squares - correction
    assert all(equal(a, b) for a, b in zip(found, expected_sums(count), strict=True))


def holds(variances):
    """The same count, read off the formulas themselves for three groups of any masses."""
    totals = [mass * mu + error for mass, error in zip(masses, errors, strict=True)]
    sums = sums_of_squares(masses, totals, sum(masses) * mu**2 + count * sigma**2)
    pairs = zip(sums, expected_sums(count), strict=True)
    return all(equal(expectation(found, variances), claim.subs(m, 3)) for found, claim in pairs)


def test_the_formulas_are_made_of_those_terms():
    assert holds([mass * sigma**2 for mass in masses])


def test_control_each_group_mean_as_precise_as_the_grand_mean():
    assert not holds([mass**2 * sigma**2 / sum(masses) for mass in masses])
