"""Each built-in target is found, calls the right functions, and loses no digit on the way."""

import json
import math
import os
import random
import struct
import subprocess
import sys
from functools import cache

import pytest

from exactstats import DomainError, catalog, exact
from exactstats.catalog.description import example_of
from exactstats.errors import RunError
from exactstats.sampling.precisions import precision_of
from exactstats.validate import built_in_targets, validate
from exactstats.validate.runners import Code, spreadsheets
from exactstats.validate.runners.replies import NUMBER
from exactstats.validate.targets import libraries
from tests.names import DEEP

SLOW = ("boost", "commons-math", "jax", "libreoffice", "stdlib", "torch")
# The least number of functions, and a relative error that ordinary points keep within.
TARGETS = {
    "boost": (360, 1e-9),
    "commons-math": (160, 1e-8),
    "gnumeric": (205, 1e-9),
    "gsl": (148, 1e-9),
    "jax": (141, 1e-6),
    "jstat": (100, 1e-4),
    "libreoffice": (49, 1e-7),
    "mpmath": (42, 1e-9),
    "r": (108, 1e-9),
    "scipy": (108, 1e-9),
    "stdlib": (366, 1e-9),
    "torch": (164, 1e-5),
}
# Plain mistakes in some versions. The family's other methods show that the arguments are right.
FAULTS = {
    "boost": {"ncf.kurtosis", "nct.kurtosis", "hypergeom.kurtosis"},
    "gnumeric": {"skewnorm.pdf"},  # It divides the location by the shape.
    "jstat": {"pareto.mean"},  # It raises the scale to the power of the shape.
    "jax float32": {"special.hyp1f1"},  # The series cancels. In float64 it passes.
}


@cache
def listed(name):
    return built_in_targets(name)[0]


def need(name):
    if name in SLOW and not DEEP:
        pytest.skip(f"{name} is slow, and runs with EXACTSTATS_PROFILE=deep")
    if not listed(name).version:
        pytest.skip(f"{name} is not installed: {listed(name).install}")


def ordinary_case(function, routine):
    example = example_of(function) if catalog.is_ours(function.family) else {"x": 0.75}
    case = {a.name: float(example.get(a.name, a.default)) for a in function.required}
    case |= {n: min(max(case[n], a), b) for n, (a, b) in routine.ranges.items() if n in case}
    whole = {*routine.integers, *(a.name for a in function.required if a.domain.integer)}
    case |= {name: round(case[name]) for name in whole}
    shifts = {name: {"loc": -3, "scale": 2.5}[name] for name in routine.shifts}
    variable = function.arguments[0].name
    if variable in ("x", "k") and function.family.origin is None:  # Of a moment, k is a shape.
        case[variable] = case[variable] * shifts.get("scale", 1) + shifts.get("loc", 0)
    return case | shifts


def test_every_target_is_tested_and_says_how_to_install_it():
    assert {*libraries.names()} == {*TARGETS, "numeric", "statsmodels"}
    assert all({"install", "package"} & libraries.description(name).keys() for name in TARGETS)


@pytest.mark.parametrize("which", [*TARGETS, "jax float32", "torch float32"])
def test_every_mapping_at_an_ordinary_point(which):
    name, *short = which.split()
    need(name)
    least, tolerance = TARGETS[name]
    precision, wrong = precision_of((short or listed(name).precisions)[0]), {}
    with libraries.library(name, "functions", precision) as target:
        assert target.title.endswith(listed(name).version)
        offered = target.functions()
        for function in offered:
            if not function.required:  # It cannot be tried.
                continue
            case = ordinary_case(function, routine := target.function(function))
            try:
                expected = float(exact.evaluate(function.name, **case))
            except DomainError:
                assert function.family.needs  # A moment that does not exist.
                continue
            if math.isinf(expected):  # Libraries differ over such moments, and are not asked.
                continue
            # R sums the noncentral F and beta to 1e-9, and SciPy integrates for some entropies.
            # R's studentized range is a rule of 16 points.
            rough = function.family.name in ("ncf", "ncbeta") or function.method == "entropy"
            rough |= name == "r" and function.family.name == "studentized_range"
            rel = 1e-4 if short else max(tolerance, 1e-7 * rough)
            close = pytest.approx(expected, rel, abs=1e-12 * (function.family.origin is not None))
            if (got := routine.ask(case, 30)) != close:
                wrong[function.name] = got, expected
    assert not {name: wrong[name] for name in wrong.keys() - FAULTS.get(which, set())}
    assert len(offered) >= least


@pytest.mark.parametrize("name", ["gnumeric", "libreoffice"])
def test_a_spreadsheet_gets_and_gives_the_very_double(name):
    need(name)
    draw = random.Random(0)
    numbers = [x for (x,) in struct.iter_unpack("d", draw.randbytes(8000)) if math.isfinite(x)]
    numbers += [*(draw.random() for _ in range(500)), 0.1, 1e-310, sys.float_info.max]
    with libraries.library(name, "functions") as target:
        echoes = [target.runner.ask(Code(NUMBER, "{x}"), {"x": x}, 30) for x in numbers]
        assert echoes == numbers
        # An echo would hide a difference in the further bits of a long double.
        rest = Code(NUMBER, "MOD({x} * 2^55, 1)" if name == "gnumeric" else "{x} - {x}")
        assert target.runner.ask(rest, {"x": 0.1}, 30) == 0
        for no_number in ("SQRT({x})", '"a" & {x}'):
            assert target.runner.ask(Code(NUMBER, no_number), {"x": -1.0}, 30).kind == "raised"


def test_a_spreadsheet_that_loses_digits_is_not_judged(monkeypatch):
    need("gnumeric")
    monkeypatch.setattr(spreadsheets, "_literal", lambda value, digits: f"{value:.15g}")
    with pytest.raises(RunError, match=r"cannot be judged: it reads 0\.30000000000000004 as 0\.3"):
        spreadsheets.Spreadsheet("gnumeric").stop()


def test_an_error_that_gsl_reports_is_kept_and_reproduced(tmp_path):
    need("gsl")
    with libraries.library("gsl", "functions") as target:
        routine = target.function(catalog.lookup("special.expm1"))
        routine.prepare(cases := [{"x": 800.0}, {"x": 1.0}], 30)
        far, near = (routine.ask(case, 30) for case in cases)
    assert (far, far.warning, getattr(near, "warning", "")) == (math.inf, "overflow", "")
    printed = subprocess.check_output(routine.reproducer(cases[1]), shell=True, cwd=tmp_path)
    assert float(printed) == near


def test_gsl_is_not_asked_at_a_pole():
    need("gsl")
    # Its manual leaves out the negative integers, and at -1 it gives 0.
    ranges = {"x": (-3, 3)}
    report = validate("special.gammaln", target="gsl", integer="x", ranges=ranges, cases=20)
    assert (report.passed, report.functions[0].tried) == (True, 3)


def test_mpmath_works_in_50_digits_unless_told():
    runs = (validate("special.erf", target="mpmath", cases=20, precision=p) for p in (None, 30))
    assert [(run.precision, run.passed) for run in runs] == [
        ("50 digits", True),
        ("30 digits", True),
    ]


def test_a_family_stands_for_what_the_library_has_of_it():
    report = validate("norm", target="mpmath", cases=1)
    assert [each.function for each in report.functions] == ["norm.pdf", "norm.cdf"]
    for lacking in ("t", "norm.sf"):
        with pytest.raises(DomainError, match=f"has no counterpart of {lacking}$"):
            validate(["norm", lacking], target="mpmath", cases=1)


def test_the_list(cli):
    assert cli("targets mpmath").out.split()[-1] == sys.modules["mpmath"].__version__
    (entry,) = json.loads(cli("targets mpmath --format json").out)["targets"]
    assert (entry["precisions"], entry["offers"]) == (["50"], ["functions"])
    assert "did you mean gsl?" in cli("targets gls").err


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("gsl", "apt install gcc libgsl-dev"),
        ("jstat", "npm install jstat"),
        ("libreoffice", "apt install libreoffice-calc"),
        ("r", "apt install r-base-core"),
    ],
)
def test_a_missing_target_is_exit_2_with_its_line(name, line, cli, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "missing" in (shown := cli(f"targets {name}").out)
    assert line in shown
    run = cli(f"validate norm.cdf --target {name}")
    assert (run.status, line in run.err) == (2, True)


@pytest.fixture
def file(tmp_path):
    def file(text):
        (tmp_path / "mine.toml").write_text(f'title = "Mine"\n{text}')
        return tmp_path / "mine.toml"

    return file


def test_a_compiler_without_the_library(file):
    need("gsl")
    path = file("""runner = "c"
        install = "get mine"
        version = { imports = "#include <mine.h>", call = "MINE" }
        functions.calls."special.erf" = "erf({z})"
    """)
    with pytest.raises(RunError, match=r"Mine is not installed here: get mine\n.*mine\.h"):
        validate(target=path, cases=1)


def test_keys_for_every_entry_and_an_entry_that_leaves_out(file):
    path = file("""runner = "python"
        [functions]
        imports = "import math"
        every = { caveat = "rough", ranges.x = [1, 2] }
        calls = { "special.erf" = false, "special.erf*" = { call = "1.01 * math.erfc({first})" } }
    """)
    with libraries.library(path, "functions") as target:
        assert target.function(catalog.lookup("special.erf")) is None
    (report,) = validate("special.erfc", target=path, cases=20).functions
    (finding,) = report.findings
    assert finding.message == "rough"
    assert 1 <= finding.region["x"][0] <= finding.region["x"][1] <= 2


def test_compiling_is_no_hang_and_setup_stays_in_the_child(file):
    path = file("""runner = "python"
        [functions]
        compiles = true
        setup = "os.environ['MINE'] = '0.3'"
        imports = "import math, os, time"
        calls."special.erf" = "time.sleep(float(os.environ.pop('MINE', 0))) or math.erf({z})"
    """)
    with libraries.library(path, "functions") as target:
        routine = target.function(catalog.lookup("special.erf"))
        for _ in range(2):
            assert routine.ask({"z": 0.5}, 0.25) == math.erf(0.5)
            target.runner.stop()
    assert "MINE" not in os.environ
    assert validate("special.erf", target=path, seconds=0.28, cases=1).functions[0].tried == 1


@pytest.mark.skipif(not DEEP, reason="it runs with EXACTSTATS_PROFILE=deep")
def test_the_formulas_of_the_gsl_benchmark():
    need("gsl")
    from tests.benchmarks import gsl

    assert len(gsl.FORMULAS) == 88
    with libraries.library(gsl.FILE, "functions") as target:
        for function in target.functions():
            routine = target.function(function)
            low, high = routine.ranges.get("x", (-1 if "lambert" in function.name else -9, 9))
            for x in (x for x in (-2.3, -0.3, 0.7, 3.4) if low < x < high):
                expected = float(exact.evaluate(function.name, x=x))
                assert routine.ask({"x": x}, 30) == pytest.approx(expected, 1e-5, 0), function.name
