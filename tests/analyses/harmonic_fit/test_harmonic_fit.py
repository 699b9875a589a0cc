import csv
import json
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb, arb_mat, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from exactstats import DomainError, PrecisionError, exact, numeric
from exactstats.analyses.harmonic_fit.exact.minimum import Minimum
from exactstats.analyses.harmonic_fit.numeric import refinement as refining
from exactstats.analyses.harmonic_fit.numeric.waves import Waves
from exactstats.analyses.inputs.exact.timed import Record
from exactstats.analyses.inputs.numeric.timed import standardised
from exactstats.analyses.inputs.timed import timed
from exactstats.proved.figures import Rounder
from exactstats.proved.minima import is_positive_definite
from exactstats.symbolic import periods
from tests.analyses.period.examples import JULIAN, VALUES, one_cycle
from tests.crosscheck.agreement import assert_same

LAYERS = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])


@pytest.mark.parametrize("refinement", ["correction", "parabola"])
@pytest.mark.parametrize("start", ["start1", "start2"])
def test_enso_has_every_certified_digit(reference, start, refinement):
    facts = json.loads((reference / "nist" / "certified.json").read_text())["nonlinear"]["ENSO"]
    _, *rows = csv.reader((reference / "nist" / "ENSO.csv").read_text().splitlines())
    (y, x), certified = zip(*rows, strict=True), facts["parameters"]
    starts = [certified[name][start] for name in ("b4", "b7")]
    options = {"fixed": 12, "harmonics": 1, "origin": 0, "refinement": refinement}
    for fit in (
        exact.harmonic_fit(x, y, starts, **options, digits=11),
        numeric.harmonic_fit(x, y, starts, **options),
    ):
        found = [fit.constant, fit.constant_standard_error]
        for part in (fit.components[2], *fit.components[:2]):
            (wave,) = part.waves
            found += [] if part.fixed else [part.period, part.standard_error]
            found += [wave.cosine, wave.cosine_standard_error, wave.sine, wave.sine_standard_error]
        found += [fit.residual_sum, fit.residual_sd]
        expected = [certified[f"b{i}"][key] for i in range(1, 10) for key in ("estimate", "sd")]
        expected += [facts["ss_residual"], facts["residual_sd"]]
        shown = [f"{x:.10e}" if isinstance(x, float) else str(x) for x in found]
        assert list(map(Decimal, shown)) == list(map(Decimal, expected))
        assert fit.df == 159


def test_forty_digits_against_mpmath():
    errors = [f"0.{1 + i % 4}" for i in range(12)]
    fit = exact.harmonic_fit(JULIAN, VALUES, "1.05", error=errors, harmonics=2, digits=40)
    with mpmath.workdps(80):
        t, y, e = ([mpmath.mpf(x) for x in column] for column in (JULIAN, VALUES, errors))

        def left(period):
            waves = [(f, h) for h in (2, 4) for f in (mpmath.cospi, mpmath.sinpi)]
            rows = [
                [1 / s, *(f(h * x / period) / s for f, h in waves)]
                for x, s in zip(t, e, strict=True)
            ]
            scaled = [value / s for value, s in zip(y, e, strict=True)]
            return mpmath.qr_solve(mpmath.matrix(rows), scaled)[1] ** 2

        near = mpmath.mpf(str(fit.period)[:12])
        best = mpmath.findroot(lambda p: mpmath.diff(left, p), (near, near + 1e-11))
        by_parabola = mpmath.sqrt(left(best) / 6 / (mpmath.diff(left, best, 2) / 2))
        expected = [mpmath.nstr(x, 40, strip_zeros=False) for x in (best, left(best), by_parabola)]
    found = fit.period, fit.residual_sum, fit.components[0].parabola_standard_error
    assert list(map(str, found)) == expected


def test_higher_harmonics_have_scipys_standard_errors():
    t, y = one_cycle(0)

    def curve(t, period, constant, *waves):
        angles = 2 * np.pi * np.outer(t + 1, range(1, 5)) / period
        return constant + np.cos(angles) @ waves[::2] + np.sin(angles) @ waves[1::2]

    fit = exact.harmonic_fit(t, y, 0.276, harmonics=4, origin=-1)
    (part,) = fit.components
    found = [part.period, fit.constant, *(x for w in part.waves for x in (w.cosine, w.sine))]
    errors = [part.standard_error, fit.constant_standard_error]
    errors += [x for w in part.waves for x in (w.cosine_standard_error, w.sine_standard_error)]
    estimates, covariance = optimize.curve_fit(curve, t, y, np.array(found, float) * 1.0001)
    assert np.array(found, float) == pytest.approx(estimates, abs=1e-6)
    assert np.array(errors, float) == pytest.approx(np.sqrt(covariance.diagonal()), rel=1e-4)


@LAYERS
def test_covariances_against_the_whole_jacobian(layer):
    random = np.random.default_rng(4)
    t, error = random.uniform(3, 20, 30), random.uniform(0.1, 0.4, 30)
    y = np.sin(2 * t) + np.cos(0.9 * t) + np.sin(2 * np.pi * t + 2) + random.normal(0, error)
    options = {"fixed": 1, "harmonics": [2, 1, 1], "origin": -1, "error": error}
    fit = layer.harmonic_fit(t, y, [3.1, 7.1], **options, covariances=True)

    def scaled(p):
        angles = 2 * np.pi * np.outer(t + 1, [1 / p[9], 2 / p[9], 1 / p[10], 1])
        return (p[0] + np.cos(angles) @ p[1:9:2] + np.sin(angles) @ p[2:9:2] - y) / error

    waves = [x for part in fit.components for w in part.waves for x in (w.cosine, w.sine)]
    point = np.array([fit.constant, *waves, *(c.period for c in fit.components[:2])], float)
    # Derivatives by a complex step lose nothing to cancellation.
    jacobian = np.array([scaled(point + step).imag * 1e30 for step in np.eye(11) * 1e-30j])
    expected = np.linalg.inv(jacobian @ jacobian.T) * np.sum(scaled(point) ** 2) / (30 - 11)
    assert np.array(fit.covariances.matrix, float) == pytest.approx(expected, rel=1e-9, abs=0)
    names = fit.covariances.names
    assert (names[0], names[4], names[10]) == ("constant", "sine 2 of period 1", "period 2")


@pytest.mark.parametrize("origin", [None, "-0.3"])
def test_covariances_that_are_exactly_zero(origin):
    # Over whole cycles the normal equations are diagonal: n, n/2, n/2.
    y, options = [3, 1, 4, 1, 5, 9, 2, 6], {"fixed": 4, "harmonics": 1, "origin": origin}
    matrix = exact.harmonic_fit(range(8), y, **options, covariances=True).covariances.matrix
    variance = (173 - Fraction(31**2, 8) - Fraction(2**2 + 3**2, 4)) / 5
    assert [[matrix[i][j].rational for j in range(3) if j != i] for i in range(3)] == [[0, 0]] * 3
    assert [float(matrix[i][i]) for i in range(3)] == [float(variance / n) for n in (8, 4, 4)]
    assert exact.harmonic_fit(range(8), y, **options).covariances is None


@pytest.mark.parametrize("refinement", ["correction", "parabola"])
@pytest.mark.parametrize("seed", range(4))
def test_little_more_than_one_cycle(seed, refinement):
    fit = numeric.harmonic_fit(*one_cycle(seed), 0.26, patience=2, refinement=refinement)
    assert len(fit.components[0].waves) >= 4
    assert abs(fit.period - 0.2783) < 3 * fit.components[0].standard_error < 0.002


@pytest.mark.parametrize("way", [refining.by_correction, refining.by_parabolas])
def test_each_way_reaches_the_minimum_alone_and_keeps_to_its_bounds(way):
    sample = standardised(timed(*one_cycle(1), None, fewest=1))
    start = Waves(sample, np.array([1.05]), ((1, 2, 3, 4),), 1)
    best = optimize.minimize_scalar(lambda x: start.at(np.array([x])).residual_sum, (1.05, 1.1))
    assert way(start, refining.Bounds.around(start.cycles)).cycles == pytest.approx(
        best.x, abs=2e-6
    )
    assert way(start, refining.Bounds(np.array([1.0]), np.array([1.06]))) is None


def test_the_vertex_is_the_derived_one():
    assert refining.vertex((1, 2, 5), (4, 1, 7)) == float(periods.vertex((1, 2, 5), (4, 1, 7)))
    assert refining.vertex((1, 2, 5), (1, 4, 0)) is None


@LAYERS
def test_harmonics_are_added_by_the_f_test(layer):
    t, y = one_cycle(2)
    hasty, patient = (layer.harmonic_fit(t, y, 0.276, patience=p, level=0.001) for p in (1, 2))
    assert [test.kept for test in hasty.tests] == [True, True, False]
    assert [test.kept for test in patient.tests] == [True] * 4 + [False] * 2
    before, after = patient.tests[2:4]
    f = (float(before.residual_sum) / float(after.residual_sum) - 1) * (54 - 10) / 2
    assert (float(after.f), float(after.p_value)) == pytest.approx(
        (f, stats.f.sf(f, 2, 44)), abs=0, rel=1e-9
    )


@given(
    st.integers(0, 2**32), st.booleans(), st.sampled_from([None, 1, 2]), st.sampled_from([None, -3])
)
@settings(max_examples=settings().max_examples // 2)
def test_the_layers_agree(seed, weighted, harmonics, origin):
    random = np.random.default_rng(seed)
    t, error = random.uniform(0, 20, 40), random.uniform(0.1, 0.4, 40)
    y = np.sin(2 * t + 1) + np.cos(0.9 * t) + np.sin(2 * np.pi * t + 2) + random.normal(0, error)
    options = {"fixed": 1, "harmonics": harmonics, "origin": origin, "max_harmonics": 2}
    options["error"] = error if weighted else None
    proved = exact.harmonic_fit(t, y, [3.1, 7.1], **options, digits=12)
    assert_same(proved, numeric.harmonic_fit(t, y, [3.1, 7.1], **options), rel=1e-8, abs=0)


def test_hard_cases():
    fit = exact.harmonic_fit(JULIAN, VALUES, fixed=100, harmonics=3, digits=20)
    assert str(fit.r_squared) == "0.17440180461027417568"
    fit = exact.harmonic_fit(range(0, 24, 4), [7, 7, 10, 13, 13, 10], 22)
    (wave,) = fit.components[0].waves
    assert [x.rational for x in (fit.period, fit.constant, wave.cosine, fit.residual_sum)] == [
        24,
        10,
        -3,
        0,
    ]


def test_exact_zeros_at_a_fixed_period():
    # Even about the origin, so there is no sine; the sevenths of a turn leave the mean rational.
    fit = exact.harmonic_fit(range(7), [9, 4, 1, 3, 3, 1, 4], fixed=7, harmonics=1)
    (wave,) = fit.components[0].waves
    assert (wave.sine.rational, fit.constant.rational, wave.cosine.rational) == (
        0,
        Fraction(25, 7),
        None,
    )


def test_a_period_very_near_a_fraction_is_not_taken_for_it():
    y = [7, 7, 10, 13, 13, 10 + Fraction(1, 10**150)]
    fit = exact.harmonic_fit(range(0, 24, 4), y, 22, harmonics=1)
    assert (str(fit.period), fit.period.rational) == ("24.000000", None)
    assert 0 < float(fit.residual_sum) < 1e-300


def test_a_fit_is_called_exact_only_if_that_is_proved():
    # This recurrence is a pure wave, but of an irrational period.
    y = [Fraction(1), Fraction(1, 3)]
    for _ in range(5):
        y.append(y[-1] * Fraction(2, 3) - y[-2])
    fit = exact.harmonic_fit(range(7), y, 5.1)
    assert float(fit.period) == pytest.approx(2 * np.pi / np.arccos(1 / 3))
    assert isinstance(fit.residual_sum, exact.Undecided)
    assert fit.notes == ("No harmonic after 1 is tested: the residual sum cannot be told from 0.",)
    fit = exact.harmonic_fit(range(7), [0, 2, 2, 0, -2, -2, 0], 6.1)
    assert fit.notes == ("No harmonic after 1 is tested: the fit is exact.",)


def test_a_maximum_is_not_accepted():
    t, y = one_cycle(0)
    data = timed(t, y, None, fewest=1)
    fit = Waves(standardised(data), np.array([1.0]), ((1,),), 1)
    top = optimize.minimize_scalar(lambda x: -fit.at(np.array([x])).residual_sum, bounds=(2.8, 3.8))
    assert 2.81 < top.x < 3.79
    with pytest.raises(PrecisionError, match="no minimum is proved"):
        Minimum(Record.of(data), ((1,),), [top.x], [], Rounder(8))
    assert not is_positive_definite(arb_mat([[1, 2], [2, 1]]))
    assert not is_positive_definite(arb_mat([[1, 1], [1, arb(fmpq(11, 10), 0.2)]]))


@LAYERS
@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (range(20), {"periods": 60}, "no minimum within 40 to 90"),
        ([1] * 20, {"periods": 5}, "constant"),
        (range(20), {"fixed": 2}, "cannot be told from one another"),
        (range(20), {"fixed": [5, 5]}, "cannot be told from one another"),
        (range(20), {"periods": 5, "harmonics": 9}, "at least 21"),
        (range(20), {"periods": 0}, "positive"),
        (range(20), {}, "give a starting period"),
        (range(20), {"periods": 5, "error": [0] * 20}, "error must be positive"),
        (range(20), {"periods": 5, "refinement": "newton"}, "unknown refinement"),
    ],
)
def test_refusals(layer, y, options, message):
    with pytest.raises(DomainError, match=message):
        layer.harmonic_fit(range(20), y, **options)
