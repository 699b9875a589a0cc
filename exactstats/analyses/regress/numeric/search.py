"""The search for a minimum of a sum of squares, from a start that may be far off.

Several descents are made, since each has models on which it strays. Where one ends is only a
proposal: it counts as a minimum if it passes `examined`.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import linalg, optimize

from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.linear.numeric import length
from exactstats.numeric.duals import Column, bend, gradient

_EPSILON = np.finfo(np.float64).eps
_DEPENDENT = 1e-13
_FLATTEST = 1e-9
_NEWTON_STEPS = 8
_RESTARTS = 12
_MOST_STEPS = 2000
_WORK = 2e7
"""For one descent: its steps times the cells of the Jacobian."""

_Linearised: TypeAlias = Callable[[Floats], tuple[Floats, Floats]]


class Stop(NamedTuple):
    """Where a descent ended, with the `length` of the residuals there.

    `axes` times its transpose is the inverse of the Jacobian's cross products. It is None unless
    the point is a minimum. `noise` is the length of the rounding error in the residuals.
    """

    point: Floats
    length: float
    noise: float = 0.0
    axes: Floats | None = None
    dependent: bool = False


class Outcome(NamedTuple):
    """The lowest minimum, or else the lowest point. `undercut` if some other point was lower."""

    stop: Stop
    undercut: bool


def searched(residuals: Column, start: Floats, linear: Sequence[int], poor: float) -> Outcome:
    """The residuals must be finite at the start, and linear in the parameters at those places.

    Other starts are tried until the lowest point is a minimum, with a length below `poor`.
    """
    lowest, best = Stop(start, np.inf), None
    for origin in _origins(start, np.size(residuals(list(start)))):
        for point in _descents(residuals, origin, linear):
            stop = examined(residuals, point)
            lowest = stop if stop.length < lowest.length else lowest
            # Of equal minima, as when two terms change places, the first lies on the start's side.
            if stop.axes is not None and (best is None or _is_lower(stop, best)):
                best = stop
        if best is not None and best.length <= poor and not _is_lower(lowest, best):
            break
    if best is None:
        return Outcome(lowest, False)
    return Outcome(_signed_as(start, best, residuals), bool(_is_lower(lowest, best)))


def _signed_as(start: Floats, best: Stop, residuals: Column) -> Stop:
    """Give back the start's signs where they make no difference, as that of a squared width."""
    crossed = np.flatnonzero(start * best.point < 0).tolist()
    for places in [*combinations(crossed, 1), *combinations(crossed, 2)]:
        point = best.point.copy()
        point[list(places)] = np.copysign(point, start)[list(places)]
        if length(residuals(list(point)) - residuals(list(best.point))) <= best.noise:
            stop = examined(residuals, point) if (point != best.point).any() else best
            best = best if stop.axes is None else stop
    return best


def _is_lower(stop: Stop, minimum: Stop) -> bool:
    return stop.length < minimum.length * (1 - 1e-9) - 4 * max(stop.noise, minimum.noise)


def _origins(start: Floats, rows: int) -> Iterator[Floats]:
    """The start, and then others ever further from it. They are the same on every run."""
    yield start
    random = np.random.default_rng(0)
    for turn in range(min(_RESTARTS, int(_WORK / 200 / (rows * len(start))))):
        spread = random.normal(size=len(start)) * (turn + 1) / 4
        yield np.where(start == 0, spread / 10, start * np.exp(spread))


def _descents(residuals: Column, start: Floats, linear: Sequence[int]) -> Iterator[Floats]:
    def whole(point: Floats) -> tuple[Floats, Floats]:
        return gradient(residuals, point)

    yield _descended(whole, start, np.where(start == 0, 1, np.abs(start)))
    yield _descended(whole, start, "jac")
    if not linear:
        return
    rest = [j for j in range(len(start)) if j not in linear]

    def completed(others: Floats) -> tuple[Floats, Floats]:
        """Give the linear parameters their best values, and give a basis of their columns."""
        point = np.zeros(len(start))
        point[rest] = others
        values, slopes = whole(point)
        sizes = np.array([length(slopes[:, j]) or 1 for j in linear])
        columns = slopes[:, linear] / sizes
        point[list(linear)] = -linalg.lstsq(columns, values)[0] / sizes
        return point, linalg.orth(columns)

    def projected(others: Floats) -> tuple[Floats, Floats]:
        """Variable projection, with Kaufman's Jacobian."""
        point, basis = completed(others)
        values, slopes = whole(point)
        return values, slopes[:, rest] - basis @ (basis.T @ slopes[:, rest])

    with suppress(ValueError, linalg.LinAlgError):
        others = start[rest]
        scales = np.where(others == 0, 1, np.abs(others))
        yield completed(_descended(projected, others, scales) if rest else others)[0]


def _descended(linearised: _Linearised, start: Floats, scales: Any) -> Floats:
    """Levenberg and Marquardt's method, which steps back from a point that has no finite value."""
    try:
        values, slopes = linearised(start)
    except (ValueError, linalg.LinAlgError):
        return start
    unit, seen = length(values), {start.tobytes(): (values, slopes)}
    if not (0 < unit < np.inf and np.isfinite(slopes).all()):
        return start
    wall = np.full(len(values), 1e3 * unit), np.zeros_like(slopes)

    def at(point: Floats) -> tuple[Floats, Floats]:
        if (key := point.tobytes()) not in seen:
            found = wall
            with suppress(ValueError, linalg.LinAlgError):
                found = linearised(point)
            seen.clear()
            seen[key] = found if all(np.isfinite(part).all() for part in found) else wall
        return seen[key]

    def scaled(part: int) -> Callable[[Floats], Any]:
        return lambda point: at(point)[part] / unit

    end: Floats = optimize.least_squares(
        scaled(0),
        start,
        scaled(1),
        method="lm",
        x_scale=scales,
        ftol=1e-14,
        xtol=1e-14,
        gtol=1e-14,
        max_nfev=int(np.clip(_WORK / slopes.size, 50, _MOST_STEPS)),
    ).x
    return end


def curvature(residuals: Column, point: Any, values: Floats, axes: Floats) -> tuple[Floats, float]:
    """On `axes` that make the Jacobian J orthonormal: the Hessian, and how fast J changes."""
    hessian, bent = np.eye(len(point)), 0.0
    for row, axis in zip(hessian, axes.T, strict=True):
        change = bend(residuals, point, axis) @ axes
        row += values @ change
        bent = np.hypot(bent, length(change.ravel()))
    return hessian, bent


def examined(residuals: Column, point: Floats) -> Stop:
    """Finish by Newton's method, and say whether that reaches a minimum.

    The work is in coordinates that make the Jacobian orthonormal. The Hessian must be positive
    definite, and change little over the distance that the gradient and its rounding error leave
    open, as Kantorovich's theorem asks. That fails on a slope that only flattens out for ever.
    """
    given = None
    for _ in range(_NEWTON_STEPS):
        values, slopes = gradient(residuals, point)
        if not (np.isfinite(values).all() and np.isfinite(slopes).all()):
            break
        size, sizes = length(values), np.array([length(column) for column in slopes.T])
        noise = _EPSILON * (size + length(np.abs(slopes) @ np.abs(point)))
        if given is not None and size > given.length * (1 + 1e-9) + 4 * noise:
            break
        left, singular, right = np.linalg.svd(slopes / np.where(sizes, sizes, 1), False)
        given = given or Stop(point, size, noise, dependent=bool(singular[-1] < 1e-8))
        if singular[-1] < _DEPENDENT:
            break
        axes = right.T / singular / sizes[:, np.newaxis]
        hessian, bent = curvature(residuals, point, values, axes)
        if not np.isfinite(hessian).all() or (least := np.linalg.eigvalsh(hessian)[0]) < _FLATTEST:
            break
        slope, doubt = left.T @ values, noise + _EPSILON * size / singular[-1]
        point = point - axes @ np.linalg.solve(hessian, slope)
        if length(slope) <= max(16 * doubt, 1e-11 * size):
            if bent * (3 + bent * size) * (length(slope) + doubt) < least * least / 10:
                return Stop(point, length(residuals(list(point))), noise, axes)
            break
    return given or Stop(point, np.inf)
