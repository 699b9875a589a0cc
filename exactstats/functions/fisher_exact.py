"""Fisher's exact test of a two-by-two table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from exactstats.catalog import family

if TYPE_CHECKING:
    from flint import fmpq

    from exactstats.proved.quantity import Value


def kernel(part: str, *cells: fmpq) -> Value:
    from exactstats.proved.fisher_exact import fisher_exact

    return fisher_exact(part, *map(int, cells))


def routine(part: str, *cells: Any) -> Any:
    from exactstats.multiprecision.two_by_two import fisher_exact

    return fisher_exact(part, *cells)


def _share(test: str) -> str:
    ways = "binomial(a + b, j)*binomial(c + d, a + c - j)"
    return (
        f"sum({ways} if {test.format(ways)} else 0, j, max(0, a - d), a + min(b, c))"
        "/binomial(a + b + c + d, a + c)"
    )


FAMILY = family(
    "fisher_exact",
    title="Fisher's exact test of a 2 by 2 table",
    about="""The p-values of the table with the rows a, b and c, d, given its margins. less is the
        chance of a or fewer in the first cell, and greater that of a or more. pvalue is two-sided:
        the chance of all the tables that are no more likely than this one. Ties between tables are
        decided exactly, where SciPy allows 1e-14 and R allows 1e-7. Some books double the smaller
        tail instead.""",
    parameters=dict.fromkeys("abcd", "count"),
    parts=("pvalue", "less", "greater"),
    identities={
        "pvalue": _share("{} <= binomial(a + b, a)*binomial(c + d, c)"),
        "less": _share("j <= a"),
        "greater": _share("j >= a"),
    },
    usual=dict.fromkeys("abcd", (0, 10_000)),
    example={"a": "8", "b": "2", "c": "1", "d": "5"},
    kernel=kernel,
    routine=routine,
)
