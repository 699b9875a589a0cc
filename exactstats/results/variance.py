"""The analysis of variance of a designed experiment."""

from dataclasses import dataclass
from typing import Generic

from exactstats.results.base import Analysis, Figure
from exactstats.results.sources import Source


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
class Anova(Analysis, Generic[Figure]):
    """The sums of squares of `terms` are sequential: each is what it adds to those before it."""

    observations: int
    terms: tuple[Source[Figure], ...]
    residual: Source[Figure]
    total: Source[Figure]
    residual_sd: Figure | None
    r_squared: Figure | None
    means: tuple[Mean[Figure], ...]
