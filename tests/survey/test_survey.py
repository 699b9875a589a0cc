"""A survey of a small library whose faults are known, and the checks behind each accusation."""

import json
import math
import os
import re
import shutil
from dataclasses import replace
from html import unescape

import mpmath
import pytest

from exactstats import catalog
from exactstats.cli import run
from exactstats.engines import Cell
from exactstats.errors import ExactstatsError
from exactstats.sampling.precisions import FLOAT64
from exactstats.survey import Entry, Score, confirmation, entry, scoring, summary, survey
from exactstats.survey.confirmation import Examiner, repeats
from exactstats.survey.reproducers import Outcome, reproducing
from exactstats.survey.zones import Zone
from exactstats.validate.functions.errors import Judge
from exactstats.validate.runners.replies import HUNG, Failure, read_reply, remarked
from exactstats.validate.targets import libraries

pytestmark = pytest.mark.skipif(os.name != "posix", reason="a survey needs Linux, macOS or WSL")
deep = pytest.mark.skipif(os.environ.get("EXACTSTATS_PROFILE") != "deep", reason="slow")

LIBRARY = """
import math

def expm1(x):
    if abs(x) < 1e-9:
        raise ValueError("<script>alert(1)</script> too small")
    return math.expm1(x) if x < 700 else math.exp(x)

def slow(x):
    while x > 2:
        pass
    return math.erf(x)
"""
TARGET = """
title = "<b>Mine</b> 1.0"
runner = "python"
[functions]
imports = "import math, surveyed"
[functions.calls]
"special.erf" = "math.erf({z}) * (1 + 3e-7)"
"norm.cdf" = "math.erfc(-{x} / 2**0.5) / 2 if {x} > -7 else 0.0"
"special.expm1" = "surveyed.expm1({x})"
"special.erfc" = "1 - surveyed.slow({x})"
"""
NAMES = ["special.erf", "norm.cdf", "special.expm1"]


@pytest.fixture(scope="module")
def target(tmp_path_factory):
    folder = tmp_path_factory.mktemp("library")
    (folder / "surveyed.py").write_text(LIBRARY)
    (folder / "mine.toml").write_text(TARGET)
    return str(folder / "mine.toml")


@pytest.fixture(scope="module")
def site(target, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    return survey(folder, NAMES, targets=target, cases=40), folder


def files(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_the_board_keeps_ordinary_from_extreme_and_silent_from_declared(site):
    marks = {e.function: [*map(summary.mark, e.scores.values())] for e in site[0].entries}
    assert marks == {"special.erf": ["6", "6"], "norm.cdf": ["✓", "0"], "special.expm1": ["✓", "†"]}


def test_what_is_published_is_true(site):
    erf = site[0].entries[0]
    for fault in (*erf.ordinary.faults, *erf.extreme.faults):
        z = float(fault.args["z"])
        assert float(fault.got) == math.erf(z) * (1 + 3e-7)
        assert float(fault.expected) == pytest.approx(float(mpmath.erf(z)), rel=1e-15, abs=0)


def test_the_site_is_whole_and_a_library_s_words_stay_text(site):
    board, folder = site
    pages = {name: text.decode() for name, text in files(folder).items() if name.endswith(".html")}
    links = re.findall(r'href="(cells/[^"#]+)', pages["index.html"])
    assert {"index.html", *links} == pages.keys()
    assert len(pages) == 4
    assert not any(re.search("<script|<b>Mine|https?:", text) for text in pages.values())
    (page,) = (text for name, text in pages.items() if "expm1" in name)
    report = unescape(page.partition("<pre>")[2])
    assert "<script>alert(1)</script> too small" in report
    assert board.entries[2].extreme.faults[0].reproduce in report
    data = json.loads((folder / "survey.json").read_text())
    assert tuple(map(Entry.from_dict, data["entries"])) == board.entries


def test_the_same_seed_gives_the_same_bytes_after_an_interruption(site, target, tmp_path, capsys):
    def interrupt(done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        survey(tmp_path, NAMES, targets=target, cases=40, progress=interrupt)
    (tmp_path / "cells").mkdir()
    (tmp_path / "cells" / "old-float64--t.sf.html").touch()
    words = ["survey", *NAMES, "--target", target, "--cases", "40", "--output", str(tmp_path)]
    assert run(words) == run([*words, "--resume", "--seed", "1"]) == 2
    assert run([*words, "--resume"]) == 1
    assert "resuming after 1 of 1" in capsys.readouterr().err
    assert files(tmp_path) == files(site[1])


@deep
def test_jobs_and_a_cluster_change_nothing(site, target, tmp_path):
    distributed = pytest.importorskip("distributed")
    survey(tmp_path / "jobs", NAMES, targets=target, cases=40, jobs=2)
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        address = cluster.scheduler_address
        survey(tmp_path / "dask", NAMES, targets=target, cases=40, scheduler=address)
    assert files(tmp_path / "jobs") == files(tmp_path / "dask") == files(site[1])


def test_a_case_with_no_answer_is_counted_and_is_no_fault(target, monkeypatch):
    monkeypatch.setattr(scoring, "_MOST_SILENCES", 1)
    (data,) = scoring.entries(target, "float64", ["special.erfc"], 30, 0, 0.3)
    score = Entry.from_dict(data).ordinary
    assert (score.unanswered, score.faults, summary.mark(score)) == (1, (), "?")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"functions": "t.sff"}, "t.sf"),
        ({"functions": "norm.mean"}, "no arguments"),
        ({"targets": "statsmodels"}, "only analyses"),
        ({"targets": "gls"}, "gsl"),
        ({"cases": 0}, "cases"),
        ({"cases": None}, "cases"),
        ({"jobs": 0}, "jobs"),
        ({}, "holds other files"),
    ],
)
def test_bad_requests_are_refused_before_any_work(tmp_path, options, message):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(ExactstatsError, match=message):
        survey(tmp_path / "new" if options else tmp_path, **options)
    assert files(tmp_path) == {"index.html": b"mine"}


def test_a_missing_target_is_left_out_unless_it_is_asked_for(monkeypatch):
    monkeypatch.setattr(libraries, "_version", lambda f: "1" if f["title"] == "JAX" else None)
    columns, _, missing = entry._columns([])
    assert (columns, "gsl" in missing) == ([("jax", "float64"), ("jax", "float32")], True)
    with pytest.raises(ExactstatsError, match="libgsl-dev"):
        entry._columns(["gsl"])


@pytest.fixture
def examiner(target):
    with libraries.library(target, "functions") as opened:
        routine = opened.function(function := catalog.lookup("special.erf"))
    judge = Judge(Zone(function, routine, FLOAT64, True), 1000, False)
    return Examiner(judge, routine, lambda text: Outcome(["0.8427"], 0))


def test_a_failure_that_passes_each_check_is_a_fault(examiner):
    fault = examiner.confirmed((1.0,), 0.8427)
    assert (fault.expected, fault.digits, fault.declared) == ("0.84270079294971486934", 6, None)


@pytest.mark.parametrize("check", ["differs", "unreached"])
def test_no_fault_without_mpmath(examiner, monkeypatch, check):
    monkeypatch.setattr(confirmation, "computed", lambda *_: Cell("0.842700792", check=check))
    assert examiner.confirmed((1.0,), 0.8427) is None


def test_no_fault_that_its_reproducer_does_not_show(examiner):
    assert examiner.confirmed((1.0,), 0.8428) is None


def test_no_fault_within_the_threshold(examiner):
    near = math.erf(1) + 1e-14
    assert replace(examiner, run=lambda _: Outcome([repr(near)], 0)).confirmed((1.0,), near) is None


@pytest.mark.parametrize("reply", [Failure("raised", "MemoryError: "), HUNG])
def test_no_fault_for_our_own_limits(examiner, reply):
    assert replace(examiner, run=pytest.fail).confirmed((1.0,), reply) is None


def test_a_warning_or_a_caveat_makes_a_fault_declared(examiner):
    warns = replace(examiner, run=lambda _: Outcome(["[1] 0.8427", "Warning message:", "lost"], 0))
    admits = replace(examiner, routine=replace(examiner.routine, caveat="only 1e-4"))
    assert warns.confirmed((1.0,), 0.8427).declared == "warning: lost"
    assert admits.confirmed((1.0,), 0.8427).declared == "only 1e-4"
    assert examiner.confirmed((1.0,), remarked(0.8427, "slow")).declared == "warning: slow"


@pytest.mark.parametrize(
    ("reply", "same", "other"),
    [
        (0.1, (["0.10000000000000001"], 0), (["0.10000000000000002"], 0)),
        (0.1, (["0.1"], 0), (["0.1"], 1)),
        (math.nan, (["-nan"], 0), ([], 0)),
        (Failure("raised", "error: no root"), (["what(): no root"], 134), (["cc: not found"], 127)),
        (Failure("died", "was killed"), ([], 139), (["does not compile"], 1)),
        (Failure("died", "was killed"), ([], -1), ([], None)),
    ],
)
def test_a_reproducer_must_do_the_same(reply, same, other):
    assert [repeats(Outcome(*each), reply, 0) for each in (same, other)] == [True, False]


def test_many_digits_are_compared_in_full():
    reply = read_reply("0." + "3" * 60, True)
    printed = ["0." + "3" * 50, "0." + "3" * 40]
    assert [repeats(Outcome([text], 0), reply, 50) for text in printed] == [True, False]


def test_an_unconfirmed_failure_is_neither_a_fault_nor_a_pass():
    assert [*map(summary.mark, (Score(tried=9, unconfirmed=1), Score()))] == ["?", "-"]


@pytest.mark.parametrize(
    ("name", "ordinary", "extreme"),
    [
        ("t.cdf", (-2.0, 5.0), (-2.0, 2000.0)),
        ("norm.cdf", (-5.5,), (-5.7,)),
        ("norm.ppf", (1e-8,), (1e-9,)),
        ("binom.cdf", (5, 5, 0.5), (50, 50, 0.5)),
        ("norm.ppf", (0.502,), (0.5001,)),
        ("special.erfc", (4.0,), (5.0,)),
        ("special.digamma", (-1.01,), (-1.000001,)),
    ],
)
def test_each_case_lies_in_one_zone(examiner, name, ordinary, extreme):
    zones = [Zone(catalog.lookup(name), examiner.routine, FLOAT64, o) for o in (True, False)]
    found = [[case in zone for zone in zones] for case in (ordinary, extreme)]
    assert found == [[True, False], [False, True]]


def test_python_reproducers_outlive_a_crash():
    with reproducing({"runner": "python"}, "") as reproduce:
        assert reproduce("import os; os.kill(os.getpid(), 9)").status == -1
        assert reproduce("import warnings; warnings.warn('a'); print(1)") == (
            ["1", "warning: a"],
            0,
        )


@deep
@pytest.mark.skipif(not shutil.which("jshell"), reason="needs a Java development kit")
def test_java_reproducers_share_one_shell():
    line = "printf '%s\\n' 'import java.util.*;' '{{ System.out.println({}); }}' | jshell -"
    with reproducing({"runner": "java"}, "") as reproduce:
        raised = Failure("raised", "error: java.lang.ArithmeticException: / by zero")
        assert repeats(reproduce(line.format("1 / 0")), raised, 0)
        assert reproduce(line.format("0.1 + 0.2")) == (["0.30000000000000004"], 0)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_compiled_reproducer_leaves_nothing_behind(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "echo 'int main(void) { return 3; }' | cc -x c - -o case && ./case"
    with reproducing({"runner": "c"}, "") as reproduce:
        assert (reproduce(text), files(tmp_path)) == (([], 3), {})
