"""The kernel of Fisher's g: the chance that none of n shares exceeds 1/t.

That chance is Σ (−1)^j C(n, j) (1 − j/t)₊^(n−1), and also (n − 1)! Mₙ(t) / t^(n−1), where the
B-spline Mₙ is the density of a sum of n uniforms. The series is used while its terms fall from the
first. Flat spectra take the spline: by its recurrence for small n, and otherwise by an integral
through the saddle point, whose cost does not depend on n.
"""

import math

import numpy as np
from scipy import special

from exactstats.numeric import incomplete_gamma
from exactstats.numeric.branching import Floats, anywhere, branch, clip, where
from exactstats.numeric.tail import LOWER, UPPER, Tail
from exactstats.numeric.wide import Wide

# Term j is at most first^j / j!, so with this bound on the first nothing cancels.
_SERIES_BELOW = 0.75
_SERIES_TERMS = 18
_INTEGRAL_FROM = 32
# Midpoints, in standard deviations. From n = 32 on, the integrand is below 1e-17 past the last,
# and so is the tilted density at the first alias, 2π / 0.4 standard deviations away.
_SPACING = 0.4
_NODES = _SPACING * (np.arange(48) + 0.5)


def tail(past: Wide, short: Wide, n: Floats) -> Tail:
    """Return the tails of the largest share at 1/t, given past = t − 1 and short = n − t."""
    return branch(past.mantissa > 0, _inside, lambda *_: Tail.empty(UPPER), past, short, n)


def remainder(past: Wide) -> Wide:
    """Return 1 − 1/t, in a form that keeps its accuracy under a large power."""
    return branch(
        past.value() < 1,
        lambda past: past.over(1 + past.value()),
        lambda past: Wide.exp(-np.log1p(1 / past.value())),
        past,
    )


def _inside(past: Wide, short: Wide, n: Floats) -> Tail:
    first = remainder(past).power(n - 1).times(n)
    return branch(first.value() < _SERIES_BELOW, _series, _flat, first, past.value(), short, n)


def _series(first: Wide, past: Floats, _: Wide, n: Floats) -> Tail:
    total, coefficient = 1.0, 1.0
    for j in range(1, _SERIES_TERMS):
        coefficient = coefficient * (j - n) / (j + 1)
        term = where(past > j, coefficient * np.exp((n - 1) * np.log1p(-j / past)), 0.0)
        if not anywhere(abs(term) > 2.0**-56):
            break
        total = total + term
    return Tail(first.times(total), UPPER)


def _flat(_: Wide, past: Floats, short: Wide, n: Floats) -> Tail:
    return Tail(branch(short.value() < past + 1, _reflected, _spline, past + 1, short, n), LOWER)


def _reflected(t: Floats, short: Wide, n: Floats) -> Wide:
    """Use Mₙ(t) = Mₙ(n − t)."""
    return (
        tail(Wide.of(short.value() - 1), Wide.of(t), n)
        .side(LOWER)
        .times(short.over(t).power(n - 1))
    )


def _spline(t: Floats, _: Wide, n: Floats) -> Wide:
    return branch(n < _INTEGRAL_FROM, _by_recurrence, _by_integral, t, n)


def _by_recurrence(t: Floats, n: Floats) -> Wide:
    """Build (m − 1)! Mₘ(t − j) for m up to n. Every term is positive."""
    points = np.asarray(t)[..., None] - np.arange(math.floor(np.max(t)) + 2)
    spline = ((points >= 0) & (points < 1)).astype(np.float64)
    inner, result = points[..., :-1], np.float64(0)
    for m in range(2, int(np.max(n)) + 1):
        spline[..., :-1] = inner * spline[..., :-1] + (m - inner) * spline[..., 1:]
        result = where(n == m, spline[..., 0].copy()[()], result)
    return Wide.of(result / np.power(t, n - 1))


def _by_integral(t: Floats, n: Floats) -> Wide:
    """Invert the transform of n exponentials cut off at c, at the sum s = c t; any c > 0 serves.

    The chance is ∫ ((1 − exp(−c w)) / w)^n exp(s (w − 1)) dy / 2π along w = 1 + i y, over the gamma
    density at s. In this form the terms of size n log n have cancelled beforehand.
    """
    cutoff, variance = _saddle(t / n, n)
    total = cutoff * t
    unit = 1 / (cutoff * np.sqrt(n * variance))
    count, c, excess = (np.asarray(value)[..., None] for value in (n, cutoff, total - n))
    y = np.asarray(unit)[..., None] * _NODES
    # (1 − exp(−c w)) / (1 − exp(−c)) = 1 + real + i imaginary.
    odds = 1 / np.expm1(c)
    real, imaginary = 2 * odds * np.sin(c * y / 2) ** 2, odds * np.sin(c * y)
    modulus = count / 2 * (np.log1p(real * (2 + real) + imaginary**2) - np.log1p(y * y))
    phase = count * (np.arctan2(imaginary, 1 + real) + _arctan_shortfall(y)) + excess * y
    integral = (np.exp(modulus) * np.cos(phase)).sum(axis=-1) * (unit * _SPACING / np.pi)
    uncut = Wide.exp(n * Tail.from_hazard(Wide.of(cutoff), UPPER).log(LOWER))
    return uncut.times(integral * total).over(incomplete_gamma.weight(Wide.of(total), n))


def _saddle(mean: Floats, n: Floats) -> tuple[Floats, Floats]:
    """Find the rate at which an exponential cut off at 1 has this mean, and its variance there."""
    # A rate of 0 is singular in this form, and this one is within a third of a deviation of it.
    least = 1 / np.sqrt(n)
    rate = clip(1 / mean - 1 / (1 - mean), least, np.inf)
    for _ in range(6):
        # The mean is 1/2 less a Langevin function of the rate, which cancels when that is small.
        small, square = rate < 0.02, rate * rate
        here = where(
            small,
            0.5 - rate / 12 * (1 - square / 60 * (1 - square / 42)),
            (1 - 1 / special.exprel(rate)) / rate,
        )
        variance = where(small, 1 / 12 - square / 240, 1 / square - 0.25 / np.sinh(rate / 2) ** 2)
        rate = clip(rate + (here - mean) / variance, least, np.inf)
    return rate, variance


def _arctan_shortfall(y: Floats) -> Floats:
    """Return y − arctan y."""
    square = y * y
    series = y * square * (1 / 3 - square * (1 / 5 - square * (1 / 7 - square / 9)))
    return np.where(y < 0.02, series, y - np.arctan(y))
