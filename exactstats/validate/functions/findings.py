"""Examine one function of one target: search, shrink, confirm and describe."""

import gc
import math
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from heapq import nlargest
from importlib import import_module
from random import Random
from typing import get_args

from exactstats.errors import PrecisionError
from exactstats.proved.precision import OutOfTime, until
from exactstats.sampling.proposals import Proposals
from exactstats.sampling.space import Space
from exactstats.validate.functions.causes import likely_cause
from exactstats.validate.functions.errors import Judge, Observation
from exactstats.validate.functions.evidence import Evidence, Fault, sample
from exactstats.validate.functions.monotonicity import reversal
from exactstats.validate.functions.probes import Prober
from exactstats.validate.functions.reference import Truth
from exactstats.validate.functions.regions import Regions
from exactstats.validate.functions.results import Example, Finding, FunctionReport, Kind
from exactstats.validate.functions.search import Search
from exactstats.validate.functions.shrinking import shrink
from exactstats.validate.runners.replies import Failure
from exactstats.validate.settings import Settings
from exactstats.validate.targets import Routine

_LONGEST_START = 20.0
_DIGITS = 25
_HARDEST = 5
_PROBES = 500  # About the most cases that it usually takes to map and shrink a fault.
_LEAST_KEPT = 1.25


def examine(
    routine: Routine[float],
    space: Space,
    settings: Settings,
    replay: Sequence[Mapping[str, float]] = (),
) -> FunctionReport:
    """The cases to `replay` are tried first, if they lie in the space, and are not counted."""
    seconds, name = settings.seconds, space.function.name
    if settings.cases is None:  # The search would take this import for a slow stretch of cases.
        import_module("exactstats.proved.arrays.balls")
    if routine.runner.compiles:  # That takes none of the seconds.
        routine.prepare([space.named(next(iter(Proposals(space, Random(0)))))], settings.timeout)
    deadline = time.monotonic() + seconds
    judge = Judge(space, settings.max_ulps, settings.strict)
    start_wait = min(0.7 * seconds, _LONGEST_START)
    prober = Prober(routine, judge, settings.timeout, start_wait, deadline)

    def stop_at(evidence: Evidence) -> float:
        """Leave time to shrink and confirm what has been found."""
        if math.isinf(seconds) or not evidence.faults:
            return deadline - min(0.03 * seconds, 1)
        waiting = prober.last_wait if "hung" in evidence.faults else 0
        kept = _kept(seconds, len(evidence.faults), search.pace(), prober.start_seconds)
        return deadline - min(kept + waiting, 0.6 * seconds, 30)

    search = Search(prober, Random(f"{settings.seed} {name}"))
    evidence = search.evidence
    with until(deadline), _older_objects_frozen():
        search.run(settings.cases, stop_at, [*filter(None, map(space.case, replay))])
        faults = _separated(prober, evidence)
        repeats = _refine(prober, evidence, faults)
    findings = sorted(
        filter(None, (_finding(prober, fault, repeats.get(fault)) for fault in faults)),
        key=lambda finding: (finding.extreme, get_args(Kind).index(finding.kind)),
    )
    example, (median, p99) = evidence.undecided_example, evidence.quantiles(0.5, 0.99)
    hardest = nlargest(_HARDEST, evidence.passes, key=lambda seen: seen.scaled or 0)
    failures = (seen for fault in faults for seen in fault.examples[: 1500 // len(faults)])
    return FunctionReport(
        function=name,
        arguments=space.names,
        tried=evidence.tried,
        max_ulps=evidence.max_ulps,
        max_scaled_ulps=evidence.max_scaled_ulps,
        findings=tuple(findings),
        undecided=evidence.undecided,
        undecided_example=prober.named(example) if example else None,
        skipped=evidence.skipped,
        unanswered=evidence.unanswered,
        samples=tuple(map(sample, (*evidence.passes[:4000], *failures))),
        median_ulps=median,
        p99_ulps=p99,
        conventions=tuple(sorted(evidence.conventions)),
        hardest=tuple(prober.named(seen.case) for seen in hardest if seen.scaled),
    )


def _kept(seconds: float, faults: int, pace: float, start: float) -> float:
    """A quarter of the run, or less of a long one whose cases and starts have proved quick."""
    need = faults * (_PROBES * pace + 2 * start)
    return min(0.25 * seconds, max(need, 0.1 * seconds, _LEAST_KEPT))


@contextmanager
def _older_objects_frozen() -> Iterator[None]:
    """Spare the garbage collector its walks through SymPy and SciPy, unless the caller has."""
    if gc.get_freeze_count():
        yield
        return
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()


def _separated(prober: Prober, evidence: Evidence) -> list[Fault]:
    faults = [*evidence.faults.values()]
    regions = Regions(prober, evidence)
    with suppress(OutOfTime):
        for kind, whole in evidence.faults.items():
            if kind not in ("hung", "died"):  # Too few of those are tried to show a shape.
                parts = regions.parted(whole)
                faults = [*(fault for fault in faults if fault is not whole), *parts]
    return faults


def _refine(prober: Prober, evidence: Evidence, faults: list[Fault]) -> dict[Fault, bool]:
    """Shrink each fault in its share of the time left, and say which recur in a new process."""
    repeats: dict[Fault, bool] = {}
    waiting = 1.1 * prober.last_wait if "hung" in evidence.faults else 0
    with suppress(OutOfTime):
        for place, fault in enumerate(sorted(faults, key=lambda f: f.first.kind == "hung")):
            now = time.monotonic()
            spare = prober.deadline - now - waiting
            shrink(fault, prober, now + 0.75 * spare / (len(faults) - place))
            evidence.measure(fault.simplest)
            repeats[fault] = _recurs(prober, fault)
        for fault in faults:
            if repeats[fault] and fault.first.kind in ("inaccurate", "wrong integer"):
                for start in (fault.simplest, fault.worst, *fault.examples[:2]):
                    if found := reversal(prober, start):
                        faults.append(found)
                        return repeats
    return repeats


def _recurs(prober: Prober, fault: Fault) -> bool:
    """Ask for the example alone. If it passes then, fall back on the first that was seen."""
    for example in dict.fromkeys((fault.simplest.case, fault.first.case)):
        with suppress(PrecisionError):
            seen = prober.probe_alone(example)
            if seen.kind == fault.first.kind:
                fault.simplest = seen
                return True
    fault.simplest = fault.first
    return False


def _finding(prober: Prober, fault: Fault, repeats: bool | None) -> Finding | None:
    space = prober.space
    # Only the first hang is sure to have had the full time to answer.
    seen = fault.first if fault.first.kind == "hung" and not repeats else fault.simplest
    truth, written = prober.judge.truth(seen.case), getattr(seen.reply, "written", "")
    if seen.kind != "not monotone" and not repeats:  # It may have been judged on an estimate.
        with suppress(PrecisionError):
            seen = prober.judge.verdict(seen.case, truth, seen.reply, 0)
    if seen.kind is None:
        return None
    note = fault.note or (f"in full it gave {written[:1100]}" if written else None)
    note = note or prober.routine.caveat or None
    shown = [case for case in (seen.case, fault.partner) if case is not None]
    region = dict(zip(space.names, fault.box, strict=True))
    if all(region[name] == (value, value) for name, value in space.optional.items()):
        region = {name: ends for name, ends in region.items() if name not in space.optional}
    failure = seen.reply if isinstance(seen.reply, Failure) else None
    return Finding(
        kind=seen.kind,
        args=prober.named(seen.case),
        got=float(seen.reply) if isinstance(seen.reply, float) else None,
        expected=seen.expected,
        exact=truth.digits(max(_DIGITS, space.precision.digits + 5)),
        ulps=None if failure else seen.ulps,
        condition=_condition(truth, space),
        count=fault.count,
        region=region,
        worst=_worst(fault.worst, seen, space),
        cause=likely_cause(space, seen, fault.examples),
        message=failure.message if failure else note,
        repeats=repeats,
        reproduce="; ".join(prober.routine.reproducer(prober.named(case)) for case in shown),
        extreme=all(space.is_extreme(each.case) for each in (seen, *fault.examples)),
        declared=fault.declared,
        warning=getattr(seen.reply, "warning", "") or fault.warning,
        samples=tuple(map(sample, fault.examples[:5000])),
    )


def _worst(worst: Observation, shown: Observation, space: Space) -> Example | None:
    """The simplest example tends to lie where a fault has only just begun."""
    if shown.kind != "inaccurate" or (worst.scaled or 0) <= 1000 * (shown.scaled or 0):
        return None
    assert isinstance(worst.reply, float)
    return Example(args=space.named(worst.case), got=float(worst.reply), expected=worst.expected)


def _condition(truth: Truth, space: Space) -> float | None:
    try:
        if space.function.is_integer:  # Flat, except at a step.
            low, high = truth.reach(0.5)
            return 0.0 if low == high else math.inf
        return truth.sensitivity.condition
    except PrecisionError:
        return None
