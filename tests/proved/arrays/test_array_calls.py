"""What an array call takes, gives and refuses."""

import io
import math
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from exactstats import catalog, exact
from exactstats.errors import DomainError, PrecisionError
from exactstats.proved import arrays

array = exact.evaluate.array


def test_arguments_broadcast():
    x, df = np.array([[-1.5], [0.0], [40.0]]), [1, 2.5, math.inf]
    found = exact.t.sf.array(x, df, scale=2)
    assert found.dtype == np.float64
    assert found.tolist() == [[float(exact.t.sf(v, d, scale=2)) for d in df] for v in x[:, 0]]
    assert exact.t(df, scale=2, digits=5).sf.array(x).tolist() == found.tolist()
    assert exact.t.sf.array(0, 3).shape == ()
    assert exact.t.sf.array(np.empty((0, 1)), df).shape == (0, 3)
    assert array("1/3 + 0*pi") == 1 / 3


@pytest.mark.parametrize(
    ("given", "less", "expected"),
    [
        (np.array([2**53 + 1, 2**63 - 1]), 2**53, [1, 2.0**63 - 2**53]),
        (np.array([2**64 - 1], np.uint64), 2**64, [-1]),
        ([2**60 + 1, 0.5], 2**60, [1, -(2.0**60)]),
        (np.float32([0.1]), "0.1", [float(Fraction(13421773, 2**27) - Fraction(1, 10))]),
        (["0.1", Decimal("0.1"), Fraction(1, 10), 0.1], "0.1", [0, 0, 0, 2.0**-55 / 5]),
        (np.array(["0.1", "-inf"]), "1/10", [0, -math.inf]),
        (1 + np.array([np.finfo(np.longdouble).eps]), 1, [float(np.finfo(np.longdouble).eps)]),
        (["sqrt(2)", "y + 1"], 0, [math.sqrt(2), 1]),
    ],
)
def test_elements_mean_their_exact_values(given, less, expected):
    assert array("x - y", given, less).tolist() == expected


@pytest.mark.skipif(np.__version__ < "2", reason="NumPy 2 brought strings of variable width")
def test_strings_of_variable_width():
    assert array("3*x", np.array(["0.1", "2"], "T")).tolist() == [0.3, 6]


def test_a_formula_as_an_argument_may_use_further_names():
    assert exact.uniform.ppf.array("1/m", m=[2, 8]).tolist() == [0.5, 0.125]


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.float16])
def test_ties_subnormals_and_overflow_are_rounded_once(dtype):
    limits, hair = np.finfo(dtype), Fraction(1, 3 * 2**1200)
    eps, least, most = (
        Fraction(float(v)) for v in (limits.eps, limits.smallest_subnormal, limits.max)
    )
    brink = (most + 2**limits.maxexp) / 2
    cases = {
        1 + eps / 2: 1,
        1 + eps / 2 + hair: 1 + eps,
        1 + 3 * eps / 2 - hair: 1 + eps,
        1 + 3 * eps / 2: 1 + 2 * eps,
        1 - eps / 4 - hair: 1 - eps / 2,
        least / 2: 0,
        least / 2 + hair: least,
        3 * least / 2 - hair: least,
        brink - hair: most,
        brink: math.inf,
    }
    for sign in (1, -1):
        expected = np.array([sign * float(value) for value in cases.values()], dtype)
        for formula in ("x", "x*exp(y)/exp(y)"):
            more = {"y": 1} if "y" in formula else {}
            found = array(f"({formula})", [sign * x for x in cases], dtype=dtype, **more)
            assert found.tobytes() == expected.tobytes()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: exact.t.sf.array(1, [1, 2, 0]), "at index 2: df must be positive, not 0$"),
        (lambda: exact.t.sf.array([[1], [2]], np.array([1.0, -1])), r"index \(0, 1\): df .* -1.0$"),
        (lambda: exact.t.sf.array([1, 2], -1), "^df must be positive"),
        (lambda: exact.norm.sf.array(np.array([1, np.nan])), "at index 1: x must be a number"),
        (lambda: exact.norm.sf.array([1, None]), "at index 1: x must be a number"),
        (lambda: exact.norm.sf.array(np.array([True])), "x must be a number, not True"),
        (lambda: exact.norm.sf.array(np.array([1j])), "x must be a number"),
        (lambda: exact.norm.sf.array(np.array([1], "m8[ns]")), "x must be a number"),
        (lambda: exact.norm.sf.array([[1, 2], [3]]), "x must be a number"),
        (lambda: exact.norm.sf.array(np.ma.array([1, 2], mask=[0, 1])), "masked"),
        (lambda: exact.norm.sf.array(1, loc=[0, math.inf]), "at index 1: loc must be a finite"),
        (lambda: exact.binom.cdf.array(1, [3, 3.5], 0.5), "at index 1: n must be an integer"),
        (lambda: exact.binom.cdf.array(1, 3, [1, 1.5]), "at index 1: p must be between"),
        (lambda: exact.loguniform.cdf.array(2, [1, 3], 3), "at index 1: a must be below b, not 3"),
        (lambda: exact.loguniform.cdf.array(2, [1, "3.1"], 3), "at index 1: a must be below b"),
        (lambda: array("log(x)", [1, -1]), "at index 1: log"),
        (lambda: exact.t.sf.array([1, 2], [1, 2, 3]), r"x has \(2,\), df has \(3,\)"),
        (lambda: exact.t.sf.array(1, 2, digits=5), "unknown argument 'digits'"),
        (lambda: exact.t.sf.array(1, 2, dtype=int), "dtype must be float64"),
        (lambda: exact.t.sf.array(1, 2, dtype="wide"), "dtype must be float64"),
        (lambda: exact.t.sf.array(1, 2, jobs=0), "jobs must be"),
        (lambda: exact.t(2).sf.array(1, df=2), "df is given twice"),
    ],
)
def test_bad_array_input_is_named(call, message):
    with pytest.raises(DomainError, match=message):
        call()


@pytest.mark.parametrize(
    ("name", "shapes", "bad"),
    [("binom", (3, 0.5), (3, 1.5)), ("binom", (3, 0.5), (2.5, 0.5)), ("randint", (1, 3), (3, 3))],
)
def test_domains_are_checked_before_any_work(monkeypatch, name, shapes, bad):
    monkeypatch.setattr(arrays, "_batches", lambda *_: pytest.fail("work has begun"))
    with pytest.raises(DomainError, match="at index 9999"):
        array(f"{name}.sf", 1, *np.array([shapes] * 9999 + [bad]).T)


def test_a_refusal_is_raised_with_its_index_or_marked():
    with pytest.raises(PrecisionError, match="at index 1: a shape"):
        exact.gamma.sf.array(1, [1, "1e2000"])
    named = {"x": [0, 1, 1, math.nan], "a": [1, "1e2000", -1, 1]}
    values, refused = arrays.attempted(catalog.lookup("gamma.sf"), named)
    assert refused.tolist() == np.isnan(values).tolist() == [False, True, True, True]
    assert values[0] == 1


@pytest.mark.parametrize(("terminal", "quiet"), [(True, -1), (False, -1), (True, math.inf)])
def test_only_a_long_call_in_a_terminal_shows_progress(monkeypatch, terminal, quiet):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(arrays, "_QUIET_SECONDS", quiet)
    exact.norm.sf.array([1, 2])
    assert ("norm.sf" in screen.getvalue()) == (terminal and quiet < 0)
