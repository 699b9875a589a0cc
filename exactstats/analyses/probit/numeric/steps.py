"""Probit lines after a few steps of the iteration by hand, in float64."""

from collections.abc import Sequence

import numpy as np

from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.linear.numeric import LeastSquares
from exactstats.analyses.probit import FARTHEST_PROBIT, Group, runaway
from exactstats.analyses.probit.numeric.likelihood import Lots
from exactstats.analyses.probit.numeric.lines import FLAT, sparse_lots
from exactstats.analyses.probit.numeric.links import Link


class SteppedLines:
    """As `Lines`, but each step moves the lines by a regression of their working residuals.

    `seasons` has a row for each group: the terms of a curve that the provisional levels follow.
    """

    def __init__(
        self,
        groups: Sequence[Group],
        link: Link,
        steps: int,
        first_slope: float | None,
        seasons: Floats | None,
    ) -> None:
        x, responses, trials = np.array([lot for g in groups for lot in g.lots], dtype=float).T
        self._lots = lots = Lots(
            [len(g.lots) for g in groups], x, responses, trials - responses, link
        )
        self._sloped = np.array([group.sloped for group in groups])
        inside = (responses > 0) & (responses < trials)
        rarer = np.minimum(responses, lots.failures) / trials
        empirical = np.where(inside, link.quantile(rarer) * np.sign(lots.failures - responses), 0)
        self._eta, self.slope = np.zeros_like(x), 0.0
        self._move(empirical, inside.astype(float), first_slope)
        self._move(np.where(inside, empirical - self._eta, self._working()[0]), np.ones_like(x))
        if seasons is not None:
            self._eta -= lots.spread(
                LeastSquares(seasons).fit(self.level - self.slope * self.centre).residuals
            )
        for _ in range(steps):
            self._before = self._eta
            self._move(*self._working())
        if abs(self.slope) * np.ptp(x) <= FLAT:
            self.slope = 0.0
        self.slope_error = 1 / np.sqrt(self._spreads.sum())
        self.chances: tuple[Floats, Floats] = link.cdf(self._eta), link.cdf(-self._eta)

    def _working(self) -> tuple[Floats, Floats]:
        """Each lot's working probit less its provisional one, and its weight."""
        _, _, responses, failures, link = self._lots
        if not (np.abs(self._eta) < FARTHEST_PROBIT).all():
            raise runaway()
        up, down = np.exp(link.log_ratio(self._eta)), np.exp(link.log_ratio(-self._eta))
        weights = (responses + failures) * up * down
        return (responses * up - failures * down) / weights, weights

    def _move(self, gaps: Floats, weights: Floats, turn: float | None = None) -> None:
        lots = self._lots
        self._weights, self.weight = weights, lots.sums(weights)

        def mean(values: Floats) -> Floats:
            return lots.sums(weights * values) / self.weight

        self.centre = mean(lots.x)
        self._x = lots.x - lots.spread(self.centre)
        self._x -= lots.spread(mean(self._x))
        self._spreads = lots.sums(weights * self._x**2)
        if turn is None:
            turn = float(weights * self._x @ gaps / self._spreads.sum())
        change = lots.spread(mean(gaps)) + turn * self._x
        self._eta, self._gaps, self.slope = self._eta + change, gaps - change, self.slope + turn
        self.level = mean(self._eta)

    def turns(self) -> Floats:
        """How much steeper each group's own line is."""
        scores = self._lots.sums(self._weights * self._x * self._gaps)
        return np.where(self._sloped, scores / self._spreads, 0)

    def sparse_lots(self, least: float) -> int:
        cdf = self._lots.link.cdf
        return sparse_lots(self._lots, (cdf(self._before), cdf(-self._before)), least)

    def pearson(self) -> float:
        return float(self._weights @ self._gaps**2)

    def split(self) -> tuple[float, float]:
        taken = self._lots.spread(self.turns()) * self._x
        return float(self._weights @ taken**2), float(self._weights @ (self._gaps - taken) ** 2)

    def deviance(self) -> None:
        """It measures a departure only from the maximum of the likelihood."""
