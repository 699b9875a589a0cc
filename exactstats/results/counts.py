"""The analysis of counts in square roots, and of proportions in angles (Cochran 1940)."""

from dataclasses import dataclass, field
from typing import Generic

from exactstats.results.base import Analysis, Figure
from exactstats.results.variance import Anova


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
    tests or standard errors.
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
    notes: tuple[str, ...]
