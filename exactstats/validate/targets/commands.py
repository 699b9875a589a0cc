"""Any program, over the line protocol: one case a line in, one number a line out."""

import re
import shlex
import time
from collections.abc import Sequence
from typing import Literal

from exactstats.catalog import Function
from exactstats.errors import DomainError, quoted
from exactstats.sampling.space import Case
from exactstats.validate.targets.base import Failure, Reply, Target, clipped
from exactstats.validate.targets.pipes import Program

_DECIMAL = re.compile(r"[+-]?(([0-9]+(\.[0-9]*)?|\.[0-9]+)([ed][+-]?[0-9]+)?|inf(inity)?)")
_HEXADECIMAL = re.compile(r"[+-]?0x([0-9a-f]+(\.[0-9a-f]*)?|\.[0-9a-f]+)(p[+-]?[0-9]{1,6})?")
_NAN = re.compile(r"[+-]?nan(\(\w*\))?|na")
_BATCH = 100
_PATIENCE = 0.3
_GLANCE = 0.01


def read_reply(line: str) -> Reply:
    """Read a number as C, JavaScript, Python, R or Fortran prints it.

    >>> [read_reply(line) for line in ("0x1.8p1", "-Infinity", "2.5D-1", "-nan")]
    [3.0, -inf, 0.25, nan]
    >>> read_reply("error: no convergence")
    Failure(kind='raised', message='error: no convergence')
    """
    text = line.strip().lower()
    if _DECIMAL.fullmatch(text):
        return float(text.replace("d", "e"))
    if _NAN.fullmatch(text):
        return float("nan")
    if _HEXADECIMAL.fullmatch(text):
        try:
            return float.fromhex(text)
        except OverflowError:
            return float("-inf" if text.startswith("-") else "inf")
    if text.startswith("error"):
        return Failure("raised", clipped(line))
    return Failure("rubbish", f"printed {clipped(line)}")


def _request(case: Case) -> str:
    return ",".join(map(repr, case))


class Command(Target):
    """A program that answers each line as it comes is kept running.

    One that answers only at the end of its input, as it does if it never flushes, has not hung: it
    is run once for each batch of cases.
    """

    may_start_slowly = True

    def __init__(self, command: str | Sequence[str]) -> None:
        try:
            self._words = shlex.split(command) if isinstance(command, str) else [*map(str, command)]
        except ValueError as error:
            raise DomainError(f"cannot read the command {quoted(command)}: {error}") from None
        if not self._words:
            raise DomainError("the command is empty")
        self.title = shlex.join(self._words)
        self._program: Program | None = None
        self._answers: Literal["each line", "at the end"] | None = None
        self._prepared: dict[Case, float] = {}

    @property
    def is_running(self) -> bool:
        return self._program is not None

    def prepare(self, function: Function, cases: Sequence[Case], wait: float) -> None:
        if self._answers != "at the end":
            return
        self.stop()
        deadline, program = time.monotonic() + wait, self._started()
        program.send("".join(_request(case) + "\n" for case in cases))
        program.end_input()
        lines = [program.line(deadline - time.monotonic()) for _ in range(len(cases) + 1)]
        self.stop()
        *answers, last = lines
        # Unless the lines match the cases one for one, each case is asked alone.
        if all(isinstance(line, str) for line in answers) and isinstance(last, Failure):
            replies = zip(cases, (read_reply(str(line)) for line in answers), strict=True)
            self._prepared = {case: reply for case, reply in replies if isinstance(reply, float)}

    def ask(self, function: Function, case: Case, wait: float) -> Reply:
        if case in self._prepared:
            return self._prepared[case]
        if self._program is not None and self._program.has_more():
            self._end()  # A stray line would be taken for the answer to this case.
        was_running, program = self.is_running, self._started()
        program.send(_request(case) + "\n")
        if self._answers == "at the end":
            program.end_input()
        line = program.line(wait) if self._answers else self._learn(program, case, wait)
        if isinstance(line, Failure):
            finished = was_running and line.kind == "died" and program.ended_cleanly
            self._end()
            return self.ask(function, case, wait) if finished else line
        reply = read_reply(line)
        if isinstance(reply, float) and program.has_more():
            reply = Failure("rubbish", "printed more than one line for one case")
        if self._answers != "each line" or (isinstance(reply, Failure) and reply.kind != "raised"):
            self._end()
        return reply

    def _learn(self, program: Program, case: Case, wait: float) -> str | Failure:
        """Get a first answer, and so find out when the program gives them."""
        began, silence = time.monotonic(), Failure("hung")
        line = program.line(min(_PATIENCE, wait / 2))
        if line == silence:
            # It is slow to start, or waits for the end of its input. A twin that is given the end
            # tells which.
            twin = Program(self._words)
            twins_line: str | Failure = silence
            try:
                twin.send(_request(case) + "\n")
                twin.end_input()
                deadline = began + wait
                while line == silence and time.monotonic() < deadline:
                    line = program.line(_GLANCE)
                    if twins_line == silence and (twins_line := twin.line(_GLANCE)) != silence:
                        deadline = min(deadline, time.monotonic() + (time.monotonic() - began) / 4)
            finally:
                twin.stop()
            if line == silence:
                if isinstance(twins_line, str):
                    self._answers, self.batch_size = "at the end", _BATCH
                return twins_line
        if isinstance(line, str):
            self._answers = "each line"
        return line

    def _started(self) -> Program:
        self._program = self._program or Program(self._words)
        return self._program

    def _end(self) -> None:
        if self._program is not None:
            self._program.stop()
            self._program = None

    def stop(self) -> None:
        self._prepared = {}
        self._end()

    def reproducer(self, function: Function, case: Case) -> str:
        return f"echo '{_request(case)}' | {self.title}"
