"""Dunnett's comparisons of treatments with a control."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from exactstats.catalog import Family, family
from exactstats.functions.studentized_range import studentized

if TYPE_CHECKING:
    from flint import fmpq

    from exactstats.proved.laws.base import Law


def kernel(sides: int, k: fmpq, df: fmpq | float) -> Law:
    from exactstats.proved.laws.studentized import Studentized, contrasts

    return Studentized(contrasts(int(k), control=True, sides=sides), df)


def routine(sides: int, k: Any, df: Any) -> Any:
    from exactstats.multiprecision.studentized import Studentized

    return Studentized(TWO_SIDED if sides == 2 else ONE_SIDED, k, df)


def _dunnett(name: str, sides: int, title: str, statistic: str) -> Family:
    inside = "(ndtr(z + sqrt(2)*{w})" + " - ndtr(z - sqrt(2)*{w})" * (sides - 1) + ")"
    edge = "2*" * (sides - 1) + "sqrt(2)*k*norm.pdf(z + sqrt(2)*{w})"
    return family(
        name,
        title=title,
        about=f"""The largest {statistic} among k treatments, each against one control, when all
            the groups are of one size. The variance is estimated on df degrees of freedom, which
            may be inf. k does not count the control.""",
        parameters={"k": "integer [1, inf)", "df": "(0, inf]"},
        support=("0" if sides == 2 else "-inf", "inf"),
        identities=studentized(
            f"integral(norm.pdf(z)*{inside}**k, z, -inf, inf)",
            f"integral({edge}*norm.pdf(z)*{inside}**(k - 1), z, -inf, inf)",
        ),
        usual={"k": (1, 100), "df": (1, 1e4)},
        example={"x": "2.5", "k": "3", "df": "12"},
        kernel=partial(kernel, sides),
        routine=partial(routine, sides),
    )


TWO_SIDED = _dunnett("dunnett", 2, "Dunnett's two-sided t", "absolute t")
ONE_SIDED = _dunnett("dunnett_one_sided", 1, "Dunnett's one-sided t", "t")
