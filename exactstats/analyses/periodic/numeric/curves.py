"""The figures of a curve and their limits (Eqs. 14-18), in float64."""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from exactstats import numeric
from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.periodic.cycles import Cycle
from exactstats.analyses.periodic.numeric.fitted import Error, Fitted, Spread, Squares, f_test
from exactstats.analyses.periodic.numeric.waves import Series, fractional, summit
from exactstats.analyses.periodic.result import (
    Curve,
    Extreme,
    JointRegion,
    Limits,
    Moment,
    PeriodicWave,
    WaveLimits,
)

_LARGEST_EXPONENT = math.log(sys.float_info.max)


@lru_cache(maxsize=64)
def _student(df: float, risk: float) -> float:
    return float(numeric.t.isf(risk / 2, df))


def _joint_multiplier(df: float, risk: float) -> float:
    """The root of twice the critical F on 2 and `df`, which has a closed form."""
    growth = -math.log(risk) / df
    if growth > _LARGEST_EXPONENT:
        return math.inf
    return math.sqrt(-df * math.expm1(-2 * growth)) * math.exp(growth)


@dataclass
class Describer:
    """`risk` is 1 - `confidence`. `offset` was taken from the response before it was rounded."""

    cycle: Cycle
    confidence: float
    risk: float
    offset: float = 0.0

    def __call__(self, value: Any) -> Any:
        return None if value is None else float(value) + 0.0  # No -0.0.

    def level(self, value: float) -> float:
        return self.offset + float(value)

    def f_test(self, row: Squares, error: Error) -> tuple[float, float] | None:
        return f_test(row, error)

    def chi_square(self, row: Squares, variance: float) -> tuple[float, float]:
        return row.total / variance, float(numeric.chi2.sf(row.total / variance, row.df))

    def moment(self, time: float) -> Moment[float]:
        cycle = self.cycle
        whole, part = divmod(cycle.zero * cycle.ticks, 1)
        # A time that rounding has put just short of a tick is on it.
        ticks = time * cycle.ticks + float(part) + 1e-13 * float(cycle.period) * cycle.ticks
        label = cycle.label(whole + math.floor(ticks)) if math.isfinite(ticks) else None
        return Moment(time=time, label=label)

    def limits(self, value: float, error: Error | None, weight: float) -> Limits[float] | None:
        return None if error is None else self._limits(value, error, math.sqrt(weight))

    def level_limits(
        self, value: float, error: Error | None, weight: float
    ) -> Limits[float] | None:
        return self.limits(self.level(value), error, weight)

    def _limits(self, value: float, error: Error, factor: float) -> Limits[float]:
        standard = math.sqrt(error.variance) * factor
        reach = standard * _student(error.df, self.risk)
        return Limits(standard_error=standard, lower=self(value - reach), upper=self(value + reach))

    def average(self, fitted: Fitted) -> Curve[float]:
        return self.curve(fitted.series, self.level_limits(*fitted.mean), fitted.spreads)

    def curve(
        self,
        series: Series,
        mean_limits: Limits[float] | None = None,
        spreads: Sequence[Spread | None] = (),
    ) -> Curve[float]:
        pairs = series.coefficients.reshape(-1, 2)
        each = enumerate(zip(pairs, spreads or [None] * len(pairs), strict=True), 1)
        return Curve(
            mean=self.level(series.mean),
            mean_limits=mean_limits,
            waves=tuple(self._wave(order, pair, spread) for order, (pair, spread) in each),
            maximum=self._extreme(series, 1),
            minimum=self._extreme(series, -1),
        )

    def _time(self, turn: float) -> float:
        return float(self.cycle.start) + turn * float(self.cycle.period)

    def _extreme(self, series: Series, way: int) -> Extreme[float] | None:
        top = summit(way * series.coefficients, float(self.cycle.lead))
        if top is None:
            return None
        when, value = self.moment(self._time(top[1])), self.level(series.mean + way * top[0])
        return Extreme(value=value, time=when.time, label=when.label, count=top[2])

    def _wave(self, order: int, pair: Floats, spread: Spread | None) -> PeriodicWave[float]:
        a, b = map(self, pair)
        turn, amplitude = math.atan2(b, a) / math.tau, math.hypot(a, b)
        angle = math.tau * fractional(turn)
        time = self._time(fractional(turn + float(self.cycle.lead * order % 1)) / order)
        return PeriodicWave(
            harmonic=order,
            cosine=a,
            sine=b,
            semi_amplitude=amplitude,
            phase=angle if amplitude else None,
            maximum=self.moment(time) if amplitude else None,
            limits=None if spread is None else self._wave_limits(order, pair, spread, angle, time),
        )

    def _wave_limits(
        self, order: int, pair: Floats, spread: Spread, angle: float, time: float
    ) -> WaveLimits[float]:
        error, amplitude = spread.error, math.hypot(*pair)
        multipliers = np.array([[spread.aa, spread.ab], [spread.ab, spread.bb]])
        sizes, axes = np.linalg.eigh(multipliers)
        roots = np.sqrt(np.maximum(sizes, 0))
        df = error.df - error.sampled
        critical = _joint_multiplier(df, self.risk) * math.sqrt(error.df / df)
        reach = critical * math.sqrt(error.variance) if error.variance else 0.0
        joint, reaches = _region(pair, axes, np.array([reach * root for root in roots.tolist()]))
        per_radian = float(self.cycle.period) / order / math.tau
        if reaches is not None:
            joint = replace(
                joint,
                phase_lower=angle + reaches[0],
                phase_upper=angle + reaches[1],
                earliest=self.moment(time + reaches[0] * per_radian),
                latest=self.moment(time + reaches[1] * per_radian),
            )
        limits = WaveLimits(
            cosine=self._limits(pair[0], error, math.sqrt(spread.aa)),
            sine=self._limits(pair[1], error, math.sqrt(spread.bb)),
            covariance=self(spread.ab * error.variance),
            semi_amplitude=None,
            phase=None,
            time=None,
            joint=replace(joint, radius=joint.semi_major if spread.circular else None),
        )
        if not amplitude:
            return limits
        a, b = pair / amplitude
        radial, across = (math.hypot(*(np.array(way) @ axes * roots)) for way in ([a, b], [-b, a]))
        return replace(
            limits,
            semi_amplitude=self._limits(amplitude, error, radial),
            phase=self._limits(angle, error, across / amplitude),
            time=self._limits(time, error, across / amplitude * per_radian),
        )


def _region(
    pair: Floats, axes: Floats, semi_axes: Floats
) -> tuple[JointRegion[float], list[float] | None]:
    """An ellipse, and the angles from its centre to its tangents through the origin."""
    amplitude, (minor, major) = math.hypot(*pair), semi_axes.tolist()
    lower = upper = amplitude
    reaches = [0.0, 0.0] if amplitude else None
    if not math.isfinite(major):
        lower, upper, reaches = 0.0, math.inf, None
    elif minor:
        centre = pair @ axes
        lower, upper = _distances(centre, semi_axes)
        # Shrink the ellipse to a unit circle, find the tangents there, and stretch them back.
        shrunk = complex(*(centre / semi_axes))
        if abs(shrunk) > 1:
            tangents = (shrunk * np.exp(way * 1j * math.asin(1 / abs(shrunk))) for way in (-1, 1))
            turned = (complex(z.real * minor, z.imag * major) / complex(*centre) for z in tangents)
            back, forward = (abs(float(np.angle(z))) for z in turned)
            reaches = [-back, forward] if np.linalg.det(axes) > 0 else [-forward, back]
        else:
            lower, reaches = 0.0, None
    region = JointRegion(
        radius=None,
        semi_major=major,
        semi_minor=minor,
        amplitude_lower=lower,
        amplitude_upper=upper,
        phase_lower=None,
        phase_upper=None,
        earliest=None,
        latest=None,
    )
    return region, reaches


def _distances(centre: Floats, semi_axes: Floats) -> tuple[float, float]:
    """From the origin to the nearest and the farthest point of an upright ellipse."""
    unit = float(max(semi_axes.max(), np.abs(centre).max()))
    (x, y), (p, q) = centre / unit, semi_axes / unit
    found = []
    for way in (-1, 1):
        top = summit(way * np.array([2 * x * p, 2 * y * q, (p * p - q * q) / 2, 0]), 0)
        angle = math.tau * top[1] if top else 0
        found.append(unit * math.hypot(x + p * math.cos(angle), y + q * math.sin(angle)))
    return found[0], found[1]
