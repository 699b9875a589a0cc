"""What is known of a family of functions, and of each function in it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Literal, TypeAlias, TypeVar

from exactstats.catalog import derived
from exactstats.catalog.domains import (
    EXTENDED,
    POSITIVE,
    PROBABILITY,
    REAL,
    Argument,
    Constraint,
    Domain,
    parse_constraint,
    parse_domain,
)
from exactstats.errors import CallError, unknown

T = TypeVar("T")

Kind: TypeAlias = Literal["continuous", "discrete", "limits", "constants", "formula"]
Formula: TypeAlias = str | Callable[[], Any]
"""Text in the formula language, or a function that gives the expression which SymPy derives."""

_METHODS = {
    "continuous": ("pdf", "logpdf", "cdf", "sf", "logcdf", "logsf", "ppf", "isf"),
    "discrete": ("pmf", "logpmf", "cdf", "sf", "logcdf", "logsf", "ppf", "isf"),
    "limits": ("lower", "upper"),
}
_LOC = Argument("loc", REAL, default=0)
_SCALE = Argument("scale", POSITIVE, default=1)


@dataclass(frozen=True, eq=False)
class Family:
    """A distribution, a pair of confidence limits, constants that books tabulate, or one formula.

    Constants name their own `parts`. A lone function, such as `rankit`, has the one part "".
    `family` says what the other fields are for.
    """

    name: str
    title: str
    kind: Kind
    parameters: tuple[Argument, ...]
    parts: tuple[str, ...] = ("",)
    counts: bool = False
    about: str = ""
    constraints: tuple[Constraint, ...] = ()
    support: tuple[Formula, Formula] = ("-inf", "inf")
    formulas: Mapping[str, Formula] = field(default_factory=dict)
    identities: Mapping[str, str] = field(default_factory=dict)
    usual: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    example: Mapping[str, str] = field(default_factory=dict)
    kernel: Callable[..., Any] | None = None
    monotone: tuple[str, ...] = ()
    routine: Callable[..., Any] | None = None
    assumed: tuple[str, ...] = ()
    """The claims of a user's definition that could not be proved for all its parameters."""
    likely: Mapping[str, Domain] = field(default_factory=dict)
    """For a bare formula, where the use of an argument suggests that it lies."""
    scope: Mapping[str, "Family"] = field(default_factory=dict)
    """The user's families that the formulas call, as they were when this one was made."""
    moments: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    origin: "Family | None" = None
    """For a moment or the like, which is a formula, the family that it belongs to."""
    needs: str = ""
    """The condition under which such a formula's value exists."""

    @cached_property
    def identity(self) -> list[object]:
        """Plain data that differs whenever the values of a user's family or formula may."""
        domains = [[p.name, p.domain.description] for p in self.parameters]
        called = [self.scope[name].identity for name in sorted(self.scope)]
        formulas = sorted(map(list, self.formulas.items()))
        return [self.name, domains, [*map(str, self.constraints)], self.support, formulas, called]

    def __reduce__(self) -> tuple[Callable[..., "Family"], tuple[object, ...]]:
        """A worker gets the same object each time, and so compiles its formulas only once."""
        from exactstats.catalog import is_ours

        if self.origin is not None:
            return _derived, (self.origin, *self.parts)
        if is_ours(self):
            return _ours, (self.name,)
        return _rebuilt, (
            repr(self.identity),
            {f.name: getattr(self, f.name) for f in fields(self)},
        )

    @cached_property
    def is_distribution(self) -> bool:
        return self.kind in ("continuous", "discrete")

    @property
    def methods(self) -> tuple[str, ...]:
        return _METHODS.get(self.kind, self.parts)

    @property
    def variable(self) -> str:
        return "k" if self.kind == "discrete" else "x"

    @property
    def density(self) -> str:
        return "pmf" if self.kind == "discrete" else "pdf"

    @cached_property
    def functions(self) -> dict[str, "Function"]:
        """Its own `methods`, and for a distribution those that are derived from them."""
        found = {method: Function(self, method, self.arguments(method)) for method in self.methods}
        if self.kind == "constants":  # The kernel serves only for the parts that have no formula.
            for part, text in self.formulas.items():
                plain: dict[str, Any] = {"kernel": None, "identities": {}}
                plain |= {"parts": (part,), "formulas": {part: text}, "monotone": ()}
                found |= replace(self, kind="formula", origin=self, **plain).functions
        for each in derived.derived_families(self) if self.is_distribution else ():
            found |= each.functions
        return found

    def function_name(self, method: str) -> str:
        return f"{self.name}.{method}" if method else self.name

    def arguments(self, method: str) -> tuple[Argument, ...]:
        if not self.is_distribution:
            return self.parameters
        if method in ("ppf", "isf"):
            first = Argument("q", PROBABILITY)
        else:
            first = Argument(self.variable, EXTENDED)
        return (first, *self.parameters, *((_LOC,) if self.kind == "discrete" else (_LOC, _SCALE)))


_REBUILT: dict[str, Family] = {}


def _ours(name: str) -> Family:
    from exactstats.catalog import FAMILIES

    return FAMILIES[name]


def _derived(origin: Family, method: str) -> Family:
    return origin.functions[method].family


def _rebuilt(identity: str, state: dict[str, Any]) -> Family:
    return _REBUILT.setdefault(identity, Family(**state))


@dataclass(frozen=True)
class Function:
    """One method of one family, such as `t.sf`."""

    family: Family
    method: str
    arguments: tuple[Argument, ...]

    def __hash__(self) -> int:
        return hash((self.family, self.method))

    @property
    def name(self) -> str:
        return self.family.function_name(self.method)

    @property
    def required(self) -> tuple[Argument, ...]:
        """The arguments but for loc and scale."""
        return tuple(a for a in self.arguments if a is not _LOC and a is not _SCALE)

    @cached_property
    def is_quantile(self) -> bool:
        return self.method in ("ppf", "isf")

    @cached_property
    def is_integer(self) -> bool:
        """Whether the result is a count."""
        return self.family.counts or (self.is_quantile and self.family.kind == "discrete")

    @property
    def is_bare_formula(self) -> bool:
        """Whether it has no name but its own text."""
        return self.name == self.family.formulas.get("")

    @property
    def signature(self) -> str:
        shown = (a.name if a.default is None else f"{a.name}={a.default}" for a in self.arguments)
        return f"{'f' if self.is_bare_formula else self.name}({', '.join(shown)})"

    def check_names(self, given: Iterable[str]) -> None:
        """Refuse a name that is not one of the arguments."""
        known = [argument.name for argument in self.arguments]
        for name in given:
            if name not in known:
                raise CallError(unknown("argument", name, known, f"the call is {self.signature}"))

    def respelt(self, named: Mapping[str, T]) -> Mapping[str, T]:
        """Give each argument that goes by its other name under its own."""
        for argument in self.arguments:
            if argument.also in named:
                if argument.name in named:
                    raise CallError(f"{argument.name} is given twice, once as {argument.also}")
                named = {argument.name if n == argument.also else n: v for n, v in named.items()}
        return named

    def bind(self, positional: Sequence[T], named: Mapping[str, T]) -> dict[str, T | int]:
        """Match values to arguments as Python would, in order and with the defaults filled in."""
        if named:
            self.check_names(named := self.respelt(named))
        if len(positional) > len(self.arguments):
            raise CallError(f"too many arguments; the call is {self.signature}")
        bound: dict[str, T | int] = {}
        for place, argument in enumerate(self.arguments):
            if place < len(positional):
                if argument.name in named:
                    raise CallError(f"{argument.name} is given twice")
                bound[argument.name] = positional[place]
            elif argument.name in named:
                bound[argument.name] = named[argument.name]
            elif argument.default is not None:
                bound[argument.name] = argument.default
            else:
                raise CallError(f"{argument.name} is missing; the call is {self.signature}")
        return bound


def family(
    name: str,
    *,
    title: str = "",
    about: str = "",
    parameters: Mapping[str, object] | None = None,
    constraints: Sequence[str] = (),
    support: tuple[Formula, Formula] | None = None,
    usual: Mapping[str, tuple[float, float]] | None = None,
    example: Mapping[str, str] | None = None,
    parts: tuple[str, ...] = ("",),
    identities: Mapping[str, str] | None = None,
    counts: bool = False,
    kernel: Callable[..., Any] | None = None,
    monotone: tuple[str, ...] = (),
    routine: Callable[..., Any] | None = None,
    **formulas: Any,
) -> Family:
    """State a family. Each file of `exactstats.functions` calls this, and so does `define`.

    formulas: `pdf` in x or `pmf` in k, and any of `cdf`, `sf` and `ppf` (in q), which hold inside
        the `support`; or one `formula`; or a `formula` for some parts, by name. What has none
        has a `kernel`.
        A distribution gives its `mean`, `var`, `skewness`, `kurtosis` and `entropy` as far as they
        are known. `moment`, the mean of x**r as a formula in r or as four formulas, stands for the
        first four. `like`, a call such as "chi.{}(3)", stands for all five. If a tail is heavy,
        `finite` is the condition that the moment of order r is finite. A `median` spares the
        search for it.
    about: The conventions, and where other systems differ.
    usual: The ranges over which arguments are tried, where the general ones do not suit.
    example: A value for each argument, for the reference and the tests.
    identities: For the reference and `symbolic`, a formula that equals each of the `parts`, or the
        `pdf` or `pmf`. It is never run, so it may have an `integral(term, t, low, high)`.
    counts: Whether the constants are counts.
    kernel: An override of the formulas on balls, at rational arguments. For a distribution it
        takes the parameters and gives a `Law`; otherwise it takes the part and the arguments.
    monotone: The parameters in which the kernel's tails, or values, are monotone. It then serves
        for irrational values of them too.
    routine: An override in mpmath, for what no formula states. It is called as the kernel is, and
        it gives None where the formulas serve.
    """
    names = list(parameters or {})
    orders = tuple(parse_constraint(constraint, names) for constraint in constraints)
    ceilings = {order.lesser: order.greater for order in orders}
    arguments = tuple(
        domain
        if isinstance(domain, Argument)
        else Argument(key, parse_domain(domain, key), at_most=ceilings.get(key))
        for key, domain in (parameters or {}).items()
    )
    moments = {key: formulas.pop(key) for key in derived.KEYS if key in formulas}
    kind: Kind = "limits" if parts == _METHODS["limits"] and "confidence" in names else "constants"
    if "formula" in formulas:
        stated = formulas["formula"]
        formulas = stated if isinstance(stated, dict) else {"": stated}
        if kernel is None or "" in formulas:
            kind, parts = "formula", tuple(formulas)
    elif formulas or {"pdf", "pmf"} & {*(identities or ())}:
        kind = "discrete" if "pmf" in {*formulas, *(identities or ())} else "continuous"
    return Family(
        name,
        title,
        kind,
        arguments,
        parts=parts,
        counts=counts,
        about=" ".join(about.split()),
        constraints=orders,
        support=support or ("0" if kind == "discrete" else "-inf", "inf"),
        formulas=formulas,
        identities=identities or {},
        usual=usual or {},
        example=example or {},
        kernel=kernel,
        monotone=monotone,
        routine=routine,
        moments=moments,
    )
