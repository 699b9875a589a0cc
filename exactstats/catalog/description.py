"""The entry of a function or a family, made from the family's file.

`help`, `exactstats list` and the manual's reference all lay out this one description.
"""

import re
import shlex
import textwrap
import unicodedata
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from exactstats.catalog.derived import SUMMARIES
from exactstats.catalog.families import Family, Formula, Function

KINDS = {
    "continuous": "continuous distribution",
    "discrete": "discrete distribution",
    "limits": "confidence limit",
    "constants": "tabulated constant",
    "formula": "function",
}
_WIDTH = 79
_MEANINGS = {
    "pdf": "The density. At an end of the support it is the limit from inside.",
    "logpdf": "The logarithm of the density.",
    "pmf": "P(X = k), which is 0 unless k - loc is an integer.",
    "logpmf": "log P(X = k).",
    "cdf": "The lower tail, P(X <= {0}).",
    "sf": "The upper tail, P(X > {0}).",
    "logcdf": "log P(X <= {0}).",
    "logsf": "log P(X > {0}).",
    "ppf": "The quantile: the least {0} with P(X <= {0}) >= q.",
    "isf": "The upper critical value: the least {0} with P(X > {0}) <= q.",
    "ilogcdf": "The quantile at q = exp(logq), even where a double could not hold q.",
    "ilogsf": "The upper critical value at q = exp(logq).",
    "mean": "The mean. It may be infinite, or not exist.",
    "var": "The variance. It may be infinite, or not exist.",
    "std": "The standard deviation.",
    "skewness": "The third central moment, over the cube of the standard deviation.",
    "kurtosis": "The excess kurtosis, which is 0 for a normal distribution.",
    "median": "The least {0} with P(X <= {0}) >= 1/2.",
    "entropy": "The entropy, in natural logarithms.",
    "lower": "The lower confidence limit.",
    "upper": "The upper confidence limit.",
}


class Description(NamedTuple):
    """`formulas` and the ends of the `support` are formulas' text, at loc = 0 and scale = 1."""

    title: str
    about: str
    formulas: dict[str, str]
    support: tuple[str, str] | None
    domains: list[str]


def text_of(formula: Formula) -> str:
    if isinstance(formula, str):
        return formula
    from exactstats.formulas.printer import formula_text

    return formula_text(formula())


def example_of(function: Function) -> dict[str, str]:
    """The arguments of a typical call, or nothing if the family gives none."""
    values = {"q": "0.05", **function.family.example}
    names = [argument.name for argument in function.required]
    return {name: values[name] for name in names} if values.keys() >= set(names) else {}


def meaning_of(function: Function) -> str:
    """What a method gives, where its name does not say."""
    family = function.family
    owner = family.origin or family
    if not (owner.is_distribution or owner.kind == "limits"):
        return ""
    return _MEANINGS.get(function.method, "").format(owner.variable)


def command_of(function: Function) -> str:
    """The command that evaluates the example."""
    given = (f"{name}={value}" for name, value in example_of(function).items())
    return shlex.join(["exactstats", "eval", function.name, *given])


def _stated(function: Function) -> list[str]:
    """The formula that defines a function, or the nearest that its family gives."""
    family, plain = function.family, function.method.removeprefix("log")
    choices = (plain, "sf" if plain == "isf" else plain, "cdf", "sf", family.density)
    return [key for key in choices if key in family.formulas or key in family.identities][:1]


def _shifts(family: Family) -> str:
    if family.kind == "discrete":
        return "loc is added to the count."
    return "The variable is loc + scale*x." if family.is_distribution else ""


def _absent(family: Family) -> str:
    missing = [
        name for name in SUMMARIES if family.is_distribution and name not in family.functions
    ]
    reason = "There is no closed form or proved integral for these, so they are absent"
    return f"{reason}: {', '.join(missing)}." if missing else ""


def describe(subject: Function | Family) -> Description:
    family = subject.family if isinstance(subject, Function) else subject
    formulas = {**family.formulas, **family.identities}
    if isinstance(subject, Function):
        functions, stated = [subject], _stated(subject)
    else:
        functions, stated = [*subject.functions.values()], [*formulas]
    firsts = (function.arguments[:1] for function in functions)
    arguments = dict.fromkeys(chain(*firsts, functions[0].arguments))
    low, high = map(text_of, family.support)
    about = [family.about, _shifts(family), _absent(family) * (subject is family)]
    if family.needs and not re.search("[a-z]", family.needs):  # It is false, as "1 < 1" is.
        about, stated = [*about, "It does not exist."], []
    return Description(
        family.title[:1].upper() + family.title[1:],
        " ".join(filter(None, about)),
        {key or family.name: text_of(formulas[key]) for key in stated},
        (low, high) if family.is_distribution else None,
        [
            *(f"{a.name} is {a.domain.description}" for a in arguments),
            *map(str, family.constraints),
            *([f"it exists if {family.needs}"] if family.needs and stated else []),
        ],
    )


def typical(family: Family) -> Function:
    """The one function whose example stands for the family."""
    return family.functions.get("cdf") or family.functions[family.methods[0]]


def help_text(subject: Function | Family, example: str = "") -> str:
    """Lay an entry out for a terminal. `example` shows a call and its value in one face."""
    entry = describe(subject)
    title = entry.title and f"{entry.title}."
    if isinstance(subject, Function):
        family, heading, methods = subject.family, subject.signature, []
        title = f"{title} {meaning_of(subject)}".strip()
    else:
        family, heading = subject, subject.name
        methods = [f"{f.signature}\n{meaning_of(f)}" for f in subject.functions.values()]
    facts = [_in_cases(f"{name} = {text}") for name, text in entry.formulas.items()]
    if entry.support:
        facts.append("for {} from {} to {}".format(family.variable, *entry.support))
    blocks = [
        heading,
        *(textwrap.fill(text, _WIDTH) for text in (title, entry.about)),
        *map(_indented, (facts, entry.domains, methods)),
        example,
    ]
    return "\n\n".join(filter(None, blocks))


def _in_cases(formula: str) -> str:
    return formula if len(formula) <= _WIDTH - 2 else formula.replace(" else ", "\nelse ")


def _indented(items: Iterable[str]) -> str:
    """Set each item two spaces in, and its further lines four more."""
    return "\n".join(
        line
        for item in items
        for place, part in enumerate(item.splitlines())
        for line in textwrap.wrap(
            part,
            _WIDTH,
            initial_indent=" " * (6 if place else 2),
            subsequent_indent=" " * 6,
            break_long_words=False,
            break_on_hyphens=False,
        )
    )


def matches(family: Family, search: str, about: bool = True) -> bool:
    """Whether each word of `search` begins a word of the family's name, title or `about`.

    A word of three letters or more may also lie inside the name, as "norm" does in "lognorm".
    """
    words = _words(f"{family.name} {family.title} {family.about * about}")
    sought = _words(search)
    return bool(sought) and all(
        word in words
        if len(word) < 3
        else word in family.name.lower() or any(each.startswith(word) for each in words)
        for word in sought
    )


def _words(text: str) -> list[str]:
    """Split text into words, without case or accents."""
    letters = (
        c for c in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(c)
    )
    return re.findall(r"[^\W_]+", re.sub(r"['’]s\b", "", "".join(letters)))
