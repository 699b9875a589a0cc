"""Values from Taylor models, against the scalar path and against Arb's own functions."""

import numpy as np
import pytest
from flint import arb

import exactstats
from exactstats import catalog
from exactstats.errors import FalseClaim
from exactstats.proved import models
from exactstats.proved.arguments import read_number
from exactstats.proved.arrays.formats import Format
from exactstats.proved.evaluation import value_at
from exactstats.proved.models import cells, pieces
from exactstats.proved.precision import working
from tests.names import DEEP


@pytest.fixture(autouse=True)
def no_models():
    models._MODELS.clear()
    yield
    models._MODELS.clear()


@pytest.fixture
def eager(monkeypatch):
    """A few points then pay for a piece."""
    monkeypatch.setattr(pieces, "_POINT", 300)


def uniform(low, high, size=2000, seed=0):
    return np.random.default_rng(seed).uniform(low, high, size)


def rounded(name, points, dtype=float, varying=None, **fixed):
    function = catalog.lookup(name)
    fixed = {a.name: a.default for a in function.arguments if a.default is not None} | fixed
    varying = varying or next(a.name for a in function.arguments if a.name not in fixed)
    fixed.pop(varying, None)
    read = {key: read_number(value, key) for key, value in fixed.items()}
    values, decided = models.rounded(function, read, varying, points, dtype)
    assert values.dtype == dtype

    def check(places):
        for x, value in zip(points[places].tolist(), values[places].tolist(), strict=True):
            true = Format(dtype).rounded(value_at(function, (), {**fixed, varying: x}))
            assert value.hex() == true.hex(), (name, x)

    return values, decided, check


def checked(name, points, dtype=float, first=40, **fixed):
    """Check the first points and the outermost, and give the share that is decided."""
    _, decided, check = rounded(name, points, dtype, **fixed)
    places = decided.nonzero()[0]
    ordered = places[points[places].argsort()]
    check(np.concatenate([places[: first * (25 if DEEP else 1)], ordered[:1], ordered[-1:]]))
    return decided.mean()


def student(x):
    beyond = (7.5 / (7.5 + x * x)).beta_lower(3.75, 0.5, regularized=1) / 2
    return beyond if x > 0 else 1 - beyond


SIX = {
    "norm.sf": (lambda x: (x / arb(2).sqrt()).erfc() / 2, (-9, 12), {}),
    "gamma.sf": (lambda x: x.gamma_upper(2.5, regularized=1), (0, 40), {"a": 2.5}),
    "beta.cdf": (lambda x: x.beta_lower(2.5, 4.25, regularized=1), (0, 1), {"a": 2.5, "b": 4.25}),
    "t.sf": (student, (-20, 20), {"df": 7.5}),
    "special.erfc": (arb.erfc, (-4, 6), {}),
    "special.gammaln": (arb.lgamma, (0, 100), {}),
}


@pytest.mark.parametrize("name", SIX)
def test_many_points_and_the_hardest_equal_arb_and_the_scalar_path(name):
    function, ends, fixed = SIX[name]
    points = uniform(*ends, 20_000_000 if DEEP else 400_000)
    values, decided, check = rounded(name, points, **fixed)
    assert decided.mean() > 0.997
    # The hardest are those that would be undecided if the bounds were a few times as wide.
    (model,) = models._MODELS.values()
    model.table._rows[:, cells.ERROR] *= 4 if DEEP else 32
    hard = (decided & ~model.table.rounded(points, float)[1]).nonzero()[0]
    assert len(hard) > 10
    places = np.concatenate([hard, decided.nonzero()[0]])
    with working(160):
        for place in places[: 1_000_000 if DEEP else 3000].tolist():
            ball = function(arb(points[place]))
            assert float(ball.lower()) == values[place] == float(ball.upper()), points[place]
    check(places[: 350_000 if DEEP else 100])


LOGARITHMIC = 10 ** uniform(-320, 308) * np.sign(uniform(-1, 1, seed=1))
AWKWARD = [
    ("norm.sf", uniform(37, 39), {}, 0.8),
    ("norm.sf", LOGARITHMIC, {}, 0.9),
    ("norm.logcdf", uniform(-9, -8), {}, 0.9),
    ("norm.logsf", uniform(-12.2, -12), {}, 0.9),
    ("norm.cdf", uniform(1e9 - 1, 1e9 + 1), {"loc": "1000000000.1", "scale": "0.3"}, 0.9),
    ("gamma.cdf", uniform(9700, 10_300), {"a": 10_000}, 0.9),
    ("beta.sf", uniform(-1, 2), {"a": "0.3", "b": "0.7"}, 0.9),
    ("t.cdf", uniform(-3, 3), {"df": "inf"}, 0.9),
    ("t.ppf", uniform(0.6, 0.99), {"df": 5}, 0.9),
    ("norm.isf", uniform(0.01, 0.1), {}, 0.9),
    ("binom.sf", uniform(0.1, 0.9), {"k": 3, "n": 20}, 0.9),
    ("poisson.pmf", uniform(-2, 9).round(), {"mu": "2.5"}, 0.9),
    ("laplace.pdf", uniform(-1, 1), {"loc": "0.1"}, 0.9),
    ("special.gammaln", 10 ** uniform(20, 22), {}, 0.9),
    ("special.erf", 10 ** uniform(-320, -290), {}, 0.3),
    ("exp(x)", uniform(707, 712), {}, 0.7),
    ("gammaln(x - floor(x) - x + 9) + binom(7.5, x)", uniform(2.1, 2.2), {}, 0.9),
    ("x**3", uniform(-3, 3), {}, 0.9),
    ("floor(x) + sqrt(abs(x - 1/3))", uniform(-2, 2), {}, 0.9),
]


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.float16])
@pytest.mark.parametrize(("name", "points", "fixed", "share"), AWKWARD, ids=[a[0] for a in AWKWARD])
def test_awkward_ranges(eager, name, points, fixed, share, dtype):
    assert checked(name, points, dtype, first=15, **fixed) > share


@pytest.mark.parametrize(
    ("formula", "dtype", "step"),
    [
        ("x + {}/2**60", np.float64, 2.0**-52),
        ("x + 2**-53 + {}/2**90", np.float64, 2.0**-52),
        ("x + {}/2**60", np.float32, 2.0**-24),
        ("x + {}/2**60", np.float16, 2.0**-11),
        ("x + {}/2**40", np.float16, 2.0**-11),
        ("(x + {}/2**60)/2**1060", np.float64, 2.0**-15),
    ],
)
@pytest.mark.parametrize("side", [-1, 0, 1])
def test_values_at_and_beside_ties_are_rounded_once(eager, formula, dtype, step, side):
    ties = 1 + step * np.arange(1, 40)
    share = checked(formula.format(side), np.concatenate([ties, uniform(1, 2)]), dtype)
    assert share > 0.9 or "2**-53" in formula


@pytest.mark.parametrize("sign", "+-")
def test_a_constant_beside_a_tie_is_rounded_once(eager, sign):
    checked(f"{sign}(1 + 2**-24 + exp(-50 - x))", uniform(1, 2), np.float32)


def test_zeros_keep_their_signs(eager):
    points = np.concatenate([[1.5], uniform(1, 2)])
    assert checked("(x - 3/2 - 2**-300)/2**1030", points) > 0.9
    assert checked("-exp(-10**6*x)", points) > 0.9


def test_a_sign_is_not_lost_to_underflow(eager):
    checked("sin(99*x)/2**3000", uniform(1, 2))
    assert checked("sin(99*x)/2**1100", uniform(1, 2)) > 0.9


def test_special_points_are_right_or_left(eager):
    special = [np.inf, -np.inf, 0.0, -0.0, 5e-324, -5e-324, 1.7976931348623157e308]
    assert checked("norm.sf", np.concatenate([special, uniform(-1, 1)])) > 0.99


def test_pieces_that_share_their_leading_bits_are_told_apart(eager):
    assert checked("sin(3000*x)", uniform(1, 1.003), first=200) > 0.9


def test_a_constant_is_proved_between_the_points_that_suggest_it(eager):
    points = np.concatenate([[1.5], uniform(1, 1.49), uniform(1.51, 2)])
    assert checked("1 + exp(-10**6*(x - 3/2)**2)", points) > 0.9


@pytest.mark.parametrize(
    "formula", ["log(x - 3)", "1/(x - x)", "binom.cdf(3, x, 0)", "0*sqrt(x - 3)"]
)
def test_nothing_is_decided_where_there_is_no_value(eager, formula):
    points = np.concatenate([[1.0] * 300, uniform(1, 2), [2.0] * 300])
    assert not rounded(formula, points)[1][300:-300].any()


def test_a_varying_power_of_one(eager):
    assert checked("x*1**x", uniform(1, 2)) > 0.9
    checked("pareto.pdf", uniform(1, 2), x=1)


@pytest.fixture
def defined():
    with catalog.forgetting():
        yield exactstats.define


def test_a_claim_that_is_false_at_these_parameters_gets_no_model(eager, defined):
    """The density is positive at these points, but negative near 0 once a is above 1000."""
    defined("tilt", parameters={"a": "positive"}, support=[0, 1], pdf="1 + a*(2*x - 1)/1000")
    assert checked("tilt.pdf", uniform(0.6, 0.7), first=3, a=501) > 0.9
    assert not rounded("tilt.pdf", uniform(0.6, 0.7), a=5000)[1].any()
    assert not rounded("tilt.pdf", uniform(4000, 5000), x=0.6)[1].any()
    with pytest.raises(FalseClaim):
        exactstats.exact.evaluate("diff(tilt.pdf(x, 5000), x)", 0.6)


@pytest.mark.parametrize(("method", "value"), [("cdf", "2*x"), ("cdf", "-x"), ("logcdf", "2*x")])
def test_a_model_of_an_assumed_tail_is_held_to_its_range(eager, defined, method, value):
    defined("notch", support=[0, 1], pdf="1", cdf=f"{value} if 0.6001 < x < 0.6002 else x")
    assert checked(f"notch.{method}", uniform(0.3, 0.4), first=3) > 0.9
    assert not rounded(f"notch.{method}", uniform(0.60012, 0.60018))[1].any()


def test_few_points_build_nothing_and_chunks_add_up():
    assert not rounded("norm.sf", uniform(0, 1, 400))[1].any()
    shares = [rounded("norm.sf", uniform(-5, 5, 500, seed))[1].mean() for seed in range(30)]
    assert shares[0] < 0.5 < 0.99 < shares[-1]


def test_the_models_that_are_kept_are_bounded(eager, monkeypatch):
    monkeypatch.setattr(pieces, "MOST_PIECES", 5)
    for df in range(1, 12):
        assert checked("t.sf", uniform(1, 200), first=3, df=df) > 0
        assert sum(len(model.table.pieces) for model in models._MODELS.values()) <= 12
    for df in range(1, 12):
        rounded("t.sf", uniform(1, 2, 500), x=df)
    assert len(models._MODELS) <= models._MOST_MODELS


def catalog_cases():
    functions = [f for family in catalog.FAMILIES.values() for f in family.functions.values()]
    cases = [(f, a) for f in functions for a in f.required if not a.domain.integer]
    return [pytest.param(f, a, id=f"{f.name}-{a.name}") for f, a in cases[:: 1 if DEEP else 37]]


@pytest.mark.parametrize(("function", "varying"), catalog_cases())
def test_the_catalog(monkeypatch, function, varying):
    monkeypatch.setattr(pieces, "_POINT", 1000 if DEEP else 100)
    example = {"q": "0.3", "logq": "-1.2", **(function.family.origin or function.family).example}
    fixed = {a.name: example[a.name] for a in function.required}
    centre = float(read_number(fixed.pop(varying.name), ""))
    points = centre + uniform(-0.02, 0.02, 600) * (abs(centre) or 1)
    points = points[[varying.domain.bounds_hold(read_number(x, "")) for x in points.tolist()]]
    checked(function.name, points, first=1 if DEEP else 5, varying=varying.name, **fixed)
