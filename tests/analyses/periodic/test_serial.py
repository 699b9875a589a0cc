"""Serial correlation, against plain residuals and two other ways to its distribution."""

import mpmath
import numpy as np
import pytest
from scipy import integrate

from exactstats import exact, numeric

pytestmark = pytest.mark.parametrize("layer", [exact, numeric], ids=["exact", "numeric"])


def leaving(k, harmonics):
    """The projection that takes k even values to their residuals."""
    angles = np.outer(np.arange(k), np.arange(harmonics + 1)) * 2 * np.pi / k
    design = np.hstack([np.cos(angles), np.sin(angles[:, 1:])])
    return np.eye(k) - design @ np.linalg.pinv(design)


@pytest.mark.parametrize(("k", "harmonics"), [(7, 1), (8, 1), (12, 2), (13, 2), (24, 1)])
def test_the_circular_correlation_against_imhof(layer, k, harmonics):
    y = np.random.default_rng(k).integers(0, 99, (3, k))
    result = layer.periodic(
        y.ravel(), replicate=np.arange(3 * k) // k, harmonics=harmonics, serial=True
    )
    project, shift = leaving(k, harmonics), np.roll(np.eye(k), 1, axis=0)
    scatter, own = project @ y.mean(axis=0), y @ project
    r = scatter @ shift @ scatter / (scatter @ scatter)
    roots = np.linalg.eigvalsh(project @ ((shift + shift.T) / 2 - r * np.eye(k)) @ project)

    def imhof(u):
        return np.sin(np.arctan(roots * u).sum() / 2) / u / np.prod(np.hypot(1, roots * u)) ** 0.5

    tail = 0.5 + integrate.quad(imhof, 0, np.inf)[0] / np.pi
    successive = np.sum(own[:, 1:] * own[:, :-1]) / np.sum(own**2)
    serial = result.serial
    found = [float(each) for each in (serial.successive, serial.circular, serial.p_value)]
    assert (found, serial.pairs) == (pytest.approx([successive, r, tail]), 3 * (k - 1))


@pytest.mark.parametrize("k", [11, 60, 61])
def test_every_digit_of_the_p_value_where_its_terms_cancel(layer, k):
    y = np.random.default_rng(k).integers(0, 99, k).tolist()
    options, tolerance = ({"digits": 30}, 1e-29) if layer is exact else ({}, 1e-12)
    found = layer.periodic(y, period=k, serial=True, **options).serial.p_value
    with mpmath.workdps(45):
        turns = [mpmath.mpf(2 * j) / k for j in range(2, k - 1)]
        shares = [abs(mpmath.polyval(y, mpmath.expjpi(turn))) ** 2 for turn in turns]
        roots = [mpmath.cospi(turn) for turn in turns]
        r = mpmath.fdot(roots, shares) / mpmath.fsum(shares)

        def imhof(u):
            return mpmath.fprod(1 / mpmath.sqrt(1 - 1j * (c - r) * u) for c in roots).imag / u

        tail = 0.5 + mpmath.quad(imhof, [0, 0.5, 1, 2, 8, mpmath.inf]) / mpmath.pi
        assert abs(mpmath.mpf(str(found)) / tail - 1) < tolerance


def test_six_times_by_hand(layer):
    # Harmonic 2 has 12 of the 18, so r = -2/3. A χ² on 2 df has over 2/3 of the sum of it and one
    # on 1 df with the chance (1/3)^(1/2).
    serial = layer.periodic([3, -2, 0, 1, 0, -2], period=6, serial=True).serial
    assert [float(serial.circular), float(serial.p_value)] == pytest.approx([-2 / 3, 3**-0.5])
    serial = layer.periodic([1, -1] * 3, period=6, serial=True).serial
    assert [float(serial.circular), float(serial.p_value)] == [-1, 1]


def test_values_follow_their_times_and_not_their_places_in_the_cycle(layer):
    random = np.random.default_rng(0)
    time, y = np.sort(random.choice(100, 20, replace=False)), random.integers(0, 50, 20)
    design = np.column_stack([np.ones(20), np.cos(time * np.pi / 12), np.sin(time * np.pi / 12)])
    left, rows = y - design @ np.linalg.pinv(design) @ y, random.permutation(20)
    serial = layer.periodic(y[rows], time=time[rows], period=24, serial=True).serial
    assert float(serial.successive) == pytest.approx(left[1:] @ left[:-1] / (left @ left))
    assert serial.circular is None


def test_a_day_may_run_through_midnight(layer):
    y, hours = [3, 1, 4, 1, 5, 9], np.arange(16, 40, 4)
    straight, wrapped = (
        layer.periodic(y, time=t, period=24, serial=True) for t in (hours, hours % 24)
    )
    assert straight.serial == wrapped.serial


def test_what_has_no_correlation(layer):
    on_the_curve = layer.periodic([7, 7, 10, 13, 13, 10], period=6, serial=True).serial
    assert (on_the_curve.successive, on_the_curve.circular, on_the_curve.p_value) == (None,) * 3
    result = layer.periodic([1, 2, 4, 3, 7, 5], time=[0, 0, 1, 2, 3, 4], period=5, serial=True)
    assert (result.serial.successive, result.serial.pairs) == (None, 0)
    assert any("no order" in note for note in result.notes)


def test_dated_rows_follow_their_dates_however_they_stand(layer):
    y, months = np.array([3, 1, 4, 1, 5, 9]), np.array([f"2001-{m:02}" for m in range(1, 13, 2)])
    found = layer.periodic(np.roll(y, 2), time=np.roll(months, 2), serial=True).serial
    left = leaving(6, 1) @ y
    assert float(found.successive) == pytest.approx(left[1:] @ left[:-1] / (left @ left))


def test_a_covariate_makes_the_p_value_approximate(layer):
    y, x = [3, 1, 4, 1, 5, 9, 2, 6], [2, 7, 1, 8, 2, 8, 1, 8]
    for covariate in (None, x):
        notes = layer.periodic(y, period=8, covariate=covariate, serial=True).notes
        assert any("approximate" in note for note in notes) == (covariate is x)
