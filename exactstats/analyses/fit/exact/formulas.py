"""Fits that are stated as formulas: their values at fitted parameters, and their likelihoods."""

from collections.abc import Mapping, Sequence

from flint import arb, arb_mat

from exactstats.analyses.fit.exact.sample import Sample
from exactstats.analyses.linear.exact import finite
from exactstats.proved.calculus.hessians import EXPANSIONS, NotAnalytic, expanded, unknowns
from exactstats.proved.calculus.rules import ours
from exactstats.proved.minima import Minimum
from exactstats.proved.quantity import Enclosure
from exactstats.proved.reals import Real, Scalar, ball
from exactstats.proved.terms.arithmetic import TERMS, as_value, limited
from exactstats.proved.terms.nodes import Applied, Finite


def value_of(formula: str, **values: Scalar) -> Scalar:
    def term(value: Scalar) -> Finite:
        if not isinstance(value, Real):
            return value
        return Applied(object(), lambda: Enclosure(value.ball()), [])

    named = {name: term(value) for name, value in values.items()}
    return finite(as_value(limited(ours(formula, TERMS), named)))


class Likeliest:
    """A strict local maximum of the likelihood near `start`, or else `NoMinimum` is raised.

    `log_density` is a formula in x and the parameters. It must have no value outside the support.
    `covariance` is the inverse of the observed information.
    """

    def __init__(
        self, log_density: str, start: Mapping[str, float], sample: Sample, bits: int
    ) -> None:
        self._formula, self._names, self._sample = ours(log_density, EXPANSIONS), [*start], sample
        size, minimum = len(start), Minimum(self._slopes, [*start.values()], bits)

        def figures(box: Sequence[arb]) -> list[arb]:
            height, _, information = self._sums(box)
            return [height, *information.inv(nonstop=True).entries()]

        self.estimates = minimum.reals(lambda box: box, size)
        self.log_likelihood, *entries = minimum.reals(figures, 1 + size * size)
        self.covariance = [entries[i * size : (i + 1) * size] for i in range(size)]

    def _slopes(self, box: Sequence[arb]) -> tuple[list[arb], arb_mat]:
        return self._sums(box)[1:]

    def _sums(self, box: Sequence[arb]) -> tuple[arb, list[arb], arb_mat]:
        """The log-likelihood, and the gradient and the Hessian of its negative."""
        size, parameters = len(box), dict(zip(self._names, unknowns(box), strict=True))
        height, slopes, bends = arb(0), [arb(0)] * size, arb_mat(size, size)
        for x, count in self._sample.pairs():
            try:
                value, gradient, hessian = expanded(self._formula, {"x": ball(x), **parameters})
            except NotAnalytic:
                return arb.nan(), [arb.nan()] * size, bends * arb.nan()
            height += count * value
            for i, entry in gradient.items():
                slopes[i] -= count * entry
            for (i, j), entry in (hessian or {}).items():
                bends[j, i] = bends[i, j] = bends[i, j] - count * entry
        return height, slopes, bends
