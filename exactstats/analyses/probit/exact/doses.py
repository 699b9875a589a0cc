"""The scales of the doses and the responses, and the symmetries of a group on them."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import pairwise

from flint import fmpq

from exactstats.analyses.probit import Group
from exactstats.analyses.probit.exact.links import Link
from exactstats.proved.elementary import exp, log
from exactstats.proved.reals import Scalar

_LOG_TEN = log(10)


@dataclass(frozen=True)
class Scale:
    """A dose lies at its natural logarithm, whose exact forms are the simplest, unless `logged`."""

    logged: bool
    link: Link

    def place(self, dose: fmpq) -> Scalar:
        return dose if self.logged else log(dose)

    def distance(self, dose: fmpq, origin: fmpq) -> Scalar:
        return self.place(self._step(origin, dose))

    @property
    def tenfold(self) -> Scalar:
        """The distance that is 1 in common logarithms."""
        return fmpq(1) if self.logged else _LOG_TEN

    def dose(self, place: Scalar) -> Scalar:
        return exp(place * _LOG_TEN if self.logged else place)

    def is_symmetric(self, group: Group) -> bool:
        """Whether reversing the doses, and exchanging responses with failures, changes nothing."""
        forward, backward = self._readings(group)
        return forward == backward

    def shape(self, group: Group) -> Hashable:
        """The same for groups whose likelihoods, at the best level for each slope, are in ratio."""
        return frozenset(self._readings(group))

    def _readings(self, group: Group) -> tuple[Hashable, Hashable]:
        steps = tuple(self._step(a.dose, b.dose) for a, b in pairwise(group.doses))
        counts = [count for _, r, n in group.doses for count in (r, n - r)]
        common = math.gcd(*counts)
        reduced = tuple(count // common for count in counts)
        return (steps, reduced), (steps[::-1], reduced[::-1])

    def _step(self, start: fmpq, end: fmpq) -> fmpq:
        return end - start if self.logged else end / start
