"""Curves for several treatments and their differences, with every figure proved."""

from collections.abc import Iterator, Sequence
from functools import partial

from flint import fmpq

from exactstats.analyses.periodic.design import Design
from exactstats.analyses.periodic.exact.curves import Describer, rotated
from exactstats.analyses.periodic.exact.cyclotomic import inner, over, settled, side, times
from exactstats.analyses.periodic.exact.fitted import Error, Estimate, Fitted, Spread
from exactstats.analyses.periodic.exact.general import general_fit
from exactstats.analyses.periodic.exact.waves import (
    Series,
    exactly,
    fractional,
    phase,
    wave_columns,
)
from exactstats.analyses.periodic.result import Treatments
from exactstats.analyses.periodic.treatments import Allocation, Summary, alone, compared
from exactstats.proved.elementary import PI, sqrt
from exactstats.proved.figures import Figure
from exactstats.proved.quantity import HALF, ONE, ZERO
from exactstats.proved.reals import Scalar, total

Rows = Sequence[Sequence[Scalar]]


def treatments_of(
    design: Design, given: Allocation, fitted: Fitted, describe: Describer
) -> Treatments[Figure]:
    members, squares = list(given.members.values()), []
    if given.subjects:
        own = [[each.mean, *each.coefficients] for each in fitted.own if each is not None]
        groups = [[own[i] for i in group] for group in members]
        summaries = list(map(_of_subjects, groups))
        squares = _squares(groups, fmpq(len(fitted.values), len(own)))
    else:
        summaries = [_of_values(design, group[0], fitted.values) for group in members]
    differences = partial(_differences, exactly(design.schedule.cycle.period))
    return compared(design, given, fitted, summaries, differences, squares, describe)


def _centred(rows: Rows) -> tuple[list[Scalar], list[list[Scalar]]]:
    """The mean of each column, and the columns about their means."""
    means = [settled(total(column) / len(rows)) for column in zip(*rows, strict=True)]
    return means, [[row[j] - mean for row in rows] for j, mean in enumerate(means)]


def _of_subjects(rows: Rows) -> Summary[Scalar, Series]:
    (mean, *coefficients), (levels, *columns) = _centred(rows)
    df, share = fmpq(len(rows) - 1), fmpq(1, len(rows) * (len(rows) - 1))
    spreads, regions = [], []
    for a, b in zip(columns[::2], columns[1::2], strict=True):
        aa, ab, bb = (settled(inner(*pair) * share) for pair in ((a, a), (a, b), (b, b)))
        spreads.append(Spread(Error("subjects", ONE, df, sampled=True), aa, ab, bb, False))
        regions.append(spreads[-1] if df > 1 and side(inner([aa, -ab], [bb, ab])) == 1 else None)
    error = Error("subjects", settled(inner(levels, levels) * share), df)
    return Summary(Series(mean, coefficients), Estimate(mean, error, ONE), spreads, regions)


def _of_values(design: Design, replicate: int, y: Sequence[Scalar]) -> Summary[Scalar, Series]:
    own, rows = alone(design, replicate)
    waves = wave_columns(own.schedule.turns, own.harmonics)
    fit = general_fit(own, waves, [y[i] for i in rows], None)
    return Summary(fit.series, fit.mean, fit.spreads, fit.spreads)


def _squares(groups: Sequence[Rows], k: fmpq) -> list[tuple[Scalar, Scalar]]:
    """Those of the subjects' coefficients, on the scale of Table 3 for `k` values of each."""

    def summed(rows: Rows) -> list[Scalar]:
        levels, *waves = (inner(column, column) for column in _centred(rows)[1])
        return [
            levels * k,
            *((a + b) * k / 2 for a, b in zip(waves[::2], waves[1::2], strict=True)),
        ]

    whole = summed([row for group in groups for row in group])
    within = map(total, zip(*map(summed, groups), strict=True))
    return [(settled(both - part), settled(part)) for both, part in zip(whole, within, strict=True)]


def _welch(value: Scalar, parts: Sequence[tuple[Error | None, Scalar]]) -> Estimate:
    """Each part is an error, and the multiple of it that enters the variance."""
    shares = [(times(error.variance, weight), error.df) for error, weight in parts if error]
    if len(shares) < len(parts):
        return Estimate(value, None, ONE)
    variance, df = settled(total(v for v, _ in shares)), total(df for _, df in shares)
    if side(variance) != 0:
        df = over(times(variance, variance), total(times(v, v) / n for v, n in shares))
    return Estimate(value, Error("welch", variance, df), ONE)


def _differences(
    period: fmpq, one: Summary[Scalar, Series], base: Summary[Scalar, Series]
) -> Iterator[tuple[str, int | None, Estimate | None]]:
    gap = settled(one.mean.value - base.mean.value)
    yield "mean", None, _welch(gap, [(each.mean.error, each.mean.weight) for each in (one, base)])
    for order, pairs in enumerate(zip(one.series.pairs, base.series.pairs, strict=True), 1):
        squares = [settled(inner(pair, pair)) for pair in pairs]
        gap = ZERO if side(squares[0] - squares[1]) == 0 else sqrt(squares[0]) - sqrt(squares[1])
        if any(side(square) != 1 for square in squares):
            yield "semi_amplitude", order, Estimate(gap, None, ONE)
            yield from ((name, order, None) for name in ("phase", "time"))
            continue
        along, across = [], []
        for pair, square, each in zip(pairs, squares, (one, base), strict=True):
            spread = each.spreads[order - 1]
            radial, _, tangential = rotated(pair, spread) if spread else (ZERO, ZERO, ZERO)
            along.append((spread and spread.error, radial))
            across.append((spread and spread.error, over(tangential, square)))
        yield "semi_amplitude", order, _welch(gap, along)
        (a, b), other = pairs
        turn = phase((inner([a, b], other), inner([b, -a], other)))
        assert turn is not None
        turn = HALF - fractional(HALF - turn)
        yield "phase", order, _welch(2 * PI * turn, across)
        per_radian = period / order / (2 * PI)
        in_time = [(error, weight * per_radian * per_radian) for error, weight in across]
        yield "time", order, _welch(turn * period / order, in_time)
