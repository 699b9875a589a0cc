"""Timed observations, brought to a standard place and scale."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactstats.analyses.harmonic_fit.result import Points
from exactstats.analyses.inputs.numeric import (
    Floats,
    as_written,
    finite,
    floats,
    offset_floats,
)
from exactstats.analyses.inputs.timed import Timed
from exactstats.catalog import POSITIVE
from exactstats.errors import DomainError

Indices = NDArray[np.intp]

MOST_CYCLES = 1e10
_WIDEST_ERRORS = 1e50


@dataclass(frozen=True)
class Sample:
    """Data in order of time, which runs from 0 to 1.

    The weights add to 1, and under them `y` has mean 0 and variance 1. So a residual sum of squares
    is a share of the total, and an observation is `mean` + `spread` * `y`.
    """

    time: Floats
    y: Floats
    weights: Floats
    first: Fraction
    origin: float | None
    lead: float
    """How long after the origin the first observation comes."""
    span: float
    mean: float
    spread: float
    root_weight: float
    """The root of the sum of the weights as they were given."""
    given: tuple[Floats, Floats]
    """The times since the first, and the values, in their own units."""
    magnitudes: bool

    def __len__(self) -> int:
        return len(self.time)

    def squares(self, share: float) -> float:
        """A share of the total sum of squares, which may be a double where the total is not."""
        root = self.spread * self.root_weight
        return share * root * root

    def shuffled(self, order: Indices) -> "Sample":
        """Permute the observations among the times, each with its own weight."""
        return replace(self, y=self.y[order], weights=self.weights[order])

    def with_weights(self, weights: Floats) -> "Sample":
        """Standardise again under other weights, for comparing fits. The scale is not kept."""
        weights = weights / weights.sum()
        y = self.y - weights @ self.y
        return replace(self, y=y / math.sqrt(weights @ (y * y)), weights=weights)

    def points(self) -> Points:
        return Points(
            elapsed=tuple((self.lead + self.given[0]).tolist()),
            y=tuple(self.given[1].tolist()),
            magnitudes=self.magnitudes,
        )


def standardised(data: Timed) -> Sample:
    first, elapsed = since_first(data.time)
    order = np.argsort(elapsed, kind="stable")
    span = finite(elapsed.max(), "the span of the times")
    level, y = offset_floats(data.y, "y")
    if (y == y[0]).all():
        raise DomainError("the data are constant, so every period fits them equally")
    if not span:
        raise DomainError("the times are all the same, so they hold no period")
    errors = np.ones(len(y)) if data.error is None else floats(data.error, "error", POSITIVE)
    least = float(errors.min())
    if float(errors.max()) > least * _WIDEST_ERRORS:
        raise DomainError(
            f"the errors differ by more than the limit of {_WIDEST_ERRORS:g} times; "
            "leave out the points with the largest"
        )
    weights = (least / errors[order]) ** 2
    mass = float(weights.sum())
    weights /= mass
    size = float(np.abs(y).max())
    y = y[order] / size
    centre = float(weights @ y)
    y -= centre
    y -= weights @ y
    deviation = math.sqrt(weights @ (y * y))
    origin, lead = None, 0.0
    if data.origin is not None:
        origin = finite(data.origin, "origin")
        lead = finite(first - as_written(data.origin), "the distance to the origin")
    return Sample(
        time=elapsed[order] / span,
        y=y / deviation,
        weights=weights,
        first=first,
        origin=origin,
        lead=lead,
        span=span,
        mean=float(level) + size * centre,
        spread=size * deviation,
        root_weight=math.sqrt(mass) / least / float(data.error_scale),
        given=(elapsed[order], floats(data.y, "y")[order]),
        magnitudes=data.magnitudes,
    )


def since_first(times: list[Any]) -> tuple[Fraction, Floats]:
    """Take the first time away before rounding, so that Julian dates lose no digits."""
    rounded = floats(times, "time")
    if all(type(time) is float for time in times):
        with np.errstate(over="ignore"):
            return Fraction(rounded.min()), rounded - rounded.min()
    finite(float(rounded.max()) - float(rounded.min()), "the span of the times")
    written = [as_written(time) for time in times]
    first = min(written)
    return first, np.array([float(time - first) for time in written])
