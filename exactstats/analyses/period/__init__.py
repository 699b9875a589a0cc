"""The search for a period in unevenly spaced data."""

from dataclasses import dataclass
from typing import Any

from exactstats.analyses.front import Layer, Number, Rational, Values
from exactstats.analyses.inputs import (
    whole_number,
)
from exactstats.analyses.inputs.missing import CompleteRows
from exactstats.analyses.inputs.options import one_of
from exactstats.analyses.inputs.timed import MOST_GROUPS, MOST_HARMONICS, Timed, agreed_unit, timed
from exactstats.errors import CallError, DomainError

_FEWEST_POINTS = 6


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The checked arguments. The limits are in the unit of the times.

    The harmonic method scans with `harmonics`. The other scans with the first of `groups`, and
    tries a candidate with each.
    """

    data: Timed
    min_period: Any
    max_period: Any
    method: str
    harmonics: int
    max_harmonics: int
    groups: tuple[int, ...]
    candidates: int
    permutations: int | None
    seed: int


@CompleteRows(("time", "y", "error"))
def plan(
    layer: Layer[Rational],
    /,
    time: Values,
    y: Values,
    *,
    error: Values | None = None,
    min_period: Number | None = None,
    max_period: Number | None = None,
    method: str = "harmonic",
    harmonics: int | None = None,
    max_harmonics: int | None = None,
    groups: int | None = None,
    candidates: int = 5,
    permutations: int | None = None,
    seed: int = 0,
    unit: str | None = None,
    magnitudes: bool = False,
) -> Plan:
    """Find the period of unevenly spaced data without a starting guess.

    `method` is "harmonic", which scans with so many `harmonics` and gives each candidate up to
    `max_harmonics`, or "anova", which uses `groups`. With `error`, a point has the weight 1/error².
    `unit` is that of the times, for the daily and yearly aliases; days are assumed.
    `permutations` are seeded by `seed`; 0 leaves them out.
    `magnitudes` turns the plot's axis so that bright is up, and gives a contact binary with like
    eclipses its orbital period.
    """
    data = timed(time, y, error, fewest=_FEWEST_POINTS, afford=layer.afford, magnitudes=magnitudes)
    data, count = data._replace(unit=agreed_unit(unit, data.unit)), len(data.y)
    grouping = one_of(method, "method", ("harmonic", "anova")) == "anova"
    if grouping and (harmonics is not None or max_harmonics is not None):
        raise CallError("harmonics belong to the method harmonic, not to anova")
    if not grouping and groups is not None:
        raise CallError("groups belong to the method anova, not to harmonic")
    most = MOST_HARMONICS if max_harmonics is None else max_harmonics
    most = whole_number(most, "max_harmonics", 1, MOST_HARMONICS)
    if permutations is not None:
        permutations = whole_number(permutations, "permutations", 0, 100_000)
    return Plan(
        data=data,
        method=method,
        harmonics=_harmonics(harmonics, most, count),
        max_harmonics=most,
        groups=_groups(groups, count) if grouping else (),
        candidates=whole_number(candidates, "candidates", 1, 50),
        permutations=permutations,
        seed=whole_number(seed, "seed", 0, 2**63 - 1),
        min_period=data.plain(min_period, "min_period"),
        max_period=data.plain(max_period, "max_period"),
    )


def _harmonics(given: int | None, most: int, count: int) -> int:
    if given is None:
        return min(max((count - 2) // 6, 1), 3, most)
    harmonics = whole_number(given, "harmonics", 1, most)
    _require(count, 2 * harmonics + 4, f"{harmonics} harmonics")
    return harmonics


def _groups(given: int | None, count: int) -> tuple[int, ...]:
    if given is None:
        groups = min(max(count // 5, 3), 10)
        return (groups, *(times * groups for times in (2, 4) if 4 * times * groups <= count))
    groups = whole_number(given, "groups", 2, MOST_GROUPS)
    _require(count, groups + 3, f"{groups} groups")
    return (groups,)


def _require(count: int, fewest: int, what: str) -> None:
    if count < fewest:
        raise DomainError(f"too few points: {what} need at least {fewest}, not {count}")
