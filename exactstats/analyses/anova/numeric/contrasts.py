"""Differences between the levels of a term, in float64."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np

from exactstats import numeric
from exactstats.analyses.anova import Plan
from exactstats.analyses.anova.contrasts import Comparisons
from exactstats.analyses.anova.design import RESIDUAL
from exactstats.analyses.anova.numeric.factorial import Factorial, VarianceTable
from exactstats.analyses.anova.result import Contrast
from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.linear.numeric import NOISE, length, ratio

_SAME = 1e-9


def contrasts(
    plan: Plan[Fraction], model: Factorial, table: VarianceTable
) -> tuple[Contrast[float], ...]:
    return tuple(row for family in plan.contrasts for row in _family(family, plan, model, table))


def _family(
    family: Comparisons, plan: Plan[Fraction], model: Factorial, table: VarianceTable
) -> Iterator[Contrast[float]]:
    design, core, rows = model.design, model.core, model.marginals(family.columns)
    white, strata = core.whitened(rows), [*design.errors, RESIDUAL]
    cuts = np.searchsorted(core.kept, [design.ends[error + 1] for error in design.errors])

    def spreads(i: int, j: int) -> dict[int, float]:
        """What multiplies each error's standard deviation. Nothing, if it is undetermined."""
        if not core.estimable(rows[i] - rows[j]):
            return {}
        sizes = list(map(length, np.split(white[i] - white[j], cuts)))
        return {e: size for e, size in zip(strata, sizes, strict=True) if size > _SAME * max(sizes)}

    found = [spreads(*pair) for pair in family.pairs]
    one_error = len({tuple(each) for each in found}) == len(found[0]) == 1
    adjustment = family.adjustment(family.adjust != "none" and one_error and _equidistant(white))
    law = _Law(adjustment, len(rows), len(found), float(1 - plan.confidence))
    noise = NOISE * float(np.abs(table.coefficients).max())
    for (i, j), parts in zip(family.pairs, found, strict=True):
        row = Contrast(
            **family.names((i, j)), adjustment=adjustment, confidence=float(plan.confidence)
        )
        if not parts:
            yield row
            continue
        difference = float((rows[i] - rows[j]) @ table.coefficients)
        difference, errors = (
            difference * (abs(difference) > noise) + 0.0,
            list(map(table.error, parts)),
        )
        name = family.errors(list(parts), plan.counts is not None)
        row = replace(row, difference=difference, error=name)
        if not all(error.df for error in errors):
            yield row
            continue
        shares = [(e.sd or 0) * part for e, part in zip(errors, parts.values(), strict=True)]
        standard, df = math.hypot(*shares), float(errors[0].df)
        if len(errors) > 1 and standard:
            df = 1 / sum((s / standard) ** 4 / e.df for s, e in zip(shares, errors, strict=True))
        # Degrees of freedom that differ only by rounding share one critical value.
        reach, t = standard * law.multiplier(float(f"{df:.13g}")), ratio(difference, standard)
        yield replace(
            row,
            standard_error=standard,
            lower=difference - reach,
            upper=difference + reach,
            t=t,
            df=df,
            p_value=None if t is None else law.tail(abs(t), df),
        )


def _equidistant(points: Floats) -> bool:
    products = (points - points[0])[1:] @ (points - points[0])[1:].T
    wanted = products[0, 0] * (1 + np.eye(len(products))) / 2
    return bool(np.abs(products - wanted).max() <= _SAME * products[0, 0])


class _Law:
    """The distribution of the largest |t| in a family of comparisons, or a bound on it."""

    def __init__(self, adjustment: str, levels: int, pairs: int, risk: float) -> None:
        self._kind = "none" if pairs == 1 else adjustment.removesuffix("-kramer")
        self._levels, self._risk = levels, risk
        self._tails = 2 * pairs if adjustment == "bonferroni" else 2
        self.multiplier = cache(self._multiplier)

    def _multiplier(self, df: float) -> float:
        if self._kind == "tukey":
            return float(numeric.studentized_range.isf(self._risk, self._levels, df)) / math.sqrt(2)
        if self._kind == "dunnett":
            return float(numeric.dunnett.isf(self._risk, self._levels - 1, df))
        return float(numeric.t.isf(self._risk / self._tails, df))

    def tail(self, t: float, df: float) -> float:
        if self._kind == "tukey":
            return float(numeric.studentized_range.sf(t * math.sqrt(2), self._levels, df))
        if self._kind == "dunnett":
            return float(numeric.dunnett.sf(t, self._levels - 1, df))
        return min(1.0, self._tails * float(numeric.t.sf(t, df)))
