"""Write test vectors of a function, or data sets with their certified values, as CSV or JSON."""

import json
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import Any, cast

from exactstats import catalog
from exactstats.errors import DomainError
from exactstats.reports import plain
from exactstats.reports.output import Destination, chosen_format, deliver, json_float
from exactstats.reports.sheets import Sheet
from exactstats.validate import AnalysisVector, Certified, Vector
from exactstats.validate.runners.replies import spelt

_FORMAT = 1
_ANALYSIS_FORMAT = 1
_ANALYSIS_HEADER = "format analysis set family grade role name row column double hex value low high"
_ANALYSIS_HEADER += " double_text low_text high_text"


def write_vectors(
    function: catalog.Named,
    vectors: Iterable[Vector] | Iterable[AnalysisVector],
    output: Destination = None,
    *,
    format: str | None = None,
) -> None:
    """Write each double as its shortest decimal and in hexadecimal.

    The fields named `_text` repeat the decimal, with the `Infinity` that Java and JavaScript read.
    """
    format = chosen_format(format, output, ("csv", "json"))
    rest: Iterator[Vector | AnalysisVector] = iter(vectors)
    first = next(rest, None)  # A request that cannot start then writes nothing.
    if first is None:
        raise DomainError("there are no vectors to write")
    if isinstance(first, AnalysisVector):
        data_sets = chain([first], cast(Iterator[AnalysisVector], rest))
        deliver(_analysis_lines(function, data_sets, format), output)
    else:
        every = chain([first], cast(Iterator[Vector], rest))
        name = function.strip() if isinstance(function, str) else catalog.lookup(function).name
        deliver(_function_lines(name, list(first.args), every, format), output)


def write_analysis_vectors(
    analysis: str,
    vectors: Iterable[AnalysisVector],
    output: Destination = None,
    *,
    format: str | None = None,
) -> None:
    """Write the data sets of an analysis, as `write_vectors` does."""
    write_vectors(analysis, vectors, output, format=format)


def _function_lines(
    function: str, arguments: list[str], vectors: Iterable[Vector], format: str
) -> Iterable[str]:
    if format == "json":
        return _json_lines({"format": _FORMAT, "function": function}, map(_entry, vectors))
    header = [name + suffix for name in (*arguments, "expected") for suffix in ("", "_hex")]
    header += ["value", *(f"{name}_text" for name in (*arguments, "expected"))]
    # Numbers need no quoting, and no guard against being run as formulas.
    return chain(plain.comma_separated(Sheet(header, tuple)), map(_line, vectors))


def _analysis_lines(analysis: str, vectors: Iterable[AnalysisVector], format: str) -> Iterable[str]:
    if format == "json":
        heading = {"format": _ANALYSIS_FORMAT, "analysis": analysis}
        return _json_lines(heading, map(_analysis_entry, vectors))
    rows = (
        [str(_ANALYSIS_FORMAT), analysis, str(place), vector.family, str(vector.grade), *cells]
        for place, vector in enumerate(vectors, 1)
        for cells in _cells(vector)
    )
    return plain.comma_separated(Sheet(_ANALYSIS_HEADER.split(), lambda: rows))


def _line(vector: Vector) -> str:
    doubles = (*vector.args.values(), vector.expected)
    decimals = [*map(repr, doubles)]
    pairs = ",".join(
        [f"{text},{float(v).hex()}" for text, v in zip(decimals, doubles, strict=True)]
    )
    texts = ",".join(decimals)
    return f"{pairs},{vector.value},{','.join(map(spelt, doubles)) if 'n' in texts else texts}"


def _entry(vector: Vector) -> dict[str, Any]:
    return {
        "args": {name: json_float(value) for name, value in vector.args.items()},
        "args_hex": {name: float(value).hex() for name, value in vector.args.items()},
        "expected": json_float(vector.expected),
        "expected_hex": vector.expected.hex(),
        "value": vector.value,
        "args_text": {name: spelt(value) for name, value in vector.args.items()},
        "expected_text": spelt(vector.expected),
    }


def _json_lines(heading: dict[str, Any], entries: Iterable[dict[str, Any]]) -> Iterator[str]:
    """Stream one JSON object, with a line for each of its vectors."""
    yield json.dumps(heading)[:-1] + ', "vectors": ['
    for entry, following in pairwise(chain(entries, [None])):
        yield "  " + json.dumps(entry) + ("," if following else "")
    yield "]}"


def _cells(vector: AnalysisVector) -> Iterator[list[str]]:
    def datum(name: str, row: object, column: object, value: float) -> list[str]:
        double = [repr(value), _hex(value), "", "", "", spelt(value), "", ""]
        return ["data", name, str(row), str(column), *double]

    for name, argument in vector.args.items():
        if isinstance(argument, str):
            yield ["data", name, "", "", "", "", argument, "", "", "", "", ""]
            continue
        if not isinstance(argument, list):
            yield datum(name, "", "", argument)
            continue
        for row, item in enumerate(argument, 1):
            cells = enumerate(item, 1) if isinstance(item, list) else [("", item)]
            yield from (datum(name, row, column, value) for column, value in cells)
    for name, entry in vector.statistics.items():
        double, span = [repr(entry.expected), entry.expected.hex()], (entry.low, entry.high)
        texts = _texts(entry).values()
        yield ["certified", name, "", "", *double, entry.value, *map(repr, span), *texts]


def _texts(entry: Certified) -> dict[str, str]:
    return {f"{name}_text": spelt(getattr(entry, name)) for name in ("expected", "low", "high")}


def _hex(value: Any) -> Any:
    if isinstance(value, str):
        return value
    return [*map(_hex, value)] if isinstance(value, list) else float(value).hex()


def certified_data(entry: Certified) -> dict[str, Any]:
    return {
        "expected": json_float(entry.expected),
        "expected_hex": entry.expected.hex(),
        "value": entry.value,
        "low": json_float(entry.low),
        "high": json_float(entry.high),
    }


def _analysis_entry(vector: AnalysisVector) -> dict[str, Any]:
    return {
        "family": vector.family,
        "grade": vector.grade,
        "args": vector.args,
        "args_hex": {name: _hex(value) for name, value in vector.args.items()},
        "statistics": {n: certified_data(v) | _texts(v) for n, v in vector.statistics.items()},
    }
