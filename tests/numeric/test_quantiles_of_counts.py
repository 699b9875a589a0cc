"""Discrete quantiles at, and one ulp to either side of, the steps of the cdf."""

import math
from bisect import bisect_left
from fractions import Fraction
from itertools import accumulate

import mpmath
import numpy as np
import pytest

from exactstats import numeric

mp = mpmath.mp.clone()
mp.dps = 80


def check_steps(law, shapes, masses, steps):
    """Compare with a search of the summed masses, which are rationals or 80-digit numbers."""
    cdf = list(accumulate(masses))
    number = Fraction if isinstance(cdf[0], Fraction) else mp.mpf
    for k in steps:
        for quantile, tail in ((law.ppf, cdf[k]), (law.isf, 1 - cdf[k])):
            near = float(tail)
            levels = [
                q for q in (math.nextafter(near, 0), near, math.nextafter(near, 1)) if 0 < q < 1
            ]
            lower = [number(q) if quantile == law.ppf else 1 - number(q) for q in levels]
            assert quantile(levels, *shapes).tolist() == [bisect_left(cdf, q) for q in lower]


@pytest.mark.parametrize(
    ("n", "p", "steps"),
    [
        (2, 0.5, [0, 1]),
        (25, 0.5, [0, 5, 12, 24]),
        (10, 0.375, [0, 3, 9]),
        (40, 0.3, [1, 12, 30]),
        (150, 0.3, [0, 20, 45, 100, 149]),
        (5, 2.0**-1000, [0]),  # The sf differs from a double only in its 301st digit.
    ],
)
def test_binomial(n, p, steps):
    chance = Fraction(p)
    masses = [math.comb(n, k) * chance**k * (1 - chance) ** (n - k) for k in range(n + 1)]
    check_steps(numeric.binom, (n, p), masses, steps)


@pytest.mark.parametrize(("mu", "steps"), [(0.01, [0, 1, 9]), (220.0, [0, 132, 219, 220, 330])])
def test_poisson(mu, steps):
    masses = [mp.exp(-mu) * mp.mpf(mu) ** k / mp.factorial(k) for k in range(500)]
    check_steps(numeric.poisson, (mu,), masses, steps)


@pytest.mark.parametrize(("n", "p"), [(0.01, 0.1), (7.25, 0.3), (3.0, 0.2)])
def test_negative_binomial(n, p):
    size, chance = mp.mpf(n), mp.mpf(p)
    masses = [mp.binomial(size + k - 1, k) * chance**size * (1 - chance) ** k for k in range(400)]
    check_steps(numeric.nbinom, (n, p), masses, [0, 2, 15, 70])


def test_exact_ties():
    assert numeric.binom.ppf(0.5, [25, 100_001], 0.5).tolist() == [12, 50_000]
    assert numeric.binom.isf(0.5, [25, 100_001], 0.5).tolist() == [12, 50_000]
    assert numeric.nbinom.ppf(0.5, 0.5, 0.25) == 0  # The cdf at 0 is the square root of 1/4.


@pytest.mark.parametrize("p", [1e-3, 1e-9, 1e-14, 1e-200])
@pytest.mark.parametrize("q", [5e-324, 1e-30, 0.3, 1 - 1e-9])
def test_geometric_far_from_the_guess(p, q):
    expected = float(mp.ceil(mp.log(q) / mp.log1p(-mp.mpf(p))) - 1)
    # Only below 2**53 is every integer a double.
    tolerance = 0 if expected < 2**53 else 1e-14
    np.testing.assert_allclose(numeric.nbinom.isf(q, 1, p), expected, rtol=tolerance)
