"""The analysis of variance in float64."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from exactstats.analyses import anova as front
from exactstats.analyses.anova import Plan
from exactstats.analyses.anova.numeric.contrasts import contrasts
from exactstats.analyses.anova.numeric.counts import count_anova
from exactstats.analyses.anova.numeric.factorial import Factorial, VarianceTable
from exactstats.analyses.anova.result import Anova, CountAnova
from exactstats.analyses.inputs.numeric import offset_floats
from exactstats.analyses.numeric import AS_WRITTEN, in_float64
from exactstats.analyses.residuals import residuals_of


@in_float64(front.plan, AS_WRITTEN)
def anova(plan: Plan[Fraction]) -> Anova[float] | CountAnova[float]:
    """This is the float64 layer, which proves nothing.

    >>> round(anova([1, 2, 4, 6, 7, 8], ["u", "u", "v", "v", "w", "w"]).terms[0].f, 6)
    18.166667
    """
    if plan.counts is not None:
        return count_anova(plan, plan.counts)
    origin, distances = offset_floats(plan.y, "y")
    model = Factorial(plan.design, np.ones(len(distances)))
    table = VarianceTable(model, distances, float(origin))
    return replace(
        table.result(),
        contrasts=contrasts(plan, model, table),
        notes=plan.design.notes(),
        residuals=residuals_of(distances, table.residuals, float, float(origin))
        if plan.residuals
        else (),
    )
