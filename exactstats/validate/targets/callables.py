"""A Python callable as a target."""

import faulthandler
import inspect
import multiprocessing
import os
import signal
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout, suppress
from functools import reduce
from importlib import import_module
from threading import Thread
from typing import Any, NamedTuple

from exactstats.catalog import Function
from exactstats.errors import DomainError, RunError, quoted
from exactstats.exact.precision import lift_deadline
from exactstats.sampling.space import Case
from exactstats.validate.targets.base import Failure, Reply, Target, clipped, ending

# A fork restarts in milliseconds, and can run a lambda or a closure.
_START = "fork" if "fork" in multiprocessing.get_all_start_methods() else "spawn"


class Forked(Target):
    """Calls `call(name, *case)` in a child process."""

    def __init__(self, title: str, call: Callable[..., object]) -> None:
        self.title, self._call = title, call
        self._process: Any = None
        self._pipe: Any = None

    @property
    def is_running(self) -> bool:
        return self._process is not None

    def _start(self) -> None:
        context: Any = multiprocessing.get_context(_START)
        self._pipe, far = context.Pipe()
        process = context.Process(target=_serve, args=(self._call, far, self._pipe, os.getpid()))
        with warnings.catch_warnings():  # From 3.12, Python warns of any fork beside a thread.
            warnings.simplefilter("ignore", DeprecationWarning)
            process.start()
        self._process = process
        far.close()

    def ask(self, function: Function, case: Case, wait: float) -> Reply:
        if self._process is None:
            self._start()
        try:
            self._pipe.send((function.name, *case))
            if self._pipe.poll(wait):
                reply: Reply = self._pipe.recv()
                return reply
        except (EOFError, OSError):
            self._process.join(0.5)
        status = self._process.exitcode
        self.stop()
        return Failure("hung") if status is None else Failure("died", ending(status))

    def stop(self) -> None:
        if self._process is not None:
            with suppress(OSError, AttributeError):
                os.killpg(self._process.pid, signal.SIGKILL)  # With whatever it has started.
            self._process.kill()
            self._process.join()
            self._pipe.close()
            self._process = None


def _serve(call: Callable[..., object], pipe: Any, parents_end: Any, parent: int) -> None:
    parents_end.close()
    lift_deadline()
    if hasattr(os, "setsid"):
        os.setsid()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    faulthandler.disable()
    warnings.simplefilter("ignore")
    # Whatever the target prints must not land in a report.
    sys.stdout = sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    for descriptor in (1, 2):
        os.dup2(sys.stdout.fileno(), descriptor)
    Thread(target=_follow, args=(parent,), daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(_reply(call, pipe.recv()))


def _follow(parent: int) -> None:
    """End a hung target whose parent has been killed."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(0)


def _reply(call: Callable[..., object], arguments: tuple[Any, ...]) -> Reply:
    try:
        result: Any = call(*arguments)
    except Exception as error:
        return Failure("raised", clipped(f"{type(error).__name__}: {error}"))
    with suppress(Exception):
        number = result.item() if getattr(result, "size", None) == 1 else result
        if not isinstance(number, str | bytes | bool):
            return float(number)
    return Failure("rubbish", clipped(f"returned {quoted(result)}"))


class _Unnamed:
    def __init__(self, call: Callable[..., object]) -> None:
        self._call = call

    def __call__(self, name: str, *case: float) -> object:
        return self._call(*case)


class Loaded(NamedTuple):
    """The user's function. `spelling` names it in a reproducer, after the `imports`."""

    call: Callable[..., object]
    title: str
    imports: str
    spelling: str


def load(source: str | Callable[..., object], name: str, arguments: Sequence[str]) -> Loaded:
    """Take a function, as itself or as `module:name`, that is to stand for `name(*arguments)`."""
    if isinstance(source, str):
        module, _, path = source.partition(":")
        call = _imported(module, path)
    elif callable(source):
        call, module = source, getattr(source, "__module__", None) or ""
        path = getattr(source, "__qualname__", "")
    else:
        raise DomainError(f"the function to test must be callable, not {quoted(source)}")
    if module and path and not inspect.ismethod(source) and "<" not in path:
        loaded = Loaded(call, f"{module}:{path}", f"import {module}; ", f"{module}.{path}")
    else:
        loaded = Loaded(call, path or "function", "", "function")
    if not _takes(call, arguments):
        raise DomainError(
            f"{loaded.title} must take ({', '.join(arguments)}) by position, to stand for {name}"
        )
    return loaded


class PythonCallable(Forked):
    """The user's own function, given as itself or as `module:name`."""

    def __init__(self, source: str | Callable[..., object], function: Function) -> None:
        self._own = load(source, function.name, [argument.name for argument in function.required])
        super().__init__(self._own.title, _Unnamed(self._own.call))

    def reproducer(self, function: Function, case: Case) -> str:
        return f"{self._own.imports}print({self._own.spelling}({python_arguments(case)}))"


def python_arguments(case: Case) -> str:
    return ", ".join(f"float('{v}')" if abs(v) == float("inf") else repr(v) for v in case)


def _imported(module: str, path: str) -> Callable[..., object]:
    if not (module and path):
        raise DomainError(f"write the function as module:callable, not {quoted(module + path)}")
    if "/" in module or (module.endswith(".py") and os.path.isfile(module)):
        name = os.path.basename(module).removesuffix(".py")
        raise DomainError(
            f"name the module, not its file: {name}:{path}, from its folder or with PYTHONPATH"
        )
    if "" not in sys.path:  # As `python -m` does, look in the current folder.
        sys.path.insert(0, "")
    try:
        with redirect_stdout(sys.stderr):
            call: object = reduce(getattr, path.split("."), import_module(module))
    except (Exception, SystemExit) as error:
        reason = clipped(f"{type(error).__name__}: {error}")
        raise RunError(f"cannot load {module}:{path}: {reason}") from None
    if not callable(call):
        raise DomainError(f"{module}:{path} is not callable")
    return call


def _takes(call: Callable[..., object], arguments: Sequence[str]) -> bool:
    try:
        signature = inspect.signature(call)
    except (TypeError, ValueError):  # Many compiled functions have none.
        return True
    try:
        signature.bind(*arguments)
    except TypeError:
        return False
    return True
