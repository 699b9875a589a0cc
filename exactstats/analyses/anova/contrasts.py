"""Which levels of a term are compared, and how the limits allow for their number."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from exactstats.analyses.anova.design import Design
from exactstats.analyses.inputs.options import one_of
from exactstats.errors import CallError, DomainError, PrecisionError, unknown

ADJUSTMENTS = ("none", "tukey", "dunnett")
MAX_PAIRS = 5_000


@dataclass(frozen=True)
class Comparisons:
    """One family of differences. Each pair holds two places in `columns`: a level, and its base."""

    design: Design
    term: int
    pairs: Sequence[tuple[int, int]]
    adjust: str

    @property
    def columns(self) -> range:
        return self.design.columns(self.term)

    def adjustment(self, alike: bool) -> str:
        """`alike` is whether the differences of all levels have one variance, from one error."""
        if self.adjust == "none" or alike or len(self.pairs) == 1:
            return self.adjust
        return "tukey-kramer" if self.adjust == "tukey" else "bonferroni"

    def names(self, pair: tuple[int, int]) -> dict[str, Any]:
        (term, level), (_, versus) = (self.design.name(self.columns[place]) for place in pair)
        return {"term": term, "level": level, "versus": versus}

    def errors(self, used: Sequence[int], counts: bool) -> str:
        """Name the errors that enter the variance of a difference."""
        names = " and ".join(map(self.design.source, used))
        if counts and len(used) > 1:
            raise DomainError(
                f"the contrasts of {self.design.terms[self.term]} need the errors {names} "
                "together, which only the normal family allows; transform the values, and use that"
            )
        return names


def comparisons(design: Design, contrasts: Any, adjust: str, control: Any) -> list[Comparisons]:
    terms = design.numbers_of(contrasts, "contrasts")
    one_of(adjust, "adjust", ADJUSTMENTS)
    if not terms and (adjust != "none" or control is not None):
        raise CallError("adjust and control go with contrasts; name a term (--contrasts)")
    if adjust == "dunnett" and control is None:
        raise CallError("dunnett compares each level with a control; name that level (--control)")
    if adjust == "tukey" and control is not None:
        raise CallError("tukey compares all pairs; with a control, use dunnett")
    return [Comparisons(design, term, _pairs(design, term, control), adjust) for term in terms]


def _pairs(design: Design, term: int, control: Any) -> list[tuple[int, int]]:
    name, levels = design.terms[term], [design.name(j)[1] for j in design.columns(term)]
    if term in design.errors:
        raise DomainError(f"{name} is an error term, whose levels are not compared")
    if len(levels) < 2:
        raise DomainError(f"{name} has only one level, so there is nothing to compare")
    if control is not None:
        wanted = ":".join(map(str, control)) if isinstance(control, tuple) else str(control)
        if levels.count(wanted) != 1:
            raise DomainError(unknown(f"level of {name}", wanted, levels))
        base = levels.index(wanted)
        return [(place, base) for place in range(len(levels)) if place != base]
    if (count := len(levels) * (len(levels) - 1) // 2) > MAX_PAIRS:
        raise PrecisionError(
            f"the {count:,} pairs of levels of {name} are past the limit of {MAX_PAIRS:,}; "
            "compare each with a control"
        )
    return [(second, first) for first, second in combinations(range(len(levels)), 2)]
