"""The harmonic and the grouping method, which answer the same calls: scan, then try a period."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dpotrf

from exactstats.analyses.harmonic_fit import Inseparable
from exactstats.analyses.harmonic_fit.numeric.refinement import Bounds, by_correction, refined
from exactstats.analyses.harmonic_fit.numeric.waves import Waves, wave_rows
from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.inputs.numeric.timed import Sample
from exactstats.analyses.period.numeric.harmonic_scan import harmonic_shares
from exactstats.analyses.period.numeric.shapes import SLACK, Gaps, excess, is_eclipse
from exactstats.analyses.period.numeric.trials import (
    LEAST_RESIDUAL,
    REACH,
    Trial,
    criterion,
    group_residuals,
)
from exactstats.analyses.phase_groups.numeric import scan as group_scan


@dataclass(frozen=True)
class Grouped:
    sample: Sample
    groups: int
    choices: tuple[int, ...]

    thinning = 3
    batch = 25

    @property
    def density(self) -> int:
        return max(6, self.groups)

    def work(self, frequencies: int) -> float:
        return 1e-4 + 1e-9 * frequencies * (len(self.sample) + 5 * self.groups)

    def scan(self, cycles: Floats) -> Floats:
        return group_scan.group_shares(self.sample, cycles, self.groups)

    def highest(self, samples: Sequence[Sample], cycles: Floats) -> Floats:
        return group_scan.largest_group_shares(samples, cycles, self.groups)

    def residuals(self, trial: Trial) -> Floats:
        assert trial.groups
        return group_residuals(self.sample, trial.cycles, trial.groups)[1]

    def tried(self, cycles: float, effective: float) -> Trial | None:
        trials = []
        for groups in self.choices:
            step = self._best_step(cycles, groups)
            at = cycles if step is None else self.sample.span / _simplest(self.sample.span, *step)
            occupied, residuals = group_residuals(self.sample, at, groups)
            # The groups that were asked for are always allowed, however correlated the data.
            charged = min(occupied + 1, effective - 2)
            if occupied > 1:
                score = float(criterion(self.sample.weights @ residuals**2, charged, effective))
                trials.append(Trial(at, score, step is not None, groups=groups))
        return min(trials, key=lambda trial: trial.criterion, default=None)

    def finished(self, trial: Trial) -> float | None:
        """The period, to the digits that set it on the best step."""
        assert trial.groups
        step = self._best_step(trial.cycles, trial.groups)
        return step and _simplest(self.sample.span, *step)

    def _best_step(self, cycles: float, groups: int) -> tuple[float, float] | None:
        """Widen the window until its best step is not one of the two at its ends."""
        for reach in (REACH / 4, REACH):
            low, high = max(cycles - reach, cycles / 1.5), min(cycles + reach, cycles * 1.5)
            step = group_scan.best_step(self.sample, low, high, groups)
            if low < step[0] and step[1] < high:
                return step
        return None


def _simplest(span: float, low: float, high: float) -> float:
    """The period with the fewest digits on a step, clear of the rounding of its ends.

    A step holds its longest period. Evenly spaced data often have their true period just there.
    """
    shortest, longest = span / high, span / low
    slack = (longest - shortest) / 8
    for digits in range(17):
        period = float(f"{(shortest + longest) / 2:.{digits}e}")
        on_the_end = digits < 8 and abs(period - longest) <= 1e-15 * longest
        if on_the_end or shortest + slack < period < longest - slack:
            break
    return period


_LEAST_NEW = 1e-3  # The part of a wave that must be new, for its coefficients to be determined.


@dataclass(frozen=True)
class Harmonic:
    sample: Sample
    harmonics: int
    most: int
    stated: Sample | None = None
    """The same data with the weights that were given, if `sample` has others."""

    thinning = 2
    batch = 1

    @property
    def density(self) -> int:
        return max(6, 2 * self.harmonics)

    def work(self, frequencies: int) -> float:
        """About the seconds that the scan of one permutation takes."""
        points = len(self.sample) * (1 + frequencies / max(32_768, len(self.sample)))
        return 1e-3 + 1e-7 * self.harmonics * (frequencies + 5 * points) * max(
            1, self.harmonics / 5
        )

    def scan(self, cycles: Floats) -> Floats:
        return harmonic_shares(self.sample, cycles, self.harmonics, rough=True)

    def highest(self, samples: Sequence[Sample], cycles: Floats) -> Floats:
        return np.array([replace(self, sample=sample).scan(cycles).max() for sample in samples])

    def waves(self, trial: Trial) -> Waves:
        assert trial.harmonics
        return Waves(self.sample, np.array([trial.cycles]), (trial.harmonics,), 1)

    def residuals(self, trial: Trial) -> Floats:
        if trial.groups:
            return group_residuals(self.sample, trial.cycles, trial.groups)[1]
        return self.waves(trial).residuals / np.sqrt(self.sample.weights)

    def tried(self, cycles: float, effective: float) -> Trial | None:
        trials = self._by_waves(cycles, effective), self.by_steps(cycles, effective)
        return min(filter(None, trials), key=lambda trial: trial.criterion, default=None)

    @cached_property
    def _places(self) -> Floats | None:
        """How many steps each time is from the first, if they are even, with or without gaps."""
        least = float(np.diff(np.unique(self.sample.time)).min())
        places = self.sample.time * round(1 / max(least, 1e-8))
        whole = np.rint(places)
        return whole if np.abs(places - whole).max() < 1e-4 else None

    def by_steps(self, cycles: float, effective: float) -> Trial | None:
        """At a period of an even number of steps, the last harmonic's sine is 0 at every point, and
        the series has no proper minimum. The same curve is a mean for each step of the cycle."""
        if (places := self._places) is None:
            return None
        steps = 2 * round(places[-1] / cycles / 2)
        if not 2 <= steps <= min(2 * self.most, effective / 2) or (
            abs(places[-1] / steps - cycles) > REACH / 2
        ):
            return None
        # No rounded time may fall just short of its group.
        at = float(np.max(places[places > 0] / self.sample.time[places > 0])) / steps
        occupied, residuals = group_residuals(self.sample, at, steps)
        within = self.sample.weights @ residuals**2
        for neighbour in (at * (1 - 0.001 / places[-1]), at * (1 + 1.0001 / places[-1])):
            if (
                self.sample.weights @ group_residuals(self.sample, neighbour, steps)[1] ** 2
                < within
            ):
                return None
        score = criterion(within, occupied + 1, effective)
        return Trial(at, float(score), True, groups=steps) if occupied > 1 else None

    def _by_waves(self, cycles: float, effective: float) -> Trial | None:
        """Choose the harmonics and refine the frequency in turn."""
        start = trial = self._chosen(cycles, effective, most := self.most)
        rounds = 4
        while trial and rounds:
            try:
                before = self.waves(trial)
                fit = by_correction(before, _bounds(cycles), rough=True)
                strays = fit is not None and self._strays(fit)
            except (Inseparable, np.linalg.LinAlgError):
                fit = None
            if fit is None:
                return start
            if strays:
                trial = self._chosen(float(fit.cycles[0]), effective, most := len(fit.terms[0]) - 1)
                continue
            old, new = (max(each.residual_sum, LEAST_RESIDUAL) for each in (before, fit))
            score = trial.criterion + effective * math.log(new / old)
            start = Trial(float(fit.cycles[0]), score, True, harmonics=trial.harmonics)
            trial, rounds = self._chosen(start.cycles, effective, most), rounds - 1
            if trial and (trial.harmonics == start.harmonics or trial.criterion > score):
                break
        return start

    def _strays(self, fit: Waves) -> bool:
        """Whether a series leaves the data's range once refined, or as it would be reported."""
        if len(fit.terms[0]) == 1:
            return False
        reported = [Waves(self.stated, fit.cycles, fit.terms, 1)] if self.stated else []
        return max(map(excess, [fit, *reported])) > SLACK

    def finished(self, trial: Trial) -> Waves | float | None:
        """The minimum in full; or, for a mean at each step, the period."""
        if not trial.harmonics:
            return float(f"{self.sample.span / trial.cycles:.15g}")
        weights = self.sample.weights
        least = _LEAST_NEW / 10 * math.sqrt(min(1, len(weights) * float(np.median(weights))))
        with suppress(Inseparable):
            if (fit := refined(self.waves(trial), _bounds(trial.cycles))) and fit.least_new > least:
                return fit
        return None

    def _chosen(self, cycles: float, effective: float, most: int) -> Trial | None:
        """The best of the series that have the first so many odd and so many even harmonics.

        The odd ones may stop short of the even ones. That is a curve whose two halves are nearly
        alike, and it is charged for the choice of where they stop. It has at `most` so many waves,
        and if several, they keep to the range of the data.
        """
        # No more parameters than half the points.
        waves = min(most, max(1, int(effective - 4) // 4))
        top = min(self.most, 2 * waves)
        rows = wave_rows(self.sample, np.array([cycles]), (tuple(range(1, top + 1)),))
        response = rows[0] * self.sample.y
        gram, products = rows @ rows.T, rows @ response
        models = []
        for odd in range(1, min((top + 1) // 2, waves) + 1):
            order = np.array([*range(1, 2 * odd, 2), *range(2, top + 1, 2)])[:waves]
            columns = _columns(order)
            left = _nested_residuals(gram[np.ix_(columns, columns)], products[columns])
            counts = np.arange(2 * odd - 1, len(left))
            if not len(counts):
                break
            even = counts - odd
            choice = 2 * np.log(np.where(even > odd, even, 1))
            scores = criterion(left[counts], 2 * counts + 2, effective) + choice
            models += [(score, order[:count]) for score, count in zip(scores, counts, strict=True)]
        gaps = Gaps(self.sample, cycles)
        for score, order in sorted(models, key=lambda model: model[0]):
            columns = _columns(order)
            coefficients = np.linalg.solve(gram[np.ix_(columns, columns)], products[columns])
            if len(order) == 1 or gaps.excess(order, coefficients) <= SLACK:
                return Trial(cycles, float(score), False, harmonics=tuple(sorted(order.tolist())))
        return None

    def shows_eclipses(self, trial: Trial) -> bool:
        """Whether a light curve is that of a contact binary at half its period."""
        if not (self.sample.magnitudes and trial.harmonics and trial.harmonics[:2] == (1, 2)):
            return False
        with suppress(Inseparable):
            return is_eclipse(self.waves(trial._replace(harmonics=(1, 2, 3))))
        return False


def _columns(harmonics: NDArray[np.int_]) -> NDArray[np.int_]:
    """The places of the constant and of these waves, among all the harmonics."""
    return np.concatenate([[0], (2 * harmonics[:, None] + [-1, 0]).ravel()])


def _bounds(cycles: float) -> Bounds:
    low, high = Bounds.around(np.array([cycles]))
    return Bounds(np.maximum(low, cycles - REACH), np.minimum(high, cycles + REACH))


def _nested_residuals(gram: Floats, products: Floats) -> Floats:
    """The residual sums after 0, 1, 2, ... waves, for as long as each wave is new enough."""
    factor, failed = dpotrf(gram, lower=True)
    pivots = factor.diagonal()[: failed - 1 if failed else None]
    size = int(np.append(pivots > _LEAST_NEW, False).argmin())
    parts = np.linalg.solve(factor[:size, :size], products[:size])
    left: Floats = 1 - np.cumsum(parts**2)[::2]
    return left


Method: TypeAlias = Harmonic | Grouped
