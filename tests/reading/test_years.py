"""Ranges, calendars, traces and yearly series, against pandas."""

import json

import numpy as np
import pandas as pd
import pytest

from exactstats.reading import FileError

DAYS = pd.date_range("1999-03-01", "2004-11-30")
RAIN = pd.Series(np.random.default_rng(0).integers(0, 300, len(DAYS)), DAYS)
DAILY = "date,rain\n" + "".join(f"{day:%Y%m%d},{rain}\n" for day, rain in RAIN.items())
MONTHLY = "yyyy;mm;t\n" + "".join(
    f"{y};{m};{y - 2000},{m:02}\n" for y in (2001, 2002) for m in range(1, 13)
)


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("x=2..10", ["2", "10.0"]),
        ("x=10..", ["10.0", "11"]),
        ("x=..2", ["-3", "2"]),
        ("x=-3..-3", ["-3"]),
        ("x=Nov..Feb", ["2", "11"]),
    ],
)
def test_a_range_holds_both_its_ends_and_nothing_missing(opened, where, kept):
    file = opened("x,y\n-3,1\n2,1\nNA,1\n-999,1\n10.0,1\n11,1\n", where=where, missing="-999")
    assert file.numbers("x") == kept


def test_a_label_with_dots_is_still_a_label(opened):
    assert opened("s,y\na..b,1\nc,2\n", where="s=a..b").numbers("y") == ["1"]


def test_the_calendar_of_a_date(opened):
    file = opened(DAILY, calendar="date", where=("month=Feb", "day=29"))
    assert file.numbers("year") == ["2000", "2004"]
    assert file.numbers("rain") == [str(RAIN["2000-02-29"]), str(RAIN["2004-02-29"])]


@pytest.mark.parametrize("statistic", ["total", "mean", "max", "min"])
def test_only_whole_years_have_a_value(opened, statistic):
    file = opened(DAILY, calendar="date", yearly=statistic)
    first, *whole, last = file.numbers("rain")
    expected = RAIN["2000":"2003"].resample("YS").agg(statistic.replace("total", "sum"))
    assert (first, last) == (None, None)
    assert list(map(float, whole)) == pytest.approx(list(expected), rel=1e-15)
    assert file.noted("2 of 6 years lack a day of 'rain': 1999, 2004")


def test_means_reach_the_exact_layer_unrounded(cli, tmp_path):
    totals = {2001: 1, 2002: 11, 2003: 21}  # Their twelfths lie on a line, unless they are rounded.
    rows = (f"{y},{m},{total * (m == 1)}\n" for y, total in totals.items() for m in range(1, 13))
    (tmp_path / "t.csv").write_text("year,month,t\n" + "".join(rows))
    line = "regress --y t --x year --yearly mean --digits 60 --format json"
    result = json.loads(cli(line, tmp_path / "t.csv").out)
    assert result["coefficients"][1]["estimate"] == "0.8" + "3" * 59
    assert result["residual"]["sum_of_squares"] == "0"


@pytest.mark.parametrize(
    ("months", "start", "end"), [("12..2", "12", "02"), ("Mar..Feb", "03", "02")]
)
def test_a_season_runs_into_the_year_that_names_it(opened, months, start, end):
    file = opened(DAILY, calendar="date", yearly="total", where=(f"month={months}", "year=..2004"))
    years = range(2000, 2005)
    assert file.times("year") == list(map(str, years))
    assert file.numbers("rain") == [
        str(RAIN[f"{y - 1}-{start}" : f"{y}-{end}"].sum()) for y in years
    ]


def test_usual_names_need_no_calendar_and_years_are_not_added_up(opened):
    file = opened(MONTHLY, yearly="total", where="mm=6..8")
    assert (file.numbers("yyyy"), file.numbers("t")) == (["2001", "2002"], ["3.21", "6.21"])


@pytest.mark.parametrize("lack", ["2002;5;NA\n", "2002;5;-999\n", ""])
def test_a_missing_month_spoils_its_year(opened, lack):
    file = opened(MONTHLY.replace("2002;5;2,05\n", lack), yearly="max", missing="-999")
    assert file.numbers("t") == ["1.12", None]


def test_a_total_is_not_taken_for_a_code(opened):
    text = "year,month,t\n2001,1,-500\n2001,2,-499\n2002,1,-5\n2002,2,6\n"
    file = opened(text, yearly="total", where="month=1..2", missing="-999", trace="1")
    assert file.numbers("t") == ["-999", "1"]


def test_traces_are_zeros(opened):
    text = "day,rain\n1,T\n2,-1\n3,25\n4,-1\n5,-1\n6,NA\n"
    file = opened(text, trace=("T", "-1"))
    assert (file.numbers("rain"), file.noted("-1")) == (["0", "0", "25", "0", "0", None], False)


@pytest.mark.parametrize(("other", "noted"), [("25", True), ("1", False), ("25\n9,-2", False)])
def test_minus_one_among_amounts_is_pointed_out(opened, other, noted):
    file = opened(f"day,rain\n1,-1\n2,-1\n3,-1\n4,{other}\n")
    assert (file.numbers("rain")[0], file.noted("--trace")) == ("-1", noted)


def test_dates_read_as_numbers_are_pointed_out(opened):
    file = opened(DAILY)
    assert (file.numbers("date")[0], file.noted("--calendar")) == ("19990301", True)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (MONTHLY, {"where": "yyyy=2002..2001"}, "runs backwards"),
        (MONTHLY, {"where": "t=8..2"}, "runs backwards"),
        (MONTHLY, {"where": "yyyy>=2002"}, "no >=; write a range"),
        (MONTHLY, {"where": "yyyy=2001-2002"}, "write a range"),
        (MONTHLY, {"calendar": "yyyy"}, "needs dates"),
        (MONTHLY, {"yearly": "median"}, "--yearly"),
        (MONTHLY, {"yearly": "max", "counts": "mm"}, "not --counts"),
        (MONTHLY, {"trace": "T", "missing": "T"}, "both"),
        (MONTHLY + "2001;3;0,5\n", {"yearly": "max"}, "line 26: the month occurs twice"),
        (MONTHLY + "NA;3;0,5\n", {"yearly": "max"}, "line 26: the date is missing"),
        (MONTHLY + "2003;3;inf\n", {"yearly": "max"}, "line 26: .* finite"),
        ("year,month,t\n2001,1,5\n2002,1,6\n", {"yearly": "max"}, "no year has 't' for every"),
        ("when,t\n2001-01,5\n", {"yearly": "max"}, "needs --calendar"),
    ],
)
def test_refusals(opened, text, options, message):
    with pytest.raises(FileError, match=message):
        opened(text, **options).numbers("t")


def test_the_time_of_a_yearly_series_is_the_year(opened):
    with pytest.raises(FileError, match="'mm' varies within a year"):
        opened(MONTHLY, yearly="max").times("yyyy,mm")
