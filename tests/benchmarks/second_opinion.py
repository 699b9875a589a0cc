"""Densities and tails without the ball kernels, for tests to compare with.

The value comes from mpmath: the SymPy definition, with continued fractions in place of mpmath's
incomplete functions, which give up at large shapes.
"""

from functools import cache
from itertools import count

import mpmath
import sympy

from exactstats.symbolic.definitions import definition
from tests.benchmarks import plain_noncentral


def fraction(first, numerators, denominators):
    """Lentz's method for 1 / (first + a1 / (b1 + a2 / (b2 + ...)))."""
    value = c = first
    d = mpmath.mpf(0)
    for a, b in zip(numerators, denominators, strict=False):
        d, c = 1 / (b + a * d), b + a / c
        value *= c * d
        if abs(c * d - 1) < mpmath.mpf(10) ** -60:
            return 1 / value


def betainc(a, b, start, x):
    if x >= 1:
        return mpmath.beta(a, b)
    if x > (a + 1) / (a + b + 2):
        return mpmath.beta(a, b) - betainc(b, a, 0, 1 - x)

    def numerators():
        for m in count():
            yield -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
            yield (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2))

    return x**a * (1 - x) ** b / a * fraction(mpmath.mpf(1), numerators(), count(1, 0))


def lowergamma(a, x):
    if x > a + 1:
        return mpmath.gamma(a) - uppergamma(a, x)
    return x**a * mpmath.exp(-x) / a * mpmath.hyp1f1(1, a + 1, x, maxterms=10**7)


def uppergamma(a, x):
    if x <= a + 1:
        return mpmath.gamma(a) - lowergamma(a, x)
    numerators, denominators = (i * (a - i) for i in count(1)), (x - a + i for i in count(3, 2))
    return x**a * mpmath.exp(-x) * fraction(x + 1 - a, numerators, denominators)


@cache
def formula(family, part):
    law = definition(family)
    expression = getattr(law, part)
    symbols = (law.variable, *law.parameters)
    if family in ("ncx2", "ncf"):  # Then this is one term, and its index comes first.
        expression, symbols = expression.function, (*expression.variables, *symbols)
    for name in ("betainc", "lowergamma", "uppergamma"):
        expression = expression.replace(getattr(sympy, name), sympy.Function(f"our_{name}"))
    ours = {f"our_{f.__name__}": f for f in (betainc, lowergamma, uppergamma)}
    return sympy.lambdify(symbols, expression, [ours, "mpmath"])


def plain(family, part, x, *parameters):
    law, numbers = definition(family), [mpmath.mpf(value) for value in parameters]
    low, high = sympy.lambdify(law.parameters, law.support, "mpmath")(*numbers)
    if part != "density" and not low <= x < high:
        return mpmath.mpf((x >= high) == (part == "cdf"))
    x = mpmath.mpf(x)
    if family == "nct":
        return plain_noncentral.student(part, x, *numbers)
    if family in ("ncx2", "ncf"):
        return plain_noncentral.series(lambda j: formula(family, part)(mpmath.mpf(j), x, *numbers))
    return formula(family, part)(x, *numbers)
