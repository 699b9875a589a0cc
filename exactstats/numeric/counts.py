"""The binomial, Poisson and negative binomial distributions, over the beta and gamma kernels."""

import numpy as np

from exactstats.numeric import incomplete_beta, incomplete_gamma, ties
from exactstats.numeric.branching import Floats, branch, where
from exactstats.numeric.discrete import Discrete
from exactstats.numeric.incomplete_beta import Split
from exactstats.numeric.tail import LOWER, Tail
from exactstats.numeric.wide import Wide


class Binomial(Discrete):
    """Successes in n trials: (k, n, p, loc=0). Its sf is the beta(k + 1, n − k) cdf at p."""

    def _ends(self, n: Floats, p: Floats) -> tuple[Floats, Floats]:
        return where(p == 1, n, 0.0), where(p == 0, 0.0, n)

    def _mass(self, k: Floats, n: Floats, p: Floats) -> Wide:
        return branch(
            (k == 0) | (k == n),
            lambda k, n, p: Tail.of(p, LOWER).side(k == 0).power(n),
            lambda k, n, p: incomplete_beta.weight(Split.at(p), k, n - k).over((n - k) / n * k),
            k,
            n,
            p,
        )

    def _tail(self, k: Floats, n: Floats, p: Floats) -> Tail:
        return incomplete_beta.tail(Split.at(p), k + 1, n - k).mirrored()

    def _cumulants(self, n: Floats, p: Floats) -> tuple[Floats, Floats, Floats]:
        return n * p, np.sqrt(n * p * (1 - p)), 1 - 2 * p

    def _size(self, k: Floats, n: Floats, p: Floats) -> Floats:
        return np.minimum(k + 1, n - k)

    def _reaches(self, q: float, upper: bool, k: float, n: float, p: float) -> bool:
        return ties.beta_side(q, not upper, p, int(k) + 1, int(n) - int(k)) <= 0


class Poisson(Discrete):
    """The Poisson distribution: (k, mu, loc=0). Its sf is the gamma(k + 1) cdf at mu."""

    def _ends(self, mu: Floats) -> tuple[Floats, Floats]:
        return np.float64(0), where(mu == 0, 0.0, np.inf)

    def _mass(self, k: Floats, mu: Floats) -> Wide:
        return branch(
            k == 0,
            lambda _, mu: Wide.exp(-mu),
            lambda k, mu: incomplete_gamma.weight(Wide.of(mu), k).over(k),
            k,
            mu,
        )

    def _tail(self, k: Floats, mu: Floats) -> Tail:
        return incomplete_gamma.tail(Wide.of(mu), k + 1).mirrored()

    def _cumulants(self, mu: Floats) -> tuple[Floats, Floats, Floats]:
        return mu, np.sqrt(mu), 1.0

    def _size(self, k: Floats, mu: Floats) -> Floats:
        return k + 1

    def _reaches(self, q: float, upper: bool, k: float, mu: float) -> bool:
        return ties.gamma_side(q, not upper, mu, int(k) + 1) <= 0


class NegativeBinomial(Discrete):
    """Failures before the nth success: (k, n, p, loc=0). Its cdf is the beta(n, k + 1) cdf at p."""

    def _ends(self, n: Floats, p: Floats) -> tuple[Floats, Floats]:
        return np.float64(0), where(p == 1, 0.0, np.inf)

    def _mass(self, k: Floats, n: Floats, p: Floats) -> Wide:
        return branch(
            k == 0,
            lambda _, n, p: Wide.exp(n * np.log(p)),
            lambda k, n, p: incomplete_beta.weight(Split.at(p), n, k).over(k),
            k,
            n,
            p,
        )

    def _tail(self, k: Floats, n: Floats, p: Floats) -> Tail:
        return incomplete_beta.tail(Split.at(p), n, k + 1)

    def _cumulants(self, n: Floats, p: Floats) -> tuple[Floats, Floats, Floats]:
        return n * (1 - p) / p, np.sqrt(n * (1 - p)) / p, (2 - p) / p

    def _size(self, k: Floats, n: Floats, p: Floats) -> Floats:
        return np.minimum(k + 1, n)

    def _reaches(self, q: float, upper: bool, k: float, n: float, p: float) -> bool:
        return ties.beta_side(q, upper, p, n, int(k) + 1) >= 0
