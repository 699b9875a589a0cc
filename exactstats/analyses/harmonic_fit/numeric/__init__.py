"""A Fourier series fitted together with its periods, in float64."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from exactstats.analyses import harmonic_fit as front
from exactstats.analyses.harmonic_fit import EPOCH_LAG, Model, Plan, Terms, parameters
from exactstats.analyses.harmonic_fit.numeric.ladder import climb, starting_cycles
from exactstats.analyses.harmonic_fit.numeric.waves import Waves, wave_rows
from exactstats.analyses.harmonic_fit.result import (
    Component,
    Covariances,
    Extreme,
    HarmonicFit,
    HarmonicTest,
    Wave,
    estimate_names,
)
from exactstats.analyses.inputs.numeric import Floats, offset_floats
from exactstats.analyses.inputs.numeric.timed import Sample, since_first, standardised
from exactstats.analyses.inputs.timed import Timed
from exactstats.analyses.numeric import AS_WRITTEN, in_float64
from exactstats.analyses.residuals import Residual, residuals_of
from exactstats.numeric.sampling import VarianceRatio


@in_float64(front.plan, AS_WRITTEN)
def harmonic_fit(plan: Plan[Fraction]) -> HarmonicFit[float]:
    """This is the float64 layer, which proves nothing.

    >>> round(harmonic_fit(range(0, 24, 4), [7, 7, 10, 13, 13, 10], 22).period, 9)
    24.0
    """
    sample, model = standardised(plan.data), plan.model
    fit, tests, notes = climb(sample, model, _Judge(sample, model, float(plan.level)))
    result = replace(described(fit, plan.data, plan.covariances), tests=tests, notes=notes)
    return replace(result, residuals=_residuals(fit, plan.data)) if plan.residuals else result


def _residuals(fit: Waves, data: Timed) -> tuple[Residual[float], ...]:
    """In the order of the data, and without the weights."""
    sample, (origin, y) = fit.sample, offset_floats(data.y, "y")
    elapsed = since_first(data.time)[1]
    given = replace(sample, time=elapsed / sample.span, weights=np.ones(len(y)))
    standard = np.empty_like(y)
    standard[np.argsort(elapsed, kind="stable")] = sample.y
    left = sample.spread * (standard - fit.coefficients @ wave_rows(given, fit.cycles, fit.terms))
    return residuals_of(y, np.zeros_like(y) if fit.exact else left, float, float(origin))


@dataclass(frozen=True)
class _Judge:
    sample: Sample
    model: Model
    level: float

    def fit(self, terms: Terms, minimum: Waves | None) -> Waves:
        return minimum or Waves(self.sample, starting_cycles(self.sample, self.model), terms, 0)

    def is_exact(self, fit: Waves) -> bool:
        return fit.exact

    def test(self, fit: Waves, before: Waves | None) -> HarmonicTest[float]:
        df, left = len(self.sample) - parameters(fit.terms, self.model.free), _residual_sum(fit)
        f = p = None
        if before:
            f = max(before.residual_sum - left, 0) / 2 * df / left if left else math.inf
            p = float(VarianceRatio("f").sf(f, 2, df))
        return HarmonicTest(
            harmonics=tuple(map(len, fit.terms)),
            periods=tuple((self.sample.span / fit.cycles).tolist()),
            minimum=fit.free == self.model.free,
            residual_sum=self.sample.squares(left),
            df=df,
            f=f,
            p_value=p,
            kept=p is None or p < self.level,
        )


def _residual_sum(fit: Waves) -> float:
    return 0.0 if fit.exact else fit.residual_sum


def described(fit: Waves, data: Timed, covariances: bool = False) -> HarmonicFit[float]:
    sample, left = fit.sample, _residual_sum(fit)
    df = len(sample) - parameters(fit.terms, fit.free)
    standard = fit.error_rows() * math.sqrt(left / df)
    waves, rows = _as_reported(fit, standard)
    errors = [math.hypot(*row) for row in rows]
    components = tuple(_components(fit, waves, errors, standard, left / df))
    return HarmonicFit(
        count=len(sample),
        weighted=data.error is not None,
        unit=data.unit,
        origin=sample.origin,
        period=components[0].period,
        constant=sample.mean + sample.spread * float(fit.coefficients[0]),
        constant_standard_error=errors[0],
        components=components,
        total=sample.squares(1),
        residual_sum=sample.squares(left),
        df=df,
        residual_sd=math.sqrt(left / df) * sample.spread * sample.root_weight,
        r_squared=max(1 - left, 0.0),
        covariances=_covariances(fit, rows) if covariances else None,
        tests=(),
        notes=(),
        points=sample.points(),
    )


def _as_reported(fit: Waves, rows: Floats) -> tuple[list[complex], Floats]:
    """Each cosine + i sine from the origin, and the rows of errors, all in the data's units."""
    sample, size, waves = fit.sample, len(fit.coefficients), list[complex]()
    middle = 0.5 + sample.lead / sample.span  # From the origin to the fit's phase 0.
    reported, periods = [rows[0] * sample.spread], []
    for index, (cycles, harmonics) in enumerate(zip(fit.cycles.tolist(), fit.terms, strict=True)):
        drift = rows[size + index] if index < fit.free else np.zeros(len(rows))
        periods.append(-sample.span / cycles / cycles * drift)
        for harmonic in harmonics:
            place = len(reported)
            turn = np.exp(2j * np.pi * (harmonic * cycles * middle % 1)) * sample.spread
            waves.append(complex(complex(*fit.coefficients[place : place + 2]) * turn))
            row = (rows[place] + 1j * rows[place + 1]) * turn
            row += 2j * np.pi * harmonic * middle * waves[-1] * drift
            reported += [row.real, row.imag]
    return waves, np.array(reported + periods[: fit.free])


def _covariances(fit: Waves, rows: Floats) -> Covariances[float]:
    matrix = tuple(map(tuple, (rows @ rows.T).tolist()))
    return Covariances(names=estimate_names(fit.terms, fit.free), matrix=matrix)


def _components(
    fit: Waves, waves: list[complex], errors: list[float], rows: Floats, variance: float
) -> Iterator[Component[float]]:
    by_parabola, first = np.sqrt(variance * np.linalg.inv(fit.curvature).diagonal()), 0
    for index, (cycles, harmonics) in enumerate(zip(fit.cycles.tolist(), fit.terms, strict=True)):
        free, period = index < fit.free, fit.sample.span / cycles
        yield Component(
            period=period,
            fixed=not free,
            standard_error=errors[len(fit.coefficients) + index] if free else None,
            parabola_standard_error=period / cycles * float(by_parabola[index]) if free else None,
            waves=tuple(
                Wave(
                    harmonic=harmonic,
                    cosine=waves[k].real,
                    cosine_standard_error=errors[2 * k + 1],
                    sine=waves[k].imag,
                    sine_standard_error=errors[2 * k + 2],
                    semi_amplitude=math.hypot(waves[k].real, waves[k].imag),
                )
                for k, harmonic in enumerate(harmonics, start=first)
            ),
            maximum=_extreme(fit, rows, index, 1),
            minimum=_extreme(fit, rows, index, -1),
        )
        first += len(harmonics)


def _extreme(fit: Waves, rows: Floats, index: int, side: int) -> Extreme[float] | None:
    """The maximum of a period's waves if `side` is 1, and their minimum if it is -1."""
    sample, cycles, harmonics = (
        fit.sample,
        float(fit.cycles[index]),
        np.array(fit.terms[index], float),
    )
    places = 1 + 2 * (sum(map(len, fit.terms[:index])) + np.arange(len(harmonics)))
    a, b = fit.coefficients[places], fit.coefficients[places + 1]
    if (phase := summit(harmonics, side * a, side * b)) is None:
        return None
    turns, rates = (phase + EPOCH_LAG) % 1 - EPOCH_LAG, 2 * np.pi * harmonics
    cosines, sines = np.cos(rates * turns), np.sin(rates * turns)
    waves = a * cosines + b * sines
    # The row of errors of the phase is that of the slope there, over minus the second derivative.
    row = (rates * cosines @ rows[places + 1] - rates * sines @ rows[places]) / (rates**2 @ waves)
    if index < fit.free:
        row -= turns / cycles * rows[len(fit.coefficients) + index]
    return Extreme(
        time=float(sample.first) + sample.span * (0.5 + turns / cycles),
        standard_error=sample.span / cycles * math.hypot(*row),
        value=sample.mean + sample.spread * float(fit.coefficients[0] + waves.sum()),
    )


_TIE = 1e-10
_FLAT = 1e-7  # Rounding splits a triple root, which leaves a second derivative of about 1e-10.


def summit(harmonics: Floats, cosines: Floats, sines: Floats) -> float | None:
    """Its phase in turns, or None if it is flat or tied. The data have variance 1."""

    def derivative(angles: Floats, order: int) -> Floats:
        waves = (cosines - 1j * sines) * (1j * harmonics) ** order
        values: Floats = (np.exp(1j * np.outer(angles, harmonics)) @ waves).real
        return values

    # With z = exp(i angle), z**H times the slope is a polynomial in z.
    upper = np.zeros(int(harmonics[-1]), complex)
    upper[harmonics.astype(int) - 1] = harmonics * (sines + 1j * cosines)
    upper[np.abs(upper) < _TIE / 1000] = 0
    if not upper.any():
        return None
    angles = np.angle(np.roots([*upper[::-1], 0, *upper.conj()])).astype(float)
    heights = derivative(angles, 0)
    best = angles[[heights.argmax()]]
    apart = np.abs(np.sin((angles - best) / 2)) > 1e-4
    flat = derivative(best, 2)[0] > -_FLAT * (harmonics**2 @ np.hypot(cosines, sines))
    if flat or (heights[apart] > heights.max() - _TIE).any():
        return None
    for _ in range(2):
        best = best - derivative(best, 1) / derivative(best, 2)
    return float(best[0] / (2 * np.pi))
