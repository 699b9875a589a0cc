"""The symbols and the words with which a statistician heads a table."""

import unicodedata
from collections.abc import Mapping, Sequence

from exactstats.catalog import Function

# A key is an argument's name, alone or after a method or a family. The most particular prevails.
# The first symbol is the one that we write; `check` knows the others too.
_SYMBOLS = {
    "df": "ν d.f. dof v",
    "dfn": "ν₁ df1 v1",
    "dfd": "ν₂ df2 v2",
    "n1": "n₁",
    "n2": "n₂",
    "nc": "λ",
    "mu": "μ",
    "rho": "ρ",
    "alpha": "α",
    "beta": "β",
    "kappa": "κ",
    "nu": "ν",
    "sigma": "σ",
    "theta": "θ",
    "confidence": "γ",
    "coverage": "P",
    "isf q": "α",
    "ppf q": "P",
    "durbin_watson q": "α",
    "norm x": "z",
    "t x": "t",
    "chi2 x": "χ²",
    "f x": "F",
    "fisher_g x": "g",
    "correlation x": "r",
    "nct nc": "δ",
    "poisson mu": "μ λ",
}
_SUBJECTS = {
    "pdf": "density",
    "pmf": "probabilities",
    "cdf": "lower tail",
    "sf": "upper tail",
    "ppf": "quantiles",
    "isf": "upper critical values",
}


def _spellings(name: str, functions: Sequence[Function]) -> list[str]:
    """Functions that disagree on a symbol get none. One that has no symbol has no say."""
    found = set()
    for function in functions:
        if any(argument.name == name for argument in function.arguments):
            family = function.family.origin or function.family
            keys = f"{family.name} {name}", f"{function.method} {name}", name
            found.add(next((_SYMBOLS[key] for key in keys if key in _SYMBOLS), ""))
    found.discard("")
    return found.pop().split() if len(found) == 1 else []


def symbols_for(
    names: Sequence[str], functions: Sequence[Function], chosen: Mapping[str, str]
) -> dict[str, str]:
    """Give each name its symbol. A name stays as it is where its symbol would be another's too."""
    usual = {name: [*_spellings(name, functions), name][0] for name in names} | dict(chosen)
    others = [a.name for function in functions for a in function.arguments]
    taken = [key for name in {*names, *others} for key in {plain(name), plain(usual.get(name, ""))}]
    return {
        name: symbol if name in chosen or taken.count(plain(symbol)) == 1 else name
        for name, symbol in usual.items()
    }


def readings(names: Sequence[str], functions: Sequence[Function]) -> dict[str, str]:
    """Say which name each `plain` symbol stands for. One that fits two names is left out."""
    pairs = set()
    for name in names:
        symbols = _spellings(name, functions)
        if name == "q" and all(function.is_bare_formula for function in functions):
            symbols = [_SYMBOLS["isf q"]]  # The user's formula says what the level means.
        pairs |= {(key, name) for s in symbols for key in (plain(s), _spelt(plain(s)))}
    keys = [key for key, _ in pairs]
    return {key: name for key, name in pairs if keys.count(key) == 1}


def plain(symbol: str) -> str:
    """Drop what only sets a symbol in type, so that ν₁, ν_1 and ν 1 are the same."""
    return "".join(c for c in unicodedata.normalize("NFKC", symbol) if c not in " _{}")


def _spelt(symbol: str) -> str:
    names = (unicodedata.name(c, "").removeprefix("GREEK SMALL LETTER ") for c in symbol)
    return "".join(c if c.isascii() else n.lower() for c, n in zip(symbol, names, strict=True))


def caption_of(functions: Sequence[Function]) -> str:
    """Say in words what is tabulated.

    >>> from exactstats.catalog import lookup
    >>> caption_of([lookup("t.isf")])
    "Student's t: upper critical values"
    """
    family, *others = {function.family.origin or function.family for function in functions}
    if others or not family.title or functions[0].is_bare_formula:
        return ", ".join(function.name for function in functions)
    title = family.title
    if " " not in title[:2]:  # A lone letter is a symbol.
        title = title[0].upper() + title[1:]
    subjects = [_SUBJECTS.get(function.method, function.method) for function in functions]
    told = any(subjects) and (family.is_distribution or len(functions) == 1)
    return f"{title}: {', '.join(subjects)}" if told else title
