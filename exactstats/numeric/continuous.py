"""What every continuous distribution shares: location, scale and the ends of the support."""

from abc import abstractmethod
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from exactstats.numeric.arguments import Result
from exactstats.numeric.branching import Floats, branch, where
from exactstats.numeric.distribution import Distribution
from exactstats.numeric.point import Point
from exactstats.numeric.tail import Tail
from exactstats.numeric.wide import ZERO, Wide


class Continuous(Distribution):
    """A continuous distribution, by default on the whole line.

    A definition supplies three functions of the standardised variable and the shapes:
    `_density(point, ...)` on the closed support, `_tail(point, ...)` strictly inside it, and
    `_quantile(target, ...)` for tails that are not empty.
    """

    @property
    @abstractmethod
    def _density(self) -> Callable[..., Wide]: ...

    @property
    @abstractmethod
    def _tail(self) -> Callable[..., Tail]: ...

    @property
    @abstractmethod
    def _quantile(self) -> Callable[..., Wide]: ...

    def _ends(self, *shapes: Floats) -> tuple[Floats, Floats]:
        return -np.inf, np.inf

    def _margins(self, point: Point, *shapes: Floats) -> tuple[Floats, Floats]:
        """Return numbers with the exact signs of z − low end and high end − z."""
        return np.inf, np.inf

    def pdf(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The density; at an end of the support, its limit from inside."""
        return self._call("pdf", lambda *a: self._density_at(*a).value(), args, kwargs)

    def logpdf(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The logarithm of the density, also where the density underflows or overflows."""
        return self._call("logpdf", lambda *a: self._density_at(*a).log(), args, kwargs)

    def _density_at(self, x: Floats, /, *parameters: Floats) -> Wide:
        *shapes, loc, scale = parameters
        point = Point.standardised(x, loc, scale)
        above, below = self._margins(point, *shapes)
        inside = (abs(x) < np.inf) & (above >= 0) & (below >= 0)
        return branch(inside, self._density, lambda *_: ZERO, point, *shapes).over(scale)

    def _tail_at(self, x: Floats, /, *parameters: Floats) -> Tail:
        *shapes, loc, scale = parameters
        point = Point.standardised(x, loc, scale)
        above, below = self._margins(point, *shapes)
        past = (x == np.inf) | (below <= 0)
        return branch(
            past | (x == -np.inf) | (above <= 0),
            lambda past, *_: Tail.empty(past),
            lambda _, *arguments: self._tail(*arguments),
            past,
            point,
            *shapes,
        )

    def _point_at(self, target: Tail, /, *parameters: Floats) -> Floats:
        *shapes, loc, scale = parameters
        empty = target.size.mantissa == 0
        offset = branch(empty, self._end, self._quantile, target, *shapes).times(scale)
        whole = offset.value()
        return where(abs(whole) < np.inf, loc + whole, 2 * (loc / 2 + offset.over(2.0).value()))

    def _end(self, target: Tail, *shapes: Floats) -> Wide:
        low, high = self._ends(*shapes)
        return Wide.of(where(target.upper, high, low))


class OnHalfLine(Continuous):
    def _ends(self, *shapes: Floats) -> tuple[Floats, Floats]:
        return 0.0, np.inf

    def _margins(self, point: Point, *shapes: Floats) -> tuple[Floats, Floats]:
        return point.wide.mantissa, np.inf


class OnUnitInterval(Continuous):
    def _ends(self, *shapes: Floats) -> tuple[Floats, Floats]:
        return 0.0, 1.0

    def _margins(self, point: Point, *shapes: Floats) -> tuple[Floats, Floats]:
        return point.wide.mantissa, point.complement().mantissa


def end_density(shape: Floats, coefficient: Floats) -> Wide:
    """Return the limit at 0 of a density like z^(shape − 1), which is `coefficient` at shape 1."""
    return Wide.of(where(shape == 1, coefficient, where(shape < 1, np.inf, 0.0)))
