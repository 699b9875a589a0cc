"""The analysis of variance of a designed experiment."""

from dataclasses import dataclass, field
from typing import Any, Generic

from exactstats.analyses.linear.result import Source
from exactstats.analyses.residuals import CountResidual, Residual
from exactstats.analyses.result import UNLESS_EMPTY, Analysis, Figure, Layout


@dataclass(frozen=True, kw_only=True)
class Mean(Generic[Figure]):
    """The mean of the `count` rows at one level of a term.

    The adjusted mean is the fit at that level, averaged equally over the levels of the other
    factors. It is the same in a balanced design, and None where empty cells leave it undetermined.
    """

    term: str
    level: str
    count: int
    mean: Figure
    standard_error: Figure | None
    adjusted_mean: Figure | None
    adjusted_standard_error: Figure | None


@dataclass(frozen=True, kw_only=True)
class Contrast(Generic[Figure]):
    """The adjusted mean of `level` less that of `versus`, unless empty cells leave it undetermined.

    `error` names the sources of its variance. With several, `df` is Satterthwaite's. The limits
    and the two-sided p-value hold for all the term's contrasts at once, by the `adjustment`:
    "tukey", "tukey-kramer", "dunnett" or "bonferroni"; or for this one alone, if that is "none".
    """

    term: str
    level: str
    versus: str
    difference: Figure | None = None
    standard_error: Figure | None = None
    lower: Figure | None = None
    upper: Figure | None = None
    t: Figure | None = None
    df: Figure | None = None
    p_value: Figure | None = None
    error: str | None = None
    adjustment: str
    confidence: Figure


@dataclass(frozen=True, kw_only=True)
class Anova(Analysis, Generic[Figure]):
    """The sums of squares of `terms` are sequential: each is what it adds to those before it."""

    observations: int
    terms: tuple[Source[Figure], ...]
    residual: Source[Figure]
    total: Source[Figure]
    residual_sd: Figure | None
    r_squared: Figure | None
    means: tuple[Mean[Figure], ...]
    contrasts: tuple[Contrast[Figure], ...] = field(default=(), metadata=UNLESS_EMPTY)
    notes: tuple[str, ...] = field(default=(), repr=False, metadata=UNLESS_EMPTY)
    residuals: tuple[Residual[Figure], ...] = field(default=(), repr=False, metadata=UNLESS_EMPTY)

    def _layout(self) -> "Layout[Anova[Any]]":
        from exactstats.analyses.anova import report

        return report


@dataclass(frozen=True, kw_only=True)
class ChiSquared(Generic[Figure]):
    """A sum of squares over the theoretical variance."""

    source: str
    df: int
    chi_squared: Figure
    p_value: Figure | None


@dataclass(frozen=True, kw_only=True)
class CountMean(Generic[Figure]):
    """The fit at one level of a term, averaged equally over the levels of the other factors.

    `original` is that mean turned back into a count, a proportion or a percentage.
    """

    term: str
    level: str
    mean: Figure | None
    standard_error: Figure | None
    theoretical_standard_error: Figure | None
    original: Figure | None


@dataclass(frozen=True, kw_only=True)
class WorkingValue(Generic[Figure]):
    """One row. `observed` and `expected` are in the original units, and the rest transformed."""

    levels: tuple[str, ...]
    observed: Figure
    transformed: Figure
    working_value: Figure
    fitted: Figure
    expected: Figure | None
    on_boundary: bool


@dataclass(frozen=True, kw_only=True)
class CountAnova(Analysis, Generic[Figure]):
    """`plain` analyses the square roots, or the angles in degrees; `adjusted`, the working values.

    Their F tests use the observed error, and `theoretical_tests` the Poisson or binomial variance.
    `steps` is None at the maximum of the likelihood. A fit `on_boundary` has no adjusted analysis,
    tests or standard errors. `contrasts` are on the transformed scale, with the observed error.
    `residuals` are in the original units.
    """

    family: str
    percent: bool
    factors: tuple[str, ...]
    steps: int | None
    on_boundary: bool
    theoretical_variance: Figure
    plain: Anova[Figure]
    adjusted: Anova[Figure] | None
    theoretical_tests: tuple[ChiSquared[Figure], ...]
    fit: ChiSquared[Figure]
    means: tuple[CountMean[Figure], ...]
    working_values: tuple[WorkingValue[Figure], ...] = field(repr=False)
    contrasts: tuple[Contrast[Figure], ...] = field(default=(), metadata=UNLESS_EMPTY)
    notes: tuple[str, ...]
    residuals: tuple[CountResidual[Figure], ...] = field(
        default=(), repr=False, metadata=UNLESS_EMPTY
    )

    def _layout(self) -> "Layout[CountAnova[Any]]":
        from exactstats.analyses.anova.report import counts as report

        return report
