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


def test_summer_time_moves_no_row_to_the_day_before(opened):
    rows = zip(DAYS.tz_localize("Europe/Amsterdam"), RAIN, strict=True)
    text = "date,rain\n" + "".join(f"{day.isoformat()},{rain}\n" for day, rain in rows)
    file = opened(text, calendar="date", where="month=7", yearly="total")
    assert file.numbers("rain") == [str(RAIN[f"{year}-07"].sum()) for year in range(1999, 2005)]


def test_hour_24_ends_the_day_that_is_written(opened):
    text = "date,hour,rain\n20011231,23,1\n20011231,24,2\n20020101,1,3\n"
    file = opened(text, calendar="date,hour", where="year=2001")
    assert file.numbers("rain") == ["1", "2"]
    assert file.times("year,month,day,hour") == file.times("date,hour")


def test_an_hour_is_not_taken_for_the_month(opened):
    text = "date,h,m,rain\n" + "".join(f"{d:%Y-%m-%d},9,5,{rain}\n" for d, rain in RAIN.items())
    file = opened(text, calendar="date,h,m", where=("h=9", "year=2000"), yearly="total")
    assert file.numbers("rain") == [str(RAIN["2000"].sum())]


def test_the_files_own_year_and_month_follow_the_calendar(opened):
    rows = (f"{d:%Y-%m-%d},{d.year},{d:%b},{rain}\n" for d, rain in RAIN.items())
    text, where = "date,yr,mon,rain\n" + "".join(rows), ("mon=12..2", "yr=2001..2002")
    file = opened(text, calendar="date", where=where, yearly="total")
    assert file.numbers("yr") == ["2001", "2002"]
    assert file.numbers("rain") == [
        str(RAIN[f"{y - 1}-12" : f"{y}-02"].sum()) for y in (2001, 2002)
    ]


@pytest.mark.parametrize(("year", "noted"), [(2001, False), (2002, True)])
def test_a_replaced_column_is_pointed_out_if_it_differs(opened, year, noted):
    file = opened(f"date,year,t\n2001-10,{year},1\n2002-01,2002,2\n", calendar="date")
    assert (file.numbers("year"), file.noted("replaced")) == (["2001", "2002"], noted)


def test_a_year_with_no_rows_is_a_gap(opened):
    text = "year,month,t\n2001,7,1\n2002,8,2\n2004,7,4\n"
    file = opened(text, where="month=7", yearly="max")
    assert file.numbers("t") == ["1", None, None, "4"]
    assert file.noted("2 of 4 years lack a month of 't': 2002, 2003")
    chosen = opened(text, where=("month=7", "year=2001", "year=2004"), yearly="max")
    assert chosen.numbers("t") == ["1", "4"]
    leap = opened(DAILY, calendar="date", where=("month=2", "day=29"), yearly="max")
    assert leap.numbers("year") == ["2000", "2004"]


def test_a_list_of_winter_months_is_pointed_out(opened):
    file = opened(MONTHLY, where=("mm=12", "mm=1"), yearly="total")
    assert (file.numbers("t"), file.noted("Dec..Feb")) == (["2.13", "4.13"], True)


def test_labels_and_times_keep_their_flags_in_a_yearly_series(opened):
    text = "date,phase,t\n07.01.2001,a,1\n08.02.2001,a,1\n07.01.2002,NA,2\n"
    flags = {"calendar": "date", "dates": "mdy", "where": ("month=7", "day=1"), "yearly": "max"}
    file = opened(text, missing="NA", **flags)
    assert (file.labels("phase"), file.times("date")) == (["a", None], ["2001-07", "2002-07"])
    plain = opened(text, **flags)
    assert (plain.labels("phase"), plain.noted("as a label")) == (["a", "NA"], True)


def test_a_range_reads_the_decimal_mark_of_its_column(opened):
    text = "x;code;y\n1,500;0.5;1\n2,25;0.5;2\n3,5;0.5;3\n"
    assert opened(text, where="x=1..3").numbers("y") == ["1", "2"]
    with pytest.raises(FileError, match="--decimal"):
        opened("x;y\n1,500;1\n2;2\n", where="x=1..3")


def test_a_range_takes_a_trace_as_0(opened):
    text = "rain,y\nT,1\n-1,2\n3,3\n9,4\n"
    assert opened(text, where="rain=0..5", trace=("T", "-1")).numbers("y") == ["1", "2", "3"]


def test_a_range_does_not_quietly_take_a_code_or_drop_text(opened):
    text = "height,y\n-999,1\n20,2\nc.30,3\nNA,4\n400,5\n"
    with pytest.raises(FileError, match="--missing=-999"):
        opened(text, where="height=..100")
    file = opened(text, where="height=0..100")
    assert (file.numbers("y"), file.noted("left out line 4,")) == (["2"], True)


def test_a_trace_is_no_time_and_is_doubted_among_negative_values(opened):
    file = opened("t,rain\n-2,-1\n-1,0\n0,5\n", trace="-1")
    assert (file.times("t"), file.numbers("rain")) == (["-2", "-1", "0"], ["0", "0", "5"])
    assert not file.noted("as a trace")
    assert (file.numbers("t"), file.noted("as a trace")) == (["-2", "0", "0"], True)


HOLES = pd.to_datetime(["2001-02-03", "2001-02-04", "2002-07-01", "2002-07-09", "2002-08-01"])
KEPT = RAIN.drop(HOLES).drop(RAIN["2003-05":"2003-05"].index)
GAPPED = "date,rain\n20010203,\n" + "".join(f"{d:%Y%m%d},{rain}\n" for d, rain in KEPT.items())


def as_floats(numbers):
    return [np.nan if number is None else float(number) for number in numbers]


@pytest.mark.parametrize("most", [1, 2, 3, 31, 400])
def test_a_year_may_have_so_many_gaps(opened, most):
    years = KEPT.resample("YS")
    whole = years.count() >= 365 + years.count().index.is_leap_year - most
    file = opened(GAPPED, calendar="date", yearly="mean", max_gaps=most)
    assert as_floats(file.numbers("rain")) == pytest.approx(
        list(years.mean().where(whole)), nan_ok=True
    )
    assert most != 2 or file.noted("kept 1 year with gaps in 'rain': 2001")


@pytest.mark.parametrize(("statistic", "most"), [("total", 0), ("max", 1), ("mean", 31)])
def test_a_value_for_each_month(opened, statistic, most):
    months = KEPT.resample("MS")
    counts = months.count()
    expected = months.agg(statistic.replace("total", "sum"))
    expected = expected.where((counts >= counts.index.days_in_month - most) & (counts > 0))
    file = opened(GAPPED, calendar="date", monthly=statistic, max_gaps=most)
    assert as_floats(file.numbers("rain")) == pytest.approx(list(expected), nan_ok=True)
    assert file.numbers("month") == [str(month) for month in counts.index.month]
    assert file.numbers("year") == [str(year) for year in counts.index.year]
    assert most or file.noted("4 of 69 months lack a day of 'rain': 2001-02, 2002-07, 2002-08")


def test_months_keep_their_own_year_and_serve_as_times(opened, cli, tmp_path):
    file = opened(DAILY, calendar="date", monthly="total", where=("month=Dec..Jan", "year=2000"))
    assert file.numbers("rain") == [str(RAIN[m:m].sum()) for m in ("2000-01", "2000-12")]
    (tmp_path / "d.csv").write_text(DAILY)
    for line in ("homogeneity", "periodic --time year,month --period 12", "describe --by month"):
        status, _, err = cli(f"{line} --y rain --calendar date --monthly total", tmp_path / "d.csv")
        assert status == 0, err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"monthly": "max"}, "monthly already"),
        ({"monthly": "max", "yearly": "max"}, "not both"),
        ({"max_gaps": 2}, "only for --yearly or --monthly"),
        ({"yearly": "max", "max_gaps": -1}, "cannot be negative"),
    ],
)
def test_options_that_cannot_apply_are_refused(opened, options, message):
    with pytest.raises(FileError, match=message):
        opened(MONTHLY, **options)
