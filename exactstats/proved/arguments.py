"""Turn what the caller wrote into exact rationals, and check them against the catalog."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

from flint import fmpq, fmpz

from exactstats.catalog import Argument, Function
from exactstats.errors import quoted
from exactstats.numerals import read_with, short_ratio

Number: TypeAlias = int | float | str | Decimal | Fraction | Any
"""What an argument may be. `Any` stands for the untyped numbers of mpmath and SymPy."""

Extended: TypeAlias = fmpq | float
"""A rational, or a float that is one of the two infinities."""

_default = cache(fmpq)


def read_number(value: Number, name: str) -> Extended:
    """Give the exact value of `value`: text as it is written, a float as it is stored.

    >>> read_number("0.1", "x"), read_number(0.1, "x")
    (1/10, 3602879701896397/36028797018963968)
    """
    return read_with(value, name, fmpz, fmpq)


def shown(value: Number) -> str:
    """Show a number in a message as the caller wrote it."""
    return quoted(value).strip("'")


def read_argument(argument: Argument, value: Number) -> Extended:
    """Read one argument and check its domain."""
    domain = argument.domain
    if (short := short_ratio(value)) and domain.surrounds(*short):
        return fmpq(*short)
    number = read_number(value, argument.name)
    if isinstance(number, float):
        inside = domain.admits(number)
    else:
        inside = domain.bounds_hold(number) and (number.q == 1 or not domain.integer)
    if not inside:
        raise argument.outside(shown(value))
    return number


def read_arguments(
    function: Function, positional: Sequence[Number], named: Mapping[str, Number]
) -> dict[str, Any]:
    """Read a whole call. Only an argument whose domain admits an infinity comes back as a float."""
    written = function.bind(positional, named)
    read: dict[str, Any] = {}
    for argument in function.arguments:
        value, default = written[argument.name], argument.default
        if default is not None and value is default:
            read[argument.name] = _default(default)
        else:
            read[argument.name] = read_argument(argument, value)
    for constraint in function.family.constraints:
        if not constraint.holds(read[constraint.lesser], read[constraint.greater]):
            raise constraint.broken(shown(written[constraint.lesser]))
    return read
