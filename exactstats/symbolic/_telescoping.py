"""The derivative of a tail sum of probabilities with respect to their parameter."""

from sympy import Add, Expr, Mul, Symbol, combsimp, powsimp


def flux(mass: Expr, index: Symbol, parameter: Symbol) -> Expr:
    """Find f with d mass(i) / d parameter = f(i) - f(i + 1).

    The sum of `mass` from i = k upwards then has the derivative f(k). The product rule gives two
    terms, and f is the one that the other cancels a step later.
    """
    terms = [powsimp(term) for term in Add.make_args(mass.diff(parameter))]
    for inflow, outflow in (terms, terms[::-1]):
        if combsimp(powsimp(outflow / inflow.subs(index, index + 1))) == -1:
            return inflow
    raise ValueError(f"the derivative of {mass} does not telescope")


def exponent(product: Expr, base: Expr) -> Expr:
    """Read off the power of `base` in a product."""
    powers = (factor.as_base_exp() for factor in Mul.make_args(product))
    return Add(*(power for found, power in powers if found == base))
