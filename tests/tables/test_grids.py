import csv
import json
import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstats import DomainError, ExactstatsError, PrecisionError
from exactstats.tables import check, table


def labels(values):
    return [row.args["x"] for row in table("norm.cdf", {"x": values}, digits=1)]


@pytest.mark.parametrize(
    ("grid", "expected"),
    [
        ("1..3", "1 2 3"),
        ("0.1..0.3:0.1", "0.1 0.2 0.3"),
        ("-1..1:0.75", "-1.00 -0.25 0.50"),
        ("1%..3%:1%", "0.01 0.02 0.03"),
        ("2..2", "2"),
        ("3..1:-1", "3 2 1"),
        ("0..1:1/3", "0 1/3 2/3 1"),
        ("1e-3..3e-3:1e-3", "0.001 0.002 0.003"),
        (" .5, +2,inf,7..8", ".5 2 inf 7 8"),
        (range(5, 0, -2), "5 3 1"),
        (np.array([0.5, 0.1]), "0.5 0.1000000000000000055511151231257827021181583404541015625"),
        (pd.Series([4, 2], index=[1, 0]), "4 2"),
        (Fraction(1, 8), "0.125"),
    ],
)
def test_grids_are_stepped_exactly(grid, expected):
    assert labels(grid) == expected.split()


@pytest.mark.parametrize(
    "grid", ["", "1,,2", "3..1", "1..2:0", "0...5", "1..inf", "a..b", "1..2..3"]
)
def test_a_bad_grid_names_its_argument(grid):
    with pytest.raises(DomainError, match=r"\bx\b"):
        labels(grid)


@pytest.mark.parametrize(
    "grid",
    [
        *("0..1..0.01", "0:1:0.1", "0..1 by 0.1", "0..1;0.1", "0(0.5)3", "0..3(0.5)", "1 to 5"),
        *("seq(0,1,0.1)", "c(1,2)", "[1,2]", "1 2 3", "1,2,...,5", "1..", "0..1:", "0..1:0.1:2"),
        *("0..0.5", "0.01..0.05", "1%..5%"),
    ],
)
def test_a_range_in_another_notation_is_shown_ours(grid):
    with pytest.raises(DomainError, match=r"x=0\.\.1:0\.1"):
        labels(grid)


@pytest.mark.parametrize(
    ("grid", "message"), [("-3-3", r"as -3\.\.3"), ("-3:-1", r"as -3\.\.-1"), ("2(n)", "operator")]
)
def test_a_formula_is_told_from_a_range(grid, message):
    with pytest.raises(DomainError, match=message):
        labels(grid)


def test_options_of_the_wrong_type_are_refused():
    with pytest.raises(DomainError, match="grid must be a dictionary"):
        table("norm.cdf", "x=1..2")
    with pytest.raises(DomainError, match="arguments must be a dictionary"):
        check("norm.cdf", {"value": ["0.5"]}, "x=0")
    with pytest.raises(DomainError, match=r"must be a tables\.Layout"):
        table("norm.cdf", {"x": 1}, layout={"rows": "x"})


@pytest.mark.parametrize("grid", [{"x": "1..1e900", "df": 1}, {"x": "1..1e5", "df": "1..1e5"}])
def test_a_grid_past_the_limit_is_refused_before_any_work(grid):
    with pytest.raises(PrecisionError, match="past the limit of 100,000,000"):
        table("t.sf", grid)


@settings(max_examples=300)
@given(st.text("0123456789.,:-e/", max_size=12))
def test_any_grid_gives_a_table_or_a_clear_error(grid):
    try:
        assert len(table("norm.cdf", {"x": grid})) >= 1
    except ExactstatsError as error:
        assert "\n" not in str(error)  # noqa: PT017


def fishers_tail(g, n):
    steps = (j for j in range(1, n + 1) if j * g < 1)
    return sum((-1) ** (j - 1) * math.comb(n, j) * (1 - j * g) ** (n - 1) for j in steps)


def test_fishers_table_with_his_errors_corrected(cli, data):
    status, out, err = cli("table fisher_g.isf n=5..50 q=0.05,0.01 --decimals 5")
    printed = [line.split(",") for line in (data / "fisher_g_table.csv").read_text().split()[1:]]
    ours = [line.split() for line in out.splitlines()[3:]]
    assert (status, err, out.splitlines()[2].split()) == (0, "", ["n", "q=0.05", "q=0.01"])
    assert [row for row, theirs in zip(ours, printed, strict=True) if row != theirs] == [
        ["5", "0.68377", "0.78853"],
        ["21", "0.26061", "0.31783"],
        ["45", "0.14310", "0.17400"],
    ]


def test_fishers_table_to_fifty_digits_in_rationals(cli):
    out = cli("table fisher_g.isf n=5..50 q=0.05,0.01 --digits 50 --format csv").out
    rows, half = list(csv.DictReader(out.splitlines())), Fraction(1, 2 * 10**50)
    assert len(rows) == 92
    for row in rows:
        g, n = Fraction(row["value"]), int(row["n"])
        assert len(row["value"]) == 52
        assert fishers_tail(g - half, n) > Fraction(row["q"]) > fishers_tail(g + half, n)


def test_a_cell_that_cannot_be_computed_is_marked_and_the_rest_stand(cli):
    status, out, err = cli("table gumbel_r.cdf x=0,-1000,1 --digits 3 --format csv")
    assert (status, out) == (2, "x,value\n0,0.368\n-1000,NA\n1,0.692\n")
    assert "x=-1000: the value is too near 0" in err
    rows = json.loads(cli("table t.cdf x=1 df=0,1 --decimals 2 --format json").out)["rows"]
    assert [row["value"] for row in rows] == [None, "0.75"]
    assert "df must be" in rows[0]["error"]


def test_points_from_a_file_or_from_columns(cli, tmp_path):
    (tmp_path / "points").write_text("Trials;K;note\n4;1;a\n3;0;=b\n", encoding="utf-16")
    line = "table binom.pmf p=0.5,0.25 --column n=trials --decimals 4 --format csv --points"
    assert cli(line, tmp_path / "points").out.split() == [
        "n,k,p,value",
        *("4,1,0.5,0.2500", "4,1,0.25,0.4219", "3,0,0.5,0.1250", "3,0,0.25,0.4219"),
    ]
    frame = pd.DataFrame({"x": [1, -1], "df": [1, 1]})
    assert [row.value for row in table("t.sf", points=frame, digits=2)] == ["0.25", "0.75"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,df\n1,2\n3,\n5,6\n", "line 3: df is missing"),
        ("x,df\n1,2\n3,two\n5,6\n", "line 3, column df"),
        ("x,df\n1,2\n3,1e999999999\n", "exponent past the limit"),
        ("x,nu\n1,2\n", "no column df"),
    ],
)
def test_bad_points(cli, tmp_path, text, message):
    (tmp_path / "points").write_text(text)
    status, out, err = cli("table t.sf --points", tmp_path / "points")
    assert (status, out) == (2, "")
    assert message in err


def test_a_level_may_be_a_percentage():
    rows = table("norm.isf", {"q": "5%,2.5%"}, decimals=3)
    assert [(row.args["q"], row.value) for row in rows] == [("0.05", "1.645"), ("0.025", "1.960")]


@pytest.mark.parametrize("text", ["1-30", "1:30"])
def test_a_range_in_another_notation_is_put_right(text):
    with pytest.raises(DomainError, match=r"as 1\.\.30"):
        table("t.isf", {"df": text, "q": "0.05"})
