"""The gamma likelihood has one maximum.

Theorem. For positive values that are not all equal, let A be the logarithm of their mean less the
mean of their logarithms, so that A > 0. The likelihood is greatest where the scale is the mean over
the shape, and the shape is the one root of `gamma_likelihood_equation()`. That root lies between
1/(2A) and 1/A. Holds for all n and all such data.

Assumed. h(a) = log a - digamma(a) and its derivative tend to 0 as a grows.

Proof. The log-density is linear in x and log x, so its average depends on the data through their
mean and A alone. Its slope in the scale has the sign of mean - shape * scale. With that scale put
in, its slope in the shape is h - A. A function that tends to 0 is the sum of its steps from a to
a + 1, so it has their sign; and a step that tends to 0 is positive if its derivative is negative.
This shows that -h', h - 1/(2a) and 1/a - h are positive.
"""

from sympy import Expr, Symbol, expand_func, expand_log, factor, limit, log, oo

from exactstats.symbolic.definitions import definition
from exactstats.symbolic.estimators import A, gamma_likelihood_equation, mean, shape
from proofs._algebra import equal, positive

scale = Symbol("scale", positive=True)
H = gamma_likelihood_equation().lhs


def average_log_density() -> Expr:
    law = definition("gamma")
    x, mean_log = law.variable, log(mean) - A
    density = law.density.subs({x: x / scale, law.parameters[0]: shape}) / scale
    logarithm = expand_log(log(density), force=True)
    return logarithm.subs(log(x), mean_log).subs(x, mean)


def step(function: Expr) -> Expr:
    return expand_func(function - function.subs(shape, shape + 1))


def has_positive_steps(function: Expr) -> bool:
    return limit(step(function), shape, oo) == 0 and positive(factor(-step(function).diff(shape)))


def test_the_likelihood_equations() -> None:
    average = average_log_density()
    assert equal(average.diff(scale), (mean - shape * scale) / scale**2)
    profile = expand_log(average.subs(scale, mean / shape))
    assert equal(profile.diff(shape), H - gamma_likelihood_equation().rhs)


def test_the_left_side_falls() -> None:
    assert positive(factor(-step(H).diff(shape)))


def test_the_bracket() -> None:
    assert has_positive_steps(H - 1 / (2 * shape))
    assert has_positive_steps(1 / shape - H)


def test_control_a_bracket_that_is_too_narrow() -> None:
    assert not has_positive_steps(H - 2 / (3 * shape))
