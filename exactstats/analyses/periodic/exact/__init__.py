"""Periodic regression (Bliss 1958), with every figure proved."""

from collections.abc import Sequence

from flint import fmpq

from exactstats.analyses import advice
from exactstats.analyses import periodic as front
from exactstats.analyses.exact import afford_figures, afford_rows, proved
from exactstats.analyses.front import Layer
from exactstats.analyses.inputs.exact import rational, rationals
from exactstats.analyses.periodic import Plan
from exactstats.analyses.periodic.alternation import holder, signs, with_rows
from exactstats.analyses.periodic.design import (
    MOST_HARMONICS,
    Design,
)
from exactstats.analyses.periodic.exact.curves import Describer
from exactstats.analyses.periodic.exact.cyclotomic import (
    cosine,
    inner,
    one_allowance,
    settled,
    sine,
    times,
)
from exactstats.analyses.periodic.exact.fitted import Fitted, Squares
from exactstats.analyses.periodic.exact.general import general_fit
from exactstats.analyses.periodic.exact.normality import normality_of
from exactstats.analyses.periodic.exact.regression import Columns
from exactstats.analyses.periodic.exact.seasons import forecasts, month_curve, variances_by_time
from exactstats.analyses.periodic.exact.serial import serial_correlations
from exactstats.analyses.periodic.exact.transforms import transformed
from exactstats.analyses.periodic.exact.treatments import treatments_of
from exactstats.analyses.periodic.exact.waves import Series, exactly, wave_columns
from exactstats.analyses.periodic.model import assembled, curve_residuals, further_regions
from exactstats.analyses.periodic.result import Periodic
from exactstats.errors import PrecisionError
from exactstats.proved.figures import Figure, Rounder
from exactstats.proved.quantity import ONE, ZERO
from exactstats.proved.reals import Scalar, total

MAX_LENGTH = 200_000
MAX_WORK = 10_000_000


@proved(front.plan, Layer(rational, afford_rows(MAX_LENGTH)))
@one_allowance()
def periodic(plan: Plan[fmpq], rounded: Rounder) -> Periodic[Figure]:
    """Every figure is proved, to `digits` significant digits.

    >>> result = periodic([7, 7, 10, 13, 13, 10], time=range(0, 24, 4), period=24)
    >>> curve, residual = result.curve, result.row("residual")
    >>> print(curve.mean, curve.waves[0].semi_amplitude, curve.maximum.time, residual.mean_square)
    10 3.4641016 14 0
    """
    design, kept, shifts, transform = plan.design, plan.kept, plan.covariate, plan.transform
    schedule, known, wanted, chances = design.schedule, plan.variance, plan.predict, plan.quantiles
    afford_figures(len(plan.y) * (1 + 3 * plan.residuals), rounded)
    design.afford(MAX_WORK, PrecisionError, advice.FLOAT64)
    describe = Describer(schedule.cycle, rounded, plan.confidence)
    numbers = _chosen(rationals(plan.y, "y", plan.domain), kept)
    if known is None and transform == "sqrt" and all(number.q == 1 for number in numbers):
        known = fmpq(1, 4)
    x = centre = None
    if shifts is not None:
        measured = _chosen(rationals(shifts, "covariate"), kept)
        centre = total(measured) / len(kept)
        x = [value - centre for value in measured]
    waves, values = wave_columns(schedule.turns, design.harmonics), transformed(numbers, transform)
    fitted = fit_of(design, values, x, waves)
    further = (Describer(schedule.cycle, rounded, level) for level in plan.further_levels)
    left = curve_residuals(design, fitted, waves, describe, kept, plan.treatments is not None)
    return assembled(
        design,
        with_last_harmonic(design, fitted) if plan.last_harmonic else fitted,
        describe,
        length=len(plan.y),
        transform=transform,
        variance=known,
        centre=centre,
        regions=further_regions(fitted, further),
        treatments=plan.treatments and treatments_of(design, plan.treatments, fitted, describe),
        residuals=tuple(left) if plan.residuals else (),
        month_lengths=month_curve(design, fitted, describe) if plan.month_lengths else None,
        variances=variances_by_time(design, waves, fitted, describe) if plan.variances else None,
        normality=normality_of(design, waves, fitted, describe) if plan.normality else None,
        serial=serial_correlations(design, fitted, describe) if plan.serial else None,
        predictions=wanted
        and forecasts(design, waves, fitted, describe, wanted, chances, transform),
    )


def fit_of(
    design: Design, y: Sequence[Scalar], x: Sequence[Scalar] | None = None, waves: Columns = ()
) -> Fitted:
    waves = waves or wave_columns(design.schedule.turns, design.harmonics)
    if design.balanced:  # Only this needs SymPy, which is slow to import.
        from exactstats.analyses.periodic.exact.balanced import balanced_fit

        return balanced_fit(design, waves, y, x)
    return general_fit(design, waves, y, x)


def _chosen(column: Sequence[fmpq], kept: Sequence[int]) -> list[fmpq]:
    return [column[index] for index in kept]


def with_last_harmonic(design: Design, fitted: Fitted) -> Fitted:
    groups, k, wave = design.schedule.groups, len(design.schedule.turns), signs(design)
    sums = [inner([fitted.values[i] for i in g], [wave[i] for i in g]) for g in groups]
    size = settled(total(sums) / len(wave))
    terms = {holder(fitted): Squares(1, len(wave) * times(size, size))}
    if design.balanced:
        gaps = [each / k - size for each in sums]
        terms["residual"] = Squares(len(groups) - 1, settled(k * inner(gaps, gaps)))

    def rest(row: Squares, term: Squares) -> Scalar:
        return settled(row.total - term.total) if row.df > term.df else ZERO

    parts = {source: (term, rest(fitted.table[source], term)) for source, term in terms.items()}
    fitted = with_rows(fitted, size, parts, ONE)
    if k > 2 * MOST_HARMONICS:
        return fitted
    # The wave is at its top at the first time, which need not be the origin.
    lag = exactly(design.schedule.turns[0]) * fmpq(k, 2)
    lower = [*fitted.series.coefficients, *[ZERO] * (k - 2 - 2 * design.harmonics)]
    series = Series(fitted.series.mean, [*lower, times(size, cosine(lag)), times(size, sine(lag))])
    return fitted._replace(with_last=series)
