"""The constants of Shewhart's control charts."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from exactstats.catalog import family

if TYPE_CHECKING:
    from flint import fmpq

    from exactstats.proved.quantity import Value


def kernel(part: str, n: fmpq) -> Value:
    from exactstats.proved.laws.studentized import deviation_of_range

    return deviation_of_range(int(n))


def routine(part: str, n: Any) -> Any:
    from exactstats.multiprecision.studentized import deviation_of_range

    return deviation_of_range(int(n)) if part == "d3" else None


FAMILY = family(
    "control",
    title="control-chart constants",
    about="""For a sample of n standard normal variables, d2 and d3 are the mean and the standard
        deviation of the range, and c4 is the mean of s. The others follow: A2 is 3/(d2 sqrt(n)),
        A3 is 3/(c4 sqrt(n)), D3 and D4 are 1 ∓ 3 d3/d2, and B3 and B4 are 1 ∓ 3 sqrt(1/c4² - 1).
        Charts put 0 for a negative D3 or B3.""",
    parameters={"n": "integer [2, inf)"},
    parts=("d2", "d3", "c4"),
    formula={"d2": "2*rankit(n, n)", "c4": "poch((n - 1)/2, 1/2)*sqrt(2/(n - 1))"},
    identities={
        "d3": "sqrt(integral((w - control.d2(n))**2*studentized_range.pdf(w, n, inf), w, 0, inf))"
    },
    usual={"n": (2, 100)},
    example={"n": "5"},
    kernel=kernel,
    routine=routine,
)
