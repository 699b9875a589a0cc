"""Jurkevich's steps 1 to 7: refine the periods, add a harmonic, test it, and go on.

Each layer judges the fits in its own arithmetic. Both find them by this path.
"""

from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from exactstats.catalog import POSITIVE
from exactstats.errors import DomainError
from exactstats.numeric.columns import Floats, finite
from exactstats.numeric.periods.model import Inseparable, Model, Terms, parameters, series, too_long
from exactstats.numeric.periods.refining import Bounds, refined
from exactstats.numeric.periods.sample import MOST_CYCLES, Sample
from exactstats.numeric.periods.waves import Waves
from exactstats.results.base import Figure
from exactstats.results.harmonics import HarmonicTest

Fit = TypeVar("Fit")


class Judge(Protocol[Fit, Figure]):
    def fit(self, terms: Terms, minimum: Waves | None) -> Fit:
        """Adopt a minimum that was found, or else fit at the periods as they were given."""

    def is_exact(self, fit: Fit) -> bool: ...

    def test(self, fit: Fit, before: Fit | None) -> HarmonicTest[Figure]: ...


class Climb(NamedTuple, Generic[Fit, Figure]):
    fit: Fit
    tests: tuple[HarmonicTest[Figure], ...]
    notes: tuple[str, ...]


def starting_cycles(sample: Sample, model: Model) -> Floats:
    periods = [finite(period, "a period", POSITIVE) for period in model.periods]
    for period in periods:
        if not 1 / MOST_CYCLES <= sample.span / period <= MOST_CYCLES:
            raise DomainError(
                f"the period {period:g} differs from the span of the times, {sample.span:g}, "
                f"by more than the limit of {MOST_CYCLES:g} times"
            )
    return np.array([sample.span / period for period in periods])


def climb(sample: Sample, model: Model, judge: Judge[Fit, Figure]) -> Climb[Fit, Figure]:
    start = starting_cycles(sample, model)
    bounds = Bounds.around(start)

    def lowest(terms: Terms, *others: Waves | None) -> Waves | None:
        # Too few harmonics can drag the period into the wrong valley, so the start is tried again.
        starts = [start, *(other.cycles for other in others if other)] if model.free else []
        return _lowest(starts, lambda at: Waves(sample, at, terms, model.free), bounds, model)

    terms, single = model.terms, series([1] * len(start))
    minimum = lowest(terms, None if terms == single else lowest(single))
    fit, tests, notes = judge.fit(terms, minimum), [], []
    if model.most is not None:
        tests.append(judge.test(fit, None))
        for index in range(len(start)):
            reason = f"the limit is {model.most}"
            while len(terms[index]) < model.most:
                longer = series([len(each) + (i == index) for i, each in enumerate(terms)])
                if judge.is_exact(fit):
                    reason = "the fit is exact"
                    break
                if parameters(longer, model.free) >= len(sample) or too_long(longer):
                    reason = "there are too few points, or too many terms"
                    break
                found = lowest(longer, minimum)
                if minimum and not found:
                    reason = "the next has no minimum near the start"
                    break
                try:
                    trial = judge.fit(longer, found)
                except Inseparable:
                    reason = "at these times the next cannot be told from the others"
                    break
                tests.append(judge.test(trial, fit))
                if not tests[-1].kept:
                    reason = ""
                    break
                terms, minimum, fit = longer, found, trial
            if reason:
                which = f" of period {index + 1}" * (len(start) > 1)
                notes.append(f"No harmonic{which} after {len(terms[index])} is tested: {reason}.")
    if model.free and not minimum:
        raise _no_minimum(sample, bounds, model.free)
    return Climb(fit, tuple(tests), tuple(notes))


def _lowest(
    starts: Iterable[Floats], fit: Callable[[Floats], Waves], bounds: Bounds, model: Model
) -> Waves | None:
    best = None
    for start in starts:
        try:
            found = refined(fit(start), bounds, model.refinement)
        except Inseparable:
            continue
        if found and (best is None or found.residual_sum < best.residual_sum):
            best = found
    return best


def _no_minimum(sample: Sample, bounds: Bounds, free: int) -> DomainError:
    ends = zip(sample.span / bounds.high[:free], sample.span / bounds.low[:free], strict=True)
    ranges = ", ".join(f"{low:.8g} to {high:.8g}" for low, high in ends)
    return DomainError(
        f"going downhill from the start finds no minimum within {ranges}; "
        "try another start, or more harmonics"
    )
