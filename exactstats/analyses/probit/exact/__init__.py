"""The probit assay, with every figure proved."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Any

from flint import fmpq

from exactstats.analyses import advice
from exactstats.analyses import probit as front
from exactstats.analyses.exact import ANY_LENGTH, proved
from exactstats.analyses.inputs.columns import is_single
from exactstats.analyses.inputs.exact import rational, rationals
from exactstats.analyses.probit import (
    RESPONSES,
    TRIALS,
    Assay,
    Count,
    Group,
    Plan,
    arranged,
    has_slope,
    reduced_df,
    separation,
)
from exactstats.analyses.probit.exact.departures import departures, p_value, sparse_lots
from exactstats.analyses.probit.exact.doses import Scale
from exactstats.analyses.probit.exact.lines import Line, Lines, fitted, probits, residual
from exactstats.analyses.probit.exact.links import LINKS
from exactstats.analyses.probit.exact.natural import above_natural
from exactstats.analyses.probit.exact.precision import Crossing, Precision
from exactstats.analyses.probit.exact.seasons import sine_curve, variance_table
from exactstats.analyses.probit.exact.steps import stepped
from exactstats.analyses.probit.result import (
    DoseLine,
    EffectiveDose,
    Lot,
    Potency,
    Probit,
    TotalChiSquared,
)
from exactstats.analyses.residuals import CountResidual
from exactstats.catalog import NONNEGATIVE, REAL
from exactstats.errors import PrecisionError
from exactstats.proved.elementary import sqrt
from exactstats.proved.figures import Figure, Rounder
from exactstats.proved.reals import Scalar, known_sign, sign, total

MAX_GROUPS = 200
MAX_LOTS = 5_000
MAX_DIGITS = 1_000
_MAX_STEPPING = 5_000  # Lots times steps.
_MAX_FIGURES = 500_000  # Lots times digits.


@proved(front.plan, ANY_LENGTH)
def probit(plan: Plan[fmpq], rounded: Rounder) -> Probit[Figure]:
    """Every figure is proved, to `digits` significant digits.

    >>> result = probit([2, 5, 8], dose=[1, 2, 4], trials=10)
    >>> print(result.slope, result.lines[0].ed50, result.fit.chi_squared)
    2.7958052 2 0
    """
    level, cycle, least, steps = plan.confidence, plan.period, plan.min_expected, plan.steps
    logged, heterogeneity, digits = plan.logged, plan.heterogeneity, rounded.rounding.digits
    scale, trials, responses = (
        Scale(logged, LINKS[plan.link]),
        plan.trials,
        rationals(plan.y, "y", RESPONSES),
    )
    if is_single(trials):
        trials = [int(rational(trials, "trials", TRIALS))] * len(responses)
    sizes = rationals(trials, "trials", TRIALS)
    doses = [
        x if x or logged else None
        for x in rationals(plan.dose, "dose", REAL if logged else NONNEGATIVE)
    ]
    assay, unit = arranged(responses, sizes, doses, plan.group, plan.time)
    if digits > MAX_DIGITS:
        raise PrecisionError(
            f"{digits:,} digits are past the limit of {MAX_DIGITS:,} for an assay; "
            f"{advice.FEWER_DIGITS}"
        )
    assay.check_size(MAX_GROUPS, MAX_LOTS, advice.FLOAT64)
    assay.check_size(MAX_GROUPS, _MAX_FIGURES // digits, advice.FEWER_DIGITS)

    seasonal = cycle is not None and assay.spans_cycle(Fraction(int(cycle.p), int(cycle.q)))
    standard = assay.standard(plan.standard)
    fit = _fit(assay, scale, plan, cycle if seasonal else None)
    own, slopes = _separately(fit, scale, steps is None) if fit and not fit.controls else ({}, {})
    natural = fit.natural if fit and plan.natural else None
    at_zero = fit is not None and plan.natural and not fit.controls
    lines = {line.group: line for line in fit.lines} if fit else {}
    result = Probit(
        confidence=rounded(level),
        link=plan.link,
        natural=rounded(natural),
        min_expected=rounded(least),
        steps=steps,
        separation=separation(assay.groups),
        lines=tuple(_alone(group, slopes.get(group), scale, rounded) for group in assay.groups),
        origin=assay.origin,
        unit=unit,
        notes=(*assay.notes(plan.natural), *[front.NO_NATURAL] * at_zero),
        lots=_lots(assay, lines, scale, rounded),
        residuals=tuple(_residuals(assay, lines, natural, rounded)) if plan.residuals else (),
    )
    if fit is None:
        return result
    sparse = 0 if least is None else sparse_lots(fit, least)
    if heterogeneity:
        assay.check_heterogeneity(sparse)
    precision = Precision(fit, scale, assay.df - sparse if heterogeneity else None, level)
    tests: Any = departures(assay, fit, own, scale, rounded, sparse, steps is None)
    figures = {group: precision.intercept(group) for group in lines}
    if precision.g is not None:
        for group, each in figures.items():
            each |= precision.figures(precision.crossing(group), "ed50", logs=True)
        tests |= _doses(plan, assay, standard, precision, rounded)
    if precision.natural_variance is not None:
        tests["natural_standard_error"] = rounded(sqrt(precision.natural_variance))
    curve, notes = None, list(result.notes)
    if precision.g is None:
        notes.append(front.FLAT)
    elif not precision.bounded:
        notes.append(front.NO_LIMITS)
    if cycle is not None and precision.g is not None:
        if seasonal:
            times = [group.time or Fraction(0) for group in figures]
            logs = [each["log_ed50"] for each in figures.values()]
            variance = total(each["standard_error"] ** 2 for each in figures.values()) / len(logs)
            curve, values, scatter = sine_curve(times, logs, variance, cycle, rounded)
            if plan.anova:
                binomial = None if heterogeneity else variance
                tests["anova"] = variance_table(assay.fitted, logs, binomial, cycle, rounded)
            for each, value in zip(figures.values(), values, strict=True):
                each["curve_log_ed50"] = value
            if scatter is not None and not heterogeneity:
                whole = scatter + fit.pearson
                df = reduced_df(assay.df + curve.df, sparse)
                tests["total"] = TotalChiSquared(
                    df=df, chi_squared=rounded(whole), p_value=p_value(whole, df, rounded)
                )
            notes += [front.NO_PHASE] * (curve.time_of_maximum is None)
        else:
            notes.append(front.NO_CURVE)
    return replace(
        result,
        slope=rounded(fit.slope * scale.tenfold),
        slope_standard_error=rounded(sqrt(precision.slope_variance) * scale.tenfold),
        fieller_g=rounded(precision.g),
        heterogeneity=rounded(precision.factor) if heterogeneity else None,
        sparse_lots=None if least is None else sparse,
        lines=tuple(
            _completed(line, figures.get(group, {}), rounded)
            for line, group in zip(result.lines, assay.groups, strict=True)
        ),
        curve=curve,
        notes=tuple(notes),
        **tests,
    )


def _fit(assay: Assay, scale: Scale, plan: Plan[fmpq], period: fmpq | None) -> Lines | None:
    steps, guess = plan.steps, plan.first_slope
    if plan.natural:
        assay.check_natural()
    if not has_slope(assay.groups):
        return None
    if plan.natural:
        fit = above_natural(assay, scale)
        if fit.controls:
            assay.include_controls()
    elif steps is None:
        fit = fitted(assay.fitted, scale)
    else:
        assay.check_steps(steps, _MAX_STEPPING, guess is not None)
        fit = stepped(assay.fitted, scale, steps, guess, period)
    sign(fit.slope)  # If the slope cannot be enclosed, say so once and not in every figure.
    return fit


def _separately(
    fit: Lines, scale: Scale, at_maximum: bool
) -> tuple[dict[Group, Lines], dict[Group, Scalar]]:
    """For the groups that have a slope of their own: any fits at the maximum, and the slopes."""
    sloped = [line for line in fit.lines if has_slope([line.group])]
    if not at_maximum:
        return {}, {
            line.group: fit.slope + line.information.score / line.information.spread
            for line in sloped
        }
    own = {line.group: fit if fit.parallel else fitted([line.group], scale) for line in sloped}
    return own, {group: each.slope for group, each in own.items()}


def _doses(
    plan: Plan[fmpq], assay: Assay, standard: Group | None, precision: Precision, rounded: Rounder
) -> dict[str, Any]:
    def figures(crossing: Crossing, name: str) -> dict[str, Any]:
        return {key: rounded(value) for key, value in precision.figures(crossing, name).items()}

    probit, crossing = probits(LINKS[plan.link]), precision.crossing
    effective = tuple(
        EffectiveDose(
            group=group.label,
            percent=rounded(percent),
            **figures(crossing(group, probit(percent / 100)), "dose"),
        )
        for percent in plan.ed
        for group in assay.fitted
    )
    potencies = tuple(
        Potency(
            group=group.label,
            standard=standard.label,
            **figures(crossing(standard).beyond(crossing(group)), "potency"),
        )
        for group in assay.fitted
        if standard is not None and group is not standard
    )
    return {"effective_doses": effective, "potencies": potencies}


def _residuals(
    assay: Assay, lines: Mapping[Group, Line], natural: Scalar | None, rounded: Rounder
) -> Iterator[CountResidual[Figure]]:
    @cache
    def figures(lot: Count, place: tuple[Group, int] | None) -> dict[str, Any]:
        found: dict[str, Scalar | None] = dict.fromkeys(["fitted", "residual", "pearson"])
        pair = None if lot.dose is not None or natural is None else (natural, 1 - natural)
        if place and lines:
            pair = lines[place[0]].chances[place[1]]
        if pair:
            left = residual(lot, pair)
            found |= {"fitted": lot.trials * pair[0], "residual": left}
            if known_sign(pair[0]) != 0:
                found["pearson"] = left / sqrt(lot.trials * pair[0] * pair[1])
        return {"observed": rounded(fmpq(lot.responses))} | {
            k: rounded(v) for k, v in found.items()
        }

    for index, row in enumerate(zip(assay.rows, assay.placed(), strict=True)):
        yield CountResidual(index=index, **figures(*row))


def _alone(group: Group, own: Scalar | None, scale: Scale, rounded: Rounder) -> DoseLine[Figure]:
    return DoseLine(
        group=group.label,
        time=None if group.time is None else rounded(fmpq(*group.time.as_integer_ratio())),
        separation=separation([group]),
        own_slope=None if own is None else rounded(own * scale.tenfold),
    )


def _completed(
    line: DoseLine[Figure], figures: Mapping[str, Scalar], rounded: Rounder
) -> DoseLine[Figure]:
    found: Any = {name: rounded(value) for name, value in figures.items()}
    return replace(line, **found)


def _lots(
    assay: Assay, lines: Mapping[Group, Line], scale: Scale, rounded: Rounder
) -> tuple[Lot[Figure], ...]:
    doses = {lot.dose for group in assay.groups for lot in group.lots}
    logs = {dose: rounded(scale.place(dose) / scale.tenfold) for dose in doses}
    return tuple(
        Lot(
            line=number,
            log_dose=logs[dose],
            trials=trials,
            responses=responses,
            expected=rounded(trials * lines[group].chances[i][0]) if group in lines else None,
        )
        for number, group in enumerate(assay.groups)
        for i, (dose, responses, trials) in enumerate(group.lots)
    )
