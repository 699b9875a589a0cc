"""Probit lines after a few steps of the iteration by hand, from Bliss's provisional lines."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from exactstats.analyses.probit import FARTHEST_PROBIT, Group, runaway
from exactstats.analyses.probit.exact.doses import Scale
from exactstats.analyses.probit.exact.lines import Information, Line, Lines, probits
from exactstats.analyses.probit.exact.seasons import smoothed
from exactstats.proved.cache import cached_property
from exactstats.proved.quantity import ONE, ZERO
from exactstats.proved.reals import Scalar, dot, known_sign, total


class _Probits(NamedTuple):
    """A probit and a weight for each lot of a line."""

    values: Sequence[Scalar]
    weights: Sequence[Scalar]


@dataclass(frozen=True, kw_only=True)
class _Stepped(Line):
    """Fitted to the `working` probits of the line `before`, and judged against those.

    If `saturated`, it is known to pass through them all.
    """

    before: Line
    working: _Probits
    saturated: bool

    @property
    def weighing(self) -> Line:
        return self.before

    @cached_property
    def _gaps(self) -> list[Scalar]:
        pairs = zip(self.working.values, self.probits, strict=True)
        return [ZERO if self.saturated else y - eta for y, eta in pairs]

    @cached_property
    def information(self) -> Information:
        return _sums(self, _Probits(self._gaps, self.working.weights))

    @cached_property
    def pearson(self) -> Scalar:
        return dot(self.working.weights, [gap * gap for gap in self._gaps])


def stepped(
    groups: Sequence[Group], scale: Scale, steps: int, first_slope: fmpq | None, period: fmpq | None
) -> Lines:
    """With a `period`, the provisional lines follow a sine curve in the groups' times."""
    origin, probit = groups[0].most_telling.dose, probits(scale.link)
    lines = [
        Line(
            g,
            scale.link,
            scale.place(origin),
            ZERO,
            ZERO,
            [scale.distance(c.dose, origin) for c in g.lots],
        )
        for g in groups
    ]
    empirical = [[probit(fmpq(r, n)) if 0 < r < n else None for _, r, n in g.lots] for g in groups]

    def unweighted(fillers: Sequence[Sequence[Scalar]], weight: fmpq) -> list[_Probits]:
        """The lots with no empirical probit take a filler, and `weight`."""
        return [
            _Probits(
                [other if y is None else y for y, other in zip(own, others, strict=True)],
                [weight if y is None else ONE for y in own],
            )
            for own, others in zip(empirical, fillers, strict=True)
        ]

    guess = None if first_slope is None else first_slope / scale.tenfold
    lines = _parallel(lines, unweighted([line.probits for line in lines], ZERO), guess)
    lines = _parallel(lines, unweighted([_working(line).values for line in lines], ONE))
    if period is not None:
        times = [group.time or Fraction(0) for group in groups]
        _, levels = smoothed(times, [line.level for line in lines], period)
        lines = [replace(line, level=level) for line, level in zip(lines, levels, strict=True)]
    for _ in range(steps):
        before, working = lines, list(map(_working, lines))
        lines = _parallel(before, working)
    no_df = sum(len(group.lots) - 1 for group in groups) == 1
    found: list[Line] = [
        _Stepped(
            new.group,
            new.link,
            new.anchor,
            new.level,
            new.slope,
            new.x,
            before=old,
            working=used,
            saturated=no_df or len(new.x) == 1,
        )
        for new, old, used in zip(lines, before, working, strict=True)
    ]
    return Lines(lines[0].slope, found, parallel=len({tuple(sorted(g.lots)) for g in groups}) == 1)


def _working(line: Line) -> _Probits:
    """Where the tangent to the cdf reaches each lot's proportion, and its information."""
    values, weights = [], []
    lots = zip(
        line.group.lots, line.probits, line.residuals, line.densities, line.chances, strict=True
    )
    for lot, eta, residual, height, (p, q) in lots:
        if known_sign(FARTHEST_PROBIT**2 - eta * eta) != 1:
            raise runaway()
        values.append(eta + residual / (lot.trials * height))
        weights.append(lot.trials * height * height / (p * q))
    return _Probits(values, weights)


def _sums(line: Line, data: _Probits) -> Information:
    weight = total(data.weights)
    if not line.group.sloped:
        return Information(weight, line.x[0], ZERO, ZERO)
    mean = dot(data.weights, line.x) / weight
    centred = [x - mean for x in line.x]
    moments = [w * x for w, x in zip(data.weights, centred, strict=True)]
    return Information(weight, mean, dot(moments, centred), dot(moments, data.values))


def _parallel(
    lines: Sequence[Line], data: Sequence[_Probits], slope: Scalar | None = None
) -> list[Line]:
    """Weighted least squares, with one slope, which may be given."""
    sums = list(map(_sums, lines, data))
    if slope is None:
        slope = total(each.score for each in sums) / total(each.spread for each in sums)
    return [
        replace(line, level=dot(*own) / each.weight - slope * each.mean, slope=slope)
        for line, own, each in zip(lines, data, sums, strict=True)
    ]
