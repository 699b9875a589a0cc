"""The sample correlation coefficient, in Hotelling's form of Fisher's density."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from exactstats.catalog import family

if TYPE_CHECKING:
    from flint import fmpq

    from exactstats.proved.laws.base import Law


def kernel(n: fmpq, rho: fmpq) -> Law:
    from exactstats.proved.laws.correlation import Correlation

    return Correlation(n, rho)


def routine(n: Any, rho: Any) -> Any:
    from exactstats.multiprecision.fisher_z import Correlation

    return Correlation(FAMILY, {"n": n, "rho": rho})


FAMILY = family(
    "correlation",
    title="sample correlation of n normal pairs",
    about="""Pearson's r from n independent pairs of a bivariate normal distribution whose own
        correlation is rho. n counts pairs, so r has n - 2 degrees of freedom.""",
    parameters={"n": "integer [3, inf)", "rho": "(-1, 1)"},
    support=("-1", "1"),
    pdf="(n - 2)*(1 - rho**2)**((n - 1)/2)*(1 - x**2)**(n/2 - 2)"
    "*hyp2f1(1/2, 1/2, n - 1/2, (1 + rho*x)/2)"
    "/(sqrt(2*pi)*poch(n - 1, 1/2)*(1 - rho*x)**(n - 3/2))",
    usual={"n": (3, 5000)},
    example={"x": "0.3", "n": "20", "rho": "0.6"},
    monotone=("rho",),
    kernel=kernel,
    routine=routine,
)
