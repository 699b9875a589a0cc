"""The harmonic and the grouping method, as the search uses them: scan, then try one frequency."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy.linalg.lapack import dpotrf

from exactstats.numeric.columns import Floats
from exactstats.numeric.periods import group_scan
from exactstats.numeric.periods.harmonic_scan import harmonic_shares
from exactstats.numeric.periods.model import Inseparable
from exactstats.numeric.periods.refining import Bounds, by_correction, refined
from exactstats.numeric.periods.sample import Sample
from exactstats.numeric.periods.waves import Waves, wave_rows

REACH = 0.75
"""How many cycles a trial may move and still be the peak that was meant."""

_LEAST_RESIDUAL = 1e-11  # Below this, sums taken from the normal equations are rounding errors.
_LEAST_NEW = 1e-3  # The part of a wave that must be new, lest it swing wildly across a gap.


class Trial(NamedTuple):
    """The best model near a frequency. If there is no `minimum` nearby, it stays at the start."""

    cycles: float
    criterion: float
    minimum: bool
    harmonics: tuple[int, ...] | None = None
    groups: int | None = None


def criterion(residual: Any, parameters: Any, effective: float) -> Any:
    """Schwarz's criterion for so many independent points, with a small-sample factor."""
    penalty = parameters * math.log(effective) * effective / (effective - parameters - 1)
    return effective * np.log(np.maximum(residual, _LEAST_RESIDUAL)) + penalty


@dataclass(frozen=True)
class Harmonic:
    sample: Sample
    harmonics: int
    most: int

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
        return harmonic_shares(self.sample, cycles, self.harmonics)

    def highest(self, samples: Sequence[Sample], cycles: Floats) -> Floats:
        return np.array([harmonic_shares(s, cycles, self.harmonics, True).max() for s in samples])

    def waves(self, trial: Trial) -> Waves:
        assert trial.harmonics
        return Waves(self.sample, np.array([trial.cycles]), (trial.harmonics,), 1)

    def residuals(self, trial: Trial) -> Floats:
        return self.waves(trial).residuals / np.sqrt(self.sample.weights)

    def tried(self, cycles: float, effective: float) -> Trial | None:
        """Choose the harmonics and refine the frequency in turn."""
        start = trial = self._chosen(cycles, effective)
        for _ in range(4):
            if trial is None:
                return start
            try:
                fit = by_correction(self.waves(trial), _bounds(cycles), tolerance=1e-4)
            except (Inseparable, np.linalg.LinAlgError):
                fit = None
            if fit is None:
                return start
            before, trial = trial, self._chosen(float(fit.cycles[0]), effective)
            if trial and trial.harmonics == before.harmonics:
                break
        return trial and trial._replace(minimum=True)

    def finished(self, trial: Trial) -> Waves | None:
        try:
            return refined(self.waves(trial), _bounds(trial.cycles))
        except Inseparable:
            return None

    def _chosen(self, cycles: float, effective: float) -> Trial | None:
        """The best of the series that have the first so many odd and so many even harmonics.

        The odd ones may stop short of the even ones. That is a curve whose two halves are nearly
        alike, and it is charged for the choice of where they stop.
        """
        waves = max(1, int(effective - 4) // 4)  # No more parameters than half the points.
        top = min(self.most, 2 * waves)
        rows = wave_rows(self.sample, np.array([cycles]), (tuple(range(1, top + 1)),))
        response = rows[0] * self.sample.y
        gram, products = rows @ rows.T, rows @ response
        best = None
        for odd in range(1, min((top + 1) // 2, waves) + 1):
            order = np.array([*range(1, 2 * odd, 2), *range(2, top + 1, 2)])[:waves]
            columns = np.concatenate([[0], (2 * order[:, None] + [-1, 0]).ravel()])
            left = _nested_residuals(gram[np.ix_(columns, columns)], products[columns])
            counts = np.arange(2 * odd - 1, len(left))
            if not len(counts):
                break
            even = counts - odd
            choice = 2 * np.log(np.where(even > odd, even, 1))
            scores = criterion(left[counts], 2 * counts + 2, effective) + choice
            if best is None or scores.min() < best.criterion:
                harmonics = tuple(sorted(order[: counts[scores.argmin()]].tolist()))
                best = Trial(cycles, float(scores.min()), False, harmonics=harmonics)
        return best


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
        return self._left(trial.cycles, trial.groups)[1]

    def _left(self, cycles: float, groups: int) -> tuple[int, Floats]:
        index = group_scan.edges_passed(self.sample.time, cycles, groups) % groups
        residuals = group_scan.group_means(self.sample, index)[1]
        return int(np.count_nonzero(np.bincount(index))), residuals

    def tried(self, cycles: float, effective: float) -> Trial | None:
        trials = []
        for groups in self.choices:
            step = self._best_step(cycles, groups)
            at = cycles if step is None else self.sample.span / _simplest(self.sample.span, *step)
            occupied, residuals = self._left(at, groups)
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


Method: TypeAlias = Harmonic | Grouped
