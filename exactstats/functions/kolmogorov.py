"""The statistics of Kolmogorov and Smirnov."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from exactstats.catalog import family

if TYPE_CHECKING:
    from flint import fmpq

    from exactstats.proved.laws.base import Law


def _overrides(name: str) -> dict[str, Any]:
    def kernel(*n: fmpq) -> Law:
        from exactstats.proved.laws import kolmogorov

        return getattr(kolmogorov, name)(*n)  # type: ignore[no-any-return]

    def routine(*n: Any) -> Any:
        from exactstats.multiprecision import kolmogorov

        return getattr(kolmogorov, name)(*n)

    return {"kernel": kernel, "routine": routine}


_SMIRNOV = "binomial(n, j)*x*(x + j/n)**(j - 1)*(1 - x - j/n)**(n - j)"
_FALL = "((n - j)/(1 - x - j/n) - 1/x - (j - 1)/(x + j/n))"

KSONE = family(
    "ksone",
    title="one-sided Kolmogorov-Smirnov statistic",
    about="""The greatest excess of the empirical cdf of n values over their continuous cdf. The
        density jumps at x = 1/n, and is there the mean of its two limits, as in SciPy.""",
    parameters={"n": "integer [1, inf)"},
    support=("0", "1"),
    identities={
        "pdf": f"sum({_SMIRNOV}*{_FALL} if j < n - n*x else 0, j, 0, n - 1)"
        " + (1/2 if n*x == 1 else 0)",
        "sf": f"sum({_SMIRNOV} if j < n - n*x else 0, j, 0, n - 1)",
    },
    usual={"n": (1, 1000)},
    example={"x": "0.37", "n": "10"},
    **_overrides("OneSided"),
)


def _weight(multiple: str, j: str) -> str:
    return f"min({j} - {multiple}n*x, 0)**({j})/factorial({j})"


KSTWO = family(
    "kstwo",
    title="two-sided Kolmogorov-Smirnov statistic",
    about="""The greatest distance between the empirical cdf of n values and their continuous cdf.
        The density jumps at x = 1/n, and is there its limit from below, as in SciPy.""",
    parameters={"n": "integer [1, inf)"},
    support=("1/(2*n)", "1"),
    identities={
        "pdf": "diff(kstwo.cdf(x, n), x)",
        "cdf": f"factorial(n)/n**n*(sum({_weight('', 'j')}*{_weight('', 'n - j')}, j, 0, n)"
        f" - {_weight('2*', 'n')}"
        f" - sum({_weight('2*', 'n - j')}*j**j/factorial(j)*kstwo.cdf(n*x/j, j), j, 1, n - 1))",
    },
    usual={"n": (1, 1000)},
    example={"x": "0.56", "n": "5"},
    **_overrides("TwoSided"),
)

KSTWOBIGN = family(
    "kstwobign",
    title="Kolmogorov's limit",
    about="The limit of sqrt(n) times kstwo(n). SciPy's special.kolmogorov is its sf.",
    support=("0", "inf"),
    identities={
        "pdf": "8*x*sum((-1)**(j - 1)*j**2*exp(-2*j**2*x**2), j, 1, inf)",
        "cdf": "sqrt(2*pi)/x*sum(exp(-(2*j - 1)**2*pi**2/(8*x**2)), j, 1, inf)",
        "sf": "2*sum((-1)**(j - 1)*exp(-2*j**2*x**2), j, 1, inf)",
    },
    moment=("sqrt(pi/2)*log(2)", "pi**2/12", "9*sqrt(pi/2)*zeta(3)/16", "7*pi**4/720"),
    example={"x": "1.36"},
    **_overrides("Limiting"),
)
