"""Records of few cycles, none alike, and curves with gaps in their phases."""

import numpy as np
import pytest

from exactstats import DomainError, numeric
from tests.benchmarks import light_curves

QUICK = {"permutations": 0, "candidates": 2}


def search(star, **options):
    return numeric.period(star.time, star.y, error=star.error, **QUICK, **options)


def beyond(found, y):
    """How far the reported curve passes the range of the data, as a share of it."""
    (part,), turns = found.fit.components, np.linspace(0, 2 * np.pi, 2000)
    curve = found.fit.constant + sum(
        wave.cosine * np.cos(wave.harmonic * turns) + wave.sine * np.sin(wave.harmonic * turns)
        for wave in part.waves
    )
    return max(curve.max() - max(y), min(y) - curve.min()) / np.ptp(y)


@pytest.mark.parametrize("seed", [0, 3, 5, 35, 45])
def test_a_multiple_does_not_win_by_following_the_drift(seed):
    star = light_curves.mira(seed)
    found = search(star, min_period=20)
    assert star.place(found, 0.04) == 1
    assert found.effective_count < len(star.y) / 4


def test_ru_virginis(reference):
    star = next(s for facts, s in light_curves.survey(reference) if "ru_vir" in facts["file"])
    found = search(star, min_period=20)
    assert star.place(found, 0.03) == 1
    assert beyond(found, star.y) < 0


@pytest.mark.parametrize("seed", range(6))
def test_a_narrower_range_keeps_a_period_inside_it(seed):
    if seed < 4:
        star, shortest = light_curves.mira(seed, 150), 20
    else:
        kind = ("sawtooth", "detached")[seed % 2]
        star, shortest = light_curves.simulated(kind, seed, 100, years=1, untidy=True), 0.3
    period, span = search(star, min_period=shortest).period, np.ptp(star.time)
    close = period / span / 1000  # A thousandth of a cycle over the span.
    for low, high in ((1 - close, 1 + close), (0.8, span / period), (0.4, 1 + close)):
        try:
            found = search(star, min_period=low * period, max_period=high * period)
        except DomainError as error:
            raise AssertionError(f"the period is lost: {error}") from None
        assert found.period == pytest.approx(period, rel=close)


@pytest.mark.parametrize("seed", range(6))
def test_a_curve_that_leaves_the_range_in_a_gap_is_no_fit(seed):
    # The spike calls for many harmonics, which nothing holds in the unseen part of the cycle.
    random = np.random.default_rng(seed)
    t = random.integers(0, 40, 200) + random.uniform(0, 0.7, 200)
    y = np.cos(2 * np.pi * t) + np.exp(-(((t % 1 - 0.1) / 0.04) ** 2)) + random.normal(0, 0.02, 200)
    error = random.lognormal(0, 1, 200) if seed % 2 else None
    found = numeric.period(t, y, error=error, min_period=0.9, max_period=1.5, **QUICK)
    assert found.period == pytest.approx(1, abs=1e-3)
    assert beyond(found, y) <= 0.3


def test_a_single_wave_that_is_mostly_unseen_is_warned_of():
    random = np.random.default_rng(0)
    t = random.integers(0, 40, 100) + random.uniform(-0.2, 0.2, 100)
    y = np.cos(2 * np.pi * t) + random.normal(0, 0.01, 100)
    found = numeric.period(t, y, min_period=0.7, max_period=1.5, **QUICK)
    assert (round(found.period, 2), found.decided) == (1, False)
    assert "extrapolated" in found.notes[-1]


def test_less_than_one_cycle_decides_nothing():
    random = np.random.default_rng(4)
    found = numeric.period(
        np.sort(random.uniform(0, 100, 300)),
        random.normal(size=300).cumsum(),
        min_period=1,
        **QUICK,
    )
    assert (found.period > 100, found.decided) == (True, False)


@pytest.mark.parametrize(
    ("pattern", "cycles"),
    [([0, 0, 0, 1, 7], 4), ([5, 8, 4, 5, 8], 8), ([6, 7, 1, 0, 7, 0, 4], 8), ([0, 1] * 3 + [0], 6)],
)
def test_a_pattern_of_odd_length_is_not_doubled(pattern, cycles):
    found = numeric.period(range(len(pattern) * cycles), pattern * cycles, **QUICK)
    assert found.period == pytest.approx(len(pattern))


@pytest.mark.parametrize(
    ("sign", "lag", "magnitudes", "period"),
    [(1, 0, True, 2), (1, 0, False, 1), (-1, 0, True, 1), (1, 1, True, 1)],
    ids=["eclipses", "not a light curve", "bright peaks", "lopsided"],
)
def test_like_eclipses_are_two_to_an_orbit(sign, lag, magnitudes, period):
    random = np.random.default_rng(0)
    t = random.uniform(0, 60, 150)
    angle = 2 * np.pi * t
    y = np.cos(angle) + 0.25 * np.cos(2 * angle + lag) + 0.1 * np.cos(3 * angle + 2 * lag)
    y = sign * y + random.normal(0, 0.05, 150)
    found = numeric.period(t, y, min_period=0.8, max_period=3, magnitudes=magnitudes, **QUICK)
    assert (round(found.period, 2), found.decided) == (period, period == 1)
