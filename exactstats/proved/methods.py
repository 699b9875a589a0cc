"""The eight methods, built once from what each law supplies: ends, loc and scale, exact cases."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from flint import arb, fmpq

from exactstats.catalog import Function
from exactstats.errors import PrecisionError
from exactstats.proved.arguments import Extended
from exactstats.proved.count_quantile import count_quantile
from exactstats.proved.kernels.tails import log
from exactstats.proved.laws.base import Continuous, Discrete, Law
from exactstats.proved.precision import metered, working
from exactstats.proved.quantity import HALF, ONE, ZERO, Enclosure, Quantity, Value, affine, one_call
from exactstats.proved.rationals import Closed, short_fraction


def kernel_value(function: Function, arguments: Mapping[str, Any]) -> Value:
    """Define a value by its family's kernel, at rational arguments that have been checked."""
    if function.family.is_distribution:
        return distribution_value(function, arguments)
    assert function.family.kernel is not None
    value: Value = function.family.kernel(function.method, *arguments.values())
    return value


def distribution_value(function: Function, arguments: Mapping[str, Any]) -> Value:
    """Define the value of a distribution's method, at arguments that have been checked."""
    return one_call(_distribution_value(function, arguments))


def _distribution_value(function: Function, arguments: Mapping[str, Any]) -> Value:
    family, method = function.family, function.method
    assert family.kernel is not None
    law = family.kernel(*[arguments[parameter.name] for parameter in family.parameters])
    first = arguments[function.arguments[0].name]
    loc, scale = arguments["loc"], arguments.get("scale", ONE)
    if function.is_quantile:
        return affine(quantile(law, first if method == "ppf" else ONE - first), loc, scale)
    x = first if isinstance(first, float) or (not loc and scale == ONE) else (first - loc) / scale
    in_logs = method.startswith("log")
    if method.endswith(("cdf", "sf")):
        return tail(law, x, method.endswith("sf"), in_logs)
    return _density(law, x, scale, in_logs)


def tail(law: Law, x: Extended, upper: bool, in_logs: bool) -> Value:
    if isinstance(x, float):
        return _known(ONE if (x > 0) != upper else ZERO, in_logs)
    point = fmpq(x.floor()) if isinstance(law, Discrete) else x
    if law.high is not None and point >= law.high:
        return _known(ZERO if upper else ONE, in_logs)
    if law.low is not None and (point < law.low if isinstance(law, Discrete) else point <= law.low):
        return _known(ONE if upper else ZERO, in_logs)
    return Quantity(
        lambda: law.log_tail(point, upper) if in_logs else law.tails(point).tail(upper),
        lambda: _rational(law.exact_tail(point, upper), in_logs),
    )


def _density(law: Law, x: Extended, scale: fmpq, in_logs: bool) -> Value:
    if (
        isinstance(x, float)
        or (law.low is not None and x < law.low)
        or (law.high is not None and x > law.high)
        or (isinstance(law, Discrete) and x.q != 1)
    ):
        return _known(ZERO, in_logs)
    if isinstance(law, Continuous) and x in (law.low, law.high):
        limit = law.density_at_end(upper=x == law.high)
        if isinstance(limit, Closed):
            return _closed(limit.over(scale), in_logs)
        if limit is not None:
            return limit if isinstance(limit, float) else _known(limit / scale, in_logs)
    if x == law.low == law.high:
        return _known(ONE, in_logs)

    def enclose() -> Enclosure:
        ball, offset = law.log_density(x)
        logarithm = Enclosure(ball - log(scale), offset)
        return logarithm if in_logs else Enclosure(logarithm.total().exp())

    def rational() -> fmpq | None:
        density = law.exact_density(x)
        return _rational(density and density.over(scale), in_logs)

    return Quantity(enclose, rational)


def _known(value: fmpq, in_logs: bool) -> Value:
    if not in_logs:
        return value
    if not value:
        return -math.inf
    return ZERO if value == 1 else Quantity(lambda: Enclosure(log(value)))


def _closed(form: Closed, in_logs: bool) -> Value:
    if (rational := _rational(form, in_logs)) is not None:
        return rational
    if in_logs:
        return Quantity(lambda: Enclosure(log(form.factor), form.exponent))
    return Quantity(lambda: Enclosure(arb(form.exponent).exp() * form.factor))


def _rational(form: Closed | None, in_logs: bool) -> fmpq | None:
    if form is None:
        return None
    return form.rational_log() if in_logs else form.rational()


def quantile(law: Law, below: fmpq) -> Value:
    """Define the least x with cdf(x) >= `below`."""
    if below == ONE:
        return math.inf if law.high is None else law.high
    if isinstance(law, Discrete):
        if not below:  # Every k qualifies, so there is no least. This is SciPy's convention.
            return -ONE
        return law.low if law.low == law.high else count_quantile(law, below)
    assert isinstance(law, Continuous)
    if not below:
        return -math.inf if law.low is None else law.low
    if law.median is not None and below == HALF:
        return law.median
    return _root(law, below, law.quantile(below))


def _root(law: Continuous, below: fmpq, enclose: Callable[[], Enclosure]) -> Quantity:
    def equals(x: fmpq) -> bool:
        # The cdf rises strictly, so it takes the value `below` at one point only.
        inside = (law.low is None or x > law.low) and (law.high is None or x < law.high)
        return inside and _rational(law.exact_tail(x, upper=False), in_logs=False) == below

    def rational() -> fmpq | None:
        known = law.exact_quantile(below)
        return metered(guessed) if known is None else known

    def guessed() -> fmpq | None:
        with working(min(4096, 384 + 4 * below.height_bits())):
            try:
                ball, offset = enclose()
            except PrecisionError:
                return None
            guess = short_fraction(ball)
        return offset + guess if guess is not None and equals(offset + guess) else None

    return Quantity(enclose, rational, equals)
