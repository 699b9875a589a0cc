"""Books of tables, and the standard appendix."""

import itertools
import os
import re
import shutil
import subprocess
import tomllib
from decimal import Decimal
from fractions import Fraction

import pytest
from scipy import stats

from exactstats.errors import ExactstatsError
from exactstats.reports import write_book
from exactstats.tables import book, table
from exactstats.tables.books import STANDARD

SMALL = r"""
title = "Notes & <tables>"
preface = "First.\n\nSecond, at 5% of $x_1$."

[[table]]
part = "Tests"
caption = "t \\input{x} <script>"
function = "t.isf"
grid = { df = "1..12,inf", q = [0.05, 0.025] }
decimals = 3
rounding = "up"
example = { df = 10, q = "2.5%" }
reading = "For {df + 1} values, the limit is {value}/√{df + 1} = {value/sqrt(df + 1):2} {{s}}."

[[table]]
function = "norm.cdf"
grid = { x = "1.9..1.99:0.01" }
fold = true
decimals = 4
example = { x = 1.96 }

[[table]]
function = "binom.ppf(0.05, n, p) - 1"
grid = { n = "2..7", p = "0.5,0.6" }
decimals = 0
dash = -1
"""


@pytest.fixture
def small(tmp_path):
    (tmp_path / "book.toml").write_text(SMALL)
    return tmp_path / "book.toml"


def test_contents_definitions_and_examples(cli, small, tmp_path):
    status, _, err = cli("book", small, "--output", tmp_path / "b.html")
    page = (tmp_path / "b.html").read_text()
    text = " ".join(re.sub("<[^>]*>", "", page).split())
    assert (status, err.count("finished table"), "<script" in page) == (0, 3, False)
    assert re.findall('href="#(table.*?)"', page) == re.findall('id="(table.*?)"', page) != []
    assert "The row ν = 10 and the column α = 0.025 give 2.229." in text  # 2.22814, rounded up
    assert "For 11 values, the limit is 2.229/√11 = 0.67 {s}." in text
    assert "For z = 1.96, the row 1.9 and the column 0.06 give 0.9750." in text
    assert "The lower tail" in text
    assert re.findall('"row">([2-7])<', page.partition('id="table-3"')[2]) == [*"4567"]


@pytest.mark.parametrize("name", ["b.html", "b.tex"])
def test_each_table_of_a_book_can_be_checked(cli, small, tmp_path, name):
    cli("book", small, "--output", tmp_path / name)
    assert "26 entries checked, none" in cli("check t.isf --sheet 1", tmp_path / name).out
    assert "10 entries checked, none" in cli("check norm.cdf --sheet 2", tmp_path / name).out
    assert "choose one with --sheet" in cli("check t.isf", tmp_path / name).err


@pytest.mark.parametrize(("stop", "jobs"), [(5, 1), (26, 1), (30, 2)])
def test_an_interrupted_book_resumes(small, tmp_path, stop, jobs):
    def interrupt(done, total):
        if done == stop:
            raise KeyboardInterrupt

    write_book(book(small), tmp_path / "whole.html")
    with pytest.raises(KeyboardInterrupt):
        write_book(book(small), tmp_path / "b.html", progress=interrupt)
    other = tomllib.loads(SMALL.replace("1..12", "2..13"), parse_float=Decimal)
    with pytest.raises(ExactstatsError, match="different request"):
        write_book(book(other), tmp_path / "b.html", resume=True)
    notes = []
    write_book(book(small), tmp_path / "b.html", resume=True, jobs=jobs, notify=notes.append)
    assert notes[0] == f"resuming after {stop} of 48 cells"
    assert (tmp_path / "b.html").read_text() == (tmp_path / "whole.html").read_text()
    assert not (tmp_path / "b.html.partial").exists()


def compiled(folder):
    command = [
        "pdflatex",
        "-halt-on-error",
        "-interaction=nonstopmode",
        "-no-shell-escape",
        "b.tex",
    ]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
    return done.stdout


needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


@needs_latex
def test_the_latex_compiles(small, tmp_path):
    write_book(book(small), tmp_path / "b.tex")
    assert "Overfull" not in compiled(tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("decimals = 3", "decimal = 3", "table 1: unknown key 'decimal'; did you mean decimals?"),
        ("decimals = 4", 'decimals = "4"', "table 2: decimals must be an integer"),
        ("fold = true", "rows = [1]", "must hold only text"),
        ('function = "norm.cdf"', "", "function is missing"),
        ("x = 1.96", "x = 2.96", "x=2.96 is not in the table"),
        ("x = 1.96", "z = 1.96", "unknown argument in the example"),
        ("{value}", "{valeu}", "did you mean value"),
        ("{value}", "{1/(df - 10)}", "table 1: in the reading"),
        ("dash = -1", "dash = 'none'", "dash must be"),
        ("title =", "title", "is not TOML"),
        ("decimals = 3", "df = 3", "write the arguments as in grid = "),
        ("decimals = 3", "df = 1..3", "put a range in quotes"),
    ],
)
def test_a_bad_book(cli, tmp_path, old, new, message):
    (tmp_path / "book.toml").write_text(SMALL.replace(old, new))
    status, _, err = cli("book", tmp_path / "book.toml", "--output", tmp_path / "b.html")
    assert (status, (tmp_path / "b.html").exists()) == (2, False)
    assert message in err


def test_the_template_is_the_standard_appendix(cli):
    assert tomllib.loads(cli("book --template").out) == tomllib.loads(STANDARD.read_text())
    assert "named .html or .tex" in cli("book").err


TABLES = tomllib.loads(STANDARD.read_text(), parse_float=Decimal)["table"]


def entries(caption, **grid):
    """Some entries of a table of the standard appendix."""
    (keys,) = (each for each in TABLES if caption in each["caption"])
    return [float(row.value) for row in table(keys["function"], grid, decimals=keys["decimals"])]


def runs_of(places, size):
    return 1 + sum((i in places) != (i + 1 in places) for i in range(size - 1))


@pytest.mark.parametrize("q", ["0.005", "0.025", "0.05", "1/8"])
def test_the_critical_counts_by_enumeration(q):
    def lowest(counts, none=-1):
        """The greatest count whose lower tail is at most q."""
        counts = [*counts]
        rare = (
            k
            for k in {*counts}
            if Fraction(sum(c <= k for c in counts), len(counts)) <= Fraction(q)
        )
        return max(rare, default=none)

    for n in 3, 6:
        signs = itertools.product((0, 1), repeat=n)
        sums = (sum(i * sign for i, sign in enumerate(each, 1)) for each in signs)
        assert entries("signed-rank", n=n, q=q) == [lowest(sums)]
        pairs = (itertools.combinations(order, 2) for order in itertools.permutations(range(n)))
        assert entries("Kendall", n=n, q=q) == [lowest(sum(a > b for a, b in p) for p in pairs)]
        samples, sizes = [*itertools.combinations(range(2 * n), n)], {"n1": n, "n2": n, "q": q}
        assert entries("Whitney", **sizes) == [lowest(sum(s) - sum(range(n)) for s in samples)]
        runs = [runs_of(sample, 2 * n) for sample in samples]
        assert entries("too few", **sizes) == [lowest(runs, 0)]
        assert entries("too many", **sizes) == [-lowest((-count for count in runs), 0)]
    tails = [stats.fisher_exact([[9, 1], [y, 9 - y]], "greater").pvalue for y in range(10)]
    assert entries("exact test", m=10, n=9, x=9, q=q) == [sum(p <= Fraction(q) for p in tails) - 1]


def test_the_papers_tables_as_they_printed_them():
    assert entries("largest harmonic", n=25, q="0.05") == [0.22805, 0.22813]
    assert entries("cosines", k=7, t=1, j=2) == [-0.2225, 0.9749]
    _, least, greatest, span = entries("working angles", a="49.93")
    assert (greatest, span, least + span) == pytest.approx((74.0, 58.2, greatest), abs=0.05)
    y, z, p = 5.6, stats.norm.pdf(0.6), stats.norm.cdf(0.6)
    expected = [y - p / z, y + (1 - p) / z, 1 / z, z * z / (p - p * p)]
    assert entries("probits", Y="5.6") == pytest.approx(expected, abs=5e-5)


def test_every_table_of_the_appendix_is_defined_and_read():
    assert len(book().sections) == len(TABLES)
    assert all(each.keys() >= {"caption", "definition", "example", "reading"} for each in TABLES)


@needs_latex
@pytest.mark.skipif(os.environ.get("EXACTSTATS_PROFILE") != "deep", reason="it takes minutes")
def test_the_whole_appendix(tmp_path):
    assert write_book(book(), tmp_path / "b.tex", jobs=2) == 0
    assert "Overfull" not in compiled(tmp_path)
