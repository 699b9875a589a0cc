"""How the rows of many series are shown."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from exactstats.analyses.many.result import ManySeries, Series
from exactstats.analyses.report import BLUE, GREY, Show, label, labels, plotted, tidy
from exactstats.analyses.result import Caution
from exactstats.errors import DomainError
from exactstats.reports.sheets import Block, Sheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_NAMED, _MOST_REMARKS, _MOST_TICKS = 3, 10, 30
_RATE = 0.05


def blocks(result: ManySeries[Any], name: str, show: Show, full: bool) -> list[Block]:
    count, rows = len(result.series), result.series
    parts: list[Block] = [
        f"{result.analysis} of {count:,} series.",
        Sheet(
            [*result.by, *result.columns],
            lambda: (_cells(row, show) for row in rows),
            keys=len(result.by),
        ),
    ]
    if any(column.endswith("q_value") for column in result.columns):
        parts.append(
            "Each q-value is Benjamini and Hochberg's, over the series that have its p-value. "
            "Taking those up to 0.05 holds the false discovery rate to 5%, if the series are "
            "independent or positively dependent."
        )
    if result.failed:
        parts.append(Caution(f"{result.failed:,} of {count:,} series could not be analysed."))
    if warned := sum(bool(row.warnings) for row in rows):
        parts.append(Caution(f"There is a warning on {warned:,} of {count:,} series."))
    for word, texts in (
        ("Refused", [[row.error] if row.error else [] for row in rows]),
        ("Warning", [row.warnings for row in rows]),
        ("Note", [row.notes for row in rows]),
    ):
        parts += _remarks(word, rows, texts, full)
    return [*parts, *result.notes]


def _cells(row: Series[Any], show: Show) -> list[str]:
    values = (("no", "yes")[v] if isinstance(v, bool) else v for v in row.values.values())
    return [*row.name, *map(show, values)]


def _remarks(
    word: str, rows: Sequence[Series[Any]], texts: Sequence[Sequence[str]], full: bool
) -> Iterator[str]:
    """Each text once, with the series that have it."""
    having: dict[str, list[str]] = {}
    for row, own in zip(rows, texts, strict=True):
        for text in own:
            having.setdefault(text, []).append(" ".join(row.name))
    for text, names in list(having.items())[: None if full else _MOST_REMARKS]:
        if len(names) == len(rows) > 1:
            names = ["every series"]
        elif len(names) > _MOST_NAMED + 1 and not full:
            names = [*names[:_MOST_NAMED], f"and {len(names) - _MOST_NAMED:,} more"]
        yield f"{word} ({', '.join(names)}): {text}"
    if len(having) > _MOST_REMARKS and not full:
        yield f"{len(having) - _MOST_REMARKS:,} more of these are left out; JSON has them all."


def sheet(result: ManySeries[Any], show: Show) -> Sheet:
    def rows() -> Iterator[list[str]]:
        for row in result.series:
            yield [*_cells(row, show), show(row.error), show(" ".join(row.warnings) or None)]

    return Sheet([*result.by, *result.columns, "error", "warnings"], rows)


def draw(figure: "Figure", result: ManySeries[Any], name: str) -> None:
    """The first p-value against its rank, or else the first measurement of each series."""
    panel, title = figure.subplots(), f"{result.analysis} of {len(result.series):,} series"
    columns = {
        column: values
        for column in result.columns
        for values in [[row.values[column] for row in result.series]]
        if not any(isinstance(value, int | str) for value in values)
    }
    if not columns:
        raise DomainError("no series has a value to draw")
    column = next((each for each in columns if each.endswith("p_value")), next(iter(columns)))
    if column.endswith("p_value"):
        p_values = sorted(max(plotted(p), 1e-300) for p in columns[column] if p is not None)
        ranks = range(1, len(p_values) + 1)
        panel.loglog(ranks, p_values, ".", color=BLUE)
        for rate, style, words in ((1, ":", "no effects"), (_RATE, "--", "5% false discoveries")):
            line = [rate * rank / len(ranks) for rank in ranks]
            panel.plot(ranks, line, style, color=GREY, label=words)
        figure.legend(loc="outside lower center", ncols=2, frameon=False)
        tidy(panel, title, "rank", label(column))
        return
    places = range(1, len(result.series) + 1)
    panel.plot(places, list(map(plotted, columns[column])), "o", color=BLUE)
    if len(places) <= _MOST_TICKS:
        names = labels((" ".join(row.name) for row in result.series), 16)
        panel.set_xticks(places, names, rotation=45, ha="right")
    tidy(panel, title, label(", ".join(result.by)), label(column))
