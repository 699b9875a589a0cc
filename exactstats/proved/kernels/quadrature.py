"""Integrals with a proved error: the trapezoidal rule over the whole line, and Arb's over a path.

If f is holomorphic where |Im t| <= a, and the integral of |f| along each line there is at most M,
the rule with step h errs by at most 2 M / (exp(2π a / h) - 1) (Trefethen and Weideman 2014,
Theorem 5.1). For a probability under normal variables, M is at most a known factor times the
integral itself. So the error is relative however far out the tail is, and the nodes depend on
nothing but the precision and a count, which lets many integrals share them.
"""

from collections.abc import Callable
from functools import lru_cache

from flint import acb, arb, ctx, fmpq

from exactstats.errors import DomainError
from exactstats.proved.precision import power_of_two, working

Rest = Callable[[int, int, arb, arb], arb | None]
"""Given a place, a way (1 or -1), the term there and a size that is negligible, enclose the sum of
the terms beyond that place. None says that it is too soon to tell."""


class Rule:
    """A step at which the rule errs by about 2**-bits of M / exp(growth), for a = `reach`."""

    def __init__(self, reach: arb, growth: arb, bits: int) -> None:
        self.bits, self.reach = bits, reach
        longest = 2 * arb.pi() * reach / (growth + 0.7 * (bits + 1))
        mantissa, exponent = map(int, longest.mid().man_exp())
        cut = max(0, mantissa.bit_length() - 3)  # With few steps to choose from, more are shared.
        self.name = mantissa >> cut, exponent + cut
        self.step = arb(self.name)
        self.error = arb(0, 2 * growth.exp() / (2 * arb.pi() * reach / self.step).expm1())

    def nearest(self, t: arb) -> int:
        """The place of the node next to t."""
        mantissa, exponent = map(int, (t / self.step + 0.5).mid().man_exp())
        return mantissa << exponent if exponent >= 0 else mantissa >> -exponent

    def total(self, term: Callable[[int], arb], start: int, rest: Rest) -> arb:
        """Enclose the step times the sum over all places of terms that are not negative."""
        total, share = term(start), power_of_two(-self.bits - 1)
        for way in (-1, 1):
            place = start
            while True:
                place += way
                total += (last := term(place))
                if not total.is_finite():
                    return total
                small = total.mid() * share
                beyond = rest(place, way, last, small)
                if beyond is not None and beyond.is_finite() and beyond.rad() <= small:
                    total += beyond
                    break
        return total * self.step

    def relative(self, total: arb) -> arb:
        """Enclose the integral, where M is exp(growth) times that."""
        return total / (1 + self.error)

    def peaked(self, f: Callable[[arb], arb], centre: arb, slack: int = 1) -> arb:
        """Integrate such an f, if a log-concave function lies between it and `slack` times it."""
        start = self.nearest(centre)
        first = f(start * self.step)

        def rest(place: int, way: int, last: arb, small: arb) -> arb | None:
            if not last.mid() < small:
                return None
            # Beyond this place, the log-concave function lies under its chord from the start.
            most = last.upper() * slack
            return geometric_rest(most, (most / first) ** fmpq(1, abs(place - start)))

        if not first > 0:
            return arb.nan()
        return self.relative(
            self.total(lambda j: first if j == start else f(j * self.step), start, rest)
        )


def geometric_rest(term: arb, ratio: arb) -> arb | None:
    """Enclose the rest of a positive series whose terms fall at least by `ratio` each."""
    return arb(0).union(term * ratio / (1 - ratio)) if ratio < 1 else None


@lru_cache(maxsize=256)
def shift_rule(count: int, bits: int) -> Rule:
    """The rule in t, for the chance of an event in `count` standard normals, each moved by t.

    As |φ(x + iy)| = exp(y²/2) φ(x), the integrand grows off the line by at most exp(count y²/2).
    """
    with working(64):
        reach = (1.4 * (bits + 1) / arb(count)).sqrt().mid()
        return Rule(reach, count * reach * reach / 2, bits)


@lru_cache(maxsize=256)
def scale_rule(freedom: fmpq, bits: int) -> Rule:
    """The rule in u, for the chance of an event in `freedom` normals, each scaled by exp(u).

    The density c of the log of a chi variable on d degrees of freedom has |c(u + iy)| equal to
    cos(2y)**(-d/2) c(u + log(cos 2y)/2). That shift is the same for every d, so it leaves the
    integral of a product as it was, and the factors multiply.
    """
    with working(64):
        reach = ((2.8 * (bits + 1) / arb(freedom)).sqrt().atan() / 2).min(arb(0.75)).mid()
        return Rule(reach, -freedom * (-2 * reach.sin() ** 2).log1p() / 2, bits)


def path_integral(f: Callable[[acb, bool], acb], end: arb, bits: int, floor: arb) -> arb:
    """Integrate from 0 by Arb's own rule, to `bits` or to within `floor`, for a path with ends.

    f is told when its value must come with a proof that it is holomorphic on the ball.
    """
    errors: list[BaseException] = []

    def shielded(point: acb, analytic: bool) -> acb:
        """After an error, python-flint would go on halving a path on which nothing is finite."""
        try:
            return acb(0) if errors else f(point, analytic)
        except BaseException as error:
            errors.append(error)
            return acb(0)

    with working(ctx.prec):  # This heeds a deadline.
        value = acb.integral(
            shielded,
            0,
            end,
            rel_tol=power_of_two(-bits),
            abs_tol=floor,
            use_heap=True,
            eval_limit=10**6,
            depth_limit=10**6,
        )
    if errors:
        raise errors[0]
    if not value.imag.contains(0):
        raise DomainError("the density is not a real number throughout its support")
    return value.real
