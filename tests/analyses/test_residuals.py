"""Every model's residuals, against NumPy, SciPy and Bliss, and the file that holds them."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.optimize import curve_fit

from exactstats import exact, numeric, reports
from exactstats.errors import CallError

LAYERS = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])
X = np.array([7, 1, 2, 9, 4, 5, 6, 0, 8, 3, 11, 10])
Y = np.array([12, 31, 27, 33, 9, 2, 5, 24, 21, 20, 26, 35])
GROUP, W = X % 3, 1 + X % 2


def wave(t, mean, a, b, period=9):
    return mean + a * np.cos(2 * np.pi * t / period) + b * np.sin(2 * np.pi * t / period)


def fit(curve, start, sigma=None):
    return curve(X, *curve_fit(curve, X, Y, start, sigma, xtol=1e-15, ftol=1e-15)[0])


MEANS = np.array([Y[g == GROUP].mean() for g in GROUP])
POSITIONS = stats.rankdata(Y) / 13
MODELS = {
    "gumbel": (
        lambda m, y: m.fit(y, dist="gumbel", residuals=True),
        stats.gumbel_r.ppf(POSITIONS, *stats.gumbel_r.fit(Y)),
    ),
    "counts": (
        lambda m, y: m.fit(y, dist="poisson", residuals=True),
        stats.poisson.ppf(POSITIONS, Y.mean()),
    ),
    "anova": (lambda m, y: m.anova(y, [*GROUP, 0], residuals=True), MEANS),
    "poisson": (lambda m, y: m.anova(y, [*GROUP, 0], family="poisson", residuals=True), MEANS),
    "linear": (
        lambda m, y: m.regress(y, [*X, 0], degree=2, weights=[*W * W, 1], residuals=True),
        np.polyval(np.polyfit(X, Y, 2, w=W), X),
    ),
    "nonlinear": (
        lambda m, y: m.regress(
            y, [*X, 0], model="a*exp(b*x)", start={"a": 20, "b": 0}, residuals=True
        ),
        fit(lambda x, a, b: a * np.exp(b * x), [20, 0.1]),
    ),
    "periodic": (
        lambda m, y: m.periodic(y, time=[*X, 0], period=9, residuals=True),
        fit(wave, [1] * 3),
    ),
    "harmonic": (
        lambda m, y: m.harmonic_fit([*X, 0], y, 9, error=[*W, 1], harmonics=1, residuals=True),
        fit(wave, [20, 10, 5, 9], W),
    ),
}


@LAYERS
@pytest.mark.parametrize("model", MODELS)
def test_each_model(layer, model):
    run, fitted = MODELS[model]
    rows = run(layer, [*Y, None]).residuals
    assert [(row.index, float(row.observed)) for row in rows] == list(enumerate(Y))
    assert [float(row.fitted) for row in rows] == pytest.approx(fitted, abs=1e-5)
    assert [float(row.residual) for row in rows] == pytest.approx(Y - fitted, abs=1e-5)


@LAYERS
def test_pearsons_residuals_of_percentages(layer):
    rows = layer.anova(
        [10, 40, 0, 0],
        list("aabb"),
        family="binomial",
        trials=[10, 20] * 2,
        percent=True,
        residuals=True,
    ).residuals
    expected = [-0.2 / np.sqrt(0.21 / 10), 0.1 / np.sqrt(0.21 / 20)]
    assert [float(row.pearson) for row in rows[:2]] == pytest.approx(expected)
    assert (float(rows[0].residual), rows[2].residual, rows[2].pearson) == (
        pytest.approx(-20),
        0,
        None,
    )


@pytest.mark.parametrize("flag", ["", "--numeric"])
def test_blisss_appendix_table_7_and_table_13(cli, tmp_path, flag):
    line = (
        "periodic paper:bliss_new_haven --y temperature --time month --replicate year --harmonics 2"
    )
    assert cli(f"{line} {flag} --residuals", tmp_path / "left.csv").status == 0
    first = pd.read_csv(tmp_path / "left.csv").iloc[0]
    assert list(first[["line", "month", "year"]]) == [2, "Jul", "1943-44"]
    assert list(first[["residual", "time_mean", "average"]]) == pytest.approx(
        [-0.495, 72.4357, 71.6494], abs=0.006
    )


def test_the_file_keeps_lines_and_labels(cli, file, tmp_path):
    data = file("fitted,line,y\n007,u,1\n007,u,\n=1+1,u,4\n007,u,2\n=1+1,u,6\n")
    line = f"anova {data} --y y --factors fitted,line --digits 2 --residuals"
    assert cli(line, tmp_path / "left.csv").status == cli(line, tmp_path / "left.json").status == 0
    assert (tmp_path / "left.csv").read_text().splitlines()[:3] == [
        "line,fitted_,line_,observed,fitted,residual",
        "2,007,u,1,1.5,-0.50",
        "4,'=1+1,u,4,5,-1",
    ]
    assert json.loads((tmp_path / "left.json").read_text())[2]["fitted_"] == "007"


@pytest.mark.parametrize(
    ("line", "header"),
    [
        ("periodic --y a,b --time t --period 4", "line,t,replicate,observed"),
        ("regress --y log(a) --model c*t --start c=1", "line,t,a,observed"),
        ("harmonic-fit --y a --time t --fixed 4 --harmonics 1", "line,t,observed"),
        ("probit --y a --dose t --trials 10", "line,t,observed"),
    ],
)
def test_the_columns_beside(cli, file, tmp_path, line, header):
    data = file("t,a,b\n1,1,2\n2,4,4\n3,5,7\n4,9,3\n")
    out = cli(line, data, "--numeric", "--residuals", "-", "--output", tmp_path / "report").out
    assert out.startswith(header)


def test_nothing_is_overwritten(refusal, file, tmp_path):
    data = file(text := "g,y\na,1\na,2\nb,4\n")
    (tmp_path / "link.csv").symlink_to(data)
    line, other = f"anova {data} --y y --factors g --residuals", tmp_path / "out.csv"
    assert "reads that file" in refusal(line, data)
    assert "reads that file" in refusal(line, tmp_path / "link.csv")
    assert "the same file" in refusal(line, other, "--output", other)
    assert "--output" in refusal(line, "-")
    assert "cannot write a .xlsx" in refusal(line, tmp_path / "out.xlsx")
    assert (data.read_text(), other.exists()) == (text, False)


def test_from_python():
    page, data = io.StringIO(), ([None, 1, 3], list("aaa"))
    reports.write_residuals(numeric.anova(*data, residuals=True), page)
    assert page.getvalue() == "row,observed,fitted,residual\n2,1,2,-1\n3,3,2,1\n"
    with pytest.raises(CallError, match="residuals=True"):
        reports.write_residuals(numeric.anova(*data))
