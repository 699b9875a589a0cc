"""The probit assay in float64."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from exactstats.analyses import advice
from exactstats.analyses import probit as front
from exactstats.analyses.inputs import complete
from exactstats.analyses.inputs.columns import is_single
from exactstats.analyses.inputs.numeric import (
    Floats,
    finite,
    floats,
    offset_floats,
)
from exactstats.analyses.linear.numeric import LeastSquares
from exactstats.analyses.numeric import AS_WRITTEN, in_float64
from exactstats.analyses.periodic.numeric import fit_of
from exactstats.analyses.periodic.numeric.curves import Describer
from exactstats.analyses.probit import (
    RESPONSES,
    TRIALS,
    Assay,
    Group,
    Plan,
    arranged,
    has_slope,
    reduced_df,
    separation,
)
from exactstats.analyses.probit.cycle import cycle_design, cycle_rows
from exactstats.analyses.probit.numeric.lines import Lines, deviance_within_doses
from exactstats.analyses.probit.numeric.links import LINKS
from exactstats.analyses.probit.numeric.natural import NaturalLines
from exactstats.analyses.probit.numeric.steps import SteppedLines
from exactstats.analyses.probit.result import (
    Departure,
    DoseLine,
    ED50Curve,
    EffectiveDose,
    Lot,
    Potency,
    Probit,
    TotalChiSquared,
)
from exactstats.analyses.residuals import CountResidual
from exactstats.catalog import NONNEGATIVE, POSITIVE

Fit = Lines | SteppedLines | NaturalLines

MAX_GROUPS = 2_000
MAX_LOTS = 200_000


@in_float64(front.plan, AS_WRITTEN)
def probit(plan: Plan[Fraction]) -> Probit[float]:
    """This is the float64 layer, which proves nothing.

    >>> round(probit([1, 5, 7], dose=[1, 2, 4], trials=10).lines[0].ed50, 6)
    2.385148
    """
    level, period, steps = float(plan.confidence), plan.period, plan.steps
    guess, least = (None if x is None else float(x) for x in (plan.first_slope, plan.min_expected))
    trials, responses = plan.trials, floats(plan.y, "y", RESPONSES).tolist()
    if is_single(trials):
        trials = [finite(trials, "trials", TRIALS)] * len(responses)
    sizes = floats(trials, "trials", TRIALS).tolist()
    origin, x = _log_doses(complete(plan.dose, "dose"), plan.logged)
    assay, unit = arranged(responses, sizes, x, plan.group, plan.time)
    assay.check_size(MAX_GROUPS, MAX_LOTS, f"pool equal doses, or {advice.FEWER_ROWS}")
    seasons = None if period is None else _seasons(assay, period)
    fit: Fit | None = None
    link, standard = LINKS[plan.link], assay.standard(plan.standard)
    if plan.natural:
        assay.check_natural()
    if plan.natural and has_slope(assay.groups):
        natural = NaturalLines(assay.fitted, link, assay.controls, assay.all_controls)
        if natural.rate:
            fit = natural
            assay.include_controls()
    own = {
        g: Lines([g], link) for g in assay.groups if steps is None and not fit and has_slope([g])
    }
    slopes = {group: alone.slope for group, alone in own.items()}
    if has_slope(assay.groups) and steps is not None:
        assay.check_steps(steps, front.MOST_STEPS * MAX_LOTS, guess is not None)
        fit = SteppedLines(assay.fitted, link, steps, guess, seasons)
        turns = zip(assay.fitted, fit.turns().tolist(), strict=True)
        slopes = {group: fit.slope + turn for group, turn in turns if has_slope([group])}
    elif has_slope(assay.groups) and not fit:
        fit = Lines(assay.fitted, link)
    rate = fit.rate if isinstance(fit, NaturalLines) else 0.0 if fit and plan.natural else None
    result = Probit(
        confidence=level,
        link=plan.link,
        natural=rate,
        min_expected=least,
        steps=steps,
        separation=separation(assay.groups),
        lines=tuple(_alone(group, slopes.get(group)) for group in assay.groups),
        origin=assay.origin,
        unit=unit,
        notes=(*assay.notes(plan.natural), *[front.NO_NATURAL] * (rate == 0)),
        lots=_lots(assay, fit, origin),
        residuals=tuple(_residuals(assay, fit, rate)) if plan.residuals else (),
    )
    if fit is None:
        return result
    sparse = 0 if least is None else fit.sparse_lots(least)
    result = replace(result, sparse_lots=None if least is None else sparse)
    result = _tested(result, assay, fit, own)
    if plan.heterogeneity:
        assay.check_heterogeneity(sparse)
        result = replace(result, heterogeneity=fit.pearson() / (assay.df - sparse))
    result = _estimated(result, assay, fit, origin, plan, standard)
    if period is None or not fit.slope:
        return result
    result = _with_curve(result, assay, period, seasons)
    if not plan.anova or result.curve is None:
        return result
    design = cycle_design(assay.fitted, period)
    logs = np.array([line.log_ed50 for line in result.lines if line.log_ed50 is not None])
    variance = None if plan.heterogeneity else result.curve.mean_variance
    describe = Describer(design.schedule.cycle, level, 1 - level)
    return replace(result, anova=cycle_rows(fit_of(design, logs - logs[0]), variance, describe))


def _log_doses(dose: Sequence[Any], logged: bool) -> tuple[float, list[float | None]]:
    """Give an origin, and the log doses measured from it. A control has none."""
    if logged:
        origin, distances = offset_floats(dose, "dose")
        return float(origin), distances.tolist()
    doses = floats(dose, "dose", NONNEGATIVE)
    dosed = [bool(size) or not _is_zero(item) for item, size in zip(dose, doses, strict=True)]
    if not any(dosed):
        return 0.0, [None] * len(doses)
    # A control stands in as the first real dose, so that a fault keeps its position.
    filled = [
        item if real else dose[dosed.index(True)] for item, real in zip(dose, dosed, strict=True)
    ]
    doses = floats(filled, "dose", POSITIVE)
    lowest = float(doses.min())
    near = np.log1p(offset_floats(filled, "dose")[1] / lowest) / math.log(10)
    logs = np.where(near < 1, near, np.log10(doses) - math.log10(lowest)).tolist()
    return math.log10(lowest), [x if real else None for x, real in zip(logs, dosed, strict=True)]


def _is_zero(item: Any) -> bool:
    """Of a number whose double is 0, as is that of 1e-400."""
    return not re.match("[^eE/]*[1-9]", item) if isinstance(item, str) else not item


def _seasons(assay: Assay, period: Fraction) -> Floats | None:
    """The terms of a sine curve at each fitted group's time, if those times determine one."""
    if not assay.spans_cycle(period):
        return None
    degrees = 360 * np.array([float((g.time or 0) % period / period) for g in assay.fitted])
    return np.column_stack([np.ones(len(degrees)), special.cosdg(degrees), special.sindg(degrees)])


def _alone(group: Group, own_slope: float | None) -> DoseLine[float]:
    return DoseLine(
        group=group.label,
        time=None if group.time is None else float(group.time),
        separation=separation([group]),
        own_slope=own_slope,
    )


def _lots(assay: Assay, fit: Fit | None, origin: float) -> tuple[Lot[float], ...]:
    chances = iter(fit.chances[0].tolist() if fit else ())
    return tuple(
        Lot(
            line=line,
            log_dose=origin + x,
            trials=trials,
            responses=responses,
            expected=trials * next(chances) if fit and group.mixed else None,
        )
        for line, group in enumerate(assay.groups)
        for x, responses, trials in group.lots
    )


def _residuals(assay: Assay, fit: Fit | None, rate: float | None) -> Iterator[CountResidual[float]]:
    chances = iter(np.transpose(fit.chances).tolist() if fit else ())
    by_lot = {group: [next(chances) for _ in group.lots] for group in assay.fitted if fit}
    for index, ((dose, r, n), place) in enumerate(zip(assay.rows, assay.placed(), strict=True)):
        fitted = residual = pearson = pair = None
        if place and fit:
            pair = by_lot[place[0]][place[1]]
        elif dose is None and rate is not None:
            pair = [rate, 1 - rate]
        if pair:
            p, q = pair
            fitted, residual = n * p, r * q - (n - r) * p
            pearson = residual / math.sqrt(n * p * q) if p * q else None
        yield CountResidual(
            index=index, observed=float(r), fitted=fitted, residual=residual, pearson=pearson
        )


def _tested(
    result: Probit[float], assay: Assay, fit: Fit, own: dict[Group, Lines]
) -> Probit[float]:
    sparse = result.sparse_lots or 0
    whole = _departure(assay.df, fit.pearson(), fit.deviance(), sparse)
    if assay.parallelism_df < 1:
        return replace(result, fit=whole)
    slopes, curvature = fit.split()
    left = between = None
    if whole.deviance is not None and not isinstance(fit, NaturalLines):
        left = sum(
            own[g].deviance() if g in own else deviance_within_doses(g) for g in assay.fitted
        )
        between = whole.deviance - left
    return replace(
        result,
        fit=whole,
        parallelism=_departure(assay.parallelism_df, slopes, between),
        linearity=_departure(assay.df - assay.parallelism_df, curvature, left, sparse),
    )


def _departure(
    df: int, pearson: float, deviance: float | None, sparse: int = 0
) -> Departure[float]:
    pearson = max(pearson, 0.0) if df else 0.0
    deviance = deviance and (max(deviance, 0.0) if df else 0.0)
    df = reduced_df(df, sparse)
    return Departure(
        df=df,
        chi_squared=pearson,
        p_value=_p_value(pearson, df),
        deviance=deviance,
        deviance_p_value=_p_value(deviance, df),
    )


def _p_value(statistic: float | None, df: int) -> float | None:
    return float(special.chdtrc(df, statistic)) if df and statistic is not None else None


class _Precision(NamedTuple):
    slope: float
    slope_error: float
    multiplier: float

    @property
    def g(self) -> float:
        return float((self.multiplier * self.slope_error / self.slope) ** 2)

    def crossing(self, centre: Floats, rise: Floats, error: Floats) -> dict[str, Floats]:
        """Where lines have risen by so much from their centres, at which they have this error."""
        shift, g = rise / self.slope, self.g
        found = {
            "standard_error": np.hypot(error, shift * self.slope_error) / abs(self.slope),
            "log": centre + shift,
        }
        if g < 1:
            error = np.hypot(math.sqrt(1 - g) * error, shift * self.slope_error)
            reach = self.multiplier * error / abs(self.slope)
            found["log_lower"] = centre + (shift - reach) / (1 - g)
            found["log_upper"] = centre + (shift + reach) / (1 - g)
        return found


def _doses(logs: dict[str, Floats], name: str) -> list[dict[str, Any]]:
    """Turn crossings back from logarithms. The estimate itself is called `name`."""
    columns = {
        key.removeprefix("log_"): 10**values if key.startswith("log") else values
        for key, values in logs.items()
    }
    columns[name] = columns.pop("log")
    return [
        dict(zip(columns, map(float, row), strict=True))
        for row in zip(*columns.values(), strict=True)
    ]


def _estimated(
    result: Probit[float],
    assay: Assay,
    fit: Fit,
    origin: float,
    plan: Plan[Fraction],
    standard: Group | None,
) -> Probit[float]:
    outside = float(1 - plan.confidence)
    if result.heterogeneity is None:
        scale, multiplier = 1.0, -float(special.ndtri(outside / 2))
    else:
        scale = math.sqrt(result.heterogeneity)
        multiplier = -float(special.stdtrit(assay.df - (result.sparse_lots or 0), outside / 2))
    centre, slope_error = origin + fit.centre, float(scale * fit.slope_error)
    own, lean = scale / np.sqrt(fit.weight), np.zeros_like(centre)
    if isinstance(fit, NaturalLines):
        lean = scale * fit.lean
        result = replace(result, natural_standard_error=scale * fit.rate_error)
    error = np.hypot(own, lean)
    columns = {
        "intercept": fit.level - fit.slope * centre,
        "intercept_standard_error": np.hypot(error, centre * slope_error),
    }
    result = replace(result, slope=fit.slope, slope_standard_error=slope_error)
    if not fit.slope:
        lines = _filled(result.lines, assay, columns)
        return replace(result, lines=lines, notes=(*result.notes, front.FLAT))
    precision, groups = _Precision(fit.slope, slope_error, multiplier), assay.fitted
    columns |= precision.crossing(centre, -fit.level, error)
    columns["log_ed50"] = columns.pop("log")
    columns |= {name[4:]: 10**logs for name, logs in columns.items() if name.startswith("log_")}
    effective = []
    for percent in plan.ed:
        rarer = LINKS[plan.link].quantile(float(min(percent, 100 - percent) / 100))
        rise = (rarer if percent < 50 else -rarer) - fit.level
        effective += [
            EffectiveDose(group=group.label, percent=float(percent), **row)
            for group, row in zip(
                groups, _doses(precision.crossing(centre, rise, error), "dose"), strict=True
            )
        ]
    potencies = []
    if standard is not None:
        s = groups.index(standard)
        error = np.hypot(np.hypot(own, own[s]), lean - lean[s])
        logs = precision.crossing(fit.centre[s] - fit.centre, fit.level - fit.level[s], error)
        potencies = [
            Potency(group=group.label, standard=standard.label, **row)
            for group, row in zip(groups, _doses(logs, "potency"), strict=True)
            if group is not standard
        ]
    return replace(
        result,
        fieller_g=precision.g,
        lines=_filled(result.lines, assay, columns),
        effective_doses=tuple(effective),
        potencies=tuple(potencies),
        notes=(*result.notes, *[front.NO_LIMITS] * (not precision.g < 1)),
    )


def _filled(
    lines: Sequence[DoseLine[float]], assay: Assay, columns: dict[str, Floats]
) -> tuple[DoseLine[float], ...]:
    """Put in figures that only the fitted groups have."""
    rows: Any = (
        dict(zip(columns, map(float, row), strict=True))
        for row in zip(*columns.values(), strict=True)
    )
    pairs = zip(lines, assay.groups, strict=True)
    return tuple(replace(line, **next(rows)) if group.mixed else line for line, group in pairs)


def _with_curve(
    result: Probit[float], assay: Assay, period: Fraction, design: Floats | None
) -> Probit[float]:
    if design is None:
        return replace(result, notes=(*result.notes, front.NO_CURVE))
    known = [line for line in result.lines if line.log_ed50 is not None]
    fit = LeastSquares(design).fit(np.array([line.log_ed50 for line in known]))
    mean, cosine, sine = fit.coefficients.tolist()
    df, amplitude = len(known) - 3, math.hypot(cosine, sine)
    variance = float(np.mean(np.square([line.standard_error or 0 for line in known])))
    residual = fit.residual_sum if df else 0.0
    statistic = residual / variance if variance else None
    turn = math.atan2(sine, cosine) / math.tau % 1
    curve = ED50Curve(
        period=float(period),
        mean=mean,
        cosine=cosine,
        sine=sine,
        semi_amplitude=amplitude,
        time_of_maximum=turn % 1 * float(period) if amplitude else None,
        residual_sum_of_squares=residual,
        df=df,
        mean_variance=variance,
        chi_squared=statistic,
        p_value=_p_value(statistic, df),
    )
    total = None
    if result.fit and statistic is not None and result.heterogeneity is None:
        whole = result.fit.chi_squared + statistic
        both = reduced_df(assay.df + df, result.sparse_lots or 0)
        total = TotalChiSquared(df=both, chi_squared=whole, p_value=_p_value(whole, both))
    return replace(
        result,
        curve=curve,
        total=total,
        lines=_filled(result.lines, assay, {"curve_log_ed50": design @ fit.coefficients}),
        notes=result.notes if amplitude else (*result.notes, front.NO_PHASE),
    )
