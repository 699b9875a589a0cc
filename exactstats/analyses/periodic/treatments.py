"""Curves for several treatments, and their differences: what both layers share."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, Generic, NamedTuple

from exactstats.analyses.inputs import as_list, complete, is_missing
from exactstats.analyses.periodic import notes as wording
from exactstats.analyses.periodic.design import Design, design_of
from exactstats.analyses.periodic.model import (
    Describing,
    Error,
    Estimate,
    Fitted,
    Number,
    Spread,
    Squares,
    Waves,
    row_of,
)
from exactstats.analyses.periodic.result import Curve, Treatment, TreatmentDifference, Treatments
from exactstats.analyses.result import Caution, Figure
from exactstats.errors import DomainError, PrecisionError, quoted

MOST_TREATMENTS = 30

REUSED = (
    "The same names of replicates occur in several treatments. They are taken to be different "
    "subjects, so no allowance is made for pairing."
)
UNDETERMINED = Caution(
    "A treatment's phase is undetermined: its joint region holds the origin, or it has too few "
    "subjects for one. Its differences of phase have no limits, and those of amplitude are rough."
)


def labelled(
    treatment: Any, replicate: Any, length: int, timed: bool
) -> tuple[list[str | None], dict[str, str], list[str]]:
    """Give each row's replicate, the treatment of each of those, and any note.

    Without subjects, the treatments are themselves the replicates.
    """
    read = as_list if timed else complete
    columns = {"treatment": treatment, "replicate": treatment if replicate is None else replicate}
    both = [read(column, name) for name, column in columns.items()]
    for name, column in zip(columns, both, strict=True):
        if len(column) != length:
            raise DomainError(f"{name} has {len(column):,} values, but y has {length:,}")
    rows = [
        None if is_missing(t) or is_missing(r) else (str(t), str(r))
        for t, r in zip(*both, strict=True)
    ]
    pairs = dict.fromkeys(filter(None, rows))
    reused = len({name for _, name in pairs}) < len(pairs)
    names = {pair: ":".join(pair) if reused else pair[1] for pair in pairs}
    owners = {name: pair[0] for pair, name in names.items()}
    if len(owners) < len(names):
        raise DomainError("two subjects have one name when joined to their treatments; rename one")
    return [None if row is None else names[row] for row in rows], owners, [REUSED] * reused


@dataclass(frozen=True)
class Allocation:
    """`members` numbers the replicates of each treatment. Unless `subjects`, each has just one."""

    members: dict[str, list[int]]
    subjects: bool


def allocation(design: Design, owners: dict[str, str], subjects: bool) -> Allocation:
    schedule, members = design.schedule, dict[str, list[int]]()
    for place, name in enumerate(schedule.names):
        members.setdefault(owners[name], []).append(place)
        if not design.fits_alone(schedule.groups[place]):
            raise DomainError(
                f"{quoted(name)} has too few distinct times for a curve of its own; leave it out"
                + ", or give no replicates if each subject is measured once" * subjects
            )
    if len(members) < 2:
        raise DomainError("there is only one treatment, so nothing to compare")
    if len(members) > MOST_TREATMENTS:
        raise PrecisionError(
            f"{len(members):,} treatments are past the limit of {MOST_TREATMENTS}; "
            "compare fewer at a time"
        )
    for name, own in members.items():
        if subjects and len(own) < 2:
            raise DomainError(
                f"the treatment {quoted(name)} has only one subject, and so no error; "
                "leave it out, or give no replicates"
            )
    return Allocation(members, subjects)


def alone(design: Design, replicate: int) -> tuple[Design, Sequence[int]]:
    """The design of one replicate's values, and which those are."""
    whole = design.schedule
    rows = whole.groups[replicate]
    used = {slot: j for j, slot in enumerate(dict.fromkeys(whole.slots[i] for i in rows))}
    schedule = replace(
        whole,
        turns=[whole.turns[slot] for slot in used],
        slots=[used[whole.slots[i]] for i in rows],
        names=[],
        groups=[range(len(rows))],
        positions=[whole.positions[i] for i in rows],
    )
    own = design_of(
        schedule, harmonics=design.harmonics, error="auto", pool=(), trend=0, positions=None
    )
    return own, rows


class Summary(NamedTuple, Generic[Number, Waves]):
    """A treatment's curve, and its precision. A singular spread is not among the `regions`."""

    series: Waves
    mean: Estimate[Number]
    spreads: Sequence[Spread[Number] | None]
    regions: Sequence[Spread[Number] | None]


Differences = Callable[[Any, Any], Iterator[tuple[str, int | None, Estimate[Any] | None]]]
"""From two summaries: each statistic, its harmonic, and the first's less the second's."""


def compared(
    design: Design,
    given: Allocation,
    fitted: Fitted[Any, Any],
    summaries: Sequence[Summary[Any, Any]],
    differences: Differences,
    squares: Sequence[tuple[Any, Any]],
    describe: Describing[Figure],
) -> Treatments[Figure]:
    """`squares` are those between and within treatments, of the mean and then of each harmonic."""
    schedule = design.schedule
    treatments = [
        Treatment(
            name=name,
            subjects=tuple(schedule.names[i] for i in own if given.subjects),
            count=sum(len(schedule.groups[i]) for i in own),
            curve=describe.curve(each.series, describe.level_limits(*each.mean), each.regions),
        )
        for (name, own), each in zip(given.members.items(), summaries, strict=True)
    ]
    rows = []
    for (base, theirs), (one, own) in combinations(zip(treatments, summaries, strict=True), 2):
        for statistic, order, estimate in differences(own, theirs):
            error = estimate and estimate.error
            if statistic in ("phase", "time") and not all(
                _has_phase(each.curve, order) for each in (base, one)
            ):
                error = None
            test = estimate and error and describe.f_test(Squares(1, estimate.value**2), error)
            rows.append(
                TreatmentDifference(
                    treatment=one.name,
                    versus=base.name,
                    statistic=statistic,
                    harmonic=order,
                    difference=estimate and describe(estimate.value),
                    limits=estimate and describe.limits(estimate.value, error, estimate.weight),
                    df=error and describe(error.df),
                    p_value=test[1] if test else None,
                )
            )
    if not all(_has_phase(each.curve, 1) for each in treatments):
        design.notes.append(UNDETERMINED)
    if not given.subjects and wording.CURVES_DIFFER in design.notes:
        design.notes.remove(wording.CURVES_DIFFER)
    table, errors = {}, {}
    for order, (between, within) in enumerate(squares):
        suffix, size = f"_{order}" * bool(order), 2 if order else 1
        left = Squares(size * (len(schedule.names) - len(treatments)), within)
        table[f"treatments{suffix}"] = Squares(size * (len(treatments) - 1), between)
        table[f"subjects{suffix}"] = left
        errors[f"treatments{suffix}"] = Error(f"subjects{suffix}", left.mean, left.df)
    split = fitted._replace(table=table, errors=errors)
    return Treatments(
        curves=tuple(treatments),
        rows=tuple(row_of(source, split, None, describe) for source in table),
        differences=tuple(rows),
    )


def _has_phase(curve: Curve[Any], order: int | None) -> bool:
    limits = curve.waves[(order or 1) - 1].limits
    return limits is not None and limits.joint.phase_lower is not None
