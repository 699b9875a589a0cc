"""Two-sided confidence limits for a binomial proportion and a Poisson mean."""

import numpy as np
from numpy.typing import ArrayLike

from exactstats.numeric import incomplete_beta, incomplete_gamma
from exactstats.numeric.arguments import Front, Result
from exactstats.numeric.branching import Flags, Floats, branch
from exactstats.numeric.tail import LOWER, UPPER, Tail


class ClopperPearson(Front):
    """Limits of a binomial p from k successes in n trials: (k, n, confidence)."""

    def lower(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The p at which P(X ≥ k) is (1 − confidence) / 2, and 0 for k = 0."""
        return self._call("lower", lambda k, n, c: _beta(LOWER, c, k, n - k + 1), args, kwargs)

    def upper(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The p at which P(X ≤ k) is (1 − confidence) / 2, and 1 for k = n."""
        return self._call("upper", lambda k, n, c: _beta(UPPER, c, k + 1, n - k), args, kwargs)


class Garwood(Front):
    """Limits of a Poisson mean from a count of k: (k, confidence)."""

    def lower(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The mean at which P(X ≥ k) is (1 − confidence) / 2, and 0 for k = 0."""
        return self._call("lower", lambda k, c: _gamma(LOWER, c, k), args, kwargs)

    def upper(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The mean at which P(X ≤ k) is (1 − confidence) / 2."""
        return self._call("upper", lambda k, c: _gamma(UPPER, c, k + 1), args, kwargs)


def _beta(upper: Flags, confidence: Floats, a: Floats, b: Floats) -> Floats:
    return branch(
        (a == 0) | (b == 0),
        lambda *_: np.float64(upper),
        lambda *arguments: incomplete_beta.quantile(*arguments).value(),
        Tail.of((1 - confidence) / 2, upper),
        a,
        b,
    )


def _gamma(upper: Flags, confidence: Floats, a: Floats) -> Floats:
    return branch(
        a == 0,
        lambda *_: np.float64(0),
        lambda *arguments: incomplete_gamma.quantile(*arguments).value(),
        Tail.of((1 - confidence) / 2, upper),
        a,
    )
