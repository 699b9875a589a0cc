"""Cochran's analysis of counts and proportions, with every figure proved."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from flint import fmpq

from exactstats.analyses.anova import (
    MAX_SIZE,
    CountModel,
    Plan,
    more_than_the_trials,
    step_out_of_range,
    too_large,
)
from exactstats.analyses.anova.design import Design
from exactstats.analyses.anova.exact.contrasts import contrasts
from exactstats.analyses.anova.exact.count_likelihood import Likelihood
from exactstats.analyses.anova.exact.count_scales import Angles, Scale, SquareRoots
from exactstats.analyses.anova.exact.factorial import Factorial, VarianceTable
from exactstats.analyses.anova.result import ChiSquared, CountAnova, CountMean, WorkingValue
from exactstats.analyses.inputs.exact import rational, rationals
from exactstats.analyses.linear.exact import Squares, probability
from exactstats.analyses.residuals import CountResidual
from exactstats.catalog import POSITIVE
from exactstats.errors import PrecisionError
from exactstats.proved.elementary import sqrt
from exactstats.proved.figures import Figure, Rounder
from exactstats.proved.quantity import ONE, ZERO
from exactstats.proved.reals import Scalar, known_sign, total


def count_anova(plan: Plan[fmpq], options: CountModel, rounded: Rounder) -> CountAnova[Figure]:
    design = plan.design
    data = _Counts(plan.y, design, options)
    model, scale = data.model, data.scale
    if options.steps is None:
        coefficients, fitted, held = data.likelihood().maximum()
        working = data.working_values(fitted, held)
    else:
        working = data.after_steps(options.steps)
        coefficients = model.core.coefficients(model.products(working))
        fitted = model.fitted(coefficients)
        held = {cell for cell, side in enumerate(data.sides(fitted)) if not side}
    variance = scale.unit**2 / (4 * data.mean_trials)
    adjusted = None if held else VarianceTable(model, [value * scale.unit for value in working])

    def test(name: str, squares: Squares) -> ChiSquared[Figure]:
        statistic = squares.sum / variance
        tail = probability("chi2", [squares.df], statistic) if squares.df and not held else None
        p_value = None if tail is None else rounded.probability(tail)
        return ChiSquared(
            source=name, df=squares.df, chi_squared=rounded(statistic), p_value=p_value
        )

    left = model.squares_about(working, fitted) * scale.unit**2 if model.residual_df else ZERO
    rows = tuple(data.rows(working, fitted, held, rounded))
    return CountAnova(
        family=options.family,
        percent=options.percent,
        factors=tuple(design.factors),
        steps=options.steps,
        on_boundary=bool(held),
        theoretical_variance=rounded(variance),
        plain=VarianceTable(model, [value * scale.unit for value in data.transformed]).result(
            rounded
        ),
        adjusted=adjusted.result(rounded) if adjusted else None,
        theoretical_tests=tuple(map(test, design.terms, adjusted.terms)) if adjusted else (),
        fit=test("fit", Squares(model.residual_df, left)),
        means=tuple(data.means(coefficients, adjusted, variance, rounded)),
        working_values=rows,
        contrasts=contrasts(plan, model, adjusted, rounded) if adjusted else (),
        notes=design.notes()
        + options.notes(
            sum(row.on_boundary for row in rows), model.residual_df, bool(plan.contrasts)
        ),
        residuals=tuple(data.residuals(fitted, rows, rounded)) if plan.residuals else (),
    )


class _Counts:
    """The rows as rates, weighted by their trials. Angles are in radians until they are shown."""

    def __init__(self, y: Sequence[Any], design: Design, options: CountModel) -> None:
        self._design, self._observed = design, rationals(y, "y", options.domain)
        self.scale: Scale = SquareRoots() if options.trials is None else Angles()
        self._trials = [ONE] * len(y)
        if isinstance(options.trials, list):
            self._trials = rationals(options.trials, "trials", POSITIVE)
        elif options.trials is not None:
            self._trials = [rational(options.trials, "trials", POSITIVE)] * len(y)
        if max(*self._observed, *self._trials, 1 / min(self._trials)) > MAX_SIZE:
            raise too_large()
        self._rate_unit = fmpq(100 if options.percent else 1)
        self._wholes = [self._rate_unit] * len(y) if options.percent else self._trials
        self._rates = [x / n for x, n in zip(self._observed, self._wholes, strict=True)]
        for index, rate in enumerate(self._rates):
            if options.trials is not None and rate > 1:
                raise more_than_the_trials(index)
        self.mean_trials = sum(self._trials, ZERO) / len(y)
        self.model = Factorial(design, [n / self.mean_trials for n in self._trials])
        self.transformed = list(map(cache(self.scale.transformed), self._rates))

    def likelihood(self) -> Likelihood:
        successes, exposures = ([ZERO] * len(self._design.cells) for _ in range(2))
        for cell, rate, n in zip(self._design.cell_of, self._rates, self._trials, strict=True):
            successes[cell] += rate * n
            exposures[cell] += n
        return Likelihood(self.model, self.scale, successes, exposures)

    def working_values(self, fitted: Sequence[Scalar], held: set[int]) -> list[Scalar]:
        @cache
        def value(cell: int, rate: fmpq) -> Scalar:
            return fitted[cell] + (
                ZERO if cell in held else self.scale.correction(rate, fitted[cell])
            )

        return list(map(value, self._design.cell_of, self._rates))

    def sides(self, fitted: Sequence[Scalar]) -> list[int | None]:
        sides = list(map(self.scale.side, fitted))
        if None in sides:
            raise PrecisionError(
                "a fitted value of the iteration cannot be told from its bound; "
                "leave out steps to get the maximum of the likelihood"
            )
        return sides

    def after_steps(self, steps: int) -> list[Scalar]:
        working = self._first_approximation()
        for step in range(1, steps + 1):
            fitted = self.model.fitted(self.model.core.coefficients(self.model.products(working)))
            sides = self.sides(fitted)
            for cell, rate in zip(self._design.cell_of, self._rates, strict=True):
                stays = sides[cell] == 0 and known_sign(self.scale.rate(fitted[cell]) - rate) == 0
                if sides[cell] != 1 and not stays:
                    raise step_out_of_range(step)
            working = self.working_values(fitted, {c for c, side in enumerate(sides) if not side})
        return working

    def _first_approximation(self) -> list[Scalar]:
        """A zero, or 100%, starts from the transformed means of the original rates (section 3)."""
        totals = zip(self.model.products(self._rates), self.model.masses, strict=True)
        means = [self.scale.transformed(part / mass) for part, mass in totals]
        working = list(self.transformed)
        for row, (cell, rate) in enumerate(zip(self._design.cell_of, self._rates, strict=True)):
            if known_sign(self.scale.variance(rate)) == 0:
                effects = (means[j] - means[0] for j in self._design.main_effects(cell))
                guess = means[0] + total(effects)
                if self.sides([guess]) == [1]:
                    working[row] = guess + self.scale.correction(rate, guess)
        return working

    def _original(self, transformed: Scalar) -> Scalar | None:
        return None if self.scale.side(transformed) == -1 else self.scale.rate(transformed)

    def rows(
        self, working: Sequence[Scalar], fitted: Sequence[Scalar], held: set[int], rounded: Rounder
    ) -> Iterator[WorkingValue[Figure]]:
        expected = list(map(self._original, fitted))
        shown = cache(lambda value: rounded(value * self.scale.unit))
        for row, cell in enumerate(self._design.cell_of):
            rate = expected[cell]
            yield WorkingValue(
                levels=self._design.labels(cell),
                observed=rounded(self._observed[row]),
                transformed=shown(self.transformed[row]),
                working_value=shown(working[row]),
                fitted=shown(fitted[cell]),
                expected=None if rate is None else rounded(rate * self._wholes[row]),
                on_boundary=cell in held,
            )

    def residuals(
        self, fitted: Sequence[Scalar], rows: Sequence[WorkingValue[Figure]], rounded: Rounder
    ) -> Iterator[CountResidual[Figure]]:
        expected = list(map(self._original, fitted))
        for index, (cell, row) in enumerate(zip(self._design.cell_of, rows, strict=True)):
            residual = pearson = None
            if (rate := expected[cell]) is not None:
                gap = self._rates[index] - rate
                residual = gap * self._wholes[index]
                if not row.on_boundary:
                    pearson = gap / sqrt(self.scale.variance(rate) / self._trials[index])
            yield CountResidual(
                index=index,
                observed=row.observed,
                fitted=row.expected,
                residual=rounded(residual),
                pearson=rounded(pearson),
            )

    def means(
        self,
        coefficients: Sequence[Scalar],
        table: VarianceTable | None,
        variance: Scalar,
        rounded: Rounder,
    ) -> Iterator[CountMean[Figure]]:
        model = self.model
        found = zip(model.adjusted_means(coefficients), model.multipliers, strict=True)
        for level, (mean, multiplier) in zip(self._design.shown, found, strict=True):
            observed = theoretical = None
            if table is not None and multiplier is not None:
                observed = table.error(self._design.error_at(level)).standard_error(multiplier)
                theoretical = sqrt(variance * multiplier)
            rate = None if mean is None else self._original(mean)
            term, name = self._design.name(level)
            yield CountMean(
                term=term,
                level=name,
                mean=None if mean is None else rounded(mean * self.scale.unit),
                standard_error=rounded(observed),
                theoretical_standard_error=rounded(theoretical),
                original=None if rate is None else rounded(rate * self._rate_unit),
            )
