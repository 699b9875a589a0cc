"""Owen's T and the rest of its integral, for h, a > 0, each without its exponential factor.

    T(h, a) = 1/(2π) ∫ exp(-p (1 + x²))/(1 + x²) dx over 0 < x < a, and R(h, a) the same over x > a.

Throughout, p = h²/2, q = p a² and u = a²/(1 + a²). With Q the normal upper tail, T + R = Q(h)/2
and R(h, a) + R(ah, 1/a) = Q(h) Q(ah).
"""

from flint import acb, arb, ctx

from exactstats.proved.precision import afford, power_of_two

_NEAR = 1.001
"""The series serves up to this a, and its reflection from the inverse on. Any ball fits one."""


def scaled_tail(p: arb) -> arb:
    """exp(p) Q(h)."""
    if p < 2**16:
        return p.exp() * p.sqrt().erfc() / 2
    return acb(p).hypgeom_u(0.5, 0.5).real / (2 * arb.pi().sqrt())


def series(q: arb, u: arb, bits: int) -> arb:
    """Enclose 2π exp(p + q) T (1 + a²)/a, for u near 1/2 or less.

    Expanding the integrand in powers of a² - x² gives the sum of b(j) c(j), in which
    b(j) = (2j)!!/(2j + 1)!! and c(j) = u c(j - 1) + q^j/j!. All terms are positive.
    """
    if not (u < 0.6 and q < 4 * bits + 64):
        return arb.nan()
    start = int(4 * float(q.upper())) + 1
    afford(6 * (start + 2 * bits))
    total = term = power = arb(1)
    small, j = power_of_two(-bits), 0
    while j < start or (j < start + 8 * bits and not term < total * small):
        for _ in range(4):
            j += 1
            power = power * q * 2 / (2 * j + 1)
            term = term * u * (2 * j) / (2 * j + 1) + power
            total += term
    # b falls, and q^j/j! <= c(j), so no later ratio of terms is above this, itself below 0.85.
    ratio = u + q / (j + 1)
    return total + arb(0).union(term * ratio / (1 - ratio))


def asymptotic(q: arb, u: arb, bits: int) -> arb:
    """Enclose 4π exp(p + q) R q (1 + a²)/a, to about `bits` if q is as great as that.

    It is the integral of exp(-s) (1 + s/q)^(-1/2) (1 + u s/q)^(-1) over s > 0. The last two factors
    are completely monotone, so their Taylor series errs by less than its first omitted term.
    """
    afford(4 * bits)
    total, term, power, small = arb(0), arb(1), arb(1), power_of_two(-bits)
    for n in range(1, bits):
        total += term
        step = -1 / q
        power = power * step * (2 * n - 1) / 2
        term = term * u * step * n + power
        if abs(term) < small:
            break
    return total + arb(0).union(term)


def lost_bits(h: arb, a: arb) -> int:
    """About what `scaled_rest` loses by cancellation."""
    q = (h * a) * (h * a) / 2
    least = q.min(h * h / 2)
    return 24 + int(1.5 * float(least.upper())) if q < ctx.prec + 8 else 8


def _scaled_head(q: arb, a: arb) -> arb:
    """exp(p + q) T."""
    return series(q, a * a / (1 + a * a), ctx.prec) * a / (1 + a * a) / (2 * arb.pi())


def scaled_rest(h: arb, a: arb, bits: int) -> arb:
    """Enclose exp(p + q) R(h, a) to about `bits`, at a precision higher by `lost_bits`."""
    p = h * h / 2
    q = p * a * a
    if q > bits:
        u = a * a / (1 + a * a)
        return asymptotic(q, u, bits) * u / (4 * arb.pi() * q * a)
    if a < _NEAR:
        return q.exp() * scaled_tail(p) / 2 - _scaled_head(q, a)
    # R(h, a) = T(ah, 1/a) - Q(ah) (1/2 - Q(h)).
    return _scaled_head(p, 1 / a) - scaled_tail(q) * p.exp() * p.sqrt().erf() / 2


def scaled_t(h: arb, a: arb, bits: int) -> arb:
    """Enclose exp(p) T(h, a), in the same way."""
    p = h * h / 2
    q = p * a * a
    if a < _NEAR and not q > bits:
        return _scaled_head(q, a) * (-q).exp()
    return scaled_tail(p) / 2 - scaled_rest(h, a, bits) * (-q).exp()
