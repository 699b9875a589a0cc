"""Derivatives in float64, by dual numbers. Duals of duals give second derivatives.

>>> value, slopes = gradient(lambda b: b[0] * apply("exp", b[1] * np.array([0.0])), [3.0, 1.0])
>>> value.tolist(), slopes.tolist()
([3.0], [[1.0, 0.0]])
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import special

Floats: TypeAlias = NDArray[np.float64]
Column: TypeAlias = Callable[[Sequence[Any]], Any]
"""Gives a value for each row, from parameters that may be duals."""


class Dual:
    """A value and its slope, each of which is a number, an array or a dual of an inner level."""

    __array_ufunc__ = None

    def __init__(self, value: Any, slope: Any) -> None:
        self.value, self.slope = value, slope

    def __add__(self, other: Any) -> "Dual":
        if isinstance(other, Dual):
            return Dual(self.value + other.value, self.slope + other.slope)
        return Dual(self.value + other, self.slope)

    __radd__ = __add__

    def __neg__(self) -> "Dual":
        return Dual(-self.value, -self.slope)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __mul__(self, other: Any) -> "Dual":
        return Dual(self.value * _value(other), _product_slope(self, other))

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        return self * power(other, -1.0)

    def __rtruediv__(self, other: Any) -> Any:
        return power(self, -1.0) * other


def _value(x: Any) -> Any:
    return x.value if isinstance(x, Dual) else x


def plain(x: Any) -> Any:
    """The value without any slope."""
    return plain(x.value) if isinstance(x, Dual) else x


def _product_slope(a: Any, b: Any) -> Any:
    terms = [_chain(x.slope, _value(y)) for x, y in ((a, b), (b, a)) if isinstance(x, Dual)]
    return sum(terms[1:], terms[0])


def _chain(a: Any, b: Any) -> Any:
    """A product within a slope, where 0 prevails: (x/c)**b does not move with b or c at x = 0."""
    if isinstance(a, Dual) or isinstance(b, Dual):
        return Dual(_chain(_value(a), _value(b)), _product_slope(a, b))
    product = a * b
    return np.where((a == 0) | (b == 0), 0.0, product) if np.isnan(product).any() else product


def power(base: Any, exponent: Any) -> Any:
    if not (isinstance(base, Dual) or isinstance(exponent, Dual)):
        return np.power(base, exponent)
    low, high = _value(base), _value(exponent)
    value, slope = power(low, high), 0.0
    if isinstance(base, Dual):
        slope += _chain(_chain(high, power(low, high - 1)), base.slope)
    if isinstance(exponent, Dual):
        slope = slope + _chain(_chain(value, apply("log", low)), exponent.slope)
    return Dual(value, slope)


def where(test: Any, first: Any, second: Any) -> Any:
    if not (isinstance(first, Dual) or isinstance(second, Dual)):
        return np.where(test, first, second)
    slopes = (getattr(x, "slope", 0.0) for x in (first, second))
    return Dual(where(test, _value(first), _value(second)), where(test, *slopes))


def _bell(x: Any) -> Any:
    return apply("exp", -(x * x))


# Each function, and its derivative from the argument x and the value y.
_FUNCTIONS: dict[str, tuple[Callable[[Any], Any], Callable[[Any, Any], Any]]] = {
    "exp": (np.exp, lambda x, y: y),
    "expm1": (np.expm1, lambda x, y: apply("exp", x)),
    "log": (np.log, lambda x, y: power(x, -1.0)),
    "log1p": (np.log1p, lambda x, y: 1 / (1 + x)),
    "log2": (np.log2, lambda x, y: 1 / (x * np.log(2))),
    "log10": (np.log10, lambda x, y: 1 / (x * np.log(10))),
    "sqrt": (np.sqrt, lambda x, y: 0.5 / y),
    "cbrt": (np.cbrt, lambda x, y: 1 / (3 * y * y)),
    "sin": (np.sin, lambda x, y: apply("cos", x)),
    "cos": (np.cos, lambda x, y: -apply("sin", x)),
    "tan": (np.tan, lambda x, y: 1 + y * y),
    "asin": (np.arcsin, lambda x, y: power((1 - x) * (1 + x), -0.5)),
    "acos": (np.arccos, lambda x, y: -power((1 - x) * (1 + x), -0.5)),
    "atan": (np.arctan, lambda x, y: 1 / (1 + x * x)),
    "sinh": (np.sinh, lambda x, y: apply("cosh", x)),
    "cosh": (np.cosh, lambda x, y: apply("sinh", x)),
    "tanh": (np.tanh, lambda x, y: power(apply("cosh", x), -2.0)),
    "asinh": (np.arcsinh, lambda x, y: power(1 + x * x, -0.5)),
    "acosh": (np.arccosh, lambda x, y: power((x - 1) * (x + 1), -0.5)),
    "atanh": (np.arctanh, lambda x, y: 1 / ((1 - x) * (1 + x))),
    "abs": (np.abs, lambda x, y: np.sign(plain(x))),
    "sign": (np.sign, lambda x, y: 0.0),
    "floor": (np.floor, lambda x, y: 0.0),
    "ceil": (np.ceil, lambda x, y: 0.0),
    "erf": (special.erf, lambda x, y: 2 / np.sqrt(np.pi) * _bell(x)),
    "erfc": (special.erfc, lambda x, y: -2 / np.sqrt(np.pi) * _bell(x)),
    "ndtr": (special.ndtr, lambda x, y: _bell(x * np.sqrt(0.5)) / np.sqrt(2 * np.pi)),
    "expit": (special.expit, lambda x, y: y * apply("expit", -x)),
    "logit": (special.logit, lambda x, y: 1 / (x * (1 - x))),
    "gamma": (special.gamma, lambda x, y: y * _polygamma(0, x)),
    "gammaln": (special.gammaln, lambda x, y: _polygamma(0, x)),
}


def _polygamma(order: int, x: Any) -> Any:
    if isinstance(x, Dual):
        return Dual(_polygamma(order, x.value), _chain(_polygamma(order + 1, x.value), x.slope))
    return special.polygamma(order, x)


def apply(name: str, x: Any) -> Any:
    """A function of one argument, by its name in the formula language."""
    function, derivative = _FUNCTIONS[name]
    if not isinstance(x, Dual):
        return function(x)
    value = apply(name, x.value)
    return Dual(value, _chain(derivative(x.value, value), x.slope))


def _seeded(point: Any) -> list[Dual]:
    units = np.eye(len(point))[:, :, np.newaxis]
    return [Dual(np.float64(b), unit) for b, unit in zip(point, units, strict=True)]


def _slopes(found: Any, rows: int, size: int) -> Floats:
    return np.broadcast_to(getattr(found, "slope", 0.0), (size, rows)).T


def gradient(column: Column, point: Any) -> tuple[Floats, Floats]:
    """The values, and a row of derivatives for each."""
    found = column(_seeded(point))
    values = np.atleast_1d(plain(found))
    return values, _slopes(found, len(values), len(point))


def bend(column: Column, point: Any, direction: Any) -> Floats:
    """The change of those rows of derivatives, along a `direction`."""
    found = column(list(map(Dual, _seeded(point), direction)))
    return _slopes(getattr(found, "slope", 0.0), np.size(plain(found)), len(point))
