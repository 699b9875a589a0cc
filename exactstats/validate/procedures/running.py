"""Run a routine on a data set, in a process that may hang or die."""

import json
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib import import_module
from typing import Any, TypeAlias, cast

from exactstats import __version__
from exactstats.errors import RunError, quoted
from exactstats.validate.procedures.definitions import Procedure
from exactstats.validate.procedures.results import Data
from exactstats.validate.procedures.routines import ROUTINES, Routine
from exactstats.validate.targets.base import Failure, clipped
from exactstats.validate.targets.commands import read_reply
from exactstats.validate.targets.dialogue import Dialogue
from exactstats.validate.targets.loading import load
from exactstats.validate.targets.rscript import Session, r_literal
from exactstats.validate.targets.workers import Worker

Answer: TypeAlias = dict[str, list[float]]
Reply: TypeAlias = Answer | Failure | None
"""None if the routine declines the data set."""

_MOST_NUMBERS = 100
_R_RESPOND = """
words <- function(v) paste(sprintf("%a", as.double(v)), collapse = " ")
told <- function(a) paste(names(a), vapply(a, words, ""), collapse = ";")
respond <- function(line) told(eval(parse(text = line), new.env()))
"""


class Runner(ABC):
    """Starts when first asked, and again after it has been stopped."""

    title: str
    routines: tuple[Routine, ...]

    @abstractmethod
    def ask(self, routine: Routine, data: Data, wait: float) -> Reply: ...

    @abstractmethod
    def stop(self) -> None: ...

    @abstractmethod
    def reproducer(self, routine: Routine, data: Data) -> str:
        """One line, in the target's own language, that makes the same call."""


class _Python(Runner):
    def __init__(self, names: Mapping[str, object]) -> None:
        import_module("numpy")  # Before the fork, and not for those who validate only functions.
        self._worker = Worker(partial(_execute, names))

    def ask(self, routine: Routine, data: Data, wait: float) -> Reply:
        return self._worker.ask((routine.code, data), wait)

    def stop(self) -> None:
        self._worker.stop()

    def reproducer(self, routine: Routine, data: Data) -> str:
        values = (
            f"{name} = np.array({value})" if isinstance(value, list) else f"{name} = {value}"
            for name, value in data.items()
        )
        return "; ".join(["import numpy as np", *values, routine.code, "print(answer)"])


def _execute(names: Mapping[str, object], code: str, data: Data) -> Reply:
    import numpy as np

    arrays = {key: np.array(v) if isinstance(v, list) else v for key, v in data.items()}
    variables = {"np": np, **names, **arrays}
    exec(code, variables)
    return _numbers(variables["answer"])


def _numbers(answer: Any) -> Reply:
    import numpy as np

    if answer is None:
        return None
    try:
        named = answer._asdict() if hasattr(answer, "_asdict") else answer
        numbers = {
            str(name)[:50]: [math.nan if v in (None, "NA") else float(v) for v in np.ravel(value)]
            for name, value in named.items()
        }
        if len(numbers) + sum(map(len, numbers.values())) <= _MOST_NUMBERS:
            return numbers
    except (AttributeError, TypeError, ValueError, OverflowError):
        pass
    return Failure("rubbish", clipped(f"returned {quoted(answer)}"))


class Library(_Python):
    def __init__(self, target: str) -> None:
        title, *modules = {
            "scipy": ("SciPy", "scipy.stats", "scipy.signal"),
            "statsmodels": ("statsmodels", "statsmodels.api", "statsmodels.stats.oneway"),
            "numeric": ("exactstats.numeric", "scipy.special", "scipy.linalg", "scipy.optimize"),
        }[target]
        try:
            for module in modules:  # Once, here, so that a restart does not import them again.
                import_module(module)
        except ImportError:
            raise RunError(f"{target} is not installed here: pip install {target}") from None
        version = __version__ if target == "numeric" else import_module(target).__version__
        self.title, self.routines = f"{title} {version}", ROUTINES[target]
        super().__init__({})


class OwnFunction(_Python):
    """The user's function, given as itself or as `module:name`."""

    def __init__(self, source: str | Callable[..., object], procedure: Procedure) -> None:
        self._own = load(source, procedure.name, procedure.arguments)
        self.title, arguments = self._own.title, ", ".join(procedure.arguments)
        self.routines = (Routine(procedure.name, self.title, f"answer = function({arguments})"),)
        super().__init__({"function": self._own.call})

    def reproducer(self, routine: Routine, data: Data) -> str:
        call = f"{self._own.imports}answer = {self._own.spelling}("
        return super().reproducer(routine, data).replace("answer = function(", call)


class OwnProgram(Runner):
    """The user's program, which answers a line of JSON with a line of JSON."""

    def __init__(self, command: str | Sequence[str], procedure: Procedure) -> None:
        self._dialogue: Dialogue[Answer | None] = Dialogue(command, _read_json)
        self.title = self._dialogue.title
        self.routines = (Routine(procedure.name, self.title, code=""),)

    def ask(self, routine: Routine, data: Data, wait: float) -> Reply:
        reply = self._dialogue.ask(json.dumps(data), wait)
        if reply == Failure("hung") and not self._dialogue.answers:
            raise RunError(
                f"{self.title} gave no first answer in {wait:g} s; "
                "if it is slow to start, allow a longer timeout"
            )
        return reply

    def stop(self) -> None:
        self._dialogue.stop()

    def reproducer(self, routine: Routine, data: Data) -> str:
        return self._dialogue.reproducer(json.dumps(data))


def _read_json(line: str) -> Reply:
    if line.lower().startswith("error"):
        return Failure("raised", clipped(line))
    try:
        return _numbers(json.loads(line))
    except (ValueError, RecursionError):
        return Failure("rubbish", f"printed {clipped(line)}")


class R(Runner):
    routines = ROUTINES["r"]

    def __init__(self) -> None:
        self._session = Session(_R_RESPOND)
        self.title = self._session.title

    def ask(self, routine: Routine, data: Data, wait: float) -> Reply:
        line = self._session.ask(_r_script(routine, data), wait)
        if isinstance(line, Failure):
            return line
        parts = (part.split() for part in line.split(";"))
        return {name: [cast(float, read_reply(word)) for word in words] for name, *words in parts}

    def stop(self) -> None:
        self._session.stop()

    def reproducer(self, routine: Routine, data: Data) -> str:
        return f"{_r_script(routine, data)}; print(answer, digits = 17)"


def _r_value(value: Any) -> str:
    if not isinstance(value, list):
        return r_literal(value)
    return f"{'rbind' if isinstance(value[0], list) else 'c'}({', '.join(map(_r_value, value))})"


def _r_script(routine: Routine, data: Data) -> str:
    return "; ".join([*(f"{name} <- {_r_value(v)}" for name, v in data.items()), routine.code])
