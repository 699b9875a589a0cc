"""The beta kernel: density, tails and quantiles for any shapes.

It takes x and y = 1 − x separately, since t, F and the counts each know the smaller of the two
better than a subtraction would give it. As in the gamma kernel, SciPy serves only near the mean.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from exactstats.errors import PrecisionError
from exactstats.numeric import continued, incomplete_gamma, roots
from exactstats.numeric.branching import Flags, Floats, anywhere, branch, clip, where
from exactstats.numeric.incomplete_gamma import FAR, STIRLING_FROM, TINY, half_deviance
from exactstats.numeric.residues import product_and_residue, sum_and_residue
from exactstats.numeric.tail import LOWER, UPPER, Tail
from exactstats.numeric.wide import Wide

# With both shapes above this, the normal expansion's first neglected term is below 1e-12.
_NORMAL_FROM = 1e8
# With one shape above this and the other below `_NORMAL_FROM`, the gamma limit is exact in doubles.
_GAMMA_FROM = 1e30
_COMPENSATED_FROM = 1000.0


class Split(NamedTuple):
    """Two positive parts that sum to 1."""

    x: Wide
    y: Wide

    @staticmethod
    def at(x: Floats) -> "Split":
        return Split(Wide.of(x), Wide.of(1 - x))

    @staticmethod
    def from_odds(odds: Wide) -> "Split":
        value = odds.value()
        total = branch(
            value < np.inf, lambda _, value: Wide.of(1 + value), lambda odds, _: odds, odds, value
        )
        return Split(odds.over(total), Wide.of(1.0).over(total))


def _excess(split: Split, a: Floats, b: Floats) -> Floats:
    """Return (a + b) x − a, with an error that is small beside the smaller shape."""
    if anywhere(a + b == np.inf):
        raise PrecisionError("the sum of the shapes overflows float64; use exact")
    large = (np.minimum(a, b) > _COMPENSATED_FROM) & (a + b < 1e290)
    return branch(large, _compensated_excess, _plain_excess, split, a, b)


def _plain_excess(split: Split, a: Floats, b: Floats) -> Floats:
    return split.x.times(b).value() - split.y.times(a).value()


def _compensated_excess(split: Split, a: Floats, b: Floats) -> Floats:
    """Keep the rounding errors, which the root of the shapes would magnify in a tail."""
    x, y = split.x.value(), split.y.value()
    smaller, shape = np.minimum(x, y), where(x <= y, a, b)
    total, lost = sum_and_residue(a, b)
    product, residue = product_and_residue(total, smaller)
    excess = (product - shape) + (residue + lost * smaller)
    return where(x <= y, excess, -excess)


def weight(split: Split, a: Floats, b: Floats) -> Wide:
    """Return x^a y^b / B(a, b), the density of the log odds."""
    return branch(a + b < STIRLING_FROM, _weight_by_powers, _weight_by_deviance, split, a, b)


def _weight_by_powers(split: Split, a: Floats, b: Floats) -> Wide:
    reciprocal = incomplete_gamma.reciprocal_gamma
    general = reciprocal(a) * (reciprocal(b) / reciprocal(a + b))
    constant = where((a == 1) | (b == 1), a * b, general)
    return split.x.power(a).times(split.y.power(b)).times(constant)


def _weight_by_deviance(split: Split, a: Floats, b: Floats) -> Wide:
    # Two gamma variables, conditioned on their sum: no log-gammas are left to cancel.
    total, excess = a + b, _excess(split, a, b)
    first = incomplete_gamma.weight(split.x.times(total), a, excess)
    second = incomplete_gamma.weight(split.y.times(total), b, -excess)
    return first.times(second).over(incomplete_gamma.peak(total))


def tail(split: Split, a: Floats, b: Floats) -> Tail:
    """Return the tails of the beta distribution."""
    total, excess = a + b, _excess(split, a, b)
    deviance = half_deviance(split.x.times(total), a, excess) + half_deviance(
        split.y.times(total), b, -excess
    )
    # SciPy takes whole shapes, one below 40, as a binomial sum in powers of a rounded 1 − x, and
    # loses about as many ulps as the other shape. The fraction is quick for all such pairs.
    smaller = np.minimum(a, b)
    lopsided = (smaller > 1) & (smaller < 50) & (total > 64)
    return branch(
        (deviance > FAR) | lopsided, _by_fraction, _central, split, a, b, excess, deviance
    )


def _oriented(swap: Flags, split: Split, a: Floats, b: Floats) -> tuple[Split, Floats, Floats]:
    swapped = branch(swap, lambda split: Split(split.y, split.x), lambda split: split, split)
    return swapped, where(swap, b, a), where(swap, a, b)


def _by_fraction(split: Split, a: Floats, b: Floats, excess: Floats, _: Floats) -> Tail:
    upper = excess > 0
    split, a, b = _oriented(upper, split, a, b)
    terms = continued.beta_lower(split.x.value(), split.y.value(), a, b, abs(excess))
    return Tail(weight(split, a, b).over(continued.evaluate(terms)), upper)


def _central(split: Split, a: Floats, b: Floats, excess: Floats, deviance: Floats) -> Tail:
    large = (a > _NORMAL_FROM) & (b > _NORMAL_FROM)
    return branch(large, _nearly_normal, _from_nearer_end, split, a, b, excess, deviance)


def _nearly_normal(_: Split, a: Floats, b: Floats, excess: Floats, deviance: Floats) -> Tail:
    """Lugannani and Rice's Φ(w) + φ(w) (1/w − 1/u), with the bracket expanded in powers of u."""
    share, rest = a / (a + b), b / (a + b)
    spread = np.sqrt(a * rest)
    skew = (rest - share) / (3 * spread)
    slope = 1.5 * skew * skew - (share**3 + rest**3) / (4 * spread * spread)
    correction = np.exp(-deviance) / np.sqrt(2 * np.pi) * (skew + slope * excess / spread)
    upper = excess > 0
    size = special.erfc(np.sqrt(deviance)) / 2 + where(upper, -correction, correction)
    return Tail(Wide.of(size), upper)


def _from_nearer_end(split: Split, a: Floats, b: Floats, *_: Floats) -> Tail:
    swap = split.x.value() > 0.5
    split, a, b = _oriented(swap, split, a, b)
    size, upper = branch(
        b > _GAMMA_FROM, lambda x, a, b: incomplete_gamma.tail(x.times(b), a), _near, split.x, a, b
    )
    return Tail(size, upper ^ swap)


def _near(x: Wide, a: Floats, b: Floats) -> Tail:
    return branch(
        x.value() < TINY,
        lambda x, a, b: incomplete_gamma.continued_to_zero(_by_scipy(TINY, a, b), x, a),
        lambda x, a, b: _by_scipy(x.value(), a, b),
        x,
        a,
        b,
    )


def _by_scipy(x: Floats, a: Floats, b: Floats) -> Tail:
    lower = special.betainc(a, b, x)
    return branch(
        lower <= 0.75,  # betaincc is over ten times as slow.
        lambda lower, *_: Tail.of(lower, LOWER),
        lambda _, x, a, b: Tail(Wide.of(special.betaincc(a, b, x)), UPPER),
        lower,
        x,
        a,
        b,
    )


def odds_quantile(target: Tail, a: Floats, b: Floats) -> Wide:
    """Return x / y at a quantile, which holds both x and y to full relative accuracy."""
    # The log odds is roughly normal, and its log-concave tails forgive a poor start.
    spread = np.sqrt(1 / a + 1 / b)
    start = Wide.of(a).over(b).times(Wide.exp(clip(target.deviate() * spread, -3.0, 3.0)))
    return roots.solve(
        lambda odds, a, b: tail(Split.from_odds(odds), a, b),
        lambda odds, a, b: weight(Split.from_odds(odds), a, b),
        target,
        start,
        a,
        b,
    )


def quantile(target: Tail, a: Floats, b: Floats) -> Wide:
    return Split.from_odds(odds_quantile(target, a, b)).x
