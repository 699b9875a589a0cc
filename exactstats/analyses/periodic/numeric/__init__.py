"""Periodic regression (Bliss 1958) in float64."""

import math
from fractions import Fraction

import numpy as np

from exactstats.analyses import advice
from exactstats.analyses import periodic as front
from exactstats.analyses.front import Layer
from exactstats.analyses.inputs.numeric import (
    Floats,
    floats,
    offset_floats,
    parse_exactly,
)
from exactstats.analyses.numeric import in_float64
from exactstats.analyses.periodic import MOST_LENGTH, Plan
from exactstats.analyses.periodic.alternation import holder, signs, with_rows
from exactstats.analyses.periodic.design import (
    MOST_HARMONICS,
    Design,
)
from exactstats.analyses.periodic.model import assembled, curve_residuals, further_regions
from exactstats.analyses.periodic.numeric.balanced import balanced_fit
from exactstats.analyses.periodic.numeric.curves import Describer
from exactstats.analyses.periodic.numeric.fitted import Fitted, Squares, scale_of, squared
from exactstats.analyses.periodic.numeric.general import general_fit
from exactstats.analyses.periodic.numeric.normality import normality_of
from exactstats.analyses.periodic.numeric.seasons import forecasts, month_curve, variances_by_time
from exactstats.analyses.periodic.numeric.serial import serial_correlations
from exactstats.analyses.periodic.numeric.treatments import treatments_of
from exactstats.analyses.periodic.numeric.waves import Series, denoised, wave_columns
from exactstats.analyses.periodic.result import Periodic
from exactstats.errors import DomainError

MAX_WORK = 2_000_000_000
_WIDEST = 1e70  # So that a product of two sums of squares is a double.


def _afford(length: int) -> None:
    if length > MOST_LENGTH:
        raise DomainError(
            f"{length:,} values are past the limit of {MOST_LENGTH:,}; {advice.FEWER_ROWS}"
        )


@in_float64(front.plan, Layer(parse_exactly, _afford))
def periodic(plan: Plan[Fraction]) -> Periodic[float]:
    """This is the float64 layer, which proves nothing.

    >>> result = periodic([7, 7, 10, 13, 13, 10], time=range(0, 24, 4), period=24)
    >>> round(result.curve.maximum.time, 12), result.row("residual").sum_of_squares
    (14.0, 0.0)
    """
    design, kept, shifts, transform = plan.design, plan.kept, plan.covariate, plan.transform
    schedule, level, wanted, chances = (
        design.schedule,
        plan.confidence,
        plan.predict,
        plan.quantiles,
    )
    design.afford(MAX_WORK, DomainError, advice.FEWER_ROWS)
    _check_times(design)
    known = None if plan.variance is None else float(plan.variance)
    whole = floats(plan.y, "y", plan.domain)[kept]
    if known is None and transform == "sqrt" and (whole == np.floor(whole)).all():
        known = 0.25
    offset, values = _transformed(*offset_floats([plan.y[i] for i in kept], "y"), transform)
    x = centre = None
    if shifts is not None:
        floats(shifts, "covariate")
        base, x = offset_floats([shifts[i] for i in kept], "covariate")
        x = _moderate(x, "the covariate")
        centre, x = float(base) + x.mean(), x - x.mean()
    describe = Describer(schedule.cycle, float(level), float(1 - level), offset)
    waves = wave_columns(schedule.turns, design.harmonics)
    fit = fit_of(design, _moderate(values, "y"), x, waves)
    further = (
        Describer(schedule.cycle, float(c), float(1 - c), offset) for c in plan.further_levels
    )
    left = curve_residuals(design, fit, waves, describe, kept, plan.treatments is not None)
    parts = {
        "regions": further_regions(fit, further),
        "treatments": plan.treatments and treatments_of(design, plan.treatments, fit, describe),
        "residuals": tuple(left) if plan.residuals else (),
        "month_lengths": month_curve(design, fit, describe) if plan.month_lengths else None,
        "variances": variances_by_time(design, waves, fit, describe) if plan.variances else None,
        "normality": normality_of(design, waves, fit, describe) if plan.normality else None,
        "serial": serial_correlations(design, fit) if plan.serial else None,
        "predictions": wanted
        and forecasts(design, waves, fit, describe, wanted, chances, transform),
    }
    return assembled(
        design,
        with_last_harmonic(design, fit) if plan.last_harmonic else fit,
        describe,
        length=len(plan.y),
        transform=transform,
        variance=known,
        centre=centre,
        **parts,
    )


def fit_of(
    design: Design, y: Floats, x: Floats | None = None, waves: Floats | None = None
) -> Fitted:
    if waves is None:
        waves = wave_columns(design.schedule.turns, design.harmonics)
    return (balanced_fit if design.balanced else general_fit)(design, waves, y, x)


def _transformed(base: Fraction, rises: Floats, transform: str | None) -> tuple[float, Floats]:
    """The transform of the least value, and how far each other is above it, without cancelling."""
    least = float(base)
    if transform is None:
        return least, rises
    if transform == "sqrt":
        root = math.sqrt(least)
        return root, rises / (np.sqrt(least + rises) + root) if least else np.sqrt(rises)
    unit = 1 if transform == "log" else math.log(10)
    near = np.log1p(np.minimum(rises, least) / least)
    far = np.log(least + rises) - math.log(least)
    return math.log(least) / unit, np.where(rises < least, near, far) / unit


def _moderate(values: Floats, name: str) -> Floats:
    size = np.abs(values).max()
    if size and not 1 / _WIDEST < size < _WIDEST:
        raise DomainError(
            f"the spread of {name} is outside 1e-70 to 1e70, the limits for float64; rescale it"
        )
    return values


def _check_times(design: Design) -> None:
    cycle = design.schedule.cycle
    sizes = [cycle.period, cycle.start, cycle.origin, *design.positions]
    sizes += [place.position for place in design.places]
    if any(size and not 1e-30 < abs(size) < 1e30 for size in sizes):
        raise DomainError(
            "a time or position is outside 1e-30 to 1e30, the limits for float64; "
            f"change the unit, or {advice.EXACT}"
        )


def with_last_harmonic(design: Design, fit: Fitted) -> Fitted:
    wave, residuals, scale = np.array(signs(design)), fit.residuals(), scale_of(fit)
    slots, k = np.array(design.schedule.slots), len(design.schedule.turns)
    size = float(denoised(np.mean(wave * fit.values, keepdims=True), scale)[0])
    left = residuals
    if holder(fit) == "scatter":
        left = (np.bincount(slots, residuals) / np.bincount(slots))[slots]
    term = Squares(1, len(wave) * size * size)
    parts = {holder(fit): (term, squared(left - size * wave, scale))}
    if design.balanced:
        grid = ((residuals - left) * wave)[np.array(design.schedule.groups)]
        own = np.broadcast_to(grid.mean(axis=1, keepdims=True), grid.shape)
        parts["residual"] = Squares(len(grid) - 1, squared(own, scale)), squared(grid - own, scale)
    fit = with_rows(fit, size, parts, 1.0)
    if k > 2 * MOST_HARMONICS:
        return fit
    coefficients = np.zeros(k)
    coefficients[: 2 * design.harmonics] = fit.series.coefficients
    coefficients[-2:] = size * wave_columns([design.schedule.turns[0] * k / 2], 1)[0]
    return fit._replace(with_last=Series(fit.series.mean, coefficients))
