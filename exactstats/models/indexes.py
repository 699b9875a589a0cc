"""Columns are paired by position, so pandas's labels must not say otherwise."""

from collections.abc import Mapping
from typing import Any

from exactstats.errors import DomainError


def check_indexes(columns: Mapping[str, Any]) -> None:
    """Refuse two pandas columns whose indexes differ."""
    indexes = [(name, column.index) for name, column in columns.items() if hasattr(column, "iloc")]
    for name, index in indexes[1:]:
        if not index.equals(indexes[0][1]):
            raise DomainError(
                f"{indexes[0][0]} and {name} have different indexes; "
                "align them, or pass arrays to pair them by position"
            )
