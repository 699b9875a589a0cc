"""The arguments of a table: lists and exactly stepped ranges, and their product.

Every value is kept as text, a number or a formula, so a label is exactly what was evaluated.
"""

import math
import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Protocol

from flint import fmpq, fmpz

from exactstats.analyses.inputs import as_list
from exactstats.catalog import Argument, Function
from exactstats.errors import CallError, DomainError, PrecisionError, quoted
from exactstats.formulas.arguments import argument_function, without_idle
from exactstats.numerals import is_percentage, not_a_number
from exactstats.proved.arguments import Extended, Number, read_argument, read_number
from exactstats.proved.evaluation import value_at
from exactstats.proved.quantity import Quantity
from exactstats.proved.rounding import Rounded
from exactstats.reading import HexFloat

MAX_ROWS = 100_000_000
_MAX_STEP_BITS = 4000
_MOST_OUTER = 100_000
_KEPT = 10_000  # An axis no longer than this is written out once, not once for each pass.

_HOW = "write a list as {0}=1,2,5 and a range as {0}=1..30, or {0}=0..1:0.1 with a step"
# Lists and ranges as R, Python, MATLAB and printed tables write them.
_OTHER_NOTATION = re.compile(
    r"[;:]|^\s*([\[{][-0-9.]+$|(c|seq|a?range|linspace)\()|[0-9]( +(to|by|step|[0-9])|\([0-9.]+\))"
)


class Factor(Protocol):
    """The values that some arguments take together. A table is a product of factors."""

    @property
    def names(self) -> tuple[str, ...]: ...

    @property
    def count(self) -> int: ...

    @property
    def identity(self) -> object:
        """Plain data that differs whenever the values do."""

    def __iter__(self) -> Iterator[tuple[str, ...]]: ...


@dataclass(frozen=True)
class _Steps:
    start: fmpq
    step: fmpq
    count: int
    places: int | None

    def __iter__(self) -> Iterator[str]:
        return (_written(self.start + i * self.step, self.places) for i in range(self.count))


class Axis:
    """The values of one argument: `a,b,c`, `a..b`, `a..b:step`, a number, or a list of numbers.

    A value may be a formula. `formulas` has those, parsed, by their labels.

    >>> from exactstats.catalog import lookup
    >>> [label for (label,) in Axis(lookup("norm.cdf").arguments[0], "0..0.3:0.1,1..2,1e3")]
    ['0.0', '0.1', '0.2', '0.3', '1', '2', '1e3']
    """

    def __init__(self, argument: Argument, values: Number | Iterable[Number]) -> None:
        name = argument.name
        self.names = (name,)
        self.formulas: dict[str, Function] = {}
        if isinstance(values, str):
            self._pieces = [self._piece(text, name) for text in listed(values)]
        elif isinstance(values, range):
            count = max(0, -((values.start - values.stop) // values.step))
            self._pieces = [_Steps(fmpq(values.start), fmpq(values.step), count, 0)]
        else:
            single = not isinstance(values, Iterable) or getattr(values, "ndim", None) == 0
            many = [values] if single else as_list(values, name)
            self._pieces = [self._formula(value, name) or label(value, name) for value in many]
        self.count = sum(1 if isinstance(piece, str) else piece.count for piece in self._pieces)
        check_size(self.count)
        if not self.count:
            raise DomainError(f"{name} has no values")
        self.identity = [name, *(_identity(piece) for piece in self._pieces)]
        self._kept = list(self._labels()) if self.count <= _KEPT else None
        if self._kept is not None and not self.formulas:
            _require_one_inside(argument, self._kept)

    def _formula(self, value: Number, name: str) -> str | None:
        formula = typed_formula(value, name)
        return None if formula is None else self.formulas.setdefault(formula.name, formula).name

    def _piece(self, text: str, name: str) -> str | _Steps:
        if ".." in text:
            return _steps(text, name)
        ends = re.fullmatch(r"\s*(-?[0-9.]+)[-–:](-?[0-9.]+)\s*", text)
        if ends and not re.fullmatch(r"1-0?\.[0-9]+", text.strip()):
            raise DomainError(
                f"write a range of {name} as {ends[1]}..{ends[2]}, not {quoted(text)}; "
                "a difference needs brackets"
            )
        return self._formula(text, name) or typed_label(text, name)

    def _labels(self) -> Iterator[tuple[str]]:
        for piece in self._pieces:
            yield from [(piece,)] if isinstance(piece, str) else ((text,) for text in piece)

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        return self._labels() if self._kept is None else iter(self._kept)


class Tied:
    """A factor, and one more argument that always equals one of the factor's own."""

    def __init__(self, factor: Factor, name: str, leader: str) -> None:
        self.factor, self.leader, self._place = factor, leader, factor.names.index(leader)
        self.names, self.count = (*factor.names, name), factor.count
        self.identity = [factor.identity, name, leader]

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        return ((*point, point[self._place]) for point in self.factor)


def range_formulas(values: object, name: str) -> list[Function]:
    """Parse those ends and steps of ranges that depend on other arguments, as in `0..n`."""
    ranges = [text for text in listed(values) if ".." in text] if isinstance(values, str) else []
    formulas = (typed_formula(part, name) for text in ranges for part in _range_parts(text, name))
    return [formula for formula in formulas if formula and formula.arguments]


class Dependent:
    """Some factors, and one more argument whose ranges depend on them. A range may be empty."""

    def __init__(self, outer: Sequence[Factor], name: str, text: str) -> None:
        known = [each for factor in outer for each in factor.names]
        self.outer, self.names = outer, (*known, name)
        self.identity = [[factor.identity for factor in outer], name, text]
        if math.prod(factor.count for factor in outer) > _MOST_OUTER:
            raise PrecisionError(f"{name} depends on more than the limit of {_MOST_OUTER:,} points")
        self.formulas: dict[str, Function] = {}
        self._inner: list[tuple[tuple[str, ...], str | _Steps]] = []
        for point in product(outer):
            named = dict(zip(known, point, strict=True))
            self._inner += ((point, self._piece(part, name, named)) for part in listed(text))
        self.count = sum(1 if isinstance(piece, str) else piece.count for _, piece in self._inner)
        check_size(self.count)
        if not self.count:
            raise DomainError(f"{name} has no values")

    def _piece(self, text: str, name: str, named: Mapping[str, str]) -> str | _Steps:
        if ".." in text:
            return _steps(text, name, named)
        if formula := typed_formula(text, name):
            return self.formulas.setdefault(formula.name, formula).name
        return typed_label(text, name)

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        for point, piece in self._inner:
            yield from ((*point, text) for text in ([piece] if isinstance(piece, str) else piece))


def is_axis(factor: Factor) -> bool:
    """Whether all of a factor's arguments take one value at a time, so that one label names it."""
    return is_axis(factor.factor) if isinstance(factor, Tied) else len(factor.names) == 1


def _identity(piece: str | _Steps) -> object:
    if isinstance(piece, str):
        return piece
    return [str(piece.start), str(piece.step), piece.count, piece.places]


def _require_one_inside(argument: Argument, labels: Sequence[tuple[str]]) -> None:
    """Refuse an axis on which no cell could be computed. A stray value only marks its cells."""
    refusal = None
    for (text,) in labels:
        try:
            read_argument(argument, text)
        except DomainError as error:
            refusal = refusal or error
        else:
            return
    assert refusal is not None
    raise refusal


def check_by_name(**options: object) -> None:
    """Refuse what is written as on the command line, where Python takes a dictionary."""
    for name, given in options.items():
        if given is not None and not hasattr(given, "items"):
            raise CallError(f"{name} must be a dictionary by name, not {quoted(given)}")


def check_size(rows: int) -> None:
    if rows > MAX_ROWS:
        size = f"{rows:,}" if rows < 10**18 else "more than 1e18"
        raise PrecisionError(f"the table has {size} rows, past the limit of {MAX_ROWS:,}")


def label(value: Number, name: str) -> str:
    """Write a number exactly: text as it was typed, and a float with all of its digits."""
    number = read_number(value, name)
    if (
        isinstance(value, HexFloat)
        and value.is_finite()
        and Decimal.from_float(float(value)) == value
    ):
        return float(value).hex()
    if isinstance(value, Decimal) and value.is_finite():
        return str(value).lower()
    if isinstance(value, str):
        return value.strip().replace("\N{MINUS SIGN}", "-").removeprefix("+")
    return str(number) if isinstance(number, float) else _written(number, _places(number))


def typed_formula(value: Number, name: str) -> Function | None:
    """Parse a value that is a formula. A percentage is none."""
    plain = is_percentage(value) or (isinstance(value, str) and not value.strip())
    try:
        return None if plain else argument_function(value, name)
    except DomainError:
        if isinstance(value, str) and _OTHER_NOTATION.search(value):
            raise DomainError(f"{not_a_number(value, name)}; {_HOW.format(name)}") from None
        raise


def typed_label(value: Number, name: str) -> str:
    """Label a value that may be a percentage, as levels are in print."""
    return label(_typed_number(str(value), name) if is_percentage(value) else value, name)


def _typed_number(text: str, name: str) -> Extended:
    if is_percentage(text):
        return read_number(text.rstrip()[:-1], name) / 100
    return read_number(text, name)


def _places(number: fmpq) -> int | None:
    """The decimal places that write `number` exactly, if any do."""
    bottom = number.q
    if bottom.bit_length() > _MAX_STEP_BITS or fmpz(10) ** bottom.bit_length() % bottom:
        return None
    return bisect_left(range(bottom.bit_length()), True, key=lambda n: not fmpz(10) ** n % bottom)


def decimal_text(units: int, places: int) -> str:
    return Rounded(fmpz(units), -places).positional()


def _written(number: fmpq, places: int | None) -> str:
    if not places:
        return str(number)
    return Rounded((number * fmpz(10) ** places).p, -places).positional()


def listed(text: str) -> list[str]:
    """Split at the commas that are outside brackets."""
    pieces: list[list[str]] = []
    depth = 0
    for part in text.split(","):
        pieces += [[]] * (depth <= 0)
        pieces[-1].append(part)
        depth = max(depth, 0) + part.count("(") - part.count(")")
    return [",".join(parts) for parts in pieces]


def _range_parts(text: str, name: str) -> tuple[str, str, str]:
    span, colon, stride = text.partition(":")
    first, _, last = span.partition("..")
    if "..." in span:
        raise DomainError(f"{name} has three dots in {quoted(text)}; {_HOW.format(name)}")
    parts = first, last, stride if colon else "1"
    if any(not part.strip() or ".." in part or ":" in part for part in parts):
        raise DomainError(f"{quoted(text)} is no range; {_HOW.format(name)}")
    return parts


def _steps(text: str, name: str, named: Mapping[str, str] | None = None) -> _Steps:
    start, stop, step = (_finite(part, name, named or {}) for part in _range_parts(text, name))
    if not step or ((stop - start) / step < 0 and not named):
        raise DomainError(f"{name} never reaches the end of {quoted(text)}; check the step")
    if 0 < stop - start < 1 and ":" not in text and not named:
        raise DomainError(
            f"{quoted(text)} holds only one value in steps of 1; give a step, as in {name}=0..1:0.1"
        )
    start_places, step_places = _places(start), _places(step)
    places = None if start_places is None or step_places is None else max(start_places, step_places)
    return _Steps(start, step, max(0, int(((stop - start) / step).floor()) + 1), places)


def _rational(formula: Function, name: str, named: Mapping[str, str]) -> Extended:
    is_known = all(argument.name in named for argument in formula.arguments)
    value = value_at(formula, (), without_idle(formula, named)) if is_known else None
    number = value.rational() if isinstance(value, Quantity) else value
    if number is None:
        raise DomainError(
            f"a range of {name} needs rational numbers, not {quoted(formula.name)}; "
            f"step a further name, as in {name}=j*pi/4 j=0..4"
        )
    return number


def _finite(text: str, name: str, named: Mapping[str, str]) -> fmpq:
    formula = typed_formula(text, name)
    number = _typed_number(text, name) if formula is None else _rational(formula, name, named)
    if isinstance(number, float):
        raise DomainError(f"a range of {name} must be finite, not {quoted(text)}")
    if number.height_bits() > _MAX_STEP_BITS:
        raise PrecisionError(
            f"a range of {name} is past the limit of 1,200 digits; list the values"
        )
    return number


def product(factors: Sequence[Factor]) -> Iterator[tuple[str, ...]]:
    """Yield every combination, the last factor fastest, without holding any factor in memory."""
    if not factors:
        yield ()
        return
    for outer in product(factors[:-1]):
        for inner in factors[-1]:
            yield outer + inner
