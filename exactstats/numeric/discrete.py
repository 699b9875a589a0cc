"""What every distribution of counts shares: location, support and the search for a quantile."""

from abc import abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from exactstats.errors import PrecisionError
from exactstats.numeric.arguments import Result
from exactstats.numeric.branching import Flags, Floats, anywhere, branch, clip, everywhere, where
from exactstats.numeric.distribution import Distribution
from exactstats.numeric.residues import sum_and_residue
from exactstats.numeric.tail import Tail
from exactstats.numeric.wide import Wide

_LARGEST = np.finfo(np.float64).max
# Near-ties cost about the cube root of the effective size to settle, and are settled up to this.
_SETTLED_UP_TO = 1e10


class _Search(NamedTuple):
    """The quantile is above `low` and at most `high`, and `probe` is tried next."""

    low: Floats
    high: Floats
    probe: Floats
    stride: Floats


class Discrete(Distribution):
    """A distribution on the counts 0, 1, 2, ...

    A definition supplies these functions, each also of the shapes:

    - `_ends()`: the least and greatest counts that have a positive probability;
    - `_mass(k)` between those, and `_tail(k)` below the greatest, when the two differ;
    - `_cumulants()`: the mean, the standard deviation, and the third cumulant over the second;
    - `_size(k)`: the smallest shape of the kernel, which governs its rounding error;
    - `_reaches(q, upper, k)`, on Python numbers: whether cdf ≥ q, or sf ≤ q, beyond doubt.
    """

    @property
    @abstractmethod
    def _ends(self) -> Callable[..., tuple[Floats, Floats]]: ...

    @property
    @abstractmethod
    def _mass(self) -> Callable[..., Wide]: ...

    @property
    @abstractmethod
    def _tail(self) -> Callable[..., Tail]: ...

    @property
    @abstractmethod
    def _cumulants(self) -> Callable[..., tuple[Floats, Floats, Floats]]: ...

    @property
    @abstractmethod
    def _size(self) -> Callable[..., Floats]: ...

    @property
    @abstractmethod
    def _reaches(self) -> Callable[..., bool]: ...

    def pmf(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """P(X = k), which is 0 unless k − loc is an integer."""
        return self._call("pmf", lambda *a: self._mass_at(*a).value(), args, kwargs)

    def logpmf(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """log P(X = k), also where the probability underflows or rounds to 1."""
        return self._call("logpmf", lambda *a: self._mass_at(*a).log(), args, kwargs)

    def _mass_at(self, x: Floats, /, *parameters: Floats) -> Wide:
        *shapes, loc = parameters
        k, whole = _count(x, loc)
        first, last = self._ends(*shapes)
        possible = whole & (first <= k) & (k <= last)
        return branch(
            possible & (first < last),
            lambda _, *arguments: self._mass(*arguments),
            lambda possible, *_: Wide.of(where(possible, 1.0, 0.0)),
            possible,
            k,
            *shapes,
        )

    def _tail_at(self, x: Floats, /, *parameters: Floats) -> Tail:
        *shapes, loc = parameters
        k, _ = _count(x, loc)
        first, last = self._ends(*shapes)
        return branch(
            (first <= k) & (k < last),
            lambda _, *arguments: self._tail(*arguments),
            lambda past, *_: Tail.empty(past),
            k >= last,
            k,
            *shapes,
        )

    def _point_at(self, target: Tail, /, *parameters: Floats) -> Floats:
        *shapes, loc = parameters
        first, last = self._ends(*shapes)
        empty = target.size.mantissa == 0
        return loc + branch(
            empty | (first == last),
            lambda end, *_: end,
            lambda _, *arguments: self._search(*arguments),
            where(empty & ~target.upper, -1.0, last),
            target,
            *shapes,
        )

    def _search(self, target: Tail, *shapes: Floats) -> Floats:
        """Stride out from the Cornish–Fisher guess until the quantile is passed, then bisect."""
        first, last = self._ends(*shapes)
        mean, spread, skew = self._cumulants(*shapes)
        z = target.deviate()
        guess = np.rint(mean + spread * z + skew * (z * z - 1) / 6)
        guess = clip(where(guess > first, guess, first), first, np.minimum(last - 1, _LARGEST))
        search = _Search(first - 1, last, guess, np.maximum(1.0, np.spacing(guess / 2) * 2))
        while not everywhere(done := (search.probe <= search.low) | (search.probe >= search.high)):
            search = branch(done, lambda search, *_: search, self._narrow, search, target, *shapes)
        return search.high

    def _narrow(self, search: _Search, target: Tail, *shapes: Floats) -> _Search:
        k, stride = search.probe, search.stride
        reached = self._is_reached(target, k, *shapes)
        low, high = where(reached, search.low, k), where(reached, k, search.high)
        top = np.minimum(high, _LARGEST)
        # Across many orders of magnitude, halve their number.
        middle = where(
            top / 16 > low + 2, np.sqrt(low + 2) * np.sqrt(top), low + (top - low) / 2 + 0.5
        )
        middle = np.floor(middle)
        middle = where(middle < high, middle, np.floor(np.nextafter(high, 0)))
        onward = where(reached, k - stride, k + stride)
        probe = where((low < onward) & (onward < high), onward, middle)
        return _Search(low, high, probe, stride * where(stride < 2.0**20, 4.0, 2.0**16))

    def _is_reached(self, target: Tail, k: Floats, *shapes: Floats) -> Flags:
        miss = self._tail(k, *shapes).beyond(target)
        size = self._size(k, *shapes)
        # Well above the kernels' largest error, which grows with the root of the size.
        doubtful = abs(miss) < 1e-10 + 1e-12 * np.sqrt(size)
        return branch(
            doubtful & (size <= _SETTLED_UP_TO) & (k < 2.0**53),
            lambda _, target, *rest: np.vectorize(self._reaches, otypes=[bool])(
                target.size.value(), target.upper, *rest
            )[()],
            lambda miss, *_: miss >= 0,
            miss,
            target,
            k,
            *shapes,
        )


def _count(x: Floats, loc: Floats) -> tuple[Floats, Flags]:
    """Return the floor of the unrounded x − loc, and whether that is all of it."""
    difference, residue = sum_and_residue(x, -loc)
    if anywhere((abs(difference) == np.inf) & (abs(x) < np.inf)):
        raise PrecisionError("k - loc overflows float64; use exact")
    k = np.floor(difference)
    whole = (k == difference) & (np.floor(residue) == residue)
    return where((k == difference) & (residue < 0), k + np.floor(residue), k), whole
