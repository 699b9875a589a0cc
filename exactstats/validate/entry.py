"""Check a request, open its target, and examine each function or analysis."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

from exactstats import catalog
from exactstats.errors import CallError, DomainError, quoted, unknown
from exactstats.processes import check_jobs
from exactstats.sampling.ranges import RangeRequest
from exactstats.sampling.space import Space
from exactstats.validate import baseline as baselines
from exactstats.validate.analyses import cases as analysis_cases
from exactstats.validate.analyses import findings as analysis_findings
from exactstats.validate.analyses.results import AnalysisReport
from exactstats.validate.functions import cases as function_cases
from exactstats.validate.functions import findings as function_findings
from exactstats.validate.functions.results import FunctionReport, Report
from exactstats.validate.settings import USUAL_ULPS, Settings, checked_settings
from exactstats.validate.targets import Routine, Target, libraries
from exactstats.validate.targets.own import own_target
from exactstats.validate.wording import finding_lines

_ANALYSIS_TIMEOUT = 10.0

Item = TypeVar("Item")
Progress: TypeAlias = Callable[[int, int], None]
Path: TypeAlias = str | os.PathLike[str]


class _Choice(NamedTuple):
    """What to test. Exactly one of the first three is given."""

    target: Path | None
    python: str | Callable[..., object] | None
    command: str | Sequence[str] | None
    vectorised: bool
    integers: frozenset[str]

    def opened(
        self,
        part: Literal["functions", "analyses"],
        wanted: Sequence[catalog.Function | analysis_cases.Procedure],
        settings: Settings,
        ranges: Mapping[str, object],
    ) -> Target:
        if self.target is not None:
            return libraries.library(self.target, part, precision=settings.precision)
        return own_target(
            self.python,
            self.command,
            wanted[0],
            vectorised=self.vectorised,
            precision=settings.precision,
            shifts=[name for name in ("loc", "scale") if name in ranges],
        )


class _Plan(NamedTuple):
    """How each function is examined: by a search, against a baseline, or value by value."""

    baseline: Path | None
    save_baseline: Path | None
    exhaustive: bool
    jobs: int = 1

    def check(self, seconds: float | None, cases: int | None) -> None:
        check_jobs(self.jobs)
        for path in (self.baseline, self.save_baseline):
            if not (path is None or (isinstance(path, str | os.PathLike) and os.fspath(path))):
                raise DomainError(f"a baseline is the name of a file, not {quoted(path)}")
        if self.exhaustive and any((self.baseline, self.save_baseline, seconds, cases)):
            raise CallError(
                "an exhaustive run tries every value: it takes no seconds, cases or baseline"
            )
        if self.jobs > 1 and not self.exhaustive:
            raise CallError("jobs is for an exhaustive run")
        if self.baseline and self.save_baseline:
            raise CallError("compare with a baseline, or save one, but not both in one run")

    def reports(
        self,
        title: str,
        work: Sequence[tuple[Routine[float], Space]],
        settings: Settings,
        progress: Progress,
    ) -> Iterable[FunctionReport]:
        spaces, counted = [space for _, space in work], _counted(work, progress)
        if self.exhaustive:
            from exactstats.validate.exhaustive import Sweep

            return [sweep.run(self.jobs, progress) for sweep in [Sweep(*w, settings) for w in work]]
        if self.save_baseline:
            baselines.check_replaceable(self.save_baseline, spaces)
            made = [baselines.recorded(*each, settings) for each in counted]
            baselines.save(self.save_baseline, title, settings, {r.function: p for r, p in made})
            return [report for report, _ in made]
        if self.baseline:
            stored = baselines.Baseline(self.baseline)
            stored.check(spaces, settings)
            return [stored.compared(*each, settings) for each in counted]
        return [function_findings.examine(*each, settings) for each in counted]


def _choice(
    target: Path | None,
    python: str | Callable[..., object] | None,
    command: str | Sequence[str] | None,
    vectorised: bool = False,
    integer: str | Iterable[str] = (),
) -> _Choice:
    if sum(given is not None for given in (target, python, command)) != 1:
        raise CallError("name what to test with exactly one of target, python and command")
    if vectorised and python is None:
        raise CallError("only a Python function can be vectorised")
    return _Choice(target, python, command, vectorised, frozenset(_listed(integer)))


def _listed(names: Any) -> list[Any]:
    return list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]


def _unseen(done: int, total: int) -> None:
    """Show no progress."""


def validate(
    functions: catalog.Named | Sequence[catalog.Named] = (),
    *,
    target: Path | None = None,
    python: str | Callable[..., object] | None = None,
    command: str | Sequence[str] | None = None,
    seconds: float | None = None,
    cases: int | None = None,
    seed: int = 0,
    ranges: Mapping[str, RangeRequest] | None = None,
    max_ulps: float = USUAL_ULPS,
    strict: bool = False,
    tolerance: float | None = None,
    timeout: float | None = None,
    precision: object = None,
    inside: bool = False,
    integer: str | Iterable[str] = (),
    vectorised: bool = False,
    baseline: Path | None = None,
    save_baseline: Path | None = None,
    exhaustive: bool = False,
    jobs: int = 1,
    progress: Progress = _unseen,
) -> Report | AnalysisReport:
    """Search an implementation of functions, a formula or analyses for faults.

    Give one of `target` (one of the `built_in_targets`, or a TOML file), `python` (a callable, or
    "module:callable") and `command`. With a `target`, a name may be a whole family, and no name
    means all it offers.
    Each function gets `seconds`, or `cases`, or whichever ends first; with `cases` alone a `seed`
    repeats exactly. An error is a finding above `max_ulps` times max(1, condition number), or
    above `max_ulps` if `strict`. A target has hung if it gives no answer in `timeout` seconds.

    `precision` is "float64", "float32", "float16", "bfloat16" or a number of decimal digits, and
    has its own default for `max_ulps`. `inside` keeps to the support. The arguments named by
    `integer` stay whole. A `vectorised` callable is given NumPy arrays.

    `save_baseline` records the faults in a file, and so accepts them. With that as its `baseline`,
    a later run passes unless a fault is new or clearly worse. An `exhaustive` run tries every value
    of the one argument that `ranges` leave free, and proves the values in `jobs` processes.

    The names of analyses give an `AnalysisReport`, as `validate_analysis` describes. So does a
    target that has nothing else. `tolerance` is for analyses alone.

    >>> import math
    >>> report = validate("norm.sf", python=lambda x: 1 - math.erfc(-x / 2**0.5) / 2, cases=300)
    >>> [(f.kind, f.args, f.cause) for f in report.functions[0].findings][:2]
    [('spurious zero', {'x': 9.0}, 'equals 1 − cdf'), ('inaccurate', {'x': 5.0}, 'equals 1 − cdf')]
    """
    choice = _choice(target, python, command, vectorised, integer)
    names, plan = _listed(functions), _Plan(baseline, save_baseline, exhaustive, jobs)
    plan.check(seconds, cases)
    if asks_for_analyses(names, target):
        refuse_for_analyses(
            precision=precision, inside=inside, integer=choice.integers, vectorised=vectorised
        )
        refuse_for_analyses(baseline=baseline, save_baseline=save_baseline, exhaustive=exhaustive)
        timeout = _ANALYSIS_TIMEOUT if timeout is None else timeout
        tolerance = 0 if tolerance is None else tolerance
        settings = checked_settings(seconds, cases, seed, max_ulps, strict, timeout, tolerance)
        return _validate_analyses(names, choice, ranges or {}, settings, progress)
    if tolerance is not None:
        raise CallError("tolerance is for analyses; for a function, give max_ulps")
    if precision is None and target is not None:
        precision = libraries.description(target).get("digits")
    settings = checked_settings(
        seconds, cases, seed, max_ulps, strict, timeout, 0, precision, inside
    )
    return _validate_functions(names, choice, ranges or {}, settings, plan, progress)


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
    progress: Progress = _unseen,
) -> AnalysisReport:
    """Count the correct digits in another implementation of an analysis, and find its faults.

    The analyses are "anova", "regress", "nonlinear", "periodic", "gtest", "fit-gamma" and
    "fit-gumbel". Give `target` ("scipy", "statsmodels", "r" or "numeric"; no name means all it
    offers), `python` (a callable that returns a dict of statistics) or `command` (a program that
    does so in JSON). An answer is a finding if moving the data by `max_ulps` cannot account for it,
    nor a relative `tolerance` that an iteration claims. The other options are those of `validate`.

    >>> def gumbel_by_moments(y):
    ...     return {"scale": y.std() * 0.7797}
    >>> (routine,) = validate_analysis("fit-gumbel", python=gumbel_by_moments, cases=4).routines
    >>> routine.findings[0].cause
    'it fails on plain data too: check its conventions, and any tolerance'
    """
    choice = _choice(target, python, command)
    names = [analyses] if isinstance(analyses, str) else list(analyses)
    timeout = _ANALYSIS_TIMEOUT if timeout is None else timeout
    settings = checked_settings(seconds, cases, seed, max_ulps, strict, timeout, tolerance)
    return _validate_analyses(names, choice, ranges or {}, settings, progress)


def assert_accurate(
    function: Callable[..., object],
    name: catalog.Named,
    *,
    max_ulps: float = USUAL_ULPS,
    strict: bool = False,
    ranges: Mapping[str, RangeRequest] | None = None,
    cases: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    timeout: float | None = None,
    precision: object = None,
    inside: bool = False,
    integer: str | Iterable[str] = (),
    vectorised: bool = False,
    baseline: Path | None = None,
    save_baseline: Path | None = None,
    exhaustive: bool = False,
    jobs: int = 1,
) -> None:
    """Fail a test unless `function` computes the function or formula `name` accurately.

    By default it tries the same 2,000 cases on every run. The options are those of `validate`.

    >>> import math
    >>> assert_accurate(lambda x: math.exp(-x), "schuster.sf", max_ulps=1, inside=True)
    """
    __tracebackhide__ = True  # pytest then shows the caller's line.
    plan = _Plan(baseline, save_baseline, exhaustive, jobs)
    plan.check(seconds, cases)
    cases = 2000 if cases is None and seconds is None else cases
    settings = checked_settings(
        seconds, cases, seed, max_ulps, strict, timeout, 0, precision, inside
    )
    choice = _choice(None, function, None, vectorised, integer)
    (report,) = _validate_functions([name], choice, ranges or {}, settings, plan, _unseen).functions
    if report.faults:
        lines = (line for each in report.faults for line in finding_lines(report.function, each))
        raise AssertionError("\n".join(lines))
    if report.shortfall:
        raise AssertionError(report.shortfall)


def refuse_for_analyses(**options: object) -> None:
    for name, value in options.items():
        if value:
            raise CallError(f"{name} is for functions, and not for an analysis")


def asks_for_analyses(names: Sequence[str], target: Path | None) -> bool:
    """Whether a request is for analyses. It cannot be for functions as well."""
    analyses = [*map(analysis_cases.means_analysis, names)]
    if any(analyses):
        if not all(analyses):
            raise CallError("validate functions and analyses in separate runs")
        return True
    if target is None or "functions" in (file := libraries.description(target)):
        return False
    if names:
        *most, last = dict.fromkeys(entry["analysis"] for entry in file["analyses"]["routines"])
        offered = " and ".join(filter(None, (", ".join(most), last)))
        raise CallError(f"the target {target} has only analyses: {offered}")
    return True


def _validate_functions(
    names: Sequence[str],
    choice: _Choice,
    ranges: Mapping[str, RangeRequest],
    settings: Settings,
    plan: _Plan,
    progress: Progress,
) -> Report:
    is_library = choice.target is not None
    if not is_library and len(names) != 1:
        raise CallError("name the one function or analysis that it computes, such as t.sf or anova")
    wanted = [f for name in names for f in function_cases.named(name, family=is_library)]
    with choice.opened("functions", wanted, settings, ranges) as target:
        functions, routines = {}, {}
        offered = target.functions(wanted) if len(wanted) != 1 else wanted
        for function in wanted or offered:
            # A family stands for such of its functions as the target has, and as can be tried.
            optional = function.family.name in names and function.name not in names
            optional |= function.name.startswith("special.") and "special" in names
            if (optional or not wanted) and not function_cases.can_be_tried(function):
                continue
            if routine := target.function(function):
                whole = choice.integers & {argument.name for argument in function.required}
                routine = replace(routine, integers=routine.integers | whole)
                if plan.exhaustive:
                    routine = replace(routine, shifts=routine.shifts.intersection(ranges))
                functions[function.name], routines[function.name] = function, routine
            elif wanted and not optional:
                own = "; name the code that computes it with --python or --command"
                advice = "" if catalog.is_ours(function.family) else own
                raise DomainError(f"{target.title} has no counterpart of {function.name}{advice}")
        lacking = {_head(each) for each in wanted} - {*map(_head, functions.values())}
        if lacking:
            raise DomainError(f"{target.title} has no counterpart of {min(lacking)}")
        if not functions:
            raise DomainError(f"{target.title} offers no function that can be tried")
        known = {argument.name for each in functions.values() for argument in each.required}
        if strangers := choice.integers - known:
            raise CallError(unknown("argument", min(strangers), sorted(known)))
        spaces = function_cases.spaces([*functions.values()], routines, ranges, settings)
        work = [(routines[space.function.name], space) for space in spaces]
        reports = tuple(plan.reports(target.title, work, settings, progress))
    return Report(
        target=target.title,
        seed=settings.seed,
        max_ulps=settings.max_ulps,
        strict=settings.strict,
        functions=reports,
        precision=settings.precision.name,
    )


def _head(function: catalog.Function) -> str:
    """The name of its family, or "special"."""
    return function.name.partition(".")[0]


def _validate_analyses(
    names: Sequence[str],
    choice: _Choice,
    ranges: Mapping[str, object],
    settings: Settings,
    progress: Progress,
) -> AnalysisReport:
    grades = analysis_cases.chosen_grades(ranges)
    wanted = [*map(analysis_cases.lookup, names)]
    if choice.target is None and len(wanted) != 1:
        raise CallError("name the one analysis that it computes, such as anova")
    with choice.opened("analyses", wanted, settings, {}) as target:
        for name in names:
            if name not in target.analyses:
                raise DomainError(f"{target.title} has no counterpart of {name}")
        reports = tuple(
            report
            for name in _counted([*dict.fromkeys(names or target.analyses)], progress)
            for report in analysis_findings.examine(
                target.analyses[name], analysis_cases.lookup(name), grades, settings
            )
        )
    return AnalysisReport(
        target=target.title,
        seed=settings.seed,
        max_ulps=settings.max_ulps,
        strict=settings.strict,
        routines=reports,
    )


def _counted(items: Sequence[Item], progress: Progress) -> Iterator[Item]:
    for done, item in enumerate(items):
        progress(done, len(items))
        yield item
    progress(len(items), len(items))
