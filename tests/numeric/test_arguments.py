"""Names, binding, broadcasting and refusals."""

import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from importlib import import_module
from operator import attrgetter
from pkgutil import iter_modules

import numpy as np
import pytest

from exactstats import DomainError, PrecisionError, numeric
from exactstats.analyses import NAMES
from exactstats.catalog import FAMILIES, FUNCTIONS, designs
from exactstats.catalog.description import example_of
from exactstats.numeric.borrowed import Borrowed
from tests.names import sample

# Each list crosses several of the kernels' branches.
SAMPLES = {
    "x": [-np.inf, -3.0, 0.0, 1e-310, 0.004, 0.03, 0.6, 1.0, 900.0, np.inf, np.nan],
    "q": [0.0, 1e-300, 0.25, 0.5, 0.9, 1.0, np.nan],
    "k": [0.0, 1.0, 2.0],
    "n": [2.0, 9.0, 40.0, 700.0],
    "n1": [1.0, 3.0, 40.0, 700.0],
    "n2": [1.0, 3.0, 40.0, 700.0],
    "nc": [0.0, 0.5, 20.0, 1e9],
    "i": [1.0, 2.0],
    "j": [1.0, 2.0],
    "m": [2.0, 3.0, 6.0],
    "p": [1e-5, 0.5, 1.0, 0.3],
    "confidence": [0.5, 0.9, 0.99, 1 - 1e-12],
}
WITHIN_LIMITS = {
    "runs_limit": {"q": [0.1, 0.5, 0.9]},
    "signrank": {"n": [1.0, 9.0, 40.0]},
    "kendall": {"n": [1.0, 9.0, 40.0]},
    "mannwhitney": {"n1": [1.0, 3.0, 40.0], "n2": [1.0, 3.0, 40.0]},
    "fisher_exact": {cell: [0.0, 3.0, 40.0, 700.0] for cell in "abcd"},
    "bivariate_normal": {"x": [-np.inf, 0.0, 2.0], "y": [-3.0, 1.0], "rho": [-1.0, 0.5]},
    "correlation": {"n": [3.0, 9.0, 400.0], "rho": [-0.9, 0.0, 0.5]},
    "tolerance": {"n": [2.0, 30.0], "coverage": [0.3, 0.99], "confidence": [0.2, 0.9]},
    **{
        name: {"x": [-1.0, 0.0, 3.0, np.nan], "q": [0.0, 0.3], "k": [2.0, 5.0], "df": [9.0, np.inf]}
        for name in ("studentized_range", "dunnett", "dunnett_one_sided")
    },
    "durbin_watson": {"q": [1e-300, 0.05, 0.9], "n": [4.0, 9.0, 40.0]},
}
SHAPES = [0.01, 0.5, 20.0, 1e9]


@pytest.mark.parametrize("face", ["exact", "multiprecision", "numeric"])
def test_no_module_hides_a_family(face):
    """Once it is imported, a module becomes an attribute of its package."""
    modules = iter_modules(import_module(f"exactstats.{face}").__path__)
    assert not {module.name for module in modules} & {*FAMILIES}


def method(name):
    return attrgetter(name)(numeric)


def test_exports_are_the_families_and_analyses():
    assert set(numeric.__all__) == {
        *(name.partition(".")[0] for name in FAMILIES),
        *NAMES,
        "many",
        "anova_scan",
        "harmonic_scan",
        *designs.NAMES,
    }


def test_stands_apart_from_the_proved_layers():
    code = "import sys, exactstats.numeric; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "exactstats.numeric" in loaded
    assert not {"exactstats.exact", "sympy", "mpmath", "flint", "scipy.stats"} & set(loaded)


@pytest.mark.parametrize(
    "name", sample(2, lambda function: isinstance(method(function.name), Borrowed))
)
def test_what_is_borrowed_broadcasts(name):
    example = {key: float(text) for key, text in example_of(FUNCTIONS[name]).items()}
    for key in example:
        together = method(name)(**example | {key: np.full((2, 1), example[key])})
        assert together.shape == (2, 1)
        np.testing.assert_allclose(together, method(name)(**example), rtol=1e-13)


@pytest.mark.parametrize("name", [n for n in FUNCTIONS if not isinstance(method(n), Borrowed)])
def test_arrays_agree_with_scalars(name):
    first, *others = FUNCTIONS[name].required
    samples = SAMPLES | WITHIN_LIMITS.get(name.partition(".")[0], {})
    firsts = samples[first.name]
    named = {first.name: np.array(firsts)[:, None]}
    for turn, argument in enumerate(others):
        named[argument.name] = np.roll(samples.get(argument.name, SHAPES), turn)
    together = method(name)(**named)
    assert together.shape == np.broadcast(*named.values()).shape
    singly = [method(name)(*row) for row in np.broadcast(*named.values())]
    assert all(type(value) is np.float64 for value in singly)
    # NumPy's vector loops may round differently from its scalar ones.
    np.testing.assert_allclose(together.ravel(), singly, rtol=1e-13)
    missing = np.broadcast_to(np.isnan(named[first.name]), together.shape)
    assert (np.isnan(together) == missing).all()


def test_shapes_of_results():
    assert numeric.t.ppf([], 3).shape == (0,)
    assert numeric.t.sf(np.empty((0, 1)), [1, 2]).shape == (0, 2)
    assert numeric.t.sf([1.0], 3).shape == (1,)
    assert numeric.schuster.pdf(-1, scale=[1, 2]).tolist() == [0, 0]
    assert type(numeric.t.sf(np.array(1.0), np.float32(3))) is np.float64


def test_long_arrays_keep_their_order_and_input():
    x = np.linspace(0, 50, 40_001)
    np.testing.assert_allclose(numeric.schuster.sf(x), np.exp(-x), rtol=1e-15)
    assert (x == np.linspace(0, 50, 40_001)).all()


@pytest.mark.parametrize("x", ["0.25", "1/4", Fraction(1, 4), Decimal("0.25"), ["0.25", 0.25]])
def test_other_kinds_of_number(x):
    assert np.all(numeric.harmonic_share.cdf(x, n="2") == numeric.harmonic_share.cdf(0.25, 2))


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("t.sf", (1, 0), "df must be positive, not 0"),
        ("t.sf", (1, [3, -2.5]), "df must be positive, not -2.5"),
        ("t.sf", (1, np.nan), "df must be .* not nan"),
        ("chi2.sf", (1, np.inf), "df must be .* not inf"),
        ("t.sf", ("two", 3), "x must be a number, not 'two'"),
        ("t.sf", (None, 3), "x must be a number, not None"),
        ("t.sf", ([1, None], 3), "x must be a number, not None"),
        ("t.sf", (1j, 3), "x must be a number"),
        ("t.sf", (10**400, 3), "x is too large"),
        ("t.sf", ([[1], [2, 3]], 3), "x must be a number or a rectangular array"),
        ("t.sf", ([1, 2], [1, 2, 3]), r"df has shape \(3,\)"),
        ("t.sf", (1,), "df is missing"),
        ("norm.ppf", (1.5,), "q must be between 0 and 1, not 1.5"),
        ("norm.cdf", (0, np.inf), "loc must be"),
        ("norm.cdf", (0, 0, 0), "scale must be"),
        ("binom.pmf", (1, 2.5, 0.5), "n must be an integer"),
        ("nbinom.pmf", (1, 2, 0), "p must be above 0"),
        ("garwood.lower", (np.nan, 0.9), "k must be an integer"),
        ("clopper_pearson.lower", (4, [5, 3], 0.9), "k must be at most n, not 4"),
        ("clopper_pearson.upper", (1, 3, 1), "confidence must be"),
    ],
)
def test_refusals_name_the_argument(name, arguments, message):
    with pytest.raises(DomainError, match=message):
        method(name)(*arguments)


def test_limits_are_refused():
    with pytest.raises(PrecisionError, match="n must be at most"):
        numeric.fisher_g.sf(0.1, 1e16)
    with pytest.raises(PrecisionError, match="n must be at most"):
        numeric.fisher_g.isf(0.1, 1e16)
    with pytest.raises(PrecisionError, match="overflows"):
        numeric.beta.pdf(0.5, 1e308, 1e308)
    with pytest.raises(PrecisionError, match="k - loc overflows"):
        numeric.nbinom.logpmf(1e308, 2, 0.2, loc=-1e308)


def test_the_callers_error_state_does_not_matter():
    with np.errstate(all="raise"):
        assert numeric.chi2.sf([5000.0], 3) == 0
