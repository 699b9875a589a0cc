"""Compile a function's own formulas to Python functions of balls, at one precision.

The source holds only this module's templates and names that it numbers itself. Every constant and
function reaches it through the namespace, so nothing that a user wrote is ever in it.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any, TypeAlias

from flint import arb, fmpq
from sympy import ITE, Not, Piecewise, S, Sum, preorder_traversal

from exactstats.catalog import Family, Function, is_ours
from exactstats.formulas.functions import expression_of
from exactstats.formulas.parser import parse
from exactstats.formulas.vocabulary import BY_NODE, WORDS
from exactstats.proved.arrays import operations
from exactstats.proved.arrays.operations import ON_POSITIVES, PRIMITIVES, OnBalls, Undecided
from exactstats.proved.arrays.quantiles import Quantile
from exactstats.proved.default_law.evidence import test_once
from exactstats.proved.precision import spend, trial

Names: TypeAlias = Mapping[str, str]
"""The source that stands for each name in a formula."""

_GIVE_UP = "undecided()"
_RELATIONS = {
    "<": "less({0}, {1})",
    ">": "less({1}, {0})",
    "<=": "(not less({1}, {0}))",
    ">=": "(not less({0}, {1}))",
    "==": "equal({0}, {1})",
    "!=": "(not equal({0}, {1}))",
}
_SHARED = ("ZERO", "ONE", "undecided", "finite", "less", "equal", "total")


@lru_cache(maxsize=32)
def program(function: Function, bits: int) -> "Program":
    """One for each function, so that it is dropped with a user's. Use it only at these bits."""
    return Program()


class Program:
    """Functions of balls, each compiled when it is first called."""

    def __init__(self) -> None:
        self.quantiles: list[Quantile] = []
        self._space: dict[str, Any] = {name: getattr(operations, name) for name in _SHARED}
        self._space["__builtins__"] = {}
        self._names: dict[Hashable, str] = {}

    def function(self, function: Function, shifted: bool = False) -> OnBalls:
        """It takes arguments inside their domains, with loc and scale only if it is `shifted`."""
        found: OnBalls = self._space[self._method(function, shifted)]
        return found

    def _hold(self, value: object) -> str:
        self._space[name := f"g{len(self._space)}"] = value
        return name

    def _define(self, key: Hashable, count: int, body: Callable[[list[str]], str]) -> str:
        """Name a function of `count` balls. Words call one another, so its body has to wait."""

        def first_call(*balls: arb) -> Any:
            if self._space[name] is first_call:
                variables = [f"v{place}" for place in range(count)]
                try:
                    source = f"lambda {', '.join(variables)}: {body(variables)}"
                    self._space[name] = eval(source, self._space)
                except (SyntaxError, RecursionError, MemoryError):  # Too deep for Python.
                    self._space[name] = operations.undecided
            return self._space[name](*balls)

        if key not in self._names:
            name = self._names[key] = self._hold(first_call)
        return self._names[key]

    def _source(self, node: Any, names: Names) -> str:
        """Write an expression. A constant is worked out now."""
        source = self._written(node, names)
        if not any(
            part.is_Symbol or hasattr(part.func, "entry") for part in preorder_traversal(node)
        ):
            with suppress(Undecided):
                return self._hold(eval(source, self._space))
        return source

    def _written(self, node: Any, names: Names) -> str:
        if node.is_Symbol:
            return names[node.name]
        if node.is_Rational:
            return self._hold(arb(fmpq(int(node.p), int(node.q))))
        if node.is_Atom:
            known = {S.true: True, S.false: False, S.Pi: arb.pi(), S.Exp1: arb.const_e()}
            return self._hold(known[node]) if node in known else _GIVE_UP
        if isinstance(node, Piecewise):
            return self._choice(node, names, self._source)
        if isinstance(node, Sum):
            term, (index, *ends) = node.args
            j, size = self._hold(None), len([*preorder_traversal(term)])
            low, high = (self._source(end, names) for end in ends)
            body = self._source(term, {**names, index.name: j})
            return f"total(lambda {j}: {body}, {low}, {high}, {size})"
        if node.is_Relational:
            return _RELATIONS[node.rel_op].format(*(self._end(side, names) for side in node.args))
        if node.is_Mul:
            below = [f.base for f in node.args if f.is_Pow and f.exp is S.NegativeOne]
            above = [f for f in node.args if not (f.is_Pow and f.exp is S.NegativeOne)]
            top = "*".join(self._source(factor, names) for factor in above) or "ONE"
            bottom = "*".join(self._source(factor, names) for factor in below)
            return f"finite({top}/({bottom}))" if below else f"({top})"
        parts = [self._source(operand, names) for operand in node.args]
        if node.is_Add:
            return f"({' + '.join(parts)})"
        if node.is_Pow:  # Arb gives NaN for a negative base unless the exponent is an integer.
            return f"finite({parts[0]}**{parts[1]})"
        if isinstance(node, ITE | Not):
            return ("({1} if {0} else {2})" if isinstance(node, ITE) else "(not {0})").format(
                *parts
            )
        if node.func in BY_NODE:
            return self._word(BY_NODE[node.func].name, parts)
        if hasattr(node.func, "entry"):
            return f"{self._hold(partial(self._call, node.func.entry))}({', '.join(parts)})"
        return _GIVE_UP

    def _choice(self, node: Any, names: Names, write: Callable[[Any, Names], str]) -> str:
        pieces = (f"{write(v, names)} if {self._source(t, names)} else " for v, t in node.args[:-1])
        return f"({''.join(pieces)}{write(node.args[-1][0], names)})"

    def _end(self, node: Any, names: Names) -> str:
        """Write what is only compared, and so may be infinite."""
        if node is S.Infinity or node is S.NegativeInfinity:
            return self._hold(arb(float(node)))
        if isinstance(node, Piecewise):
            return self._choice(node, names, self._end)
        return self._source(node, names)

    def _word(self, name: str, operands: Sequence[str]) -> str:
        word = WORDS[name]

        def body(variables: list[str]) -> str:
            def ours(text: str) -> str:
                names = dict(zip(word.arguments, variables, strict=True))
                return self._source(parse(text, ours=True).expression, names)

            source = ours(word.meaning) if word.meaning else _GIVE_UP
            source = self._applied(PRIMITIVES[name], variables) if name in PRIMITIVES else source
            for test, value in reversed([*word.cases.items()]):
                source = f"{ours(value)} if {ours(test)} else {source}"
            if word.needs:
                source = f"({source}) if {ours(word.needs)} else {_GIVE_UP}"
            if name in ON_POSITIVES:
                positive = " and ".join(f"{variable} > ZERO" for variable in variables)
                source = (
                    f"{self._applied(ON_POSITIVES[name], variables)} if {positive} else {source}"
                )
            return source

        if name in PRIMITIVES and not (word.needs or word.cases):
            return self._applied(PRIMITIVES[name], operands)
        return f"{self._define(name, len(operands), body)}({', '.join(operands)})"

    def _applied(self, function: Callable[..., Any], operands: Sequence[str]) -> str:
        return f"finite({self._hold(function)}({', '.join(operands)}))"

    def _call(self, function: Function, *balls: arb) -> arb:
        """Call a catalog function from a formula, which may have strayed outside its domain."""
        spend(20)
        named = {}
        for argument, ball in zip(function.arguments, balls, strict=True):
            domain, named[argument.name] = argument.domain, ball
            if not domain.bounds_hold(ball) or (domain.integer and not ball.is_integer()):
                raise Undecided
        if not all(c.holds(named[c.lesser], named[c.greater]) for c in function.family.constraints):
            raise Undecided
        return self.function(function, shifted=True)(*balls)

    def _method(self, function: Function, shifted: bool) -> str:
        family = function.family
        shifted = shifted and family.is_distribution
        arguments = family.is_distribution and not shifted and function.required
        arguments = arguments or function.arguments

        def body(variables: list[str]) -> str:
            names = {a.name: v for a, v in zip(arguments, variables, strict=True)}
            if shifted:
                return self._shifted(function, variables)
            if family.is_distribution:
                source = self._standard(function, variables, names)
                vet = self._hold(partial(_vetted, family))
                return (
                    source
                    if is_ours(family)
                    else f"{vet}({', '.join(variables[1:])}) and ({source})"
                )
            source = self._formula(family, function.method, names)
            if not family.needs:
                return source
            needs = parse(family.needs, scope=family.scope, ours=True).expression
            return f"{source} if {self._source(needs, names)} else {_GIVE_UP}"

        return self._define((function, shifted), len(arguments), body)

    def _quantile(self, function: Function) -> OnBalls:
        family = function.family
        parts = (self.function(family.functions[part]) for part in ("cdf", "sf", family.density))
        self.quantiles.append(quantile := Quantile(function, *parts))
        return quantile.enclose

    def _formula(self, family: Family, key: str, names: Names) -> str:
        return (
            self._source(expression_of(family, key), names) if key in family.formulas else _GIVE_UP
        )

    def _shifted(self, function: Function, variables: list[str]) -> str:
        first, *shapes = variables[: len(function.required)]
        loc, scale, *_ = *variables[len(function.required) :], "ONE"
        point = first if function.is_quantile else f"finite(({first} - {loc})/{scale})"
        value = f"{self._method(function, False)}({', '.join([point, *shapes])})"
        if function.is_quantile:
            return f"{loc} + {scale}*{value}"
        changes = {
            "pdf": f"finite({value}/{scale})",
            "logpdf": f"{value} - {self._word('log', [scale])}",
        }
        return changes.get(function.method, value)

    def _standard(self, function: Function, variables: list[str], names: Names) -> str:
        """Write a distribution's method at loc = 0 and scale = 1."""
        family, method, x = function.family, function.method, variables[0]
        part, discrete = method.removeprefix("log"), family.kind == "discrete"
        other = {"cdf": "sf", "sf": "cdf"}.get(part)

        def call(method: str) -> str:
            return f"{self._method(family.functions[method], False)}({', '.join(variables)})"

        if function.is_quantile:
            # The families with kernels have quick float64 quantiles, unless their tails are sums.
            stated = family.kernel is not None and "cdf" in family.formulas
            if stated and not expression_of(family, "cdf").has(Sum):
                source = self._applied(self._quantile(function), variables)
            else:  # A count's formula is only a first guess.
                level = {**names, "q": x if method == "ppf" else f"(ONE - {x})"}
                source = _GIVE_UP if discrete else self._formula(family, "ppf", level)
            return f"{source} if ZERO < {x} < ONE else {_GIVE_UP}"
        if part != method:
            plain, near_one = self._word("log", ["p"]), self._hold(arb(0.999))
            far = self._word("log1p", [f"-{call(other)}"]) if other else plain
            return f"{far} if (p := {call(part)}) > {near_one} else {plain}"
        k = self._word("floor", [x])
        inner = {**names, family.variable: k} if discrete and other else names
        value = self._formula(family, part, inner)
        if part not in family.formulas and other:
            value = f"ONE - {self._formula(family, other, inner)}"
        if family.assumed:
            value = f"(p if ZERO <= (p := {value}){' <= ONE' * (part != 'pdf')} else {_GIVE_UP})"
        low, high = (self._end(expression_of(family, end), names) for end in ("low", "high"))
        left, right = {"cdf": ("ZERO", "ONE"), "sf": ("ONE", "ZERO")}.get(part, ("ZERO", "ZERO"))
        if part == "pmf":
            value = f"({value} if equal({x}, {k}) else ZERO)"
        # A density at an end of the support is a limit, and a count's tails step there.
        inside = f"{low} {'<=' if discrete else '<'} {x} {'<=' if part == 'pmf' else '<'} {high}"
        before = f"{x} {'<=' if other and not discrete else '<'} {low}"
        after = f"{x} {'>=' if other else '>'} {high}"
        return (
            f"{value} if {inside} else {left} if {before} else {right} if {after} else {_GIVE_UP}"
        )


def _vetted(family: Family, *balls: arb) -> bool:
    """Test a user's claims at these parameters, as the scalar path does."""
    if balls:
        trial(1e7, partial(test_once, family, tuple(map(operations.rational, balls))))
    return True
