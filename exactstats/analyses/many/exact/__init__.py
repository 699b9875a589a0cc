"""Many series, with every value proved that the analysis of one proves."""

import pickle
from functools import partial
from typing import Any

from exactstats import analyses
from exactstats.analyses import many as front
from exactstats.analyses.exact import ANY_LENGTH, proved
from exactstats.analyses.many import Plan, Task
from exactstats.analyses.many.exact.q_values import bracket, q_values
from exactstats.analyses.many.result import ManySeries
from exactstats.analyses.many.running import Explain, Outcome, gathered, outcome
from exactstats.proved.figures import Figure, Rounder


@proved(front.plan, ANY_LENGTH)
def many(plan: Plan, rounded: Rounder) -> ManySeries[Figure]:
    """The q-values are proved too, to `digits` significant digits, unless their p-values are not.

    >>> genes = {"a": [7, 7, 10, 13, 14, 10], "b": [3, 1, 4, 1, 5, 9]}
    >>> print(*(row.values["q_value"] for row in many("gtest", genes, digits=4).series))
    0.03125 1
    """
    return solved(plan, rounded)


def solved(plan: Plan, rounded: Rounder, explain: Explain | None = None) -> ManySeries[Figure]:
    def adjust(tests: list[Any]) -> list[Any]:
        if isinstance(tests[0], float):  # As from permutations, which are run in float64.
            from exactstats.analyses.many import numeric

            return numeric.q_values(tests)
        return q_values(tests, rounded)

    return gathered(plan, partial(_work, rounded.rounding.digits), adjust, explain)


def _work(digits: int, analysis: str, tasks: list[Task]) -> list[Outcome]:
    solve = partial(getattr(analyses.part(analysis, "exact"), analysis), digits=digits)

    def test(p_value: Any) -> Any:
        return p_value if isinstance(p_value, float) else bracket(p_value, digits)

    # A stored value lets go of the work behind it, and is the same as one from a worker.
    return [pickle.loads(pickle.dumps(outcome(task, solve, test))) for task in tasks]
