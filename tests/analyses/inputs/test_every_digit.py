"""No argument of an exact analysis passes through a double, whatever its type."""

from dataclasses import fields, is_dataclass
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from flint import fmpq

from exactstats import DomainError, exact, numeric

Y = [31, 45, 27, 52, 38, 41, 29, 60, 35, 47, 33, 44]
X = [3, 5, 2, 6, 4, 5, 3, 8, 3, 6, 4, 4]
T = [0, 7, 19, 24, 38, 41, 55, 63, 76, 82, 99, 104]
ASSAY = {"y": [2, 5, 9, 1, 4, 7, 3, 8, 9], "dose": [1, 2, 5] * 3, "trials": 10}
SEASONS = {**ASSAY, "group": list("aaabbbccc"), "time": [1, 1, 1, 4, 4, 4, 6, 6, 6], "period": 11}
WINDS = {"y": Y, "dist": "gumbel", "height": X, "standard_height": 5}
WAVES = {"time": T, "y": Y, "harmonics": 1}
TREND = {"y": Y, "period": 4, "by_cycle": True, "trend": 1}

# An analysis, its other arguments, and the arguments to move. Of a list, the first item moves.
CASES = [
    ("adjust", {"method": "ratio", "breaks": 5}, {"y": Y, "reference": X}),
    ("anova", {"factors": list("abc") * 4}, {"y": Y}),
    ("bands", {}, {"y": Y, "at": [40], "quantiles": [0.375], "confidence": 0.875}),
    (
        "correlate",
        {"y": {"y": Y, "x": X}},
        {"weights": [2, 3], "constant": 1, "at": [90], "quantiles": [0.25], "confidence": 0.875},
    ),
    ("coverage", {"n": 6, "method": "wald"}, {"p": [0.375], "confidence": 0.875}),
    (
        "describe",
        {},
        {"y": Y, "quantiles": [0.375], "return_periods": [5], "at": [40], "confidence": 0.875},
    ),
    ("describe", {"y": Y}, {"width": 7.25, "start": 20.5}),
    (
        "fit",
        {},
        {"y": Y, "at": [40], "quantiles": [0.25], "return_periods": [5], "confidence": 0.875},
    ),
    ("fit", {"dist": "gamma", "quantiles": (), "return_periods": ()}, {"y": Y}),
    ("fit", WINDS | {"method": "lieblein"}, {"height": X, "standard_height": 5, "exponent": 0.125}),
    ("gtest", {}, {"y": Y, "variance": 90}),
    ("harmonic_fit", WAVES, {"time": T, "y": Y, "fixed": 31, "error": X, "origin": 2}),
    ("homogeneity", {"breaks": 7}, {"y": Y, "threshold": 40, "confidence": 0.875}),
    (
        "periodic",
        {"y": Y},
        {"time": T, "period": 31, "origin": 2, "predict": [5], "quantiles": [0.25], "covariate": X},
    ),
    ("periodic", TREND, {"y": Y, "positions": [1, 2, 4], "level_at": 3, "confidence": 0.875}),
    ("periodic", {"y": Y, "period": 4}, {"variance": 90}),
    ("phase_groups", {"groups": 3}, {"time": T, "y": Y, "period": 31.25, "error": X}),
    ("probit", ASSAY, {"dose": ASSAY["dose"], "confidence": 0.875}),
    ("probit", ASSAY | {"y": [0, *ASSAY["y"][1:]], "steps": 1}, {"first_slope": 2}),
    ("probit", SEASONS, {"period": 11}),
    ("regress", {}, {"y": Y, "x": X, "weights": X[::-1], "predict": [7]}),
]
MOVES = [
    pytest.param(name, others | moved, key, id=f"{name}, {key}")
    for name, others, moved in CASES
    for key in moved
]


def figures(item, path=""):
    if is_dataclass(item) and type(item).__module__.startswith("exactstats.analyses"):
        for field in fields(item):
            yield from figures(getattr(item, field.name), f"{path}.{field.name}")
    elif isinstance(item, tuple):
        for place, each in enumerate(item):
            yield from figures(each, f"{path}[{place}]")
    elif isinstance(item, exact.Exact):
        yield path, Decimal(str(item))


def run(name, arguments, key, hair, kind=Fraction):
    given = arguments[key]
    listed = isinstance(given, list)
    moved = kind(Fraction(given[0] if listed else given) + hair)
    arguments = arguments | {key: [moved, *given[1:]] if listed else moved}
    return dict(figures(getattr(exact, name)(**arguments, digits=50)))


@pytest.mark.parametrize(("name", "arguments", "key"), MOVES)
def test_a_change_that_no_double_holds_moves_all_that_a_larger_one_does(name, arguments, key):
    hairs = (Fraction(1, 2**90), Fraction(1, 2**66), Fraction(1, 2**20))
    start, *ends = (run(name, arguments, key, hair) for hair in hairs)
    slightly, plainly = ({path for path in start if end[path] != start[path]} for end in ends)
    assert slightly
    assert slightly == plainly


def as_mpf(number):
    with mpmath.workprec(200):
        return mpmath.mpf(number.numerator) / number.denominator


KINDS = {
    "ratio in text": str,
    "Decimal": lambda x: Decimal(f"{x * 10**66}e-66"),
    "mpf": as_mpf,
    "fmpq": lambda x: fmpq(x.numerator, x.denominator),
    "SymPy's Float": lambda x: sympy.Float(sympy.Rational(x), 70),
}


@pytest.mark.parametrize(("name", "arguments", "key"), MOVES)
def test_every_type_of_number_keeps_its_digits(name, arguments, key):
    hair = Fraction(1, 2**66)
    wanted = run(name, arguments, key, hair)
    assert [k for k, kind in KINDS.items() if run(name, arguments, key, hair, kind) != wanted] == []


LAYERS = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])
# No double holds these as nanoseconds from 1970.
DATES = np.datetime64("2020-01-01T00:00:00.000000001") + np.arange(12) * np.timedelta64(5, "h")
FIRST_HOUR = Fraction(1, 3600 * 10**9)


@pytest.mark.parametrize("time", [DATES, list(DATES)], ids=["array", "list"])
def test_single_dates_of_numpy_are_dates_to_the_nanosecond(time):
    result = exact.periodic(Y, time=time, period="24h", origin=DATES[1], predict=DATES[:2])
    assert result.origin.time.rational == 5 + FIRST_HOUR
    assert [each.time.rational for each in result.predictions] == [FIRST_HOUR, 5 + FIRST_HOUR]


@pytest.mark.parametrize("unit", ["h", "ns"])
def test_single_durations_of_numpy_are_durations(unit):
    spans = (DATES - DATES[0]).astype(f"m8[{unit}]")
    found = exact.periodic(Y, time=list(spans), origin=spans[1])
    plain = exact.periodic(Y, time=range(0, 60, 5), unit="hour", origin=5)
    assert dict(figures(found)) == dict(figures(plain))


@LAYERS
@pytest.mark.parametrize("value", [DATES[0], np.timedelta64(5, "ns"), np.complex128(5 + 1j)])
@pytest.mark.parametrize(
    "call",
    [
        lambda layer, value: layer.periodic(Y, period=value),
        lambda layer, value: layer.periodic(Y, period=4, origin=value),
        lambda layer, value: layer.describe(Y, at=value),
        lambda layer, value: layer.describe([value, *Y]),
        # A date may be a predictor, but not a response.
        lambda layer, value: layer.regress(
            *[Y, np.full(12, value)][:: -1 if isinstance(value, np.datetime64) else 1]
        ),
    ],
)
def test_what_only_casts_to_a_number_is_none(layer, call, value):
    with pytest.raises(DomainError):
        call(layer, value)


def test_a_duration_is_neither_an_argument_nor_equal_to_a_value():
    with pytest.raises(DomainError, match="x must be a number"):
        exact.norm.cdf(np.timedelta64(1, "ns"))
    assert exact.binom.cdf(1, n=1, p="0.5").__eq__(np.timedelta64(1, "ns")) is NotImplemented


@LAYERS
@pytest.mark.parametrize(
    ("time", "step"),
    [
        (list(np.arange(-120, 120, 20, dtype=np.int8)), 20),
        (list(np.arange(-6, 6) * 10**18), 10**18),
        (list(np.arange(12, dtype=np.float32) / 10), Fraction(float(np.float32(1.1))) / 11),
        (np.arange(12, dtype=np.longdouble) / 4, Fraction(1, 4)),
        ([f"{i}/3" for i in range(12)], Fraction(1, 3)),
        ([mpmath.mpf(i) / 4 for i in range(12)], Fraction(1, 4)),
    ],
    ids=["int8", "int64", "float32", "longdouble", "ratios", "mpf"],
)
def test_times_of_any_type_of_number(layer, time, step):
    wave = [0, 9, 1, -9] * 3
    assert float(layer.gtest(wave, time=time).period) == pytest.approx(4 * step, rel=1e-15)


@LAYERS
def test_predictors_in_astropys_containers(layer):
    table, units = (pytest.importorskip(f"astropy.{name}") for name in ("table", "units"))
    plain = layer.regress(Y, {"x": X})
    assert layer.regress(Y, table.Table({"x": X})).coefficients == plain.coefficients
    with pytest.raises(DomainError, match="has a unit"):
        layer.regress(Y, np.reshape(X, (12, 1)) * units.m)
