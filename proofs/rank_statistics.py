"""The rank statistics: their generating polynomials, and their moments. Also Kolmogorov's moments.

Theorem. The masses that the recurrence of each definition gives are the coefficients of the product
of its factors (1 - z**a)/(1 - z**b), over their total. Checked exactly for n up to 5, and n1 and n2
up to 3. The mean, variance, skewness and kurtosis in the catalog are those of that product. Holds
for all sizes. The four moments of Kolmogorov's limit are those of its density.

Assumed. Kolmogorov's series may be integrated term by term, in Abel's sense.

Proof. The cumulants of a product are the sums of those of its factors, which are read off the
series of their logarithms at z = exp(t). Each term of Kolmogorov's density gives a gamma integral,
and those add to Dirichlet's eta function.
"""

from itertools import product

import pytest
from sympy import (
    Poly,
    S,
    Sum,
    Symbol,
    cancel,
    dirichlet_eta,
    exp,
    factorial,
    integrate,
    log,
    oo,
    prod,
    simplify,
    summation,
    symbols,
    zeta,
)
from sympy.core.function import AppliedUndef

from exactstats.catalog import FAMILIES
from exactstats.catalog.factors import Factors
from exactstats.formulas.algebra import native
from exactstats.formulas.parser import parse
from exactstats.symbolic.definitions import definition

n, more, i = symbols("n more i", integer=True, positive=True)
t, z = symbols("t z")
FACTORS = {
    "signrank": Factors.of_signed_ranks,
    "mannwhitney": Factors.of_two_samples,
    "kendall": Factors.of_inversions,
}
SIZES = {
    "signrank": [(n,)],
    "mannwhitney": [(n, n), (n, n + more), (n + more, n)],
    "kendall": [(n,)],
}

# A factor is a ratio of two of these, at a t and at b t, so its cumulants go as a**r - b**r.
UNIFORM = log((exp(t) - 1) / t).series(t, 0, 5).removeO()


def mass(name, k, *sizes):
    law = definition(name)
    values = dict(zip((law.variable, *law.parameters), map(S, (k, *sizes)), strict=True))
    if not 0 <= k <= law.support[1].subs(values):
        return S.Zero
    step = law.density.subs(values).doit()
    return step.replace(lambda f: isinstance(f, AppliedUndef), lambda f: mass(name, *f.args[:-1]))


def has_its_masses(name, factors, *sizes):
    counts = Poly(cancel(prod((1 - z**a) / (1 - z**b) for a, b in factors.exponents())), z)
    shares = [count / counts.eval(1) for count in counts.all_coeffs()[::-1]]
    return shares == [mass(name, k, *sizes) for k in range(factors.degree + 1)] and sum(shares) == 1


def stated(text, names=(), sizes=()):
    return native(parse(text, ours=True).expression, dict(zip(names, sizes, strict=True)))


def wrong_moments(name, factors, sizes):
    a, b = factors.at(i)
    first, second, third, fourth = (
        factorial(r) * UNIFORM.coeff(t, r) * summation((a**r - b**r).expand(), (i, 1, factors.size))
        for r in (1, 2, 3, 4)
    )
    assert third == 0
    true = {"mean": first, "var": second, "skewness": third, "kurtosis": fourth / second**2}
    family = FAMILIES[name]
    names = [parameter.name for parameter in family.parameters]
    return {key for key in true if cancel(stated(family.moments[key], names, sizes) - true[key])}


@pytest.mark.parametrize("name", FACTORS)
def test_the_recurrences(name):
    cases = (
        product((1, 2, 3), repeat=2) if name == "mannwhitney" else [(1,), (2,), (3,), (4,), (5,)]
    )
    assert all(has_its_masses(name, FACTORS[name](*sizes), *sizes) for sizes in cases)


@pytest.mark.parametrize("name", FACTORS)
def test_the_moments(name):
    assert not any(wrong_moments(name, FACTORS[name](*sizes), sizes) for sizes in SIZES[name])


@pytest.mark.parametrize("r", [1, 2, 3, 4])
def test_kolmogorovs_moments(r):
    law, j = definition("kstwobign"), Symbol("j", integer=True, positive=True)
    (series,) = law.density.atoms(Sum)
    term = law.density.xreplace({series: series.function.subs(series.variables[0], j)})
    part = integrate(law.variable**r * term, (law.variable, 0, oo))
    multiple = simplify(part * j**r / (-1) ** (j - 1))
    assert not multiple.has(j)
    assert (
        simplify(
            multiple * dirichlet_eta(r).rewrite(zeta)
            - stated(FAMILIES["kstwobign"].moments["moment"][r - 1])
        )
        == 0
    )


def test_control_the_factors_of_another_statistic():
    assert not has_its_masses("kendall", Factors.of_two_samples(2, 3), 4)
    assert wrong_moments("signrank", Factors.of_inversions(n + 1), (n,)) == {"var", "kurtosis"}
