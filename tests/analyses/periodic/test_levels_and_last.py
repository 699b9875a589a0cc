"""The level along a trend and the last harmonic, against Bliss and plain least squares."""

import json

import numpy as np
import pytest
from scipy import stats

from exactstats import DomainError, exact, numeric

both_layers = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])
Y, X = np.random.default_rng(1958).integers(100, 160, (2, 30))
TIME, PLACE = np.tile(range(6), 5), np.repeat([1, 2, 4, 7, 12], 6)
WAVES = np.column_stack([np.cos(TIME * np.pi / 3), np.sin(TIME * np.pi / 3)])
LEVELS = np.equal.outer(PLACE, np.unique(PLACE))


def fit(y, *columns):
    """The coefficients, their multipliers and the residual sum of squares."""
    design = np.column_stack(columns).astype(float)
    inverse = np.linalg.pinv(design)
    return inverse @ y, inverse @ inverse.T, np.sum((y - design @ inverse @ y) ** 2)


def check(value, limits, expected, variance, df):
    reach = stats.t.isf(0.025, df) * variance**0.5
    found = [float(f) for f in (value, limits.standard_error, limits.lower, limits.upper)]
    assert found == pytest.approx([expected, variance**0.5, expected - reach, expected + reach])


def test_the_elm_by_the_rule_and_figures_of_the_paper(cli):
    out = cli(
        "periodic paper:bliss_elm --y coded_potential --time hour --replicate period --trend 1 "
        "--positions 2,5,9,12,15,18,21,24 --level-at 1,13.25,25 --format json"
    ).out
    for day, at in zip((1, 13.25, 25), json.loads(out)["trend_levels"], strict=True):
        # He decodes y as -(y + 150)/3. The days' squares about their mean add up to 415.5.
        assert -(float(at["level"]) + 150) / 3 == pytest.approx(-60.359 - 0.4751 * day, abs=0.002)
        variance = 0.54859 + 105.3301 / (24 * 415.5) * (day - 13.25) ** 2
        assert float(at["limits"]["standard_error"]) / 3 == pytest.approx(variance**0.5, abs=1e-5)


@both_layers
@pytest.mark.parametrize("n", [30, 28], ids=["complete", "incomplete"])
@pytest.mark.parametrize(("trend", "adjusted"), [(1, False), (2, False), (2, True)])
def test_levels_against_least_squares(layer, n, trend, adjusted):
    y, x, powers = Y[:n], X[:n] - X[:n].mean(), np.vander(PLACE[:n], trend + 1)
    options = {"covariate": X[:n]} if adjusted else {}
    result = layer.periodic(
        y, time=TIME[:n], replicate=PLACE[:n], period=6, trend=trend, level_at=[0, 15], **options
    )
    others = [WAVES[:n], *[x] * adjusted]
    coefficients, inverse, left = fit(y, powers, *others)
    between = (left - fit(y, LEVELS[:n], *others)[2]) / (4 - trend)
    extra = np.zeros(trend + 1), 1
    if adjusted and n == 30:
        # A complete table takes the covariate's slope from its residual row alone.
        rows = [
            np.equal.outer(TIME, range(6)),
            LEVELS,
            LEVELS * WAVES[:, :1],
            LEVELS * WAVES[:, 1:],
        ]
        slopes, multipliers, residual = fit(y, x, *rows)
        coefficients, inverse, _ = fit(y - slopes[0] * x, powers)
        extra = fit(x, powers)[0], multipliers[0, 0]
        between = (fit(y, x, rows[0], powers, *_departures())[2] - residual) / (4 - trend)
    for row, at in zip(np.vander([0, 15], trend + 1), result.trend_levels, strict=True):
        weight = row @ inverse[: trend + 1, : trend + 1] @ row + (row @ extra[0]) ** 2 * extra[1]
        check(at.level, at.limits, row @ coefficients[: trend + 1], between * weight, 4 - trend)


def _departures():
    return [LEVELS * wave[:, None] for wave in WAVES.T]


@both_layers
def test_positions_are_written_as_the_replicates_are(layer):
    def levels(names, wanted, **options):
        y, replicate = [0, 1, 2, 10, 11, 12], np.repeat(names, 3).tolist()
        result = layer.periodic(y, replicate=replicate, trend=1, level_at=wanted, **options)
        assert all(at.limits is None for at in result.trend_levels)
        return pytest.approx([float(at.level) for at in result.trend_levels])

    assert levels(["2000-01", "2001-02"], ["2003-04", 2002]) == [31, 21]
    assert levels(["2000-01", "2000-03"], "2001-02") == [66]
    assert levels(["2024-02-20", "2024-03-01"], "2024-03-03") == [13]
    assert levels(["2024-02-20", "2024-03-01"], 0, positions=[1, 3]) == [-4]
    assert levels(["a", "b"], "2.5") == [16]
    with pytest.raises(DomainError, match="must be a date"):
        levels(["2024-02-20", "2024-03-01"], 2024)
    with pytest.raises(DomainError, match="needs a trend"):
        layer.periodic(Y, time=TIME, period=6, level_at=1)


@both_layers
@pytest.mark.parametrize("design", ["table", "repeats", "single", "twice"])
def test_the_last_harmonic_against_least_squares(layer, design):
    n = {"single": 6, "twice": 24}.get(design, 30)
    y, time, signs = Y[:n], TIME[:n], (-1.0) ** TIME[:n]
    replicate = {"table": PLACE, "twice": np.arange(n) // 12}.get(design)
    levels = np.ones(n) if replicate is None else np.equal.outer(replicate, np.unique(replicate))
    result = layer.periodic(y, time=time, replicate=replicate, period=6, last_harmonic=True)
    coefficients, inverse, rest = fit(y, signs, levels, WAVES[:n])
    squares, times = fit(y, levels, WAVES[:n])[2] - rest, np.equal.outer(time, range(6))
    if design in ("table", "repeats"):
        df = 12 if design == "table" else 24
        error = fit(y, times, levels, *_departures() * (design == "table"))[2] / df
        other, rest = result.row("other_scatter"), rest - fit(y, times, levels)[2]
        assert (other.df, float(other.f)) == (2, pytest.approx(rest / 2 / error))
    else:
        other, df = result.row("other_residual"), 2 if design == "single" else 19
        error = rest / df
    last, row = result.last_harmonic, result.row("last_harmonic")
    check(last.cosine, last.limits, coefficients[0], error * inverse[0, 0], df)
    found = [float(f) for f in (row.sum_of_squares, row.p_value, other.sum_of_squares)]
    assert found == pytest.approx([squares, stats.f.sf(squares / error, 1, df), rest])
    assert (last.harmonic, row.df) == (3, 1)


@both_layers
def test_the_edges_of_the_last_harmonic(layer):
    def run(y, **options):
        return layer.periodic(y, time=range(len(y)), period=len(y), last_harmonic=True, **options)

    # A sine curve, plus 2, -2, 2, ...
    y = [9, 5, 12, 11, 15, 8]
    result = run(y)
    assert float(result.last_harmonic.cosine) == pytest.approx(2)
    assert float(result.row("other_residual").sum_of_squares) == 0
    moved = run(y, origin="0.5", harmonics=2).last_harmonic
    assert (float(moved.start.time), round(float(moved.cosine), 9), moved.limits) == (1, -2, None)
    with pytest.raises(DomainError, match="ask for the last harmonic"):
        run(y, harmonics=3)
    with pytest.raises(DomainError, match="even number"):
        run(y[:5])
    with pytest.raises(DomainError, match="covariate"):
        run(y, covariate=X[:6])


@both_layers
@pytest.mark.parametrize(("harmonics", "origin"), [(1, 0), (2, 0), (2, "0.3")])
def test_the_curve_with_the_last_harmonic(layer, harmonics, origin):
    options = {"harmonics": harmonics, "origin": origin, "last_harmonic": True}
    curve = layer.periodic(Y, time=TIME, replicate=PLACE, period=6, **options).last_harmonic.curve
    assert [wave.harmonic for wave in curve.waves] == [*range(1, harmonics + 1), 3]
    grid = np.arange(60_000) / 10_000
    heights = float(curve.mean) + sum(
        float(w.semi_amplitude)
        * np.cos(w.harmonic * (grid - float(origin)) * np.pi / 3 - float(w.phase))
        for w in curve.waves
    )
    # With every harmonic, the curve passes through the mean at each time.
    terms = np.fft.rfft(Y.reshape(5, 6).mean(axis=0)) * [1, 1, harmonics == 2, 1]
    assert heights[::10_000] == pytest.approx(np.fft.irfft(terms))
    assert float(curve.maximum.value) == pytest.approx(heights.max())
    assert float(curve.maximum.time) == pytest.approx(grid[heights.argmax()], abs=1e-4)


@both_layers
def test_the_interaction_of_the_last_harmonic(layer):
    result = layer.periodic(Y, time=TIME, replicate=PLACE, period=6, last_harmonic=True)
    common = [np.equal.outer(TIME, range(6)), LEVELS, *_departures()]
    rest = fit(Y, *common, LEVELS * (-1.0) ** TIME[:, None])[2]
    squares, row = fit(Y, *common)[2] - rest, result.row("last_interaction")
    found = [
        float(f) for f in (row.sum_of_squares, row.f, result.row("other_residual").mean_square)
    ]
    assert found == pytest.approx([squares, squares / 4 / (rest / 8), rest / 8])
