"""Kolmogorov and Smirnov's statistics, against Steck's determinant and Jacobi's theta function."""

import math
from fractions import Fraction

import mpmath
import pytest
from flint import acb, arb, arb_mat, fmpq, fmpq_mat
from scipy import stats

from exactstats import PrecisionError, catalog, exact, multiprecision
from exactstats.proved.laws import kolmogorov
from exactstats.proved.precision import working


def steck(x, n, two_sided):
    """The chance that each uniform order statistic lies between its two bounds."""
    low = [max(fmpq(i + 1, n) - x, 0) for i in range(n)]
    high = [min(fmpq(i, n) + x, 1) if two_sided else 1 for i in range(n)]

    def entry(i, j):
        order = j - i + 1
        return fmpq(max(high[i] - low[j], 0)) ** order / math.factorial(order) if order >= 0 else 0

    return math.factorial(n) * fmpq_mat([[entry(i, j) for j in range(n)] for i in range(n)]).det()


def fraction(x):
    return Fraction(int(x.p), int(x.q))


def close(found, true):
    text = mpmath.nstr(found, 35) if isinstance(found, mpmath.mpf) else str(found)
    return abs(Fraction(text) - true) <= abs(true) / 10**29


@pytest.mark.parametrize("name", ["ksone", "kstwo"])
@pytest.mark.parametrize("n", [1, 2, 4, 9])
def test_against_stecks_determinant(name, n):
    step = fmpq(1, 10**50)
    for x in map(fmpq, (1, 3, 10, 17, 20, 23, 39), [40] * 7):
        if name == "kstwo" and 2 * n * x <= 1:
            continue
        left, cdf, right = (fraction(steck(x + h, n, name == "kstwo")) for h in (-step, 0, step))
        # At 1/n the one-sided density is the mean of its limits, and the other is the left one.
        pdf = ((right - left) / 2 if name == "ksone" else cdf - left) * 10**50
        for face in (exact, multiprecision):
            law, at = getattr(face, name)(n), fraction(x)
            assert close(law.cdf(at), cdf)
            assert close(law.sf(at), 1 - cdf)
            assert close(law.pdf(at), pdf)
            assert close(law.ppf(cdf), at)
        law = getattr(exact, name)(n)
        assert law.cdf(at).rational == cdf
        assert close(law.pdf(at).rational, pdf)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        *((name, ("0.37", 4)) for name in ("ksone.pdf", "ksone.sf", "kstwo.cdf")),
        ("ksone.pdf", ("0.25", 4)),
        *((f"fisher_exact.{part}", (5, 1, 2, 9)) for part in ("pvalue", "less", "greater")),
    ],
)
def test_the_identities_in_the_reference(name, arguments):
    function = catalog.lookup(name)
    head = ", ".join(argument.name for argument in function.required)
    formula = f"f({head}) = {function.family.identities[function.method]}"
    assert exact.evaluate(formula, *arguments) == exact.evaluate(name, *arguments)


@pytest.mark.parametrize("x", ["0.05", "0.7", "1", "2.5"])
def test_the_limit_is_a_theta_function(x):
    def cdf(x):
        return acb(0).modular_theta(acb(0, 2 * x * x / arb.pi()))[3].real

    with working(2000):
        point, step = arb(x), arb(2) ** -300
        slope = (cdf(point + step) - cdf(point)) / step
        true = {"cdf": cdf(point), "sf": 1 - cdf(point), "pdf": slope}
        true = {method: fraction(value.mid().fmpq()) for method, value in true.items()}
    for face in (exact, multiprecision):
        assert all(close(getattr(face.kstwobign, m)(x), value) for m, value in true.items())
        assert close(face.kstwobign.ppf(true["cdf"]), Fraction(x))


def test_a_quantile_that_is_nearly_its_level():
    assert exact.ksone.ppf(1.5e-92, 2) == exact.evaluate("2*q/(1 + sqrt(1 + 4*q))", 1.5e-92)


def test_against_durbins_matrix_where_coefficients_are_trimmed():
    n, k, size = 700, 36, 71  # So n x = k - h, and the size is 2k - 1.
    with working(200):
        h = arb("0.3")

        def entry(i, j):
            order = i - j + 1
            cuts = (j == 0) + (i == size - 1)
            return (1 - cuts * h**order) / math.factorial(order) if order >= 0 else 0

        power = arb_mat([[entry(i, j) for j in range(size)] for i in range(size)]) ** n
        true = fraction((power[k - 1, k - 1] * math.factorial(n) / n**n).mid().fmpq())
    assert all(close(face.kstwo.cdf("0.051", n), true) for face in (exact, multiprecision))


def test_a_sample_of_ten_thousand():
    point = exact.kstwo.isf("0.05", 10_000, digits=12)
    assert float(point) == pytest.approx(stats.kstwo.isf(0.05, 10_000), rel=1e-8)
    assert close(
        multiprecision.kstwo.sf("0.0136", 10_000), Fraction(str(exact.kstwo.sf("0.0136", 10_000)))
    )
    assert float(exact.ksone.sf("0.0122", 10_000)) == pytest.approx(
        stats.ksone.sf(0.0122, 10_000), rel=1e-13
    )


@pytest.mark.parametrize("face", [exact, multiprecision])
@pytest.mark.parametrize("name", ["ksone", "kstwo"])
def test_a_vast_sample_is_refused(face, name):
    with pytest.raises(PrecisionError, match="limit"):
        getattr(face, name).sf("1e-6", 10**12)


def test_the_chance_that_both_sides_pass():
    law, x = kolmogorov.TwoSided(fmpq(40)), fmpq(1, 4)
    with working(200):
        tails, density = law._from_one_side(x)
        assert tails.lower.contains(arb(steck(x, 40, True)))
        assert density.contains(arb(law.exact_density(x).factor))
        assert tails.upper.rel_accuracy_bits() > 6


def test_a_trimmed_coefficient_keeps_its_value():
    with working(20):
        assert kolmogorov._trimmed([arb(1), arb(2) ** -30])[1].contains(arb(2) ** -30)


def test_the_rest_of_a_theta_series():
    with working(200):
        short, full = (kolmogorov._theta(arb(2), 1, bits, lambda j: arb(1)) for bits in (8, 150))
        assert short.contains(full)
