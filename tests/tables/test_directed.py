"""Rounding up and down, against Python's decimal arithmetic."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

import pytest
from flint import arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstats import engines
from exactstats.proved.directed import directed
from exactstats.proved.quantity import Enclosure, Quantity
from exactstats.proved.rounding import Significant
from exactstats.tables import check, table


def bounds(function, grid, **accuracy):
    return [row.value for row in table(function, grid, enclosure=True, **accuracy)]


@settings(max_examples=60)
@given(st.integers(-12_000, 12_000), st.integers(1, 1200), st.integers(1, 4), st.booleans())
def test_roots_and_ratios(top, bottom, count, root):
    long = Context(60)
    value = long.divide(long.sqrt(abs(top)) if root else top, bottom)
    formula, grid = "sqrt(abs(a))/b" if root else "a/b", {"a": top, "b": bottom}
    ways = ROUND_FLOOR, ROUND_CEILING
    assert [*map(Decimal, bounds(formula, grid, digits=count))] == [
        Context(count, way).plus(value) for way in ways
    ]
    assert [*map(Decimal, bounds(formula, grid, decimals=count))] == [
        value.quantize(Decimal(10) ** -count, way) for way in ways
    ]


HARD = [
    ("norm.cdf", {"x": 300}, ["0.999", "1.00"]),  # 1 less 1e-19547
    ("-norm.cdf(x)", {"x": 9}, ["-1.00", "-0.999"]),
    ("x + exp(-200)", {"x": "9.99"}, ["9.99", "10.0"]),
    ("x - exp(-200)", {"x": "0.125"}, ["0.124", "0.125"]),
    ("cos(exp(-x))/8", {"x": 100}, ["0.124", "0.125"]),  # The first enclosure holds 0.125.
    ("cosh(exp(-x))/8", {"x": 100}, ["0.125", "0.126"]),
    ("t.sf", {"x": 1, "df": 1}, ["0.250", "0.250"]),
    ("binom.cdf", {"k": 0, "n": 3, "p": "0.5"}, ["0.125", "0.125"]),
    ("sqrt(x)*sqrt(8)/10", {"x": 2}, ["0.400", "0.400"]),
    ("binom.ppf", {"q": "0.5", "n": 24690, "p": "0.5"}, ["12345", "12345"]),
    ("exp(x)", {"x": "-1e8"}, ["6.45e-43429449", "6.46e-43429449"]),
    ("norm.ppf", {"q": 0}, ["-inf", "-inf"]),
]


@pytest.mark.parametrize(("function", "grid", "expected"), HARD)
def test_a_value_on_or_beside_a_step(function, grid, expected):
    assert bounds(function, grid, digits=3) == expected
    for way, entry in zip(("down", "up"), expected, strict=True):
        audit = check(function, {"value": expected}, grid, rounding=way)
        assert audit.checked == 2
        assert [wrong.given for wrong in audit.wrong] == [e for e in expected if e != entry]


def test_an_enclosure_whose_middle_is_on_the_wrong_side():
    def enclose():
        radius = arb(2) ** -ctx.prec
        return Enclosure(arb(radius / 2, radius) - arb(2) ** -200, fmpq(1, 8))

    assert directed(Quantity(enclose), Significant(3), False, -1) == "0.124"


def test_a_far_tail_is_not_rounded_up_to_zero():
    assert bounds("norm.sf", {"x": 300}, decimals=2) == ["0.00", "0.01"]
    assert bounds("norm.logcdf", {"x": 30}, decimals=2) == ["-0.01", "0.00"]


@pytest.mark.parametrize("accuracy", [{"digits": 4}, {"decimals": 4}])
def test_mpmath_checks_the_bounds(monkeypatch, accuracy):
    wanted = table("t.sf", {"x": "1,2,-1e30", "df": 1}, enclosure=True, engine="both", **accuracy)
    assert [row.check for row in wanted] == [*["confirmed"] * 4, "unreached", "confirmed"]
    monkeypatch.setattr(engines, "_by_mpmath", lambda *call: "0.2500000001")
    assert [row.check for row in wanted][:2] == ["confirmed", "differs"]
