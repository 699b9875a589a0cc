"""A user's file opens in each language, its reproducers run, and its mistakes are named."""

import math
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from exactstats import ExactstatsError, catalog, exact
from exactstats.sampling.precisions import FLOAT32
from exactstats.validate import validate
from exactstats.validate.targets.libraries import library

DOCS = Path(__file__).parents[3] / "docs"


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


@pytest.fixture
def file(tmp_path):
    def file(runner, calls, top="", functions=""):
        path = tmp_path / "a library.toml"
        path.write_text(
            f'title = "Mine"\nrunner = "{runner}"\n{top}\n'
            f"[functions]\n{functions}\n[functions.calls]\n{calls}\n"
        )
        return str(path)

    return file


def language(runner, program, shell, call, trouble, **keys):
    return pytest.param(runner, shell, call, trouble, keys, marks=needs(program), id=runner)


LANGUAGES = [
    language(
        "python",
        "sh",
        [sys.executable, "-c"],
        "math.exp(-{x}{? / {scale}})",
        ("math.sqrt(-1) if {x} == 2 else {x}", "raised"),
        functions='imports = "import math"',
    ),
    language(
        "r",
        "Rscript",
        ["Rscript", "-e"],
        "pexp({x}{?, rate = 1/{scale}}, lower.tail = no)",
        ("{ cat(7); if ({x} == 2) stop('two') else {x} }", "raised"),
        functions='imports = "no <- FALSE"',
    ),
    language(
        "node",
        "node",
        ["node", "-e"],
        "exp(-{x} / {scale})",
        ("(() => { console.log(7); while ({x} == 2); return {x} })()", "hung"),
        functions='imports = "const { exp } = Math"',
    ),
    language(
        "c",
        "cc",
        ["sh", "-c"],
        "exp(-{x}{? / {scale}})",
        ("({x} == 2 ? abort() : (void) putchar('7'), {x})", "died"),
        functions='setup = "srand(1);"',
    ),
    language(
        "c++",
        "c++",
        ["sh", "-c"],
        "std::exp(-{x} / {scale})",
        ("{x} == 2 ? throw std::exception() : {x}", "raised"),
        functions='imports = "#include <cmath>"',
    ),
    language(
        "java",
        "jshell",
        ["sh", "-c"],
        "exp(-{x} / {scale})",
        ("{x} + 0 / ((int) {x} - 2)", "raised"),
        functions='imports = "import static java.lang.Math.exp;"',
    ),
]


@pytest.mark.parametrize(("runner", "shell", "call", "trouble", "keys"), LANGUAGES)
def test_each_language(file, tmp_path, runner, shell, call, trouble, keys):
    path = file(runner, f'expon.sf = "{call}"\n"2*x" = "{trouble[0]}"', **keys)
    with library(path, "functions") as target:
        tail, formula = map(target.function, target.functions())
        assert tail.shifts == {"scale"}
        assert tail.ask({"x": math.inf}, 30) == 0
        assert tail.ask({"x": 3.0}, 30) == pytest.approx(math.exp(-3), rel=1e-15)
        got = tail.ask(case := {"x": 0.1, "scale": 4.0}, 30)
        assert got == pytest.approx(math.exp(-0.025), rel=1e-15)
        printed = subprocess.check_output([*shell, tail.reproducer(case)], text=True, cwd=tmp_path)
        assert float(printed.split()[-1]) == got
        formula.prepare(cases := [{"x": x} for x in (-1 / 3, 2.0, 5e-324, -math.inf)], 1)
        first, second, *rest = (formula.ask(case, 1) for case in cases)
        assert (first, second.kind, rest) == (-1 / 3, trouble[1], [5e-324, -math.inf])


def test_a_program_is_sent_the_call(file):
    command = """command = ["sh", "-c", 'while read a b c; do echo $c; done']"""
    with library(file("program", 't.sf = "tail {df} {x}"', command), "functions") as target:
        routine = target.function(catalog.lookup("t.sf"))
        assert routine.ask(case := {"x": -2.5, "df": 3.0}, 30) == -2.5
        assert routine.reproducer(case).startswith("echo 'tail 3.0 -2.5' | sh -c")


@needs("cc")
def test_c_in_float32(file):
    with library(file("c", '"x/3" = "{x} / ({type}) 3"'), "functions", FLOAT32) as target:
        assert target.function(*target.functions()).ask({"x": 1.0}, 30) == np.float32(1 / 3).item()


def test_the_manuals_example(tmp_path):
    blocks = re.findall(r"```toml\n(.*?)```", (DOCS / "methods/targets.md").read_text(), re.S)
    (path := tmp_path / "mine.toml").write_text("\n".join(blocks))
    report = validate(target=str(path), cases=100)
    assert [f.function for f in report.functions] == ["geom.sf", "special.expm1", "log(1 + exp(x))"]
    assert report.passed
    assert validate("regress", target=str(path), cases=2).routines[0].routine == "polyfit"


@needs("node")
def test_the_adapter_at_an_ordinary_point():
    point = {"x": 0.7, "scale": 1.5}
    with library(DOCS / "adapters" / "javascript.toml", "functions") as target:
        functions = target.functions()
        assert len(functions) == 3
        for function in functions:
            case = {a.name: point[a.name] for a in function.arguments if a.name in point}
            expected = float(exact.evaluate(function.name, **case))
            assert target.function(function).ask(case, 30) == pytest.approx(expected, rel=1e-9)


def test_a_librarys_own_domain(file):
    entry = '{ call = "{x} + {df}", integers = ["df"], ranges.df = [1, inf], inside = true }'
    with library(file("python", f'"t.sf" = {entry}'), "functions") as target:
        routine = target.function(catalog.lookup("t.sf"))
    assert (routine.integers, routine.inside, routine.shifts) == ({"df"}, True, set())
    assert routine.ranges == {"df": (1, math.inf)}


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (("pyhton", '"t.sf" = "1"'), "did you mean python"),
        (("python", '"t.sf" = "1"', "format = 2"), "reads format 1, not 2"),
        (("python", '"t.sf" = "1"', "titel = 2"), "did you mean title"),
        (("python", '"t.sf" = "1"', 'options = ["-O2"]'), "options is for c"),
        (("c", '"t.sf" = "1"', 'options = "-O2"'), "options must be a list"),
        (("program", '"t.sf" = "1"'), "needs command"),
        (("python", ""), "needs calls"),
        (("python", '"t.sf" = '), "is not TOML.*line 7"),
        (("python", '"t.sf" = 3'), "t.sf must be a table"),
        (("python", '"t.fs" = "{x}"'), "unknown function"),
        (("python", '"nrom.*" = "{x}"'), "did you mean norm"),
        (("python", '"t.sf" = "f({x}, {nu})"'), "{nu} is no argument of t.sf"),
        (("python", '"t.sf" = "f({x})"'), "leaves out {df}"),
        (("python", '"norm.sf" = { call = "{x}", integers = ["df"] }'), "unknown argument"),
        (("python", '"norm.sf" = { call = "{x}", ranges.x = [2, 1] }'), "as .low, high."),
        (("python", '"norm.sf" = "f({x}"'), "SyntaxError"),
        (("python", '"norm.sf" = "f({x})"'), "cannot run f.*NameError"),
        (("python", '"norm.sf" = "{x}"', "", 'imports = "import nowt"'), "No module named"),
        (("python", '"norm.sf" = "{x}"', 'precisions = ["float32"]'), "not in float64"),
        (("node", '"norm.sf" = "{x}"', 'command = ["no-node"]'), "no-node is not on the PATH"),
        pytest.param(("r", '"norm.sf" = "pnrm({x})"'), "could not find", marks=needs("Rscript")),
        pytest.param(("node", '"norm.sf" = "Math.f({x})"'), "not a function", marks=needs("node")),
        pytest.param(("c", '"norm.sf" = "erfk({x})"'), "not compile.*erfk", marks=needs("cc")),
    ],
)
def test_a_mistake_in_a_file_is_named_and_is_no_finding(file, parts, message):
    with pytest.raises(ExactstatsError, match=message):
        validate(target=file(*parts), cases=3)
