"""What the validator needs of a target."""

import signal
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from exactstats.catalog import Function
from exactstats.sampling.space import Case

_LONGEST_MESSAGE = 300


class Failure(NamedTuple):
    """A reply that is no number. The message may hold any text at all from the target."""

    kind: Literal["raised", "rubbish", "hung", "died"]
    message: str = ""


Reply: TypeAlias = float | Failure


class Target(ABC):
    """An implementation. It starts when first asked, and again after it has been stopped."""

    title: str
    may_start_slowly = False
    """Whether silence before the first answer proves nothing."""

    def offers(self, function: Function) -> bool:
        return True

    @property
    def batch_size(self) -> int:
        return 1

    def prepare(self, cases: Sequence[Case], wait: float) -> None:
        """Hear which cases come next, which helps a target that is slow to ask one at a time."""
        return

    @property
    @abstractmethod
    def is_running(self) -> bool: ...

    @abstractmethod
    def ask(self, function: Function, case: Case, wait: float) -> Reply:
        """Evaluate one case, waiting at most `wait` seconds."""

    @abstractmethod
    def stop(self) -> None: ...

    @abstractmethod
    def reproducer(self, function: Function, case: Case) -> str:
        """One line, in the target's own language, that makes the same call."""


def clipped(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_MESSAGE else text[:_LONGEST_MESSAGE] + "..."


def described(error: BaseException) -> str:
    return clipped(f"{type(error).__name__}: {error}")


def ending(status: int | None) -> str:
    """Describe how a process ended."""
    if status is None:
        return "closed its output"
    if status >= 0:
        return f"exited with status {status}"
    return f"was killed by signal {-status} ({signal.strsignal(-status)})"
