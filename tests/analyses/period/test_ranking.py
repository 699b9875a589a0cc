"""The parts of the search that both layers share, against plain versions of their definitions.

Comparing the layers says nothing about these.
"""

import io

import numpy as np
import pytest

from exactstats import exact, numeric, reports

RANDOM = np.random.default_rng(7)
T, ERROR = np.sort(RANDOM.uniform(0, 30, 60)), RANDOM.uniform(0.1, 0.4, 60)
NOISE = RANDOM.normal(0, ERROR)
Y = np.cos(2 * T) + 0.4 * np.sin(4 * T) + NOISE
LIMITS = {"min_period": 1, "max_period": 12}


def unexplained(y, weights, period, harmonics=None, groups=None):
    if groups:
        design = np.eye(groups)[((T - T[0]) / period % 1 * groups).astype(int)]
    else:
        angles = 2 * np.pi * np.outer(T, harmonics) / period
        design = np.column_stack([np.ones(len(T)), np.cos(angles), np.sin(angles)])
    fitted = design @ np.linalg.lstsq(design * weights[:, None] ** 0.5, y * weights**0.5)[0]
    return weights @ (y - fitted) ** 2 / (weights @ (y - np.average(y, weights=weights)) ** 2)


@pytest.mark.parametrize("options", [{}, {"method": "anova", "groups": 5}])
def test_margins_are_the_criterion_that_the_manual_states(options):
    found = numeric.period(T, Y, error=ERROR * ERROR, **LIMITS, **options, permutations=0)
    variances = ERROR**4 * np.median(ERROR**-4.0)
    weights, n = 1 / (variances + found.excess_variance), found.effective_count
    assert found.excess_variance > 0  # The errors that were given vary too much.

    def criterion(candidate):
        harmonics, groups, charge = candidate.harmonics, candidate.groups, 0
        if harmonics:
            k, even = 2 * len(harmonics) + 2, sum(h % 2 == 0 for h in harmonics)
            charge = 2 * np.log(even) if even > len(harmonics) - even else 0
        else:
            k = groups + 1
        # The ranking has its own weights, and so a minimum of its own close by.
        periods = 1 / (1 / candidate.period + np.linspace(-0.2, 0.2, 801 if groups else 81) / 30)
        least = min(unexplained(Y, weights, p, harmonics, groups) for p in periods)
        return n * np.log(least) + k * np.log(n) * n / (n - k - 1) + charge

    first, *others = map(criterion, found.candidates)
    margins = [candidate.margin for candidate in found.candidates[1:]]
    assert found.period == pytest.approx(np.pi, rel=0.01)
    assert margins == sorted(margins)
    assert margins == pytest.approx([each - first for each in others], abs=0.3)


@pytest.mark.parametrize("options", [{"harmonics": 2}, {"method": "anova", "groups": 4}])
def test_the_p_value_is_that_of_a_plain_permutation_test(options):
    y, limits = NOISE + 0.08 * np.cos(2 * T), {"min_period": 2.5, "max_period": 6}
    found = numeric.period(T, y, error=ERROR, **limits, **options, permutations=29, seed=5)
    model = {"groups": 4} if "groups" in options else {"harmonics": [1, 2]}
    periods = 1 / np.linspace(1 / 6, 1 / 2.5, found.significance.frequencies)

    def highest(order):
        return 1 - min(unexplained(y[order], ERROR[order] ** -2.0, p, **model) for p in periods)

    random, observed = np.random.default_rng(5), highest(np.arange(60))
    as_high = sum(highest(random.permutation(60)) >= observed for _ in range(29))
    assert 0 < as_high < 29
    assert found.significance.p_value == (as_high + 1) / 30
    assert found.significance.highest == pytest.approx(observed, abs=1e-3)
    plain = [1 - unexplained(y, ERROR**-2.0, p, **model) for p in found.scan.periods]
    assert found.scan.explained == pytest.approx(plain, abs=1e-3)


def test_noise_that_is_shared_in_a_night_lowers_the_effective_count():
    random = np.random.default_rng(0)
    t = np.repeat(random.uniform(0, 100, 80), 5) + random.uniform(0, 0.001, 400)
    white, shared = random.normal(0, 0.2, 400), np.repeat(random.normal(0, 0.2, 80), 5)
    options = {**LIMITS, "permutations": 0, "candidates": 1, "max_harmonics": 1}
    counts = [numeric.period(t, np.sin(t) + e, **options).effective_count for e in (white, shared)]
    assert counts == pytest.approx([400, 80], rel=0.4)


def test_comparing_the_layers_leaves_these_out():
    page, both = io.StringIO(), [layer.period(T, Y, **LIMITS) for layer in (exact, numeric)]
    reports.write_analysis(both[0], page, format="csv", compare=both[1])
    compared = {line.split(",")[0].split(".")[-1] for line in page.getvalue().splitlines()}
    assert "period" in compared
    assert all(candidate.margin is not None for candidate in both[0].candidates)
    assert "margin" not in compared
