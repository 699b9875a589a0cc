"""What each layer makes of the data, and how that is laid out as a `DistributionFit`."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any

from exactstats.analyses.describe.result import IntervalProbability
from exactstats.analyses.fit import Plan
from exactstats.analyses.fit.cells import NoTest, too_coarse
from exactstats.analyses.fit.population import Population, two_masses
from exactstats.analyses.fit.result import (
    DistributionFit,
    FitFrequency,
    FittedParameter,
    FittedPopulation,
    FittedProbability,
    FittedQuantile,
    GoodnessOfFit,
    MomentEfficiency,
    NormalGap,
    PoissonDispersion,
    QuantileResidual,
)
from exactstats.analyses.result import Caution
from exactstats.errors import DomainError, PrecisionError

Estimate = FittedParameter[Any]

ADEQUATE_CRITERION = 20
FLAT_SUBGROUPS = "each of Lieblein's subgroups is constant, so the scale is 0"
COARSE = Caution(
    "The values are rounded too coarsely for these cells, so the test may reject a good fit. "
    "Ask for fewer cells."
)
NO_SKEW = "a skew needs three values"
NO_MAXIMUM = (
    "the likelihood is unbounded, and the search found no local maximum of it with a shape below "
    "1; try gumbel"
)
IRREGULAR = Caution("The shape exceeds 1/2, where the usual errors and limits do not hold.")
TOO_FAR_OUT = "the record is so short that its probability is within 1e-300 of 0 or 1"

NORMAL_LIMITS = "exact, from Student's t and chi-squared"
LOGNORMAL_LIMITS = (
    f"{NORMAL_LIMITS}; those of quantiles are normal approximations in the logarithms"
)
POISSON_LIMITS = "exact (Garwood)"
BINOMIAL_LIMITS = "exact (Clopper-Pearson)"
_VARIANCES = {
    "ml": "the observed information",
    "thom": "the information at Thom's estimates",
    "moments": "the large-sample variances of the moments",
    "lieblein": "the variances of the order statistics",
}


def approximate_limits(method: str, zeros: int = 0) -> str:
    wording = f"normal approximations from {_VARIANCES[method]}, in logarithms where positive"
    return wording + f"; for the probability of 0, {BINOMIAL_LIMITS}" * bool(zeros)


def beyond_the_bound(count: int) -> tuple[str, ...]:
    values = "1 value lies" if count == 1 else f"{count:,} values lie"
    note = f"{values} beyond the bound of the fitted distribution, so there is no likelihood."
    return (note,) * (count > 0)


def not_overdispersed(method: str) -> str:
    divisor = "n" if method == "ml" else "n - 1"
    return f"the variance (divisor {divisor}) does not exceed the mean, so no finite size fits"


@dataclass(frozen=True, kw_only=True)
class Model:
    """A fitted distribution, in a layer's own numbers. `tails` gives P(X <= x) and P(X > x)."""

    estimates: dict[str, Estimate] = field(default_factory=dict)
    limits: str | None = None
    tails: Callable[[Any], tuple[Any, Any]] | None = None
    mass: Callable[[Any], Any] | None = None
    quantile: Callable[[Any], Estimate] | None = None
    test: Callable[[], GoodnessOfFit[Any]] | None = None
    normal_gap: Callable[[Any], tuple[Any, Any]] | None = None
    population: Population | None = None
    log_likelihood: Any = None
    reason: str | None = None
    limiting_model: str | None = None
    subgroups: tuple[int, ...] | None = None
    dispersion: PoissonDispersion[Any] | None = None
    efficiency: MomentEfficiency[Any] | None = None
    notes: tuple[str, ...] = ()


def point_mass(
    point: Any, reached: Callable[[Any], bool], nought: Any, zeros: Estimate | None = None
) -> Model:
    """The limit of a continuous fit to constant data, which may have zeros beside them.

    `reached(x)` is x >= `point`, and `nought` is the layer's 0.
    """
    share = zeros.estimate if zeros else nought

    def tails(x: Any) -> tuple[Any, Any]:
        below = nought + 1 if reached(x) else share if x >= 0 else nought
        return below, 1 - below

    mean = {"mean": FittedParameter(estimate=point * (1 - share) if zeros else point)}
    return Model(
        estimates=mean | ({"zero_probability": zeros} if zeros else {}),
        limits=BINOMIAL_LIMITS if zeros else None,
        tails=tails,
        quantile=lambda below: FittedParameter(estimate=nought if below <= share else point),
        population=two_masses(point, share),
        reason=f"the values{' above 0' * bool(zeros)} are all equal, so no positive scale fits",
        limiting_model="two point masses" if zeros else "point mass",
    )


def assembled(
    plan: Plan[Any],
    model: Model,
    frequencies: Sequence[FitFrequency[Any]],
    counts: Sequence[int],
    summarised: Callable[[Population, range], tuple[FittedPopulation[Any], tuple[str, ...]]],
    binomial_limit: Callable[[Plan[Any], Model, Any, bool], Any],
) -> DistributionFit[Any]:
    """Ask the model for every figure of the plan. `counts` are of the distinct values, rising."""
    notes, goodness = list(model.notes), None
    try:
        goodness = model.test() if model.test else None
    except (NoTest, PrecisionError) as error:
        notes.append(f"There is no test of fit: {error}.")
    if goodness and not plan.support.integer:
        tested = counts[1:] if "zero_probability" in model.estimates else counts
        notes += [COARSE] * too_coarse(tested, len(goodness.cells), goodness.df)
    population = None
    if model.population:
        population, reasons = summarised(model.population, plan.orders)
        notes += reasons

    def limit(below: Any, *, upper: bool) -> Any:
        try:
            return binomial_limit(plan, model, below, upper) if plan.binomial_limits else None
        except PrecisionError as error:
            notes.append(f"A binomial limit is left out: {error}.")
            return None

    def probability(x: Any) -> FittedProbability[Any]:
        assert model.tails
        below, above = model.tails(x)
        rare = below if plan.minima else above
        return FittedProbability(
            x=x,
            below=below,
            above=above,
            mass=model.mass(x) if model.mass else None,
            return_period=math.inf if rare == 0 else 1 / rare,
        )

    def between(low: Any, high: Any) -> IntervalProbability[Any]:
        assert model.tails
        # This is the difference of the cdf, in a form that keeps its digits in either tail.
        (under_low, over_low), (under_high, over_high) = model.tails(low), model.tails(high)
        chance = over_low * under_high - under_low * over_high
        return IntervalProbability(lower=low, upper=high, probability=chance)

    def gap(periods: Any) -> NormalGap[Any]:
        assert model.normal_gap
        shape, scale = (model.estimates[name].estimate for name in ("shape", "scale"))
        size, place = model.normal_gap(periods)
        return NormalGap(periods=periods, mean=shape * scale * periods, gap=size, at=scale * place)

    if plan.normal_gap and "zero_probability" in model.estimates:
        raise DomainError("the gap from the normal is for a gamma with no zeros")

    def quantile(below: Any, period: Any = None) -> FittedQuantile[Any]:
        assert model.quantile
        try:
            found = model.quantile(below)
        except PrecisionError as error:
            notes.append(f"A quantile is left out: {error}.")
            return FittedQuantile(probability=below, period=period, value=None)
        return FittedQuantile(
            probability=below,
            period=period,
            value=found.estimate,
            standard_error=found.standard_error,
            lower=found.lower,
            upper=found.upper,
            binomial_lower=limit(below, upper=False),
            binomial_upper=limit(below, upper=True),
        )

    exists = model.tails is not None
    levels = ((1 / t if plan.minima else 1 - 1 / t, t) for t in plan.return_periods)
    return DistributionFit(
        dist=plan.dist,
        method=plan.method,
        minima=plan.minima,
        n=len(plan.values),
        trials=plan.trials,
        standard_height=plan.standard_height,
        exponent=plan.exponent,
        reason=model.reason,
        limiting_model=model.limiting_model,
        **model.estimates,
        confidence=plan.confidence,
        limits=model.limits,
        population=population,
        log_likelihood=model.log_likelihood,
        subgroups=model.subgroups,
        dispersion=model.dispersion,
        efficiency=model.efficiency,
        probabilities=tuple(map(probability, plan.at)) if exists else (),
        between=tuple(between(*pair) for pair in plan.between) if exists else (),
        normal_gaps=tuple(map(gap, plan.normal_gap)) if model.normal_gap else (),
        quantiles=tuple(map(quantile, plan.quantiles)) if exists else (),
        return_levels=tuple(quantile(*level) for level in levels) if exists else (),
        goodness=goodness,
        notes=tuple(dict.fromkeys(notes)),
        frequencies=tuple(frequencies),
        residuals=(),
    )


def residuals(
    plan: Plan[Any], model: Model, values: Sequence[Any], ranks: Sequence[int]
) -> tuple[QuantileResidual[Any], ...]:
    """`ranks` places each observation among the distinct `values`. Ties keep their order."""
    if not plan.residuals:
        return ()
    found, fraction = {}, type(plan.confidence)
    for m, index in enumerate(sorted(range(len(ranks)), key=ranks.__getitem__), start=1):
        position, value = fraction(m, len(ranks) + 1), values[ranks[index]]
        fitted = model.quantile(position).estimate if model.quantile else None
        found[index] = QuantileResidual(
            index=index,
            observed=value,
            fitted=fitted,
            residual=None if fitted is None else value - fitted,
            position=position,
        )
    return tuple(found[index] for index in range(len(ranks)))


def converted(item: Any, convert: Callable[[Any, str], Any], name: str = "") -> Any:
    """Turn each number in a result into a figure, by `convert(number, name of its field)`."""
    if item is None or isinstance(item, int | str):
        return item
    if isinstance(item, tuple):
        return tuple(converted(element, convert, name) for element in item)
    if is_dataclass(item) and not isinstance(item, type):
        names = (each.name for each in fields(item))
        return type(item)(**{key: converted(getattr(item, key), convert, key) for key in names})
    return convert(item, name)
