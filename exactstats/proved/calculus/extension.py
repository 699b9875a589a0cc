"""What jets and spans share: a catalog function, taken apart into its formulas and rules."""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

from flint import fmpq

from exactstats.catalog import Argument, Family, Function
from exactstats.errors import DomainError, PrecisionError
from exactstats.formulas.compiler import Arithmetic
from exactstats.formulas.functions import compiled_formula
from exactstats.formulas.vocabulary import WORDS
from exactstats.proved.calculus import differences, rules
from exactstats.proved.calculus.rules import RULES, Rule
from exactstats.proved.default_law import check_claims, shapes
from exactstats.proved.precision import spend
from exactstats.proved.quantity import ONE, ZERO
from exactstats.proved.terms import nodes
from exactstats.proved.terms.arithmetic import TERMS
from exactstats.proved.terms.nodes import Term

Named: TypeAlias = Mapping[str, Any]
Orders: TypeAlias = tuple[int, ...]
"""How many times a function is differentiated in each of its arguments."""


def is_plain(value: Any) -> bool:
    """Whether it is one number, in whatever arithmetic."""
    return isinstance(value, Term | fmpq | float)


def is_analytic(family: Family) -> bool:
    """Whether the density is known to be analytic inside the support."""
    return bool(rules.restated(family, "pdf")) or not shapes.has_seams(family)


class Extension(Arithmetic[Any]):
    """An arithmetic that adds values which vary to those of its `base`, the constants."""

    def __init__(self, base: Arithmetic[Any]) -> None:
        super().__init__()
        self.base = base

    @abstractmethod
    def varies(self, value: Any) -> bool: ...

    @abstractmethod
    def floor(self, value: Any) -> Any: ...

    @abstractmethod
    def applied(self, rule: Rule, orders: Orders, operands: Sequence[Any]) -> Any:
        """A rule's function or one of its derivatives, where some operand varies."""

    @abstractmethod
    def is_regular(self, rule: Rule, operands: Sequence[Any]) -> bool: ...

    @abstractmethod
    def tail(self, family: Family, upper: bool, point: Any, parameters: Named) -> Any:
        """A tail at loc = 0 and scale = 1, at a finite point."""

    @abstractmethod
    def quantile(self, family: Family, upper: bool, level: Any, parameters: Named) -> Any:
        """A quantile at loc = 0 and scale = 1, for a level strictly between 0 and 1."""

    @abstractmethod
    def stepped(self, what: str, value: Callable[[], Any]) -> Any:
        """Give a value that depends on `what`, which varies though it must be an integer."""

    def number(self, numerator: int, denominator: int) -> Any:
        return fmpq(numerator, denominator)

    def constant(self, name: str) -> Any:
        return TERMS.constant(name)

    def infinity(self, value: Any) -> int:
        return TERMS.infinity(value)

    def negative(self, value: Any) -> Any:
        return self.multiply([-ONE, value])

    def subtract(self, left: Any, right: Any) -> Any:
        return self.add([left, self.negative(right)])

    def divide(self, above: Any, below: Any) -> Any:
        return self.multiply([above, self.power(below, -ONE)])

    def derivative(self, formula: Callable[..., Any], name: str, values: Named) -> Any:
        from exactstats.proved.calculus.jets import derivative

        return derivative(self, formula, name, values)

    def sum(self, term: Callable[[Any], Any], low: Any, high: Any, size: int) -> Any:
        if not (is_plain(low) and is_plain(high)):
            return self.stepped("an end of a sum", self._unknown)
        if self.infinity(high):
            raise PrecisionError("an infinite sum cannot be differentiated or bounded")
        indices = list[Any]()

        def note(index: Any) -> Any:
            indices.append(index)
            return ZERO

        TERMS.sum(note, low, high, size)  # This checks the ends, and the limit on the length.
        return self.add([ZERO, *map(term, indices)])

    def _unknown(self) -> Any:
        raise PrecisionError("nothing is known of the function beside the point")

    def primitive(self, name: str) -> Callable[..., Any] | None:
        if name == "floor":
            return self.floor
        if name in RULES and not WORDS[name].meaning:
            return lambda *operands: self.at_an_edge(RULES[name], operands)
        if WORDS[name].meaning is None:
            raise PrecisionError(f"{name} cannot be differentiated or bounded")
        return None

    def at_an_edge(self, rule: Rule, operands: Sequence[Any]) -> Any:
        """A word outside its regular set, after the compiler has seen to its domain and cases."""
        return self._unknown()

    def _word(self, name: str) -> Callable[..., Any]:
        in_cases, rule = super()._word(name), RULES.get(name)

        def word(*operands: Any) -> Any:
            if not any(map(self.varies, operands)):
                return self.base.word(name)(*operands)
            if rule is None or any(map(self.infinity, operands)):
                return in_cases(*operands)
            if self.is_regular(rule, operands):
                return self.applied(rule, (0,) * len(operands), operands)
            return (
                rule.at(rule.otherwise, self, operands) if rule.otherwise else in_cases(*operands)
            )

        return word

    def partial(self, rule: Rule, orders: Orders, operands: Sequence[Any]) -> Any:
        """A rule's function or one of its derivatives, at any operands."""
        if any(map(self.varies, operands)):
            return self.applied(rule, orders, operands)
        if rule.name in WORDS and not any(orders):
            return self.base.word(rule.name)(*operands)
        if isinstance(self.base, Extension):
            return self.base.partial(rule, orders, operands)
        if any(orders):
            return differences.derivative(rule, orders, operands)
        return rule.at(rule.value, TERMS, operands)

    def formula(self, family: Family, key: str, values: Named) -> Any:
        text = rules.restated(family, key)
        if text is None and key not in (*family.formulas, "low", "high"):
            name = family.function_name(key)
            raise PrecisionError(f"{name} has no formula that could be differentiated or bounded")
        return (rules.ours(text, self) if text else compiled_formula(family, key, self))(values)

    def call(self, function: Function, arguments: Sequence[Any]) -> Any:
        named = {a.name: value for a, value in zip(function.arguments, arguments, strict=True)}
        if not any(map(self.varies, arguments)):
            # A kernel takes a density only at rational arguments.
            summed = function.method == "pdf" and rules.restated(function.family, "pdf")
            if not (summed and any(isinstance(value, Term) for value in arguments)):
                return self.base.call(function, arguments)
        spend(20 * nodes.STEP)
        for argument in function.arguments:
            if argument.domain.integer and not is_plain(named[argument.name]):
                what = f"{argument.name} in {function.name}"
                return self.stepped(what, partial(self._checked_call, function, named))
        return self._checked_call(function, named)

    def _checked_call(self, function: Function, named: Named) -> Any:
        family = function.family
        for argument in function.arguments:
            if not self._is_inside(argument, named[argument.name]):
                shown = self.show(named[argument.name])
                raise DomainError(f"in {function.name}, {argument.outside(shown)}")
        for constraint in family.constraints:
            lesser, greater = named[constraint.lesser], named[constraint.greater]
            if not constraint.holds(self.compare(lesser, greater), 0):
                raise DomainError(f"in {function.name}, {constraint.broken(self.show(lesser))}")
        if not family.is_distribution:
            return self.formula(family, function.method, named)
        for parameter in family.parameters:
            if parameter.domain.limit and self.infinity(named[parameter.name]):
                text = rules.at_infinity(family, parameter.name, function.method)
                if text is not None:
                    first = named[function.arguments[0].name]
                    return rules.ours(text, self)({**named, "_first": first})
                if family.kernel is not None:
                    raise PrecisionError(
                        f"{function.name} is not differentiated or bounded at "
                        f"{parameter.name} = inf"
                    )
        return self._method(function, named)

    def _is_inside(self, argument: Argument, value: Any) -> bool:
        domain = argument.domain
        if self.infinity(value):
            return domain.admits(value)
        ends = (domain.low, 1, domain.includes_low), (domain.high, -1, domain.includes_high)
        for bound, inwards, included in ends:
            if bound is not None:
                side = self.compare(value, fmpq(*bound.as_integer_ratio()))
                if side != inwards and (side or not included):
                    return False
        return not (domain.integer and is_plain(value) and nodes.compare(value, nodes.floor(value)))

    def _method(self, function: Function, named: Named) -> Any:
        family, method = function.family, function.method
        parameters = {parameter.name: named[parameter.name] for parameter in family.parameters}
        if all(map(is_plain, parameters.values())):
            check_claims(family, parameters)
        first, loc = named[function.arguments[0].name], named["loc"]
        scale, plain = named.get("scale", ONE), method.removeprefix("log")
        if function.is_quantile:
            standard = self._any_quantile(family, method == "isf", first, parameters)
            return self.add([loc, self.multiply([scale, standard])])
        point = self.divide(self.subtract(first, loc), scale)
        if plain == family.density:
            value = self.divide(self.density(family, point, parameters), scale)
        elif side := self.infinity(point):
            value = ONE if (side > 0) == (plain == "cdf") else ZERO
        elif any(map(self.varies, (point, *parameters.values()))):
            point = self.word("floor")(point) if family.kind == "discrete" else point
            value = self.tail(family, plain == "sf", point, parameters)
        else:
            value = standard_call(self.base, family, plain, point, parameters)
        return value if plain == method else self.word("log")(value)

    def _any_quantile(self, family: Family, upper: bool, level: Any, parameters: Named) -> Any:
        if not any(map(self.varies, (level, *parameters.values()))):
            return standard_call(self.base, family, "isf" if upper else "ppf", level, parameters)
        if not self.compare(level, ZERO if upper else ONE):
            return self.formula(family, "high", parameters)
        if not self.compare(level, ONE if upper else ZERO):
            low = self.formula(family, "low", parameters)
            return self.subtract(low, ONE) if family.kind == "discrete" else low
        if family.kind == "continuous" and "ppf" in family.formulas:
            below = self.subtract(ONE, level) if upper else level
            return self.formula(family, "ppf", {**parameters, "q": below})
        return self.quantile(family, upper, level, parameters)

    def support(self, family: Family, parameters: Named) -> tuple[Any, Any]:
        return self.formula(family, "low", parameters), self.formula(family, "high", parameters)

    def density(self, family: Family, point: Any, parameters: Named) -> Any:
        if self.infinity(point):
            return ZERO
        low, high = self.support(family, parameters)
        sides = self.compare(point, low), self.compare(high, point)
        if -1 in sides:
            return ZERO
        if family.kind == "discrete":
            if not is_plain(point):
                return self.stepped(f"k in {family.name}.pmf", self._unknown)
            if nodes.compare(point, nodes.floor(point)):
                return ZERO
        # At an end the density is a limit. Where its formula has a value, that is the limit.
        elif 0 in sides and not is_analytic(family):
            return self._unknown()
        try:
            return self.formula(family, family.density, {**parameters, family.variable: point})
        except DomainError:
            if 0 in sides:
                return self._unknown()
            raise

    def beyond_support(
        self, family: Family, upper: bool, point: Any, parameters: Named
    ) -> fmpq | None:
        """A tail that is 0 or 1."""
        low, high = self.support(family, parameters)
        if self.compare(point, high) >= 0:
            return ZERO if upper else ONE
        if self.compare(point, low) < (family.kind == "continuous"):
            return ONE if upper else ZERO
        return None

    def stated_tail(self, family: Family, upper: bool, point: Any, parameters: Named) -> Any:
        """A tail by a formula, by a rule or as a sum."""
        if (known := self.beyond_support(family, upper, point, parameters)) is not None:
            return known
        values = {**parameters, family.variable: point}
        if reduction := rules.reduction(family):
            operands = [rules.ours(text, self)(values) for text in reduction.operands]
            rule = reduction.upper if upper else reduction.lower
            return self.partial(rule, (0,) * len(operands), operands)
        for side in (upper, not upper):
            if (key := "sf" if side else "cdf") in family.formulas:
                value = self.formula(family, key, values)
                return value if side == upper else self.subtract(ONE, value)
        return self._summed_tail(family, upper, point, parameters)

    def _summed_tail(self, family: Family, upper: bool, k: Any, parameters: Named) -> Any:
        low, high = self.support(family, parameters)
        if not all(isinstance(end, fmpq | float) for end in (low, k, high)):
            return self._unknown()
        if isinstance(low, float) and isinstance(high, float):
            raise PrecisionError(f"a tail of {family.name} needs a formula to be differentiated")
        above = isinstance(low, float) or (isinstance(high, fmpq) and high - k <= k - low)
        ends = (k + 1, high) if above else (low, k)
        total = self.sum(lambda j: self.formula(family, "pmf", {**parameters, "k": j}), *ends, 30)
        return total if above == upper else self.subtract(ONE, total)


def standard_call(
    arithmetic: Arithmetic[Any], family: Family, method: str, first: Any, parameters: Named
) -> Any:
    """Call a distribution's method at loc = 0 and scale = 1."""
    shifts = (ZERO,) if family.kind == "discrete" else (ZERO, ONE)
    return arithmetic.call(family.functions[method], [first, *parameters.values(), *shifts])
