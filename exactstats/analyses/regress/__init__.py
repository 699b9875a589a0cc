"""Linear and nonlinear regression, weighted or not (Thom 1966, section 3.2.2)."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Generic

from exactstats.analyses import advice, fit
from exactstats.analyses.front import Layer, Number, Numbers, Rational, Values
from exactstats.analyses.inputs import (
    BadValue,
    as_list,
    complete,
    is_missing,
    whole_number,
)
from exactstats.analyses.inputs.columns import (
    check_lengths,
    check_pairing,
    is_single,
    named_columns,
)
from exactstats.analyses.inputs.missing import CompleteRows
from exactstats.analyses.inputs.options import listed
from exactstats.analyses.regress.coding import Coding, categories, codings
from exactstats.analyses.regress.formula import Formula, formula
from exactstats.analyses.regress.result import Regression
from exactstats.analyses.result import Caution, Figure
from exactstats.catalog import LEVEL
from exactstats.errors import CallError, DomainError, PrecisionError, quoted

MAX_TERMS = 100
MAX_DEGREE = 30
MAX_CELLS = 20_000_000
MAX_PARAMETERS = 40
MAX_MODEL_CELLS = 5_000_000

NO_SLOPE = "x does not vary, so there is no line to carry a distribution through"
NO_VALUE = "has no finite value"
_NO_ERROR = "No degrees of freedom are left for error, so nothing can be tested."
_ONLY_A_LINE = "a distribution is carried only through a straight line in one column of numbers"
_LOCAL = (
    "The estimates are at a strict local minimum of the sum of squares. The exact layer proves "
    "that, but not that no other point is lower. Errors, tests and limits are those of the model "
    "linearised there."
)
_UNDERCUT = Caution(
    "The search met a lower sum of squares elsewhere, but no minimum there. This may not be the "
    "best fit: try another start."
)


@dataclass(frozen=True)
class RegressionModel:
    """The values are still as the user gave them. `y` is empty if the `response` is a formula."""

    y: list[Any]
    x: dict[str, list[Any]]
    degree: int
    intercept: bool
    weights: list[Any] | None
    classes: list[Any] | None
    formula: str | None = None
    response: str | None = None
    start: tuple[tuple[str, Any], ...] = ()
    codings: tuple[Coding, ...] = ()
    """How the predictors, as given, became the columns of `x`."""

    @property
    def rows(self) -> int:
        return len(self.y or next(iter(self.x.values())))

    def parsed(self, text: str | None) -> Formula:
        return formula(text, [*self.x, *dict(self.start)])

    @property
    def predictors(self) -> list[str]:
        if self.codings or self.formula:
            return [coding.name for coding in self.codings]
        return list(self.x)  # A result stored by an earlier release has no codings.

    @property
    def degrees(self) -> list[int]:
        """The highest power of each column of `x`."""
        levels = {column for coding in self.codings if coding.levels for column in coding.columns}
        return [1 if name in levels else self.degree for name in self.x]

    @property
    def factors(self) -> dict[str, list[int]]:
        """The places among the terms of each factor's columns."""
        terms = self.terms
        return {c.name: list(map(terms.index, c.columns)) for c in self.codings if c.levels}

    def description(self) -> dict[str, Any]:
        """The fields of a result that need no arithmetic."""
        return {
            "model": self.formula,
            "observations": self.rows,
            "predictors": tuple(self.predictors),
            "intercept": self.intercept,
            "weighted": self.weights is not None,
            "_model": self,
        }

    @property
    def terms(self) -> list[str]:
        """The parameters; or the intercept, if any, and then the powers of each predictor."""
        if self.formula is not None:
            return [name for name, _ in self.start]
        names = [
            name if power == 1 else f"{name}^{power}"
            for name, degree in zip(self.x, self.degrees, strict=True)
            for power in range(1, degree + 1)
        ]
        return ["intercept", *names] if self.intercept else names

    def points(self, predict: Any) -> list[list[Any]]:
        """Give each point as one value for each predictor."""
        if predict is None:
            return []
        if hasattr(predict, "columns"):
            predict = predict.to_dict("records")
        elif hasattr(predict, "iloc") and set(self.predictors) <= set(map(str, predict.index)):
            predict = predict.to_dict() if len(self.predictors) > 1 else predict
        if is_single(predict) or isinstance(predict, Mapping):
            predict = [predict]
        items = (
            predict.tolist() if getattr(predict, "ndim", 1) == 2 else as_list(predict, "predict")
        )
        if len(self.predictors) > 1 and items and all(map(is_single, items)):
            items = [items]
        return [self._point(item) for item in items]

    def _point(self, item: Any) -> list[Any]:
        if isinstance(item, Mapping) or hasattr(item, "iloc"):
            by_name = {str(name): value for name, value in item.items()}
            item = [by_name[name] for name in self.predictors if name in by_name]
        values = [item] if is_single(item) else as_list(item, "predict")
        if len(values) != len(self.predictors):
            raise DomainError(
                f"a point to predict at needs one value for each of {', '.join(self.predictors)}"
            )
        return values

    def _coding_notes(self) -> list[str]:
        return [coding.note for coding in self.codings if not coding.is_plain]

    def notes(self, kept: Sequence[int], residual_df: int, constant: bool) -> tuple[str, ...]:
        """Say why figures are missing."""
        notes = self._coding_notes()
        if left := [term for j, term in enumerate(self.terms) if j not in kept]:
            notes.append(
                Caution(
                    "Left out, as combinations of the terms before (in float64, to within "
                    f"rounding): {', '.join(left)}. The other coefficients are those of the fit "
                    "without them."
                )
            )
        if not residual_df:
            notes.append(_NO_ERROR)
        if constant:
            notes.append("The response does not vary, so its correlations are undefined.")
        return tuple(notes)

    def nonlinear_notes(self, *, undercut: bool) -> tuple[str, ...]:
        others = [*[_UNDERCUT] * undercut, *[_NO_ERROR] * (self.rows == len(self.start))]
        return (_LOCAL, *self._coding_notes(), *others)


def grouped(keys: Iterable[Hashable]) -> list[list[int]]:
    """The rows that share each key."""
    groups: dict[Hashable, list[int]] = {}
    for row, key in enumerate(keys):
        groups.setdefault(key, []).append(row)
    return list(groups.values())


@dataclass(frozen=True, kw_only=True)
class Plan(Generic[Rational]):
    """The checked arguments."""

    model: RegressionModel
    given_points: list[list[Any]]
    confidence: Rational
    residuals: bool = False
    carry: "fit.Plan[Rational] | None" = None
    """The fit of a distribution to x."""

    @property
    def points(self) -> list[list[Any]]:
        """The points to predict at, with a number for each column."""
        return [
            [x for c, value in zip(self.model.codings, point, strict=True) for x in c.point(value)]
            for point in self.given_points
        ]

    @contextmanager
    def naming_the_record(self) -> Iterator[None]:
        """The fit calls its values y, and they need not be the rows of the regression."""
        try:
            yield
        except BadValue as error:
            raise DomainError(f"for this distribution, x {error.fault}") from None

    def labelled(self, result: Regression[Figure]) -> Regression[Figure]:
        """Show the levels and dates of those points as they were given."""

        def shown(numbers: Sequence[Any], point: list[Any]) -> Iterator[Any]:
            place = 0
            for coding, value in zip(self.model.codings, point, strict=True):
                yield numbers[place] if coding.is_plain else str(value).strip()
                place += len(coding.columns)

        predictions = [
            replace(found, x=tuple(shown(found.x, point)))
            for found, point in zip(result.predictions, self.given_points, strict=True)
        ]
        return replace(result, predictions=tuple(predictions))


def _without_unused(arguments: dict[str, Any]) -> None:
    """A gap in a column that a model does not name must cost it no row."""
    x, texts = arguments["x"], [arguments.get("model"), arguments["y"]]
    if texts[0] is not None and (isinstance(x, Mapping) or hasattr(x, "columns")):
        own = [str(name) for name, _ in x.items()]
        named = {n for text in texts if isinstance(text, str) for n in formula(text, own).names}
        arguments["x"] = {name: column for name, column in x.items() if name in named}


@CompleteRows(("y", "x", "weights", "classes"), _without_unused)
def plan(
    layer: Layer[Rational],
    /,
    y: Values,
    x: Values,
    *,
    model: str | None = None,
    start: Mapping[str, Number] | None = None,
    factors: str | Iterable[str] | None = None,
    degree: int = 1,
    intercept: bool = True,
    weights: Values | None = None,
    classes: Values | None = None,
    predict: Any = None,
    dist: str | None = None,
    record: Values | None = None,
    quantiles: Numbers = None,
    confidence: Number = "0.95",
    residuals: bool = False,
) -> Plan[Rational]:
    """Regress `y` on one column `x`, or on those of a mapping, a data frame or an array.

    `degree` adds the powers of each. `weights` are inversely as the variances. Linearity is tested
    against the means of `classes`, or of the rows with equal x. `predict` is one point or several.
    A column of text, or one named in `factors`, has a term for each level but the first. A column
    of dates counts the days since 1970. `residuals` adds each row's fit and unweighted residual.

    With `dist`, a distribution of `fit` is fitted to x, or to a longer `record` of it, and carried
    through a straight line. That gives the `quantiles` of the regression.

    A `model` such as "b1*(1 - exp(-b2*x))" is fitted by nonlinear least squares, from the `start`
    given for each parameter. Its other names are columns of `x`, and `y` may be a formula of those.
    """
    level = layer.number(confidence, "confidence", LEVEL)
    if dist is None and not (record is None and quantiles is None):
        raise CallError("record and quantiles are only for a distribution; give dist")
    if dist is not None and model is not None:
        raise CallError(_ONLY_A_LINE)
    check_pairing(x, "x", y=y, weights=weights, classes=classes)
    if model is not None:
        if degree != 1 or not intercept or classes is not None or factors:
            raise CallError(
                "a model states all its terms, so takes no degree, intercept, factors or classes"
            )
        curve = _nonlinear(y, x, model, start, weights)
        return Plan(
            model=curve,
            given_points=curve.points(predict),
            confidence=level,
            residuals=bool(residuals),
        )
    if start is not None:
        raise CallError("start is only for a model, whose parameters it names")
    response, columns = complete(y, "y"), named_columns(x, "x")
    check_lengths(len(response), columns)
    coded = codings(columns, listed(factors, "factors"), categories(x), bool(intercept))
    linear = RegressionModel(
        response,
        {},
        whole_number(degree, "degree", 1, MAX_DEGREE),
        bool(intercept),
        None if weights is None else complete(weights, "weights"),
        None if classes is None else complete(classes, "classes"),
        codings=coded,
    )
    check_lengths(len(linear.y), {"weights": linear.weights, "classes": linear.classes})
    terms = sum(len(coding.columns) if coding.levels else linear.degree for coding in coded)
    if terms > MAX_TERMS or terms * len(linear.y) > MAX_CELLS:
        raise PrecisionError(
            f"{len(linear.y):,} rows by {terms:,} terms are past the limit of {MAX_TERMS} "
            f"terms, or {MAX_CELLS:,} in all; fit fewer terms, or {advice.FEWER_ROWS}"
        )
    linear = replace(linear, x=_coded(columns, coded))
    if len(linear.x) < sum(len(coding.columns) for coding in coded):
        raise DomainError("a predictor has the name of a factor's level; rename it")
    carry = None
    if dist is not None:
        if terms > 1 or not coded[0].is_plain:
            raise CallError(_ONLY_A_LINE)
        values = linear.x[coded[0].name] if record is None else as_list(record, "record")
        present = [value for value in values if not is_missing(value)]
        heights = fit.QUANTILES if quantiles is None else quantiles
        carry = fit.plan(layer, present, dist=dist, quantiles=heights, return_periods=())
        if carry.support.integer:
            raise CallError("only a continuous distribution is carried through a regression")
    return Plan(
        model=linear,
        given_points=linear.points(predict),
        confidence=level,
        residuals=bool(residuals),
        carry=carry,
    )


def _coded(columns: Mapping[str, list[Any]], coded: Iterable[Coding]) -> dict[str, list[Any]]:
    return {key: c for coding in coded for key, c in coding.coded(columns[coding.name]).items()}


def _nonlinear(y: Any, x: Any, text: str, start: Any, weights: Any) -> RegressionModel:
    if not hasattr(start, "items") or not len(start):
        raise CallError("a model needs a start for each parameter, by name")
    starts = {str(name): value for name, value in start.items()}
    if hasattr(x, "columns"):
        x = dict(x.items())
    columns = x if isinstance(x, Mapping) else named_columns(x, "x")
    own = [*map(str, columns), *starts]
    names = formula(text, own).names
    if not isinstance(x, Mapping) and len(columns) == 1 and "x" in names and "x" not in own:
        columns, own = {"x": next(iter(columns.values()))}, [*own, "x"]  # It has a name of its own.
    response = y if isinstance(y, str) else None
    measured = formula(response, own).names if response is not None else ()
    for name in starts:
        if name in columns or name in measured:
            raise CallError(f"{name} has a start, but stands for data; rename the parameter")
        if name not in names:
            raise CallError(f"{quoted(name)} has a start, but is not in the model")
    for name in (*names, *measured):
        if name not in own:
            raise CallError(f"{name} is not a column, and has no start")
    used = {name: column for name, column in columns.items() if name in names + measured}
    if response is not None and not measured:
        raise CallError(f"the response {quoted(response)} names no column")
    used = named_columns(used, "x") if used else {}
    coded = codings(used, (), {}, True)
    for coding in coded:
        if coding.levels:
            raise DomainError(f"{coding.name} is text, but a model takes only numbers and dates")
    model = RegressionModel(
        [] if response is not None else complete(y, "y"),
        _coded(used, coded),
        1,
        False,
        None if weights is None else complete(weights, "weights"),
        None,
        text,
        response,
        tuple(starts.items()),
        tuple(coding for coding in coded if coding.name in names),
    )
    rows = model.rows if response is not None else len(model.y)
    check_lengths(rows, model.x)
    check_lengths(rows, {"weights": model.weights})
    if rows < len(starts):
        raise DomainError(f"{len(starts)} parameters need as many rows, and there are {rows}")
    if len(starts) > MAX_PARAMETERS or rows * len(starts) > MAX_MODEL_CELLS:
        raise PrecisionError(
            f"{rows:,} rows by {len(starts):,} parameters are past the limit of {MAX_PARAMETERS} "
            f"parameters, or {MAX_MODEL_CELLS:,} in all; fit fewer, or {advice.FEWER_ROWS}"
        )
    return model
