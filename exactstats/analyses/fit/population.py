"""What each layer knows of a fitted distribution's moments, and why some do not exist."""

from collections.abc import Callable
from typing import Any, NamedTuple

NO_RELATIVE_SPREAD = (
    "The fitted mean is 0, or cannot be told from 0, so there is no coefficient of variation."
)


TAIL_INDEX = "index of the heavy tail"


class Population(NamedTuple):
    """`central(r)` is the central moment of an order r from 2, which must exist.

    A heavy tail has `margin(r)`: the sign of its index - r, or None if that cannot be told. The
    moment of order r exists if it is 1.
    """

    mean: Callable[[], Any]
    central: Callable[[int], Any]
    modes: tuple[Any, ...]
    margin: Callable[[int], int | None] = lambda order: 1
    index_name: str = "shape"

    def shifted(self, by: Any) -> "Population":
        """The same plus a constant, after which its shape is no longer the index of its tail."""
        modes = tuple(mode + by for mode in self.modes)
        return Population(lambda: self.mean() + by, self.central, modes, self.margin, TAIL_INDEX)

    def reach(self, wanted: int) -> tuple[int, tuple[str, ...]]:
        """The highest order up to `wanted` that exists, and the reason if it falls short."""
        for order in range(1, wanted + 1):
            if (margin := self.margin(order)) != 1:
                return order - 1, (_too_heavy(self.index_name, order, certain=margin is not None),)
        return wanted, ()


def _too_heavy(index: str, order: int, *, certain: bool) -> str:
    lacking = {
        1: "mean, variance or coefficient of variation",
        2: "variance or coefficient of variation",
    }.get(order, f"moment of order {order} or more")
    if certain:
        return f"The {index} does not exceed {order}, so the distribution has no {lacking}."
    return f"The {index} cannot be told from {order}, so the distribution may have no {lacking}."


def two_masses(point: Any, share: Any) -> Population:
    """A `share` of zeros, and the rest at `point`."""
    mean = point * (1 - share)
    return Population(
        lambda: mean,
        lambda r: share * (-mean) ** r + (1 - share) * (point * share) ** r,
        (point,),
    )
