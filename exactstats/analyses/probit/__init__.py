"""A probit assay: its arrangement, and all that its counts and the order of its doses decide."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, NamedTuple

from exactstats.analyses.front import Layer, Number, Numbers, Rational, Values
from exactstats.analyses.inputs import (
    BadValue,
    complete,
    positions,
    same_length,
    whole_number,
)
from exactstats.analyses.inputs.columns import check_indexes
from exactstats.analyses.inputs.missing import CompleteRows
from exactstats.analyses.inputs.options import one_of, shortened, truth
from exactstats.analyses.probit.result import Separation
from exactstats.analyses.result import Caution
from exactstats.catalog import LEVEL, POSITIVE, Domain
from exactstats.errors import CallError, DomainError, PrecisionError, unknown

_NAMED = 4
_NO_STEPS = "leave out steps to get the maximum of the likelihood"
LINKS = ("probit", "logit")
MOST_STEPS = 50
MOST_PERCENTS = 100
PERCENT = Domain("above 0 and below 100", low=0, high=100, includes_low=False, includes_high=False)
FARTHEST_PROBIT = 20

FLAT = "The slope is 0, so no dose is the ED50."
NO_LIMITS = Caution(
    "The slope does not differ from 0 at this level (Fieller's g is 1 or more), so the ED50 has no "
    "finite limits."
)
NO_CURVE = "A sine curve needs ED50s at three or more different times of the cycle."
NO_PHASE = "The sine curve is flat, so it has no time of maximum."
NO_NATURAL = (
    "The natural response is estimated as 0, the end of its range. So it has no standard error, "
    "and the rest is the analysis without it."
)


class Timed(tuple[str, ...]):
    """A group's label whose last word only spells its time."""

    __slots__ = ()


def reduced_df(df: int, sparse: int) -> int:
    """Bliss takes off a degree of freedom for each lot with a small expectation."""
    return max(0, df - sparse)


class Count(NamedTuple):
    """The responses to a dose, which is a number of either layer, or None for a control."""

    dose: Any
    responses: int
    trials: int


@dataclass(frozen=True, eq=False)
class Group:
    """The lots that share a line. `time` counts from the first time of the assay.

    `replicate` is the label without the time, and `rows` are the places in the data.
    """

    label: str | None
    time: Fraction | None
    lots: Sequence[Count]
    replicate: str = ""
    rows: Sequence[int] = ()

    @cached_property
    def doses(self) -> tuple[Count, ...]:
        """The totals at each dose, from the lowest up. The likelihood depends on no more."""
        return _pooled(self.lots)

    @cached_property
    def proportion(self) -> Fraction:
        return Fraction(sum(c.responses for c in self.lots), sum(c.trials for c in self.lots))

    @property
    def most_telling(self) -> Count:
        """The dose near which the line is best known, which serves as the group's origin."""
        return max(
            self.doses, key=lambda c: Fraction(c.responses * (c.trials - c.responses), c.trials)
        )

    @property
    def mixed(self) -> bool:
        return 0 < self.proportion < 1

    @property
    def sloped(self) -> bool:
        """Whether the group says anything about the slope."""
        return self.mixed and len(self.doses) > 1


def separation(groups: Sequence[Group]) -> Separation | None:
    """Say whether the likelihood of lines with one slope rises for ever as they steepen.

    It does just if in every group, in the same direction, some dose has all the responses at or on
    one side of it and all the failures at or on the other (Albert and Anderson's condition).
    """
    mixed = [group for group in groups if group.mixed]
    if mixed and not any(group.sloped for group in mixed):
        return None
    responded = [[c.dose for c in group.doses if c.responses] for group in mixed]
    failed = [[c.dose for c in group.doses if c.responses < c.trials] for group in mixed]
    for below, above in ((failed, responded), (responded, failed)):
        edges = [(low[-1], high[0]) for low, high in zip(below, above, strict=True)]
        if all(low <= high for low, high in edges):
            return "complete" if all(low < high for low, high in edges) else "quasi-complete"
    return None


def has_slope(groups: Sequence[Group]) -> bool:
    return any(group.sloped for group in groups) and separation(groups) is None


class Assay:
    """Rows gathered into groups, one for each label and time, in the order in which they come."""

    def __init__(
        self,
        rows: Sequence[Count],
        labels: Sequence[Any] | None,
        times: Sequence[Any] | None,
        places: Sequence[Fraction] | None,
    ) -> None:
        self.rows, self.controls = rows, [row for row in rows if row.dose is None]
        dosed = [index for index, row in enumerate(rows) if row.dose is not None]
        if not dosed:
            raise DomainError(f"the assay has no dose groups{' with a dose above 0' * bool(rows)}")
        members: dict[tuple[tuple[str, ...], Fraction | None], list[int]] = {}
        for row in dosed:
            key = _words(labels[row]) if labels else (), places[row] - places[0] if places else None
            members.setdefault(key, []).append(row)
        distinct = labels and len({words for words, _ in members}) == len(members)
        single = all(rows[row].trials == 1 for row in dosed)
        self.groups = []
        for (words, time), own in members.items():
            name = [*words, str(times[own[0]])] if times and not distinct else words
            lots = [rows[row] for row in own]
            replicate = words[:-1] if labels and isinstance(labels[own[0]], Timed) else words
            self.groups.append(
                Group(
                    " ".join(name) or None,
                    time,
                    _pooled(lots) if single else lots,
                    repr(replicate),
                    own,
                )
            )
        if all(row.trials == 1 for row in self.controls):
            self.controls = list(_pooled(self.controls))
        self.origin = str(times[0]) if times else None
        # The line of any other group lies at infinity, where it fits perfectly at every slope.
        self.fitted = [group for group in self.groups if group.mixed]
        self.df = sum(len(group.lots) - 1 for group in self.fitted) - 1
        self.parallelism_df = sum(group.sloped for group in self.groups) - 1

    @property
    def all_controls(self) -> Count:
        return _pooled(self.controls)[0]

    def check_natural(self) -> None:
        if not self.controls:
            raise DomainError("natural needs controls, which are rows of dose 0")
        if silent := [group for group in self.groups if not group.proportion]:
            raise not_above_natural(silent)

    def include_controls(self) -> None:
        """They join the test of fit, and the natural response takes one degree of freedom."""
        self.df += len(self.controls) - 1

    def standard(self, label: Any) -> Group | None:
        """The group that potencies refer to: by default the first, unless there are times."""
        if label is None:
            return self.fitted[0] if len(self.fitted) > 1 and self.origin is None else None
        named = {group.label: group for group in self.groups if group.label}
        if len(self.groups) < 2:
            raise CallError("a standard needs two or more groups")
        if (wanted := " ".join(_words(label))) not in named:
            raise DomainError(unknown("group", wanted, named))
        if not named[wanted].mixed:
            raise DomainError("all or none of the standard responded, so it has no ED50")
        return named[wanted]

    def placed(self) -> list[tuple[Group, int] | None]:
        """For each row of a fitted group, that group and one of its lots with the row's dose."""
        found: list[tuple[Group, int] | None] = [None] * len(self.rows)
        for group in self.fitted:
            lots = {lot.dose: place for place, lot in enumerate(group.lots)}
            for row in group.rows:
                found[row] = group, lots[self.rows[row].dose]
        return found

    def check_size(self, most_groups: int, most_lots: int, way_round: str) -> None:
        lots = sum(len(group.lots) for group in self.groups)
        for count, most, name in (
            (len(self.groups), most_groups, "groups"),
            (lots, most_lots, "dose groups"),
        ):
            if count > most:
                raise PrecisionError(
                    f"{count:,} {name} are past the limit of {most:,}; {way_round}"
                )

    def check_heterogeneity(self, sparse: int = 0) -> None:
        if self.df < 1:
            raise DomainError("heterogeneity needs more dose groups than intercepts and slopes")
        if self.df <= sparse:
            raise DomainError(
                "dose groups with small expectations leave no degrees of freedom for heterogeneity"
            )

    def check_steps(self, steps: int, most_work: int, slope_given: bool) -> None:
        """The first lines are drawn through the lots that have an empirical probit."""
        doses = [{c.dose for c in g.lots if 0 < c.responses < c.trials} for g in self.fitted]
        if not all(doses) or (max(map(len, doses)) < 2 and not slope_given):
            raise DomainError(
                "steps start from doses at which some but not all respond: one in each group, and "
                f"for a first slope two doses in some group; {_NO_STEPS}"
            )
        if (work := steps * sum(len(group.lots) for group in self.fitted)) > most_work:
            raise PrecisionError(
                f"dose groups times steps are {work:,}, past the limit of {most_work:,}; "
                f"{_NO_STEPS}"
            )

    def spans_cycle(self, period: Fraction) -> bool:
        """Three different points of a circle are not in line, so they determine a sine curve."""
        return len({group.time % period for group in self.fitted if group.time is not None}) > 2

    def notes(self, natural: bool) -> Iterator[str]:
        """Say which estimates do not exist, as far as the arrangement decides it."""
        if self.controls and natural:
            yield "Of the controls, {1:,} of {2:,} responded.".format(*self.all_controls)
        elif self.controls:
            _, responses, trials = self.all_controls
            note = f"The controls, of dose 0, are left out: {responses:,} of {trials:,} responded."
            uncorrected = Caution(
                f"{note} There is no correction for that natural response (--natural)."
            )
            yield uncorrected if responses else note
        for proportion, who in ((1, "Every subject"), (0, "No subject")):
            if groups := [group for group in self.groups if group.proportion == proportion]:
                yield (
                    f"{who} responded{_among(groups)}: complete separation. Such a group has no "
                    "ED50, and takes no part in the fit or its degrees of freedom."
                )
        if self.fitted and self.parallelism_df < 0:
            yield "There is no slope: each group with responses and failures has only one dose."
        elif self.fitted and (kind := separation(self.groups)):
            shared = ", but for one dose that has both" * (kind != "complete")
            yield (
                Caution(
                    f"The separation is {kind}: the responses lie on one side of a dose and the "
                    f"failures on the other{shared}. The likelihood rises for ever as the slope "
                    "steepens, so neither the slope nor an ED50 is estimated."
                )
            )
        elif groups := [group for group in self.fitted if separation([group])]:
            yield (
                f"Responses and failures are separated{_among(groups)}. Such a group has no slope "
                "of its own, and its ED50 rests on the common slope."
            )


def runaway() -> DomainError:
    return DomainError(f"a provisional probit is beyond {FARTHEST_PROBIT} in size; {_NO_STEPS}")


def not_above_natural(groups: Sequence[Group]) -> DomainError:
    return DomainError(
        f"the responses{_among(groups)} do not rise above the natural response, so there is no "
        "ED50 to find" + "; leave out such groups" * bool(groups[0].label)
    )


def check_cycle(time: object, period: object) -> None:
    if (time is None) != (period is None):
        raise CallError("the sine curve needs both time and period")


def _pooled(lots: Sequence[Count]) -> tuple[Count, ...]:
    totals: dict[Any, tuple[int, int]] = {}
    for dose, responses, trials in lots:
        before = totals.get(dose, (0, 0))
        totals[dose] = before[0] + responses, before[1] + trials
    return tuple(Count(dose, *totals[dose]) for dose in sorted(totals))


def _words(label: Any) -> tuple[str, ...]:
    return tuple(map(str, label if isinstance(label, tuple | list) else [label]))


def _among(groups: Sequence[Group]) -> str:
    names = [shortened(group.label, 40) for group in groups if group.label]
    more = f" and {len(names) - _NAMED:,} more" * (len(names) > _NAMED)
    return f" in {', '.join(names[:_NAMED])}{more}" if names else ""


_MOST = 10**12
RESPONSES = Domain("a whole number from 0 to 1e12", low=0, high=_MOST, integer=True)
TRIALS = Domain("a whole number from 1 to 1e12", low=1, high=_MOST, integer=True)


def arranged(
    y: Sequence[Any], trials: Sequence[Any], dose: Sequence[Any], group: Any, time: Any
) -> tuple[Assay, str | None]:
    """Gather the rows into groups, and name the unit of the times. A control's dose is None."""
    labels = None if group is None else complete(group, "group")
    times = None if time is None else complete(time, "time")
    same_length(y=y, trials=trials, dose=dose, group=labels, time=times)
    rows = [Count(x, int(r), int(n)) for x, r, n in zip(dose, y, trials, strict=True)]
    for index, (_, r, n) in enumerate(rows):
        if r > n:
            advice = "; give the number dosed (--trials)" * all(row[2] == 1 for row in rows)
            raise BadValue("y", index, f"must be at most trials, which is {n}, not {r}{advice}")
    places, unit = positions(times) if times else (None, None)
    return Assay(rows, labels, times, places), unit


@dataclass(frozen=True, kw_only=True)
class Plan(Generic[Rational]):
    """The checked arguments. The columns are as they were given, until a layer reads them."""

    y: Any
    dose: Any
    trials: Any
    group: Any
    time: Any
    period: Rational | None
    logged: bool
    heterogeneity: bool
    min_expected: Rational | None
    steps: int | None
    first_slope: Rational | None
    confidence: Rational
    link: str
    natural: bool
    ed: list[Rational]
    standard: Any
    anova: bool
    residuals: bool


@CompleteRows(("y", "dose", "trials", "group", "time"))
def plan(
    layer: Layer[Rational],
    /,
    y: Values,
    *,
    dose: Values,
    trials: Numbers = 1,
    group: Values | None = None,
    time: Values | None = None,
    period: Number | None = None,
    logged: bool = False,
    heterogeneity: bool = False,
    min_expected: Number | None = None,
    steps: int | None = None,
    first_slope: Number | None = None,
    confidence: Number = "0.95",
    link: str = "probit",
    natural: bool = False,
    ed: Numbers = None,
    standard: Any = None,
    anova: bool = False,
    residuals: bool = False,
) -> Plan[Rational]:
    """Fit parallel probit lines in the log dose, by maximum likelihood, and find their ED50s.

    In each row, `y` of `trials` subjects respond to `dose`, which if `logged` is already a common
    logarithm. `trials` is a column or one number. Each `group` and `time` has its own line. With a
    `time` and a `period`, a sine curve is fitted to the log ED50s. `heterogeneity` multiplies the
    variances by chi-squared over its degrees of freedom, and takes the limits from Student's t. A
    dose group that expects fewer than `min_expected` responses or failures costs a degree of
    freedom. `steps` stops the iteration early, as was done by hand; it may start from a
    `first_slope`, such as one drawn by eye. `link` is "probit" or "logit".

    A control, of dose 0, is left out, unless the `natural` response is estimated with the lines.
    `ed` lists the percentages of further effective doses. Potencies are relative to the group
    `standard`, which is the first unless there are times. `anova` adds Bliss's analysis of
    variance of the log ED50s about their curve, and `residuals` each row's fit and residual.
    """
    check_indexes({"y": y, "dose": dose, "trials": trials, "group": group, "time": time})
    check_cycle(time, period)
    if steps is None and first_slope is not None:
        raise CallError("first_slope goes with steps")
    if truth(natural, "natural") and (steps is not None or logged):
        raise CallError("natural needs doses that are not logged, and takes no steps")
    if truth(anova, "anova") and time is None:
        raise CallError("anova analyses the log ED50s through a cycle; give time and period")
    return Plan(
        link=one_of(link, "link", LINKS),
        natural=bool(natural),
        ed=layer.several(ed, "ed", "a percentage in ed", PERCENT, MOST_PERCENTS),
        standard=standard,
        anova=bool(anova),
        residuals=truth(residuals, "residuals"),
        y=y,
        dose=dose,
        trials=trials,
        group=group,
        time=time,
        logged=bool(logged),
        heterogeneity=bool(heterogeneity),
        steps=None if steps is None else whole_number(steps, "steps", 1, MOST_STEPS),
        first_slope=layer.optional(first_slope, "first_slope"),
        confidence=layer.number(confidence, "confidence", LEVEL),
        period=layer.optional(period, "period", POSITIVE),
        min_expected=layer.optional(min_expected, "min_expected", POSITIVE),
    )
