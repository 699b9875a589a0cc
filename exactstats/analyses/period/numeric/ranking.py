"""From the peaks of a scan to ranked candidates, each set against its half, double and aliases."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from exactstats.analyses.period.numeric.aliases import Aliases
from exactstats.analyses.period.numeric.grid import Grid
from exactstats.analyses.period.numeric.methods import Harmonic, Method
from exactstats.analyses.period.numeric.trials import REACH, Trial
from exactstats.analyses.period.result import DECISIVE

_TIE = 1e-3


class Ranked(NamedTuple):
    trial: Trial
    rivals: list[tuple[str, Trial]]


class Ranking(NamedTuple):
    listed: list[Ranked]
    runner_up: Trial | None
    """The second candidate, even if only one is listed."""
    stray: Trial | None
    """The best peak of the scan that gave no minimum inside the grid."""
    singular: Trial | None
    """The best trial inside the grid that could not be brought to a proper minimum."""


def _are_close(one: float, other: float, cycles: float) -> bool:
    return abs(one - other) < cycles * min(1, one / 2, other / 2)


class Ranker:
    """`reported(trial)` gives its cycles under the weights as given, or None if it is unsound."""

    def __init__(
        self,
        method: Method,
        grid: Grid,
        aliases: Aliases,
        effective: float,
        reported: Callable[[Trial], float | None],
    ) -> None:
        self._method, self._grid, self._aliases = method, grid, aliases
        self._effective, self._reported = effective, reported
        self._tried: list[Trial] = []
        self._pool: list[Trial] = []

    def ranking(self, peaks: Sequence[float], count: int) -> Ranking:
        """Rivals join the pool, and are tested in their turn if they come among the first."""
        found = [trial for cycles in peaks if (trial := self._at(cycles))]
        strays = [trial for trial in found if not self._admit(trial)]
        rivals: dict[Trial, list[tuple[str, Trial]]] = {}
        unsound: set[Trial] = set()
        while True:
            first = [trial for trial in self._in_order() if trial not in unsound][: max(count, 2)]
            waiting = next((trial for trial in first if trial not in rivals), None)
            if waiting is None:
                break
            # A long chain of ever better rivals must end somewhere.
            rivals[waiting] = self._rivals(waiting, admit=len(rivals) < 4 * count + 20)
            if not self._reported(waiting) and not self._replaced(waiting):
                unsound.add(waiting)
        return Ranking(
            [Ranked(trial, rivals[trial]) for trial in first[:count]],
            first[1] if len(first) > 1 else None,
            min([*strays, *unsound], key=lambda trial: trial.criterion, default=None),
            min(unsound, key=lambda trial: trial.criterion, default=None),
        )

    def _replaced(self, singular: Trial) -> bool:
        """Waves that run into a period of two, four, ... steps give way to a mean for each step."""
        if singular.groups or not isinstance(self._method, Harmonic):
            return False
        steps = self._method.by_steps(singular.cycles, self._effective)
        if not (steps and self._grid.holds(steps.cycles)):
            return False
        for trials in (self._pool, self._tried):
            trials[:] = [steps if trial == singular else trial for trial in trials]
        return True

    def _at(self, cycles: float, afresh: bool = False) -> Trial | None:
        """A start that is better than the scan's may be tried `afresh`, for a better model."""
        known = next((each for each in self._tried if _are_close(each.cycles, cycles, 0.05)), None)
        if known and not afresh:
            return known
        trial = self._method.tried(cycles, self._effective)
        if trial and trial.minimum and not (known and known.criterion < trial.criterion + DECISIVE):
            self._tried.insert(0, trial)
            return trial
        return known or trial

    def _admit(self, trial: Trial) -> bool:
        if eligible := trial.minimum and self._is_in_range(trial):
            self._pool.append(trial)
        return eligible

    def _is_in_range(self, trial: Trial) -> bool:
        """The ranking's own weights may put a minimum just outside, when it is reported inside."""
        if self._grid.holds(trial.cycles):
            return True
        near = self._grid.low - REACH < trial.cycles < self._grid.high + REACH
        return near and self._grid.holds(self._reported(trial) or 0)

    def _in_order(self) -> list[Trial]:
        """One trial for each valley. Of those that tie, the longest period comes first."""
        ordered: list[Trial] = []
        rest = sorted(set(self._pool), key=lambda trial: trial.criterion)
        while rest:
            best = min(
                (trial for trial in rest if trial.criterion <= rest[0].criterion + _TIE),
                key=lambda trial: trial.cycles,
            )
            ordered.append(best)
            rest = [trial for trial in rest if not _are_close(trial.cycles, best.cycles, 0.5)]
        return ordered

    def _rivals(self, trial: Trial, admit: bool) -> list[tuple[str, Trial]]:
        aliases = [each for each in self._aliases.of(trial.cycles) if self._grid.holds(each[1])]
        rivals: list[tuple[str, Trial]] = []
        for name, cycles in [("half", 2 * trial.cycles), ("double", trial.cycles / 2), *aliases]:
            rival, known = (
                self._at(cycles, name == "half"),
                [trial, *(other for _, other in rivals)],
            )
            if rival and not any(_are_close(rival.cycles, each.cycles, 0.5) for each in known):
                rivals.append((name, self._doubled(trial, rival) if name == "double" else rival))
        # Every multiple of a period fits nearly as well. One needless doubling is enough to list.
        needless = any(name == "half" and r.criterion < trial.criterion for name, r in rivals)
        for name, rival in rivals if admit else ():
            if name != "double" or not needless or rival.criterion < trial.criterion:
                self._admit(rival)
        return rivals

    def _doubled(self, trial: Trial, double: Trial) -> Trial:
        """A binary has two eclipses in an orbit, however alike. So there the double is free."""
        eclipses = isinstance(self._method, Harmonic) and self._method.shows_eclipses(trial)
        if not eclipses or double.criterion <= trial.criterion:
            return double
        free = double._replace(criterion=trial.criterion)
        self._tried[:] = [free if known == double else known for known in self._tried]
        return free
