"""Write data sets with their certified values, as CSV or JSON."""

from collections.abc import Iterable, Iterator
from typing import Any

from exactstats.reports import plain
from exactstats.reports.output import Destination, chosen_format, deliver, json_float
from exactstats.reports.sheets import Sheet
from exactstats.reports.vectors import json_lines, peeked
from exactstats.validate.procedures.results import AnalysisVector, Certified

_FORMAT = 1
_HEADER = "format analysis set family grade role name row column double hex value low high"


def write_analysis_vectors(
    analysis: str,
    vectors: Iterable[AnalysisVector],
    output: Destination = None,
    *,
    format: str | None = None,
) -> None:
    """Write each double twice, as its shortest decimal and in hexadecimal."""
    format = chosen_format(format, output, ("csv", "json"))
    _, every = peeked(vectors)
    if format == "json":
        deliver(json_lines({"format": _FORMAT, "analysis": analysis}, map(_entry, every)), output)
        return
    rows = (
        [str(_FORMAT), analysis, str(place), vector.family, str(vector.grade), *cells]
        for place, vector in enumerate(every, 1)
        for cells in _cells(vector)
    )
    deliver(plain.comma_separated(Sheet(_HEADER.split(), lambda: rows)), output)


def _cells(vector: AnalysisVector) -> Iterator[list[str]]:
    def datum(name: str, row: object, column: object, value: float) -> list[str]:
        return ["data", name, str(row), str(column), repr(value), _hex(value), "", "", ""]

    for name, argument in vector.args.items():
        if not isinstance(argument, list):
            yield datum(name, "", "", argument)
            continue
        for row, item in enumerate(argument, 1):
            cells = enumerate(item, 1) if isinstance(item, list) else [("", item)]
            yield from (datum(name, row, column, value) for column, value in cells)
    for name, entry in vector.statistics.items():
        double, span = [repr(entry.expected), entry.expected.hex()], (entry.low, entry.high)
        yield ["certified", name, "", "", *double, entry.value, *map(repr, span)]


def _hex(value: Any) -> Any:
    return [*map(_hex, value)] if isinstance(value, list) else float(value).hex()


def certified_data(entry: Certified) -> dict[str, Any]:
    return {
        "expected": json_float(entry.expected),
        "expected_hex": entry.expected.hex(),
        "value": entry.value,
        "low": json_float(entry.low),
        "high": json_float(entry.high),
    }


def _entry(vector: AnalysisVector) -> dict[str, Any]:
    return {
        "family": vector.family,
        "grade": vector.grade,
        "args": vector.args,
        "args_hex": {name: _hex(value) for name, value in vector.args.items()},
        "statistics": {name: certified_data(v) for name, v in vector.statistics.items()},
    }
