"""The moments and the mode of a fitted distribution.

Where the moments about 0 are rational in the parameters, they are centred in fractions, which
cannot cancel. Those of the extreme values are integrated.
"""

import math
from collections.abc import Callable
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from scipy import special

from exactstats.analyses.describe.result import CentralMoment
from exactstats.analyses.fit.population import NO_RELATIVE_SPREAD, TAIL_INDEX, Population
from exactstats.analyses.fit.result import FittedPopulation
from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.inputs.numeric.empirical import CANCELLED, as_double
from exactstats.analyses.inputs.options import PAST_DOUBLES

_STEP = 1 / 128
_NODES = np.arange(-3, 40, _STEP)
_VARIATES = np.sinh(_NODES)
_LOG_WEIGHTS = np.log(_STEP * np.cosh(_NODES)) - _VARIATES - np.exp(-_VARIATES)
"""The trapezoidal rule for the standard Type I variable. The sinh shortens a slow upper tail."""


def summarised(
    law: Population, orders: range, *, signed: bool
) -> tuple[FittedPopulation[Any], tuple[str, ...]]:
    """`signed` says that values may have either sign, so that the mean may be rounding alone."""
    highest, notes = law.reach(max(orders, default=2))
    left_out = []

    def double(value: Fraction | None) -> float | None:
        found = None if value is None else as_double(value)
        left_out.append(value is not None and found is None)
        return found

    mean = law.mean() if highest else None
    variance = deviation = relative = None
    if highest > 1:
        variance = law.central(2)
        deviation = _root(variance)
        if abs(law.mean()) > signed * Fraction(CANCELLED) * deviation:
            relative = deviation / law.mean()
        else:
            notes += (NO_RELATIVE_SPREAD,)
    figures = FittedPopulation(
        mean=double(mean),
        variance=double(variance),
        standard_deviation=double(deviation),
        coefficient_of_variation=double(relative),
        modes=law.modes,
        central_moments=tuple(
            CentralMoment(order=r, value=double(law.central(r) if r <= highest else None))
            for r in orders
        ),
    )
    return figures, notes + (PAST_DOUBLES,) * any(left_out)


def _root(square: Fraction) -> Fraction:
    unit = Fraction(2) ** ((square.numerator.bit_length() - square.denominator.bit_length()) // 2)
    return unit * Fraction(math.sqrt(square / unit**2))


def _exp(power: float) -> Fraction:
    twos = int(power / math.log(2))
    return Fraction(math.exp(power - twos * math.log(2))) * Fraction(2) ** twos


def _centred(raw: Callable[[int], Fraction], modes: tuple[Any, ...]) -> Population:
    def central(r: int) -> Fraction:
        terms = (math.comb(r, k) * raw(k) * (-raw(1)) ** (r - k) for k in range(1, r + 1))
        return sum(terms, (-raw(1)) ** r)

    return Population(lambda: raw(1), central, modes)


def of_normal(mean: Any, scale: Any) -> Population:
    def central(r: int) -> Fraction:
        return Fraction(0) if r % 2 else math.prod(range(1, r, 2)) * Fraction(scale) ** r

    return Population(lambda: Fraction(mean), central, (mean,))


def of_gamma(mean: Any, shape: Any, zeros: Fraction) -> Population:
    a = Fraction(shape)
    scale = Fraction(mean) / a
    return _centred(
        lambda k: (1 - zeros) * scale**k * math.prod(a + j for j in range(k)),
        (max(a - 1, Fraction(0)) * scale,),
    )


def of_counts(mean: Fraction, excess: Fraction, trials: int | None = None) -> Population:
    """The variance is mean + `excess` mean²: `excess` is -1/trials, 0 or 1/size."""

    def raw(k: int) -> Fraction:
        # Stirling's numbers of the second kind turn factorial moments into moments about 0.
        stirling, falling, found = [1], Fraction(1), Fraction(0)
        for _ in range(k):
            pairs = enumerate(zip([*stirling, 0], [0, *stirling], strict=True))
            stirling = [j * same + fewer for j, (same, fewer) in pairs]
        for j, ways in enumerate(stirling):
            found, falling = found + ways * falling, falling * mean * (1 + j * excess)
        return found

    edge = mean - excess * mean
    modes = {max(0, k) for k in (math.ceil(edge) - 1, math.floor(edge))}
    return _centred(raw, tuple(sorted(k for k in modes if trials is None or k <= trials)))


def _integral(log_sizes: Floats, signs: Floats, r: int) -> Fraction:
    """The mean r-th power of a function of the Type I variable, given at the nodes."""
    logs = r * log_sizes + _LOG_WEIGHTS
    return _exp(logs.max()) * Fraction(np.sum(signs**r * np.exp(logs - logs.max())))


def of_type_one(mode: Any, scale: Any, side: int) -> Population:
    unit, distances = side * Fraction(scale), _VARIATES - np.euler_gamma
    return Population(
        lambda: Fraction(mode) + unit * Fraction(np.euler_gamma),
        lambda r: unit**r * _integral(np.log(np.abs(distances)), np.sign(distances), r),
        (mode,),
    )


def _log_mean(power: float) -> float:
    """log gamma(1 - power). Near 0 the series keeps the digits that 1 - power would lose."""
    if abs(power) > 0.1:
        return math.lgamma(1 - power)
    k = np.arange(2, 20)
    return float(np.euler_gamma * power + np.sum(special.zeta(k) * power**k / k))


def of_type_two(unit: Any, power: float) -> Population:
    """`unit` times exp(`power` G), with G the standard Type I variable for maxima."""

    def raw(k: int) -> Fraction:
        return Fraction(unit) ** k * _exp(_log_mean(k * power))

    def central(r: int) -> Fraction:
        logs = power * _VARIATES - _log_mean(power)  # Of the value over the mean.
        # The distances are in units of `power`, so that a narrow fit has no large logarithms.
        sizes = np.maximum(logs, 0) + np.log(-np.expm1(-np.abs(logs)) / abs(power))
        return (raw(1) * Fraction(abs(power))) ** r * _integral(sizes, np.sign(logs), r)

    def margin(r: int) -> int | None:
        return None if abs(1 - r * power) < CANCELLED else 1 if r * power < 1 else -1

    if power <= -1:  # So wide a Weibull has its mode at 0, and moments that hardly cancel.
        return _centred(raw, (0.0,))
    return Population(lambda: raw(1), central, (unit * np.exp(-power * np.log1p(power)),), margin)


def of_pearson(mean: Any, scale: Any, skew: Any) -> Population:
    variance, step = Fraction(scale) ** 2, Fraction(scale) * Fraction(skew) / 2

    def central(r: int) -> Fraction:
        before, moment = Fraction(1), Fraction(0)
        for k in range(1, r):
            before, moment = moment, k * (step * moment + variance * before)
        return moment

    lag = step if abs(skew) < 2 else variance / step
    return Population(lambda: Fraction(mean), central, (mean - float(lag),))


def of_log_pearson(mean: Any, scale: Any, skew: Any) -> Population:
    """exp(Y), where Y is of Pearson's Type III, or normal if the `skew` is 0."""
    step, variance = scale * skew / 2, scale * scale

    @cache
    def raw(k: int) -> Fraction:
        # Centring cancels as many digits as the order has powers of the relative spread.
        with localcontext(prec=400):
            t, power = k * Decimal(step), (k * Decimal(scale)) ** 2
            power *= -((1 - t).ln() + t) / (t * t) if t else Decimal("0.5")
            return _exp(mean) ** k * Fraction(min(power, Decimal(2000 * k * k)).exp())

    def margin(r: int) -> int | None:
        return None if abs(1 - r * step) < CANCELLED else 1 if r * step < 1 else -1

    lag = (variance + step) / (1 + step) if abs(skew) < 2 else variance / step
    mode = np.exp(mean - lag) if step > -1 else 0.0
    return _centred(raw, (mode,))._replace(margin=margin, index_name=TAIL_INDEX)
