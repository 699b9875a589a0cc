"""The normal distribution and those of its samples: t, chi-squared, F, beta and gamma."""

import numpy as np
from scipy import special

from exactstats.numeric import incomplete_beta, incomplete_gamma
from exactstats.numeric.branching import Floats, branch, where
from exactstats.numeric.continuous import Continuous, OnHalfLine, OnUnitInterval, end_density
from exactstats.numeric.incomplete_beta import Split
from exactstats.numeric.point import Point
from exactstats.numeric.tail import UPPER, Tail
from exactstats.numeric.wide import ZERO, Wide


class Normal(Continuous):
    """The normal distribution: (x, loc=0, scale=1)."""

    def _density(self, point: Point) -> Wide:
        return Wide.exp(-point.value / 2 * point.value).over(np.sqrt(2 * np.pi))

    def _tail(self, point: Point) -> Tail:
        z = point.value
        return Tail(Wide.exp(-z / 2 * z).times(special.erfcx(abs(z) / np.sqrt(2)) / 2), z > 0)

    def _quantile(self, target: Tail) -> Wide:
        return Wide.of(target.deviate())


class Student(Continuous):
    """Student's t: (x, df, loc=0, scale=1). Its t² / df is the odds of a beta(1/2, df/2)."""

    def _density(self, point: Point, df: Floats) -> Wide:
        # The density is flat to a double's precision this near 0, where the form below is 0 / 0.
        size = branch(
            abs(point.value) < 1e-300, lambda _: Wide.of(1e-300), lambda z: z.signed(1), point.wide
        )
        return incomplete_beta.weight(self._split(size, df), np.float64(0.5), df / 2).over(size)

    def _tail(self, point: Point, df: Floats) -> Tail:
        both = incomplete_beta.tail(self._split(point.wide, df), np.float64(0.5), df / 2)
        size = branch(
            both.upper, lambda size: size, lambda size: Wide.of(1 - size.value()), both.size
        )
        return Tail(size.over(2.0), point.value > 0)

    def _quantile(self, target: Tail, df: Floats) -> Wide:
        both = Tail.of(2 * target.size.value(), UPPER)
        odds = branch(
            both.size.mantissa == 0,
            lambda *_: ZERO,
            lambda both, df: incomplete_beta.odds_quantile(both, np.float64(0.5), df / 2),
            both,
            df,
        )
        return odds.times(df).power(0.5).signed(where(target.upper, 1.0, -1.0))

    @staticmethod
    def _split(t: Wide, df: Floats) -> Split:
        return Split.from_odds(t.times(t).over(df))


class Gamma(OnHalfLine):
    """The gamma distribution: (x, a, loc=0, scale=1)."""

    def _density(self, point: Point, a: Floats) -> Wide:
        return gamma_density(point.wide, a)

    def _tail(self, point: Point, a: Floats) -> Tail:
        return incomplete_gamma.tail(point.wide, a)

    def _quantile(self, target: Tail, a: Floats) -> Wide:
        return incomplete_gamma.quantile(target, a)


class ChiSquared(OnHalfLine):
    """Chi-squared: (x, df, loc=0, scale=1)."""

    def _density(self, point: Point, df: Floats) -> Wide:
        return gamma_density(point.wide.over(2.0), df / 2).over(2.0)

    def _tail(self, point: Point, df: Floats) -> Tail:
        return incomplete_gamma.tail(point.wide.over(2.0), df / 2)

    def _quantile(self, target: Tail, df: Floats) -> Wide:
        return incomplete_gamma.quantile(target, df / 2).times(2.0)


def gamma_density(x: Wide, a: Floats) -> Wide:
    return branch(
        x.mantissa == 0,
        lambda _, a: end_density(a, 1.0),
        lambda x, a: incomplete_gamma.weight(x, a).over(x),
        x,
        a,
    )


class Beta(OnUnitInterval):
    """The beta distribution: (x, a, b, loc=0, scale=1)."""

    def _density(self, point: Point, a: Floats, b: Floats) -> Wide:
        split = self._split(point)
        return branch(
            (split.x.mantissa == 0) | (split.y.mantissa == 0),
            lambda split, a, b: end_density(where(split.x.mantissa == 0, a, b), a * b),
            lambda split, a, b: incomplete_beta.weight(split, a, b).over(split.x.times(split.y)),
            split,
            a,
            b,
        )

    def _tail(self, point: Point, a: Floats, b: Floats) -> Tail:
        return incomplete_beta.tail(self._split(point), a, b)

    def _quantile(self, target: Tail, a: Floats, b: Floats) -> Wide:
        return incomplete_beta.quantile(target, a, b)

    @staticmethod
    def _split(point: Point) -> Split:
        return Split(point.wide, point.complement())


class VarianceRatio(OnHalfLine):
    """F: (x, dfn, dfd, loc=0, scale=1). Its x dfn / dfd is the odds of a beta(dfn/2, dfd/2)."""

    def _density(self, point: Point, dfn: Floats, dfd: Floats) -> Wide:
        # On 2 degrees of freedom the density starts from 1, and its logarithm needs its own form.
        start = (point.wide.mantissa == 0) | ((dfn == 2) & (point.value < 1))
        return branch(start, self._density_at_start, self._density_inside, point, dfn, dfd)

    def _density_at_start(self, point: Point, dfn: Floats, dfd: Floats) -> Wide:
        odds = 2 * point.value / dfd
        fall = where(odds > 1e-20, (dfd / 2 + 1) * np.log1p(odds), point.value + odds)
        return end_density(dfn / 2, 1.0).times(Wide.exp(-fall))

    def _density_inside(self, point: Point, dfn: Floats, dfd: Floats) -> Wide:
        split = self._split(point, dfn, dfd)
        return incomplete_beta.weight(split, dfn / 2, dfd / 2).over(point.wide)

    def _tail(self, point: Point, dfn: Floats, dfd: Floats) -> Tail:
        return incomplete_beta.tail(self._split(point, dfn, dfd), dfn / 2, dfd / 2)

    def _quantile(self, target: Tail, dfn: Floats, dfd: Floats) -> Wide:
        return incomplete_beta.odds_quantile(target, dfn / 2, dfd / 2).times(Wide.of(dfd).over(dfn))

    @staticmethod
    def _split(point: Point, dfn: Floats, dfd: Floats) -> Split:
        return Split.from_odds(point.wide.times(Wide.of(dfn).over(dfd)))
