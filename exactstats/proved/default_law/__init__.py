"""The law of a family that gives only its formulas, and the eight methods built on it."""

from collections.abc import Callable, Mapping

from exactstats.catalog import Family, Function, is_ours
from exactstats.proved.default_law import evidence
from exactstats.proved.default_law.base import DefaultLaw
from exactstats.proved.quantity import ONE
from exactstats.proved.terms import nodes
from exactstats.proved.terms.nodes import Number


def default_law(family: Family, arguments: Mapping[str, Number]) -> DefaultLaw:
    parameters = {parameter.name: arguments[parameter.name] for parameter in family.parameters}
    check_claims(family, parameters)
    return evidence.unchecked_law(family, parameters)


def check_claims(family: Family, parameters: Mapping[str, Number]) -> None:
    """What was not proved of a user's definition at these parameters is tested at them."""
    if parameters and not is_ours(family):
        evidence.test_once(family, tuple(parameters.values()))


def distribution_term(
    function: Function,
    arguments: Mapping[str, Number],
    standard: Callable[[Function, Number], Number],
) -> Number:
    """Apply loc and scale. `standard` gives any method at loc = 0 and scale = 1."""
    first = arguments[function.arguments[0].name]
    loc, scale = nodes.finite(arguments["loc"]), nodes.finite(arguments.get("scale", ONE))
    if function.is_quantile:
        return nodes.add([loc, nodes.multiply([scale, standard(function, first)])])
    point = first if isinstance(first, float) else nodes.divide(nodes.subtract(first, loc), scale)
    value = standard(function, point)
    if function.method == "pdf":
        return nodes.multiply([value, nodes.divide(ONE, scale)])
    if function.method == "logpdf":
        return nodes.add([value, nodes.multiply([-ONE, nodes.log(scale)])])
    return value
