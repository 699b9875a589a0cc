"""Fisher's g: the largest of n independent exponential variables, as a share of their total."""

from functools import cache

from sympy import Dummy, Expr, Symbol, binomial, cancel, combsimp, powsimp, product, solve_linear

x = Symbol("x", positive=True)
q = Symbol("q", positive=True)
n = Symbol("n", integer=True, positive=True)
j = Symbol("j", integer=True, nonnegative=True)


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
    _, step = solve_linear(residual.coeff(t, 0), symbols=[ratio])
    i = Dummy("i", integer=True, nonnegative=True)
    magnitude = combsimp(product(cancel(-step).subs(j, i), (i, 0, j - 1)))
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
    return powsimp(sign.subs(j, 0)) * (-1) ** j * combsimp(count) * (-base) ** degree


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


def _derivative(term: Expr) -> Expr:
    # SymPy leaves the derivative of a symbolic power divided by its base, which is 0 at a knot.
    weight, power = term.as_independent(x)
    return weight * powsimp(power.diff(x))


def _solved(term: Expr) -> Expr:
    weight, power = term.as_independent(x)
    base, degree = power.as_base_exp()
    root = Dummy("root")
    _, solution = solve_linear(base - root, symbols=[x])
    return solution.subs(root, (q / weight) ** (1 / degree))
