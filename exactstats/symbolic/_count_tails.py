"""What the confidence limits from a binomial and from a Poisson count k share."""

from sympy import Add, Eq, Expr, Mul, Symbol, combsimp, powsimp

from exactstats.symbolic.definitions import definition

k = Symbol("k", integer=True, nonnegative=True)
confidence = Symbol("confidence", positive=True)


def mass(name: str, count: Expr, *parameters: Expr) -> Expr:
    law = definition(name)
    return law.density.subs(zip((law.variable, *law.parameters), (count, *parameters), strict=True))


def limit_equation(tail: Expr) -> Eq:
    """A two-sided limit leaves half of the risk in its tail."""
    return Eq(tail, (1 - confidence) / 2, evaluate=False)


def flux(chance: Expr, parameter: Symbol) -> Expr:
    """Find f with d chance(k) / d parameter = f(k) - f(k + 1).

    The sum of `chance` from k upwards then has the derivative f(k). The product rule gives two
    terms, and f is the one that the other cancels a step later.
    """
    terms = [powsimp(term) for term in Add.make_args(chance.diff(parameter))]
    for inflow, outflow in (terms, terms[::-1]):
        if combsimp(powsimp(outflow / inflow.subs(k, k + 1))) == -1:
            return inflow
    raise ValueError(f"the derivative of {chance} does not telescope")


def exponent(product: Expr, base: Expr) -> Expr:
    """Read off the power of `base` in a product."""
    powers = (factor.as_base_exp() for factor in Mul.make_args(product))
    return Add(*(power for found, power in powers if found == base))
