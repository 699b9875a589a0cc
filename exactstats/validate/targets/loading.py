"""Find the user's Python function, and check that it takes the arguments."""

import inspect
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from functools import reduce
from importlib import import_module
from typing import NamedTuple

from exactstats.errors import DomainError, RunError, quoted
from exactstats.validate.targets.base import described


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
        raise RunError(f"cannot load {module}:{path}: {described(error)}") from None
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
