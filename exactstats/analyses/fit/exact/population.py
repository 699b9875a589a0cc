"""The moments and the mode of a fitted distribution (Thom 1966, section 2.2, equation 5)."""

from collections.abc import Callable
from functools import cache
from math import comb, factorial

from flint import arb, fmpq

from exactstats.analyses.describe.result import CentralMoment
from exactstats.analyses.fit.cells import first_count
from exactstats.analyses.fit.population import NO_RELATIVE_SPREAD, TAIL_INDEX, Population
from exactstats.analyses.fit.result import FittedPopulation
from exactstats.proved.elementary import PI, exp, log, sqrt
from exactstats.proved.quantity import ONE, ZERO, Value
from exactstats.proved.reals import Real, Scalar, known_sign, sign, total


def summarised(law: Population, orders: range) -> tuple[FittedPopulation[Value], tuple[str, ...]]:
    highest, notes = law.reach(max(orders, default=2))
    mean = law.mean() if highest else None
    variance = deviation = relative = None
    if highest > 1:
        variance = law.central(2)
        deviation = sqrt(variance)
        if known_sign(law.mean()):
            relative = deviation / law.mean()
        else:
            notes += (NO_RELATIVE_SPREAD,)
    return FittedPopulation(
        mean=mean,
        variance=variance,
        standard_deviation=deviation,
        coefficient_of_variation=relative,
        modes=law.modes,
        central_moments=tuple(
            CentralMoment(order=r, value=law.central(r) if r <= highest else None) for r in orders
        ),
    ), notes


def _from_cumulants(cumulant: Callable[[int], Scalar]) -> Callable[[int], Scalar]:
    """The central moments from order 0, by the cumulants from order 2."""
    known = cache(cumulant)

    @cache
    def central(r: int) -> Scalar:
        terms = (comb(r - 1, k - 1) * known(k) * central(r - k) for k in range(2, r + 1))
        return total(terms) if r else ONE

    return central


def of_normal(mean: Scalar, variance: Scalar) -> Population:
    central = _from_cumulants(lambda r: variance if r == 2 else ZERO)
    return Population(lambda: mean, central, (mean,))


def of_gamma(mean: Scalar, shape: Scalar, zeros: fmpq) -> Population:
    """`mean` is that of the gamma, and `zeros` the probability of the mass at 0."""
    scale, overall = mean / shape, (1 - zeros) * mean
    own = _from_cumulants(lambda r: factorial(r - 1) * mean * scale ** (r - 1))

    def central(r: int) -> Scalar:
        shifted = total(comb(r, k) * own(k) * (zeros * mean) ** (r - k) for k in range(r + 1))
        return zeros * (-overall) ** r + (1 - zeros) * shifted

    return Population(lambda: overall, central, (scale * _positive_power(shape - 1, ONE),))


def of_type_one(mode: Scalar, mean: Scalar, scale: Scalar, side: int) -> Population:
    def cumulant(r: int) -> Scalar:
        zeta = PI**2 / 6 if r == 2 else Real(lambda: arb(r).zeta())
        return factorial(r - 1) * zeta * (side * scale) ** r

    return Population(lambda: mean, _from_cumulants(cumulant), (mode,))


def of_type_two(unit: Scalar, power: Scalar) -> Population:
    """`unit` times exp(`power` G), with G the standard Type I variable for maxima.

    exp(-G) is exponential, so the mean of exp(t G) is gamma(1 - t) for t < 1, and else infinite.
    """

    @cache
    def raw(k: int) -> Scalar:
        return Real(arb.gamma, [1 - k * power]) if k else ONE

    def central(r: int) -> Scalar:
        return unit**r * total(comb(r, k) * raw(k) * (-raw(1)) ** (r - k) for k in range(r + 1))

    # The density has the logarithm -(1 + power) G - exp(-G), greatest at exp(-G) = 1 + power.
    mode = unit * _positive_power(1 + power, -power)
    return Population(lambda: unit * raw(1), central, (mode,), lambda r: known_sign(1 - r * power))


def _positive_power(base: Scalar, exponent: Scalar) -> Scalar:
    """max(base, 0) ** exponent. If the base is below a half, the exponent must be above it."""
    side = known_sign(base)
    if side is None:
        # For such an exponent and |base| < 1/2, the power lies from 0 to the root of |base|.
        def enclose(b: arb) -> arb:
            return arb(0).union(b.abs_upper().sqrt()) if 2 * abs(b) < 1 else arb.nan()

        return Real(enclose, [base])
    if side <= 0:
        return ZERO
    return base if exponent is ONE else exp(exponent * log(base))


def of_counts(mean: fmpq, excess: Scalar, trials: int | None = None) -> Population:
    """The variance is mean + `excess` mean²: `excess` is -1/trials, 0 or 1/size."""

    @cache
    def term(r: int, k: int) -> Scalar:
        # The part of the r-th cumulant with the k-th power of the mean. Each cumulant is the
        # variance times the derivative of the one before with respect to the mean.
        if r == 1 or not 1 <= k <= r:
            return mean if k == 1 else ZERO
        return k * term(r - 1, k) + (k - 1) * mean * excess * term(r - 1, k - 1)

    central = _from_cumulants(lambda r: total(term(r, k) for k in range(1, r + 1)))
    # P(k) / P(k - 1) is above, at or below 1 as k is below, at or above this.
    edge = mean * (1 - excess)
    first = first_count(lambda k: sign(k + 1 - edge) >= 0, int(mean))
    tied = first != trials and not sign(first + 1 - edge)
    return Population(lambda: mean, central, (first, first + 1) if tied else (first,))


def of_pearson(mean: Scalar, variance: Scalar, step: Scalar) -> Population:
    """`step` is the scale of the gamma variable, with the sign of the skew."""
    central = _from_cumulants(lambda r: factorial(r - 1) * variance * step ** (r - 2))
    # With a shape of at most 1, the density is greatest at the bound.
    lag = step if sign(variance - step * step) > 0 else variance / step
    return Population(lambda: mean, central, (mean - lag,))


def of_log_pearson(mean: Scalar, scale: Scalar, skew: Scalar) -> Population:
    """exp(Y), where Y is of Pearson's Type III, or normal if the `skew` is 0."""
    step, variance, normal = scale * skew / 2, scale * scale, not sign(skew)

    @cache
    def raw(k: int) -> Scalar:
        if normal:
            return exp(k * mean + k * k * variance / 2)
        return exp(k * mean - variance * (log(1 - k * step) + k * step) / (step * step))

    def central(r: int) -> Scalar:
        return total(comb(r, k) * raw(k) * (-raw(1)) ** (r - k) for k in range(r + 1))

    mode: Scalar
    if sign(1 + step) <= 0:
        mode = ZERO
    elif sign(variance - step * step) > 0:
        mode = exp(mean - (variance + step) / (1 + step))
    else:
        mode = exp(mean - variance / step)
    return Population(
        lambda: raw(1), central, (mode,), lambda r: known_sign(1 - r * step), TAIL_INDEX
    )
