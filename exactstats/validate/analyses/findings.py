"""Put data sets to one routine, keep its scores, and turn what went wrong into findings."""

import math
import re
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from exactstats.errors import CallError, DomainError, PrecisionError, RunError
from exactstats.validate.analyses.cases import DataSet, Procedure
from exactstats.validate.analyses.errors import Standard, Verdict, judge
from exactstats.validate.analyses.reference import Certificate, stem
from exactstats.validate.analyses.results import (
    LIMITS,
    AnalysisFinding,
    Data,
    Fault,
    Limit,
    RoutineReport,
    Score,
)
from exactstats.validate.runners.replies import Failure
from exactstats.validate.settings import Settings
from exactstats.validate.targets import AnalysisRoutine

# An example should be plainly wrong, and not just over the line.
_PLAIN_EXCESS = 1e3
_MOST_TRIES = 60


def examine(
    routines: Sequence[AnalysisRoutine], procedure: Procedure, grades: list[int], settings: Settings
) -> list[RoutineReport]:
    """Put the same data sets to each routine, so that each is certified once."""
    standard = Standard(settings.max_ulps, settings.strict, settings.tolerance)
    examinations = [_Examination(r, procedure, standard, settings.timeout) for r in routines]
    undecided, deadline = 0, time.monotonic() + settings.seconds
    # However short the time, every family is tried at an easy grade and at a hard one.
    fewest = len(procedure.families) * 2
    for done, case in enumerate(islice(procedure.data_sets(settings.seed, grades), settings.cases)):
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


class _Sighting(NamedTuple):
    case: DataSet
    verdict: Verdict


class _Examination:
    def __init__(
        self, routine: AnalysisRoutine, procedure: Procedure, standard: Standard, timeout: float
    ) -> None:
        self._routine, self._procedure = routine, procedure
        self._standard, self._timeout = standard, timeout
        self._tried = self._declined = 0
        self._scores: dict[tuple[str, str, int], tuple[float, bool]] = {}
        self._unanswered: set[tuple[str, int]] = set()
        self._examples: dict[Fault | Limit, _Sighting] = {}
        self._counts: dict[Fault | Limit, int] = defaultdict(int)
        self._statistics: dict[Fault | Limit, set[str]] = defaultdict(set)
        self._families: dict[Fault | Limit, dict[str, int]] = defaultdict(dict)

    @property
    def hangs(self) -> bool:
        return "hung" in self._examples

    def take(self, case: DataSet, certificate: Certificate) -> None:
        verdicts = self._verdicts(certificate)
        if verdicts is None:
            self._declined += 1
            return
        self._tried += 1
        for verdict in verdicts:
            if verdict.statistic and verdict.digits is not None:
                key = (stem(verdict.statistic), case.family, case.grade)
                digits, failed = self._scores.get(key, (math.inf, False))
                fails = verdict.kind is not None and verdict.kind not in LIMITS
                self._scores[key] = (min(digits, verdict.digits), failed or fails)
            if kind := verdict.kind:
                new = _Sighting(case, verdict)
                if not verdict.statistic and kind not in LIMITS:
                    self._unanswered.add((case.family, case.grade))
                self._examples[kind] = max(self._examples.get(kind, new), new, key=_merit)
                self._statistics[kind].add(stem(verdict.statistic or ""))
                grades = self._families[kind]
                grades[case.family] = min(case.grade, grades.get(case.family, case.grade))
        for kind in {verdict.kind for verdict in verdicts if verdict.kind}:
            self._counts[kind] += 1

    def _verdicts(self, certificate: Certificate) -> list[Verdict] | None:
        routine = self._routine
        if not eval(routine.takes, dict(certificate.data)):
            return None
        reply = routine.ask(certificate.data, self._timeout)
        if reply == Failure("hung"):
            if routine.runner.may_be_starting:
                raise RunError(
                    f"{routine.name} gave no first answer in {self._timeout:g} s; "
                    "if it is slow to start, allow a longer timeout"
                )
            # A busy machine may stall once.
            reply = routine.ask(certificate.data, 1.5 * self._timeout)
        return None if reply is None else judge(routine, certificate, reply, self._standard)

    def _tried_on(self, data: Data) -> list[Verdict]:
        """Verdicts on data that we have altered. There are none if the data no longer serve."""
        if len(set(data["y"])) < 2:
            return []
        try:
            return self._verdicts(self._procedure.certificate(data)) or []
        except (CallError, DomainError, PrecisionError):
            return []

    def report(self, undecided: int) -> RoutineReport:
        found = [self._finding(kind, example) for kind, example in sorted(self._examples.items())]
        order, families = self._procedure.certificate.statistics, list(self._procedure.families)
        for statistic in {key[0] for key in self._scores}:  # No answer has no correct digit.
            self._scores |= {(statistic, *place): (0.0, True) for place in self._unanswered}
        keys = sorted(self._scores, key=lambda k: (order.index(k[0]), families.index(k[1]), k[2]))
        return RoutineReport(
            analysis=self._procedure.name,
            routine=self._routine.name,
            tried=self._tried,
            declined=self._declined,
            undecided=undecided,
            findings=tuple(finding for finding in found if finding.kind not in LIMITS),
            limits=tuple(finding for finding in found if finding.kind in LIMITS),
            scores=tuple(self._score(*key) for key in keys),
        )

    def _score(self, statistic: str, family: str, grade: int) -> Score:
        digits, failed = self._scores[statistic, family, grade]
        digits = math.floor(10 * digits) / 10
        return Score(statistic=statistic, family=family, grade=grade, digits=digits, failed=failed)

    def _finding(self, kind: Fault | Limit, example: _Sighting) -> AnalysisFinding:
        data, verdict = example.case.data, example.verdict
        enough = min(verdict.excess, _PLAIN_EXCESS) ** 0.75

        def shows(altered: Data) -> bool:
            nonlocal verdict
            for other in self._tried_on(altered):
                if (
                    other[:2] == verdict[:2]
                    and _complaint(other) == _complaint(verdict)
                    and other.excess >= enough
                    and _ordinary(other) >= _ordinary(verdict)
                ):
                    verdict = other
                    return True
            return False

        repeats, cause = True, None  # A hang has been confirmed, and is too slow to shrink.
        if kind != "hung":
            if not (kind in LIMITS and self._procedure.certificate.iterates):  # These are slow.
                data = shrunk(data, shows)
            self._routine.runner.stop()
            repeats, cause = shows(data), None if kind in LIMITS else self._cause(kind, data)
        known, families = self._procedure.certificate.statistics, self._families[kind]
        return AnalysisFinding(
            kind=kind,
            args=data,
            statistic=verdict.statistic,
            got=verdict.got,
            digits=verdict.digits,
            certified=verdict.certified,
            count=self._counts[kind],
            statistics=tuple(name for name in known if name in self._statistics[kind]),
            families={
                name: families[name] for name in self._procedure.families if name in families
            },
            cause=cause,
            message=verdict.message,
            repeats=repeats,
            reproduce=self._routine.reproducer(data),
        )

    def _cause(self, kind: Fault | Limit, data: Data) -> str | None:
        if self._families[kind].get("offset") == 0:
            advice = ": check its conventions, and any tolerance" if kind == "inaccurate" else ""
            return f"it fails on plain data too{advice}"
        verdicts = [] if "model" in data else self._tried_on(_centred(data))
        if verdicts and not any(verdict.kind for verdict in verdicts):
            return "it passes once the same data are centred, so their offset costs the digits"
        return None


def _complaint(verdict: Verdict) -> str:
    """An exception without its numbers. Shrunk data may be refused for another, fair reason."""
    message = verdict.message if verdict.kind == "raised" else None
    return re.sub(r"[-+]?[0-9][-+.e0-9]*", "", message or "")


def _ordinary(verdict: Verdict) -> bool:
    """Whether the right value is neither 0 nor infinite, which makes the better example."""
    return verdict.certified is not None and 0 < abs(verdict.certified.expected) < math.inf


def _merit(sighting: _Sighting) -> tuple[bool, float, bool, int, int]:
    """A p-value is a poor example: its error is mostly that of the statistic behind it."""
    case, verdict = sighting
    excess = min(verdict.excess, _PLAIN_EXCESS)
    direct = verdict.statistic != "p_value"
    return direct, excess, _ordinary(verdict), -case.grade, -len(case.data["y"])


def _centred(data: Data) -> Data:
    def about_middle(column: list[float]) -> list[float]:
        middle = sorted(column)[len(column) // 2]
        return [value - middle for value in column]

    centred = data | {"y": about_middle(data["y"])}
    if "x" in data:
        columns = (about_middle(list(column)) for column in zip(*data["x"], strict=True))
        centred["x"] = [list(row) for row in zip(*columns, strict=True)]
    return centred


def shrunk(data: Data, still_shows: Callable[[Data], bool]) -> Data:
    """Make a data set that shows a fault smaller, and its numbers shorter."""
    tries, run = 0, len(data["y"]) // 2
    while run and tries < _MOST_TRIES:
        end = len(data["y"])
        while end > 0 and run < len(data["y"]) and tries < _MOST_TRIES:
            start, tries = max(end - run, 0), tries + 1
            rows = (k for k, v in data.items() if isinstance(v, list) and k != "start")
            fewer = data | {k: data[k][:start] + data[k][end:] for k in rows}
            data, end = fewer if still_shows(fewer) else data, start
        run //= 2
    for name in data:
        data = next(filter(still_shows, _shorter(data, name)), data)
    return data


def _shorter(data: Data, name: str) -> Iterator[Data]:
    """The data with one argument to ever more digits, for as long as that changes it."""
    for digits in range(2, 17):
        value = _rounded(data[name], digits)
        if value == data[name]:
            return
        yield data | {name: value}


def _rounded(value: Any, digits: int) -> Any:
    if isinstance(value, list):
        return [_rounded(part, digits) for part in value]
    return float(f"{value:.{digits}g}") if isinstance(value, float) else value
