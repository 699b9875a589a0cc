"""Sum a series whose term ratios are rational in the index, with a bound on the rest."""

from flint import arb, ctx, fmpq

from exactstats.exact.precision import power_of_two

_ZERO = arb(0)
_BLOCK = 4


def ratio_series(
    x: arb, top: fmpq, top_step: int, bottom: fmpq, bottom_step: int, limit: arb = _ZERO
) -> arb | None:
    """Enclose 1 + t(1) + t(2) + ..., with t(n + 1) = r(n) t(n) and

        r(n) = x (top + n top_step) / (bottom + n bottom_step).

    The caller must know that, wherever R = max(r(n), `limit`, 0) is below 1, all that follows the
    first n terms lies between 0 and t(n) / (1 - R). The series may be asymptotic: the result is
    None if its terms alternate and grow before they become negligible.
    """
    # Integers are cheaper than balls to multiply and divide by.
    scale = int(top.q * bottom.q)
    above, rise = int(top.p * bottom.q), top_step * scale
    below, fall = int(bottom.p * top.q), bottom_step * scale
    negligible = power_of_two(-ctx.prec)
    total, term = arb(0), arb(1)
    # The kernels choose their regions so that about 25 terms a bit are the most that is needed.
    for _ in range(16 * ctx.prec + 250):
        ratio = x * above / below
        if abs(term) < negligible * total:
            bound = ratio.upper().max(limit.upper()).max(_ZERO)
            if bound < 1:
                return total + _ZERO.union(term / (1 - bound))
        if ratio < -1:
            return None
        for _ in range(_BLOCK):
            total += term
            term = term * x * above / below
            above += rise
            below += fall
    return arb.nan()
