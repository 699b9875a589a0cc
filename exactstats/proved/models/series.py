"""Taylor series of a formula over a piece x = centre + radius*t, for -1 <= t <= 1, on balls.

Whatever cannot be shown to be smooth throughout the piece raises `Unordered`. What no narrower
piece would help raises `NotImplementedError`.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache, partial, reduce
from typing import Any

from flint import arb, arb_series, ctx, fmpq

from exactstats.catalog import FAMILIES, Family
from exactstats.formulas.compiler import Unordered
from exactstats.proved.cache import cached_property
from exactstats.proved.calculus.extension import Named, Orders, standard_call
from exactstats.proved.calculus.rules import Rule
from exactstats.proved.calculus.spans import SPANS, Span, as_span
from exactstats.proved.models.scope import Vetting
from exactstats.proved.precision import magnitude, spend
from exactstats.proved.quantity import HALF, ONE, ZERO
from exactstats.proved.terms import nodes
from exactstats.proved.terms.arithmetic import TERMS

UNIT = arb(0, 1)


@contextmanager
def length(terms: int) -> Iterator[None]:
    """Keep so many terms of a series. The setting is FLINT's, so this belongs inside `working`."""
    outer = ctx.cap
    try:
        ctx.cap = terms
        yield
    finally:
        ctx.cap = outer


class Curve:
    """A function of t. `at` encloses its series about 0, and `over` that about every point."""

    def __init__(self, at: arb_series, over: arb_series) -> None:
        spend(5 + ctx.cap * ctx.prec / 400)
        self.at, self.over = at, over

    @cached_property
    def range(self) -> arb:
        """A ball that holds all its values, and the whole of the ball at the centre."""
        whole, centre = self.over[0], self.at[0]
        # By the mean value theorem, which sees through terms that cancel.
        if self.over.prec > 1 and (near := centre + self.over[1] * UNIT).rad() < whole.rad():
            return near
        if not (whole.is_finite() and centre.is_finite()):
            raise Unordered
        return whole if whole.contains(centre) else whole.union(centre)

    @cached_property
    def known(self) -> dict[Any, "Curve"]:
        """The functions of it that have been worked out."""
        return {}

    def through(self, function: Callable[[arb_series], arb_series]) -> "Curve":
        return Curve(function(self.at), function(_starting(self.over, self.range)))


class Exponential(Curve):
    """It is kept as its logarithm, in which the large factors of a density cancel."""

    def __init__(self, logarithm: Curve) -> None:
        self.logarithm = logarithm

    def __getattr__(self, name: str) -> Any:
        with length(self.logarithm.at.prec):
            curve = self.logarithm.through(arb_series.exp)
        self.at, self.over = curve.at, curve.over
        return getattr(curve, name)


def line(centre: arb, radius: arb) -> Curve:
    return Curve(arb_series([centre, radius]), arb_series([centre + radius * UNIT, radius]))


def _starting(series: arb_series, first: arb | int) -> arb_series:
    """A copy with another constant term."""
    copy = arb_series(series)
    copy[0] = first
    return copy


def _composed(outer: arb_series, inner: arb_series) -> arb_series:
    """`outer` is a series about the constant term of `inner`. FLINT's call refuses a constant."""
    change = _starting(inner, 0)
    return outer(change) if len(change) else change + outer[0]


def _rational(point: arb) -> fmpq:
    if not point.is_finite() or abs(magnitude(point)) > 20_000:
        raise Unordered
    return point.fmpq()


def _ends(ball: arb) -> tuple[fmpq, fmpq]:
    return _rational(ball.lower()), _rational(ball.upper())


def _middle(x: Any) -> Any:
    return _rational(x.at[0].mid()) if isinstance(x, Curve) else x


def _plain(x: Any) -> Any:
    """Forget a logarithm, so that what is found from a ball holds at every point of it."""
    return Curve(x.at, x.over) if isinstance(x, Exponential) else x


def _ball(value: Any) -> arb:
    if isinstance(value, float):
        raise Unordered
    return nodes.ball(value)


def _log_gamma(x: Curve, order: int = 0) -> Curve:
    """It or its derivative, for x > 0. Arb's series is poor on a wide ball."""
    spend(200)
    with length(ctx.cap + 1):
        at, log = arb_series([x.at[0], 1]).lgamma(), arb_series([x.range, 1]).log()
        # The digamma function lies between log x and log x - 1/x, and likewise its derivatives:
        # they are sums of powers of x + n, which lie between their integral and that plus a term.
        over = log.integral() - log * arb(0.5, 0.5)
        over[0] = at[0] + over[1] * (x.range - x.at[0])
        if order:
            at, over = at.derivative(), over.derivative()
    return Curve(_composed(at, x.at), _composed(over, x.over))


@lru_cache(maxsize=2048)
def _kept(operation: Callable[..., Any], *operands: Any) -> Any:
    """The constants of a formula are the same on every piece, and a term keeps its ball."""
    return operation(*operands)


def _constant(operation: Callable[..., Any], operands: Sequence[Any]) -> Any:
    plain = all(isinstance(x, fmpq) for x in operands)
    return operation(operands) if plain else _kept(operation, tuple(operands))


class Curves(Vetting):
    def varies(self, value: Any) -> bool:
        return isinstance(value, Curve)

    def _unknown(self) -> Any:
        raise Unordered

    def stepped(self, what: str, value: Callable[[], Any]) -> Any:
        raise NotImplementedError

    def compare(self, left: Any, right: Any) -> int:
        if not (self.varies(left) or self.varies(right)):
            return nodes.compare(left, right)
        if side := self.infinity(left) - self.infinity(right):
            return side
        if isinstance(left, Exponential) and isinstance(right, fmpq) and right <= 0:
            return 1
        first, second = (x.range if self.varies(x) else _ball(x) for x in (left, right))
        return 1 if first > second else -1 if first < second else int(self._unknown())

    def floor(self, value: Any) -> Any:
        whole = value.range.floor().unique_fmpz() if abs(value.range) < 2**64 else None
        return self._unknown() if whole is None else fmpq(whole)

    def add(self, terms: Sequence[Any]) -> Any:
        moving = [x for x in terms if self.varies(x)]
        fixed = _constant(nodes.add, [x for x in terms if not self.varies(x)] or [ZERO])
        if not moving or isinstance(fixed, float):
            return fixed
        if len(moving) == 1 and fixed == ZERO:
            return moving[0]
        start: Any = _ball(fixed)
        return Curve(sum((x.at for x in moving), start), sum((x.over for x in moving), start))

    def multiply(self, factors: Sequence[Any]) -> Any:
        moving = [x for x in factors if self.varies(x)]
        fixed = _constant(nodes.multiply, [x for x in factors if not self.varies(x)] or [ONE])
        if not moving or fixed == ZERO:
            return fixed
        if len(moving) == 1 and fixed == ONE:
            return moving[0]
        scale: Any = _ball(fixed)
        if logarithms := [x.logarithm for x in moving if isinstance(x, Exponential)]:
            moving = [x for x in moving if not isinstance(x, Exponential)]
            if not moving and scale > 0:
                return Exponential(self.add([*logarithms, _kept(nodes.log, fixed)]))
            moving.append(Exponential(self.add(logarithms)))
        at, over = [x.at for x in moving], [x.over for x in moving]
        return Curve(reduce(operator.mul, at, scale), reduce(operator.mul, over, scale))

    def power(self, base: Any, exponent: Any) -> Any:
        if not (self.varies(base) or self.varies(exponent)):
            return _kept(nodes.power, base, exponent)
        if isinstance(exponent, fmpq) and exponent.q == 1:
            if exponent in (0, 1, 2):
                return self.multiply([base] * int(exponent))
            if not isinstance(base, Exponential):
                if 0 < exponent <= 64 and base.range.contains(0):
                    return self.multiply([base] * int(exponent))
                if self.compare(base, ZERO) < 0:
                    size = self.power(self.negative(base), exponent)
                    return self.negative(size) if exponent.p % 2 else size
                if exponent == -1:
                    return base.through(arb_series.inv)
        if self.compare(base, ZERO) <= 0:
            raise Unordered
        return self.word("exp")(self.multiply([exponent, self.word("log")(base)]))

    def _word(self, name: str) -> Callable[..., Any]:
        word, plain = super()._word(name), TERMS.word(name)
        return lambda *xs: word(*xs) if any(map(self.varies, xs)) else _kept(plain, *xs)

    def is_regular(self, rule: Rule, operands: Sequence[Any]) -> bool:
        return rule.regular is None or bool(rule.at(rule.regular, self, operands))

    def applied(self, rule: Rule, orders: Orders, operands: Sequence[Any]) -> Any:
        if any(orders):
            raise NotImplementedError
        x, name = next(filter(self.varies, operands)), rule.name
        if name == "exp":
            return Exponential(x)
        if name == "log" and isinstance(x, Exponential):
            return x.logarithm
        if name in ("log", "sin", "cos"):
            return x.through(getattr(arb_series, name))
        if name == "gammaln":
            return _log_gamma(x)
        if name == "digamma":
            reflected = "digamma(1 - z) - pi*cos(pi*z)/sin(pi*z)"
            return _log_gamma(x, 1) if x.range > 0 else rule.at(reflected, self, operands)
        if name == "gamma" and x.range > 0:
            return Exponential(_log_gamma(x))
        if name == "erfcinv":  # This is far quicker than by its rule.
            normal = self.quantile(FAMILIES["norm"], True, self.multiply([HALF, x]), {})
            return self.multiply([self.power(HALF, HALF), normal])
        key = (rule, ctx.cap, *(None if operand is x else operand for operand in operands))
        if key not in x.known:
            x.known[key] = self._by_rule(rule, [*map(_plain, operands)])
        return x.known[key]

    def _by_rule(self, rule: Rule, operands: Sequence[Any]) -> Any:
        """A derivative may name the function again. Each time round it needs one term fewer."""

        def slope(place: int) -> Any:
            if (text := rule.partials.get(rule.arguments[place])) is None:
                raise NotImplementedError
            return rule.at(text, self, operands)

        if ctx.cap == 1:
            spans = [Span(*_ends(x.range)) if self.varies(x) else x for x in operands]
            span = as_span(rule.at(rule.value, SPANS, spans))
            whole = arb_series([_ball(span.low).union(_ball(span.high))])
            return Curve(whole, whole)
        value = partial(_kept, _value, rule)
        if not rule.logarithmic:
            return self._integral(value, slope, operands)
        size = self._integral(lambda *point: nodes.log_size(value(*point)), slope, operands)
        sign = nodes.sign(value(*map(_middle, operands)))
        return self.multiply([fmpq(sign), Exponential(size)])

    def _integral(
        self, value: Callable[..., Any], slope: Callable[[int], Any], operands: Sequence[Any]
    ) -> Curve:
        """A function of the operands, from its value at rationals and its partial derivatives."""
        at, over, slip = arb_series([]), arb_series([]), arb(0)
        for place, x in enumerate(operands):
            if self.varies(x):
                with length(ctx.cap - 1):
                    rate = slope(place)
                    rate = rate if self.varies(rate) else line(_ball(rate), arb(0))
                    at += rate.at * x.at.derivative()
                    over += _starting(rate.over, rate.range) * x.over.derivative()
                # The value is taken at the middle of a ball, not at the true centre.
                slip += rate.at[0] * arb(0, x.at[0].rad())
        spend(50)
        centre = _ball(value(*map(_middle, operands))) + slip
        # By the mean value theorem.
        return Curve(at.integral() + centre, over.integral() + (centre + over[0] * UNIT))

    def tail(self, family: Family, upper: bool, point: Any, parameters: Named) -> Any:
        # A user's tail that is only assumed to be the integral of the density is taken as stated.
        if family.assumed or any(map(self.varies, parameters.values())):
            return self.stated_tail(family, upper, point, parameters)

        point = _plain(point)

        def value(x: Any) -> Any:
            return standard_call(TERMS, family, "sf" if upper else "cdf", x, parameters)

        def slope(place: int) -> Any:
            density = self.density(family, point, parameters)
            return self.negative(density) if upper else density

        if not self.varies(point):
            return value(point)
        known = self.beyond_support(family, upper, point, parameters)
        return self._integral(value, slope, [point]) if known is None else known

    def quantile(self, family: Family, upper: bool, level: Any, parameters: Named) -> Any:
        """Revert the series of the tail, taken over all that lies between the end quantiles."""
        if (
            family.kind == "discrete"
            or family.assumed
            or any(map(self.varies, parameters.values()))
        ):
            raise NotImplementedError

        def between(levels: arb) -> arb:
            spend(300)
            method = "isf" if upper else "ppf"
            found = (standard_call(TERMS, family, method, q, parameters) for q in {*_ends(levels)})
            return reduce(arb.union, map(_ball, found))

        centre, whole = between(level.at[0]), between(level.range)
        radius = (whole - centre).abs_upper()
        density = self.density(family, line(centre, radius), parameters)
        density = density if self.varies(density) else line(_ball(density), arb(0))
        if not density.range * radius > 0:
            raise Unordered

        def inverse(slope: arb_series, levels: arb_series) -> arb_series:
            tail = (slope * (-radius if upper else radius)).integral()
            return _composed(tail.reversion(), levels) * radius

        over = inverse(_starting(density.over, density.range), level.over)
        return Curve(inverse(density.at, level.at) + centre, over + whole)


def _value(rule: Rule, *operands: Any) -> Any:
    return rule.at(rule.value, TERMS, operands)


CURVES = Curves(TERMS)
