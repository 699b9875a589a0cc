"""`regress --model` against NIST, R and mpmath, and what it must refuse."""

import csv
import json
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest
from flint import arb, arb_mat, fmpq

from exactstats import DomainError, PrecisionError, exact, numeric
from exactstats.analyses.regress.formula import FUNCTIONS
from exactstats.analyses.regress.numeric import search
from exactstats.errors import CallError
from exactstats.formulas.compiler import compiled
from exactstats.formulas.parser import parse
from exactstats.numeric import duals
from exactstats.proved.calculus.hessians import EXPANSIONS, NotAnalytic, expanded, unknowns
from exactstats.proved.minima import Minimum, NoMinimum
from exactstats.proved.precision import working
from tests.names import DEEP

LAYERS = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])
X = [0, 1, 2, 3, 4]
CONC = [
    "0.02",
    "0.02",
    "0.06",
    "0.06",
    "0.11",
    "0.11",
    "0.22",
    "0.22",
    "0.56",
    "0.56",
    "1.1",
    "1.1",
]
RATE = [76, 47, 97, 107, 123, 139, 159, 152, 191, 201, 207, 200]


def estimates(result):
    return [float(c.estimate) for c in result.coefficients]


def test_every_certified_digit_from_both_starts(reference):
    folder = reference / "nist" / "nonlinear"
    sets = json.loads((folder / "certified.json").read_text())
    for name in sets if DEEP else ["BoxBOD", "Lanczos1", "MGH10", "MGH17", "Nelson", "Roszman1"]:
        known, parameters = sets[name], sets[name]["parameters"]
        rows = list(csv.DictReader((folder / f"{name}.csv").read_text().splitlines()))
        columns = {key: [row[key] for row in rows] for key in rows[0]}
        for which in ("start1", "start2"):
            start = {b: each[which] for b, each in parameters.items()}
            fit = exact.regress(
                known["response"], columns, model=known["model"], start=start, digits=11
            )
            pairs = [(fit.residual.sum_of_squares, known["residual_sum_of_squares"])]
            for ours, theirs in zip(fit.coefficients, parameters.values(), strict=True):
                pairs += [(ours.estimate, theirs["estimate"]), (ours.standard_error, theirs["sd"])]
            assert [Decimal(str(a)) for a, _ in pairs] == [Decimal(b) for _, b in pairs], name


@LAYERS
def test_a_weighted_fit_agrees_with_r(layer):
    """nls(rate ~ Vm*conc/(K + conc), weights = 1/conc), on the treated cells of Puromycin."""
    fit = layer.regress(
        RATE,
        {"conc": CONC},
        model="Vm*conc/(K + conc)",
        start={"Vm": 1, "K": 1},
        weights=[1 / Fraction(c) for c in CONC],
        predict="0.3",
    )
    vm, k = fit.coefficients
    (point,) = fit.predictions
    ours = [vm.estimate, vm.standard_error, k.estimate, k.standard_error, k.t, k.p_value]
    ours += [fit.residual.sum_of_squares, point.estimate, point.standard_error]
    theirs = [190.5262108, 17.17327947, 0.04525225677, 0.009461450605, 4.782803257, 7.4259002e-4]
    theirs += [28165.34554, 165.5539164, 11.17878638]
    assert list(map(float, ours)) == pytest.approx(theirs, rel=2e-7)
    assert "local minimum" in fit.notes[0]
    assert str(pickle.loads(pickle.dumps(fit))) == str(fit)


def test_sixty_digits_agree_with_mpmath():
    y = [1, 3, 4, 9, 17]
    with mpmath.workdps(90):

        def squares(a, b):
            return sum((mpmath.log(v) - a * (x + 1) ** b) ** 2 for x, v in zip(X, y, strict=True))

        slopes = [lambda *p, o=order: mpmath.diff(squares, p, o) for order in ((1, 0), (0, 1))]
        expected = [
            mpmath.nstr(b, 60, strip_zeros=False) for b in mpmath.findroot(slopes, (0.4, 1.3))
        ]
    fit = exact.regress(
        "log(y)", {"x": X, "y": y}, model="a*(x + 1)^b", start={"a": 1, "b": 1}, digits=60
    )
    assert [str(c.estimate) for c in fit.coefficients] == expected


@pytest.mark.parametrize("name", [f for f in FUNCTIONS if f not in ("min", "max")])
def test_both_layers_differentiate_each_function_as_mpmath_does(name):
    others = {
        "abs": abs,
        "log2": lambda x: mpmath.log(x, 2),
        "ndtr": mpmath.ncdf,
        "expit": mpmath.sigmoid,
        "logit": lambda x: mpmath.log(x / (1 - x)),
        "gammaln": mpmath.loggamma,
    }
    function, point = (
        others.get(name) or getattr(mpmath, name),
        (0.75, 1.5 if name == "acosh" else 0.5),
    )
    with mpmath.workdps(30):
        expected = [
            float(mpmath.diff(lambda a, b: a**b * function(a * b), point, order))
            for order in ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1))
        ]
    formula = compiled(parse(f"a**b*{name}(a*b)").expression, EXPANSIONS)
    with working(128):
        value, slopes, bends = expanded(
            formula, dict(zip("ab", unknowns([*map(arb, point)]), strict=True))
        )
    found = [value, slopes.get(0, 0), slopes.get(1, 0), bends.get((0, 0), 0), bends.get((0, 1), 0)]
    assert list(map(float, found)) == pytest.approx(expected, rel=1e-14, abs=1e-20)

    def column(b):
        return duals.power(*b) * duals.apply(name, b[0] * b[1] + np.zeros(1))

    (value,), (slopes,) = duals.gradient(column, point)
    found = [value, *slopes, *duals.bend(column, point, (1.0, 0.0))[0]]
    assert found == pytest.approx(expected, rel=1e-12, abs=1e-15)


@pytest.mark.parametrize(
    ("text", "ball"),
    [
        ("abs(b)", (0, 0)),
        ("abs(b)", (1, 2)),
        ("floor(b)", (1, 0.5)),
        ("0*(1/b)", (0, 1)),
        ("log(b)", (-1, 0)),
    ],
)
def test_nothing_is_enclosed_across_a_corner_or_a_pole(text, ball):
    with pytest.raises(NotAnalytic):
        expanded(compiled(parse(text).expression, EXPANSIONS), {"b": unknowns([arb(*ball)])[0]})


def test_a_saddle_is_no_minimum():
    def saddle(p):
        return [p[0] - 1, 2 - p[1]], arb_mat([[1, 0], [0, -1]])

    with pytest.raises(NoMinimum):
        Minimum(saddle, [1.0, 2.0], 64)


def test_a_fraction_beside_the_minimum_is_not_taken_for_it():
    def bowl(p):
        return [p[0] - 1 - fmpq(1, 2**270)], arb_mat([[1]])

    assert Minimum(bowl, [1.0], 64).fractions() is None


def test_a_minimum_that_only_looks_rational_keeps_its_digits():
    y = [2 + Fraction(1, 10**120), 4, 6]
    fit = exact.regress(y, [1, 2, 3], model="b*x", start={"b": 1}, digits=125)
    with mpmath.workdps(140):
        assert str(fit.coefficients[0].estimate) == mpmath.nstr(
            2 + mpmath.mpf(10) ** -120 / 14, 125
        )


@LAYERS
def test_a_maximum_proposed_by_the_search_is_refused(layer, monkeypatch):
    monkeypatch.setattr(search, "_descents", lambda residuals, start, linear: [np.array([np.pi])])
    with pytest.raises(DomainError, match="no minimum was found"):
        layer.regress([1, 1], [1, 2], model="cos(b) + sin(b)*(x - 1.5)", start={"b": 3})


@LAYERS
@pytest.mark.parametrize(
    ("y", "model", "start", "cause"),
    [
        ([0, 5, 5, 5, 5], "a*(1 - exp(-b*x))", {"a": 1, "b": 1}, "still falls"),
        ([0, 1, 2, 3, 5], "a*b*x", {"a": 1, "b": 1}, "do not determine"),
        ([-1, -1, -2, -1, -1], "abs(b)", {"b": 1}, "no minimum"),
        ([-1, -1, -2, -1, -1], "b**2", {"b": 1}, "no minimum"),
    ],
)
def test_what_is_no_minimum_is_never_reported(layer, y, model, start, cause, monkeypatch):
    monkeypatch.setattr(search, "_RESTARTS", 1)
    with pytest.raises(DomainError, match=cause):
        layer.regress(y, X, model=model, start=start)


@LAYERS
def test_a_lower_point_elsewhere_brings_a_warning(layer, monkeypatch):
    stops = [np.array([0.7]), np.array([40.0])]  # The sum falls to 0 as b grows.
    monkeypatch.setattr(search, "_descents", lambda *given: stops)
    fit = layer.regress([0, 0], [0, 1], model="(1 + 20*x*(b - 0.7))*exp(-b)", start={"b": 1})
    assert "lower sum of squares elsewhere" in fit.notes[1]


def test_exact_fits_and_parameters_of_0():
    doubling = [3, 6, 12, 24, 48]
    fit = exact.regress(doubling, X, model="a*b**x", start={"a": 1, "b": 3}, predict=5)
    assert [c.estimate.rational for c in fit.coefficients] == [3, 2]
    assert (fit.residual.sum_of_squares, fit.predictions[0].estimate) == (0, 96)
    fit = exact.regress([1, 2, 3, 2, 1], X, model="a*exp(b*x)", start={"a": 1, "b": 1})
    assert [c.estimate.rational for c in fit.coefficients] == [Fraction(9, 5), 0]
    fit = exact.regress(doubling, X, model="a*exp(b*x) + c", start={"a": 1, "b": 1, "c": 1})
    assert [str(c.estimate) for c in fit.coefficients] == ["3.0000000", "0.69314718", "0 ± 1e-300"]
    assert fit.coefficients[0].t is None
    fit = exact.regress([1, 2], [1, 3], model="a*exp(E*x)", start={"a": 1, "E": 1})
    assert (str(fit.coefficients[1].estimate), fit.residual.sum_of_squares) == ("0.34657359", 0)


@LAYERS
def test_a_dose_of_0_and_a_broken_stick(layer):
    y = [8 / (1 + (Fraction(x, 2)) ** 3) for x in X]
    fit = layer.regress(y, X, model="a/(1 + (x/c)^h)", start={"a": 1, "c": 1, "h": 0.5}, predict=-1)
    assert estimates(fit) == pytest.approx([8, 2, 3])
    y = [1, 3, 4, 4, 4]
    fit = layer.regress(y, X, model="a + b*min(x, c)", start={"a": 0, "b": 1, "c": 1.2})
    assert estimates(fit) == pytest.approx([1, 2, 1.5])
    fit = layer.regress(y, X, model="a if 0 < x <= 2 or x == 4 else b", start={"a": 0, "b": 0})
    assert estimates(fit) == pytest.approx([11 / 3, 2.5])


@LAYERS
def test_only_the_columns_named_cost_a_row(layer):
    table = pd.DataFrame({"y": [2, 4, None, 9], "t": [1, 2, 3, 4], "other": [None, 1, 1, 1]})
    fit = layer.regress("y", table, model="b*t", start={"b": 1})
    assert (fit.observations, estimates(fit)) == (3, pytest.approx([46 / 21]))


def test_a_far_start_finds_a_narrow_peak_and_keeps_its_signs():
    x = np.arange(400, 501, 2.5)
    for seed in range(3):
        noise = np.random.default_rng(seed).normal(size=len(x)) / 200
        y = 0.4 * np.exp(-0.5 * ((x - 451) / 4) ** 2) + noise
        start = {"a": 1, "s": 10, "m": 500}
        fit = numeric.regress(y, x, model="a/s*exp(-0.5*((x - m)/s)^2)", start=start)
        assert estimates(fit) == pytest.approx([1.6, 4, 451], rel=0.05)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"model": "a*x + c"}, CallError, "c is not a column, and has no start"),
        ({"model": "x"}, CallError, "'a' has a start, but is not in the model"),
        ({"model": "x", "start": {"x": 1}}, CallError, "stands for data"),
        ({"model": "y ~ a*x"}, DomainError, "only what follows ~"),
        ({"model": "jv(a, x)"}, DomainError, "may call only"),
        ({"model": "__import__('os')"}, DomainError, "unknown function"),
        ({"model": "a*log(x)"}, DomainError, r"no finite value at the start \(value 1\)"),
        ({"model": "a*x", "degree": 2}, CallError, "takes no degree"),
        ({"model": "a*x", "start": None}, CallError, "needs a start"),
        ({}, CallError, "only for a model"),
        ({"model": "a*x", "digits": 100_000}, PrecisionError, "limit"),
        ({"model": "a/(1 + exp(log(x)))"}, DomainError, r"set that row apart by if \(value 1\)"),
    ],
)
def test_bad_calls_are_refused(options, error, message):
    with pytest.raises(error, match=message):
        exact.regress([5, 3, 2, 2, 1], X, **{"start": {"a": 1}} | options)


def test_the_command(answer, refusal, file, tmp_path):
    path = file("Dose (mg),Rate\n" + "".join(f"{c},{r}\n" for c, r in zip(CONC, RATE, strict=True)))
    model = ["--model", "V*x/(K + x)", "--start", "V=100,K=1"]
    plot = tmp_path / "fit.svg"
    found = answer(f"regress {path} --y rate --x 1 --compare --plot {plot}", *model)
    assert [c["estimate"] for c in found["coefficients"]] == ["212.68374", "0.064121282"]  # R's.
    assert min(row["digits"] for row in found["comparison"]) >= 7
    assert plot.exists()
    assert "x has no --start" in refusal(f"regress {path} --y rate", *model)
    assert "line 3: log(rate-50) has no" in refusal(
        f"regress {path} --y log(rate-50) --x 1", *model
    )
    assert "a formula needs --model" in refusal(f"regress {path} --y log(rate) --x 1")
    assert "NAME=VALUE" in refusal(f"regress {path} --y rate --model a --start 1")
