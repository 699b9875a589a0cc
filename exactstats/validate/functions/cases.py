"""The cases of a function: where they may lie, and which are simpler to read than others."""

import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from exactstats import catalog
from exactstats.errors import CallError, unknown
from exactstats.sampling.ranges import RangeRequest
from exactstats.sampling.space import Case, Scope, Space
from exactstats.validate.settings import Settings
from exactstats.validate.targets import Routine

_PLAIN = (1, 2, 3, 4, 5, 10, 20, 50, 100, 0.5, 0.25, 0.1, 0.9, 0)


def named(name: catalog.Named, family: bool) -> list[catalog.Function]:
    """The function of this name, or if a `family` is allowed, all of its methods."""
    if family and isinstance(name, str) and name == "special":
        return [each for each in catalog.FUNCTIONS.values() if each.name.startswith("special.")]
    if family and isinstance(name, str) and (found := catalog.find_family(name)):
        return [*found.functions.values()]
    return [catalog.lookup(name)]


def can_be_tried(function: catalog.Function) -> bool:
    """A function such as norm.mean has no argument that takes a range."""
    return bool(function.required)


def spaces(
    functions: Sequence[catalog.Function],
    routines: Mapping[str, Routine[float]],
    ranges: Mapping[str, RangeRequest],
    settings: Settings,
) -> list[Space]:
    """Give each range to the functions that have that argument."""
    known = {argument.name for function in functions for argument in function.arguments}
    for name in ranges:
        if name not in known:
            raise CallError(unknown("argument", name, sorted(known)))
    found = [_space(function, routines[function.name], ranges, settings) for function in functions]
    for name in ranges:
        if not any(name in space.names for space in found):
            raise CallError(f"{name} takes no range, since the target has no such argument")
    return found


def _space(
    function: catalog.Function,
    routine: Routine[float],
    ranges: Mapping[str, RangeRequest],
    settings: Settings,
) -> Space:
    taken = {*routine.shifts, *(argument.name for argument in function.required)}
    # A range for x would lose its meaning. In the short formats, x - loc is seldom exact.
    is_shifted = function.required and settings.precision.places > 20
    is_shifted = is_shifted and not (function.family.is_distribution and {"x", "k"} & {*ranges})
    scope = Scope(
        settings.precision,
        routine.integers,
        routine.ranges,
        shifts=routine.shifts if is_shifted else (),
        outside=not (settings.inside or routine.inside),
        extreme=True,
        poles=routine.poles,
    )
    own = taken.intersection(argument.name for argument in function.arguments)
    return Space(function, {name: ranges[name] for name in ranges if name in own}, scope)


def cost(value: float) -> float:
    """Count significant digits first, then the distance from 1.

    >>> sorted([0.125, 2000, 1, 1e-300, 37, 2, 0.5], key=cost)
    [1, 2, 0.5, 2000, 1e-300, 37, 0.125]
    """
    if not value or math.isinf(value):
        return 1.01
    figures = "".join(map(str, Decimal(repr(value)).as_tuple().digits)).rstrip("0")
    distance = abs(math.log10(abs(value))) + 0.5 * (abs(value) < 1) + 0.1 * (value < 0)
    return len(figures) + distance / (distance + 10)


def complexity(case: Case) -> float:
    return sum(map(cost, case))


def simpler(value: float) -> list[float]:
    """List numbers that are simpler than `value`, the simplest first."""
    found = {float(number) for number in (*_PLAIN, *_related(value))}
    limit = cost(value)
    return sorted((n for n in found if cost(n) < limit), key=lambda n: (cost(n), n))


def _related(value: float) -> Iterator[float]:
    if not value or math.isinf(value):
        return
    sign, size = math.copysign(1, value), abs(value)
    decade = math.floor(math.log10(size))
    for exponent in {round(decade * part / 8) for part in range(9)} | {decade - 1, decade + 1}:
        yield from (sign * float(f"{lead}e{exponent}") for lead in (1, 2, 5))
    yield from (sign * float(f"{lead}e{decade}") for lead in range(1, 10))
    for places in range(1, 16):
        leading, power = f"{size:.{places}e}".split("e")
        nearest = int(leading.replace(".", ""))
        yield from (sign * float(f"{nearest + by}e{int(power) - places}") for by in (-1, 0, 1))
