"""Prove a quantile from a float64 guess and the distribution's own formulas.

Guesses are cheap only in bulk. So a quantile that has none is noted and left undecided, all those
noted are guessed together, and their elements are tried again. No guess is trusted.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial

import numpy as np
from flint import arb, ctx

from exactstats.catalog import Function
from exactstats.errors import ExactstatsError
from exactstats.proved.arrays.columns import Array
from exactstats.proved.arrays.operations import ONE, ZERO, OnBalls, Undecided, undecided

_TRUSTED = arb(1, 2.0**-38)  # A quantile is sought within this factor of its guess.
_ROOM, _NOTED = arb(4), float("nan")
_FIRST_TRY_BITS = 100

_ROUGH: dict[str, Callable[..., Array]] = {
    "beta.ppf": lambda special, q, a, b: special.betaincinv(a, b, q),
    "beta.isf": lambda special, q, a, b: special.betainccinv(a, b, q),
    "t.ppf": lambda special, q, df: special.stdtrit(df, q),
    "t.isf": lambda special, q, df: -special.stdtrit(df, q),
    "f.ppf": lambda special, q, dfn, dfd: special.fdtri(dfn, dfd, q),
    "f.isf": lambda special, q, dfn, dfd: 1 / special.fdtri(dfd, dfn, q),
}
"""Quicker than `numeric` and less careful, so they serve only for a first try at moderate sizes."""

_MANY = 2000
"""Fewer than so many of the rest do not repay `numeric`, and are left to the scalar path."""

Guesses = Mapping[tuple[float, ...], float]
"""Guesses at a quantile, by its level and shapes."""

_SUGGESTED: ContextVar[tuple[Function, Guesses] | None] = ContextVar("suggested", default=None)


@contextmanager
def suggested(function: Function, guesses: Guesses) -> Iterator[None]:
    """Take these guesses for the first try, inside a `with` block. A wrong one costs only time."""
    token = _SUGGESTED.set((function, guesses))
    try:
        yield
    finally:
        _SUGGESTED.reset(token)


class Quantile:
    """A ppf or an isf, from the other methods on balls, all at loc = 0 and scale = 1."""

    def __init__(self, function: Function, cdf: OnBalls, sf: OnBalls, density: OnBalls) -> None:
        self._function, self._cdf, self._sf, self._density = function, cdf, sf, density
        self._upper, self._discrete = function.method == "isf", function.is_integer
        self._steps = range(1 + ctx.prec // 128)
        self._is_first_try = ctx.prec < _FIRST_TRY_BITS
        self.guesses: dict[tuple[float, ...], float] = {}

    def guess(self) -> bool:
        """Guess all that have been noted, and say whether there were any."""
        keys = [key for key, guess in self.guesses.items() if guess is _NOTED]
        if keys:
            found = guessed(self._function, np.array(keys).T).tolist()
            self.guesses.update(zip(keys, found, strict=True))
        return bool(keys)

    def _excess(self, x: arb, q: arb, upper: bool, shapes: tuple[arb, ...]) -> arb:
        """The cdf less its level. `upper` says which tail q is."""
        return q - self._sf(x, *shapes) if upper else self._cdf(x, *shapes) - q

    def enclose(self, q: arb, *shapes: arb) -> arb:
        """Enclose the quantile, for 0 < q < 1."""
        key = (float(q), *map(float, shapes))
        guess, given = _NOTED, _SUGGESTED.get()
        if given and self._is_first_try and given[0] is self._function:
            guess = given[1].get(key, _NOTED)
        guess = self.guesses.setdefault(key, guess)
        if not math.isfinite(guess):
            raise Undecided
        x, upper = arb(guess), self._upper
        if key[0] > 0.5:
            q, upper = ONE - q, not upper
        if self._discrete:
            here, before = (self._excess(k, q, upper, shapes) for k in (x, x - ONE))
            return x if x.is_integer() and before < ZERO <= here else undecided()
        around = x * _TRUSTED
        for _ in self._steps:
            # The cdf's mean slope between two points of the ball is among the densities there. So
            # if Newton's step lands within the ball, the cdf rises through its level in the step.
            nearer = x - self._excess(x, q, upper, shapes) / self._density(around, *shapes)
            if not around.contains_interior(nearer):
                raise Undecided
            x = nearer.mid()
            around = x + (nearer - x) * _ROOM
        return nearer


def guessed(function: Function, columns: Array) -> Array:
    from scipy import special

    from exactstats import numeric

    guesses = np.full(columns.shape[1], np.nan)
    usable = (columns[0] > 0) & (columns[0] < 1) & (abs(columns) < 1e12).all(axis=0)
    for argument, column in zip(function.required, columns, strict=True):
        usable &= argument.domain.bounds_hold(column)
    with suppress(ExactstatsError), np.errstate(all="ignore"):
        method = getattr(getattr(numeric, function.family.name), function.method)
        if ctx.prec < _FIRST_TRY_BITS and function.name in _ROUGH:
            method = partial(_ROUGH[function.name], special)
            usable &= (columns[0] > 1e-30) & (abs(np.log10(columns[1:]) - 2) < 3).all(axis=0)
        elif function.name in _ROUGH and usable.sum() < _MANY:
            return guesses
        guesses[usable] = method(*columns[:, usable])
    return guesses
