import pytest

from exactstats.reading import FileError

ROWS = "1901,1.50\n1902,-2.25\n1903,30\n"
CLEAN = "year,temp\n" + ROWS


def assert_clean(data):
    assert data.numbers("year") == ["1901", "1902", "1903"]
    assert data.numbers("temp") == ["1.50", "-2.25", "30"]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        *(CLEAN.replace(",", mark) for mark in (";", "\t", " ", "   ", "|", ", ", " ; ")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\n"),
        CLEAN.rstrip(),
        "\n\n" + CLEAN + ",\n\n\x1a",
        " YEAR , Temp (°C)\n" + ROWS,
        "year,temp\n" + ROWS.replace("\n", ",\n"),
        "sep=,\n" + CLEAN,
        '"year","temp"\n"1901", "1.50"\n"1902" ,"-2.25"\n"1903","30"\n',
        "| year | temp |\n|---|---:|\n| 1901 | 1.50 |\n| 1902 | -2.25 |\n| 1903 | 30 |\n",
    ],
)
def test_a_clean_table_gives_no_notes(opened, text):
    data = opened(text)
    assert_clean(data)
    assert data.notes == []


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Oxford, 1901 to 1903, yearly\n\n" + CLEAN, "line 1 above"),
        ("Station,260\nHeight,2\n\n" + CLEAN, "lines 1-2 above"),
        ("# a remark\n" * 600 + CLEAN, "lines 1-600 above"),
        (",Air\n" + CLEAN, "line 1 above"),
        ("year,temp\n,degC\n" + ROWS, "line 2 as units"),
        ("year,temp\n[a],[K]\n" + ROWS, "line 2 as units"),
        ("year,temp\n-,-\n" + ROWS, "line 2 as units"),
        ("year,temp\n,-\n" + ROWS, "line 2 as units"),
        ("year temp\n---- ----\n" + ROWS.replace(",", " "), "a rule on line 2"),
        ("# about\n# year,temp\n#\n" + ROWS, "comment on line 2"),
        ("% year temp\n% yr K\n" + ROWS.replace(",", " "), "comment on line 1"),
        (CLEAN.replace("1902", "\n \n1902"), "blank rows on lines 3-4"),
        (CLEAN.replace("1902", "#1,5\n1902"), "comments on line 3"),
        (CLEAN.replace("1902", "Year,Temp\n1902"), "header repeated on line 3"),
        (CLEAN + "Total,29.25\n", "line 5 as a summary"),
        (CLEAN + "\nSource: NOAA, 2020\nAll rights reserved\n", "lines 6-7 below"),
        (CLEAN.replace(",", ";").replace(".", ","), "commas in numbers"),
        (CLEAN.replace(",", " ").replace(".", ","), "commas in numbers"),
        ('"year" "temp"\n"1" 1901 1.50\n"2" 1902 -2.25\n"3" 1903 30\n', "by their position"),
        (
            "year,temp,remark\n1901,1.50\n1902,-2.25\n1903,30,hot\n",
            "lacking at the end of lines 2-3",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_skipped_or_assumed_is_noted_once(opened, text, note):
    data = opened(text)
    assert_clean(data)
    assert sum(note in given for given in data.notes) == 1


def test_without_a_header_columns_go_by_number(opened):
    data = opened(ROWS)
    assert data.numbers("2") == ["1.50", "-2.25", "30"]
    assert data.noted("no header")
    assert opened(ROWS, header=0).notes == []


def test_a_header_may_hold_numbers(opened):
    text = "n,0.05,0.01\n5,.68,.79\n6,.62,.72\n"
    assert opened(text).numbers("0.01") == ["0.79", "0.72"]
    assert opened(text, header=0).numbers("3") == ["0.01", "0.79", "0.72"]
    assert opened("site,2019,2020\na,1,2\n", header=1).numbers("2020") == ["2"]


def test_units_that_look_like_names_are_settled_by_the_flag(opened):
    text = "year,temp\nanno,Réaumur\n" + ROWS
    with pytest.raises(FileError, match="give --header 1"):
        opened(text).numbers("temp")
    assert_clean(opened(text, header=1))


@pytest.mark.parametrize(
    "text",
    ["y\nabout 4\n1\n2\n", "y\n#DIV/0!\n1\n2\n", "y\n1.2x\n1\n2\n", "g,y\na,oops\na,1\nb,2\n"],
)
@pytest.mark.parametrize("header", [None, 1])
def test_a_faulty_first_row_is_not_taken_for_names_or_units(opened, text, header):
    with pytest.raises(FileError, match="line 2, column y"):
        opened(text, header=header).numbers("y")


def test_a_faulty_last_row_is_not_taken_for_a_footer(opened):
    with pytest.raises(FileError, match="line 4, column y"):
        opened("g,y\na,1\nb,2\nc,oops\n").numbers("y")


def test_decimal_commas_are_not_taken_for_the_delimiter(opened):
    data = opened("site x y\na -67,06 719,22\nb 437,15 754,35\n")
    assert data.numbers("x") == ["-67.06", "437.15"]


def test_one_column_with_commas_is_ambiguous(opened):
    text = "y\n1,5\n2,25\n"
    with pytest.raises(FileError, match="--decimal , or --delimiter comma"):
        opened(text)
    assert opened(text, decimal=",").numbers("y") == ["1.5", "2.25"]
    assert opened(text, delimiter="comma").numbers("2") == ["5", "25"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n1,5,2,5\n3,5,4,5\n", "line 2 has 4 cells but the header on line 1 has 2"),
        ("x,y\n1,2\n3,4,5\n6,7\n", "line 3 has 3 cells"),
        ("x y z\n1 2 3\n40 6\n7 8 9\n", "line 3 has 2 cells"),
        ("x y\n1 2\n1 234 5\n7 8\n", "line 3 has 3 cells"),
    ],
)
def test_cells_are_never_shifted(opened, text, message):
    with pytest.raises(FileError, match=message):
        opened(text).numbers("y")


def test_aligned_text_may_leave_cells_blank(opened):
    data = opened("x   y   z\n1   2   3\n4       6\n7       9  rough\n1   2   3\n")
    assert data.numbers("y") == ["2", None, None, "2"]
    assert data.numbers("z") == ["3", "6", "9", "3"]


def test_labels_in_aligned_text_may_hold_spaces(opened):
    places = ["New York", "Bern", "Los Angeles", "Oslo", "Rome"]
    text = "place       mean temp\n" + "".join(f"{p:11} {i}\n" for i, p in enumerate(places))
    assert opened(text).labels("place") == places
    assert opened(text).numbers("mean temp") == list("01234")


def test_two_tables_must_be_read_apart(opened):
    text = CLEAN + "\nday,rain\n1,5\n"
    with pytest.raises(FileError, match="--last-line 5 or --skip 5"):
        opened(text).numbers("temp")
    assert_clean(opened(text, last_line=5))
    assert opened(text, skip=5).numbers("rain") == ["5"]


def test_a_summary_row_can_be_kept(opened):
    text = "g,y\na,1\nTotal,2\n"
    assert opened(text).numbers("y") == ["1"]
    assert opened(text, last_line=3).numbers("y") == ["1", "2"]
    assert opened(text + "b,3\n").numbers("y") == ["1", "2", "3"]


def test_a_label_that_starts_like_a_comment_needs_the_flag(opened):
    text = "plot,y\na,1\n#2,4\n"
    with pytest.raises(FileError, match="--comment none"):
        opened(text).numbers("y")
    assert opened(text, comment="none").numbers("y") == ["1", "4"]
    assert opened(text, comment="#").numbers("y") == ["1"]


def test_quoted_cells_keep_later_line_numbers_right(opened):
    text = 'g,y\n"a, ""b""\nc",1\n5" pipe,2\n"open,3\nd,4\n'
    rows = opened(text).file.rows(labels=["g"])
    assert [(row.line, *row.labels) for row in rows] == [
        (2, 'a, "b" c'),
        (4, '5" pipe'),
        (5, '"open'),
        (6, "d"),
    ]


def test_a_table_may_hold_no_numbers(opened):
    assert opened("toss,hand\nH,left\nT,right\n").labels("toss") == ["H", "T"]
