"""The normal distribution, through Arb's error functions."""

from collections.abc import Callable
from statistics import NormalDist

from flint import arb, ctx, fmpq

from exactstats.proved.kernels.incomplete_gamma import IncompleteGamma
from exactstats.proved.kernels.inversion import proved_step, steepness
from exactstats.proved.kernels.tails import Tails, from_lower
from exactstats.proved.laws.base import Continuous
from exactstats.proved.quantity import HALF, ONE, ZERO, Enclosure
from exactstats.proved.rationals import Closed

_ONE, _STANDARD = arb(1), NormalDist()


class Normal(Continuous):
    median = ZERO

    def tails(self, x: fmpq) -> Tails:
        # Far out, Arb's erfc of a ball that is not a point loses bits in proportion to x².
        far = abs(x) > 100
        outside = (
            IncompleteGamma(HALF).tails(x * x / 2).upper if far else (abs(x) / arb(2).sqrt()).erfc()
        )
        tails = from_lower(outside / 2)
        return tails if x < 0 else tails.swapped()

    def log_tail(self, x: fmpq, upper: bool) -> Enclosure:
        outer = abs(x) > 100 and upper == (x > 0)
        far = IncompleteGamma(HALF).log_far_tail(x * x / 2) if outer else None
        if far is None:
            return super().log_tail(x, upper)
        return Enclosure(far.ball - arb.const_log2(), far.offset)

    def log_density(self, x: fmpq) -> Enclosure:
        return Enclosure(-(2 * arb.pi()).log() / 2, -x * x / 2)

    def exact_tail(self, x: fmpq, upper: bool) -> Closed | None:
        return None if x else Closed(HALF)

    def quantile(self, below: fmpq) -> Callable[[], Enclosure]:
        outside, sign = (2 * below, -1) if below < HALF else (2 * (ONE - below), 1)

        def enclose() -> Enclosure:
            if (deviate := _stepped(outside)) is not None:
                return Enclosure(sign * deviate)
            size = arb(outside).erfcinv() if outside < HALF else arb(1 - outside).erfinv()
            return Enclosure(sign * size * arb(2).sqrt())

        return enclose


def _stepped(outside: fmpq) -> arb | None:
    """Enclose the z with P(|Z| > z) = `outside` from one tail, if that fills the precision."""
    if not (ctx.prec <= 260 and 1e-100 < (share := float(outside)) < 0.75):
        return None
    z, root = arb(-_STANDARD.inv_cdf(share / 2)), arb(2).sqrt()
    # In the terms of `inversion`, u = z and A = z. The tail and the density are both doubled.
    bends, weight = (z, _ONE, 0, 0), (-z * z / 2).exp() * root / arb.const_sqrt_pi()
    step = proved_step(((z / root).erfc() - outside) / weight, bends, steepness(bends))
    return None if step is None else z + step
