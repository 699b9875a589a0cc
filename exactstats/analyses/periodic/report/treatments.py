"""How the curves of several treatments, and their differences, are shown."""

from collections.abc import Iterator
from typing import Any

from exactstats.analyses.periodic.report.tables import curves, narrow
from exactstats.analyses.periodic.result import Periodic, TreatmentDifference, Treatments
from exactstats.analyses.report import Show, percent, table
from exactstats.reports.sheets import Block, Sheet

_NAMES = {"semi_amplitude": "semi-amplitude", "time": "maximum at"}


def _figures(row: TreatmentDifference[Any]) -> list[Any]:
    limits = row.limits
    spread = [limits.standard_error, limits.lower, limits.upper] if limits else [None] * 3
    return [row.difference, *spread, row.df, row.p_value]


def blocks(result: Periodic[Any], found: Treatments[Any], show: Show) -> Iterator[Block]:
    subjects, level = bool(found.rows), percent(result.confidence)
    yield "Each treatment's curve" + ", which is the mean of its subjects' curves" * subjects + ":"
    named = {each.name: each.curve for each in found.curves}
    yield from curves(named, "treatment", result.unit, show)
    regions = [
        [name, wave.harmonic, joint.amplitude_lower, joint.amplitude_upper]
        + [end.time if end else "undetermined" for end in (joint.earliest, joint.latest)]
        for name, curve in named.items()
        for wave in curve.waves
        if (joint := wave.limits and wave.limits.joint)
    ]
    if regions:
        yield f"Joint {level} limits of each semi-amplitude and time of maximum:"
        header = ["treatment", "harmonic", "lower", "upper", "earliest", "latest"]
        yield from narrow(header, regions, show, 2)
    if subjects:
        yield "Treatments against the subjects within them: in the mean, and in each harmonic."
        cells = (
            [r.source, r.df, r.sum_of_squares, r.mean_square, r.f, r.p_value] for r in found.rows
        )
        header = ["source", "df", "sum of squares", "mean square", "F", "p-value"]
        yield from narrow(header, cells, show)
    source = "its subjects' curves" if subjects else "its values, taken as independent"
    yield (
        f"Differences, with approximate {level} limits for each alone. A treatment's error is from "
        f"the scatter of {source}. A positive difference of phase is a later maximum."
    )
    several = len(result.curve.waves) > 1
    rows = (
        [
            f"{row.treatment} - {row.versus}",
            _NAMES.get(row.statistic, row.statistic)
            + f" {row.harmonic}" * bool(several and row.harmonic),
            *_figures(row),
        ]
        for row in found.differences
    )
    header = [
        "treatments",
        "statistic",
        "difference",
        "standard error",
        "lower",
        "upper",
        "df",
        "p-value",
    ]
    yield from narrow(header, rows, show, 2)
    yield (
        "The rest of this report is of the average curve, with "
        + ("the subjects of all treatments" if subjects else "the treatments")
        + " as replicates."
    )


def sheet(found: Treatments[Any], show: Show) -> Sheet:
    names = ["treatment", "versus", "statistic", "harmonic"]
    figures = ["difference", "standard_error", "lower", "upper", "df", "p_value"]
    rows = ([*(getattr(row, name) for name in names), *_figures(row)] for row in found.differences)
    return table([*names, *figures], rows, show)
