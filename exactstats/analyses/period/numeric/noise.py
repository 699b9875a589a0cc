"""What the residuals of an early fit say about the noise, for ranking the candidates.

A criterion that takes the noise to be white, and in proportion to the stated errors, is misled when
it is not: it trusts a few points too much, and takes drifts for harmonics of a longer period. A fit
of few cycles can follow those drifts, and leave residuals that look white. So only a fit that has
been seen to repeat is trusted to tell the signal from the noise.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.inputs.numeric.timed import Sample
from exactstats.analyses.period.numeric.harmonic_scan import harmonic_shares
from exactstats.analyses.period.numeric.methods import Method
from exactstats.analyses.period.numeric.trials import LEAST_RESIDUAL, Trial
from exactstats.analyses.period.result import DECISIVE

_SCOUTS = 4
_FEWEST_EFFECTIVE = 20
_PLAIN = 30  # A fit that reckons with so many points has at most six waves.
_MULTIPLES = 12
_NARROWEST_BAND = 10
_EXCESSES = (0.0, *(2.0**power for power in range(-4, 11)))
_PROBES = 2000
_HEAVIEST = 1000


class Noise(NamedTuple):
    sample: Sample
    """Weighted for the stated errors and the excess together."""
    excess: float
    """The variance that is added to each squared error, over the median of those."""
    effective: float
    """How many independent points the data are worth."""


def capped(sample: Sample) -> Sample:
    """A point that outweighs all the rest would make every frequency look alike."""
    return sample.with_weights(np.minimum(sample.weights, _HEAVIEST * np.median(sample.weights)))


def estimated(method: Method, peaks: Sequence[float]) -> Noise:
    stated, count = method.sample, len(method.sample)
    variances = np.median(stated.weights) / stated.weights
    strongest = _strongest_wave(stated, peaks[:_SCOUTS])
    best = _early_fit(method, strongest, peaks[:_SCOUTS])
    if best is None or stated.weights @ method.residuals(best) ** 2 < 1e-20:
        return Noise(stated, 0.0, float(count))
    # A fit clings to its heaviest points, which hides their scatter. So begin with equal weights.
    sample, excess = stated.with_weights(np.ones(count)), 0.0
    for _ in range(3):
        excess = _likeliest_excess(replace(method, sample=sample).residuals(best), variances)
        sample = stated.with_weights(1 / (variances + excess))
    residuals = replace(method, sample=sample).residuals(best)
    inflation = _inflation(replace(sample, y=residuals).with_weights(sample.weights), strongest)
    return Noise(sample, excess, float(max(count / inflation, min(count, _FEWEST_EFFECTIVE))))


def _strongest_wave(sample: Sample, peaks: Sequence[float]) -> float:
    """Of the peaks' harmonics. It is the same whichever multiples of a period are in the range."""
    cycles = np.sort(np.outer(peaks, np.arange(1, _MULTIPLES + 1)), axis=None)
    even = sample.with_weights(np.ones(len(sample)))
    return float(cycles[harmonic_shares(even, cycles, 1, True).round(4).argmax()])


def _early_fit(method: Method, strongest: float, peaks: Sequence[float]) -> Trial | None:
    """A plain fit at the strongest wave, unless another is better on the evidence of its repeats.

    That evidence is the criterion's, with each cycle after the first counted as one point.
    """
    count = len(method.sample)
    starts = [strongest, *(cycles / times for cycles in peaks for times in (1, 2))]
    trials = [trial for cycles in starts if (trial := method.tried(cycles, count))]
    plain = method.tried(strongest, min(count, _PLAIN))
    if plain is None or not trials:
        return plain or min(trials, key=lambda trial: trial.criterion, default=None)

    def misfit(trial: Trial) -> float:
        share = float(method.sample.weights @ method.residuals(trial) ** 2)
        return math.log(max(share, LEAST_RESIDUAL))

    base = misfit(plain)
    trusted = [t for t in trials if max(t.cycles - 1, 0) * (base - misfit(t)) >= DECISIVE]
    return min(trusted, key=lambda trial: trial.criterion, default=plain)


def _likeliest_excess(residuals: Floats, variances: Floats) -> float:
    """The normal likelihood is taken with a free scale, so only the errors' ratios matter."""

    def deviance(excess: float) -> float:
        each = variances + excess
        return round(float(np.log(np.mean(residuals**2 / each)) + np.log(each).mean()), 10)

    return min(_EXCESSES, key=deviance)


def _inflation(residuals: Sample, cycles: float) -> float:
    """How much more than in white noise a needless wave explains, at longer periods."""
    top = max(3 * cycles / 4, min(_NARROWEST_BAND, len(residuals) / 4))
    shares = harmonic_shares(residuals, np.linspace(top / 75, top, _PROBES), 1, True)
    return max(float(shares.mean()) * (len(residuals) - 1) / 2, 1.0)
