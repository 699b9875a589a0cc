"""The problems that are timed, each written three ways: exactstats, mpmath and bare python-flint.

Every way takes decimal text and gives decimal text. The peers carry ten guard digits, start their
roots from SciPy, and prove nothing.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import mpmath
from flint import arb, ctx, fmpz
from mpmath import mpf
from scipy import optimize, special

from exactstats import exact

GUARD = 10


class Problem(NamedTuple):
    """A tail and its inverse. Each function takes the point or the level, and then the shapes."""

    name: str
    shapes: Callable
    tail: Callable
    quantile: Callable
    start: Callable
    in_mpmath: Callable
    in_flint: Callable
    slope: Callable


def _beta(a, b, x):
    return mpmath.betainc(a, b, 0, x, regularized=True)


def _ball_beta(a, b, x):
    return x.beta_lower(a, b, regularized=True)


def _beta_density(a, b, x):
    return x ** (a - 1) * (1 - x) ** (b - 1) * (a + b).gamma() / (a.gamma() * b.gamma())


def _fishers_sum(x, n, binomial, negligible, density=False):
    """The alternating sum, stopped when its terms no longer count."""
    total, n = 0, int(float(n))
    for j in range(1, math.ceil(1 / float(x))):
        term = binomial(n, j) * (1 - j * x) ** (n - 1 - density)
        if density:
            term *= -j * (n - 1)
        total += term if j % 2 else -term
        if abs(term) < negligible * abs(total):
            break
    return total


def _ball_sum(x, n, density=False):
    return _fishers_sum(x, n, fmpz.bin_uiui, arb(2) ** -ctx.prec, density)


def _g_start(q, n):
    first = 1 - (q / n) ** (1 / (n - 1))
    return optimize.brentq(
        lambda x: _fishers_sum(x, n, math.comb, 1e-17) - q, 0.9 * first, 1.001 * first, xtol=1e-16
    )


def _degrees(rng):
    return str(rng.randint(3, 200))


def _counts(rng):
    n = rng.randint(5, 200)
    return str(rng.randint(2, n - 1)), str(n)


def _lower_limit(q, k, n, digits):
    confidence = f"0.{10**6 - 2 * int(q[2:]):06}"
    return exact.clopper_pearson.lower(k, n, confidence, digits=digits)


PROBLEMS = [
    Problem(
        "normal",
        lambda rng: (),
        exact.norm.sf,
        exact.norm.isf,
        lambda q: -special.ndtri(q),
        lambda x: mpmath.ncdf(-x),
        lambda x: (x / arb(2).sqrt()).erfc() / 2,
        lambda x: -(-x * x / 2).exp() / (2 * arb.pi()).sqrt(),
    ),
    Problem(
        "t",
        lambda rng: (_degrees(rng),),
        exact.t.sf,
        exact.t.isf,
        lambda q, n: -special.stdtrit(n, q),
        lambda x, n: _beta(n / 2, 0.5, n / (n + x * x)) / 2,
        lambda x, n: _ball_beta(n / 2, arb(0.5), n / (n + x * x)) / 2,
        lambda x, n: -_beta_density(n / 2, arb(0.5), n / (n + x * x)) * n * x / (n + x * x) ** 2,
    ),
    Problem(
        "χ²",
        lambda rng: (_degrees(rng),),
        exact.chi2.sf,
        exact.chi2.isf,
        lambda q, n: special.chdtri(n, q),
        lambda x, n: mpmath.gammainc(n / 2, x / 2, regularized=True),
        lambda x, n: (x / 2).gamma_upper(n / 2, regularized=1),
        lambda x, n: -((x / 2) ** (n / 2)) * (-x / 2).exp() / (x * (n / 2).gamma()),
    ),
    Problem(
        "F",
        lambda rng: (str(rng.randint(1, 30)), _degrees(rng)),
        exact.f.sf,
        exact.f.isf,
        lambda q, m, n: special.fdtri(m, n, 1 - q),
        lambda x, m, n: _beta(n / 2, m / 2, n / (n + m * x)),
        lambda x, m, n: _ball_beta(n / 2, m / 2, n / (n + m * x)),
        lambda x, m, n: -_beta_density(n / 2, m / 2, n / (n + m * x)) * m * n / (n + m * x) ** 2,
    ),
    Problem(
        "beta",
        lambda rng: (f"{rng.uniform(0.5, 50):.2f}", f"{rng.uniform(0.5, 50):.2f}"),
        exact.beta.cdf,
        exact.beta.ppf,
        lambda q, a, b: special.betaincinv(a, b, q),
        lambda x, a, b: _beta(a, b, x),
        lambda x, a, b: _ball_beta(a, b, x),
        lambda x, a, b: _beta_density(a, b, x),
    ),
    Problem(
        "Fisher's g",
        lambda rng: (str(rng.randint(5, 200)),),
        exact.fisher_g.sf,
        exact.fisher_g.isf,
        _g_start,
        lambda x, n: _fishers_sum(x, n, mpmath.binomial, +mpmath.eps),
        _ball_sum,
        lambda x, n: _ball_sum(x, n, density=True),
    ),
    Problem(
        "Clopper–Pearson",
        _counts,
        None,
        _lower_limit,
        lambda q, k, n: special.betaincinv(k, n - k + 1, q),
        lambda x, k, n: _beta(k, n - k + 1, x),
        lambda x, k, n: _ball_beta(k, n - k + 1, x),
        lambda x, k, n: _beta_density(k, n - k + 1, x),
    ),
]


def draw(problem, rng, quantile):
    """Fresh arguments: a level from 0.0001 to 0.25 or the point that has it, then the shapes."""
    shapes, level = problem.shapes(rng), f"{10 ** rng.uniform(-4, -0.6):.6f}"
    if quantile:
        return level, *shapes
    return f"{problem.start(float(level), *map(float, shapes)):.6g}", *shapes


def with_exactstats(problem, quantile, digits, case):
    return str((problem.quantile if quantile else problem.tail)(*case, digits=digits))


def with_mpmath(problem, quantile, digits, case):
    with mpmath.workdps(digits + GUARD):
        first, *shapes = map(mpf, case)
        if not quantile:
            return mpmath.nstr(problem.in_mpmath(first, *shapes), digits)
        near = float(problem.start(*map(float, case)))
        starts = near, near * (1 + 1e-12)
        root = mpmath.findroot(lambda x: problem.in_mpmath(x, *shapes) - first, starts)
        return mpmath.nstr(root, digits)


def with_flint(problem, quantile, digits, case):
    """Arb's own function, once for a tail, or in Newton's method at doubling precision."""
    bits = math.ceil((digits + GUARD) * math.log2(10))
    if not quantile:
        with ctx.workprec(bits):
            return problem.in_flint(*map(arb, case)).mid().str(digits, radius=False)
    x, ladder = arb(float(problem.start(*map(float, case)))), [bits]
    while ladder[-1] > 110:
        ladder.append(ladder[-1] // 2 + 8)
    for precision in reversed(ladder):
        with ctx.workprec(precision):
            level, *shapes = map(arb, case)
            x = (x - (problem.in_flint(x, *shapes).mid() - level) / problem.slope(x, *shapes)).mid()
    return x.str(digits, radius=False)
