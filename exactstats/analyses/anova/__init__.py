"""The analysis of variance of measurements, and Cochran's of counts and proportions."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Generic

from exactstats.analyses.anova.contrasts import Comparisons, comparisons
from exactstats.analyses.anova.design import Design, named_terms
from exactstats.analyses.front import Layer, Number, Numbers, Rational, Values
from exactstats.analyses.inputs import (
    BadValue,
    complete,
    whole_number,
)
from exactstats.analyses.inputs.columns import (
    check_lengths,
    check_pairing,
    is_single,
)
from exactstats.analyses.inputs.missing import CompleteRows
from exactstats.analyses.inputs.options import truth
from exactstats.analyses.result import Caution
from exactstats.catalog import LEVEL, Domain
from exactstats.errors import CallError, DomainError, PrecisionError, unknown

FAMILIES = ("normal", "poisson", "binomial")
MAX_STEPS = 50
MAX_ROWS = 200_000
MAX_LEVELS = 1_500
MAX_SIZE = 10**15

_COUNT = Domain("a count (0, 1, 2, ...)", low=0, integer=True)
_SUCCESSES = Domain("a count of successes (percentages need the percent option)", 0, integer=True)
_PERCENTAGE = Domain("a percentage from 0 to 100", low=0, high=100)


@dataclass(frozen=True)
class CountModel:
    """`trials` is one number or a list of them, and is None for the Poisson family."""

    family: str
    trials: Any
    percent: bool
    steps: int | None

    @property
    def domain(self) -> Domain:
        return _COUNT if self.trials is None else _PERCENTAGE if self.percent else _SUCCESSES

    def notes(self, boundary: int, residual_df: int, compared: bool) -> tuple[str, ...]:
        notes: list[str] = []
        if boundary:
            rows = "1 row" if boundary == 1 else f"{boundary:,} rows"
            value = "0" if self.trials is None else "0% or 100%"
            notes.append(
                Caution(
                    f"The fit lies on the boundary: the expected value of {rows} is exactly "
                    f"{value}. The usual standard errors and tests do not hold there, so none is "
                    "given for it."
                )
            )
            notes += ["Nor are there any contrasts."] * compared
        if not residual_df:
            notes.append("No degrees of freedom are left for error, so the fit cannot be tested.")
        return tuple(notes)


def _counts(
    design: Design, family: str, trials: Any, percent: bool, steps: int | None
) -> CountModel | None:
    """Check the options. The normal family takes none of them, and gives None."""
    if family not in FAMILIES:
        raise DomainError(unknown("family", str(family), FAMILIES))
    if family != "binomial" and (trials is not None or percent):
        raise CallError("trials and percent go with the binomial family")
    if family == "normal":
        if steps is not None:
            raise CallError("steps goes with the poisson and binomial families")
        return None
    count = len(design.cell_of)
    if count > MAX_ROWS or len(design.levels) > MAX_LEVELS:
        raise PrecisionError(
            f"{count:,} rows with {len(design.levels):,} levels are past the {family} family's "
            f"limit of {MAX_ROWS:,} rows and {MAX_LEVELS:,} levels; "
            "total the rows of each cell, or fit fewer terms"
        )
    if family == "binomial":
        if trials is None:
            raise CallError("the binomial family needs trials: a number, or a column")
        if not is_single(trials):
            trials = complete(trials, "trials")
            check_lengths(count, {"trials": trials})
    limit = None if steps is None else whole_number(steps, "steps", 0, MAX_STEPS)
    return CountModel(family, trials, bool(percent), limit)


def more_than_the_trials(index: int) -> BadValue:
    return BadValue("y", index, "is more than the number of trials")


def too_large() -> PrecisionError:
    return PrecisionError(
        "a count or a number of trials is past the limit of 1e15, or below 1e-15; "
        "transform the values, and use the normal family"
    )


def step_out_of_range(step: int) -> DomainError:
    return DomainError(
        f"step {step} of the iteration starts from an impossible fitted value; "
        "leave out steps to get the maximum of the likelihood"
    )


@dataclass(frozen=True, kw_only=True)
class Plan(Generic[Rational]):
    """The checked arguments. The normal family has no `counts`."""

    y: list[Any]
    design: Design
    counts: CountModel | None
    contrasts: list[Comparisons]
    confidence: Rational
    residuals: bool


def _used_factors(arguments: dict[str, Any]) -> None:
    """A gap in a factor that no term has costs no row."""
    factors, terms = arguments["factors"], arguments.get("terms")
    if terms is not None and (isinstance(factors, Mapping) or hasattr(factors, "columns")):
        arguments["terms"] = terms = named_terms(terms, [str(key) for key, _ in factors.items()])
        used = {name for term in terms for name in term}
        arguments["factors"] = {key: column for key, column in factors.items() if str(key) in used}


@CompleteRows(("y", "factors", "trials"), _used_factors)
def plan(
    layer: Layer[Rational],
    /,
    y: Values,
    factors: Values,
    *,
    terms: Any = None,
    family: str = "normal",
    trials: Numbers = None,
    percent: bool = False,
    steps: int | None = None,
    error: Any = None,
    contrasts: Any = None,
    adjust: str = "none",
    control: Any = None,
    confidence: Number = "0.95",
    residuals: bool = False,
) -> Plan[Rational]:
    """Analyse `y` by one column of labels, or by those of a mapping or a data frame.

    `terms` lists the terms in order, such as ["a", "b", "a:b"]; by default, each factor. The
    "poisson" and "binomial" families give Cochran's analysis. For the binomial, `y` counts
    successes or is in `percent`, and `trials` is a number or a column. `steps` stops his iteration.

    `error` names one or more of the terms, against which those listed before them are tested.
    `contrasts` names terms whose levels are compared in pairs, or each with the level `control`.
    `adjust` is "none", "tukey" or "dunnett". `residuals` adds each row's fit and residual.
    """
    values = complete(y, "y")
    check_pairing(factors, "factors", y=y, trials=trials)
    design = Design(factors, terms, len(values), error)
    return Plan(
        y=values,
        design=design,
        counts=_counts(design, family, trials, percent, steps),
        contrasts=comparisons(design, contrasts, adjust, control),
        confidence=layer.number(confidence, "confidence", LEVEL),
        residuals=truth(residuals, "residuals"),
    )
