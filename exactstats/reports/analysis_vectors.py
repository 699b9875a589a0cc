"""Write data sets with their certified values, as CSV or JSON."""

import json
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from exactstats.errors import DomainError
from exactstats.reports import plain
from exactstats.reports.output import Destination, chosen_format, deliver, json_float
from exactstats.reports.sheets import Sheet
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
    format, rest = chosen_format(format, output, ("csv", "json")), iter(vectors)
    first = next(rest, None)
    if first is None:
        raise DomainError("there are no vectors to write")
    if format == "json":
        deliver(_json(analysis, first, rest), output)
        return
    rows = (
        [str(_FORMAT), analysis, str(place), vector.family, str(vector.grade), *cells]
        for place, vector in enumerate(chain([first], rest), 1)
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


def _json(analysis: str, first: AnalysisVector, rest: Iterator[AnalysisVector]) -> Iterator[str]:
    yield json.dumps({"format": _FORMAT, "analysis": analysis})[:-1] + ', "vectors": ['
    for following in chain(rest, [None]):
        entry = {
            "family": first.family,
            "grade": first.grade,
            "args": first.args,
            "args_hex": {name: _hex(value) for name, value in first.args.items()},
            "statistics": {name: certified_data(v) for name, v in first.statistics.items()},
        }
        yield "  " + json.dumps(entry) + ("," if following else "")
        first = following or first
    yield "]}"
