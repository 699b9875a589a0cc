import pytest

from exactstats.reading import FileError, ReadOptions

PLOTS = "Site,Sea Level,n,N\nBern,1.0,2,7\nOslo,2.5,0,8\nbern,NA,1,9\n"


def test_a_column_goes_by_name_or_number(opened):
    file = opened(PLOTS).file
    names = ["site", " sea_level", "SeaLevel", "2", "n", "N", "5", "0", "", "depth"]
    assert list(map(file.find, names)) == [0, 1, 1, 1, 2, 3, None, None, None, None]
    assert next(iter(file.rows(numbers=[file.index("N")]))).numbers == (7,)


def test_a_wrong_name_gets_a_suggestion(opened):
    with pytest.raises(FileError, match="did you mean 'Sea Level'"):
        opened(PLOTS).file.index("sealevle")


def test_a_name_used_twice_is_refused_unless_the_columns_agree(opened):
    assert opened("y,x,y\n1,2,1\n3,4,3\n").file.index("y") == 0
    with pytest.raises(FileError, match="give 1 or 3"):
        opened("y,x,y\n1,2,1\n3,4,5\n").file.index("y")


def test_a_name_that_is_a_number_comes_first(opened):
    data = opened("df,1,2\n5,6.6,5.8\n")
    assert data.numbers("2") == ["5.8"]
    assert data.noted("name of column 3")


def test_labels_stay_text(opened):
    data = opened("g,y\n007,1\nNA,2\n,3\ne\u0301,4\n=1+1,5\n")
    assert data.labels("g") == ["007", "NA", None, "é", "=1+1"]
    assert data.noted("'NA' as a label")


def test_labels_that_differ_only_in_case_are_noted(opened):
    data = opened(PLOTS)
    assert data.labels("site") == ["Bern", "Oslo", "bern"]
    assert data.noted("'Bern' and 'bern'")


@pytest.mark.parametrize(
    ("where", "selected"),
    [
        (("site=BERN",), ["7", "9"]),
        (("sea level = 1",), ["7"]),
        (("n=2", "n=0"), ["7", "8"]),
        (("site=bern", "n=1"), ["9"]),
    ],
)
def test_where_selects_rows(opened, where, selected):
    assert opened(PLOTS, where=where).numbers("N") == selected


def test_where_passes_over_faults_in_other_rows(opened):
    assert opened("g,y\na,1\nb,oops\na,2\n", where=("g=a",)).numbers("y") == ["1", "2"]


def test_where_must_select_something(opened):
    with pytest.raises(FileError, match="no row has 'site=Rome'"):
        opened(PLOTS, where=("site=Rome",)).numbers("n")


def test_counts_repeat_rows(opened):
    rows = opened(PLOTS, counts="n").file.rows(numbers=["N"])
    assert [row.numbers[0] for row in rows] == [7, 7, 9]
    assert len(rows) == 3


@pytest.mark.parametrize("count", ["-1", "1.5", "NA", "inf", "1e999999", "10000000"])
def test_a_bad_count_is_named(opened, count):
    with pytest.raises(FileError, match="line 3, column n"):
        opened(f"y,n\n5,1\n6,{count}\n", counts="n").numbers("y")


@pytest.mark.parametrize(
    "options",
    [{"skip": -1}, {"where": ("x",)}, {"decimal": ";"}, {"delimiter": "tabs"}, {"dates": "dym"}],
)
def test_a_bad_option_names_its_flag(options):
    with pytest.raises(FileError, match=f"--{next(iter(options))}"):
        ReadOptions(**options)


def test_labels_that_are_one_number_are_noted(opened):
    data = opened("block,y\n1,5\n2,6\n1.0,7\n")
    assert data.labels("block") == ["1", "2", "1.0"]
    assert data.noted("'1' and '1.0' are different labels")


@pytest.mark.parametrize("space", ["\t", "\n", "   ", "\xa0"])
def test_labels_that_differ_in_their_spaces_are_one_and_noted(opened, space):
    data = opened(f'g,y\nlow dose,1\n"low{space}dose",2\nnone,3\n')
    assert data.labels("g") == ["low dose", "low dose", "none"]
    assert data.noted("were read as one label")


def test_one_pair_of_like_labels_hides_no_other(opened):
    data = opened('g,y\na,1\nA,2\ncontrol,3\n"con\ttrol",4\nbc,5\nb\u200bc,6\nd,7\nD,8\n')
    assert len(set(data.labels("g"))) == 8
    assert all(map(data.noted, ["'control' and 'con trol'", "'bc' and", "1 more"]))
