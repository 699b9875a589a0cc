"""How a periodic regression is shown."""

from collections.abc import Iterator, Mapping
from dataclasses import fields
from itertools import groupby
from typing import Any

from exactstats.analyses.periodic.report import further, treatments
from exactstats.analyses.periodic.report.plots import draw
from exactstats.analyses.periodic.report.tables import curves, label_heading, narrow, response
from exactstats.analyses.periodic.result import JointRegion, Limits, Periodic, PeriodicRow
from exactstats.analyses.report import Show, percent, plotted, table
from exactstats.errors import counted
from exactstats.reports.sheets import Block, Sheet

__all__ = ["blocks", "draw", "sheet"]


def blocks(result: Periodic[Any], name: str, show: Show, full: bool) -> list[Block]:
    parts: list[Block] = [_title(result, name, show)]
    if result.treatments:
        parts += treatments.blocks(result, result.treatments, show)
    parts += curves({"": result.curve}, "", result.unit, show)
    if result.unit == "hour" or (result.unit is None and plotted(result.period) == 24):
        parts.append(
            "In cosinor terms the mean is the MESOR, the semi-amplitude is the amplitude, the time "
            "of harmonic 1's maximum is the acrophase, and the row harmonic_1 tests for a rhythm."
        )
    parts += [*_analysis(result, show, full), *_last(result, show), *_slopes(result, show)]
    parts += [*_trend_levels(result, show), *_joint(result, show, result.confidence, {})]
    for level, regions in groupby(result.regions, lambda region: region.confidence):
        parts += _joint(result, show, level, {each.harmonic: each.joint for each in regions})
    if full:
        parts += _separate(result, show)
        parts += further.replicates(result, show)
    else:
        parts += _mean(result, show)
    parts += further.requested(result, show, full)
    return [*parts, *result.notes]


def sheet(result: Periodic[Any], show: Show) -> Sheet:
    """The differences of any treatments; or else the analysis of variance, with the harmonics."""
    if result.treatments:
        return treatments.sheet(result.treatments, show)
    names = [field.name for field in fields(PeriodicRow)]
    extra = ["mean", "cosine", "sine", "semi_amplitude", "phase", "time_of_maximum", "label"]
    figures = {
        f"harmonic_{w.harmonic}": [result.curve.mean, w.cosine, w.sine, w.semi_amplitude, w.phase]
        + ([w.maximum.time, w.maximum.label] if w.maximum else [None, None])
        for w in result.curve.waves
    }
    if last := result.last_harmonic:
        figures["last_harmonic"] = [result.curve.mean, last.cosine, *[None] * 5]
    rows = (
        [*(getattr(row, name) for name in names), *figures.get(row.source, [None] * len(extra))]
        for row in result.rows
    )
    return table([*names, *extra], rows, show)


def _title(result: Periodic[Any], name: str, show: Show) -> str:
    origin, period, unit = result.origin, show(result.period), result.unit
    title = (
        f"Periodic regression of {response(result, name)}: {result.count:,} values"
        + f" in {len(result.replicates):,} replicates" * bool(result.replicates)
        + f" at {result.intervals:,} times of a cycle of {period}{f' {unit}s' if unit else ''}."
        + f" {counted(result.missing, 'row')} with a missing value left out." * bool(result.missing)
    )
    return (
        f"{title} Harmonic j is cosine*cos(jx) + sine*sin(jx) = semi-amplitude*cos(jx - phase), "
        f"where x = 2 pi (time - origin)/{period} and the origin is {show(origin.time)}"
        f"{f' ({origin.label})' if origin.label else ''}. The phase is in radians, from 0 to 2 pi."
        + " A month's number stands for its middle."
        * (unit == "month")
    )


def _analysis(result: Periodic[Any], show: Show, full: bool) -> Iterator[Block]:
    rows, sources = result.rows, {row.source for row in result.rows}
    about = "Analysis of variance."
    if "amplitude_1" in sources or "amplitude_2" in sources:
        about += " Amplitude and phase are approximate parts of each interaction."
    if "remainder" in sources:
        about += " The two rows after the residual are its parts."
    if result.last_harmonic:
        holder = "scatter" if "scatter" in sources else "residual"
        about += f" The last harmonic is a part of the {holder}"
        about += ", and its interaction of the residual." if result.balanced else "."
    if result.products:
        about += " The sums of squares are reduced for the covariate."
    yield about
    header = ["source", "df", "sum of squares", "mean square", "F", "p-value"]
    cells = ([r.source, r.df, r.sum_of_squares, r.mean_square, r.f, r.p_value] for r in rows)
    yield from narrow(header, cells, show)
    special = [r for r in rows if r.error and (r.error != "residual" or "harmonic" in r.source)]
    if any(row.error != "residual" for row in special):
        yield "The error term is the residual, except in these rows:"
        terms = ([r.source, r.error, r.error_variance, r.error_df] for r in special)
        chosen = (row for row in terms if row[1] != "residual")
        yield from narrow(["source", "error", "variance", "df"], chosen, show)
    elif any(row.error for row in rows):
        yield "The error term is the residual."
    if any(row.chi_square is not None for row in rows):
        yield f"Against the theoretical variance, {show(result.variance)}:"
        tests = ([r.source, r.df, r.chi_square, r.chi_square_p_value] for r in rows)
        given = (row for row in tests if row[2] is not None)
        yield from narrow(["source", "df", "chi-square", "p-value"], given, show)
    if full and any(row.component is not None for row in rows):
        yield "Variance components. An interaction's is that of the cosine plus that of the sine."
        yield from narrow(["source", "component"], ([r.source, r.component] for r in rows), show)
    if full and result.products:
        yield "Sums of squares and products of the covariate x and the response y:"
        products = ([p.source, p.xx, p.xy, p.yy] for p in result.products)
        yield from narrow(["source", "xx", "xy", "yy"], products, show)


def _limits(limits: Limits[Any] | None) -> list[Any]:
    return [None] * 3 if limits is None else [limits.standard_error, limits.lower, limits.upper]


def _slopes(result: Periodic[Any], show: Show) -> Iterator[Block]:
    if result.slopes:
        yield f"Slopes about their centres, with {percent(result.confidence)} limits:"
        rows = ([s.source, s.centre, s.coefficient, *_limits(s.limits)] for s in result.slopes)
        header = ["source", "centre", "coefficient", "standard error", "lower", "upper"]
        yield from narrow(header, rows, show)


def _last(result: Periodic[Any], show: Show) -> Iterator[Block]:
    if last := result.last_harmonic:
        start = show(last.start.time) + f" ({last.start.label})" * bool(last.start.label)
        yield (
            f"The last harmonic is +cosine at time {start}, and changes sign at each next time. "
            "It is not in the curve above."
            + f" With {percent(result.confidence)} limits:"
            * bool(last.limits)
        )
        header = ["harmonic", "cosine", "standard error", "lower", "upper"]
        yield from narrow(header, [[last.harmonic, last.cosine, *_limits(last.limits)]], show)
        if last.curve:
            yield "The curve with that term:"
            yield from curves({"": last.curve}, "", result.unit, show)


def _trend_levels(result: Periodic[Any], show: Show) -> Iterator[Block]:
    if levels := result.trend_levels:
        limits = f", with {percent(result.confidence)} limits" if levels[0].limits else ""
        yield f"The mean of the curve along the trend{limits}:"
        rows = ([at.label or at.position, at.level, *_limits(at.limits)] for at in levels)
        yield from narrow(["position", "level", "standard error", "lower", "upper"], rows, show)


def _joint(
    result: Periodic[Any], show: Show, level: Any, regions: Mapping[int, JointRegion[Any]]
) -> Iterator[Block]:
    rows: list[list[Any]] = []
    sizes, open_phases = [], []
    for wave in result.curve.waves:
        if wave.limits is None:
            continue
        order, joint, errors = (
            wave.harmonic,
            regions.get(wave.harmonic, wave.limits.joint),
            wave.limits,
        )
        size = f"a circle of radius {show(joint.radius)}"
        if joint.radius is None:
            size = f"an ellipse of semi-axes {show(joint.semi_major)} and {show(joint.semi_minor)}"
        sizes.append(f"for harmonic {order}, {size}")
        standard = _limits(errors.semi_amplitude)[0]
        rows.append(
            [order, "semi-amplitude", standard, joint.amplitude_lower, joint.amplitude_upper]
        )
        if joint.earliest and joint.latest:
            ends = joint.earliest, joint.latest
            rows += [
                [order, "phase", _limits(errors.phase)[0], joint.phase_lower, joint.phase_upper],
                [order, "maximum at", _limits(errors.time)[0], *(end.time for end in ends)],
                [order, label_heading(result.unit), None, *(end.label for end in ends)],
            ]
        else:
            open_phases.append(str(order))
    if not rows:
        return
    about = f"Joint {percent(level)} limits, from the region of the two coefficients: "
    about += "; ".join(sizes) + "."
    if open_phases:
        about += f" The phase is undetermined for harmonic {', '.join(open_phases)}"
        about += ", whose region holds the origin."
    yield about
    header = ["harmonic", "statistic", "standard error", "lower", "upper"]
    yield from narrow(header, rows, show, keys=2)


def _mean(result: Periodic[Any], show: Show) -> Iterator[Block]:
    if limits := result.curve.mean_limits:
        whose = " of these replicates" * bool(result.replicates and not result.balanced)
        yield (
            f"The mean{whose} has the standard error {show(limits.standard_error)}, and the "
            f"{percent(result.confidence)} limits {show(limits.lower)} to {show(limits.upper)}."
        )


def _separate(result: Periodic[Any], show: Show) -> Iterator[Block]:
    curve = result.curve
    rows: list[list[Any]] = [["", "mean", *_limits(curve.mean_limits)]]
    for wave in curve.waves:
        if limits := wave.limits:
            figures = {
                "cosine": limits.cosine,
                "sine": limits.sine,
                "semi-amplitude": limits.semi_amplitude,
                "phase": limits.phase,
                "maximum at": limits.time,
            }
            rows += [[wave.harmonic, name, *_limits(each)] for name, each in figures.items()]
    if any(row[2] is not None for row in rows):
        yield f"Each statistic alone, with {percent(result.confidence)} limits by Student's t:"
        yield from narrow(
            ["harmonic", "statistic", "standard error", "lower", "upper"], rows, show, 2
        )
