"""All the arguments of one function together, and points placed by their tail probability."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from flint import fmpq

from exactstats.catalog import Argument, Function
from exactstats.errors import DomainError, FalseClaim, PrecisionError
from exactstats.proved.arguments import read_arguments
from exactstats.proved.evaluation import support_of, value_of
from exactstats.proved.quantity import ONE, ZERO, Value
from exactstats.proved.rounding_loop import nearest_double
from exactstats.sampling.precisions import FLOAT64, Precision
from exactstats.sampling.ranges import Range, RangeRequest, chosen_range, default_range

Case: TypeAlias = tuple[float, ...]
"""The arguments that a space `names`, in order: an int for a count, else a float."""

DEEPEST = 100_000.0
_DEFAULTS = {"loc": 0, "scale": 1}


class Level(NamedTuple):
    """The point of a distribution beyond which one tail holds 2**-depth."""

    depth: float
    upper: bool

    def below(self) -> fmpq:
        whole = math.floor(self.depth)
        probability = rational(2.0 ** (whole - self.depth)) / fmpq(2) ** whole
        return 1 - probability if self.upper else probability


def rational(number: float) -> fmpq:
    return fmpq(*number.as_integer_ratio())


@dataclass(frozen=True)
class Scope:
    """What a target takes, and how far past ordinary use it is to be tried."""

    precision: Precision = FLOAT64
    integers: Collection[str] = ()
    limits: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """The target's own domain. A range that the user sets overrules it."""
    shifts: Collection[str] = ()
    """Which of loc and scale to vary now and then, though they have no range."""
    outside: bool = False
    """Whether x may be infinite or outside the support, and k fractional."""
    extreme: bool = False
    poles: bool = True
    """Whether a formula is tried where its value is infinite."""


class Space:
    """The cases that may be tried: each argument in its range, and x inside the support.

    `loc` and `scale` keep their defaults unless they have a range. A range that the user sets for x
    may leave the support. A formula is tried only where it has a value. The `scope` may add to all
    this: `ranges` are then the usual ones, and `widest` all that is allowed.
    """

    def __init__(
        self,
        function: Function,
        ranges: Mapping[str, RangeRequest] | None = None,
        scope: Scope | None = None,
    ) -> None:
        ranges, scope = ranges or {}, scope or Scope()
        function.check_names(ranges)
        self.function, self.precision = function, scope.precision
        self.is_distribution = function.family.is_distribution
        self.takes_point = self.is_distribution and not function.is_quantile
        arguments = [
            each
            for each in function.arguments
            if each in function.required or each.name in (*ranges, *scope.shifts)
        ]
        self.names = tuple(argument.name for argument in arguments)
        self.shifts = self.names[len(function.required) :]
        self.optional = {name: _DEFAULTS[name] for name in self.shifts if name not in ranges}
        self.ranges = tuple(_range(function, each, ranges, scope) for each in arguments)
        self.widest = tuple(
            span.extreme().narrowed(*scope.limits.get(each.name, (-math.inf, math.inf)))
            if scope.extreme and self._is_free_shape(each, span)
            else span
            for each, span in zip(arguments, self.ranges, strict=True)
        )
        self.widened = [p for p, span in enumerate(self.ranges) if span != self.widest[p]]
        if sum(span.is_limit for span in self.ranges) > 1:
            raise DomainError(
                "with both degrees of freedom infinite F is the constant 1, on which libraries "
                "differ by design; keep one finite"
            )
        first = self.names[0] if self.takes_point else None
        self.outside = bool(scope.outside and first and first not in (*ranges, *scope.limits))
        self._poles = scope.poles and function.family.origin is None
        self.whole_points = first in scope.integers
        self._ends = lru_cache(maxsize=256)(self._standard_ends)

    def _is_free_shape(self, argument: Argument, span: Range) -> bool:
        """A family's own usual range marks where libraries, or our proofs, have their limits."""
        family, name = self.function.family, argument.name
        owner = family.origin or family
        return (
            (owner.is_distribution or owner.kind == "limits")
            and argument in owner.parameters
            and not (span.chosen or name in family.usual)
        )

    def named(self, case: Case) -> dict[str, float]:
        """The arguments as a target gets them: with no optional ones, if all are at the default."""
        named = dict(zip(self.names, case, strict=True))
        if self.optional and self.optional.items() <= named.items():
            return {name: value for name, value in named.items() if name not in self.optional}
        return named

    def case(self, named: Mapping[str, float]) -> Case | None:
        """The case with these arguments, if the space has it."""
        given = {**self.optional, **named}
        if given.keys() != set(self.names):
            return None
        case = self.typed([given[name] for name in self.names])
        return case if case in self else None

    def shift(self, values: Sequence[float]) -> tuple[float, float]:
        """loc and scale, from the last arguments."""
        if not self.shifts:
            return 0, 1
        if self.shifts == ("loc", "scale") and len(values) > 1:
            return values[-2], values[-1]
        given = dict(zip(reversed(self.shifts), reversed(values), strict=False))
        return given.get("loc", 0), given.get("scale", 1)

    def standard(self, case: Case) -> Case:
        """Take loc and scale off a case, and out of its x. The result need not be in the space."""
        loc, scale = self.shift(case)
        plain = case[: len(case) - len(self.shifts)]
        return ((case[0] - loc) / scale, *plain[1:]) if self.shifts and self.takes_point else plain

    def unshifted(self, case: Case) -> Case | None:
        """The same point at the default loc and scale, if the space has it."""
        return self.case(dict(zip(self.names, self.standard(case), strict=False)))

    def _exactly(self, parameters: Sequence[float]) -> dict[str, fmpq | float]:
        pairs = zip(self.names[1:], parameters, strict=False)
        return {name: value if math.isinf(value) else rational(value) for name, value in pairs}

    def value(self, method: str, first: fmpq, parameters: Sequence[float]) -> Value:
        """Define any method of the distribution."""
        function = self.function.family.functions[method]
        standard = {function.arguments[0].name: first, "loc": ZERO, "scale": ONE}
        return value_of(function, standard | self._exactly(parameters))

    def _shapes(self, parameters: Sequence[float]) -> Case:
        return tuple(parameters[: len(self.function.family.parameters)])

    def _standard_ends(self, shapes: Case) -> list[tuple[float, bool]]:
        """Each end of the support, and whether the format holds it exactly."""
        ends = support_of(self.function.family, self._exactly(shapes))
        return [
            (near, math.isinf(near) or (isinstance(end, fmpq) and end == rational(near)))
            for end in ends
            for near in [self.precision.rounded(end)]
        ]

    def support(self, parameters: Sequence[float]) -> tuple[float, float]:
        (low, _), (high, _) = self._ends(self._shapes(parameters))
        loc, scale = self.shift(parameters)
        return loc + scale * low, loc + scale * high

    def blur(self, parameters: Sequence[float]) -> list[float]:
        """How far rounding may move each end of the support."""
        loc, scale = self.shift(parameters)
        exact = (loc, scale) == (0, 1) or self.function.family.kind == "discrete"
        return [
            0.0
            if math.isinf(end) or (exact and is_held)
            else 4 * self.precision.ulp(abs(loc) + scale * abs(end))
            for end, is_held in self._ends(self._shapes(parameters))
        ]

    def is_beside_a_rounded_end(self, case: Case) -> bool:
        """Whether rounding decides on which side of an end x lies."""
        ends = zip(self.support(case[1:]), self.blur(case[1:]), strict=True)
        return any(abs(case[0] - end) < blur for end, blur in ends)

    def is_outside(self, case: Case) -> bool:
        """Whether x is no value of the variable. An infinite end of the support counts as one."""
        if not self.takes_point:
            return False
        low, high = self.support(case[1:])
        fractional = self.function.family.kind == "discrete" and case[0] % 1 > 0
        return fractional or not low <= case[0] <= high

    def is_extreme(self, case: Case) -> bool:
        return any(case[place] not in self.ranges[place] for place in self.widened)

    def centre(self, parameters: Sequence[float]) -> float:
        """The mean, near which kernels change their method, or else the median."""
        kernel, shapes = self.function.family.kernel, self._exactly(self._shapes(parameters))
        mean = None if kernel is None else kernel(*shapes.values()).mean()
        if mean is not None:
            loc, scale = self.shift(parameters)
            return loc + scale * nearest_double(mean)
        return self.point(parameters, Level(1, False)) or 0.0

    def ordered(self, values: Sequence[float]) -> list[float]:
        """Mend the last arguments, where they break a constraint such as n <= M."""
        if not self.function.family.constraints:
            return list(values)
        spans = dict(zip(self.names, self.widest, strict=True))
        named = dict(zip(self.names[len(self.names) - len(values) :], values, strict=True))
        for lesser, greater, _ in self.function.family.constraints:
            high, low, span = named[lesser], named[greater], spans[lesser]
            if low < high and low in span and high in spans[greater]:
                named[lesser], named[greater] = low, high
            elif span.low < low + span.integer <= high:
                named[lesser] = span.low + (high - span.low) % (low + span.integer - span.low)
        return [spans[name].typed(value) for name, value in named.items()]

    def allows(self, values: Sequence[float]) -> bool:
        """Whether the last arguments are in their ranges, and keep the constraints."""
        first, constraints = len(self.names) - len(values), self.function.family.constraints
        if not all(map(Range.__contains__, self.widest[first:], values)):
            return False
        if not constraints:
            return True
        named = dict(zip(self.names[first:], values, strict=True))
        return all(each.holds(named[each.lesser], named[each.greater]) for each in constraints)

    def _has_a_value(self, case: Case) -> bool:
        try:
            value = value_of(self.function, read_arguments(self.function, (), self.named(case)))
        except FalseClaim:
            raise
        except DomainError:
            return False
        except PrecisionError:  # Such a case is tried, and counted as undecided.
            return True
        # Libraries differ on purpose over infinite moments.
        return self._poles or not isinstance(value, float)

    def typed(self, values: Sequence[float]) -> Case:
        """Round to the format, and a count to an integer. A k that may be a quarter stays one."""
        case = tuple(map(Range.typed, self.ranges, values))
        if self.outside and not self.whole_points and values[0] % 1 in (0.25, 0.5, 0.75):
            return (self.precision.snapped(values[0]), *case[1:])
        return case

    def __contains__(self, case: Case) -> bool:
        if self.outside:
            span, size = self.ranges[0], abs(case[0])
            finite = span.least <= size <= span.high or not size
            if not (finite or (size == math.inf and not self.whole_points)):
                return False
        if not self.allows(case[self.outside :]):
            return False
        if self.function.family.kind == "formula":
            return self._has_a_value(case)
        is_shifted = self.shift(case) != (0, 1)
        if self.function.is_integer or (self.function.is_quantile and is_shifted):
            return 0 < case[0] < 1  # Libraries define the two ends differently, and on purpose.
        try:
            if self.takes_point and is_shifted and self.is_beside_a_rounded_end(case):
                return False
            anywhere = self.outside or not self.takes_point or self.ranges[0].chosen
            return anywhere or not self.is_outside(case)
        except PrecisionError:  # Such a case is tried, and counted as undecided.
            return True

    def point(self, parameters: Sequence[float], level: Level) -> float | None:
        """The double nearest to the x at `level`, unless it cannot be found."""
        try:
            return nearest_double(self.value("ppf", level.below(), parameters))
        except PrecisionError:
            return None

    def place(self, parameters: Sequence[float], level: Level) -> Case | None:
        """Give the case whose x, or q, is at `level`. None if it lies outside the space."""
        if not self.allows(parameters):
            return None
        if self.function.is_quantile:
            near = level.upper == (self.function.method == "isf")
            first = 2.0**-level.depth if near else 1 - 2.0**-level.depth
        elif (point := self.point(parameters, level)) is None or math.isinf(point):
            return None
        else:
            first = point
        case = self.typed((first, *parameters))
        return case if case in self else None

    def level(self, case: Case) -> Level | None:
        """Find how far out a case is, on the side of its smaller tail."""
        if not self.is_distribution or math.isinf(case[0]):
            return None
        if self.function.is_quantile:
            q = min(case[0], 1 - case[0])
            upper = (case[0] <= 0.5) == (self.function.method == "isf")
            return Level(-math.log2(q), upper) if q else None
        try:
            x = rational(case[0])
            logs = [nearest_double(self.value(log, x, case[1:])) for log in ("logcdf", "logsf")]
        except PrecisionError:
            return None
        depth = -min(logs) / math.log(2)
        return Level(depth, logs[1] < logs[0]) if depth <= DEEPEST else None


def _range(
    function: Function, argument: Argument, ranges: Mapping[str, RangeRequest], scope: Scope
) -> Range:
    name, span = argument.name, default_range(function, argument, scope.precision)
    if name in scope.integers and not span.integer:
        span = span.narrowed(-(2.0**53), 2.0**53).whole()
    if name in ranges:
        return chosen_range(span, name, ranges[name])
    return span.narrowed(*scope.limits[name]) if name in scope.limits else span
