"""Bliss's seven data sets against his tables, or against a recomputation where he slipped.

He used cosines of three decimals, so a printed figure is allowed that much besides its rounding.
"""

import csv
from decimal import Decimal
from functools import cache

import numpy as np
import pytest
from scipy import stats

from exactstats import exact, numeric, papers

CALLS = {
    "new_haven": {
        "harmonics": 2,
        "month_lengths": True,
        "variances": True,
        "normality": True,
        "predict": "Jan",
    },
    "iodine": {"harmonics": 3, "pool": 3},
    "elm": {"harmonics": 2, "trend": 1, "positions": [2, 5, 9, 12, 15, 18, 21, 24], "unit": "hour"},
    "pneumonia": {"harmonics": 2, "trend": 2},
    "polio": {"harmonics": 2, "trend": 2},
    "births": {"variance": "0.25", "unit": "hour"},
    "cows": {"unit": "hour"},
}

# The sum of squares and F of each row.
TABLES = {
    "new_haven": """replicates 138.95 2.19; harmonic_1 38027.44 1695; harmonic_2 40.07 2.20;
        scatter 56.63; interaction_1 291.71 2.29; interaction_2 237.17 1.87; residual 445.08;
        total 39237.06; amplitude_1 165.55 2.60; phase_1 126.16 1.98; amplitude_2 132.05 2.08;
        phase_2 105.12 1.65""",
    "iodine": """replicates 65.8543 141.20; harmonic_1 94.9914 18.56; harmonic_2 9.3625 6.65;
        harmonic_3 18.2217; interaction_1 17.2916 18.54; interaction_2 2.4569 2.63;
        residual 3.2652; amplitude_1 5.0955 10.93; phase_1 12.1961 26.15""",
    "elm": """trend_1 20259.80 21.37; replicates 5687.82 176.33; harmonic_1 26029.71 66.17;
        harmonic_2 302.80 1.78; scatter 297.60 2.91; interaction_1 2609.93 34.68;
        interaction_2 1048.06 13.92; residual 715.01; total 56950.74; amplitude_1 1822.73 48.44;
        phase_1 787.20 20.92""",
    "pneumonia": """trend_1 .80964 246.09; trend_2 .06494 19.74; replicates .02303 1.52;
        harmonic_1 1.79995 107.92; harmonic_2 .00445 0.25; interaction_1 .09540 2.44;
        interaction_2 .10607 2.72; residual .13662; amplitude_1 .06990 3.58; phase_1 .02550 1.31;
        amplitude_2 .07347 3.76; phase_2 .03260 1.67""",
    "polio": """trend_1 4.36479 21.26; trend_2 3.58628 17.47; replicates 2.46396 57.42;
        harmonic_1 52.40486 379.03; harmonic_2 .72484 11.65; interaction_1 1.46223 14.60;
        interaction_2 .39758 3.97; residual .35051; total 65.89999; amplitude_1 .71986 14.37;
        phase_1 .74237 14.82; amplitude_2 .19934 3.98; phase_2 .19824 3.96""",
    "births": """replicates 750.1977; harmonic_1 89.5420 30.80; scatter 10.1042;
        interaction_1 7.2891; residual 15.2561; total 872.3891; amplitude_1 4.5744;
        phase_1 2.7144""",
}

both = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])


def columns(name):
    _, *rows = csv.reader(papers.dataset(f"bliss_{name}").read_text().splitlines())
    replicate, time, *covariate, y = zip(*rows, strict=True)
    return {"y": y, "time": time, "replicate": replicate, "covariate": (*covariate, None)[0]}


@cache
def fit(layer, name):
    return layer.periodic(**columns(name), **CALLS[name])


def check(figures, printed, cosines=3e-4):
    for figure, text in zip(figures, printed.split(), strict=True):
        unit = 10.0 ** Decimal(text).as_tuple().exponent
        assert abs(float(str(figure)) - float(text)) <= unit + cosines * abs(float(text)), text


def coefficients(curve):
    return [curve.mean, *(part for wave in curve.waves for part in (wave.cosine, wave.sine))]


@both
@pytest.mark.parametrize("name", TABLES)
def test_analyses_of_variance(layer, name):
    for line in TABLES[name].split(";"):
        source, *printed = line.split()
        row = fit(layer, name).row(source)
        check([row.sum_of_squares, row.f][: len(printed)], " ".join(printed))


def test_figures_with_exact_cosines():
    new_haven = exact.periodic(**columns("new_haven"), digits=20)
    assert str(new_haven.row("harmonic_1").sum_of_squares) == "38027.444129390620762"
    assert str(fit(exact, "births").row("phase_1").sum_of_squares) == "2.7143869"


@both
def test_the_rule_chooses_the_errors_that_bliss_chose_by_eye(layer):
    combined = [f"scatter + interaction_{order} - residual" for order in (1, 2)]
    chosen = {"new_haven": ["interaction_1", "interaction_2"], "iodine": [*combined, "scatter"]}
    for name in CALLS:
        errors = [row.error for row in fit(layer, name).rows if row.source.startswith("harmonic")]
        assert errors == chosen.get(name, combined[: len(errors)])
    names = ("iodine", "elm", "pneumonia", "births", "cows")
    check([fit(layer, n).row("harmonic_1").error_df for n in names], "10.27 15.50 12.6 8.19 6.52")
    assert fit(layer, "iodine").row("residual").df == 28


@both
def test_curves(layer):
    check(coefficients(fit(layer, "iodine").curve), "3.955 .4091 1.7318 .0700 -.5542 .2233 .7467")
    check(coefficients(fit(layer, "elm").curve), "49.964 -6.605 -15.084 1.357 1.146")
    check(coefficients(fit(layer, "births").curve), "18.3542 0.1085 1.3615")
    polio, wave = fit(layer, "polio").curve, fit(layer, "new_haven").curve.waves[0]
    check(coefficients(polio), "1.8517 -0.6397 0.4161 -0.0252 -0.0861")
    check([polio.maximum.time, polio.minimum.time], "8.689 3.308", 0)  # April is month 4.
    check([wave.semi_amplitude, wave.phase, wave.maximum.time], "21.2766 0.16455 7.3143", 2e-5)
    hospital = fit(layer, "births").replicates[1]  # Appendix Table 5 gives 12 times these.
    check([12 * float(c) for c in coefficients(hospital.curve)[1:]], "-3.424 19.042")


@both
def test_chi_square_of_the_births(layer):
    rows = [row for row in fit(layer, "births").rows if row.chi_square is not None]
    check([row.chi_square for row in rows], "3000.79 40.42 29.16 61.02 18.30 10.86", 0)
    check([rows[i].chi_square_p_value for i in (1, 3, 5)], ".007 .55 .013", 0)


@both
def test_covariance_of_the_cows(layer):
    cows = fit(layer, "cows")
    check([row.mean_square for row in cows.rows], ".000991 .033420 .001708 .004332 .014303 .000425")
    check([cows.row("harmonic_1").f, cows.row("harmonic_1").p_value], "5.95 0.034", 0)
    check(
        [cows.slopes[0].coefficient, *coefficients(cows.curve)], ".11069 .47796 -.00736 .04255", 0
    )
    error = cows.products[-1]
    check([error.xx, error.xy, error.yy], "1.1676 .12923 .031714")
    assert (cows.origin.label, cows.row("residual").df) == ("15:00", 41)


@both
def test_precision_of_the_elm(layer):
    call = columns("elm") | CALLS["elm"]
    decoded = layer.periodic(**call | {"y": [f"{-int(y) - 150}/3" for y in call["y"]]})
    wave = decoded.curve.waves[0]
    limits, joint = wave.limits, wave.limits.joint
    check([wave.semi_amplitude, wave.maximum.time, joint.radius], "5.4889 4.4234 1.2904", 0)
    errors = [each.standard_error for each in (limits.cosine, limits.phase, limits.time)]
    check([*errors, decoded.curve.mean_limits.standard_error], ".47715 .08693 .3320 .7407", 0)
    check([float(limits.sine.upper) - float(wave.sine)], "1.0141", 0)
    check([float(joint.latest.time) - float(wave.maximum.time)], "0.906", 0)
    check([decoded.slopes[0].coefficient, decoded.slopes[0].centre], "-0.4751 13.25", 0)
    assert wave.maximum.label == "04:25"
    assert decoded.curve.waves[1].limits.joint.phase_lower is None


@both
def test_finer_adjustments_at_new_haven(layer):
    result = fit(layer, "new_haven")
    check(coefficients(result.month_lengths), "50.8603 -19.7135 -8.6291 -0.4814 0.5086", 0)
    table = result.variances
    for line, printed in (
        (0, "3.538 7.348 2.039 1.683 5.4"),
        (6, "19.450 21.260 12.752 3.519 1.1"),
    ):
        t = table.times[line]
        check([t.total, t.curves, t.residual, t.standard_deviation, t.weight], printed, 0)
    check([sum(float(t.scatter) for t in table.times) / 12], "8.092")
    check(coefficients(table.log_total), "0.7727 -0.3203 -0.0888", 0)
    check(coefficients(table.log_curves), "0.9490 -0.2585 -0.0662", 0)
    check(coefficients(table.log_residual), "0.6071 -0.3384 0.0165", 0)
    check([table.log_total.waves[0].limits.semi_amplitude.standard_error], "0.0447", 0)
    check(coefficients(table.weighted), "50.7718 20.9418 3.4973 0.1215 0.6042", 0)
    shape = result.normality
    check([shape.residual_sd, shape.deviation_sd], "1.6891 2.679", 0)
    ranges = [2 * float(g.curve.waves[0].semi_amplitude) for g in (shape.skewness, shape.kurtosis)]
    check(ranges, "0.499 0.324", 0)
    (january,) = result.predictions
    check([q.value for q in january.quantiles], "23.88 29.67 35.46", 0)  # 29.670 ± 1.645 × 3.519


@both
def test_harmonics_of_the_variances_and_shapes_at_new_haven(layer):
    result = fit(layer, "new_haven")
    variances, shapes = result.variances, result.normality
    angles = np.outer(np.arange(12), [1, 2]) * np.pi / 6
    design = np.column_stack([np.ones(12), *(w(x) for x in angles.T for w in (np.cos, np.sin))])
    tests = {(t.of, t.harmonic): t for t in (*variances.tests, *shapes.tests)}
    assert len(tests) == 8
    for (name, order), test in tests.items():
        if name in ("skewness", "kurtosis"):
            y = [float(getattr(time.shape, name)) for time in shapes.times]
            assert float(test.p_value) > 0.2  # The paper's verdicts, here and below.
        else:
            y = np.log10([float(getattr(time, name)) for time in variances.times])
            assert (float(test.p_value) < 0.05) == (order == 1)
        before, after = (np.linalg.lstsq(design[:, : 2 * order + j], y)[1][0] for j in (-1, 1))
        df = 11 - 2 * order
        f = (before - after) / 2 / (after / df)
        found = test.error_df, float(test.f), float(test.p_value)
        assert found == pytest.approx((df, f, stats.f.sf(f, 2, df)), rel=1e-5)
