"""The algebra of Jurkevich's (1964) two ways to find a period.

>>> differentiated_wave()
(b*p, -a*p)
>>> interval_ends()
(d*m/(j + 1), d*m/j)
"""

from collections.abc import Sequence

from sympy import (
    Add,
    Dummy,
    Expr,
    Matrix,
    Symbol,
    cancel,
    cos,
    floor,
    pi,
    sin,
    solve,
    symbols,
)

__all__ = [
    "differentiated_wave",
    "edges_passed",
    "expected_sums",
    "interval_ends",
    "parabola",
    "period_correction",
    "sums_of_squares",
    "vertex",
    "wave",
]

a, b = symbols("a b", real=True)
"""The coefficients of a cosine and a sine."""
d = Symbol("d", real=True)
"""The time since the origin."""
p, m = symbols("p m", integer=True, positive=True)
"""A harmonic, and the number of groups."""
j = Symbol("j", integer=True)
"""How many edges of groups lie between the origin and an observation."""
omega, period, sigma = symbols("omega P sigma", positive=True)
"""The angular frequency, the period, and the standard deviation at a weight of 1."""
delta = Symbol("delta", real=True)
"""A correction to the angular frequency."""


def wave() -> Expr:
    """One term of the series (Eq. 2-15)."""
    return a * cos(p * omega * d) + b * sin(p * omega * d)


def differentiated_wave() -> tuple[Expr, Expr]:
    """The derivative of `wave` by `omega` is `d` times a wave with these for `a` and `b`.

    The factor `p` is missing from Eq. 2-16.
    """
    slope = (wave().diff(omega) / d).expand()
    return slope.coeff(cos(p * omega * d)), slope.coeff(sin(p * omega * d))


def period_correction() -> Expr:
    """The change in the period, to first order in `delta`, with its sign."""
    return (2 * pi / omega).diff(omega).subs(omega, 2 * pi / period) * delta


def parabola(periods: Sequence[Expr], sums: Sequence[Expr]) -> tuple[Expr, Expr, Expr]:
    """A, B and C of the parabola A + B T + C T² through three residual sums."""
    powers = Matrix([[1, each, each**2] for each in periods])
    constant, linear, square = powers.LUsolve(Matrix(sums)).applyfunc(cancel)
    return constant, linear, square


def vertex(periods: Sequence[Expr], sums: Sequence[Expr]) -> Expr:
    """Where that parabola is level (Eq. 2-12)."""
    x, (_, linear, square) = Dummy(), symbols("A B C", cls=Dummy)
    (level,) = solve((linear * x + square * x**2).diff(x), x)
    found = parabola(periods, sums)
    return cancel(level.subs({linear: found[1], square: found[2]}))


def sums_of_squares(
    masses: Sequence[Expr], totals: Sequence[Expr], squares: Expr
) -> tuple[Expr, Expr, Expr]:
    """The sums of squares between groups, within them and in all (Eq. 3-3).

    They are written in each group's sums of w and of w y, and in the sum of all w y².
    """
    fitted = Add(*(total**2 / mass for mass, total in zip(masses, totals, strict=True)))
    correction = Add(*totals) ** 2 / Add(*masses)
    return fitted - correction, squares - fitted, squares - correction


def expected_sums(count: Expr) -> tuple[Expr, Expr, Expr]:
    """Their expectations for `count` observations in `m` groups, if there is no period.

    A total's square over its mass has the expectation mass * mean² + `sigma`², whatever it is the
    total of, and the masses cancel. So each sum gets one variance for each such term.
    """
    return (m - 1) * sigma**2, (count - m) * sigma**2, (count - 1) * sigma**2


def edges_passed() -> Expr:
    """The group of an observation is the remainder of this over `m` (Eq. 3-11)."""
    return floor(m * d / period)


def interval_ends() -> tuple[Expr, Expr]:
    """The periods at which `edges_passed` would become `j` + 1, and at which it just is `j`."""
    (place,) = edges_passed().args
    whole = Dummy(real=True)
    (end,) = solve(place - whole, period)
    return end.subs(whole, j + 1), end.subs(whole, j)
