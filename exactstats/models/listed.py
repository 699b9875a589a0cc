"""Options that take one value or several."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

from exactstats.errors import DomainError, quoted

MOST_LISTED = 10_000


def listed(values: Any, name: str) -> list[Any]:
    """Give the values of an option as a list. None gives an empty one.

    >>> listed("0.5", "at"), listed(range(2), "at")
    (['0.5'], [0, 1])
    """
    if values is None:
        return []
    if isinstance(values, Mapping | Set | bytes):
        raise DomainError(f"{name} must be a value or a sequence of values, not {quoted(values)}")
    if (
        isinstance(values, str)
        or not isinstance(values, Iterable)
        or not getattr(values, "ndim", 1)
    ):
        return [values]
    items: list[Any] = []
    for item in values:
        if len(items) == MOST_LISTED:
            raise DomainError(f"{name} has more than the limit of {MOST_LISTED:,} values")
        items.append(item)
    return items


def spread(count: int, most: int) -> list[int]:
    """Number `count` things from 0, or `most` of them, evenly spaced from the first to the last.

    >>> spread(3, 5), spread(11, 3)
    ([0, 1, 2], [0, 5, 10])
    """
    if count <= most:
        return list(range(count))
    return [place * (count - 1) // (most - 1) for place in range(most)]
