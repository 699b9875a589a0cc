"""Put cases to a target within the time allowed, and tell a hang from a slow start."""

import time
from collections.abc import Sequence

import numpy as np

from exactstats.proved.precision import OutOfTime
from exactstats.sampling.precisions import FLOAT64
from exactstats.sampling.space import Case
from exactstats.validate.functions.errors import Judge, Observation
from exactstats.validate.runners.replies import Failure, Reply
from exactstats.validate.targets import Routine

_SHORT_WAIT = 0.1
_FIRST_CALL = "this was its first call; if it is only slow to start, raise --seconds or --timeout"


class Unanswered(OutOfTime):
    """The time ran out while the target was working, which is no fault of the target."""


class NotStarted(Exception):
    """A program has not yet answered at all, so it may only be slow to start."""


class Prober:
    """`deadline` is on the clock of `time.monotonic`. A first answer may take `start_wait`."""

    def __init__(
        self,
        routine: Routine[float],
        judge: Judge,
        timeout: float,
        start_wait: float,
        deadline: float,
    ) -> None:
        self.routine, self.runner = routine, routine.runner
        self.judge, self.space = judge, judge.space
        self.timeout, self.deadline = timeout, deadline
        # A slow case shrinks to where it only just times out, which would not repeat elsewhere.
        self.last_wait = 1.5 * timeout
        self._start_wait: float | None = start_wait
        self.start_seconds = self._slowest = 0.0
        self._stalls = 0
        self._hangs = False
        self._takes_arrays = routine.code.takes_arrays and self.space.precision == FLOAT64

    def named(self, case: Case) -> dict[str, float]:
        return self.space.named(case)

    def prepare(self, cases: Sequence[Case]) -> None:
        if cases and not self._hangs:
            wait = min(self.timeout + 2 * self.start_seconds, self.deadline - time.monotonic())
            self.routine.prepare([*map(self.named, cases)], wait)

    def at_once(self, cases: Sequence[Case]) -> list[float] | None:
        """Ask in one call, if the target takes arrays of doubles and has not yet failed at that."""
        if not (self._takes_arrays and len(cases) > 100):
            return None
        columns = dict(zip(self.space.names, np.array(cases, float).T, strict=True))
        replies = self.routine.ask_array(
            columns, min(self.timeout, self.deadline - time.monotonic())
        )
        self._takes_arrays = not isinstance(replies, Failure)
        return replies.tolist() if self._takes_arrays else None

    def probe(self, case: Case, notable: float = float("inf")) -> Observation:
        """Judge one case. Raises `PrecisionError` if it has no proved value."""
        truth = self.judge.truth(case)
        return self.judge.verdict(case, truth, self.reply(case), notable)

    def probe_alone(self, case: Case) -> Observation:
        """Judge one case in a new process, with `last_wait` to answer."""
        truth = self.judge.truth(case)
        self.runner.stop()
        return self.judge.verdict(case, truth, self._ask(case, self.last_wait), 0.0)

    def reply(self, case: Case) -> Reply:
        # Once the target is known to hang, the full wait for each case would use up the run.
        short = min(self.timeout, max(_SHORT_WAIT, 50 * self._slowest))
        reply = self._ask(case, short if self._hangs else self.timeout)
        if _is_hang(reply) and not self._hangs:
            # One stall may be the machine's doing. The same again, or a second stall, is not.
            self._stalls += 1
            again = self._ask(case, self.timeout if self._slowest > self.timeout / 50 else short)
            if not _is_hang(again) and self._stalls == 1:
                return again
            self._hangs = True
        return reply

    def _ask(self, case: Case, wait: float) -> Reply:
        starting = not self.runner.is_running
        if self._start_wait is not None:
            wait = max(wait, self._start_wait)
        elif starting:
            wait += 2 * self.start_seconds
        began = time.monotonic()
        left = self.deadline - began
        if left <= 0:
            raise OutOfTime
        reply = self.routine.ask(self.named(case), min(wait, left))
        took = time.monotonic() - began
        if _is_hang(reply):
            if left < wait:
                raise Unanswered
            if self._start_wait is not None and self.runner.may_be_starting:
                raise NotStarted
            hint = "see --timeout" if self._start_wait is None else _FIRST_CALL
            reply = Failure("hung", f"no answer in {wait:.2g} s ({hint})")
        elif self._start_wait is not None:
            self.start_seconds = took
        elif not starting:
            self._slowest = max(self._slowest, took)
        self._start_wait = None
        return reply


def _is_hang(reply: Reply) -> bool:
    return isinstance(reply, Failure) and reply.kind == "hung"
