"""The steps from a tail sum to the confidence limits for a binomial p or a Poisson mean."""

from collections.abc import Iterator

from sympy import Derivative, Eq, Expr, Function, Ge, Sum, Symbol, gamma, lowergamma, oo, uppergamma

from exactstats.errors import DomainError
from exactstats.symbolic import binomial_limits, poisson_limits
from exactstats.symbolic._sizes import checked
from exactstats.symbolic.definitions import definition
from exactstats.symbolic.derivations._document import Derivation, Step, step

_LARGEST_COUNT = 10**6

X, i = Symbol("X"), Symbol("i", integer=True)
P = Function("P")
_SIDES = ("lower", "upper")
_LIMITS = lower, upper = tuple(Function(side) for side in _SIDES)


def binomial(n: int | None = None, k: int | None = None) -> Derivation:
    title = "The Clopper-Pearson limits"
    if n is None or k is None:
        return Derivation(title, tuple(_binomial_general()))
    n = checked("n", n, 1, _LARGEST_COUNT, DomainError)
    k = checked("k", k, 0, _LARGEST_COUNT, DomainError)
    if k > n:
        raise DomainError(f"k must be at most n, not {k}")
    steps = (*_binomial_general(), *_binomial_explicit(n, k))
    return Derivation(f"{title}, and k = {k} of n = {n}", steps)


def poisson(k: int | None = None) -> Derivation:
    title = "Garwood's limits"
    if k is None:
        return Derivation(title, tuple(_poisson_general()))
    k = checked("k", k, 0, _LARGEST_COUNT, DomainError)
    return Derivation(f"{title}, and k = {k}", (*_poisson_general(), *_poisson_explicit(k)))


def _tails(name: str, k: Expr, parameters: tuple[Expr, ...], last: Expr) -> tuple[Sum, Sum]:
    """Write P(X >= k) and P(X <= k) as sums."""
    law = definition(name)
    mass = law.density.subs(zip((law.variable, *law.parameters), (i, *parameters), strict=True))
    return Sum(mass, (i, k, last)), Sum(mass, (i, 0, k))


def _binomial_general() -> Iterator[Step]:
    k, n, p = binomial_limits.k, binomial_limits.n, binomial_limits.p
    above, below = _tails("binom", k, (n, p), n)
    low, high = binomial_limits.lower(), binomial_limits.upper()
    yield step(
        "Let X count the successes in n trials with chance p. The tail from k upwards is:",
        (P(Ge(X, k)), above),
    )
    yield step(
        "Differentiate in p. Each term gives two, and all but the first cancel in pairs. For "
        "1 <= k <= n what is left is positive, so the tail rises strictly from 0 to 1 with p, and "
        "each limit is a single root:",
        (Derivative(P(Ge(X, k)), p), binomial_limits.tail_derivative()),
    )
    yield step(
        "That is a beta density, so each tail sum is a regularised incomplete beta function, the "
        "first for k >= 1 and the second for k < n:",
        (above, low.lhs),
        (below, high.lhs),
    )
    yield step("For k >= 1, the lower limit is the root p of:", low.args)
    yield step("For k < n, the upper limit is the root p of:", high.args)
    for side in range(2):
        yield _f_step(side, k, n)
    yield step(
        "With no successes, or no failures, the tail has one term and the limits a closed form:",
        (lower(0, n), 0),
        (upper(0, n), binomial_limits.upper_at_zero()),
        (lower(n, n), binomial_limits.lower_at_n()),
        (upper(n, n), 1),
    )
    yield step(
        "Counting failures in place of successes turns one equation into the other, so the limits "
        "are symmetric:",
        (high.lhs.subs({k: n - k, p: 1 - p}, simultaneous=True), low.lhs),
        (lower(k, n), 1 - upper(n - k, n)),
    )


def _f_step(side: int, k: Expr, n: Expr) -> Step:
    form = binomial_limits.f_forms()[side]
    values = {binomial_limits.k: k, binomial_limits.n: n}
    return step(
        f"The F form of the {_SIDES[side]} limit, where F is the quantile of the variance ratio "
        "with lower tail q and these degrees of freedom:",
        (_LIMITS[side](k, n), form.limit.subs(values)),
        (Symbol("q"), form.q),
        (Symbol("dfn"), form.dfn.subs(values)),
        (Symbol("dfd"), form.dfd.subs(values)),
    )


def _binomial_explicit(n: int, k: int) -> Iterator[Step]:
    values = {binomial_limits.k: k, binomial_limits.n: n}
    tails = _tails("binom", k, (n, binomial_limits.p), n)
    equations = binomial_limits.lower(), binomial_limits.upper()
    closed = binomial_limits.lower_at_n(), binomial_limits.upper_at_zero()
    for side, (edge, opposite) in enumerate(((0, n), (n, 0))):
        opening = f"Now take k = {k} and n = {n}. The" if side == 0 else "The"
        limit = _LIMITS[side](k, n)
        if k == edge:
            yield step(f"{opening} {_SIDES[side]} limit is the end of the range:", (limit, side))
        elif k == opposite:
            value = closed[side].subs(values)
            yield step(f"{opening} {_SIDES[side]} limit has a closed form:", (limit, value))
        else:
            integral, level = equations[side].lhs.subs(values), equations[side].rhs
            statement = f"{opening} {_SIDES[side]} limit is the root p of either of these:"
            yield step(statement, (tails[side], level), (integral, level))
            yield _f_step(side, k, n)


def _poisson_general() -> Iterator[Step]:
    k, mu = poisson_limits.k, poisson_limits.mu
    above, below = _tails("poisson", k, (mu,), oo)
    low, high = poisson_limits.lower(), poisson_limits.upper()
    yield step(
        "Let X be a Poisson count with mean mu. The tail from k upwards is:", (P(Ge(X, k)), above)
    )
    yield step(
        "Differentiate in mu. Each term gives two, and all but the first cancel in pairs. For "
        "k >= 1 what is left is positive, so the tail rises strictly from 0 towards 1 with mu, and "
        "each limit is a single root:",
        (Derivative(P(Ge(X, k)), mu), poisson_limits.tail_derivative()),
    )
    yield step(
        "That is a gamma density, so each tail sum is a regularised incomplete gamma function, the "
        "first for k >= 1 and the second for every k:",
        (above, low.lhs),
        (below, high.lhs),
    )
    yield step("For k >= 1, the lower limit is the root mu of:", low.args)
    yield step("The upper limit is the root mu of:", high.args)
    for side in range(2):
        yield _chi2_step(side, k)
    yield step(
        "With a count of 0, the tail has one term and the limits a closed form:",
        (lower(0), 0),
        (upper(0), poisson_limits.upper_at_zero()),
    )


def _chi2_step(side: int, k: Expr) -> Step:
    form = poisson_limits.chi2_forms()[side]
    return step(
        f"The {_SIDES[side]} limit in terms of the quantile of chi-squared with lower tail q and "
        "these degrees of freedom:",
        (_LIMITS[side](k), form.limit),
        (Symbol("q"), form.q),
        (Symbol("df"), form.df.subs(poisson_limits.k, k)),
    )


def _poisson_explicit(k: int) -> Iterator[Step]:
    tails = _tails("poisson", k, (poisson_limits.mu,), oo)
    for side, equation in enumerate((poisson_limits.lower(), poisson_limits.upper())):
        opening = f"Now take k = {k}. The" if side == 0 else "The"
        if k == side == 0:
            yield step(f"{opening} lower limit is the end of the range:", (lower(k), 0))
            continue
        yield step(
            f"{opening} {_SIDES[side]} limit is the root mu of either of these:",
            (tails[side], equation.rhs),
            (_at_count(equation, k), equation.rhs),
        )
        yield _chi2_step(side, k)


def _at_count(equation: Eq, k: int) -> Expr:
    """Put k into the gamma functions without letting SymPy expand them into k terms."""
    held = {
        call: call.func(*(arg.subs(poisson_limits.k, k) for arg in call.args), evaluate=False)
        for call in equation.lhs.atoms(gamma, lowergamma, uppergamma)
    }
    return equation.lhs.xreplace(held)
