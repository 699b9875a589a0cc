"""Which numbers are simpler to read than others."""

import math
from collections.abc import Iterator
from decimal import Decimal

from exactstats.sampling.space import Case

_PLAIN = (1, 2, 3, 4, 5, 10, 20, 50, 100, 0.5, 0.25, 0.1, 0.9, 0)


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
