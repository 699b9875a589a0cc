"""Keep a command from writing over a file that it reads, by whatever path or link.

Whatever opens a user's file calls `mark_read`, and whatever will write one calls `mark_written`.
The second of a pair is refused, so the order does not matter. Outside `guarded` both do nothing:
a Python program may well read a file and later replace it.
"""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TypeAlias

from exactstats.errors import RunError

_Name: TypeAlias = str | os.PathLike[str]
_Identity: TypeAlias = tuple[int, int | str]

_FILES: ContextVar[tuple[set[_Identity], dict[_Identity, _Name]]] = ContextVar("files")


@contextmanager
def guarded() -> Iterator[None]:
    """The span of one command."""
    token = _FILES.set((set(), {}))
    try:
        yield
    finally:
        _FILES.reset(token)


def mark_read(file: _Name | int) -> None:
    """Register an input, by its path or its open descriptor."""
    read, written = _FILES.get((set(), {}))
    if identity := _identity(file):
        read.add(identity)
        if identity in written:
            raise _refusal(written[identity])


def mark_written(path: _Name) -> None:
    read, written = _FILES.get((set(), {}))
    if identity := _identity(path):
        written[identity] = path
        if identity in read:
            raise _refusal(path)


@contextmanager
def writing(what: object) -> Iterator[None]:
    """Turn a failure to write into a one-line error."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise RunError(f"cannot write {what}: {error.strerror or error}") from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a draft to write, which takes the place of `path` only if all goes well."""
    mark_written(path)
    draft = path.with_name(f".{path.name}.{os.getpid()}.draft")
    with writing(path):
        try:
            yield draft
            with draft.open("ab") as file:
                os.fsync(file.fileno())
            if path.exists():
                draft.chmod(path.stat().st_mode)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def _identity(file: _Name | int) -> _Identity | None:
    """None for what cannot be lost: a pipe, a terminal, or a file that is not there."""
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(status.st_mode):
        return None
    if status.st_ino or isinstance(file, int):
        return status.st_dev, status.st_ino
    return status.st_dev, os.path.realpath(file)  # Some file systems do not number their files.


def _refusal(path: _Name) -> RunError:
    return RunError(f"cannot write {path}: this command reads that file; choose another name")
