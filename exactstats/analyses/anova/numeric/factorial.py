"""Least squares on the factors of an experiment, in float64."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from exactstats.analyses.anova.design import RESIDUAL, Design
from exactstats.analyses.anova.numeric.sparse import SparseLeastSquares
from exactstats.analyses.anova.result import Anova, Mean
from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.linear.numeric import (
    NOISE,
    LeastSquares,
    Squares,
    length,
    ratio,
    within_groups,
)

_DENSE_WORK = 2e9
"""Up to so many cells times squared columns, the columns are orthogonalised."""
_BATCH = 500


class Factorial:
    """The design over its cells, each weighted by its rows."""

    def __init__(self, design: Design, weights: Floats) -> None:
        self.design, self.weights = design, weights
        self.cell_of = np.array(design.cell_of)
        ones = np.array(design.columns_of)
        starts = np.arange(0, ones.size + 1, ones.shape[1])
        self.matrix = csr_array(
            (np.ones(ones.size), ones.ravel(), starts), (len(ones), design.size)
        )
        self.cell_weights = np.bincount(self.cell_of, weights).astype(np.float64)
        self.masses = self.cell_weights @ self.matrix
        self.large = len(ones) * design.size**2 > _DENSE_WORK
        self.core = (
            SparseLeastSquares(self.matrix, self.cell_weights)
            if self.large
            else LeastSquares(self.matrix.toarray(), self.cell_weights)
        )
        self.residual_df = len(weights) - self.core.rank

    def cell_means(self, values: Floats) -> Floats:
        return within_groups(values, self.cell_of, self.weights)[0]

    def column_means(self, by_cell: Floats) -> Floats:
        return np.asarray((by_cell * self.cell_weights) @ self.matrix / self.masses)

    def marginals(self, columns: Sequence[int]) -> Floats:
        rows = np.zeros((len(columns), self.design.size))
        for row, column in zip(rows, columns, strict=True):
            for multiplier, places in self.design.marginal(column):
                row[np.asarray(places)] = float(multiplier)
        return rows

    def _shown(self) -> Iterator[Floats]:
        shown = self.design.shown
        return (self.marginals(shown[j : j + _BATCH]) for j in range(0, len(shown), _BATCH))

    @cached_property
    def spreads(self) -> list[float | None]:
        """The standard error of each adjusted mean for an error of 1, if it is determined."""
        return [
            length(white) if self.core.estimable(row) else None
            for rows in self._shown()
            for row, white in zip(rows, self.core.whitened(rows), strict=True)
        ]

    def adjusted_means(self, coefficients: Floats) -> list[float | None]:
        found = np.concatenate([rows @ coefficients for rows in self._shown()])
        means = zip(found.tolist(), self.spreads, strict=True)
        return [None if spread is None else mean for mean, spread in means]


class VarianceTable:
    """The analysis of variance of one response, which is `origin` + `values`."""

    def __init__(self, model: Factorial, values: Floats, origin: float = 0) -> None:
        self._model, self._origin = model, origin
        self._cells, within = within_groups(values, model.cell_of, model.weights)
        fit = model.core.fit(self._cells)
        self.coefficients = fit.coefficients
        roots = np.sqrt(model.weights)
        noise = max(NOISE * length(values * roots), fit.noise)

        def squares(df: int, size: float) -> Squares:
            return Squares(df, size if size > noise else 0.0)

        self.terms = [
            squares(sum(start <= j < end for j in model.core.kept), length(fit.effects[start:end]))
            for start, end in pairwise(model.design.ends)
        ]
        self.residuals = within + fit.residuals[model.cell_of]
        self.residual = squares(model.residual_df, length(self.residuals * roots))

    def error(self, term: int) -> Squares:
        return self.residual if term == RESIDUAL else self.terms[term]

    def result(self) -> Anova[float]:
        model, residual = self._model, self.residual
        count, design = len(model.weights), model.design
        explained = math.hypot(*(term.length for term in self.terms))
        whole = Squares(count - 1, math.hypot(explained, residual.length))
        multiple = ratio(explained, whole.length)
        return Anova(
            observations=count,
            terms=tuple(
                replace(term.row(name, self.error(error)), error=design.source(error))
                for name, term, error in zip(design.terms, self.terms, design.against, strict=True)
            ),
            residual=residual.row("residual"),
            total=whole.row("total"),
            residual_sd=residual.sd,
            r_squared=None if multiple is None else multiple * multiple,
            means=self._means(),
        )

    def _means(self) -> tuple[Mean[float], ...]:
        model, design = self._model, self._model.design
        counts, plain = model.design.counts(), model.column_means(self._cells).tolist()
        found = zip(model.adjusted_means(self.coefficients), model.spreads, strict=True)
        means = []
        for j, (adjusted, spread) in zip(design.shown, found, strict=True):
            (term, name), error = design.name(j), self.error(design.error_at(j)).standard_error
            means.append(
                Mean(
                    term=term,
                    level=name,
                    count=counts[j],
                    mean=self._origin + plain[j],
                    standard_error=error(1 / math.sqrt(model.masses[j])),
                    adjusted_mean=None if adjusted is None else self._origin + adjusted,
                    adjusted_standard_error=spread and error(spread),
                )
            )
        return tuple(means)
