"""Join the front of an analysis to one of its solvers.

The front is the function `plan` in the analysis's `__init__`. It declares the arguments, checks
them, and gives a `Plan`. Each layer's solver takes that plan, so both have the front's signature.
"""

import functools
import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Generic, SupportsFloat, TypeAlias, TypeVar

from exactstats.analyses.inputs.options import MOST_LISTED, listed
from exactstats.catalog import REAL, Domain
from exactstats.errors import DomainError

if TYPE_CHECKING:
    from flint import fmpq

Number: TypeAlias = SupportsFloat | str
"""One number as a user gives it."""

Numbers: TypeAlias = Number | Iterable[Number] | None
"""One number, several or none."""

Values: TypeAlias = Iterable[object]
"""A column of numbers, times or labels, or a table of columns, in any library's container."""

Rational = TypeVar("Rational", "fmpq", Fraction)
"""The same once it is read: an `fmpq` in the exact layer, and a `Fraction` in the other."""


@dataclass(frozen=True)
class Layer(Generic[Rational]):
    """How a layer takes its input. `afford` refuses too many rows, before any is read."""

    read: Callable[[Any, str, Domain], Rational]
    afford: Callable[[int], None] = lambda rows: None

    def number(self, value: object, name: str, domain: Domain = REAL) -> Rational:
        return self.read(value, name, domain)

    def optional(self, value: object, name: str, domain: Domain = REAL) -> Rational | None:
        return None if value is None else self.read(value, name, domain)

    def several(
        self, values: object, name: str, each: str, domain: Domain = REAL, most: int = MOST_LISTED
    ) -> list[Rational]:
        """Read an option that takes one number or several. A message calls one of them `each`."""
        return [self.read(value, each, domain) for value in listed(values, name, most)]

    def intervals(self, values: object, name: str) -> list[tuple[Rational, Rational]]:
        """Read an option that takes a lower and an upper value, or several such pairs."""
        ends = [end for item in listed(values, name) for end in self.several(item, name, name)]
        pairs = list(zip(ends[::2], ends[1::2], strict=False))
        if len(ends) % 2 or any(low >= high for low, high in pairs):
            raise DomainError(f"{name} takes values in pairs, each with the lower one first")
        return pairs


def publish(
    run: Callable[..., object],
    plan: Callable[..., object],
    solve: Callable[..., object],
    *more: inspect.Parameter,
) -> Any:
    """Give `run` the solver's name, and the front's arguments and description.

    The solver's own docstring follows the front's, and `more` arguments follow the front's.
    """
    _, *parameters = inspect.signature(plan).parameters.values()
    parameters = sorted([*parameters, *more], key=lambda parameter: parameter.kind)
    signature = inspect.signature(solve).replace(parameters=parameters)
    rest = next((each.name for each in parameters if each.kind is each.VAR_KEYWORD), "")

    @functools.wraps(solve)
    def public(*arguments: object, **options: object) -> object:
        try:
            given = signature.bind(*arguments, **options).arguments
        except TypeError as error:
            raise TypeError(f"{solve.__name__}() {error}") from None
        given |= given.pop(rest, {})
        rows = getattr(plan, "rows", None)  # From `CompleteRows`.
        return run(**given) if rows is None else rows.run(run, given)

    public.__signature__ = signature  # type: ignore[attr-defined]
    public.__annotations__ = {name: p.annotation for name, p in signature.parameters.items()}
    public.__annotations__["return"] = signature.return_annotation
    public.__doc__ = "\n\n".join(filter(None, map(inspect.getdoc, (plan, solve))))
    return public
