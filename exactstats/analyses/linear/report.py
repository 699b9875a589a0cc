"""How the rows of an analysis of variance are shown."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

from exactstats.analyses.linear.result import Source
from exactstats.analyses.report import Show, table
from exactstats.reports.sheets import Sheet

COLUMNS = [field.name for field in fields(Source) if field.name != "error"]


def cells(source: Source[Any]) -> list[Any]:
    return [getattr(source, column) for column in COLUMNS]


def variance_table(sources: Iterable[Source[Any]], show: Show) -> Sheet:
    header = ["source", "df", "sum of squares", "mean square", "F", "p-value"]
    listed = list(sources)
    if all(source.error in (None, "residual") for source in listed):
        return table(header, map(cells, listed), show)
    return table([*header, "against"], ([*cells(s), s.error] for s in listed), show)
