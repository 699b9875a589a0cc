"""How a formula is written, in plain text and in LaTeX."""

import re
from typing import Any

from sympy import Add, Eq, Expr, KroneckerDelta, Mul, Symbol
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

_LATEX_NAMES = {"confidence": r"\mathrm{confidence}", "chi2": r"\chi^2", "mu": r"\mu"}
# A letter with a subscript, a square or both, as in V_4 and sigma_a1^2.
_SCRIPTED = re.compile(r"([A-Z]|alpha|beta|sigma|theta)(?:_(\w+))?(\^2)?")


class InOrder(Add):  # type: ignore[misc]
    """A sum that is written with its terms in the order given."""

    def __new__(cls, *terms: Expr, **options: Any) -> Any:
        return super().__new__(cls, *terms, evaluate=False)


def text(equation: Eq) -> str:
    """Write an equation on one line of ASCII."""
    return " = ".join(map(plain, equation.args))


def plain(formula: Expr) -> str:
    """Write one side of an equation, or a cell of a table, in ASCII."""
    return str(_Text().doprint(_tidied(formula))).replace("**", "^")


def latex_pieces(equation: Eq) -> list[str]:
    """Write an equation in LaTeX, cut where a line may break: before = and between terms."""
    first, *rest = latex_terms(equation.rhs)
    return [_Latex().doprint(_tidied(equation.lhs)), f"= {first}", *rest]


def latex_terms(formula: Expr) -> list[str]:
    """Write the terms of a sum in LaTeX, each after the first with its sign."""
    latex = _Latex().doprint
    first, *rest = _ordered(_tidied(formula))
    signed = (f"- {latex(-term)}" if _is_negative(term) else f"+ {latex(term)}" for term in rest)
    return [latex(first), *signed]


def _tidied(formula: Expr) -> Expr:
    """Write -(-1)**j as (-1)**(j + 1)."""
    signs = {
        product: -product.xreplace({power: (-1) ** (power.exp + 1)})
        for product in formula.atoms(Mul)
        for power in product.args
        if product.args[0] == -1 and power.is_Pow and power.base == -1
    }
    return formula.xreplace(signs)


def _is_negative(term: Expr) -> bool:
    return bool(term.as_coeff_Mul()[0] < 0)


def _ordered(total: Expr) -> list[Expr]:
    """Order terms as SymPy does, but lead with a positive one unless this is a long polynomial."""
    if not isinstance(total, Add):
        return [total]
    if isinstance(total, InOrder):
        return list(total.args)
    terms: list[Expr] = total.as_ordered_terms()
    positive = [term for term in terms if not _is_negative(term)]
    if positive and (len(terms) == 2 or not _is_curve(total)):
        terms.remove(positive[0])
        terms.insert(0, positive[0])
    return terms


def _is_curve(total: Expr) -> bool:
    return len(total.free_symbols) == 1 and bool(total.is_polynomial())


class _Text(StrPrinter):  # type: ignore[misc]
    def _as_ordered_terms(self, expr: Expr, order: Any = None) -> list[Expr]:
        return _ordered(expr)

    def _print_Sum(self, expr: Expr) -> str:
        ((index, first, last),) = expr.limits
        function, first, last = map(self._print, (expr.function, first, last))
        return f"sum({function}, {index} = {first} to {last})"

    def _print_Derivative(self, expr: Expr) -> str:
        return f"d/d{expr.variables[0]} {self._print(expr.expr)}"

    def _print_KroneckerDelta(self, expr: Expr) -> str:
        multiple, divisor = (expr.args[0] + expr.args[1]).args
        return f"[{divisor} divides {self._print(multiple)}]"

    def _print_ImaginaryUnit(self, expr: Expr) -> str:
        return "i"


class _Latex(LatexPrinter):  # type: ignore[misc]
    def _as_ordered_terms(self, expr: Expr, order: Any = None) -> list[Expr]:
        return _ordered(expr)

    def _needs_mul_brackets(self, expr: Expr, first: bool = False, last: bool = False) -> bool:
        bracketed = isinstance(expr, KroneckerDelta)
        return not bracketed and bool(super()._needs_mul_brackets(expr, first, last))

    def _print_Symbol(self, expr: Symbol, style: str = "plain") -> str:
        if expr.name in _LATEX_NAMES:
            return _LATEX_NAMES[expr.name]
        if len(expr.name) > 1 and (scripted := _SCRIPTED.fullmatch(expr.name)):
            letter, below, square = scripted.groups("")
            letter = letter if len(letter) == 1 else f"\\{letter}"
            below = rf"\mathrm{{{below}}}" if len(below) > 1 and below.isalpha() else below
            return letter + (below and f"_{{{below}}}") + square
        if len(expr.name) > 1:
            return rf"\mathrm{{{expr.name}}}".replace(" ", r"\ ")
        return str(super()._print_Symbol(expr, style))

    def _print_KroneckerDelta(self, expr: Expr) -> str:
        multiple, divisor = (expr.args[0] + expr.args[1]).args
        return rf"\left[{divisor} \mid {self._print(multiple)}\right]"
