"""Leave out the rows that have a missing value, as a command does with those of a file."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from exactstats.analyses.inputs.columns import BadValue, as_list, is_missing, is_single, same_length
from exactstats.analyses.inputs.quantities import unitless
from exactstats.errors import DomainError, counted

_Plan = TypeVar("_Plan")


@dataclass(frozen=True)
class CompleteRows:
    """Decorates a front, to name the arguments that have a value, or several, for each row.

    If any value is missing, `prepare` may first change the arguments or refuse them. With
    `ends_only`, rows are left out only at the two ends of the first column. `remark` ends the note.
    """

    names: tuple[str, ...]
    prepare: Callable[[dict[str, Any]], None] = lambda arguments: None
    ends_only: bool = False
    remark: str = ""

    def __call__(self, plan: _Plan) -> _Plan:
        vars(plan)["rows"] = self
        return plan

    def run(self, analysis: Callable[..., Any], arguments: dict[str, Any]) -> Any:
        """Run an analysis on the complete rows, and add a note if there were others."""
        for name in self.names:
            if name in arguments:
                arguments[name] = lasting(arguments[name])
        gaps = self._gaps(arguments)
        if any(map(any, gaps.values())):
            self.prepare(arguments)
            gaps = self._gaps(arguments)
        if not any(map(any, gaps.values())):
            return analysis(**arguments)
        count, kept = same_length(**gaps), self._kept(gaps)
        arguments |= {name: taken(arguments[name], kept) for name in gaps}
        try:
            result = analysis(**arguments)
        except BadValue as error:
            raise BadValue(error.name, kept[error.index], error.fault) from None
        left, first = count - len(kept), next((i for i, k in enumerate(kept) if i != k), len(kept))
        note = (
            f"Left out {counted(left, 'row')} of {count:,} with a missing value"
            f"{', from' if left > 1 else ':'} row {first + 1:,}. {self.remark}"
        ).strip()
        if residuals := getattr(result, "residuals", None):
            placed = tuple(replace(row, index=kept[row.index]) for row in residuals)
            result = replace(result, residuals=placed)
        return replace(result, notes=(*result.notes, note))

    def _gaps(self, arguments: dict[str, Any]) -> dict[str, list[bool]]:
        given = (name for name in self.names if not is_single(arguments.get(name)))
        try:
            return {name: _incomplete(arguments[name], name) for name in given}
        except (DomainError, TypeError, NotImplementedError):  # The front says what is wrong.
            return {}

    def _kept(self, gaps: dict[str, list[bool]]) -> list[int]:
        columns = [*gaps.values()][: 1 if self.ends_only else None]
        kept = [row for row, cells in enumerate(zip(*columns, strict=True)) if not any(cells)]
        if not kept:
            raise DomainError(f"every row has a missing value, in {' or '.join(gaps)}")
        for name, column in gaps.items() if self.ends_only else ():
            if True in column[kept[0] : kept[-1] + 1]:
                place = column.index(True, kept[0]) + 1
                raise DomainError(f"{name} has a gap: value {place} of {len(column)} is missing")
        return kept


def lasting(values: Any) -> Any:
    """An iterator could be read only once."""
    if isinstance(values, Mapping):
        return {key: lasting(column) for key, column in values.items()}
    return list(values) if isinstance(values, Iterator) else values


def _incomplete(values: Any, name: str) -> list[bool]:
    """Mark the rows of a column, or of a table, that have a missing value."""
    if isinstance(values, Mapping) or hasattr(values, "columns"):
        columns = [_incomplete(column, name) for _, column in values.items()]
        if len(set(map(len, columns))) != 1:
            raise DomainError(f"the columns of {name} are not all of one length")
        return list(map(any, zip(*columns, strict=True)))
    rows = values.tolist() if getattr(values, "ndim", 1) == 2 else as_list(unitless(values), name)
    if not rows or is_single(next((row for row in rows if row is not None), None)):
        return [is_single(row) and is_missing(row) for row in rows]
    return [any(map(is_missing, [row] if is_single(row) else row)) for row in rows]


def taken(values: Any, rows: list[int]) -> Any:
    """Keep the container, for its names, its index and its unit."""
    if isinstance(values, Mapping):
        return {key: taken(column, rows) for key, column in values.items()}
    if hasattr(values, "iloc") and hasattr(values, "index"):
        return values.iloc[rows]
    if hasattr(values, "shape") or hasattr(values, "columns"):
        return values[rows]
    items = list(values)
    return [items[row] for row in rows]
