"""A long-lived interpreter or compiled program, which takes one call a line."""

import shutil
import time
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

from exactstats.errors import RunError
from exactstats.validate.runners import Code
from exactstats.validate.runners.batches import Batches
from exactstats.validate.runners.pipes import Process
from exactstats.validate.runners.replies import HUNG, Arguments, Failure, clipped, remarked

_START_SECONDS = 60


class Session(Batches):
    """Each reply is a line `@@ ANSWER` or `@@ ANSWER @@ WARNING`. Other output is the library's.

    The process sends one when it has started, and one for a line `!IMPORTS`. A line that the
    library begins with `warning:` is a warning too.
    """

    def __init__(self, words: Sequence[str] = ()) -> None:
        super().__init__()
        self._words, self._imports, self.version = list(words), "", ""
        self._program: Process | None = None
        self._warning = ""

    @abstractmethod
    def _request(self, code: Code[Any], arguments: Arguments) -> str: ...

    @property
    def is_running(self) -> bool:
        return self._program is not None

    def _started(self, imports: str = "") -> Process:
        if self._program is None:
            self._program, self._imports = Process(self._words), ""
            self.version = self._acknowledged(f"{self._words[0]} did not start")
        if imports != self._imports:
            self._program.send(f"!{imports}\n")
            self._acknowledged(f"cannot run {imports}")
            self._imports = imports
        return self._program

    def _acknowledged(self, otherwise: str) -> str:
        line = self._line(_START_SECONDS)
        if isinstance(line, Failure):
            self.stop()
            raise RunError(f"{otherwise}: {line.message.removeprefix('error: ') or 'no answer'}")
        return line

    def text(self, imports: str, expression: str) -> str:
        """The value of an expression that is no number, such as a library's version."""
        self._started(imports).send(f"{expression}\n")
        return self._acknowledged(f"cannot run {expression}")

    def _ready(self, code: Code[Any]) -> Process:
        return self._started(code.imports)

    def admit(self, codes: Sequence[Code[Any]]) -> None:
        self._turn_to(codes[0])
        self._ready(codes[0])

    def _send(self, code: Code[Any], cases: list[Arguments], apart: bool) -> bool:
        self._ready(code).send("".join(self._request(code, case) + "\n" for case in cases))
        return False

    def _line(self, wait: float) -> str | Failure:
        assert self._program
        deadline = time.monotonic() + max(wait, 0)
        while isinstance(line := self._program.line(deadline - time.monotonic()), str):
            if line.startswith("@@"):
                line = line[2:].strip()
                return Failure("raised", clipped(line)) if line.startswith("error:") else line
            if line.startswith("warning:"):
                self._warning = self._warning or line.removeprefix("warning:")
            if time.monotonic() > deadline + 0.05:
                return HUNG
        return line

    def _receive(self, code: Code[Any], arguments: Arguments, wait: float) -> Any:
        self._warning = ""
        if isinstance(line := self._line(wait), Failure):
            return line
        answer, _, warning = line.partition("@@")
        reply, warning = self._read(code, answer), warning or self._warning
        return remarked(reply, clipped(warning)) if warning and isinstance(reply, float) else reply

    def _read(self, code: Code[Any], answer: str) -> Any:
        return code.form.from_line(answer)

    def _end(self) -> None:
        if self._program is not None:
            self._program.stop()
            self._program = None


def installed(words: Sequence[str], what: str) -> list[str]:
    if shutil.which(words[0]) is None:
        raise RunError(f"the target needs {what}, but {words[0]} is not on the PATH")
    return list(words)
