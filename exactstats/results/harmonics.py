"""A Fourier series fitted together with its periods (Jurkevich 1964, section 2)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeAlias

from exactstats.errors import CallError, DomainError
from exactstats.results.base import Analysis, Figure
from exactstats.results.timed import MOST_HARMONICS, Points, one_of
from exactstats.series import complete, whole_number

REFINEMENTS = ("correction", "parabola")
_MOST_PERIODS = 10
_MOST_WAVES = 48

Terms: TypeAlias = tuple[tuple[int, ...], ...]
"""For each period, the harmonics in the series."""


@dataclass(frozen=True, kw_only=True)
class Wave(Generic[Figure]):
    """The term cosine * cos(x) + sine * sin(x), where x = 2π * harmonic * (t - origin) / period."""

    harmonic: int
    cosine: Figure
    cosine_standard_error: Figure
    sine: Figure
    sine_standard_error: Figure
    semi_amplitude: Figure


@dataclass(frozen=True, kw_only=True)
class Component(Generic[Figure]):
    """One period and its harmonics. A `fixed` period has no standard errors.

    `standard_error` is that of the differential correction. `parabola_standard_error` comes from
    the curvature of the residual sum at its minimum, with all else refitted.
    """

    period: Figure
    fixed: bool
    standard_error: Figure | None
    parabola_standard_error: Figure | None
    waves: tuple[Wave[Figure], ...]


@dataclass(frozen=True, kw_only=True)
class HarmonicTest(Generic[Figure]):
    """A fit with so many `harmonics` of each period, tested against the last that was `kept`.

    The first has no test. If it found no `minimum`, the periods are held where they started.
    """

    harmonics: tuple[int, ...]
    periods: tuple[Figure, ...]
    minimum: bool
    residual_sum: Figure
    df: int
    f: Figure | None
    p_value: Figure | None
    kept: bool


@dataclass(frozen=True, kw_only=True)
class HarmonicFit(Analysis, Generic[Figure]):
    """A weighted least-squares fit, at a strict local minimum of the residual sum.

    `period` is that of the first component. Phases count from `origin`, which is None for the first
    time. `tests` is empty if the harmonics were given. Standard errors use `residual_sd`.
    """

    count: int
    weighted: bool
    unit: str | None
    origin: Figure | None
    period: Figure
    constant: Figure
    constant_standard_error: Figure
    components: tuple[Component[Figure], ...]
    total: Figure
    residual_sum: Figure
    df: int
    residual_sd: Figure
    r_squared: Figure
    tests: tuple[HarmonicTest[Figure], ...]
    notes: tuple[str, ...]
    points: Points = field(repr=False)


class Model(NamedTuple):
    """What to fit. The first `free` periods are starting values, and the rest are fixed."""

    periods: list[Any]
    free: int
    terms: Terms
    most: int | None
    """How many harmonics of each period the F test may reach, or None if they are given."""
    refinement: str


def model(periods: Any, fixed: Any, harmonics: Any, max_harmonics: int, refinement: str) -> Model:
    starts, held = _several(periods, "periods"), _several(fixed, "fixed")
    count = len(starts) + len(held)
    if not count:
        raise CallError("give a starting period or a fixed one; `period` searches without either")
    if count > _MOST_PERIODS:
        raise DomainError(f"{count} periods are past the limit of {_MOST_PERIODS}")
    most = whole_number(max_harmonics, "max_harmonics", 1, MOST_HARMONICS)
    counts = [1] if harmonics is None else _several(harmonics, "harmonics")
    if len(counts) not in (1, count):
        raise CallError(f"give one number of harmonics, or one for each of the {count} periods")
    counts = [whole_number(h, "harmonics", 1, MOST_HARMONICS) for h in counts]
    terms = series(counts * (count // len(counts)))
    if too_long(terms):
        raise DomainError(f"the harmonics of all periods are past the limit of {_MOST_WAVES}")
    one_of(refinement, "refinement", REFINEMENTS)
    return Model(starts + held, len(starts), terms, most if harmonics is None else None, refinement)


def _several(values: Any, name: str) -> list[Any]:
    if values is None:
        return []
    single = isinstance(values, str) or not isinstance(values, Iterable)
    return [values] if single else complete(values, name)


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
