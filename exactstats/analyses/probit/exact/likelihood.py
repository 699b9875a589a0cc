"""The proved maximum of the likelihood of parallel probit lines.

The log likelihood is strictly concave if some group has two doses, so any point at which its
gradient vanishes is the one maximum.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat

from exactstats.analyses.probit.exact.links import Link
from exactstats.analyses.probit.numeric import likelihood as rough
from exactstats.analyses.probit.numeric.links import LINKS as ROUGH_LINKS
from exactstats.proved.precision import working
from exactstats.proved.reals import Real, Scalar, ball
from exactstats.proved.systems import SystemRoot


class Point(NamedTuple):
    x: Scalar
    responses: int
    failures: int


def rough_lots(groups: Sequence[Sequence[Point]], link: Link) -> rough.Lots:
    with working(64):
        x, r, s = np.array([(float(ball(x)), r, s) for group in groups for x, r, s in group]).T
    return rough.Lots([len(group) for group in groups], x, r, s, ROUGH_LINKS[link.name])


def maximum(groups: Sequence[Sequence[Point]], link: Link) -> tuple[list[Real], Real]:
    """Give each line's probit at x = 0, and the slope. The x should reach about 1 in size."""

    def equations(unknowns: Sequence[arb]) -> tuple[list[arb], arb_mat]:
        *levels, slope = unknowns
        last = len(levels)
        values, jacobian, score = [], arb_mat(last + 1, last + 1), arb(0)
        for row, (level, points) in enumerate(zip(levels, groups, strict=True)):
            up, down = (_pull(points, link, level, slope, side) for side in (1, -1))
            # A group's score is up - down. In logarithms, the equation keeps its scale even if all
            # the group's doses lie far out in the tails.
            values.append((up.size / down.size).log())
            jacobian[row, row] = -up.rate / up.size - down.rate / down.size
            jacobian[row, last] = -up.rate_x / up.size - down.rate_x / down.size
            score += up.size_x - down.size_x
            jacobian[last, row] = -up.rate_x - down.rate_x
            jacobian[last, last] -= up.rate_xx + down.rate_xx
        return [*values, score], jacobian

    start, rise = rough.maximum(rough_lots(groups, link))
    *levels, slope = SystemRoot(equations, [*start.tolist(), rise]).reals()
    return levels, slope


class _Pull(NamedTuple):
    """The score of the responses or of the failures, and how fast it falls, times 1, x and x²."""

    size: arb
    size_x: arb
    rate: arb
    rate_x: arb
    rate_xx: arb


def _pull(points: Sequence[Point], link: Link, level: arb, slope: arb, side: int) -> _Pull:
    size = size_x = rate = rate_x = rate_xx = arb(0)
    for point in points:
        if count := point.responses if side > 0 else point.failures:
            x = ball(point.x)
            ratio, falling = link.pull(side * (level + slope * x))
            pull = count * ratio
            fall = pull * falling
            size, size_x = size + pull, size_x + pull * x
            rate, rate_x, rate_xx = rate + fall, rate_x + fall * x, rate_xx + fall * x * x
    return _Pull(size, size_x, rate, rate_x, rate_xx)
