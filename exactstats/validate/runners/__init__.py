"""Run code in another process, which may hang or die safely: Python, R, or any program."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic

from exactstats.validate.runners.replies import Answer, Arguments, Failure, Form

PLACEHOLDER = re.compile(r"\{(\w+)\}")
OPTIONAL = re.compile(r"\{\?((?:[^{}]|\{\w+\})*)\}")
DEFAULTS = {"loc": 0.0, "scale": 1.0}


@dataclass(frozen=True)
class Code(Generic[Answer]):
    """One call in a target's own language, to be run after its `imports`.

    For a `NUMBER`, `text` is an expression with a placeholder such as `{x}` for each argument. For
    `STATISTICS`, it finds the data in variables, and leaves its result in `answer`.

    A part such as `{?, sd = {scale}}` is left out unless its arguments are given. Elsewhere loc and
    scale have their defaults.
    """

    form: Form[Answer]
    text: str = ""
    imports: str = ""
    takes_arrays: bool = False

    def filled(
        self, arguments: Arguments, literal: Callable[[Any], str], bare: bool = False
    ) -> str:
        """Write the numbers into an expression, in brackets wherever precedence could matter.

        >>> from exactstats.validate.runners.replies import NUMBER
        >>> Code(NUMBER, "f({x}, y = {x}, {x}**2, 1/{a})").filled({"x": -3, "a": 1e-9}, repr)
        'f(-3, y = -3, (-3)**2, 1/1e-09)'
        >>> Code(NUMBER, "f(3{?, a={loc}}{?, b={scale}}) + {loc}").filled({"scale": 2}, str)
        'f(3, b=2) + 0.0'
        """
        text = OPTIONAL.sub(
            lambda part: part[1] * all(n in arguments for n in PLACEHOLDER.findall(part[1])),
            self.text,
        ).replace("(, ", "(")
        arguments = {**DEFAULTS, **arguments}

        def written(place: re.Match[str]) -> str:
            if place[1] not in arguments:
                return place[0]
            number = literal(arguments[place[1]])
            before, after = text[: place.start()].rstrip(), text[place.end() :]
            alone = before.endswith(("(", ",", "=")) and after.startswith((",", ")"))
            return (
                number
                if bare or alone or not (number[0] == "-" or " " in number)
                else f"({number})"
            )

        return PLACEHOLDER.sub(written, text)


class Runner(ABC):
    """A process that starts when first asked, and again after it has been stopped."""

    compiles = False
    """Whether the library compiles each call when it is first made."""

    @property
    @abstractmethod
    def is_running(self) -> bool: ...

    @property
    def may_be_starting(self) -> bool:
        """Whether silence proves nothing, because there has been no answer yet."""
        return False

    @property
    def batch_size(self) -> int:
        return 1

    def admit(self, codes: Sequence[Code[Any]]) -> None:
        """Get ready for the first of these, before any clock runs. The others may come later."""
        return

    def prepare(self, code: Code[Answer], cases: Sequence[Arguments], wait: float) -> None:
        """Hear which cases come next, which helps a runner that is slow to ask one at a time."""
        return

    @abstractmethod
    def ask(self, code: Code[Answer], arguments: Arguments, wait: float) -> Answer | Failure:
        """Make one call, waiting at most `wait` seconds."""

    def ask_array(self, code: Code[Any], columns: Mapping[str, Any], wait: float) -> Any:
        """Answer NumPy columns with an array, or with the first failure. Each call has `wait`."""
        import numpy as np

        arrays = np.broadcast_arrays(*columns.values())
        numbers, done = np.empty(len(arrays[0])), 0
        while done < len(numbers):
            rows = zip(*(a[done : done + self.batch_size].tolist() for a in arrays), strict=True)
            self.prepare(code, cases := [dict(zip(columns, r, strict=True)) for r in rows], wait)
            for case in cases:
                if isinstance(reply := self.ask(code, case, wait), Failure):
                    return reply
                numbers[done], done = reply, done + 1
        return numbers

    @abstractmethod
    def stop(self) -> None: ...

    @abstractmethod
    def reproducer(self, code: Code[Answer], arguments: Arguments) -> str:
        """One line, in the target's own language, that makes the same call."""
