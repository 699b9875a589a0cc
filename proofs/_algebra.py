"""The tests of equality and of sign that the proofs rest on.

Both may fail to see a truth, and neither accepts a falsehood: they rewrite by identities and never
put numbers in for symbols.

>>> from sympy import binomial, symbols
>>> n, j = symbols("n j", integer=True, positive=True)
>>> equal(binomial(n + 1, j), binomial(n, j) + binomial(n, j - 1))
True
>>> equal(binomial(n + 1, j), binomial(n, j) + binomial(n, j + 1))
False
"""

from itertools import product

import sympy
from sympy import (
    Add,
    Dummy,
    Expr,
    Mul,
    S,
    Symbol,
    beta,
    betainc,
    betainc_regularized,
    exp,
    gamma,
    log,
    lowergamma,
    oo,
    uppergamma,
)
from sympy.codegen.cfunctions import expm1, log1p


def equal(left: Expr | int, right: Expr | int) -> bool:
    """Decide that two formulas agree wherever no base of a power and no divisor is zero.

    Binomials become gamma functions, which are shifted to common arguments, and waves become
    exponentials. Each power with a symbolic exponent becomes a product of new unknowns. What is
    left is a rational function, and its numerator must expand to 0.
    """
    difference = _elementary(S(left) - right).rewrite([sympy.cos, sympy.sin], exp)
    difference = difference.replace(gamma, lambda z: sympy.expand_func(gamma(z.expand())))
    powers = _Powers()
    numerator, denominator = sympy.together(powers.named(difference)).as_numer_denom()
    for signs in product((1, -1), repeat=len(powers.signs)):
        case = dict(zip(powers.signs.values(), signs, strict=True))
        if numerator.subs(case).expand() != 0 or denominator.subs(case) == 0:
            return False
    return True


def positive(formula: Expr) -> bool:
    """Decide that a product is positive, from the assumptions on the symbols in its factors."""
    factors = (factor.as_base_exp() for factor in Mul.make_args(_elementary(formula)))
    return all(sympy.factor(base).is_positive and power.is_real for base, power in factors)


def value_at(formula: Expr, variable: Symbol, end: Expr | int, side: str = "+") -> Expr:
    """Take a limit in which each incomplete integral becomes empty or complete."""

    def limit(inner: Expr) -> Expr:
        return Add(*(sympy.limit(term, variable, end, side) for term in Add.make_args(inner)))

    def settled(integral: Expr) -> Expr:
        if isinstance(integral, lowergamma | uppergamma):
            shape, point = integral.args
            below = {S.Zero: 0, oo: gamma(shape)}[limit(point)]
            return S(below) if isinstance(integral, lowergamma) else gamma(shape) - below
        a, b, start, stop = integral.args
        share = {(0, 0): 0, (1, 1): 0, (0, 1): 1}[limit(start), limit(stop)]
        return share * (beta(a, b) if isinstance(integral, betainc) else S.One)

    integrals = formula.atoms(betainc, betainc_regularized, lowergamma, uppergamma)
    return limit(_elementary(formula.xreplace({each: settled(each) for each in integrals})))


def _elementary(formula: Expr) -> Expr:
    plain = formula.replace(expm1, lambda z: exp(z) - 1).replace(log1p, lambda z: log(1 + z))
    return plain.rewrite([beta, sympy.binomial, sympy.factorial], gamma)


class _Powers:
    """Names for powers. An identity between independent names holds for the powers too."""

    def __init__(self) -> None:
        self.roots: dict[tuple[Expr, Expr], Dummy] = {}
        self.signs: dict[Expr, Dummy] = {}

    def named(self, formula: Expr) -> Expr:
        if formula.is_Add or formula.is_Mul:
            return formula.func(*map(self.named, formula.args))
        if isinstance(formula, exp):
            return Mul(*map(self._exponential, Add.make_args(formula.exp.expand())))
        if not formula.is_Pow:
            return formula
        base, exponent = self.named(formula.base), formula.exp
        if exponent.is_Integer:
            return base**exponent
        # (a b)**z is a**z b**z if z is an integer or a is positive.
        rest, split = S.One, []
        for factor in Mul.make_args(sympy.factor(base)):
            parts = factor.factors().items() if factor.is_Rational else [factor.as_base_exp()]
            for part, times in parts:
                if exponent.is_integer or (S(part).is_positive and S(times).is_real):
                    split.append(self._power(S(part), times * exponent))
                else:
                    rest *= S(part) ** times
        return Mul(*split) * self._power(sympy.cancel(rest), exponent)

    def _exponential(self, term: Expr) -> Expr:
        for logarithm in term.atoms(log):
            if not (term / logarithm).has(log):
                return self.named(logarithm.args[0] ** (term / logarithm))
        half_turns = term / (sympy.I * sympy.pi)
        if half_turns.is_integer:
            return self._power(S.NegativeOne, half_turns)
        value = exp(term)
        return self._power(S.Exp1, term) if isinstance(value, exp) else self.named(value)

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        if base.is_Add and exponent.is_integer and base.could_extract_minus_sign():
            return self._power(S.NegativeOne, exponent) * self._power(-base, exponent)
        result = S.One
        for term in Add.make_args(exponent.expand()):
            times, unit = term.as_coeff_Mul(rational=True)
            if unit == 1 or base == 1:
                result *= base**times
            elif base == -1 and unit.is_integer and times.is_Integer:
                result *= self.signs.setdefault(unit, Dummy()) ** times
            else:
                # The name stands for base**(unit/2), or a higher root if the exponent needs one.
                halves = 2 * times
                result *= self.roots.setdefault((base, unit / halves.q), Dummy()) ** halves.p
        return result
