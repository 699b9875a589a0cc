"""A Fourier series fitted together with its periods (Jurkevich 1964, section 2)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

from exactstats.analyses.residuals import Residual
from exactstats.analyses.result import UNLESS_EMPTY, Analysis, Figure, Layout


@dataclass(frozen=True, kw_only=True)
class Points:
    """The data in order of time, rounded to doubles for plotting. `elapsed` is from the origin.

    `magnitudes` are drawn with the smallest, which is the brightest, at the top.
    """

    elapsed: tuple[float, ...]
    y: tuple[float, ...]
    magnitudes: bool = False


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
class Extreme(Generic[Figure]):
    """Where the constant and one period's waves are highest, or lowest, and their `value` there.

    `time` is on the scale of the times (for dates, from the first), in a cycle at the middle of the
    data. It has more digits than other values, since its first ones only count whole periods.
    """

    time: Figure
    standard_error: Figure
    value: Figure


@dataclass(frozen=True, kw_only=True)
class Component(Generic[Figure]):
    """One period and its harmonics. A `fixed` period has no standard errors.

    `standard_error` is that of the differential correction. `parabola_standard_error` comes from
    the curvature of the residual sum at its minimum, with all else refitted. The `maximum` or the
    `minimum` is None if it is flat, or is reached twice in a cycle, or is too nearly so to tell.
    """

    period: Figure
    fixed: bool
    standard_error: Figure | None
    parabola_standard_error: Figure | None
    waves: tuple[Wave[Figure], ...]
    maximum: Extreme[Figure] | None = None
    minimum: Extreme[Figure] | None = None


@dataclass(frozen=True, kw_only=True)
class Covariances(Generic[Figure]):
    """Eq. 2-9. Rows and columns are the constant, each cosine and sine, and the free periods."""

    names: tuple[str, ...]
    matrix: tuple[tuple[Figure, ...], ...]


def estimate_names(terms: Sequence[Sequence[int]], free: int) -> tuple[str, ...]:
    periods = [f"period {i + 1}" for i in range(len(terms))] if len(terms) > 1 else ["period"]
    waves = [
        f"{kind} {harmonic}" + f" of {period}" * (len(terms) > 1)
        for period, harmonics in zip(periods, terms, strict=True)
        for harmonic in harmonics
        for kind in ("cosine", "sine")
    ]
    return ("constant", *waves, *periods[:free])


@dataclass(frozen=True, kw_only=True)
class HarmonicTest(Generic[Figure]):
    """A fit with so many `harmonics` of each period, tested against that with one fewer.

    The first has no test. If it found no `minimum`, the periods are held where they started.
    A harmonic is `kept` if it, or a later one of the same period, is significant.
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
    time. `tests` is empty if the harmonics were given. Standard errors use `residual_sd`, as do
    the `covariances`, which are None unless they were asked for.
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
    covariances: Covariances[Figure] | None = None
    tests: tuple[HarmonicTest[Figure], ...]
    notes: tuple[str, ...]
    points: Points = field(repr=False)
    residuals: tuple[Residual[Figure], ...] = field(default=(), repr=False, metadata=UNLESS_EMPTY)

    def _layout(self) -> "Layout[HarmonicFit[Any]]":
        from exactstats.analyses.harmonic_fit import report

        return report
