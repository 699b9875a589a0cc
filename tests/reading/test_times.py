import datetime
from fractions import Fraction
from itertools import pairwise

import pytest

from exactstats.reading import FileError, TimeScale


def column(*cells, name="t"):
    return f"{name};y\n" + "".join(f"{cell};1\n" for cell in cells)


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y"),
        *("%d %b %Y", "%B %d, %Y", "%a, %d %B %Y", "%d%b%Y", "%Y-%b-%d", "%Y-%m-%dT00:00:00Z"),
    ],
)
def test_spellings_of_dates(opened, spelling):
    dates = [datetime.date(2024, 2, 3), datetime.date(2024, 2, 29), datetime.date(2025, 12, 1)]
    rows = opened(column(*(date.strftime(spelling) for date in dates))).file.rows(times=["t"])
    assert rows.scales == (TimeScale("date"),)
    assert [row.times[0].value for row in rows] == [date.toordinal() for date in dates]


@pytest.mark.parametrize(
    ("cells", "kind", "step", "last"),
    [
        (["0.1", "0.2", "0.3"], "number", Fraction(1, 10), "0.3"),
        (["2451868,1", "2451868,2"], "number", Fraction(1, 10), "2451868.2"),
        (["1943-44", "1944-45"], "number", 1, "1944"),
        (["Jan", "Februar", "mars", "APR."], "month-name", 1, "Apr"),
        (["2001-12", "2002-01", "2002-02"], "year-month", 1, "2002-02"),
        (["Dec 2001", "Jan 2002"], "year-month", 1, "2002-01"),
        (["Dec-99", "Jan-00"], "year-month", 1, "2000-01"),
        (["200112", "200201"], "year-month", 1, "2002-01"),
        (["2024-01-15", "2024-02-15", "2024-03-15"], "year-month", 1, "2024-03"),
        (["2024-01-31", "2024-02-29", "2024-03-31"], "year-month", 1, "2024-03"),
        (["11:40 am", "12:00 PM", "12:20"], "clock", Fraction(1, 3), "12:20"),
        (["12 am", "1am"], "clock", 1, "01:00"),
        (["0:00:00.1", "0:00:00.2"], "clock", Fraction(1, 36000), "00:00"),
        (["2024-02-28 23:00", "2024-02-29"], "datetime", Fraction(1, 24), "2024-02-29 00:00"),
        (["2024022823", "2024022824"], "datetime", Fraction(1, 24), "2024-02-29 00:00"),
        (
            ["2024-03-31T01:00+01:00", "2024-03-31T03:00+02:00"],
            "datetime",
            Fraction(1, 24),
            "2024-03-31 02:00",
        ),
    ],
)
def test_even_spacing_is_exact(opened, cells, kind, step, last):
    rows = opened(column(*cells)).file.rows(times=["t"])
    times = [row.times[0] for row in rows]
    assert rows.scales[0].kind == kind
    assert {later.value - earlier.value for earlier, later in pairwise(times)} == {step}
    assert rows.scales[0].format(times[-1].value) == last
    assert [time.text for time in times] == cells


def test_monthly_dates_keep_their_days(opened):
    first, second = opened(column("2024-02-01", "2024-03-01")).file.rows(times=["t"])
    assert second.times[0].day - first.times[0].day == 29


def test_day_or_month_first_needs_evidence_or_the_flag(opened):
    cells = ["01/02/2024", "03/04/2024"]
    with pytest.raises(FileError, match=r"line 2, column t: .* --dates dmy or --dates mdy"):
        opened(column(*cells)).times("t")
    assert opened(column(*cells), dates="mdy").times("t") == ["2024-01-02", "2024-03-04"]
    assert opened(column(*cells * 300, "13/04/2024")).times("t")[0] == "2024-02-01"
    assert opened(column(*cells * 300, "04/13/2024")).times("t")[0] == "2024-01-02"


def test_a_two_digit_year_may_come_first(opened):
    with pytest.raises(FileError, match="--dates dmy or --dates ymd"):
        opened(column("24-01-05", "24-01-06")).times("t")
    assert opened(column("24-01-05"), dates="ymd").times("t") == ["2024-01-05"]


@pytest.mark.parametrize(
    "cells",
    [
        ["13/02/2024", "02/13/2024"],
        ["2023-02-28", "2023-02-29"],
        ["20230227", "20230229", "20230228"],
        ["2024-01-01", "2024-02"],
        ["2024-01-01 10:00", "2024-01-01 11:00Z"],
        ["2024-01-01 10:00", "2024-01-01 25:00"],
        ["Jan 2024", "Jan 24"],
        ["3 Jan 2024", "30 Feb 2024"],
        ["1", "inf", "3"],
        ["1", "1e999999", "3"],
    ],
)
def test_a_time_that_does_not_fit_is_named(opened, cells):
    with pytest.raises(FileError, match="line 3, column t"):
        opened(column(*cells)).times("t")


def test_digits_that_look_like_dates_can_be_numbers(opened):
    assert opened(column("20240131"), dates="numbers").times("t") == ["20240131"]


@pytest.mark.parametrize(
    ("name", "cells"),
    [("date", ["45292", "45293"]), ("time", ["0930", "1000"]), ("t", ["2020.01", "2020.12"])],
)
def test_numbers_that_may_be_dates_or_clock_times_are_noted(opened, name, cells):
    data = opened(column(*cells, name=name))
    data.times(name)
    assert data.noted("as a plain number")


def test_a_time_may_be_spread_over_columns(opened):
    data = opened("year,month,day,hour,date,clock\n2023,Dec,31,24,2024-01-05,9:30\n2024,1,,1,,\n")
    assert data.times("year,month") == ["2023-12", "2024-01"]
    assert data.times("year,month,day,hour") == ["2024-01-01 00:00", None]
    assert data.times("date,clock") == ["2024-01-05 09:30", None]


def test_quarters_are_not_months(opened):
    with pytest.raises(FileError, match="do not make a time"):
        opened("year,quarter\n2024,1\n").times("year,quarter")


def test_a_position_between_months_is_printed():
    assert TimeScale("month-name").format(Fraction(27, 2)) == "Jan + 0.50 month"
    assert TimeScale("date").format(738886.75) == "2024-01-01 18:00"
