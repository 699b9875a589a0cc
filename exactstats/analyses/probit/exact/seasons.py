"""The sine curve through the log ED50s of a probit assay."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from flint import fmpq

from exactstats.analyses.linear.exact.least_squares import LeastSquares
from exactstats.analyses.periodic.result import PeriodicRow
from exactstats.analyses.probit import Group
from exactstats.analyses.probit.exact.departures import p_value
from exactstats.analyses.probit.result import ED50Curve
from exactstats.proved.elementary import PI, atan2, cos, sin, sqrt
from exactstats.proved.figures import Figure, Rounder
from exactstats.proved.quantity import HALF, ONE, ZERO
from exactstats.proved.reals import Real, Scalar, dot, known_sign


def sine_curve(
    times: Sequence[Fraction],
    values: Sequence[Scalar],
    variance: Scalar,
    period: fmpq,
    rounded: Rounder,
) -> tuple[ED50Curve[Figure], list[Scalar], Scalar | None]:
    """Fit the curve to values at three or more times of the cycle.

    Also give its value at each, and chi-squared about it.
    """

    # Measured from the first of them, equal values are all exactly 0.
    shifts = [_plain(value - values[0]) for value in values]
    (shift, cosine, sine), curve = smoothed(times, shifts, period)
    df = len(times) - 3
    residuals = [_plain(y - fit) for y, fit in zip(shifts, curve, strict=True) if df]
    residual = dot(residuals, residuals)
    statistic = residual / variance if known_sign(variance) != 0 else None
    turn = _turn(cosine, sine)
    result = ED50Curve(
        period=rounded(period),
        mean=rounded(values[0] + shift),
        cosine=rounded(cosine),
        sine=rounded(sine),
        semi_amplitude=rounded(sqrt(cosine * cosine + sine * sine)),
        time_of_maximum=None if turn is None else rounded(turn * period),
        residual_sum_of_squares=rounded(residual),
        df=df,
        mean_variance=rounded(variance),
        chi_squared=rounded(statistic),
        p_value=p_value(statistic, df, rounded),
    )
    return result, [values[0] + value for value in curve], statistic


def variance_table(
    groups: Sequence[Group],
    values: Sequence[Scalar],
    variance: Scalar | None,
    period: fmpq,
    rounded: Rounder,
) -> tuple[PeriodicRow[Figure], ...]:
    """Bliss's analysis of variance of the log ED50s."""
    from exactstats.analyses.periodic.exact import fit_of
    from exactstats.analyses.periodic.exact.curves import Describer
    from exactstats.analyses.periodic.exact.cyclotomic import one_allowance
    from exactstats.analyses.probit.cycle import cycle_design, cycle_rows

    design = cycle_design(groups, Fraction(int(period.p), int(period.q)))
    with one_allowance():
        fitted = fit_of(design, [_plain(value - values[0]) for value in values])
        return cycle_rows(fitted, variance, Describer(design.schedule.cycle, rounded, HALF))


def smoothed(
    times: Sequence[Fraction], values: Sequence[Scalar], period: fmpq
) -> tuple[list[Scalar], list[Scalar]]:
    """The mean, cosine and sine by least squares, and the curve's value at each time."""

    @cache
    def waves(time: Fraction) -> tuple[Scalar, ...]:
        turns = fmpq(*time.as_integer_ratio()) / period
        angle = 2 * (turns - turns.floor()) * PI
        return ONE, _plain(cos(angle)), _plain(sin(angle))

    rows = [waves(time) for time in times]
    columns = list(zip(*rows, strict=True))
    fit = LeastSquares([[_plain(dot(a, b)) for b in columns] for a in columns])
    found = list(map(_plain, fit.coefficients([dot(c, values) for c in columns])))
    return found, [dot(row, found) for row in rows]


def _turn(cosine: Scalar, sine: Scalar) -> Scalar | None:
    """The share of the cycle that passes before the maximum."""
    right, above = known_sign(cosine), known_sign(sine)
    if right == above == 0:
        return None
    if right == -1:
        return HALF + atan2(-sine, -cosine) / (2 * PI)
    # If the sine cannot be told from 0, the enclosure reaches to both sides of the origin.
    return atan2(sine, cosine) / (2 * PI) + (ONE if above == -1 else ZERO)


def _plain(value: Scalar) -> Scalar:
    known = value.rational() if isinstance(value, Real) else None
    return value if known is None else known
