"""Sum a series whose term ratios are rational in the index, with a bound on the rest."""

import math
from typing import Any

from flint import arb, ctx, fmpq, fmpz

from exactstats.proved.precision import multiplication_cost, power_of_two, spend
from exactstats.proved.quantity import ZERO

SHORT = 400
"""A rational of fewer bits than this is quicker to sum at than a ball."""

_ZERO = arb(0)
_LONG = 1500  # From so many bits on, FLINT's integers are quicker than Python's.


def ratio_series(
    x: arb | fmpq,
    top: fmpq,
    top_step: int,
    bottom: fmpq,
    bottom_step: int,
    limit: arb | fmpq = ZERO,
    bits: int | None = None,
) -> arb | None:
    """Enclose 1 + t(1) + t(2) + ..., with t(n + 1) = r(n) t(n) and

        r(n) = x (top + n top_step) / (bottom + n bottom_step),    bottom > 0, bottom_step >= 0.

    The caller must know that, wherever R = max(r(n), `limit`, 0) is below 1, all that follows the
    first n terms lies between 0 and t(n) / (1 - R). The series may be asymptotic: the result is
    None if its terms alternate and grow before they become negligible. `bits` is the accuracy
    wanted, if that is less than the working precision.
    """
    bits = bits or ctx.prec
    # Integers are cheaper than balls to multiply and divide by.
    top_q, bottom_q = int(top.q), int(bottom.q)
    above, rise = int(top.p) * bottom_q, top_step * top_q * bottom_q
    below, fall = int(bottom.p) * top_q, bottom_step * top_q * bottom_q
    room = SHORT - below.bit_length()
    if isinstance(x, fmpq) and isinstance(limit, fmpq) and x.height_bits() < room:
        p, q = int(x.p), int(x.q)
        return _in_integers(p * above, p * rise, q * below, q * fall, limit, bits)
    return _in_balls(arb(x), fmpz(above), fmpz(rise), fmpz(below), fmpz(fall), arb(limit), bits)


def _most_terms(bits: int) -> int:
    """The kernels choose their regions so that about 25 terms a bit are the most that is needed."""
    return 64 * bits + 1000


def _spare_bits(terms: int) -> int:
    return 2 * terms.bit_length()


def _in_integers(
    above: int, rise: int, below: int, fall: int, limit: fmpq, bits: int
) -> arb | None:
    """Sum in fixed point, with r(n) = (above + n rise) / (below + n fall)."""
    if above < -below:
        return None
    most = _most_terms(bits)
    spare = _spare_bits(most)
    one = 1 << (bits + spare)
    term: Any = one if bits < _LONG else fmpz(one)
    total, n = 0 * term, 0
    while above > below and n < most:
        total += term
        term = term * above // below
        above, below, n = above + rise, below + fall, n + 1
    # r is monotone in n. So from here, where |r| <= 1, to wherever else that holds, no term grows.
    peak, rising = term, n
    negligible = peak >> bits
    # To shift and then divide gives the same quotient, and is quicker at a binary fraction.
    twos = ((below | fall) & -(below | fall)).bit_length() - 1
    below, fall = below >> twos, fall >> twos
    for n in range(rising, most):  # noqa: B007
        if term <= negligible:
            if term >= -negligible:
                break
            if above < -below << twos:
                return None
        total += term
        term = (term * above >> twos) // below
        above += rise
        below += fall
    else:
        return arb.nan()
    below, fall = below << twos, fall << twos
    spend(n * (0.3 + bits / 12_000))
    if above - rise < fall - below:  # The last ratio that was used.
        return None
    # Each division errs by under 1, and an error made at term k has become t(n) / t(k) at term n.
    # That is at most the true peak over `one`. While terms rise their relative error is under
    # n / one, so the true peak is under twice the computed one. Hence no term errs by n * growth.
    growth = 2 * (peak // one + 1)
    if limit and limit.p * below > limit.q * above:
        above, below = int(limit.p), int(limit.q)
    if not above < below:
        return arb.nan()
    rest = (abs(term) + n * growth) * below // (below - max(above, 0)) + 1
    return arb(total, rest + n * n * growth) * power_of_two(-bits - spare)


def _in_balls(
    x: arb, above: fmpz, rise: fmpz, below: fmpz, fall: fmpz, limit: arb, bits: int
) -> arb | None:
    """Sum by rectangular splitting: a block of terms takes one multiplication by a long number."""
    width = max(4, math.isqrt(bits) // 2)
    stride, negligible = x**width, power_of_two(-bits)
    # Column j holds the terms j, j + width, ..., each without its factor x**j.
    columns, term = [_ZERO] * width, arb(1)
    length, full = below.bit_length() + 128, multiplication_cost()
    cost = full + width * (0.7 + min(ctx.prec * length / 1e6, 3 * full + length / 2000))
    for _ in range(_most_terms(bits) // width):
        ratio = x * above / below
        if abs(term) < negligible * abs(columns[0]):
            bound = ratio.upper().max(limit.upper()).max(_ZERO)
            if bound < 1:
                total = _ZERO
                for column in reversed(columns):
                    total = total * x + column
                return total + _ZERO.union(term / (1 - bound))
        if ratio < -1:
            return None
        spend(cost)
        for j in range(width):
            columns[j] += term
            term = term * above / below
            above += rise
            below += fall
        term *= stride
    return arb.nan()
