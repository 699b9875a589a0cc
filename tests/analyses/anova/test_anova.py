"""`anova` of measurements, against fractions and statsmodels."""

import json
import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from exactstats import DomainError, exact, numeric

LAYERS = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])
GAPPED = [1, 2, 4, 6, 7, 8, 3, 5, 11, 12], {"A": list("aaaaaabbbb"), "B": list("uuvvwwuuvv")}


def test_a_tiny_error_beside_large_means():
    y = [value for mean in (1, 2, 1000) for value in (mean, mean, f"{mean}.000000001")]
    groups = list("aaabbbccc")
    result = exact.anova(y, groups)
    assert (result.terms[0].f.rational, result.residual.df) == (2991009 * 10**18, 6)
    assert numeric.anova(y, groups).terms[0].f == pytest.approx(2.991009e24, rel=1e-3)


@LAYERS
def test_no_variation_within_groups(layer):
    y = [2] * 10 + [100] * 6 + [1000] * 5
    result = layer.anova(y, y)
    assert result.residual.sum_of_squares == 0
    assert (float(result.terms[0].f), result.terms[0].p_value) == (math.inf, 0)


@LAYERS
def test_an_empty_cell(layer):
    result = layer.anova(*GAPPED, terms="A*B")
    rows = [*result.terms, result.residual]
    sums = [Fraction(1369, 60), Fraction(1015, 12), 8, Fraction(11, 2)]
    assert [row.df for row in rows] == [1, 2, 1, 5]
    assert [float(row.sum_of_squares) for row in rows] == pytest.approx(sums, rel=1e-14)
    if layer is exact:
        assert [row.sum_of_squares.rational for row in rows] == sums
    adjusted = {mean.level: mean.adjusted_mean for mean in result.means}
    assert adjusted["b"] is adjusted["w"] is None
    assert float(adjusted["a"]) == pytest.approx((1.5 + 5 + 7.5) / 3)


@LAYERS
def test_an_unbalanced_design_agrees_with_statsmodels(layer):
    from statsmodels.formula.api import ols
    from statsmodels.stats.anova import anova_lm

    rng = np.random.default_rng(3)
    frame = pd.DataFrame({name: rng.choice(list("pqr"), 50) for name in "abc"})
    frame["y"] = rng.normal(size=50)
    theirs = ols("y ~ a + b + c + a:b", frame).fit()
    table = anova_lm(theirs).iloc[:-1]
    ours = layer.anova(frame["y"], frame[["a", "b", "c"]], terms=["a", "b", "c", ("a", "b")])
    assert [float(term.sum_of_squares) for term in ours.terms] == pytest.approx(
        list(table["sum_sq"])
    )
    assert [float(term.p_value) for term in ours.terms] == pytest.approx(list(table["PR(>F)"]))
    # The adjusted mean of a = q, in the coding that takes p as the base of each factor.
    shares = {"Intercept": 1, "a[T.q]": 1}
    for name in theirs.params.index:
        if "a[T.r]" not in name:
            shares.setdefault(name, 1 / 3)
    test = theirs.t_test([shares.get(name, 0) for name in theirs.params.index])
    (mean,) = (m for m in ours.means if (m.term, m.level) == ("a", "q"))
    assert float(mean.adjusted_mean) == pytest.approx(test.effect.item())
    assert float(mean.adjusted_standard_error) == pytest.approx(test.sd.item())
    chosen = frame["y"][frame["a"] == "q"]
    assert float(mean.mean) == pytest.approx(chosen.mean())
    assert float(mean.standard_error) == pytest.approx(math.sqrt(theirs.scale / len(chosen)))


def test_a_latin_square_agrees_with_statsmodels(cli, reference):
    from statsmodels.formula.api import ols
    from statsmodels.stats.anova import anova_lm

    path = reference / "series" / "orchardsprays.csv"
    table = anova_lm(ols("decrease ~ C(rowpos) + C(colpos) + treatment", pd.read_csv(path)).fit())
    out = cli("anova --y decrease --factors rowpos,colpos,treatment --format json", path).out
    assert [float(term["f"]) for term in json.loads(out)["terms"]] == pytest.approx(
        list(table["F"][:3])
    )


def test_the_command(cli, tmp_path):
    path, (y, factors) = tmp_path / "data.csv", GAPPED
    pd.DataFrame({"y": y, **factors}).to_csv(path, index=False)
    out = cli("anova --y y --factors a,3,a:b --plot", tmp_path / "plot.png", path).out
    assert "sequential" in out
    assert "undetermined" in out
    assert out == cli("anova --y y --factors A*B", path).out
    assert "A:B,1,8,8,7.2727273," in cli("anova --y y --factors A*B --format csv", path).out
    assert (tmp_path / "plot.png").stat().st_size


@LAYERS
def test_refusals(layer):
    with pytest.raises(DomainError, match="unknown factor 'C'"):
        layer.anova(*GAPPED, terms=["A:C"])
    with pytest.raises(DomainError, match="group has 1 values"):
        layer.anova([1, 2], ["a"])


def test_the_layers_agree_on_an_infinite_f(cli, tmp_path):
    path = tmp_path / "data.csv"
    path.write_text("g,y\na,1\na,1\nb,2\nb,2\n")
    assert (
        "terms[0].f,inf,inf,16" in cli("anova --y y --factors g --compare --format csv", path).out
    )


@LAYERS
def test_a_result_prints_as_its_report(layer):
    result = layer.anova([1, 2, 4, 6], ["<b>", "<b>", "$v$", "$v$"])
    assert "Analysis of variance" in str(result).splitlines()[0]
    assert r"| group | \<b\> | 2 | 1.5" in result._repr_markdown_()
