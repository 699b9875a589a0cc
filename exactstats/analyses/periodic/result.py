"""Periodic regression (Bliss 1958).

A curve is mean + the sum over harmonics j of cosine·cos(jx) + sine·sin(jx), where
x = 2π(time - origin)/period. A figure that does not exist is None, and `Periodic.notes` says why.
"""

from dataclasses import dataclass, field
from typing import Any, Generic

from exactstats.analyses.residuals import Residual
from exactstats.analyses.result import UNLESS_EMPTY, Analysis, Figure, Layout


@dataclass(frozen=True, kw_only=True)
class Moment(Generic[Figure]):
    """A time in the data's unit. `label` is its clock time or date, if the data have those."""

    time: Figure
    label: str | None


@dataclass(frozen=True, kw_only=True)
class Limits(Generic[Figure]):
    """A standard error, and the limits by Student's t for one statistic taken alone."""

    standard_error: Figure
    lower: Figure
    upper: Figure


@dataclass(frozen=True, kw_only=True)
class JointRegion(Generic[Figure]):
    """The confidence region of a harmonic's two coefficients (Eq. 18), and what follows from it.

    It is a circle of `radius` for evenly spaced times without a covariate, and otherwise an
    ellipse. If it holds the origin, the phase is undetermined and has no limits.
    """

    radius: Figure | None
    semi_major: Figure
    semi_minor: Figure
    amplitude_lower: Figure
    amplitude_upper: Figure
    phase_lower: Figure | None
    phase_upper: Figure | None
    earliest: Moment[Figure] | None
    latest: Moment[Figure] | None


@dataclass(frozen=True, kw_only=True)
class WaveLimits(Generic[Figure]):
    """Eqs. 15-18. `covariance` is that of the two coefficients, and `time` is of the maximum."""

    cosine: Limits[Figure]
    sine: Limits[Figure]
    covariance: Figure
    semi_amplitude: Limits[Figure] | None
    phase: Limits[Figure] | None
    time: Limits[Figure] | None
    joint: JointRegion[Figure]


@dataclass(frozen=True, kw_only=True)
class PeriodicWave(Generic[Figure]):
    """One harmonic: semi_amplitude·cos(jx - phase), with the phase from 0 up to 2π.

    `maximum` is the first of its j maxima. A wave of amplitude 0 has neither that nor a phase.
    """

    harmonic: int
    cosine: Figure
    sine: Figure
    semi_amplitude: Figure
    phase: Figure | None
    maximum: Moment[Figure] | None
    limits: WaveLimits[Figure] | None


@dataclass(frozen=True, kw_only=True)
class Extreme(Generic[Figure]):
    """The highest or lowest value of a curve, and the first of the `count` times when it has it.

    `count` is None if it could not be proved.
    """

    value: Figure
    time: Figure
    label: str | None
    count: int | None


@dataclass(frozen=True, kw_only=True)
class Curve(Generic[Figure]):
    """A fitted curve. A flat one has no maximum or minimum."""

    mean: Figure
    mean_limits: Limits[Figure] | None
    waves: tuple[PeriodicWave[Figure], ...]
    maximum: Extreme[Figure] | None
    minimum: Extreme[Figure] | None


@dataclass(frozen=True, kw_only=True)
class Replicate(Generic[Figure]):
    """`level` is its mean under the common waves. Its own `curve` needs enough distinct times."""

    name: str
    count: int
    level: Figure
    curve: Curve[Figure] | None


@dataclass(frozen=True, kw_only=True)
class PeriodicRow(Generic[Figure]):
    """A row of the analysis of variance. `error` spells out the rows that make its error term.

    `component` estimates the variance that the row adds; for an interaction, that of the cosine
    coefficient plus that of the sine. It may be negative.
    """

    source: str
    df: int
    sum_of_squares: Figure
    mean_square: Figure | None
    error: str | None = None
    error_variance: Figure | None = None
    error_df: Figure | None = None
    f: Figure | None = None
    p_value: Figure | None = None
    chi_square: Figure | None = None
    chi_square_p_value: Figure | None = None
    component: Figure | None = None


@dataclass(frozen=True, kw_only=True)
class Slope(Generic[Figure]):
    """The coefficient of the covariate, or the highest one in a trend of degree 1 or 2."""

    source: str
    centre: Figure
    coefficient: Figure
    limits: Limits[Figure] | None


@dataclass(frozen=True, kw_only=True)
class TrendLevel(Generic[Figure]):
    """The mean of the curve at one `position` along the trend over the replicates."""

    position: Figure
    label: str | None
    level: Figure
    limits: Limits[Figure] | None


@dataclass(frozen=True, kw_only=True)
class LastHarmonic(Generic[Figure]):
    """Harmonic k/2 of k evenly spaced times: +`cosine` at `start`, and then alternating in sign.

    Its test is the row `last_harmonic`. `curve` is `Periodic.curve` with this term added, if k/2 is
    at most 30.
    """

    harmonic: int
    start: Moment[Figure]
    cosine: Figure
    limits: Limits[Figure] | None
    curve: Curve[Figure] | None = None


@dataclass(frozen=True, kw_only=True)
class Serial(Generic[Figure]):
    """Correlations between each residual and the next. Where all are 0 there is none.

    `successive` is over the `pairs` that follow one another in a replicate. `circular` is that of
    the means at evenly spaced times about the curve, the last being followed by the first.
    `p_value` is the chance of one as large, if those means are independent and normal with one
    variance.
    """

    successive: Figure | None
    pairs: int
    circular: Figure | None
    p_value: Figure | None


@dataclass(frozen=True, kw_only=True)
class Products(Generic[Figure]):
    """A row's sums of squares and products of covariate and response, before adjustment."""

    source: str
    xx: Figure
    xy: Figure
    yy: Figure


@dataclass(frozen=True, kw_only=True)
class TimeVariances(Generic[Figure]):
    """One line of Table 14. `total` is V(y), `curves` V(ŷ) and `residual` V(d)."""

    time: Figure
    label: str | None
    mean: Figure
    fitted: Figure
    scatter: Figure | None
    total: Figure
    curves: Figure
    residual: Figure | None
    standard_deviation: Figure | None
    weight: Figure | None


@dataclass(frozen=True, kw_only=True)
class HarmonicTest(Generic[Figure]):
    """F, on 2 and `error_df` degrees of freedom, for a harmonic of one statistic at each time.

    The error is the scatter about the curve of this and the lower harmonics. 0/0 is None.
    """

    of: str
    harmonic: int
    error_df: int
    f: Figure | None
    p_value: Figure | None


@dataclass(frozen=True, kw_only=True)
class Variances(Generic[Figure]):
    """Variances by time, sine curves through their common logarithms, and the weighted fit."""

    times: tuple[TimeVariances[Figure], ...]
    log_total: Curve[Figure] | None
    log_curves: Curve[Figure] | None
    log_residual: Curve[Figure] | None
    weighted: Curve[Figure] | None
    tests: tuple[HarmonicTest[Figure], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Shape(Generic[Figure]):
    """Fisher's g1 and g2, with their standard errors in a normal sample of that size."""

    skewness: Figure
    skewness_error: Figure
    kurtosis: Figure
    kurtosis_error: Figure


@dataclass(frozen=True, kw_only=True)
class TimeShape(Generic[Figure]):
    time: Figure
    label: str | None
    shape: Shape[Figure] | None


@dataclass(frozen=True, kw_only=True)
class ShapeTrend(Generic[Figure]):
    """Of g1 or g2 at all times: the sum of their squared ratios to the error, and a sine curve."""

    chi_square: Figure
    df: int
    p_value: Figure
    curve: Curve[Figure]


@dataclass(frozen=True, kw_only=True)
class Ranked(Generic[Figure]):
    """The residual of one rank. In a complete table it is the mean of that rank over the times,
    and `deviation` is the same of the distances from the average curve (Figure 14)."""

    rankit: Figure
    residual: Figure
    deviation: Figure | None


@dataclass(frozen=True, kw_only=True)
class Normality(Generic[Figure]):
    """The shape of the residuals, and in a complete table that of the values at each time.

    The two standard deviations are the slopes of the lines that the ranks should follow.
    """

    shape: Shape[Figure] | None
    residual_sd: Figure | None
    deviation_sd: Figure | None
    ranks: tuple[Ranked[Figure], ...] = field(repr=False)
    times: tuple[TimeShape[Figure], ...] = field(repr=False)
    skewness: ShapeTrend[Figure] | None
    kurtosis: ShapeTrend[Figure] | None
    tests: tuple[HarmonicTest[Figure], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Quantile(Generic[Figure]):
    """`original` is the value with its transform undone."""

    probability: Figure
    value: Figure
    original: Figure | None


@dataclass(frozen=True, kw_only=True)
class Forecast(Generic[Figure]):
    """The normal distribution of a new value at one time, with the estimates taken as true."""

    time: Figure
    label: str | None
    mean: Figure
    standard_deviation: Figure | None
    quantiles: tuple[Quantile[Figure], ...]


@dataclass(frozen=True, kw_only=True)
class Point(Generic[Figure]):
    """A value as analysed, after any transform and adjustment, at its time within the cycle."""

    replicate: str | None
    time: Figure
    value: Figure


@dataclass(frozen=True, kw_only=True)
class CurveResidual(Residual[Figure]):
    """`observed` is the value as analysed, after any transform and adjustment.

    In a complete table, or with treatments, `fitted` is from the replicate's own curve (Appendix
    Table 7). `scatter` is the `time_mean` of all values at this time less the `average` curve
    there (Table 13).
    """

    average: Figure
    time_mean: Figure
    scatter: Figure


@dataclass(frozen=True, kw_only=True)
class FurtherRegion(Generic[Figure]):
    """The joint region of a harmonic at another level of confidence."""

    harmonic: int
    confidence: Figure
    joint: JointRegion[Figure]


@dataclass(frozen=True, kw_only=True)
class Treatment(Generic[Figure]):
    """The curve of `count` values. If they come from `subjects`, it is the mean of their curves,
    and its limits are from the differences between those, with Hotelling's joint region."""

    name: str
    subjects: tuple[str, ...]
    count: int
    curve: Curve[Figure]


@dataclass(frozen=True, kw_only=True)
class TreatmentDifference(Generic[Figure]):
    """A statistic of one `treatment` less that of `versus`, with Welch's `df`.

    It is the "mean", or a harmonic's "semi_amplitude", "phase" or "time" of maximum. The last two
    go the shorter way round, and have no limits if either phase is undetermined.
    """

    treatment: str
    versus: str
    statistic: str
    harmonic: int | None
    difference: Figure | None
    limits: Limits[Figure] | None
    df: Figure | None
    p_value: Figure | None


@dataclass(frozen=True, kw_only=True)
class Treatments(Generic[Figure]):
    """With subjects, `rows` test the treatments against the subjects within them."""

    curves: tuple[Treatment[Figure], ...]
    rows: tuple[PeriodicRow[Figure], ...]
    differences: tuple[TreatmentDifference[Figure], ...]


@dataclass(frozen=True, kw_only=True)
class Periodic(Analysis, Generic[Figure]):
    """A periodic regression of `count` values at `intervals` distinct times of the cycle.

    It is `balanced` if several replicates have one value at each of the same evenly spaced times;
    then `rows` are Bliss's. Times are reported from `start` up to `start` + `period`. `missing`
    counts the values left out. `month_lengths` is in days from the start of 1 January.
    """

    count: int
    missing: int
    intervals: int
    balanced: bool
    period: Figure
    unit: str | None
    origin: Moment[Figure]
    start: Figure
    transform: str | None
    confidence: Figure
    variance: Figure | None
    curve: Curve[Figure]
    rows: tuple[PeriodicRow[Figure], ...]
    slopes: tuple[Slope[Figure], ...]
    products: tuple[Products[Figure], ...]
    replicates: tuple[Replicate[Figure], ...] = field(repr=False)
    month_lengths: Curve[Figure] | None
    variances: Variances[Figure] | None
    normality: Normality[Figure] | None
    predictions: tuple[Forecast[Figure], ...]
    trend_levels: tuple[TrendLevel[Figure], ...] = ()
    last_harmonic: LastHarmonic[Figure] | None = None
    serial: Serial[Figure] | None = None
    regions: tuple[FurtherRegion[Figure], ...] = ()
    treatments: Treatments[Figure] | None = None
    notes: tuple[str, ...]
    points: tuple[Point[Figure], ...] = field(repr=False)
    residuals: tuple[CurveResidual[Figure], ...] = field(
        default=(), repr=False, metadata=UNLESS_EMPTY
    )

    def row(self, source: str) -> PeriodicRow[Figure]:
        """The row of the analysis of variance that has this name."""
        return {row.source: row for row in self.rows}[source]

    def _layout(self) -> "Layout[Periodic[Any]]":
        from exactstats.analyses.periodic import report

        return report
