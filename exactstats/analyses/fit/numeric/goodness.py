"""Pearson's test of a fit. What is within rounding of a tie is taken for one."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from exactstats import numeric
from exactstats.analyses.fit import Plan
from exactstats.analyses.fit.cells import degrees_of_freedom, equal_cells, pooled_cells
from exactstats.analyses.fit.numeric.sample import Sample
from exactstats.analyses.fit.result import FitCell, GoodnessOfFit
from exactstats.analyses.inputs.numeric import Floats

SLACK = 2.0**-44


def continuous_test(
    plan: Plan[Fraction], sample: Sample, below: Any, quantile: Callable[[Fraction], Any]
) -> GoodnessOfFit[Any]:
    """`below` is the fitted cdf at each distinct value."""
    cells, rule = equal_cells(plan, sample.n)
    df = degrees_of_freedom(cells, plan.family.parameters)
    steps = [Fraction(cell, cells) for cell in range(1, cells)]
    places = np.searchsorted(np.array(steps, dtype=np.float64) + SLACK, below)
    expected = np.full(cells, sample.n / cells)
    return _pearson(sample, places, list(map(quantile, steps)), expected, df, rule)


def discrete_test(
    plan: Plan[Fraction], sample: Sample, survival: Callable[[int], Any], parameters: int
) -> GoodnessOfFit[Any]:
    @cache
    def beyond(count: int | None) -> float:
        return 0.0 if count is None else sample.n * float(survival(count))

    ends, rule = pooled_cells(
        plan, lambda a, b, least: beyond(a) - beyond(b) >= least - SLACK * sample.n
    )
    df = degrees_of_freedom(len(ends) + 1, parameters)
    expected = -np.diff([beyond(end) for end in (-1, *ends, None)])
    return _pearson(sample, np.searchsorted(ends, sample.values), ends, expected, df, rule)


def _pearson(
    sample: Sample, places: Any, ends: Sequence[Any], expected: Floats, df: int, rule: str
) -> GoodnessOfFit[Any]:
    observed = np.bincount(places, sample.counts, len(expected))
    statistic = np.sum((observed - expected) ** 2 / expected)
    rows = zip([*ends, None], observed, expected, strict=True)
    return GoodnessOfFit(
        statistic=statistic,
        df=df,
        p_value=numeric.chi2.sf(statistic, df),
        pooling=rule,
        cells=tuple(FitCell(up_to=end, observed=int(o), expected=e) for end, o, e in rows),
    )
