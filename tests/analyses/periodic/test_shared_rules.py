"""What both layers take from `models`, and so no cross-check can test."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from exactstats import numeric

Y, X = np.random.default_rng(10).integers(0, 50, (2, 18))
TIME, SUBJECT = np.arange(18) % 6, np.arange(18) // 6
WAVES = np.column_stack([np.cos(TIME * np.pi / 3), np.sin(TIME * np.pi / 3)])


def left(y, *columns):
    design = np.column_stack(columns).astype(float)
    return np.sum((y - design @ np.linalg.pinv(design) @ y) ** 2)


def test_one_spread_for_predictions_is_that_about_the_mean_at_each_time():
    # A time with no variance leaves no curve of log variances.
    y, x = np.where(TIME == 0, 7, [Y, X])
    options = {"time": TIME, "replicate": SUBJECT, "period": 6, "predict": 1}
    (plain,) = numeric.periodic(y, **options).predictions
    assert plain.standard_deviation**2 == pytest.approx(left(y, np.eye(6)[TIME]) / 12)
    result = numeric.periodic(y, covariate=x, **options)
    rows = sum(
        result.row(name).sum_of_squares for name in ("replicates", "interaction_1", "residual")
    )
    assert result.predictions[0].standard_deviation ** 2 == pytest.approx(rows / 11)


@pytest.mark.parametrize(("p", "error"), [(0.049, "scatter"), (0.051, "residual")])
def test_the_rule_for_the_error_turns_at_five_percent(p, error):
    signs = (-1.0) ** TIME
    # The scatter has 18 c² on 3 df, and the residual 12 on 6.
    y = np.sqrt(stats.f.isf(p, 3, 6) / 3) * signs + (SUBJECT - 1) * signs
    result = numeric.periodic(y, time=TIME, replicate=SUBJECT, period=6)
    assert (result.row("scatter").p_value, result.row("harmonic_1").error) == (
        pytest.approx(p),
        error,
    )


def test_an_incomplete_table_against_its_interaction_and_a_known_variance():
    y, waves, levels = Y[:15], WAVES[:15], np.eye(3)[SUBJECT[:15]]
    options = {"time": TIME[:15], "replicate": SUBJECT[:15], "period": 6}
    result = numeric.periodic(y, **options, error="interaction", variance=2)
    common, own = left(y, levels, waves), left(y, levels, *(levels * w[:, None] for w in waves.T))
    assert result.row("harmonic_1").f == pytest.approx(
        (left(y, levels) - common) / 2 / ((common - own) / 4)
    )
    assert result.row("harmonic_1").chi_square is None
    assert result.row("interaction").chi_square == pytest.approx((common - own) / 2)
    assert result.replicates[2].curve is not None  # Three times are just enough.


def test_a_number_to_predict_at_counts_as_the_reported_times_do():
    dates = pd.date_range("2024-02-27", periods=6, freq="2D")
    (at,) = numeric.periodic([7, 7, 10, 13, 13, 10], time=dates, period=12, predict=6).predictions
    assert (at.label, at.mean) == ("2024-03-04", pytest.approx(13))


def test_summer_time_makes_no_jump():
    stamps = pd.date_range("2024-03-30 16:00", periods=6, freq="4h", tz="Europe/Berlin")
    result = numeric.periodic([7, 7, 10, 13, 13, 10], time=stamps, period="day")
    assert (result.curve.maximum.label, result.row("residual").sum_of_squares) == ("06:00", 0)


def test_cycles_are_numbered_from_the_origin():
    result = numeric.periodic(Y, time=range(18), period=6, origin=3, by_cycle=True)
    counts = [(each.name, each.count) for each in result.replicates]
    assert counts == [("0", 3), ("1", 6), ("2", 6), ("3", 3)]
