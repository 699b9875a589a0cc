"""What the validation of an analysis finds."""

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias, get_args

from exactstats.display import Displayed

Data: TypeAlias = dict[str, Any]
"""The arguments of one call, in order: numbers, lists of them or of rows, or a model's text."""

Fault: TypeAlias = Literal["died", "hung", "raised", "nan", "inaccurate"]
Limit: TypeAlias = Literal[
    "rank cut-off", "tolerance", "scaling", "no convergence", "other minimum"
]
LIMITS: tuple[Limit, ...] = get_args(Limit)


@dataclass(frozen=True, kw_only=True)
class Certified:
    """A statistic as the correctly rounded double, and as a `value` with more digits.

    A backward-stable method gives an answer from `low` to `high`.
    """

    expected: float
    value: str
    low: float
    high: float


@dataclass(frozen=True, kw_only=True)
class AnalysisVector:
    """A data set of doubles, with its certified statistics."""

    family: str
    grade: int
    args: Data
    statistics: dict[str, Certified]


@dataclass(frozen=True, kw_only=True)
class Score:
    """The fewest correct digits of one statistic, over the data sets of one family and grade."""

    statistic: str
    family: str
    grade: int
    digits: float
    failed: bool


@dataclass(frozen=True, kw_only=True)
class AnalysisFinding:
    """One kind of fault, or one limit of a method, shown by a small data set.

    `statistics` are all that showed it, in `count` data sets, and `families` has the lowest grade
    at which each family did. `statistic`, `got`, `digits` and `certified` are of the example, and
    None if no one statistic is at fault. `repeats` says whether it recurred in a new process.
    """

    kind: Fault | Limit
    args: Data
    statistic: str | None
    got: float | None
    digits: float | None
    certified: Certified | None
    count: int
    statistics: tuple[str, ...]
    families: dict[str, int]
    cause: str | None
    message: str | None
    repeats: bool
    reproduce: str


@dataclass(frozen=True, kw_only=True)
class RoutineReport:
    """The outcome for one routine. Its `limits` lose digits by design, and are not faults.

    Data sets that it `declined`, or that are `undecided` (no proved value), are not in `tried`.
    """

    analysis: str
    routine: str
    tried: int
    declined: int
    undecided: int
    findings: tuple[AnalysisFinding, ...]
    limits: tuple[AnalysisFinding, ...]
    scores: tuple[Score, ...] = field(repr=False)

    @property
    def shortfall(self) -> str | None:
        """Why the lack of a finding would not be a pass."""
        if self.undecided:
            return f"{self.analysis}: {self.undecided:,} data sets have no proved values"
        if not (self.scores or self.findings):
            return f"{self.analysis}: {self.routine} gave no statistic that could be judged"
        return None


@dataclass(frozen=True, kw_only=True)
class AnalysisReport(Displayed):
    """The outcome for one target. It `passed` if no routine has a finding or a shortfall."""

    _writer = "analysis_validation"

    target: str
    seed: int
    max_ulps: float
    strict: bool
    routines: tuple[RoutineReport, ...]

    @property
    def passed(self) -> bool:
        return not any(report.shortfall or report.findings for report in self.routines)
