"""The implementations under test: a library, described by a file here, or the user's own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Self, TypeAlias

from exactstats.catalog import Function
from exactstats.validate.runners import Code, Runner
from exactstats.validate.runners.replies import Answer, Arguments, Failure, Statistics


@dataclass(frozen=True)
class Routine(Generic[Answer]):
    """How a target computes one function or analysis.

    `shown` stands for `code` in a reproducer, which has to import a function that the runner was
    handed. The rest describes an analysis: `takes` is a Python test of the data, and `tolerance`
    gives for a statistic a Python expression, in the data and the right values, for how far from
    it the routine is meant to stop. `stopping` and `cut_off` say in words why it stops there, and
    when it lowers the rank.
    """

    name: str
    runner: Runner
    code: Code[Answer]
    shown: Code[Answer] | None = None
    takes: str = "True"
    tolerance: Mapping[str, str] = field(default_factory=dict)
    stopping: str = ""
    cut_off: str = "it reports a rank below the number of coefficients"
    shifts: frozenset[str] = frozenset()
    """Which of loc and scale it also takes, when they are among the arguments. It may be one."""
    integers: frozenset[str] = frozenset()
    """The arguments that it takes only as whole numbers."""
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """Its own domain, where that is narrower than ours."""
    inside: bool = False
    """Whether it means something else outside the support."""
    poles: bool = True
    """Whether its domain has the points where a special function or formula is infinite."""
    caveat: str = ""
    """What its manual admits about its accuracy. Each finding repeats it."""

    def prepare(self, cases: Sequence[Arguments], wait: float) -> None:
        """Say which cases will be asked next, and in what order."""
        self.runner.prepare(self.code, cases, wait)

    def ask(self, arguments: Arguments, wait: float) -> Answer | Failure:
        return self.runner.ask(self.code, arguments, wait)

    def ask_array(self, columns: Mapping[str, Any], wait: float) -> Any:
        """Answer NumPy columns of arguments with an array, or else with the first `Failure`."""
        return self.runner.ask_array(self.code, columns, wait)

    def reproducer(self, arguments: Arguments) -> str:
        return self.runner.reproducer(self.shown or self.code, arguments)


AnalysisRoutine: TypeAlias = Routine[Statistics | None]


@dataclass(frozen=True)
class Target:
    """An implementation. As a context manager, it stops its runner at the end.

    `function` gives its routine for a function, if it has one. An analysis may have several.
    `functions` lists the functions and formulas that a library's file offers, or those among
    the ones that it is given. A compiled library then builds them all at once.
    """

    title: str
    runner: Runner
    function: Callable[[Function], Routine[float] | None] = lambda function: None
    analyses: Mapping[str, Sequence[AnalysisRoutine]] = field(default_factory=dict)
    functions: Callable[..., list[Function]] = list

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.runner.stop()
