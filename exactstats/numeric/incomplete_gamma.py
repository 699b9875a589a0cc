"""The gamma kernel: density, tails and quantiles for any shape.

SciPy serves within about four standard deviations of the mean. Outside, its series stops too early
at large shapes and its tails underflow, and there the continued fractions converge quickly.
"""

import numpy as np
from scipy import special

from exactstats.numeric import continued, roots
from exactstats.numeric.branching import Floats, branch, where
from exactstats.numeric.tail import LOWER, UPPER, Tail
from exactstats.numeric.wide import Wide

# A half deviance above this is a far tail: four standard deviations, and below exp(−8) by Chernoff.
FAR = 8.0
# From this shape on, the eight terms of Stirling's series leave less than 2e-18.
STIRLING_FROM = 10.0
_STIRLING = (
    1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156, -3617 / 122400,
)  # fmt: skip
# Below this a lower tail is proportional to x^a, and a double may not hold x.
TINY = 1e-280


def half_deviance(x: Wide, a: Floats, excess: Floats) -> Floats:
    """Return x − a − a log(x / a), given excess = x − a."""
    return branch(abs(excess) < 0.4 * a, _deviance_near, _deviance_far, x, a, excess)


def _deviance_near(_: Wide, a: Floats, excess: Floats) -> Floats:
    # log(x / a) = 2 artanh(v) with |v| < 1/4, and its first term is cancelled by hand.
    v = excess / a / (2 + excess / a)
    square, series = v * v, 0.0
    for odd in range(27, 1, -2):
        series = (series + 1 / odd) * square
    return v * (excess - 2 * series * a)


def _deviance_far(x: Wide, a: Floats, excess: Floats) -> Floats:
    return where(excess == np.inf, np.inf, excess - a * x.over(a).log())


def peak(a: Floats) -> Wide:
    """Return a^a e^−a / Γ(a), for a of at least `STIRLING_FROM`."""
    square, series = 1 / (a * a), 0.0
    for coefficient in reversed(_STIRLING):
        series = series * square + coefficient
    return Wide.of(np.sqrt(a / (2 * np.pi)) * np.exp(-series / a))


def reciprocal_gamma(a: Floats) -> Floats:
    return where(a < 1e-20, a, 1 / special.gamma(a))


def weight(x: Wide, a: Floats, excess: Floats | None = None) -> Wide:
    """Return x^a e^−x / Γ(a), the density of log x. A caller may know x − a better than x does."""
    return branch(
        a < STIRLING_FROM,
        lambda x, a, _: x.power(a).times(reciprocal_gamma(a)).times(Wide.exp(-x.value())),
        lambda x, a, excess: peak(a).times(Wide.exp(-half_deviance(x, a, excess))),
        x,
        a,
        x.value() - a if excess is None else excess,
    )


def tail(x: Wide, a: Floats) -> Tail:
    """Return the tails of the gamma distribution at a positive x."""
    value = x.value()
    # For small x SciPy uses a Taylor series of log Γ(1 + a), cut too short when a is near 1/2.
    near_half = (abs(a - 0.5) < 0.12) & (value < 1.125)
    far = half_deviance(x, a, value - a) > FAR
    return branch(far | near_half, _by_fraction, _central, x, value, a)


def _by_fraction(x: Wide, value: Floats, a: Floats) -> Tail:
    upper = (value > a) & (value >= 1.125)
    ratio = branch(
        upper,
        lambda x, a: continued.evaluate(continued.gamma_upper(x, a)),
        lambda x, a: continued.evaluate(continued.gamma_lower(x, a)),
        value,
        a,
    )
    return Tail(weight(x, a).over(ratio), upper)


def _central(x: Wide, value: Floats, a: Floats) -> Tail:
    return branch(
        value < TINY,
        lambda x, _, a: continued_to_zero(_by_scipy(TINY, a), x, a),
        lambda _, value, a: _by_scipy(value, a),
        x,
        value,
        a,
    )


def _by_scipy(x: Floats, a: Floats) -> Tail:
    lower = special.gammainc(a, x)
    return branch(
        lower <= 0.5,
        lambda lower, *_: Tail(Wide.of(lower), LOWER),
        lambda _, x, a: Tail(Wide.of(special.gammaincc(a, x)), UPPER),
        lower,
        x,
        a,
    )


def continued_to_zero(at_tiny: Tail, x: Wide, a: Floats) -> Tail:
    """Carry the tails at `TINY` down to x, along the power law."""
    return Tail.from_hazard(Wide.of(-at_tiny.log(LOWER) - a * x.over(TINY).log()), LOWER)


def quantile(target: Tail, a: Floats) -> Wide:
    guess = branch(target.upper, special.gammainccinv, special.gammaincinv, a, target.size.value())
    return roots.solve(tail, weight, target, Wide.of(where(guess > TINY, guess, TINY)), a)
