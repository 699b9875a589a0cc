"""The quick stage: a compiled formula on plain balls, at one precision and then at a higher."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from flint import arb, fmpq

from exactstats.catalog import Function
from exactstats.errors import ExactstatsError
from exactstats.proved.arrays.columns import Array, Rows, read_rows
from exactstats.proved.arrays.formats import Format
from exactstats.proved.arrays.operations import Undecided
from exactstats.proved.arrays.programs import program
from exactstats.proved.precision import trial, working

_NAN = arb.nan()
_WORK = 2000  # About the microseconds that the sums of an average element may take.
_NESTED_QUANTILES = 4


def by_balls(rows: Rows, form: Format) -> tuple[Array, dict[int, ExactstatsError]]:
    values, waiting = np.full(rows.size, np.nan), _finite(rows)
    for bits in (72 if form.dtype == float else 56, 120, 256):
        if len(places := np.flatnonzero(waiting)):
            with working(bits):
                balls = trial(_WORK * len(places), partial(enclosures, rows.take(places), bits))
                values[places] = form.of_balls(balls)
            waiting &= np.isnan(values)
    return values, {}


def enclosed_rows(function: Function, named: Mapping[str, Any], size: int, bits: int) -> list[arb]:
    """Enclose so many values, given columns of numbers. A ball is NaN where this is not quick."""
    rows, refused = read_rows(function, (), named, strict=False)
    usable, balls = ~refused.ravel() & _finite(rows), [_NAN] * rows.size
    if len(places := np.flatnonzero(usable)):
        with working(bits):
            found = trial(_WORK * len(places), partial(enclosures, rows.take(places), bits))
        for place, ball in zip(places.tolist(), found, strict=True):
            balls[place] = ball
    return balls * (size // rows.size)


def _finite(rows: Rows) -> Array:
    finite = np.ones(rows.size, bool)
    for column in rows.columns.values():
        finite &= np.isfinite(column) if column.dtype == float else [*map(_is_rational, column)]
    return finite


def _is_rational(value: object) -> bool:
    return isinstance(value, fmpq)


def enclosures(rows: Rows, bits: int) -> list[arb]:
    """Enclose each row's value, working at `bits`. Where that fails the ball is NaN."""
    function, compiled = rows.function, program(rows.function, bits)
    shifts = function.arguments[len(function.required) :] if function.family.is_distribution else ()
    shifted = any((rows.columns[a.name] != a.default).any() for a in shifts)
    arguments = function.required if shifts and not shifted else function.arguments
    columns = [[*map(arb, rows.columns[a.name].tolist())] for a in arguments]
    calls = [*zip(*(c if len(c) > 1 else c * rows.size for c in columns), strict=True)]
    calls = calls or [()] * rows.size
    try:
        _each(compiled.function(function, shifted), calls[:1])  # This compiles it.
        on_balls = compiled.function(function, shifted)
        balls = _each(on_balls, calls)
        for _ in range(_NESTED_QUANTILES):
            if sum(quantile.guess() for quantile in compiled.quantiles):
                left = [place for place, ball in enumerate(balls) if ball is _NAN]
                for place, ball in zip(
                    left, _each(on_balls, [calls[i] for i in left]), strict=True
                ):
                    balls[place] = ball
    finally:
        for quantile in compiled.quantiles:
            quantile.guesses.clear()
    return balls


def _each(on_balls: Callable[..., arb], calls: Sequence[Any]) -> list[arb]:
    balls = []
    for call in calls:
        try:
            balls.append(on_balls(*call))
        except (Undecided, ExactstatsError, RecursionError):
            balls.append(_NAN)
    return balls
