"""t and F at infinite degrees of freedom, against mpmath's gamma function and each other."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstats import DomainError, catalog, exact, numeric, tables

METHODS = catalog.FAMILIES["f"].methods
INF = math.inf


def by_mpmath(x, dfn, dfd):
    """The density, cdf and sf of chi-squared over its df, or of the reciprocal of that."""
    a = mpmath.mpf(min(dfn, dfd)) / 2
    z = a * x if dfd == INF else a / x
    tails = [mpmath.gammainc(a, *ends, regularized=True) for ends in ((0, z), (z, mpmath.inf))]
    density = z**a * mpmath.exp(-z) / mpmath.gamma(a) / x
    return (density, *tails) if dfd == INF else (density, *tails[::-1])


@pytest.mark.parametrize("df", [0.5, 1, 2, 7, 120])
@pytest.mark.parametrize("x", [2.0**-9, 0.75, 1, 3.5, 900])
@pytest.mark.parametrize("side", [1, -1])
def test_f_against_mpmath(df, x, side):
    freedom = (df, INF)[::side]
    with mpmath.workdps(60):
        expected = by_mpmath(mpmath.mpf(x), *freedom)
        for method, value in zip(("pdf", "cdf", "sf"), expected, strict=True):
            got = exact.evaluate(f"f.{method}", x, *freedom, digits=40).mpf
            assert abs(got / value - 1) < 1e-39
            if value < 0.9:
                got = exact.evaluate(f"f.log{method}", x, *freedom, digits=40).mpf
                assert abs(got / mpmath.log(value) - 1) < 1e-39


@pytest.mark.parametrize("freedom", [(3, INF), (INF, 3), (INF, 0.25)])
@pytest.mark.parametrize("q", [2.0**-70, 0.125, 0.875])
def test_quantiles_against_mpmath(freedom, q):
    with mpmath.workdps(90):
        for method, tail in (("ppf", 1), ("isf", 2)):
            x = exact.evaluate(f"f.{method}", q, *freedom, digits=40).mpf
            assert abs(by_mpmath(x, *freedom)[tail] / q - 1) < 1e-36


@pytest.mark.parametrize("method", METHODS)
def test_they_are_the_limits(method):
    def value(name, *freedom):
        return str(exact.evaluate(f"{name}.{method}", "0.3", *freedom, digits=15))

    assert value("t", "inf") == value("t", "1e40") == value("norm")
    assert value("f", 5, "∞") == value("f", 5, "1e40")
    assert value("f", INF, 5) == value("f", "1e40", 5)


def test_rational_values_stay_rational():
    assert exact.f.logsf("0.25", 2, INF).rational == Fraction(-1, 4)
    assert exact.f.logcdf("0.25", INF, 2).rational == -4
    assert exact.f.logpdf(1, INF, 2).rational == -1


@pytest.mark.parametrize("layer", [exact, numeric])
def test_both_infinite(layer):
    def at(method, *points):
        return [float(getattr(layer.f, method)(x, INF, INF, 3, 2)) for x in points]

    assert at("cdf", 4.5, 5, 5.5) == [0, 1, 1]
    assert at("sf", 4.5, 5, 5.5) == [1, 0, 0]
    assert at("pdf", 3, 4.5, 5, 5.5) == [0, 0, INF, 0]
    assert at("ppf", 0, 0.05, 0.5, 1) == at("isf", 0, 0.05, 0.5, 1) == [5] * 4


@pytest.mark.parametrize("layer", [exact, numeric])
@pytest.mark.parametrize("df", [-INF, 0, math.nan])
def test_refusals(layer, df):
    with pytest.raises(DomainError, match="df must be"):
        layer.t.sf(1, df)


FREEDOM = st.sampled_from([INF, 2.0]) | st.floats(0.5, 300)
POINTS = st.sampled_from([0.0, 1.0]) | st.floats(1e-3, 0.999)


@pytest.mark.parametrize("method", METHODS)
@given(cases=st.lists(st.tuples(POINTS, FREEDOM, FREEDOM), min_size=1, max_size=6))
def test_the_layers_agree_on_mixed_arrays(method, cases):
    for name, count in (("t", 2), ("f", 3)):
        got = getattr(getattr(numeric, name), method)(*np.transpose(cases)[:count])
        expected = [float(exact.evaluate(f"{name}.{method}", *case[:count])) for case in cases]
        assert got.tolist() == pytest.approx(expected, rel=1e-10, abs=1e-300)


def test_the_margins_of_a_printed_table_are_checked(tmp_path):
    path = tmp_path / "f.csv"
    path.write_text("dfd,dfn=1,5,∞\n10,4.96,3.33,2.54\n∞,3.84,2.22,1.00\n", encoding="utf-8")
    audit = tables.check("f.isf", path, {"q": "0.05"})
    assert (audit.checked, audit.unchecked) == (6, ())
    assert [(entry.given, entry.correct) for entry in audit.wrong] == [("2.22", "2.21")]
