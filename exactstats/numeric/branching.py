"""Elementwise choices that evaluate only the side that is needed.

Every kernel takes either NumPy scalars or flat arrays of one length, or named tuples of them.
Arithmetic on scalars is about ten times as quick as on arrays of one element, so scalars are never
promoted. A scalar among arrays stands for a constant array.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np

# A NumPy scalar or a flat array. NumPy's stubs have no type that is closed under ufuncs for both.
Floats: TypeAlias = Any
Flags: TypeAlias = Any

T = TypeVar("T")


def anywhere(flags: Flags) -> bool:
    return bool(flags.any() if isinstance(flags, np.ndarray) else flags)


def everywhere(flags: Flags) -> bool:
    return bool(flags.all() if isinstance(flags, np.ndarray) else flags)


def where(flags: Flags, yes: Floats, no: Floats) -> Floats:
    """Choose between values that are already computed."""
    if isinstance(flags, np.ndarray):
        return np.where(flags, yes, no)
    chosen = yes if flags else no
    return np.float64(chosen) if type(chosen) is float else chosen


def clip(value: Floats, low: Floats, high: Floats) -> Floats:
    return where(value < low, low, where(value > high, high, value))


def branch(flags: Flags, yes: Callable[..., T], no: Callable[..., T], *arguments: Any) -> T:
    """Call `yes` on the flagged elements of the arguments, and `no` on the others."""
    if not anywhere(flags):
        return no(*arguments)
    if everywhere(flags):
        return yes(*arguments)
    first, second = np.flatnonzero(flags), np.flatnonzero(~flags)
    merged: T = _merge(
        first,
        yes(*(_take(argument, first) for argument in arguments)),
        second,
        no(*(_take(argument, second) for argument in arguments)),
    )
    return merged


def _take(value: Any, places: Any) -> Any:
    if isinstance(value, tuple):
        return type(value)(*(_take(part, places) for part in value))
    return value[places] if isinstance(value, np.ndarray) else value


def _merge(first: Any, yes: Any, second: Any, no: Any) -> Any:
    if isinstance(yes, tuple):
        return type(yes)(*(_merge(first, a, second, b) for a, b in zip(yes, no, strict=True)))
    merged = np.empty(len(first) + len(second), dtype=np.result_type(yes, no))
    merged[first], merged[second] = yes, no
    return merged
