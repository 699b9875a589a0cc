"""The parameters of the continuous definitions mean what their names say.

Theorem. `norm` has mean 0 and variance 1, and the density of `gamma` is proportional to
x**(a - 1) exp(-x). For independent variables: `chi2` is twice a gamma variable of shape df/2, and
for df = 1 the square of a normal one; `beta` is the share of the first of two gamma variables; `f`
is the ratio of two chi-squared variables, each over its df; and `t` is symmetric, with F on 1 and
df for its square. If E is exponential, `gumbel_r` is -log E, `gumbel_l` is log E and `invweibull`
is E**(-1/c). The jth term of `ncx2` or `ncf` has 2j more degrees of freedom in its sum of squares,
and `nct` is a normal variable of mean nc over the root of chi-squared over df. Holds for all values
of the parameters.

Assumed. Legendre's duplication formula, and that the series of `nct` may be integrated term by
term.

Proof. Change variables. A joint density that is the claim times a gamma density in the other
variable has the claim for its margin, since by `continuous_definitions.py` that integrates to 1.
"""

from sympy import Expr, Sum, Symbol, exp, factorial, gamma, log, pi, sqrt, symbols

from exactstats.symbolic.definitions import definition
from proofs._algebra import equal

x, w, a, b, nc = symbols("x w a b nc", positive=True)
j = Symbol("j", integer=True, nonnegative=True)


def at(name: str, *arguments: Expr | int, part: str = "density") -> Expr:
    """Give one formula of a definition, or the jth term of its series."""
    law = definition(name)
    formula = getattr(law, part).replace(Sum, lambda term, _: term)
    values = dict(zip((law.variable, *law.parameters), arguments, strict=True))
    return formula.subs(values, simultaneous=True)


def is_the_margin(claimed: Expr, joint: Expr, shape: Expr, rate: Expr | int) -> bool:
    return equal(joint, claimed * rate * at("gamma", rate * w, shape))


def is_the_ratio(claimed: Expr, df: Expr) -> bool:
    """The numerator has `df` degrees of freedom, and is divided by a."""
    joint = at("chi2", a * x * w / b, df) * a * w / b * at("chi2", w, b)
    return is_the_margin(claimed, joint, (df + b) / 2, (a * x + b) / (2 * b))


def is_the_noncentral_t(term: Expr) -> bool:
    """Expand exp(nc z) in the density of the numerator z, and take its jth term."""
    z = x * sqrt(w / b)
    j_factorial = 2**j * gamma((j + 1) / 2) * gamma(j / 2 + 1) / sqrt(pi)
    numerator = at("norm", z) * exp(-(nc**2) / 2) * (nc * z) ** j / j_factorial
    joint = numerator * z.diff(x) * at("chi2", w, b)
    return is_the_margin(term, joint, (b + j + 1) / 2, (b + x**2) / (2 * b))


def test_the_normal_gamma_and_chi_squared() -> None:
    assert equal(at("norm", x).diff(x), -x * at("norm", x))
    assert equal(at("gamma", x, a).diff(x), ((a - 1) / x - 1) * at("gamma", x, a))
    assert equal(2 * at("chi2", 2 * x, a), at("gamma", x, a / 2))
    assert equal(2 * x * at("chi2", x**2, 1), at("norm", x) + at("norm", -x))


def test_the_ratios() -> None:
    joint = at("gamma", w * x, a) * at("gamma", w * (1 - x), b) * w
    assert is_the_margin(at("beta", x, a, b), joint, a + b, 1)
    assert is_the_ratio(at("f", x, a, b), a)
    assert equal(at("t", x, b), at("t", -x, b))
    assert equal(at("t", x, b), x * at("f", x**2, 1, b))


def test_the_extremes() -> None:
    beyond = at("schuster", x, part="sf")
    assert equal(at("gumbel_r", -log(x), part="cdf"), beyond)
    assert equal(at("gumbel_l", log(x), part="sf"), beyond)
    assert equal(at("invweibull", x ** (-1 / a), a, part="cdf"), beyond)


def test_the_noncentral_terms() -> None:
    poisson = exp(-nc / 2) * (nc / 2) ** j / factorial(j)
    assert equal(at("ncx2", x, a, nc) / poisson, at("chi2", x, a + 2 * j))
    assert is_the_ratio(at("ncf", x, a, b, nc) / poisson, a + 2 * j)
    assert is_the_noncentral_t(at("nct", x, b, nc))


def test_control_the_degrees_of_freedom_exchanged_or_one_more() -> None:
    assert not is_the_ratio(at("f", x, b, a), a)
    assert not is_the_ratio(at("f", x, a + 2 * j, b), a + 2 * j)
    assert not is_the_noncentral_t(at("nct", x, b + 1, nc))
