"""A Fourier series fitted together with its periods (Jurkevich 1964, section 2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeAlias

from exactstats.analyses.front import Layer, Number, Rational, Values
from exactstats.analyses.inputs import (
    whole_number,
)
from exactstats.analyses.inputs.missing import CompleteRows
from exactstats.analyses.inputs.options import listed, one_of, truth
from exactstats.analyses.inputs.quantities import as_quantity
from exactstats.analyses.inputs.timed import MOST_HARMONICS, Timed, timed
from exactstats.catalog import LEVEL, POSITIVE
from exactstats.errors import CallError, DomainError

REFINEMENTS = ("correction", "parabola")
EPOCH_LAG = 0.4871
"""An extreme is dated in the cycle that begins so many turns before the middle of the times. At
exactly a half, symmetrical data would leave the choice to rounding."""

_MOST_PERIODS = 10
_MOST_WAVES = 48

Terms: TypeAlias = tuple[tuple[int, ...], ...]
"""For each period, the harmonics in the series."""


class Model(NamedTuple):
    """What to fit. The first `free` periods are starting values, and the rest are fixed."""

    periods: list[Any]
    free: int
    terms: Terms
    most: int | None
    """How many harmonics of each period the F test may reach, or None if they are given."""
    patience: int
    refinement: str


def _model(
    periods: Any, fixed: Any, harmonics: Any, max_harmonics: int, patience: int, refinement: str
) -> Model:
    starts, held = listed(as_quantity(periods), "periods"), listed(as_quantity(fixed), "fixed")
    count = len(starts) + len(held)
    if not count:
        raise CallError("give a starting period or a fixed one; `period` searches without either")
    if count > _MOST_PERIODS:
        raise DomainError(
            f"{count} periods are past the limit of {_MOST_PERIODS}; "
            "fit the strongest, and then the others to its residuals"
        )
    most = whole_number(max_harmonics, "max_harmonics", 1, MOST_HARMONICS)
    counts = [1] if harmonics is None else listed(harmonics, "harmonics")
    if len(counts) not in (1, count):
        raise CallError(f"give one number of harmonics, or one for each of the {count} periods")
    counts = [whole_number(h, "harmonics", 1, MOST_HARMONICS) for h in counts]
    terms = series(counts * (count // len(counts)))
    if too_long(terms):
        raise DomainError(
            f"the harmonics of all periods are past the limit of {_MOST_WAVES}; "
            "give the weaker periods fewer"
        )
    one_of(refinement, "refinement", REFINEMENTS)
    patience = whole_number(patience, "patience", 1, MOST_HARMONICS)
    reach = most if harmonics is None else None
    return Model(starts + held, len(starts), terms, reach, patience, refinement)


def series(counts: Sequence[int]) -> Terms:
    return tuple(tuple(range(1, count + 1)) for count in counts)


def too_long(terms: Terms) -> bool:
    return sum(map(len, terms)) > _MOST_WAVES


def parameters(terms: Terms, free: int) -> int:
    return 1 + 2 * sum(map(len, terms)) + free


class Inseparable(DomainError):
    """The columns of the design are dependent, or too nearly so."""

    def __init__(self, *arguments: object) -> None:
        super().__init__(
            "at these times the waves cannot be told from one another or from a constant; "
            "use fewer harmonics or other periods"
        )


@dataclass(frozen=True, kw_only=True)
class Plan(Generic[Rational]):
    """The checked arguments. `periods` are those of the `model`, as the layer has read them."""

    data: Timed
    model: Model
    periods: list[Rational]
    level: Rational
    covariances: bool
    residuals: bool


@CompleteRows(("time", "y", "error"))
def plan(
    layer: Layer[Rational],
    /,
    time: Values,
    y: Values,
    periods: Any = None,
    *,
    fixed: Any = None,
    error: Values | None = None,
    harmonics: Any = None,
    max_harmonics: int = 10,
    level: Number = "0.05",
    patience: int = 1,
    refinement: str = "correction",
    origin: Number | None = None,
    covariances: bool = False,
    magnitudes: bool = False,
    residuals: bool = False,
) -> Plan[Rational]:
    """Fit a Fourier series for each period, and refine `periods` but not those that are `fixed`.

    Each is one number or several. `harmonics` is one count, or one for each period, the fixed ones
    last. Without it, harmonics are added until `patience` of them running fail the F test at
    `level`. `refinement` is "correction" or "parabola". With `error`, a point has the weight
    1/error². `covariances` adds those of the coefficients and the free periods.
    `magnitudes` turns the plot's axis so that bright is up. `residuals` adds each point's fit
    and residual.
    """
    model = _model(periods, fixed, harmonics, max_harmonics, patience, refinement)
    fewest = parameters(model.terms, model.free) + 1
    data = timed(
        time, y, error, fewest=fewest, afford=layer.afford, origin=origin, magnitudes=magnitudes
    )
    model = model._replace(periods=data.plain(model.periods, "a period"))
    return Plan(
        data=data,
        model=model,
        periods=layer.several(model.periods, "periods", "a period", POSITIVE),
        level=layer.number(level, "level", LEVEL),
        covariances=covariances,
        residuals=truth(residuals, "residuals"),
    )
