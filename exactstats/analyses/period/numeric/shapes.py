"""What the shape of a fitted series says of it, apart from its residual sum."""

import numpy as np
from numpy.typing import ArrayLike

from exactstats.analyses.harmonic_fit.numeric.waves import Waves
from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.inputs.numeric.timed import Sample

SLACK = 0.25
"""How far a curve may pass the data's range in a gap, as a share of that range."""

_PHASES = 512
_SECOND_WAVE = (0.1, 0.45)  # Over the first. Below is a sinusoid, and above a narrow eclipse.
_LOPSIDED = np.radians([20, 45])  # The most that the second and third waves may be out of step.


class Gaps:
    """The stretches of a cycle between the phases of the data, which count from mid-span."""

    def __init__(self, sample: Sample, cycles: float) -> None:
        phases = np.sort(cycles * (sample.time - 0.5) % 1)
        widths = np.diff(phases, prepend=phases[-1] - 1, append=phases[0] + 1)
        self._widths = widths[np.searchsorted(phases, np.arange(_PHASES) / _PHASES)]
        self._low, self._high = sample.y.min(), sample.y.max()

    def excess(self, harmonics: ArrayLike, coefficients: Floats) -> float:
        """How far a series passes the data's range in a gap, as a share of that range.

        A gap is wider than half of the shortest wave. Points that are closer hold the curve.
        """
        spectrum, order = np.zeros(_PHASES, complex), np.asarray(harmonics)
        spectrum[order] = coefficients[1::2] + 1j * coefficients[2::2]
        curve = coefficients[0] + np.fft.fft(spectrum).real[self._widths > 0.5 / order.max()]
        beyond = np.maximum(curve - self._high, self._low - curve).max(initial=0)
        return float(beyond / (self._high - self._low))


def excess(fit: Waves) -> float:
    return Gaps(fit.sample, float(fit.cycles[0])).excess(fit.terms[0], fit.coefficients)


def is_eclipse(fit: Waves) -> bool:
    """Whether magnitudes have a rounded bright maximum and a sharper minimum, with like sides.

    The three waves then have their faint extremes together. A pulsating star is lopsided: it
    brightens faster than it fades.
    """
    first, second, third = fit.coefficients[1::2] + 1j * fit.coefficients[2::2]
    low, high = _SECOND_WAVE
    moderate = low * abs(first) < abs(second) < high * abs(first)
    lags = np.angle([second * first.conjugate() ** 2, third * first.conjugate() ** 3])
    return bool(moderate and (np.abs(lags) < _LOPSIDED).all())
