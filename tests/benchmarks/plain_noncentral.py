"""The noncentral distributions in plain mpmath, unproved, and sharing nothing with either layer.

Tails and densities of chi-squared and F are the SymPy definitions' sums, term by term. The t is
the mean of a normal tail or density over its denominator, by tanh-sinh quadrature.
"""

from itertools import count

import mpmath

DIGITS = 45


def series(term):
    """Add terms that rise to one peak, apart from the first. Far out, add every hth of them."""
    high = 2
    while term(high * high) > term(high * high // 2):
        high *= high
    low, high = 1, high * high
    while high - low > 2 + mpmath.sqrt(low) / 2:
        middle = (low + high) // 2 if high < 4 * low else int(mpmath.sqrt(low * high))
        step = 1 + int(mpmath.sqrt(middle) / 8)
        low, high = (middle, high) if term(middle + step) > term(middle) else (low, middle)
    stride = 1 if low < 400 else int(mpmath.sqrt(low) / 5)
    total = term(0) if stride == 1 else 0
    for indices in (range(low, 0, -stride), count(low + stride, stride)):
        for j in indices:
            total += (value := term(j))
            if value <= total * mpmath.mpf(10) ** -DIGITS:
                break
    return stride * total


def student(part, x, df, nc):
    """Integrate over u = log S, in pieces that grow away from the peak and from the cliff."""
    with mpmath.workdps(DIGITS + int(mpmath.log10(1 + df + nc * nc))):
        half, sign = df / 2, -1 if part == "sf" else 1
        constant = mpmath.log(2) + half * mpmath.log(half) - mpmath.loggamma(half)

        def logarithm(u):
            s = mpmath.exp(u)
            z = sign * (x * s - nc)
            if part == "density":
                normal = u - z * z / 2 - mpmath.log(2 * mpmath.pi) / 2
            else:
                normal = _log_normal_cdf(z)
            return constant + df * u - half * s * s + normal

        peak = _summit(logarithm, mpmath.mpf(-1600), mpmath.mpf(20))
        top, width = logarithm(peak), 1 / (1 + mpmath.sqrt(df) + abs(nc))
        ends = [_foot(logarithm, peak, side * width, top - 2.4 * DIGITS) for side in (-1, 1)]
        cliffs = [mpmath.log((abs(nc) + 1) / abs(x))] if x else []
        marks = {
            centre + side * width * 4**k
            for centre in (peak, 0, *cliffs)
            for side in (-1, 1)
            for k in range(40)
        }
        cuts = sorted({*ends, *(mark for mark in marks if ends[0] < mark < ends[1])})
        return mpmath.exp(top) * mpmath.quad(lambda u: mpmath.exp(logarithm(u) - top), cuts)


def _log_normal_cdf(z):
    if z < -1e30:  # mpmath's erfc overflows out there.
        return -z * z / 2 - mpmath.log(-z * mpmath.sqrt(2 * mpmath.pi))
    return mpmath.log(mpmath.ncdf(min(z, 100)))


def _summit(function, low, high):
    for _ in range(130):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (left, high) if function(left) < function(right) else (low, right)
    return low


def _foot(function, start, step, level):
    while function(start + step) > level:
        step *= 2
    return start + step
