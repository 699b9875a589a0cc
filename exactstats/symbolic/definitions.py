"""The definition of each distribution, in the conventions of scipy.stats with loc=0 and scale=1.

>>> definition("invweibull").cdf
exp(-1/x**c)

`sympy.lambdify((variable, *parameters), formula, "mpmath")` evaluates any of the formulas. Pass the
counts of `fisher_g` and `runs` as ints, and all else as mpf. Each tail is written directly, so a
small one is not lost in a subtraction from 1, but nothing bounds the error: the sums for `fisher_g`
alternate, and an incomplete beta function loses digits when its limit rounds towards 1. The
noncentral formulas are infinite sums, which must be cut short first; that of `nct` alternates where
x and nc differ in sign.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from sympy import (
    Expr,
    Piecewise,
    S,
    Sum,
    Symbol,
    beta,
    betainc,
    binomial,
    erfc,
    exp,
    factorial,
    gamma,
    lowergamma,
    oo,
    pi,
    sqrt,
    symbols,
    uppergamma,
)
from sympy.codegen.cfunctions import expm1, log1p

from exactstats.errors import DomainError, unknown
from exactstats.symbolic import fisher_g, runs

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


_LINE = (-oo, oo)
_HALF_LINE = (S.Zero, oo)
_UNIT = (S.Zero, S.One)
_INDEX = Symbol("j", integer=True, nonnegative=True)


def _beta_ratio(a: Expr, b: Expr, stop: Expr) -> Expr:
    # Not betainc_regularized, which SymPy 1.14 lambdifies to mpmath's unregularised integral.
    return betainc(a, b, 0, stop) / beta(a, b)


def _norm() -> Definition:
    x = Symbol("x", real=True)
    # Left to evaluate, SymPy turns erfc(-x) into 2 - erfc(x), which cancels.
    cdf, sf = (erfc(sign * x / sqrt(2), evaluate=False) / 2 for sign in (-1, 1))
    return Definition(x, (), _LINE, exp(-(x**2) / 2) / sqrt(2 * pi), cdf, sf)


def _t() -> Definition:
    x, df = Symbol("x", real=True), Symbol("df", positive=True)
    density = (1 + x**2 / df) ** (-(df + 1) / 2) / (sqrt(df) * beta(df / 2, S.Half))
    beyond = _beta_ratio(df / 2, S.Half, df / (df + x**2)) / 2
    cdf = Piecewise((beyond, x < 0), (1 - beyond, True))
    sf = Piecewise((beyond, x > 0), (1 - beyond, True))
    return Definition(x, (df,), _LINE, density, cdf, sf)


def _chi2() -> Definition:
    x, df = symbols("x df", positive=True)
    a = df / 2
    density = (x / 2) ** (a - 1) * exp(-x / 2) / (2 * gamma(a))
    cdf, sf = lowergamma(a, x / 2) / gamma(a), uppergamma(a, x / 2) / gamma(a)
    return Definition(x, (df,), _HALF_LINE, density, cdf, sf)


def _f() -> Definition:
    x, dfn, dfd = symbols("x dfn dfd", positive=True)
    a, b, total = dfn / 2, dfd / 2, dfn * x + dfd
    density = dfn**a * dfd**b * x ** (a - 1) / total ** (a + b) / beta(a, b)
    cdf, sf = _beta_ratio(a, b, dfn * x / total), _beta_ratio(b, a, dfd / total)
    return Definition(x, (dfn, dfd), _HALF_LINE, density, cdf, sf)


def _beta() -> Definition:
    x, a, b = symbols("x a b", positive=True)
    density = x ** (a - 1) * (1 - x) ** (b - 1) / beta(a, b)
    return Definition(x, (a, b), _UNIT, density, _beta_ratio(a, b, x), _beta_ratio(b, a, 1 - x))


def _gamma() -> Definition:
    x, a = symbols("x a", positive=True)
    cdf, sf = lowergamma(a, x) / gamma(a), uppergamma(a, x) / gamma(a)
    return Definition(x, (a,), _HALF_LINE, x ** (a - 1) * exp(-x) / gamma(a), cdf, sf)


def _binom() -> Definition:
    k, n = symbols("k n", integer=True, nonnegative=True)
    p = Symbol("p", nonnegative=True)
    cdf = Piecewise((_beta_ratio(n - k, k + 1, 1 - p), k < n), (1, True))
    sf = Piecewise((_beta_ratio(k + 1, n - k, p), k < n), (0, True))
    return Definition(k, (n, p), (S.Zero, n), binomial(n, k) * p**k * (1 - p) ** (n - k), cdf, sf)


def _poisson() -> Definition:
    k, mu = Symbol("k", integer=True, nonnegative=True), Symbol("mu", nonnegative=True)
    cdf, sf = uppergamma(k + 1, mu) / gamma(k + 1), lowergamma(k + 1, mu) / gamma(k + 1)
    return Definition(k, (mu,), _HALF_LINE, mu**k * exp(-mu) / factorial(k), cdf, sf)


def _nbinom() -> Definition:
    k = Symbol("k", integer=True, nonnegative=True)
    n, p = symbols("n p", positive=True)
    mass = gamma(n + k) / (gamma(n) * factorial(k)) * p**n * (1 - p) ** k
    cdf, sf = _beta_ratio(n, k + 1, p), _beta_ratio(k + 1, n, 1 - p)
    return Definition(k, (n, p), _HALF_LINE, mass, cdf, sf)


def _gumbel_r() -> Definition:
    x = Symbol("x", real=True)
    return Definition(x, (), _LINE, exp(-x - exp(-x)), exp(-exp(-x)), -expm1(-exp(-x)))


def _gumbel_l() -> Definition:
    x = Symbol("x", real=True)
    return Definition(x, (), _LINE, exp(x - exp(x)), -expm1(-exp(x)), exp(-exp(x)))


def _invweibull() -> Definition:
    x, c = symbols("x c", positive=True)
    power = x**-c
    density = c * x ** (-c - 1) * exp(-power)
    return Definition(x, (c,), _HALF_LINE, density, exp(-power), -expm1(-power))


def _schuster() -> Definition:
    x = fisher_g.x
    return Definition(x, (), _HALF_LINE, exp(-x), -expm1(-x), exp(-x))


def _walker() -> Definition:
    x, n = fisher_g.x, fisher_g.n
    one = _schuster()
    density = n * one.cdf ** (n - 1) * one.density
    return Definition(x, (n,), _HALF_LINE, density, one.cdf**n, -expm1(n * log1p(-one.sf)))


def _harmonic_share() -> Definition:
    x, n = fisher_g.x, fisher_g.n
    density = (n - 1) * (1 - x) ** (n - 2)
    return Definition(x, (n,), _UNIT, density, -expm1((n - 1) * log1p(-x)), (1 - x) ** (n - 1))


def _fisher_g() -> Definition:
    x, n, j = fisher_g.x, fisher_g.n, fisher_g.j
    density = Sum(Piecewise((fisher_g.density_term(), j * x < 1), (0, True)), (j, 1, n))
    cdf = Sum(Piecewise((fisher_g.reflected_term(), (n - j) * x > 1), (0, True)), (j, 0, n - 1))
    sf = Sum(Piecewise((fisher_g.tail_term(), j * x < 1), (0, True)), (j, 1, n))
    return Definition(x, (n,), (1 / n, S.One), density, cdf, sf)


def _noncentral_square(central: Definition, per_degree: bool) -> Definition:
    """Add twice a Poisson count to the first degrees of freedom, but not to their divisor."""
    x, df, nc = central.variable, central.parameters[0], Symbol("nc", nonnegative=True)
    stretch = (df + 2 * _INDEX) / df if per_degree else S.One
    weight = exp(-nc / 2) * (nc / 2) ** _INDEX / factorial(_INDEX)
    density, cdf, sf = (
        Sum(weight * part.xreplace({df: df + 2 * _INDEX, x: x / stretch}) / unit, (_INDEX, 0, oo))
        for part, unit in ((central.density, stretch), (central.cdf, 1), (central.sf, 1))
    )
    return Definition(x, (*central.parameters, nc), _HALF_LINE, density, cdf, sf)


def _ncx2() -> Definition:
    return _noncentral_square(_chi2(), per_degree=False)


def _ncf() -> Definition:
    return _noncentral_square(_f(), per_degree=True)


def _nct() -> Definition:
    x, nc = symbols("x nc", real=True)
    df, j = Symbol("df", positive=True), _INDEX
    a, b, total = (j + 1) / 2, df / 2, df + x**2

    def series(pull: Expr, factor: Expr) -> Expr:
        weight = exp(-(nc**2) / 2) * (pull / sqrt(2)) ** j / (2 * gamma(j / 2 + 1))
        return Sum(weight * factor, (j, 0, oo))

    def inner(pull: Expr) -> Expr:
        at_zero = erfc(pull / sqrt(2), evaluate=False) / 2
        return at_zero + series(pull, _beta_ratio(a, b, x**2 / total))

    def outer(pull: Expr) -> Expr:
        return series(pull, _beta_ratio(b, a, df / total))

    density = series(nc * x, 2 * df**b / total ** (a + b) / beta(a, b))
    cdf = Piecewise((outer(-nc), x < 0), (inner(nc), True))
    sf = Piecewise((outer(nc), x > 0), (inner(-nc), True))
    return Definition(x, (df, nc), _LINE, density, cdf, sf)


def _runs() -> Definition:
    k, j = runs.k, Symbol("j", integer=True, positive=True)
    term, last = runs.mass().subs(k, j), runs.most()
    cdf, sf = Sum(term, (j, 2, k)), Sum(term, (j, k + 1, last))
    return Definition(k, (runs.n1, runs.n2), (S(2), last), runs.mass(), cdf, sf)


_BUILDERS: dict[str, Callable[[], Definition]] = {
    "norm": _norm,
    "t": _t,
    "chi2": _chi2,
    "f": _f,
    "beta": _beta,
    "gamma": _gamma,
    "binom": _binom,
    "poisson": _poisson,
    "nbinom": _nbinom,
    "gumbel_r": _gumbel_r,
    "gumbel_l": _gumbel_l,
    "invweibull": _invweibull,
    "schuster": _schuster,
    "walker": _walker,
    "harmonic_share": _harmonic_share,
    "fisher_g": _fisher_g,
    "ncx2": _ncx2,
    "ncf": _ncf,
    "nct": _nct,
    "runs": _runs,
}


@cache
def definition(name: str) -> Definition:
    """Look up a distribution by its name in the catalog, such as "chi2"."""
    if name not in _BUILDERS:
        raise DomainError(unknown("distribution", name, _BUILDERS))
    return _BUILDERS[name]()
