"""The definition of each distribution, in the conventions of scipy.stats with loc=0 and scale=1.

These are the formulas in the catalog's files, as SymPy expressions.

>>> definition("invweibull").cdf
exp(-1/x**c)

`exactstats.multiprecision` evaluates them with care. So does
`sympy.lambdify((variable, *parameters), formula, "mpmath")`, but with nothing to watch the digits:
the sums for `fisher_g` alternate, and the noncentral formulas are infinite sums, which must be cut
short first. Pass it the counts of `fisher_g` and `runs` as ints, and all else as mpf.
"""

from dataclasses import dataclass
from functools import cache

from sympy import Dummy, Expr, Integral, Sum, Symbol

from exactstats import catalog
from exactstats.catalog.families import Family
from exactstats.errors import DomainError, unknown
from exactstats.formulas.algebra import native, symbol
from exactstats.formulas.functions import expression_of
from exactstats.formulas.parser import parse

__all__ = ["Definition", "definition"]


@dataclass(frozen=True)
class Definition:
    """A distribution. `density` is its pdf or pmf, and the formulas hold inside `support`."""

    variable: Symbol
    parameters: tuple[Symbol, ...]
    support: tuple[Expr, Expr]
    density: Expr
    cdf: Expr
    sf: Expr


def definition(name: str) -> Definition:
    """Look up a distribution by its name in the catalog, such as "chi2"."""
    family = catalog.find_family(name)
    if family is None or not family.is_distribution:
        known = (each.name for each in catalog.FAMILIES.values() if each.is_distribution)
        raise DomainError(unknown("distribution", name, known))
    return _definition(family)


@cache
def _definition(family: Family) -> Definition:
    symbols = {p.name: symbol(p.name, p.domain) for p in family.parameters}
    parameters = tuple(symbols.values())
    low, high = (native(expression_of(family, end), symbols) for end in ("low", "high"))
    discrete = family.kind == "discrete"
    x = symbols[family.variable] = _variable(family.variable, low, discrete)
    stated = {
        key: native(expression_of(family, key), symbols, inside=True)
        if isinstance(formula, str)
        else formula()
        for key, formula in family.formulas.items()
        if key != "ppf"
    }
    for key, text in family.identities.items():
        stated[key] = native(parse(text, ours=True).expression, symbols, inside=True)
    density = stated[family.density]
    if "cdf" not in stated and "sf" not in stated:
        t = Dummy("j", integer=True) if discrete else Dummy("t", real=True)
        total, term = Sum if discrete else Integral, density.subs(x, t)
        stated |= {"cdf": total(term, (t, low, x)), "sf": total(term, (t, x + int(discrete), high))}
    cdf = stated["cdf"] if "cdf" in stated else 1 - stated["sf"]
    return Definition(x, parameters, (low, high), density, cdf, stated.get("sf", 1 - cdf))


def _variable(name: str, low: Expr, discrete: bool) -> Symbol:
    if not low.is_nonnegative:
        return Symbol(name, integer=True) if discrete else Symbol(name, real=True)
    if not discrete:
        return Symbol(name, positive=True)
    return Symbol(name, integer=True, **{"positive" if low.is_positive else "nonnegative": True})
