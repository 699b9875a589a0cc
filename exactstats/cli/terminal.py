"""Messages and progress, on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from exactstats.progress import progress_bar as progress_bar
from exactstats.reports.sheets import printable

_LISTENER: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Callable[[str], None]) -> Iterator[None]:
    """Give what is said to `listener`, and not to the terminal."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def say(message: str) -> None:
    if listener := _LISTENER.get():
        listener(message)
        return
    for line in message.splitlines():
        print(f"exactstats: {printable(line)}", file=sys.stderr)
