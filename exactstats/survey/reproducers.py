"""Run a reproducer as its reader would: the printed text, and not through the search's process."""

import json
import os
import shlex
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from exactstats.validate.runners import Code
from exactstats.validate.runners.pipes import Process
from exactstats.validate.runners.replies import NUMBER, Failure
from exactstats.validate.runners.spreadsheets import Spreadsheet

_SECONDS = 300
"""For each line of output. It includes a compilation, on a machine that may be busy."""

_END = "@@ ended"
_PYTHON = f"""
import json, sys, warnings
sys.path += sys.argv[1:]
for line in sys.stdin:
    status = 0
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        try:
            exec(json.loads(line), {{}})
        except Exception as error:
            status = print(f"{{type(error).__name__}}: {{error}}") or 1
    for each in heard:
        if not issubclass(each.category, (DeprecationWarning, FutureWarning, ImportWarning)):
            print("warning:", *str(each.message).split())
    print("\\n{_END}", status)
"""


class Outcome(NamedTuple):
    """What was printed, with errors and warnings. `status` is None if it did not end in time."""

    lines: list[str]
    status: int | None


class Reproducer(Protocol):
    def __call__(self, text: str, /) -> Outcome: ...


@contextmanager
def reproducing(file: Mapping[str, Any], source: str) -> Iterator[Reproducer]:
    """Give what runs the reproducers of the target that `file` describes."""
    runner, folder = file["runner"], str(Path(source).absolute().parent)
    command = [word.replace("{folder}", folder) for word in file.get("command", ())]
    if runner == "python":
        python = [sys.executable, "-c", _PYTHON, folder]
        with closing(_Interpreter()) as interpreter:
            yield lambda text: interpreter.run(python, json.dumps(text))
    elif runner == "java":
        with closing(_Interpreter()) as interpreter:
            yield lambda text: interpreter.run(*_for_jshell(text))
    elif runner in ("gnumeric", "libreoffice"):
        with closing(_Sheet(runner)) as sheet:
            yield sheet.run
    elif runner in ("r", "node"):
        words = command or (["node"] if runner == "node" else ["Rscript", "--vanilla"])
        yield lambda text: _shell(shlex.join([*words, "-e", text]), os.curdir)
    else:
        with tempfile.TemporaryDirectory() as scratch:  # A compiler leaves its program there.
            yield lambda text: _shell(text, scratch if runner in ("c", "c++") else os.curdir)


def _shell(text: str, folder: str) -> Outcome:
    script = f'cd "$1" && ({text}\n) </dev/null 2>&1; printf "\\n{_END} %s\\n" $?'
    with ExitStack() as stack:
        process = Process(["/bin/sh", "-c", script, "sh", folder])
        stack.callback(process.stop)
        return _heard(process)


def _for_jshell(text: str) -> tuple[list[str], str]:
    """Take `printf FORMAT LINE... | jshell ...` apart, into the command and what it reads."""
    words = shlex.split(text)
    pipe = words.index("|")
    return words[pipe + 1 :], "\n".join([*words[2:pipe], f'System.out.println("\\n{_END} 0");'])


def _heard(process: Process) -> Outcome:
    lines: list[str] = []
    while isinstance(line := process.line(_SECONDS), str):
        if line.startswith(_END):
            return Outcome(lines, int(line.split()[-1]))
        lines.append(line)
    return Outcome(lines, None if line.kind == "hung" else -1)


class _Interpreter:
    """One that takes seconds to start, and so is kept until it hangs or dies."""

    def __init__(self) -> None:
        self._process: Process | None = None

    def run(self, command: list[str], text: str) -> Outcome:
        self._process = self._process or Process(
            ["/bin/sh", "-c", 'exec "$@" 2>&1', "sh", *command]
        )
        self._process.send(text + "\n")
        outcome = _heard(self._process)
        if outcome.status not in (0, 1):
            self.close()
        return outcome

    def close(self) -> None:
        if self._process is not None:
            self._process.stop()
            self._process = None


class _Sheet:
    """A second copy of the spreadsheet, into which each formula is typed."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._sheet: Spreadsheet | None = None

    def run(self, text: str) -> Outcome:
        self._sheet = self._sheet or Spreadsheet(self._name)
        reply = self._sheet.ask(Code(NUMBER, text.removeprefix("=")), {}, _SECONDS)
        if isinstance(reply, Failure):
            return Outcome([reply.message], {"hung": None, "died": -1}.get(reply.kind, 1))
        return Outcome([repr(reply)], 0)

    def close(self) -> None:
        if self._sheet is not None:
            self._sheet.stop()
