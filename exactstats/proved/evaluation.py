"""From a catalog function and what the caller wrote, to a proved value."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from exactstats.catalog import Family, Function, lookup
from exactstats.catalog.faces import Method
from exactstats.errors import DomainError
from exactstats.formulas.arguments import as_formula, evaluate_arguments
from exactstats.proved.arguments import Number, read_arguments, read_number
from exactstats.proved.methods import kernel_value
from exactstats.proved.number import Exact
from exactstats.proved.quantity import Quantity, Value
from exactstats.proved.rounding import Decimals, Significant, decimal_rounding

if TYPE_CHECKING:
    from exactstats.proved.terms import nodes as terms

_SINGLE = {int, str, float}


def value_of(function: Function, arguments: Mapping[str, Any]) -> Value:
    """Define a function's value, at arguments from `read_arguments`."""
    if function.family.kernel is not None:
        return kernel_value(function, arguments)
    from exactstats.proved.terms import arithmetic, calls

    return arithmetic.as_value(arithmetic.limited(calls.term_of, function, arguments))


def value_at(
    function: Function, positional: Sequence[Number], named: Mapping[str, Number]
) -> Value:
    """Define a function's value at what the caller wrote, which may be formulas."""
    try:
        arguments = read_arguments(function, positional, named)
    except DomainError:
        written = (*positional, *named.values())
        results = [x._operand for x in written if isinstance(x, Exact) and x.rational is None]
        if not results and all(as_formula(value) is None for value in written):
            raise
    else:
        return value_of(function, arguments)
    from exactstats.proved.operations import Call, Given
    from exactstats.proved.terms import arithmetic

    value = arithmetic.as_value(arithmetic.limited(term_at, function, positional, named))
    parts = [x for x in results if not isinstance(x, float)]
    if parts and isinstance(value, Quantity):
        return Given(value, Call(function, positional, named), parts)
    return value


def term_at(
    function: Function, positional: Sequence[Number], named: Mapping[str, Number]
) -> "terms.Number":
    from exactstats.proved.terms import arithmetic, calls

    def read(value: Number, name: str) -> Any:
        if isinstance(value, Exact) and value.rational is None:
            return getattr(value._operand, "term", value._operand)
        return read_number(value, name)

    values = evaluate_arguments(function, positional, named, read, arithmetic.TERMS)
    return calls.term_of(function, calls.checked(function, values))


def support_of(family: Family, parameters: Mapping[str, Any]) -> tuple[Value, Value]:
    """The ends of a distribution's support, at loc = 0 and scale = 1."""
    if family.kernel is not None:
        law = family.kernel(*parameters.values())
        return -math.inf if law.low is None else law.low, math.inf if law.high is None else law.high
    from exactstats.proved.terms import arithmetic

    low, high = (
        arithmetic.as_value(arithmetic.limited(arithmetic.formula_term, family, end, parameters))
        for end in ("low", "high")
    )
    return low, high


def proved(
    function: Function,
    positional: Sequence[Number],
    named: Mapping[str, Number],
    digits: int | None,
    decimals: int | None,
) -> Any:
    """Give an `Exact`, or an array of them if any argument is a list, an array or a Series."""
    rounding = decimal_rounding(digits, decimals)
    if _SINGLE.issuperset(map(type, (*positional, *named.values()) if named else positional)):
        return _result(function, rounding, positional, named)
    from exactstats.proved.broadcasting import broadcast

    return broadcast(partial(_result, function, rounding), positional, named)


def _result(
    function: Function,
    rounding: Significant | Decimals,
    positional: Sequence[Number],
    named: Mapping[str, Number],
) -> Exact:
    result = Exact(value_at(function, positional, named), rounding, function.is_integer)
    result._call = function, positional, named
    return result


def evaluate(
    name: object,
    /,
    *arguments: Number,
    digits: int | None = None,
    decimals: int | None = None,
    **named: Number,
) -> Any:
    """Evaluate a catalog function by its name, or a formula, as text or a SymPy expression.

    >>> evaluate("t.sf", "2.5", df=10, digits=10)
    Exact('0.01572342212')
    >>> evaluate("log(1 - exp(-x))", x="1e-30", digits=10)
    Exact('-69.07755279')
    """
    return proved(lookup(name), arguments, named, digits, decimals)


def _evaluate_array(name: object, /, *arguments: Any, **named: Any) -> Any:
    """Evaluate a catalog function by its name, or a formula, as a function's `array` does."""
    return Proved(lookup(name)).array(*arguments, **named)


evaluate.array = _evaluate_array  # type: ignore[attr-defined]


class Proved(Method):
    """Arguments go by position or name, and `digits` defaults to 30."""

    face, options = "exact", ("digits", "decimals")

    def array(self, /, *arguments: Any, dtype: Any = float, jobs: int = 1, **named: Any) -> Any:
        """Broadcast the arguments as NumPy does, and give the correctly rounded values.

        `dtype` is float64, float32 or float16, and `jobs` the number of processes. An element that
        is outside the domain, or cannot be proved, raises an error that names its index.

        >>> from exactstats import exact
        >>> exact.t.sf.array([1, "2.5"], df=10).tolist()
        [0.17044656615102993, 0.015723422118304402]
        """
        from exactstats.proved.arrays import array_of

        return array_of(self._function, arguments, named, dtype, jobs)

    def __call__(
        self,
        /,
        *arguments: Number,
        digits: int | None = None,
        decimals: int | None = None,
        **named: Number,
    ) -> Any:
        return proved(self._function, arguments, named, digits, decimals)
