"""Treatments, further regions and residuals, against SciPy, statsmodels and simulation."""

import math
import os

import numpy as np
import pandas as pd
import pytest
from flint import arb
from scipy import stats

from exactstats import DomainError, exact, numeric
from exactstats.analyses.periodic.exact.fitted import two_tails
from exactstats.errors import CallError
from exactstats.proved.precision import working

LAYERS = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])


def animals(seed=1, sizes=(4, 6)):
    """The true amplitudes are 30 and 20, and the maxima at 23 and 2 hours."""
    rng, hours, rows = np.random.default_rng(seed), np.arange(0, 24, 4), []
    for name, size, amplitude, peak in zip("pq", sizes, (30, 20), (23, 2), strict=True):
        for subject in range(size):
            wave = np.cos((hours - peak - rng.normal()) * np.pi / 12) * rng.normal(amplitude, 2)
            values = np.round(wave + rng.normal(100, 5) + rng.normal(size=6) * 2, 1)
            rows += [(name, f"{name}{subject}", *cell) for cell in zip(hours, values, strict=True)]
    frame = pd.DataFrame(rows, columns=["diet", "mouse", "hour", "y"])
    return frame.assign(u=np.cos(frame["hour"] * np.pi / 12), v=np.sin(frame["hour"] * np.pi / 12))


MICE = animals()


def compare(layer, rows=MICE, subjects=True, **options):
    options = {
        "replicate": rows["mouse"] if subjects else None,
        "treatment": rows["diet"],
        **options,
    }
    return layer.periodic(rows["y"], time=rows["hour"], period=24, origin=0, **options)


def figures(row):
    return [
        float(x) for x in (row.difference, row.limits.lower, row.limits.upper, row.df, row.p_value)
    ]


@LAYERS
@pytest.mark.parametrize("gaps", [[], [0, 31]], ids=["complete", "with gaps"])
def test_differences_are_welchs_tests_of_the_subjects_linearised_statistics(layer, gaps):
    rows, samples = MICE.drop(gaps), []
    for _, own in rows.groupby("diet"):
        fits = np.array(
            [
                np.linalg.lstsq(each.assign(one=1)[["one", "u", "v"]], each["y"])[0]
                for _, each in own.groupby("mouse")
            ]
        )
        z = fits[:, 1] + 1j * fits[:, 2]
        phases = np.angle(z.mean()) + (z / z.mean()).imag
        samples.append(
            [fits[:, 0], (z / z.mean()).real * abs(z.mean()), phases, phases * 12 / np.pi]
        )
    found = compare(layer, rows).treatments.differences
    for row, p, q in zip(found, *samples, strict=True):
        theirs = stats.ttest_ind(q, p, equal_var=False)
        expected = [q.mean() - p.mean(), *theirs.confidence_interval(), theirs.df, theirs.pvalue]
        assert figures(row) == pytest.approx(expected, rel=1e-9)
    assert 2 < float(found[-1].difference) < 4  # The shorter way is through midnight.


@LAYERS
def test_the_table_is_that_of_a_split_plot(layer):
    from statsmodels.formula.api import ols

    models = [
        "1",
        "diet",
        "mouse",
        "mouse + u + v",
        "mouse + diet:(u + v)",
        "mouse + mouse:(u + v)",
    ]
    gains = -np.diff([ols(f"y ~ {terms}", MICE).fit().ssr for terms in models])[[0, 1, 3, 4]]
    rows = compare(layer).treatments.rows
    assert [float(row.sum_of_squares) for row in rows] == pytest.approx(gains)
    assert float(rows[2].p_value) == pytest.approx(stats.f.sf(8 * gains[2] / gains[3], 2, 16))


@LAYERS
def test_a_treatments_region_just_reaches_the_origin_at_hotellings_level(layer):
    from statsmodels.stats.multivariate import test_mvmean

    own = MICE[MICE["diet"] == "p"]
    pairs = own[["u", "v"]].mul(own["y"], axis=0).groupby(own["mouse"]).sum().to_numpy()
    p = test_mvmean(pairs).pvalue
    wide, narrow = (
        compare(layer, confidence=1 - p * factor).treatments.curves[0].curve.waves[0].limits.joint
        for factor in (0.999, 1.001)
    )
    assert (wide.amplitude_lower, wide.phase_lower) == (0, None)
    assert 0 < float(narrow.amplitude_lower) < 0.1


@LAYERS
def test_without_subjects_each_treatment_is_fitted_alone(layer):
    from scipy.optimize import curve_fit

    rows, fits = MICE.drop([0, 31]), []
    for (_, own), start in zip(rows.groupby("diet"), (-1, 2), strict=True):
        fits.append(
            curve_fit(
                lambda t, mean, size, peak: mean + size * np.cos((t - peak) * np.pi / 12),
                own["hour"],
                own["y"],
                [100, 25, start],
                xtol=1e-14,
                ftol=1e-14,
            )
        )
    result = compare(layer, rows, subjects=False)
    found = [result.treatments.differences[i] for i in (0, 1, 3)]
    assert [float(row.difference) for row in found] == pytest.approx(
        fits[1][0] - fits[0][0], rel=1e-6
    )
    errors = np.sqrt(np.diag(fits[0][1] + fits[1][1]))
    assert [float(row.limits.standard_error) for row in found] == pytest.approx(errors, rel=1e-5)
    assert not result.treatments.rows


@LAYERS
def test_equal_opposite_and_flat_treatments(layer):
    wave = np.array([3, 0, -3, 0] * 3) + np.array([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1])
    found = layer.periodic(
        [*wave, *wave, *-wave, *[5] * 12],
        time=[0, 6, 12, 18] * 12,
        period=24,
        treatment=np.repeat(list("abcd"), 12),
    )
    rows = {(d.treatment, d.statistic): d for d in found.treatments.differences if d.versus == "a"}
    assert [rows["b", name].difference for name in ("mean", "semi_amplitude", "time")] == [0, 0, 0]
    assert (rows["b", "time"].p_value, rows["c", "time"].difference) == (1, 12)
    assert rows["d", "time"].difference is rows["d", "semi_amplitude"].limits is None
    assert any("phase is undetermined" in note for note in found.notes)


@pytest.mark.skipif(os.environ.get("EXACTSTATS_PROFILE") != "deep", reason="a long simulation")
def test_the_limits_cover_the_true_differences():
    shrunk = math.exp(-((math.pi / 12) ** 2) / 2)  # The subjects' phases differ.
    truths, held = {"mean": 0, "semi_amplitude": -10 * shrunk, "time": 3}, []
    for seed in range(1000):
        rows = compare(numeric, animals(seed)).treatments.differences
        held.append(
            [
                r.limits.lower < truths[r.statistic] < r.limits.upper
                for r in rows
                if r.statistic in truths
            ]
        )
    assert np.mean(held, axis=0) == pytest.approx([0.95] * 3, abs=0.015)


def test_names_used_again_are_other_subjects():
    result = compare(numeric, MICE.assign(mouse=MICE["mouse"].str[1]))
    assert result.treatments.differences == compare(numeric).treatments.differences
    assert result.treatments.curves[1].subjects[0] == "q:0"
    assert any("different subjects" in note for note in result.notes)


@pytest.mark.parametrize(
    ("rows", "options", "kind", "words"),
    [
        (MICE[:24], {}, DomainError, "only one treatment"),
        (MICE[:30], {}, DomainError, "'q' has only one subject"),
        (MICE[:38], {}, DomainError, "'q2' has too few distinct times"),
        (MICE, {"trend": 1}, CallError, "does not go with"),
        (MICE, {"treatment": ["p"]}, DomainError, "treatment has 1 values"),
        (MICE, {"confidence": []}, DomainError, "needs a level"),
    ],
)
def test_refusals(rows, options, kind, words):
    with pytest.raises(kind, match=words):
        compare(numeric, rows, **options)


def test_the_reports(cli, tmp_path):
    MICE.to_csv(tmp_path / "mice.csv", index=False)
    line = f"periodic {tmp_path / 'mice.csv'} --y y --time hour --treatment diet --numeric"
    assert "subjects_1" in cli(line, "--replicate", "mouse", "--plot", tmp_path / "plot.svg").out
    assert cli(line, "--format", "csv").out.splitlines()[-1].startswith("q,p,time,1,")
    assert "q_vs_p_time_1_difference" in cli(line, "--series-in-columns", "--format", "csv").out


def test_the_tail_of_t_is_enclosed_over_both_its_arguments():
    with working(64):
        found = two_tails(arb(4, 0.5), arb(6, 1))
    for square, df in ((3.5, 5), (4.5, 7)):
        assert found.contains(2 * stats.t.sf(math.sqrt(square), df) * (1 + 1e-12 * (df - 6)))


@pytest.mark.parametrize("flag", ["", "--numeric"])
def test_blisss_two_circles(answer, cli, tmp_path, flag):
    line = (
        "periodic paper:bliss_elm --y coded_potential --time hour --replicate period --harmonics 2 "
        f"--confidence 0.95,0.999 {flag}"
    )
    result = answer(line)
    joints = result["curve"]["waves"][0]["limits"]["joint"], result["regions"][0]["joint"]
    assert [float(joint["radius"]) / 3 for joint in joints] == pytest.approx(
        [1.2904, 2.2528], abs=2e-3
    )
    if flag:
        assert "Joint 99.9% limits" in cli(line, "--plot", tmp_path / "plot.svg").out
        assert "99.9%" in (tmp_path / "plot.svg").read_text(encoding="utf-8")
