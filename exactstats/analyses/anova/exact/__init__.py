"""The analysis of variance, with every figure proved."""

from dataclasses import replace

from flint import fmpq

from exactstats.analyses import advice
from exactstats.analyses import anova as front
from exactstats.analyses.anova import Plan
from exactstats.analyses.anova.exact.contrasts import contrasts
from exactstats.analyses.anova.exact.factorial import Factorial, VarianceTable
from exactstats.analyses.anova.result import Anova, CountAnova
from exactstats.analyses.exact import ANY_LENGTH, afford_figures, proved
from exactstats.analyses.inputs.exact import rationals
from exactstats.analyses.residuals import residuals_of
from exactstats.errors import PrecisionError
from exactstats.proved.figures import Figure, Rounder
from exactstats.proved.quantity import ONE

MAX_COLUMNS, MAX_CELLS = 500, 20_000_000
MAX_COUNT_COLUMNS, MAX_COUNT_ROWS = 150, 20_000


@proved(front.plan, ANY_LENGTH)
def anova(plan: Plan[fmpq], rounded: Rounder) -> Anova[Figure] | CountAnova[Figure]:
    """Every figure is proved, to `digits` significant digits.

    >>> result = anova([1, 2, 4, 6, 7, 8], ["u", "u", "v", "v", "w", "w"])
    >>> print(result.terms[0].f.rational, result.residual.sum_of_squares)
    109/6 3
    """
    _afford(plan)
    if plan.counts is not None:
        from exactstats.analyses.anova.exact.counts import count_anova

        return count_anova(plan, plan.counts, rounded)
    afford_figures(3 * len(plan.y) * plan.residuals, rounded)
    design, values = plan.design, rationals(plan.y, "y")
    model = Factorial(design, [ONE] * len(values))
    table = VarianceTable(model, values)
    result = replace(
        table.result(rounded),
        contrasts=contrasts(plan, model, table, rounded),
        notes=design.notes(),
    )
    if not plan.residuals:
        return result
    fitted = model.fitted(table.coefficients)
    left = (y - fitted[cell] for y, cell in zip(values, design.cell_of, strict=True))
    return replace(result, residuals=residuals_of(values, left, rounded))


def _afford(plan: Plan[fmpq]) -> None:
    levels, cells, rows = len(plan.design.levels), len(plan.design.cells), len(plan.y)
    if plan.counts is not None and (rows > MAX_COUNT_ROWS or levels > MAX_COUNT_COLUMNS):
        raise PrecisionError(
            f"{rows:,} rows with {levels:,} levels are past the {plan.counts.family} family's "
            f"limit of {MAX_COUNT_ROWS:,} rows and {MAX_COUNT_COLUMNS} levels; {advice.FLOAT64}"
        )
    if levels > MAX_COLUMNS or levels * cells > MAX_CELLS:
        raise PrecisionError(
            f"{levels:,} levels in {cells:,} cells are past the limit of {MAX_COLUMNS} levels, or "
            f"{MAX_CELLS:,} levels times cells; {advice.FLOAT64}"
        )
