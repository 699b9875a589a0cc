"""Nonlinear least squares in float64."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from exactstats.analyses.inputs import BadValue
from exactstats.analyses.inputs.numeric import Floats, finite, floats
from exactstats.analyses.linear.numeric import Squares, length, ratio
from exactstats.analyses.linear.result import Source
from exactstats.analyses.regress import NO_VALUE, RegressionModel
from exactstats.analyses.regress.numeric.curve import curve, evaluated, linear_parameters
from exactstats.analyses.regress.numeric.search import Outcome, searched
from exactstats.analyses.regress.result import Coefficient, Prediction, Regression, predicted
from exactstats.catalog import POSITIVE
from exactstats.errors import DomainError
from exactstats.numeric.duals import gradient
from exactstats.numeric.sampling import Student


class Problem:
    """The model and its data, in doubles."""

    def __init__(self, model: RegressionModel) -> None:
        self.model, self.names, rows = model, model.terms, model.rows
        self.columns = {name: floats(column, name) for name, column in model.x.items()}
        self.y: Floats
        if model.response is None:
            self.y = floats(model.y, "y")
        else:
            with np.errstate(all="ignore"):
                self.y = evaluated(model.parsed(model.response).tree, self.columns) + np.zeros(rows)
            _check_finite(self.y, model.response, NO_VALUE)
        weights = np.ones(rows) if model.weights is None else model.weights
        self.weights = floats(weights, "weights", POSITIVE)
        self._roots, self.tree = np.sqrt(self.weights), model.parsed(model.formula).tree
        self.curve = curve(self.tree, self.names, self.columns, rows)

    @property
    def spread(self) -> float:
        """The root of the total sum of squares."""
        y = self.y - self.y[0]
        return length((y - np.average(y, weights=self.weights)) * self._roots)

    def residuals(self, point: Sequence[Any]) -> Any:
        return (self.y - self.curve(point)) * self._roots

    def search(self) -> Outcome:
        start = np.array(
            [finite(value, f"the start of {name}") for name, value in self.model.start]
        )
        with np.errstate(all="ignore"):
            _check_finite(self.curve(list(start)), "the model", f"{NO_VALUE} at the start")
            # A fit that is hardly better than the mean may have settled on a chance bump.
            linear, poor = linear_parameters(self.tree, self.names), 0.95 * self.spread
            return searched(self.residuals, start, linear, poor or np.inf)

    def failure(self, outcome: Outcome) -> DomainError:
        stop = outcome.stop
        place = ", ".join(f"{n}={b:.6g}" for n, b in zip(self.names, stop.point, strict=True))
        cause = (
            "the data do not determine every parameter; try another start, or fewer parameters"
            if stop.dependent
            else "the sum of squares still falls, is flat or has a corner; try another start"
        )
        return DomainError(f"no minimum was found: the search ended at {place}, where {cause}")


def _check_finite(values: Floats, name: str, fault: str) -> None:
    for index in np.flatnonzero(~np.isfinite(values)):
        raise BadValue(name, int(index), fault)


class FittedCurve:
    """A model at the lowest minimum that the search finds."""

    def __init__(self, model: RegressionModel, level: float) -> None:
        self.problem, self._level = Problem(model), level
        outcome = self.problem.search()
        (point, size, noise, axes, _), self._undercut = outcome
        if axes is None:
            raise self.problem.failure(outcome)
        self._axes, self._spreads = axes, [length(row) for row in axes]
        self._point = np.where(np.abs(point) <= noise * np.array(self._spreads), 0.0, point)
        df = model.rows - len(point)
        self._residual = Squares(df, size if df and size > 4 * noise else 0.0)
        self._reach = float(Student("t").isf((1 - level) / 2, df)) if df else 0.0

    @property
    def observed(self) -> Floats:
        return self.problem.y

    @property
    def residuals(self) -> Floats:
        with np.errstate(all="ignore"):
            values: Floats = self.problem.y - self.problem.curve(list(self._point))
        return values

    def result(self, points: Sequence[Sequence[Any]]) -> Regression[float]:
        model, residual = self.problem.model, self._residual
        total = Squares(model.rows - 1, self.problem.spread)
        left = residual.length / total.length if total.length else None
        predictions = tuple(map(self.prediction, points))
        return Regression(
            **model.description(),
            confidence=self._level,
            coefficients=tuple(map(self._coefficient, range(len(self._point)))),
            multipliers=tuple(map(tuple, (self._axes @ self._axes.T).tolist())),
            regression=Source(
                source="regression",
                df=total.df - residual.df,
                sum_of_squares=(total.length - residual.length) * (total.length + residual.length),
            ),
            residual=residual.row("residual"),
            total=total.row("total"),
            residual_sd=residual.sd,
            r_squared=None if left is None else 1 - left * left,
            multiple_correlation=None,
            correlations=(),
            partial_correlations=(),
            linearity=None,
            predictions=predictions,
            notes=model.nonlinear_notes(undercut=self._undercut),
        )

    def _interval(self, centre: float, spread: float) -> list[float | None]:
        return self._residual.interval(centre, spread, self._reach)

    def _coefficient(self, j: int) -> Coefficient[float]:
        estimate, spread = float(self._point[j]), self._spreads[j]
        error, lower, upper = self._interval(estimate, spread)
        return Coefficient(
            term=self.problem.names[j],
            estimate=estimate,
            standard_error=error,
            lower=lower,
            upper=upper,
            t=None if error is None else ratio(estimate, error),
            p_value=Squares(1, abs(estimate) / spread).row("", self._residual).p_value,
        )

    def prediction(self, point: Sequence[Any]) -> Prediction[float]:
        problem, x = self.problem, tuple(finite(value, "predict") for value in point)
        columns = dict(zip(problem.model.predictors, np.array(x)[:, np.newaxis], strict=True))
        with np.errstate(all="ignore"):
            at = curve(problem.tree, problem.names, columns, 1)
            (estimate,), (slopes,) = gradient(at, self._point)
            spread = length(slopes @ self._axes)
        if not math.isfinite(estimate + spread):
            return Prediction(x=x)
        limits = (self._interval(float(estimate), each) for each in (spread, math.hypot(1, spread)))
        return predicted(x, float(estimate), *limits)
