"""t and F, which become other distributions as their degrees of freedom go to infinity."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from exactstats.numeric import incomplete_gamma
from exactstats.numeric.branching import Floats, branch, where
from exactstats.numeric.point import Point
from exactstats.numeric.sampling import Normal, Student, VarianceRatio, gamma_density
from exactstats.numeric.tail import Tail
from exactstats.numeric.wide import ZERO, Wide

T = TypeVar("T")
_NORMAL = Normal("norm")


class StudentToInfinity(Student):
    """Student's t: (x, df, loc=0, scale=1). With df = inf it is normal."""

    def _density(self, point: Point, df: Floats) -> Wide:
        return _normal_or(_NORMAL._density, super()._density, point, df)

    def _tail(self, point: Point, df: Floats) -> Tail:
        return _normal_or(_NORMAL._tail, super()._tail, point, df)

    def _quantile(self, target: Tail, df: Floats) -> Wide:
        return _normal_or(_NORMAL._quantile, super()._quantile, target, df)


def _normal_or(normal: Callable[..., T], finite: Callable[..., T], first: Any, df: Floats) -> T:
    return branch(df == np.inf, lambda first, _: normal(first), finite, first, df)


class VarianceRatioToInfinity(VarianceRatio):
    """F: (x, dfn, dfd, loc=0, scale=1). A mean square on infinite degrees of freedom is 1."""

    def _ends(self, *shapes: Floats) -> tuple[Floats, Floats]:
        return where(_both_infinite(*shapes), 1.0, 0.0), where(_both_infinite(*shapes), 1.0, np.inf)

    def _margins(self, point: Point, *shapes: Floats) -> tuple[Floats, Floats]:
        both, short = _both_infinite(*shapes), point.complement().mantissa
        return where(both, -short, point.wide.mantissa), where(both, short, np.inf)

    def _density(self, point: Point, dfn: Floats, dfd: Floats) -> Wide:
        return _by_freedom(
            super()._density,
            lambda point, a: gamma_density(point.wide.times(a), a).times(a),
            lambda point, a: branch(
                point.wide.mantissa == 0, lambda *_: ZERO, _reciprocal_density, point.wide, a
            ),
            Wide.of(np.inf),
        )(point, dfn, dfd)

    def _tail(self, point: Point, dfn: Floats, dfd: Floats) -> Tail:
        return _by_freedom(
            super()._tail,
            lambda point, a: incomplete_gamma.tail(point.wide.times(a), a),
            lambda point, a: incomplete_gamma.tail(Wide.of(a).over(point.wide), a).mirrored(),
            Tail.empty(np.True_),  # Never used: no point is strictly inside that support.
        )(point, dfn, dfd)

    def _quantile(self, target: Tail, dfn: Floats, dfd: Floats) -> Wide:
        return _by_freedom(
            super()._quantile,
            lambda target, a: incomplete_gamma.quantile(target, a).over(a),
            lambda target, a: Wide.of(a).over(incomplete_gamma.quantile(target.mirrored(), a)),
            Wide.of(1.0),
        )(target, dfn, dfd)


def _both_infinite(dfn: Floats, dfd: Floats) -> Floats:
    return (dfn == np.inf) & (dfd == np.inf)


def _reciprocal_density(x: Wide, a: Floats) -> Wide:
    return incomplete_gamma.weight(Wide.of(a).over(x), a).over(x)


def _by_freedom(
    finite: Callable[..., T], square: Callable[..., T], reciprocal: Callable[..., T], one: T
) -> Callable[..., T]:
    """Choose among F, a mean square of gamma shape a, the reciprocal of one, and the constant 1."""

    def finite_dfn(first: Any, dfn: Floats, dfd: Floats) -> T:
        return branch(dfd == np.inf, lambda x, n, _: square(x, n / 2), finite, first, dfn, dfd)

    def infinite_dfn(first: Any, _: Floats, dfd: Floats) -> T:
        return branch(dfd == np.inf, lambda *_: one, lambda x, d: reciprocal(x, d / 2), first, dfd)

    return lambda first, dfn, dfd: branch(dfn == np.inf, infinite_dfn, finite_dfn, first, dfn, dfd)
