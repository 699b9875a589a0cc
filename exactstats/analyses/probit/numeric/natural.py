"""Parallel lines above a natural response, in float64 (Abbott's formula, by maximum likelihood).

A subject responds with the chance C + (1 - C) F(level + slope * x). The likelihood is not concave,
so it is climbed from several starts, and the best is set against its limits at infinity.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import xlog1py, xlogy

from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.probit import Count, Group, not_above_natural
from exactstats.analyses.probit.numeric.likelihood import Lots, maximum
from exactstats.analyses.probit.numeric.lines import (
    FLAT,
    centred_lots,
    deviance,
    pearson_residuals,
    sparse_lots,
)
from exactstats.analyses.probit.numeric.links import Link
from exactstats.errors import DomainError

_STEPS = 200
_CLOSE = 1e-10
_TIE = 1e-12
"""Log likelihoods that differ by no more than this share are taken to be equal."""


class Estimates(NamedTuple):
    levels: Floats
    slope: float
    rate: float


class _Information(NamedTuple):
    """In each level at its `mean` x, the slope, and C. The first two kinds are orthogonal."""

    weight: Floats
    mean: Floats
    x: Floats
    spreads: Floats
    lean: Floats
    """What each level loses as C rises by 1, if it is fitted again."""
    turns: Floats
    """The information that each group's slope shares with C."""
    rest: float
    """What is known of C if the levels are unknown, but the slope is not."""

    @property
    def tilt(self) -> float:
        return float(self.turns.sum() / self.spreads.sum())

    @property
    def of_rate(self) -> float:
        return self.rest - self.tilt * float(self.turns.sum())


class _Likelihood:
    def __init__(self, lots: Lots, controls: Count) -> None:
        self.lots, self._controls = lots, (controls.responses, controls.trials - controls.responses)

    def eta(self, at: Estimates) -> Floats:
        return self.lots.spread(at.levels) + at.slope * self.lots.x

    def logs(self, at: Estimates) -> tuple[Floats, Floats]:
        """Those of the chances of a response and of a failure."""
        eta, log_cdf, rest = self.eta(at), self.lots.link.log_cdf, np.log1p(-at.rate)
        return np.logaddexp(np.log(at.rate), rest + log_cdf(eta)), rest + log_cdf(-eta)

    def by_group(self, at: Estimates) -> Floats:
        log_p, log_q = self.logs(at)
        return self.lots.sums(self.lots.responses * log_p + self.lots.failures * log_q)

    def height(self, at: Estimates) -> float:
        return float(self.by_group(at).sum() + _height(*self._controls, at.rate))

    def derivatives(self, at: Estimates, observed: bool) -> tuple[Floats, float, _Information]:
        """Each lot's score for its probit, the score for C, and the information."""
        lots, eta, (log_p, _) = self.lots, self.eta(at), self.logs(at)
        (_, _, r, f, link), (r0, f0), free = lots, self._controls, 1 - at.rate
        down = np.exp(link.log_ratio(-eta))
        shared = np.exp(link.log_cdf(-eta) - log_p)
        up = free * down * shared
        score = float(r @ shared) + r0 / at.rate - (float(f.sum()) + f0) / free
        if observed:
            fall = link.fall(-eta)
            own = r * up * (up + down - fall) + f * down * fall
            mixed = r * up / free * np.exp(-log_p)
            whole = r @ shared**2 + r0 / at.rate**2 + (f.sum() + f0) / free**2
        else:
            own, mixed = (r + f) * up * down, (r + f) * up / free
            whole = ((r + f) @ shared + (r0 + f0) / at.rate) / free
        weight = lots.sums(own)
        mean, lean = lots.sums(own * lots.x) / weight, lots.sums(mixed) / weight
        x = lots.x - lots.spread(mean)
        rest = float(whole - weight @ lean**2)
        known = _Information(
            weight, mean, x, lots.sums(own * x * x), lean, lots.sums(mixed * x), rest
        )
        return r * up - f * down, score, known

    def _step(self, at: Estimates) -> tuple[Estimates, bool]:
        """Newton's step, and True, where the likelihood is concave. Elsewhere, Fisher's."""
        for observed in (True, False):
            scores, score, known = self.derivatives(at, observed)
            if (known.weight > 0).all() and known.spreads.sum() > 0 and known.of_rate > 0:
                break
        by_level, by_slope = self.lots.sums(scores), float(scores @ known.x)
        rate = (score - known.lean @ by_level - known.tilt * by_slope) / np.float64(known.of_rate)
        slope = by_slope / known.spreads.sum() - known.tilt * rate
        levels = by_level / known.weight - known.lean * rate - slope * known.mean
        return Estimates(levels, slope, float(rate)), observed

    def climb(self, at: Estimates) -> tuple[Estimates, bool]:
        """Go uphill, and say whether the point reached is a maximum."""
        height = self.height(at)
        for _ in range(_STEPS):
            step, concave = self._step(at)
            size = max(
                float(np.abs(self.eta(step) / (1 + np.abs(self.eta(at)))).max()),
                abs(step.rate) / min(at.rate, 1 - at.rate),
            )
            if not math.isfinite(size) or at.rate < 1e-100:
                break
            share = min(1, 0.9 / size) if size else 1
            while share * size > 1e-16:
                new = Estimates(
                    at.levels + share * step.levels,
                    at.slope + share * step.slope,
                    at.rate + share * step.rate,
                )
                if (reached := self.height(new)) >= height - _TIE * abs(height):
                    at, height = new, reached
                    break
                share /= 2
            if size < _CLOSE:
                return at, concave
        return at, False


def _height(responses: Floats | float, failures: Floats | float, chance: Floats | float) -> Floats:
    return np.asarray(xlogy(responses, chance) + xlog1py(failures, -chance))


def _at_infinite_slope(groups: Sequence[Group], controls: Count, way: int) -> float:
    """The greatest log likelihood of steps from C to 1. The dose of a step may lie between."""
    _, responses, trials = controls
    edges = []
    for group in groups:
        doses = group.doses[::way]
        last = max(place for place, (_, r, n) in enumerate(doses) if r < n)
        responses += sum(count.responses for count in doses[:last])
        trials += sum(count.trials for count in doses[:last])
        edges.append(doses[last])
    height = 0.0
    for _, r, n in sorted(edges, key=lambda count: count.responses / count.trials):
        if r * trials < responses * n:
            responses, trials = responses + r, trials + n
        else:
            height += float(_height(r, n - r, r / n))
    return height + float(_height(responses, trials - responses, responses / trials))


def natural_maximum(groups: Sequence[Group], lots: Lots, controls: Count) -> Estimates:
    """The rate is 0 if the fit without it is best. The x should reach about 1 in size."""
    likelihood = _Likelihood(lots, controls)
    usual = (controls.responses + 0.5) / (controls.trials + 1)
    overall = float(lots.responses.sum() / (lots.responses + lots.failures).sum())
    found = []
    for rate in (usual, usual / 8, overall / 5, overall * 2 / 5, overall * 2 / 3):
        corrected = np.maximum(lots.responses - lots.failures * rate / (1 - rate), 0.05)
        levels, slope = maximum(lots._replace(responses=corrected))
        found += [likelihood.climb(Estimates(levels * k, slope * k, rate)) for k in (1, 3)]
    if not controls.responses:
        plain = Estimates(*maximum(lots), 0.0)
        odds = np.exp(-np.subtract(*likelihood.logs(plain)))
        found.append((plain, lots.responses @ odds <= lots.failures.sum() + controls.trials))
    heights = [likelihood.height(at) for at, _ in found]
    steep = max(_at_infinite_slope(groups, controls, way) for way in (1, -1))
    slack = 100 * _TIE * abs(steep)
    best, settled = max(
        zip(found, heights, strict=True), key=lambda each: each[1] + slack * each[0][1]
    )[0]
    alone = _height(lots.sums(lots.responses), lots.sums(lots.failures), best.rate)
    if (low := alone >= likelihood.by_group(best) - slack).any():
        raise not_above_natural([group for group, each in zip(groups, low, strict=True) if each])
    if not settled or steep >= likelihood.height(best) - slack:
        raise DomainError(
            "above the natural response the likelihood has no maximum: it is highest for a line "
            "that steepens for ever; more doses with a partial response are needed"
        )
    return best


class NaturalLines:
    """As `Lines`. The levels also share an error through C, of which each has the part `lean`."""

    def __init__(
        self, groups: Sequence[Group], link: Link, controls: Sequence[Count], pooled: Count
    ) -> None:
        lots, origins, reach = centred_lots(groups, link)
        at = natural_maximum(groups, lots, pooled)
        self.rate = float(at.rate)
        if not self.rate:
            return
        at = at._replace(slope=float(at.slope) if abs(at.slope) > FLAT else 0.0)
        likelihood = _Likelihood(lots, pooled)
        scores, _, known = likelihood.derivatives(at, observed=False)
        self._known, self._scores = known, lots.sums(scores * known.x)
        self._sloped = np.array([group.sloped for group in groups])
        variance = 1 / known.spreads.sum() + known.tilt**2 / known.of_rate
        # Move each centre to where the level is uncorrelated with the slope.
        centre = known.mean - known.lean * known.tilt / known.of_rate / variance
        self.rate_error, self.lean = (
            1 / math.sqrt(known.of_rate),
            known.lean / math.sqrt(known.rest),
        )
        self.slope, self.slope_error = at.slope / reach, math.sqrt(variance) / reach
        self.centre, self.level = origins + centre * reach, at.levels + at.slope * centre
        self.weight = known.weight
        log_p, log_q = likelihood.logs(at)
        self.chances: tuple[Floats, Floats] = np.exp(log_p), np.exp(log_q)
        _, responses, trials = np.array(controls, dtype=float).T
        self._all = lots._replace(
            responses=np.append(lots.responses, responses),
            failures=np.append(lots.failures, trials - responses),
        )
        self._logs = (
            np.append(log_p, [math.log(self.rate)] * len(controls)),
            np.append(log_q, [math.log1p(-self.rate)] * len(controls)),
        )

    def sparse_lots(self, least: float) -> int:
        return sparse_lots(self._all, (np.exp(self._logs[0]), np.exp(self._logs[1])), least)

    def pearson(self) -> float:
        return float(np.sum(pearson_residuals(self._all, *self._logs) ** 2))

    def split(self) -> tuple[float, float]:
        """The score test of separate slopes, with C fitted again, and the rest."""
        scores, spreads, turns = (
            column[self._sloped]
            for column in (self._scores, self._known.spreads, self._known.turns)
        )
        of_rate = self._known.rest - turns @ (turns / spreads)
        taken = float(scores @ (scores / spreads) + (scores @ (turns / spreads)) ** 2 / of_rate)
        return taken, self.pearson() - taken

    def deviance(self) -> float:
        return deviance(self._all.responses, self._all.failures, *self._logs)
