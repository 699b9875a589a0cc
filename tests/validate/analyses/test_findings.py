"""The validator of analyses finds unstable methods, and accuses no stable one."""

import math
import os
import shutil
import subprocess
import sys
import time
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from exactstats import ExactstatsError, exact
from exactstats.validate import validate_analysis
from tests.validate.analyses import sound_analyses as sound

ROOT = Path(__file__).parents[3]
DEEP = os.environ.get("EXACTSTATS_PROFILE") == "deep"
textbook = import_module("docs.adapters.textbook")


def examined(analysis, function, cases=20, **options):
    (routine,) = validate_analysis(analysis, python=function, cases=cases, **options).routines
    return routine


def kinds(findings):
    return {finding.kind: finding for finding in findings}


@pytest.mark.parametrize("seed", range(4))
def test_a_one_pass_variance_is_found(seed):
    finding = kinds(examined("anova", textbook.anova, seed=seed).findings)["inaccurate"]
    y, groups = finding.args.values()
    assert "offset" in finding.families
    assert len(y) <= 10
    assert finding.repeats
    with np.errstate(all="ignore"):
        assert finding.got == textbook.anova(np.array(y), np.array(groups))["f"]
    assert not finding.certified.low <= finding.got <= finding.certified.high


@pytest.mark.parametrize("seed", range(4))
def test_raw_normal_equations_are_found(seed):
    finding = kinds(examined("regress", textbook.regress, 42, seed=seed).findings)["inaccurate"]
    assert finding.statistics == ("coefficients",)
    assert {"collinear", "polynomial"} & set(finding.families)
    assert len(finding.args["y"]) <= 10
    y, x = finding.args.values()
    stable = np.linalg.lstsq(sound.line(x), y, rcond=0)[0]
    assert finding.certified.low < stable[int(finding.statistic[-2])] < finding.certified.high


def test_a_one_pass_variance_in_a_regression_is_found_and_explained():
    def regress(y, x):
        residual = sound.qr_regress(y, x)["residual_sum_of_squares"]
        return {"r_squared": 1 - residual / ((y**2).sum() - y.sum() ** 2 / len(y))}

    assert "centred" in kinds(examined("regress", regress).findings)["inaccurate"].cause


def normal_equations_periodic(y, time, period, harmonics):
    design = sound.waves(time, period, harmonics)
    return {"coefficients": np.linalg.solve(design.T @ design, design.T @ y)}


def wrong_quadrant(y, time, period, harmonics):
    b = sound.qr_periodic(y, time, period, harmonics)["coefficients"]
    return {"phases": np.arctan(b[2::2] / b[1::2])}


def alternating_sum_in_doubles(y):
    g, n = float(sound.fft_gtest(y)["g"]), (len(y) - 1) // 2
    terms = range(1, min(n, int(1 / g)) + 1)
    return {"p_value": -sum((-1) ** j * math.comb(n, j) * (1 - j * g) ** (n - 1) for j in terms)}


def thoms_approximation(y):
    s = np.log(y.mean()) - np.log(y).mean()
    return {"shape": (1 + np.sqrt(1 + 4 * s / 3)) / (4 * s)}


def unshifted_exponentials(y):
    scale = sound.gumbel_by_bisection(y)["scale"]
    return {"location": -scale * np.log(np.exp(-y / scale).mean())}


@pytest.mark.parametrize(
    ("analysis", "function", "family", "grade"),
    [
        ("periodic", normal_equations_periodic, "short arc", 7),
        ("periodic", wrong_quadrant, "offset", 0),
        ("gtest", alternating_sum_in_doubles, "flat spectrum", 6),
        ("fit-gamma", thoms_approximation, "skewed", 2),
        ("fit-gumbel", unshifted_exponentials, "offset", 4),
    ],
)
def test_other_planted_faults_are_found(analysis, function, family, grade, monkeypatch):
    monkeypatch.setattr("exactstats.validate.analyses.findings.shrunk", lambda data, _: data)
    routine = examined(analysis, function, 9, ranges={"grade": grade})
    assert family in kinds(routine.findings)["inaccurate"].families


@pytest.mark.parametrize(("analysis", "function"), sound.SOUND)
def test_stable_methods_are_not_accused(analysis, function):
    routine = examined(analysis, function, 2000 if DEEP else 21, seed=5)
    assert not routine.findings
    assert not routine.shortfall
    assert min(score.digits for score in routine.scores if score.grade == 0) > 9


def test_correctly_rounded_answers_pass_with_no_allowance_at_all():
    def anova(y, groups):
        (term,) = exact.anova(y, groups).terms
        return {"f": float(term.f), "p_value": float(term.p_value)}

    routine = examined("anova", anova, max_ulps=0, strict=True)
    assert not routine.findings + routine.limits
    assert {score.digits for score in routine.scores} == {15}


def test_strict_makes_no_allowance_for_hard_data():
    assert examined("anova", sound.two_pass_anova, 8, strict=True).findings


def test_a_stated_tolerance_is_a_limit_and_no_more_is_excused():
    def rough(y):
        return {"scale": sound.gumbel_by_bisection(y)["scale"] * (1 + 1e-6)}

    assert "conventions" in examined("fit-gumbel", rough, 4, tolerance=1e-7).findings[0].cause
    routine = examined("fit-gumbel", rough, 4, tolerance=2e-6)
    assert (routine.findings, list(kinds(routine.limits))) == ((), ["tolerance"])


def test_a_rank_cut_off_is_a_limit_only_near_singularity():
    def cut_at(rcond):
        def regress(y, x):
            b, _, rank, _ = np.linalg.lstsq(sound.line(x), y, rcond=rcond)
            return {"coefficients": b, "rank": rank}

        return examined("regress", regress, 7, ranges={"grade": 9 if rcond < 1e-6 else 3})

    cautious = cut_at(1e-7)
    assert (cautious.findings, list(kinds(cautious.limits))) == ((), ["rank cut-off"])
    assert cut_at(1e-2).findings


@pytest.mark.parametrize(
    ("kind", "function"),
    [
        ("died", lambda y: os._exit(3)),
        ("hung", lambda y: time.sleep(60)),
        ("raised", lambda y: 1 / 0),
        ("nan", lambda y: {"scale": math.nan}),
    ],
)
def test_failures(kind, function):
    routine = examined("fit-gumbel", function, 1, timeout=0.1 if kind == "hung" else None)
    assert list(kinds(routine.findings)) == [kind]


def test_a_refusal_of_an_exact_fit_is_no_fault():
    def anova(y, groups):
        within = sum(np.ptp(y[groups == group]) for group in groups)
        return 1 / float(within) and sound.two_pass_anova(y, groups)

    assert validate_analysis("anova", python=anova, cases=4).passed


@pytest.mark.parametrize("right", [True, False])
def test_nan_for_f_is_a_convention_only_with_no_residual(right):
    def anova(y, groups):
        exact_fit = not any(np.ptp(y[groups == group]) for group in groups)
        return {"f": math.nan, "p_value": math.nan} if exact_fit == right else None

    routine = examined("anova", anova, 4, ranges={"grade": 0})
    assert routine.tried
    assert list(kinds(routine.findings)) == ([] if right else ["nan"])


def test_r_squared_may_be_the_ratio_of_two_stable_sums_of_squares():
    def anova(y, groups):
        means = np.array([y[groups == group].mean() for group in groups])
        return {"r_squared": np.sum((means - y.mean()) ** 2) / np.sum((y - y.mean()) ** 2)}

    def regress(y, x):
        q, _ = np.linalg.qr(sound.line(x))
        return {"r_squared": np.sum((q @ (q.T @ y) - y.mean()) ** 2) / np.sum((y - y.mean()) ** 2)}

    assert not examined("anova", anova, 16, ranges={"grade": 9}).findings
    assert not examined("regress", regress, 14, ranges={"grade": 6}).findings


@pytest.mark.parametrize(
    ("message", "bar", "findings", "limits"),
    [
        ("Singular matrix", 1e6, [], ["rank cut-off"]),
        ("Singular matrix", 1, ["raised"], []),
        ("index 3 is out of bounds", 1e6, ["raised"], []),
    ],
)
def test_a_refusal_is_a_limit_only_of_a_design_that_is_nearly_singular(
    message, bar, findings, limits
):
    def regress(y, x):
        if np.linalg.cond(sound.line(x)) > bar:
            raise ValueError(message)
        return sound.qr_regress(y, x)

    routine = examined("regress", regress, 4, ranges={"grade": 7 if bar > 1 else 0})
    assert (list(kinds(routine.findings)), list(kinds(routine.limits))) == (findings, limits)


def test_an_example_does_not_shrink_into_a_fair_refusal():
    def fit(y):
        raise ValueError("give at least 5 values") if len(y) < 5 else KeyError(len(y))

    (finding,) = examined("fit-gumbel", fit, 1).findings
    assert finding.message.startswith("KeyError")
    assert len(finding.args["y"]) == 5


def test_declining_everything_is_no_pass():
    report = validate_analysis("anova", python=lambda y, groups: None, cases=3)
    assert (report.passed, report.routines[0].declined) == (False, 3)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"python": lambda y, x: 1.0}, "return a dict"),
        ({"python": lambda y, x: {"coefficient": 1}}, "did you mean coefficients"),
        ({"python": lambda y, x: {"coefficients": [1]}}, "the intercept first"),
        ({"python": lambda y: {}}, r"must take \(y, x\)"),
        ({"target": "sas"}, "unknown target"),
        ({}, "exactly one"),
        ({"target": "scipy", "ranges": {"grade": "3..13"}}, "from 0 to 12"),
        ({"target": "scipy", "ranges": {"df": 3}}, "only for grade"),
        ({"target": "scipy", "tolerance": -1}, "tolerance must"),
    ],
)
def test_a_mistake_in_the_call_is_not_a_finding(options, words):
    with pytest.raises(ExactstatsError, match=words):
        validate_analysis("regress", cases=1, **options)


@pytest.mark.parametrize("target", ["scipy", "statsmodels", "r", "numeric"])
def test_each_library_is_called_by_its_conventions(target):
    if target == "r" and not shutil.which("Rscript"):
        pytest.skip("R is not installed")
    report = validate_analysis(target=target, cases=5, ranges={"grade": 0})
    for routine in report.routines:
        plain = [score.digits for score in routine.scores if score.family != "exact fit"]
        # Searches stop at their default tolerance, which is far short of that.
        assert min(plain) > (4 if routine.analysis == "nonlinear" else 9), routine.routine


def test_the_numeric_layer_has_no_findings():
    assert validate_analysis(target="numeric", cases=1000 if DEEP else 14, seed=2).passed


def test_a_python_reproducer_repeats_the_answer():
    finding = examined("anova", "docs.adapters.textbook:anova", 8).findings[0]
    command = [sys.executable, "-c", finding.reproduce]
    assert repr(finding.got) in subprocess.check_output(command, cwd=ROOT, text=True)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_an_r_reproducer_shows_the_dropped_column():
    (routine,) = validate_analysis("regress", target="r", cases=2, ranges={"grade": 9}).routines
    (limit,) = routine.limits
    assert (limit.kind, routine.findings) == ("rank cut-off", ())
    assert "NA" in subprocess.check_output(["Rscript", "-e", limit.reproduce], text=True)
