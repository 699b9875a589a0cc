"""Durbin and Watson's bounds: quantiles of a mean of eigenvalues with chi-squared weights.

The mean is below d when the sum of m z**2 is positive, where m is d less an eigenvalue. For any c
between 0 and 1/max(m), put w = c m/(1 - c m), which is above -1. By inversion of the moment
generating function, that chance is the product of (1 + w)**(1/2), over 2 pi, times the integral
over all y of

    1/(1 + i y) times the product of (1 - i w y)**(-1/2).

With c at the saddle point nothing cancels, however far out the tail lies.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import count

from flint import acb, arb, ctx, fmpq

from exactstats.catalog.factors import durbin_watson_orders
from exactstats.proved.kernels.quadrature import Rule, geometric_rest
from exactstats.proved.kernels.tails import log, log_odds, rough_deviate
from exactstats.proved.precision import afford, power_of_two, raised, working
from exactstats.proved.quantity import HALF, Enclosure, Quantity, Value, one_call
from exactstats.proved.roots import Root

_RATIONAL = {fmpq(1, 3): 1, fmpq(1, 2): 2, fmpq(2, 3): 3}
"""The only angles, over pi, whose eigenvalues are rational (Niven's theorem)."""


def bound(part: str, q: fmpq, n: int, k: int) -> Value:
    angles = [fmpq(i, n) for i in durbin_watson_orders(part, n, k)]
    if q == HALF and not k:  # The eigenvalues are symmetric about 2.
        return fmpq(2)
    if len(angles) == 1:
        if angles[0] in _RATIONAL:
            return fmpq(_RATIONAL[angles[0]])
        return Quantity(lambda: Enclosure(_eigenvalue(angles[0])))
    if q > HALF:  # Count from the other end, so that the tail is the smaller one.
        angles, q = angles[::-1], 1 - q
    root, first = _root(angles, q), angles[0]

    def enclose() -> Enclosure:
        share = 1 / (1 + (-root.enclose()).exp())
        beyond = share * (_eigenvalue(angles[-1]) - _eigenvalue(first))
        if first in _RATIONAL:
            return Enclosure(beyond, fmpq(_RATIONAL[first]))
        return Enclosure(beyond + _eigenvalue(first))

    return one_call(Quantity(enclose))


def _eigenvalue(angle: fmpq) -> arb:
    return 4 * arb.sin_pi_fmpq(angle / 2) ** 2


def _places(angles: Sequence[fmpq]) -> list[arb]:
    """The eigenvalues, on a scale from 0 for the first to 1 for the last."""
    first, *others = map(_eigenvalue, angles)
    return [arb(0), *((value - first) / (others[-1] - first) for value in others)]


def _root(angles: Sequence[fmpq], q: fmpq) -> Root:
    """The unknown is the log odds of the place of d, in which a far tail's log is straight."""

    def residual(u: arb) -> tuple[arb, arb]:
        place, bits = 1 / (1 + (-u).exp()), ctx.prec
        with raised(16 + 2 * len(angles).bit_length()):
            chance, density = positive([place - each for each in _places(angles)], bits - 12)
        return chance.log() - log(q), density / chance * place * (1 - place)

    with working(64):
        places, size = _places(angles), len(angles)
        mean = sum(places, arb(0)) / size
        variance = 2 * sum(((x - mean) * (x - mean) for x in places), arb(0)) / (size * (size + 2))
        spread = variance.sqrt() / (mean * (1 - mean))
        start = (mean / (1 - mean)).log() + spread * rough_deviate(q)
        return Root(residual, 2 * log_odds(q) - 50, arb(12), start)


def _saddle(weights: Sequence[arb]) -> arb:
    """Choose c so that the w add to about 2. Any c is right, if it leaves each 1 - c m positive."""
    most = weights[0].upper()
    ratios = [max(-1e300, float(weight / most)) for weight in weights]

    def is_past(share: int) -> bool:
        return sum(1 / (1 - ratio * share / 2**20) - 1 for ratio in ratios) > 2

    return (bisect_left(range(2**20 - 1), True, 1, key=is_past) / (2**20 * most)).mid()


def positive(weights: Sequence[arb], bits: int) -> tuple[arb, arb]:
    """Enclose the chance that the sum of m z**2 is positive. The first m is the greatest, above 0.

    Also estimate its slope as all the m rise together.

    The trapezoidal rule is taken in u, where y = r sinh u, and r is at most 1 and each 1/|w|.
    The integrand is analytic for |Im u| <= pi/6, and `most` is the M of `quadrature`.
    """
    c = _saddle(weights)
    slopes = [1 / (1 - c * weight) for weight in weights]
    ws = [slope - 1 for slope in slopes]
    r = (1 / max(arb(1), *(w.abs_upper() for w in ws))).lower()
    # With v = r|w|, C = cosh Re u and s = |sin Im u| <= 1/2, a factor's squared modulus is at least
    # (v C - s)**2 + (1 - s**2)(1 - v**2). So its modulus is at least min(1 - v/2, 3/4). It is also
    # at least v C/4: by that if C <= 2, and otherwise by its imaginary part. So |dy/du| <= r C is
    # at most 4 |1 + i y|, and the first factor leaves 8/sqrt(v C), whose integral is 42/sqrt(v).
    most = 46 / (r * ws[0]).sqrt()
    for w in ws:
        most /= (1 - r * abs(w) / 2).min(arb(0.75)).sqrt()
    if not most.is_finite():
        return arb.nan(), arb.nan()
    rule = Rule(arb.pi() / 6, most.log(), bits + 4)
    total, slope_total, before = r / 2, r / 2 * sum(slopes, arb(0)), arb(1)
    for node in count(1):
        afford(len(ws) * (6 + ctx.prec // 24) + 40)
        y, stretch = (r * part for part in (node * rule.step).sinh_cosh())
        squares, angle, real, imaginary = arb(1), arb(0), arb(0), arb(0)
        for w, slope in zip(ws, slopes, strict=True):
            x = w * y
            square = 1 + x * x
            squares *= square
            angle += x.atan()
            share = slope / square
            real += share
            imaginary += share * x
        size = 1 / squares.root(4)
        term = acb(0, angle / 2).exp() * size * stretch
        total += (term / acb(1, y)).real
        slope_total += (term * acb(real, imaginary)).real
        # A term is at most its `size`, which is log-concave in u. So a geometric series
        # bounds the rest.
        rest = geometric_rest(size, size / before)
        if rest is not None and rest * rule.step < power_of_two(-bits - 4):
            break
        if not size.rel_accuracy_bits() > 4:
            return arb.nan(), arb.nan()
        before = size
    # If c were too great, a logarithm here would have no value.
    front = (sum((slope.log() for slope in slopes), arb(0)) / 2).exp() / arb.pi()
    integral = rule.step * (total + arb(0, rest)) + rule.error
    return front * integral, front * rule.step * slope_total * c / 2
