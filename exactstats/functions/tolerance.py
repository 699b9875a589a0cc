"""The exact factors of normal tolerance intervals."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from exactstats.catalog import family

if TYPE_CHECKING:
    from flint import fmpq

    from exactstats.proved.quantity import Value


def kernel(part: str, n: fmpq, coverage: fmpq, confidence: fmpq) -> Value:
    from exactstats.proved.tolerance import two_sided

    return two_sided(n, coverage, confidence)


def routine(part: str, n: Any, coverage: Any, confidence: Any) -> Any:
    from exactstats.multiprecision import tolerance_factors

    return getattr(tolerance_factors, part)(n, coverage, confidence)


FAMILY = family(
    "tolerance",
    title="normal tolerance factors",
    about="""From a normal sample of n, with this confidence at least the share coverage of the
        population lies below the mean plus k s (one_sided), or within k s of the mean (two_sided).
        Many printed tables of the second are Wald and Wolfowitz's approximation, or Howe's.""",
    parameters={"n": "integer [2, inf)", "coverage": "(0, 1)", "confidence": "(0, 1)"},
    parts=("one_sided", "two_sided"),
    formula={"one_sided": "nct.ppf(confidence, n - 1, ndtri(coverage)*sqrt(n))/sqrt(n)"},
    usual={"n": (2, 1000), "coverage": (0.5, 0.9999), "confidence": (0.5, 0.9999)},
    example={"n": "10", "coverage": "0.9", "confidence": "0.95"},
    monotone=("coverage", "confidence"),
    kernel=kernel,
    routine=routine,
)
