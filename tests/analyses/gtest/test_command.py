import csv
import json

import pytest

SERIES = "month,$\\x$\n" + "".join(
    f"2020-{month:02},{y}\n" for month, y in enumerate(["NA", 7, 7, 10, 13, 13, 10, "NA"], start=1)
)


@pytest.fixture
def series(tmp_path):
    (tmp_path / "series.csv").write_text(SERIES)
    return tmp_path / "series.csv"


def test_sunspots(cli, reference):
    line = "gtest --y sunspots --digits 20 --format json"
    result = json.loads(cli(line, reference / "series" / "sunspots_yearly.csv").out)
    assert (result["g"], result["p_value"]) == (
        "0.25050042819344269460",
        "1.7810295659544400692e-16",
    )


def test_exact_figures_are_strings_and_floats_numbers(cli, series):
    proved, fast = (
        json.loads(cli(f"gtest --y 2 --time month --format json {flag}", series).out)
        for flag in ("", "--numeric")
    )
    assert proved.keys() == fast.keys()
    assert (proved["period"], proved["unit"], proved["g"]) == ("6", "month", "1")
    assert (fast["period"], fast["semi_amplitude"]) == (6, pytest.approx(12**0.5))


def test_text_csv_and_comparison(cli, series):
    _, out, err = cli("gtest --y 2 --time 1 --variance 9 --compare", series)
    assert "left out 2 missing values at the ends" in err
    rows = {line.split()[0]: line.split()[-1] for line in out.splitlines() if line}
    assert rows["Walker's"] == "0.25235493"  # 1 - (1 - exp(-36 / 18))²
    assert int(rows["known_variance.walker_p_value"]) >= 14
    table = list(csv.DictReader(cli("gtest --y 2 --format csv", series).out.splitlines()))
    assert [(row["share"], row["p_value"]) for row in table] == [("1", "0"), ("0", "")]
    table = csv.DictReader(cli("gtest --y 2 --harmonic 2 --format csv", series).out.splitlines())
    assert [(row["p_value"], row["chosen_p_value"]) for row in table] == [("0", ""), ("", "1")]


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_plot_takes_the_name_as_text(cli, series, suffix, start):
    path = series.with_suffix(f".{suffix}")
    assert cli("gtest --y 2 --plot", path, series).status == 0
    assert path.read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("03,7", "03,", "line 4, column $\\x$: a gap"),
        ("2020-03,7\n", "", "gap between 2020-02 (line 3) and 2020-04 (line 4)"),
        ("2020-03", "2020-02", "occurs twice"),
        ("03,7", "03,seven", "line 4"),
    ],
)
def test_refusals_name_the_line(cli, series, old, new, message):
    series.write_text(SERIES.replace(old, new))
    status, out, err = cli("gtest --y 2 --time month", series)
    assert (status, out) == (2, "")
    assert message in err
