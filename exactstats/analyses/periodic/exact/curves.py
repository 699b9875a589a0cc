"""Turn fitted coefficients into the figures of a curve, with their limits (Eqs. 14-18)."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import overload

from flint import arb, fmpq

from exactstats.analyses.linear.exact import probability
from exactstats.analyses.periodic.cycles import Cycle
from exactstats.analyses.periodic.exact.cyclotomic import (
    floor,
    inner,
    over,
    reduced,
    settled,
    side,
    times,
)
from exactstats.analyses.periodic.exact.fitted import (
    Error,
    Fitted,
    Spread,
    Squares,
    f_test,
    joint_multiplier,
    t_multiplier,
)
from exactstats.analyses.periodic.exact.summits import height, summit
from exactstats.analyses.periodic.exact.waves import (
    Pair,
    Series,
    exactly,
    fractional,
    phase,
    unknown,
)
from exactstats.analyses.periodic.result import (
    Curve,
    Extreme,
    JointRegion,
    Limits,
    Moment,
    PeriodicWave,
    WaveLimits,
)
from exactstats.proved.elementary import PI, sqrt
from exactstats.proved.figures import Figure, Rounder
from exactstats.proved.quantity import ZERO, Value
from exactstats.proved.reals import Real, Scalar


class Describer:
    def __init__(self, cycle: Cycle, rounder: Rounder, confidence: fmpq) -> None:
        self.cycle, self.rounder, self.confidence = cycle, rounder, confidence
        self._period, self._lead = exactly(cycle.period), exactly(cycle.lead)
        self._multipliers: dict[object, Scalar] = {}

    @overload
    def __call__(self, value: Value | Fraction) -> Figure: ...
    @overload
    def __call__(self, value: Value | Fraction | None) -> Figure | None: ...
    def __call__(self, value: Value | Fraction | None) -> Figure | None:
        if isinstance(value, Fraction):
            return self.rounder(exactly(value))
        return self.rounder(reduced(value) if isinstance(value, Real) else value)

    def level(self, value: Scalar) -> Figure:
        return self(value)

    def f_test(self, row: Squares, error: Error) -> tuple[Figure, Figure] | None:
        test = f_test(row, error)
        return None if test is None else (self(test[0]), self.rounder.probability(test[1]))

    def chi_square(self, row: Squares, variance: fmpq) -> tuple[Figure, Figure]:
        statistic = reduced(row.total / variance)
        return self(statistic), self.rounder.probability(probability("chi2", [row.df], statistic))

    def average(self, fitted: Fitted) -> Curve[Figure]:
        return self.curve(fitted.series, self.limits(*fitted.mean), fitted.spreads)

    def moment(self, time: Scalar) -> Moment[Figure]:
        cycle = self.cycle
        tick = floor((time + exactly(cycle.zero)) * cycle.ticks) if cycle.ticks else None
        return Moment(time=self(time), label=None if tick is None else cycle.label(tick))

    def limits(self, value: Scalar, error: Error | None, weight: Scalar) -> Limits[Figure] | None:
        """For a statistic whose variance is `weight` times the error's."""
        return error and self._limits(value, error, weight)

    def level_limits(
        self, value: Scalar, error: Error | None, weight: Scalar
    ) -> Limits[Figure] | None:
        return self.limits(value, error, weight)

    def _limits(self, value: Scalar, error: Error, weight: Scalar) -> Limits[Figure]:
        key = str(error.df) if isinstance(error.df, fmpq) else error.df
        if key not in self._multipliers:
            self._multipliers[key] = t_multiplier(error.df, self.confidence)
        standard = sqrt(times(error.variance, weight))
        reach = standard * self._multipliers[key]
        return Limits(
            standard_error=self(standard), lower=self(value - reach), upper=self(value + reach)
        )

    def curve(
        self,
        series: Series,
        mean_limits: Limits[Figure] | None = None,
        spreads: Sequence[Spread | None] = (),
    ) -> Curve[Figure]:
        pairs = [(settled(a), settled(b)) for a, b in series.pairs]
        return Curve(
            mean=self(series.mean),
            mean_limits=mean_limits,
            waves=tuple(
                self._wave(order, pair, spreads[order - 1] if spreads else None)
                for order, pair in enumerate(pairs, 1)
            ),
            maximum=self._extreme(series.mean, pairs, 1),
            minimum=self._extreme(series.mean, pairs, -1),
        )

    def _time(self, turn: Scalar) -> Scalar:
        return turn * self._period + exactly(self.cycle.start)

    def _extreme(self, mean: Scalar, pairs: Sequence[Pair], way: int) -> Extreme[Figure] | None:
        top = summit([(a * way, b * way) for a, b in pairs], self._lead)
        if top is None:
            return None
        when = self.moment(self._time(top.turn))
        value = self(mean + top.value * way)
        return Extreme(value=value, time=when.time, label=when.label, count=top.ties)

    def _wave(self, order: int, pair: Pair, spread: Spread | None) -> PeriodicWave[Figure]:
        turn, angle, time = phase(pair), None, None
        if turn is not None:
            angle = 2 * PI * fractional(turn)
            time = self._time(fractional(turn + self._lead * order) / order)
        return PeriodicWave(
            harmonic=order,
            cosine=self(pair[0]),
            sine=self(pair[1]),
            semi_amplitude=self(sqrt(inner(pair, pair))),
            phase=self(angle),
            maximum=None if time is None else self.moment(time),
            limits=spread and self._wave_limits(order, pair, spread, angle, time),
        )

    def _wave_limits(
        self, order: int, pair: Pair, spread: Spread, angle: Scalar | None, time: Scalar | None
    ) -> WaveLimits[Figure]:
        (a, b), error = pair, spread.error
        multiplier = joint_multiplier(error.df - int(error.sampled), self.confidence)
        scale = times(
            error.variance, multiplier * error.df / (error.df - 1) if error.sampled else multiplier
        )
        limits = WaveLimits(
            cosine=self._limits(a, error, spread.aa),
            sine=self._limits(b, error, spread.bb),
            covariance=self(times(error.variance, spread.ab)),
            semi_amplitude=None,
            phase=None,
            time=None,
            joint=self._region(pair, spread, scale),
        )
        if angle is None or time is None:
            return limits
        square = inner(pair, pair)
        radial, _, tangential = rotated(pair, spread)
        turning, per_radian = over(tangential, square), self._period / order / (2 * PI)
        joint = limits.joint
        if reaches := _tangents(pair, spread, scale):
            joint = replace(
                joint,
                phase_lower=self(angle - reaches[0]),
                phase_upper=self(angle + reaches[1]),
                earliest=self.moment(time - reaches[0] * per_radian),
                latest=self.moment(time + reaches[1] * per_radian),
            )
        return replace(
            limits,
            semi_amplitude=self._limits(sqrt(square), error, radial),
            phase=self._limits(angle, error, turning),
            time=self._limits(time, error, turning * per_radian * per_radian),
            joint=joint,
        )

    def _region(self, pair: Pair, spread: Spread, scale: Scalar) -> JointRegion[Figure]:
        """The region and the limits of the amplitude, with the phase as yet undetermined."""
        _, aa, ab, bb, circular = spread
        half = (aa - bb) / 2
        gap = ZERO if circular else sqrt(inner([half, ab], [half, ab]))
        major, minor = (sqrt(times(scale, (aa + bb) / 2 + way * gap)) for way in (1, -1))
        square = inner(pair, pair)
        clear = side(_clearance(pair, spread, scale))
        outside = clear in (1, None)
        if circular or side(square) == 0 or side(scale) == 0:
            lower, upper = sqrt(square) - major, sqrt(square) + major
        else:
            middle, waves = _squared_distance(pair, aa * scale, ab * scale, bb * scale)
            upper = sqrt(middle + height(waves))
            lower = sqrt(middle - height([(-a, -b) for a, b in waves])) if outside else ZERO
        if clear is None:  # The region may hold the origin, however far that is from its edge.
            lower = Real(lambda x: x.union(arb(0)), (lower,))
        return JointRegion(
            radius=self(major) if circular else None,
            semi_major=self(major),
            semi_minor=self(minor),
            amplitude_lower=self(lower if outside else ZERO),
            amplitude_upper=self(upper),
            phase_lower=None,
            phase_upper=None,
            earliest=None,
            latest=None,
        )


def rotated(pair: Pair, spread: Spread) -> tuple[Scalar, Scalar, Scalar]:
    """The multipliers along the direction of the pair, mixed, and across it."""
    (a, b), (_, aa, ab, bb, circular) = pair, spread
    if circular:
        return aa, ZERO, aa
    square = inner(pair, pair)
    image = inner([aa, ab], pair), inner([ab, bb], pair)
    radial = over(inner(pair, image), square)
    return radial, over(inner([-b, a], image), square), aa + bb - radial


def _clearance(pair: Pair, spread: Spread, scale: Scalar) -> Scalar:
    """Positive just if the origin is outside the region.

    Nothing is divided by the amplitude, which may be a 0 that cannot be proved.
    """
    (a, b), (_, aa, ab, bb, circular) = pair, spread
    if circular:
        return times(aa, inner([a, b, -aa], [a, b, scale]))
    image = inner([bb, -ab], pair), inner([-ab, aa], pair)
    return inner([a, b, -scale], [*image, inner([aa, -ab], [bb, ab])])


def _tangents(pair: Pair, spread: Spread, scale: Scalar) -> Pair | None:
    """The angles back and forward from the estimate to the region's tangents through the origin.

    With the variances R, M, T and the amplitude A, the line at the angle d touches the region
    where T cot²d - 2M cot d + R = A². Its discriminant, M² + T(A² - R), is `scale` times the
    clearance, so it has no roots if the region holds the origin.
    """
    if side(scale) == 0:
        return ZERO, ZERO
    clearance = _clearance(pair, spread, scale)
    if (outside := side(clearance)) != 1:
        return (unknown(), unknown()) if outside is None else None
    _, m, t = (times(scale, part) for part in rotated(pair, spread))
    root = sqrt(times(scale, clearance))
    return Real(arb.atan2, (t, root - m)), Real(arb.atan2, (t, root + m))


def _squared_distance(pair: Pair, aa: Scalar, ab: Scalar, bb: Scalar) -> tuple[Scalar, list[Pair]]:
    """Round the edge of an ellipse, the squared distance from the origin has two harmonics."""
    a, b = pair
    first = sqrt(aa)  # The edge is (a + first cos, b + mixed cos + second sin).
    mixed = ab / first
    second = sqrt(bb - mixed * mixed)
    waves = [
        (2 * (a * first + b * mixed), 2 * b * second),
        ((aa + mixed * mixed - second * second) / 2, mixed * second),
    ]
    return inner(pair, pair) + (aa + bb) / 2, waves
