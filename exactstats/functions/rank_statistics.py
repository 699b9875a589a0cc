"""Wilcoxon's, Mann and Whitney's, and Kendall's statistics, where there are no ties.

The counts of arrangements are the coefficients of a product of factors (1 - z**a)/(1 - z**b),
which `exactstats.catalog.factors` states.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from exactstats.catalog import family
from exactstats.catalog.factors import Factors

if TYPE_CHECKING:
    from flint import fmpq

    from exactstats.proved.laws.base import Law


def _overrides(factors: Callable[..., Factors]) -> dict[str, Any]:
    def kernel(*sizes: fmpq) -> Law:
        from exactstats.proved.laws.ranks import Ranks

        return Ranks(factors(*map(int, sizes)))

    def routine(*sizes: Any) -> Any:
        from exactstats.multiprecision.ranks import Ranks
        from exactstats.multiprecision.values import floor

        return Ranks(factors(*(int(floor(size)) for size in sizes)))

    return {"kernel": kernel, "routine": routine}


SIGNRANK = family(
    "signrank",
    title="Wilcoxon's signed-rank statistic",
    about="""The sum of the ranks of the positive values among n that are symmetric about 0, ranked
        by size without ties. It is W+, which R calls V. A two-sided table gives the lesser of W+
        and W-.""",
    parameters={"n": "integer [1, inf)"},
    support=("0", "n*(n + 1)/2"),
    identities={
        "pmf": "(signrank.pmf(k, n - 1) + signrank.pmf(k - n, n - 1))/2 if n > 1 else 1/2",
    },
    mean="n*(n + 1)/4",
    var="n*(n + 1)*(2*n + 1)/24",
    skewness="0",
    kurtosis="-12*(3*n**2 + 3*n - 1)/(5*n*(n + 1)*(2*n + 1))",
    usual={"n": (1, 60)},
    example={"k": "8", "n": "10"},
    **_overrides(Factors.of_signed_ranks),
)

MANNWHITNEY = family(
    "mannwhitney",
    title="Mann-Whitney U",
    about="""The number of pairs in which a value of the first sample exceeds one of the second,
        when n1 and n2 values come from one continuous distribution. R calls it W. Wilcoxon's rank
        sum of the first sample has loc = n1(n1 + 1)/2.""",
    parameters={"n1": "integer [1, inf)", "n2": "integer [1, inf)"},
    support=("0", "n1*n2"),
    identities={
        "pmf": "(n1*mannwhitney.pmf(k - n2, n1 - 1, n2) + n2*mannwhitney.pmf(k, n1, n2 - 1))"
        "/(n1 + n2) if min(n1, n2) > 1 else 1/(n1 + n2)",
    },
    mean="n1*n2/2",
    var="n1*n2*(n1 + n2 + 1)/12",
    skewness="0",
    kurtosis="-6*(n1**2 + n2**2 + n1*n2 + n1 + n2)/(5*n1*n2*(n1 + n2 + 1))",
    usual={"n1": (1, 60), "n2": (1, 60)},
    example={"k": "17", "n1": "8", "n2": "10"},
    **_overrides(Factors.of_two_samples),
)

KENDALL = family(
    "kendall",
    title="Kendall's count of discordant pairs",
    about="""The number of discordant pairs among n independent pairs without ties, which is the
        number of inversions of a random permutation. Kendall's tau is 1 - 4k/(n(n - 1)). R's
        cor.test reports the concordant pairs, which have the same distribution.""",
    parameters={"n": "integer [1, inf)"},
    support=("0", "n*(n - 1)/2"),
    identities={"pmf": "sum(kendall.pmf(k - j, n - 1), j, 0, n - 1)/n if n > 1 else 1"},
    mean="n*(n - 1)/4",
    var="n*(n - 1)*(2*n + 5)/72",
    skewness="0",
    kurtosis="-36*(6*n**3 + 21*n**2 + 31*n + 31)/(25*n*(n - 1)*(2*n + 5)**2)",
    usual={"n": (1, 60)},
    example={"k": "12", "n": "10"},
    **_overrides(Factors.of_inversions),
)
