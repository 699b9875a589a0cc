"""How an analysis of variance is shown."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from itertools import groupby
from typing import TYPE_CHECKING, Any

from exactstats.analyses.anova.result import Anova, Contrast
from exactstats.analyses.linear.report import COLUMNS, cells, variance_table
from exactstats.analyses.linear.result import Source
from exactstats.analyses.report import (
    BLUE,
    Show,
    label,
    labels,
    percent,
    plotted,
    summary,
    table,
    tidy,
)
from exactstats.errors import counted
from exactstats.reports.sheets import Block, Sheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SEQUENTIAL = "Sums of squares are sequential: each term is adjusted only for those above it."
_MOST_PANELS = 6
_ADJUSTMENTS = {
    "none": "Each stands alone, with no allowance for their number.",
    "tukey": "They hold for all pairs at once, by Tukey's method.",
    "tukey-kramer": (
        "They hold for all pairs at once, by the Tukey-Kramer method, which is approximate: the "
        "differences do not all have one variance from one error."
    ),
    "dunnett": "They hold for all these comparisons at once, by Dunnett's two-sided method.",
    "bonferroni": (
        "They hold for all these comparisons at once, by Bonferroni's inequality, so the p-values "
        "are upper bounds. Dunnett's method was not used, since the means are not equally precise."
    ),
}


def sources(result: Anova[Any]) -> list[Source[Any]]:
    return [*result.terms, result.residual, result.total]


def tested(result: Anova[Any]) -> str:
    """Say what the terms were tested against, if the result records it."""
    errors = {term.error for term in result.terms}
    if errors == {"residual"}:
        return " Each is tested against the residual."
    return (
        " A term's F and the standard errors of its means use the source in the last column."
    ) * (errors != {None})


def contrast_blocks(
    contrasts: Sequence[Contrast[Any]], show: Show, scale: str = ""
) -> Iterator[Block]:
    for term, group in groupby(contrasts, lambda row: row.term):
        rows = list(group)
        errors = list(dict.fromkeys((r.error, show(r.df)) for r in rows if r.df is not None))
        about = f"Differences between the levels of {term}{scale}"
        if errors:
            about += f", with {percent(rows[0].confidence)} limits and p-values. "
            about += _ADJUSTMENTS[rows[0].adjustment]
        else:
            about += "."
        columns = {"standard error": "standard_error", "lower": "lower", "upper": "upper"}
        columns["p-value"] = "p_value"
        if len(errors) == 1:
            about += " The error is {}, on {} degrees of freedom.".format(*errors[0])
        elif errors:
            columns |= {"df": "df", "error": "error"}
        yield about
        cells = (
            [f"{r.level} - {r.versus}", show(r.difference) or "undetermined"]
            + [getattr(r, name) for name in columns.values()]
            for r in rows
        )
        yield table(["contrast", "difference", *columns], cells, show)


def contrast_sheet(contrasts: Sequence[Contrast[Any]], show: Show) -> Sheet:
    names = [field.name for field in fields(Contrast)]
    return table(names, ([getattr(row, name) for name in names] for row in contrasts), show)


def blocks(result: Anova[Any], name: str, show: Show, full: bool) -> list[Block]:
    means = result.means
    parts: list[Block] = [
        f"Analysis of variance of {name}: {result.observations} rows. {SEQUENTIAL}{tested(result)}",
        variance_table(sources(result), show),
        summary([("residual SD", result.residual_sd), ("R squared", result.r_squared)], show),
        table(
            ["term", "level", "rows", "mean", "standard error"],
            ([m.term, m.level, m.count, m.mean, m.standard_error] for m in means),
            show,
        ),
    ]
    if any(show(mean.mean) != show(mean.adjusted_mean) for mean in means):
        rows = (
            [m.term, m.level, show(m.adjusted_mean) or "undetermined", m.adjusted_standard_error]
            for m in means
        )
        parts += [
            "Adjusted means, for which the levels of the other factors count equally:",
            table(["term", "level", "mean", "standard error"], rows, show),
        ]
    return [*parts, *contrast_blocks(result.contrasts, show), *result.notes]


def sheet(result: Anova[Any], show: Show) -> Sheet:
    if result.contrasts:
        return contrast_sheet(result.contrasts, show)
    return table([*COLUMNS, "error"], ([*cells(s), s.error] for s in sources(result)), show)


def draw(figure: "Figure", result: Anova[Any], name: str) -> None:
    means = [
        (m.term, m.level, m.mean, m.standard_error)
        if any(other.adjusted_mean is None for other in result.means if other.term == m.term)
        else (m.term, m.level, m.adjusted_mean, m.adjusted_standard_error)
        for m in result.means
    ]
    draw_means(figure, means, label(name))


def draw_means(figure: "Figure", means: Sequence[tuple[str, str, Any, Any]], what: str) -> None:
    """Give each term a panel. A mean is its term, level, value and standard error."""
    terms = list(dict.fromkeys(mean[0] for mean in means))
    left_out, terms = len(terms[_MOST_PANELS:]), terms[:_MOST_PANELS]
    groups = [[mean for mean in means if mean[0] == term] for term in terms]
    widths = [min(len(group), 20) + 1 for group in groups]
    (panels,) = figure.subplots(1, len(terms), sharey=True, squeeze=False, width_ratios=widths)
    for panel, term, group in zip(panels, terms, groups, strict=True):
        values, errors = ([plotted(mean[i]) for mean in group] for i in (2, 3))
        panel.errorbar(range(len(group)), values, errors, fmt="o", color=BLUE, capsize=3)
        ticks = range(0, len(group), 1 + len(group) // 25)
        names = labels((group[i][1] for i in ticks), 24)
        crowded = max(map(len, names)) * sum(widths) > 70
        panel.set_xticks(ticks, names, rotation=90 if crowded else 0)
        panel.set_xlim(-0.7, len(group) - 0.3)
        tidy(panel, "", label(term), what if panel is panels[0] else "")
    more = f" (not drawn: {counted(left_out, 'more term')})" * bool(left_out)
    figure.suptitle("Means, with one standard error on each side" + more)
