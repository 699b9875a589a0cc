"""The line between ordinary and extreme arguments, which is the same for every library."""

from collections.abc import Sequence
from functools import lru_cache

from exactstats.catalog import Function
from exactstats.errors import PrecisionError
from exactstats.proved.rounding_loop import nearest_double
from exactstats.sampling.precisions import Precision
from exactstats.sampling.space import Case, Scope, Space, rational
from exactstats.validate.functions.reference import Truth
from exactstats.validate.targets import Routine

_TAIL = 1e-8


class Zone(Space):
    """The ordinary cases in a library's own domain, or else all the others.

    Neither has a pole or a point outside the support, where libraries differ by design.
    """

    def __init__(
        self, function: Function, routine: Routine[float], precision: Precision, ordinary: bool
    ) -> None:
        scope = Scope(
            precision, routine.integers, routine.ranges, extreme=not ordinary, poles=False
        )
        super().__init__(function, None, scope)
        self._ordinary, self._is_ordinary = ordinary, lru_cache(4096)(self.is_ordinary)

    def allows(self, values: Sequence[float]) -> bool:
        return super().allows(values) and (not self._ordinary or self._are_plain(values))

    def __contains__(self, case: Case) -> bool:
        if not super().__contains__(case):
            return False
        if self.function.is_quantile and case[0] in (0, 1):
            return False
        return self._is_ordinary(case) == self._ordinary

    def _are_plain(self, values: Sequence[float]) -> bool:
        """Whether the last arguments are of everyday sizes."""
        for place, value in enumerate(values, len(self.names) - len(values)):
            span, is_point = self.ranges[place], self.is_distribution and not place
            if is_point and self.function.is_quantile:
                is_plain = _TAIL <= value <= 1 - _TAIL and not 0 < abs(value - 0.5) < 0.001
            elif span.domain.is_unit:
                is_plain = 0.001 <= value <= 0.999
            elif is_point:
                is_plain = not value or 0.001 <= abs(value) <= 1000
            else:
                is_plain = (span.integer and not value) or 0.1 <= abs(value) <= 1000
            if not is_plain:
                return False
        return True

    def is_ordinary(self, case: Case) -> bool:
        if not self._are_plain(case):
            return False
        try:
            if self.takes_point:
                x, step = rational(case[0]), int(self.function.family.kind == "discrete")
                tails = self.value("cdf", x, case[1:]), self.value("sf", x - step, case[1:])
                return all(nearest_double(tail) >= _TAIL for tail in tails)
            truth = Truth(self.function, case)
            if not _TAIL <= abs(truth.expected) <= 1e16:
                return self.function.is_integer and not truth.expected
            return self.is_distribution or truth.sensitivity.condition <= 1e4
        except PrecisionError:
            return False
