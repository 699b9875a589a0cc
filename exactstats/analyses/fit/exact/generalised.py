"""The generalised extreme-value distribution, by maximum likelihood. Minima are mirrored."""

import numpy as np
from flint import fmpq

from exactstats.analyses import advice
from exactstats.analyses.fit import Plan
from exactstats.analyses.fit.exact.formulas import Likeliest
from exactstats.analyses.fit.exact.goodness import continuous_test
from exactstats.analyses.fit.exact.limits import logarithmic, symmetric
from exactstats.analyses.fit.exact.population import of_type_two
from exactstats.analyses.fit.exact.sample import Sample
from exactstats.analyses.fit.model import (
    IRREGULAR,
    NO_MAXIMUM,
    Estimate,
    Model,
    approximate_limits,
)
from exactstats.analyses.fit.numeric.generalised import searched
from exactstats.errors import PrecisionError
from exactstats.proved.elementary import exp, log, sqrt
from exactstats.proved.minima import NoMinimum
from exactstats.proved.precision import working
from exactstats.proved.quantity import HALF, ONE, ZERO
from exactstats.proved.reals import Real, Scalar, ball, dot, sign

MOST_DISTINCT = 20_000

_REST = "log(1 - c*(x - m)*exp(-s))"
_LOG_DENSITY = f"(1/c - 1)*{_REST} - exp({_REST}/c) - s"
"""In the shape c, the location m and the logarithm s of the scale."""


def fitted(plan: Plan[fmpq], sample: Sample, bits: int) -> Model:
    if len(sample.values) > MOST_DISTINCT:
        raise PrecisionError(
            f"{len(sample.values):,} distinct values are past the limit of {MOST_DISTINCT:,} "
            f"for this distribution; round them, or {advice.FLOAT64}"
        )
    side, origin = (-1 if plan.minima else 1), sample.values[len(sample.values) // 2]
    unit = sample.values[-1] - sample.values[0]
    standard = Sample([side * (x - origin) / unit for x in sample.values], sample.counts)
    with working(256):
        rough = np.array([float(ball(x)) for x in standard.values])
    start = searched(rough, np.array(sample.counts))
    if start is None:
        return Model(reason=NO_MAXIMUM)
    try:
        found = Likeliest(_LOG_DENSITY, dict(zip("cms", start.point, strict=True)), standard, bits)
    except NoMinimum:
        raise PrecisionError(f"no maximum could be proved; {advice.FLOAT64}") from None
    shape, centre, log_width = found.estimates
    location, scale = origin + side * unit * centre, unit * exp(log_width)

    def limits(estimate: Scalar, slopes: list[Scalar]) -> Estimate:
        variance = dot(slopes, (dot(row, slopes) for row in found.covariance))
        return symmetric(estimate, sqrt(variance), plan.confidence)

    def tails(x: fmpq) -> tuple[Scalar, Scalar]:
        rest = 1 - shape * side * (x - location) / scale
        pair: tuple[Scalar, Scalar]
        if sign(rest) <= 0:
            pair = (ONE, ZERO) if sign(shape) > 0 else (ZERO, ONE)
        else:
            power = -exp(log(rest) / shape)
            pair = exp(power), Real(lambda t: -t.expm1(), [power])
        return pair if side > 0 else (pair[1], pair[0])

    def quantile(below: fmpq) -> Estimate:
        variate = -log(-log(below if side > 0 else 1 - below))
        fall = exp(-shape * variate)
        rise = (1 - fall) / shape
        slopes = [scale * (variate * fall - rise) / shape, unit, scale * rise]
        return limits(location + side * scale * rise, slopes)

    reach = side * scale / shape
    return Model(
        estimates={
            "location": limits(location, [ZERO, unit, ZERO]),
            "shape": limits(shape, [ONE, ZERO, ZERO]),
            "scale": logarithmic(scale, found.covariance[2][2], plan.confidence),
        },
        limits=approximate_limits(plan.method),
        tails=tails,
        quantile=quantile,
        test=lambda: continuous_test(plan, sample, lambda below: quantile(below).estimate),
        population=of_type_two(-reach, -shape).shifted(location + reach),
        log_likelihood=found.log_likelihood - sample.n * log(unit),
        notes=(IRREGULAR,) * (sign(shape - HALF) > 0),
    )
