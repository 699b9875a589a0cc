"""The search for a period in unevenly spaced data.

Fields typed `float` come from the float64 scan in both layers, and are not proved.
"""

from dataclasses import dataclass, field
from typing import Any, Generic

from exactstats.analyses.harmonic_fit.result import HarmonicFit
from exactstats.analyses.phase_groups.result import PhaseGroups
from exactstats.analyses.result import Analysis, Figure, Layout

DECISIVE = 6
"""The margin in the criterion from which one period is preferred to another: odds of 20 to 1."""


@dataclass(frozen=True, kw_only=True)
class Rival:
    """A candidate's half, double or alias. `margin` is its criterion less the candidate's.

    `verdict` is "worse", "undecided" or "better".
    """

    relation: str
    period: float
    margin: float
    verdict: str


@dataclass(frozen=True, kw_only=True)
class Candidate(Generic[Figure]):
    """A local minimum of the residual sum, with the `harmonics` or the `groups` that suit it.

    `margin` is its criterion less the first candidate's, and `relation` what it is to that one.
    Where the exact layer has not proved a later candidate, its values are floats.
    """

    period: Figure | float
    standard_error: Figure | float | None
    explained: Figure | float
    harmonics: tuple[int, ...] | None
    groups: int | None
    margin: float
    relation: str | None
    rivals: tuple[Rival, ...]


@dataclass(frozen=True, kw_only=True)
class Scan:
    """The grid, and for plotting the highest share explained in each of some stretches of it."""

    min_period: float
    max_period: float
    frequencies: int
    harmonics: int | None
    groups: int | None
    periods: tuple[float, ...] = field(repr=False)
    explained: tuple[float, ...] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Significance:
    """Of so many `permutations`, `as_high` gave a scan with a peak at least the data's `highest`.

    The data and the permutations are all scanned on the same `frequencies`.
    """

    p_value: float
    permutations: int
    as_high: int
    highest: float
    frequencies: int
    seed: int


@dataclass(frozen=True, kw_only=True)
class PeriodSearch(Analysis, Generic[Figure]):
    """`period` is that of the first candidate, which `fit` or `grouping` describes in full.

    It is `decided` if every rival and every other candidate is worse by the decisive margin, and
    the data show enough of the cycle. That makes it the shortest period that the data need: no
    data can rule out its multiples.
    The criterion reckons with `effective_count` independent points, and adds `excess_variance`
    times the median squared error to each squared error.
    """

    method: str
    count: int
    unit: str | None
    period: Figure
    standard_error: Figure | None
    decided: bool
    candidates: tuple[Candidate[Figure], ...]
    effective_count: float
    excess_variance: float
    significance: Significance | None
    notes: tuple[str, ...]
    scan: Scan
    fit: HarmonicFit[Figure] | None
    grouping: PhaseGroups[Figure] | None

    def _layout(self) -> "Layout[PeriodSearch[Any]]":
        from exactstats.analyses.period import report

        return report
