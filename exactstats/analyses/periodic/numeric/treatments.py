"""Curves for several treatments and their differences, in float64."""

import cmath
import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.periodic.design import Design
from exactstats.analyses.periodic.numeric.curves import Describer
from exactstats.analyses.periodic.numeric.fitted import (
    Error,
    Estimate,
    Fitted,
    Spread,
    scale_of,
    squared,
)
from exactstats.analyses.periodic.numeric.general import general_fit
from exactstats.analyses.periodic.numeric.waves import (
    NOISE,
    Series,
    denoised,
    fractional,
    wave_columns,
)
from exactstats.analyses.periodic.result import Treatments
from exactstats.analyses.periodic.treatments import Allocation, Summary, alone, compared

_SINGULAR = 1e-13


def treatments_of(
    design: Design, given: Allocation, fitted: Fitted, describe: Describer
) -> Treatments[float]:
    members, scale, squares = list(given.members.values()), scale_of(fitted), []
    if given.subjects:
        own = np.array([[each.mean, *each.coefficients] for each in fitted.own if each is not None])
        summaries = [_of_subjects(own[group], scale) for group in members]
        means, k = np.empty_like(own), len(fitted.values) / len(own)
        for group in members:
            means[group] = own[group].mean(axis=0)
        for order in range(design.harmonics + 1):
            used, weight = slice(max(0, 2 * order - 1), 2 * order + 1), k / 2 if order else k
            between, within = (means - own.mean(axis=0))[:, used], (own - means)[:, used]
            squares.append((weight * squared(between, scale), weight * squared(within, scale)))
    else:
        summaries = [_of_values(design, group[0], fitted.values) for group in members]
    differences = partial(_differences, float(design.schedule.cycle.period), scale)
    return compared(design, given, fitted, summaries, differences, squares, describe)


def _of_subjects(rows: Floats, scale: float) -> Summary[float, Series]:
    means, df = rows.mean(axis=0), len(rows) - 1.0
    gaps = denoised(rows - means, scale)
    v = gaps.T @ gaps / (df * len(rows))
    error = Error("subjects", 1.0, df, sampled=True)
    spreads = [
        Spread(error, v[j, j], v[j, j + 1], v[j + 1, j + 1], False) for j in range(1, len(means), 2)
    ]
    regions = [s if df > 1 and s.ab**2 < (1 - _SINGULAR) * s.aa * s.bb else None for s in spreads]
    mean = Estimate(float(means[0]), Error("subjects", float(v[0, 0]), df), 1.0)
    return Summary(Series(mean.value, denoised(means[1:], scale)), mean, spreads, regions)


def _of_values(design: Design, replicate: int, y: Floats) -> Summary[float, Series]:
    own, rows = alone(design, replicate)
    fit = general_fit(own, wave_columns(own.schedule.turns, own.harmonics), y[list(rows)], None)
    return Summary(fit.series, fit.mean, fit.spreads, fit.spreads)


def _welch(value: float, parts: Sequence[tuple[Error | None, float]]) -> Estimate:
    """Each part is an error, and the multiple of it that enters the variance."""
    shares = [(error.variance * max(weight, 0), error.df) for error, weight in parts if error]
    if len(shares) < len(parts):
        return Estimate(value, None, 1.0)
    variance, df = float(sum(v for v, _ in shares)), sum(df for _, df in shares)
    if variance:
        df = 1 / sum((v / variance) ** 2 / n for v, n in shares)
    return Estimate(value, Error("welch", variance, float(df)), 1.0)


def _differences(
    period: float, scale: float, one: Summary[float, Series], base: Summary[float, Series]
) -> Iterator[tuple[str, int | None, Estimate | None]]:
    def cleaned(gap: float) -> float:
        return float(gap) if abs(gap) > NOISE * scale else 0.0

    def variances(waves: Sequence[complex], order: int) -> list[tuple[Error | None, float]]:
        """Those of the two treatments' coefficients, each times the parts of one of `waves`."""
        spreads = one.spreads[order - 1], base.spreads[order - 1]
        return [
            (s.error, s.aa * z.real**2 + 2 * s.ab * z.real * z.imag + s.bb * z.imag**2)
            if s
            else (None, 0)
            for s, z in zip(spreads, waves, strict=True)
        ]

    gap = cleaned(one.mean.value - base.mean.value)
    yield "mean", None, _welch(gap, [(each.mean.error, each.mean.weight) for each in (one, base)])
    for order in range(1, len(one.spreads) + 1):
        waves = [
            complex(*each.series.coefficients[2 * order - 2 : 2 * order]) for each in (one, base)
        ]
        gap = cleaned(abs(waves[0]) - abs(waves[1]))
        if not all(waves):
            yield "semi_amplitude", order, Estimate(gap, None, 1.0)
            yield from ((name, order, None) for name in ("phase", "time"))
            continue
        yield "semi_amplitude", order, _welch(gap, variances([z / abs(z) for z in waves], order))
        turn = cmath.phase(waves[0] / waves[1]) / math.tau
        turn = 0.5 if not fractional(turn + 0.5) else turn if fractional(turn) else 0.0
        for name, unit in (("phase", math.tau), ("time", period / order)):
            across = [1j * unit / math.tau / z.conjugate() for z in waves]
            yield name, order, _welch(turn * unit, variances(across, order))
