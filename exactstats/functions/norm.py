"""The normal distribution."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

from exactstats.catalog import family

if TYPE_CHECKING:
    from exactstats.proved.laws.base import Law


@cache
def kernel() -> Law:
    from exactstats.proved.laws.normal import Normal

    return Normal()


FAMILY = family(
    "norm",
    title="normal",
    about="The mean is loc, and the standard deviation is scale.",
    pdf="exp(-x**2/2)/sqrt(2*pi)",
    cdf="erfc(-x/sqrt(2))/2",
    sf="erfc(x/sqrt(2))/2",
    ppf="-sqrt(2)*erfcinv(2*q)",
    mean="0",
    var="1",
    skewness="0",
    kurtosis="0",
    entropy="(1 + log(2*pi))/2",
    example={"x": "1.96"},
    kernel=kernel,
)
