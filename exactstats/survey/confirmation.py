"""Hold a failure to two further checks: mpmath's value, and what its reproducer prints."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

from mpmath import MPContext

from exactstats.engines import computed
from exactstats.errors import ExactstatsError
from exactstats.sampling.space import Case
from exactstats.survey.reproducers import Outcome, Reproducer
from exactstats.survey.results import Fault
from exactstats.validate import wording
from exactstats.validate.functions.errors import Judge
from exactstats.validate.runners.replies import Failure, Reply, clipped, read_reply
from exactstats.validate.targets import Routine

_DIGITS = 20
_WARNING = re.compile(r"warning( messages?)?:\s*(.*)", re.IGNORECASE)


@dataclass(frozen=True)
class Examiner:
    judge: Judge
    routine: Routine[float]
    run: Reproducer

    def confirmed(self, case: Case, reply: Reply) -> Fault | None:
        """The fault at this case, unless any check leaves a doubt."""
        space, precision = self.judge.space, self.judge.space.precision
        args, digits = space.named(case), max(_DIGITS, precision.digits + 5)
        # Slowness depends on the machine, and the limit on memory is ours.
        if isinstance(reply, Failure) and (reply.kind == "hung" or "MemoryError" in reply.message):
            return None
        try:
            truth = self.judge.truth(case)  # The search may have judged it on an estimate.
            kind = self.judge.verdict(case, truth, reply, 0).kind
            value = computed("both", space.function, (), args, digits, None)
            condition = None if space.function.is_integer else truth.sensitivity.condition
        except ExactstatsError:
            return None
        if kind is None or value.check != "confirmed" or value.value is None:
            return None
        got = None if isinstance(reply, Failure) else written(reply, precision.digits)
        error = math.inf if got is None else relative_error(got, value.value)
        if not error > (0 if space.function.is_integer else precision.tolerance):
            return None
        text = self.routine.reproducer(args)
        if not repeats(outcome := self.run(text), reply, precision.digits):
            return None
        return Fault(
            kind=kind,
            args={name: wording.number(number) for name, number in args.items()},
            got=got,
            expected=value.value,
            digits=math.floor(-math.log10(error)) if error < 1 else 0,
            condition=None if condition is None else wording.size(condition),
            declared=self.declaration(reply) or _warning(outcome),
            reproduce=text,
        )

    def declaration(self, reply: Reply) -> str | None:
        """How a user would learn that this is no answer to trust."""
        if isinstance(reply, Failure):
            return re.sub(r"\b0x[0-9a-f]{8,}\b", "0x...", reply.message) or reply.kind
        if warning := getattr(reply, "warning", ""):
            return f"warning: {warning}"
        return "the answer is NaN" if math.isnan(reply) else self.routine.caveat or None


def _context(digits: int) -> MPContext:
    context = MPContext()
    context.dps = digits
    return context


def written(reply: float, digits: int) -> str:
    """An answer as a decimal: of so many `digits`, or if 0, the shortest for its double."""
    full = getattr(reply, "written", "")
    if not (digits and full):
        return wording.number(float(reply))
    context = _context(2 * digits)
    if binary := re.fullmatch(r"(-?0x[0-9a-f]+)p([-+]?\d+)", full):
        return str(context.nstr(context.ldexp(int(binary[1], 16), int(binary[2])), digits))
    return str(context.nstr(context.mpf(full), digits))


def relative_error(got: str, expected: str) -> float:
    """Compare two decimals of any size. What is no finite number has no correct digit.

    >>> relative_error("1.001e-5000", "1e-5000"), relative_error("nan", "1")
    (0.001, inf)
    """
    context = _context(max(len(got), len(expected)) + _DIGITS)
    given, true = context.mpf(got), context.mpf(expected)
    if given == true:
        return 0.0
    if not (true and context.isfinite(given) and context.isfinite(true)):
        return math.inf
    return max(float(abs(given / true - 1)), 5e-324)


def repeats(outcome: Outcome, reply: Reply, digits: int) -> bool:
    """Whether a reproducer did what the search saw: the same number, message or crash."""
    if outcome.status is None:
        return False
    if isinstance(reply, Failure):
        if reply.kind == "died":
            return not 0 <= outcome.status < 128
        said = reply.message.removeprefix("error:").strip()[:60]
        return bool(said) and said in " ".join(" ".join(outcome.lines).split())
    words = (re.sub(r"^(\[1\]|jshell>)\s*", "", line) for line in outcome.lines)
    numbers = [read for word in words if isinstance(read := read_reply(word, True), float)]
    if outcome.status or len(numbers) != 1:
        return False
    if digits and math.isfinite(reply):
        gap = relative_error(written(numbers[0], digits), written(reply, digits))
        return Decimal(gap) <= Decimal(10) ** (1 - digits)
    return numbers[0] == reply or (math.isnan(numbers[0]) and math.isnan(reply))


def _warning(outcome: Outcome) -> str | None:
    for place, line in enumerate(outcome.lines):
        if heard := _WARNING.match(line):
            return f"warning: {clipped(heard[2] or ' '.join(outcome.lines[place + 1 :]))}"
    return None
