"""The grammar of numbers, against the standard library's own readers."""

import math
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstats import DomainError, PrecisionError, exact, numeric
from exactstats.catalog.domains import REAL, Argument
from exactstats.numerals import parse_float, parse_rational
from exactstats.proved.arguments import read_argument


@given(st.decimals(allow_nan=False, allow_infinity=False) | st.fractions())
def test_decimals_and_ratios_are_read_as_written(number):
    assert parse_rational(str(number)) == Fraction(number)


@given(st.floats(allow_nan=False))
def test_a_double_survives_both_of_its_spellings(number):
    assert parse_rational(number.hex()) == number
    assert parse_float(number.hex()) == parse_float(repr(number)) == number


def test_text_longer_than_python_would_convert():
    text = "-" + "1234567" * 2000 + ".25e-3"
    assert parse_rational(text) == Fraction(Decimal(text))


@pytest.mark.parametrize("text", ["", ".", "e5", "1e", "1_0", "1/0", "1,5", "1 2", "0x", "1d3"])
def test_other_text_is_refused_in_every_face(text):
    for read in (parse_rational, parse_float, exact.norm.cdf, numeric.norm.cdf):
        with pytest.raises(DomainError):
            read(text)


@pytest.mark.parametrize(("text", "value"), [("1.5/2", Fraction(3, 4)), ("--1", 1)])
def test_arithmetic_is_no_numeral_but_is_a_formula(text, value):
    for read in (parse_rational, parse_float, numeric.norm.cdf):
        with pytest.raises(DomainError):
            read(text)
    assert exact.norm.ppf("0.5", loc=text).rational == value


@pytest.mark.parametrize("text", ["1e1000001", "1e-" + "9" * 5000, "0x1p3333334", "1" * 100_001])
def test_limits(text):
    with pytest.raises(PrecisionError, match="limit"):
        parse_rational(text, "x")


def test_doubles_out_of_range():
    texts = ["-0x1p9999", "1" * 400 + "/3", "1e-" + "9" * 30, " −∞ "]
    assert [*map(parse_float, texts)] == [-math.inf, math.inf, 0.0, -math.inf]


def test_it_needs_no_other_package():
    code = "import sys, exactstats.numerals; print({'flint', 'numpy', 'sympy'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize("text", [".", "-", "-.", "--5", ".-5", "1.2.3", "1_0", "\u00b2", "\u0661"])
def test_the_short_cut_reads_nothing_outside_the_grammar(text):
    with pytest.raises(DomainError):
        parse_rational(text)
    with pytest.raises(DomainError):
        read_argument(Argument("x", REAL), text)


@pytest.mark.parametrize(
    "call", [("2.5", "9", "0.9"), ("10", "9", "0.9"), ("2", "9", "1."), (2, 0, ".9"), (2, 9, 0)]
)
def test_the_short_cut_keeps_to_the_domains(call):
    with pytest.raises(DomainError):
        exact.clopper_pearson.lower(*call)
