"""Factors and dates as predictors. The expected values are R's, from `lm` and `drop1`."""

import datetime

import numpy as np
import pandas as pd
import pytest

from exactstats import DomainError, exact, numeric

LAYERS = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])
Y = ["4.1", "5.2", "6.9", "7.4", "9.8", "9.1", "12.5", "12.2", "15.1", "14.8"]
G = list("bacabccaba")
X = [1, 3, 2, 5, 4, 7, 6, 9, 8, "8.5"]
DAYS = [0, 9, 31, 45, 80, 99, 130, 171, 200, 260]
DATES = [datetime.date(2020, 1, 5) + datetime.timedelta(days) for days in DAYS]
FROM_R = {
    "intercept": -798.0295453,
    "g[b]": 0.9933155569,
    "g[c]": 1.119579968,
    "t": 0.04393966174,
}


def terms(result):
    return {c.term: float(c.estimate) for c in result.coefficients}


@LAYERS
@pytest.mark.parametrize(
    "dates",
    [
        DATES,
        list(map(str, DATES)),
        np.array(DATES, "datetime64[D]"),
        pd.to_datetime(DATES, utc=True),
    ],
    ids=["date", "text", "numpy", "pandas"],
)
def test_a_factor_and_a_date(layer, dates):
    fit = layer.regress(Y, {"g": G, "t": dates}, predict=["c", "2021-01-01"])
    assert terms(fit) == pytest.approx(FROM_R, rel=1e-7)
    (test,), (point,) = fit.factors, fit.predictions
    assert (test.source, test.df, point.x) == ("g", 2, ("c", "2021-01-01"))
    found = [test.sum_of_squares, point.estimate, point.prediction_upper]
    assert list(map(float, found)) == pytest.approx([2.60714666, 21.5980535, 25.9312753], rel=1e-7)


@LAYERS
def test_powers_are_of_numbers_only_and_levels_have_an_order(layer):
    fit = layer.regress(Y, {"g": G, "x": X}, degree=2)
    expected = [1.118218158, 2.498287022, 1.375883214, 1.500693961, -0.01677206215]
    assert list(terms(fit).values()) == pytest.approx(expected, rel=1e-7)
    fit = layer.regress(Y, pd.Series(pd.Categorical(G, list("cdab")), name="g"), intercept=False)
    assert list(terms(fit)) == ["g[c]", "g[a]", "g[b]"]
    assert list(terms(fit).values()) == pytest.approx([9.5, 9.9, 29 / 3], rel=1e-7)
    assert float(fit.factors[0].sum_of_squares) == pytest.approx(3 * 9.5**2 + 4 * 9.9**2 + 841 / 3)
    fit = layer.regress([1, 2, 4, 6], [10, 9, 10, 9], factors="x")
    assert terms(fit) == pytest.approx({"intercept": 4, "x[10]": -1.5})
    assert terms(layer.regress([1, 2], ["1/3", "2/3"])) == pytest.approx({"intercept": 0, "x": 3})


@LAYERS
def test_a_word_among_numbers_makes_no_factor(layer):
    with pytest.raises(DomainError, match="value 1"):
        layer.regress([1, 2, 3], ["none", "2", "3"])
    with pytest.raises(DomainError, match="level of x"):
        layer.regress(Y, G, predict="z")
    with pytest.raises(DomainError, match="must be a date"):
        layer.regress(Y, DATES, predict=3)


def test_the_command(answer, refusal, file, tmp_path):
    rows = zip(Y, G, DATES, strict=True)
    path = file("y,g,t,n\n" + "".join(f"{y},{g},{t:%d %b %Y},{ord(g)}\n" for y, g, t in rows))
    for flags in ("--x g,t", "--x n,t --factors n --numeric"):
        found = answer(f"regress {path} --y y {flags}")["coefficients"]
        assert [float(c["estimate"]) for c in found] == pytest.approx([*FROM_R.values()], rel=1e-7)
    answer(f"regress {path} --y y --x t --predict 2021-01-01 --plot {tmp_path / 't.svg'}")
    months = file("y,t\n0,1970-01\n31,1970-02\n59,1970-03\n")
    assert [c["estimate"] for c in answer(f"regress {months} --y y --x t")["coefficients"]] == [
        "0",
        "1",
    ]
    mixed = file("y,x\n1,low\n2,2\n4,3\n5,4\n")
    assert "is not a number" in refusal(f"regress {mixed} --y y --x x")
