"""Proved values: every digit is that of the true value, rounded to nearest, ties to even.

Text, integers, `Decimal` and `Fraction` mean the number as written; a float means its exact binary
value. Where the digits cannot be proved within the limits, a function raises `PrecisionError`.

>>> from exactstats import exact
>>> print(exact.t.sf("2.5", df=10, digits=40))
0.01572342211830440212471985313795343393997
>>> print(exact.fisher_g.isf("0.01", n=5, decimals=5))
0.78853

Only the names in `__all__` are public. The modules inside this package may change.
"""

from typing import TYPE_CHECKING, Any

from exactstats import analyses as _analyses
from exactstats.catalog import designs as _designs
from exactstats.catalog import faces as _faces
from exactstats.errors import DomainError as DomainError
from exactstats.errors import PrecisionError as PrecisionError
from exactstats.proved.designs import expected_mean_squares as expected_mean_squares
from exactstats.proved.designs import orthogonality as orthogonality
from exactstats.proved.evaluation import Proved as _Proved
from exactstats.proved.evaluation import evaluate as evaluate
from exactstats.proved.figures import Undecided as Undecided
from exactstats.proved.number import Exact as Exact
from exactstats.proved.solving import Solution as Solution
from exactstats.proved.solving import solve as solve

if TYPE_CHECKING:
    from exactstats.analyses.adjust.exact import adjust as adjust
    from exactstats.analyses.anova.exact import anova as anova
    from exactstats.analyses.bands.exact import bands as bands
    from exactstats.analyses.correlate.exact import correlate as correlate
    from exactstats.analyses.coverage.exact import coverage as coverage
    from exactstats.analyses.describe.exact import describe as describe
    from exactstats.analyses.fit.exact import fit as fit
    from exactstats.analyses.gtest.exact import gtest as gtest
    from exactstats.analyses.harmonic_fit.exact import harmonic_fit as harmonic_fit
    from exactstats.analyses.homogeneity.exact import homogeneity as homogeneity
    from exactstats.analyses.many.exact import many as many
    from exactstats.analyses.period.exact import period as period
    from exactstats.analyses.periodic.exact import periodic as periodic
    from exactstats.analyses.phase_groups.exact import phase_groups as phase_groups
    from exactstats.analyses.probit.exact import probit as probit
    from exactstats.analyses.regress.exact import regress as regress

_NAMES = ("DomainError", "Exact", "PrecisionError", "Solution", "Undecided", "evaluate", "solve")


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return [*_NAMES, *_designs.NAMES, *_faces.attributes(), *_analyses.NAMES, "many"]
    if name in (*_analyses.NAMES, "many"):
        return getattr(_analyses.part(name, "exact"), name)
    return _faces.attribute(globals(), name, _Proved)


def __dir__() -> list[str]:
    return sorted({*globals(), *__getattr__("__all__")})
