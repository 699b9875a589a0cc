"""A fitted distribution of x, carried through a straight line, in either layer's numbers."""

from collections.abc import Callable
from typing import Any

from exactstats.analyses import fit
from exactstats.analyses.fit.model import Model, converted
from exactstats.analyses.fit.result import FittedPopulation
from exactstats.analyses.regress.result import CarriedDistribution, CarriedQuantile
from exactstats.errors import DomainError


def carried(
    plan: fit.Plan[Any],
    model: Model,
    law: FittedPopulation[Any] | None,
    line: tuple[Any, Any, int],
    with_scatter: Callable[[Any], Any],
    figure: Callable[[Any], Any],
) -> CarriedDistribution[Any]:
    """`line` is the intercept, the slope and its sign. `with_scatter` widens an SD."""
    if model.quantile is None or law is None:
        raise DomainError(f"the distribution of x cannot be fitted: {model.reason}")
    intercept, slope, side = line
    points = [(p, model.quantile(p if side >= 0 else 1 - p).estimate) for p in plan.quantiles]
    spread = None if law.standard_deviation is None else side * slope * law.standard_deviation
    found = CarriedDistribution(
        dist=plan.dist,
        method=plan.method,
        n=len(plan.values),
        quantiles=tuple(
            CarriedQuantile(probability=p, x=x, y=intercept + slope * x) for p, x in points
        ),
        mean=None if law.mean is None else intercept + slope * law.mean,
        standard_deviation=spread,
        total_sd=None if spread is None else with_scatter(spread),
    )
    result: CarriedDistribution[Any] = converted(found, lambda value, _: figure(value))
    return result
