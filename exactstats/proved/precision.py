"""The working precision of ball arithmetic, and the limits on it.

FLINT keeps one precision for the whole process. Every computation here sets it inside `working`,
which holds a lock and puts the caller's setting back. A ball holds the true value at any
precision, so the precision decides only how tight an enclosure is, never whether it is right.
"""

import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from functools import lru_cache
from threading import RLock, get_ident
from typing import Any, TypeVar

from flint import arb, ctx, fmpq

from exactstats.errors import PrecisionError
from exactstats.numerals import MAX_DIGITS as MAX_DIGITS

T = TypeVar("T")

SPARE_BITS = 16_384
"""How far the precision may rise above what the digits themselves need."""

_MAX_BITS = 150_000
_MAX_WORK = 2e7  # About the microseconds that one sum may take.
_MAX_CALL_WORK = 1e7  # And all the sums of one catalog function.
_LOCK = RLock()
_holder: int | None = None
_ALLOWANCE: ContextVar[list[float] | None] = ContextVar("allowance", default=None)
_DEADLINE = ContextVar("deadline", default=math.inf)

if hasattr(os, "register_at_fork"):  # A child must not inherit a lock that another thread holds.
    os.register_at_fork(
        before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_LOCK.release
    )


class OutOfTime(Exception):
    """The deadline set by `until` has passed."""


@contextmanager
def until(deadline: float) -> Iterator[None]:
    """Give up on the work in a `with` block soon after `time.monotonic()` passes `deadline`."""
    token = _DEADLINE.set(deadline)
    try:
        yield
    finally:
        _DEADLINE.reset(token)


def lift_deadline() -> None:
    """Drop the deadline that a forked process has inherited."""
    _DEADLINE.set(math.inf)


class working:
    """Work at `bits` of precision inside a `with` block."""

    __slots__ = ("_bits", "_first", "_outer")

    def __init__(self, bits: int) -> None:
        if bits > _MAX_BITS:
            raise PrecisionError(f"this needs more than the limit of {_MAX_BITS:,} working bits")
        if (deadline := _DEADLINE.get()) < math.inf and time.monotonic() > deadline:
            raise OutOfTime
        self._bits = bits

    def __enter__(self) -> None:
        # Only the outermost block takes the lock. So if Ctrl-C strikes as an inner one ends, before
        # it has tidied up, the outermost still leaves all as it was.
        global _holder
        self._first = _holder != get_ident()
        if self._first:
            _LOCK.acquire()
            _holder = get_ident()
        self._outer = ctx.prec
        ctx.prec = self._bits

    def __exit__(self, *exception: object) -> None:
        global _holder
        ctx.prec = self._outer
        if self._first:
            _holder = None
            _LOCK.release()


def raised(bits: int) -> working:
    """Work at `bits` more than the enclosing block does."""
    return working(ctx.prec + bits)


def guarded(function: Callable[..., T], *arguments: Any) -> T:
    """Call a function that sets the precision, and leave all as it was even after Ctrl-C.

    An interrupt can strike on the way into or out of a `with working` block, but not between the
    plain statements here.
    """
    global _holder
    with _LOCK:
        holder, bits = _holder, ctx.prec
        try:
            _holder = get_ident()
            return function(*arguments)
        finally:
            _holder, ctx.prec = holder, bits


def metered(function: Callable[..., T], *arguments: Any) -> T:
    """Call a function, guarded, with a limit on the work of all its sums taken together.

    Work is counted in steps, not read from a clock, so the same call is always answered or always
    refused. Only catalog functions are metered: an analysis may take as many of them as it needs.
    """
    context = copy_context()  # The allowance goes with the copy, so there is nothing to undo.
    context.run(_ALLOWANCE.set, _ALLOWANCE.get() or [_MAX_CALL_WORK])
    return context.run(guarded, function, *arguments)


def trial(microseconds: float, function: Callable[[], T]) -> T:
    """Call a function with an allowance of work of its own, apart from any enclosing one."""
    context = copy_context()
    context.run(_ALLOWANCE.set, [microseconds])
    return context.run(guarded, function)


class Budget:
    """Work that many calls share, though each has an allowance of its own."""

    def __init__(self, microseconds: float) -> None:
        self.left = microseconds

    def run(self, microseconds: float, function: Callable[[], T]) -> T:
        allowance, context = [microseconds], copy_context()
        context.run(_ALLOWANCE.set, allowance)
        try:
            return context.run(guarded, function)
        finally:
            self.left -= microseconds - max(allowance[0], 0) + 50


def spend(microseconds: float) -> None:
    """Count work against the enclosing `metered` call, if there is one."""
    allowance = _ALLOWANCE.get()
    if allowance is not None:
        allowance[0] -= microseconds
        if allowance[0] < 0:
            raise PrecisionError(
                f"this is past the limit on work for one value, at {ctx.prec:,} bits; "
                "fewer digits may be within it"
            )


def multiplication_cost() -> float:
    """About the microseconds that two balls take to multiply at the working precision."""
    return 0.4 + 0.0025 * math.pow(ctx.prec / 64, 1.57)


def check_affordable(multiplications: int) -> None:
    """Refuse beforehand a sum that would take too long at the working precision."""
    allowance = _ALLOWANCE.get()
    if multiplications > (allowance[0] if allowance else _MAX_WORK) / multiplication_cost():
        raise PrecisionError(
            f"this needs {multiplications:,} steps at {ctx.prec:,} bits, past the limit on work"
        )


def afford(multiplications: int) -> None:
    """Check that a sum is affordable, and count it as done."""
    check_affordable(multiplications)
    spend(multiplications * multiplication_cost())


def magnitude(x: arb | fmpq) -> int:
    """Estimate log2|x| to within 1, from a finite ball's midpoint. Zero gives 0."""
    if isinstance(x, fmpq):
        return x.p.bit_length() - x.q.bit_length() if x else 0
    mantissa, exponent = x.mid().man_exp()
    return int(exponent) + mantissa.bit_length()


@lru_cache(maxsize=512)
def power_of_two(exponent: int) -> arb:
    return arb((1, exponent))
