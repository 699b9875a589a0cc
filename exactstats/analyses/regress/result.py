"""Regression (Thom 1966, section 3.2.2). A figure that does not exist is None."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic

from exactstats.analyses.linear.result import Source
from exactstats.analyses.residuals import Residual
from exactstats.analyses.result import UNLESS_EMPTY, Analysis, Figure, Layout

if TYPE_CHECKING:
    from exactstats.analyses.regress import RegressionModel


@dataclass(frozen=True, kw_only=True)
class Coefficient(Generic[Figure]):
    """`estimate` is None for a term that adds nothing to those before it."""

    term: str
    estimate: Figure | None = None
    standard_error: Figure | None = None
    lower: Figure | None = None
    upper: Figure | None = None
    t: Figure | None = None
    p_value: Figure | None = None


@dataclass(frozen=True, kw_only=True)
class Correlation(Generic[Figure]):
    """The correlation of `first` with `second`, and its F test on 1 and `df` degrees of freedom.

    `sum_of_squares` is the part of `first` that `second` explains.
    """

    first: str
    second: str
    df: int
    sum_of_squares: Figure | None = None
    r: Figure | None = None
    f: Figure | None = None
    p_value: Figure | None = None


@dataclass(frozen=True, kw_only=True)
class Linearity(Generic[Figure]):
    """The residual, split into what the means of the classes explain and what they leave."""

    classes: int
    about_regression: Source[Figure]
    within_classes: Source[Figure]


@dataclass(frozen=True, kw_only=True)
class Prediction(Generic[Figure]):
    """Confidence limits hold the mean at `x`; prediction limits hold a new value of weight 1."""

    x: tuple[Figure | str, ...]
    estimate: Figure | None = None
    standard_error: Figure | None = None
    confidence_lower: Figure | None = None
    confidence_upper: Figure | None = None
    prediction_standard_error: Figure | None = None
    prediction_lower: Figure | None = None
    prediction_upper: Figure | None = None


def predicted(
    x: tuple[Any, ...], estimate: Any, mean: Sequence[Any], new: Sequence[Any]
) -> Prediction[Any]:
    """`mean` and `new` each hold a standard error and two limits."""
    return Prediction(
        x=x,
        estimate=estimate,
        standard_error=mean[0],
        confidence_lower=mean[1],
        confidence_upper=mean[2],
        prediction_standard_error=new[0],
        prediction_lower=new[1],
        prediction_upper=new[2],
    )


@dataclass(frozen=True, kw_only=True)
class CarriedQuantile(Generic[Figure]):
    """The regression is at most `y` with this `probability`. It has that value at `x`."""

    probability: Figure
    x: Figure
    y: Figure


@dataclass(frozen=True, kw_only=True)
class CarriedDistribution(Generic[Figure]):
    """A distribution fitted to `n` values of x, and carried through the line (Thom, chapter 3).

    It is that of the regression. Only `total_sd` adds the scatter of y about it.
    """

    dist: str
    method: str
    n: int
    quantiles: tuple[CarriedQuantile[Figure], ...]
    mean: Figure | None
    standard_deviation: Figure | None
    total_sd: Figure | None


@dataclass(frozen=True, kw_only=True)
class Regression(Analysis, Generic[Figure]):
    """Without an intercept, sums of squares and correlations are taken about 0.

    `multipliers` is the inverse of the matrix of cross products, in the order of `coefficients`.
    A partial correlation is that of y with one term, the others held fixed. `factors` tests
    what all the levels of each add to the other terms.

    With a `model`, the coefficients are its parameters, and the cross products are those of its
    derivatives. `total` is then about the mean, and `regression` is that less the residual, which
    may be negative and has no test. There are no correlations.
    """

    model: str | None = None
    observations: int
    predictors: tuple[str, ...]
    intercept: bool
    weighted: bool
    confidence: Figure
    coefficients: tuple[Coefficient[Figure], ...]
    multipliers: tuple[tuple[Figure | None, ...], ...] = field(repr=False)
    regression: Source[Figure]
    residual: Source[Figure]
    total: Source[Figure]
    residual_sd: Figure | None
    r_squared: Figure | None
    multiple_correlation: Figure | None
    correlations: tuple[Correlation[Figure], ...] = field(repr=False)
    partial_correlations: tuple[Correlation[Figure], ...]
    factors: tuple[Source[Figure], ...] = ()
    linearity: Linearity[Figure] | None
    predictions: tuple[Prediction[Figure], ...]
    carried: CarriedDistribution[Figure] | None = None
    notes: tuple[str, ...]
    residuals: tuple[Residual[Figure], ...] = field(default=(), repr=False, metadata=UNLESS_EMPTY)
    _model: "RegressionModel" = field(repr=False, compare=False)

    def _layout(self) -> "Layout[Regression[Any]]":
        from exactstats.analyses.regress import report

        return report
