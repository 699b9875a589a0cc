"""Float64 guesses at quantiles, in plain Python so that nothing need be imported.

Nothing here is trusted: `inversion` and `interval_newton` prove or reject what they are given.
"""

import math
from collections.abc import Callable
from math import exp, lgamma, log, log1p, sqrt

from flint import arb, fmpq

from exactstats.proved.kernels.inversion import Bends, Start, taylor_step
from exactstats.proved.quantity import HALF

_MAX_STEPS = 25
_INDICES = [*map(float, range(1, 2000))]  # Python is much quicker on floats than on a mixture.

_Local = tuple[bool, float, float, Bends]
"""Whether a tail is the upper, that tail over the density w of u, log w, and the bends."""


def beta_start(shape_a: fmpq, shape_b: fmpq, below: fmpq) -> Start | None:
    """Guess the odds x / (1 - x) at which I_x(a, b) = `below`."""
    a, b = _moderate(shape_a), _moderate(shape_b)
    if not (a and b):
        return None
    upper, log_level = _level(below)
    both = a + b
    log_beta = lgamma(a) + lgamma(b) - lgamma(both)

    def around(u: float) -> _Local:
        softplus = log1p(exp(-abs(u)))
        log_x, log_y = (u - softplus, -softplus) if u < 0 else (-softplus, -u - softplus)
        x, y = exp(log_x), exp(log_y)
        first = both * x * y
        bends = b * x - a * y, first, first * (y - x), first * (1 - 6 * x * y)
        high = x * (b + 1) > y * (a + 1)
        ratio = _beta_fraction(b, a, y) if high else _beta_fraction(a, b, x)
        return high, ratio, a * log_x + b * log_y - log_beta, bends

    near, far = (b, a) if upper else (a, b)
    u = _paulson(near, far, _deviate(log_level))
    if u is None:  # The leading power of the tail.
        u = (log_level + log(near) + log_beta) / near
    return _solve(around, -u if upper else u, upper, log_level, both)


def gamma_start(shape: fmpq, below: fmpq) -> Start | None:
    """Guess the x at which P(a, x) = `below`."""
    a = _moderate(shape)
    if not a:
        return None
    upper, log_level = _level(below)
    log_gamma = lgamma(a)

    def around(u: float) -> _Local:
        x = exp(u)
        high = x > a + 1
        ratio = _upper_gamma_fraction(a, x) if high else _lower_gamma_fraction(a, x)
        return high, ratio, a * u - x - log_gamma, (x - a, x, x, x)

    z = _deviate(log_level)
    # Wilson and Hilferty: the cube root of a gamma variable is nearly normal.
    cube_root = 1 - 1 / (9 * a) + (z if upper else -z) / sqrt(9 * a)
    far = (a - 1) * log(-log_level) - log_level - log_gamma  # From Q ≈ w / x.
    if upper and -log_level > 4 * a + 4 and far > 1:
        u = log(far + 1)
    elif cube_root > 0.4:
        u = log(a) + 3 * log(cube_root)
    else:
        u = ((log1p(-exp(log_level)) if upper else log_level) + log(a) + log_gamma) / a
    return _solve(around, u, upper, log_level, a)


def _moderate(shape: fmpq) -> float | None:
    """The shape, unless differences of its log-gammas would leave a double too few bits."""
    try:
        size = float(shape)
    except OverflowError:
        return None
    return size if 2**-14 < size < 2**33 else None


def _level(below: fmpq) -> tuple[bool, float]:
    """Whether the upper tail is the smaller, and the log of the smaller."""
    share = float(below)
    if 1e-300 < share < 0.5:
        return False, log(share)
    upper = below > HALF
    level = 1 - below if upper else below
    top, bottom = int(level.p), int(level.q)
    return upper, log(top / bottom) if bottom >> 1000 < top else log(top) - log(bottom)


def _deviate(log_level: float) -> float:
    """The normal point with that upper tail, to 5e-4 (Abramowitz and Stegun, 26.2.23)."""
    t = sqrt(-2 * log_level)
    top = 2.515517 + t * (0.802853 + t * 0.010328)
    return t - top / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)))


def _paulson(a: float, b: float, z: float) -> float | None:
    """The log odds z deviations below the median, if both gammas have a normal cube root."""
    v, w = 1.0 / (9.0 * a), 1.0 / (9.0 * b)
    near, far = 1.0 - v, 1.0 - w
    room = near * near - z * z * v
    if v > 0.5 or w > 0.5 or room < 0.15:
        return None
    root = room / (near * far + z * sqrt(v * far * far + w * room))
    return log(a / b) + 3.0 * log(root)


def _solve(
    around: Callable[[float], _Local], u: float, upper: bool, log_level: float, size: float
) -> Start | None:
    sign = -1.0 if upper else 1.0
    try:
        for _ in range(_MAX_STEPS):
            high, ratio, log_weight, bends = around(u)
            log_tail = log_weight + log(ratio)
            if high != upper:
                log_tail = log1p(-exp(log_tail))
                ratio = exp(log_tail - log_weight)
            miss = log_level - log_tail
            steep = max(1.0, abs(bends[0]), sqrt(bends[1]))
            t = sign * ratio * math.expm1(miss) if -1.0 < miss < 1.0 else math.inf
            reach = abs(t) * steep
            # Far off, Newton's method on the log of the tail, which is concave.
            u += taylor_step(t, bends) if reach < 0.4 else sign * ratio * miss
            if reach < 0.015:
                noise = (size * log(size + 2.0) - log_level + 4.0) * ratio + abs(u)
                error = noise * 2**-51 + reach**6 / steep / 4.0
                return _exp(u), -math.frexp(error)[1], math.frexp(steep)[1]
    except (ArithmeticError, ValueError):
        pass
    return None


def _exp(u: float) -> arb | float:
    if abs(u) < 700:
        return exp(u)
    whole, part = divmod(u / log(2), 1)
    return arb((int(2 ** (52 + part)), int(whole) - 52))


def _beta_fraction(a: float, b: float, x: float) -> float:
    """I_x(a, b) / w, by its continued fraction (DLMF 8.17.22) in Lentz's form."""
    both, c = a + b, 1.0
    value = d = 1 / (1 - both * x / (a + 1))
    for m in _INDICES:
        middle = a + m + m
        even = m * (b - m) * x / ((middle - 1.0) * middle)
        d, c = 1.0 / (1.0 + even * d), 1.0 + even / c
        value *= d * c
        odd = (a + m) * (both + m) * x / (middle * (middle + 1.0))
        d, c = 1.0 / (1.0 - odd * d), 1.0 - odd / c
        change = d * c
        value *= change
        if -1e-13 < change - 1.0 < 1e-13:
            return value / a
    raise ArithmeticError


def _lower_gamma_fraction(a: float, x: float) -> float:
    """P(a, x) / w: the limit of the fraction above as b grows."""
    return _beta_fraction(a, 1e50, x * 1e-50)


def _upper_gamma_fraction(a: float, x: float) -> float:
    """Q(a, x) / w, by Legendre's continued fraction."""
    bottom, c = x + 1 - a, math.inf
    value = d = 1 / bottom
    for m in _INDICES:
        top = m * (a - m)
        bottom += 2.0
        d, c = 1.0 / (bottom + top * d), bottom + top / c
        change = d * c
        value *= change
        if -1e-13 < change - 1.0 < 1e-13:
            return value
    raise ArithmeticError


def largest_share_start(n: int, below: fmpq) -> arb | None:
    """Guess Fisher's g at cdf = `below`, as a ball, unless its sum would cancel in doubles."""
    if 50 * below < 1:
        return None
    upper, log_level = _level(below)
    log_tail = log_level if upper else log1p(-exp(log_level))
    # The count of shares above x is nearly Poisson, with the first term as its mean.
    log_mean = log(-log1p(-exp(log_tail))) if log_tail > -30 else log_tail
    x = -math.expm1((min(log_mean, log(n / 4)) - log(n)) / (n - 1))
    try:
        for _ in range(_MAX_STEPS):
            log_first = (n - 1) * log1p(-x)
            total = slope = sizes = 0.0
            j, coefficient, term = 1, 1.0, 1.0
            while j * x < 1 and abs(term) > 1e-17:
                term = coefficient * exp((n - 1) * log1p(-j * x) - log_first)
                total, sizes = total + term, sizes + abs(term)
                slope += term * j * (n - 1) / (1 - j * x)
                coefficient *= (j - n) / (j + 1)
                j += 1
            step = (log(n * total) + log_first - log_tail) * total / slope
            x += step
            if abs(step) < 1e-9 * x:
                return arb(x, 2**-49 * (x + sizes * (4 - log_first) / slope))
    except (ArithmeticError, ValueError):
        pass
    return None
