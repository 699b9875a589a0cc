"""Hand a parsed formula to SymPy proper, which then simplifies, differentiates and integrates.

SymPy has no limit on its own work, so whatever a user's formula sets off goes through `bounded`.
"""

import sys
from collections.abc import Callable, Mapping
from inspect import CO_GENERATOR
from types import FrameType
from typing import Any, TypeAlias, TypeVar

import mpmath
import sympy
from sympy import ITE, Integral, Piecewise, S, Sum, Symbol
from sympy.codegen.cfunctions import expm1, log1p

from exactstats.catalog.domains import Domain
from exactstats.catalog.families import Family, Function
from exactstats.formulas.functions import expression_of
from exactstats.formulas.parser import DIFF, catalog_node, parse
from exactstats.formulas.vocabulary import BY_NODE, WORDS

T = TypeVar("T")

Audit: TypeAlias = Callable[[Any, Any], bool]
"""It takes an expression, and the digits that SymPy found for it."""

_EVALF = sympy.Expr.evalf.__code__
_STEPS = 1_500_000  # Calls of Python functions: about a second's worth.
_MAX_POWER_BITS = 100_000
_MAX_ORDER = 300
_EXPANDED = frozenset(
    [
        "gamma",
        "loggamma",
        "factorial",
        "binomial",
        "RisingFactorial",
        "FallingFactorial",
        "beta",
        "polygamma",
        "zeta",
        "harmonic",
        "lowergamma",
        "uppergamma",
        "expint",
        "bernoulli",
    ]
)


class _Exhausted(BaseException):
    """It must pass through SymPy's own handlers."""


def bounded(function: Callable[[], T], effort: float = 1, audit: Audit | None = None) -> T | None:
    """Call SymPy, and give None if it fails or has too much to do. Steps are counted, not timed.

    It is also stopped, before it can act on them, at digits that the `audit` does not bear out.
    """
    left = int(effort * _STEPS)

    def watch(frame: FrameType, event: str, value: object) -> Any:
        given = event == "return" and value is not None
        if audit and given and not audit(frame.f_locals["self"], value):
            raise _Exhausted
        return watch

    def count(frame: FrameType, event: str, value: object) -> Any:
        nonlocal left
        left -= 1
        code = frame.f_code
        if code.co_name in ("_eval_power", "eval") and _is_vast(frame):
            raise _Exhausted
        if code.co_name == "_choose_factor":  # It goes by digits, and takes a tiny surd for 0.
            raise _Exhausted
        if code.co_name == "isprime":  # Factoring a polynomial seeks a prime above its terms.
            left -= int(frame.f_locals["n"]).bit_length() ** 3 // 10**6
            if left < 0:
                raise _Exhausted
        # An exception that struck in a finaliser would be lost, and the count with it.
        if left < 0 and code.co_name == "__new__" and not code.co_flags & CO_GENERATOR:
            raise _Exhausted
        if left < -_STEPS and not code.co_flags & CO_GENERATOR and code.co_name != "__del__":
            raise _Exhausted
        return watch if code is _EVALF else None

    tracer, bits = sys.gettrace(), mpmath.mp.prec
    try:
        sys.settrace(count)
        return function()
    except (_Exhausted, Exception):  # SymPy gives up by errors of every kind.
        return None
    finally:
        sys.settrace(tracer)
        if mpmath.mp.prec != bits:
            mpmath.mp.prec = bits


def _is_vast(frame: FrameType) -> bool:
    """Foresee the few single steps that could take for ever: long powers and factorials."""
    code = frame.f_code
    first, *rest = (frame.f_locals.get(name) for name in code.co_varnames[: code.co_argcount])
    numbers = [value for value in rest if isinstance(value, sympy.Rational)]
    if code.co_name == "eval":
        return getattr(first, "__name__", "") in _EXPANDED and any(
            abs(number.p) > _MAX_ORDER * number.q for number in numbers
        )
    if not (isinstance(first, sympy.Rational) and numbers):
        return False
    height = max(abs(first.p), first.q).bit_length() - 1
    return bool(height * max(abs(numbers[0].p), numbers[0].q) > _MAX_POWER_BITS)


def symbol(name: str, domain: Domain) -> Symbol:
    """A symbol that carries as much of a domain as SymPy's assumptions can."""
    low = domain.low
    if low is None or low < 0:
        return Symbol(name, integer=True) if domain.integer else Symbol(name, real=True)
    size = "positive" if low > 0 or not domain.includes_low else "nonnegative"
    return Symbol(name, **{size: True}, **({"integer": True} if domain.integer else {}))


def native(node: Any, values: Mapping[str, Any], inside: bool = False) -> Any:
    """Rebuild a parsed formula in SymPy's own functions, with `values` put in for its names.

    A catalog function is replaced by its definition where that is a formula. With `inside`, its
    first argument is known to lie inside the support.
    """
    if node.is_Symbol:
        return values[node.name]
    if not node.args:
        return node
    if isinstance(node, Sum | Integral):
        term, (index, *ends) = node.args
        low, high = (native(end, values, inside) for end in ends)
        if isinstance(node, Integral):
            t = Symbol(_unused(index.name, values), real=True)
            return Integral(native(term, {**values, index.name: t}, inside), (t, low, high))
        counts = {"nonnegative": True} if low.is_nonnegative else {}
        j = Symbol(_unused(index.name, values), integer=True, **counts)
        return Sum(native(term, {**values, index.name: j}, inside), (j, low, high))
    if node.func == DIFF:
        body, name = node.args[0], node.args[1].name
        variable = (
            sympy.Dummy(positive=True) if values[name].is_positive else sympy.Dummy(real=True)
        )
        slope = sympy.diff(native(body, {**values, name: variable}, inside), variable)
        return slope.subs(variable, values[name])
    operands = [native(operand, values, inside) for operand in node.args]
    if isinstance(node, ITE):
        test, yes, no = operands
        return sympy.And(test, yes) if node.args[2] is S.false else sympy.Or(test, no)
    if node.func in BY_NODE:
        return native_word(BY_NODE[node.func].name, *operands)
    if isinstance(node, sympy.core.function.AppliedUndef):
        return native_call(node.func.entry, operands, inside)
    return node.func(*operands)


def _unused(name: str, values: Mapping[str, Any]) -> str:
    """A name for an index that captures no other, even once the sum is written out as text."""
    taken = {s.name for value in values.values() for s in getattr(value, "free_symbols", ())}
    name = f"j{name}" if name.startswith("_") else name  # Such names are given to parts later.
    while name in taken:
        name += "_"
    return name


def native_word(name: str, *operands: Any) -> Any:
    word = WORDS[name]
    if word.native is not None:
        return word.native(*operands)
    if word.meaning is None:
        return word.node(*operands)
    named = dict(zip(word.arguments, operands, strict=True))
    cases = [
        tuple(native(parse(text, ours=True).expression, named) for text in (value, test))
        for test, value in word.cases.items()
    ]
    return Piecewise(*cases, (native(parse(word.meaning).expression, named), True))


def native_call(function: Function, operands: list[Any], inside: bool = False) -> Any:
    family, method = function.family, function.method
    named = {a.name: operand for a, operand in zip(function.arguments, operands, strict=True)}
    plain = method.removeprefix("log")
    if plain not in family.formulas or function.is_quantile or S.Infinity in operands:
        return catalog_node(function)(*operands)
    if not family.is_distribution:
        return native(expression_of(family, method), named)
    discrete, scale = family.kind == "discrete", named.get("scale", S.One)
    point = (operands[0] - named["loc"]) / scale
    whole = sympy.floor(point) if discrete else point
    value = native(expression_of(family, plain), named | {family.variable: whole}, inside)
    if plain == family.density:
        value /= scale
    if not inside:
        value = _on_the_line(family, plain, named, point, value)
    return value if plain == method else sympy.log(value)


def _on_the_line(family: Family, part: str, named: Mapping[str, Any], x: Any, value: Any) -> Any:
    """Extend a formula past the ends of the support, at which a density's limit is left open."""
    low, high = (native(expression_of(family, end), named) for end in ("low", "high"))
    if part == family.density:
        ends = [(S.Zero, x < low), (S.Zero, x > high)]
        if family.kind == "discrete":
            return Piecewise(*ends, (S.Zero, sympy.Ne(x, sympy.floor(x))), (value, True))
        return Piecewise(*ends, (value, True))
    below = x < low if family.kind == "discrete" else x <= low
    return Piecewise((int(part == "sf"), below), (int(part == "cdf"), x >= high), (value, True))


def elementary(expression: Any) -> Any:
    """Write out the functions that exist for accuracy's sake, and that SymPy hardly simplifies."""
    plain = expression.replace(expm1, lambda z: sympy.exp(z) - 1)
    return plain.replace(log1p, lambda z: sympy.log(1 + z)).replace(
        sympy.erfc, lambda z: 1 - sympy.erf(z)
    )


_REWRITES: tuple[Callable[[Any], Any], ...] = (
    sympy.expand,
    lambda e: sympy.together(sympy.expand_func(e)).as_numer_denom()[0].expand(),
    lambda e: sympy.powsimp(sympy.factor_terms(e)),
    sympy.simplify,
    lambda e: sympy.together(e.rewrite(sympy.exp)).as_numer_denom()[0].expand(),
    lambda e: sympy.gammasimp(e.rewrite(sympy.gamma)),
)


def is_zero(expression: Any, effort: float = 1, audit: Audit | None = None) -> bool:
    """Whether identities reduce an expression to 0 wherever it is defined. False proves nothing."""
    plain = bounded(lambda: elementary(expression), audit=audit)
    return plain is not None and any(
        plain is S.Zero or bounded(lambda: rewrite(plain), effort / 3, audit) is S.Zero  # noqa: B023
        for rewrite in _REWRITES
    )
