"""Look for faults: explore, climb towards larger errors, and map what has been found."""

import math
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from heapq import heappop, heappush
from itertools import filterfalse
from random import Random

from exactstats.errors import PrecisionError
from exactstats.proved.precision import OutOfTime, trial, until
from exactstats.sampling.placing import EXTREME_WORK, Wish, placed
from exactstats.sampling.proposals import Proposals
from exactstats.sampling.space import Case
from exactstats.validate.functions.errors import Observation
from exactstats.validate.functions.evidence import Evidence
from exactstats.validate.functions.probes import NotStarted, Prober, Unanswered
from exactstats.validate.functions.results import Kind
from exactstats.validate.functions.screening import references, screened
from exactstats.validate.runners.replies import Reply

_COSTLY: tuple[Kind, ...] = ("hung", "died")
_CLIMBERS = 8
_PATIENCE = 30  # Steps without a gain, after which a climb is given up.
_LEAST_HEIGHT = 10.0
_MOST_STARTS = 3
_MOST_REPEATS = 2000
_MOST_REMEMBERED = 200_000
_LARGEST_ROUND = 4000
_FEW = 8
_NEIGHBOURS = 12
_ESTABLISHED = 10
_EXTREME_SHARE = 0.1  # Of the time, if only the clock ends a run.


@dataclass
class _Climber:
    case: Case
    height: float
    failures: int = 0


Origin = _Climber | bool
"""The climber that led to a case, or else whether the case is fresh."""

Proposal = tuple[Case | Wish | None, Origin]


class Search:
    def __init__(self, prober: Prober, random: Random) -> None:
        self.evidence = Evidence()
        self._prober, self._space, self._random = prober, prober.space, random
        self._proposals = Proposals(prober.space, random)
        self._climbers: list[_Climber] = []
        self._seen: set[Case] = set()
        self._unheard: list[Case] = []
        self._inside: Counter[Kind] = Counter()
        self._done, self._extreme_seconds = 0, 0.0
        self._sequels, self._sequel_seconds = 0, 0.0
        self._leads: list[tuple[float, Case]] = []
        self._places: set[tuple[object, ...]] = set()

    def run(
        self, cases: int | None, stop_at: Callable[[Evidence], float], replay: Sequence[Case] = ()
    ) -> None:
        """Go on until `cases` have been proposed, or the clock passes `stop_at(evidence)`.

        A round is many fresh cases, whose values are proved together, and then a few at a time that
        follow up what has been seen. Rounds grow with the count alone, so that a seed repeats,
        unless only the clock ends the run.
        """
        size, started, most = 1, time.monotonic(), math.inf if cases is None else cases
        self._stop_at = partial(stop_at, self.evidence)
        try:
            while self._done < most:
                began, before = time.monotonic(), self._done
                size = int(min(size, 0.7 * (most - before) + 1))
                if not self._step(self._fresh, size, _MOST_REPEATS):
                    break  # The ranges hold only so many cases.
                if not before:  # Now that the target has started.
                    self._seen.update(replay)
                    self._try(dict.fromkeys(replay, False))
                # Following up is costly, so a long run does less of it.
                goal = min(most, self._done + size * (0.4 if before < 2000 else 0.04))
                last = 1.5 * time.monotonic() - 0.5 * began if cases is None else math.inf
                between, so_far = time.monotonic(), self._done
                while self._done < goal and time.monotonic() < last:
                    if not self._step(self._sequel, int(min(_FEW, most - self._done)), 20):
                        break
                self._sequels += self._done - so_far
                self._sequel_seconds += time.monotonic() - between
                size = min(self._done, _LARGEST_ROUND)
                if cases is None:
                    now = time.monotonic()
                    share = (self._stop_at() - now) * 0.7 / max(now - began, 1e-6)
                    size = min(size, max(1, int(share * (self._done - before))))
                    is_due = self._extreme_seconds < _EXTREME_SHARE * (now - started)
                    self._proposals.extreme = is_due and bool(self._space.widened)
        except Unanswered:
            self.evidence.unanswered += 1
        except OutOfTime:
            return
        finally:
            self.evidence.unanswered += len(self._unheard)
        if not self._done:
            raise self._proposals.exhausted()

    def pace(self) -> float:
        """The mean seconds of a case that follows up another, once there have been enough."""
        return self._sequel_seconds / self._sequels if self._sequels > 100 else math.inf

    def _step(self, propose: Callable[[], Proposal], size: int, patience: int) -> bool:
        """Try so many new cases, or fewer if `patience` proposals in a row are not new."""
        batch: dict[Case, Origin] = {}
        repeats = 0
        with until(self._stop_at() if self._done else self._prober.deadline):
            while len(batch) < size and repeats < patience:
                drawn = [propose() for _ in range(size - len(batch))]
                wishes = [(wish, origin) for wish, origin in drawn if wish is not None]
                repeats += len(drawn)
                cases = placed(self._space, [wish for wish, _ in wishes])
                for case, (_, origin) in zip(cases, wishes, strict=True):
                    if case is not None and case not in self._seen and case not in batch:
                        batch[case], repeats = origin, 0
                if len(batch) > 0.5 * size + _FEW:  # Placing the rest would cost as much again.
                    break
        if len(self._seen) < _MOST_REMEMBERED:
            self._seen.update(batch)
        self._try(batch)
        self._done += len(batch)
        return bool(batch)

    def _fresh(self) -> Proposal:
        return self._proposals.fresh(), True

    def _sequel(self) -> Proposal:
        """Climb from a large error, look around a new failure, or widen a known one."""
        random, near = self._random, self._proposals.near
        choice = random.random()
        if self._leads and choice < 0.4:
            return near(heappop(self._leads)[1]), False
        faults = [fault for kind, fault in self.evidence.faults.items() if kind not in _COSTLY]
        if faults and choice < (0.5 if self._climbers else 0.6):
            fault = random.choice(faults)
            start = fault.worst if random.random() < 0.5 else random.choice(fault.examples)
            if self._proposals.extreme or not self._space.is_extreme(start.case):
                return near(start.case), False
        if self._climbers:
            climber = random.choice(self._climbers)
            return near(climber.case), climber
        return None, False

    def _try(self, batch: dict[Case, Origin]) -> None:
        evidence, prober = self.evidence, self._prober
        cases, extremes = list[Case](), list[Case]()
        for case in filterfalse(self._skips, batch):
            (extremes if self._space.is_extreme(case) else cases).append(case)
        # A long run takes the answers of one call on arrays where they pass, and asks for the rest.
        at_once = (
            self._done > 2000 and not evidence.faults.keys() & _COSTLY and prober.at_once(cases)
        )
        step, answered = prober.runner.batch_size, list[tuple[Case, float, Reply]]()
        if not at_once:  # The target works on the cases while their values are proved.
            prober.prepare(cases[:step])
        with until(self._stop_at() if evidence.tried else prober.deadline):
            values = dict(zip(cases, references(self._space, cases, at_once or ()), strict=True))
        for case in [case for case, value in values.items() if math.isnan(value)]:
            self._leave_undecided(case)
            del values[case]
        if at_once:
            replies = dict(zip(cases, at_once, strict=True))
            rows = [(case, value, replies[case]) for case, value in values.items()]
            for seen in screened(prober.judge, rows, self._notable(), ()):
                if seen is not None:
                    self._record(seen, batch[seen.case])
                    del values[seen.case]
            prober.prepare((cases := [*values])[:step])
        try:
            for place, case in enumerate(cases):
                if place and time.monotonic() > self._stop_at():
                    raise OutOfTime
                if place and not place % step:
                    prober.prepare(cases[place : place + step])
                if case in values and not self._skips(case):
                    reply = self._reply(case)
                    if isinstance(reply, float):
                        answered.append((case, values[case], reply))
                    elif reply is not None:  # The next cases may have to be skipped.
                        self._judge([(case, values[case], reply)], batch)
        finally:
            self._judge(answered, batch)
        for case in extremes:
            if (began := time.monotonic()) > self._stop_at():
                raise OutOfTime
            self._try_extreme(case, batch[case])
            self._extreme_seconds += time.monotonic() - began
        if self._unheard and evidence.tried:  # Now that the start is timed, silence is a hang.
            self._try({self._unheard.pop(): False})

    def _reply(self, case: Case) -> Reply | None:
        try:
            return self._prober.reply(case)
        except NotStarted:
            self._unheard.append(case)
            if len(self._unheard) == _MOST_STARTS:
                raise Unanswered from None
            return None

    def _try_extreme(self, case: Case, origin: Origin) -> None:
        """Such cases are extra, so one that is too costly to judge is no shortfall."""
        judge = self._prober.judge
        with suppress(PrecisionError):
            truth = trial(EXTREME_WORK, partial(judge.truth, case))
            if not self._skips(case) and (reply := self._reply(case)) is not None:
                verdict = partial(judge.verdict, case, truth, reply, judge.max_ulps)
                self._record(trial(10 * EXTREME_WORK, verdict), origin)

    def _leave_undecided(self, case: Case) -> None:
        self.evidence.undecided += 1
        self.evidence.undecided_example = self.evidence.undecided_example or case

    def _record(self, seen: Observation, origin: Origin) -> None:
        faults = self.evidence.faults
        self.evidence.add(seen, fresh=origin is True)
        for kind in _COSTLY:
            if kind in faults and faults[kind].covers(seen.case):
                self._inside[kind] += 1
        is_plain = seen.kind is None and not seen.scaled and not seen.ulps > _LEAST_HEIGHT
        if (origin is True and is_plain) or self._space.is_extreme(seen.case):
            return
        if seen.kind is not None and seen.kind not in _COSTLY:
            self._follow(seen)
        self._climb(seen, origin)

    def _judge(self, answered: list[tuple[Case, float, Reply]], batch: dict[Case, Origin]) -> None:
        evidence, judge = self.evidence, self._prober.judge
        notable = self._notable()

        known = [kind for kind, fault in evidence.faults.items() if fault.count >= _ESTABLISHED]

        found = screened(judge, answered, notable, known)
        for (case, _, reply), seen in zip(answered, found, strict=True):
            try:
                seen = seen or judge.verdict(case, judge.truth(case), reply, notable)
            except PrecisionError:
                self._leave_undecided(case)
                continue
            self._record(seen, batch[case])

    def _skips(self, case: Case) -> bool:
        """Mostly keep out of a region where the target usually has to be restarted."""
        for kind in _COSTLY:
            fault = self.evidence.faults.get(kind)
            usual = fault and fault.count >= 10 and 3 * fault.count > self._inside[kind]
            if fault and usual and fault.covers(case) and hash(case) % 19:
                self.evidence.skipped += 1
                return True
        return False

    def _follow(self, seen: Observation) -> None:
        """A failure in a new place may be a new fault. Those at everyday sizes are mapped first."""
        case = self._space.standard(seen.case)
        logs = [math.log(min(abs(value), 1e308)) if value else 0.0 for value in case]
        place = (seen.kind, case[0] < 0, *(round(4 * size) for size in logs))
        if place not in self._places and len(self._leads) < _MOST_REMEMBERED:
            self._places.add(place)
            for _ in range(_NEIGHBOURS):
                heappush(self._leads, (sum(map(abs, logs)), seen.case))

    def _notable(self) -> float:
        """The error above which a condition number is wanted, to climb by or to report."""
        return min(self._foothold(), self.evidence.max_scaled_ulps)

    def _foothold(self) -> float:
        """The error that a case needs to start a climb."""
        if len(self._climbers) < _CLIMBERS:
            return _LEAST_HEIGHT
        return min(climber.height for climber in self._climbers)

    def _climb(self, seen: Observation, origin: Origin) -> None:
        height = seen.ulps if self._prober.judge.strict else seen.scaled or 0.0
        if isinstance(climber := origin, _Climber):
            climber.failures += 1
            if seen.kind is None and height > climber.height:
                climber.case, climber.height, climber.failures = seen.case, height, 0
            elif seen.kind is not None or climber.failures > _PATIENCE:
                self._climbers = [other for other in self._climbers if other is not climber]
        elif seen.kind is None and height > _LEAST_HEIGHT and height > self._foothold():
            self._climbers.append(_Climber(seen.case, height))
            self._climbers.sort(key=lambda climber: -climber.height)
            del self._climbers[_CLIMBERS:]
