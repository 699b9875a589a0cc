"""The iteration by hand, against the same steps on full design matrices; and controls."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from exactstats import DomainError, exact, numeric
from exactstats.papers import dataset

both_layers = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])
TOADS = pd.read_csv(dataset("bliss_toads"))
ASSAY = {"y": [0, 3, 4, 9, 2, 6, 10], "dose": [1, 2, 4, 8, 1, 3, 9], "group": list("aaaabbb")}


def regression(design, y, weights):
    root = np.sqrt(weights)
    coefficients = np.linalg.lstsq(design * root[:, None], y * root)[0]
    return coefficients, np.sum(weights * (y - design @ coefficients) ** 2)


@both_layers
@pytest.mark.parametrize(("steps", "seasonal"), [(1, True), (2, False)])
def test_the_toads_step_by_step(layer, steps, seasonal):
    x, seen, line = (
        np.log10(TOADS.dose.to_numpy()),
        TOADS.positive.to_numpy() / 10,
        np.arange(96) // 4,
    )
    groups, inside = np.eye(24)[line], (seen > 0) & (seen < 1)
    design, empirical = np.column_stack([groups, x]), stats.norm.ppf(np.where(inside, seen, 0.5))

    def working(eta):
        chance, height = stats.norm.cdf(eta), stats.norm.pdf(eta)
        return eta + (seen - chance) / height, 10 * height**2 / chance / (1 - chance)

    eta = design @ regression(design, empirical, 1.0 * inside)[0]
    if seasonal:
        eta = 5.27 * x + groups @ regression(groups, empirical - 5.27 * x, 1.0 * inside)[0]
    waves = np.column_stack([line**0, np.cos(line * np.pi / 6), np.sin(line * np.pi / 6), x])
    start = waves if seasonal else design
    eta = start @ regression(start, np.where(inside, empirical, working(eta)[0]), np.ones(96))[0]
    for _ in range(steps):
        sparse, (y, weights) = np.sum(10 * stats.norm.sf(abs(eta)) < 0.5), working(eta)
        found, whole = regression(design, y, weights)
        eta = design @ found
    separate, left = regression(np.hstack([groups, groups * x[:, None]]), y, weights)
    error = np.linalg.inv(design.T * weights @ design)[-1, -1] ** 0.5

    options = {"time": line, "period": 12, "first_slope": "5.27"} if seasonal else {"group": line}
    result = layer.probit(
        TOADS.positive, dose=TOADS.dose, trials=10, steps=steps, min_expected="0.5", **options
    )
    figures = result.slope, result.slope_standard_error, result.fit.chi_squared
    assert [*map(float, figures)] == pytest.approx([found[-1], error, whole])
    assert float(result.linearity.chi_squared) == pytest.approx(left)
    assert [float(each.log_ed50) for each in result.lines] == pytest.approx(-found[:-1] / found[-1])
    assert [float(each.own_slope) for each in result.lines] == pytest.approx(separate[24:])
    assert (result.sparse_lots, result.fit.deviance) == (sparse, None)


@both_layers
def test_many_steps_reach_the_maximum(layer):
    stepped, best = (layer.probit(**ASSAY, trials=10, steps=steps) for steps in (25, None))
    for figure in (
        lambda result: result.lines[1].upper,
        lambda result: result.parallelism.chi_squared,
    ):
        assert float(figure(stepped)) == pytest.approx(float(figure(best)))


@both_layers
def test_steps_that_cannot_start_or_go_on(layer):
    with pytest.raises(DomainError, match="some but not all respond"):
        layer.probit([0, 10, 4, 10], dose=[1, 2, 3, 4], trials=10, steps=1)
    with pytest.raises(DomainError, match="beyond 20"):
        layer.probit([1, 9, 10], dose=[10, 11, 1000], trials=10, steps=1)


def test_the_command_takes_steps(cli):
    line = (
        "probit paper:bliss_toads --y positive --trials n --dose dose --group year,month --numeric"
    )
    assert json.loads(cli(f"{line} --steps 2 --format json").out)["steps"] == 2
    assert "deviance" not in cli(f"{line} --steps 2").out


@both_layers
def test_controls_are_left_out_and_counted(layer):
    plain = layer.probit(**ASSAY, trials=10)
    controls = {"y": [1, 0], "dose": [0, "0.0"], "group": ["a", "water"]}
    result = layer.probit(**{name: controls[name] + ASSAY[name] for name in ASSAY}, trials=10)
    assert (result.lines, result.fit) == (plain.lines, plain.fit)
    assert "1 of 20 responded. There is no correction" in result.notes[0]
    assert len(layer.probit([1, 4, 8], dose=[0, 1, 2], trials=10, logged=True).lots) == 3


def test_a_dose_below_the_doubles_is_no_control():
    with pytest.raises(DomainError, match="dose"):
        numeric.probit([1, 4, 8], dose=["1e-400", 1, 2], trials=10)
