"""The normal and the logistic curve, on balls."""

from collections.abc import Callable
from typing import NamedTuple

from flint import arb, fmpq

from exactstats.analyses.linear.exact import critical
from exactstats.proved.elementary import log
from exactstats.proved.forms import Form
from exactstats.proved.quantity import HALF
from exactstats.proved.reals import Real, Scalar

_FAR = 8


class Link(NamedTuple):
    """A symmetric, log-concave distribution, whose `name` is that of its quantile."""

    name: str
    cdf: Callable[[arb], arb]
    density: Callable[[arb], arb]
    quantile: Callable[[fmpq], Scalar]
    pull: Callable[[arb], tuple[arb, arb]]
    """The derivative of the log cdf, and the rate at which the logarithm of that falls."""

    def chance(self, eta: Scalar) -> Scalar:
        return Real(
            self.cdf, (eta,), lambda form: Form.constant(HALF) if form.rational() == 0 else None
        )


def cdf(eta: arb) -> arb:
    z = -eta / arb(2).sqrt()
    if z > _FAR:  # There Arb's erfc of a ball is far wider than its values at the two ends.
        return z.lower().erfc().union(z.upper().erfc()) / 2
    return z.erfc() / 2


def _density(eta: arb) -> arb:
    return (-eta * eta / 2).exp() / (2 * arb.pi()).sqrt()


def _pull(eta: arb) -> tuple[arb, arb]:
    ratio = _density(eta) / cdf(eta)
    return ratio, eta + ratio


def _logistic(eta: arb) -> arb:
    return 1 / (1 + (-eta).exp())


LINKS = {
    "probit": Link("probit", cdf, _density, lambda p: critical("norm", [], p), _pull),
    "logit": Link(
        "logit",
        _logistic,
        lambda eta: _logistic(eta) * _logistic(-eta),
        lambda p: log(p / (1 - p)),
        lambda eta: (_logistic(-eta), _logistic(eta)),
    ),
}
