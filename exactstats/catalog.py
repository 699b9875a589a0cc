"""Every named function, with its arguments and their domains.

Both layers, the commands and the strategies take their names and checks from here. This module
imports no numerical library.

>>> [argument.name for argument in lookup("t.sf").arguments]
['x', 'df', 'loc', 'scale']
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from exactstats.errors import CallError, DomainError, unknown

__all__ = ["lookup", "names"]

T = TypeVar("T")


@dataclass(frozen=True)
class Domain:
    """An interval of reals or of integers. A bound of None is no bound."""

    description: str
    low: int | None = None
    high: int | None = None
    includes_low: bool = True
    includes_high: bool = True
    integer: bool = False
    infinite: bool = False
    limit: bool = False
    """Whether a parameter may be inf, for the distribution that it tends to."""

    def bounds_hold(self, value: Any) -> Any:
        """Test a number, or each element of an array, against the two bounds alone."""
        inside: Any = True
        if self.low is not None:
            inside = inside & (value >= self.low if self.includes_low else value > self.low)
        if self.high is not None:
            inside = inside & (value <= self.high if self.includes_high else value < self.high)
        return inside


EXTENDED = Domain("a number", infinite=True)
REAL = Domain("a finite number")
POSITIVE = Domain("positive and finite", low=0, includes_low=False)
FREEDOM = Domain("positive", low=0, includes_low=False, limit=True)
NONNEGATIVE = Domain("finite and at least 0", low=0)
PROBABILITY = Domain("between 0 and 1", low=0, high=1)
CHANCE = Domain("above 0 and at most 1", low=0, high=1, includes_low=False)
LEVEL = Domain("strictly between 0 and 1", low=0, high=1, includes_low=False, includes_high=False)


def _integers_from(low: int) -> Domain:
    return Domain(f"an integer of at least {low}", low=low, integer=True)


@dataclass(frozen=True)
class Argument:
    """One argument. `at_most` names another that it may not exceed."""

    name: str
    domain: Domain
    default: int | None = None
    at_most: str | None = None

    def outside(self, shown: str) -> DomainError:
        return DomainError(f"{self.name} must be {self.domain.description}, not {shown}")

    def too_large(self, shown: str) -> DomainError:
        return DomainError(f"{self.name} must be at most {self.at_most}, not {shown}")


_METHODS = {
    "continuous": ("pdf", "logpdf", "cdf", "sf", "logcdf", "logsf", "ppf", "isf"),
    "discrete": ("pmf", "logpmf", "cdf", "sf", "logcdf", "logsf", "ppf", "isf"),
    "limits": ("lower", "upper"),
}
_LOC = Argument("loc", REAL, default=0)
_SCALE = Argument("scale", POSITIVE, default=1)


@dataclass(frozen=True)
class Family:
    """A distribution, a pair of confidence limits, or constants that books tabulate.

    Constants name their own `parts`. A lone function, such as `rankit`, has the one part "".
    """

    name: str
    title: str
    kind: Literal["continuous", "discrete", "limits", "constants"]
    parameters: tuple[Argument, ...]
    parts: tuple[str, ...] = ("",)
    counts: bool = False
    """Whether the constants are counts."""

    @property
    def is_distribution(self) -> bool:
        return self.kind in ("continuous", "discrete")

    @property
    def methods(self) -> tuple[str, ...]:
        return _METHODS.get(self.kind, self.parts)

    def function_name(self, method: str) -> str:
        return f"{self.name}.{method}" if method else self.name

    def arguments(self, method: str) -> tuple[Argument, ...]:
        if not self.is_distribution:
            return self.parameters
        discrete = self.kind == "discrete"
        if method in ("ppf", "isf"):
            first = Argument("q", PROBABILITY)
        else:
            first = Argument("k" if discrete else "x", EXTENDED)
        return (first, *self.parameters, *((_LOC,) if discrete else (_LOC, _SCALE)))


@dataclass(frozen=True)
class Function:
    """One method of one family, such as `t.sf`."""

    family: Family
    method: str
    arguments: tuple[Argument, ...]

    @property
    def name(self) -> str:
        return self.family.function_name(self.method)

    @property
    def required(self) -> tuple[Argument, ...]:
        return tuple(argument for argument in self.arguments if argument.default is None)

    @property
    def is_quantile(self) -> bool:
        return self.method in ("ppf", "isf")

    @property
    def is_integer(self) -> bool:
        """Whether the result is a count."""
        return self.family.counts or (self.is_quantile and self.family.kind == "discrete")

    @property
    def signature(self) -> str:
        shown = (a.name if a.default is None else f"{a.name}={a.default}" for a in self.arguments)
        return f"{self.name}({', '.join(shown)})"

    def check_names(self, given: Iterable[str]) -> None:
        """Refuse a name that is not one of the arguments."""
        known = [argument.name for argument in self.arguments]
        for name in given:
            if name not in known:
                raise CallError(unknown("argument", name, known, f"the call is {self.signature}"))

    def bind(self, positional: Sequence[T], named: Mapping[str, T]) -> dict[str, T | int]:
        """Match values to arguments as Python would, in order and with the defaults filled in."""
        self.check_names(named)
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


def _continuous(name: str, title: str, **shapes: Domain) -> Family:
    return Family(name, title, "continuous", tuple(Argument(*item) for item in shapes.items()))


def _discrete(name: str, title: str, **shapes: Domain) -> Family:
    return Family(name, title, "discrete", tuple(Argument(*item) for item in shapes.items()))


_COUNT = _integers_from(0)
_SIZE = _integers_from(1)
_CONFIDENCE = Argument("confidence", LEVEL)

FAMILIES = {
    family.name: family
    for family in (
        _continuous("norm", "normal"),
        _continuous("t", "Student's t", df=FREEDOM),
        _continuous("chi2", "chi-squared", df=POSITIVE),
        _continuous("f", "variance ratio", dfn=FREEDOM, dfd=FREEDOM),
        _continuous("beta", "beta", a=POSITIVE, b=POSITIVE),
        _continuous("gamma", "gamma", a=POSITIVE),
        _discrete("binom", "binomial", n=_COUNT, p=PROBABILITY),
        _discrete("poisson", "Poisson", mu=NONNEGATIVE),
        _discrete("nbinom", "failures before the nth success", n=POSITIVE, p=CHANCE),
        _continuous("gumbel_r", "Type I extreme value, maxima"),
        _continuous("gumbel_l", "Type I extreme value, minima"),
        _continuous("invweibull", "Type II extreme value (Frechet)", c=POSITIVE),
        _continuous("schuster", "one harmonic, variance known"),
        _continuous("walker", "largest of n harmonics, variance known", n=_integers_from(1)),
        _continuous("harmonic_share", "one harmonic's share of n", n=_integers_from(2)),
        _continuous("fisher_g", "largest share among n harmonics", n=_integers_from(2)),
        Family(
            "clopper_pearson",
            "limits of a binomial p",
            "limits",
            (Argument("k", _COUNT, at_most="n"), Argument("n", _integers_from(1)), _CONFIDENCE),
        ),
        Family(
            "garwood", "limits of a Poisson mean", "limits", (Argument("k", _COUNT), _CONFIDENCE)
        ),
        _continuous("ncx2", "noncentral chi-squared", df=POSITIVE, nc=NONNEGATIVE),
        _continuous("ncf", "noncentral F", dfn=POSITIVE, dfd=POSITIVE, nc=NONNEGATIVE),
        _continuous("nct", "noncentral t", df=POSITIVE, nc=REAL),
        _discrete("runs", "runs among n1 and n2 of two kinds", n1=_SIZE, n2=_SIZE),
        Family(
            "runs_limit",
            "runs whose cdf is nearest to q",
            "constants",
            (Argument("q", LEVEL), Argument("n1", _SIZE), Argument("n2", _SIZE)),
            counts=True,
        ),
        Family(
            "rankit",
            "mean of the ith least of n normals",
            "constants",
            (Argument("i", _SIZE, at_most="n"), Argument("n", _SIZE)),
        ),
        Family(
            "lieblein",
            "weight of the jth least of m Gumbels",
            "constants",
            (Argument("j", _SIZE, at_most="m"), Argument("m", _integers_from(2))),
            parts=("location", "scale"),
        ),
    )
}

FUNCTIONS = {
    family.function_name(method): Function(family, method, family.arguments(method))
    for family in FAMILIES.values()
    for method in family.methods
}


def names() -> list[str]:
    """List the name of every function."""
    return list(FUNCTIONS)


def lookup(name: str) -> Function:
    """Find a function by a name such as `t.sf`; a wrong name gets a suggestion."""
    if name in FUNCTIONS:
        return FUNCTIONS[name]
    if name in FAMILIES:
        methods = FAMILIES[name].methods
        raise DomainError(f"{name} needs a method, as in {name}.{methods[0]}: {', '.join(methods)}")
    raise DomainError(unknown("function", name, FUNCTIONS, "`exactstats list` shows them all"))
