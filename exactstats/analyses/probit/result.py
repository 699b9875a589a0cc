"""A probit assay: parallel lines in the log dose, their ED50s, and a sine curve through those.

The chance of a response is the normal or logistic cdf of intercept + slope * log dose, among those
that do not respond naturally. Logarithms are to base 10, and no 5 is added to a probit. A figure
that does not exist is None, and `notes` says why.
"""

from dataclasses import dataclass, field
from typing import Any, Generic, Literal

from exactstats.analyses.periodic.result import PeriodicRow
from exactstats.analyses.residuals import CountResidual
from exactstats.analyses.result import UNLESS_EMPTY, Analysis, Figure, Layout

Separation = Literal["complete", "quasi-complete"]


@dataclass(frozen=True, kw_only=True)
class DoseLine(Generic[Figure]):
    """One group's line, of the common slope, and the dose at which half respond.

    `standard_error` is that of `log_ed50`, and the limits are Fieller's. `own_slope` and
    `separation` are those of the group taken alone. `time` counts from the assay's `origin`.
    """

    group: str | None
    time: Figure | None = None
    separation: Separation | None = None
    own_slope: Figure | None = None
    intercept: Figure | None = None
    intercept_standard_error: Figure | None = None
    log_ed50: Figure | None = None
    standard_error: Figure | None = None
    log_lower: Figure | None = None
    log_upper: Figure | None = None
    ed50: Figure | None = None
    lower: Figure | None = None
    upper: Figure | None = None
    curve_log_ed50: Figure | None = None


@dataclass(frozen=True, kw_only=True)
class EffectiveDose(Generic[Figure]):
    """The dose at which `percent` respond. `standard_error` is that of its common logarithm."""

    group: str | None
    percent: Figure
    dose: Figure
    standard_error: Figure
    lower: Figure | None = None
    upper: Figure | None = None


@dataclass(frozen=True, kw_only=True)
class Potency(Generic[Figure]):
    """The `standard`'s ED50 over the group's. `standard_error` is that of its common logarithm."""

    group: str | None
    standard: str | None
    potency: Figure
    standard_error: Figure
    lower: Figure | None = None
    upper: Figure | None = None


@dataclass(frozen=True, kw_only=True)
class Lot(Generic[Figure]):
    """Subjects given one dose. `line` indexes `Probit.lines`; `expected` is the fitted count."""

    line: int
    log_dose: Figure
    trials: int
    responses: int
    expected: Figure | None


@dataclass(frozen=True, kw_only=True)
class Departure(Generic[Figure]):
    """A departure from the model, measured by Pearson's chi-squared and by the deviance.

    After `steps`, chi-squared is that of the working probits, and there is no deviance.
    """

    df: int
    chi_squared: Figure
    p_value: Figure | None
    deviance: Figure | None
    deviance_p_value: Figure | None


@dataclass(frozen=True, kw_only=True)
class ED50Curve(Generic[Figure]):
    """log ED50 = mean + cosine * cos(angle) + sine * sin(angle), by unweighted least squares.

    The angle is 2 pi time / period. `chi_squared` is the residual sum of squares over the
    `mean_variance` of a log ED50, and its p-value is approximate.
    """

    period: Figure
    mean: Figure
    cosine: Figure
    sine: Figure
    semi_amplitude: Figure
    time_of_maximum: Figure | None
    residual_sum_of_squares: Figure
    df: int
    mean_variance: Figure
    chi_squared: Figure | None
    p_value: Figure | None


@dataclass(frozen=True, kw_only=True)
class TotalChiSquared(Generic[Figure]):
    """Pearson's chi-squared about the parallel lines, plus that of the ED50s about their curve."""

    df: int
    chi_squared: Figure
    p_value: Figure | None


@dataclass(frozen=True, kw_only=True)
class Probit(Analysis, Generic[Figure]):
    """The assay. With `separation` the likelihood has no maximum, and there is no slope.

    `fit` is the departure from the parallel lines. With two or more slopes to compare, it is split
    into `parallelism` and `linearity`. Limits exist if `fieller_g` is below 1. `heterogeneity` is
    the factor by which the variances were multiplied, if that was asked for. Then there is no
    `total`, which tests the binomial variance. If `min_expected` was given, `sparse_lots` counts
    the dose groups that expect fewer responses or failures than that. Each takes a degree of
    freedom from `linearity`, `fit` and `total`, down to 0. `steps` is None at the maximum of the
    likelihood. `natural` is the chance of a response without a dose, if it was estimated. The
    limits of `effective_doses` and `potencies` are Fieller's. `anova` is that of the log ED50s.
    """

    confidence: Figure
    link: str = "probit"
    separation: Separation | None
    steps: int | None = None
    slope: Figure | None = None
    slope_standard_error: Figure | None = None
    natural: Figure | None = None
    natural_standard_error: Figure | None = None
    fieller_g: Figure | None = None
    heterogeneity: Figure | None = None
    min_expected: Figure | None = None
    sparse_lots: int | None = None
    fit: Departure[Figure] | None = None
    parallelism: Departure[Figure] | None = None
    linearity: Departure[Figure] | None = None
    lines: tuple[DoseLine[Figure], ...]
    effective_doses: tuple[EffectiveDose[Figure], ...] = ()
    potencies: tuple[Potency[Figure], ...] = ()
    origin: str | None
    unit: str | None
    curve: ED50Curve[Figure] | None = None
    total: TotalChiSquared[Figure] | None = None
    anova: tuple[PeriodicRow[Figure], ...] = ()
    notes: tuple[str, ...]
    lots: tuple[Lot[Figure], ...] = field(repr=False)
    residuals: tuple[CountResidual[Figure], ...] = field(
        default=(), repr=False, metadata=UNLESS_EMPTY
    )

    def _layout(self) -> "Layout[Probit[Any]]":
        from exactstats.analyses.probit import report

        return report
