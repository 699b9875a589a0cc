"""A formula's value, gradient and Hessian in several unknowns, enclosed over a box of balls.

The answer is given only if the formula is analytic throughout the box. Rationals stay exact, so a
choice that depends on data alone is decided even at a tie.

>>> from exactstats.formulas.compiler import compiled
>>> from exactstats.formulas.parser import parse
>>> cube = compiled(parse("b**3").expression, EXPANSIONS)
>>> found = expanded(cube, dict(zip("b", unknowns([arb(2)]))))
>>> [float(x) for x in (found.value, found.gradient[0], found.hessian[0, 0])]
[8.0, 12.0, 12.0]
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from typing import Any, NamedTuple, TypeVar

from flint import acb, arb, fmpq

from exactstats.catalog import Function
from exactstats.errors import DomainError, PrecisionError
from exactstats.formulas.compiler import Arithmetic, Compiled, Unordered
from exactstats.formulas.vocabulary import WORDS
from exactstats.proved.calculus.rules import RULES
from exactstats.proved.quantity import ONE, ZERO
from exactstats.proved.terms.holomorphic import FUNCTIONS

_Key = TypeVar("_Key")
_LONGEST_EXACT_POWER = 64


class Expansion(NamedTuple):
    """Entries that are absent are 0. The Hessian has those with i <= j, or is None if unwanted."""

    value: Any
    gradient: dict[int, Any]
    hessian: dict[tuple[int, int], Any] | None


class NotAnalytic(Exception):
    """Somewhere in the box the formula may have no value, or a corner or a jump."""


def unknowns(box: Sequence[arb]) -> list[Expansion]:
    return [Expansion(ball, {j: ONE}, {}) for j, ball in enumerate(box)]


def expanded(formula: Compiled[Any], values: Mapping[str, Any]) -> Expansion:
    """Evaluate what was compiled in `EXPANSIONS`. The value is a ball."""
    try:
        found = formula(values)
    except (Unordered, DomainError):
        raise NotAnalytic from None
    value, gradient, hessian = found if isinstance(found, Expansion) else (found, {}, {})
    return Expansion(arb(value), gradient, hessian)


def _value(x: Any) -> Any:
    return x.value if isinstance(x, Expansion) else x


def _finite(ball: arb) -> arb:
    """A bounded function, or a factor 0, could hide that an operand has no value."""
    if not ball.is_finite():
        raise NotAnalytic
    return ball


def _scaled(entries: Mapping[_Key, Any], factor: Any) -> dict[_Key, Any]:
    return {key: entry * factor for key, entry in entries.items()}


def _merged(first: Mapping[_Key, Any], second: Mapping[_Key, Any]) -> dict[_Key, Any]:
    merged = dict(first)
    for key, entry in second.items():
        merged[key] = merged[key] + entry if key in merged else entry
    return merged


def _outer(left: Mapping[int, Any], right: Mapping[int, Any]) -> dict[tuple[int, int], Any]:
    return {(i, j): a * b for i, a in left.items() for j, b in right.items() if i <= j}


def _plus(a: Any, b: Any) -> Any:
    if not isinstance(a, Expansion):
        return Expansion(b.value + a, b.gradient, b.hessian) if isinstance(b, Expansion) else a + b
    if not isinstance(b, Expansion):
        return _plus(b, a)
    hessian = None if a.hessian is None or b.hessian is None else _merged(a.hessian, b.hessian)
    return Expansion(a.value + b.value, _merged(a.gradient, b.gradient), hessian)


def _times(a: Any, b: Any) -> Any:
    if not isinstance(a, Expansion):
        if isinstance(a, fmpq) and not a:
            return ZERO
        if not isinstance(b, Expansion):
            return a * b
        return Expansion(b.value * a, _scaled(b.gradient, a), b.hessian and _scaled(b.hessian, a))
    if not isinstance(b, Expansion):
        return _times(b, a)
    gradient, hessian = _merged(_scaled(a.gradient, b.value), _scaled(b.gradient, a.value)), None
    if a.hessian is not None and b.hessian is not None:
        own = _merged(_scaled(a.hessian, b.value), _scaled(b.hessian, a.value))
        crossed = _merged(_outer(a.gradient, b.gradient), _outer(b.gradient, a.gradient))
        hessian = _merged(own, crossed)
    return Expansion(a.value * b.value, gradient, hessian)


def _composed(x: Expansion, value: Any, derivative: Callable[[Any], Any]) -> Expansion:
    """The chain rule. The `derivative`, taken at an unknown of its own, gives the second too."""
    if x.hessian is None:
        return Expansion(value, _scaled(x.gradient, derivative(x.value)), None)
    found = derivative(Expansion(x.value, {0: ONE}, None))
    first, second = _value(found), found.gradient[0] if isinstance(found, Expansion) else ZERO
    bent = _outer(_scaled(x.gradient, second), x.gradient)
    return Expansion(value, _scaled(x.gradient, first), _merged(_scaled(x.hessian, first), bent))


def _whole_power(base: arb, exponent: int) -> arb:
    """By products, since Arb's own power has no value on a ball centred on 0."""
    if exponent < 0:
        return _finite(1 / _whole_power(base, -exponent))
    if exponent < 2:
        return base if exponent else arb(1)
    half = _whole_power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


class _Expansions(Arithmetic[Any]):
    """A value is a rational, a ball or an `Expansion`."""

    def number(self, numerator: int, denominator: int) -> Any:
        return fmpq(numerator, denominator)

    def constant(self, name: str) -> Any:
        if name == "inf":
            raise NotAnalytic
        return arb.pi() if name == "pi" else arb.const_e()

    def add(self, terms: Sequence[Any]) -> Any:
        return reduce(_plus, terms)

    def multiply(self, factors: Sequence[Any]) -> Any:
        return reduce(_times, factors)

    def power(self, base: Any, exponent: Any) -> Any:
        if isinstance(base, fmpq) and not base and self.compare(exponent, ZERO) > 0:
            return ZERO
        if not (isinstance(exponent, fmpq) and exponent.q == 1 and abs(exponent) < 2**64):
            return self.word("exp")(_times(exponent, self.word("log")(base)))
        if isinstance(base, Expansion):
            value = self.power(base.value, exponent)
            lower = exponent - 1 if exponent else ZERO
            return _composed(base, value, lambda x: _times(exponent, self.power(x, lower)))
        if isinstance(base, fmpq) and base and abs(exponent) <= _LONGEST_EXACT_POWER:
            return base ** int(exponent.p)
        return _whole_power(arb(base), int(exponent.p))

    def compare(self, left: Any, right: Any) -> int:
        gap = _value(left) - _value(right)
        if gap > 0 or gap < 0:
            return 1 if gap > 0 else -1
        if gap == 0 and not (isinstance(left, Expansion) or isinstance(right, Expansion)):
            return 0
        raise Unordered

    def primitive(self, name: str) -> Callable[..., Any] | None:
        return None if WORDS[name].meaning else partial(self._applied, name)

    def _applied(self, name: str, *operands: Any) -> Any:
        x, (function, inside) = operands[-1], FUNCTIONS[name]
        if name == "floor" and isinstance(x, fmpq):
            return fmpq(x.floor())
        balls = [acb(_value(operand)) for operand in operands]
        if not inside(*balls):
            raise NotAnalytic
        value = _finite(function(*balls).real)
        if name == "floor" or not any(isinstance(each, Expansion) for each in operands):
            return value
        rule = RULES[name]
        (text,) = (rule.partials[argument] for argument in rule.arguments)

        def derivative(at: Any) -> Any:
            slope = rule.at(text, self, [at])
            if not rule.logarithmic:
                return slope
            if not isinstance(at, Expansion):
                return value * slope
            return _times(Expansion(value, {0: value * _value(slope)}, None), slope)

        return _composed(x, value, derivative)

    def call(self, function: Function, arguments: Sequence[Any]) -> Any:
        raise PrecisionError(f"{function.name} is not differentiated in several unknowns")

    def sum(self, term: Callable[[Any], Any], low: Any, high: Any, size: int) -> Any:
        raise PrecisionError("a sum is not differentiated in several unknowns")


EXPANSIONS = _Expansions()
