"""Pearson's test of a fit. Every decision on a cell is proved."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise

from flint import fmpq

from exactstats.analyses.fit import Plan
from exactstats.analyses.fit.cells import degrees_of_freedom, equal_cells, pooled_cells
from exactstats.analyses.fit.exact.sample import Sample
from exactstats.analyses.fit.result import FitCell, GoodnessOfFit
from exactstats.analyses.linear.exact import probability
from exactstats.proved.quantity import ONE, ZERO, Value
from exactstats.proved.reals import Scalar, sign, total


def continuous_test(
    plan: Plan[fmpq], sample: Sample, quantile: Callable[[fmpq], Scalar]
) -> GoodnessOfFit[Value]:
    cells, rule = equal_cells(plan, sample.n)
    df = degrees_of_freedom(cells, plan.family.parameters)
    ends = [quantile(fmpq(cell, cells)) for cell in range(1, cells)]
    return _pearson(sample, ends, [fmpq(sample.n, cells)] * cells, df, rule)


def discrete_test(
    plan: Plan[fmpq], sample: Sample, survival: Callable[[int], Scalar], parameters: int
) -> GoodnessOfFit[Value]:
    def expected(start: int, end: int | None) -> Scalar:
        return sample.n * (
            (ONE if start < 0 else survival(start)) - (ZERO if end is None else survival(end))
        )

    ends, rule = pooled_cells(plan, lambda a, b, least: sign(expected(a, b) - least) >= 0)
    df = degrees_of_freedom(len(ends) + 1, parameters)
    return _pearson(sample, ends, list(map(expected, [-1, *ends], [*ends, None])), df, rule)


def _pearson(
    sample: Sample, ends: Sequence[Scalar | int], expected: Sequence[Scalar], df: int, rule: str
) -> GoodnessOfFit[Value]:
    def place(end: Scalar | int) -> int:
        return bisect_left(sample.values, True, key=lambda x: sign(x - end) > 0)

    running = [0, *accumulate(sample.counts)]
    observed = [b - a for a, b in pairwise([0, *(running[place(end)] for end in ends), sample.n])]
    statistic = total((e - o) ** 2 / e for o, e in zip(observed, expected, strict=True))
    return GoodnessOfFit(
        statistic=statistic,
        df=df,
        p_value=probability("chi2", [df], statistic),
        pooling=rule,
        cells=tuple(
            FitCell(up_to=end, observed=o, expected=e)
            for end, o, e in zip([*ends, None], observed, expected, strict=True)
        ),
    )
