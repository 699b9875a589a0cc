"""Compile SymPy's derivations into functions of balls and rationals.

This is what lets the proved formula be the one that runs. Importing this module imports SymPy.
"""

from collections.abc import Callable, Sequence
from typing import Any

import sympy
from flint import fmpq, fmpz
from sympy.printing.pycode import PythonCodePrinter


class _FlintPrinter(PythonCodePrinter):  # type: ignore[misc]
    """Python source in which no constant is, or can divide into, a float."""

    def __init__(self) -> None:
        super().__init__()
        self.constants: dict[str, fmpz | fmpq] = {}

    def _named(self, constant: fmpz | fmpq) -> str:
        self.constants[name := f"_constant{len(self.constants)}"] = constant
        return name

    def _print_Integer(self, number: Any) -> str:
        return self._named(fmpz(number.p))

    _print_Zero = _print_Integer

    def _print_Rational(self, number: Any) -> str:
        return self._named(fmpq(number.p, number.q))

    _print_Half = _print_Rational

    def _print_Float(self, number: Any) -> str:
        raise TypeError(f"a derivation holds the inexact number {number}")

    def _print_Function(self, call: Any) -> str:
        return f"{call.func.__name__}({', '.join(map(self._print, call.args))})"


def compiled(
    symbols: Sequence[Any], expression: Any, **functions: Callable[..., Any]
) -> Callable[..., Any]:
    """Make a function of `symbols`. `functions` supplies any special function, by SymPy's name."""
    namespace, printer = {"binomial": fmpz.bin_uiui, **functions}, _FlintPrinter()
    function: Callable[..., Any] = sympy.lambdify(
        symbols, expression, modules=[namespace], printer=printer, docstring_limit=0
    )
    function.__globals__.update(printer.constants)
    return function
