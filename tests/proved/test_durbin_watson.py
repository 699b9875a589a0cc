"""Durbin and Watson's bounds, against printed tables, closed forms and an integral over angles."""

import mpmath
import pytest
from flint import arb, fmpq

from exactstats import DomainError, PrecisionError, exact, multiprecision, numeric
from exactstats.proved import durbin_watson
from exactstats.proved.precision import working

FACES = [exact, multiprecision, numeric]


@pytest.mark.parametrize(
    ("n", "k", "printed"), [(15, 1, ["1.077", "1.361"]), (200, 20, ["1.554", "1.991"])]
)
def test_the_printed_five_per_cent_points(n, k, printed):
    for part, text in zip(("lower", "upper"), printed, strict=True):
        assert str(getattr(exact.durbin_watson, part)("0.05", n, k, decimals=3)) == text
        assert f"{getattr(numeric.durbin_watson, part)(0.05, n, k):.3f}" == text


@pytest.mark.parametrize("q", ["1e-9", "0.7"])
def test_two_eigenvalues_give_the_arcsine_distribution(q):
    formula = "2 - 2*cos(2*pi/7) + 2*(cos(2*pi/7) - cos(pi/7))*cos(pi*q/2)**2"
    true = exact.evaluate(formula, q, digits=20)
    assert exact.durbin_watson.lower(q, 7, 4, digits=20) == true
    assert mpmath.nstr(
        multiprecision.durbin_watson.lower(q, 7, 4, digits=20), 20, strip_zeros=False
    ) == str(true)
    assert numeric.durbin_watson.lower(q, 7, 4) == pytest.approx(float(true), rel=2e-15)


def test_against_pans_integrals_between_the_eigenvalues():
    with mpmath.workdps(50):
        d = mpmath.mpf(str(exact.durbin_watson.upper("0.05", 8, 2, digits=22)))
        first, *others = (2 - 2 * mpmath.cospi(mpmath.mpf(i) / 8) for i in range(3, 8))
        assert first < d < others[1]
        top, rest = min(d, others[0]), [*others[1:], max(d, others[0])]

        def integrand(angle):
            x = first + (top - first) * mpmath.sin(angle) ** 2
            return (d - x) ** 2 / mpmath.sqrt(mpmath.fprod(each - x for each in rest))

        assert abs(2 / mpmath.pi * mpmath.quad(integrand, [0, mpmath.pi / 2]) * 20 - 1) < 1e-20


@pytest.mark.parametrize("face", FACES)
def test_symmetry_and_the_edges(face):
    bounds = face.durbin_watson
    assert float(bounds.lower("0.25", 9, 2) + bounds.upper("0.75", 9, 2)) == pytest.approx(
        4, rel=1e-15
    )
    assert float(bounds.lower("0.5", 9, 0)) == pytest.approx(2, rel=1e-15)
    assert float(bounds.upper("0.1", 3, 1)) == pytest.approx(3, rel=1e-15)
    with pytest.raises(DomainError, match=r"at least k \+ 2"):
        bounds.lower("0.05", 5, 4)
    with pytest.raises(PrecisionError, match="limit of 1,000 observations"):
        bounds.lower("0.05", 10**9, 4)


def test_a_far_tail_of_many_terms_in_float64():
    true = float(exact.durbin_watson.lower(1e-300, 200, 0, digits=17))
    assert numeric.durbin_watson.lower(1e-300, 200, 0) == pytest.approx(true, rel=2e-14)


def chance(bits):
    """Of z1**2 > 3 z2**2, which is 1/3."""
    return durbin_watson.positive([arb(1), arb(-3)], bits)[0]


@pytest.mark.parametrize("bits", [2, 10, 40])
def test_the_nodes_beyond_the_last(monkeypatch, bits):
    monkeypatch.setattr(durbin_watson, "power_of_two", lambda _: arb(2) ** -4)
    with working(200):
        assert chance(bits).contains(arb(fmpq(1, 3)))


def test_the_error_of_the_trapezoidal_rule(monkeypatch):
    monkeypatch.setattr(durbin_watson, "power_of_two", lambda _: arb(2) ** -100)
    with working(200):
        assert chance(4).contains(arb(fmpq(1, 3)))
        assert chance(4).rad() < 0.01


def test_a_line_past_the_singularity_gives_no_answer(monkeypatch):
    monkeypatch.setattr(durbin_watson, "_saddle", lambda _: arb(2))
    with working(64):
        assert not chance(20).is_finite()
