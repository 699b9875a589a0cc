"""The maximum of the likelihood of parallel probit lines, in float64.

The likelihood is concave. For a given slope, each group's level balances the pull of its responses
against that of its failures; the slope is then the root of a decreasing function. Both searches
keep a bracket, and the pulls are held as logarithms, so no start and no far tail defeats them.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.probit.numeric.links import Link
from exactstats.errors import PrecisionError

_STEPS = 2000
_CLOSE = 1e-10
"""After a Newton step that is this small, the error is about its square."""


class Lots(NamedTuple):
    """Lots in the order of their groups, each of which has both a response and a failure."""

    sizes: Sequence[int]
    x: Floats
    responses: Floats
    failures: Floats
    link: Link

    def spread(self, by_group: Floats) -> Floats:
        return np.repeat(by_group, self.sizes)

    def sums(self, by_lot: Floats, how: np.ufunc = np.add) -> Floats:
        result: Floats = how.reduceat(by_lot, np.cumsum(self.sizes) - self.sizes)
        return result

    def shares(self, logs: Floats) -> tuple[Floats, Floats]:
        """From logarithms, give that of each group's total, and each lot's share of it."""
        totals = self.sums(logs, np.logaddexp)
        return totals, np.exp(logs - self.spread(totals))


def maximum(lots: Lots) -> tuple[Floats, float]:
    """Give each line's probit at x = 0, and the slope. The x should reach about 1 in size."""
    levels = np.zeros(len(lots.sizes))

    def profile(slope: Floats) -> tuple[Floats, Floats]:
        nonlocal levels
        levels = _root(lambda level: _imbalance(lots, lots.spread(level) + slope * lots.x), levels)
        (up, up_rate), (down, down_rate) = _pulls(lots, lots.spread(levels) + slope * lots.x)
        curvature = np.logaddexp(up + np.log(up_rate), down + np.log(down_rate))
        x = lots.x - lots.spread(lots.sums(lots.shares(curvature)[1] * lots.x))
        score = (np.exp(up) - np.exp(down)) @ x
        return np.array([score]), np.array([np.exp(curvature) @ (x * x)])

    with np.errstate(all="ignore"):
        slope = _root(profile, np.zeros(1))
        profile(slope)
    return levels, float(slope[0])


def _pulls(lots: Lots, eta: Floats) -> list[tuple[Floats, Floats]]:
    """For responses and for failures: the log of the score, and how fast that log changes."""
    pulls = []
    for count, side in ((lots.responses, eta), (lots.failures, -eta)):
        pulls.append((np.log(count) + lots.link.log_ratio(side), lots.link.fall(side)))
    return pulls


def _imbalance(lots: Lots, eta: Floats) -> tuple[Floats, Floats]:
    (up, up_rate), (down, down_rate) = _pulls(lots, eta)
    (up, up_share), (down, down_share) = lots.shares(up), lots.shares(down)
    return up - down, lots.sums(up_share * up_rate + down_share * down_rate)


def _root(function: Callable[[Floats], tuple[Floats, Floats]], x: Floats) -> Floats:
    """Solve decreasing functions, given with their rates of fall, by Newton's method."""
    low, high = np.full_like(x, -np.inf), np.full_like(x, np.inf)
    last, done = np.full_like(x, np.inf), np.zeros(len(x), dtype=bool)
    for _ in range(_STEPS):
        value, fall = function(x)
        low, high = np.where(value > 0, x, low), np.where(value < 0, x, high)
        step = np.where(value == 0, 0, value / fall)
        close = np.abs(step) <= _CLOSE * (1 + np.abs(x))
        # In a normal tail Newton's steps creep. Double them to get a bracket, then halve it.
        slow = ~(np.abs(step) <= last / 2) | ~((low < x + step) & (x + step < high))
        longer = 2 * np.sign(value) * np.where(np.isfinite(last), last, 1)
        safe = np.where(np.isfinite(high - low), (low + high) / 2 - x, longer)
        step = np.where(done, 0, np.where(slow & ~close, safe, step))
        x, last = x + step, np.abs(step)
        done |= close | (last <= 2 * np.spacing(np.abs(x)))
        if not np.isfinite(x).all():
            break
        if done.all():
            return x
    raise PrecisionError(
        "the doses are too unevenly spaced for the likelihood to be maximised; "
        "rescale them, or leave out the farthest"
    )
