"""The log ED50s of an assay as the data of a periodic regression."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from exactstats.analyses.periodic.design import Design, design_of
from exactstats.analyses.periodic.model import Describing, Fitted, row_of
from exactstats.analyses.periodic.result import PeriodicRow
from exactstats.analyses.periodic.schedule import schedule_of
from exactstats.analyses.periodic.times import Times
from exactstats.analyses.probit import Group
from exactstats.analyses.result import Figure


def cycle_design(groups: Sequence[Group], period: Fraction) -> Design:
    """The groups' labels are the replicates. Without labels, each cycle is one."""
    times = [group.time or Fraction(0) for group in groups]
    labels = [group.replicate for group in groups]
    by_cycle = len(set(labels)) == 1 and max(times) - min(times) >= period
    schedule = schedule_of(
        range(len(groups)),
        len(groups),
        Times("number", times),
        None if by_cycle else labels,
        by_cycle=by_cycle,
        period=period,
        origin=min(times),
        unit=None,
        index=None,
    )
    return design_of(schedule, harmonics=1, error="auto", pool=(), trend=0, positions=None)


def cycle_rows(
    fitted: Fitted[Any, Any], variance: Any, describe: Describing[Figure]
) -> tuple[PeriodicRow[Figure], ...]:
    """`variance` is that of a log ED50 under binomial sampling, if it is to be tested."""
    sources = (name for name in fitted.table if not name.startswith(("amplitude", "phase")))
    return tuple(row_of(source, fitted, variance, describe) for source in sources)
