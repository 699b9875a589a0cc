"""The classical tables that are integrals, against identities, print and the other faces."""

import json
import math
from fractions import Fraction
from operator import attrgetter

import mpmath
import numpy as np
import pytest
import sympy
from scipy import integrate, special, stats

from exactstats import DomainError, PrecisionError, catalog, exact, multiprecision, numeric
from exactstats.catalog.description import example_of
from exactstats.formulas.algebra import native
from exactstats.formulas.parser import parse
from exactstats.symbolic.definitions import definition
from tests.names import DEEP

STUDENTIZED = ["studentized_range", "dunnett", "dunnett_one_sided"]


def same(first, second, digits=20, **arguments):
    values = (exact.evaluate(text, **arguments, digits=digits) for text in (first, second))
    assert str(next(values)) == str(next(values))


@pytest.mark.parametrize("df", [1, "7.5", "1e12", "inf", *["0.01"] * DEEP])
@pytest.mark.parametrize("x", ["1e-40", "0.7", 40, "1e4"])
def test_one_comparison_is_a_t_test(x, df):
    given = {"x": x, "df": df, "digits": 25 if DEEP else 10}
    same("studentized_range.sf(x, 2, df)", "f.sf(x**2/2, 1, df)", **given)
    same("dunnett.cdf(x, 1, df)", "f.cdf(x**2, 1, df)", **given)
    same("dunnett.pdf(x, 1, df)", "2*t.pdf(x, df)", **given)
    same("dunnett_one_sided.cdf(-x, 1, df)", "t.sf(x, df)", **given)


@pytest.mark.parametrize(("q", "df"), [("0.05", 30), ("1e-50", 13), ("0.999999", "8.5")])
def test_the_quantile_of_one_comparison(q, df):
    same("studentized_range.isf(q, 2, df)**2/2", "f.isf(q, 1, df)", q=q, df=df)
    same("dunnett_one_sided.ppf(q, 1, df)", "t.ppf(q, df)", q=q, df=df)


@pytest.mark.parametrize("x", ["1e-30", "0.3", 5, 300])
def test_two_comparisons_are_bivariate_normal(x):
    same("dunnett_one_sided.cdf(-x, 2, inf)", "bivariate_normal.cdf(-x, -x, 1/2)", x=x)
    both = "2*ndtr(-x) - bivariate_normal.cdf(-x, -x, 1/2)"
    same("dunnett_one_sided.sf(x, 2, inf)", both, x=x)
    same("studentized_range.sf(x, 3, inf)", "12*owens_t(x/sqrt(2), 1/sqrt(3))", x=x)


def test_rational_values_are_known():
    assert exact.dunnett_one_sided.cdf(0, 7, 5).rational == Fraction(1, 8)
    assert exact.dunnett_one_sided.ppf("1/8", 7, 5).rational == 0
    assert exact.studentized_range.cdf("1.5", 2, 2).rational == Fraction(3, 5)
    assert exact.correlation.cdf("0.25", 4, 0).rational == Fraction(5, 8)
    assert exact.correlation.sf(0, 3, "0.25", decimals=2).rational == Fraction(5, 8)
    assert exact.bivariate_normal.cdf(0, 0, "0.5", decimals=3) == exact.evaluate("1/3", decimals=3)


def test_the_densities_at_their_ends():
    same("studentized_range.pdf(0, 2, df)", "sqrt(2)*t.pdf(0, df)", df=5)
    same("dunnett_one_sided.pdf(0, 1, df)", "t.pdf(0, df)", df=5)
    assert exact.dunnett.pdf(0, 2, 5).rational == 0
    near = float(exact.correlation.pdf(1 - Fraction(1, 10**30), 4, "0.6"))
    assert float(exact.correlation.pdf(1, 4, "0.6")) == near
    assert [float(exact.correlation.pdf(-1, n, "0.6")) for n in (3, 5)] == [math.inf, 0]


@pytest.mark.parametrize(
    ("name", "arguments", "printed"),
    [
        ("studentized_range.isf", ("0.05", 3, 12), "3.773"),  # Harter 1960.
        ("studentized_range.isf", ("0.01", 100, "inf"), "6.636"),
        ("dunnett.isf", ("0.05", 3, 12), "2.68"),  # Dunnett 1964.
        ("dunnett_one_sided.isf", ("0.05", 3, 12), "2.29"),  # Dunnett 1955.
        ("correlation.isf", ("0.025", 12, 0), "0.576"),
        ("tolerance.one_sided", (10, "0.9", "0.95"), "2.355"),  # Odeh and Owen 1980.
        ("tolerance.two_sided", (10, "0.9", "0.95"), "2.856"),
        ("control.d2", (25,), "3.931"),
        ("control.d3", (25,), "0.708"),
        ("control.c4", (25,), "0.9896"),
    ],
)
def test_printed_values(name, arguments, printed):
    assert str(exact.evaluate(name, *arguments, decimals=len(printed) - 2)) == printed


def test_scipys_reference_values(reference):
    path = reference / "wider" / "scipy" / "studentized_range_mpmath_ref.json"
    found = json.loads(path.read_text())
    for part in ("cdf", "pdf"):
        for row in found[f"{part}_data"][:: 1 if DEEP else 11]:
            given = [row["src_case"][key] for key in "qkv"]
            value = exact.evaluate(f"studentized_range.{part}", *given, digits=15)
            assert float(value) == pytest.approx(row["mp_result"], rel=1e-13)


def test_the_range_of_two_and_of_three():
    same("control.d3(n)", "sqrt(n - 4/pi)", n=2)
    same("control.d3(n)", "sqrt(2 + (n*sqrt(3) - 9)/pi)", n=3)
    same("control.d2(n)", "n/sqrt(pi)", n=3)
    same("control.c4(n)", "sqrt(pi)/(n - 1)", n=3)


@pytest.mark.parametrize("n", [3, 4, 25, 10**6])
def test_the_correlation_where_it_is_a_beta(n):
    same("correlation.sf(x, n, 0)", "beta.sf((1 + x)/2, n/2 - 1, n/2 - 1)", x="0.3", n=n)
    same("correlation.sf(0, n, x)", "beta.cdf((1 + x)/2, (n - 1)/2, (n - 1)/2)", x="-0.99", n=n)
    same("correlation.ppf(q, n, 0)", "2*beta.ppf(q, n/2 - 1, n/2 - 1) - 1", q="1e-9", n=n)


@pytest.mark.parametrize(
    ("x", "y", "rho"),
    [(-20, -25, 0.3), (-3, 2, -0.9), (0, 2, -0.3), (-1, 0, 0.6), (1, 2, 0.9), (4, -30, 0.5)],
)
def test_the_bivariate_normal_is_the_integral_of_a_conditional_chance(x, y, rho):
    first, second = sorted((x, y))

    def density(t):
        chance = mpmath.ncdf((second - rho * t) / mpmath.sqrt(1 - mpmath.mpf(rho) ** 2))
        return mpmath.npdf(t) * chance

    with mpmath.workdps(25):
        top = density(mpmath.mpf(first))
        cuts = [first - step for step in (16, 4, 1, 0.25, 0)]
        true = mpmath.quad(lambda t: density(t) / top, cuts, method="gauss-legendre") * top
        assert abs(exact.bivariate_normal.cdf(x, y, rho).mpf / true - 1) < 1e-20


def test_the_bivariate_normal_at_its_edges():
    same("bivariate_normal.cdf(x, 2, 1)", "ndtr(x)", x=1)
    same("bivariate_normal.cdf(x, 2, -1)", "ndtr(x) - ndtr(-2)", x=1)
    same("bivariate_normal.cdf(inf, x, 1/3)", "ndtr(x)", x=1)
    assert exact.bivariate_normal.cdf(-2, 1, -1).rational == 0
    assert exact.bivariate_normal.cdf("-inf", 1, "0.5").rational == 0


def test_a_tolerance_interval_has_its_confidence():
    factor = float(exact.tolerance.two_sided(5, "0.9", "0.8", digits=8))

    def covers(z):
        width = stats.ncx2.ppf(0.9, 1, z * z / 5)
        return 2 * stats.norm.pdf(z) * stats.chi2.sf(4 * width / factor**2, 4)

    assert integrate.fixed_quad(covers, 0, 8, n=60)[0] == pytest.approx(0.8, rel=1e-7)


CASES = [
    ("studentized_range.sf", 40, 20, 30),
    ("studentized_range.logcdf", 1e-20, 100, 1e9),
    ("studentized_range.pdf", 6, 60, 2.5),
    ("studentized_range.ppf", 1e-30, 5, 0.3),
    ("studentized_range.logsf", 1e30, 7, 11),
    ("studentized_range.cdf", 1e8, 4, 0.001),
    ("dunnett.sf", 30, 100, math.inf),
    ("dunnett.logpdf", 0.001, 9, 4),
    ("dunnett.isf", 1e-12, 4, 50),
    ("dunnett_one_sided.cdf", -9, 50, 8),
    ("dunnett_one_sided.pdf", -0.1, 6, 1),
    ("dunnett_one_sided.sf", -3, 2, 0.002),
    ("dunnett_one_sided.ppf", 0.001, 5, 7),
    ("correlation.logcdf", -0.9, 5000, 0.999),
    ("correlation.sf", 0.999999, 3, -0.5),
    ("correlation.pdf", 0.2, 60, 0.4),
    ("correlation.isf", 0.05, 1000, 0.99),
    ("tolerance.one_sided", 2, 0.3, 0.2),
    ("tolerance.two_sided", 2, 0.99, 1 - 1e-9),
    ("tolerance.two_sided", 1000, 0.5, 0.01),
    ("control.d3", 100),
]


@pytest.mark.parametrize("n", [2, 50, 52, 122, 700, 10**9])
def test_a_ratio_of_gammas_keeps_its_digits_in_float64(n):
    assert numeric.control.c4(n) == pytest.approx(float(exact.control.c4(n)), rel=2e-15, abs=0)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_float64_agrees(case):
    name, *arguments = case
    true = float(exact.evaluate(name, *arguments, digits=15))
    assert attrgetter(name)(numeric)(*arguments) == pytest.approx(true, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "name",
    [
        "studentized_range.sf",
        "dunnett.cdf",
        "dunnett_one_sided.pdf",
        "correlation.ppf",
        "correlation.pdf",
        "tolerance.one_sided",
        "tolerance.two_sided",
        "control.d3",
    ],
)
def test_mpmath_agrees(name):
    example = example_of(catalog.lookup(name))
    true = exact.evaluate(name, **example, digits=16).mpf
    assert abs(multiprecision.evaluate(name, **example, digits=6) / true - 1) < 1e-12


def plainly(expression, values):
    """Evaluate a definition in NumPy, with each integral on a fixed grid."""
    inner = expression.atoms(sympy.Integral)
    if isinstance(expression, sympy.Integral):
        variable, low, _ = expression.limits[0]
        nodes, weights = special.roots_legendre(150)
        start = -9 if low.is_infinite else 0
        shape = (-1,) + (1,) * max(map(np.ndim, values.values()))
        grid = (start + (9 - start) * (nodes + 1) / 2).reshape(shape)
        heights = plainly(expression.function, {**values, variable: grid})
        return np.tensordot(weights, heights, 1) * (9 - start) / 2
    outermost = [i for i in inner if not any(o is not i and o.has(i) for o in inner)]
    names = {integral: sympy.Dummy() for integral in outermost}
    values = values | {name: plainly(integral, values) for integral, name in names.items()}
    return sympy.lambdify([*values], expression.xreplace(names), "scipy")(*values.values())


@pytest.mark.parametrize("name", STUDENTIZED)
def test_the_definition_that_is_shown_is_true(name):
    law = definition(name)
    values = dict(zip((law.variable, *law.parameters), (2.5, 4, 6.0), strict=True))
    for part, formula in (("pdf", law.density), ("cdf", law.cdf)):
        true = float(exact.evaluate(f"{name}.{part}", 2.5, 4, 6, digits=10))
        assert plainly(formula, values) == pytest.approx(true, rel=1e-8)


def test_an_integral_is_only_for_showing():
    assert native(parse("integral(t, t, 0, 2)", ours=True).expression, {}).doit() == 2
    with pytest.raises(DomainError, match="integral"):
        exact.evaluate("integral(t, t, 0, x)", x=2)


def test_a_tail_with_no_formula_is_solved():
    root = exact.solve("kstwo.sf(x, 10)", "0.05", x=(0, 1), digits=5)
    assert str(root.value) == "0.40925"  # Miller 1956.


def test_arrays_and_formulas_take_them():
    assert exact.dunnett.sf.array([2, 3], 1, 9).tolist() == [
        2 * float(exact.t.sf(x, 9)) for x in (2, 3)
    ]
    assert exact.control.c4.array([3]).tolist() == [float(exact.evaluate("sqrt(pi)/2"))]
    same("studentized_range.sf(sqrt(2)*x, 2, 9)", "2*t.sf(x, 9)", x=2)
    same("correlation.sf(0, 5, sqrt(x))", "beta.cdf((1 + sqrt(x))/2, 2, 2)", x="0.5")


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("studentized_range.sf", (3, 10**6, 5), "limit of 10,000"),
        ("tolerance.two_sided", (2, "1e-9", "0.9"), "limit on work"),
    ],
)
def test_limits(name, arguments, message):
    with pytest.raises(PrecisionError, match=message):
        exact.evaluate(name, *arguments)


def test_too_many_digits_are_refused_before_the_work():
    with pytest.raises(PrecisionError, match="limit on work"):
        exact.studentized_range.sf(3, 50, 5, digits=3000)
