from contextlib import suppress

from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from exactstats.reading import FileError

quick = settings(
    max_examples=250,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)

CELLS = st.sampled_from(
    [
        *("", "1", "2.5", "1,234", "1.234", "-999", "1e999999999", "0x1p-3", "inf", "5%", "7*"),
        *("NA", "---", "***", "x", "y", "m", "Total", "a b", '"', '"a,b"', "#", "# x", "²", "\0"),
        *("2024", "Jan", "2024-01-31", "01/02/03", "20240131", "1943-44", "12:30", "3 May 2024"),
    ]
)
TABLES = st.builds(
    lambda rows, mark: "\n".join(map(mark.join, rows)),
    st.lists(st.lists(CELLS, max_size=4), max_size=7),
    st.sampled_from([",", ";", "\t", " ", "   "]),
)
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "header": st.integers(0, 3),
        "decimal": st.sampled_from(".,"),
        "delimiter": st.sampled_from([",", "space", "gap", "none"]),
        "dates": st.sampled_from(["mdy", "ymd", "numbers"]),
        "missing": st.tuples(CELLS),
        "counts": st.just("2"),
    },
)


@quick
@example(content=",1\n\n,x\n1", options={})
@given(TABLES | st.text() | st.binary(), st.just({}) | OPTIONS)
def test_any_input_is_read_or_refused_before_the_first_row(opened, content, options):
    try:
        file = opened(content, **options).file
    except FileError:
        return
    requests = [{"times": ["1,2"]}]
    requests += [
        {kind: [i]} for kind in ("numbers", "times", "labels") for i in range(len(file.columns))
    ]
    for request in requests:
        rows = ()
        with suppress(FileError):
            rows = file.rows(**request)
        assert sum(1 for _ in rows) == len(rows)


NUMBERS = st.decimals(-90, 900, places=2) | st.integers(-90, 900)


@quick
@given(
    st.lists(
        st.tuples(st.sampled_from(["a", "B2", "Bern"]), NUMBERS, NUMBERS), min_size=2, max_size=6
    ),
    st.permutations(range(3)),
    st.sampled_from([(",", "."), (";", "."), (";", ","), ("\t", ","), (" ", "."), (" ", ",")]),
    st.sampled_from(
        ["", "Trial\n", "Trial 3, 1999\n\n", "# 1 2 3\n", "Run: 7\nDate: 2024-01-31\n"]
    ),
    st.sampled_from(["", "\n", "\nSource: the 1999 report\n", "# end\n"]),
)
def test_a_table_survives_any_dress(opened, rows, order, marks, top, bottom):
    delimiter, decimal = marks
    lines = [
        [str(row[i]).replace(".", decimal) for i in order] for row in [("site", "x", "y"), *rows]
    ]
    data = opened(top + "".join(delimiter.join(line) + "\n" for line in lines) + bottom)
    found = data.file.rows(labels=["site"], numbers=["x", "y"])
    assert [(*row.labels, *row.numbers) for row in found] == rows
