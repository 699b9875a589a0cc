"""Formulas over a range of one unknown: their bounds, and whether they are continuous or monotone.

A monotone function is bounded by its proved values at the ends, so a range may be wide. Whatever
cannot be told throughout the range raises `Unordered`.
"""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cmp_to_key, partial, reduce
from itertools import product
from typing import Any

from flint import acb, arb, fmpq

from exactstats.catalog import Family
from exactstats.errors import DomainError, PrecisionError
from exactstats.formulas.compiler import Unordered as Unordered
from exactstats.proved.calculus.extension import (
    Extension,
    Named,
    Orders,
    is_analytic,
    standard_call,
)
from exactstats.proved.calculus.rules import Rule, ordered
from exactstats.proved.precision import afford, spend, working
from exactstats.proved.quantity import HALF, ONE, ZERO, Enclosure
from exactstats.proved.terms import nodes, offsets
from exactstats.proved.terms.arithmetic import TERMS
from exactstats.proved.terms.holomorphic import FUNCTIONS
from exactstats.proved.terms.nodes import Number, Term

End = fmpq | float

_BITS = 128
_COST = 100
_HUGE = fmpq(2) ** 4000
ORDER = cmp_to_key(nodes.compare)


@dataclass(frozen=True)
class Span:
    """Wherever it is defined in the range, a value is finite and lies between `low` and `high`.

    open: Whether it is known never to equal the one, and the other.
    trend: 1 if it strictly rises with the unknown, -1 if it falls, 0 if it is constant.
    continuous: Whether it is defined and continuous throughout.
    """

    low: End
    high: End
    open: tuple[bool, bool] = (False, False)
    trend: int | None = None
    continuous: bool = True

    @property
    def sign(self) -> int:
        """Its sign, or 0 if that is not known."""
        low, high = nodes.sign(self.low), nodes.sign(self.high)
        return (low > 0 or (not low and self.open[0])) - (high < 0 or (not high and self.open[1]))

    def within(self, low: End, high: End, strictly: bool = False) -> "Span":
        """Use the knowledge that it lies between two more bounds."""
        raised, lowered = nodes.compare(low, self.low) >= 0, nodes.compare(high, self.high) <= 0
        ends = low if raised else self.low, high if lowered else self.high
        opened = [
            (cut and strictly) or (was and not nodes.compare(new, old))
            for cut, was, new, old in zip(
                (raised, lowered), self.open, ends, (self.low, self.high), strict=True
            )
        ]
        return replace(self, low=ends[0], high=ends[1], open=(opened[0], opened[1]))


ANYWHERE = Span(-math.inf, math.inf)


def bounds(value: Number | Span) -> tuple[End, End]:
    span = as_span(value)
    return span.low, span.high


def as_span(value: Number | Span) -> Span:
    if isinstance(value, Span):
        return value
    if not isinstance(value, Term):
        return Span(value, value, trend=0)
    with working(_BITS):
        span = _of_enclosure(value.enclosure())
    if not span.sign and (side := value.known or nodes.rough_sign(value)):
        span = span.within(ZERO, math.inf, True) if side > 0 else span.within(-math.inf, ZERO, True)
    return replace(span, trend=0)


def _of_enclosure(enclosure: Enclosure) -> Span:
    if ends := offsets.rational_ends(enclosure, _BITS):
        return Span(*ends)
    total = enclosure.total()
    if abs(total) < arb(1 / _HUGE):
        return Span(-1 / _HUGE, 1 / _HUGE)
    return Span(_HUGE if total > _HUGE else -math.inf, -_HUGE if total < -_HUGE else math.inf)


def _sign(value: Any) -> int | None:
    """A sign that is the same throughout the range."""
    if isinstance(value, Span):
        return value.sign or None
    return nodes.sign(value)


def _hull(spans: Sequence[Span]) -> Span:
    low, high = min((x.low for x in spans), key=ORDER), max((x.high for x in spans), key=ORDER)
    opened = (
        all(x.open[0] or nodes.compare(x.low, low) for x in spans),
        all(x.open[1] or nodes.compare(x.high, high) for x in spans),
    )
    return Span(low, high, opened)


def _trend(parts: Sequence[tuple[int | None, int | None]]) -> int | None:
    """Join the ways in which a function goes in each operand, and each operand with the unknown."""
    ways = {None if None in pair else pair[0] * pair[1] for pair in parts if 0 not in pair}  # type: ignore[operator]
    return 0 if not ways else ways.pop() if len(ways) == 1 else None


def _are_continuous(*values: Any) -> bool:
    return all(value.continuous for value in values if isinstance(value, Span))


def monotone(
    function: Callable[..., Number], operands: Sequence[Any], ways: Sequence[int | None]
) -> Span:
    """Apply a continuous function that is monotone in each operand, the others being fixed.

    A way is 1 or -1 where it is known and strict, and 0 where the operand makes no difference.
    """
    found: dict[tuple[int, ...], Span] = {}
    spend(_COST)

    def at(corner: tuple[int, ...]) -> Span:
        if corner not in found:
            pairs = zip(operands, corner, strict=True)
            point = [(x.low, x.high)[end] if isinstance(x, Span) else x for x, end in pairs]
            try:
                found[corner] = as_span(function(*point))
            except (DomainError, PrecisionError):
                found[corner] = ANYWHERE
        return found[corner]

    moving = [(x, way) for x, way in zip(operands, ways, strict=True) if isinstance(x, Span)]
    ends, opened = [], []
    for top in (0, 1):
        choices = (
            [0] if not isinstance(x, Span) else [0, 1] if way is None else [top ^ (way < 0)]
            for x, way in zip(operands, ways, strict=True)
        )
        hull = _hull([at(corner) for corner in product(*choices)])
        ends.append(hull.high if top else hull.low)
        opened.append(hull.open[top] or any(x.open[top ^ (way < 0)] for x, way in moving if way))
    trend = _trend([(way, x.trend) for x, way in moving])
    return Span(ends[0], ends[1], (opened[0], opened[1]), trend, _are_continuous(*operands))


class Spans(Extension):
    def varies(self, value: Any) -> bool:
        return isinstance(value, Span)

    def show(self, value: Any) -> str:
        return "..".join(map(nodes.show, bounds(value)))

    def _unknown(self) -> Any:
        raise Unordered

    def compare(self, left: Any, right: Any) -> int:
        if not (self.varies(left) or self.varies(right)):
            return nodes.compare(left, right)
        side = self.infinity(left) - self.infinity(right) or self.subtract(left, right).sign
        return int(side or self._unknown())

    def either(self, first: Callable[[], Any], second: Callable[[], Any]) -> Any:
        try:
            branches = first(), second()
        except DomainError:  # The other branch may have a value.
            raise Unordered from None
        if any(map(self.infinity, branches)):
            raise Unordered
        return replace(_hull([as_span(branch) for branch in branches]), continuous=False)

    def add(self, terms: Sequence[Any]) -> Any:
        if not any(map(self.varies, terms)) or any(map(self.infinity, terms)):
            return nodes.add([term for term in terms if not self.varies(term)])
        return monotone(lambda *point: nodes.add(point), terms, [1] * len(terms))

    def multiply(self, factors: Sequence[Any]) -> Any:
        fixed = nodes.multiply([ONE, *(x for x in factors if not self.varies(x))])
        moving = [x for x in factors if self.varies(x)]
        if isinstance(fixed, float) or not moving:
            return nodes.multiply([fixed, *(fmpq(self.compare(x, ZERO)) for x in moving)])
        if not nodes.sign(fixed):
            return ZERO

        def times(left: Any, right: Any) -> Any:
            ways = _sign(right), _sign(left)
            return monotone(lambda *point: nodes.multiply(point), (left, right), ways)

        return reduce(times, moving, fixed)

    def power(self, base: Any, exponent: Any) -> Any:
        if not (self.varies(base) or self.varies(exponent)):
            return nodes.power(base, exponent)
        if self.infinity(base) or self.infinity(exponent):
            raise Unordered
        if isinstance(exponent, fmpq) and exponent.q == 1:
            if not exponent:
                return ONE
            odd = exponent.p % 2
            if exponent > 0 and (odd or not base.sign):
                return monotone(nodes.power, (base if odd else self._abs(base), exponent), (1, 0))
            if base.sign < 0:
                size = self.power(self.negative(base), exponent)
                return self.negative(size) if odd else size
        if not self.varies(exponent) and nodes.sign(exponent) > 0 <= nodes.sign(base.low):
            return monotone(nodes.power, (base, exponent), (1, 0))
        if self.compare(base, ZERO) <= 0:
            raise Unordered
        ways = _sign(exponent), _sign(self.subtract(base, ONE)) if self.varies(exponent) else 0
        return monotone(nodes.power, (base, exponent), ways).within(ZERO, math.inf, strictly=True)

    def _abs(self, x: Span) -> Any:
        if x.sign:
            return x if x.sign > 0 else self.negative(x)
        high = max(-x.low, x.high, key=ORDER)
        return Span(ZERO, high, continuous=x.continuous)

    def _word(self, name: str) -> Callable[..., Any]:
        word = super()._word(name)

        def continuous(*operands: Any) -> Any:
            """These choose between branches, but do not jump."""
            if not any(map(self.varies, operands)) or any(map(self.infinity, operands)):
                return word(*operands)
            if name == "abs":
                return self._abs(*operands)
            if _sign(self.subtract(*operands)) is not None:
                return word(*operands)
            pick = min if name == "min" else max
            return monotone(lambda *point: pick(point, key=ORDER), operands, (None, None))

        return continuous if name in ("abs", "min", "max") else word

    def floor(self, value: Any) -> Any:
        low, high = (end if isinstance(end, float) else nodes.floor(end) for end in bounds(value))
        if value.open[1] and isinstance(high, fmpq) and high == value.high:
            high -= 1
        return Span(low, high, continuous=False) if nodes.compare(low, high) else low

    def stepped(self, what: str, value: Callable[[], Any]) -> Any:
        found = value()
        if self.infinity(found):
            raise Unordered
        return replace(as_span(found), trend=None, continuous=False)

    def is_regular(self, rule: Rule, operands: Sequence[Any]) -> bool:
        return rule.regular is None or bool(rule.at(rule.regular, self, operands))

    def applied(self, rule: Rule, orders: Orders, operands: Sequence[Any]) -> Any:
        anywhere = replace(ANYWHERE, continuous=_are_continuous(*operands))
        if rule.family is not None:
            return self._unknown() if any(orders) else self._integral(rule.family, operands)
        if any(orders):
            return anywhere
        if not (rule.trends and self._holds(rule, rule.monotone, operands)):
            found = _on_balls(rule, operands)
            return replace(found, continuous=anywhere.continuous)
        ways = [_sign(rule.at(text, self, operands)) for text in rule.trends]
        for name, text, way, x in zip(rule.arguments, rule.trends, ways, operands, strict=True):
            if way is None and self.varies(x) and name in re.findall(r"\w+", text):
                return anywhere  # It may turn within the span.
        found = monotone(lambda *point: rule.at(rule.value, TERMS, point), operands, ways)
        if rule.complement:
            return found.within(ZERO, ONE, strictly=True)
        return found.within(ZERO, math.inf, strictly=True) if rule.name == "exp" else found

    def _holds(self, rule: Rule, condition: str | None, operands: Sequence[Any]) -> bool:
        try:
            return condition is None or bool(rule.at(condition, self, operands))
        except Unordered:
            return False

    def _anywhere_in(self, family: Family, parameters: Named) -> Span:
        """A point that stays put, inside the support. The support must stay put too."""
        low, high = self.support(family, parameters)
        if self.varies(low) or self.varies(high):
            raise Unordered
        if isinstance(low, Term) or isinstance(high, Term):
            return Span(bounds(low)[0], bounds(high)[1], trend=0)
        return Span(low, high, (True, True), 0)

    def _integral(self, family: Family, operands: Sequence[Any]) -> Span:
        """By Scheffé's lemma, a tail is continuous in the parameters if the density is."""
        names = (parameter.name for parameter in family.parameters)
        parameters = dict(zip(names, operands[1:], strict=True))
        density = self.formula(
            family, "pdf", {**parameters, "x": self._anywhere_in(family, parameters)}
        )
        return Span(ZERO, ONE, continuous=_are_continuous(density, *operands))

    def _rises(self, family: Family, point: Any, parameters: Named) -> bool:
        """Whether the cdf strictly rises throughout a span."""
        try:
            # A kernel's density is above 0 all through the inside of its support.
            if (family.kernel and not family.formulas) or is_analytic(family):
                return self.beyond_support(family, False, point, parameters) is None
            return self.compare(self.density(family, point, parameters), ZERO) > 0
        except Unordered:
            return False

    def tail(self, family: Family, upper: bool, point: Any, parameters: Named) -> Any:
        method, discrete = "sf" if upper else "cdf", family.kind == "discrete"
        if not any(map(self.varies, parameters.values())):
            if not self.varies(point):
                return standard_call(TERMS, family, method, point, parameters)
            way = (
                (-1 if upper else 1)
                if not discrete and self._rises(family, point, parameters)
                else None
            )
            found = monotone(
                lambda x: standard_call(TERMS, family, method, x, parameters), [point], [way]
            )
            return found.within(ZERO, ONE, strictly=bool(way))
        if not (discrete and self.varies(point)):
            found = self.stated_tail(family, upper, point, parameters)
            return found.within(ZERO, ONE) if self.varies(found) else found
        if any(isinstance(end, float) for end in bounds(point)):
            raise Unordered
        low, high = (partial(self.tail, family, upper, k, parameters) for k in bounds(point))
        return self.either(low, high)

    def stated_tail(self, family: Family, upper: bool, point: Any, parameters: Named) -> Any:
        if tails := ordered(family):
            operands = [point, *parameters.values()]
            return self.partial(tails[upper], (0,) * len(operands), operands)
        return super().stated_tail(family, upper, point, parameters)

    def _summed_tail(self, family: Family, upper: bool, k: Any, parameters: Named) -> Any:
        if any(p.domain.integer and self.varies(parameters[p.name]) for p in family.parameters):
            raise Unordered
        return super()._summed_tail(family, upper, k, parameters)

    def quantile(self, family: Family, upper: bool, level: Any, parameters: Named) -> Any:
        method, discrete = "isf" if upper else "ppf", family.kind == "discrete"
        way = -1 if upper else 1
        if not any(map(self.varies, parameters.values())):
            found = monotone(
                lambda q: standard_call(TERMS, family, method, q, parameters),
                [level],
                [None if discrete else way],
            )
            if discrete:
                steps = nodes.compare(found.low, found.high)
                return replace(found, continuous=False) if steps else found.low
            unbroken = is_analytic(family) or self._rises(family, found, parameters)
            return replace(found, continuous=found.continuous and unbroken)
        try:
            found = self._enclosed_quantile(family, upper, level, parameters)
        except (Unordered, DomainError, PrecisionError):
            if discrete:
                raise Unordered from None
            found = self._anywhere_in(family, parameters)
        if discrete:
            return replace(found, continuous=False) if found.low != found.high else found.low
        # It moves so as to make up for the change in the tail at a fixed point.
        fixed = replace(found, trend=0)
        tail = as_span(self.stated_tail(family, upper, fixed, parameters))
        rises = self._rises(family, fixed, parameters)
        trend = _trend([(way, as_span(level).trend), (-way, tail.trend)])
        return replace(found, trend=trend, continuous=rises and _are_continuous(tail, level))

    def _enclosed_quantile(
        self, family: Family, upper: bool, level: Any, parameters: Named
    ) -> Span:
        """Guess from two corners, and widen until the tails on either side are past the level."""
        method, discrete = "isf" if upper else "ppf", family.kind == "discrete"

        def corner(end: int) -> Span:
            q, *values = (
                bounds(x)[end] if self.varies(x) else x for x in (level, *parameters.values())
            )
            named = dict(zip(parameters, values, strict=True))
            return as_span(standard_call(TERMS, family, method, q, named))

        low, high = bounds(_hull([corner(0), corner(1)]))
        if isinstance(low, float) or isinstance(high, float):
            raise Unordered
        first, last = (as_span(end) for end in self.support(family, parameters))

        # The bounds of a tail are loose in proportion to the widths of its parameters.
        widths = (bounds(x) for x in parameters.values() if self.varies(x) and x.sign)
        finite = [(a, b) for a, b in widths if isinstance(a, fmpq) and isinstance(b, fmpq)]
        slack = max(((b - a) / max(abs(a), abs(b)) for a, b in finite), default=ZERO)

        def past(start: fmpq, side: int, limit: End) -> End:
            reach = max((high - low) / 8, ONE if discrete else (abs(start) or ONE) / 2**40)
            for _ in range(10):
                point = start + side * reach
                point = nodes.floor(point + HALF) if discrete else point
                if nodes.compare(point, limit) == side:
                    break
                gap = self.subtract(self.stated_tail(family, upper, point, parameters), level)
                if _sign(gap) == (-side if upper else side):
                    return point + (discrete and side < 0)
                reach = 2 * reach if discrete else max(2 * reach, abs(start) * slack * 3 / 5)
            return limit

        ends = past(low, -1, first.low), past(high, 1, last.high)
        return Span(*ends, (not discrete, not discrete))


def _on_balls(rule: Rule, operands: Sequence[Any]) -> Span:
    """Bound a word that is not known to be monotone."""
    ends = [bounds(operand) for operand in operands]
    if rule.name in FUNCTIONS and not any(isinstance(end, float) for pair in ends for end in pair):
        with working(_BITS):
            afford(2 * _BITS)
            balls = [acb(arb(low).union(arb(high))) for low, high in ends]
            return _of_enclosure(Enclosure(FUNCTIONS[rule.name].function(*balls).real))
    return Span(-ONE, ONE) if rule.name in ("sin", "cos") else ANYWHERE


SPANS = Spans(TERMS)
