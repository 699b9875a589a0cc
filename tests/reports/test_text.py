"""Wide tables fit a terminal, and stay whole in a pipe or a file."""

import sys

import pytest

from exactstats.reports.sheets import Sheet
from exactstats.reports.text import Text


def test_a_wide_table_is_cut_into_parts_that_repeat_its_keys():
    sheet = Sheet(["n", "first", "second", "third"], lambda: [["1", "0.5", "10.25", "3"]])
    assert list(Text([sheet]).within(23)) == list(Text([sheet]))
    assert list(Text([sheet]).within(22)) == [
        "n  first  second",
        "1  0.5    10.25",
        "",
        "n  third",
        "1  3",
    ]


def test_a_long_label_takes_a_line_of_its_own():
    rows = [["short", "1"], ["a label that is much too long", "20"]]
    assert list(Text([Sheet(["name", "value"], lambda: rows)]).within(25)) == [
        "name                value",
        "short                1",
        "a label that is much too long",
        "                    20",
    ]


@pytest.mark.parametrize(
    "line",
    [
        "table f.isf dfd=1..3 dfn=1..9 q=0.05 --digits 12",
        "regress paper:thom_hotel --y kwh --x degree_days --compare --digits 20",
    ],
)
def test_only_a_terminal_gets_parts(cli, monkeypatch, line):
    monkeypatch.setenv("COLUMNS", "80")
    piped = cli(line).out
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    shown = cli(line).out
    assert max(map(len, shown.splitlines())) <= 80 < max(map(len, piped.splitlines()))
    assert set(shown.split()) == set(piped.split())


def test_counts_are_not_said_to_have_digits(cli):
    assert cli("table binom.ppf q=0.5 n=3,4 p=0.5").out.startswith("binom.ppf at q=0.5, p=0.5\n")
    assert "to 30 digits" in cli("table binom.ppf q=0.5 n=3,4 p=0.5 loc=1/3").out


def test_a_suffix_suggests_its_format(cli):
    assert "did you mean latex?" in cli("table t.isf df=1 q=0.05 --format tex").err


def test_latex_sets_infinity(cli):
    page = cli("table f.isf dfd=1,inf dfn=1,inf q=0.05 --decimals 2 --format latex").out
    assert r"$1$ & $\infty$ \\" in page
    assert r"$\infty$ & $3.84$ & $1.00$" in page


@pytest.mark.parametrize("format", ["text", "latex"])
def test_each_part_of_a_split_table_keeps_its_levels(cli, data, monkeypatch, format):
    monkeypatch.setenv("COLUMNS", "60")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    out = cli(
        f"anova --y yield --factors 1 --format {format}", data / "awkward/long_labels.csv"
    ).out
    for value, count in (("1293.4333", 1), ("42.542201", 3)):
        rows = [line for line in out.splitlines() if value in line]
        assert len(rows) == count
        assert "Control (no fertiliser)" in rows[0]
