"""Least squares on the factors of an experiment, for rational or irrational responses."""

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from exactstats.analyses.anova.design import RESIDUAL, Design
from exactstats.analyses.anova.result import Anova, Mean
from exactstats.analyses.linear.exact import Squares
from exactstats.analyses.linear.exact.least_squares import LeastSquares, applied
from exactstats.proved.cache import cached_property
from exactstats.proved.figures import Figure, Rounder
from exactstats.proved.quantity import ONE, ZERO
from exactstats.proved.reals import Scalar, dot, total


class Factorial:
    """The normal equations of a design whose rows have these weights."""

    def __init__(self, design: Design, weights: Sequence[fmpq]) -> None:
        self.design, self.weights = design, weights
        self._rows: list[list[int]] = [[] for _ in design.cells]
        for row, cell in enumerate(design.cell_of):
            self._rows[cell].append(row)
        gram = [[ZERO] * design.size for _ in range(design.size)]
        for rows, columns in zip(self._rows, design.columns_of, strict=True):
            weight = sum((weights[row] for row in rows), ZERO)
            for i in columns:
                for j in columns:
                    gram[i][j] += weight
        self.masses = gram[0]
        self.core = LeastSquares(gram)
        self.residual_df = len(weights) - self.core.rank

    def cell_totals(self, values: Sequence[Scalar]) -> list[Scalar]:
        return [
            dot((self.weights[row] for row in rows), (values[row] for row in rows))
            for rows in self._rows
        ]

    def column_totals(self, by_cell: Sequence[Scalar]) -> list[Scalar]:
        parts: list[list[Scalar]] = [[] for _ in range(self.design.size)]
        for value, columns in zip(by_cell, self.design.columns_of, strict=True):
            for column in columns:
                parts[column].append(value)
        return list(map(total, parts))

    def products(self, values: Sequence[Scalar]) -> list[Scalar]:
        return self.column_totals(self.cell_totals(values))

    def fitted(self, coefficients: Sequence[Scalar]) -> list[Scalar]:
        """One value for each cell."""
        return [total(coefficients[j] for j in columns) for columns in self.design.columns_of]

    def squares_about(self, values: Sequence[Scalar], fitted: Sequence[Scalar]) -> Scalar:
        residuals = [y - fitted[cell] for y, cell in zip(values, self.design.cell_of, strict=True)]
        return dot(residuals, (r * w for r, w in zip(residuals, self.weights, strict=True)))

    def marginal(self, column: int) -> list[fmpq]:
        row = [ZERO] * self.design.size
        for multiplier, columns in self.design.marginal(column):
            share = fmpq(*multiplier.as_integer_ratio())
            for j in columns:
                row[j] = share
        return row

    @cached_property
    def _marginals(self) -> list[list[fmpq]]:
        return list(map(self.marginal, self.design.shown))

    @cached_property
    def multipliers(self) -> list[fmpq | None]:
        """The variance of each adjusted mean for an error variance of 1, if it is determined."""
        return self.core.multipliers(self._marginals)

    def adjusted_means(self, coefficients: Sequence[Scalar]) -> list[Scalar | None]:
        means = zip(applied(self._marginals, coefficients), self.multipliers, strict=True)
        return [None if multiplier is None else mean for mean, multiplier in means]


class VarianceTable:
    """The analysis of variance of one response."""

    def __init__(self, model: Factorial, values: Sequence[Scalar]) -> None:
        self._model, self._products = model, model.products(values)
        self.coefficients = model.core.coefficients(self._products)
        parts = model.core.sequential(self._products, model.design.ends)[1:]
        self.terms = [Squares(*part) for part in parts]
        if not model.residual_df:
            left: Scalar = ZERO
        elif all(isinstance(value, fmpq) for value in values):
            squares = dot(model.weights, (value * value for value in values))
            left = squares - dot(self.coefficients, self._products)
        else:  # Residuals of 0 are then seen to be 0 one by one.
            left = model.squares_about(values, model.fitted(self.coefficients))
        self.residual = Squares(model.residual_df, left)

    def error(self, term: int) -> Squares:
        return self.residual if term == RESIDUAL else self.terms[term]

    def result(self, rounded: Rounder) -> Anova[Figure]:
        model, residual = self._model, self.residual
        count, design = len(model.weights), model.design
        explained = Squares(model.core.rank - 1, total(term.sum for term in self.terms))
        whole = Squares(count - 1, explained.sum + residual.sum)
        return Anova(
            observations=count,
            terms=tuple(
                replace(term.row(name, rounded, self.error(error)), error=design.source(error))
                for name, term, error in zip(design.terms, self.terms, design.against, strict=True)
            ),
            residual=residual.row("residual", rounded),
            total=whole.row("total", rounded),
            residual_sd=rounded(residual.standard_error(ONE)),
            r_squared=rounded(explained.share_of(whole)),
            means=self._means(rounded),
        )

    def _means(self, rounded: Rounder) -> tuple[Mean[Figure], ...]:
        model, design = self._model, self._model.design
        counts, adjusted = model.design.counts(), model.adjusted_means(self.coefficients)
        means = []
        for j, mean, multiplier in zip(design.shown, adjusted, model.multipliers, strict=True):
            (term, name), error = design.name(j), self.error(design.error_at(j)).standard_error
            means.append(
                Mean(
                    term=term,
                    level=name,
                    count=counts[j],
                    mean=rounded(self._products[j] / model.masses[j]),
                    standard_error=rounded(error(1 / model.masses[j])),
                    adjusted_mean=rounded(mean),
                    adjusted_standard_error=rounded(multiplier and error(multiplier)),
                )
            )
        return tuple(means)
