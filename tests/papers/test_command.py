import csv
import io
import json
import subprocess
import sys

import pytest

from exactstats import papers
from exactstats.reports.papers import write_papers


def written(comparison, **options):
    stream = io.StringIO()
    write_papers(comparison, stream, **options)
    return stream.getvalue()


@pytest.mark.parametrize("everything", [False, True])
def test_text_fits_80_columns_and_gives_every_reason(comparison, everything):
    text = written(comparison, everything=everything)
    assert max(map(len, text.splitlines())) < 80
    joined = " ".join(text.split())
    for figure in comparison.figures:
        if everything or figure.verdict == "differs":
            assert f" {figure.printed} {figure.recomputed} " in joined
            assert (figure.reason or "") in joined
    assert ("0.68377" in text) == everything
    assert "VW Cephei" in joined


def test_json_and_csv_hold_every_figure(comparison):
    figures = json.loads(written(comparison, format="json"))["figures"]
    assert list(figures[0]) == ["paper", "where", "printed", "recomputed", "verdict", "reason"]
    rows = list(csv.DictReader(io.StringIO(written(comparison, format="csv"))))
    assert rows == [figure | {"reason": figure["reason"] or ""} for figure in figures]
    assert len(rows) == len(comparison.figures)


@pytest.mark.parametrize(("suffix", "cell"), [("md", "| 0.78874 |"), ("tex", "5, 1\\%")])
def test_a_difference_is_not_a_failure(cli, tmp_path, suffix, cell):
    path = tmp_path / f"fisher.{suffix}"
    assert cli("papers fisher --output", path) == (0, "", "")
    assert cell in path.read_text()


def test_a_paper_with_no_data(cli):
    status, out, _ = cli("papers jurkevich --format json")
    assert (status, json.loads(out)["figures"]) == (0, [])
    assert "0.278387" in json.loads(out)["papers"][0]["not_reproduced"][0]


def test_the_data_are_listed_and_printed_as_shipped(cli):
    lines = cli("papers --data").out.splitlines()
    assert max(map(len, lines)) < 80
    assert [line.split()[0] for line in lines[1:-2]] == papers.datasets()
    assert sorted(papers.descriptions()) == papers.datasets()
    for name in papers.datasets():
        assert cli("papers --data", name).out == papers.dataset(name).read_text()
    rows = json.loads(cli("papers --data paper:thom_hotel --format json").out)["rows"]
    assert rows[0] == {"degree_days": "5", "kwh": "878"}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("blis", "bliss"),
        ("--data thom_hotle", "thom_hotel"),
        ("--data --all", "--all"),
        ("--format yaml", "format"),
        ("--output no/such/folder.txt", "folder"),
    ],
)
def test_bad_input(cli, words, cause):
    status, out, err = cli(f"papers {words}")
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert cause in err


def test_naming_a_data_set_loads_no_arithmetic():
    code = (
        "import sys, exactstats.papers as p; p.dataset('thom_hotel'); print('flint' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
