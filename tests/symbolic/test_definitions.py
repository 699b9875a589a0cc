"""The definitions, as mpmath evaluates them, against SciPy."""

import mpmath
import pytest
from scipy import stats
from sympy import Sum, lambdify, oo

from exactstats import DomainError, catalog
from exactstats.symbolic.definitions import definition

DISTRIBUTIONS = [name for name, family in catalog.FAMILIES.items() if family.is_distribution]

# Each name has its parameters, the same law in SciPy, and points inside the support.
CASES = {
    "norm": ((), stats.norm(), (-2.5, 0, 0.75)),
    "t": ((2.5,), stats.t(2.5), (-3, 0, 0.75)),
    "chi2": ((3.5,), stats.chi2(3.5), (0.25, 9)),
    "f": ((3.5, 7), stats.f(3.5, 7), (0.25, 9)),
    "beta": ((0.5, 3.25), stats.beta(0.5, 3.25), (0.125, 0.75)),
    "gamma": ((0.75,), stats.gamma(0.75), (0.25, 9)),
    "binom": ((7, 0.25), stats.binom(7, 0.25), (0, 3, 6, 7)),
    "poisson": ((2.5,), stats.poisson(2.5), (0, 1, 9)),
    "nbinom": ((2.5, 0.25), stats.nbinom(2.5, 0.25), (0, 1, 9)),
    "gumbel_r": ((), stats.gumbel_r(), (-1.5, 4)),
    "gumbel_l": ((), stats.gumbel_l(), (-4, 1.5)),
    "invweibull": ((2.5,), stats.invweibull(2.5), (0.5, 4)),
    "schuster": ((), stats.expon(), (0.25, 9)),
    "walker": ((6,), stats.exponweib(6, 1), (0.25, 9)),
    "harmonic_share": ((6,), stats.beta(1, 5), (0.125, 0.75)),
    "fisher_g": ((2,), stats.uniform(0.5, 0.5), (0.625, 0.875)),
    "ncx2": ((3.5, 1.5), stats.ncx2(3.5, 1.5), (0.25, 9)),
    "ncf": ((3.5, 7, 1.5), stats.ncf(3.5, 7, 1.5), (0.25, 9)),
    "nct": ((2.5, 0.5), stats.nct(2.5, 0.5), (-1.5, 0, 0.75)),
    "correlation": ((7, 0), stats.beta(2.5, 2.5, loc=-1, scale=2), (-0.5, 0.75)),
    # Of the ten orders of aabbb, two have 2 runs, three have 3, four have 4 and one has 5.
    "runs": ((2, 3), stats.rv_discrete(values=(range(2, 6), (0.2, 0.3, 0.4, 0.1))), (2, 3, 4)),
}


def case(name):
    """A family that has no case above is tried at its example and at three of its quantiles."""
    if name in CASES:
        return CASES[name]
    family = catalog.FAMILIES[name]
    shapes = tuple(float(family.example[p.name]) for p in family.parameters)
    if name == "ncbeta":
        frozen = NoncentralBeta(a=0, b=1, shapes="p, q, nc")(*shapes)
        return shapes, frozen, (0.25, 0.75)
    frozen = getattr(stats, {"vonmises": "vonmises_line"}.get(name, name))(*shapes)
    return shapes, frozen, frozen.ppf([0.05, 0.4, 0.9])


class NoncentralBeta(stats.rv_continuous):
    """SciPy lacks it, but its odds are a multiple of a noncentral F variable."""

    def _cdf(self, x, p, q, nc):
        return stats.ncf.cdf(x / (1 - x) * q / p, 2 * p, 2 * q, nc)

    def _pdf(self, x, p, q, nc):
        return stats.ncf.pdf(x / (1 - x) * q / p, 2 * p, 2 * q, nc) * q / p / (1 - x) ** 2


def evaluate(name, part, point, *parameters):
    law = definition(name)
    # An infinite sum is cut short.
    formula = getattr(law, part).replace(Sum, lambda term, at: Sum(term, at.subs(oo, 40)))
    function = lambdify((law.variable, *law.parameters), formula, "mpmath")
    with mpmath.workdps(30):
        pairs = zip((law.variable, *law.parameters), (point, *parameters), strict=True)
        return function(*(int(v) if s.is_integer else mpmath.mpf(v) for s, v in pairs))


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_symbols_are_named_as_in_the_catalog(name):
    law = definition(name)
    symbols = (law.variable, *law.parameters)
    assert [s.name for s in symbols] == [a.name for a in catalog.lookup(f"{name}.cdf").required]
    assert law.density.free_symbols <= set(symbols)
    assert law.cdf.free_symbols == law.sf.free_symbols == set(symbols)


@pytest.mark.parametrize("name", [n for n in DISTRIBUTIONS if catalog.FAMILIES[n].formulas])
def test_conventions_are_scipys(name):
    parameters, frozen, points = case(name)
    law = definition(name)
    values = dict(zip(law.parameters, parameters, strict=True))
    # SciPy gives pearson3 the whole line, though its density is 0 below -2/skew.
    ends = (-2 / parameters[0], oo) if name == "pearson3" else frozen.support()
    assert [float(end.subs(values)) for end in law.support] == [*map(float, ends)]
    density = frozen.pmf if catalog.FAMILIES[name].kind == "discrete" else frozen.pdf
    for part, reference in (("density", density), ("cdf", frozen.cdf), ("sf", frozen.sf)):
        for point in points:
            found = float(evaluate(name, part, point, *parameters))
            assert found == pytest.approx(reference(point), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("name", "part", "point"),
    [
        ("norm", "cdf", -30),
        ("norm", "sf", 30),
        ("t", "cdf", -1e30),
        ("t", "sf", 1e30),
        ("chi2", "cdf", 1e-40),
        ("chi2", "sf", 500),
        ("f", "cdf", 1e-40),
        ("f", "sf", 1e30),
        ("beta", "sf", 1 - 2**-50),
        ("gamma", "sf", 300),
        ("poisson", "sf", 90),
        ("nbinom", "sf", 500),
        ("gumbel_r", "sf", 300),
        ("gumbel_l", "cdf", -300),
        ("invweibull", "sf", 1e40),
        ("schuster", "cdf", 1e-100),
        ("walker", "cdf", 1e-40),
        ("walker", "sf", 300),
        ("harmonic_share", "cdf", 1e-100),
    ],
)
def test_a_tail_far_below_the_working_precision_survives(name, part, point):
    parameters, frozen, _ = CASES[name]
    expected = getattr(frozen, part)(point)
    assert 0 < expected < 1e-40
    found = float(evaluate(name, part, point, *parameters))
    assert found == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize("x", [0.1875, 0.25, 0.3125, 0.5, 0.875])
def test_fishers_g_is_a_rescaled_density_of_a_sum_of_uniforms(x):
    expected = 120 * x**5 * stats.irwinhall(6).pdf(1 / x)
    assert float(evaluate("fisher_g", "cdf", x, 6)) == pytest.approx(expected, rel=1e-12)
    assert float(evaluate("fisher_g", "sf", x, 6)) == pytest.approx(1 - expected, rel=1e-10)


@pytest.mark.parametrize(
    ("name", "parameters", "certain"),
    [("binom", (4, 0), 0), ("binom", (4, 1), 4), ("poisson", (0,), 0), ("nbinom", (2.5, 1), 0)],
)
def test_a_count_that_is_certain(name, parameters, certain):
    for k in range(5):
        found = [float(evaluate(name, part, k, *parameters)) for part in ("density", "cdf", "sf")]
        assert found == [k == certain, k >= certain, k < certain]


def test_a_wrong_name_gets_a_suggestion():
    with pytest.raises(DomainError, match="did you mean poisson"):
        definition("poison")
