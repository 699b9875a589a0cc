"""How Cochran's analysis of counts and proportions is shown."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from exactstats.analyses.anova.report import (
    SEQUENTIAL,
    contrast_blocks,
    contrast_sheet,
    draw_means,
    sources,
    tested,
)
from exactstats.analyses.anova.result import CountAnova
from exactstats.analyses.linear.report import variance_table
from exactstats.analyses.report import Show, label, summary, table
from exactstats.reports.sheets import Block, Sheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SCALES = {"poisson": "square roots", "binomial": "angles in degrees"}
_VALUES = ["observed", "transformed", "working_value", "fitted", "expected"]
_SHORT = 60


def blocks(result: CountAnova[Any], name: str, show: Show, full: bool) -> list[Block]:
    return list(_blocks(result, name, show, full))


def _blocks(result: CountAnova[Any], name: str, show: Show, full: bool) -> Iterator[Block]:
    scale, family, steps = _SCALES[result.family], result.family, result.steps
    yield (
        f"Analysis of {name} as {family.replace('poisson', 'Poisson')}, with effects additive in "
        f"{scale}: {result.plain.observations} rows. {SEQUENTIAL}{tested(result.plain)}"
    )
    yield from result.notes
    yield f"The plain {scale}:"
    yield variance_table(sources(result.plain), show)
    if result.adjusted:
        when = "at the maximum of the likelihood"
        if steps is not None:
            when = f"after {steps} step{'s' * (steps != 1)}"
        yield f"The working values {when}, tested against the observed error:"
        yield variance_table(sources(result.adjusted), show)
        yield f"Tested against the theoretical variance, {show(result.theoretical_variance)}:"
        tests = (*result.theoretical_tests, result.fit)
        rows = ([t.source, t.df, t.chi_squared, t.p_value] for t in tests)
        yield table(["source", "df", "chi-squared", "p-value"], rows, show)
    else:
        yield summary([("chi-squared of the fit", result.fit.chi_squared)], show)
    unit = "count" if family == "poisson" else "percentage" if result.percent else "proportion"
    yield (
        "Fitted means, with standard errors from the observed and the theoretical variance:"
        if (result.adjusted)
        else "Fitted means:"
    )
    columns = {"mean": "mean", unit: "original"}
    if result.adjusted:
        columns |= {"observed SE": "standard_error", "theoretical SE": "theoretical_standard_error"}
    means = ([m.term, m.level, *(getattr(m, c) for c in columns.values())] for m in result.means)
    yield table(["term", "level", *columns], means, show)
    yield from contrast_blocks(result.contrasts, show, f", in {scale}")
    if full or len(result.working_values) <= _SHORT:
        yield f"Each row, by {':'.join(result.factors)}:"
        header = ["cell", "observed", "transformed", "working value", "fitted", "expected"]
        cells = (
            [":".join(row.levels), *(getattr(row, c) for c in _VALUES)]
            for row in result.working_values
        )
        yield table(header, cells, show)


def sheet(result: CountAnova[Any], show: Show) -> Sheet:
    """The rows, with their working values, unless there are contrasts."""
    if result.contrasts:
        return contrast_sheet(result.contrasts, show)
    rows = ([*row.levels, *(getattr(row, c) for c in _VALUES)] for row in result.working_values)
    return table([*result.factors, *_VALUES], rows, show)


def draw(figure: "Figure", result: CountAnova[Any], name: str) -> None:
    means = [(m.term, m.level, m.mean, m.standard_error) for m in result.means]
    draw_means(figure, means, f"{label(name)}: {_SCALES[result.family]}")
