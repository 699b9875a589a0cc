"""Regression with proved figures. A linear one is in rational arithmetic."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from flint import fmpq

from exactstats.analyses import advice
from exactstats.analyses import regress as front
from exactstats.analyses.exact import ANY_LENGTH, afford_figures, proved
from exactstats.analyses.inputs.exact import integers, rational, rationals
from exactstats.analyses.linear.exact import Squares, ratio, student_multiplier
from exactstats.analyses.linear.exact.least_squares import LeastSquares, cross_products
from exactstats.analyses.linear.result import Source
from exactstats.analyses.regress import NO_SLOPE, Plan, RegressionModel
from exactstats.analyses.regress.exact.linearity import linearity
from exactstats.analyses.regress.result import (
    CarriedDistribution,
    Coefficient,
    Correlation,
    Prediction,
    Regression,
    predicted,
)
from exactstats.analyses.residuals import residuals_of
from exactstats.catalog import POSITIVE
from exactstats.errors import DomainError, PrecisionError
from exactstats.proved.elementary import sqrt
from exactstats.proved.figures import Figure, Rounder
from exactstats.proved.quantity import ONE, ZERO
from exactstats.proved.reals import Scalar, dot, sign

_MAX_INVERSE_BITS = 400_000_000
_MAX_DESIGN_BITS = 4_000_000_000


@proved(front.plan, ANY_LENGTH)
def regress(plan: Plan[fmpq], rounded: Rounder) -> Regression[Figure]:
    """Every figure is proved, to `digits` significant digits.

    >>> result = regress([10, 13, 13, 17, 18, 21], [4155915305 + 200 * i for i in range(6)])
    >>> result.coefficients[1].estimate.rational, result.residual.sum_of_squares.rational
    (Fraction(37, 3500), Fraction(326, 105))
    """
    model, level = plan.model, plan.confidence
    points = [[rational(value, "predict") for value in point] for point in plan.points]
    afford_figures(3 * model.rows * plan.residuals, rounded)
    if model.formula is not None:
        from exactstats.analyses.regress.exact.nonlinear import FittedCurve

        curve = FittedCurve(model, level, rounded)
        left = residuals_of(*curve.residuals(), rounded) if plan.residuals else ()
        return plan.labelled(replace(curve.result(points), residuals=left))
    predictors = [rationals(column, name) for name, column in model.x.items()]
    response = rationals(model.y, "y")
    masses = None if model.weights is None else rationals(model.weights, "weights", POSITIVE)
    _check_size(model, predictors, masses)
    columns = [*_columns(model, predictors), response]
    fit = _Fit(model, cross_products(columns, masses), level, rounded)
    kept, residual, total = fit.core.kept, fit.residual, fit.total
    regression = Squares(total.df - residual.df, total.sum - residual.sum)
    share = regression.share_of(total)
    result = Regression(
        **model.description(),
        confidence=rounded(level),
        coefficients=tuple(map(fit.coefficient, range(len(model.terms)))),
        multipliers=tuple(
            tuple(rounded(c) if i in kept and j in kept else None for j, c in enumerate(row))
            for i, row in enumerate(fit.core.inverse())
        ),
        regression=regression.row("regression", rounded, residual),
        residual=residual.row("residual", rounded),
        total=total.row("total", rounded),
        residual_sd=rounded(residual.standard_error(ONE)),
        r_squared=rounded(share),
        multiple_correlation=None if share is None else rounded(sqrt(share)),
        correlations=tuple(fit.correlations()),
        partial_correlations=tuple(fit.partial(j) for j in kept if j >= model.intercept),
        factors=tuple(fit.jointly(name, places) for name, places in model.factors.items()),
        linearity=linearity(model, predictors, columns, masses, residual, rounded),
        predictions=tuple(map(fit.prediction, points)),
        carried=fit.carried(plan),
        notes=model.notes(kept, residual.df, constant=share is None),
        residuals=residuals_of(response, fit.residuals(columns), rounded) if plan.residuals else (),
    )
    return plan.labelled(result)


def _check_size(
    model: RegressionModel, predictors: Sequence[Sequence[fmpq]], weights: Sequence[fmpq] | None
) -> None:
    """Refuse beforehand a fit whose fractions would be too long."""

    def bits(column: Sequence[fmpq]) -> int:
        whole, denominator = integers(column)
        return max(max(whole), -min(whole), denominator).bit_length()

    row = sum(bits(c) * d * (d + 1) // 2 for c, d in zip(predictors, model.degrees, strict=True))
    determinant = 2 * row + len(model.terms) * (bits(weights) if weights else 1)
    if (
        determinant * len(model.terms) ** 2 > _MAX_INVERSE_BITS
        or row * len(model.y) > _MAX_DESIGN_BITS
    ):
        raise PrecisionError(
            "so many terms with so many digits are past the limit of the exact layer; "
            f"round the data, or {advice.FLOAT64}"
        )


def _columns(model: RegressionModel, predictors: Sequence[Sequence[fmpq]]) -> list[Sequence[fmpq]]:
    columns = [
        column if power == 1 else [value**power for value in column]
        for column, degree in zip(predictors, model.degrees, strict=True)
        for power in range(1, degree + 1)
    ]
    return [[ONE] * len(predictors[0]), *columns] if model.intercept else columns


class _Fit:
    """`sums` holds the cross products of the terms and, last, of the response."""

    def __init__(
        self, model: RegressionModel, sums: list[list[fmpq]], level: fmpq, rounded: Rounder
    ) -> None:
        self._model, self._terms, self._sums, self._rounded = model, model.terms, sums, rounded
        *products, squares = sums[-1]
        self.core = LeastSquares([row[:-1] for row in sums[:-1]])
        self._estimates = self.core.coefficients(products)
        count = len(model.y)
        self.residual = Squares(count - self.core.rank, squares - dot(self._estimates, products))
        self.total = Squares(count - model.intercept, self._reduced(-1, -1))
        self._reach = student_multiplier(self.residual.df, level) if self.residual.df else ZERO

    def _reduced(self, i: int, j: int) -> fmpq:
        """Thom's Q: a sum of products about the means, if those are fitted."""
        first = self._sums[0]
        return self._sums[i][j] - (first[i] * first[j] / first[0] if self._model.intercept else 0)

    def residuals(self, columns: Sequence[Sequence[fmpq]]) -> Iterator[Scalar]:
        return (y - dot(row, self._estimates) for *row, y in zip(*columns, strict=True))

    def _interval(self, centre: Scalar, multiplier: Scalar) -> list[Figure | None]:
        return self.residual.interval(centre, multiplier, self._reach, self._rounded)

    def _added(self, j: int) -> Squares:
        """What term j adds to all the others."""
        return Squares(1, self._estimates[j] ** 2 / self.core.inverse()[j][j])

    def jointly(self, name: str, places: Sequence[int]) -> Source[Figure]:
        """The test of what several terms add to all the others."""
        sums, rest = self._sums, [j for j in range(len(self._terms)) if j not in places]
        df, left = self.core.rank, sums[-1][-1] - self.residual.sum
        if rest:
            core = LeastSquares([[sums[i][j] for j in rest] for i in rest])
            products = [sums[-1][j] for j in rest]
            df, left = df - core.rank, left - dot(core.coefficients(products), products)
        return Squares(df, left).row(name, self._rounded, self.residual)

    def coefficient(self, j: int) -> Coefficient[Figure]:
        if j not in self.core.kept:
            return Coefficient(term=self._terms[j])
        estimate, multiplier = self._estimates[j], self.core.inverse()[j][j]
        error = self.residual.standard_error(multiplier)
        shown_error, lower, upper = self._interval(estimate, multiplier)
        return Coefficient(
            term=self._terms[j],
            estimate=self._rounded(estimate),
            standard_error=shown_error,
            lower=lower,
            upper=upper,
            t=None if error is None else self._rounded(ratio(estimate, error)),
            p_value=self._added(j).row("", self._rounded, self.residual).p_value,
        )

    def _correlation(
        self, names: tuple[str, str], side: int, explained: Squares, left: Squares
    ) -> Correlation[Figure]:
        test = explained.row("", self._rounded, left)
        share = explained.share_of(Squares(left.df + 1, explained.sum + left.sum))
        return Correlation(
            first=names[0],
            second=names[1],
            df=left.df,
            sum_of_squares=test.sum_of_squares,
            r=None if share is None else self._rounded(side * sqrt(share)),
            f=test.f,
            p_value=test.p_value,
        )

    def partial(self, j: int) -> Correlation[Figure]:
        side = sign(self._estimates[j])
        return self._correlation(("y", self._terms[j]), side, self._added(j), self.residual)

    def correlations(self) -> Iterator[Correlation[Figure]]:
        names, df = [*self._terms, "y"], max(0, self.total.df - 1)
        for i, j in combinations([-1, *range(self._model.intercept, len(self._terms))], 2):
            if not self._reduced(j, j):
                yield Correlation(first=names[i], second=names[j], df=df)
                continue
            product = self._reduced(i, j)
            explained = product**2 / self._reduced(j, j)
            left = Squares(df, self._reduced(i, i) - explained)
            yield self._correlation(
                (names[i], names[j]), sign(product), Squares(1, explained), left
            )

    def carried(self, plan: Plan[fmpq]) -> CarriedDistribution[Figure] | None:
        if plan.carry is None:
            return None
        from exactstats.analyses.fit.exact import continuous
        from exactstats.analyses.fit.exact.population import summarised
        from exactstats.analyses.fit.exact.sample import sample_of
        from exactstats.analyses.regress.carrying import carried

        if len(self.core.kept) < len(self._terms):
            raise DomainError(NO_SLOPE)
        with plan.naming_the_record():
            model = continuous(plan.carry, sample_of(plan.carry), self._rounded)
        law = model.population and summarised(model.population, range(0))[0]
        intercept, slope = [ZERO, *self._estimates][-2:]
        scatter = None if self._model.weights else self.residual.mean
        return carried(
            plan.carry,
            model,
            law or None,
            (intercept, slope, sign(slope)),
            lambda sd: None if scatter is None else sqrt(sd * sd + scatter),
            self._rounded,
        )

    def prediction(self, point: Sequence[fmpq]) -> Prediction[Figure]:
        row = [column[0] for column in _columns(self._model, [[value] for value in point])]
        x = tuple(self._rounded(value) for value in point)
        estimate, multiplier = dot(row, self._estimates), self.core.multiplier(row)
        if multiplier is None:
            return Prediction(x=x)
        mean, new = self._interval(estimate, multiplier), self._interval(estimate, multiplier + 1)
        return predicted(x, self._rounded(estimate), mean, new)
