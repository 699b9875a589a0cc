"""Check a request, open its target, and examine each routine that it has."""

import numbers
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from itertools import islice

from exactstats.errors import CallError, DomainError, PrecisionError, quoted
from exactstats.validate.procedures.definitions import PROCEDURES, Procedure, chosen_grades, lookup
from exactstats.validate.procedures.examining import Examination
from exactstats.validate.procedures.judging import Standard
from exactstats.validate.procedures.results import AnalysisReport, RoutineReport
from exactstats.validate.procedures.routines import ROUTINES
from exactstats.validate.procedures.running import Library, OwnFunction, OwnProgram, R, Runner
from exactstats.validate.settings import check_target, checked_settings

_TIMEOUT = 10.0


def validate_analysis(
    analyses: str | Sequence[str] = (),
    *,
    target: str | None = None,
    python: str | Callable[..., object] | None = None,
    command: str | Sequence[str] | None = None,
    seconds: float | None = None,
    cases: int | None = None,
    seed: int = 0,
    ranges: Mapping[str, object] | None = None,
    max_ulps: float = 1000,
    strict: bool = False,
    tolerance: float = 0,
    timeout: float | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> AnalysisReport:
    """Count the correct digits in another implementation of an analysis, and find its faults.

    The analyses are "anova", "regress", "periodic", "gtest", "fit-gamma" and "fit-gumbel". Give
    `target` ("scipy", "statsmodels", "r" or "numeric"; no name means all it offers), `python` (a
    callable that returns a dict of statistics) or `command` (a program that does so in JSON). An
    answer is a finding if moving the data by `max_ulps` cannot account for it, nor a relative
    `tolerance` that an iteration claims. The other options are those of `validate`.

    >>> def gumbel_by_moments(y):
    ...     return {"scale": y.std() * 0.7797}
    >>> (routine,) = validate_analysis("fit-gumbel", python=gumbel_by_moments, cases=4).routines
    >>> routine.findings[0].cause
    'it fails on plain data too: check its conventions, and any tolerance'
    """
    check_target(target, python, command, ROUTINES)
    if not (isinstance(tolerance, numbers.Real) and 0 <= tolerance < 1):
        raise DomainError(f"tolerance must be at least 0 and below 1, not {quoted(tolerance)}")
    timeout = _TIMEOUT if timeout is None else timeout
    settings = checked_settings(seconds, cases, seed, max_ulps, strict, timeout)
    grades, standard = chosen_grades(ranges), Standard(max_ulps, strict, tolerance)
    wanted = [lookup(name) for name in ([analyses] if isinstance(analyses, str) else analyses)]
    if target is None and len(wanted) != 1:
        raise CallError("name the one analysis that it computes, such as anova")
    runner: Runner
    if python is not None:
        runner = OwnFunction(python, wanted[0])
    elif command is not None:
        runner = OwnProgram(command, wanted[0])
    else:
        runner = R() if target == "r" else Library(str(target))

    def examine(procedure: Procedure) -> list[RoutineReport]:
        examinations = [
            Examination(runner, routine, procedure, standard, settings.timeout)
            for routine in runner.routines
            if routine.analysis == procedure.name
        ]
        undecided, deadline = 0, time.monotonic() + settings.seconds
        # However short the time, every family is tried at an easy grade and at a hard one.
        fewest = len(procedure.families) * 2
        for done, case in enumerate(islice(procedure.data_sets(seed, grades), cases)):
            going = [examination for examination in examinations if not examination.hangs]
            if not going or (done >= fewest and time.monotonic() > deadline):
                break
            try:
                certificate = procedure.certificate(case.data)
            except PrecisionError:
                undecided += 1
                continue
            except DomainError:  # By chance, these data have no such analysis.
                continue
            for examination in going:
                examination.take(case, certificate)
        return [examination.report(undecided) for examination in examinations]

    with ExitStack() as stack:
        stack.callback(runner.stop)
        offered = list(dict.fromkeys(routine.analysis for routine in runner.routines))
        for procedure in wanted:
            if procedure.name not in offered:
                raise DomainError(f"{runner.title} has no counterpart of {procedure.name}")
        names = list(dict.fromkeys(procedure.name for procedure in wanted)) or offered
        reports: list[RoutineReport] = []
        for done, name in enumerate(names):
            progress(done, len(names))
            reports += examine(PROCEDURES[name])
        progress(len(names), len(names))
    return AnalysisReport(
        target=runner.title, seed=seed, max_ulps=max_ulps, strict=strict, routines=tuple(reports)
    )
