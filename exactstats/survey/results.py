"""What a survey finds. Its `survey.json` has the same fields."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

ZONES = ("ordinary", "extreme")


@dataclass(frozen=True, kw_only=True)
class Fault:
    """One case at which a library fails, confirmed by mpmath and by running `reproduce`.

    Numbers are text, which reads back as the same double. `digits` counts the correct ones in
    `got`. `declared` says how the library owns up to it, and is None for a silent error. It is the
    simplest case of a finding that was seen in `count` cases, within `region`; or else it
    `is_worst`: the silent error that is largest for its condition number.
    """

    kind: str
    args: dict[str, str]
    got: str | None
    expected: str
    digits: int
    condition: str | None
    declared: str | None
    reproduce: str
    is_worst: bool = False
    count: int = 1
    region: str = ""
    cause: str | None = None


@dataclass(frozen=True, kw_only=True)
class Score:
    """The outcome of one search, at ordinary arguments or at extreme ones.

    `unconfirmed` counts the failures that were put to the two checks and did not pass both.
    Cases that are `undecided` (no proved value) or `unanswered` (in the time) were not judged.
    """

    tried: int = 0
    faults: tuple[Fault, ...] = ()
    unconfirmed: int = 0
    undecided: int = 0
    unanswered: int = 0

    @property
    def digits(self) -> int | None:
        """The fewest correct digits in a silent fault, if there is one."""
        return min((fault.digits for fault in self.faults if not fault.declared), default=None)

    @property
    def has_declared(self) -> bool:
        return any(fault.declared for fault in self.faults)

    @property
    def is_clean(self) -> bool:
        """Whether cases were tried, and each was answered within the threshold."""
        return bool(self.tried) and not (self.faults or self.unconfirmed or self.unanswered)


@dataclass(frozen=True, kw_only=True)
class Library:
    """A `target` at one `precision`, which holds so many `digits`. `title` has its version."""

    target: str
    title: str
    precision: str
    digits: int
    max_ulps: float

    @property
    def version(self) -> str:
        last = self.title.partition(" ")[2].rpartition(" ")[2]
        return last if last[:1].isdigit() else ""

    @property
    def name(self) -> str:
        return self.title.removesuffix(self.version).strip()

    @property
    def label(self) -> str:
        return self.title + ("" if self.precision == "float64" else f", {self.precision}")


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One cell of the scoreboard."""

    library: Library
    function: str
    ordinary: Score
    extreme: Score

    @property
    def scores(self) -> dict[str, Score]:
        return dict(zip(ZONES, (self.ordinary, self.extreme), strict=True))

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        scores = {
            zone: Score(**data[zone] | {"faults": tuple(Fault(**f) for f in data[zone]["faults"])})
            for zone in ZONES
        }
        return cls(library=Library(**data["library"]), function=data["function"], **scores)


@dataclass(frozen=True, kw_only=True)
class Scoreboard:
    """An entry for each of the `functions` in each library that has it.

    `command` repeats the survey, and `missing` names the built-in targets that were not installed.
    """

    version: str
    command: str
    seed: int
    cases: int
    functions: tuple[str, ...]
    missing: tuple[str, ...]
    entries: tuple[Entry, ...]

    @property
    def libraries(self) -> tuple[Library, ...]:
        return tuple(dict.fromkeys(entry.library for entry in self.entries))

    @property
    def faults(self) -> tuple[Fault, ...]:
        return tuple(f for e in self.entries for score in e.scores.values() for f in score.faults)
