"""The derived expectations against simulation and Bliss's figures, and the engine beyond them."""

import csv

import numpy as np
import pytest
from sympy import symbols

from exactstats import DomainError
from exactstats.papers import dataset
from exactstats.symbolic import periodic as formulas
from exactstats.symbolic.mean_squares import Source, Table, blocks, f, k, periodic
from exactstats.symbolic.quadratic_forms import Contrast, Design, Fixed, Model, Random, by

SPREADS = {"": 1.0, "_r": 0.7, "_t": 0.5, "_a1": 0.9, "_b1": 0.4, "_a2": 0.3, "_b2": 0.6}
CURVE = {"alpha_1": 1.5, "beta_1": -0.8, "alpha_2": 0.4, "beta_2": 0.9}


@pytest.fixture(scope="module")
def simulated():
    """Mean squares of 20,000 draws from Eq. 10 with k = 12 and f = 5, by Fourier transform."""
    generator, draws = np.random.default_rng(1958), 20_000

    def drawn(subscript, *shape):
        return generator.normal(0, SPREADS[subscript], (draws, *shape))

    y = 50 + drawn("_r", 5, 1) + drawn("_t", 1, 12) + drawn("", 5, 12)
    for h in (1, 2):
        angle = 2 * np.pi * h * np.arange(12) / 12
        y += (CURVE[f"alpha_{h}"] + drawn(f"_a{h}", 5, 1)) * np.cos(angle)
        y += (CURVE[f"beta_{h}"] + drawn(f"_b{h}", 5, 1)) * np.sin(angle)
    power = np.abs(np.fft.fft2(y, norm="ortho")) ** 2
    average, between = power[:, 0], power[:, 1:]
    return {
        "replicates": between[:, :, 0].mean(axis=1),
        **{f"harmonic_{h}": average[:, [h, -h]].mean(axis=1) for h in (1, 2)},
        "scatter": average[:, 3:-2].mean(axis=1),
        **{f"interaction_{h}": between[:, :, [h, -h]].mean(axis=(1, 2)) for h in (1, 2)},
        "residual": between[:, :, 3:-2].mean(axis=(1, 2)),
    }


def standard_errors_off(expectation, sample, scale=1):
    """`scale` multiplies the terms that have k/4 for a factor."""
    values = {"k": 12, "f": 5, **{name: value * scale**0.5 for name, value in CURVE.items()}}
    values |= {f"sigma{s}^2": sd**2 * (scale if len(s) == 3 else 1) for s, sd in SPREADS.items()}
    mean = float(expectation.xreplace({s: values[s.name] for s in expectation.free_symbols}))
    return abs(sample.mean() - mean) / (sample.std() / len(sample) ** 0.5)


def test_a_simulation_confirms_the_quarter_and_rejects_the_half(simulated):
    assert list(periodic(2)) == list(simulated)
    for name, row in periodic(2).items():
        assert standard_errors_off(row.expectation, simulated[name]) < 3
        if name[-1].isdigit():
            assert standard_errors_off(row.expectation, simulated[name], scale=2) > 100


def test_the_tests_of_table_6():
    table = periodic(3, pooled=[3], intervals=12, replicates=5)
    printed = {"scatter": 0.5135, "interaction_1": 2.1614, "interaction_2": 0.3071}
    values = {table[name].mean_square: v for name, v in {**printed, "residual": 0.1166}.items()}
    assert [row.df for row in table.values()] == [4, 2, 2, 2, 5, 8, 8, 28]
    for order, square, df in ((1, 2.5583, 10.27), (2, 0.7040, 7.62), (3, 0.5135, 5)):
        error = table.error(f"harmonic_{order}")
        assert float(error.subs(values)) == pytest.approx(square)
        assert float(table.effective_df(error).subs(values)) == pytest.approx(df, abs=0.005)


def test_further_harmonics_change_only_the_degrees_of_freedom():
    many, few = periodic(12), periodic(2)
    assert many["residual"].df == (f - 1) * (k - 25)
    for name, row in few.items():
        assert (many[name].expectation, many.error(name)) == (row.expectation, few.error(name))


def test_components_judged_to_be_0_leave_the_error():
    table = periodic(1)
    for without, left in (
        (["interaction_1"], "scatter"),
        (["scatter", "interaction_1"], "residual"),
    ):
        assert table.error("harmonic_1", without=without) == table[left].mean_square


def test_what_the_rows_cannot_separate_is_none():
    saturated, single = periodic(2, intervals=5), periodic(1, replicates=1)
    assert not {"scatter", "residual"} & set(saturated)
    assert saturated.error("harmonic_2") == saturated["interaction_2"].mean_square
    assert saturated.error("replicates") is None
    assert list(single) == ["harmonic_1", "scatter"]
    assert (single.error("harmonic_1"), single.component("scatter")) == (None, None)


def test_a_split_plot_needs_no_new_code():
    r, a, b, block, plot, unit, theta = symbols("r a b block plot unit theta")
    main = Fixed(theta, Contrast("main", "effects", a - 1))
    plots = {by("block", "main"): 1, by("block"): -1, by("main"): -1, by(): 1}
    table = Table(
        Design({"block": r, "main": a, "sub": b}),
        [
            Source("main", {by("main"): 1, by(): -1}, [main]),
            Source("plots", plots, [Random(plot, by("block", "main"))]),
        ],
        [Random(block, by("block")), Random(unit, by("block", "main", "sub"))],
    )
    assert table["main"].expectation == unit + b * plot + r * b * theta**2
    assert table.error("main") == table["plots"].mean_square


def test_a_sum_that_depends_on_which_latin_square_it_is_is_refused():
    x, z = Contrast("row", "x", 1), Contrast("column", "z", 1)
    model = Model(Design(dict.fromkeys(["row", "column", "letter"], k), 2), [Fixed(1, x)])
    with pytest.raises(DomainError, match="balance does not settle"):
        model.expectation({by("letter", along=z): 1})
    with pytest.raises(DomainError, match="products of x, x, x, x"):
        model.expectation({by("letter", "column", along=x): 1})


def test_the_covariance_formulas_against_two_regressions_of_the_cows():
    with dataset("bliss_cows").open() as file:
        rows = list(csv.reader(file))[1:]
    x, y = (np.array([float(row[column]) for row in rows]) for column in (-2, -1))
    days, hours = (
        (np.array([row[column] for row in rows])[:, None] == sorted({r[column] for r in rows}))
        * 1.0
        for column in (0, 1)
    )

    def left(terms, values):
        return values - terms @ np.linalg.lstsq(terms, values, rcond=None)[0]

    both = np.column_stack([days, hours])
    ex, ey = left(both, x), left(both, y)
    rx, ry = left(hours, x) - ex, left(hours, y) - ey
    names = ("xx", "xy", "yy", "xx_row", "xy_row", "yy_row")
    products = (ex @ ex, ex @ ey, ey @ ey, rx @ rx, rx @ ry, ry @ ry)
    values = {getattr(formulas, name): value for name, value in zip(names, products, strict=True)}
    full, without = (np.sum(left(np.column_stack([t, x]), y) ** 2) for t in (both, hours))
    assert float(formulas.reduced_error().subs(values)) == pytest.approx(full)
    assert float(formulas.reduced_row().subs(values)) == pytest.approx(without - full)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: periodic(0), "harmonics must be an integer of at least 1"),
        (lambda: periodic(201), "harmonics must be at most 200"),
        (lambda: periodic(2, pooled=[3]), "pooled must hold harmonics 1 to 2"),
        (lambda: periodic(3, intervals=5), "intervals must be an integer of at least 6"),
        (lambda: periodic(2, pooled=[0]), "pooled must hold harmonics 1 to 2"),
        (lambda: periodic(2, intervals=3), "intervals must be an integer of at least 4"),
        (
            lambda: periodic(1, trends=2, replicates=2),
            "replicates must be an integer of at least 3",
        ),
        (lambda: periodic(1).error("harmonic1"), "did you mean harmonic_1"),
        (lambda: blocks(random=["block"]), "did you mean blocks"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(DomainError, match=message):
        call()
