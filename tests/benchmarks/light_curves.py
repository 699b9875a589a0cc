"""Light curves for the period search: the published ones, and simulated ones from a seed."""

import csv
import json
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from exactstats.analyses.inputs.numeric.timed import standardised
from exactstats.analyses.inputs.timed import timed
from exactstats.analyses.period.numeric.grid import chosen_grid
from exactstats.analyses.period.numeric.methods import Grouped, Harmonic
from exactstats.analyses.period.numeric.noise import capped
from exactstats.analyses.period.numeric.permutations import significance


class Star(NamedTuple):
    time: object
    y: object
    error: object
    period: float

    def place(self, result, tolerance=1e-4):
        """The rank of the true period among the candidates, or None."""
        periods = [float(candidate.period) for candidate in result.candidates]
        near = [abs(period / self.period - 1) < tolerance for period in periods]
        return near.index(True) + 1 if any(near) else None


def published(reference):
    folder = reference / "lightcurves"
    for name, facts in json.loads((folder / "periods.json").read_text()).items():
        _, *rows = csv.reader((folder / facts["file"]).read_text().splitlines())
        yield name, Star(*zip(*rows, strict=True), float(facts["published_period_days"]))


def survey(reference):
    """The facts of each star, such as its kind and whether it was held back, and its data."""
    folder = reference / "lightcurves" / "survey"
    for place, facts in enumerate(
        csv.DictReader((folder / "periods.csv").read_text().splitlines())
    ):
        columns = np.loadtxt(folder / facts["file"], delimiter=",", skiprows=1).T
        # The list is in order of kind, so every third star is a stratified sample.
        yield facts | {"held": place % 3 == 1}, Star(*columns, float(facts["period"]))


def nights(random, count, years):
    """Times from one site: seasons of eight months, within some hours of the star's transit."""
    days = np.flatnonzero(np.arange(round(365.25 * years)) % 365.25 < 240)
    day = np.sort(random.choice(days, count))
    transit = -(day % 365.25 - 120) / 365.25 / 2
    return np.sort(2_455_000.5 + day + transit + random.normal(0, 0.06, count)).round(5)


def sawtooth(random):
    """A fundamental-mode pulsator: a quick rise and a slow fall."""
    rise = random.uniform(0.12, 0.3)

    def shape(phase):
        warped = np.where(phase < rise, phase / rise, 1 + (phase - rise) / (1 - rise))
        return np.cos(np.pi * warped) / 2

    return np.exp(random.uniform(np.log(0.4), np.log(12))), shape


def sinusoid(random):
    """An overtone pulsator."""
    second, lag = random.uniform(0, 0.2), random.uniform(0, 2 * np.pi)

    def shape(phase):
        return (np.cos(2 * np.pi * phase) + second * np.cos(4 * np.pi * phase + lag)) / 2

    return np.exp(random.uniform(np.log(0.09), np.log(0.45))), shape


def _eclipses(width, secondary, tides):
    def shape(phase):
        def dip(centre):
            return np.exp(-(((phase - centre + 0.5) % 1 - 0.5) ** 2) / (2 * width**2))

        return dip(0) + secondary * dip(0.5) + tides * np.cos(4 * np.pi * phase)

    return shape


def detached(random):
    shape = _eclipses(random.uniform(0.02, 0.05), random.uniform(0.1, 0.8), 0.03)
    return np.exp(random.uniform(np.log(0.6), np.log(8))), shape


def contact(random):
    """The minima differ by 3 to 20 percent."""
    shape = _eclipses(random.uniform(0.06, 0.09), random.uniform(0.8, 0.97), 0.1)
    return random.uniform(0.22, 0.8), shape


KINDS = {"sawtooth": sawtooth, "sinusoid": sinusoid, "detached": detached, "contact": contact}


def simulated(kind, seed, count, years=5, untidy=False):
    """The noise is 2 to 8 percent of the range. If `untidy`, the errors understate it, each night
    has its own offset, and one point in a hundred is wild."""
    random = np.random.default_rng([seed, count, list(KINDS).index(kind)])
    time, (period, shape) = nights(random, count, years), KINDS[kind](random)
    noise = random.uniform(0.02, 0.08)
    error = noise * np.exp(random.normal(0, 0.4, count))
    y = shape((time / period + random.uniform()) % 1) + random.normal(0, error)
    if untidy:
        night = np.rint(time - 2_455_000.5).astype(int)
        y += random.normal(0, noise, night.max() + 1)[night]
        y += (random.uniform(size=count) < 0.01) * random.normal(0, 0.5, count)
        error /= 2
    return Star(time, y, error, period)


def mira(seed, count=400, years=9):
    """A long-period variable, no two of whose cycles are alike in length, height or level.

    A third have periods near a year, and a third are too faint to see at their minima.
    """
    random = np.random.default_rng([seed, count])
    period = random.uniform(340, 390) if seed % 3 == 0 else random.uniform(100, 500)
    time = nights(random, count, years)
    cycles = (time - time[0]) / period

    def wander(size, length):
        knots = np.arange(-length, cycles[-1] + 2 * length, length)
        return CubicSpline(knots, random.normal(0, size, len(knots)))(cycles)

    phase = 2 * np.pi * (cycles + random.uniform() + wander(0.03, 1.5))
    shape = np.cos(phase) + random.uniform(0, 0.3) * np.cos(2 * phase + random.uniform(0, 7))
    y = 2.2 * shape * (1 + wander(0.1, 0.7)) + wander(0.25, 0.5)
    y += wander(random.uniform(0, 0.6), 4)
    error = 0.04 * np.exp(random.normal(0, 0.3, count))
    seen = y < np.quantile(y, 0.7) if random.uniform() < 1 / 3 else y == y
    return Star(time[seen], (y + random.normal(0, error))[seen], error[seen], period)


def noise(seed, count=54, weighted=False):
    """No period. With weights the tails are heavy too."""
    random = np.random.default_rng([seed, count])
    time, error = random.uniform(0, 30, count), np.exp(random.normal(0, 0.5, count))
    if weighted:
        return time, error * random.standard_t(3, count), error
    return time, random.normal(size=count), None


def noise_p_value(seed, method, weighted, permutations=None):
    """What `period` gives for periods from 0.5 to 20, without the time that its ranking takes."""
    sample = capped(standardised(timed(*noise(seed, weighted=weighted), fewest=6)))
    scanner = Harmonic(sample, 3, 24) if method == "harmonic" else Grouped(sample, 10, (10,))
    grid = chosen_grid(sample, 0.5, 20, scanner.density)
    return significance(scanner, grid, permutations, seed).p_value
