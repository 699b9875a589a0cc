"""Decide on which side of a step a probability lies, when doubles cannot tell.

Small binomial sums are compared in integers. Otherwise the kernels' continued fractions run in
`decimal` to 30 digits and then to 360, more than the range of doubles, and agreement to that many
digits is taken as a tie.
"""

import math
from collections.abc import Callable
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal, localcontext
from fractions import Fraction
from functools import cache
from itertools import count

from exactstats.numeric import continued

_DIGITS = (30, 360)
_GUARD_DIGITS = 10
_INTEGER_BITS = 4000


def beta_side(q: float, upper: bool, x: float, a: float, b: float) -> int:
    """Return the sign of cdf − q, or of q − sf if `upper`, for a beta distribution at x."""
    target = 1 - Fraction(q) if upper else Fraction(q)
    successes, whole = x.as_integer_ratio()
    if a == int(a) and b == int(b) and (a + b) * whole.bit_length() <= _INTEGER_BITS:
        n, failures = int(a + b) - 1, whole - successes
        total, term = 0, successes**n
        for j in range(n, int(a) - 1, -1):
            total += term
            term = term * j * failures // ((n - j + 1) * successes)
        return _sign(Fraction(total, whole**n) - target)

    def tail(digits: int) -> tuple[Decimal, bool]:
        p, r, first, second = +Decimal(x), 1 - Decimal(x), Decimal(a), Decimal(b)
        swap = p * (first + second + 2) > first + 1
        if swap:
            p, r, first, second = r, p, second, first
        log_beta = (
            _log_gamma(first, digits)
            + _log_gamma(second, digits)
            - _log_gamma(first + second, digits)
        )
        weight = (first * p.ln() + second * r.ln() - log_beta).exp()
        return weight / _ratio(
            continued.beta_lower(p, r, first, second, first * r - second * p), digits
        ), swap

    return _side(tail, target, a + b)


def gamma_side(q: float, upper: bool, x: float, a: float) -> int:
    """Return the sign of cdf − q, or of q − sf if `upper`, for a gamma distribution at x."""

    def tail(digits: int) -> tuple[Decimal, bool]:
        point, shape = +Decimal(x), Decimal(a)
        above = point > shape
        terms = (continued.gamma_upper if above else continued.gamma_lower)(point, shape)
        weight = (shape * point.ln() - point - _log_gamma(shape, digits)).exp()
        return weight / _ratio(terms, digits), above

    return _side(tail, 1 - Fraction(q) if upper else Fraction(q), a)


def _side(tail: Callable[[int], tuple[Decimal, bool]], lower_target: Fraction, size: float) -> int:
    for digits in _DIGITS:
        # The logarithms that cancel are a few thousand times the size at most.
        precision = digits + _GUARD_DIGITS + 4 + math.ceil(math.log10(size))
        with localcontext(Context(precision, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, traps=[])):
            value, upper = tail(digits + _GUARD_DIGITS)
        probability = Fraction(value)
        miss = (1 - probability if upper else probability) - lower_target
        if abs(miss) * 10**digits > probability:
            return _sign(miss)
    return 0


def _sign(value: Fraction) -> int:
    return (value > 0) - (value < 0)


def _ratio(terms: continued.Terms, digits: int) -> Decimal:
    return Decimal(continued.evaluate(terms, Decimal(1).scaleb(-digits)))


def _log_gamma(z: Decimal, digits: int) -> Decimal:
    return _stirling(z, digits) - _stirling(Decimal(1), digits)


def _stirling(z: Decimal, digits: int) -> Decimal:
    """Return log Γ(z) − log √(2π), by Stirling's series at a raised argument."""
    product = Decimal(1)
    while z < 3 * digits:
        product, z = product * z, z + 1
    total = (z - Decimal("0.5")) * z.ln() - z - product.ln()
    for even in count(2, 2):
        number = _bernoulli(even)
        term = number.numerator / (z ** (even - 1) * (number.denominator * even * (even - 1)))
        if term.adjusted() < -digits:
            break
        total += term
    return total


@cache
def _bernoulli(even: int) -> Fraction:
    known = sum(math.comb(even + 1, j) * _bernoulli(j) for j in range(2, even, 2))
    return (Fraction(even - 1, 2) - known) / (even + 1)
