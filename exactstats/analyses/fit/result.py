"""A distribution fitted to a series (Thom 1966, section 3.1)."""

from dataclasses import dataclass, field
from typing import Any, Generic

from exactstats.analyses.describe.result import CentralMoment, IntervalProbability
from exactstats.analyses.residuals import Residual
from exactstats.analyses.result import UNLESS_EMPTY, Analysis, Figure, Layout


@dataclass(frozen=True, kw_only=True)
class FittedParameter(Generic[Figure]):
    """An estimate, with its standard error and two-sided limits where they exist."""

    estimate: Figure
    standard_error: Figure | None = None
    lower: Figure | None = None
    upper: Figure | None = None


@dataclass(frozen=True, kw_only=True)
class FittedProbability(Generic[Figure]):
    """`below` is P(X <= x), `above` P(X > x) and, for counts, `mass` P(X = x).

    The return period is 1 / `above`, or 1 / `below` for minima.
    """

    x: Figure
    below: Figure
    above: Figure
    mass: Figure | None
    return_period: Figure


@dataclass(frozen=True, kw_only=True)
class FittedQuantile(Generic[Figure]):
    """The least `value` with P(X <= value) >= `probability`. A return level has its `period`.

    The normal, the gamma and counts give no standard error and limits. The `binomial` pair are
    Thom's limits, which any distribution gives on request.
    """

    probability: Figure
    period: Figure | None
    value: Figure | int | None
    standard_error: Figure | None = None
    lower: Figure | None = None
    upper: Figure | None = None
    binomial_lower: Figure | int | None = None
    binomial_upper: Figure | int | None = None


@dataclass(frozen=True, kw_only=True)
class FittedPopulation(Generic[Figure]):
    """The moments of the fitted distribution itself. The fit's `notes` say why any is None.

    `modes` are where the density or the mass is greatest: one value, or two counts that tie.
    """

    mean: Figure | None
    variance: Figure | None
    standard_deviation: Figure | None
    coefficient_of_variation: Figure | None
    modes: tuple[Figure | int, ...]
    central_moments: tuple[CentralMoment[Figure], ...]


@dataclass(frozen=True, kw_only=True)
class FitCell(Generic[Figure]):
    """The values above those of the cell before, up to and including `up_to`. The last is open."""

    up_to: Figure | int | None
    observed: int
    expected: Figure


@dataclass(frozen=True, kw_only=True)
class GoodnessOfFit(Generic[Figure]):
    """Pearson's chi-squared test. `pooling` states how the cells were made."""

    statistic: Figure
    df: int
    p_value: Figure
    pooling: str
    cells: tuple[FitCell[Figure], ...]


@dataclass(frozen=True, kw_only=True)
class PoissonDispersion(Generic[Figure]):
    """The test of a Poisson distribution against a larger variance. `variance` divides by n - 1."""

    variance: Figure
    statistic: Figure
    df: int
    p_value: Figure


@dataclass(frozen=True, kw_only=True)
class MomentEfficiency(Generic[Figure]):
    """Fisher's (1 + 1/p)(k + 2) at the moment estimates, which are `adequate` if it exceeds 20."""

    criterion: Figure
    adequate: bool


@dataclass(frozen=True, kw_only=True)
class NormalGap(Generic[Figure]):
    """A gamma total of so many `periods`, against the normal with its mean and variance.

    `gap` is the gamma's cdf less the normal's, `at` the total where that is largest in size.
    """

    periods: Figure
    mean: Figure
    gap: Figure
    at: Figure


@dataclass(frozen=True, kw_only=True)
class FitFrequency(Generic[Figure]):
    """How often one value occurred and, for counts, how often the fit expects it."""

    value: Figure | int
    observed: int
    expected: Figure | None = None


@dataclass(frozen=True, kw_only=True)
class QuantileResidual(Residual[Figure]):
    """`fitted` is the quantile at the `position` m/(n + 1) of the value of rank m."""

    position: Figure


@dataclass(frozen=True, kw_only=True)
class DistributionFit(Analysis, Generic[Figure]):
    """A fit of `dist` by `method`. A parameter that the distribution does not have is None.

    So is one whose estimate does not exist. Then `reason` says why, and all other values are those
    of the `limiting_model`, if there is one. `p` is SciPy's, and `thom_p` is (1 - p) / p.
    `log_location`, `log_scale` and with them `skew` are those of the logarithms, which for
    "logpearson3" are to base 10. `limits` states how the limits were found, and `subgroups` are the
    sizes of Lieblein's, in order.
    """

    dist: str
    method: str
    minima: bool
    n: int
    trials: int | None
    standard_height: Figure | None
    exponent: Figure | None
    reason: str | None
    limiting_model: str | None
    mean: FittedParameter[Figure] | None = None
    location: FittedParameter[Figure] | None = None
    shape: FittedParameter[Figure] | None = None
    scale: FittedParameter[Figure] | None = None
    log_location: FittedParameter[Figure] | None = None
    log_scale: FittedParameter[Figure] | None = None
    skew: FittedParameter[Figure] | None = None
    size: FittedParameter[Figure] | None = None
    p: FittedParameter[Figure] | None = None
    thom_p: FittedParameter[Figure] | None = None
    zero_probability: FittedParameter[Figure] | None = None
    confidence: Figure
    limits: str | None
    population: FittedPopulation[Figure] | None = None
    log_likelihood: Figure | None
    subgroups: tuple[int, ...] | None = field(repr=False)
    dispersion: PoissonDispersion[Figure] | None
    efficiency: MomentEfficiency[Figure] | None
    probabilities: tuple[FittedProbability[Figure], ...]
    between: tuple[IntervalProbability[Figure], ...] = ()
    normal_gaps: tuple[NormalGap[Figure], ...] = ()
    quantiles: tuple[FittedQuantile[Figure], ...]
    return_levels: tuple[FittedQuantile[Figure], ...]
    goodness: GoodnessOfFit[Figure] | None
    notes: tuple[str, ...]
    frequencies: tuple[FitFrequency[Figure], ...] = field(repr=False)
    residuals: tuple[QuantileResidual[Figure], ...] = field(
        default=(), repr=False, metadata=UNLESS_EMPTY
    )

    def _layout(self) -> "Layout[DistributionFit[Any]]":
        from exactstats.analyses.fit import report

        return report
