"""Each observation's fit and residual, which every model gives in one form."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic

from exactstats.analyses.result import Figure


@dataclass(frozen=True, kw_only=True)
class Residual(Generic[Figure]):
    """`residual` is `observed` less `fitted`. `index` is the row's place in the data, from 0."""

    index: int
    observed: Figure
    fitted: Figure | None
    residual: Figure | None


@dataclass(frozen=True, kw_only=True)
class CountResidual(Residual[Figure]):
    """`pearson` is the residual over its Poisson or binomial standard deviation, if not 0."""

    pearson: Figure | None


def residuals_of(
    observed: Iterable[Any], left: Iterable[Any], shown: Callable[[Any], Figure], origin: Any = 0
) -> tuple[Residual[Figure], ...]:
    """From the values, which may be measured from an `origin`, and what a model has `left`."""
    return tuple(
        Residual(
            index=index,
            observed=shown(origin + y),
            fitted=shown(origin + (y - residual)),
            residual=shown(residual),
        )
        for index, (y, residual) in enumerate(zip(observed, left, strict=True))
    )
