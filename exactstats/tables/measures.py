"""What a table gives at each point: one function or several, each rounded in its own way."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from exactstats import catalog
from exactstats.errors import CallError, DomainError, unknown
from exactstats.formulas.arguments import Formula, check_given, names_used
from exactstats.tables.grid import listed

Functions: TypeAlias = catalog.Named | Sequence[catalog.Named] | Mapping[str, catalog.Named]
"""One function, or several: in a list, by their headings, or in one text with commas between."""

ROUNDINGS = {"nearest": 0, "up": 1, "down": -1}
ROUNDED = {1: "rounded up", -1: "rounded down"}


class Measure(NamedTuple):
    """`name` tells the function from the table's others. `direction` is one of `ROUNDINGS`."""

    function: catalog.Function
    name: str = ""
    direction: int = 0

    @property
    def heading(self) -> str:
        return ", ".join(filter(None, (self.name, ROUNDED.get(self.direction)))) or "value"


def direction_of(rounding: str) -> int:
    if not isinstance(rounding, str) or rounding not in ROUNDINGS:
        raise DomainError(unknown("rounding", str(rounding), ROUNDINGS))
    return ROUNDINGS[rounding]


def measures_of(functions: Functions) -> list[Measure]:
    """Look the functions up. A family of constants or of limits stands for all of its parts.

    >>> [measure.name for measure in measures_of("garwood, width: 2*sqrt(k)")]
    ['garwood.lower', 'garwood.upper', 'width']
    """
    if isinstance(functions, Mapping):
        named = [(str(name), catalog.lookup(each)) for name, each in functions.items()]
    else:
        many = functions if isinstance(functions, list | tuple) else [functions]
        named = [pair for each in many for pair in _named(each)]
    if not named:
        raise CallError("a table needs a function")
    related = len({function.family.origin or function.family for _, function in named}) == 1
    measures = [
        Measure(f, " ".join(name.split()) or (len(named) > 1) * (related * f.method or f.name))
        for name, f in named
    ]
    names = [measure.name for measure in measures]
    taken = {argument.name for argument in arguments_of(measures)}
    for name in names:
        if names.count(name) > 1 or name in taken:
            raise CallError(f"two columns would be headed {name}; name one as in 'NAME: FORMULA'")
    return measures


def _named(functions: catalog.Named) -> list[tuple[str, catalog.Function]]:
    if not isinstance(functions, str):
        return [("", catalog.lookup(functions))]
    named: list[tuple[str, catalog.Function]] = []
    pieces = listed(functions)
    for piece in pieces:
        headed = re.fullmatch(r"([^:]+):(.*)", piece, re.DOTALL)
        if headed and headed[1].split()[:1] == ["lambda"]:  # The parser says why that is refused.
            return [("", catalog.lookup(functions))]
        name, text = headed.groups() if headed else ("", piece)
        text = text.strip() if headed or len(pieces) > 1 else text
        family = catalog.find_family(text) if text.isidentifier() else None
        if family and not family.is_distribution and not name:
            named += [("", family.functions[method]) for method in family.methods]
        else:
            named.append((name, catalog.lookup(text)))
    return named


def functions_of(measures: Sequence[Measure]) -> list[catalog.Function]:
    return [*{measure.function.name: measure.function for measure in measures}.values()]


def arguments_of(measures: Sequence[Measure]) -> list[catalog.Argument]:
    """The arguments of all the functions, each as the first that needs it has it."""
    found: dict[str, catalog.Argument] = {}
    for argument in (a for measure in measures for a in measure.function.arguments):
        if argument.name not in found or found[argument.name].default is not None:
            found[argument.name] = argument
    return [*found.values()]


def check_names(
    measures: Sequence[Measure], given: Collection[str], formulas: Collection[Formula]
) -> None:
    """Refuse a name that no function takes, and a function that lacks one of its arguments."""
    known = {argument.name for argument in arguments_of(measures)}
    for function in functions_of(measures):
        own = {*(argument.name for argument in function.arguments), *names_used(formulas)}
        check_given(function, [n for n in given if n in own or n not in known], formulas)
