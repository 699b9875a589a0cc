"""Parallel probit lines in float64, with their precision and the departures from them."""

from collections.abc import Sequence

import numpy as np
from scipy.special import xlogy

from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.probit import Group
from exactstats.analyses.probit.numeric.likelihood import Lots, maximum
from exactstats.analyses.probit.numeric.links import Link

FLAT = 1e-14
"""A line that rises by no more than this many probits over the doses is taken to be flat."""
_TIE = 1e-11
"""An expected count this near to a threshold, relatively, is taken to be on it."""


def centred_lots(groups: Sequence[Group], link: Link) -> tuple[Lots, Floats, float]:
    """Lots whose x are measured from each group's origin, in a unit that brings them within 1."""
    x, responses, trials = np.array([lot for g in groups for lot in g.lots], dtype=float).T
    origins = np.array([group.most_telling.dose for group in groups])
    lots = Lots([len(group.lots) for group in groups], x, responses, trials - responses, link)
    x = x - lots.spread(origins)
    reach = float(np.abs(x).max())
    return lots._replace(x=x / reach), origins, reach


class Lines:
    """The fit to groups whose doses are in logarithms, and which have a finite slope.

    Each line passes through the probit `level` at its weighted mean log dose `centre`. That level
    has the variance 1 / `weight`, and is uncorrelated with the slope.
    """

    def __init__(self, groups: Sequence[Group], link: Link) -> None:
        lots, origins, reach = centred_lots(groups, link)
        self._lots, self._link, trials = lots, link, lots.responses + lots.failures
        levels, rise = maximum(lots)
        rise = rise if abs(rise) > FLAT else 0.0
        self._eta = eta = lots.spread(levels) + rise * lots.x
        information = np.log(trials) + self._link.log_ratio(eta) + self._link.log_ratio(-eta)
        log_weights, shares = lots.shares(information)
        self._root_weights = np.exp(information / 2)
        means = lots.sums(shares * lots.x)
        self._x = lots.x - lots.spread(means)
        # A lot with nearly all the weight is nearer to the mean than the mean's rounding error.
        self._x -= lots.spread(lots.sums(shares * self._x))
        self.weight = np.exp(log_weights)
        self._spreads = self.weight * lots.sums(shares * self._x**2)
        self._sloped = np.array([group.sloped for group in groups])
        self.slope, self.slope_error = rise / reach, 1 / np.sqrt(self._spreads.sum()) / reach
        self.centre, self.level = origins + means * reach, levels + rise * means
        self.chances: tuple[Floats, Floats] = link.cdf(eta), link.cdf(-eta)

    def sparse_lots(self, least: float) -> int:
        return sparse_lots(self._lots, self.chances, least)

    def pearson(self) -> float:
        return float(np.sum(self._residuals() ** 2))

    def split(self) -> tuple[float, float]:
        """The part of Pearson's chi-squared that separate slopes would take, and the rest.

        The first is the score test, and may be far too large to subtract.
        """
        lots, eta = self._lots, self._eta
        scores = lots.responses * np.exp(self._link.log_ratio(eta)) - lots.failures * np.exp(
            self._link.log_ratio(-eta)
        )
        used = self._sloped & (self._spreads > 0)
        turns = np.where(used, lots.sums(scores * self._x) / self._spreads, 0)
        taken = lots.spread(turns) * self._x * self._root_weights
        return float(np.sum(taken**2)), float(np.sum((self._residuals() - taken) ** 2))

    def _residuals(self) -> Floats:
        log_cdf = self._link.log_cdf
        return pearson_residuals(self._lots, log_cdf(self._eta), log_cdf(-self._eta))

    def deviance(self) -> float:
        responses, failures = self._lots.responses, self._lots.failures
        return deviance(
            responses, failures, self._link.log_cdf(self._eta), self._link.log_cdf(-self._eta)
        )


def pearson_residuals(lots: Lots, log_p: Floats, log_q: Floats) -> Floats:
    """(r - n P) / sqrt(n P Q), written so that a lot which lies in its own tail gives 0."""
    half = (log_p - log_q) / 2
    excess = np.exp(np.log(lots.responses) - half) - np.exp(np.log(lots.failures) + half)
    residuals: Floats = excess / np.sqrt(lots.responses + lots.failures)
    return residuals


def sparse_lots(lots: Lots, chances: tuple[Floats, Floats], least: float) -> int:
    """Count the lots that expect fewer than `least` responses or failures."""
    rarer = (lots.responses + lots.failures) * np.minimum(*chances)
    return int(np.sum(rarer < least * (1 - _TIE)))


def deviance_within_doses(group: Group) -> float:
    """What is left by a line that passes through the proportion at each dose."""
    totals = {count.dose: count for count in group.doses}
    _, responses, trials = np.array(group.lots, dtype=float).T
    _, pooled, size = np.array([totals[lot.dose] for lot in group.lots], dtype=float).T
    return deviance(responses, trials - responses, np.log(pooled / size), np.log(1 - pooled / size))


def deviance(responses: Floats, failures: Floats, log_p: Floats, log_q: Floats) -> float:
    trials = responses + failures
    terms = sum(
        np.where(count > 0, xlogy(count, count / trials) - count * log_chance, 0)
        for count, log_chance in ((responses, log_p), (failures, log_q))
    )
    return max(0.0, 2 * float(np.sum(terms)))
