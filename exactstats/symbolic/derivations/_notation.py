"""How a formula is written, in plain text and in LaTeX."""

from typing import Any

from sympy import Add, Eq, Expr, KroneckerDelta, Mul, Symbol
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

_LATEX_NAMES = {"confidence": r"\mathrm{confidence}", "chi2": r"\chi^2", "mu": r"\mu"}


def text(equation: Eq) -> str:
    """Write an equation on one line of ASCII."""
    left, right = (_Text().doprint(_tidied(side)) for side in equation.args)
    return f"{left} = {right}".replace("**", "^")


def latex_pieces(equation: Eq) -> list[str]:
    """Write an equation in LaTeX, cut where a line may break: before = and between terms."""
    latex = _Latex().doprint
    left, right = map(_tidied, equation.args)
    first, *rest = _ordered(right)
    signed = (f"- {latex(-term)}" if _is_negative(term) else f"+ {latex(term)}" for term in rest)
    return [latex(left), f"= {latex(first)}", *signed]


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
        if len(expr.name) > 1:
            return rf"\mathrm{{{expr.name}}}"
        return str(super()._print_Symbol(expr, style))

    def _print_KroneckerDelta(self, expr: Expr) -> str:
        multiple, divisor = (expr.args[0] + expr.args[1]).args
        return rf"\left[{divisor} \mid {self._print(multiple)}\right]"
