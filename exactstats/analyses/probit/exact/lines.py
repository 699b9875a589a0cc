"""Parallel probit lines at the maximum of their likelihood.

An enclosure never shows that a figure is 0. So the cases that have a closed form are found first:
lines through every proportion, flat lines, and groups that are symmetric or alike.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import starmap
from typing import NamedTuple

from flint import fmpq

from exactstats.analyses.probit import Count, Group
from exactstats.analyses.probit.exact.doses import Scale
from exactstats.analyses.probit.exact.likelihood import Point, maximum
from exactstats.analyses.probit.exact.links import Link
from exactstats.proved.cache import cached_property
from exactstats.proved.elementary import log
from exactstats.proved.precision import working
from exactstats.proved.quantity import HALF, ZERO
from exactstats.proved.reals import Real, Scalar, ball, dot, known_sign, total

Chances = Sequence[tuple[Scalar, Scalar]]
"""For each lot, the chances of a response and of a failure. Either may be too small to subtract."""


class Information(NamedTuple):
    """A group's sums, with each lot weighted by its expected information about its probit."""

    weight: Scalar
    mean: Scalar
    """The mean x, from the line's anchor."""
    spread: Scalar
    """The sum of squares of x about that mean."""
    score: Scalar
    """The derivative of the log likelihood by the slope, as the line turns about that mean."""


@dataclass(frozen=True)
class Line:
    """The probit `level` + `slope` * x, where x is measured from the place `anchor`.

    `known` holds the chances if they are rational. A share `natural` would respond undosed.
    """

    group: Group
    link: Link
    anchor: Scalar
    level: Scalar
    slope: Scalar
    x: Sequence[Scalar]
    known: Chances | None = None
    natural: Scalar = ZERO

    @cached_property
    def probits(self) -> list[Scalar]:
        return [self.level + self.slope * x for x in self.x]

    @cached_property
    def chances(self) -> Chances:
        chance, rest = self.link.chance, 1 - self.natural
        return self.known or [
            (self.natural + rest * chance(eta), rest * chance(-eta)) for eta in self.probits
        ]

    @cached_property
    def densities(self) -> list[Scalar]:
        """The derivative of each chance by its probit."""
        return [(1 - self.natural) * Real(self.link.density, (eta,)) for eta in self.probits]

    @property
    def weighing(self) -> "Line":
        """The line whose expectations give the lots their weights."""
        return self

    @cached_property
    def residuals(self) -> list[Scalar]:
        return list(map(residual, self.group.lots, self.chances))

    @cached_property
    def information(self) -> Information:
        densities = self.densities
        rates = [d / (p * q) for d, (p, q) in zip(densities, self.chances, strict=True)]
        lots = zip(self.group.lots, densities, rates, strict=True)
        weights = [lot.trials * d * rate for lot, d, rate in lots]
        weight = total(weights)
        if not self.group.sloped:
            return Information(weight, self.x[0], ZERO, ZERO)
        mean = dot(weights, self.x) / weight
        centred = [x - mean for x in self.x]
        scores = [rate * residual for rate, residual in zip(rates, self.residuals, strict=True)]
        spread, score = dot(weights, [x * x for x in centred]), dot(scores, centred)
        return Information(weight, mean, spread, score)

    @cached_property
    def pearson(self) -> Scalar:
        return pearson(self.group, self.chances)

    @cached_property
    def deviance(self) -> Scalar:
        return deviance(self.group, self.chances)


class Lines(NamedTuple):
    """`parallel` is whether each group alone is proved to have the common slope.

    The `controls` take part if the lines rise from a natural response.
    """

    slope: Scalar
    lines: list[Line]
    parallel: bool
    controls: Group | None = None

    @property
    def natural(self) -> Scalar:
        return self.lines[0].natural

    @property
    def undosed(self) -> list[tuple[Group, Chances]]:
        pair = self.natural, 1 - self.natural
        return [(self.controls, [pair] * len(self.controls.lots))] if self.controls else []

    @property
    def pearson(self) -> Scalar:
        return total([*(line.pearson for line in self.lines), *starmap(pearson, self.undosed)])

    @property
    def deviance(self) -> Scalar:
        return total([*(line.deviance for line in self.lines), *starmap(deviance, self.undosed)])


def residual(lot: Count, chances: tuple[Scalar, Scalar]) -> Scalar:
    return dot((lot.responses - lot.trials, lot.responses), chances)


def pearson(group: Group, chances: Chances) -> Scalar:
    lots = zip(group.lots, map(residual, group.lots, chances), chances, strict=True)
    return total(e * e / (lot.trials * p * q) for lot, e, (p, q) in lots)


def deviance(group: Group, chances: Chances) -> Scalar:
    return total(
        2 * count * log(fmpq(count, n) / chance)
        for (_, r, n), pair in zip(group.lots, chances, strict=True)
        for count, chance in zip((r, n - r), pair, strict=True)
        if count
    )


def proportions(group: Group) -> Chances:
    """The chances on a line that passes through the proportion at each dose."""
    pooled = {dose: (fmpq(r, n), fmpq(n - r, n)) for dose, r, n in group.doses}
    return [pooled[lot.dose] for lot in group.lots]


def probits(link: Link) -> Callable[[fmpq], Scalar]:
    """The probit of a proportion. One number serves for p and 1 - p, so that they cancel."""
    upper = cache(lambda p: ZERO if p == HALF else link.quantile(p))
    return lambda p: upper(p) if p >= HALF else -upper(1 - p)


def fitted(groups: Sequence[Group], scale: Scale) -> Lines:
    """Fit groups that each have a response and a failure, and together have a finite slope."""
    mirrored = probits(scale.link)
    return (
        _flat(groups, scale, mirrored)
        or through_proportions(groups, scale, mirrored)
        or _solved(groups, scale)
    )


def _flat(groups: Sequence[Group], scale: Scale, probit: Callable[[fmpq], Scalar]) -> Lines | None:
    """Flat lines are best if the score is 0 there. It is a weighted sum of the groups' trends."""
    chances = [fmpq(*group.proportion.as_integer_ratio()) for group in groups]
    trends: dict[fmpq, list[Scalar]] = {}
    for group, p in zip(groups, chances, strict=True):
        places = [scale.place(count.dose) for count in group.doses]
        # The weight depends on p alone, and is the same for 1 - p. For logits it is always 1.
        trends.setdefault(HALF if scale.link.name == "logit" else min(p, 1 - p), []).append(
            dot(places, [r - n * p for _, r, n in group.doses])
        )
    if any(known_sign(total(alike)) != 0 for alike in trends.values()):
        return None
    lines = [
        line_of(group, scale, group.doses[0], probit(p), ZERO, [(p, 1 - p)] * len(group.lots))
        for group, p in zip(groups, chances, strict=True)
    ]
    return Lines(ZERO, lines, all(known_sign(t) == 0 for alike in trends.values() for t in alike))


def through_proportions(
    groups: Sequence[Group], scale: Scale, probit: Callable[[fmpq], Scalar], natural: fmpq = ZERO
) -> Lines | None:
    """No curve has a greater likelihood than one that meets the proportion at every dose."""
    if not all(natural * n < r < n for group in groups for _, r, n in group.doses):
        return None

    def observed(count: Count) -> Scalar:
        return probit((fmpq(count.responses, count.trials) - natural) / (1 - natural))

    anchors = [
        min(g.doses, key=lambda c: abs(Fraction(2 * c.responses, c.trials) - 1)) for g in groups
    ]
    steps = (
        (observed(count) - observed(anchor), scale.distance(count.dose, anchor.dose))
        for group, anchor in zip(groups, anchors, strict=True)
        for count in group.doses
        if count is not anchor
    )
    rise, run = next(steps)
    if any(known_sign(up * run - rise * along) != 0 for up, along in steps):
        return None
    slope = rise / run
    lines = [
        line_of(group, scale, anchor, observed(anchor), slope, proportions(group), natural)
        for group, anchor in zip(groups, anchors, strict=True)
    ]
    return Lines(slope, lines, parallel=True)


def points(groups: Sequence[Group], scale: Scale) -> tuple[list[list[Point]], fmpq]:
    """Measure each group's doses from its most telling, in a unit that brings them within 1."""
    places = [
        [scale.distance(count.dose, anchor.dose) for count in group.doses]
        for group, anchor in ((group, group.most_telling) for group in groups)
    ]
    with working(64):
        reach = max(ball(x).abs_upper() for own in places for x in own).fmpq()
    return [
        [Point(x / reach, r, n - r) for x, (_, r, n) in zip(own, group.doses, strict=True)]
        for group, own in zip(groups, places, strict=True)
    ], reach


def _solved(groups: Sequence[Group], scale: Scale) -> Lines:
    placed, reach = points(groups, scale)
    levels, rise = maximum(placed, scale.link)
    slope = rise / reach
    # Groups with the same counts share one number, so that their difference is seen to be 0.
    shared = {group.doses: level for group, level in zip(groups, levels, strict=True)}
    lines = [
        line_of(group, scale, group.most_telling, shared[group.doses], slope) for group in groups
    ]
    return Lines(slope, lines, len({scale.shape(group) for group in groups if group.sloped}) == 1)


def line_of(
    group: Group,
    scale: Scale,
    anchor: Count,
    level: Scalar,
    slope: Scalar,
    known: Chances | None = None,
    natural: Scalar = ZERO,
) -> Line:
    if not group.sloped:  # Its own level lets the line pass through its one proportion.
        known = proportions(group)
    if known_sign(natural) != 0 or not scale.is_symmetric(group):
        x = [scale.distance(lot.dose, anchor.dose) for lot in group.lots]
        return Line(group, scale.link, scale.place(anchor.dose), level, slope, x, known, natural)
    # At any slope the best level is unique, so the reflection leaves it where it is: at 0.
    ends = group.doses[0].dose, group.doses[-1].dose
    x = [total(scale.distance(lot.dose, end) for end in ends) / 2 for lot in group.lots]
    return Line(group, scale.link, total(map(scale.place, ends)) / 2, ZERO, slope, x, known)
