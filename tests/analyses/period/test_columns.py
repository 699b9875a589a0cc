"""Times and values as pandas, NumPy and astropy hold them."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from exactstats import DomainError, exact, numeric
from exactstats.series import as_list, positions
from tests.analyses.period.examples import JULIAN, VALUES

NANOSECONDS = [-1001, -1, 0, 999, 86_400 * 10**9 + 1, 10**17 + 7]
SPANS = np.array(NANOSECONDS, "m8[ns]")
DATES = np.datetime64("1970-01-01", "ns") + SPANS
DAYS, Y = np.array(JULIAN, float), np.array(VALUES, float)


@pytest.mark.parametrize(
    "column",
    [
        *(SPANS, list(SPANS), pd.Series(SPANS)),
        *(DATES, list(DATES), pd.Series(DATES), DATES.astype(str)),
        pd.DatetimeIndex(DATES, tz="UTC").tz_convert("CET"),
    ],
)
def test_nanoseconds_are_taken_exactly(column):
    places, unit = positions(as_list(column, "time"))
    expected = [Fraction(count - NANOSECONDS[0], 86_400 * 10**9) for count in NANOSECONDS]
    assert ([place - places[0] for place in places], unit) == (expected, "day")


def test_julian_dates_through_pandas():
    dates = pd.to_datetime(DAYS + 1e-9, origin="julian", unit="D")
    found = exact.harmonic_fit(dates, Y, 1, harmonics=1)
    assert str(found.period) == str(exact.harmonic_fit(JULIAN, Y, 1, harmonics=1).period)


@pytest.mark.parametrize("scan", [numeric.harmonic_scan, numeric.anova_scan])
def test_columns_with_different_indexes_are_refused(scan):
    with pytest.raises(DomainError, match="different indexes"):
        scan(pd.Series(DAYS), pd.Series(Y).sort_values(), [1])


@pytest.fixture
def units():
    return pytest.importorskip("astropy.units", reason="astropy is not installed")


@pytest.mark.parametrize("layer", [exact, numeric])
def test_quantities_are_brought_to_one_unit(units, layer):
    hours, error = (DAYS - 2459000) * 24, np.linspace(0.1, 0.3, 12)
    plain = layer.harmonic_fit(hours, Y, 24, error=error, harmonics=1, origin=12)
    options = {"error": error * 1000 * units.mmag, "harmonics": 1, "origin": 0.5 * units.day}
    fit = layer.harmonic_fit(hours * units.hour, Y * units.mag, 1 * units.day, **options)
    assert (fit.unit, float(fit.origin)) == ("hour", 12)
    assert float(fit.period) == pytest.approx(float(plain.period))
    assert float(fit.residual_sum) == pytest.approx(float(plain.residual_sum))
    assert float(layer.phase_groups(hours * units.hour, Y, 0.5 * units.day).period) == 12
    limits = {"min_period": 0.5 * units.day, "max_period": 3000 * units.minute}
    scan = layer.period(hours * units.hour, Y, **limits, permutations=0, candidates=1).scan
    assert (scan.min_period, scan.max_period) == pytest.approx((12, 50))
    with pytest.raises(DomainError, match="the times have none"):
        layer.phase_groups(hours, Y, 0.5 * units.day)
    with pytest.raises(DomainError, match="cannot be converted"):
        layer.phase_groups(hours * units.hour, Y, 0.5 * units.mag)


def test_an_analysis_that_converts_no_units_refuses_them(units):
    with pytest.raises(DomainError, match="has a unit"):
        exact.regress([1, 2, 4, 5], [1, 2, 3, 4] * units.km, predict=[1500] * units.m)


def test_frequencies_with_a_unit(units):
    shares = numeric.harmonic_scan(DAYS * units.day, Y, [1 / 24] / units.hour, 1)
    assert shares == pytest.approx(numeric.harmonic_scan(DAYS, Y, [1], 1))


def test_a_time_keeps_both_its_doubles(units):
    from astropy.time import Time
    from astropy.utils.masked import Masked

    times = Time(2459000.0, np.arange(1, 7) * 2.0**-50, format="jd", scale="tdb")
    result = exact.phase_groups(times, Y[:6], 1, origin=times[1])
    assert (result.shortest_period.rational, result.unit) == (Fraction(1, 2**49), "day")
    assert result.origin.rational == 2459000 + Fraction(1, 2**49)
    with pytest.raises(DomainError, match="same scale"):
        exact.phase_groups(times, Y[:6], 1, origin=Time(2459000.0, format="jd", scale="tt"))
    hourly = Time("2020-01-01", scale="tt") + np.arange(6) * 4 * units.hour
    assert numeric.gtest([7, 7, 10, 13, 13, 10], time=hourly).period == pytest.approx(1)
    with pytest.raises(DomainError, match="value 2 of 6 is missing"):
        numeric.gtest(Masked(Y[:6] * units.mag, np.arange(6) == 1))
