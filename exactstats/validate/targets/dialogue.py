"""Put requests to the user's program, one a line, and read a line back for each."""

import shlex
import time
from collections.abc import Callable, Sequence
from typing import Generic, Literal, TypeVar

from exactstats.errors import DomainError, quoted
from exactstats.validate.targets.base import Failure
from exactstats.validate.targets.pipes import Program

_PATIENCE = 0.3
_GLANCE = 0.01

Answer = TypeVar("Answer")


class Dialogue(Generic[Answer]):
    """A program that answers each line as it comes is kept running.

    One that answers only at the end of its input, as it does if it never flushes, has not hung: it
    is run once for each batch of requests. `read` makes an answer of a line that it prints.
    """

    def __init__(
        self, command: str | Sequence[str], read: Callable[[str], Answer | Failure]
    ) -> None:
        try:
            self._words = shlex.split(command) if isinstance(command, str) else [*map(str, command)]
        except ValueError as error:
            raise DomainError(f"cannot read the command {quoted(command)}: {error}") from None
        if not self._words:
            raise DomainError("the command is empty")
        self.title, self._read = shlex.join(self._words), read
        self._program: Program | None = None
        self.answers: Literal["each line", "at the end"] | None = None
        self._prepared: dict[str, Answer] = {}

    @property
    def is_running(self) -> bool:
        return self._program is not None

    def prepare(self, requests: Sequence[str], wait: float) -> None:
        if self.answers != "at the end":
            return
        self.stop()
        deadline, program = time.monotonic() + wait, self._started()
        program.send("".join(request + "\n" for request in requests))
        program.end_input()
        lines = [program.line(deadline - time.monotonic()) for _ in range(len(requests) + 1)]
        self.stop()
        *printed, last = lines
        # Unless the lines match the requests one for one, each is asked alone.
        if all(isinstance(line, str) for line in printed) and isinstance(last, Failure):
            replies = zip(requests, (self._read(str(line)) for line in printed), strict=True)
            self._prepared = {
                key: reply for key, reply in replies if not isinstance(reply, Failure)
            }

    def ask(self, request: str, wait: float) -> Answer | Failure:
        if request in self._prepared:
            return self._prepared[request]
        if self._program is not None and self._program.has_more():
            self._end()  # A stray line would be taken for the answer to this case.
        was_running, program = self.is_running, self._started()
        program.send(request + "\n")
        if self.answers == "at the end":
            program.end_input()
        line = program.line(wait) if self.answers else self._learn(program, request, wait)
        if isinstance(line, Failure):
            finished = was_running and line.kind == "died" and program.ended_cleanly
            self._end()
            return self.ask(request, wait) if finished else line
        reply = self._read(line)
        if not isinstance(reply, Failure) and program.has_more():
            reply = Failure("rubbish", "printed more than one line for one case")
        if self.answers != "each line" or (isinstance(reply, Failure) and reply.kind != "raised"):
            self._end()
        return reply

    def _learn(self, program: Program, request: str, wait: float) -> str | Failure:
        """Get a first answer, and so find out when the program gives them."""
        began, silence = time.monotonic(), Failure("hung")
        line = program.line(min(_PATIENCE, wait / 2))
        if line == silence:
            # It is slow to start, or waits for the end of its input. A twin that is given the end
            # tells which.
            twin = Program(self._words)
            twins_line: str | Failure = silence
            try:
                twin.send(request + "\n")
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
                    self.answers = "at the end"
                return twins_line
        if isinstance(line, str):
            self.answers = "each line"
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

    def reproducer(self, request: str) -> str:
        return f"echo '{request}' | {self.title}"
