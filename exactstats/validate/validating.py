"""Check a request, open its target, and examine each function."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack

from exactstats import catalog
from exactstats.errors import CallError, DomainError, unknown
from exactstats.sampling.ranges import RangeRequest
from exactstats.sampling.space import Space
from exactstats.validate.describing import finding_lines
from exactstats.validate.examining import examine
from exactstats.validate.results import FunctionReport, Report
from exactstats.validate.settings import check_target, checked_settings
from exactstats.validate.targets.base import Target
from exactstats.validate.targets.callables import PythonCallable
from exactstats.validate.targets.commands import Command
from exactstats.validate.targets.libraries import Numeric, SciPy
from exactstats.validate.targets.r import R

_TARGETS: dict[str, Callable[[], Target]] = {"scipy": SciPy, "r": R, "numeric": Numeric}


def validate(
    functions: str | Sequence[str] = (),
    *,
    target: str | None = None,
    python: str | Callable[..., object] | None = None,
    command: str | Sequence[str] | None = None,
    seconds: float | None = None,
    cases: int | None = None,
    seed: int = 0,
    ranges: Mapping[str, RangeRequest] | None = None,
    max_ulps: float = 1000,
    strict: bool = False,
    timeout: float | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Report:
    """Search an implementation for faults.

    Give one of `target` ("scipy", "r" or "numeric"), `python` (a callable, or "module:callable")
    and `command`. With a `target`, a name may be a whole family, and no name means all it offers.
    Each function gets `seconds`, or `cases`, or whichever ends first; with `cases` alone a `seed`
    repeats exactly. An error is a finding above `max_ulps` times max(1, condition number), or
    above `max_ulps` if `strict`. A target has hung if it gives no answer in `timeout` seconds.

    >>> import math
    >>> report = validate("norm.sf", python=lambda x: 1 - math.erfc(-x / 2**0.5) / 2, cases=300)
    >>> [(f.kind, f.args, f.cause) for f in report.functions[0].findings][:2]
    [('spurious zero', {'x': 9.0}, 'equals 1 − cdf'), ('inaccurate', {'x': 5.0}, 'equals 1 − cdf')]
    """
    check_target(target, python, command, _TARGETS)
    settings = checked_settings(seconds, cases, seed, max_ulps, strict, timeout)
    names = [functions] if isinstance(functions, str) else list(functions)
    if target is None and len(names) != 1:
        raise CallError("name the one function or analysis that it computes, such as t.sf or anova")
    wanted = [function for name in names for function in _named(name, family=target is not None)]
    with ExitStack() as stack:
        if target is not None:
            opened = _TARGETS[target]()
        else:
            opened = Command(command or "") if python is None else PythonCallable(python, wanted[0])
        stack.callback(opened.stop)
        for function in wanted:
            if not opened.offers(function):
                raise DomainError(f"{opened.title} has no counterpart of {function.name}")
        wanted = wanted or [f for f in catalog.FUNCTIONS.values() if opened.offers(f)]
        spaces = _spaces(list(dict.fromkeys(wanted)), ranges or {})
        reports: list[FunctionReport] = []
        for space in spaces:
            progress(len(reports), len(spaces))
            reports.append(examine(opened, space, settings))
        progress(len(reports), len(spaces))
    return Report(
        target=opened.title, seed=seed, max_ulps=max_ulps, strict=strict, functions=tuple(reports)
    )


def assert_accurate(
    function: Callable[..., object],
    name: str,
    *,
    max_ulps: float = 1000,
    strict: bool = False,
    ranges: Mapping[str, RangeRequest] | None = None,
    cases: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    timeout: float | None = None,
) -> None:
    """Fail a test unless `function` computes the catalog function `name` accurately.

    By default it tries the same 2,000 cases on every run. The options are those of `validate`.

    >>> import math
    >>> assert_accurate(lambda x: math.exp(-x), "schuster.sf", max_ulps=1, cases=200)
    """
    __tracebackhide__ = True  # pytest then shows the caller's line.
    (report,) = validate(
        [name],
        python=function,
        seconds=seconds,
        cases=2000 if cases is None and seconds is None else cases,
        seed=seed,
        ranges=ranges,
        max_ulps=max_ulps,
        strict=strict,
        timeout=timeout,
    ).functions
    if report.findings:
        lines = (line for finding in report.findings for line in finding_lines(name, finding))
        raise AssertionError("\n".join(lines))
    if report.shortfall:
        raise AssertionError(report.shortfall)


def _named(name: str, family: bool) -> list[catalog.Function]:
    if family and name in catalog.FAMILIES:
        return [f for f in catalog.FUNCTIONS.values() if f.family.name == name]
    return [catalog.lookup(name)]


def _spaces(
    functions: Sequence[catalog.Function], ranges: Mapping[str, RangeRequest]
) -> list[Space]:
    """Give each range to the functions that have that argument."""
    known = {argument.name for function in functions for argument in function.arguments}
    for name in ranges:
        if name not in known:
            raise CallError(unknown("argument", name, sorted(known - {"loc", "scale"})))
    return [
        Space(function, {a.name: ranges[a.name] for a in function.arguments if a.name in ranges})
        for function in functions
    ]
