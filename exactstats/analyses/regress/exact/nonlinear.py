"""Nonlinear least squares, at a proved local minimum. The float64 search only proposes it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property
from typing import Any, NamedTuple

from flint import arb, arb_mat, fmpq

from exactstats.analyses import advice
from exactstats.analyses.inputs import BadValue
from exactstats.analyses.inputs.exact import rationals
from exactstats.analyses.linear.exact import Squares, finite, ratio, student_multiplier
from exactstats.analyses.linear.result import Source
from exactstats.analyses.regress import NO_VALUE, RegressionModel
from exactstats.analyses.regress.numeric.nonlinear import Problem
from exactstats.analyses.regress.result import Coefficient, Prediction, Regression, predicted
from exactstats.catalog import POSITIVE
from exactstats.errors import DomainError, PrecisionError
from exactstats.formulas.compiler import compiled
from exactstats.proved.calculus.hessians import (
    EXPANSIONS,
    Expansion,
    NotAnalytic,
    expanded,
    unknowns,
)
from exactstats.proved.calculus.jets import derivative
from exactstats.proved.figures import Figure, Rounder
from exactstats.proved.minima import Minimum, NoMinimum
from exactstats.proved.precision import multiplication_cost, working
from exactstats.proved.quantity import ONE, ZERO
from exactstats.proved.reals import Scalar, ball, dot, known_sign, together
from exactstats.proved.terms import nodes
from exactstats.proved.terms.arithmetic import TERMS, as_value, limited

_MOST_WORK = 1e6
"""Rows times the model's size times the microseconds of a multiplication."""

_ALL_BUT_EXACT = "The residuals cannot be told from 0, so the parameters are not tested."


class _Sums(NamedTuple):
    """Of half the sum of squares, the gradient and the Hessian; and the Jacobian's products."""

    squares: arb
    gradient: list[arb]
    hessian: arb_mat
    gram: arb_mat


class FittedCurve:
    """A model at the minimum that the search proposes, if that is proved to be one."""

    def __init__(self, model: RegressionModel, level: fmpq, rounded: Rounder) -> None:
        self._model, self._level, self._rounded, self._names = model, level, rounded, model.terms
        formula, bits = model.parsed(model.formula), rounded.rounding.bits(None)
        with working(bits + 256):
            if (
                model.rows * (formula.size + len(self._names) ** 2) * multiplication_cost()
                > _MOST_WORK
            ):
                raise PrecisionError(
                    f"{model.rows:,} rows of this model, at {rounded.rounding.digits:,} digits, "
                    f"are past the limit of the exact layer; {advice.FLOAT64}"
                )
        columns = {name: rationals(column, name) for name, column in model.x.items()}
        self._rows = [{name: c[i] for name, c in columns.items()} for i in range(model.rows)]
        self._y = _response(model, self._rows)
        weights = [1] * model.rows if model.weights is None else model.weights
        self._weights = rationals(weights, "weights", POSITIVE)
        self._formula = cache(lambda arithmetic: compiled(formula.tree, arithmetic))
        problem = Problem(model)
        outcome = problem.search()
        self._undercut = outcome.undercut
        try:
            self._minimum = Minimum(self._slopes, outcome.stop.point.tolist(), bits)
        except NoMinimum:
            if outcome.stop.axes is None:
                raise problem.failure(outcome) from None
            self._check_rows(outcome.stop.point.tolist())
            raise PrecisionError(f"no minimum could be proved; {advice.FLOAT64}") from None
        size = len(self._names)
        self._squares, *inverse = self._minimum.reals(self._figures, 1 + size * size)
        self._inverse = [inverse[j * size : (j + 1) * size] for j in range(size)]
        if known_sign(inverse[0]) != 1:
            raise problem.failure(outcome._replace(stop=outcome.stop._replace(dependent=True)))
        self._estimates: Sequence[Scalar] = self._fractions or together(self._minimum.enclose, size)
        df = model.rows - size
        self._residual = Squares(df, self._residual_sum(df))
        self._reach = student_multiplier(df, level) if df else ZERO
        self._testable = known_sign(self._residual.sum) is not None

    def _expanded(self, row: Mapping[str, fmpq], parameters: Sequence[Expansion]) -> Expansion:
        values = {**row, **dict(zip(self._names, parameters, strict=True))}
        return expanded(self._formula(EXPANSIONS), values)

    def _check_rows(self, point: Sequence[float]) -> None:
        """Float64 passes over an infinite part, or a corner, that the proof cannot."""
        with working(256):
            for index, row in enumerate(self._rows):
                try:
                    self._expanded(row, unknowns(list(map(arb, point))))
                except NotAnalytic:
                    fault = "has a corner, or a part with no finite value; set that row apart by if"
                    raise BadValue("the model", index, fault) from None

    def _nothing(self) -> _Sums:
        size = len(self._names)
        matrix = arb_mat(size, size, [arb.nan()] * size**2)
        return _Sums(arb.nan(), [arb.nan()] * size, matrix, matrix)

    def _sums(self, box: Sequence[arb]) -> _Sums:
        size, parameters, squares = len(box), unknowns(box), arb(0)
        slopes, weighted, pulls = [], [], []
        bends = [[arb(0)] * size for _ in box]
        for row, y, weight in zip(self._rows, self._y, self._weights, strict=True):
            try:
                value, gradient, hessian = self._expanded(row, parameters)
            except NotAnalytic:
                return self._nothing()
            miss = value - ball(y)
            pull = miss * weight
            squares += miss * pull
            line = [gradient.get(j, ZERO) for j in range(size)]
            slopes.append(line)
            weighted.append(line if weight == 1 else [slope * weight for slope in line])
            pulls.append(pull)
            for (i, j), entry in (hessian or {}).items():
                bends[j][i] = bends[i][j] = bends[i][j] + pull * entry
        jacobian = arb_mat(slopes)
        gram = arb_mat(weighted).transpose() * jacobian
        return _Sums(squares, (arb_mat([pulls]) * jacobian).entries(), gram + arb_mat(bends), gram)

    def _slopes(self, box: Sequence[arb]) -> tuple[list[arb], arb_mat]:
        sums = self._sums(box)
        return sums.gradient, sums.hessian

    def _figures(self, box: Sequence[arb]) -> list[arb]:
        sums = self._sums(box)
        return [sums.squares, *sums.gram.inv(nonstop=True).entries()]

    def _term(self, row: Mapping[str, fmpq], point: Sequence[fmpq], name: str | None = None) -> Any:
        """The model at a rational point, or its derivative in one parameter, as an exact term."""
        values = {**row, **dict(zip(self._names, point, strict=True))}
        if name is None:
            return self._formula(TERMS)(values)
        return derivative(TERMS, self._formula, name, values)

    def _misses(self, point: Sequence[fmpq]) -> list[Any]:
        response = self._model.response
        y: Sequence[Any] = self._y if response is None else _response_terms(self._model, self._rows)
        pairs = zip(y, self._rows, strict=True)
        return [nodes.subtract(value, self._term(row, point)) for value, row in pairs]

    @cached_property
    def _fractions(self) -> list[fmpq] | None:
        """The minimum, if it is shown to be rational, as that of an exact fit often is."""
        point = self._minimum.fractions()
        if point is None:
            return None

        def is_level() -> bool:
            misses = self._misses(point)
            rows = [r for r in zip(self._weights, misses, self._rows, strict=True) if r[1] != 0]
            slopes = (
                nodes.add([nodes.multiply([w, m, self._term(row, point, b)]) for w, m, row in rows])
                for b in self._names
            )
            return not rows or all(nodes.is_zero(nodes.finite(slope)) for slope in slopes)

        with suppress(PrecisionError, DomainError):
            return point if limited(is_level) else None
        return None

    def _residual_sum(self, df: int) -> Scalar:
        if not df:  # The Jacobian is square and invertible, so no gradient means no residual.
            return ZERO
        if point := self._fractions:
            misses = [_scalar(miss) for miss in limited(self._misses, point)]
            return dot(self._weights, (miss * miss for miss in misses))
        return self._squares

    def residuals(self) -> tuple[Sequence[Scalar], Sequence[Scalar]]:
        """The response, and what the model leaves of it."""
        if not self._residual.df:
            return self._y, [ZERO] * len(self._y)
        if point := self._fractions:
            return self._y, [_scalar(miss) for miss in limited(self._misses, point)]

        def enclose() -> list[arb]:
            parameters = unknowns(self._minimum.enclose())
            return [arb(self._expanded(row, parameters)[0]) for row in self._rows]

        fitted = together(enclose, len(self._rows))
        return self._y, [y - fit for y, fit in zip(self._y, fitted, strict=True)]

    def result(self, points: Sequence[Sequence[fmpq]]) -> Regression[Figure]:
        model, rounded, residual, y = self._model, self._rounded, self._residual, self._y
        mean = dot(self._weights, y) / sum(self._weights, ZERO)
        total = Squares(len(y) - 1, dot(self._weights, ((value - mean) ** 2 for value in y)))
        left = residual.share_of(total)
        notes = model.nonlinear_notes(undercut=self._undercut)
        return Regression(
            **model.description(),
            confidence=rounded(self._level),
            coefficients=tuple(map(self._coefficient, range(len(self._names)))),
            multipliers=tuple(tuple(map(rounded, row)) for row in self._inverse),
            regression=Source(
                source="regression",
                df=total.df - residual.df,
                sum_of_squares=rounded(total.sum - residual.sum),
            ),
            residual=residual.row("residual", rounded),
            total=total.row("total", rounded),
            residual_sd=rounded(residual.standard_error(ONE)),
            r_squared=None if left is None else rounded(1 - left),
            multiple_correlation=None,
            correlations=(),
            partial_correlations=(),
            linearity=None,
            predictions=tuple(map(self._prediction, points)),
            notes=notes if self._testable else (*notes, _ALL_BUT_EXACT),
        )

    def _interval(self, centre: Scalar, multiplier: Scalar) -> list[Figure | None]:
        return self._residual.interval(centre, multiplier, self._reach, self._rounded)

    def _coefficient(self, j: int) -> Coefficient[Figure]:
        estimate, multiplier, rounded = self._estimates[j], self._inverse[j][j], self._rounded
        shown_error, lower, upper = self._interval(estimate, multiplier)
        t = p_value = None
        if self._testable and (error := self._residual.standard_error(multiplier)) is not None:
            t = rounded(ratio(estimate, error))
            added = Squares(1, estimate * estimate / multiplier)
            p_value = added.row("", rounded, self._residual).p_value
        return Coefficient(
            term=self._names[j],
            estimate=rounded(estimate),
            standard_error=shown_error,
            lower=lower,
            upper=upper,
            t=t,
            p_value=p_value,
        )

    def _at(self, row: Mapping[str, fmpq]) -> tuple[Scalar, Scalar] | None:
        """The fitted value for one row of data, and its variance for an error variance of 1."""

        def enclose() -> list[arb]:
            value, gradient, _ = self._expanded(row, unknowns(self._minimum.enclose()))
            return [value, *(arb(gradient.get(j, ZERO)) for j in range(len(self._names)))]

        try:
            with working(256):
                found = self._expanded(row, unknowns(self._minimum.enclose()))
        except NotAnalytic:
            return None
        value: Scalar
        value, *slopes = together(enclose, len(self._names) + 1)
        if self._fractions:
            value = _scalar(limited(self._term, row, self._fractions))
        if not found.gradient:
            return (ZERO if found.value.is_zero() else value), ZERO
        return value, dot(slopes, (dot(line, slopes) for line in self._inverse))

    def _prediction(self, point: Sequence[fmpq]) -> Prediction[Figure]:
        x = tuple(map(self._rounded, point))
        found = self._at(dict(zip(self._model.predictors, point, strict=True)))
        if found is None:
            return Prediction(x=x)
        estimate, multiplier = found
        limits = (self._interval(estimate, each) for each in (multiplier, multiplier + 1))
        return predicted(x, self._rounded(estimate), *limits)


def _scalar(term: Any) -> Scalar:
    return finite(as_value(term))


def _response_terms(model: RegressionModel, rows: Sequence[Mapping[str, fmpq]]) -> list[Any]:
    formula, terms = compiled(model.parsed(model.response).tree, TERMS), list[Any]()
    for index, row in enumerate(rows):
        try:
            terms.append(nodes.finite(limited(formula, row)))
        except DomainError:
            raise BadValue(str(model.response), index, NO_VALUE) from None
    return terms


def _response(model: RegressionModel, rows: Sequence[Mapping[str, fmpq]]) -> Sequence[Scalar]:
    if model.response is None:
        return rationals(model.y, "y")
    return list(map(_scalar, _response_terms(model, rows)))
