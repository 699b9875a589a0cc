"""Decide whether one reply is a fault, and of which kind."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from flint import arb

from exactstats.catalog.derived import SUMMARIES
from exactstats.errors import ExactstatsError
from exactstats.proved.arguments import read_number
from exactstats.proved.precision import working
from exactstats.sampling.space import Case, Space
from exactstats.validate.functions.reference import Truth
from exactstats.validate.functions.results import Kind
from exactstats.validate.runners.replies import Failure, Reply

# Once the condition number times an ulp is above this, as for a q within a few ulps of 1, the slope
# may understate what rounding an argument can do. So may a slope of 0, just outside the support.
# Then the arguments are really moved before a target is blamed.
_NONLINEAR = 1e9 * 2.0**-52
_REFUSALS = {
    "raised": "raises an error",
    "nan": "gives NaN",
    "died": "stops",
    "rubbish": "gives no number",
}


class Observation(NamedTuple):
    """A case and its verdict. `kind` is None if it passed.

    `scaled` is the error over max(1, condition number). It is None where the error was too small
    to be worth the cost of the condition number. `convention` says why a refusal is no fault.
    """

    case: Case
    reply: Reply
    expected: float
    kind: Kind | None = None
    ulps: float = 0.0
    scaled: float | None = 0.0
    convention: str = ""


@dataclass(frozen=True)
class Judge:
    space: Space
    max_ulps: float
    strict: bool

    def truth(self, case: Case) -> Truth:
        return Truth(self.space.function, self.space.named(case), self.space.precision)

    def verdict(self, case: Case, truth: Truth, reply: Reply, notable: float) -> Observation:
        """Judge a reply. The condition number is found only for an error above `notable` ulps."""
        expected, precision = truth.expected, self.space.precision
        if isinstance(reply, Failure) or math.isnan(reply):
            return self._no_number(case, truth, reply)
        if precision.digits and not self.space.function.is_integer:
            return self._in_digits(case, truth, reply)
        ulps = precision.ulps_between(reply, expected)
        if (
            not ulps
            or self.is_flushed(reply, expected)
            or self.is_convention(case, reply, expected)
        ):
            return Observation(case, reply, expected)
        if ulps <= min(notable, self.max_ulps):
            return Observation(case, reply, expected, None, ulps, None)
        scaled = self._scaled(truth, reply, ulps) if self.is_possible(case, reply) else ulps
        if (ulps if self.strict else scaled) <= self.max_ulps:
            # Beside a true 0 or a step, a count of ulps says nothing about accuracy.
            telling = expected and not self.space.function.is_integer
            return Observation(case, reply, expected, None, ulps if telling else 0.0, scaled)
        return Observation(case, reply, expected, self.kind(case, reply, expected), ulps, scaled)

    def is_possible(self, case: Case, got: float) -> bool:
        """No condition number excuses a value that is well outside the function's range."""
        low, high = self._possible(case)
        return self.space.precision.ulps_between(got, min(max(got, low), high)) <= self.max_ulps

    def _no_number(self, case: Case, truth: Truth, reply: Reply) -> Observation:
        space, expected = self.space, truth.expected
        kind: Kind = reply.kind if isinstance(reply, Failure) else "nan"
        # A program's uncaught exception ends it, and some print a complaint in place of a number.
        does = _REFUSALS.get(kind)
        where = ""
        if does and space.is_outside(case):
            where = "between counts" if 0 < case[0] % 1 < 1 and space.ranges[0].integer else ""
            where = where or "outside the support"
        elif does and kind != "nan" and space.takes_point and math.isinf(case[0]):
            where = "at infinity"
        elif does and truth.is_infinite and space.function.family.kind == "formula":
            where = "at a pole"
        elif kind == "raised" and truth.is_beyond_the_format():
            where = "where the value is infinite, or too large or small for the format"
        if where:
            return Observation(case, reply, expected, convention=f"{does} {where}")
        ulps = math.inf if kind == "nan" else 0.0
        return Observation(case, reply, expected, kind, ulps, ulps)

    def _in_digits(self, case: Case, truth: Truth, got: float) -> Observation:
        """Count units in the last of so many decimal digits, over a far wider range of sizes."""
        digits, expected = self.space.precision.digits, truth.expected
        true = truth.ball(4 * digits + 20)
        with working(4 * digits + 64):
            given = _ball(got)
            if true is None or given is None:
                fine = got == expected and (true is None or math.isfinite(expected))
                ulps = 0.0 if fine else math.inf
            elif true.is_zero():
                size = truth.sensitivity.absolute
                ulps = float(abs(given) * 10 ** (digits - 1) / size) if size else math.inf
                ulps = 0.0 if given.is_zero() else ulps
            else:
                unit = arb(10) ** (abs(true).log_base(10).mid().floor() + 1 - digits)
                ulps = float((abs(given - true) / unit).mid())
        is_plain = given is None or given.is_zero() or not expected
        if ulps < 0.5 or (is_plain and self.is_convention(case, got, expected)):
            return Observation(case, got, expected, None, ulps if ulps < 0.5 else 0.0)
        condition = 1.0 if true is None or true.is_zero() else truth.sensitivity.condition
        scaled = ulps if math.isinf(ulps) else ulps / max(1.0, condition)
        if (ulps if self.strict else scaled) <= self.max_ulps:
            return Observation(case, got, expected, None, ulps, scaled)
        kind: Kind = "inaccurate"
        if given is None or given.is_zero():
            kind = "spurious infinity" if given is None else "spurious zero"
        return Observation(case, got, expected, kind, ulps, scaled)

    def is_flushed(self, got: float, expected: float) -> bool:
        """Subnormal results may be flushed, or carry few digits."""
        least = self.space.precision.smallest_normal
        return abs(expected) < least and abs(got) <= least and not self.strict

    def is_convention(self, case: Case, got: float, expected: float) -> bool:
        space, method = self.space, self.space.function.method
        if method.endswith("pdf") and got in (-math.inf if method == "logpdf" else 0, math.inf):
            if got < math.inf and case[0] in space.support(case[1:]):
                return True  # The support may be taken as open.
            return space.is_beside_a_rounded_end(case)
        if method in SUMMARIES and not (expected or self.strict):  # 0 has no ulps of its own.
            return abs(got) <= self.max_ulps * space.precision.tolerance * space.shift(case)[1]
        if space.function.is_quantile and case[0] in (0, 1):
            # Every x past that end of the support has this level, so the outermost may be given.
            return got == (math.inf if (case[0] == 1) == (method == "ppf") else -math.inf)
        return False

    def _scaled(self, truth: Truth, got: float, ulps: float) -> float:
        precision = self.space.precision
        if self.space.function.is_integer:
            low, high = truth.reach(self.max_ulps)
            return 0.0 if low <= got <= high and (got.is_integer() or got == high) else ulps
        absolute, condition = truth.sensitivity
        if math.isinf(absolute) and math.isinf(condition):
            return 0.0
        is_linear = 0 < condition * precision.epsilon <= _NONLINEAR
        if not is_linear and ulps > self.max_ulps * max(1, condition):
            low, high = truth.reach(self.max_ulps)
            if low <= got <= high:
                return 0.0
        if abs(truth.expected) < precision.smallest_normal:  # An ulp is no relative error here.
            return abs(got - truth.expected) / max(absolute * precision.epsilon, precision.ulp(0.0))
        return ulps if math.isinf(ulps) else ulps / max(1.0, condition)

    def kind(self, case: Case, got: float, expected: float) -> Kind:
        function = self.space.function
        if math.isinf(got):
            return "spurious infinity"
        low, high = self._possible(case)
        if not low <= got <= high:
            return "out of range"
        if function.is_integer:
            return "wrong integer"
        return "spurious zero" if got == 0 and math.isfinite(expected) else "inaccurate"

    def _possible(self, case: Case) -> tuple[float, float]:
        function = self.space.function
        if function.is_quantile:
            (low, high), blur = self.space.support(case[1:]), self.space.blur(case[1:])
            return low - blur[0], high + blur[1]
        if function.family.kind == "limits":  # A share of some n, or else a rate.
            return 0.0, 1.0 if function.arguments[0].at_most else math.inf
        if not function.family.is_distribution:
            return -math.inf, math.inf
        most = math.inf if function.method.endswith("pdf") else 1
        return (
            (-math.inf, math.log(most)) if function.method.startswith("log") else (0.0, float(most))
        )


def _ball(got: float) -> arb | None:
    """All the digits of a finite answer."""
    written = getattr(got, "written", "")
    try:
        number = read_number(written or got, "the answer")
    except ExactstatsError:  # Its exponent is past any that is judged.
        number = float(got)
    return None if isinstance(number, float) and math.isinf(number) else arb(number)
