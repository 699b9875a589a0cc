"""What a newcomer types: it is read as it was meant, or refused with the right way to write it."""

import pytest

WORMS = "paper:cochran_wireworms --y count"
HOTEL = "regress paper:thom_hotel --y kwh"
TOADS = "probit paper:bliss_toads --y positive --dose dose"


@pytest.mark.parametrize(
    ("start", "parts", "whole"),
    [
        (f"anova {WORMS}", "--factors row --factors=treatment", "--factors row,treatment"),
        (f"regress {WORMS}", "--x row --x column", "--x row,column"),
        (f"describe {WORMS}", "--by row --by column", "--by row,column"),
        ("describe paper:thom_hotel", "--y kwh --y degree_days", "--y kwh,degree_days"),
        (f"{TOADS} --trials n", "--ed 10%..90%:80%", "--ed 10,90"),
    ],
)
def test_two_spellings_of_a_list_agree(cli, start, parts, whole):
    expected = cli(f"{start} --numeric {whole}")
    assert expected.status == 0
    assert cli(f"{start} --numeric {parts}") == expected


def test_a_value_that_is_overruled_gets_a_note(cli):
    note = "exactstats: --digits takes one value, so only the last was used\n"
    assert cli("eval t.sf 1 1 --digits 5 --digits 3") == (0, "0.250\n", note)
    assert cli("eval t.sf 1 1 --digits 3 --digits 3") == (0, "0.250\n", "")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{HOTEL} --x degree_days --residuals --numeric", "as in --residuals FILE"),
        ("table t.isf df=1 q=0.1 --caption --digits=3", "as in --caption TEXT"),
        ("eval t.sf 1 1 --output", "as in --output FILE"),
        (f"anova {WORMS} --factors row column", "'column' is unexpected; write a list with commas"),
        (f"anova {WORMS} --factors row+column", "put commas between them"),
        (f"{HOTEL} --x log(degree_days)", "a formula needs --model"),
        (f"{HOTEL} --x degree_days,degree_days^2", "a formula needs --model"),
        (f"{HOTEL} --model kwh=a*degree_days --start a=1", "only what follows ="),
        (f"{HOTEL} --model e^(a*degree_days) --start a=1", "exp(...)"),
        (f"{HOTEL} --x degree_days --confidence 95%", "as a fraction, such as 0.95"),
        ("eval t.isf q=5% df=3", "as a fraction, such as 0.95\n"),
        ("describe paper:thom_hotel --y kwh --quantiles 0.1..0.9", "give a step"),
        ("table norm.cdf x=1, 2, 3", "has no spaces"),
        (TOADS, "(--trials)"),
        ("validate norm.sf --target Excel", "vectors --output scores.xlsx"),
        ("book appendix.html", "give --output"),
    ],
)
def test_a_slip_is_refused_with_advice(cli, line, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, err = cli(line)
    assert (status, out, [*tmp_path.iterdir()]) == (2, "", [])
    assert message in err


def test_check_tells_a_file_from_a_function(cli, tmp_path):
    (tmp_path / "t.csv").write_text("df,q,value\n1,0.05,6.314\n")
    assert "FUNCTION first" in cli("check", tmp_path / "t.csv", "t.isf").err


def test_text_that_looks_like_a_flag_can_be_attached(cli):
    assert cli("table t.isf df=1 q=0.1 --caption=--fold").out.startswith("--fold\n")


def test_a_function_is_found_by_its_test(cli):
    assert "studentized_range" in cli("list tukey").out
