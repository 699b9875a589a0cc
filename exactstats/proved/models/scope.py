"""A model must give no value at a point where a single call would refuse."""

from collections.abc import Callable
from typing import Any

from exactstats.catalog import Function, is_ours
from exactstats.formulas.compiler import Unordered
from exactstats.proved.calculus.extension import Extension, Named
from exactstats.proved.calculus.spans import Spans
from exactstats.proved.quantity import ONE, ZERO
from exactstats.proved.terms.arithmetic import TERMS


class Vetting(Extension):
    """It holds a user's distribution to its claims, as a single call does."""

    def _method(self, function: Function, named: Named) -> Any:
        family = function.family
        if not is_ours(family) and any(self.varies(named[p.name]) for p in family.parameters):
            raise NotImplementedError  # A user's claims are tested at each value of a parameter.
        value = super()._method(function, named)
        if family.assumed and not function.is_quantile:
            in_logs = function.method.startswith("log")
            if not in_logs and self.compare(value, ZERO) < 0:
                raise Unordered
            most = ZERO if in_logs else ONE
            if not function.method.endswith("pdf") and self.compare(value, most) > 0:
                raise Unordered
        return value


class _Bounds(Vetting, Spans):
    """Every span has a value throughout. A mark on one that has not would be lost in a factor 0."""

    def either(self, first: Callable[[], Any], second: Callable[[], Any]) -> Any:
        raise Unordered  # The test may have no value.

    def stepped(self, what: str, value: Callable[[], Any]) -> Any:
        raise Unordered  # There is no value between the integers.


BOUNDS = _Bounds(TERMS)
