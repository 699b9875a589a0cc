"""Sums of positive terms, each element with its own number of them, and Poisson mixtures."""

from collections.abc import Callable
from typing import Any

import numpy as np

from exactstats.errors import PrecisionError
from exactstats.numeric import incomplete_gamma
from exactstats.numeric.branching import Flags, Floats, anywhere, branch, where
from exactstats.numeric.tail import Tail
from exactstats.numeric.wide import Wide

# Beyond this, the doubles are too far apart to sample the terms around their peak.
_LARGEST = 1e25
_BLOCK = 256
_EVERY_TERM_BELOW = 64.0


def require_moderate(*sizes: Floats) -> None:
    if any(anywhere(size > _LARGEST) for size in sizes):
        raise PrecisionError(
            "degrees of freedom and nc (for nct, its square) must be at most 1e25; use exact"
        )


def ragged_sum(term: Callable[..., Wide], counts: Floats, *arguments: Any) -> Wide:
    """Add `term(k, *arguments)` over k = 0, 1, ..., count − 1, for each element."""
    sizes = np.atleast_1d(counts).astype(np.intp)
    blocks = []
    for first in range(0, len(sizes), _BLOCK):
        size = sizes[first : first + _BLOCK]
        starts, owner = np.cumsum(size) - size, np.repeat(np.arange(len(size)), size)
        k = np.arange(len(owner), dtype=float) - starts[owner]
        terms = term(k, *(_spread(argument, first + owner) for argument in arguments))
        terms = Wide(*np.broadcast_arrays(*terms))
        largest = np.lexsort((terms.log(), owner))[starts + size - 1]
        unit = _spread(terms, largest)
        # Where the logarithms are huge their differences are noise, and only the largest counts.
        shares = np.fmin(terms.over(_spread(unit, owner)).value(), 2.0)
        blocks.append(unit.times(np.add.reduceat(shares, starts)))
    parts = (np.concatenate(part) for part in zip(*blocks, strict=True))
    return Wide(*(part.reshape(np.shape(counts))[()] for part in parts))


def _spread(value: Any, places: Any) -> Any:
    if isinstance(value, tuple):
        return type(value)(*(_spread(part, places) for part in value))
    return value[places] if np.ndim(value) else np.full(len(places), value)


def added(first: Wide, second: Wide) -> Wide:
    def onto(large: Wide, small: Wide) -> Wide:
        return large.times(1 + np.fmin(small.over(large).value(), 2.0))

    return branch(first.log() >= second.log(), onto, lambda a, b: onto(b, a), first, second)


def peak(mean: Floats, a: Floats, base: Floats, gain: Floats) -> Floats:
    """Solve j (a + j) = mean (base + gain (a + j)), where a mixture of densities peaks."""
    half, rest = (mean * gain - a) / 2, np.sqrt(mean) * np.sqrt(np.fmin(base + gain * a, 1e308))
    root = np.hypot(half, rest)
    return where(half > 0, half + root, rest * (rest / (root - half)))


def mixture(
    central: Callable[..., Wide], mean: Floats, centre: Floats, halves: bool, *arguments: Any
) -> Wide:
    """Add Poisson weights times `central(j, *arguments)`, whose product peaks near `centre`.

    With `halves`, j runs over 0, 1/2, 1, ... and the weights are halved. The terms are smooth in j
    on a scale of √j, so that away from 0 the trapezoidal rule needs only a few dozen of them.
    """
    spread = np.sqrt(centre + 1)
    unit = 0.5 if halves else 1.0
    stride = where(centre < _EVERY_TERM_BELOW, unit, np.exp2(np.floor(np.log2(spread / 2.5))))
    start = stride * np.maximum(0, np.floor((centre - 10 * spread) / stride))
    counts = np.ceil((np.minimum(centre, 10 * spread) + 10 * spread + 16) / stride) + 1

    def term(k: Floats, mean: Floats, start: Floats, stride: Floats, *arguments: Any) -> Wide:
        j = start + k * stride
        weight = branch(
            j == 0,
            lambda _, mean: Wide.exp(-mean),
            lambda j, mean: incomplete_gamma.weight(Wide.of(mean), j).over(j),
            j,
            mean,
        )
        return weight.times(central(j, *arguments))

    return ragged_sum(term, counts, mean, start, stride, *arguments).times(stride)


def tail_centre(upper: Flags, mean: Floats, density_peak: Floats) -> Floats:
    """A central tail is near 1, and leaves the weights alone, or else goes as the density."""
    return where(upper, np.maximum(mean, density_peak), np.minimum(mean, density_peak))


def smaller_tail(side: Callable[..., Wide], upper: Flags, *arguments: Any) -> Tail:
    """Sum the tail that is guessed to be the smaller, and the other if it was not."""
    size = side(upper, *arguments)
    return branch(
        size.value() > 0.75,
        lambda _, upper, *rest: Tail(side(~upper, *rest), ~upper),
        lambda size, upper, *_: Tail(size, upper),
        size,
        upper,
        *arguments,
    )
