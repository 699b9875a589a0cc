"""Periodic regression (Bliss 1958)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any, Generic

from exactstats.analyses.front import Layer, Number, Numbers, Rational, Values
from exactstats.analyses.inputs import (
    as_list,
    same_length,
)
from exactstats.analyses.inputs.columns import check_indexes, is_single
from exactstats.analyses.inputs.options import truth
from exactstats.analyses.periodic.alternation import check_last_harmonic
from exactstats.analyses.periodic.design import Design, check_parts, design_of, turns_of
from exactstats.analyses.periodic.schedule import placed, present, schedule_of
from exactstats.analyses.periodic.times import is_rounded
from exactstats.analyses.periodic.treatments import Allocation, allocation, labelled
from exactstats.catalog import LEVEL, NONNEGATIVE, POSITIVE, REAL, Domain
from exactstats.errors import CallError, DomainError

MOST_LENGTH = 2_000_000
_MOST_LEVELS = 10


@dataclass(frozen=True, kw_only=True)
class Plan(Generic[Rational]):
    """The checked arguments. `y` and `covariate` have every row, of which those `kept` are whole.

    `predict` holds parts of a cycle after the origin.
    """

    design: Design
    y: list[Any]
    covariate: list[Any] | None
    kept: list[int]
    transform: str | None
    variance: Rational | None
    confidence: Rational
    last_harmonic: bool
    month_lengths: bool
    variances: bool
    normality: bool
    serial: bool
    predict: tuple[Fraction, ...]
    quantiles: list[Rational]
    further_levels: list[Rational]
    treatments: Allocation | None
    residuals: bool

    @property
    def domain(self) -> Domain:
        """The values of y that the transform takes."""
        return {None: REAL, "sqrt": NONNEGATIVE}.get(self.transform, POSITIVE)


def plan(
    layer: Layer[Rational],
    /,
    y: Values,
    *,
    time: Values | None = None,
    replicate: Values | None = None,
    by_cycle: bool = False,
    period: Any = None,
    origin: Any = None,
    unit: str | None = None,
    harmonics: int = 1,
    last_harmonic: bool = False,
    trend: int = 0,
    positions: Any = None,
    level_at: Any = None,
    error: str | Sequence[str] = "auto",
    pool: int | Sequence[int] = (),
    transform: str | None = None,
    variance: Number | None = None,
    covariate: Values | None = None,
    confidence: Numbers = "0.95",
    month_lengths: bool = False,
    variances: bool = False,
    normality: bool = False,
    serial: bool = False,
    predict: Any = None,
    quantiles: Numbers = ("0.05", "0.5", "0.95"),
    treatment: Values | None = None,
    residuals: bool = False,
) -> Plan[Rational]:
    """Fit `harmonics` cosines and sines of a known `period` to `y`, and analyse the variance.

    `time` holds numbers, month names, clock times or dates. Phases count from `origin`, which is
    the first time unless given. If each `replicate` has one value at the same evenly spaced times,
    the analysis is Bliss's; otherwise it is general least squares. A row with a missing value is
    left out, and is counted. Each `confidence` after the first adds a joint region. The curves of
    the levels of `treatment` are compared, with any replicates as the subjects within them.
    `residuals` adds each value's fit and residual. docs/methods/periodic.md describes each option.
    """
    check_indexes(
        {
            "y": y,
            "time": time,
            "replicate": replicate,
            "covariate": covariate,
            "treatment": treatment,
        }
    )
    columns: list[Any] = [
        as_list(y, "y"),
        None if covariate is None else as_list(covariate, "covariate"),
    ]
    length = same_length(y=columns[0], covariate=columns[1])
    layer.afford(length)
    time, period, origin, positions, level_at, predict = (
        _screened(layer, given, name)
        for name, given in (
            ("a time", time),
            ("period", period),
            ("origin", origin),
            ("a position", positions),
            ("the position of a level", level_at),
            ("a time to predict", predict),
        )
    )
    subjects, owners, remarks = replicate is not None, dict[str, str](), list[str]()
    if treatment is not None:
        if by_cycle or trend or covariate is not None:
            raise CallError("treatment does not go with by_cycle, trend or covariate")
        replicate, owners, remarks = labelled(treatment, replicate, length, time is not None)
    if time is not None:  # Otherwise the rows themselves show the times.
        replicate = None if replicate is None else as_list(replicate, "replicate")
        columns[0] = placed(columns[0], time=time, replicate=replicate)
    kept, (values, shifts) = present(columns)
    schedule = schedule_of(
        kept,
        length,
        time,
        replicate,
        by_cycle=by_cycle,
        period=period,
        origin=origin,
        unit=unit,
        index=getattr(y, "index", None),
    )
    design = design_of(
        schedule,
        harmonics=harmonics,
        error=error,
        pool=pool,
        trend=trend,
        positions=positions,
        level_at=level_at,
    )
    check_parts(design, transform, month_lengths, variances)
    if last_harmonic:
        check_last_harmonic(design, shifts is not None)
    design.notes.extend(remarks)
    if not (levels := layer.several(confidence, "confidence", "confidence", LEVEL, _MOST_LEVELS)):
        raise DomainError("confidence needs a level, such as 0.95")
    return Plan(
        design=design,
        y=values,
        covariate=shifts,
        kept=kept,
        transform=transform,
        predict=turns_of(schedule, predict),
        quantiles=layer.several(quantiles, "quantiles", "a quantile", LEVEL),
        confidence=levels[0],
        further_levels=levels[1:],
        treatments=None if treatment is None else allocation(design, owners, subjects),
        residuals=truth(residuals, "residuals"),
        variance=layer.optional(variance, "variance", POSITIVE),
        last_harmonic=last_harmonic,
        month_lengths=month_lengths,
        variances=variances,
        normality=normality,
        serial=serial,
    )


def _screened(layer: Layer[Rational], given: Any, name: str) -> Any:
    """Times are placed alike for both layers. First let the layer refuse one that would round."""
    if isinstance(given, Iterator):
        given = list(islice(given, MOST_LENGTH + 1))
    if is_single(given):
        items = [given]
    else:
        holds_objects = getattr(getattr(given, "dtype", None), "kind", "O") == "O"
        items = given if holds_objects and not isinstance(given, range) else []
    for item in items:
        if type(item) not in (int, float, str) and is_rounded(item):
            layer.number(item, name)
    return given
