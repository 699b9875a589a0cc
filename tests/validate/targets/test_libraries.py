"""Each library's file calls the right function, by the right conventions."""

import math
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from exactstats import catalog
from exactstats.validate import validate
from exactstats.validate.targets import calls, libraries


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def test_the_examples_would_show_arguments_in_the_wrong_order():
    for family in catalog.FAMILIES.values():
        values = [family.example[p.name] for p in family.parameters if p.name in family.example]
        assert len(set(values)) == len(values) or not family.is_distribution, family.name


@pytest.fixture
def any_family(monkeypatch):
    monkeypatch.setattr(calls, "is_ours", lambda family: True)


def method(family, kind, shapes, name="cdf"):
    """A method of a family that need not be in the catalog."""
    parameters = tuple(catalog.Argument(shape, catalog.POSITIVE) for shape in shapes.split())
    made = replace(catalog.lookup("t.cdf").family, name=family, kind=kind, parameters=parameters)
    return replace(
        catalog.lookup("t.cdf"), family=made, method=name, arguments=made.arguments(name)
    )


@pytest.mark.parametrize(
    ("family", "kind", "shapes", "offered"),
    [
        ("burr12", "continuous", "c d", True),
        ("laplace", "continuous", "", True),
        ("betabinom", "discrete", "n a b", True),
        ("burr12", "continuous", "d c", False),
        ("burr12", "continuous", "c", False),
        ("burr12", "discrete", "c d", False),
        ("describe", "continuous", "", False),
        ("unheard_of", "continuous", "a", False),
    ],
)
@pytest.mark.usefixtures("any_family")
def test_scipy_offers_a_family_of_the_same_name_kind_and_shapes(family, kind, shapes, offered):
    with libraries.library("scipy", "functions") as target:
        assert bool(target.function(method(family, kind, shapes))) == offered


@pytest.mark.usefixtures("any_family")
def test_scipy_offers_the_special_functions_that_it_has():
    with libraries.library("scipy", "functions") as target:
        assert target.function(method("special", "constants", "x", "unheard_of")) is None
        routine = target.function(method("special", "constants", "x", "erfc"))
        assert routine.ask({"x": -0.5}, 30) == pytest.approx(math.erfc(-0.5), rel=1e-15)
        assert (
            routine.reproducer({"x": -0.5})
            == "from scipy import special; print(special.erfc(-0.5))"
        )


def test_numeric_offers_the_whole_catalog():
    with libraries.library("numeric", "functions") as target:
        assert all(map(target.function, catalog.FUNCTIONS.values()))


@needs("Rscript")
@pytest.mark.usefixtures("any_family")
def test_r_offers_only_what_its_file_lists():
    with libraries.library("r", "functions") as target:
        assert target.function(method("laplace", "continuous", "")) is None
        assert target.function(method("t", "continuous", "df", "median")) is None


def test_a_new_library_is_one_file(tmp_path, monkeypatch):
    (tmp_path / "plain.toml").write_text(
        'title = "Plain"\nrunner = "python"\npackage = "numpy"\n'
        '[functions]\nimports = "import numpy"\n'
        '[functions.calls]\n"schuster.cdf" = "1 - numpy.exp(-{x})"\n'
    )
    monkeypatch.setattr(libraries, "_FOLDER", tmp_path)
    (report,) = validate(target="plain", cases=100, inside=True).functions
    assert report.function == "schuster.cdf"
    assert {finding.cause for finding in report.findings} == {"equals 1 − sf"}


@needs("Rscript")
def test_r_finding_and_its_reproducer():
    report = validate("f.ppf", target="r", cases=200)
    finding = next(f for f in report.functions[0].findings if f.kind == "inaccurate")
    printed = subprocess.check_output(["Rscript", "-e", finding.reproduce], text=True)
    assert float(printed.split()[1]) == finding.got


@needs("Rscript")
def test_rs_warning_comes_with_its_own_answer():
    with libraries.library("r", "functions") as target:
        routine = target.function(catalog.lookup("nct.cdf"))
        routine.prepare(cases := [{"x": x, "df": 10.0, "nc": 1.0} for x in (1e4, 1.0)], 30)
        far, near = (getattr(routine.ask(case, 30), "warning", "") for case in cases)
        assert ("full precision" in far, near) == (True, "")


def test_scipy_gets_wide_counts_as_floats_and_shows_its_shifts():
    with libraries.library("scipy", "functions") as target:
        routine = target.function(catalog.lookup("poisson.cdf"))
        assert routine.shifts == {"loc"}
        assert routine.ask(case := {"k": 2**70, "mu": 1.0, "loc": -2}, 30) == 1
        assert routine.reproducer(case).endswith(f"cdf(float({2**70}), 1.0, loc=-2))")
        assert target.function(catalog.lookup("vonmises.pdf")).ask({"x": 4.0, "kappa": 1.0}, 9) == 0


def test_scipy_finding_and_its_reproducer(capsys):
    report = validate("chi2.logsf", target="scipy", cases=200)
    finding = next(f for f in report.functions[0].findings if f.kind == "spurious infinity")
    assert finding.args == {"x": 2000, "df": 1}
    assert finding.expected == pytest.approx(-1000 - math.log(1000 * math.pi) / 2, abs=1e-3)
    exec(finding.reproduce)
    assert capsys.readouterr().out == "-inf\n"


@pytest.mark.skipif(sys.platform != "linux", reason="the limit is Linux's")
def test_a_library_cannot_fill_the_memory():
    with libraries.library("scipy", "functions") as target:
        tail = target.function(catalog.lookup("logser.cdf"))
        assert "MemoryError" in tail.ask({"k": 3 * 10**8, "p": 0.9}, 30).message
        assert tail.ask({"k": 1, "p": 0.5}, 30) == pytest.approx(0.5 / math.log(2))


def test_the_special_functions_by_one_name():
    report = validate("special", target="scipy", cases=1)
    assert {"special.erf", "special.airy_ai"} < {each.function for each in report.functions}
