"""Each bound of a Taylor model, against mpmath's derivatives or exact arithmetic."""

from dataclasses import replace

import mpmath
import numpy as np
import pytest
from flint import arb, fmpq, fmpq_poly

from exactstats.catalog import family, lookup
from exactstats.formulas.compiler import Unordered
from exactstats.proved.models import cells, pieces
from exactstats.proved.models.series import CURVES, length, line
from exactstats.proved.precision import working

mp = mpmath.mp.clone()
mp.dps = 45


def exactly(x):
    return fmpq(*float(x).as_integer_ratio())


def curve_of(formula, centre, radius, terms=5):
    with working(100), length(terms):
        function, x = lookup(formula), line(arb(centre), arb(radius))
        return CURVES.call(
            function, [x if a.name == "x" else fmpq(1, 3) for a in function.arguments]
        )


def holds(series, function, point, radius):
    with working(160):
        found = mp.taylor(function, mp.mpf(point), 4)
        return all(
            series[k].overlaps(arb(str(c * mp.mpf(radius) ** k), 1e-35))
            for k, c in enumerate(found)
        )


SERIES = {
    "sin(x)*cos(3*x)/x - x**3": lambda x: mp.sin(x) * mp.cos(3 * x) / x - x**3,
    "exp(50*log(x) - 33*x)": lambda x: x**50 * mp.exp(-33 * x),
    "(-x)**-3 + 2**x + x**x + (x - 1.5)**4": lambda x: 2**x + x**x + (x - 1.5) ** 4 - x**-3,
    "abs(1 - x) + floor(x) + atan2(x, x**2)": lambda x: x + mp.atan2(x, x**2),
    "gammaln(x)": mp.loggamma,
    "gammaln(x/20)": lambda x: mp.loggamma(x / 20),
    "digamma(x) + digamma(-x)": lambda x: mp.digamma(x) + mp.digamma(-x),
    "gamma(x) + gamma(x - 2)": lambda x: mp.gamma(x) + mp.gamma(x - 2),
    "erfc(exp(x)/3)": lambda x: mp.erfc(mp.exp(x) / 3),
    "jv(1, x)": lambda x: mp.besselj(1, x),
    "erfinv(x/4)": lambda x: mp.erfinv(x / 4),
    "lambertw(x)": mp.lambertw,
    "norm.logsf(x, 1, 3)": lambda x: mp.log(mp.ncdf((1 - x) / 3)),
    "t.isf(x/8, 1)": lambda x: mp.cot(mp.pi * x / 8),
    "gamma.ppf(x/3, 1)": lambda x: -mp.log(1 - x / 3),
    "binom.cdf(1, 3, x/2)": lambda x: (1 - x / 2) ** 2 * (1 + x),
    "diff(sin(x)*x, x)": lambda x: mp.sin(x) + x * mp.cos(x),
}


@pytest.mark.parametrize("formula", SERIES)
def test_a_series_holds_at_the_centre_and_over_the_piece(formula):
    curve, function = curve_of(formula, 1.5, 0.125), SERIES[formula]
    assert curve.at.prec == curve.over.prec == 5
    assert holds(curve.at, function, 1.5, 0.125)
    assert max(c.rad() for c in curve.at.coeffs()[:4]) < 1e-20
    for point in (1.375, 1.53125, 1.625):
        assert holds(curve.over, function, point, 0.125)


@pytest.mark.parametrize("formula", ["erfc(exp(x)/3)", "norm.logsf(x, 1, 3)", "t.isf(x/8, 1)"])
def test_a_series_holds_for_every_centre_in_a_ball(formula):
    curve = curve_of(formula, arb(1.5, 2**-10), 0.125)
    for centre in (1.5 - 2**-10, 1.5 + 2**-10):
        assert holds(curve.at, SERIES[formula], centre, 0.125)


@pytest.mark.parametrize(
    "formula",
    [
        "abs(x - 1.6)",
        "floor(x + 0.4)",
        "0/(x - 1.6)",
        "0*sqrt(1.6 - x)",
        "laplace.cdf(x, 1.6)",
        "gamma.sf(x - 1.4, 1)",
        "laplace.ppf(x - 1.1)",
        "gammaln(x - 1.4)",
    ],
)
def test_what_is_not_smooth_on_a_piece_has_no_series(formula):
    with pytest.raises(Unordered):
        curve_of(formula, 1.5, 0.125)


@pytest.mark.parametrize("formula", ["gamma.sf(2, x)", "diff(jv(v, x), v)"])
def test_a_shape_with_no_closed_derivative_has_no_series(formula):
    with pytest.raises(NotImplementedError):
        curve_of(formula, 1.5, 0.125)


def test_the_last_term_of_a_series_holds_over_the_piece():
    over = curve_of("jv(1, x)", 1.5, 0.125, terms=2).over
    with working(100):
        for x in (arb(1.375), arb(1.625)):
            assert over[1].contains((x.bessel_j(0) - x.bessel_j(2)) / 16)


def test_a_quantile_has_no_series_where_the_density_is_zero():
    formulas = {"pdf": "3*x**2/2", "cdf": "(1 + x**3)/2"}
    dipped = family("dipped", support=("-1", "1"), **formulas)
    with working(100), length(5), pytest.raises(Unordered):
        CURVES.quantile(dipped, False, line(arb(0.52), arb(0.03)), {})


def test_a_tail_that_is_not_proved_to_be_an_integral_is_taken_as_stated():
    false = replace(family("false", support=("0", "1"), pdf="1", cdf="x**2"), assumed=("cdf",))
    with working(100), length(5):
        assert CURVES.tail(false, False, line(arb(0.5), arb(0.25)), {}).at[2].contains(1 / 16)


def worst_error(polynomial, truth=None, blur=0, remainder=0):
    """The greatest ratio of a cell's error to its bound."""
    with working(200):
        terms = [arb(c) + arb(0, blur) for c in polynomial.coeffs()]
        rows, _ = cells.cut(terms, arb(remainder), float)
    places = np.arange(cells.CELLS + 1).repeat(3)
    t = np.random.default_rng(0).uniform(-1.5, 1.5, len(places)) / 3
    t = np.where(places == 0, abs(t), np.where(places == cells.CELLS, -abs(t), t))
    ratios, rows = [], rows[places]
    for place, at, row, *parts in zip(places, t, rows, *cells.evaluate(rows, t), strict=True):
        true = (truth or polynomial)((int(place) + exactly(at)) * 2 / cells.CELLS - 1)
        error = sum(map(exactly, parts)) - true / exactly(row[cells.SCALE])
        ratios.append(abs(error) / exactly(row[cells.ERROR]))
    return max(ratios)


T = fmpq_poly([0, 1])
POLYNOMIALS = {
    "the slope's product": T * fmpq(2**24 - 3, 2**24),
    "Horner's rule": T**2 * fmpq(7, 8),
    "the dropped powers": T**20,
    "the sums": fmpq(3, 4) + (T - fmpq(3, 4)) ** 5 / (3 * 2**29),
    "a long one": sum((T * fmpq(-2, 7)) ** k for k in range(cells.TERMS)),
}


@pytest.mark.parametrize("name", POLYNOMIALS)
def test_a_cell_is_within_its_bound(name):
    assert 0 < worst_error(POLYNOMIALS[name]) <= 1


def test_a_cell_allows_for_balls_and_the_remainder():
    slip = fmpq(1, 2**60)
    assert fmpq(1, 2) < worst_error(1 + T, (1 + T) * (1 + slip), blur=2.0**-60) <= 1
    assert fmpq(1, 2) < worst_error(1 + T, 1 + T + slip, remainder=2.0**-60) <= 1


def test_a_piece_allows_for_the_terms_that_it_drops(monkeypatch):
    monkeypatch.setattr(pieces, "TERMS", 3)
    model = pieces.Model(lookup("1 + (x - 3/2)**3/2**62"), {}, "x", np.dtype(float))
    piece, _ = model._piece(1.0, 1, 0)
    assert piece.rows[-1, cells.ERROR] * piece.rows[-1, cells.SCALE] >= 2.0**-65


@pytest.mark.parametrize(
    "formula",
    [
        "binom.cdf(3, x, 0)",
        "1 + binom.sf(0, x, 1/2**99)",
        "0*binom.cdf(1, x, 1/2)",
        "0*(1 if 1/(x - 3/2) > 0 else 2)",
        "-max(0, x - 3/2)/2**1200",
    ],
)
def test_a_constant_needs_one_value_and_one_sign_throughout(formula):
    model = pieces.Model(lookup(formula), {}, "x", np.dtype(float))
    model._budget.left = 1e6
    assert not model._add_constant(1.0, 2.0, 1)
