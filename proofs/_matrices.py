"""Decide identities between matrix expressions of symbolic size."""

from sympy import MatrixExpr


def vanishes(expression: MatrixExpr) -> bool:
    """Multiply out, and cancel each inverse against its own matrix."""
    return bool(expression.doit().expand().doit().is_ZeroMatrix)
