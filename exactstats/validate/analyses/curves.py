"""Nonlinear least squares: its data sets, and their certified values."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING, Any

from exactstats import exact
from exactstats.errors import DomainError
from exactstats.validate.analyses.allowances import Span
from exactstats.validate.analyses.reference import Certificate, numbered
from exactstats.validate.analyses.results import Data

if TYPE_CHECKING:
    from exactstats.validate.analyses.linearised import Linearised

# Python, R and JavaScript all read these. Each has its parameters for x from 0 to 10.
_DECAY = "b1 + b2*exp(-b3*x)"
_MODELS = {
    _DECAY: (2, 9, 0.4),
    "b1*(1 - exp(-b2*x))": (9, 0.3),
    "b1*x/(b2 + x)": (12, 2),
    "b1/(1 + exp(b2 - b3*x))": (9, 4, 0.9),
    "b1*exp(-((x - b2)/b3)*((x - b2)/b3))": (9, 5, 2),
}
_TWO_DECAYS = "b1*exp(-b2*x) + b3*exp(-b4*x)"

_STEP = 1e-7
"""The relative error of a forward difference, and the usual rule on the size of a step."""
_OFFSET = 1e-3
"""Of the length of the residuals: the distance that the usual rules on the sum of squares leave."""
_STALE = 1e-2
"""Of a standard error, whose derivatives may be those of the step before the last."""


def _made(random: Random, model: str, truth: Sequence[float], noise: float, off: float) -> Data:
    """Each start is within a factor exp(`off`) of the truth."""
    from exactstats.validate.analyses.linearised import values

    x = [step / 100 for step in sorted(random.sample(range(1, 1001), random.randint(16, 30)))]
    y = [float(v) + noise * round(random.gauss(0, 1), 3) for v in values(model, truth, x)]
    start = [b * round(math.exp(random.uniform(-off, off)), 6) for b in truth]
    return {"y": y, "x": x, "model": model, "start": start}


def _any_model(random: Random, noise: float, off: float = 0.1) -> Data:
    model, usual = random.choice([*_MODELS.items()])
    return _made(random, model, [round(b * random.uniform(0.8, 1.2), 2) for b in usual], noise, off)


def _offset(random: Random, grade: int) -> Data:
    data, shift = _made(random, _DECAY, _MODELS[_DECAY], 0.3, 0.1), 10.0**grade
    first, *others = data["start"]
    return data | {"y": [shift + v for v in data["y"]], "start": [shift + first, *others]}


def _units(random: Random, grade: int) -> Data:
    data, unit = _any_model(random, 0.3), 10.0 ** (random.choice((-5, 5)) * grade)
    scaled = 2 if data["model"] == _DECAY else 1
    start = [b * unit if j < scaled else b for j, b in enumerate(data["start"])]
    return data | {"y": [unit * v for v in data["y"]], "start": start}


def _collinear(random: Random, grade: int) -> Data:
    gap = 10 ** (-grade / 6)
    return _made(random, _TWO_DECAYS, (5, 0.3, 4, 0.3 + gap), gap**3 / 1000, gap / 10)


FAMILIES: dict[str, Callable[[Random, int], Data]] = {
    "offset": _offset,
    "collinear": _collinear,
    "far start": lambda random, grade: _any_model(random, 0.3, 0.1 + grade / 6),
    "tiny variance": lambda random, grade: _any_model(random, 0.3 * 10.0**-grade),
    "units": _units,
}


class Curve(Certificate):
    statistics = ("coefficients", "standard_errors", "residual_sum_of_squares", "residual_sd")
    iterates = True

    def _figures(self, digits: int) -> dict[str, Any]:
        y, x, model, start = self.data.values()
        if len(y) < len(start) + 2:
            raise DomainError("there are too few values")
        named = {f"b{j}": b for j, b in enumerate(start, 1)}
        fit = exact.regress(y, x, model=model, start=named, digits=digits)
        return (
            numbered("coefficients", (term.estimate for term in fit.coefficients))
            | numbered("standard_errors", (term.standard_error for term in fit.coefficients))
            | {"residual_sum_of_squares": fit.residual.sum_of_squares}
            | {"residual_sd": fit.residual_sd}
        )

    @cached_property
    def _model(self) -> "Linearised":
        from exactstats.validate.analyses.linearised import Linearised  # It imports SciPy.

        squares = self.expected["residual_sum_of_squares"]
        return Linearised(self.data, self._list("coefficients"), squares)

    def _spans(self, slack: float, normwise: bool) -> dict[str, Span]:
        return self._model.spans(slack, 0.0, 0.0)

    @cached_property
    def stopped(self) -> dict[str, Span]:
        return self._model.spans(_STEP, _OFFSET, _STALE)

    def is_elsewhere(self, coefficients: Sequence[float]) -> bool:
        return self._model.is_elsewhere(coefficients, self._list("standard_errors"))
