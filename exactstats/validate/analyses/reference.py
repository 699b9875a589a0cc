"""The proved statistics of a data set, and the span in which a stable method leaves each."""

import math
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, TypeVar

from exactstats import exact
from exactstats.analyses.anova.result import Anova
from exactstats.errors import DomainError
from exactstats.validate.analyses import allowances
from exactstats.validate.analyses.allowances import ANYTHING, Design, Span, around, length
from exactstats.validate.analyses.results import Certified, Data

Item = TypeVar("Item")


def numbered(name: str, items: Iterable[Item]) -> dict[str, Item]:
    return {f"{name}[{place}]": item for place, item in enumerate(items)}


def stem(name: str) -> str:
    """The name of a statistic without its place in a list."""
    return name.partition("[")[0]


class Certificate(ABC):
    """Raises PrecisionError if a figure is undecided, and DomainError if the data are too few."""

    statistics: ClassVar[tuple[str, ...]]
    design: Design | None = None
    iterates = False
    """Whether every method must search from a start, and so may stop short, fail or stray."""

    def __init__(self, data: Data, digits: int = 25) -> None:
        self.data, self.size = data, math.hypot(*data["y"])
        self.figures = self._figures(digits)
        self.expected = {name: float(v) for name, v in self.figures.items() if v is not None}
        self._known: dict[tuple[float, bool, bool], dict[str, Certified]] = {}

    @abstractmethod
    def _figures(self, digits: int) -> dict[str, Any]:
        """Each statistic, or None where it does not exist."""

    @abstractmethod
    def _spans(self, slack: float, normwise: bool) -> dict[str, Span]:
        """A statistic that is left out may be anything."""

    @cached_property
    def stopped(self) -> dict[str, Span]:
        """If it `iterates`, the spans in which the usual stopping rules leave a method."""
        return {}

    def is_elsewhere(self, coefficients: Sequence[float]) -> bool:
        """Whether these are at another local minimum."""
        return False

    def certified(
        self, max_ulps: float, *, strict: bool = False, normwise: bool = False
    ) -> dict[str, Certified]:
        """If `normwise`, every column of a design may move as far as the whole matrix does."""
        key, slack = (max_ulps, strict, normwise), max_ulps * sys.float_info.epsilon
        if key not in self._known:
            spans = {} if strict else self._spans(slack, normwise)
            self._known[key] = {
                name: self._entry(name, Span(v, v) if strict else spans.get(name, ANYTHING), slack)
                for name, v in self.expected.items()
            }
        return self._known[key]

    def _entry(self, name: str, span: Span, slack: float) -> Certified:
        """Let the answer itself be rounded too, and underflow."""
        expected = self.expected[name]
        low, high = min(span.low, expected), max(span.high, expected)
        low -= slack * abs(low) if math.isfinite(low) else 0
        high += slack * abs(high) if math.isfinite(high) else 0
        if name == "p_value" and low < sys.float_info.min:
            low, high = min(low, 0), max(high, sys.float_info.min)
        return Certified(expected=expected, value=str(self.figures[name]), low=low, high=high)

    def _list(self, name: str) -> list[float]:
        return [value for key, value in self.expected.items() if stem(key) == name]


def _test_figures(result: Any, source: Any) -> dict[str, Any]:
    if not (source.df and result.residual.df):
        raise DomainError("there are too few values for a test")
    return {
        "residual_sum_of_squares": result.residual.sum_of_squares,
        "residual_sd": result.residual_sd,
        "r_squared": result.r_squared,
        "f": source.f,
        "p_value": source.p_value,
    }


_TEST = ("residual_sum_of_squares", "residual_sd", "r_squared", "f", "p_value")


class OneWay(Certificate):
    statistics = ("between_sum_of_squares", *_TEST)

    def _figures(self, digits: int) -> dict[str, Any]:
        result = exact.anova(self.data["y"], self.data["groups"], digits=digits)
        assert isinstance(result, Anova)
        self._result = result
        if min(map(self.data["groups"].count, self.data["groups"])) < 2:
            raise DomainError("some software needs two values in each group")
        (between,) = self._result.terms
        figures = _test_figures(self._result, between)
        return {"between_sum_of_squares": between.sum_of_squares} | figures

    def _spans(self, slack: float, normwise: bool) -> dict[str, Span]:
        result, move = self._result, slack * self.size
        total = length(float(result.total.sum_of_squares), move)
        within = length(self.expected["residual_sum_of_squares"], move)
        between = Span(total.low**2 - within.high**2, total.high**2 - within.low**2)
        explained, df = length(self.expected["between_sum_of_squares"], move), result.terms[0].df
        spans = allowances.variance_test(total, explained, within, df, result.residual.df)
        squares = {"between_sum_of_squares": between, "residual_sum_of_squares": within.squared()}
        return spans | squares


class Linear(Certificate):
    statistics = ("coefficients", "standard_errors", *_TEST)
    design: Design

    def _figures(self, digits: int) -> dict[str, Any]:
        columns = numbered("x", map(list, zip(*self.data["x"], strict=True)))
        self._result = result = exact.regress(self.data["y"], columns, digits=digits)
        if any(term.estimate is None for term in result.coefficients):
            raise DomainError("the columns are dependent")
        self.design = Design([[1.0, *row] for row in self.data["x"]])
        return (
            numbered("coefficients", (term.estimate for term in result.coefficients))
            | numbered("standard_errors", (term.standard_error for term in result.coefficients))
            | _test_figures(result, result.regression)
        )

    def _spans(self, slack: float, normwise: bool) -> dict[str, Span]:
        result, design, move = self._result, self.design, slack * self.size
        moves = [slack * (design.size if normwise else size) for size in design.sizes]
        squares = self.expected["residual_sum_of_squares"]
        solved = allowances.least_squares(design, moves, move, self._list("coefficients"), squares)
        if solved is None:
            return {}
        total, residual = length(float(result.total.sum_of_squares), move), solved.residual
        # The fitted values of a stable solution are off by as much as its residual may be.
        source, reach = result.regression, residual.high - math.sqrt(squares)
        explained = length(float(source.sum_of_squares), reach)
        spans = allowances.variance_test(total, explained, residual, source.df, result.residual.df)
        sd = spans["residual_sd"]
        errors = (Span(sd.low * gain.low, sd.high * gain.high) for gain in solved.gains)
        spans |= numbered("coefficients", solved.coefficients) | numbered("standard_errors", errors)
        return spans | {"residual_sum_of_squares": residual.squared()}


class Harmonic(Certificate):
    statistics = ("coefficients", "semi_amplitudes", "phases", "residual_sum_of_squares")
    design: Design

    def _figures(self, digits: int) -> dict[str, Any]:
        y, time, period, harmonics = self.data.values()
        result = exact.periodic(
            y, time=time, period=period, origin=0, harmonics=harmonics, digits=digits
        )
        residual = next((row for row in result.rows if row.source == "residual"), None)
        if residual is None or not 0 < residual.df == len(y) - 2 * harmonics - 1:
            raise DomainError("there are too few distinct times")
        turns = [Fraction(t) / Fraction(period) for t in time]
        angles = [[math.tau * float(j * t % 1) for j in range(1, harmonics + 1)] for t in turns]
        self.design = Design(
            [[1.0, *(f(angle) for angle in row for f in (math.cos, math.sin))] for row in angles]
        )
        waves = result.curve.waves
        pairs = (part for wave in waves for part in (wave.cosine, wave.sine))
        return (
            numbered("coefficients", (result.curve.mean, *pairs))
            | numbered("semi_amplitudes", (wave.semi_amplitude for wave in waves))
            | numbered("phases", (wave.phase for wave in waves))
            | {"residual_sum_of_squares": residual.sum_of_squares}
        )

    def _spans(self, slack: float, normwise: bool) -> dict[str, Span]:
        # A cosine moves by its own rounding, and by as much as its angle does with the time.
        angles = math.tau * math.hypot(*self.data["time"]) / self.data["period"]
        design, coefficients = self.design, self._list("coefficients")
        moves = [slack * (design.size + (j + 1) // 2 * angles) for j in range(len(coefficients))]
        squares = self.expected["residual_sum_of_squares"]
        solved = allowances.least_squares(design, moves, slack * self.size, coefficients, squares)
        if solved is None:
            return {}
        spans = numbered("coefficients", solved.coefficients)
        for j, amplitude in enumerate(self._list("semi_amplitudes")):
            pair = solved.coefficients[2 * j + 1 : 2 * j + 3]
            reach = math.hypot(*((span.high - span.low) / 2 for span in pair))
            spans[f"semi_amplitudes[{j}]"] = around(amplitude, reach)
            if reach < amplitude:
                turn = math.asin(reach / amplitude) + slack * math.tau
                spans[f"phases[{j}]"] = around(self.expected[f"phases[{j}]"], turn)
        return spans | {"residual_sum_of_squares": solved.residual.squared()}


class Spectrum(Certificate):
    statistics = ("semi_amplitude", "total", "g", "p_value")

    def _figures(self, digits: int) -> dict[str, Any]:
        result = exact.gtest(self.data["y"], peaks=0, digits=digits)
        return {name: getattr(result, name) for name in self.statistics}

    def _spans(self, slack: float, normwise: bool) -> dict[str, Span]:
        count, move = len(self.data["y"]), slack * self.size
        total = length(self.expected["total"], move)
        leading = length(self.expected["total"] * self.expected["g"], move)
        spans = {"semi_amplitude": leading.times((2 / count) ** 0.5), "total": total.squared()}
        if not total.low:
            return spans
        g, harmonics = leading.over(total).squared(), (count - 1) // 2
        p = allowances.upper_tail(lambda x: exact.fisher_g.sf(x, harmonics, digits=17), g)
        return spans | {"g": g, "p_value": p}


class _Fit(Certificate):
    dist: ClassVar[str]

    def _figures(self, digits: int) -> dict[str, Any]:
        y = self.data["y"]
        if len(set(y)) < 3 or (self.dist == "gamma" and min(y) <= 0):
            raise DomainError("the values are too few, or outside the support")
        fit = exact.fit(
            y, dist=self.dist, method="ml", quantiles=(), return_periods=(), digits=digits
        )
        return {name: getattr(fit, name).estimate for name in self.statistics}


class GammaFit(_Fit):
    dist, statistics = "gamma", ("shape", "scale")

    def _spans(self, slack: float, normwise: bool) -> dict[str, Span]:
        return allowances.gamma_fit(self.data["y"], slack=slack, **self.expected)


class GumbelFit(_Fit):
    dist, statistics = "gumbel", ("location", "scale")

    def _spans(self, slack: float, normwise: bool) -> dict[str, Span]:
        return allowances.gumbel_fit(self.data["y"], slack=slack, **self.expected)
