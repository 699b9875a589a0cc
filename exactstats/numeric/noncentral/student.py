"""Noncentral t: a mixture on the side of 0 where nc is, and an integral on the other side.

Both add only positive terms. Negative t follows from the symmetry (t, nc) → (−t, −nc).
"""

import numpy as np
from scipy import special

from exactstats.numeric import incomplete_gamma, roots, sampling
from exactstats.numeric.branching import Flags, Floats, branch, clip, where
from exactstats.numeric.continuous import Continuous
from exactstats.numeric.noncentral import sums
from exactstats.numeric.noncentral.squares import beta_side, beta_weight, unless_central
from exactstats.numeric.point import Point
from exactstats.numeric.tail import UPPER, Tail
from exactstats.numeric.wide import ZERO, Wide

_CENTRAL = sampling.Student("t")
_HALF = np.float64(0.5)
# Nothing changes to a double's precision this near 0, where the forms below are 0 / 0.
_NEAR_ZERO = 1e-300


class Student(Continuous):
    """Noncentral t: (x, df, nc, loc=0, scale=1)."""

    def _density(self, point: Point, df: Floats, nc: Floats) -> Wide:
        def general(point: Point, df: Floats, nc: Floats) -> Wide:
            t, nc = _folded(point, df, nc)
            return _log_scale_density(t, df, nc).over(t)

        return unless_central(_CENTRAL._density, general, point, df, nc)

    def _tail(self, point: Point, df: Floats, nc: Floats) -> Tail:
        def general(point: Point, df: Floats, nc: Floats) -> Tail:
            t, nc = _folded(point, df, nc)
            size, upper = _right_tail(t, df, nc)
            return Tail(size, upper ^ (point.value < 0))

        return unless_central(_CENTRAL._tail, general, point, df, nc)

    def _quantile(self, target: Tail, df: Floats, nc: Floats) -> Wide:
        def general(target: Tail, df: Floats, nc: Floats) -> Wide:
            sums.require_moderate(df, nc * nc)
            miss = _at_zero(nc).beyond(target)
            sign = where(miss > 0, -1.0, 1.0)
            mirrored = Tail(target.size, target.upper ^ (miss > 0))
            size = branch(miss == 0, lambda *_: ZERO, _right_quantile, mirrored, df, sign * nc)
            return size.signed(sign)

        return unless_central(_CENTRAL._quantile, general, target, df, nc)


def _folded(point: Point, df: Floats, nc: Floats) -> tuple[Wide, Floats]:
    sums.require_moderate(df, nc * nc)
    near = abs(point.value) < _NEAR_ZERO
    t = branch(near, lambda _: Wide.of(_NEAR_ZERO), lambda t: t.signed(1), point.wide)
    return t, where(point.value < 0, -nc, nc)


def _normal_beyond(z: Floats) -> Wide:
    return Wide.exp(-z / 2 * z).times(special.erfcx(z / np.sqrt(2)) / 2)


def _at_zero(nc: Floats) -> Tail:
    return Tail(_normal_beyond(abs(nc)), nc < 0)


def _right_quantile(target: Tail, df: Floats, nc: Floats) -> Wide:
    guess = nc + target.deviate() * np.sqrt(1 + nc * nc / (2 * df))
    start = Wide.of(clip(guess, np.maximum(nc / 4, 0.1), 4 * abs(nc) + 40))
    return roots.solve(_right_tail, _log_scale_density, target, start, df, nc)


def _right_tail(t: Wide, df: Floats, nc: Floats) -> Tail:
    return branch(
        _is_opposite(nc),
        lambda t, df, nc: Tail(_opposite(t, df, -nc, tail=True), UPPER),
        lambda t, df, nc: sums.smaller_tail(_same_side, t.value() > nc, t, df, nc),
        t,
        df,
        nc,
    )


def _is_opposite(nc: Floats) -> Flags:
    """The integral also serves an nc whose square underflows, and so could not be a mean."""
    return nc < 1e-100


def _same_side(upper: Flags, t: Wide, df: Floats, nc: Floats) -> Wide:
    total = beta_side(upper, t.times(t).over(df), _HALF, df / 2, nc * nc / 2, halves=True)
    return branch(
        upper, lambda total, _: total, lambda s, nc: sums.added(s, _normal_beyond(nc)), total, nc
    )


def _log_scale_density(t: Wide, df: Floats, nc: Floats) -> Wide:
    def same_side(t: Wide, df: Floats, nc: Floats) -> Wide:
        return beta_weight(t.times(t).over(df), _HALF, df / 2, nc * nc / 2, halves=True).times(2.0)

    return branch(
        _is_opposite(nc), lambda t, df, nc: _opposite(t, df, -nc, tail=False), same_side, t, df, nc
    )


def _opposite(t: Wide, df: Floats, d: Floats, tail: bool) -> Wide:
    """Average over S, the root of a chi-squared over df, by the trapezoidal rule in log S.

    The density of log T is the mean of t S φ(d + t S). The tail is that of Φ(−d − t S), taken by
    parts so that it falls like S^(df + 1) however small df is.
    """
    # The integrand peaks where (df + t²) S² + d t S = df + 1.
    power, length = df + 1, sums.added(t.times(t), Wide.of(df)).power(0.5)
    pull = d * t.over(length).value()
    centre = Wide.of(2 * power / (pull + np.sqrt(pull * pull + 4 * power))).over(length)
    step, reach = 1 / np.sqrt(85 + 8 * df), np.sqrt(80 / power)
    before = np.ceil((40 / power + reach) / step)
    counts = before + np.ceil(np.minimum(reach, 4.5) / step) + 4

    def term(k: Floats, *row: Floats) -> Wide:
        t, df, d, centre, step, before = row
        u = (k - before) * step
        s = centre.times(np.exp(u))
        square, lift = s.times(s).times(df), s.times(t)
        excess = df / 2 * np.expm1(2 * (centre.log() + u))
        z = d + lift.value()
        if tail:
            mills = special.erfcx(z / np.sqrt(2)) * np.sqrt(np.pi / 2)
            lift = sums.added(lift, square.times(mills)).over(df)
        weight = incomplete_gamma.weight(square.over(2.0), df / 2, excess)
        return weight.times(lift).times(Wide.exp(-z / 2 * z))

    total = sums.ragged_sum(term, counts + 0 * pull, t, df, d, centre, step, before)
    return total.times(step * np.sqrt(2 / np.pi))
