"""Rankits and Lieblein's weights in plain mpmath, by other routes than either layer takes."""

from functools import cache
from math import comb

import mpmath


def rankit(i, n):
    """Integrate the density by tanh-sinh quadrature, in pieces around Blom's approximation."""
    if 2 * i == n + 1:
        return mpmath.mpf(0)
    share = (i - mpmath.mpf(3) / 8) / (n + mpmath.mpf(1) / 4)
    centre = mpmath.sqrt(2) * mpmath.erfinv(2 * share - 1)
    spread = mpmath.sqrt(share * (1 - share) / n) / mpmath.npdf(centre)
    ways = i * mpmath.binomial(n, i)

    def moment(x):
        return ways * x * mpmath.npdf(x) * mpmath.ncdf(x) ** (i - 1) * mpmath.ncdf(-x) ** (n - i)

    return mpmath.quad(moment, [centre + k * spread for k in (-90, -24, -8, -3, 0, 3, 8, 24, 90)])


@cache
def lieblein(m):
    """Expand the densities in full, and find each integral by quadrature, with no dilogarithm."""
    with mpmath.extradps(m):

        def single(t, power):  # Of (-log a)**power exp(-t a), by the gamma function's derivatives.
            return mpmath.diff(lambda z: mpmath.gamma(1 - z) * mpmath.mpf(t) ** (z - 1), 0, power)

        @cache
        def pair(t, u):  # With b = a v, the integral over a is a derivative of the gamma function.
            def inner(v):
                shift = 1 - mpmath.euler - mpmath.log(t + u * v)
                return (shift * (shift + mpmath.log(v)) + mpmath.zeta(2) - 1) / (t + u * v) ** 2

            return mpmath.quad(inner, [0, 1])

        def moment(i, power):
            terms = ((-1) ** s * comb(m - i, s) * single(i + s, power) for s in range(m - i + 1))
            return i * comb(m, i) * sum(terms)

        def product(i, j):
            if i == j:
                return moment(i, 2)
            terms = (
                (-1) ** (r + s) * comb(j - i - 1, r) * comb(m - j, s) * pair(i + r, j - i - r + s)
                for r in range(j - i)
                for s in range(m - j + 1)
            )
            return i * comb(m, i) * (j - i) * comb(m - i, j - i) * sum(terms)

        ranks = range(1, m + 1)
        means = {i: moment(i, 1) for i in ranks}
        covariance = mpmath.matrix(
            [[product(*sorted((i, j))) - means[i] * means[j] for j in ranks] for i in ranks]
        )
        design = mpmath.matrix([[1, means[i]] for i in ranks])
        weighted = design.T * covariance**-1
        return (weighted * design) ** -1 * weighted
