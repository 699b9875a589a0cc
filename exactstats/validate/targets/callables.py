"""A Python callable as a target."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from exactstats.catalog import Function
from exactstats.errors import quoted
from exactstats.sampling.space import Case
from exactstats.validate.targets.base import Failure, Reply, Target, clipped
from exactstats.validate.targets.loading import load
from exactstats.validate.targets.workers import Worker


class PythonTarget(Target):
    """Calls `call(name, *case)` in a child process."""

    def __init__(self, title: str, call: Callable[..., object]) -> None:
        self.title, self._worker = title, Worker(partial(_number, call))

    @property
    def is_running(self) -> bool:
        return self._worker.is_running

    def ask(self, function: Function, case: Case, wait: float) -> Reply:
        return self._worker.ask((function.name, *case), wait)

    def stop(self) -> None:
        self._worker.stop()


def _number(call: Callable[..., Any], name: str, *case: float) -> Reply:
    result = call(name, *case)
    with suppress(Exception):
        number = result.item() if getattr(result, "size", None) == 1 else result
        if not isinstance(number, str | bytes | bool):
            return float(number)
    return Failure("rubbish", clipped(f"returned {quoted(result)}"))


def _without_name(call: Callable[..., object], name: str, *case: float) -> object:
    return call(*case)


class PythonCallable(PythonTarget):
    """The user's own function, given as itself or as `module:name`."""

    def __init__(self, source: str | Callable[..., object], function: Function) -> None:
        self._own = load(source, function.name, [argument.name for argument in function.required])
        super().__init__(self._own.title, partial(_without_name, self._own.call))

    def reproducer(self, function: Function, case: Case) -> str:
        return f"{self._own.imports}print({self._own.spelling}({python_arguments(case)}))"


def python_arguments(case: Case) -> str:
    return ", ".join(f"float('{v}')" if abs(v) == float("inf") else repr(v) for v in case)
