"""Invented numbers in the layouts that weather services publish."""

import pytest

from exactstats.reading import FileError

STATION = """\
Newtown
Location: 1234E 5678N, 10 metres amsl
Estimates carry a * and gaps are shown as  ---.
   yyyy  mm   tmax      af     sun
              degC    days   hours
   1900  11    8.0       4     ---
   1900  12   -3.5      19     ---
   1901   1    7.5*     20    50.5#
   1901   2   12.0       0    60.0   Provisional
"""

COMMENTED = """\
# STN      LON(east)   NAME
# 100:         5.000   NEWTOWN
#
# STN,YYYYMMDD,   RH, EV24
#
  100,19991231,   -1,
  100,20000101,   33,    1
"""

RAGGED_COMMENT = """\
# Monthly means (-99.99 for none)
#
#            decimal     average      trend    #days
#             date                (season corr)
1960   3    1960.208      300.10      301.10     -1
1960   4    1960.292      -99.99      301.20     30
"""

GRID = """\
      Index in 0.01 degrees   base period: 1951-1980

                                                                     AnnMean
Year   Jan  Feb  Mar  Apr  May  Jun  Jul  Aug  Sep  Oct  Nov  Dec    J-D D-N  Year
1900   -10  -20  -30  -40  -50  -60  -70  -80  -90  -11  -12  -13    -40****  1900
1901    10   20   30   40   50   60   70   80   90   11   12   13     40  38  1901

Year   Jan  Feb  Mar  Apr  May  Jun  Jul  Aug  Sep  Oct  Nov  Dec    J-D D-N  Year
1902    11   21   31   41   51   61   71   81   91   12   13   14     41  41  1902
1903    12   22   32   42   52   62******************************  *********  1903

Divide by 100 to get degrees.
Example   --   annual mean :      40
"""


def test_a_station_file_with_units_flags_and_remarks(opened):
    data = opened(STATION)
    assert data.times("yyyy,mm") == ["1900-11", "1900-12", "1901-01", "1901-02"]
    assert data.numbers("tmax") == ["8.0", "-3.5", "7.5", "12.0"]
    assert data.numbers("sun") == [None, None, "50.5", "60.0"]


def test_a_remark_after_a_column_that_starts_empty(opened):
    lines = STATION.splitlines(keepends=True)
    assert opened("".join(lines[:5] + lines[5:6] * 500 + lines[-1:])).numbers("sun")[-1] == "60.0"


def test_padded_semicolons_with_a_code(opened):
    text = "ID;BEGINN;MO_N;eor\n   1;19540601;  -999;eor\n   1;19540701;  4.50;eor\n"
    data = opened(text, missing=("-999",))
    assert data.times("beginn") == ["1954-06", "1954-07"]
    assert data.numbers("mo_n") == [None, "4.50"]


def test_names_in_a_comment(opened):
    data = opened(COMMENTED)
    assert data.times("yyyymmdd") == ["1999-12-31", "2000-01-01"]
    assert data.numbers("rh") == ["-1", "33"]
    assert data.numbers("ev24") == [None, "1"]


def test_a_comment_that_names_only_some_columns(opened):
    data = opened(RAGGED_COMMENT, missing=("-99.99",))
    assert data.file.columns == ("1", "2", "decimal", "average", "trend", "#days")
    assert data.times("1,2") == ["1960-03", "1960-04"]
    assert data.numbers("average") == ["300.10", None]


def test_a_grid_as_it_stands(opened):
    data = opened(GRID)
    assert data.numbers("year") == ["1900", "1901", "1902", "1903"]
    assert data.numbers("jun") == ["-60", "60", "61", "62"]
    assert data.numbers("J-D") == ["-40", "40", "41", None]
    assert data.numbers("D-N") == [None, "38", "41", None]
    with pytest.raises(FileError, match="give --long"):
        data.numbers("value")


def test_a_grid_as_one_series(opened):
    data = opened(GRID, long=True)
    assert data.times("date") == [f"{y}-{m:02}" for y in range(1900, 1904) for m in range(1, 13)]
    assert data.numbers("value")[11:14] == ["-13", "10", "20"]
    assert data.numbers("value")[41:] == ["62"] + [None] * 6
    assert opened(GRID, long=True, where=("month=2",)).numbers("value") == ["-20", "20", "21", "22"]


def test_a_grid_without_a_header(opened):
    data = opened("1900 " + " ".join(f"{month}.5" for month in range(1, 13)), long=True)
    assert list(zip(data.times("date"), data.numbers("value"), strict=True))[11] == (
        "1900-12",
        "12.5",
    )


def test_only_a_grid_can_be_unrolled(opened):
    with pytest.raises(FileError, match="--long needs"):
        opened(STATION, long=True)
