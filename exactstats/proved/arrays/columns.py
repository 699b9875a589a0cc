"""Read the arguments of an array call exactly, check their domains, and broadcast them."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from exactstats.catalog import Argument, Function
from exactstats.catalog.domains import EXTENDED
from exactstats.errors import CallError, DomainError, ExactstatsError
from exactstats.formulas.arguments import argument_function, as_formula, check_given
from exactstats.proved.arguments import read_argument, read_number, shown
from exactstats.proved.rounding import Double

Array: TypeAlias = NDArray[Any]
Refuse: TypeAlias = Callable[[Array, Callable[[], ExactstatsError]], None]
"""It takes a mask that broadcasts to the result, and the error of the first element in that."""


class Rows(NamedTuple):
    """Calls of one function. A column has an element for each, or a single one for all.

    A column is of doubles if they hold it exactly. Otherwise its objects are rationals, infinities
    and parsed formulas.
    """

    function: Function
    columns: dict[str, Array]
    size: int

    def take(self, places: Array) -> "Rows":
        columns = {n: c[places] if len(c) > 1 else c for n, c in self.columns.items()}
        return Rows(self.function, columns, len(places))

    def lists(self) -> list[list[Any]]:
        return [c.tolist() * (1 if len(c) > 1 else self.size) for c in self.columns.values()]


def read_rows(
    function: Function, positional: Sequence[Any], named: Mapping[str, Any], strict: bool
) -> tuple[Rows, Array]:
    """Give the rows, and in the result's shape a mask of those that are outside the domain.

    If `strict`, such a row raises instead.
    """
    own = {argument.name: argument for argument in function.arguments}
    known = {*own, *(argument.also for argument in function.arguments)}
    further = {name: value for name, value in named.items() if name not in known}
    if not any(map(_has_formula, (*positional, *named.values()) if further else ())):
        function.check_names(further)
    bound = function.bind(positional, {n: v for n, v in named.items() if n in known}) | further
    given = {name: _as_array(value, name) for name, value in bound.items()}
    try:
        refused = np.zeros(np.broadcast_shapes(*(a.shape for a in given.values())), bool)
    except ValueError:
        shapes = ", ".join(f"{name} has {a.shape}" for name, a in given.items() if a.ndim)
        raise CallError(f"the shapes do not broadcast together: {shapes}") from None

    def refuse(mask: Array, error: Callable[[], ExactstatsError]) -> None:
        if strict and mask.any():
            shape = (1,) * (refused.ndim - mask.ndim) + mask.shape if mask.ndim else ()
            raise located(error(), int(mask.argmax()), shape)
        refused[...] |= mask

    read = {n: _read(own.get(n, Argument(n, EXTENDED)), a, refuse) for n, a in given.items()}
    formulas = {(n, v) for n, a in read.items() if a.dtype == object for v in a.flat if _parsed(v)}
    if formulas:
        check_given(function, read, formulas)
    for constraint in function.family.constraints:
        _check_order(constraint, read, given, refuse)
    columns = {
        name: (a if a.size == 1 else np.broadcast_to(a, refused.shape)).ravel()
        for name, a in read.items()
    }
    return Rows(function, columns, refused.size), refused


def located(error: ExactstatsError, place: int, shape: tuple[int, ...]) -> ExactstatsError:
    """Add to an error the index of an element, from its place in the flattened array."""
    index = tuple(map(int, np.unravel_index(place, shape)))
    where = f"at index {index[0] if len(index) == 1 else index}: " if index else ""
    return type(error)(f"{where}{error}")


def _parsed(value: object) -> bool:
    return isinstance(value, Function)


def _has_formula(value: Any) -> bool:
    array = _as_array(value, "an argument")
    return array.dtype.kind in "OUT" and any(map(as_formula, array.flat))


def _as_array(value: Any, name: str) -> Array:
    """Keep a list as objects, since NumPy would round its integers or print its floats."""
    if np.ma.is_masked(value):
        raise DomainError(f"{name} has masked elements; fill them or leave them out")
    if hasattr(value, "iloc") and value.ndim == 2 and len(set(value.dtypes)) > 1:
        value = value.astype(object)  # A data frame would round its integers too.
    try:
        return np.asarray(value, None if hasattr(value, "__array__") else object)
    except ValueError:
        raise DomainError(f"{name} has rows of different lengths") from None


def _read(argument: Argument, given: Array, refuse: Refuse) -> Array:
    """Doubles that are plainly inside the domain pass together. The rest are read one by one."""
    flat, domain = given.ravel(), argument.domain
    doubles, plain = np.zeros(flat.size), np.zeros(flat.size, bool)
    if flat.dtype.kind in "fiu":
        with np.errstate(all="ignore"):
            doubles = flat.astype(float)
        plain = abs(doubles) < 2.0**53 if flat.dtype.kind != "f" else doubles == flat
    elif flat.dtype == object:
        plain = np.array([_is_double(value) for value in flat], bool)
        doubles[plain] = flat[plain]
    # A double beyond the one nearest to a bound is beyond the bound.
    low, high = (
        side * math.inf if end is None else Double().nearest(fmpq(*end.as_integer_ratio()))
        for side, end in ((-1, domain.low), (1, domain.high))
    )
    plain &= (low < doubles) & (doubles < high)
    if domain.integer:
        plain &= doubles == np.floor(doubles)
    others: dict[int, Any] = {}
    outside, errors, seen = np.zeros(flat.size, bool), [], {}
    for place in np.flatnonzero(~plain).tolist():
        value = flat[place]
        key = place if flat.dtype.kind in "OT" else value.tobytes()
        if key not in seen:
            seen[key] = _element(argument, value)
        if isinstance(number := seen[key], ExactstatsError):
            outside[place] = True
            errors.append(number)
        elif isinstance(number, float):
            doubles[place] = number
        else:
            others[place] = number
    refuse(outside.reshape(given.shape), lambda: errors[0])
    doubles[outside] = 0
    if not others:
        return doubles.reshape(given.shape)
    exact = np.array([read_number(value, "") for value in doubles.tolist()], object)
    for place, number in others.items():
        exact[place] = number
    return exact.reshape(given.shape)


def _is_double(value: object) -> bool:
    return isinstance(value, float) or (type(value) is int and abs(value) < 2**53)


def _element(argument: Argument, value: Any) -> Any:
    """Give a float if one is exact, or else a rational, a formula, or the error."""
    if isinstance(value, np.generic) and value.dtype.kind in "fiuUb":
        value = value.item()
    try:
        number = argument_function(value, argument.name) or read_argument(argument, value)
    except ExactstatsError as error:
        return error
    if not isinstance(number, fmpq):
        return number
    near = Double().nearest(number)
    return near if math.isfinite(near) and Double().value(near) == number else number


def _check_order(
    constraint: Any, read: Mapping[str, Array], given: Mapping[str, Array], refuse: Refuse
) -> None:
    def holds(*pair: Any) -> bool:
        return any(map(_parsed, pair)) or constraint.holds(*(read_number(v, "") for v in pair))

    pair = read[constraint.lesser], read[constraint.greater]
    in_doubles = all(each.dtype == float for each in pair)
    with np.errstate(all="ignore"):
        held = (constraint.holds if in_doubles else np.frompyfunc(holds, 2, 1))(*pair)
    broken = ~np.asarray(held, bool)
    written = np.broadcast_to(given[constraint.lesser], broken.shape)
    refuse(broken, lambda: constraint.broken(shown(written.item(int(broken.argmax())))))
