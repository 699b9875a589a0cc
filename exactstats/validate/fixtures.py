"""Test vectors of functions and analyses, for projects that will never depend on Python."""

import numbers
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from random import Random

from exactstats import catalog
from exactstats.errors import DomainError, PrecisionError, quoted
from exactstats.numerals import DEFAULT_DIGITS
from exactstats.proved.rounding import decimal_rounding
from exactstats.sampling.proposals import Proposals
from exactstats.sampling.ranges import RangeRequest
from exactstats.sampling.space import Case, Space
from exactstats.validate.analyses.cases import chosen_grades, lookup, means_analysis
from exactstats.validate.analyses.results import AnalysisVector
from exactstats.validate.functions.reference import Truth

_MOST_VECTORS = 1_000_000
MOST_MISSES = 2000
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
    for case in Proposals(space, random):
        vector = None if case in seen else _vector(space, case, digits)
        seen.add(case)
        misses = 0 if vector else misses + 1
        if vector:
            made += 1
            yield vector
        if made == cases or misses == MOST_MISSES:
            break
    if not made:
        raise PrecisionError(f"no value of {space.function.name} could be proved in these ranges")


def _vector(space: Space, case: Case, digits: int) -> Vector | None:
    try:
        truth = Truth(space.function, case)
    except PrecisionError:
        return None
    value = truth.digits(digits)
    args = dict(zip(space.names, case, strict=True))
    return None if value is None else Vector(args, truth.expected, value)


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
