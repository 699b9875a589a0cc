"""Clopper and Pearson's confidence limits."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

from exactstats.catalog import family

if TYPE_CHECKING:
    from flint import fmpq

    from exactstats.proved.quantity import Value


@cache
def _limit() -> Callable[..., Value]:
    from exactstats.proved.limits import clopper_pearson

    return clopper_pearson


def kernel(side: str, k: fmpq, n: fmpq, confidence: fmpq) -> Value:
    return _limit()(side, k, n, confidence)


def routine(side: str, k: Any, n: Any, confidence: Any) -> Any:
    from exactstats.multiprecision.limits import clopper_pearson

    return clopper_pearson(side, k, n, confidence)


FAMILY = family(
    "clopper_pearson",
    title="limits of a binomial p",
    about="""Two-sided limits from k successes in n trials. At the lower limit P(X >= k) is
        (1 - confidence)/2, and at the upper limit P(X <= k) is. They are 0 at k = 0 and 1 at
        k = n.""",
    parameters={"k": "count", "n": "integer [1, inf)", "confidence": "(0, 1)"},
    constraints=["k <= n"],
    parts=("lower", "upper"),
    identities={
        "lower": "beta.ppf((1 - confidence)/2, k, n - k + 1) if k > 0 else 0",
        "upper": "beta.isf((1 - confidence)/2, k + 1, n - k) if k < n else 1",
    },
    example={"k": "3", "n": "30", "confidence": "0.95"},
    monotone=("confidence",),
    kernel=kernel,
    routine=routine,
)
