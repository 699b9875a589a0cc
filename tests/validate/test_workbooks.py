"""The workbook that scores itself, and `check` on what a spreadsheet has saved."""

import json
import os
import re
import shutil
import subprocess
import zipfile

import mpmath
import pytest
from openpyxl import load_workbook

from exactstats import reports
from exactstats.validate import check_workbook, workbook_cases

ANSWER, PROVED, DIGITS, VERDICT = "GHIK"


def written(path, functions, cases=6):
    reports.write_workbook_cases(workbook_cases(functions, cases=cases), path)
    return path


def answered(path, answer, **cells):
    """Stand in for a spreadsheet whose answer is a function of the proved value."""
    book = load_workbook(path)
    sheet = book["Proved cases"]
    for row in range(2, sheet.max_row + 1):
        sheet[f"{ANSWER}{row}"] = answer(sheet[f"{PROVED}{row}"].value)
        sheet[f"{VERDICT}{row}"] = "right"
    for place, value in cells.items():
        sheet[place] = value
    book.save(path)
    return path


def test_cases_suit_a_spreadsheet():
    cases = [*workbook_cases("t, beta.pdf, binom.ppf, special.kv", cases=15)]
    assert len(cases) == 7 * 15
    for case in cases:
        assert 1e-300 <= abs(case.expected) <= 1e300
        assert 3 < case.needed <= 12.6
        assert all(float(f"{v:.15g}") == v for v in case.args.values())
        assert all(case.args.get(name, 0) % 1 == 0 for name in ("df", "n", "v"))
        assert 0 < case.args.get("q", 0.5) < 1
        assert case.function != "beta.pdf" or 0 < case.args["x"] < 1


def test_values_and_needs_agree_with_mpmath():
    with mpmath.workdps(60):
        for case in workbook_cases("norm.cdf", cases=30):
            x = mpmath.mpf(min(case.args["x"], 100))
            assert case.expected == float(mpmath.ncdf(x))
            condition = max(1, abs(x) * mpmath.npdf(x) / mpmath.ncdf(x))
            assert 0 <= -mpmath.log10(1000 * condition / 2**52) - case.needed < 0.1


def test_a_count_beside_a_step_is_left_out():
    from scipy.stats import binom

    for case in workbook_cases("binom.ppf", cases=40):
        q, n, p = case.args.values()
        assert binom.cdf(case.expected, n, p) != q


def test_the_file_has_prefixes_and_every_digit(tmp_path):
    functions = "norm.cdf, special.gamma, special.erfc, special.gammaln, t.sf, special.kv"
    path = written(tmp_path / "a.xlsx", functions, 1)
    sheet = load_workbook(path)["Proved cases"]
    assert [cell.value for cell in sheet[ANSWER][1:]] == [
        "=_xlfn.NORM.DIST(C2,0,1,TRUE)",
        "=_xlfn.GAMMA(C3)",
        "=ERFC(C4)",
        "=_xlfn.GAMMALN.PRECISE(C5)",
        "=_xlfn.T.DIST.RT(C6,D6)",
        "=BESSELK(D7,C7)",
    ]
    assert sheet[f"{PROVED}6"].value == 0.29540060402699453


def test_a_workbook_that_was_never_calculated_accuses_nothing(cli, tmp_path):
    path = written(tmp_path / "a.xlsx", "t.sf")
    zeros = tmp_path / "zeros.xlsx"
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(zeros, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", old.read(name)))
    assert load_workbook(zeros, data_only=True)["Proved cases"][f"{ANSWER}2"].value == 0
    for file in (path, zeros):
        status, out, err = cli("check", file)
        assert (status, out) == (2, "")
        assert "has not been calculated" in err


@pytest.mark.parametrize(("error", "status"), [(0, 0), (2e-13, 0), (1e-3, 1)])
def test_answers_are_judged_afresh(cli, tmp_path, error, status):
    path = answered(written(tmp_path / "a.xlsx", "t.sf"), lambda proved: proved * (1 + error))
    outcome = cli("check", path)
    assert outcome.status == status
    assert f"6 answers checked, {6 if status else 'none'} wrong" in outcome.out


def test_rounding_on_saving_fails_no_answer(tmp_path):
    path = written(tmp_path / "a.xlsx", "t.sf", 1)
    for excess, verdict in ((3e-15, "right"), (1e-14, "wrong")):
        answered(path, lambda proved, excess=excess: proved * (1 + 10**-12.6 + excess))
        assert check_workbook(path).answers[0].verdict == verdict


def test_errors_and_altered_rows_are_not_called_wrong(cli, tmp_path):
    path = written(tmp_path / "a.xlsx", "t.sf, t.cdf", 3)
    answered(path, float, G2="#NUM!", G3="#NAME?", C4=0.125, A5="t.what", D6="three")
    status, out, _ = cli("check --format json", path)
    verdicts = [answer["verdict"] for answer in json.loads(out)["answers"]]
    assert (status, verdicts) == (2, ["error", "absent", *["changed"] * 3, "right"])
    assert len(cli("check t.sf --format csv", path).out.splitlines()) == 4
    assert len(check_workbook(path).to_frame()) == 6


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("vectors t.sf --format xlsx", "needs an output file"),
        ("vectors", "give a FUNCTION"),
        ("vectors norm.sf --output OUT", "can have norm.pdf, norm.cdf, norm.ppf"),
        ("vectors anova --output OUT", "Excel has no function"),
        ("vectors t.sf --range a=1..2 --output OUT", "has the argument 'a'"),
        ("vectors norm.cdf --range x=-90..-80 --output OUT", "that a cell can hold"),
        ("vectors --cases 9999 --output OUT", "limited to 100,000"),
        ("check t.sf", "give a FUNCTION and a FILE"),
        ("check README.md", "an xlsx workbook from"),
    ],
)
def test_refusals(cli, tmp_path, line, message):
    status, _, err = cli(line.replace("OUT", str(tmp_path / "a.xlsx")))
    assert status == 2
    assert message in err
    assert not [*tmp_path.iterdir()]


def test_a_stored_workbook_still_opens(data):
    """LibreOffice 7.4 saved it. Its EXPON.DIST is 1 - exp(-x), which is 0 for a small x."""
    card = check_workbook(data / "stored" / "scores.xlsx")
    assert card.by_function()["norm.cdf"].counts() == {"right": 12}
    wrong = [answer for answer in card.answers if answer.verdict == "wrong"]
    assert wrong
    assert all(a.function == "expon.cdf" and a.expected < 1e-3 for a in wrong)


@pytest.mark.filterwarnings("ignore:Workbook contains no default style")
@pytest.mark.parametrize("program", ["ssconvert", "soffice"])
def test_a_spreadsheet_scores_itself_as_check_does(tmp_path, program):
    is_deep = os.environ.get("EXACTSTATS_PROFILE") == "deep"
    if not shutil.which(program) or (program == "soffice" and not is_deep):
        pytest.skip(f"needs {program}, and for LibreOffice the deep profile")
    path = written(tmp_path / "a.xlsx", None if is_deep else "expon, t.sf, binom, special.kv", 12)
    saved = tmp_path / "saved" / "a.xlsx"
    saved.parent.mkdir()
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    office = [profile, "--headless", "--convert-to", "xlsx", "--outdir", saved.parent, path]
    words = office if program == "soffice" else ["--recalc", path, saved]
    subprocess.run([program, *words], check=True, capture_output=True, timeout=150)
    card, book = check_workbook(saved), load_workbook(saved, data_only=True)
    for answer in card.answers:
        digits, verdict = (
            book["Proved cases"][f"{c}{answer.row}"].value for c in (DIGITS, VERDICT)
        )
        assert verdict == answer.verdict
        assert answer.digits is None or abs(min(digits, 13) - min(answer.digits, 13)) < 0.11
    parts = {"all": card} | card.by_function()
    summary = {row[0]: row[2:] for row in book["Summary"].iter_rows(values_only=True)}
    for name, part in parts.items():
        counts = [part.counts()[verdict] for verdict in ("right", "wrong", "error", "absent")]
        assert [*summary[name][:5]] == [len(part.answers), *counts]
        if digits := [answer.digits for answer in part.answers if answer.digits is not None]:
            assert abs(min(summary[name][5], 13) - min(*digits, 13)) < 0.11
            # A wrong convention would show at the first case, which is an everyday one.
            assert part.answers[0].digits > 6
