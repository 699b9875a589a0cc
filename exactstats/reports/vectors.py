"""Write test vectors as CSV or JSON."""

import json
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import Any, TypeVar

from exactstats.errors import DomainError
from exactstats.reports import plain
from exactstats.reports.output import Destination, chosen_format, deliver, json_float
from exactstats.reports.sheets import Sheet
from exactstats.validate import Vector

_FORMAT = 1

Item = TypeVar("Item")


def write_vectors(
    function: str,
    vectors: Iterable[Vector],
    output: Destination = None,
    *,
    format: str | None = None,
) -> None:
    """Write each double twice, as its shortest decimal and in hexadecimal."""
    format = chosen_format(format, output, ("csv", "json"))
    first, every = peeked(vectors)
    if format == "json":
        deliver(json_lines({"format": _FORMAT, "function": function}, map(_entry, every)), output)
        return
    header = [name + suffix for name in (*first.args, "expected") for suffix in ("", "_hex")]
    sheet = Sheet([*header, "value"], lambda: map(_row, every))
    deliver(plain.comma_separated(sheet), output)


def _row(vector: Vector) -> list[str]:
    doubles = (*vector.args.values(), vector.expected)
    return [*(text for v in doubles for text in (repr(v), float(v).hex())), vector.value]


def _entry(vector: Vector) -> dict[str, Any]:
    return {
        "args": {name: json_float(value) for name, value in vector.args.items()},
        "args_hex": {name: float(value).hex() for name, value in vector.args.items()},
        "expected": json_float(vector.expected),
        "expected_hex": vector.expected.hex(),
        "value": vector.value,
    }


def peeked(vectors: Iterable[Item]) -> tuple[Item, Iterator[Item]]:
    """The first vector, and all of them. A request that cannot start then writes nothing."""
    rest = iter(vectors)
    first = next(rest, None)
    if first is None:
        raise DomainError("there are no vectors to write")
    return first, chain([first], rest)


def json_lines(heading: dict[str, Any], entries: Iterable[dict[str, Any]]) -> Iterator[str]:
    """Stream one JSON object, with a line for each of its vectors."""
    yield json.dumps(heading)[:-1] + ', "vectors": ['
    for entry, following in pairwise(chain(entries, [None])):
        yield "  " + json.dumps(entry) + ("," if following else "")
    yield "]}"
