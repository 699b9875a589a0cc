"""Error strata and contrasts, against R 4's `aov`, statsmodels and the textbooks' formulas."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from exactstats import DomainError, PrecisionError, exact, numeric
from exactstats.errors import CallError

LAYERS = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])
FILE = Path(__file__).parents[3] / "docs" / "examples" / "oats.csv"
OATS = pd.read_csv(FILE)
SPLIT = "B,V,B:V,N,V:N"
WHOLE, PART = 601.3305555556, 177.0833333333  # The mean squares of aov(Y ~ V*N + Error(B/V)).


def oats(layer, terms=SPLIT, rows=OATS, **options):
    return layer.anova(rows["Y"], rows[["B", "V", "N"]], terms=terms, **options)


def floats(row, *names):
    return [float(getattr(row, name)) for name in names]


@LAYERS
def test_a_split_plot(layer):
    result = oats(layer, error="V:B")
    assert [term.error for term in result.terms] == ["B:V"] * 2 + ["residual"] * 3
    tests = [floats(result.terms[i], "f", "p_value") for i in (1, 4)]
    expected = [[1.485340379436, 0.2723868567352], [0.3028235294118, 0.9321987589992]]
    assert np.array(tests) == pytest.approx(np.array(expected), rel=1e-11)
    errors = {m.term: floats(m, "standard_error", "adjusted_standard_error") for m in result.means}
    assert errors["V"] == pytest.approx([math.sqrt(WHOLE / 24)] * 2)
    assert errors["N"] == pytest.approx([math.sqrt(PART / 18)] * 2)
    assert "B:V" not in errors
    assert not result.notes


@LAYERS
def test_a_strip_plot(layer):
    """As aov(Y ~ V*N + Error(B/(V + N)))."""
    result = oats(layer, "B,V,B:V,N,B:N,V:N", error=["B:V", "B:N"])
    assert [t.error for t in result.terms][1:] == ["B:V", "residual", "B:N", "residual", "residual"]
    found = [float(result.terms[i].p_value) for i in (1, 3, 5)]
    assert found == pytest.approx([0.2723868567352, 2.2274668721e-08, 0.9510263395809], rel=1e-9)
    assert result.notes == ("The test of B against B:V makes no allowance for B:N.",)


@LAYERS
def test_contrasts_across_whole_plots_use_both_errors(layer):
    rows = {(c.level, c.versus): c for c in oats(layer, error="B:V", contrasts="V:N").contrasts}
    within = rows["Victory:0.2cwt", "Victory:0.0cwt"]
    assert floats(within, "standard_error", "df") == pytest.approx([math.sqrt(PART / 3), 45])
    across = rows["Marvellous:0.0cwt", "Victory:0.0cwt"]
    variance = 2 * (3 * PART + WHOLE) / 24
    df = (3 * PART + WHOLE) ** 2 / ((3 * PART) ** 2 / 45 + WHOLE**2 / 10)
    law, gap = stats.t(df, scale=math.sqrt(variance)), 91 / 6
    assert floats(across, "difference", "df", "upper", "p_value") == pytest.approx(
        [gap, df, gap + law.isf(0.025), 2 * law.sf(gap)], rel=1e-10
    )
    assert (within.error, across.error) == ("residual", "B:V and residual")


@LAYERS
@pytest.mark.parametrize("labels", ["abcdefg", "abcabcd"], ids=["their own", "used again"])
def test_subjects_within_unequal_treatments_are_a_t_test_of_their_means(layer, labels):
    y = np.random.default_rng(5).integers(100, size=(7, 3))
    factors = {
        "T": np.repeat(list("pppqqqq"), 3),
        "S": np.repeat(list(labels), 3),
        "t": [1, 2, 3] * 7,
    }
    result = layer.anova(y.ravel(), factors, terms="T,T:S,t,T:t", error="T:S", contrasts="T")
    theirs = stats.ttest_ind(y[3:].mean(axis=1), y[:3].mean(axis=1))
    assert floats(result.contrasts[0], "t", "p_value", "lower", "upper") == pytest.approx(
        [*theirs, *theirs.confidence_interval()], rel=1e-11
    )
    assert float(result.terms[0].p_value) == pytest.approx(theirs.pvalue, rel=1e-11)
    assert float(result.means[1].adjusted_mean) == pytest.approx(y[3:].mean())
    assert not result.notes


@LAYERS
def test_unbalanced_strata_are_warned_of(layer):
    swapped = OATS.assign(N=["0.2cwt", *OATS["N"][1:]])  # The plots keep their sizes.
    for rows in (OATS[1:], swapped):
        assert "only approximate" in oats(layer, rows=rows, error="B:V").notes[0]


@LAYERS
def test_contrasts_of_an_unbalanced_design_agree_with_statsmodels(layer):
    from statsmodels.formula.api import ols

    rows = OATS.sample(50, random_state=1)
    theirs = ols("Y ~ C(B) + N + V", rows).fit()
    ours = oats(layer, "B,N,V", rows, contrasts="V", control="Golden.rain", confidence="0.9")
    assert len(ours.contrasts) == 2
    for row in ours.contrasts:
        name = f"V[T.{row.level}]"
        assert floats(row, "difference", "p_value", "lower", "upper") == pytest.approx(
            [theirs.params[name], theirs.pvalues[name], *theirs.conf_int(0.1).loc[name]], rel=1e-10
        )


@LAYERS
def test_differences_that_are_undetermined_or_exact(layer):
    factors = {"A": list("aaaaaabbbb"), "B": list("uuvvwwuuvv")}
    result = layer.anova([1, 2, 4, 6, 7, 8, 3, 5, 11, 12], factors, terms="A*B", contrasts="B")
    assert [row.difference is None for row in result.contrasts] == [False, True, True]
    assert float(result.contrasts[0].difference) == pytest.approx(5.5)
    assert "undetermined" in str(result)
    same, apart, _ = layer.anova([1, 1, 1, 1, 2, 2], list("aabbcc"), contrasts="group").contrasts
    assert (same.p_value, apart.p_value, float(apart.t)) == (None, 0, math.inf)
    (alone,) = layer.anova([1, 3], list("ab"), contrasts="group").contrasts
    assert (float(alone.difference), alone.standard_error) == (2, None)


@pytest.mark.parametrize("flag", ["", "--numeric"])
def test_cochrans_treatment_k_differs_from_the_others_and_no_others_differ(answer, flag):
    result = answer(
        "anova paper:cochran_wireworms --y count --factors row,column,treatment --family poisson "
        f"--steps 2 --contrasts treatment {flag}"
    )
    assert len(result["contrasts"]) == 10
    for row in result["contrasts"]:
        assert (float(row["p_value"]) < 0.05) == ("K" in (row["level"], row["versus"]))
        assert float(row["standard_error"]) == pytest.approx(0.2768 * math.sqrt(2), abs=1e-3)


def test_every_report_names_the_error(cli):
    line = f"anova {FILE} --y Y --factors {SPLIT}"
    assert "Each is tested against the residual." in " ".join(cli(line).out.split())
    assert cli(line, "--error", "1:2", "--format", "csv").out.splitlines()[2].endswith(",B:V")
    counts = cli(line, "--error", "B:V", "--family", "poisson", "--numeric").out.splitlines()
    assert sum(row.startswith("V ") and row.endswith("B:V") for row in counts) == 2


@pytest.mark.parametrize(
    ("terms", "options", "kind", "words"),
    [
        ("B,V,N,B:V", {"error": "B:V"}, DomainError, "N varies within the levels of B:V"),
        ("B,B:V,V,N", {"error": "B:V"}, DomainError, "V is constant within each level"),
        ("B,V,N", {"error": "B:V"}, DomainError, "not among the terms"),
        ("B", {"error": "B"}, DomainError, "every term is an error"),
        (SPLIT, {"error": "B:V", "contrasts": "B:V"}, DomainError, "is an error term"),
        (SPLIT, {"contrasts": "V", "control": "Victor"}, DomainError, "level of V 'Victor'"),
        (SPLIT, {"control": "Victory"}, CallError, "go with contrasts"),
        (
            SPLIT,
            {"error": "B:V", "contrasts": "V:N", "family": "poisson"},
            DomainError,
            "only the normal family",
        ),
    ],
)
def test_refusals(terms, options, kind, words):
    with pytest.raises(kind, match=words):
        oats(numeric, terms, **options)


def test_too_many_pairs():
    with pytest.raises(PrecisionError, match="compare each with a control"):
        exact.anova(range(101), range(101), contrasts="group")
