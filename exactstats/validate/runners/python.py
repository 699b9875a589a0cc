"""Python code run in a child process. The text that runs is the text of the reproducer."""

import io
import multiprocessing
import pickle
import sys
import time
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import replace
from typing import Any

from exactstats.errors import DomainError, RunError
from exactstats.validate.runners import PLACEHOLDER, Code
from exactstats.validate.runners.batches import Batches
from exactstats.validate.runners.dialect import Dialect, is_wide
from exactstats.validate.runners.replies import (
    HUNG,
    NUMBER,
    Answer,
    Arguments,
    Failure,
    described,
    is_lost,
)
from exactstats.validate.runners.workers import Fork, Spawn, Thread, Worker

_START = "fork" if "fork" in multiprocessing.get_all_start_methods() else "spawn"
_STALL = 0.2
_MOST_RACES = 3
_COMPILE_SECONDS = 60
_TYPE_ERRORS = ("TypeError", "UFuncTypeError", "_UFunc", "OverflowError", "AttributeError")


class Python(Batches):
    """The code finds `names` among its variables, as it does a user's own function.

    On Linux, a child that asks for more than `memory` further bytes gets a `MemoryError`. If the
    library `compiles` a call when it first sees it, that is no part of the wait for an answer.
    """

    mistakes = r"^(Name|Syntax|Attribute|Import|ModuleNotFound)Error|^TypeError.* argument"

    def __init__(
        self,
        names: Mapping[str, object] | None = None,
        memory: int = 0,
        dialect: Dialect | None = None,
        compiles: bool = False,
    ) -> None:
        super().__init__()
        self._names, self._memory, self._dialect = dict(names or {}), memory, dialect or Dialect()
        if self._dialect.vectorised and self._dialect.precision.digits:
            raise DomainError("a NumPy array holds no mpf: give vectorised or a number of digits")
        self._worker: Worker | None = None
        self._place, self._races = _START, 0
        self.compiles, self._warm = compiles, dict[Code[Any], Worker]()
        self._openers: dict[Code[Any], Arguments | None] = {}

    @property
    def is_running(self) -> bool:
        return self._worker is not None

    def _new(self, place: str, code: Code[Any]) -> Worker:
        if place == "fork":
            return Fork(self._names, self._memory)
        try:
            if place == "spawn":
                return Spawn(self._names, self._memory, code.imports)
        except pickle.PickleError:
            pass
        return Thread(self._names)

    def _started(self, code: Code[Any]) -> Worker:
        self._worker = self._worker or self._new(self._place, code)
        if isinstance(self._worker, Thread):
            self._place = "thread"
        return self._worker

    def admit(self, codes: Sequence[Code[Any]]) -> None:
        """Import here, once, what each restart would otherwise import again."""
        try:
            names = dict.fromkeys(PLACEHOLDER.findall(codes[0].text), "_")
            compile(codes[0].filled(names, str), "the call", "eval")
            with redirect_stdout(sys.stderr):
                exec(codes[0].imports, {})
        except (Exception, SystemExit) as error:
            script = "; ".join(filter(None, (codes[0].imports, codes[0].text)))
            raise RunError(f"cannot run {script}: {described(error)}") from None

    def _warm_up(self, code: Code[Any], case: Arguments) -> None:
        """Put the first case that was ever asked, which is a plain one, to each new process."""
        while (opener := self._openers.setdefault(code, case)) is not None:
            if self._warm.get(code) is (worker := self._started(code)):
                return
            self._warm[code], request = worker, (self._dialect, code, [opener], False)
            if not isinstance(worker, Thread):
                worker.send(request)
            if is_lost(self._heard(worker, request, _COMPILE_SECONDS)):
                self._openers[code] = None
                self._abandon()

    def _send(self, code: Code[Any], cases: list[Arguments], apart: bool) -> bool:
        if self.compiles:
            self._warm_up(code, cases[0])
        worker = self._started(code)
        if isinstance(worker, Thread):  # It runs only while we wait for it.
            return False
        is_whole = self._dialect.vectorised and len(cases) > 1 and not apart
        worker.send((self._dialect, code, cases, is_whole))
        return is_whole

    def _receive(self, code: Code[Any], arguments: Arguments, wait: float) -> Any:
        assert self._worker
        if len(self._sent) > 16 and self._worker.is_dry and wait > 0.01:
            time.sleep(0.001)  # To be woken for each reply would cost more than the reply.
        return self._heard(self._worker, (self._dialect, code, [arguments], False), wait)

    def _heard(self, worker: Worker, request: tuple[Any, ...], wait: float) -> Any:
        """Wait for the reply to a request, which any worker but a thread has already."""
        if isinstance(worker, Thread):
            with self._lent():
                worker.send(request)
                return worker.receive(wait)
        deadline = time.monotonic() + wait
        while (reply := worker.receive(min(deadline - time.monotonic(), _STALL))) is HUNG:
            if isinstance(worker, Fork) and self._races < _MOST_RACES and worker.may_miss_threads:
                return self._race(worker, request, wait)
            if time.monotonic() >= deadline:
                break
        return reply

    def _race(self, fork: Fork, request: tuple[Any, ...], wait: float) -> Any:
        """Put the same request to a worker that has threads, and move there if it answers first."""
        self._races += 1
        twin = self._new("spawn", request[1])
        answer = reply = HUNG
        with self._lent():
            twin.send(request)
            deadline = time.monotonic() + wait
            while reply is HUNG and answer is HUNG and time.monotonic() < deadline + _STALL:
                answer, reply = twin.receive(0.01), fork.receive(0.01)
        twin.stop()
        if reply is not HUNG or answer is HUNG:
            self._races += _MOST_RACES * (reply is HUNG)
            return reply
        self._abandon()
        self._place = "thread" if isinstance(twin, Thread) else "spawn"
        if self._place == "spawn" and self._names and not is_lost(answer):
            # A new interpreter lacks any setting that was made in this one.
            here = self._heard(thread := Thread(self._names), request, max(wait, 1))
            thread.stop()
            if not is_lost(here) and repr(here) != repr(answer):
                self._place, answer = "thread", here
        return answer

    @contextmanager
    def _lent(self) -> Iterator[None]:
        """Lend this process to a thread, and then put back what that changes."""
        import mpmath

        digits, quiet = self._dialect.precision.digits, io.StringIO()
        precision = mpmath.workdps(max(digits, 15)) if digits else mpmath.extraprec(0)
        with warnings.catch_warnings(), redirect_stdout(quiet), redirect_stderr(quiet), precision:
            yield

    def ask(self, code: Code[Any], arguments: Arguments, wait: float) -> Any:
        reply = super().ask(code, arguments, wait)
        before = self._dialect
        if (
            _is_type_error(reply)
            and not before.wide_floats
            and any(map(is_wide, arguments.values()))
        ):
            # NumPy has no such integer, and math.comb takes no float. The target decides.
            self._speak(replace(before, wide_floats=True), code)
            if not _is_type_error(again := super().ask(code, arguments, wait)):
                return again
            self._speak(before, code)
        return reply

    def _speak(self, dialect: Dialect, code: Code[Any]) -> None:
        self._turn_to(code)
        self._dialect = dialect

    def ask_array(self, code: Code[Answer], columns: Mapping[str, Any], wait: float) -> Any:
        import numpy as np

        if (self._dialect.vectorised or code.takes_arrays) and not self._dialect.precision.digits:
            self._turn_to(code)
            arrays = {name: np.asarray(column) for name, column in columns.items()}
            request = (self._dialect, code, arrays, True)
            if not isinstance(worker := self._started(code), Thread):
                worker.send(request)
            reply = self._heard(worker, request, wait)
            if is_lost(reply):
                self._abandon()
            if reply is not None:
                return reply
        return super().ask_array(code, columns, wait)

    def _end(self) -> None:
        if self._worker is not None:
            self._worker.stop()
            self._worker = None

    def reproducer(self, code: Code[Answer], arguments: Arguments) -> str:
        is_plain = self._dialect.precision.digits or not self._dialect.imports
        use = "print({})" if is_plain else "print(np.asarray({}, float).item())"
        script = self._dialect.script(code, arguments, use)
        return script if code.form is NUMBER else f"{script}; print(answer)"


def _is_type_error(reply: object) -> bool:
    return isinstance(reply, Failure) and reply.message.startswith(_TYPE_ERRORS)
