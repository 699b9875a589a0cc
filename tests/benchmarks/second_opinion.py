"""Confirm a finding without the ball kernels or the validator's own plumbing.

The value comes from mpmath: the SymPy definition, with continued fractions in place of mpmath's
incomplete functions, which give up at large shapes. The target's answer comes from running the
finding's own line in a new process.
"""

import math
import subprocess
import sys
from functools import cache
from itertools import accumulate, count

import mpmath
import sympy

from exactstats import catalog
from exactstats.symbolic.definitions import definition
from tests.benchmarks import plain_noncentral, plain_order_statistics

DIGITS = 420  # Enough for 1 - x at x = 1e-300.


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
    if family == "runs":
        return formula(family, part)(int(x), *parameters) if low <= x <= high else mpmath.mpf(0)
    x = mpmath.mpf(x)
    if family == "nct":
        return plain_noncentral.student(part, x, *numbers)
    if family in ("ncx2", "ncf"):
        return plain_noncentral.series(lambda j: formula(family, part)(mpmath.mpf(j), x, *numbers))
    return formula(family, part)(x, *numbers)


def constant(name, *case):
    """The functions that are no part of a distribution."""
    if name == "runs_limit":
        q, n1, n2 = case
        counts = range(2, 2 * min(n1, n2) + (n1 != n2) + 1)
        steps = accumulate(plain("runs", "density", k, n1, n2) for k in counts)
        return min(zip((mpmath.chop(abs(s - q)) for s in steps), counts, strict=True))[1]
    with mpmath.workdps(30):
        if name == "rankit":
            return plain_order_statistics.rankit(*case)
        j, m = case
        return plain_order_statistics.lieblein(m)[int(name.endswith("scale")), j - 1]


def logarithm(family, part, x, *parameters):
    if family.startswith("gumbel") and part == "density":  # exp(-exp(x)) can be beyond mpmath.
        x = mpmath.mpf(x if family == "gumbel_l" else -x)
        return x - mpmath.exp(x)
    value = plain(family, part, x, *parameters)
    if part != "density" and value > 0.5:
        return mpmath.log1p(-plain(family, "cdf" if part == "sf" else "sf", x, *parameters))
    return mpmath.log(value)


def confirms_expected(name, case, expected):
    """Whether mpmath puts the true value within an ulp of `expected`."""
    function, (first, *parameters) = catalog.lookup(name), case
    family, method = function.family.name, function.method
    with mpmath.workdps(DIGITS):
        if family == "clopper_pearson":
            (n, confidence), upper = parameters, method == "upper"
            family, parameters = "beta", (first + upper, n - first + 1 - upper)
            method, first = "isf" if upper else "ppf", (1 - mpmath.mpf(confidence)) / 2
        below, above = (mpmath.mpf(math.nextafter(expected, end)) for end in (-math.inf, math.inf))
        if function.family.kind == "constants":
            return below <= constant(name, *case) <= above
        if method in ("ppf", "isf"):
            part, sign = ("cdf", 1) if method == "ppf" else ("sf", -1)
            if function.is_integer and abs(expected) < 2**53:
                below, above = expected - 1, expected
            gaps = [
                sign * (plain(family, part, x, *parameters) / first - 1) for x in (below, above)
            ]
            return gaps[0] < 0 and gaps[1] > -1e-50
        part = method.removeprefix("log")
        part = "density" if part.startswith("p") else part
        value = (logarithm if method.startswith("log") else plain)(family, part, first, *parameters)
        return below <= value <= above


def confirms_reply(target, finding):
    """Whether the line for a bug report does what the finding says."""
    runner = ["Rscript", "-e"] if target == "r" else [sys.executable, "-W", "ignore", "-c"]
    try:
        done = subprocess.run(
            [*runner, finding.reproduce],
            capture_output=True,
            text=True,
            timeout=2 if finding.kind == "hung" else 60,
        )
    except subprocess.TimeoutExpired:
        return finding.kind == "hung"
    if finding.got is None:
        return finding.kind != "hung" and done.returncode != 0
    got = float(done.stdout.split()[-1])
    return got == finding.got or (math.isnan(got) and math.isnan(finding.got))
