"""A function, the points at which it is wanted, and how many digits."""

import hashlib
import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain, islice

from exactstats import catalog
from exactstats.catalog.domains import EXTENDED, Argument
from exactstats.display import Displayed
from exactstats.engines import Check, check_engine, computed
from exactstats.errors import CallError, quoted
from exactstats.formulas.arguments import Formula, names_used
from exactstats.proved.arguments import Number
from exactstats.proved.rounding import Significant, decimal_rounding
from exactstats.reading import ReadOptions
from exactstats.tables.columns import Source, argument_columns, open_columns
from exactstats.tables.grid import (
    Axis,
    Dependent,
    Factor,
    Tied,
    check_by_name,
    check_size,
    product,
    range_formulas,
)
from exactstats.tables.layout import Arrangement, Layout
from exactstats.tables.measures import (
    Functions,
    Measure,
    arguments_of,
    check_names,
    direction_of,
    functions_of,
    measures_of,
)
from exactstats.tables.points import Points
from exactstats.tables.workers import Point, Task, cells, compute


@dataclass(frozen=True)
class Row:
    """One cell of a table. Where it could not be computed, `value` is None and `error` says why.

    With the engine "both", `check` is "confirmed", "unreached" or "differs". `mpmath` then has
    the reason that it was not reached, or the digits that differ. `column` is the heading of the
    value, in a table of several functions or of bounds.
    """

    args: dict[str, str]
    value: str | None
    error: str | None = None
    check: Check | None = None
    mpmath: str | None = None
    column: str | None = None


class Table(Displayed):
    """A table that is computed as it is read. `table` makes one."""

    _writer = "table"

    def __init__(
        self,
        function: catalog.Function | Sequence[Measure],
        factors: Sequence[Factor],
        digits: int | None,
        decimals: int | None,
        formulas: Sequence[Formula] = (),
        engine: str = "proved",
        layout: Layout | None = None,
    ) -> None:
        self.engine, self.layout = check_engine(engine), layout
        self._measures = [Measure(function)] if isinstance(function, catalog.Function) else function
        if engine == "mpmath" and any(measure.direction for measure in self._measures):
            raise CallError("a bound needs a proof, which the engine mpmath does not give")
        self.function = ", ".join(each.name for each in functions_of(self._measures))
        self.arguments = tuple(name for factor in factors for name in factor.names)
        check_names(self._measures, self.arguments, formulas)
        self._formulas = {formula.name: formula for _, formula in formulas}
        rounding = decimal_rounding(digits, decimals)
        self.digits = rounding.digits if isinstance(rounding, Significant) else None
        self.decimals = None if isinstance(rounding, Significant) else rounding.places
        self._factors = tuple(factors)
        self._count = math.prod(factor.count for factor in factors) * len(self._measures)
        check_size(self._count)
        parts = [*chain.from_iterable(map(_parts, factors))]
        self._ties = {part.names[-1]: part.leader for part in parts if isinstance(part, Tied)}
        self._dependent = {part.names[-1] for part in parts if isinstance(part, Dependent)}
        self._listed = {name for part in parts if isinstance(part, Points) for name in part.names}
        if layout is not None:
            _ = self._arrangement  # A layout that cannot be set is refused now.

    @cached_property
    def _arrangement(self) -> Arrangement:
        return Arrangement(self, self.layout or Layout())

    @property
    def _is_simple(self) -> bool:
        """Whether there is just one value at each point, with nothing to say of it."""
        return [measure.heading for measure in self._measures] == ["value"]

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Row]:
        return self.rows()

    def __repr__(self) -> str:
        return f"<Table of {self.function}: {self._count:,} rows>"

    def rows(self, *, jobs: int = 1, scheduler: str | None = None) -> Iterator[Row]:
        """Compute the rows in order: here, in `jobs` processes, or on a Dask cluster."""
        computed = cells([self._work(0)], jobs, scheduler, lambda note: None)
        for (point, place), cell in zip(self._places(), computed, strict=True):
            yield Row(dict(zip(self.arguments, point, strict=True)), *cell, self._column(place))

    def _column(self, place: int) -> str | None:
        return None if self._is_simple else self._measures[place].heading

    def _points(self) -> Iterator[tuple[str, ...]]:
        return product(self._factors)

    def _places(self) -> Iterator[Point]:
        places = range(len(self._measures))
        return ((point, place) for point in self._points() for place in places)

    def _work(self, start: int) -> tuple[Task, Iterator[Point]]:
        wanted = self.digits, self.decimals, self.engine
        task = partial(compute, self._measures, self.arguments, self._formulas, *wanted)
        return task, islice(self._places(), start, None)

    def _fingerprint(self) -> str:
        """Identify the request. Interrupted runs store this, so it must never change."""
        request = [self.function, self.digits, self.decimals, [f.identity for f in self._factors]]
        functions = *functions_of(self._measures), *self._formulas.values()
        families = (function.family for function in functions)
        request += [family.identity for family in families if not catalog.is_ours(family)]
        request += [self.engine] if self.engine != "proved" else []
        if len(self._measures) > 1 or self._measures[0].direction:
            request += [[measure.function.name, measure.direction] for measure in self._measures]
        return hashlib.sha256(json.dumps(request).encode()).hexdigest()


def _parts(factor: Factor) -> Iterator[Factor]:
    """A factor, and all that it is made of."""
    yield factor
    if isinstance(factor, Tied | Dependent):
        for inner in [factor.factor] if isinstance(factor, Tied) else factor.outer:
            yield from _parts(inner)


def table(
    function: Functions,
    grid: Mapping[str, Number | Iterable[Number]] | None = None,
    *,
    points: Source | None = None,
    digits: int | None = None,
    decimals: int | None = None,
    engine: str = "proved",
    rounding: str = "nearest",
    enclosure: bool = False,
    layout: Layout | None = None,
    columns: Mapping[str, str] | None = None,
    options: ReadOptions | None = None,
    notify: Callable[[str], None] = lambda note: None,
) -> Table:
    """Tabulate a function or a formula over every combination of the values in `grid`.

    A value that is the name of another argument ties the two, as in `{"n1": "5..9", "n2": "n1"}`.
    It may also be a formula in the others, and in further names: `{"q": "0.05/m", "m": "2..9"}`.
    A range may depend on the others too: `{"n": "5..9", "k": "0..n"}`.
    `points` gives arbitrary rows for the other arguments: a file, or columns by name. `columns`
    names the column of an argument where the two differ, and `options` says how to read the file.

    Several functions, in a list or by their headings, stand side by side. `rounding` is "nearest",
    "up" or "down", and `enclosure` gives each value rounded down and rounded up. `layout` says how
    the table is set on a page.

    `engine` is "proved", or "mpmath" for digits that are not proved, or "both" for the proved
    digits with mpmath's `check` of them in each row.

    >>> for row in table("fisher_g.isf", {"n": "5..6", "q": "0.01"}, decimals=5):
    ...     print(row.args, row.value)
    {'n': '5', 'q': '0.01'} 0.78853
    {'n': '6', 'q': '0.01'} 0.72179
    """
    check_by_name(grid=grid, columns=columns)
    if not isinstance(layout, Layout | None):
        raise CallError(f'layout must be a tables.Layout(rows="df", ...), not {quoted(layout)}')
    measures, grid = measures_of(function), grid or {}
    directions = [-1, 1] if enclosure else [direction_of(rounding)]
    if enclosure and direction_of(rounding):
        raise CallError("an enclosure is rounded both ways; give it or a rounding, not both")
    arguments = {argument.name: argument for argument in arguments_of(measures)}
    texts = {name: values.strip() for name, values in grid.items() if isinstance(values, str)}
    ties = {name: text for name, text in texts.items() if text in arguments}
    ends = [(name, each) for name, text in texts.items() for each in range_formulas(text, name)]
    ranges = {name: texts[name] for name, _ in ends}
    free = [name for name in grid if name not in ties and name not in ranges]
    axes = [Axis(arguments.get(name, Argument(name, EXTENDED)), grid[name]) for name in free]
    formulas = [(axis.names[0], formula) for axis in axes for formula in axis.formulas.values()]
    formulas += ends
    factors: list[Factor] = [*axes]
    if points is not None:
        source = open_columns(points, options, notify)
        found = argument_columns(measures, source, columns or {}, [*grid], names_used(formulas))
        factors.insert(0, Points(source, found))
    elif columns or options not in (None, ReadOptions()):
        raise CallError("the options for reading a file need points to read")
    _attach(factors, ties, ranges, formulas)
    bounded = [each._replace(direction=way) for each in measures for way in directions]
    return Table(bounded, factors, digits, decimals, formulas, engine, layout)


def _attach(
    factors: list[Factor], ties: dict[str, str], ranges: dict[str, str], formulas: list[Formula]
) -> None:
    """Join each tied argument, and each with dependent `ranges`, to the factors that it needs."""

    def needs(name: str) -> set[str]:
        found = [ties[name]] if name in ties else [name]
        for each in found if name in ranges else ():
            found += (n for n in names_used(f for f in formulas if f[0] == each) if n not in found)
        return set(found[name in ranges :])

    waiting = [*ties, *ranges]
    while waiting:
        known = {name for factor in factors for name in factor.names}
        name = next((each for each in waiting if needs(each) <= known), waiting[0])
        needed = needs(name)
        if not needed or not needed <= known or ties.get(name) in ties:
            relation = "is tied to" if name in ties else "depends on"
            lacking = min(needed - known or needed or {name})
            raise CallError(f"{name} {relation} {lacking}, which needs values of its own")
        waiting.remove(name)
        outer = [factor for factor in factors if needed.intersection(factor.names)]
        if name in ties:
            joined: Factor = Tied(outer[0], name, ties[name])
        else:
            joined = dependent = Dependent(outer, name, ranges[name])
            formulas += ((name, formula) for formula in dependent.formulas.values())
        factors[:] = [joined if f is outer[0] else f for f in factors if f not in outer[1:]]


def evaluate(
    function: catalog.Named,
    /,
    *arguments: Number,
    digits: int | None = None,
    decimals: int | None = None,
    engine: str = "proved",
    **named: Number,
) -> Row:
    """Give one value as the command `eval` does, by any of the engines of `table`.

    Where there is no value, this raises.

    >>> row = evaluate("t.sf", "2.5", df=10, digits=10, engine="both")
    >>> row.value, row.check
    ('0.01572342212', 'confirmed')
    """
    entry = catalog.lookup(function)
    cell = computed(check_engine(engine), entry, arguments, named, digits, decimals)
    given = dict(zip((a.name for a in entry.arguments), arguments, strict=False)) | named
    return Row({name: str(value) for name, value in given.items()}, *cell)
