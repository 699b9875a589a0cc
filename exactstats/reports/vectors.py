"""Write test vectors as CSV or JSON."""

import json
from collections.abc import Iterable, Iterator
from itertools import chain

from exactstats.errors import DomainError
from exactstats.reports import plain
from exactstats.reports.output import Destination, chosen_format, deliver, json_float
from exactstats.reports.sheets import Sheet
from exactstats.validate import Vector

_FORMAT = 1


def write_vectors(
    function: str,
    vectors: Iterable[Vector],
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
        deliver(_json(function, first, rest), output)
        return
    header = [name + suffix for name in (*first.args, "expected") for suffix in ("", "_hex")]
    sheet = Sheet([*header, "value"], lambda: map(_row, chain([first], rest)))
    deliver(plain.comma_separated(sheet), output)


def _row(vector: Vector) -> list[str]:
    doubles = (*vector.args.values(), vector.expected)
    return [*(text for v in doubles for text in (repr(v), float(v).hex())), vector.value]


def _json(function: str, first: Vector, rest: Iterator[Vector]) -> Iterator[str]:
    yield json.dumps({"format": _FORMAT, "function": function})[:-1] + ', "vectors": ['
    for following in chain(rest, [None]):
        entry = {
            "args": {name: json_float(value) for name, value in first.args.items()},
            "args_hex": {name: float(value).hex() for name, value in first.args.items()},
            "expected": json_float(first.expected),
            "expected_hex": first.expected.hex(),
            "value": first.value,
        }
        yield "  " + json.dumps(entry) + ("," if following else "")
        first = following or first
    yield "]}"
