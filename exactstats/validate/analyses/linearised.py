"""A nonlinear model about its certified minimum: how far a sound method may end from there."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from exactstats.analyses.regress.formula import formula
from exactstats.analyses.regress.numeric.curve import evaluated
from exactstats.analyses.regress.numeric.search import curvature, examined
from exactstats.numeric.duals import bend, gradient
from exactstats.validate.analyses.allowances import Design, Span, around, length
from exactstats.validate.analyses.reference import numbered
from exactstats.validate.analyses.results import Data


def values(model: str, point: Sequence[Any], x: Sequence[float], stretch: Any = 1.0) -> Any:
    named = {f"b{j}": b for j, b in enumerate(point, 1)}
    return evaluated(formula(model, ()).tree, {**named, "x": stretch * np.array(x)})


class Linearised:
    def __init__(self, data: Data, point: list[float], squares: float) -> None:
        self._data, self._point, self._squares = data, point, squares

    def _residuals(self, point: Sequence[Any], stretch: Any = 1.0) -> Any:
        y, x, model, _ = self._data.values()
        return np.array(y) - values(model, point, x, stretch)

    def spans(self, slack: float, offset: float, stale: float) -> dict[str, Span]:
        """Twice the bounds of the first order, if the model is nearly linear over that distance.

        y, x and the parameters each move by `slack` of themselves, as the model is evaluated.
        Distances are in coordinates that make the Jacobian orthonormal.
        """
        point, squares = self._point, self._squares
        wider, root = [*point, 1.0], math.sqrt(squares)

        def stretched(b: Sequence[Any]) -> Any:
            return self._residuals(b[:-1], b[-1])

        with np.errstate(all="ignore"):
            misses, slopes = gradient(stretched, wider)
            turns = bend(stretched, wider, [0.0] * len(point) + [1.0])[:, :-1]
            design = Design(slopes[:, :-1].tolist())
            axes = np.linalg.pinv(np.linalg.qr(slopes[:, :-1] / design.sizes, "r"))
            axes /= np.array(design.sizes)[:, np.newaxis]
            hessian, bent = curvature(self._residuals, point, misses, axes)
        least = float(np.linalg.eigvalsh(hessian)[0]) if np.isfinite(hessian).all() else 0.0
        move = slack * (math.hypot(*self._data["y"]) + math.hypot(*np.abs(slopes) @ np.abs(wider)))
        sizes = (size + math.hypot(*turn) for size, turn in zip(design.sizes, turns.T, strict=True))
        tilt = slack * sum(size * gain for size, gain in zip(sizes, design.gains, strict=True))
        reach = 2 * (move + (tilt + offset) * root) / least if least > 0 else math.inf
        change = 2 * (tilt + float(bent) * reach)
        if not change < 0.5:
            return {}
        residual = length(squares, 2 * move)
        residual = Span(residual.low, math.hypot(residual.high, 2 * reach * bool(offset)))
        sd = residual.times((len(misses) - len(point)) ** -0.5)
        errors = Span(sd.low * (1 - change - stale), sd.high / (1 - change - stale))
        spans = (around(b, gain * reach) for b, gain in zip(point, design.gains, strict=True))
        return (
            numbered("coefficients", spans)
            | numbered("standard_errors", map(errors.times, design.gains))
            | {"residual_sum_of_squares": residual.squared(), "residual_sd": sd}
        )

    def is_elsewhere(self, coefficients: Sequence[float], errors: Sequence[float]) -> bool:
        """Whether these are at another local minimum. `errors` are those at the certified one."""
        known = self._point
        if len(coefficients) != len(known):
            return False
        with np.errstate(all="ignore"):
            stop = examined(self._residuals, np.array(coefficients))
        if stop.axes is None:
            return False
        # Its own errors say whether it is at that minimum, and ours whether that is another.
        near = np.abs(stop.point - coefficients) <= np.hypot.reduce(stop.axes, 1) * stop.length / 10
        far = np.abs(stop.point - known) > np.array(errors) + 1e-6 * np.abs(known)
        return bool(far.any() and (near | np.isclose(stop.point, coefficients, 1e-6, 0)).all())
