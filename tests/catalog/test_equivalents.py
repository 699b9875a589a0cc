"""Every call of another system is run there, and has the value of our formula."""

import csv
import re
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest

from exactstats import DomainError, catalog, exact
from exactstats.catalog.equivalents import systems
from tests.names import DEEP

# The arguments of one call all differ, so that a wrong order, or a scale for a rate, would show.
_VALUES = {
    0.3: "p P Q prob probability probability_s",
    0.7: "x q z y dz",
    1: "deriv l",
    2: "number_chosen sample_s number_f m",
    3: "k number_s n1",
    4: "number_s2 r n2",
    5: "n t size trials number_sample deg_freedom df df1 v1 nu1 deg_freedom1",
    7: "number population_s df2 v2 nu2 deg_freedom2 upper max x_max B",
    12: "N number_pop",
    -0.5: "lower min x_min A lower_limit",
}
_USUAL = {name: value for value, names in _VALUES.items() for name in names.split()}
_WHERE = {
    r"pareto|gaussian_tail": {"x": 9.5},
    r"[dp](binom|geom|hyper|nbinom|pois)\(|BINOM|HYPGEOM|POISSON": {"x": 2, "q": 2},
    r"(binomial|geometric|poisson)_distribution": {"x": 2},
    r"q(binom|geom|hyper|nbinom|pois)": {"lambda": 7.5, "mu": 7.5, "size": 25, "prob": 0.15},
    r"[dp](signrank|wilcox)": {"x": 3, "q": 3},
    r"[pq]tukey": {"nmeans": 3, "df": 12},
    r"ptukey": {"q": 3.5},
    r"fisher.test": {"a": 8, "b": 2, "c": 1, "d": 5},
    r"flat": {"a": 0.25},
    r"gsl_\w+hypergeometric": {"k": 2},
    r"bernoulli": {"x": 0, "k": 1},
    r"[dpq]hyper": {"m": 14, "k": 8, "x": 6, "q": 6},
    r"q\w+\(.*log.p": {"p": -0.3},
    r"ellint": {"k": 0.6},
    r"hzeta": {"q": 1.7},
    r"zeta\(z": {"z": 2.5},
    r"falling": {"x": 7.5},
    r"BINOM.INV|CRITBINOM|CONFIDENCE": {"alpha": 0.6},
    r"NORMSDIST|hyperg_2F1": {"c": 5.5},
}
_FIXED = ("TRUE", "FALSE", "pi", "inf")


def cases(system):
    """Yield each call with numbers in it, and the value of our formula."""
    for each in systems()[system].equivalents:
        pattern = r"(?<![\w.])[A-Za-z_]\w*(?=[,)])"
        names = [name for name in re.findall(pattern, each.call) if name not in _FIXED]
        values = {name: _USUAL.get(name, 1.25 + place / 2) for place, name in enumerate(names)}
        for where, special in _WHERE.items():
            values |= special if re.search(where, each.call) else {}
        values |= {"mode": 0} if system == "gsl" else {}
        arguments = {a.name: values[a.name] for a in catalog.lookup(each.formula).arguments}
        call = re.sub(pattern, lambda found, v=values: str(v.get(found[0], found[0])), each.call)
        yield call, float(exact.evaluate(each.formula, **arguments))


def output(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


def in_r(calls, folder):
    script = "".join(f'cat(sprintf("%.17g\\n", {call}))\n' for call in calls)
    return output("Rscript", "-", input=script).split()


def compiled(compiler, head, calls, folder, *options):
    lines = "".join(f'printf("%.17g\\n", (double) {call});\n' for call in calls)
    source = folder / ("main.c" if compiler == "cc" else "main.cpp")
    source.write_text(f"#include <stdio.h>\n{head}\nint main() {{\n{lines}}}\n")
    output(compiler, source, "-o", folder / "main", *options)
    return output(folder / "main").split()


def in_gsl(calls, folder):
    head = "".join(f"#include <gsl/gsl_{part}.h>\n" for part in ("cdf", "math", "randist", "sf"))
    return compiled("cc", head, calls, folder, "-lgsl", "-lgslcblas", "-lm")


def in_boost(calls, folder):
    parts = ("distributions", "special_functions", "special_functions/hypergeometric_1F1")
    head = "".join(f"#include <boost/math/{part}.hpp>\n" for part in parts)
    calls = (call.replace("_distribution(", "_distribution<>(") for call in calls)
    calls = (
        f"boost::math::{call}".replace("_coefficient", "_coefficient<double>") for call in calls
    )
    return compiled("c++", f"{head}using namespace boost::math;", calls, folder)


def in_a_spreadsheet(calls, folder):
    """LibreOffice stands in for Excel. A file marks the newer names with a prefix."""
    book = openpyxl.Workbook()
    for call in calls:
        call = call.replace("BINOM.DIST.RANGE", "B")  # Its name there.
        name = call.partition("(")[0]
        book.active.append([f"={'_xlfn.' * ('.' in name or name in _NEWER)}{call}"])
    book.save(folder / "calls.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    output("soffice", profile, "--headless", "--convert-to", "csv", "calls.xlsx", cwd=folder)
    return [row[0] for row in csv.reader((folder / "calls.csv").read_text().splitlines())]


_NEWER = ("COMBINA", "GAMMA", "GAUSS", "PHI")
SYSTEMS = {
    "r": (in_r, shutil.which("Rscript"), "R"),
    "gsl": (in_gsl, shutil.which("gsl-config"), "GSL's headers"),
    "boost": (in_boost, DEEP and Path("/usr/include/boost/math").exists(), "Boost, and deep"),
    "excel": (in_a_spreadsheet, DEEP and shutil.which("soffice"), "LibreOffice, and deep"),
}


@pytest.mark.parametrize("system", systems())
def test_each_call_has_our_value(system, tmp_path):
    run, possible, needs = SYSTEMS[system]
    calls, ours = zip(*cases(system), strict=True)
    if not possible:
        pytest.skip(f"it needs {needs}")
    # R sums its noncentral series to 1e-9, and a spreadsheet prints ten digits or so.
    wrong = [
        (call, value, theirs)
        for call, value, theirs in zip(calls, ours, run(calls, tmp_path), strict=True)
        if theirs.startswith(("#", "Err")) or float(theirs) != pytest.approx(value, 1e-6, abs=0)
    ]
    assert not wrong
    assert sum(value in (0, 1) for value in ours) < len(ours) / 25


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("pnorm", r"R's pnorm\(q, mean, sd\) is norm.cdf\(q, loc=mean, scale=sd\)"),
        ("2*pnorm(x)", r"is norm.cdf\("),
        ("CHIDIST", r"is chi2.sf\(x, deg_freedom\); Excel truncates"),
        ("tinv", r"is t.isf\(probability/2, deg_freedom\)"),
        ("gsl_cdf_weibull_Q", r"is weibull_min.sf\(x, b, scale=a\)"),
        ("ibetac", r"is special.betaincc\(a, b, x\)"),
        ("cdf(complement(students_t(3), x))", r"is t.sf\(x, df\)"),
        ("rnorm", "draws random numbers"),
        ("t.cfd", r"did you mean t.cdf\?"),
        ("lognrm.sf", r"did you mean lognorm.sf\?"),
    ],
)
def test_a_name_leads_to_ours(name, told):
    with pytest.raises(DomainError, match=told):
        catalog.lookup(name)


@pytest.mark.parametrize(
    "name", ["t.ccdf", "norm.icdf", "pbirthday", "zetac", "hyp1f2", "normcdfi"]
)
def test_a_mere_likeness_suggests_nothing(name):
    with pytest.raises(DomainError) as caught:
        catalog.lookup(name)
    assert "did you mean" not in str(caught.value)


def test_list_and_attributes(cli):
    assert "norm.logsf(q, loc=mean, scale=sd)" in cli("list pnorm").out
    assert "chi2.isf(probability, deg_freedom)" in cli("list chiinv --format json").out
    with pytest.raises(AttributeError, match=r"is t\.ppf"):
        exact.qt  # noqa: B018
