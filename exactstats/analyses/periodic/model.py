"""What a layer's periodic fit hands on, and how that is put together as a result."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from exactstats.analyses.periodic import notes as wording
from exactstats.analyses.periodic.design import Design
from exactstats.analyses.periodic.result import (
    Curve,
    CurveResidual,
    FurtherRegion,
    LastHarmonic,
    Limits,
    Moment,
    Periodic,
    PeriodicRow,
    Point,
    Products,
    Replicate,
    Slope,
    TrendLevel,
)
from exactstats.analyses.result import Figure

Number = TypeVar("Number", covariant=True)
Waves = TypeVar("Waves", covariant=True)

_RANDOM = ("residual", "remainder", "other_residual")


class Error(NamedTuple, Generic[Number]):
    name: str
    variance: Number
    df: Number
    sampled: bool = False
    """Whether a pair's covariances were themselves estimated on `df`, as for Hotelling's test."""


class Squares(NamedTuple, Generic[Number]):
    df: int
    total: Number

    @property
    def mean(self) -> Number:
        total: Any = self.total
        mean: Number = total / self.df
        return mean


class Spread(NamedTuple, Generic[Number]):
    """The variances and covariance of a pair are the error variance times these multipliers."""

    error: Error[Number]
    aa: Number
    ab: Number
    bb: Number
    circular: bool


class Estimate(NamedTuple, Generic[Number]):
    """A statistic whose variance is `weight` times the error's."""

    value: Number
    error: Error[Number] | None
    weight: Number


class Fitted(NamedTuple, Generic[Number, Waves]):
    series: Waves
    mean: Estimate[Number]
    spreads: Sequence[Spread[Number] | None]
    table: Mapping[str, Squares[Number]]
    errors: Mapping[str, Error[Number] | None]
    components: Mapping[str, Number]
    slopes: Mapping[str, Estimate[Number]]
    products: Mapping[str, Sequence[Number]]
    levels: Sequence[Number]
    own: Sequence[Waves | None]
    values: Any
    """The response, adjusted to the mean of any covariate."""
    residuals: Callable[[], Any]
    new_variance: Number | None
    """That of a new value about the average curve, if it is the same at all times."""
    trend_levels: Sequence[Estimate[Number]] = ()
    """One for each of the design's places."""
    last: Estimate[Number] | None = None
    with_last: Waves | None = None
    """The series with the last harmonic added."""


class Describing(Protocol[Figure]):
    """A layer's way from its numbers to figures. None stays None."""

    confidence: Any

    def __call__(self, value: Any) -> Any: ...
    def level(self, value: Any) -> Figure:
        """The figure of a value of the response, from which a layer may have taken an offset."""

    def limits(self, value: Any, error: Any, weight: Any) -> Limits[Figure] | None: ...
    def level_limits(self, value: Any, error: Any, weight: Any) -> Limits[Figure] | None: ...
    def average(self, fitted: Any) -> Curve[Figure]: ...
    def curve(self, series: Any, mean_limits: Any = None, spreads: Any = ()) -> Curve[Figure]: ...
    def f_test(self, row: Any, error: Any) -> tuple[Figure, Figure] | None: ...
    def chi_square(self, row: Any, variance: Any) -> tuple[Figure, Figure]: ...


def assembled(
    design: Design,
    fitted: Fitted[Any, Any],
    describe: Describing[Figure],
    *,
    length: int,
    transform: str | None,
    variance: Any,
    centre: Any,
    **parts: Any,
) -> Periodic[Figure]:
    """`centre` is the covariate's mean, and `parts` are the result's optional fields."""
    schedule, cycle, curve = design.schedule, design.schedule.cycle, describe.average(fitted)
    all_own = all(own is not None for own in fitted.own) or not schedule.names
    times = [describe(cycle.time(turn)) for turn in schedule.turns]
    points = zip(schedule.owners, schedule.slots, fitted.values, strict=True)
    return Periodic(
        count=len(schedule.slots),
        missing=length - len(schedule.slots),
        intervals=len(schedule.turns),
        balanced=design.balanced,
        period=describe(cycle.period),
        unit=cycle.unit,
        origin=Moment(time=describe(cycle.first), label=cycle.name(cycle.first)),
        start=describe(cycle.start),
        transform=transform,
        confidence=describe(describe.confidence),
        variance=describe(variance),
        curve=curve,
        rows=tuple(row_of(source, fitted, variance, describe) for source in fitted.table),
        slopes=tuple(
            Slope(
                source=source,
                centre=describe(centre if source == "covariate" else design.centre),
                coefficient=describe(slope.value),
                limits=describe.limits(*slope),
            )
            for source, slope in fitted.slopes.items()
        ),
        products=tuple(
            Products(source=source, xx=describe(xx), xy=describe(xy), yy=describe(yy))
            for source, (xx, xy, yy) in fitted.products.items()
        ),
        replicates=tuple(
            Replicate(
                name=name,
                count=len(schedule.groups[i]),
                level=describe.level(fitted.levels[i]),
                curve=None if fitted.own[i] is None else describe.curve(fitted.own[i]),
            )
            for i, name in enumerate(schedule.names)
        ),
        trend_levels=tuple(
            TrendLevel(
                position=describe(place.position),
                label=place.label,
                level=describe.level(level.value),
                limits=describe.level_limits(*level),
            )
            for place, level in zip(design.places, fitted.trend_levels, strict=True)
        ),
        last_harmonic=fitted.last
        and LastHarmonic(
            harmonic=len(times) // 2,
            start=Moment(**when(design, schedule.turns[0], describe)),
            cosine=describe(fitted.last.value),
            limits=describe.limits(*fitted.last),
            curve=_with_last(design, fitted, describe),
        ),
        **parts,
        notes=(*design.notes, *wording.about(design.balanced, curve, fitted.table, all_own)),
        points=tuple(
            Point(replicate=name, time=times[slot], value=describe.level(value))
            for name, slot, value in points
        ),
    )


def further_regions(
    fitted: Fitted[Any, Any], describers: Iterable[Describing[Figure]]
) -> tuple[FurtherRegion[Figure], ...]:
    return tuple(
        FurtherRegion(
            harmonic=wave.harmonic, confidence=each(each.confidence), joint=wave.limits.joint
        )
        for each in describers
        for wave in each.average(fitted).waves
        if wave.limits
    )


def curve_residuals(
    design: Design,
    fitted: Fitted[Any, Any],
    waves: Any,
    describe: Describing[Figure],
    kept: Sequence[int],
    own_curves: bool,
) -> Iterator[CurveResidual[Figure]]:
    """`kept` holds each value's place in the data."""
    schedule, values, left = design.schedule, fitted.values, list(fitted.residuals())
    if own_curves and not design.balanced:
        for group, series in zip(schedule.groups, fitted.own, strict=True):
            assert series is not None
            along = series.along(waves)
            for i in group:
                left[i] = values[i] - along[schedule.slots[i]]
    means = (sum(values[i] for i in cell) / len(cell) for cell in schedule.cells)
    by_time = [
        {
            "average": describe.level(average),
            "time_mean": describe.level(mean),
            "scatter": describe(mean - average),
        }
        for mean, average in zip(means, fitted.series.along(waves), strict=True)
    ]
    for index, slot, value, residual in zip(kept, schedule.slots, values, left, strict=True):
        yield CurveResidual(
            index=index,
            observed=describe.level(value),
            fitted=describe.level(value - residual),
            residual=describe(residual),
            **by_time[slot],
        )


def _with_last(
    design: Design, fitted: Fitted[Any, Any], describe: Describing[Figure]
) -> Curve[Figure] | None:
    if fitted.with_last is None:
        return None
    curve = describe.curve(fitted.with_last)
    return replace(curve, waves=(*curve.waves[: design.harmonics], curve.waves[-1]))


def when(design: Design, turn: Fraction, describe: Describing[Any]) -> dict[str, Any]:
    """The fields `time` and `label` of a time that is known exactly."""
    cycle = design.schedule.cycle
    return {"time": describe(cycle.time(turn)), "label": cycle.name(cycle.time(turn))}


def row_of(
    source: str, fitted: Fitted[Any, Any], variance: Any, describe: Describing[Figure]
) -> PeriodicRow[Figure]:
    row, error = fitted.table[source], fitted.errors.get(source)
    f_test = None if error is None else describe.f_test(row, error)
    # A sum of squares over a known variance is χ² if the row's error is the random one alone.
    plain = not {source, error and error.name}.isdisjoint(_RANDOM)
    chi_square = describe.chi_square(row, variance) if plain and variance is not None else None
    return PeriodicRow(
        source=source,
        df=row.df,
        sum_of_squares=describe(row.total),
        mean_square=None if source == "total" else describe(row.mean),
        error=None if error is None else error.name,
        error_variance=None if error is None else describe(error.variance),
        error_df=None if error is None else describe(error.df),
        f=f_test[0] if f_test else None,
        p_value=f_test[1] if f_test else None,
        chi_square=chi_square[0] if chi_square else None,
        chi_square_p_value=chi_square[1] if chi_square else None,
        component=describe(fitted.components.get(source)),
    )
