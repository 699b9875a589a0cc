"""The value of any catalog function, at arguments that are values already."""

from collections.abc import Mapping

from exactstats.catalog import Argument, Function
from exactstats.formulas.functions import compiled_formula
from exactstats.multiprecision import values as v
from exactstats.multiprecision.arithmetic import MPMATH
from exactstats.multiprecision.laws import Continuous, Discrete, Law
from exactstats.multiprecision.values import ONE, Value
from exactstats.multiprecision.words import log1p


def check_arguments(
    function: Function, arguments: Mapping[str, Value], written: Mapping[str, str]
) -> None:
    """`written` has the arguments as the caller wrote them, for a message."""
    for argument in function.arguments:
        if not is_inside(argument, value := arguments[argument.name]):
            raise argument.outside(written.get(argument.name) or v.show(value))
    for constraint in function.family.constraints:
        lesser, greater = arguments[constraint.lesser], arguments[constraint.greater]
        if not constraint.holds(v.compare(lesser, greater), 0):
            raise constraint.broken(written.get(constraint.lesser) or v.show(lesser))


def value_of(
    function: Function, arguments: Mapping[str, Value], written: Mapping[str, str] | None = None
) -> Value:
    check_arguments(function, arguments, written or {})
    family = function.family
    parameters = {parameter.name: arguments[parameter.name] for parameter in family.parameters}
    if family.is_distribution:
        law = family.routine(*parameters.values()) if family.routine else None
        law = law or (Discrete if family.kind == "discrete" else Continuous)(family, parameters)
        return _method(law, function, arguments)
    value = family.routine(function.method, *parameters.values()) if family.routine else None
    return compiled_formula(family, function.method, MPMATH)(parameters) if value is None else value


def is_inside(argument: Argument, value: Value) -> bool:
    domain = argument.domain
    if isinstance(value, float):
        return domain.admits(value)
    bounds = (domain.low, 1, domain.includes_low), (domain.high, -1, domain.includes_high)
    for bound, inwards, included in bounds:
        if bound is not None:
            side = v.compare(value, MPMATH.number(bound.numerator, bound.denominator))
            if side != inwards and (side or not included):
                return False
    return not (domain.integer and v.compare(value, v.floor(value)))


def _method(law: Law, function: Function, arguments: Mapping[str, Value]) -> Value:
    method, first = function.method, arguments[function.arguments[0].name]
    loc, scale = arguments["loc"], arguments.get("scale", ONE)
    if function.is_quantile:
        return v.add(loc, v.multiply(scale, law.quantile(first, upper=method == "isf")))
    x = first if loc == 0 and scale == 1 else v.divide(v.subtract(first, loc), scale)
    if not method.endswith(("cdf", "sf")):
        density = v.divide(law.density(x), scale)
        return v.log(density) if method.startswith("log") else density
    upper = method.endswith("sf")
    tail = law.tail(x, upper)
    if not method.startswith("log"):
        return tail
    if isinstance(tail, v.Near) and tail.value > 0.999:
        return log1p(v.negative(law.tail(x, not upper)))
    return v.log(tail)
