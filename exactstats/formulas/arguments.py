"""Arguments that are formulas themselves, such as x="sqrt(2)" or q="0.05/n".

SymPy is imported only if there is one.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from exactstats import catalog
from exactstats.errors import CallError, DomainError, quoted
from exactstats.numerals import MAX_LENGTH, is_mpmath_constant, is_percentage, not_a_number, scan

if TYPE_CHECKING:
    from exactstats.formulas.compiler import Arithmetic

V = TypeVar("V")

Formula: TypeAlias = tuple[str, catalog.Function]
"""An argument's name, and a formula that it was given."""

_MPMATH_CONSTANTS = {
    "pi": "pi",
    "e = exp(1)": "E",
    "ln(2)": "log(2)",
    "ln(10)": "log(10)",
    "Euler's constant": "-digamma(1)",
    "Golden ratio phi": "(1 + sqrt(5))/2",
    "1 deg = pi / 180": "pi/180",
}


def as_formula(value: Any) -> str | None:
    """The text of an argument that is a formula, and None for a plain number or anything else."""
    if isinstance(value, str):
        return None if len(value) > MAX_LENGTH or scan(value) else value
    if isinstance(value, catalog.Function):
        return value.name
    if is_mpmath_constant(value):
        return _MPMATH_CONSTANTS.get(value.name)
    if hasattr(value, "free_symbols") and not getattr(value, "is_Number", True):
        from exactstats.formulas.printer import formula_text

        return formula_text(value)
    return None


def argument_function(value: Any, name: str) -> catalog.Function | None:
    """Parse what an argument was given, if that is a formula. It may have been parsed already."""
    text = as_formula(value)
    if text is None or isinstance(value, catalog.Function):
        return None if text is None else value
    if is_percentage(text):
        raise not_a_number(text, name)
    from exactstats.formulas.functions import bare_function

    try:
        return bare_function(text)
    except DomainError as error:
        raise DomainError(f"{not_a_number(text, name)}: {error}") from None


@lru_cache(maxsize=256)
def _ordered(formulas: tuple[Formula, ...]) -> list[str]:
    needs: dict[str, list[str]] = {name: [] for name, _ in formulas}
    for name, formula in formulas:
        needs[name] += (argument.name for argument in formula.arguments)
    try:
        return [name for name in TopologicalSorter(needs).static_order() if name in needs]
    except CycleError as error:
        raise CallError(f"{error.args[1][0]} is given in terms of itself") from None


def names_used(formulas: Iterable[Formula]) -> list[str]:
    return [*dict.fromkeys(a.name for _, formula in formulas for a in formula.arguments)]


def without_idle(function: catalog.Function, named: Mapping[str, V]) -> dict[str, V]:
    """Leave out the further names that a table has only for the formulas of its other cells."""
    own = {argument.name for argument in function.arguments}
    kept = {name: value for name, value in named.items() if name in own}
    waiting = [*kept] if len(kept) < len(named) else []
    for name in waiting:
        formula = argument_function(kept[name], name)
        for argument in formula.arguments if formula else ():
            if argument.name in named and argument.name not in kept:
                kept[argument.name] = named[argument.name]
                waiting.append(argument.name)
    return kept


def check_given(
    function: catalog.Function, given: Collection[str], formulas: Collection[Formula]
) -> None:
    """Refuse a call in which a name is unknown or missing, whatever the values turn out to be."""
    own, used = {argument.name for argument in function.arguments}, names_used(formulas)
    function.check_names(name for name in given if name not in used)
    bound = function.bind((), dict.fromkeys(own.intersection(given)))
    for name, formula in formulas:
        for argument in formula.arguments:
            if argument.name not in given and argument.name not in bound:
                reason = f": {argument.name} has no value" * (argument.name != formula.name)
                raise DomainError(f"{not_a_number(formula.name, name)}{reason}")
    _ordered(tuple(formulas))


def evaluate_arguments(
    function: catalog.Function,
    positional: Sequence[Any],
    named: Mapping[str, Any],
    read: Callable[[Any, str], V],
    arithmetic: "Arithmetic[V]",
) -> dict[str, V]:
    """Give each argument's value, unchecked. `read` takes a plain number and its name.

    A formula may use the other arguments, and further names that are given only for that.
    """
    from exactstats.formulas.functions import compiled_formula

    own = [argument.name for argument in function.arguments]
    if not (positional or named.keys() & own):  # Or else the other name may be a further one.
        named = function.respelt(named)
    given = {**dict(zip(own, positional, strict=False)), **named}
    formulas = {n: found for n, v in given.items() if (found := argument_function(v, n))}
    check_given(function, given, formulas.items())
    bound = function.bind(positional, {n: v for n, v in named.items() if n in own}) | given
    values = {name: read(value, name) for name, value in bound.items() if name not in formulas}
    for name in _ordered(tuple(formulas.items())):
        try:
            values[name] = compiled_formula(formulas[name].family, "", arithmetic)(values)
        except DomainError as error:
            written = quoted(formulas[name].name)
            raise DomainError(f"{name} must be a number, not {written}: {error}") from None
    return {name: values[name] for name in own}
