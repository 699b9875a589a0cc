"""mpmath's plain evaluation of each SymPy definition, which shares nothing with the kernels."""

from functools import cache

import mpmath
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

from exactstats import catalog, exact, numeric, strategies
from exactstats.symbolic.definitions import definition
from tests.names import COSTLY, NONCENTRAL, has_kernel

DIGITS = 30
PLAIN_DIGITS = 110


def ranges_for(function):
    """mpmath's incomplete functions give up on large shapes, so Boost's vectors cover those."""
    shapes = [a for a in function.family.parameters if a.domain.high is None]
    ranges = {a.name: (max(a.domain.low, 0.01), 200) for a in shapes}
    # A small p makes k, which is a shape of the incomplete beta function, large.
    return ranges | ({"p": (0.2, 1)} if function.family.name == "nbinom" else {})


@cache
def plain(family, part):
    law = definition(family)
    return sympy.lambdify((law.variable, *law.parameters), getattr(law, part), "mpmath")


def evaluate(family, part, x, parameters):
    low, high = catalog_support(family, parameters)
    if part != "density" and not (low <= x < high):
        return mpmath.mpf((x >= high) == (part == "cdf"))
    # A tail that is written with 1 - x needs the digits that this loses. Fisher's sums cancel.
    rounds = family in ("beta", "f") and x and part == ("sf" if x < 1 else "cdf")
    lost = abs(mpmath.mag(x)) if rounds else 2400 if family == "fisher_g" else 0
    with mpmath.extraprec(min(lost, 8000)):
        if family == "runs":
            return mpmath.mpf(plain(family, part)(int(x), *parameters))
        return plain(family, part)(mpmath.mpf(x), *(_number(family, v) for v in parameters))


def _number(family, value):
    return value if family == "fisher_g" else mpmath.mpf(value)


def catalog_support(family, parameters):
    law = definition(family)
    ends = sympy.lambdify(law.parameters, law.support, "mpmath")
    return ends(*map(mpmath.mpf, parameters))


def draw(data, name):
    function = catalog.lookup(name)
    arguments = data.draw(strategies.arguments(name, ranges=ranges_for(function)))
    assume(all(arguments.get(n) not in (0, 1) for n in ("p", "q")) and arguments.get("mu") != 0)
    return function, *arguments.values()


# The noncentral definitions are infinite sums, which test_noncentral.py evaluates. Without a
# kernel, the definition is what runs, and test_three_faces.py compares the two arithmetics.
_FINITE = {
    name: function
    for name, function in catalog.FUNCTIONS.items()
    if has_kernel(function) and function.family.is_distribution
    if function.family.name not in (*NONCENTRAL, *COSTLY) and function.family.formulas
}
_POINTWISE = [n for n, f in _FINITE.items() if f.arguments[0].domain.infinite]
_QUANTILES = [n for n, f in _FINITE.items() if f.is_quantile]


@pytest.mark.parametrize("name", _POINTWISE)
@given(data=st.data())
def test_densities_and_tails(name, data):
    function, x, *parameters = draw(data, name)
    family, part = function.family.name, function.method.removeprefix("log")
    with mpmath.workdps(PLAIN_DIGITS):
        low, high = catalog_support(family, parameters)
        assume(low < x < high or (function.family.kind == "discrete" and low <= x <= high))
        law = getattr(numeric, family)
        assume(x == high or min(law.logcdf(x, *parameters), law.logsf(x, *parameters)) > -720)
        part = "density" if part.startswith("p") else part
        true = evaluate(family, part, x, parameters)
        if function.method in ("logcdf", "logsf") and true > 0.5:
            true = mpmath.log1p(-evaluate(family, "cdf" if part == "sf" else "sf", x, parameters))
        elif function.method.startswith("log"):
            with mpmath.workdps(400 if abs(true - 1) < 1e-30 else PLAIN_DIGITS):
                true = mpmath.log(evaluate(family, part, x, parameters))
        value = exact.evaluate(name, x, *parameters, digits=DIGITS)
        if value.rational == 0 or mpmath.isinf(true):
            assert value.mpf == true or abs(true) < mpmath.mpf("1e-350")
        else:
            assert abs(mpmath.mpf(str(value)) / true - 1) < 5.0001 * mpmath.mpf(10) ** -DIGITS


@pytest.mark.parametrize("name", _QUANTILES)
@given(data=st.data())
def test_quantiles_bracket(name, data):
    function, q, *parameters = draw(data, name)
    family, value = function.family.name, exact.evaluate(name, q, *parameters, digits=DIGITS)
    part, sign = ("cdf", 1) if function.method == "ppf" else ("sf", -1)
    with mpmath.workdps(PLAIN_DIGITS):
        x = mpmath.mpf(str(value))
        reach = 5 * abs(x) * mpmath.mpf(10) ** -DIGITS or mpmath.mpf("1e-15")
        ends = (x - 1, x) if function.is_integer else (x - reach, x + reach)
        before, after = (sign * (evaluate(family, part, end, parameters) / q - 1) for end in ends)
        noise = mpmath.mpf("1e-80")
        assert before < -noise
        assert after > (-noise if function.is_integer else noise)


@pytest.mark.parametrize(
    "name", [n for n, f in catalog.FUNCTIONS.items() if f.family.kind == "limits"]
)
@given(data=st.data())
def test_limits_bracket_their_tail_sums(name, data):
    function, k, *sizes, confidence = draw(data, name)
    lower, value = function.method == "lower", exact.evaluate(name, k, *sizes, confidence)
    if (k == 0 and lower) or ([k] == sizes and not lower):
        assert value == (not lower)
        return
    family = "binom" if sizes else "poisson"
    with mpmath.workdps(120):

        def tail(at):
            terms = (plain(family, "density")(j, *sizes, at) for j in range(k + (not lower)))
            return 1 - mpmath.fsum(terms) if lower else mpmath.fsum(terms)

        limit, level = mpmath.mpf(str(value)), (1 - mpmath.mpf(confidence)) / 2
        tails = sorted(tail(limit * (1 + side * mpmath.mpf(10) ** -DIGITS)) for side in (-5, 5))
        assert tails[0] < level < tails[1]
