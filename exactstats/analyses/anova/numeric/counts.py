"""Cochran's analysis of counts and proportions, in float64."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactstats.analyses.anova import (
    MAX_SIZE,
    CountModel,
    Plan,
    more_than_the_trials,
    step_out_of_range,
    too_large,
)
from exactstats.analyses.anova.design import Design
from exactstats.analyses.anova.numeric.contrasts import contrasts
from exactstats.analyses.anova.numeric.count_likelihood import maximum, transformed
from exactstats.analyses.anova.numeric.factorial import Factorial, VarianceTable
from exactstats.analyses.anova.result import ChiSquared, CountAnova, CountMean, WorkingValue
from exactstats.analyses.inputs.numeric import Floats, finite, floats
from exactstats.analyses.linear.numeric import Squares, length
from exactstats.analyses.residuals import CountResidual
from exactstats.catalog import POSITIVE
from exactstats.numeric.sampling import ChiSquared as ChiSquaredLaw

_ROUNDING = 1e-13


def count_anova(plan: Plan[Fraction], options: CountModel) -> CountAnova[float]:
    design = plan.design
    data = _Counts(plan.y, design, options)
    model, unit = data.model, data.unit
    if options.steps is None:
        coefficients, held = data.maximum()
        fitted = np.where(held, data.transformed, data.fitted(coefficients))
        working = data.working_values(fitted, held)
    else:
        working = data.after_steps(options.steps)
        coefficients = VarianceTable(model, working).coefficients
        fitted = data.fitted(coefficients)
        held = data.on_boundary(fitted)
    sd = unit / (2 * math.sqrt(data.mean_trials))
    adjusted = None if held.any() else VarianceTable(model, working * unit)

    def test(name: str, squares: Squares) -> ChiSquared[float]:
        statistic, tested = (squares.length / sd) ** 2, squares.df and adjusted
        p_value = float(ChiSquaredLaw("chi2").sf(statistic, squares.df)) if tested else None
        return ChiSquared(source=name, df=squares.df, chi_squared=statistic, p_value=p_value)

    left = length((working - fitted) * np.sqrt(model.weights)) * unit if model.residual_df else 0
    rows = tuple(data.rows(working, fitted, held))
    return CountAnova(
        family=options.family,
        percent=options.percent,
        factors=tuple(design.factors),
        steps=options.steps,
        on_boundary=adjusted is None,
        theoretical_variance=sd * sd,
        plain=VarianceTable(model, data.transformed * unit).result(),
        adjusted=adjusted.result() if adjusted else None,
        theoretical_tests=tuple(map(test, design.terms, adjusted.terms)) if adjusted else (),
        fit=test("fit", adjusted.residual if adjusted else Squares(model.residual_df, left)),
        means=tuple(data.means(coefficients, adjusted, sd)),
        working_values=rows,
        contrasts=contrasts(plan, model, adjusted) if adjusted else (),
        notes=design.notes()
        + options.notes(int(held.sum()), model.residual_df, bool(plan.contrasts)),
        residuals=tuple(data.residuals(rows)) if plan.residuals else (),
    )


class _Counts:
    """The rows as rates, weighted by their trials. Angles are in radians until they are shown."""

    def __init__(self, y: Sequence[Any], design: Design, options: CountModel) -> None:
        self._design, self._observed = design, floats(y, "y", options.domain)
        self._angles = options.trials is not None
        self.unit, self._top = (180 / math.pi, math.pi / 2) if self._angles else (1.0, math.inf)
        trials = np.ones(len(y))
        if isinstance(options.trials, list):
            trials = floats(options.trials, "trials", POSITIVE)
        elif self._angles:
            trials *= finite(options.trials, "trials", POSITIVE)
        if max(self._observed.max(), trials.max(), 1 / trials.min()) > MAX_SIZE:
            raise too_large()
        self._rate_unit = 100.0 if options.percent else 1.0
        self._wholes = np.full(len(y), 100.0) if options.percent else trials
        self._rates = self._observed / self._wholes
        for index in np.flatnonzero((self._rates > 1) & self._angles):
            raise more_than_the_trials(int(index))
        self.mean_trials = float(trials.mean())
        self.model = Factorial(design, trials / self.mean_trials)
        self.transformed = transformed(self._rates, self._angles)
        self._slack = _ROUNDING * float(self.transformed.max())

    def fitted(self, coefficients: Floats) -> Floats:
        """One value for each row."""
        return np.take(self.model.matrix @ coefficients, self.model.cell_of)

    def maximum(self) -> tuple[Floats, NDArray[np.bool_]]:
        """The coefficients, and which rows lie on the boundary."""
        model, kept = self.model, self.model.core.kept
        rates = model.cell_means(self._rates)
        columns = model.matrix[:, kept] if model.large else model.matrix[:, kept].toarray()
        found = maximum(columns, rates, model.cell_weights, self._angles)
        coefficients = np.zeros(self._design.size)
        coefficients[kept] = found.coefficients
        return coefficients, np.isin(model.cell_of, found.held)

    def working_values(self, fitted: Floats, stays: NDArray[np.bool_]) -> Floats:
        """Cochran's Eqs. 14 and 22. A row that `stays` keeps its transformed value."""
        inside = np.where(stays, 1, fitted)
        if self._angles:
            working = inside + (self._rates - np.sin(inside) ** 2) / np.sin(2 * inside)
        else:
            working = (inside + self._rates / inside) / 2
        return np.where(stays, self.transformed, working)

    def _inside(self, values: Floats) -> NDArray[np.bool_]:
        return (values > self._slack) & (values < self._top - self._slack)

    def on_boundary(self, values: Floats) -> NDArray[np.bool_]:
        return np.minimum(np.abs(values), np.abs(values - self._top)) <= self._slack

    def after_steps(self, steps: int) -> Floats:
        working = self._first_approximation()
        for step in range(1, steps + 1):
            fitted = self.fitted(VarianceTable(self.model, working).coefficients)
            outside = ~self._inside(fitted)
            if (np.abs(fitted - self.transformed)[outside] > self._slack).any():
                raise step_out_of_range(step)
            working = self.working_values(fitted, outside)
        return working

    def _first_approximation(self) -> Floats:
        """A zero, or 100%, starts from the transformed means of the original rates (section 3)."""
        rates = self.model.column_means(self.model.cell_means(self._rates))
        if self._angles:  # A mean of ones must be 1, since the angle is steep there.
            rates[self.model.column_means(self.model.cell_means(1 - self._rates)) == 0] = 1
        means = transformed(rates, self._angles)
        mains = [self._design.main_effects(cell) for cell in self._design.cell_of]
        guess = means[0] + (means - means[0])[np.array(mains, dtype=np.intp)].sum(axis=1)
        extreme = (self._rates == 0) | ((self._rates == 1) & self._angles)
        return self.working_values(guess, ~(extreme & self._inside(guess)))

    def _original(self, value: float | None, whole: float) -> float | None:
        if value is None or not -self._slack <= value <= self._top + self._slack:
            return None
        root = 0.0 if value <= self._slack else math.sin(value) if self._angles else value
        return root * root * whole

    def rows(
        self, working: Floats, fitted: Floats, held: NDArray[np.bool_]
    ) -> Iterator[WorkingValue[float]]:
        for row, cell in enumerate(self._design.cell_of):
            yield WorkingValue(
                levels=self._design.labels(cell),
                observed=float(self._observed[row]),
                transformed=float(self.transformed[row]) * self.unit,
                working_value=float(working[row]) * self.unit,
                fitted=float(fitted[row]) * self.unit,
                expected=self._original(float(fitted[row]), float(self._wholes[row])),
                on_boundary=bool(held[row]),
            )

    def residuals(self, rows: Sequence[WorkingValue[float]]) -> Iterator[CountResidual[float]]:
        fitted = np.array([row.fitted for row in rows]) / self.unit
        spreads = np.sin(2 * fitted) / 2 if self._angles else fitted
        deviations = spreads * self._wholes / np.sqrt(self.model.weights * self.mean_trials)
        for index, (row, deviation) in enumerate(zip(rows, deviations.tolist(), strict=True)):
            residual = None if row.expected is None else row.observed - row.expected
            yield CountResidual(
                index=index,
                observed=row.observed,
                fitted=row.expected,
                residual=residual,
                pearson=None if row.on_boundary or residual is None else residual / deviation,
            )

    def means(
        self, coefficients: Floats, table: VarianceTable | None, sd: float
    ) -> Iterator[CountMean[float]]:
        found = zip(self.model.adjusted_means(coefficients), self.model.spreads, strict=True)
        for level, (mean, spread) in zip(self._design.shown, found, strict=True):
            observed = theoretical = None
            if table is not None and spread is not None:
                error = table.error(self._design.error_at(level))
                observed, theoretical = error.standard_error(spread), sd * spread
            if mean is not None and abs(mean) <= self._slack:
                mean = 0.0
            term, name = self._design.name(level)
            yield CountMean(
                term=term,
                level=name,
                mean=None if mean is None else mean * self.unit,
                standard_error=observed,
                theoretical_standard_error=theoretical,
                original=self._original(mean, self._rate_unit),
            )
