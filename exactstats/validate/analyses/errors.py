"""Count the correct digits of an answer, and say whether those that are lost can be excused."""

import math
import re
import sys
from collections.abc import Iterator
from typing import NamedTuple

from exactstats import exact
from exactstats.errors import CallError, unknown
from exactstats.validate.analyses.allowances import ANYTHING
from exactstats.validate.analyses.reference import Certificate, numbered, stem
from exactstats.validate.analyses.results import Certified, Fault, Limit
from exactstats.validate.runners.replies import Failure, Statistics
from exactstats.validate.targets import AnalysisRoutine

FULL_DIGITS = 15.0
# R's cut-off, the most cautious in common use, drops a column from a condition number of 1e7.
_NEARLY_SINGULAR = 1e6
_SINGULARITY = re.compile(
    r"singular|\brank\b|col+inear|ill.conditioned|condition number|positive.definite|dependent",
    re.IGNORECASE,
)
_GIVING_UP = re.compile(
    r"converg|iterat|maxfev|evaluations|step factor|no minimum|infinit|overflow|not.finite",
    re.IGNORECASE,
)


class Standard(NamedTuple):
    max_ulps: float
    strict: bool
    tolerance: float


class Verdict(NamedTuple):
    """`kind` is None for a pass. `excess` is the error as a multiple of that allowed."""

    kind: Fault | Limit | None
    statistic: str | None = None
    got: float | None = None
    digits: float | None = None
    certified: Certified | None = None
    excess: float = math.inf
    message: str | None = None


def correct_digits(got: float, expected: float) -> float:
    """NIST's log relative error, from 0 to 15. It is the log absolute error where 0 is right.

    >>> round(correct_digits(2.0002, 2), 1), correct_digits(1e-9, 0), correct_digits(1e12, math.inf)
    (4.0, 9.0, 12.0)
    """
    if got == expected or (abs(got) < sys.float_info.min and abs(expected) < sys.float_info.min):
        return FULL_DIGITS
    if math.isinf(expected):
        error = 1 / got if got > 0 else 1.0
    else:
        error = abs(got - expected) / (abs(expected) or 1)
    return -math.log10(max(error, 10**-FULL_DIGITS)) if error < 1 else 0.0


def judge(
    routine: AnalysisRoutine,
    certificate: Certificate,
    reply: Statistics | Failure,
    standard: Standard,
) -> list[Verdict]:
    """Give a verdict on each statistic, or one on the whole call."""
    if isinstance(reply, Failure):
        return list(_failure(routine, certificate, reply, standard))
    design = certificate.design
    rank = min(reply.get("rank", ()), default=math.inf)
    if design and rank < len(design.sizes) and design.condition > _NEARLY_SINGULAR:
        return [Verdict("rank cut-off", message=routine.cut_off)]
    if certificate.is_elsewhere(reply.get("coefficients", ())):
        return [Verdict("other minimum", message="it ends at another local minimum")]
    return [
        _verdict(routine, certificate, name, got, standard)
        for name, got in _statistics(routine, certificate, reply)
    ]


def _failure(
    routine: AnalysisRoutine, certificate: Certificate, failure: Failure, standard: Standard
) -> Iterator[Verdict]:
    if failure.kind == "rubbish":
        names = ", ".join(certificate.statistics)
        raise CallError(
            f"{routine.name} {failure.message}; return a dict or JSON object with any of {names}"
        )
    owns_up = _GIVING_UP.search(failure.message) or _SINGULARITY.search(failure.message)
    if failure.kind == "raised" and certificate.iterates and owns_up:
        yield Verdict("no convergence", message=failure.message)
        return
    allowed = certificate.certified(standard.max_ulps, strict=standard.strict, normwise=True)
    # To refuse is no fault where some statistic is infinite, or the data leave it no digit.
    settled = all(entry.high - entry.low < abs(entry.expected) / 10 for entry in allowed.values())
    if failure.kind == "raised" and not settled:
        return
    # To refuse a nearly singular design, and say so, is as honest as to drop a column.
    near = certificate.design and certificate.design.condition > _NEARLY_SINGULAR
    if failure.kind == "raised" and near and _SINGULARITY.search(failure.message):
        yield Verdict("rank cut-off", message=failure.message)
    else:
        yield Verdict(failure.kind, message=failure.message or None)


def _statistics(
    routine: AnalysisRoutine, certificate: Certificate, answer: Statistics
) -> Iterator[tuple[str, float]]:
    """Pair each number with its name. An answer of another shape is a mistake in the call."""
    for name, values in answer.items():
        if name == "rank" and certificate.design:
            continue
        if name not in certificate.statistics:
            raise CallError(
                f"{routine.name} gave an {unknown('statistic', name, certificate.statistics)}"
            )
        places = [key for key in certificate.figures if stem(key) == name]
        if len(values) != len(places):
            listed = name in ("coefficients", "standard_errors") and not certificate.iterates
            first = ", the intercept first" if listed else ""
            raise CallError(
                f"{routine.name} gave {len(values)} numbers as {name}; give {len(places)}{first}"
            )
        named = {name: values[0]} if places == [name] else numbered(name, values)
        yield from (pair for pair in named.items() if pair[0] in certificate.expected)


def _verdict(
    routine: AnalysisRoutine, certificate: Certificate, name: str, got: float, standard: Standard
) -> Verdict:
    entry = certificate.certified(standard.max_ulps, strict=standard.strict)[name]
    if stem(name) == "phases" and math.pi < abs(got - entry.expected) < math.inf:
        got -= math.tau * round((got - entry.expected) / math.tau)
    digits = correct_digits(got, entry.expected)
    verdict = Verdict(None, name, got, digits, entry, _excess(got, entry))
    if _allows(entry, got):
        return verdict
    if math.isnan(got) and name in ("f", "p_value") and _may_fit_exactly(certificate, standard):
        return verdict
    own = _own_tolerance(routine, certificate, name)
    stated = standard.tolerance and standard.tolerance * _magnitude(certificate, name)
    if entry.low - max(own, stated) <= got <= entry.high + max(own, stated):
        reason = routine.stopping if own > stated else f"within the stated {standard.tolerance:g}"
        return verdict._replace(kind="tolerance", message=reason)
    if certificate.iterates and not standard.strict:
        low, high = certificate.stopped.get(name, ANYTHING)
        if low <= got <= high:
            reason = "within the usual stopping rules of an iteration"
            return verdict._replace(kind="tolerance", message=reason)
        if stem(name) == "standard_errors" and math.isinf(got):
            return verdict._replace(kind="no convergence", message="it gives no standard errors")
    whole = certificate.certified(standard.max_ulps, strict=standard.strict, normwise=True)[name]
    if _allows(whole, got):
        reason = "even a stable method may lose this much, if it does not scale the columns"
        return verdict._replace(kind="scaling", message=reason)
    kind: Fault = "nan" if math.isnan(got) else "inaccurate"
    return verdict._replace(kind=kind, certified=whole, excess=_excess(got, whole))


def _own_tolerance(routine: AnalysisRoutine, certificate: Certificate, name: str) -> float:
    variables = {"math": math, "exact": exact, **certificate.data, **certificate.expected}
    return float(eval(routine.tolerance.get(name, "0"), variables))


def _may_fit_exactly(certificate: Certificate, standard: Standard) -> bool:
    """Whether F may be a division by 0, which one convention calls infinite and another NaN."""
    allowed = certificate.certified(standard.max_ulps, strict=standard.strict, normwise=True)
    return "f" in allowed and allowed["f"].high == math.inf


def _allows(entry: Certified, got: float) -> bool:
    return entry.low <= got <= entry.high or (entry.low, entry.high) == (-math.inf, math.inf)


def _excess(got: float, entry: Certified) -> float:
    if got == entry.expected:
        return 0.0
    if math.isinf(entry.expected):
        return entry.low / got if got > 0 else math.inf
    room = (entry.high if got > entry.expected else entry.low) - entry.expected
    return abs((got - entry.expected) / room) if room and math.isfinite(got) else math.inf


def _magnitude(certificate: Certificate, name: str) -> float:
    """What a tolerance is relative to. A coefficient or a location may be near 0 by chance."""
    kin = (stem(name), "scale") if name == "location" else (stem(name),)
    sizes = (abs(v) for key, v in certificate.expected.items() if stem(key) in kin)
    return max((size for size in sizes if size < math.inf), default=0)
