"""Integrate a density with a proved error.

Arb's integrator bounds the error on a finite path. Distances are taken in logarithms, so that a
long tail or a singular end is a short path, and what lies beyond is bounded by its order of growth.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any, TypeVar

from flint import acb, arb, ctx, fmpq
from sympy import preorder_traversal

from exactstats.errors import DomainError, PrecisionError
from exactstats.formulas.compiler import Arithmetic, Compiled, Unordered, compiled
from exactstats.proved.cache import cached_property
from exactstats.proved.default_law import shapes
from exactstats.proved.default_law.base import DefaultLaw
from exactstats.proved.default_law.orders import ORDERS, UP_TO_ONE, Order, Unbounded
from exactstats.proved.default_law.regions import ANALYTIC, NOWHERE, ON_THE_LINE
from exactstats.proved.kernels.quadrature import path_integral
from exactstats.proved.precision import multiplication_cost, power_of_two, raised, spend, working
from exactstats.proved.quantity import ONE, ZERO, Enclosure
from exactstats.proved.terms import nodes
from exactstats.proved.terms.nodes import Applied, Finite, Number

V = TypeVar("V")

MAX_BITS = 3600
_NOTHING = arb(0)
_LONGEST_STRIDE = 2**14
_NEGLIGIBLE = -(2**62)  # No precision would find the digits of a tail below 2 to this power.


@lru_cache(maxsize=512)
def _compiled(integrand: Any, arithmetic: Arithmetic[V]) -> Compiled[V]:
    return compiled(integrand, arithmetic)


class Ray:
    """A law's density at the distance w from `origin` in one `direction`, for 0 < w < `length`.

    The origin is "low", "high", "0" or a number.
    """

    def __init__(
        self, law: DefaultLaw, origin: str | Finite, direction: int, length: Number
    ) -> None:
        self.law, self.direction, self.length = law, direction, length
        named = {"low": law.low, "high": law.high, "0": ZERO}
        self.origin = nodes.finite(named[origin]) if isinstance(origin, str) else origin
        self._name = origin if isinstance(origin, str) else shapes.ORIGIN
        self._whole = 0, _NOTHING

    @cached_property
    def _integrand(self) -> shapes.Integrand:
        found = shapes.integrand(self.law.family, self._name, self.direction)
        if found is None:
            raise PrecisionError("the density is not in a form that can be integrated")
        return found

    @cached_property
    def _constants(self) -> dict[str, Finite | None]:
        values = {**self.law.parameters, shapes.ORIGIN: self.origin}

        def constant(formula: Compiled[Number]) -> Finite | None:
            try:
                return nodes.finite(formula(values))
            except DomainError:  # It may be in a branch that these parameters do not take.
                return None

        return {name: constant(formula) for name, formula in self._integrand.constants.items()}

    def point(self, distance: Finite) -> Finite:
        return nodes.finite_sum(
            [self.origin, nodes.finite_product([fmpq(self.direction), distance])]
        )

    def on_balls(self) -> Callable[[acb, bool], acb]:
        """The density as Arb's integrator takes it, at the working precision."""
        expression = self._integrand.expression
        forms = _compiled(expression, ON_THE_LINE), _compiled(expression, ANALYTIC)
        cost = sum(1 for _ in preorder_traversal(expression)) * (2 + 4 * multiplication_cost())
        values = {
            name: NOWHERE if value is None else acb(nodes.ball(value))
            for name, value in self._constants.items()
        }

        def density(w: acb, analytic: bool) -> acb:
            spend(cost)
            values[shapes.DISTANCE] = w
            value: acb = forms[analytic](values)
            return value

        return density

    def order(self, w: arb, outwards: bool) -> Order | None:
        """Bound the density at every distance beyond w, or at every one short of it."""
        unknown = Order(arb.nan())
        values = {n: unknown if v is None else Order.of(v) for n, v in self._constants.items()}
        values[shapes.DISTANCE] = Order(w, ONE if outwards else -ONE)
        try:
            found = _compiled(self._integrand.expression, ORDERS)(values)
        except (Unbounded, Unordered, DomainError):
            return None
        return found if found.ball.is_finite() else None

    def _orders_near_origin(self) -> Iterator[Order]:
        for bits in (8, 64, 512, 4096):
            with working(nodes.FIRST_BITS):
                found = self.order(power_of_two(-bits), outwards=False)
            if found is not None:
                yield found

    def has_mass_near_origin(self) -> bool:
        """Whether every interval that starts at the origin is shown to hold some mass."""
        with working(nodes.FIRST_BITS):
            if any(order.flat().ball > 0 for order in self._orders_near_origin()):
                return True
            # The zeros of a holomorphic function are isolated, unless it is 0 throughout.
            density, w = self.on_balls(), power_of_two(-20)
            disc = acb(arb(0, 2 * w), arb(0, 2 * w))
            return density(disc, True).is_finite() and bool(density(acb(w), False).real > 0)

    def limit_at_origin(self) -> Number | None:
        for order in self._orders_near_origin():
            if order.settles:
                return order.limit
            if nodes.sign(order.power) > 0 and order.ball > 0:
                return math.inf
        if (stated := self._integrand.limit(self.law.parameters)) is not None:
            return stated

        def level() -> Enclosure:
            order = self.order(power_of_two(-4 * ctx.prec), outwards=False)
            hull = None if order is None else order.hull()
            return Enclosure(arb.nan() if hull is None else hull)

        with working(nodes.FIRST_BITS):
            narrow = level().ball.rel_accuracy_bits() > nodes.FIRST_BITS // 2
        return Applied(self, level, ()) if narrow else None

    def rest(self, w: arb, outwards: bool, claimed: bool = True) -> arb | None:
        """Enclose the integral from w to infinity, or from 0 to w. It is `claimed` to be finite."""
        order = self.order(w, outwards)
        if order is None:
            return None
        order = order.flat()
        if order.ball.is_zero():
            return order.ball
        # With the distance at w s or w / s, this is the integral of w s**power or w s**(power - 2).
        fall = nodes.subtract(-ONE if outwards else ONE, order.power)
        if claimed and nodes.sign(fall) <= 0 and order.ball > 0:
            raise self.law.false_claim(f"its mass is infinite {self._place(outwards)}")
        return None if order.more or nodes.sign(fall) <= 0 else w * order.ball / nodes.ball(fall)

    def _place(self, outwards: bool) -> str:
        towards = "towards inf" if self.direction > 0 else "towards -inf"
        return towards if outwards else f"near {nodes.show(self.origin)}"

    def mass(self, near: Finite, far: Number) -> arb:
        """Enclose the integral between two distances."""
        if ctx.prec > MAX_BITS:
            raise PrecisionError("an integral is past the limit of about 1,000 digits")
        from_origin = isinstance(near, fmpq) and not near
        whole = from_origin and far is self.length
        if whole and self._whole[0] >= ctx.prec:
            return self._whole[1]
        with raised(16):
            density, total = self.on_balls(), arb(0)
            end = None if isinstance(far, float) else nodes.ball(far)
            start = nodes.ball(near)
            if from_origin:
                start = arb(1) if end is None or end > 1 else end
                regular = density(acb(0), True).is_finite()
                total = _integral(density, start, total) if regular else self._march(start, -1)
            if start is not end:
                total = self._march(start, 1, end, total)
        if whole:
            self._whole = ctx.prec, total
        return total

    def _march(self, start: arb, way: int, end: arb | None = None, total: arb = _NOTHING) -> arb:
        """Add the integral outwards or inwards, in lengthening strides, until the rest is known."""
        density, outwards = self.on_balls(), way > 0
        probes = (start * arb(way * 4**power).exp() for power in range(8))
        if end is None and all(self.rest(w, outwards) is None for w in probes):
            what = "tail" if outwards else "singularity"
            raise PrecisionError(f"the density's {what} {self._place(outwards)} cannot be bounded")
        stride = 1
        while True:
            rest = self.rest(start, outwards, claimed=end is None)
            if rest is not None:
                rest = rest if end is None else rest * UP_TO_ONE  # Only part of it is wanted.
                enough = total.rad().max(abs(total + rest).mid() * power_of_two(16 - ctx.prec))
                if rest.rad() <= enough or abs(rest) < power_of_two(_NEGLIGIBLE):
                    return total + rest
            if end is not None and not (span := (end / start).log()) > 2 * stride:
                return total + _in_logs(density, start, span, total)
            if end is None and stride > _LONGEST_STRIDE:
                return arb.nan() if rest is None else total + rest
            total += way * _in_logs(density, start, arb(way * stride), total)
            start, stride = start * arb(way * stride).exp(), 2 * stride


def _in_logs(density: Callable[[acb, bool], acb], start: arb, span: arb, beside: arb) -> arb:
    """Integrate from `start` to start * exp(span)."""

    def weighted(u: acb, analytic: bool) -> acb:
        w = u.exp() * start
        return density(w, analytic) * w

    return _integral(weighted, span, beside)


def _integral(function: Callable[[acb, bool], acb], end: arb, beside: arb) -> arb:
    """Integrate from 0, well enough for the sum with `beside`."""
    if not end.is_finite():
        return end
    tolerance = power_of_two(12 - ctx.prec)
    floor = beside.abs_lower() * tolerance if beside.is_finite() else arb(0)
    # Arb wants an error strictly below this, even where the density is exactly 0.
    return path_integral(function, end, ctx.prec - 12, floor.max(power_of_two(2 * _NEGLIGIBLE)))


def mass_between(rays: Sequence[Ray], low: Number, high: Number) -> arb:
    """Enclose the integral over low..high, which the rays cover between them."""
    total = arb(0)
    for ray in rays:
        ends = [
            nodes.multiply(
                [fmpq(ray.direction), nodes.add([end, nodes.multiply([-ONE, ray.origin])])]
            )
            for end in (low, high)[:: ray.direction]
        ]
        near = ends[0] if nodes.sign(ends[0]) > 0 else ZERO
        far = ends[1] if nodes.compare(ends[1], ray.length) < 0 else ray.length
        if nodes.compare(near, far) < 0:
            total += ray.mass(nodes.finite(near), far)
    return total
