"""Parallel lines above a natural response C, at a proved local maximum of the likelihood.

The chance of a response is C + (1 - C) F(probit). That likelihood is not concave, so float64
chooses among its maxima. Krawczyk's test then encloses the root of the gradient, and the Hessian is
shown to be negative definite over the enclosure.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat, fmpq

from exactstats.analyses import advice
from exactstats.analyses.probit import Assay, Count, Group
from exactstats.analyses.probit.exact.doses import Scale
from exactstats.analyses.probit.exact.likelihood import Point, rough_lots
from exactstats.analyses.probit.exact.lines import (
    Line,
    Lines,
    fitted,
    line_of,
    points,
    probits,
    through_proportions,
)
from exactstats.analyses.probit.exact.links import Link
from exactstats.analyses.probit.numeric.natural import natural_maximum
from exactstats.errors import PrecisionError
from exactstats.proved.precision import working
from exactstats.proved.quantity import ZERO
from exactstats.proved.reals import Scalar, ball, dot, known_sign, total
from exactstats.proved.systems import SystemRoot

_BITS = 128


def above_natural(assay: Assay, scale: Scale) -> Lines:
    """The result has no `controls` if C is 0."""
    groups, pooled = assay.fitted, assay.all_controls
    controls, rate = Group(None, None, assay.controls), fmpq(pooled.responses, pooled.trials)
    if rate and (closed := through_proportions(groups, scale, probits(scale.link), rate)):
        return closed._replace(controls=controls)
    placed, reach = points(groups, scale)
    with np.errstate(all="ignore"):
        start = natural_maximum(groups, rough_lots(placed, scale.link), pooled)
    if not start.rate:
        plain = fitted(groups, scale)
        if not falls_from_zero(plain, pooled):
            raise _not_proved()
        return plain
    # Groups with the same counts share one level, so that their difference is seen to be 0.
    copies = Counter(group.doses for group in groups)
    places = {group.doses: place for place, group in enumerate(groups)}
    merged = [
        [Point(x, r * copies[doses], s * copies[doses]) for x, r, s in placed[place]]
        for doses, place in places.items()
    ]
    guess = [*start.levels[list(places.values())].tolist(), float(start.slope), float(start.rate)]
    *levels, rise, natural = local_maximum(merged, pooled, scale.link, guess)
    shared, slope = dict(zip(places, levels, strict=True)), rise / reach
    lines = [
        line_of(group, scale, group.most_telling, shared[group.doses], slope, None, natural)
        for group in groups
    ]
    return Lines(slope, lines, len({g.doses for g in groups if g.sloped}) == 1, controls)


def falls_from_zero(plain: Lines, controls: Count) -> bool:
    """Whether the likelihood falls as C rises from 0, which makes the plain fit a local maximum."""
    score = total(
        r * q / p - (n - r)
        for line in plain.lines
        for (_, r, n), (p, q) in zip(line.group.lots, line.chances, strict=True)
    )
    return not controls.responses and known_sign(score - controls.trials) == -1


def local_maximum(
    groups: Sequence[Sequence[Point]], controls: Count, link: Link, start: Sequence[float]
) -> Sequence[Scalar]:
    """Give the levels, the slope and C."""

    def equations(unknowns: Sequence[arb]) -> tuple[list[arb], arb_mat]:
        """Minus the gradient of the log likelihood, and minus its Hessian."""
        *levels, slope, rate = unknowns
        size, free = len(unknowns), 1 - rate
        values, hessian, b, c = [arb(0)] * size, arb_mat(size, size), size - 2, size - 1
        failures = controls.trials - controls.responses
        values[c], hessian[c, c] = -controls.responses / rate, controls.responses / (rate * rate)
        for a, (level, own) in enumerate(zip(levels, groups, strict=True)):
            for place, r, s in own:
                x = ball(place)
                eta = level + slope * x
                chance, (down, fall) = rate + free * link.cdf(eta), link.pull(-eta)
                shared = link.cdf(-eta) / chance
                up = free * link.density(eta) / chance
                score = r * up - s * down
                bend = r * up * (up + down - fall) + s * down * fall
                mixed = r * up / (free * chance)
                for i, factor in ((a, arb(1)), (b, x)):
                    values[i] -= score * factor
                    hessian[i, i] += bend * factor * factor
                    hessian[i, c] += mixed * factor
                hessian[a, b] += bend * x
                values[c] -= r * shared
                hessian[c, c] += r * shared * shared
                failures += s
            hessian[b, a], hessian[c, a] = hessian[a, b], hessian[a, c]
        values[c] += failures / free
        hessian[c, c] += failures / (free * free)
        hessian[c, b] = hessian[b, c]
        return values, hessian

    root = SystemRoot(equations, start)
    with working(_BITS):
        box = root.enclose()
        if not (0 < box[-1] < 1 and is_definite(equations(box)[1])):
            raise _not_proved()
    return root.reals()


def is_definite(matrix: arb_mat) -> bool:
    """Whether all pivots are positive. The matrix is diagonal but for its last two rows."""
    b, c = matrix.nrows() - 2, matrix.nrows() - 1
    if not all(matrix[a, a] > 0 for a in range(b)):
        return False
    bb, bc, cc = (
        matrix[i, j] - sum((matrix[a, i] * matrix[a, j] / matrix[a, a] for a in range(b)), arb(0))
        for i, j in ((b, b), (b, c), (c, c))
    )
    return bb > 0 and bb * cc - bc * bc > 0


def _not_proved() -> PrecisionError:
    return PrecisionError(
        f"no maximum of the likelihood with a natural response is proved; {advice.FLOAT64}"
    )


class Shared(NamedTuple):
    """The expected information that C has, and shares with the lines.

    `leans` is what each level loses as C rises by 1, and `turns` what each slope shares with C.
    `rest` is the information on C once the levels, but not the slope, are allowed for.
    """

    leans: list[Scalar]
    turns: list[Scalar]
    rest: Scalar


def shared_information(fit: Lines) -> Shared:
    assert fit.controls is not None
    free = 1 - fit.natural
    parts = [sum(lot.trials for lot in fit.controls.lots) / (fit.natural * free)]
    leans, turns = [], []
    for line in fit.lines:
        weight, mean, _, _ = line.information
        mixed, own = _with_natural(line)
        leans.append(total(mixed) / weight)
        turns.append(dot(mixed, [x - mean for x in line.x]) if line.group.sloped else ZERO)
        parts.append(own - total(mixed) * leans[-1])
    return Shared(leans, turns, total(parts))


def _with_natural(line: Line) -> tuple[list[Scalar], Scalar]:
    """The information that each lot shares between its probit and C, and that on C alone."""
    free, lots = 1 - line.natural, list(zip(line.group.lots, line.chances, strict=True))
    mixed = [
        lot.trials * d / (p * free) for (lot, (p, _)), d in zip(lots, line.densities, strict=True)
    ]
    return mixed, total(lot.trials * q / p for lot, (p, q) in lots) / (free * free)
