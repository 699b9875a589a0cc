"""Propose cases: densely where people work, and wherever implementations go wrong."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain, cycle, pairwise, product
from random import Random
from typing import TypeAlias

from flint import fmpq

from exactstats.errors import DomainError, ExactstatsError, FalseClaim, PrecisionError
from exactstats.proved.evaluation import value_at
from exactstats.proved.precision import trial
from exactstats.proved.rounding_loop import nearest_double
from exactstats.sampling.placing import EXTREME_WORK, Wish, placed
from exactstats.sampling.ranges import Range
from exactstats.sampling.space import DEEPEST, Case, Level, Space
from exactstats.sampling.values import Values

Draws: TypeAlias = Iterator[Case | Wish]

_MOST_MISSES = 2000
_LEVELS = (0.25, 0.1, 0.05, 0.025, 0.01, 0.005, 0.001)
_WHOLES = (*range(1, 11), 15, 20, 30)
# Normal deviates, between each two of which as many points fall. The usual tests get the most.
_DEVIATES = (0, 1.5, 2.15, 2.8, 4)


class Proposals:
    """An endless stream of cases, fixed by the state of `random`."""

    def __init__(self, space: Space, random: Random) -> None:
        if not space.names:
            name = space.function.name
            raise DomainError(f"{name} has no arguments to try; `eval` gives its value")
        self._space, self._random, self._values = space, random, Values(space, random)
        self._level_of = lru_cache(maxsize=64)(space.level)
        tables = list(product(_LEVELS, (False, True), _WHOLES))
        self._tables = cycle(random.sample(tables, len(tables)))
        self._count = 0
        self.extreme = bool(space.widened)
        """Whether to propose extreme shapes, which can be slow."""
        # It begins with an easy case, on which a target can start up.
        easy = [space.optional.get(*pair) for pair in zip(space.names, map(_easy, space.ranges))]  # noqa: B905
        self._waiting: deque[Case | Wish] = deque(
            [case] if (case := space.typed(easy)) in space else []
        )

    def __iter__(self) -> Iterator[Case]:
        return chain.from_iterable(self.batches())

    def batches(self, wanted: int = 0) -> Iterator[list[Case]]:
        """The same cases, in batches that grow, the more so if many are `wanted`."""
        misses = 0
        while misses < _MOST_MISSES:
            size = min(max(256, min(wanted - self._count, 8192)), self._count // 4 + 1)
            cases = [*filter(None, placed(self._space, [self.fresh() for _ in range(size)]))]
            misses = 0 if cases else misses + size
            yield cases
        raise self.exhausted()

    def exhausted(self) -> DomainError:
        name = self._space.function.name
        return DomainError(f"the ranges leave no arguments at which to try {name}")

    def fresh(self) -> Case | Wish:
        """The next case, which owes nothing to how any has fared. `placed` finds a `Wish`."""
        space = self._space
        for _ in range(_MOST_MISSES):
            if self._waiting:
                self._count += 1
                return self._waiting.popleft()
            try:
                self._waiting.extend(
                    each
                    for each in self._source()()
                    if (space.allows(each.parameters) if isinstance(each, Wish) else each in space)
                )
            except PrecisionError:
                continue
        raise self.exhausted()

    def _source(self) -> Callable[[], Draws]:
        """Each kind of case has its share of a short run. A long one adds mostly cheap cases."""
        space, choice = self._space, self._random.random()
        if choice < 0.04 and space.outside:
            return self._outside
        if 0.04 <= choice < (0.1 if self._count < 2000 else 0.045) and self.extreme:
            return lambda: iter(trial(EXTREME_WORK, lambda: [*self._extreme()]))
        if 0.1 <= choice < 0.11 and space.function.family.kind == "formula":
            return lambda: iter(trial(10 * EXTREME_WORK, lambda: [*self._beside_a_zero()]))
        everyday = 0.3 if self._count < 300 else 0.62 if self._count < 2000 else 0.8
        if space.is_distribution and self._count >= 2000 and 0.2 < choice < 0.55:
            return self._far_out
        if choice > 1 - everyday:
            is_customary = choice > (1 - everyday / 5 if self._count < 2000 else 0.98)
            return self._customary if is_customary else self._ordinary
        return self._anywhere

    def _arguments(self, draw: Callable[[int], float]) -> list[float]:
        """All of a case, or for a distribution all but its x or q."""
        space, values = self._space, []
        plain = bool(space.optional) and self._random.random() < 0.8
        for place in range(space.is_distribution, len(space.names)):
            if (name := space.names[place]) not in space.shifts:
                values.append(draw(place))
            elif plain and name in space.optional:
                values.append(space.ranges[place].typed(space.optional[name]))
            else:
                values.append(self._values.any(place))
        return space.ordered(values)

    def _anywhere(self) -> Draws:
        space, random = self._space, self._random
        choice = random.random()
        if not space.is_distribution:
            yield self._plain_case(self._values.any)
        elif space.function.is_integer and choice < 0.5:
            yield from self._around_a_step(exact_tie=choice < 0.25)
        elif space.allows(parameters := self._arguments(self._values.any)):
            yield from self._points(parameters, 0.3 if space.ranges[0].chosen else 0.6)

    def _points(self, parameters: Sequence[float], by_level: float) -> Draws:
        random = self._random
        if random.random() < by_level:
            yield Wish(parameters, self._level(), 0, self._space.is_extreme((0, *parameters)))
            return
        firsts = [self._values.any(0)] if random.random() < 0.6 else self._landmarks(parameters)
        yield from (self._space.typed((first, *parameters)) for first in firsts)

    def _ordinary(self) -> Draws:
        if not self._space.is_distribution:
            yield self._plain_case(self._values.ordinary)
            return
        side = 2 * self._values.evenly("level", 0) - 1
        piece, part = divmod(abs(side) * (len(_DEVIATES) - 1.000001), 1)
        low, high = _DEVIATES[int(piece) : int(piece) + 2]
        depth = -math.log2(math.erfc((low + part * (high - low)) / math.sqrt(2)) / 2)
        yield Wish(self._arguments(self._values.ordinary), Level(depth, side > 0))

    def _far_out(self) -> Draws:
        """Any point at everyday shapes."""
        if self._space.allows(parameters := self._arguments(self._values.ordinary)):
            yield from self._points(parameters, 0.8)

    def _customary(self) -> Draws:
        """The entries of a textbook's tables: the usual levels, at small whole shapes."""
        space, random = self._space, self._random
        q, upper, whole = next(self._tables)

        def draw(place: int) -> float:
            return self._values.customary(place, random.choice(_WHOLES) if place > 1 else whole)

        if not space.is_distribution:
            yield self._plain_case(draw)
        elif space.function.is_quantile:
            yield space.typed((round(1 - q, 3) if upper else q, *self._arguments(draw)))
        else:
            yield Wish(self._arguments(draw), Level(-math.log2(q), upper), random.choice((0, 3, 4)))

    def _extreme(self) -> Draws:
        space, random = self._space, self._random
        one = random.choice(space.widened)

        def draw(place: int) -> float:
            is_extreme = place == one or random.random() < 0.15
            return (self._values.extreme if is_extreme else self._values.any)(place)

        if not space.is_distribution:
            yield self._plain_case(draw)
        elif space.allows(parameters := self._arguments(draw)):
            yield from self._points(parameters, 0.4)

    def _outside(self) -> Draws:
        """Beyond an end of the support, at infinity, or between two counts."""
        space, random = self._space, self._random
        parameters = self._arguments(random.choice((self._values.any, self._values.ordinary)))
        if not space.allows(parameters):
            return
        ends, way = space.support(parameters), random.choice((-1, 1))
        reach = random.choice((0.5, 1, 2, 10 ** random.uniform(-6, 6), random.uniform(0, 3)))
        firsts = [way * math.inf, *(end + s * reach for end, s in zip(ends, (-1, 1), strict=True))]
        if space.function.family.kind == "discrete":
            whole = max(ends[0], -3) + random.choice((-1, 0, 1, 2, random.randint(0, 30)))
            firsts += [whole + random.choice((0.25, 0.5, 0.75))] * 2
        yield space.typed((random.choice(firsts), *parameters))

    def _beside_a_zero(self) -> Draws:
        """Follow one argument to where the value changes its sign, which is a zero or a pole."""
        space, random = self._space, self._random
        case = self._plain_case(self._values.ordinary)
        place = random.choice((len(space.function.required) - 1, random.randrange(len(case))))
        span, size = space.ranges[place], random.choice((4, 4, 12, 100))

        def at(value: float) -> Case:
            return space.typed((*case[:place], value, *case[place + 1 :]))

        @lru_cache
        def sign(value: float) -> float:
            try:
                found = nearest_double(value_at(space.function, (), space.named(at(value))))
            except FalseClaim:
                raise
            except ExactstatsError:
                return 0
            return (found > 0) - (found < 0)

        low, high = max(span.low, -size), min(span.high, size)
        low, high = (low, high) if low < high else (span.low, min(span.high, 1e300))
        line = sorted(random.uniform(low, high) for _ in range(12))
        changes = [pair for pair in pairwise(line) if sign(pair[0]) * sign(pair[1]) < 0]
        if not changes or span.integer:
            return
        low, high = random.choice(changes)
        for _ in range(space.precision.places + 6):
            middle = low / 2 + high / 2
            low, high = (middle, high) if sign(middle) == sign(low) else (low, middle)
        zero = high if abs(high) > 1e-15 else 0.0
        yield from map(at, (zero, *(self._values.beside(span, zero) for _ in range(12))))

    def _level(self) -> Level:
        random, precision = self._random, self._space.precision
        choice, upper = random.random(), random.random() < 0.5
        last = min(996, -precision.least + 10)
        if choice < 0.2:
            return Level(-math.log2(random.uniform(0.01, 0.5)), upper)
        if choice < 0.55:
            return Level(random.uniform(6, precision.places + 18), upper)
        if choice < 0.8 or not (self._space.function.method.startswith("log") or precision.digits):
            return Level(random.uniform(precision.places + 18, last), upper)
        return Level(last * (DEEPEST / last) ** random.random() ** 2, upper)

    def _landmarks(self, parameters: Sequence[float]) -> list[float]:
        """The ends of the support, a parameter's own value, or the neighbourhood of the mean."""
        space, random = self._space, self._random
        nudge = random.choice((-1, 1)) * 2.0 ** -random.randint(1, space.precision.places)
        if space.function.is_quantile:
            return [random.choice((0.0, 1.0, 0.5, 0.5 + nudge / 2))]
        if (choice := random.random()) < 0.4:
            ends = [end for end in space.support(parameters) if math.isfinite(end)]
            end = random.choice((ends if choice < 0.3 else parameters) or [0.0])
            return [end, end * (1 + nudge) if end else nudge]
        centre = space.centre(parameters)
        return [centre, random.choice((centre * (1 + nudge), centre + 1, centre + nudge))]

    def _around_a_step(self, exact_tie: bool) -> Draws:
        """The number nearest to a step of a discrete cdf, and the one on each side."""
        space, random = self._space, self._random

        def draw(place: int) -> float:
            # With few trials and a p of few bits, the step is itself a double.
            span, short = space.ranges[place], random.choice((0.5, 0.5, 0.25, 0.75, 0.125))
            short = span.typed(short if span.domain.is_unit else random.randint(1, 40))
            return short if exact_tie and short in span else self._values.any(place)

        level = Level(random.choice((1, random.uniform(1, 12))), random.random() < 0.5)
        if not space.allows(parameters := self._arguments(draw)):
            return
        k = space.value("ppf", (level if exact_tie else self._level()).below(), parameters)
        if isinstance(k, fmpq):
            tail = "sf" if space.function.method == "isf" else "cdf"
            step = space.precision.rounded(space.value(tail, k, parameters))
            for q in (step, *map(partial(space.precision.beside, step), (0, 1))):
                yield space.typed((q, *parameters))

    def _plain_case(self, draw: Callable[[int], float]) -> Case:
        space, random = self._space, self._random
        if space.function.family.kind == "formula":
            return tuple(self._arguments(draw))
        values = [draw(place) for place in range(len(space.ranges))]
        for place, argument in enumerate(space.function.required):
            if argument.at_most and (random.random() < 0.7 or not space.ranges[place].chosen):
                most = values[space.names.index(argument.at_most)]
                few = min(values[place], most)
                values[place] = random.choice((few, most - few, most * random.random()))
        return space.typed(values)

    def near(self, case: Case) -> Case | Wish | None:
        """Move one argument by a little or a lot. A parameter may take x along with it."""
        space, random = self._space, self._random
        place = random.randrange(len(space.named(case)))
        span, value = space.ranges[place], case[place]
        factor = math.exp(random.gauss(0, 1) * 10 ** random.uniform(-3, 0.5))
        if span.domain.is_unit and value > 0.5:
            moved = 1 - (1 - value) * factor
        elif span.integer and abs(value * (factor - 1)) < 1:
            moved = value + (1 if factor > 1 else -1)
        else:
            moved = value * factor
        result = space.typed((*case[:place], moved, *case[place + 1 :]))
        if value in span and result[place] not in span:
            return None
        if place and space.takes_point and random.random() < 0.6:
            level = self._level_of(case) if space.allows(result[1:]) else None
            return level and Wish(result[1:], level, 0, space.is_extreme(result))
        return result if result in space else None


def _easy(span: Range) -> float:
    plain = (0.3,) if span.domain.is_unit else (0.6, 2) if span.domain.infinite else (3,)
    return next((value for value in plain if span.typed(value) in span), span.spread(0.5))
