"""The formulas of a nonlinear regression, parsed and checked for both layers."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import Any, NamedTuple

from exactstats.errors import DomainError

FUNCTIONS = (
    *("exp", "expm1", "log", "log1p", "log2", "log10", "sqrt", "cbrt"),
    *("sin", "cos", "tan", "asin", "acos", "atan"),
    *("sinh", "cosh", "tanh", "asinh", "acosh", "atanh"),
    *("abs", "sign", "floor", "ceil", "min", "max"),
    *("erf", "erfc", "ndtr", "expit", "logit", "gamma", "gammaln"),
)
_SYMPY_NAMES = {"Abs": "abs", "ceiling": "ceil"}
_GRAMMAR = ("Add", "Mul", "Pow", "Piecewise", "ExprCondPair", "ITE", "Not")


class Formula(NamedTuple):
    """`tree` is SymPy's, as it was written. `size` counts its nodes."""

    tree: Any
    names: tuple[str, ...]
    size: int


def kind_of(node: Any) -> str:
    """The name of a function in the formula language, or else SymPy's for the kind of node."""
    name: str = type(node).__name__
    return _SYMPY_NAMES.get(name, name)


def formula(text: object, own: Collection[str]) -> Formula:
    """`own` are the names of columns and parameters, which prevail over constants such as E."""
    if not isinstance(text, str):
        raise DomainError('the model must be text, such as "a*exp(b*x)"')
    return _parsed(text, frozenset(own))


@lru_cache(maxsize=32)
def _parsed(text: str, own: frozenset[str]) -> Formula:
    from exactstats.formulas.parser import parse

    if sign := re.search(r"(~)|^\s*\w+\s*(=)(?!=)", text):
        raise DomainError(
            f"the model is only what follows {sign[1] or sign[2]}; give the response as y (--y)"
        )
    tree = parse(text, own=own).expression
    nodes, names = [tree], set[str]()
    for node in nodes:
        kind = kind_of(node)
        if node.is_Symbol:
            names.add(node.name)
        elif node.args and not node.is_Relational and kind not in FUNCTIONS + _GRAMMAR:
            raise DomainError(f"a model may call only these functions: {', '.join(FUNCTIONS)}")
        nodes += node.args
    return Formula(tree, tuple(sorted(names, key=lambda name: (text.find(name), name))), len(nodes))
