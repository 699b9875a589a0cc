"""Quantiles of a positive variable, by Newton's method on logarithms inside a bracket."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from exactstats.errors import PrecisionError
from exactstats.numeric.branching import Flags, Floats, branch, clip, everywhere, where
from exactstats.numeric.tail import Tail
from exactstats.numeric.wide import Wide

# A root beyond exp(±4000) is 0 or infinite as a double, even under a square root and any scale.
_REACH = 4000.0
_RESOLUTION = 2.0**-52
_MOST_STEPS = 200


class _Search(NamedTuple):
    root: Wide
    # The ends of the bracket and the last two moves, all as logarithms of ratios to the root.
    low: Floats
    high: Floats
    last: Floats
    before: Floats
    done: Flags


def solve(
    tail: Callable[..., Tail],
    log_scale_density: Callable[..., Wide],
    target: Tail,
    start: Wide,
    *shapes: Floats,
) -> Wide:
    """Find the z at which `tail(z, *shapes)` is `target`, given the density of log z."""

    def advance(search: _Search, target: Tail, *shapes: Floats) -> _Search:
        here = tail(search.root, *shapes)
        miss = here.beyond(target)
        slope = log_scale_density(search.root, *shapes).over(here.side(target.upper)).value()
        # Far out the slope is a difference of huge logarithms, and means nothing.
        step = where((abs(miss) < 1e12) & (slope < np.inf), -miss / slope, np.nan)
        low, high = where(miss < 0, 0.0, search.low), where(miss > 0, 0.0, search.high)
        # The step after a miss of 1e-9 leaves its square.
        close = ((abs(miss) < 1e-9) & (abs(step) < 1e-3)) | (abs(step) < _RESOLUTION)
        trusted = close | ((low < step) & (step < high) & (2 * abs(step) <= search.before))
        step = where(trusted, step, _fallback(low, high, search.last))
        root = search.root.times(Wide.exp(step)).folded()
        done = close | (high - low < 2 * _RESOLUTION)
        return _Search(root, low - step, high - step, abs(step), search.last, done)

    centre = start.log()
    start = branch(abs(centre) < _REACH, lambda z: z.folded(), lambda _: Wide.of(1.0), start)
    centre = start.log()
    unbounded = np.float64(np.inf)
    search = _Search(start, -_REACH - centre, _REACH - centre, unbounded, unbounded, np.False_)
    for _ in range(_MOST_STEPS):
        search = branch(search.done, lambda search, *_: search, advance, search, target, *shapes)
        if everywhere(search.done):
            return search.root
    raise PrecisionError(f"the search for a quantile did not settle in {_MOST_STEPS} steps")


def _fallback(low: Floats, high: Floats, last: Floats) -> Floats:
    """Bisect, but by growing strides when the far end of the bracket is very far."""
    stride = 16 * last
    return clip((low + high) / 2, -stride, stride)
