"""The description of one series (Thom 1966, sections 1.1, 1.2, 2.2 and 2.3)."""

from dataclasses import dataclass, field
from typing import Any, Generic

from exactstats.analyses.result import Analysis, Figure, Layout


@dataclass(frozen=True, kw_only=True)
class FrequencyClass(Generic[Figure]):
    """The values from `lower` up to, but not including, `upper`."""

    lower: Figure
    upper: Figure
    frequency: int
    relative_frequency: Figure


@dataclass(frozen=True, kw_only=True)
class EmpiricalPoint(Generic[Figure]):
    """A point on the line that joins the ordered values. None is beyond its ends.

    `probability` is that of a smaller value, and `return_period` is 1 / (1 - probability).
    """

    value: Figure | None
    probability: Figure | None
    return_period: Figure | None


@dataclass(frozen=True, kw_only=True)
class IntervalProbability(Generic[Figure]):
    """The `probability` of a value above `lower` and up to `upper`."""

    lower: Figure
    upper: Figure
    probability: Figure | None


@dataclass(frozen=True, kw_only=True)
class RankedValue(Generic[Figure]):
    """The value of a `rank` m from the smallest, with the probability m / (n + 1)."""

    rank: int
    value: Figure
    probability: Figure
    return_period: Figure


@dataclass(frozen=True, kw_only=True)
class SampleShape(Generic[Figure]):
    """Measures that do not depend on the origin or the unit. Each kurtosis is an excess over 3.

    With m_r the mean r-th power of the deviations, and s the standard deviation on n - 1:
    `skewness` and `kurtosis` are Thom's m_3 / s**3 and m_4 / s**4 - 3. The `moment` forms have m_2
    for s**2, as SciPy's do. The `adjusted` forms are Fisher's, as spreadsheets give them.
    """

    skewness: Figure
    kurtosis: Figure
    moment_skewness: Figure
    moment_kurtosis: Figure
    adjusted_skewness: Figure | None
    adjusted_kurtosis: Figure | None
    mean_deviation_ratio: Figure
    skewness_of_mean: Figure
    kurtosis_of_mean: Figure


@dataclass(frozen=True, kw_only=True)
class CentralMoment(Generic[Figure]):
    """The mean `order`-th power of the deviations from the mean."""

    order: int
    value: Figure | None


@dataclass(frozen=True, kw_only=True)
class Efficiency(Generic[Figure]):
    """An estimator of a normal's centre or standard deviation, in large samples (section 2.1).

    `count` is how many values it needs to match the mean, or s, of those at hand.
    """

    estimator: str
    estimate: Figure
    standard_error: Figure
    efficiency: Figure
    count: Figure


@dataclass(frozen=True, kw_only=True)
class SkewEffect(Generic[Figure]):
    """The true confidence of the limits of a mean, by Edgeworth's series (section 2.3).

    `thom` has his terms, in the first powers of the mean's skewness and kurtosis. `known_sd` adds
    that in the square of the skewness, which is of the same order. Both take the standard deviation
    as known, and `student` is for the limits by Student's t. A sum outside 0 to 1 is None.
    `at_centre` is by how much the chance of a mean below the true one exceeds a half.
    """

    skewness: Figure
    kurtosis: Figure
    skewness_of_mean: Figure
    kurtosis_of_mean: Figure
    at_centre: Figure
    thom: Figure | None
    known_sd: Figure | None
    student: Figure | None


@dataclass(frozen=True, kw_only=True)
class Description(Analysis, Generic[Figure]):
    """A series described. `notes` gives the reason for each value that is None.

    `lower` and `upper` are limits of the mean by Student's t, and the `normal` pair those by the
    normal distribution. `autocorrelation` is at lag 1. `modes` are the centres of the classes with
    the highest frequency, and `central_moments` have the divisor n.
    """

    count: int
    mean: Figure
    median: Figure
    minimum: Figure
    maximum: Figure
    range: Figure
    variance: Figure | None
    standard_deviation: Figure | None
    mean_deviation: Figure
    coefficient_of_variation: Figure | None
    autocorrelation: Figure | None
    shape: SampleShape[Figure] | None
    standard_error: Figure | None
    confidence: Figure
    lower: Figure | None
    upper: Figure | None
    normal_lower: Figure | None
    normal_upper: Figure | None
    quantiles: tuple[EmpiricalPoint[Figure], ...]
    probabilities: tuple[EmpiricalPoint[Figure], ...]
    between: tuple[IntervalProbability[Figure], ...] = ()
    efficiencies: tuple[Efficiency[Figure], ...] = ()
    skew_effect: SkewEffect[Figure] | None = None
    modes: tuple[Figure, ...] = ()
    central_moments: tuple[CentralMoment[Figure], ...] = ()
    notes: tuple[str, ...]
    classes: tuple[FrequencyClass[Figure], ...] = field(repr=False)
    empirical: tuple[RankedValue[Figure], ...] = field(repr=False)

    def _layout(self) -> "Layout[Description[Any]]":
        from exactstats.analyses.describe import report

        return report
