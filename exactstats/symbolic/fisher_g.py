"""Fisher's g: the largest of n independent exponential variables, as a share of their total.

The variables are the squared amplitudes of n harmonics of normal white noise. The formulas in the
symbol `n` hold for every n >= 2. Functions that take a number n give explicit forms, for n <= 100.
"""

from dataclasses import dataclass
from functools import cache
from itertools import accumulate, pairwise

import sympy
from sympy import Dummy, Expr, Integer, Poly, Rational, Symbol, binomial, exp, gamma, oo, pi

from exactstats.symbolic._sizes import checked

__all__ = [
    "Arc",
    "Knot",
    "arcs",
    "coefficient",
    "coefficients",
    "density",
    "density_term",
    "first_arc_quantile",
    "j",
    "knots",
    "last_arc_quantile",
    "moment",
    "n",
    "q",
    "reflected_density_term",
    "reflected_term",
    "schuster_tail",
    "share_tail",
    "tail_term",
    "walker_tail",
    "x",
]

_LARGEST_N = 100
_LARGEST_ORDER = 8

x = Symbol("x", positive=True)
q = Symbol("q", positive=True)
n = Symbol("n", integer=True, positive=True)
j = Symbol("j", integer=True, nonnegative=True)
_n = n  # For the functions whose argument hides the symbol.


@dataclass(frozen=True)
class Arc:
    """P(G > x) and the density of G, as polynomials in x, for low <= x <= high."""

    low: Rational
    high: Rational
    tail: Expr
    density: Expr


@dataclass(frozen=True)
class Knot:
    """A point where two arcs of P(G > x) meet.

    Their derivatives agree up to the order `contact`. The next one changes by `jump`, right less
    left.
    """

    x: Rational
    contact: int
    jump: Integer


@cache
def coefficient() -> Expr:
    """Derive a(j) in P(G > x) = sum of a(j) (1 - j x)**(n - 1), from continuity (Fisher, §5).

    Below x = 1/n all n terms are present and their sum is 1. With a(0) = -1, that makes the sum of
    a(j) j**m zero for each m < n, so the polynomial f(t) = sum of a(j) t**j has all its n roots at
    t = 1, and (t - 1) f' = n f. That equation links each coefficient to the next.

    >>> coefficient()
    -(-1)**j*binomial(n, j)
    """
    t, ratio = Dummy("t", positive=True), Dummy("ratio")
    # Only two neighbouring terms of f reach the power t**j of the equation.
    neighbours = t**j + ratio * t ** (j + 1)
    residual = (((t - 1) * neighbours.diff(t) - n * neighbours) / t**j).expand()
    _, step = sympy.solve_linear(residual.coeff(t, 0), symbols=[ratio])
    i = Dummy("i", integer=True, nonnegative=True)
    magnitude = sympy.combsimp(sympy.product(sympy.cancel(-step).subs(j, i), (i, 0, j - 1)))
    return -((-1) ** j) * magnitude


@cache
def tail_term() -> Expr:
    """Give the jth term of P(G > x), to be summed over j >= 1 with j x < 1.

    >>> tail_term()
    -(-1)**j*(-j*x + 1)**(n - 1)*binomial(n, j)
    """
    return coefficient() * (1 - j * x) ** (n - 1)


@cache
def density_term() -> Expr:
    """Give the jth term of the density, to be summed over j >= 1 with j x < 1."""
    return _derivative(-tail_term())


@cache
def reflected_term() -> Expr:
    """Give the jth term of P(G <= x), to be summed over j >= 0 with (n - j) x > 1.

    All n terms of the tail add to 1, so those that P(G > x) leaves out add to P(G <= x). Here they
    are counted from the far end, which makes the sum short for x near 1/n.

    >>> reflected_term()
    (-1)**j*(x*(-j + n) - 1)**(n - 1)*binomial(n, j)
    """
    weight, power = tail_term().subs(j, n - j).as_independent(x)
    base, degree = power.as_base_exp()
    sign, count = (weight * (-1) ** degree).as_independent(binomial)
    # A sign is a function of j that changes at every step, so its value at j = 0 fixes it.
    return sympy.powsimp(sign.subs(j, 0)) * (-1) ** j * sympy.combsimp(count) * (-base) ** degree


@cache
def reflected_density_term() -> Expr:
    """Give the jth term of the density, to be summed over j >= 0 with (n - j) x > 1."""
    return _derivative(reflected_term())


@cache
def last_arc_quantile() -> Expr:
    """Solve P(G > x) = q where x >= 1/2, so that the tail has one term.

    >>> last_arc_quantile()
    1 - (q/n)**(1/(n - 1))
    """
    return _solved(tail_term().subs(j, 1))


@cache
def first_arc_quantile() -> Expr:
    """Solve P(G <= x) = q where x <= 1/(n - 1), so that the reflected sum has one term.

    >>> first_arc_quantile()
    q**(1/(n - 1))/n + 1/n
    """
    return _solved(reflected_term().subs(j, 0))


def coefficients(n: int) -> tuple[Integer, ...]:
    """Solve the continuity conditions for a(1), ..., a(n), as n linear equations.

    >>> coefficients(5)
    (5, -10, 10, -5, 1)
    """
    n = checked("n", n, 2, _LARGEST_N)
    powers = [Poly(1 - i * x, x) ** (n - 1) for i in range(1, n + 1)]
    # Row m equates the coefficients of x**m in: sum of a(j) (1 - j x)**(n - 1) = 1.
    system = sympy.Matrix([[*(power.nth(m) for power in powers), int(m == 0)] for m in range(n)])
    solved, _ = system.to_DM().rref(method="GJ")
    return tuple(solved.to_Matrix()[:, -1])


def arcs(n: int) -> tuple[Arc, ...]:
    """List the n - 1 polynomial arcs, from x = 1/n up to x = 1.

    >>> for arc in arcs(3):
    ...     print(arc)
    Arc(low=1/3, high=1/2, tail=-9*x**2 + 6*x, density=18*x - 6)
    Arc(low=1/2, high=1, tail=3*x**2 - 6*x + 3, density=6 - 6*x)
    """
    n = checked("n", n, 2, _LARGEST_N)
    return tuple(
        Arc(Rational(1, i + 1), Rational(1, i), tail.as_expr(), (-tail.diff()).as_expr())
        for i, tail in reversed(list(enumerate(_tails(n), start=1)))
    )


def density(n: int) -> Expr:
    """Give the density on the whole line, arc by arc.

    >>> density(3)
    Piecewise((0, x < 1/3), (18*x - 6, x <= 1/2), (6 - 6*x, x <= 1), (0, True))
    """
    pieces = arcs(n)
    inside = ((arc.density, x <= arc.high) for arc in pieces)
    return sympy.Piecewise((0, x < pieces[0].low), *inside, (0, True))


def knots(n: int) -> tuple[Knot, ...]:
    """Find the order of contact at 1/n, ..., 1/2, 1. Outside them the tail is 1 or 0.

    >>> knots(3)[1]
    Knot(x=1/2, contact=1, jump=24)
    """
    n = checked("n", n, 2, _LARGEST_N)
    tails = [Poly(0, x), *_tails(n), Poly(1, x)]
    found = []
    for i, (right, left) in enumerate(pairwise(tails), start=1):
        (order,), lowest = (right - left).to_field().shift(Rational(1, i)).terms()[-1]
        found.append(Knot(Rational(1, i), order - 1, lowest * sympy.factorial(order)))
    return tuple(reversed(found))


def moment(order: int) -> Expr:
    """Derive the mean of G**order for symbolic n, for an order up to 8.

    G is independent of the total of the n variables, so the moment of their largest (Walker's
    distribution) is the product of this one and that of the total (a gamma distribution).

    >>> moment(1)
    harmonic(n)/n
    >>> moment(2).subs(n, 5)
    12019/54000
    """
    order = checked("order", order, 0, _LARGEST_ORDER)
    t = Dummy("t")
    # The mean of exp(t max) is n B(1 - t, n): put u = exp(-x) in Walker's density.
    generator = gamma(n + 1) * gamma(1 - t) / gamma(n + 1 - t)
    largest = generator.diff(t, order).subs(t, 0).rewrite(sympy.harmonic).expand()
    return largest / sympy.rf(n, order)


@cache
def schuster_tail() -> Expr:
    """Derive P(X > x) for one squared amplitude, in units of its known mean (Fisher, Eq. 1).

    >>> schuster_tail()
    exp(-x)
    """
    # X is the squared distance from 0 of two independent normal coordinates of variance 1/2.
    radius = Dummy("radius", positive=True)
    ring = 2 * pi * radius * exp(-(radius**2)) / pi
    return sympy.integrate(ring, (radius, sympy.sqrt(x), oo))


def walker_tail() -> Expr:
    """Derive P(X > x) for the largest of n, in the same units (Fisher, Eq. 2).

    >>> walker_tail()
    1 - (1 - exp(-x))**n
    """
    return 1 - (1 - schuster_tail()) ** n


@cache
def share_tail() -> Expr:
    """Derive P(X > x) for the share of one harmonic chosen in advance (Fisher, Eq. 3).

    >>> share_tail()
    (1 - x)**(n - 1)
    """
    # The share exceeds x when the harmonic exceeds odds = x/(1 - x) times the sum of the others.
    # Given those, the chance is a product with one factor for each, and they are independent.
    odds, other = Dummy("odds", positive=True), Dummy("other", positive=True)
    chance = schuster_tail().subs(x, odds * other) * -schuster_tail().diff(x).subs(x, other)
    factor = sympy.integrate(chance, (other, 0, oo))
    return sympy.cancel(factor.subs(odds, x / (1 - x))) ** (n - 1)


def _tails(n: int) -> list[Poly]:
    """List the arcs of the tail from the right: each has one term more than the one before."""
    term = tail_term().subs(_n, n)
    return list(accumulate(sympy.poly(term.subs(j, i), x) for i in range(1, n)))


def _derivative(term: Expr) -> Expr:
    # SymPy leaves the derivative of a symbolic power divided by its base, which is 0 at a knot.
    weight, power = term.as_independent(x)
    return weight * sympy.powsimp(power.diff(x))


def _solved(term: Expr) -> Expr:
    weight, power = term.as_independent(x)
    base, degree = power.as_base_exp()
    root = Dummy("root")
    _, solution = sympy.solve_linear(base - root, symbols=[x])
    return solution.subs(root, (q / weight) ** (1 / degree))
