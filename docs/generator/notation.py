"""A formula in the notation of a book, as LaTeX.

SymPy's own printer reorders terms, and shows the parser's a - b/c as a + (-1) b (1/c). This one
keeps the formula as it was written.

>>> print(latex("exp(-x**2/2)/sqrt(2*pi)"))
\\frac{\\exp\\left({-\\frac{x^{2}}{2}}\\right)}{\\sqrt{2 \\, \\pi}}
"""

import re
from decimal import Decimal
from typing import Any

import sympy
from sympy.logic.boolalg import ITE

from exactstats import catalog
from exactstats.formulas.parser import parse
from exactstats.formulas.vocabulary import BY_NODE

# How tightly each form binds.
_CONDITION, _SUM, _PRODUCT, _FRACTION, _POWER, _ATOM = range(6)

_GREEK = {"alpha", "beta", "gamma", "delta", "theta", "kappa", "mu", "nu", "rho", "sigma", "tau"}
_CONSTANTS = {sympy.pi: r"\pi", sympy.E: "e", sympy.oo: r"\infty"}
_RELATIONS = {"==": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge"}
_OPERATORS = {"exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "min", "max"}

# An operand goes in the place of its number. [] stands for brackets that grow.
_SIGNS = {
    "sqrt": r"\sqrt{#0}",
    "abs": r"\left|#0\right|",
    "floor": r"\left\lfloor #0\right\rfloor",
    "ceil": r"\left\lceil #0\right\rceil",
    "binomial": r"\binom{#0}{#1}",
    "gamma": r"\text{Γ}[#0]",
    "beta": r"\text{B}[#0, #1]",
    "betainc": "I[#2; #0, #1]",
    "gammainc": "P[#0, #1]",
    "gammaincc": "Q[#0, #1]",
    "digamma": r"\psi[#0]",
    "ndtr": r"\Phi[#0]",
    "jv": "J_{#0}[#1]",
    "yv": "Y_{#0}[#1]",
    "iv": "I_{#0}[#1]",
    "kv": "K_{#0}[#1]",
}
LEGEND = {
    "beta": "B is the beta function.",
    "betainc": "I(x; a, b) is the regularised incomplete beta function.",
    "gammainc": "P is the regularised lower incomplete gamma function.",
    "gammaincc": "Q is the regularised upper incomplete gamma function.",
    "digamma": "ψ is the digamma function.",
    "ndtr": "Φ is the standard normal distribution function.",
    "jv": "J is the Bessel function of the first kind.",
    "yv": "Y is the Bessel function of the second kind.",
    "iv": "I with a subscript is the modified Bessel function of the first kind.",
    "kv": "K is the modified Bessel function of the second kind.",
}


def latex(formula: str) -> str:
    return _within(parse(formula, ours=True).expression)


def symbol(name: str) -> str:
    letters, digits = re.fullmatch(r"(.+?)(\d*)", name).groups()  # type: ignore[union-attr]
    if letters in _GREEK:
        letters = f"\\{letters}"
    elif len(letters) > 1:
        letters = upright(letters)
    return f"{letters}_{{{digits}}}" if digits else letters


def upright(name: str) -> str:
    return rf"\text{{{name}}}"


def _bracketed(text: str) -> str:
    return rf"\left({{{text}}}\right)"  # Without the braces, a leading minus is spaced as binary.


def _within(node: Any, least: int = _CONDITION) -> str:
    """Write a node, in brackets if it binds less tightly than `least`."""
    text, binding = _written(node)
    return text if binding >= least else _bracketed(text)


def _written(node: Any) -> tuple[str, int]:
    if node is sympy.S.NegativeInfinity or (node.is_Rational and node < 0):
        return f"-{_within(-node)}", _SUM
    if node.is_Rational:
        return str(node) if node.is_Integer else f"{Decimal(node.p) / node.q:f}", _ATOM
    if node.is_Atom:
        return _CONSTANTS.get(node) or symbol(node.name), _ATOM
    if node.is_Add:
        return _sum([_within(term, _SUM) for term in node.args]), _SUM
    if node.is_Mul:
        return _product(node)
    if node.is_Pow:
        return f"{_within(node.base, _ATOM)}^{{{_exponent(node.exp)}}}", _POWER
    if isinstance(node, sympy.Piecewise):
        return _cases(node), _CONDITION
    if isinstance(node, sympy.Sum):
        index, low, high = map(_within, node.args[1])
        return rf"\sum_{{{index}={low}}}^{{{high}}} {_term(node.args[0])}", _SUM
    if isinstance(node, sympy.Integral):
        variable, low, high = map(_within, node.args[1])
        return rf"\int_{{{low}}}^{{{high}}} {_term(node.args[0])} \, d{variable}", _SUM
    if node.is_Relational:
        left, right = (_within(side, _SUM) for side in node.args)
        return f"{left} {_RELATIONS.get(node.rel_op, node.rel_op)} {right}", _SUM
    if isinstance(node, ITE):
        first, then, otherwise = node.args
        word, second = ("or", otherwise) if then is sympy.true else ("and", then)
        return rf"{_within(first, _SUM)} \text{{ {word} }} {_within(second, _SUM)}", _CONDITION
    if isinstance(node, sympy.Not):
        return rf"\text{{not }} {_within(node.args[0], _ATOM)}", _SUM
    return _call(node)


def _sum(terms: list[str]) -> str:
    """Join terms, leading with a positive one, as in 1 - x, where there are just two."""
    first, *rest = sorted(terms, key=lambda t: t.startswith("-")) if len(terms) == 2 else terms
    return first + "".join(f" - {t[1:]}" if t.startswith("-") else f" + {t}" for t in rest)


def _term(node: Any) -> str:
    """What follows a summation sign, which reaches as far as the next plus or minus."""
    return _within(node, _CONDITION if isinstance(node, sympy.Piecewise) else _PRODUCT)


def _exponent(node: Any) -> str:
    """A fraction in an exponent is set on one line."""
    if node.is_Mul:
        negative, above, below = _factors(node)
        if below:
            sides = f"{_joined(above, _PRODUCT)}/{_joined(below, _POWER)}"
            return "-" * negative + sides
    return _sum([_exponent(term) for term in node.args]) if node.is_Add else _within(node)


def _factors(node: Any) -> tuple[bool, list[Any], list[Any]]:
    """Split a product into its sign, its numerator and its denominator."""
    negative = False
    above: list[Any] = []
    below: list[Any] = []
    for factor in node.args:
        if factor.is_Mul:
            flip, more_above, more_below = _factors(factor)
            negative, above, below = negative ^ flip, above + more_above, below + more_below
        elif factor.is_Pow and factor.exp == -1:
            below.append(factor.base)
        elif factor.is_Rational and factor < 0:
            negative = not negative
            above += [] if factor == -1 else [-factor]
        else:
            above.append(factor)
    return negative, above, below


def _joined(factors: list[Any], least: int = _CONDITION) -> str:
    if len(factors) < 2:
        return _within(factors[0], least) if factors else "1"
    first, *rest = (_within(factor, _PRODUCT) for factor in factors)
    text = first + "".join((r" \cdot " if f[0].isdigit() else r" \, ") + f for f in rest)
    return text if least <= _PRODUCT else _bracketed(text)


def _product(node: Any) -> tuple[str, int]:
    negative, above, below = _factors(node)
    if len(below) == 1 and below[0].is_Integer and any(each.is_Function for each in above):
        text, binding = rf"\frac{{1}}{{{below[0]}}} \, {_joined(above, _PRODUCT)}", _PRODUCT
    elif below:
        text, binding = rf"\frac{{{_joined(above)}}}{{{_joined(below)}}}", _FRACTION
    else:
        text, binding = _joined(above, _PRODUCT), _PRODUCT
    return (f"-{text}", _SUM) if negative else (text, binding)


def _cases(node: Any) -> str:
    rows = (
        f"{_within(value)} & "
        + (r"\text{otherwise}" if test is sympy.true else rf"\text{{if }} {_within(test)}")
        for value, test in node.args
    )
    return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"


def _call(node: Any) -> tuple[str, int]:
    name = BY_NODE[node.func].name if node.func in BY_NODE else node.func.__name__
    operands = [_within(operand) for operand in node.args]
    if name == "factorial":
        return f"{_within(node.args[0], _ATOM)}!", _POWER
    if name == "mod":
        return r" \bmod ".join(_within(operand, _POWER) for operand in node.args), _SUM
    if name == "expm1":
        return rf"\exp{_bracketed(operands[0])} - 1", _SUM
    if name == "log1p":
        return r"\log" + _bracketed(_sum(["1", _within(node.args[0], _SUM)])), _POWER
    if name in _SIGNS:
        pattern = _SIGNS[name].replace("[", r"\left({").replace("]", r"}\right)")
        return re.sub(r"#(\d)", lambda place: operands[int(place[1])], pattern), _ATOM
    if "." in name and (function := catalog.find(name)):
        operands = [
            text if argument.default is None else f"{upright(argument.name)} = {text}"
            for argument, text in zip(function.arguments, operands, strict=True)
            if text != str(argument.default)
        ]
    head = f"\\{name}" if name in _OPERATORS else upright(name.removeprefix("special."))
    return head + _bracketed(", ".join(operands)), _POWER
