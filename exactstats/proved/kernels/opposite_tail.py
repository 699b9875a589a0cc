"""The noncentral t on the side of 0 away from its noncentrality, where its series cancels.

With S² a chi-squared variable over its v degrees of freedom, and d, t > 0, that tail is the mean of
Q(d + t S), where Q = 1 - Φ. By parts it is C (t J(φ, v + 1) / v + J(Q, v + 2)), and the density is
C J(φ, v + 1). Here C = 2 (v/2)**(v/2) / Γ(v/2), and

    J(K, p) = the integral of s**p K(d + t s) exp(-v s² / 2) over u = log s.

Each J is found by the trapezoidal rule. Give u an imaginary part y, and let c² = cos 2y. As
cos y >= c, and Q / φ is a Laplace transform, the integrand's size is at most c**-p times its value
at u + log c. So `quadrature.scale_rule` holds whatever d and t are. The integrand is log-concave,
so a geometric series bounds the nodes left out. For a small v the nodes reach far towards s = 0,
and there they are summed all at once, from the integrand's Taylor series in s.
"""

from itertools import count

from flint import arb, arb_poly, ctx, fmpq

from exactstats.proved.kernels.quadrature import scale_rule
from exactstats.proved.kernels.tails import guard_bits
from exactstats.proved.precision import afford, magnitude, power_of_two, raised

_SHRINK_BITS = 4
"""The Taylor series serves where s is below 2**-this times the radius on which it is bounded."""


def opposite_tail(t: arb | fmpq, df: fmpq, d: fmpq) -> arb:
    """Enclose P(T > t) at the noncentrality -d."""
    return opposite_density(t, df, d) * t / df + _integral(True, t, df, d)


def opposite_density(t: arb | fmpq, df: fmpq, d: fmpq) -> arb:
    return _integral(False, t, df, d)


def _normal_density(z: arb) -> arb:
    return (-z * z / 2).exp() / (2 * arb.pi()).sqrt()


def _normal_beyond(z: arb) -> arb:
    """Enclose Q(z) for z > 0. Far out, Arb's own allowance for a radius is far too wide."""
    w = z / arb(2).sqrt()
    # The logarithm of erfc(w) has a slope of at most 2 |w| + 2 in size.
    return w.mid().erfc() / 2 * arb(0, (w.rad() * (2 * abs(w) + 2)).upper()).exp()


def _integral(of_tail: bool, t: arb | fmpq, df: fmpq, d: fmpq) -> arb:
    """Enclose C J(Q, v + 2) if `of_tail`, and otherwise C J(φ, v + 1)."""
    bits = ctx.prec
    kernel, power = (_normal_beyond, df + 2) if of_tail else (_normal_density, df + 1)
    with raised(guard_bits(df) + 2 * max(0, magnitude(d)) + 16):
        t, half = arb(t), df / 2
        rule = scale_rule(power, bits + 2)
        step, error = rule.step, rule.error.rad()
        width = (3 * (arb(bits) / power).sqrt()).min(arb(16))
        afford(int(float(width / step)) * (40 + ctx.prec // 8 * of_tail))
        # With K = φ the integrand peaks where (v + t²) s² + d t s = p.
        peak = 2 * power / (d * t + (d * d * t * t + 4 * power * (df + t * t)).sqrt())
        centre, constant = peak.log().mid(), half * arb(half).log() - arb(half).lgamma()
        radius = (1 / ((d + 1) * t).max(arb(df).sqrt())).lower()
        near_0 = radius.log() - _SHRINK_BITS * arb.const_log2()

        def node(u: arb) -> arb:
            s = u.exp()
            return (constant + power * u - half * s * s).exp() * kernel(d + t * s)

        total = first = node(centre)
        negligible = power_of_two(-bits - 8)
        for direction in (1, -1):
            last = first
            for place in count(direction, direction):
                u = centre + place * step
                if direction < 0 and u < near_0:
                    series = _taylor(of_tail, t * radius, half * radius * radius, d, bits)
                    sums = _geometric(series, u.exp() / radius, power, step)
                    total += (constant + power * u).exp() * sums
                    break
                term = node(u)
                if not term > negligible * total:
                    ratio = (term / last).upper()
                    total += arb(0).union(term / (1 - ratio)) if ratio < 1 else arb.nan()
                    break
                total, last = total + term, term
        return 2 * step * total / arb(1, error.upper())


def _taylor(of_tail: bool, slope: arb, bend: arb, d: fmpq, bits: int) -> list[arb]:
    """Expand K(d + `slope` z) exp(-`bend` z²) in z, for (d + 1) slope <= 1 and bend <= 1/2."""
    length = bits // _SHRINK_BITS + 4
    normal, bell = [arb(0), _normal_density(arb(d))], [arb(1), arb(0)]
    for k in range(1, length):
        normal.append(-slope * (d * normal[-1] + slope * normal[-2]) / k)
        bell.append(-2 * bend * bell[-2] / (k + 1))
    kernel = normal[1:]
    if of_tail:
        kernel = [_normal_beyond(arb(d)), *(-slope * c / (k + 1) for k, c in enumerate(kernel))]
    product = arb_poly(kernel) * arb_poly(bell)
    return [product[k] for k in range(length)]


def _geometric(series: list[arb], z: arb, power: fmpq, step: arb) -> arb:
    """Add exp(-n p h) times the series at z exp(-n h), over n >= 0, for z <= 2**-_SHRINK_BITS."""
    # On |z| <= 1, log K rises by at most 1 along its tangent and 1/2 off the real line, and the
    # other factor by 1/2. So by Cauchy no coefficient is above e² < 8 times the first.
    total = arb(0, (8 * series[0] / (1 - z) / -(-power * step).expm1()).upper())
    for k in reversed(range(len(series))):
        total = total * z - series[k] / (-(power + k) * step).expm1()
    return total
