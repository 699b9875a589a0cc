"""One analysis of many series."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic

from exactstats.analyses.result import Analysis, Figure, Layout


@dataclass(frozen=True, kw_only=True)
class Series(Generic[Figure]):
    """The chief `values` of one series, by column, or the `error` that stopped it.

    `name` has a part for each heading in `by`. `warnings` can void the values, and `notes` cannot.
    """

    name: tuple[str, ...]
    values: Mapping[str, Figure | int | str | None]
    error: str | None = None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ManySeries(Analysis, Generic[Figure]):
    """A row for each of the `series`, of which `failed` were refused. Each has all the `columns`.

    A column that ends in p_value is followed by one that ends in q_value: Benjamini and Hochberg's
    adjustment over the series that have that p-value.
    """

    analysis: str
    by: tuple[str, ...]
    columns: tuple[str, ...]
    failed: int
    notes: tuple[str, ...]
    series: tuple[Series[Figure], ...] = field(repr=False)

    def _layout(self) -> "Layout[ManySeries[Any]]":
        from exactstats.analyses.many import report

        return report
