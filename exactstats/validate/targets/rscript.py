"""One long-lived `Rscript`, which answers each line with a line."""

import math
import shutil

from exactstats.errors import RunError
from exactstats.validate.targets.base import Failure, clipped
from exactstats.validate.targets.pipes import Program

_START_SECONDS = 30
_LOOP = """
options(warn = -1); input <- file("stdin", "r")
writeLines(paste(R.version$major, R.version$minor, sep = ".")); flush(stdout())
while (length(line <- readLines(input, 1))) {
  writeLines(tryCatch(respond(line),
    error = function(e) paste("error:", gsub("[[:space:]]+", " ", conditionMessage(e)))))
  flush(stdout())
}
"""


class Session:
    """`definitions` is R code that defines `respond`, a function from one line to another."""

    def __init__(self, definitions: str) -> None:
        path = shutil.which("Rscript")
        if path is None:
            raise RunError("the target r needs R, but Rscript is not on the PATH")
        self._words = [path, "--vanilla", "--default-packages=stats"]
        for line in filter(None, (definitions + _LOOP).splitlines()):
            self._words += ["-e", line]
        self._program: Program | None = None
        self._started()

    def _started(self) -> Program:
        if self._program is None:
            self._program = Program(self._words)
            version = self._program.line(_START_SECONDS)
            if isinstance(version, Failure):
                self.stop()
                raise RunError(f"Rscript did not start: {version.message or 'no answer'}")
            self.title = f"R {version}"
        return self._program

    @property
    def is_running(self) -> bool:
        return self._program is not None

    def ask(self, request: str, wait: float) -> str | Failure:
        """R's start is no part of the wait for an answer."""
        program = self._started()
        program.send(request + "\n")
        line = program.line(wait)
        if isinstance(line, Failure):
            self.stop()
        elif line.startswith("error:"):
            return Failure("raised", clipped(line))
        return line

    def stop(self) -> None:
        if self._program is not None:
            self._program.stop()
            self._program = None


def r_literal(value: float) -> str:
    """Write a double so that R reads exactly that double."""
    if math.isinf(value):
        return "Inf" if value > 0 else "-Inf"
    if abs(value) < 1e9 and float(value * 64).is_integer():
        return repr(value).removesuffix(".0")
    if abs(value) < 2.0**-900:  # R's reader of hexadecimal loses the smallest numbers.
        return f"{r_literal(value * 2.0**500)} * 2^-500"
    mantissa, exponent = float(value).hex().split("p")
    return f"{mantissa.rstrip('0').removesuffix('.')}p{exponent}"
