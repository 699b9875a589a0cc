"""A model's formula on columns of doubles."""

import operator
from collections.abc import Collection, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np

from exactstats.analyses.inputs.numeric import Floats
from exactstats.analyses.regress.formula import kind_of
from exactstats.numeric.duals import Column, apply, plain, power, where

_RELATIONS = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
}


def evaluated(node: Any, values: Mapping[str, Any]) -> Any:
    """Where the formula has no value, it gives NaN."""
    if node.is_Symbol:
        return values[node.name]
    if not node.args:
        return bool(node) if node.is_Boolean else np.float64(node)
    kind, operands = kind_of(node), [evaluated(operand, values) for operand in node.args]
    if node.is_Add or node.is_Mul:
        return reduce(operator.add if node.is_Add else operator.mul, operands)
    if node.is_Relational:
        return _RELATIONS[node.rel_op](*map(plain, operands))
    match kind, *operands:
        case "Pow", base, exponent:
            return power(base, exponent)
        case "min" | "max", a, b:
            first = (plain(a) < plain(b)) == (kind == "min")
            return where(np.isnan(plain(a) - plain(b)), np.nan, where(first, a, b))
        case "ExprCondPair", value, test:
            return value, test
        case "Piecewise", *pieces, (last, _):
            return reduce(lambda rest, piece: where(piece[1], piece[0], rest), pieces[::-1], last)
        case "ITE", test, first, second:
            return np.where(test, first, second)
        case "Not", test:
            return np.logical_not(test)
    return apply(kind, *operands)


def curve(tree: Any, parameters: Sequence[str], columns: Mapping[str, Floats], rows: int) -> Column:
    def at(point: Sequence[Any]) -> Any:
        values = {**columns, **dict(zip(parameters, point, strict=True))}
        return evaluated(tree, values) + np.zeros(rows)

    return at


def linear_parameters(tree: Any, parameters: Sequence[str]) -> list[int]:
    """The places of some parameters in which, taken together, the formula is linear."""
    chosen: dict[str, int] = {}
    for place, name in enumerate(parameters):
        if _degree(tree, {*chosen, name}) <= 1:
            chosen[name] = place
    return list(chosen.values())


def _degree(node: Any, names: Collection[str]) -> int:
    """0 if it is free of the names, 1 if it is linear in them, and otherwise more."""
    if node.is_Symbol:
        return int(node.name in names)
    degrees = [_degree(operand, names) for operand in node.args]
    if node.is_Add or kind_of(node) in ("Piecewise", "ExprCondPair"):
        return max(degrees)
    return sum(degrees) if node.is_Mul else 2 * any(degrees)
