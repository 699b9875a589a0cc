"""Fit a distribution to a series (Thom 1966, section 3.1): the families, methods and options."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple

from exactstats.analyses import advice
from exactstats.analyses.front import Layer, Number, Numbers, Rational, Values
from exactstats.analyses.inputs import (
    complete,
    same_length,
    whole_number,
)
from exactstats.analyses.inputs.chronology import LONG, Chronology, is_sorted
from exactstats.analyses.inputs.columns import check_indexes
from exactstats.analyses.inputs.missing import CompleteRows
from exactstats.analyses.inputs.options import RETURN_PERIOD, orders, truth
from exactstats.analyses.result import Caution
from exactstats.catalog import LEVEL, NONNEGATIVE, POSITIVE, PROBABILITY, REAL, Domain
from exactstats.errors import CallError, DomainError, PrecisionError, quoted, unknown

QUANTILES = ("0.02", "0.1", "0.5", "0.9", "0.98")
RETURN_PERIODS = (2, 10, 50, 100)
NAMES = (
    "normal, gamma, gumbel, frechet, weibull, genextreme, lognorm, pearson3, logpearson3, "
    "binomial, poisson or nbinom"
)
MOST_VALUES = 2_000_000
MOST_CELLS = 200
MOST_POINTS = 1000
MOST_RESIDUALS = 10_000
MOST_GAPS = 100
LARGEST_COUNT = 10**15
LARGEST_SUBGROUP = 100

_SORTED = Caution(
    "The values are in order of size, but Lieblein's subgroups need the order of time."
)
_NEARLY_SORTED = Caution(
    "The values are nearly in order of size, but Lieblein's subgroups need the order of time."
)
_TREND = Caution(
    "The values rise or fall steadily with time, so Lieblein's subgroups understate the scale."
)
_NEGATIVE = Domain("negative and finite", high=0, includes_high=False)
_COUNT = Domain("a whole number from 0 to 1e15", low=0, high=LARGEST_COUNT, integer=True)


class Extreme(NamedTuple):
    """A Type I variable for maxima is `side` * x, or `side` * log(`log_of` * x) if that is set."""

    side: int
    log_of: int = 0

    @property
    def rising(self) -> bool:
        return self.side * (self.log_of or 1) > 0


class Family(NamedTuple):
    """The first of the `methods` is the default. `parameters` counts those of a continuous fit."""

    title: str
    methods: tuple[str, ...]
    support: Domain
    extreme: Extreme | None = None
    parameters: int = 2


_EXTREME = ("ml", "lieblein", "moments")
FAMILIES = {
    "norm": Family("Normal distribution", ("moments", "ml"), REAL),
    "gamma": Family("Gamma distribution", ("ml", "thom", "moments"), NONNEGATIVE),
    "gumbel_r": Family("Type I (Gumbel) distribution of maxima", _EXTREME, REAL, Extreme(1)),
    "gumbel_l": Family("Type I (Gumbel) distribution of minima", _EXTREME, REAL, Extreme(-1)),
    "invweibull": Family(
        "Type II (Frechet) distribution of maxima", _EXTREME, POSITIVE, Extreme(1, 1)
    ),
    "invweibull_l": Family(
        "Type II (Frechet) distribution of negative minima", _EXTREME, _NEGATIVE, Extreme(1, -1)
    ),
    "weibull_min": Family(
        "Weibull distribution of minima (Type I in logarithms)", _EXTREME, POSITIVE, Extreme(-1, 1)
    ),
    "genextreme": Family("Generalised extreme-value distribution", ("ml",), REAL, parameters=3),
    "lognorm": Family("Lognormal distribution", ("ml", "moments"), POSITIVE),
    "pearson3": Family("Pearson Type III distribution", ("moments",), REAL, parameters=3),
    "logpearson3": Family(
        "Log-Pearson Type III distribution", ("moments",), POSITIVE, parameters=3
    ),
    "binom": Family("Binomial distribution", ("ml", "moments"), _COUNT),
    "poisson": Family("Poisson distribution", ("ml", "moments"), _COUNT),
    "nbinom": Family("Negative binomial distribution", ("ml", "moments"), _COUNT),
}

_FOR_MAXIMA_AND_MINIMA = {
    "normal": ("norm", "norm"),
    "gumbel": ("gumbel_r", "gumbel_l"),
    "frechet": ("invweibull", "weibull_min"),
    "weibull": ("weibull_min", "weibull_min"),
    "gev": ("genextreme", "genextreme"),
    "lognormal": ("lognorm", "lognorm"),
    "binomial": ("binom", "binom"),
    "negative-binomial": ("nbinom", "nbinom"),
}


def _distribution(name: object, minima: bool) -> tuple[str, bool]:
    if not isinstance(name, str) or name not in FAMILIES | _FOR_MAXIMA_AND_MINIMA:
        choices = [*_FOR_MAXIMA_AND_MINIMA, *FAMILIES]
        raise DomainError(unknown("distribution", str(name), choices, f"use {NAMES}"))
    dist = name if name in FAMILIES else _FOR_MAXIMA_AND_MINIMA[name][minima]
    extreme = FAMILIES[dist].extreme
    if extreme and extreme.rising and minima:
        raise CallError(f"{dist} is for maxima; for minima, ask for gumbel or frechet")
    return dist, not extreme.rising if extreme else minima


def subgroups(count: int, size: int | None) -> tuple[int, ...]:
    """Lieblein's: sixes, or fives if only they divide n. A value left over joins the last group."""
    size = size or (5 if count % 6 and not count % 5 else 6)
    full, left = divmod(count, size)
    if left == 1 and full:
        return (size,) * (full - 1) + (size + 1,)
    return (size,) * full + (left,) * (left > 0)


@dataclass(frozen=True, kw_only=True)
class Plan(Generic[Rational]):
    """The checked arguments."""

    dist: str
    method: str
    minima: bool
    values: list[Any]
    heights: list[Any] | None
    standard_height: Any
    exponent: Any
    trials: int | None
    group_size: int | None
    at: list[Rational]
    between: list[tuple[Rational, Rational]]
    normal_gap: list[Rational]
    quantiles: list[Rational]
    return_periods: list[Rational]
    confidence: Rational
    cells: int | None
    min_expected: int
    orders: range
    binomial_limits: bool
    order: list[int] | None
    """The rows in order of time, if times were given."""
    allow_sorted: bool
    residuals: bool

    @property
    def family(self) -> Family:
        return FAMILIES[self.dist]

    @property
    def support(self) -> Domain:
        if self.trials is None:
            return self.family.support
        return Domain(f"a whole number from 0 to {self.trials}", 0, self.trials, integer=True)

    def subgroups(self) -> tuple[int, ...]:
        return subgroups(len(self.values), self.group_size)

    def in_order_of_time(self, ranks: Sequence[int]) -> tuple[Sequence[int], tuple[str, ...]]:
        """Arrange the values' ranks for Lieblein's subgroups, and warn if they follow the size.

        Subgroups of neighbours in size have next to no spread, so the scale comes out far too low.
        """
        if self.method != "lieblein" or len(self.subgroups()) < 2:
            return ranks, ()
        if self.order is not None:
            ranks = [ranks[row] for row in self.order]
        long = len(ranks) >= LONG
        if not (is_sorted(ranks) or (long and _follow_their_places(ranks))):
            return ranks, ()
        if self.order is not None:
            return ranks, (_TREND,)
        if long and is_sorted(ranks) and not self.allow_sorted:
            raise DomainError(
                "the values are in order of size, but Lieblein's subgroups need the order of "
                "time; give time (--time), use the method ml, or set allow_sorted (--allow-sorted)"
            )
        return ranks, (_SORTED if is_sorted(ranks) else _NEARLY_SORTED,)


def _follow_their_places(ranks: Sequence[int]) -> bool:
    """Whether ranks and places correlate beyond 0.8 in size."""
    n, total = len(ranks), sum(ranks)
    products = sum((2 * place - n + 1) * rank for place, rank in enumerate(ranks))
    squares = n * sum(rank * rank for rank in ranks) - total * total
    return 75 * products * products > 16 * (n * n - 1) * squares


@CompleteRows(("y", "height", "time"))
def plan(
    layer: Layer[Rational],
    /,
    y: Values,
    *,
    dist: str = "normal",
    method: str | None = None,
    minima: bool = False,
    trials: int | None = None,
    height: Values | None = None,
    standard_height: Number | None = None,
    exponent: Number | None = None,
    group_size: int | None = None,
    at: Numbers = (),
    between: Any = (),
    normal_gap: Numbers = (),
    quantiles: Numbers = QUANTILES,
    return_periods: Numbers = RETURN_PERIODS,
    confidence: Number = "0.95",
    cells: int | None = None,
    min_expected: int = 5,
    moments: int | None = None,
    binomial_limits: bool = False,
    time: Values | None = None,
    allow_sorted: bool = False,
    residuals: bool = False,
) -> Plan[Rational]:
    """Fit `dist` to `y` by `method`: "ml", "thom", "lieblein" or "moments".

    `dist` is "normal", "gamma", "gumbel", "frechet", "weibull", "genextreme", "lognorm",
    "pearson3", "logpearson3", "binomial" (with `trials`), "poisson" or "nbinom". The default method
    is maximum likelihood, but moments for the normal and for Pearson's.
    Extremes measured at a `height` are first multiplied by (standard_height / height)**exponent,
    with 1/7 as the usual exponent. Probabilities are given `at` the values named. Return levels lie
    in the upper tail, or in the lower for `minima`. `moments` is the highest order of the central
    moments to give, and `binomial_limits` adds Thom's limits to the quantiles and return levels.
    `between` is a pair of values or several, for the probability above one and up to the other.
    `normal_gap` says how far from normal a gamma total of each of these numbers of periods is.
    `residuals` sets each value against the fitted quantile at its rank.

    Lieblein's method takes the values in order of `time`, or else as they come. It refuses 20 or
    more that come in order of size, unless `allow_sorted` is set.
    """
    dist, minima = _distribution(dist, truth(minima, "minima"))
    allow_sorted = truth(allow_sorted, "allow_sorted")
    family, reducing = FAMILIES[dist], height is not None
    method = family.methods[0] if method is None else method
    if method not in family.methods:
        *others, last = family.methods
        ways = f"{', '.join(others)} or {last}" if others else last
        why = "; its likelihood is unbounded" * ("pearson3" in dist and method == "ml")
        raise DomainError(f"{dist} is fitted by {ways}, not {quoted(method)}{why}")
    periods = layer.several(normal_gap, "normal_gap", "a number of periods", POSITIVE, MOST_GAPS)
    for name, given, applies, where in (
        ("trials", trials, dist == "binom", "the binomial distribution"),
        ("group_size", group_size, method == "lieblein", "Lieblein's method"),
        ("time", time, method == "lieblein", "Lieblein's method"),
        ("allow_sorted", allow_sorted or None, method == "lieblein", "Lieblein's method"),
        (
            "height",
            height,
            family.extreme or dist == "genextreme",
            "the extreme-value distributions",
        ),
        ("normal_gap", periods or None, dist == "gamma", "the gamma distribution"),
        ("standard_height", standard_height, reducing, "values that have a height"),
        ("exponent", exponent, reducing, "values that have a height"),
        ("cells", cells, not family.support.integer, "continuous distributions"),
    ):
        if given is not None and not applies:  # It would have no effect.
            raise CallError(f"{name} is only for {where}")
    if dist == "binom" and trials is None:
        raise CallError("the binomial distribution needs trials, the number behind each count")
    if reducing and standard_height is None:
        raise CallError("height needs a standard height in the same units, such as 30 or 10")
    check_indexes({"y": y, "height": height, "time": time})
    values = complete(y, "y")
    if not values:
        raise DomainError("y has no values")
    if len(values) > MOST_VALUES:
        raise PrecisionError(
            f"{len(values):,} values are past the limit of {MOST_VALUES:,}; {advice.FEWER_ROWS}"
        )
    if truth(residuals, "residuals") and len(values) > MOST_RESIDUALS:
        raise PrecisionError(
            f"{len(values):,} values are past the limit of {MOST_RESIDUALS:,} for residuals, each "
            "of which needs a quantile; ask for some quantiles instead"
        )
    heights = complete(height, "height") if reducing else None
    times = None if time is None else complete(time, "time")
    same_length(y=values, time=times, height=heights)
    exponent = "1/7" if reducing and exponent is None else exponent

    def whole(given: int | None, name: str, low: int, high: int) -> int | None:
        return None if given is None else whole_number(given, name, low, high)

    return Plan(
        dist=dist,
        method=method,
        minima=minima,
        values=values,
        heights=heights,
        standard_height=layer.optional(standard_height, "the standard height", POSITIVE),
        exponent=layer.optional(exponent, "the exponent", PROBABILITY),
        trials=whole(trials, "trials", 1, LARGEST_COUNT),
        group_size=whole(group_size, "group_size", 2, LARGEST_SUBGROUP),
        at=layer.several(at, "at", "at", REAL, MOST_POINTS),
        between=layer.intervals(between, "between"),
        normal_gap=periods,
        quantiles=layer.several(quantiles, "quantiles", "a quantile", LEVEL, MOST_POINTS),
        return_periods=layer.several(
            return_periods, "return_periods", "a return period", RETURN_PERIOD, MOST_POINTS
        ),
        confidence=layer.number(confidence, "confidence", LEVEL),
        cells=whole(cells, "cells", 4, MOST_CELLS),
        min_expected=whole_number(min_expected, "min_expected", 1, MOST_VALUES),
        orders=orders(moments),
        binomial_limits=truth(binomial_limits, "binomial_limits"),
        order=None if times is None else Chronology(times, len(times), ()).order,
        allow_sorted=allow_sorted,
        residuals=bool(residuals),
    )
