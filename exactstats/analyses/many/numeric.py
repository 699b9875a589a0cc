"""Many series in float64."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np

from exactstats import analyses
from exactstats.analyses import many as front
from exactstats.analyses.many import Plan, Task
from exactstats.analyses.many.result import ManySeries
from exactstats.analyses.many.running import Explain, Outcome, gathered, outcome
from exactstats.analyses.numeric import AS_WRITTEN, in_float64


@in_float64(front.plan, AS_WRITTEN)
def many(plan: Plan) -> ManySeries[float]:
    """This is the float64 layer, which proves nothing.

    >>> genes = {"a": [7, 7, 10, 13, 14, 10], "b": [3, 1, 4, 1, 5, 9]}
    >>> [round(row.values["q_value"], 5) for row in many("gtest", genes).series]
    [0.03125, 1.0]
    """
    return solved(plan)


def solved(plan: Plan, explain: Explain | None = None) -> ManySeries[float]:
    return gathered(plan, _work, q_values, explain)


def q_values(p_values: Sequence[float]) -> list[float]:
    order, count = np.argsort(p_values), len(p_values)
    terms = np.array(p_values)[order] * (count / np.arange(1, count + 1))
    adjusted = np.empty(count)
    adjusted[order] = np.minimum.accumulate(terms[::-1])[::-1]
    return list(map(float, adjusted))


def _work(analysis: str, tasks: list[Task]) -> list[Outcome]:
    """A solver's module may have `at_once`, for series that share all their other arguments.

    That gives a result for each, or None to leave a series to the solver.
    """
    module, found = analyses.part(analysis, "numeric"), []
    solve, at_once = getattr(module, analysis), getattr(module, "at_once", None)
    for _, group in groupby(tasks, _shared):
        alike: list[Any] = list(group)
        results = [None] * len(alike)
        if at_once and len(alike) > 1 and isinstance(first := alike[0].arguments, dict):
            options = {name: value for name, value in first.items() if name != "y"}
            results = at_once([task.arguments["y"] for task in alike], options)
        for task, result in zip(alike, results, strict=True):
            found.append(outcome(task, solve if result is None else partial(_known, result)))
    return found


def _shared(task: Task) -> object:
    given = task.arguments
    return isinstance(given, dict) and [(k, id(v)) for k, v in given.items() if k != "y"]


def _known(result: object, /, **arguments: object) -> object:
    return result
