"""A Fourier series fitted together with its periods, with every figure proved."""

from dataclasses import dataclass, replace

import numpy as np
from flint import fmpq

from exactstats.analyses import harmonic_fit as front
from exactstats.analyses.exact import afford_figures, proved
from exactstats.analyses.front import Layer
from exactstats.analyses.harmonic_fit import Plan, Terms, parameters
from exactstats.analyses.harmonic_fit.exact.minimum import Minimum
from exactstats.analyses.harmonic_fit.numeric.ladder import climb
from exactstats.analyses.harmonic_fit.numeric.waves import Waves
from exactstats.analyses.harmonic_fit.result import HarmonicFit, HarmonicTest
from exactstats.analyses.inputs.exact import rational
from exactstats.analyses.inputs.exact.timed import Record, afford_points
from exactstats.analyses.inputs.numeric.timed import standardised
from exactstats.analyses.linear.exact import probability, ratio
from exactstats.analyses.residuals import residuals_of
from exactstats.proved.figures import Figure, Rounder
from exactstats.proved.reals import known_sign, scalar, sign


@proved(front.plan, Layer(rational, afford_points))
@np.errstate(all="ignore")  # Float64 only proposes, and draws.
def harmonic_fit(plan: Plan[fmpq], rounded: Rounder) -> HarmonicFit[Figure]:
    """Every figure is proved, to `digits` significant digits.

    The periods are proved to be at a strict local minimum of the residual sum.

    >>> fit = harmonic_fit(range(0, 24, 4), [7, 7, 10, 13, 13, 10], 22)
    >>> print(fit.period, fit.constant, fit.components[0].waves[0].semi_amplitude, fit.residual_sum)
    24 10 3.4641016 0
    """
    data, record, sample = plan.data, Record.of(plan.data), standardised(plan.data)
    afford_figures(3 * len(record.y) * plan.residuals, rounded)
    judge = _Judge(record, plan.periods, plan.model.free, plan.level, rounded)
    fit, tests, notes = climb(sample, plan.model, judge)
    result = fit.described(data, sample.points())
    matrix = fit.covariances() if plan.covariances else None
    left = residuals_of(record.y, fit.residuals(), rounded) if plan.residuals else ()
    return replace(result, covariances=matrix, tests=tests, notes=notes, residuals=left)


@dataclass(frozen=True)
class _Judge:
    record: Record
    periods: list[fmpq]
    free: int
    level: fmpq
    show: Rounder

    def fit(self, terms: Terms, minimum: Waves | None) -> Minimum:
        starts = minimum.cycles[: self.free].tolist() if minimum else []
        return Minimum(self.record, terms, starts, self.periods[len(starts) :], self.show)

    def is_exact(self, fit: Minimum) -> bool | None:
        found = known_sign(fit.residual_sum)
        return None if found is None else found == 0

    def test(self, fit: Minimum, before: Minimum | None) -> HarmonicTest[Figure]:
        df, f, p = len(self.record.y) - parameters(fit.terms, self.free), None, None
        if before:
            f = ratio((before.residual_sum - fit.residual_sum) / 2, fit.residual_sum / df)
            p = None if f is None else probability("f", (2, df), f)
        assert not isinstance(p, float)
        return HarmonicTest(
            harmonics=tuple(map(len, fit.terms)),
            periods=tuple(map(self.show, fit.periods)),
            minimum=fit.free == self.free,
            residual_sum=self.show(fit.residual_sum),
            df=df,
            f=self.show(f),
            p_value=None if p is None else self.show.probability(p),
            kept=p is None or sign(scalar(p) - self.level) < 0,
        )
