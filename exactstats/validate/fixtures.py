"""Test vectors of functions and analyses, for projects that will never depend on Python."""

import math
import numbers
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from random import Random

from exactstats import catalog
from exactstats.errors import DomainError, PrecisionError, quoted
from exactstats.numerals import DEFAULT_DIGITS
from exactstats.proved.arguments import read_arguments
from exactstats.proved.evaluation import value_of
from exactstats.proved.number import Exact
from exactstats.proved.precision import working
from exactstats.proved.rounding import Significant, decimal_rounding
from exactstats.sampling.proposals import Proposals
from exactstats.sampling.ranges import RangeRequest
from exactstats.sampling.space import Case, Space
from exactstats.validate.analyses.cases import chosen_grades, lookup, means_analysis
from exactstats.validate.analyses.results import AnalysisVector

_MOST_VECTORS = 1_000_000
MOST_MISSES = 2000
_FEWEST_IN_BULK = 2000  # Fewer do not repay compiling the formula.
_MOST_IN_BULK = 60  # digits
_SPARE_BITS = 24
_MAX_ULPS = 1000
_MAX_DIGITS = 1000


@dataclass(frozen=True)
class Vector:
    """Doubles as arguments, the correctly rounded double there, and the value to more digits."""

    args: dict[str, float]
    expected: float
    value: str


def vectors(
    function: catalog.Named,
    *,
    cases: int = 200,
    seed: int = 0,
    ranges: Mapping[str, RangeRequest] | None = None,
    digits: int = DEFAULT_DIGITS,
) -> Iterator[Vector] | Iterator[AnalysisVector]:
    """Yield `cases` different vectors, or all there are if the ranges hold fewer.

    They are spread as the validator spreads its cases: through the centre, both far tails and the
    special points. The name of an analysis gives its `analysis_vectors`.

    >>> next(vectors("t.sf", digits=20))
    Vector(args={'x': 0.6, 'df': 3.0}, expected=0.29540060402699453, value='0.29540060402699455262')
    """
    if means_analysis(function):
        return analysis_vectors(function, cases=cases, seed=seed, ranges=ranges, digits=digits)
    check_sizes(cases, digits)
    space = Space(catalog.lookup(function), ranges)
    return _vectors(space, cases, Random(f"{seed} {space.function.name}"), digits)


def _vectors(space: Space, cases: int, random: Random, digits: int) -> Iterator[Vector]:
    seen: set[Case] = set()
    made = misses = 0
    function, rounding = space.function, Significant(digits)
    # A quantile gains nothing from plain balls, at so many digits.
    in_bulk = cases >= _FEWEST_IN_BULK and digits <= _MOST_IN_BULK and not function.is_quantile
    for batch in Proposals(space, random).batches(cases):
        quick = _by_balls(space, [*{*batch} - seen], rounding) if in_bulk else {}
        for case in batch:
            found = None if case in seen else quick.get(case) or _alone(space, case, rounding)
            seen.add(case)
            misses = 0 if found else misses + 1
            if found:
                made += 1
                yield Vector(dict(zip(space.names, case, strict=True)), *found)
            if made == cases or (made and misses == MOST_MISSES):
                return
            if misses == MOST_MISSES:
                raise PrecisionError(f"no value of {function.name} could be proved in these ranges")


def _by_balls(
    space: Space, cases: Sequence[Case], rounding: Significant
) -> dict[Case, tuple[float, str]]:
    """One enclosure gives both the double and the digits, for most cases."""
    if not cases:
        return {}
    import numpy as np

    from exactstats.proved.arrays.balls import enclosed_rows
    from exactstats.proved.arrays.formats import Format

    columns = zip(space.names, zip(*cases, strict=True), strict=True)
    named = {name: np.array(column, object) for name, column in columns}
    bits = max(rounding.bits(None), 53) + _SPARE_BITS
    balls, found = enclosed_rows(space.function, named, len(cases), bits), {}
    with working(bits):
        for case, ball, double in zip(
            cases, balls, Format(float).of_balls(balls).tolist(), strict=True
        ):
            # A value that is an integer is written as one, and no ball can show that it is.
            if math.isnan(double) or ball.contains_integer():
                continue
            with suppress(PrecisionError):
                if (ends := rounding.ends(ball)) and ends[0] == ends[1]:
                    found[case] = double, rounding.text(ends[0])
    return found


def _alone(space: Space, case: Case, rounding: Significant) -> tuple[float, str] | None:
    function = space.function
    try:
        value = value_of(function, read_arguments(function, case, {}))
        exact = Exact(value, rounding, function.is_integer)
        return float(exact), str(exact)
    except PrecisionError:
        return None


def check_sizes(cases: int, digits: int) -> None:
    if not isinstance(cases, numbers.Integral) or not 1 <= cases <= _MOST_VECTORS:
        raise DomainError(f"cases must be from 1 to {_MOST_VECTORS:,}, not {quoted(cases)}")
    decimal_rounding(digits, None)


def analysis_vectors(
    analysis: str,
    *,
    cases: int = 200,
    seed: int = 0,
    ranges: Mapping[str, object] | None = None,
    digits: int = DEFAULT_DIGITS,
) -> Iterator[AnalysisVector]:
    """Yield the data sets that `validate_analysis` tries, and the span that it allows by default.

    >>> vector = next(analysis_vectors("fit-gamma", ranges={"grade": 6}))
    >>> shape = vector.statistics["shape"]
    >>> vector.family, shape.low < shape.expected < shape.high
    ('offset', True)
    """
    check_sizes(cases, digits)
    if digits > _MAX_DIGITS:
        raise DomainError(f"the vectors of an analysis have at most {_MAX_DIGITS:,} digits")
    procedure, grades = lookup(analysis), chosen_grades(ranges)

    def certified() -> Iterator[AnalysisVector]:
        for family, grade, data in procedure.data_sets(seed, grades):
            with suppress(DomainError, PrecisionError):
                allowed = procedure.certificate(data, digits).certified(_MAX_ULPS, normwise=True)
                yield AnalysisVector(family=family, grade=grade, args=data, statistics=allowed)

    return islice(certified(), cases)
