"""Regression in float64."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from exactstats.analyses import regress as front
from exactstats.analyses.inputs.numeric import Floats, finite, floats, offset_floats
from exactstats.analyses.linear.numeric import LeastSquares, Squares, length, ratio, within_groups
from exactstats.analyses.linear.result import Source
from exactstats.analyses.numeric import AS_WRITTEN, in_float64
from exactstats.analyses.regress import NO_SLOPE, Plan, RegressionModel, grouped
from exactstats.analyses.regress.numeric.powers import Powers
from exactstats.analyses.regress.result import (
    CarriedDistribution,
    Coefficient,
    Correlation,
    Linearity,
    Prediction,
    Regression,
    predicted,
)
from exactstats.analyses.residuals import residuals_of
from exactstats.catalog import POSITIVE
from exactstats.errors import DomainError
from exactstats.numeric.sampling import Student

if TYPE_CHECKING:
    from exactstats.analyses.regress.numeric.nonlinear import FittedCurve


@in_float64(front.plan, AS_WRITTEN)
def regress(plan: Plan[Fraction]) -> Regression[float]:
    """This is the float64 layer, which proves nothing.

    >>> result = regress([10, 13, 13, 17, 18, 21], [4155915305 + 200 * i for i in range(6)])
    >>> print(f"{result.coefficients[1].estimate * 3500:.12f}")
    37.000000000000
    """
    fit = fitted(plan.model, float(plan.confidence))
    left = residuals_of(fit.observed, fit.residuals, float) if plan.residuals else ()
    result = fit.result(plan.points)
    return plan.labelled(replace(result, residuals=left, carried=_carried(plan, result)))


def _carried(plan: Plan[Fraction], line: Regression[float]) -> CarriedDistribution[float] | None:
    if plan.carry is None:
        return None
    from exactstats.analyses.fit.numeric import continuous
    from exactstats.analyses.fit.numeric.population import summarised
    from exactstats.analyses.fit.numeric.sample import sample_of
    from exactstats.analyses.regress.carrying import carried

    intercept, slope = [0.0, *(term.estimate for term in line.coefficients)][-2:]
    if slope is None:
        raise DomainError(NO_SLOPE)
    with plan.naming_the_record():
        model = continuous(plan.carry, sample_of(plan.carry))
    law = model.population and summarised(model.population, range(0), signed=True)[0]
    scatter = None if line.weighted else line.residual_sd
    return carried(
        plan.carry,
        model,
        law or None,
        (intercept, slope, int(np.sign(slope))),
        lambda sd: None if scatter is None else math.hypot(sd, scatter),
        float,
    )


def fitted(model: RegressionModel, level: float) -> "Fitted | FittedCurve":
    if model.formula is None:
        return Fitted(model, level)
    from exactstats.analyses.regress.numeric.nonlinear import FittedCurve

    return FittedCurve(model, level)


class Fitted:
    """A regression that has been fitted."""

    def __init__(self, model: RegressionModel, level: float) -> None:
        self._model, self._terms, self._level = model, model.terms, level
        self.powers = Powers(model)
        origin, self._y = (
            offset_floats(model.y, "y") if model.intercept else (0, floats(model.y, "y"))
        )
        self._origin = float(origin)
        self._weights = np.ones(len(self._y))
        if model.weights is not None:
            self._weights = floats(model.weights, "weights", POSITIVE)
        self._core = LeastSquares(self.powers.design, self._weights)
        self._fit = self._core.fit(self._y)
        self._residual = Squares(len(self._y) - self._core.rank, self._length(self._fit.residuals))
        df = self._residual.df
        self._reach = float(Student("t").isf((1 - level) / 2, df)) if df else 0.0
        self._conversion = self._plain_terms()
        self._estimates = self._conversion @ self._fit.coefficients
        self._estimates[0] += self._origin
        self._white = self._core.whitened(self._conversion)

    def _length(self, values: Floats) -> float:
        return length(values * np.sqrt(self._weights))

    def _plain_terms(self) -> Floats:
        """Turn coefficients into those of the plain terms, with 0 for each term left out."""
        conversion, kept = self.powers.conversion(), self._core.kept
        left = [j for j in range(len(conversion)) if j not in kept]
        if any(conversion[j, k] for j in left for k in kept):
            # A higher power was kept. Move along the dependences until the lower one is gone.
            nulls = np.eye(len(conversion))[left]
            nulls -= [self._core.fit(self.powers.design[:, j]).coefficients for j in left]
            moves = conversion @ nulls.T
            conversion -= moves @ np.linalg.solve(moves[left], conversion[left])
        return conversion

    @property
    def observed(self) -> Floats:
        return floats(self._model.y, "y")

    @property
    def residuals(self) -> Floats:
        return self._fit.residuals

    def result(self, points: Sequence[Sequence[Any]]) -> Regression[float]:
        model, residual, kept = self._model, self._residual, self._core.kept
        first = int(model.intercept)
        regression = Squares(len(kept) - first, length(self._fit.effects[first:]))
        total = Squares(len(self._y) - first, math.hypot(regression.length, residual.length))
        multiple = ratio(regression.length, total.length)
        return Regression(
            **model.description(),
            confidence=self._level,
            coefficients=tuple(map(self._coefficient, range(len(self._terms)))),
            multipliers=tuple(
                tuple(c if i in kept and j in kept else None for j, c in enumerate(row))
                for i, row in enumerate((self._white @ self._white.T).tolist())
            ),
            regression=regression.row("regression", residual),
            residual=residual.row("residual"),
            total=total.row("total"),
            residual_sd=residual.sd,
            r_squared=None if multiple is None else multiple * multiple,
            multiple_correlation=multiple,
            correlations=tuple(self._correlations()),
            partial_correlations=tuple(
                _correlation("y", self._terms[j], self._effect(j), residual) for j in kept[first:]
            ),
            factors=tuple(self._jointly(name, places) for name, places in model.factors.items()),
            linearity=self._linearity(),
            predictions=tuple(map(self.prediction, points)),
            notes=model.notes(kept, residual.df, constant=multiple is None),
        )

    def _interval(self, centre: float, spread: float) -> list[float | None]:
        return self._residual.interval(centre, spread, self._reach)

    def _jointly(self, name: str, places: Sequence[int]) -> Source[float]:
        """The test of what several terms add to all the others."""
        core = LeastSquares(np.delete(self.powers.design, places, axis=1), self._weights)
        left = core.fit(self._y).residuals if core.rank else self._y
        df, gained = self._core.rank - core.rank, self._length(left - self._fit.residuals)
        added = Squares(df, gained if df and gained > self._fit.noise else 0.0)
        return added.row(name, self._residual)

    def _effect(self, j: int) -> float:
        """The signed root of what term j adds to all the others."""
        effect = float(self._estimates[j]) / length(self._white[j])
        return 0.0 if abs(effect) <= self._fit.noise else effect

    def _coefficient(self, j: int) -> Coefficient[float]:
        if j not in self._core.kept:
            return Coefficient(term=self._terms[j])
        effect, sd = self._effect(j), self._residual.sd
        estimate = float(self._estimates[j]) if effect else 0.0
        error, lower, upper = self._interval(estimate, length(self._white[j]))
        return Coefficient(
            term=self._terms[j],
            estimate=estimate,
            standard_error=error,
            lower=lower,
            upper=upper,
            t=None if sd is None else ratio(effect, sd),
            p_value=Squares(1, abs(effect)).row("", self._residual).p_value,
        )

    def _correlations(self) -> Iterator[Correlation[float]]:
        first = int(self._model.intercept)
        names, columns = ["y", *self._terms[first:]], [self._y, *self.powers.spread()]
        constant = [np.ones_like(self._y)] * first
        df = max(0, len(self._y) - first - 1)
        cores = [LeastSquares(np.array([*constant, c]).T, self._weights) for c in columns]
        for i, j in combinations(range(len(names)), 2):
            if cores[j].rank == first:
                yield Correlation(first=names[i], second=names[j], df=df)
            else:
                fit = cores[j].fit(columns[i])
                left = Squares(df, self._length(fit.residuals))
                yield _correlation(names[i], names[j], float(fit.effects[-1]), left)

    def _linearity(self) -> Linearity[float] | None:
        """Fit the residuals again, with a constant for each class."""
        labels, residuals = self._model.classes, self._fit.residuals
        rows = zip(*(column.tolist() for column in self.powers.centred), strict=True)
        classes = grouped(rows if labels is None else map(str, labels))
        if len(classes) == len(residuals):
            return None
        codes = np.empty(len(residuals), dtype=np.intp)
        for code, members in enumerate(classes):
            codes[members] = code
        terms = [within_groups(c, codes, self._weights)[1] for c in self.powers.design.T]
        core = LeastSquares(np.array(terms).T, self._weights)
        left = core.fit(within_groups(self._y, codes, self._weights)[1]).residuals
        within = Squares(len(residuals) - len(classes) - core.rank, self._length(left))
        gained = self._length(residuals - left)
        about = Squares(self._residual.df - within.df, 0.0 if gained <= self._fit.noise else gained)
        if about.df <= 0 or not within.df:
            return None
        return Linearity(
            classes=len(classes),
            about_regression=about.row("class means about regression", within),
            within_classes=within.row("within classes"),
        )

    def prediction(self, point: Sequence[Any]) -> Prediction[float]:
        row, x = self.powers.row(point), tuple(finite(value, "predict") for value in point)
        if not self._core.estimable(row):
            return Prediction(x=x)
        estimate = self._origin + float(row @ self._fit.coefficients)
        spread = length(self._core.whitened(row))
        mean, new = (
            self._interval(estimate, spread),
            self._interval(estimate, math.hypot(1, spread)),
        )
        return predicted(x, estimate, mean, new)


def _correlation(first: str, second: str, effect: float, left: Squares) -> Correlation[float]:
    test = Squares(1, abs(effect)).row("", left)
    return Correlation(
        first=first,
        second=second,
        df=left.df,
        sum_of_squares=test.sum_of_squares,
        r=ratio(effect, math.hypot(effect, left.length)),
        f=test.f,
        p_value=test.p_value,
    )
