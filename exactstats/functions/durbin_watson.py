"""Durbin and Watson's bounds for the test of serial correlation."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from exactstats.catalog import family

if TYPE_CHECKING:
    from flint import fmpq

    from exactstats.proved.quantity import Value


def kernel(part: str, q: fmpq, n: fmpq, k: fmpq) -> Value:
    from exactstats.proved.durbin_watson import bound

    return bound(part, q, int(n), int(k))


def routine(part: str, q: Any, n: Any, k: Any) -> Any:
    from exactstats.multiprecision.serial_bounds import bound

    return bound(part, q, n, k)


FAMILY = family(
    "durbin_watson",
    title="bounds of the Durbin-Watson test",
    about="""The bounds dL and dU of the lower q point of d, for n observations and k regressors
        besides the constant, where n is at least k + 2. Each is the q quantile of a mean of
        n - k - 1 of the numbers 2 - 2 cos(pi i/n), weighted by independent squared normal
        variables. For lower i starts at 1, and for upper at k + 1.""",
    parameters={"q": "(0, 1)", "n": "integer [2, inf)", "k": "count"},
    constraints=["k < n"],
    parts=("lower", "upper"),
    usual={"n": (15, 100), "k": (0, 5)},
    example={"q": "0.05", "n": "15", "k": "1"},
    monotone=("q",),
    kernel=kernel,
    routine=routine,
)
