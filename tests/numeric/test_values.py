"""Every route through the kernels, against the definitions evaluated plainly by mpmath."""

import math

import mpmath
import pytest

from exactstats import numeric

mp = mpmath.mp.clone()
mp.dps = 50


def beta_tails(x, y, a, b):
    def lower(x, y, a, b):
        return x**a * y**b / (a * mp.beta(a, b)) * mp.hyp2f1(a + b, 1, a + 1, x, maxterms=10**5)

    if x * (a + b + 2) < a + 1 or (x < 0.01 and b * x < a + 30):
        return (tail := lower(x, y, a, b)), 1 - tail
    return 1 - (tail := lower(y, x, b, a)), tail


def beta(x, a, b):
    return x ** (a - 1) * (1 - x) ** (b - 1) / mp.beta(a, b), *beta_tails(x, 1 - x, a, b)


def f(x, m, n):
    u, v = m * x / (m * x + n), n / (m * x + n)
    return u ** (m / 2) * v ** (n / 2) / mp.beta(m / 2, n / 2) / x, *beta_tails(u, v, m / 2, n / 2)


def t(x, df):
    density, inside, outside = f(x * x, mp.one, df)
    return density * abs(x), *[(1 + inside) / 2, outside / 2][:: 1 if x > 0 else -1]


def gamma(x, a):
    density = x ** (a - 1) * mp.exp(-x) / mp.gamma(a)
    if x < a:
        return density, (tail := density * x / a * mp.hyp1f1(1, a + 1, x, maxterms=10**5)), 1 - tail
    return density, 1 - (tail := mp.gammainc(a, x, regularized=True)), tail


def chi2(x, df):
    density, *tails = gamma(x / 2, df / 2)
    return density / 2, *tails


def norm(x):
    return mp.npdf(x), mp.ncdf(x), mp.ncdf(-x)


def gumbel_r(x):
    return mp.exp(-x - mp.exp(-x)), mp.exp(-mp.exp(-x)), -mp.expm1(-mp.exp(-x))


def gumbel_l(x):
    return mp.exp(x - mp.exp(x)), -mp.expm1(-mp.exp(x)), mp.exp(-mp.exp(x))


def invweibull(x, c):
    return c * x ** (-c - 1) * mp.exp(-(x**-c)), mp.exp(-(x**-c)), -mp.expm1(-(x**-c))


def schuster(x):
    return mp.exp(-x), -mp.expm1(-x), mp.exp(-x)


def walker(x, n):
    log_one = mp.log1p(-mp.exp(-x)) if x > 1 else mp.log(-mp.expm1(-x))
    return n * mp.exp((n - 1) * log_one - x), mp.exp(n * log_one), -mp.expm1(n * log_one)


def harmonic_share(x, n):
    return (n - 1) * (1 - x) ** (n - 2), -mp.expm1((n - 1) * mp.log1p(-x)), (1 - x) ** (n - 1)


def fisher_g(x, n):
    with mp.workdps(int(min(n, 400)) + 150):
        # The cases with more than 300 terms have a first term below 30, so the rest is negligible.
        js = [j for j in range(1, 301) if j * x < 1]
        terms = [(-1) ** (j - 1) * mp.binomial(n, j) * (1 - j * x) ** (n - 2) for j in js]
        sf = sum(term * (1 - j * x) for j, term in enumerate(terms, 1))
        return (n - 1) * sum(j * term for j, term in enumerate(terms, 1)), 1 - sf, sf


def binom(k, n, p):
    mass = mp.binomial(n, k) * p**k * mp.exp((n - k) * mp.log1p(-p))
    return mass, *beta_tails(1 - p, p, n - k, k + 1)


def poisson(k, mu):
    mass, sf, cdf = gamma(mu, k + 1)
    return mass, cdf, sf


def nbinom(k, n, p):
    return mp.binomial(n + k - 1, k) * p**n * (1 - p) ** k, *beta_tails(p, 1 - p, n, k + 1)


CASES = {
    norm: [(-40,), (0.3,), (9,), (1e9,)],
    t: [(2.5, 10), (-1e-9, 3), (-1e20, 0.1), (1e200, 0.01), (-1e200, 3), (6, 2000), (0.5, 1e6)],
    chi2: [(5000, 3), (2.1, 1.0001), (5e-324, 0.01), (1e-20, 2), (74.2, 1)],
    gamma: [(1e-300, 1), (1e-310, 1e-4), (3, 0.01), (12, 15), (2, 300), (995_400, 1e6), (1e300, 7)],
    f: [(5, 1, 200), (0.4, 2, 9), (1e307, 200, 0.02), (1e-320, 0.01, 9), (1.3, 300, 500)],
    beta: [
        (0.3, 2.5, 3.5), (0.5, 128, 1048704), (0.55, 206, 385), (0.9, 0.01, 0.02),
        (6e-9, 5, 1e9), (1e-310, 1e-4, 3), (1 - 1e-12, 30, 0.5), (1e-300, 2, 1),
    ],
    gumbel_r: [(800,), (-6,), (0.2,)],
    gumbel_l: [(-800,), (6,), (-30,)],
    invweibull: [(1e200, 3), (0.2, 3), (1.001, 5000), (1e-90, 0.01)],
    schuster: [(1e-300,), (0.7,), (1e5,)],
    walker: [(1e-100, 3), (900, 50), (12, 1e6), (0.3, 2), (1e-300, 1)],
    harmonic_share: [(1e-300, 7), (0.9, 1000), (0.3, 4)],
    fisher_g: [
        (0.6, 2), (0.4, 3), (0.999, 5), (0.25, 10), (0.13, 10), (0.07, 31), (0.0625, 32),
        (0.09, 32), (0.05, 32), (0.1, 50), (0.9, 5000), (0.0101, 200), (0.006, 200),
        (0.0011, 5000), (1.2e-5, 1e6), (3.3e-14, 1e15),
    ],
    binom: [(0, 10, 1e-30), (1, 4, 0.25), (3, 1e9, 5e-9), (10, 5000, 0.9), (260, 500, 0.5)],
    poisson: [(0, 1e-300), (132, 220), (3, 2.5), (5, 1e5), (1e6, 3)],
    nbinom: [(5, 200, 0.01), (0, 0.01, 0.9), (2e9, 3, 1e-9), (9000, 2.5, 0.5)],
}  # fmt: skip
EVERY_CASE = [
    pytest.param(definition, point, id=f"{definition.__name__}{point}")
    for definition, points in CASES.items()
    for point in points
]
DISCRETE = (binom, poisson, nbinom)
ULPS = 50


def six_values(definition, point):
    # A density of exp(−1e-300) needs the digits to differ from 1.
    with mp.workdps(400 if any(0 < value < 1e-200 for value in point) else 50):
        density, cdf, sf = definition(*point)
        logcdf, logsf = (mp.log(p) if p < 0.5 else mp.log1p(-q) for p, q in ((cdf, sf), (sf, cdf)))
        return density, mp.log(density), cdf, sf, logcdf, logsf


def agrees(got, expected, condition=1):
    allowed = ULPS * max(1, condition) * math.ulp(float(expected))
    return got == float(expected) or abs(got - expected) <= allowed


@pytest.mark.parametrize(("definition", "point"), EVERY_CASE)
def test_densities_and_tails(definition, point):
    law, point = getattr(numeric, definition.__name__), [mp.mpf(value) for value in point]
    # The condition is taken for one real argument alone, which is stricter than the stated bound.
    moved, step = list(point), mp.mpf("1e-20")
    moved[-1 if definition in DISCRETE else 0] *= 1 + step
    density = (law.pmf, law.logpmf) if definition in DISCRETE else (law.pdf, law.logpdf)
    for function, expected, nearby in zip(
        (*density, law.cdf, law.sf, law.logcdf, law.logsf),
        six_values(definition, point),
        six_values(definition, moved),
        strict=True,
    ):
        got = float(function(*map(float, point)))
        assert agrees(got, expected, abs(nearby / expected - 1) / step), function.__name__


@pytest.mark.parametrize(
    ("definition", "point"), [case for case in EVERY_CASE if case.values[0] not in DISCRETE]
)
def test_quantiles_invert_the_definition(definition, point):
    law, (x, *shapes) = getattr(numeric, definition.__name__), point
    density, cdf, sf = definition(*map(mp.mpf, point))
    quantile, q = (law.ppf, cdf) if cdf < sf else (law.isf, sf)
    if q > 1e-305:
        assert agrees(float(quantile(float(q), *shapes)), x, q / (density * abs(x)))
    else:
        x = float(quantile(1e-300, *shapes))
        density, *tails = definition(mp.mpf(x), *map(mp.mpf, shapes))
        assert agrees(1e-300, min(tails), density * abs(x) / min(tails))


def test_gumbel_quantile_through_zero():
    q = math.exp(-1)
    assert agrees(float(numeric.gumbel_r.ppf(q)), -mp.log(-mp.log(q)))


def test_f_log_density_near_zero():
    assert agrees(float(numeric.f.logpdf(1e-30, 2, 6)), -4 * mp.log1p(mp.mpf(1e-30) / 3))


def test_huge_shapes_meet_their_limits():
    assert agrees(float(numeric.t.pdf(1, 1e30)), mp.npdf(1))
    assert agrees(float(numeric.t.sf(1, 1e300)), mp.ncdf(-1))
    assert agrees(float(numeric.poisson.pmf(5e15, 5e15)), 1 / mp.sqrt(2 * mp.pi * 5e15))


@pytest.mark.parametrize("x", [0.25 - 2.0**-15, 0.25, 0.25 + 2.0**-15])
def test_beta_with_two_large_shapes(x):
    a, b = 2**27, 3 * 2**27
    constant = mp.log(mp.beta(a, b))
    area = mp.quad(
        lambda u: mp.exp((a - 1) * mp.log(u) + (b - 1) * mp.log1p(-u) - constant),
        mp.linspace(0.2498, x, 5),
        method="gauss-legendre",
    )
    assert numeric.beta.cdf(x, a, b) == pytest.approx(float(area), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("k", "n", "confidence"), [(3, 30, 0.9), (1, 10**6, 0.5), (90, 99, 1 - 1e-12)]
)
def test_limits_leave_half_the_risk_in_each_tail(k, n, confidence):
    risk = pytest.approx((1 - confidence) / 2, rel=1e-13, abs=0)
    low, high = (
        mp.mpf(limit(k, confidence)) for limit in (numeric.garwood.lower, numeric.garwood.upper)
    )
    assert float(poisson(mp.mpf(k - 1), low)[2]) == risk
    assert float(poisson(mp.mpf(k), high)[1]) == risk
    low = mp.mpf(numeric.clopper_pearson.lower(k, n, confidence))
    assert float(binom(mp.mpf(k - 1), n, low)[2]) == risk
    high = mp.mpf(numeric.clopper_pearson.upper(k, n, confidence))
    assert float(binom(mp.mpf(k), n, high)[1]) == risk
