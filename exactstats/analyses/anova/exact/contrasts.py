"""Differences between the levels of a term, with every figure proved."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import combinations

from flint import fmpq

from exactstats.analyses.anova import Plan
from exactstats.analyses.anova.contrasts import Comparisons
from exactstats.analyses.anova.design import RESIDUAL
from exactstats.analyses.anova.exact.factorial import Factorial, VarianceTable
from exactstats.analyses.anova.result import Contrast
from exactstats.analyses.linear.exact import critical, finite, probability, ratio
from exactstats.proved.elementary import sqrt
from exactstats.proved.figures import Figure, Rounder
from exactstats.proved.quantity import ONE, ZERO, Value
from exactstats.proved.reals import Real, Scalar, dot, known_sign, total


def contrasts(
    plan: Plan[fmpq], model: Factorial, table: VarianceTable, rounded: Rounder
) -> tuple[Contrast[Figure], ...]:
    return tuple(
        row for family in plan.contrasts for row in _family(family, plan, model, table, rounded)
    )


class _Differences:
    """The variance of a difference is split as a sum of squares is, between the strata."""

    def __init__(self, family: Comparisons, model: Factorial) -> None:
        design, self.rows = model.design, list(map(model.marginal, family.columns))
        self._misses = model.core.misses(self.rows)
        ends = {error: design.ends[error + 1] for error in design.errors} | {RESIDUAL: design.size}
        self._within = {e: model.core.covariances(self.rows, end) for e, end in ends.items()}

    def parts(self, i: int, j: int) -> dict[int, fmpq] | None:
        """The multiplier of each error's mean square. None if the difference is undetermined."""
        if self._misses[i] != self._misses[j]:
            return None
        before, found = ZERO, {}
        for error, matrix in self._within.items():
            after = matrix[i][i] - 2 * matrix[i][j] + matrix[j][j]
            if after != before:
                found[error], before = after - before, after
        return found

    def alike(self) -> bool:
        first, pairs = self.parts(0, 1), combinations(range(len(self.rows)), 2)
        return len(first or ()) == 1 and all(self.parts(*pair) == first for pair in pairs)


def _family(
    family: Comparisons, plan: Plan[fmpq], model: Factorial, table: VarianceTable, rounded: Rounder
) -> Iterator[Contrast[Figure]]:
    differences = _Differences(family, model)
    adjustment = family.adjustment(family.adjust != "none" and differences.alike())
    law = _Law(adjustment, len(family.columns), len(family.pairs), plan.confidence)
    means = [dot(row, table.coefficients) for row in differences.rows]
    for i, j in family.pairs:
        row = Contrast(
            **family.names((i, j)), adjustment=adjustment, confidence=rounded(plan.confidence)
        )
        if not (parts := differences.parts(i, j)):
            yield row
            continue
        difference, errors = means[i] - means[j], list(map(table.error, parts))
        name = family.errors(list(parts), plan.counts is not None)
        row = replace(row, difference=rounded(difference), error=name)
        if not all(error.df for error in errors):
            yield row
            continue
        shares = [e.sum / e.df * part for e, part in zip(errors, parts.values(), strict=True)]
        variance, df = total(shares), fmpq(errors[0].df)
        if len(errors) > 1 and variance != 0:
            combined = variance**2 / total(s**2 / e.df for s, e in zip(shares, errors, strict=True))
            assert isinstance(combined, fmpq)
            df = combined
        standard = sqrt(variance)
        reach, square = standard * law.multiplier(df), ratio(difference * difference, variance)
        yield replace(
            row,
            standard_error=rounded(standard),
            lower=rounded(difference - reach),
            upper=rounded(difference + reach),
            t=rounded(ratio(difference, standard)),
            df=rounded(df),
            p_value=None if square is None else rounded.probability(law.tail(square, df)),
        )


class _Law:
    """The distribution of the largest |t| in a family of comparisons, or a bound on it."""

    def __init__(self, adjustment: str, levels: int, pairs: int, confidence: fmpq) -> None:
        self._kind = "none" if pairs == 1 else adjustment.removesuffix("-kramer")
        self._levels, self._confidence = levels, confidence
        self._copies = pairs if adjustment == "bonferroni" else 1
        self.multiplier = cache(self._multiplier)

    def _multiplier(self, df: fmpq) -> Scalar:
        if self._kind == "tukey":
            return critical("studentized_range", [self._levels, df], self._confidence) / sqrt(2)
        if self._kind == "dunnett":
            return critical("dunnett", [self._levels - 1, df], self._confidence)
        return critical("t", [df], 1 - (1 - self._confidence) / (2 * self._copies))

    def tail(self, square: Scalar | float, df: fmpq) -> Value:
        """The p-value of a t that has this square."""
        if isinstance(square, float):
            return ZERO
        if known_sign(square) == 0:
            return ONE
        if self._kind == "tukey":
            return probability("studentized_range", [self._levels, df], sqrt(2 * square))
        if self._kind == "dunnett":
            return probability("dunnett", [self._levels - 1, df], sqrt(square))
        single = probability("f", [1, df], square)
        if self._copies == 1:
            return single
        bound = finite(single) * self._copies
        side = known_sign(bound - 1)
        if side is None:
            return Real(lambda x: x.min(1), (bound,))
        return bound if side < 0 else ONE
