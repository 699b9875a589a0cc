"""Natural response, logits, effective doses and potency, against mpmath and statsmodels."""

import numpy as np
import pandas as pd
import pytest
from flint import arb_mat, fmpq
from mpmath import mp

from exactstats import DomainError, PrecisionError, exact, numeric
from exactstats.analyses.probit import Count, arranged
from exactstats.analyses.probit.exact import natural
from exactstats.analyses.probit.exact.doses import Scale
from exactstats.analyses.probit.exact.likelihood import Point
from exactstats.analyses.probit.exact.links import LINKS
from exactstats.analyses.probit.numeric.natural import Estimates
from exactstats.errors import CallError
from exactstats.papers import dataset

both_layers = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])
Y, DOSE = [8, 5, 11, 17, 29, 41, 12, 30, 47], [0, 0, 1, 2, 4, 8, 1, 3, 7]
GROUP = list("aaaaaabbb")


def floats(row, *names):
    return [float(getattr(row, name)) for name in names]


@pytest.mark.parametrize("flag", ["", "--numeric"])
def test_deaths_among_controls(answer, file, flag):
    path = file("dose,n,dead\n0,50,8\n1,50,11\n2,50,17\n4,50,29\n8,50,41\n16,50,48\n")
    result = answer(f"probit --y dead --trials n --dose dose --natural --ed 90 {flag}", path)
    found = result["natural"], result["slope"], result["lines"][0]["ed50"]
    assert list(map(float, found)) == pytest.approx([0.165874, 2.68200, 3.99668], rel=3e-6)
    assert float(result["effective_doses"][0]["dose"]) == pytest.approx(12.0098, rel=5e-6)
    assert (result["fit"]["df"], result["warnings"]) == (3, [])


@pytest.mark.parametrize("link", ["probit", "logit"])
def test_thirty_digits_against_scoring_with_whole_matrices(link):
    """The parameters are two intercepts, the slope, C, and a change of slope that stays at 0."""
    with mp.workdps(45):
        cdf = mp.ncdf if link == "probit" else mp.sigmoid
        density = mp.npdf if link == "probit" else lambda x: cdf(x) * cdf(-x)
        at = mp.matrix([-1, -1, 2, 0.1])
        for _ in range(60):
            score, information, pearson = mp.zeros(5, 1), mp.zeros(5), 0
            for r, dose, group in zip(Y, DOSE, GROUP, strict=True):
                p, slopes, b = at[3], mp.matrix([0, 0, 0, 1, 0]), int(group == "b")
                if dose:
                    x = mp.log10(dose)
                    eta = at[b] + at[2] * x
                    p, d = p + (1 - p) * cdf(eta), (1 - p) * density(eta)
                    slopes = mp.matrix([d * (1 - b), d * b, d * x, cdf(-eta), d * x * b])
                score += slopes * ((r - 50 * p) / (p * (1 - p)))
                information += slopes * slopes.T * (50 / (p * (1 - p)))
                pearson += (r - 50 * p) ** 2 / (50 * p * (1 - p))
            v = information[:4, :4] ** -1
            at += v * score[:4, 0]
        assert mp.norm(score[:4, 0]) < 1e-33

        def fieller(multipliers, constant):
            """The doses whose logarithm m makes constant + multipliers . at - slope m just 0."""
            c, z2 = mp.matrix([*multipliers, 0, 0]), 2 * mp.erfinv("0.95") ** 2
            top, b = constant + (c.T * at)[0], at[2]
            terms = [
                b * b - z2 * v[2, 2],
                2 * (z2 * (v * c)[2] - top * b),
                top**2 - z2 * (c.T * v * c)[0],
            ]
            gradient = (c - mp.matrix([0, 0, top / b, 0])) / b
            limits = sorted(10**root for root in mp.polyroots(terms, extraprec=100))
            return [10 ** (top / b), mp.sqrt((gradient.T * v * gradient)[0]), *limits]

        tenth = mp.findroot(lambda x: cdf(x) - mp.mpf("0.1"), -1)
        expected = [
            *(at[3], mp.sqrt(v[3, 3]), at[2], mp.sqrt(v[2, 2]), at[1], mp.sqrt(v[1, 1])),
            *(pearson, (score.T * information**-1 * score)[0]),
            *fieller([0, -1], 0),
            *fieller([-1, 0], tenth),
            *fieller([-1, 1], 0),
        ]
        options = {
            "dose": DOSE,
            "trials": 50,
            "group": GROUP,
            "natural": True,
            "link": link,
            "ed": 10,
        }
        for r, tolerance in (
            (exact.probit(Y, **options, digits=30), 1e-29),
            (numeric.probit(Y, **options), 1e-11),
        ):
            line, dose, (ratio,) = r.lines[1], r.effective_doses[0], r.potencies
            found = [
                *(r.natural, r.natural_standard_error, r.slope, r.slope_standard_error),
                *(line.intercept, line.intercept_standard_error),
                *(r.fit.chi_squared, r.parallelism.chi_squared),
                *(line.ed50, line.standard_error, line.lower, line.upper),
                *(dose.dose, dose.standard_error, dose.lower, dose.upper),
                *(ratio.potency, ratio.standard_error, ratio.lower, ratio.upper),
            ]
            for ours, theirs in zip(found, expected, strict=True):
                assert abs(mp.mpf(str(ours)) / theirs - 1) < tolerance
            assert (r.fit.df, r.parallelism.df, r.linearity.df) == (5, 1, 4)


@both_layers
@pytest.mark.parametrize("steps", [None, 12])
def test_logits_agree_with_statsmodels(layer, steps):
    import statsmodels.api as sm

    y, b = np.array(Y[2:]), np.array(GROUP[2:]) == "b"
    design = np.column_stack([np.ones(7), b, np.log10(DOSE[2:])])
    theirs = sm.GLM(np.column_stack([y, 50 - y]), design, sm.families.Binomial()).fit(tol=1e-13)
    ours = layer.probit(
        Y,
        dose=DOSE,
        trials=50,
        group=GROUP,
        link="logit",
        standard="b",
        steps=steps,
        residuals=True,
    )
    assert floats(ours, "slope", "slope_standard_error") == pytest.approx(
        [theirs.params[2], theirs.bse[2]]
    )
    assert float(ours.potencies[0].potency) == pytest.approx(
        10 ** -(theirs.params[1] / theirs.params[2])
    )
    assert [float(row.pearson) for row in ours.residuals[2:]] == pytest.approx(theirs.resid_pearson)
    assert ours.residuals[0].fitted is None
    assert "Logit assay" in str(ours)


def test_logits_are_flat_where_the_trends_of_unlike_groups_cancel():
    result = exact.probit(
        [1, 2, 5, 4], dose=[1, 2] * 2, trials=10, group=list("aabb"), link="logit"
    )
    assert result.slope.rational == 0


@both_layers
def test_with_no_natural_response_the_plain_fit_stands(layer):
    data = {"dose": [0, 1, 2, 4, 8], "trials": 20}
    plain, result = (layer.probit([0, 2, 7, 15, 19], **data, natural=n) for n in (False, True))
    assert (result.natural, result.natural_standard_error) == (0, None)
    assert (str(result.slope), result.fit.df) == (str(plain.slope), plain.fit.df)
    assert "estimated as 0" in result.notes[-1]


@both_layers
def test_the_higher_of_two_maxima(layer):
    """C = 0 is a local maximum too. SciPy's BFGS, from random starts, finds this one."""
    data = {"dose": [0, *[1, 2, 4, 8] * 2], "trials": 10, "group": list("aaaaabbbb")}
    result = layer.probit([0, 3, 3, 10, 10, 3, 3, 6, 9], **data, natural=True)
    assert floats(result, "natural", "slope") == pytest.approx([0.21451, 6.4239], rel=1e-4)


def test_a_line_through_abbotts_proportions_is_exact():
    result = exact.probit([20, 40, 80], dose=[0, 1, 9], trials=100, natural=True)
    assert (result.natural.rational, result.lines[0].ed50.rational) == (pytest.approx(0.2), 3)
    assert result.fit.chi_squared.rational == 0


@both_layers
@pytest.mark.parametrize(
    ("y", "words"),
    [([10, 11, 8, 50, 50], "steepens for ever"), ([20, 11, 9, 12, 10], "do not rise above")],
)
def test_estimates_that_do_not_exist_are_refused(layer, y, words):
    with pytest.raises(DomainError, match=words):
        layer.probit(y, dose=[0, 1, 2, 4, 8], trials=50, natural=True)


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"natural": True, "dose": range(1, 10)}, DomainError, "needs controls"),
        ({"natural": True, "steps": 1}, CallError, "takes no steps"),
        ({"link": "logistic"}, DomainError, "unknown link"),
        ({"ed": 100}, DomainError, "below 100"),
        ({"standard": "a"}, CallError, "two or more groups"),
        ({"standard": "c", "group": GROUP}, DomainError, "unknown group 'c'"),
        ({"anova": True}, CallError, "give time and period"),
    ],
)
def test_refusals(options, kind, words):
    with pytest.raises(kind, match=words):
        numeric.probit(Y, **{"dose": DOSE, "trials": 50, **options})


@pytest.mark.parametrize("flag", ["", "--numeric"])
def test_the_analysis_of_the_toads_ed50s_agrees_with_statsmodels(answer, flag):
    from statsmodels.formula.api import ols
    from statsmodels.stats.anova import anova_lm

    result = answer(
        f"probit {dataset('bliss_toads')} --y positive --trials n --dose dose --group year "
        f"--time month --period 12 --anova --digits 12 {flag}"
    )
    y, t = [float(line["log_ed50"]) for line in result["lines"]], np.arange(24)
    frame = pd.DataFrame({"y": y, "year": t // 12, "month": t % 12})
    frame = frame.assign(u=np.cos(np.pi * t / 6), v=np.sin(np.pi * t / 6))
    models = ["1", "year", "year + u + v", "year + C(month)", "C(month) + year + year:u + year:v"]
    theirs = anova_lm(*(ols(f"y ~ {terms}", frame).fit() for terms in models))
    ours = [float(row["sum_of_squares"]) for row in result["anova"]]
    assert ours[:5] == pytest.approx([*theirs["ss_diff"][1:], theirs["ssr"].iloc[-1]], rel=1e-7)
    assert [row["df"] for row in result["anova"]] == [1, 2, 9, 2, 9, 23]
    assert result["potencies"] == []


def test_the_reports(cli, file, tmp_path):
    rows = "".join(f"x,{g},{d},{y}\n" for g, d, y in zip(GROUP, DOSE, Y, strict=True))
    line = f"probit {file('lab,g,dose,y' + chr(10) + rows)} --y y --dose dose --trials 50 --group g"
    line += " --natural --ed 2.5,90 --link logit --numeric"
    text = cli(line, "--plot", tmp_path / "plot.svg").out
    assert "ED50 of a over each group's" in text
    assert "ED2.5" in text
    assert "Logit assay" in (tmp_path / "plot.svg").read_text(encoding="utf-8")
    header, first, second = cli(line, "--format", "csv").out.splitlines()
    assert header.endswith("ed90_upper,potency,potency_lower,potency_upper")
    assert first.endswith(",,,")
    assert not second.endswith(",")
    many = cli(line, "--by", "lab", "--format", "csv").out
    assert {"natural", "b_ed90_dose", "b_potency"} <= set(many.splitlines()[0].split(","))
    assert "as percentages" in cli(line.replace("2.5,90", "0.9")).err


def test_a_wrong_guess_of_no_natural_response_is_refused(monkeypatch):
    monkeypatch.setattr(natural, "natural_maximum", lambda *_: Estimates(np.zeros(1), 1, 0))
    for y in ([0, 20, 20, 22, 50, 90], [1, 1, 7, 30, 70, 95]):
        doses = [None, *map(fmpq, (1, 2, 4, 8, 16))]
        assay, _ = arranged(y, [1 + 99 * y[0], *[100] * 5], doses, None, None)
        with pytest.raises(PrecisionError, match="no maximum"):
            natural.above_natural(assay, Scale(False, LINKS["probit"]))


def test_a_rate_below_0_is_no_maximum():
    """With one control, these proportions are fitted best by a chance that starts below 0."""
    counts = [(-1, 50), (fmpq(-1, 3), 400), (fmpq(1, 3), 750), (1, 930)]
    points = [[Point(fmpq(x), r, 1000 - r) for x, r in counts]]
    with pytest.raises(PrecisionError, match="no maximum"):
        natural.local_maximum(points, Count(None, 0, 1), LINKS["probit"], [0.4, 1.2, -0.2])


def test_a_saddle_is_no_maximum():
    """Between the two maxima of the data above, at a root found by SciPy's `fsolve`."""
    x = [fmpq(n, 3) for n in range(4)]
    points = [
        [Point(place, r, 10 - r) for place, r in zip(x, counts, strict=True)]
        for counts in ([3, 3, 10, 10], [3, 3, 6, 9])
    ]
    with pytest.raises(PrecisionError, match="no maximum"):
        natural.local_maximum(
            points, Count(None, 0, 10), LINKS["probit"], [-0.8875, -1.5374, 2.8357, 0.0751]
        )


@pytest.mark.parametrize("diagonal", [(-1, 5, 5), (1, 0, 0), (1, 2, 1.1)])
def test_each_pivot_must_be_positive(diagonal):
    a, b, c = diagonal
    assert not natural.is_definite(arb_mat([[a, 1, 1], [1, b, 1.5], [1, 1.5, c]]))
    assert natural.is_definite(arb_mat([[1, 1, 1], [1, 2, 1.5], [1, 1.5, 2]]))
