import csv
import json

import pytest
from scipy import stats

TOADS = "probit paper:bliss_toads --y positive --trials n --dose dose --time month --period 12"
# Bliss's Table 11, from November 1951. He stopped after one step of the iteration.
PRINTED = """1.272 1.358 1.404 1.452 1.464 1.502 1.536 1.420 1.405 1.353 1.304 1.322
    1.288 1.325 1.471 1.420 1.552 1.471 1.520 1.437 1.439 1.388 1.356 1.339"""
LOTS = "drug,dose,n,dead\n$a,1,10,1\n$a,2,10,5\n$a,4,10,8\n=b,1,10,0\n=b,2,10,2\n=b,4,10,7\n"
PLAIN = "probit --y dead --dose dose --group drug"


@pytest.fixture
def lots(tmp_path):
    (tmp_path / "lots.csv").write_text(LOTS)
    return tmp_path / "lots.csv"


def test_the_toads_against_the_paper(cli, tmp_path):
    result = json.loads(cli(f"{TOADS} --group year --format json --plot", tmp_path / "a.png").out)
    assert (result["origin"], result["unit"]) == ("Nov", "month")
    assert result["lines"][13]["group"] == "1952-53 Dec"
    logs = [float(line["log_ed50"]) for line in result["lines"]]
    assert logs == pytest.approx([*map(float, PRINTED.split())], abs=0.0043)
    curve = [float(result["curve"][name]) for name in ("mean", "cosine", "sine")]
    assert curve == pytest.approx([1.4083, -0.08987, 0.04462], abs=0.0005)
    assert (round(float(result["curve"]["chi_squared"]), 2), result["curve"]["df"]) == (13.31, 21)
    # R's glm gives Pearson's 28.409 on 71 df. On 92 df the tail is a sum of 46 Poisson terms.
    total = result["total"]
    assert (float(total["chi_squared"]), total["df"]) == (pytest.approx(41.72, abs=0.005), 92)
    tail = stats.poisson.cdf(45, float(total["chi_squared"]) / 2)
    assert float(total["p_value"]) == pytest.approx(tail, abs=1e-8)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("group", "first", "count"), [("", "Nov", 12), ("--group year,month", "1951-52 Nov", 24)]
)
def test_a_time_is_named_in_a_label_only_where_it_is_needed(cli, group, first, count):
    rows = list(csv.DictReader(cli(f"{TOADS} {group} --numeric --format csv").out.splitlines()))
    assert (rows[0]["group"], len(rows)) == (first, count)


def test_trials_is_a_column_or_a_number(cli, lots):
    named, constant = (cli(f"{PLAIN} --full --trials {n}", lots).out for n in ("n", 10))
    assert named == constant
    assert max(map(len, named.splitlines())) < 80
    assert "took --trials 3 as the number in each row" in cli(f"{PLAIN} --trials 3", lots).err
    lots.write_text("1,10,2\n2,10,5\n4,20,16\n")
    _, out, err = cli("probit --y 3 --dose 1 --trials 2 --format json", lots)
    assert [lot["trials"] for lot in json.loads(out)["lots"]] == [10, 10, 20]
    assert "took --trials 2 as a column" in err


@pytest.mark.parametrize("format", ["text", "csv", "markdown", "latex", "json"])
def test_separation_is_an_answer(cli, lots, format):
    lots.write_text("drug,dose,dead\n$a,1,0\n$a,2,0\n$a,2,1\n$a,4,1\n")
    plot = ["--plot", lots.with_suffix(".svg")] * (format == "text")
    status, out, _ = cli(f"{PLAIN} --format {format}", lots, *plot)
    assert (status, "quasi" in out) == (0, True)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("$a,2,10,5", "$a,2,10,15", "line 3, column dead: y must be at most trials"),
        ("=b,1,", "=b,-1,", "line 5: dose must be"),
        ("4,10,7", "4,10,seven", "line 7"),
    ],
)
def test_refusals_name_the_line(cli, lots, old, new, message):
    lots.write_text(LOTS.replace(old, new))
    status, out, err = cli(f"{PLAIN} --trials n", lots)
    assert (status, out) == (2, "")
    assert message in err


def test_a_period_may_have_its_unit(cli):
    line = f"{TOADS} --numeric"
    assert cli(line.replace("--period 12", "--period year")).out == cli(line).out != ""
